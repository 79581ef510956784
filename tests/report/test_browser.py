"""Opens the pages in a real browser. The page forbids itself all requests, so any attempt is a console error."""

import re

import pytest

NASTY = "</script><script>console.error('ran')</script><img src=x onerror=console.error(1)><b>"
SOME_VARIANTS = "--vary", "components.homes.dwellings=14,15", "--vary", "components.store.modules=1,2"

pytestmark = pytest.mark.xdist_group("report")  # one worker takes them all, so there is one browser


def opened(browser, path):
    """Return the page as the browser has drawn it, without its scripts, and what it wrote to the console."""
    messages = []
    page = browser.new_page()
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn-ms]", state="attached")
    page.evaluate("document.querySelectorAll('script').forEach(each => each.remove())")
    drawn = page.content()
    page.close()
    return drawn, messages


@pytest.mark.parametrize(
    "command",
    [
        ["run", "r107-standard", "--step", "1h"],
        ["compare", "ice-store-evp", "ice-store-dvp", "ice-store-avp"],
        ["run", "lake-villa", "--step", "1h"],
        ["sweep", "r107-standard", *SOME_VARIANTS, "--workers", "1"],
        ["design", "collector", "--length-m", "400", "--water-c", "0.5", "--brine-c", "-5"],
        ["ground", "bare", "--set", "grid.cell_m=0.2"],
    ],
    ids=lambda command: " ".join(command[:2]),
)
def test_every_chart_is_drawn_with_no_error_and_no_request(browser, cli, tmp_path, command):
    assert cli(*command, "--out", "out").status == 0
    page = tmp_path / "out/report.html"
    drawn, messages = opened(browser, page)
    charts = drawn.split('<div class="chart')[1:]
    assert messages == []
    assert charts
    assert all(re.search(r'class="(trace |sankey-link|hm|contour)', chart) for chart in charts)
    assert page.stat().st_size < 8e6


def test_a_users_text_is_shown_and_not_run(browser, cli, tmp_path):
    changes = "--set", f"name={NASTY}", "--set", "economics.currency=<i>kr"
    assert cli("compare", "r107-standard", "ice-store-evp", *changes, "--out", "out").status == 0
    drawn, messages = opened(browser, tmp_path / "out/report.html")
    assert messages == []
    assert "<img src" not in re.sub(r'="[^"]*"', "", drawn)
    assert re.search(r"<text[^>]*>&lt;/script&gt;&lt;script&gt;", re.sub(r'="[^"]*"', "", drawn))
    assert "<h1>&lt;/script&gt;" in drawn


def test_a_request_would_be_noticed(browser, cli, tmp_path):
    cli("run", "r107-standard", "--out", "out")
    page = tmp_path / "out/report.html"
    page.write_text(page.read_text(encoding="utf-8").replace("<main>", '<main><img src="summary.json">', 1), "utf-8")
    assert "Content Security Policy" in "".join(opened(browser, page)[1])
