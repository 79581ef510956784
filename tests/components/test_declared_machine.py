import numpy as np
import pytest

import hpsim
from hpsim.catalogue.entry import entries
from hpsim.validation.sources._heat_pump_rig import AIR_C, Condition, rig
from hpsim.validation.sources.keymark import BIN_HOURS

OUTDOOR_C = [-10, -7, 2, 7, 12]
SUPPLY_C = {"w35": [35, 34, 30, 27, 24], "w55": [55, 52, 42, 36, 30]}
AIR = {
    "w35": {"outdoor_c": OUTDOOR_C, "heat_kw": [7.8, 8.0, 4.9, 3.2, 3.0], "cop": [2.7, 3.1, 4.7, 6.3, 8.1]},
    "w55": {"outdoor_c": OUTDOOR_C, "heat_kw": [7.2, 7.6, 4.6, 3.0, 2.9], "cop": [1.9, 2.2, 3.5, 4.8, 6.3]},
    "rated": {"source_c": [7, 7], "supply_c": [35, 55], "heat_kw": [9.0, 8.6], "cop": [4.8, 3.0]},
}
ON_OFF = {"rated": {"source_c": [7], "supply_c": [35], "heat_kw": [10.0], "cop": [4.0]}}
HOT_WATER = {"cop": 2.6, "profile": "XL", "standby_w": 50, "reference_c": 53}


@pytest.fixture(scope="module")
def bench():
    with rig() as made:
        yield made


def on_air(bench, machine, conditions, **settings):
    return bench.run("air", {"machine": machine, "field_factor": 1} | settings, conditions)


def flats(pump, **changes):
    tables = {
        "weather": {"climate": "stockholm"},
        "simulation": {"step": "1h"},
        "plant": {"connections": ["pump.heat -> boiler.heat -> flats.heat"]},
        "components": {
            "pump": {"type": "air_heat_pump", "heat_kw": 100} | pump,
            "boiler": {"type": "boiler"},
            "flats": {"type": "house_load", "dwellings": 40},
        },
    }
    return hpsim.run(hpsim.load(tables, changes))


def test_each_declared_point_of_an_air_machine_comes_back(bench):
    points = [row for test in SUPPLY_C for row in zip(OUTDOOR_C, AIR[test]["heat_kw"], SUPPLY_C[test], strict=True)]
    points += [(7, 9.0, 35), (7, 8.6, 55)]
    heat_w, electricity_w, _ = on_air(bench, AIR, [Condition(air, kw * 1e3, supply) for air, kw, supply in points])
    assert heat_w / 1e3 == pytest.approx([kw for _, kw, _ in points])
    assert heat_w / electricity_w == pytest.approx([cop for test in AIR.values() for cop in test["cop"]])


@pytest.mark.parametrize("source", ["brine", "water"])
def test_each_declared_point_of_a_brine_or_water_machine_comes_back_at_the_seasons_load(bench, source):
    cops = {"w35": [4.5, 4.6, 4.9, 5.1, 5.3], "w55": [3.0, 3.1, 3.6, 4.0, 4.4]}
    points = {"outdoor_c": OUTDOOR_C, "heat_kw": [10] * 5, "design_kw": 10, "bivalent_c": -10}
    machine = {test: points | {"cop": cops[test]} for test in cops} | {"source": source}
    conditions = [
        Condition(air_c, 1e4 * (16 - air_c) / 26, supply_c)
        for test in cops
        for air_c, supply_c in zip(OUTDOOR_C, SUPPLY_C[test], strict=True)
    ]
    heat_w, electricity_w, _ = bench.run(source, {"machine": machine, "field_factor": 1}, conditions)
    assert heat_w / electricity_w == pytest.approx(cops["w35"] + cops["w55"])


