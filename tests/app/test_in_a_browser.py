"""Uses the app as its users do, in Chromium. A last section asks the same server what only a stranger would."""

import http.client
import re
import tomllib
import zipfile
from urllib.parse import urlsplit

import pandas as pd
import pytest
import tomli_w

import hpsim
from hpsim.app.uploads import LARGEST_UPLOAD_MB

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.xdist_group("app")  # one worker takes them all, so there is one server and one browser

HEAT_KW = "components.heat_pump.heat_kw"


def at(page, name):
    return page.locator(f'[id="{name}"]')


def settle(page):
    page.wait_for_selector("body[data-busy=false]", state="attached")


def press(page, *names):
    for name in names:
        at(page, name).click()
        settle(page)


def enter(page, name, text):
    at(page, name).fill(text)
    at(page, name).press("Enter")
    settle(page)


def upload(page, place, files):
    at(page, f"file-{place}").set_input_files(files)
    settle(page)


def as_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def cost(page):
    settle(page)
    return float(at(page, "tile-cost_per_kwh_delivered").get_attribute("data-exact"))


def cost_of(changes=None, scenario="flats-air"):
    return pytest.approx(hpsim.run(hpsim.load(scenario, changes)).summary["cost_per_kwh_delivered"], rel=1e-12)


def download(page, what, folder, language="en"):
    page.select_option("#language", language)
    settle(page)
    page.click("#downloads summary")
    with page.expect_download() as coming:
        page.click(f"#downloads [data-download={what}]")
    coming.value.save_as(path := folder / coming.value.suggested_filename)
    return path


def hourly(heading, values):
    times = pd.date_range("2023-01-01", periods=8760, freq="h")
    return pd.DataFrame({"time": times, heading: values}).to_csv(index=False)


def test_figures_and_charts_follow_a_slider_and_a_pinned_variant_is_compared(page):
    press(page, "ready-flats-air", "box-heat_pump")
    first = cost(page)
    assert first == cost_of()
    expect(at(page, f"row-{HEAT_KW}")).to_contain_text(re.compile(r"Heat output.*kW.*Allowed: at least 0.1", re.DOTALL))
    drawn = page.locator(".chart").nth(1).locator(".js-fill").first.get_attribute("d")

    press(page, "pin")
    at(page, f"slider-{HEAT_KW}").evaluate(
        "slider => { for (let kw = 91; kw <= 140; kw++) {"
        " slider.value = kw; slider.dispatchEvent(new Event('input', {bubbles: true})); } }"
    )
    assert cost(page) == cost_of({HEAT_KW: 140})
    expect(at(page, HEAT_KW)).to_have_value("140")
    expect(at(page, "tile-cost_per_kwh_delivered")).to_contain_text(f"{abs(cost(page) - first):.2f} from pinned")
    expect(page.locator(".chart").nth(1).locator(".js-fill").first).not_to_have_attribute("d", drawn)

    press(page, "view-compare")
    expect(at(page, "blocks")).to_contain_text("gives the cheapest heat")
    expect(at(page, "blocks").locator("tr", has_text=re.compile(r"70\s*140"))).to_have_count(1)
    press(page, "undo")  # the whole drag is one step
    assert cost(page) == first
    press(page, "redo", "repin")
    expect(at(page, "view-compare")).to_contain_text("1")
    press(page, "view-costs")
    expect(at(page, HEAT_KW)).to_have_value("140")
    expect(at(page, "blocks")).to_contain_text("The heat costs")
    press(page, "view-figures")
    expect(at(page, "blocks")).to_contain_text("Heat demand")


