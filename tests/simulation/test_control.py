import numpy as np
import pandas as pd
import pytest

import hpsim
from benchmarks.lowest_bill import Case, lowest_bill, made_up_year, planned_flows
from hpsim import declare
from tests.simulation import random_control

NIGHT = {"night": {"price_per_kwh": 0.3, "from_hour": 0, "to_hour": 6}}
HOUSE = {
    "weather": {"climate": "stockholm"},
    "simulation": {"step": "1h"},
    "control": {"strategy": "prices"},
    "plant": {"connections": ["pump.heat -> tank.charge", "tank.heat -> backup.heat -> house.heat"]},
    "components": {
        "house": {"type": "house_load", "heating_kwh": 16_000, "hot_water_kwh": 3000},
        "pump": {"type": "air_heat_pump", "heat_kw": 9},
        "tank": {"type": "buffer_tank", "volume_m3": 0.75},
        "backup": {"type": "boiler", "fuel": "electricity"},
    },
    "economics": {"electricity": {"price_per_kwh": 1.5, "time_of_use": NIGHT}},
}
NO_TANK = {"components.tank": None, "plant.connections": ["pump.heat -> backup.heat -> house.heat"]}
ON_DEMAND = {"control.strategy": "demand"}
BATTERY = {"components.battery": {"type": "battery", "capacity_kwh": 10}}


def run(overrides=None):
    return hpsim.run(hpsim.load(HOUSE, overrides))


def share_of_greatest_saving(case):
    without = lowest_bill(Case(case.year, peak_per_kw=case.peak_per_kw))
    tank_kw, battery_kw = planned_flows(case)
    tank_kwh = 0.0
    for flow_kw in tank_kw:
        tank_kwh = 0.995 * tank_kwh + flow_kw
        assert -1e-6 < tank_kwh < case.tank_kwh + 1e-6
    battery_kwh = np.cumsum(np.where(battery_kw > 0, 0.95 * battery_kw, battery_kw / 0.95))
    assert -1e-6 < battery_kwh.min() <= battery_kwh.max() < case.battery_kwh + 1e-6
    assert np.abs(battery_kw).max() <= 25
    return (without - case.bill(tank_kw, battery_kw)) / (without - lowest_bill(case))


@pytest.mark.parametrize("peak_per_kw", [0, 80])
@pytest.mark.parametrize("tank_kwh", [0, 58])
def test_the_planner_gets_most_of_the_greatest_saving_at_real_prices(real_data, tank_kwh, peak_per_kw):
    year = pd.read_csv(real_data / "sites/dispatch_case.csv", index_col="time", parse_dates=True)
    assert 0.85 <= share_of_greatest_saving(Case(year, tank_kwh, 50, peak_per_kw)) <= 1


@pytest.mark.parametrize(("peak_per_kw", "share"), [(0, 0.99), (80, 0.82)])
def test_the_planner_gets_what_the_manual_says_in_a_made_up_winter(peak_per_kw, share):
    found = share_of_greatest_saving(Case(made_up_year(days=90), 58, 50, peak_per_kw))
    assert found == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize("seed", [1, 4, 10, 14, 29])
def test_a_random_plant_is_no_worse_for_control_and_knows_no_price_too_early(seed):
    assert list(random_control.faults(seed)) == []


def test_a_tank_moves_the_running_to_the_night_and_the_saving_is_against_running_on_demand():
    planned, usual = run(), run(ON_DEMAND)
    night_kwh = [each.series["pump.electricity_w"].between_time("0:00", "5:00").sum() for each in (planned, usual)]
    assert night_kwh[0] > 1.3 * night_kwh[1]
    saving = usual.summary["first_year_bill"] - planned.summary["first_year_bill"]
    assert planned.summary["control_saving"] == pytest.approx(saving)
    assert saving > 0
    assert (planned.summary["unmet_heat_kwh"], planned.summary["warnings"]) == (0, usual.summary["warnings"])
    assert usual.summary["control_saving"] is None


