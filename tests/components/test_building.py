import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.components.building.typical import AGES

HOUSE = {"type": "building", "floor_area_m2": 150, "age": "1980-1999"}
BARE = {"age": None, "wall_u_w_per_m2_k": 0.3, "roof_u_w_per_m2_k": 0.2, "floor_u_w_per_m2_k": 0.2}
PORTS = {"boiler": "heat", "chiller": "cold"}


def tables(plant=("boiler",), boiler=None, chiller=None, **settings):
    house = {key: value for key, value in (HOUSE | settings).items() if value is not None}
    own = {"boiler": boiler or {}, "chiller": chiller or {}}
    return {
        "weather": {"climate": "stockholm"},
        "simulation": {"step": "1h", "start": "01-01"},
        "plant": {"connections": [f"{name}.{PORTS[name]} -> house.{PORTS[name]}" for name in plant]},
        "components": {"house": house} | {name: {"type": name} | own[name] for name in plant},
    }


def run(*plant, **settings):
    return hpsim.run(tables(*plant, **settings))


def figures(*plant, **settings):
    return run(*plant, **settings).summary["components"]["house"]


@pytest.mark.parametrize("radiant_share", [0, 0.5])
def test_without_mass_and_sun_it_is_the_house_load(radiant_share):
    same = {"heat_loss_w_per_k": 140, "heating_limit_c": 11, "hot_water_kwh": 4000}
    same |= {"design_supply_c": 52, "design_return_c": 40}
    own = {"age": None, "mass": "none", "sun": False, "gains_w_per_m2": 0, "heating_c": 17}
    building = run(radiant_share=radiant_share, **own, **same).series
    load = run(type="house_load", floor_area_m2=None, age=None, balance_c=17, **same).series
    for name in ("house.demand_w", "house.supply_c"):
        assert building[name].to_numpy() == pytest.approx(load[name].to_numpy(), rel=1e-6, abs=1e-6)


def test_the_loss_of_a_box_is_its_conductances_behind_the_inner_film():
    found = figures(**BARE, storeys=1, floor_area_m2=100, window_u_w_per_m2_k=1.0, infiltration_per_h=0.5)
    fabric_w_per_k = 0.3 * (4 * 10 * 2.8 - 15) + 0.2 * 200 + 15
    air_w_per_k = 0.5 * 250 * 1.2 * 1005 / 3600
    assert found["loss_w_per_k"] == pytest.approx(air_w_per_k + 1 / (1 / fabric_w_per_k + 1 / (2.1 * 450)))


def test_each_newer_class_needs_less_heat():
    kwh_per_m2 = [figures(age=age)["heating_demand_kwh"] / 150 for age in AGES if age]
    assert kwh_per_m2 == sorted(kwh_per_m2, reverse=True)
    assert 180 < kwh_per_m2[0] < 260
    assert kwh_per_m2[-1] < 25


def test_mass_lowers_the_peak_and_the_summer_heat():
    light, heavy = figures(mass="none"), figures(mass="very-heavy")
    assert heavy["peak_demand_kw"] < light["peak_demand_kw"]
    assert heavy["highest_room_c"] < light["highest_room_c"] - 3


def test_the_ledger_closes_with_heating_and_cooling_in_one_day():
    result = run(("boiler", "chiller"), mass="very-light", window_share=0.4, airing_per_h=0, hot_water_kwh=0)
    days = result.series[["house.delivered_w", "house.cooling_delivered_w"]].resample("D").sum()
    house = result.summary["components"]["house"]
    assert (days > 0).all(axis=1).sum() > 20
    assert result.summary["energy_balance_error"] < 1e-10
    assert (house["lowest_room_c"], house["highest_room_c"]) == pytest.approx((20, 26))
    assert house["too_cold_hours"] == house["too_warm_hours"] == 0


def test_without_a_cold_port_there_is_no_cooling_demand_and_the_room_gets_warm():
    year = run(airing_per_h=0).summary
    assert (year["cooling_demand_kwh"], year["unmet_cooling_kwh"], year["warnings"]) == (0, 0, [])
    assert year["components"]["house"]["too_warm_hours"] > 100