def test_a_bad_value_stays_beside_its_message_and_a_reload_or_a_second_tab_loses_nothing(page, browser):
    press(page, "ready-flats-air", "pin", "panel-prices")
    page.click('[id="group-economics.electricity"] > summary')
    enter(page, "economics.electricity.price_per_kwh", "1,5")
    dearer = cost_of({"economics.electricity.price_per_kwh": 1.5})
    press(page, "panel-parts", "part-heat_pump")
    enter(page, HEAT_KW, "-5")
    page.reload()
    expect(at(page, f"row-{HEAT_KW}").get_by_role("alert")).to_contain_text("must be at least 0.1, not -5")
    expect(at(page, HEAT_KW)).to_have_value("-5")
    expect(at(page, "view-compare")).to_contain_text("1")
    assert cost(page) == dearer

    with browser.expect_page() as opening:
        page.evaluate("window.open(location.href)")  # as a duplicated tab does, it inherits the session's storage
    other = opening.value
    enter(other, HEAT_KW, "20")
    expect(other.get_by_role("alert")).to_have_count(0)
    assert cost(other) == cost_of({"economics.electricity.price_per_kwh": 1.5, HEAT_KW: 20})
    press(page, "undo")
    expect(at(page, HEAT_KW)).to_have_value("70")
    assert cost(page) == dearer


def test_parts_are_swapped_added_and_removed_by_keyboard(page, tmp_path, cli):
    def key(name, *keys):
        at(page, name).focus()
        for each in keys:
            page.keyboard.press(each)
            settle(page)

    key("ready-flats-air", "Enter")
    key("box-district_heating", "Enter")
    key("type", "b", "Tab", "Enter")
    expect(at(page, "box-boiler")).to_have_attribute("aria-pressed", "true")
    key("slider-components.boiler.heat_kw", "Home")
    expect(at(page, "tile-source")).to_contain_text("unmet")
    expect(at(page, "warnings")).to_be_visible()
    expect(at(page, "slider-components.boiler.heat_kw")).to_be_focused()
    key("addition", "d", "Tab", "Enter")
    expect(at(page, "tile-source")).to_contain_text("All met")
    key("part-boiler", "Enter")
    key("remove-part", "Enter")
    assert cost(page) == cost_of()
    page.keyboard.press("Control+z")
    expect(at(page, "box-boiler")).to_be_visible()
    assert cli("run", download(page, "scenario", tmp_path), "--json").json["cost_per_kwh_delivered"] == cost(page)


def test_files_are_read_shown_and_taken_away_with_the_scenario(page, tmp_path, cli):
    press(page, "ready-flats-air", "panel-weather")
    enter(page, "weather.place", "Umeå")
    assert cost(page) == cost_of({"weather.place": "Umeå"})
    page.select_option('[id="weather.climate"]', "lulea")
    assert cost(page) == cost_of({"weather.climate": "lulea"})
    upload(page, "weather.file", as_file("notes.txt", "Remember the milk"))
    expect(at(page, "row-weather.file").get_by_role("alert")).to_contain_text("notes.txt")
    assert cost(page) == cost_of({"weather.climate": "lulea"})

    hours = hpsim.read_weather("gothenburg").hours
    upload(page, "weather.file", as_file("mätt.csv", hourly("air temperature (°C)", hours["air_temperature_c"].values)))
    page.select_option('[id="weather.fill_from"]', "gothenburg")
    press(page, "to-inputs")
    expect(at(page, "blocks")).to_contain_text(re.compile(r"mätt.csv.*air temperature \(°C\)", re.DOTALL))

    press(page, "panel-parts", "part-flats")
    upload(page, "components.flats.measured.file", as_file("load.csv", hourly("heat (kW)", [40, 60] * 4380)))
    expect(at(page, "reading-components.load_profile.measured")).to_contain_text("heat (kW)")
    press(page, "panel-prices")
    before, prices = cost(page), hourly("price (SEK/kWh)", [0.4, 0.8] * 4380)
    upload(page, "economics.electricity.hourly_prices.file", as_file("spot.csv", prices))
    expect(at(page, "reading-economics.electricity.hourly_prices")).to_contain_text("price (SEK/kWh)")
    expect(at(page, "held")).to_have_count(0)
    last = cost(page)
    assert last > before

    archive = download(page, "scenario", tmp_path)
    summary = cli("run", archive, "--json").json
    assert summary["cost_per_kwh_delivered"] == last
    assert summary["heat_demand_kwh"] == pytest.approx(50 * 8760)
    press(page, "to-gallery", "ready-flats-district-heating", "to-gallery")
    upload(page, "scenario", archive)
    assert cost(page) == last