def test_a_water_machine_has_its_size_at_ten_degrees_and_may_run_on_plain_water(bench):
    settings = {"machine": "water-on-off-median", "heat_kw": 50, "design_supply_c": 45, "fluid": "water"}
    assert bench.run("water", settings, [Condition(0, 1e6, 45)]).heat_w == pytest.approx(50e3)


@pytest.mark.parametrize("test", SUPPLY_C)
def test_the_season_gives_the_scop_of_the_standards_bin_method(bench, test):
    air_c, declared = np.arange(-10, 16), AIR[test]
    load_kw = declared["heat_kw"][1] * (16 - air_c) / 23
    point_ratio = np.minimum(np.interp(OUTDOOR_C, air_c, load_kw) / declared["heat_kw"], 1)
    cop = np.interp(air_c, OUTDOOR_C, declared["cop"] * point_ratio / (0.9 * point_ratio + 0.1))
    heater_kw = np.maximum(load_kw - np.interp(air_c, OUTDOOR_C, declared["heat_kw"]), 0) * (air_c < -7)
    scop = load_kw @ BIN_HOURS / (((load_kw - heater_kw) / cop + heater_kw) @ BIN_HOURS)

    rows = zip(air_c, load_kw * 1e3, np.interp(air_c, OUTDOOR_C, SUPPLY_C[test]), strict=True)
    _, electricity_w, heater_w = on_air(bench, AIR, [Condition(*row) for row in rows])
    assert load_kw * 1e3 @ BIN_HOURS / ((electricity_w + heater_w) @ BIN_HOURS) == pytest.approx(scop, rel=0.03)


def test_cycling_standby_and_the_field_factor_cost_what_they_say(bench):
    machine = ON_OFF | {"degradation": 0.8, "standby_w": 20, "crankcase_w": 10}
    conditions = [Condition(7, 2500, 35), Condition(7, 0, 35), Condition(7, 0, 35, 2500, 35)]
    _, electricity_w, _ = on_air(bench, machine, conditions)
    assert electricity_w == pytest.approx([2500 / (4 * 0.25 / (0.8 * 0.25 + 0.2)), 30, 2500 / 4 + 0.75 * 30])
    heat_w, electricity_w, _ = on_air(bench, machine, [Condition(7, 1e5, 35)], field_factor=None)
    assert (heat_w, heat_w / electricity_w) == (pytest.approx(1e4), pytest.approx(3.6))


def test_several_units_cycle_less_than_one(bench):
    heat_w, electricity_w, _ = on_air(bench, ON_OFF, [Condition(7, 1e4, 35), Condition(7, 1e5, 35)], units=4)
    assert heat_w == pytest.approx([1e4, 4e4])
    assert heat_w / electricity_w == pytest.approx([4, 4])


def test_hot_water_comes_first_at_its_own_working_point(bench):
    heat_w, electricity_w, _ = on_air(bench, AIR, [Condition(-7, 1e5, 34, 3800, 52)])
    assert heat_w == pytest.approx(3800 + 0.5 * 8000)
    assert electricity_w == pytest.approx(3800 / 2.2 + 0.5 * 8000 / 3.1)


@pytest.mark.parametrize("name", [name for name in entries("machines") if name.startswith("air")])
def test_a_typical_machine_has_its_size_and_gains_from_warmer_air_and_a_cooler_supply(bench, name):
    conditions = [Condition(air_c, 1e6, supply_c) for supply_c in (35, 55) for air_c in AIR_C]
    heat_w, electricity_w, _ = on_air(bench, name, conditions, heat_kw=50)
    heat_w, cop = heat_w.reshape(2, -1), (heat_w / electricity_w).reshape(2, -1)
    assert heat_w[0, AIR_C == -7] == pytest.approx(50e3)
    assert (cop[0] > cop[1]).all()
    assert (cop[:, 10:] >= cop[:, :-10] * (1 - 1e-9)).all()
    assert (heat_w[:, 10:] >= heat_w[:, :-10] * (1 - 1e-9)).all()


