"""Grants, a loan and a path of prices, against a cash flow that is worked out here."""

import shutil
import subprocess

import openpyxl
import pytest

import hpsim
from hpsim.report.first_page import rests_on
from hpsim.report.verdict import verdict
from hpsim.simulation.result import costs_of

HEAT_KWH = 10_000
SCENARIO = {
    "weather": {"climate": "stockholm"},
    "plant": {"connections": ["boiler.heat -> house.heat"]},
    "components": {
        "house": {"type": "house_load", "heating_kwh": HEAT_KWH, "hot_water_kwh": 0},
        "boiler": {"type": "boiler", "fuel": "electricity"},
    },
    "economics": {
        "interest_rate": 0.05,
        "period_years": 6,
        "upkeep_share": 0.01,
        "electricity": {"price_per_kwh": 1.0},
        "oil": {"price_per_kwh": 1.0, "price_by_year": {"3": 2.0}},
        "investments": {"boiler": {"price": 40_000, "lifetime_years": 4, "grant_share": 0.25}},
        "loan": {"share": 0.5, "interest_rate": 0.1, "years": 2},
        "reference": {"fuel": "oil", "efficiency": 0.8},
    },
}
PAID = [30_000, 10_400, 10_400, 10_400, 50_400, 10_400, 10_400]
OIL = [0, 12_500, 18_750, 25_000, 25_000, 25_000, 25_000]
LOAN = [-15_000, 15_000 * 0.121 / 0.21, 15_000 * 0.121 / 0.21, 0, 0, 0, 0]


def net_present_value(rate):
    left = 40_000 * (1 - (1 + rate) ** -2) / (1 - (1 + rate) ** -4)
    saved = sum((oil - paid) / (1 + rate) ** year for year, (oil, paid) in enumerate(zip(OIL, PAID, strict=True)))
    return saved + left / (1 + rate) ** 6


def test_the_cash_flow_is_that_worked_out_by_hand():
    result = hpsim.run(SCENARIO)
    flow = costs_of(result).cash_flow
    assert (list(flow.total), list(flow.loan)) == (pytest.approx(PAID), pytest.approx(LOAN))
    assert result.summary["net_present_value"] == pytest.approx(net_present_value(0.05))
    assert (result.summary["grants"], result.summary["first_year_saving"]) == pytest.approx((10_000, 2100))


def test_a_loan_changes_neither_the_cost_nor_the_payback():
    assert hpsim.run(hpsim.load(SCENARIO, {"economics.loan": None})).summary == hpsim.run(SCENARIO).summary


def test_payback_is_the_first_and_says_when_a_replacement_undoes_it():
    result = hpsim.run(hpsim.load(SCENARIO, {"economics.investments.boiler.grant_share": 0.75}))
    times = [result.summary[key] for key in ("payback_years", "payback_undone_year", "lasting_payback_years")]
    assert times == pytest.approx([1 + 7900 / 8350, 4, 4 + 10_350 / 14_600])
    assert "A replacement undoes that in year 4." in verdict(result)


def test_the_first_page_names_the_price_rises_and_gives_no_mean_price_for_fixed_charges():
    changes = {"economics.electricity": {"price_per_kwh": 0.01, "fixed_charge_per_year": 9000, "price_rise": 0.02}}
    said = " ".join(rests_on(hpsim.run(hpsim.load(SCENARIO, changes))).sentences)
    assert "Electricity +2 % a year; Oil as given year by year" in said
    assert "Electricity costs 9 100 SEK a year" in said
    assert "mean price" not in said


def test_different_reference_plants_get_a_warning_and_no_common_payback(cli):
    outcome = cli("compare", "villa-cylinder", "flats-air")
    assert "different reference plants" in " ".join((outcome.out + outcome.err).split())
    assert "Payback" not in outcome.out
    assert "Payback" in cli("compare", "flats-district-heating", "flats-air").out


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_the_workbook_and_follows_a_changed_rate(tmp_path):
    odd = {"economics.investments.pipes": {"price": 900, "lifetime_years": 2.5, "price_rise": 0.03, "grant": 100}}
    odd |= {"economics.loan.years": 9, "economics.oil.price_rise": 0.02, "economics.vat": 0.25}
    for name, changes in {"odd": odd, "changed": {}}.items():
        hpsim.run(hpsim.load(SCENARIO, changes)).save(tmp_path / name)
        book = openpyxl.load_workbook(tmp_path / name / "report.xlsx")  # which drops the formulas' values
        if name == "changed":
            book["Cash flow"]["B2"] = 0.08
        book.save(tmp_path / f"{name}.xlsx")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'user').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", "again", "odd.xlsx", "changed.xlsx"], cwd=tmp_path, check=True)

    def rows(path):
        return list(openpyxl.load_workbook(tmp_path / path, data_only=True)["Cash flow"].values)

    for ours, theirs in zip(rows("odd/report.xlsx"), rows("again/odd.xlsx"), strict=True):
        assert theirs == pytest.approx(ours, abs=1e-6)
    assert rows("again/changed.xlsx")[-1][1] == pytest.approx(net_present_value(0.08))


def test_the_price_of_a_battery_that_the_plant_lacks_gets_a_warning():
    summary = hpsim.run(hpsim.load(SCENARIO, {"economics.investments.battery.price": 45_000})).summary
    assert ["has no battery" in each for each in summary["warnings"]] == [True]