def test_a_search_can_be_stopped_and_finds_what_the_command_finds(page, tmp_path):
    vary = {HEAT_KW: [30, 50, 90, 150]}
    wide = {HEAT_KW: [20, 150], "components.heat_pump.max_supply_c": [45, 65], "components.flats.dwellings": [9, 99]}
    slow = {"extends": "flats-air", "simulation": {"years": 5}, "sizing": {"vary": wide}}
    upload(page, "scenario", as_file("mine.toml", tomli_w.dumps(slow)))
    before = cost(page)
    press(page, "view-size")
    at(page, "find").click()
    expect(at(page, "tried")).to_contain_text(re.compile(r"[1-9]\d* designs"))
    press(page, "stop")
    expect(at(page, "notes")).to_contain_text("was stopped")
    assert cost(page) == before

    press(page, "to-gallery")
    upload(page, "scenario", as_file("mine.toml", f'extends = "flats-air"\n[sizing.vary]\n"{HEAT_KW}" = [1, 2]'))
    press(page, "view-size")
    enter(page, f"sizing.vary.{HEAT_KW}", "30, 50, 90, 150")
    press(page, "find")
    best = hpsim.size("flats-air", vary, workers=1).summary
    assert cost(page) == best["summary"]["cost_per_kwh_delivered"]
    expect(at(page, "blocks")).to_contain_text("4 designs tried")
    saved = tomllib.loads(download(page, "scenario", tmp_path).read_text(encoding="utf-8"))
    assert [saved["components"]["heat_pump"]["heat_kw"]] == list(best["settings"].values())


def test_the_report_comes_in_each_language_and_a_users_text_stays_text(page, tmp_path):
    nasty = "<img src=x onerror=console.error(1)>"
    press(page, "ready-flats-district-heating", "pin", "panel-project")
    enter(page, "name", nasty)
    enter(page, "report.client", "Brf Eken")
    expect(page.locator("header h1")).to_have_text(nasty)
    press(page, "view-compare")
    for language, what in (("en", "comparison"), ("sv", "report"), ("de", "report")):
        report = download(page, what, tmp_path, language).read_text(encoding="utf-8")
        assert f'<html lang="{language}"' in report
        assert "Brf Eken" in report
        assert nasty not in report
    assert zipfile.is_zipfile(download(page, "workbook", tmp_path, "sv"))


def test_a_scenario_that_reaches_for_another_file_is_refused_beside_its_field(page, home):
    press(page, "ready-flats-district-heating", "to-gallery")
    upload(page, "scenario", as_file("mine.toml", f"extends = '{home / 'private.toml'}'"))
    expect(at(page, "message-scenario")).to_contain_text("neither a ready plant nor another uploaded file")
    press(page, "to-plant")
    expect(page.locator("header h1")).to_have_text("District heating")


OIL_M3 = "7,1\n6,5\n5,6\n3,9\n2,2\n0,8\n0,5\n0,8\n2,0\n3,8\n5,0\n6,2\n"
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def typing(page, *texts):
    """Type into the field that has the focus, and go on to the next with Tab."""
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    settle(page)


def finished(page):
    """Wait for the sized options, and return each plant's annual cost."""
    expect(at(page, "sheet-5")).to_have_attribute("data-final", "true")
    lines = page.locator("#ranking tbody tr").all()
    return {each.get_attribute("id").removeprefix("line-"): float(each.get_attribute("data-exact")) for each in lines}