def test_no_field_factor_lifts_the_cop_above_carnots(bench):
    machine = {"rated": ON_OFF["rated"] | {"cop": [10.0]}}
    heat_w, electricity_w, _ = on_air(bench, machine, [Condition(7, 1e5, 35)], field_factor=1.5)
    assert heat_w / electricity_w == pytest.approx(308.15 / 28)


def test_the_heat_from_the_air_is_source_heat_and_closes_the_ledger():
    summary = flats({}).summary
    pump = summary["components"]["pump"]
    compressor_kwh = summary["electricity_kwh"] - pump["standby_kwh"] - pump["cycling_kwh"]
    assert summary["source_heat_kwh"] == pytest.approx(pump["heat_kwh"] - compressor_kwh)
    assert summary["energy_balance_error"] < 1e-9
    assert summary["warnings"] == []
    assert "field factor 0.9" in summary["notes"][0]


def test_an_air_heat_pump_stops_in_air_that_is_too_cold():
    result = flats({"min_air_c": -5})
    series = result.series
    assert ((series["pump.heat_w"] == 0) == (series["pump.source_c"] < -5)).all()
    assert "colder than min_air_c" in result.summary["warnings"][0]


def test_extrapolation_is_told_of():
    assert "well below 7 °C" in " ".join(flats({"machine": ON_OFF, "min_air_c": -25}).summary["notes"])
    assert "full power with a source well above -7 °C" in " ".join(flats({"heat_kw": 50}).summary["notes"])


def test_a_tank_learns_the_machines_highest_supply():
    changes = {
        "components.tank": {"type": "buffer_tank", "volume_m3": 2, "charge_c": 55},
        "plant.connections": ["pump.heat -> tank.charge", "tank.heat -> boiler.heat -> flats.heat"],
    }
    with pytest.raises(hpsim.InputError, match="max_supply_c, 50"):
        flats({"machine": AIR | {"max_supply_c": 50}}, **changes)


def logged_cops(tmp_path, machine, points):
    """Return the COP and the heat at points of air temperature, heat asked for and supply, an hour each."""
    path = tmp_path / "log.csv"
    rows = [f"2001-01-01 {hour:02}:00,{','.join(map(str, points[hour % len(points)]))}" for hour in range(24)]
    path.write_text("\n".join(["time,air_temperature_c,heat_kw,supply_c", *rows]), encoding="utf-8")
    load = {"type": "load_profile", "measured": {"file": path}, "measured_supply": {"file": path}}
    tables = {
        "weather": {"file": path, "fill_from": "stockholm"},
        "simulation": {"period": "2001-01-01..2001-01-01", "warmup_years": 0, "step": "1h"},
        "plant": {"connections": ["pump.heat -> load.heat"]},
        "components": {"pump": {"type": "air_heat_pump", "machine": machine, "field_factor": 1}, "load": load},
    }
    hours = hpsim.run(tables).series.iloc[: len(points)]
    return hours["pump.running_heat_factor"].tolist(), (hours["pump.heat_w"] / 1e3).tolist()


def test_a_measured_supply_sets_the_working_point_of_each_hour(tmp_path):
    assert logged_cops(tmp_path, AIR, [(7, 9.0, 35), (7, 8.6, 55)])[0] == pytest.approx([4.8, 3.0])


def test_the_points_of_the_colder_season_come_back_beside_the_average_ones(tmp_path):
    colder = {"outdoor_c": [-22, -15, -7], "heat_kw": [4.0, 6.0, 4.5], "cop": [1.2, 1.9, 2.7]}
    points = [(-22, 4.0, 55), (-15, 6.0, 49), (-7, 4.5, 44), (-7, 7.6, 52), (-22, 99, 55)]
    cops, heats_kw = logged_cops(tmp_path, AIR | {"colder": {"w55": colder}}, points)
    assert cops == pytest.approx([1.2, 1.9, 2.7, 2.2, 1.2])
    assert heats_kw == pytest.approx([4.0, 6.0, 4.5, 7.6, 4.0])


