import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim import declare
from hpsim.report.meter import earnings
from hpsim.simulation.meter import meter_gap_kwh
from hpsim.simulation.result import costs_of, record_of

HOURS = pd.date_range("2001", periods=8760, freq="h")
# A boiler that uses 1 kW all year.
PLANT = {
    "boiler": {"type": "boiler", "fuel": "electricity"},
    "load": {"type": "load_profile", "monthly_kwh": [744, 672, 744, 720, 744, 720, 744, 744, 720, 744, 720, 744]},
}
PANELS = {"type": "photovoltaics", "peak_kw": 10}


class Generator(hpsim.Component):
    """Gives 5 kW from 10 to 14 in standard time."""

    made_w = declare.series("Power")
    power_w = declare.output("Power", account="solar_electricity")

    def setup(self, site):
        site.feed("made_w", 5e3 * ((site.times.hour >= 10) & (site.times.hour < 14)))

    def evaluate(self, dt):
        self.power_w = self.made_w


def run(electricity=None, economics=None, **beside):
    prices = {"economics": {"electricity": electricity} | (economics or {})} if electricity else {}
    return hpsim.run(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"start": "01-01", "step": "1h"},
            "plant": {"connections": ["boiler.heat -> load.heat"]},
            "components": PLANT | beside,
        }
        | prices
    )


@pytest.fixture
def steady(tmp_path):
    """Another 1 kW all year."""
    pd.Series(1.0, HOURS, name="Electricity (kW)").to_csv(tmp_path / "use.csv", index_label="Time")
    return {"type": "electric_load", "measured": {"file": tmp_path / "use.csv"}}


def test_a_bill_with_export_and_summer_time_is_right_to_the_ore(steady):
    tariff = {
        "price_per_kwh": 0.8125,
        "time_of_use": {"morning": {"price_per_kwh": 1.9375, "from_hour": 6, "to_hour": 11}},
        "time_zone": "Europe/Stockholm",
        "demand_charge_per_kw_month": 81.25,
        "fixed_charge_per_year": 1234.5,
        "export": {"price_per_kwh": 0.4375, "limit_kw": 2.5},
    }
    year = run(tariff, {"vat": 0.25}, sun={"type": Generator}, home=steady).summary
    # It buys 2 kW in 20 hours a day. Five are in the morning on the 217 days of summer time, and else four.
    morning_kwh = 2 * (217 * 5 + 148 * 4)
    bought = morning_kwh * 1.9375 + (14_600 - morning_kwh) * 0.8125 + 12 * 2 * 81.25 + 1234.5
    assert year["first_year_bill"] == pytest.approx(1.25 * bought - 3650 * 0.4375, abs=0.001)
    assert round(year["first_year_bill"], 2) == 21_928.44
    keys = "grid_import_kwh", "grid_export_kwh", "curtailed_kwh", "peak_import_kw", "self_consumption_share"
    assert [year[key] for key in keys] == pytest.approx([14_600, 3650, 730, 2, 0.4])


def test_heat_is_charged_what_the_plant_adds_to_the_bill(steady):
    tariff = {"price_per_kwh": 1, "demand_charge_per_kw_month": 10, "fixed_charge_per_year": 500}
    year = run(tariff | {"export": {"price_per_kwh": 0.25}}, sun={"type": Generator}, home=steady).summary
    assert year["annual_cost"] == pytest.approx(7300 + 1460 * 0.25 + 12 * 10)  # bought, not sold, and its peaks
    assert year["site_annual_cost"] == pytest.approx(14_600 - 4380 * 0.25 + 24 * 10 + 500)


def test_a_battery_stores_the_surplus_with_its_losses():
    battery = {"type": "battery", "capacity_kwh": 9, "power_kw": 3, "efficiency": 0.9}
    result = run({"price_per_kwh": 1, "export": {"price_per_kwh": 0.25}}, sun={"type": Generator}, battery=battery)
    day = result.series.loc["2001-03-01"]
    assert day["battery.charge_w"].iloc[10:14].tolist() == pytest.approx([3000, 3000, 3000, 1000])
    assert day["battery.discharge_w"].sum() == pytest.approx(8100)
    assert day["grid.export_w"].sum() == pytest.approx(6000)
    gains = earnings(record_of(result), result.scenario.setting("economics"))
    assert list(gains.values()) == pytest.approx([365 * (4 + 16 * 0.25), 365 * (8.1 - 10 * 0.25)])
    assert result.summary["energy_balance_error"] < 1e-10
    record_of(result).traces["battery"]["loss_w"][100] += 1e3
    assert meter_gap_kwh(record_of(result)) == pytest.approx(1)


def test_a_battery_wears_out_and_is_no_part_of_the_cost_of_heat():
    items = {"storage": {"price": 100, "per": "components.store.capacity_kwh"}, "boiler": {"price": 2000}}
    economics = {"investments": items, "interest_rate": 0, "upkeep_share": 0}
    battery = {"type": "battery", "capacity_kwh": 5, "life_cycles": 1825}
    costs = costs_of(run({"price_per_kwh": 0}, economics, sun={"type": Generator}, store=battery))
    assert costs.annual == pytest.approx(2000 / 20)
    assert costs.site.annual == pytest.approx(2000 / 20 + 500 / 5)


def test_ageing_panels_raise_the_later_bills():
    tariff, economics = {"price_per_kwh": 1, "export": {"price_per_kwh": 1}}, {"interest_rate": 0}
    year = run(tariff, economics, roof=PANELS).summary
    lost_kwh = year["solar_electricity_kwh"] * (1 - np.mean(0.995 ** np.arange(20)))
    assert year["site_annual_cost"] - year["first_year_bill"] == pytest.approx(lost_kwh, rel=0.02)


def test_panels_and_a_battery_leave_the_spf_as_it_is():
    beside = {"components.roof": PANELS | {"peak_kw": 100}, "components.store": {"type": "battery", "capacity_kwh": 50}}
    plain, solar = (hpsim.run(hpsim.load("flats-air", more)).summary for more in ({}, beside))
    for key in ("seasonal_performance_factor", "electricity_kwh"):
        assert solar[key] == plain[key]
    assert solar["grid_import_kwh"] < plain["grid_import_kwh"] == plain["electricity_kwh"]
    assert any("earn nothing" in warning for warning in solar["warnings"])


def test_other_electricity_has_its_yearly_sum_and_the_pattern_of_its_use():
    result = run(office={"type": "electric_load", "use": "office", "annual_kwh": 50_000})
    assert result.summary["other_electricity_kwh"] == pytest.approx(50_000)
    monday_w = result.series.loc["2001-03-05", "office.power_w"]
    assert monday_w.iloc[11] > 1.5 * monday_w.iloc[3]


def test_a_battery_cannot_steer_the_plant():
    lines = {"plant.connections": ["boiler.heat -> load.heat", "battery.charge_share -> boiler.enabled"]}
    scenario = hpsim.load(run(battery={"type": "battery", "capacity_kwh": 5}).scenario, lines)
    with pytest.raises(hpsim.InputError, match="cannot steer"):
        hpsim.run(scenario)