def test_without_a_heat_port_it_floats_and_says_so():
    year = run(()).summary
    assert year["heat_demand_kwh"] == 0
    assert year["components"]["house"]["lowest_room_c"] < 5
    assert "not connected" in " ".join(year["notes"])


def test_a_plant_that_falls_short_leaves_the_room_cold():
    ample, short = run().summary, run(boiler={"heat_kw": 3}).summary
    assert short["components"]["house"]["lowest_room_c"] < 16
    assert short["components"]["house"]["too_cold_hours"] > 500
    assert short["heat_demand_kwh"] == pytest.approx(short["heat_delivered_kwh"] + short["unmet_heat_kwh"])
    assert short["heat_demand_kwh"] == pytest.approx(ample["heat_demand_kwh"], rel=0.05)
    assert short["energy_balance_error"] < 1e-10


def test_missing_heat_and_cooling_are_counted_once():
    both = ("boiler", "chiller")
    ample = run(both, airing_per_h=0).summary
    no_heat = run(both, airing_per_h=0, boiler={"heat_kw": 0}).summary
    no_cold = run(both, airing_per_h=0, chiller={"cooling_kw": 0}).summary
    assert no_heat["unmet_heat_kwh"] == pytest.approx(ample["heat_demand_kwh"])
    assert no_cold["unmet_cooling_kwh"] == pytest.approx(ample["cooling_demand_kwh"])


def test_a_setback_saves_heat_and_raises_the_peak():
    usual, result = figures(), run(setback_c=16, setback_hours=[23, 7])
    lowered, january = result.summary["components"]["house"], result.series.loc["2001-01", "house.room_c"]
    assert lowered["demand_kwh"] < usual["demand_kwh"]
    assert lowered["peak_demand_kw"] > 1.2 * usual["peak_demand_kw"]
    assert january.at_time("06:00").max() < 19.5
    assert january.at_time("07:00").to_numpy() == pytest.approx(20)


def test_an_office_rests_at_night_and_at_weekends():
    series = run(("boiler", "chiller"), use="office", setback_c=17).series
    working = (series.index.day_of_week < 5) & (series.index.hour >= 7) & (series.index.hour < 18)
    assert set(series["house.gains_w"][working]) == {3000}
    assert set(series["house.gains_w"][~working]) == {300}
    assert set(series["house.set_point_c"][series.index.day_of_week >= 5]) == {17}
    assert series["house.cooling_demand_w"][~working].max() == 0 < series["house.cooling_demand_w"].max()


def test_heat_recovery_acts_as_less_air():
    recovered = figures(ventilation_per_h=0.6, heat_recovery=0.75, airing_above_c=60)
    assert recovered["demand_kwh"] == pytest.approx(figures(ventilation_per_h=0.15, airing_above_c=60)["demand_kwh"])


def test_the_sun_comes_from_where_a_window_faces():
    def sun_w(name, **window):
        return run(windows={name: {"area_m2": 10, **window}}, blinds=0).series["house.sun_w"]

    east, south = sun_w("east"), sun_w("south")
    assert east.groupby(east.index.hour).mean().idxmax() < 10
    assert sun_w("garden", azimuth_deg=90).equals(east)
    assert sun_w("north").sum() < 0.5 * south.sum()
    kept = (
        sun_w("south", height_m=2, overhang_m=1, overhang_gap_m=0.5).resample("MS").sum() / south.resample("MS").sum()
    )
    assert kept["2001-06-01"] < 0.75 < 0.9 < kept["2001-12-01"]


def test_blinds_are_drawn_in_summer_only():
    drawn, never = (run(blinds=share).series["house.sun_w"] for share in (0.8, 0))
    assert drawn["2001-07"].sum() < 0.7 * never["2001-07"].sum()
    assert drawn["2001-02"].equals(never["2001-02"])