def test_in_deep_cold_the_cop_falls_as_in_certificates(tmp_path):
    """From -10 to -22 °C, the middle half of certified machines keep these shares of their COP."""
    points = [(air_c, 99, supply_c) for supply_c in (35, 55) for air_c in (-10, -22)]
    cops, _ = logged_cops(tmp_path, AIR | {"min_air_c": -25}, points)
    assert 0.69 < cops[1] / cops[0] < 0.79
    assert 0.66 < cops[3] / cops[2] < 0.79


def test_each_application_cycles_with_its_own_degradation(bench):
    machine = AIR | {"w55": AIR["w55"] | {"degradation": 0.98}, "degradation": 0.9, "least_share": 1}
    conditions = [Condition(12, load_w, supply_c) for supply_c in (24, 30) for load_w in (1e6, 3000)]
    heat_w, electricity_w, _ = on_air(bench, machine, conditions)
    ratio, cop = heat_w[1::2] / heat_w[::2], heat_w / electricity_w
    degradation = np.array([0.9, 0.98])
    assert cop[1::2] == pytest.approx(cop[::2] * ratio / (degradation * ratio + 1 - degradation))


def test_the_power_with_the_thermostat_off_counts_in_heating_weather(bench):
    machine = ON_OFF | {"standby_w": 10, "thermostat_off_w": 40, "crankcase_w": 5}
    conditions = [Condition(7, 0, 35), Condition(25, 0, 35)]
    assert on_air(bench, machine, conditions).electricity_w == pytest.approx([45, 15])
    assert on_air(bench, machine, conditions, serves="hot_water").electricity_w == pytest.approx([15, 15])


def test_the_tappings_of_the_hot_water_test_take_its_electricity(bench):
    machine = AIR | {"hot_water": HOT_WATER, "standby_w": 15}
    heat_w, electricity_w, _ = on_air(bench, machine, [Condition(7, 0, 35, 19_070 / 24, 53)])
    assert heat_w / electricity_w == pytest.approx(2.6, rel=0.01)


def test_a_tank_of_the_plant_replaces_the_loss_of_the_tested_cylinder():
    def hot_water_cop(**changes):
        machine = AIR | {"hot_water": HOT_WATER | changes}
        tank = {"type": "buffer_tank", "volume_m3": 2, "serves": "hot_water"}
        lines = ["pump.heat -> tank.charge", "pump.heat -> boiler.heat -> flats.heat", "tank.heat -> boiler.heat"]
        plant = {"components.tank": tank, "plant.connections": lines, "simulation.period": "2001-07-01..2001-07-03"}
        return flats({"machine": machine}, **plant).summary["components"]["pump"]["hot_water_cop"]

    test_kwh = 19.07 / 2.6
    assert hot_water_cop() / hot_water_cop(standby_w=0) == pytest.approx(test_kwh / (test_kwh - 24 * 0.05))


def test_a_hot_water_test_that_cannot_be_right_is_told_of_and_not_used():
    summary, without = (flats({"machine": AIR | test}).summary for test in ({"hot_water": {"cop": 9}}, {}))
    assert "hot-water test is not used" in " ".join(summary["warnings"])
    assert summary["electricity_kwh"] == without["electricity_kwh"]


@pytest.mark.parametrize("name", ["air-inverter-median", "air-on-off-lower", "brine-inverter-median"])
def test_electricity_has_no_jump_as_the_demand_leaves_zero(bench, name):
    conditions = [Condition(7, 0, 35), Condition(7, 1e-3, 35), Condition(7, 0, 35, 1e-3, 50)]
    electricity_w = bench.run(name.partition("-")[0], {"machine": name, "heat_kw": 8}, conditions).electricity_w
    assert electricity_w[0] > 0
    assert electricity_w == pytest.approx(electricity_w[0], abs=0.01)