def test_a_school_goes_from_an_empty_app_to_its_swedish_pdf_in_few_clicks(page, tmp_path, cli):
    settle(page)
    page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => clicks++)")
    page.select_option("#language", "sv")
    press(page, "new-project")
    typing(page, "Umeå kommun", "Ersboda skola", "Umeå")
    page.select_option("#ask-components-building-use", "school")
    press(page, "next", "monthly-0")
    at(page, "monthly-0").evaluate(PASTE, OIL_M3)
    expect(at(page, "fit-figures")).to_contain_text("MWh")
    expect(page.locator("#fit .chart .trace").first).to_be_visible()
    press(page, "next")
    typing(page, "", "14 500", "1,30")
    expect(at(page, "ask-economics-oil-price_per_kwh")).to_have_value("1,45")
    expect(at(page, "investments-air")).to_contain_text("exempel")
    press(page, "next", "kit-boreholes", "kit-ground-loop", "next")
    with page.expect_download() as coming:
        at(page, "pdf").click()
    assert page.evaluate("clicks") + 2 * 2 <= 15  # a choice from a list takes two
    assert coming.value.suggested_filename == "ersboda-skola-umeå-kommun.pdf"
    assert re.search(rb"/Lang ?\(sv", coming.value.path().read_bytes())

    costs = finished(page)
    today, air = cli("compare", download(page, "project", tmp_path, "sv"), "--size", "--workers", 1, "--json").json
    assert costs == {"": today["site_annual_cost"], "air": air["site_annual_cost"]}
    assert air["sizing"]["settings"]
    assert today["heat_demand_kwh"] == pytest.approx(44.4 * 10_000 * 0.85, rel=0.05)


def test_a_villa_gets_its_own_data_sheet_a_cylinder_absorbers_and_panels_without_toml(page, tmp_path, cli):
    press(page, "new-project")
    typing(page, "", "Villan", "Uppsala")
    press(page, "step-4", "kit-air", "kit-boreholes")
    press(page, *(f"extra-ground-loop-{kit}" for kit in ("cylinder", "solar-absorbers", "photovoltaics")), "step-2")
    page.select_option("#ask-heating", "electricity")
    settle(page)
    at(page, "monthly-0").focus()
    for kwh in (3400, 3100, 2700, 1800, 900, 450, 380, 420, 850, 1650, 2400, 3150):
        page.keyboard.type(str(kwh))
        page.keyboard.press("Enter")
    page.keyboard.press("Enter")  # the last month has led to the next step's button
    settle(page)
    typing(page, "1.6")
    press(page, "step-5", "open-ground-loop", "part-heat_pump")
    before, sheet = cost(page), "components.heat_pump.machine"
    expect(at(page, "tile-cost_per_kwh_delivered")).to_contain_text("from “Electric boiler”")
    page.click(f'[id="group-{sheet}"] > summary')
    at(page, f"{sheet}.w35[1].1").evaluate(PASTE, "−7\t8,8\t3,9\n2\t5,4\t4,8\n7\t3,6\t5,5\n12\t3,1\t5,9\n")
    assert (shown := cost(page)) != before

    press(page, "to-project", "step-4")
    project = download(page, "project", tmp_path)
    parts = tomllib.loads(project.read_text(encoding="utf-8"))["options"]["ground-loop"]["components"]
    assert parts["heat_pump"]["machine"]["w35"]["cop"] == [3.9, 4.8, 5.5, 5.9]
    summary = cli("run", f"{project}:ground-loop", "--json").json
    assert summary["cost_per_kwh_delivered"] == shown
    assert {"cylinder", "absorbers", "panels"} <= summary["components"].keys()


def test_a_ready_project_opens_at_its_result_and_a_wrong_town_is_reported_in_its_step(page):
    press(page, "ready-school")
    expect(at(page, "open-air")).to_be_visible()
    press(page, "step-1")
    enter(page, "ask-weather-place", "Nowhere at all")
    expect(at(page, "message-place")).to_contain_text("Nowhere at all")
    press(page, "undo")
    expect(at(page, "weather-in-use")).to_contain_text("Umeå")


