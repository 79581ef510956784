"""Opens the pages in a real browser. The page forbids itself all requests, so any attempt is a console error."""

import os
import re
import shutil
import subprocess

import pytest

NAMES = "chromium", "chromium-browser", "google-chrome"
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr --virtual-time-budget=20000 --dump-dom"
)
NASTY = "</script><script>console.error('ran')</script><img src=x onerror=console.error(1)><b>"
SOME_VARIANTS = "--vary", "components.homes.dwellings=14,15", "--vary", "components.store.modules=1,2"

pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium on PATH")


def opened(path):
    """Return the page as the browser has drawn it, without its scripts, and what it wrote to the console."""
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    command = [BROWSER, *FLAGS.split(), *as_root, offline, f"--user-data-dir={path.parent / 'profile'}", path.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    messages = [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
    return re.sub(r"<script.*?</script>", "", done.stdout, flags=re.DOTALL), messages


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
def test_every_chart_is_drawn_with_no_error_and_no_request(cli, tmp_path, command):
    assert cli(*command, "--out", "out").status == 0
    page = tmp_path / "out/report.html"
    drawn, messages = opened(page)
    charts = drawn.split('<div class="chart')[1:]
    assert messages == []
    assert charts
    assert all(re.search(r'class="(trace |sankey-link|hm|contour)', chart) for chart in charts)
    assert page.stat().st_size < 8e6


def test_a_users_text_is_shown_and_not_run(cli, tmp_path):
    changes = "--set", f"name={NASTY}", "--set", "economics.currency=<i>kr"
    assert cli("compare", "r107-standard", "ice-store-evp", *changes, "--out", "out").status == 0
    drawn, messages = opened(tmp_path / "out/report.html")
    assert messages == []
    assert "<img src" not in re.sub(r'="[^"]*"', "", drawn)
    assert re.search(r"<text[^>]*>&lt;/script&gt;&lt;script&gt;", re.sub(r'="[^"]*"', "", drawn))
    assert "<h1>&lt;/script&gt;" in drawn


def test_a_request_would_be_noticed(cli, tmp_path):
    cli("run", "r107-standard", "--out", "out")
    page = tmp_path / "out/report.html"
    page.write_text(page.read_text(encoding="utf-8").replace("<main>", '<main><img src="summary.json">', 1), "utf-8")
    assert "Content Security Policy" in "".join(opened(page)[1])
