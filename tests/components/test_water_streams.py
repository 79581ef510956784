"""Groundwater and waste heat, against hand calculations."""

from importlib.metadata import EntryPoint

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.scenario import component_types
from tests.components.rig import HEAT_CAPACITY, on_rig, warnings_of

W_PER_K_OF_M3_PER_H = 4.19e6 / 3600


def wells(**settings):
    return {"type": "groundwater", "constant_c": 10, "flow_m3_per_h": 10, **settings}


def test_with_water_to_spare_the_exchanger_has_its_effectiveness_and_the_pump_its_work():
    hour = on_rig(wells(head_m=30), 5, 1.0).series.iloc[0]
    flow_m3_per_h = HEAT_CAPACITY / W_PER_K_OF_M3_PER_H
    assert hour["part.heat_w"] == pytest.approx(0.7 * HEAT_CAPACITY * 5)
    assert hour["part.water_m3_per_h"] == pytest.approx(flow_m3_per_h)
    assert hour["part.pump_w"] == pytest.approx(flow_m3_per_h / 3.6 * 9.81 * 30 / 0.5)


@pytest.mark.parametrize(
    ("brine_c", "settings", "returned_c"),
    [
        (-10, {}, 4),
        (-10, {"min_return_c": 7}, 7),
        (40, {}, 16),
        (40, {"max_return_c": 13}, 13),
        (-10, {"effectiveness": 1}, 4),
    ],
)
def test_the_permit_limits_the_heat_both_ways(brine_c, settings, returned_c):
    hour = on_rig(wells(**settings), brine_c, 5.0).series.iloc[0]
    assert hour["part.water_m3_per_h"] == pytest.approx(10)
    assert hour["part.leaving_c"] == pytest.approx(returned_c)
    assert hour["part.heat_w"] == pytest.approx(10 * W_PER_K_OF_M3_PER_H * (10 - returned_c))
    assert hour["part.limited_share"] == 1


def test_more_water_than_the_year_permits_is_warned_of():
    assert "87,600 m³ a year, and 50,000" in warnings_of(on_rig(wells(permitted_m3_per_year=5e4), 0, 5.0))


def test_unstated_groundwater_is_as_warm_as_the_mean_air():
    series = on_rig({"type": "groundwater", "flow_m3_per_h": 10}, 0, 1.0).series
    assert series["part.source_c"].to_numpy() == pytest.approx(series["weather.air_temperature_c"].mean())


def test_waste_heat_gives_its_power_in_its_hours():
    part = {"type": "waste_heat", "constant_c": 30, "power_kw": 20, "available": [{"from_hour": 6, "to_hour": 18}]}
    series = on_rig(part, 5, 2.0).series
    by_day = (series.index.hour >= 6) & (series.index.hour < 18)
    assert series["part.heat_w"].to_numpy() == pytest.approx(20e3 * by_day)
    assert ((series["part.pump_w"] > 0) == by_day).all()


def test_hot_waste_heat_is_mixed_down_and_takes_no_heat_back():
    part = {"type": "waste_heat", "constant_c": 70, "flow_m3_per_h": 100}
    assert on_rig(part, 20, 1.0).series["rig.outlet_c"].to_numpy() == pytest.approx(30)
    assert not on_rig(part, 80, 1.0).series["part.heat_w"].any()


def test_sewage_follows_its_measured_temperature_and_flow(tmp_path):
    times = pd.date_range("2023-01-01", periods=8760, freq="h")
    table = pd.DataFrame({"Temperature (°C)": 12.0, "Flow (l/s)": 1.0 + times.hour % 3}, times.rename("Time"))
    table.to_csv(file := tmp_path / "sewer.csv")
    log = {"file": str(file)}
    part = {"type": "waste_heat", "measured": log, "measured_flow": log, "min_return_c": 8}
    series = on_rig(part, -10, 10.0).series
    assert series["part.heat_w"].to_numpy() == pytest.approx(4190 * 4 * (1.0 + np.asarray(series.index.hour) % 3))

    (table - 20).to_csv(frozen := tmp_path / "frozen.csv")
    with pytest.raises(hpsim.InputError, match="not liquid water"):
        on_rig(part | {"measured": {"file": str(frozen)}}, -10, 10.0)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"power_kw": 5}, "constant_c is missing"),
        ({"constant_c": 20}, "flow_m3_per_h is missing"),
        ({"constant_c": 20, "monthly_c": [20] * 12, "power_kw": 5}, "no place beside"),
    ],
)
def test_waste_heat_needs_one_temperature_and_a_limit(settings, words):
    with pytest.raises(hpsim.InputError, match=words):
        on_rig({"type": "waste_heat", **settings}, 0, 1.0)


class WasteHeat(hpsim.Component):
    pass


def test_a_users_type_keeps_the_name_that_hpsim_took_later(monkeypatch):
    assert component_types.component_class("waste_heat", [WasteHeat]) is WasteHeat
    installed = {name: EntryPoint(name, f"{__name__}:WasteHeat", "") for name in ("waste_heat", "pump")}
    monkeypatch.setattr(component_types, "_installed", lambda: installed)
    assert component_types.component_class("waste_heat") is WasteHeat
    assert component_types.component_class("pump") is not WasteHeat


def test_a_heat_pump_starts_again_after_each_pause_of_its_only_source():
    shifts = {"type": "waste_heat", "constant_c": 19, "power_kw": 45, "available": [{"from_hour": 6, "to_hour": 22}]}
    plant = {
        "weather": {"climate": "gothenburg"},
        "simulation": {"step": "1h"},
        "plant": {"connections": ["pump.brine -> part.brine -> pump.brine", "pump.heat -> flats.heat"]},
        "components": {
            "pump": {"type": "heat_pump", "heat_kw": 60, "drive": "absorption", "brine_drop_k": 2},
            "part": shifts,
            "flats": {"type": "house_load", "dwellings": 30},
        },
    }
    heat_w = hpsim.run(plant).series["pump.heat_w"]
    assert ((heat_w > 1) == ((heat_w.index.hour >= 6) & (heat_w.index.hour < 22))).all()


def test_schedules_keep_the_weekdays_of_measured_weather_wherever_the_run_starts(tmp_path):
    times = pd.date_range("2023-01-01", periods=8760, freq="h", name="Time")
    air_c = 7 - 10 * np.cos(np.arange(8760) * 2 * np.pi / 8760) + 3 * np.sin(np.arange(8760) * 2 * np.pi / 24)
    pd.DataFrame({"Temperature (°C)": air_c}, times).to_csv(file := tmp_path / "air.csv")
    series = hpsim.run(
        {
            "weather": {"file": str(file), "fill_from": "stockholm"},
            "simulation": {"start": "07-01", "step": "1h", "warmup_years": 0},
            "plant": {"connections": ["rig.brine -> sewer.brine -> coil.brine -> rig.brine"]},
            "components": {
                "rig": {"type": "brine_supply", "constant_c": 0, "flow_kg_per_s": 2},
                "sewer": {"type": "waste_heat", "constant_c": 30, "power_kw": 5, "available": [{"days": "weekdays"}]},
                "coil": {
                    "type": "exhaust_air",
                    "flow_m3_per_s": 1,
                    "schedule": [{"days": "weekends", "flow_m3_per_s": 0}],
                },
            },
        }
    ).series
    is_weekday = np.roll(times.day_of_week < 5, -times.get_loc("2023-07-01 00:00"))
    assert ((series["sewer.heat_w"] > 0) == is_weekday).all()
    assert ((series["coil.air_m3_per_s"] > 0) == is_weekday).all()