def test_a_project_outlasts_a_killed_server_and_a_damaged_one_is_reported_and_kept(browser, start_app, tmp_path):
    bills = "month,oil (litres)\n" + "".join(f"2024-{at:02},{abs(at - 7) * 90 + 50}\n" for at in range(1, 13))
    page = browser.new_page()
    with start_app() as (server, address):
        page.goto(address)
        press(page, "new-project")
        typing(page, "Brf Eken", "", "Umeå")
        press(page, "next")
        upload(page, "bills", as_file("olja.csv", bills))
        press(page, "next")
        typing(page, "1.45", "much")
        at(page, "ask-economics-interest_rate").evaluate(
            "field => { for (let at = 1; at < 900; at++) {"
            " field.value = at / 100; field.dispatchEvent(new Event('change', {bubbles: true})); } }"
        )
        (saved,) = (tmp_path / "saved" / "projects").glob("*/scenario.toml")
        while "interest_rate" not in saved.read_text(encoding="utf-8"):
            page.wait_for_timeout(10)
        server.kill()
    (damaged := saved.parent.with_name("damaged")).mkdir()
    (damaged / "scenario.toml").write_bytes(half := saved.read_bytes().partition(b"olja")[0])

    with start_app() as (_, address):
        page.goto(address)
        press(page, "saved-damaged")
        expect(at(page, "message-recent")).to_contain_text(f"is damaged, and is left as it is in {damaged}")
        press(page, f"saved-{saved.parent.name}")
        expect(page.locator("header h1")).to_have_text("Brf Eken, Umeå")
        expect(at(page, "ask-economics-oil-price_per_kwh")).to_have_value("1.45")
        expect(at(page, "row-ask-economics-electricity-price_per_kwh")).to_contain_text("not a number")
        assert 0 < float(at(page, "ask-economics-interest_rate").input_value()) < 9
        press(page, "step-2")
        expect(at(page, "drop-bills")).to_contain_text("olja.csv")
        expect(at(page, "fit-figures")).to_contain_text("MWh")
        page.close()
    assert (damaged / "scenario.toml").read_bytes() == half


def test_two_tabs_on_one_project_keep_both_versions_and_say_so(page, browser, address, data):
    press(page, "new-project")
    typing(page, "Brf Eken")
    other = browser.new_page()
    other.goto(address)
    other.click("#recent .card")
    enter(other, "ask-report-building", "Storgatan 12")
    enter(page, "ask-report-author", "Our firm")
    expect(at(page, "notice")).to_contain_text("Both versions are kept")
    expect(at(other, "notice")).to_have_count(0)
    reports = [tomllib.loads(each.read_text(encoding="utf-8"))["report"] for each in data.glob("*/*/scenario.toml")]
    assert sorted((each["client"], each.get("building", ""), each.get("author", "")) for each in reports) == [
        ("Brf Eken", "", "Our firm"),
        ("Brf Eken", "Storgatan 12", ""),
    ]


def status(address, path, method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=300)
    connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
    with connection.getresponse() as response:
        code = response.status
    connection.close()
    return code


SOCKET = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Version": "13"}
SOCKET |= {"Sec_WebSocket_Key": "MDEyMzQ1Njc4OWFiY2RlZg=="}


@pytest.mark.parametrize(
    ("route", "headers", "answer"),
    [("", {}, 200), ("assets/app.js", {}, 200), ("plotly.js", {}, 200), ("websocket/", SOCKET, 101)],
)
def test_every_route_needs_the_token_the_host_and_the_origin(address, route, headers, answer):
    own, token = urlsplit(address).netloc, address.partition("token=")[2]
    assert own.startswith("127.0.0.1:")
    assert status(address, f"/{token}/{route}", Origin=f"http://{own}", **headers) == answer
    for path in (f"/{route}", f"/{token[:-1]}/{route}", f"/{route}?token=wrong"):
        assert status(address, path, **headers) == 403
    for stranger in ({"Host": "example.test"}, {"Origin": "http://example.test"}, {"Origin": "null"}):
        assert status(address, f"/{token}/{route}", **headers, **stranger) == 403
        assert status(address, f"/?token={token}", **stranger) == 403


def test_an_upload_has_a_stated_limit(page, address, tmp_path):
    expect(at(page, "drop-scenario")).to_contain_text(f"{LARGEST_UPLOAD_MB} MB")
    with (large := tmp_path / "large.toml").open("wb") as file:
        file.truncate(LARGEST_UPLOAD_MB * 10**6 + 1)
    upload(page, "scenario", large)
    expect(at(page, "message-scenario")).to_contain_text(f"larger than {LARGEST_UPLOAD_MB} MB")
    tab = page.evaluate("sessionStorage.getItem('hpsim-tab')")
    path = f"/{address.partition('token=')[2]}/upload/{tab}?name=large.csv"
    assert status(address, path, "POST", Content_Length=str(large.stat().st_size)) == 413