def test_a_building_is_heated_ahead_within_its_band_of_comfort():
    building = {"type": "building", "floor_area_m2": 150, "age": "1980-1999", "mass": "heavy"}
    overrides = NO_TANK | {"components.house": None, "components.home": building, "control.comfort_band_k": 1.5}
    overrides["plant.connections"] = ["pump.heat -> backup.heat -> home.heat"]
    planned, usual = run(overrides), run(overrides | ON_DEMAND)
    warmer_k = planned.series["home.room_c"] - usual.series["home.room_c"]
    assert -1e-9 < warmer_k.min() < 0.5 < warmer_k.max() < 1.5 + 1e-9
    assert planned.summary["control_saving"] > 0.05 * usual.summary["first_year_bill"]


def test_the_backup_takes_over_when_it_is_cheaper():
    evening = {"evening": {"price_per_kwh": 9, "from_hour": 17, "to_hour": 19}}
    oil = {"components.backup.fuel": "oil", "economics.oil.price_per_kwh": 1.2}
    series = run(NO_TANK | oil | {"economics.electricity.time_of_use": evening}).series
    dear = series.index.hour.isin([17, 18])
    assert series.loc[dear, "pump.heat_w"].max() == 0
    assert series.loc[~dear, "backup.heat_w"].sum() < 0.02 * series.loc[~dear, "pump.heat_w"].sum()
    assert series["house.unmet_w"].max() == 0


def test_a_battery_cuts_the_peaks_and_keeps_to_a_limit():
    peaks = NO_TANK | BATTERY | {"economics.electricity.demand_charge_per_kw_month": 100}
    usual_kw = run(peaks | ON_DEMAND).summary["peak_import_kw"]
    assert run(peaks).summary["peak_import_kw"] < 0.9 * usual_kw
    limited = run(NO_TANK | BATTERY | {"control.max_import_kw": 0.95 * usual_kw}).summary
    assert limited["peak_import_kw"] == pytest.approx(0.95 * usual_kw)


def test_a_plant_that_falls_short_makes_its_heat_on_demand():
    small = {"components.pump.heat_kw": 4, "components.backup.heat_kw": 0.5}
    planned = run(small).summary
    assert planned["unmet_heat_kwh"] == run(small | ON_DEMAND).summary["unmet_heat_kwh"] > 0
    assert any("cannot meet all" in note for note in planned["notes"])


def test_a_plan_that_does_harm_is_given_up_with_a_warning(monkeypatch):
    monkeypatch.setattr("hpsim.simulation.control.steering.MOST_RISE_SHARE", -0.9)
    year = run(BATTERY).summary
    assert year["control_saving"] == pytest.approx(0, abs=1e-6)
    assert sum("on demand" in warning for warning in year["warnings"]) == 2


@pytest.mark.parametrize(
    "simulation", [{"years": 2, "warmup_years": 1}, {"period": "2001-01-10..2001-02-20", "warmup_years": 1}]
)
def test_control_works_through_several_years_and_over_a_period(simulation):
    result = run(BATTERY | {f"simulation.{key}": value for key, value in simulation.items()})
    last = result.series.iloc[-1000:]
    by_night = last["grid.import_w"].between_time("0:00", "5:00").sum() / last["grid.import_w"].sum()
    assert by_night > 0.6
    assert result.summary["energy_balance_error"] < 1e-10


def test_control_needs_a_tariff():
    with pytest.raises(hpsim.InputError, match=r"economics\.electricity is missing"):
        run({"economics": None})


class PriceSwitch(hpsim.Component):
    """Is on while a kWh costs less than 2."""

    price = declare.series("Price")
    on = declare.output("On")

    def setup(self, site):
        site.feed("price", site.price_per_kwh())

    def evaluate(self, dt):
        self.on = float(self.price < 2)


SWITCHED = {
    "components.switch": {"type": PriceSwitch},
    "plant.connections": [*HOUSE["plant"]["connections"], "switch.on -> pump.enabled"],
}


@pytest.mark.parametrize("overrides", [BATTERY, SWITCHED | ON_DEMAND], ids=["control", "own component"])
def test_a_sweep_of_tariffs_equals_single_runs_if_the_plant_reads_them(overrides):
    key, prices = "economics.electricity.price_per_kwh", [0.3, 1, 3]
    rows = hpsim.sweep(hpsim.load(HOUSE, overrides), {key: prices}, workers=1)
    singles = [run(overrides | {key: price}).summary for price in prices]
    for figure in ("electricity_kwh", "first_year_bill"):
        assert rows[figure].tolist() == [each[figure] for each in singles]
    assert rows["electricity_kwh"].nunique() > 1