def test_shading_follows_its_schedule_and_a_window_may_have_its_own():
    def sun_w(window=(), **house):
        return run(windows={"south": {"area_m2": 10, **dict(window)}}, **house).series["house.sun_w"]

    awning = {"shading": 0.8, "months": [6, 7], "from_hour": 10, "to_hour": 14}
    schedule = [awning, {"shading": 0.5, "days": "weekends"}]
    bare = sun_w()
    times = bare.index
    under_awning = times.month.isin([6, 7]) & (times.hour >= 10) & (times.hour < 14)
    expected = bare * np.where(under_awning, 0.2, 1) * np.where(times.day_of_week >= 5, 0.5, 1)
    assert sun_w(shading_schedule=schedule).to_numpy() == pytest.approx(expected.to_numpy())
    assert sun_w({"shading_schedule": []}, shading_schedule=schedule).equals(bare)


def test_measured_gains_neighbours_and_supply_air_set_the_steady_temperature(tmp_path):
    times = pd.date_range("2001-01-01", periods=8760, freq="h", name="time")
    heat_w = np.where(np.arange(8760) == 5, -8.0, 500.0)  # a meter's error at rest
    pd.DataFrame({"cellar_c": 12.0, "supply_c": 12.0, "heat_w": heat_w}, times).to_csv(tmp_path / "log.csv")
    cellar, supply, heat = (
        {"file": tmp_path / "log.csv", "column": each} for each in ("cellar_c", "supply_c", "heat_w")
    )
    surface = {"area_m2": 100, "u_w_per_m2_k": 0.4}
    parts = {"floors": {"cellar": surface | {"measured": cellar}}, "walls": {"party": surface | {"beyond_c": 12}}}
    logged = {"measured_gains": heat, "measured_supply_air": supply, "ventilation_per_h": 0.5, "gains_radiant_share": 0}
    result = run((), age=None, **parts, **logged)
    steady_c = 12 + 500 / result.summary["components"]["house"]["loss_w_per_k"]
    assert result.series["house.room_c"].iloc[-1] == pytest.approx(steady_c)
    assert "no roofs" in " ".join(result.summary["notes"])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"age": None}, "age is missing"),
        ({"age": "1975"}, "age cannot be"),
        ({"windows": {"garden": {"area_m2": 4}}}, r"windows.garden.azimuth_deg is missing"),
        ({"windows": {"south": {"area_m2": 4, "overhang_m": 1}}}, r"windows.south.height_m is missing"),
        ({"windows": {"south": {"area_m2": 4, "overhang": 1}}}, "Did you mean overhang_m"),
        ({"windows": {"south": {"area_m2": 400}}}, "more window than the walls"),
        ({"age": None, "walls": {"south": {"area_m2": 40}}}, r"walls.south.u_w_per_m2_k is missing"),
        ({"shading_schedule": [{"months": [7]}]}, "shading is missing"),
        ({"heating_c": 27}, "cooling_c must be at least"),
        ({"setback_c": 23}, "setback_c must be at most"),
        ({"setback_hours": [22, 30]}, "two different hours"),
        ({"design_return_c": 55}, "must be below design_supply_c"),
        ({"cooling_return_c": 15}, "must be above cooling_supply_c"),
        ({"heat_loss_w_per_k": 1e5}, "too small for the building's heat loss"),
        ({"bridges_w_per_k": 1e5}, "too small for the building's heat loss"),
    ],
)
def test_bad_input_is_refused_with_its_key(settings, words):
    with pytest.raises(hpsim.InputError, match=words):
        run(**settings)


def test_a_loss_in_the_wrong_unit_is_warned_of():
    assert "where 0.4 to 3 is usual" in run(heat_loss_w_per_k=0.15).summary["warnings"][0]


@pytest.mark.parametrize(
    ("settings", "is_noted"),
    [
        ({"use": "office", "age": "new", "floor_area_m2": 4000}, True),
        ({"use": "office", "floor_area_m2": 4000}, False),
        ({"age": "new"}, False),
        (BARE | {"gains_w_per_m2": 30}, False),
    ],
)
def test_a_class_that_leaves_hardly_anything_to_heat_gets_a_note(settings, is_noted):
    notes = run(**settings).summary["notes"]
    assert any("A real building usually needs much more" in each for each in notes) == is_noted
