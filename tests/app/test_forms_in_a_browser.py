import pytest

import hpsim

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.xdist_group("app")

SHEET = "components.heat_pump.machine"
MONTHS = "components.flats.hot_water_by_month"


def at(page, name):
    return page.locator(f'[id="{name}"]')


def settle(page):
    page.wait_for_selector("body[data-busy=false]", state="attached")


def paste(page, name, text):
    at(page, name).evaluate(
        """(cell, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )
    settle(page)


def test_a_pasted_data_sheet_typed_months_and_a_percentage_give_the_scenarios_cost(page):
    for name in ("ready-flats-air", "box-heat_pump"):
        at(page, name).click()
        settle(page)
    page.click(f'[id="group-{SHEET}"] > summary')
    paste(page, f"{SHEET}.w35[1].1", "Tj\tPdh\tCOPd\n−7\t8,8\t2,95\n2\t5,4\t4,5\n7\t3,6\t6,1\n12\t3,1\t7,9\n")
    expect(at(page, SHEET)).to_have_value("(own)")
    expect(at(page, f"{SHEET}.w55[1].1")).to_have_value("")

    at(page, "box-district_heating").click()
    at(page, "components.district_heating.efficiency").fill("92,5 %")
    page.keyboard.press("Enter")
    at(page, "box-flats").click()
    page.click('[id="more-components.flats"] > summary')
    at(page, f"{MONTHS}[1]").focus()
    for month in range(12):
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.type(f"{month + 1},5")
        page.keyboard.press("Tab")
    settle(page)

    points = {"outdoor_c": [-7, 2, 7, 12], "heat_kw": [8.8, 5.4, 3.6, 3.1], "cop": [2.95, 4.5, 6.1, 7.9]}
    changes = {SHEET: {"w35": points}, MONTHS: [month + 1.5 for month in range(12)]}
    summary = hpsim.run(hpsim.load("flats-air", changes | {"components.district_heating.efficiency": 0.925})).summary
    cost = float(at(page, "tile-cost_per_kwh_delivered").get_attribute("data-exact"))
    assert cost == pytest.approx(summary["cost_per_kwh_delivered"], rel=1e-12)
