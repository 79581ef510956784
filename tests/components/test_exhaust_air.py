import math
import re

import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from scipy.optimize import brentq

import hpsim
from tests.components.rig import HEAT_CAPACITY, on_rig, warnings_of

PRESSURE_PA = 101325.0


def coil(**settings):
    return {"type": "exhaust_air", "flow_m3_per_s": 1.0, **settings}


def psychrometric(room_c, humidity, leaving_c):
    """Return the heat in W and the condensate in kg/h of 1 m³/s, by CoolProp."""

    def air(wanted, celsius, *moisture):
        return HAPropsSI(wanted, "T", celsius + 273.15, "P", PRESSURE_PA, *moisture)

    entering = air("W", room_c, "R", humidity)
    leaving = min(entering, air("W", leaving_c, "R", 1.0))
    dry_kg_per_s = 1.0 / air("Vda", room_c, "W", entering)
    water_kg_per_s = dry_kg_per_s * (entering - leaving)
    enthalpy_w = dry_kg_per_s * (air("H", room_c, "W", entering) - air("H", leaving_c, "W", leaving))
    return enthalpy_w - water_kg_per_s * 4190.0 * leaving_c, water_kg_per_s * 3600.0


@pytest.mark.parametrize(
    ("room_c", "humidity", "brine_c", "is_wet"),
    [
        (21, 0.15, 2, False),
        (21, 0.15, -10, False),
        (21, 0.4, 15, False),
        (21, 0.4, 30, False),
        (21, 0.45, -2, True),
        (21, 0.45, -12, True),
        (24, 0.7, 5, True),
        (30, 0.6, 0, True),
    ],
)
def test_heat_and_condensate_agree_with_coolprop(room_c, humidity, brine_c, is_wet):
    hour = on_rig(coil(room_c=room_c, relative_humidity=humidity), brine_c, 2.0).series.iloc[0]
    heat_w, water_kg_per_h = psychrometric(room_c, humidity, hour["part.leaving_c"])
    assert (water_kg_per_h > 0) == is_wet
    assert hour["part.heat_w"] == pytest.approx(heat_w, rel=0.02)
    assert hour["part.condensate_kg_per_h"] == pytest.approx(water_kg_per_h, rel=0.02)


def cell_by_cell_w(room_c, humidity, brine_c, brine_w_per_k, cells=30):
    """Return the heat of a counterflow coil for 1 m³/s, in which each cell's surface is wet or dry by itself."""
    surfaces_c = np.arange(-40.0, 41.0)
    saturated = np.array([HAPropsSI("W", "T", each + 273.15, "P", PRESSURE_PA, "R", 1.0) for each in surfaces_c])
    entering = HAPropsSI("W", "T", room_c + 273.15, "P", PRESSURE_PA, "R", humidity)
    dry_kg_per_s = 1.0 / HAPropsSI("Vda", "T", room_c + 273.15, "P", PRESSURE_PA, "W", entering)
    air_w_per_k = dry_kg_per_s * (1006 + 1860 * entering)
    units = -math.log(1 - 0.8) / cells
    touched, inner_w_per_k = 1 - math.exp(-units / 0.75), units / 0.25 * air_w_per_k

    def inlet_c(outlet_c):
        air_c, moisture, liquid_c = room_c, entering, outlet_c
        for _ in range(cells):
            dried = touched * np.maximum(moisture - saturated, 0)
            from_air_w = touched * air_w_per_k * (air_c - surfaces_c) + dry_kg_per_s * 2.49e6 * dried
            surface_c = np.interp(0, inner_w_per_k * (surfaces_c - liquid_c) - from_air_w, surfaces_c)
            moisture -= np.interp(surface_c, surfaces_c, dried)
            air_c -= touched * (air_c - surface_c)
            liquid_c -= inner_w_per_k * (surface_c - liquid_c) / brine_w_per_k
        return liquid_c

    return brine_w_per_k * (brentq(lambda each: inlet_c(each) - brine_c, brine_c, room_c) - brine_c)


@pytest.mark.parametrize(
    ("room_c", "humidity", "brine_c"), [(21, 0.1, 0), (21, 0.35, -1), (21, 0.45, 0), (22, 0.6, 5), (24, 0.7, 5)]
)
def test_the_heat_at_a_brine_temperature_agrees_with_a_coil_cut_into_cells(room_c, humidity, brine_c):
    hour = on_rig(coil(room_c=room_c, relative_humidity=humidity, min_air_c=0), brine_c, 2.0).series.iloc[0]
    assert hour["part.heat_w"] == pytest.approx(cell_by_cell_w(room_c, humidity, brine_c, 2 * HEAT_CAPACITY), rel=0.02)


def test_with_plenty_of_brine_the_dry_coil_has_its_stated_effectiveness():
    hour = on_rig(coil(relative_humidity=0.1, effectiveness=0.7), 6, 1e4).series.iloc[0]
    assert hour["part.leaving_c"] == pytest.approx(21 - 0.7 * 15, abs=1e-3)


def test_the_air_never_leaves_below_its_limit_and_frost_is_warned_of():
    guarded, frosty = (on_rig(coil(min_air_c=limit_c), -15, 3.0) for limit_c in (2, -5))
    assert guarded.series["part.leaving_c"].min() == 2
    assert "Frost" not in warnings_of(guarded)
    assert "Frost forms" in warnings_of(frosty)


def test_a_trickle_of_brine_gets_no_warmer_than_the_moist_air():
    hour = on_rig(coil(relative_humidity=1.0), 0, 0.01).series.iloc[0]
    assert hour["part.heat_w"] == pytest.approx(0.01 * HEAT_CAPACITY * 21)


def test_flow_and_fan_follow_the_schedule():
    schedule = [
        {"from_hour": 22, "to_hour": 6, "flow_m3_per_s": 0.5},
        {"months": [7], "flow_m3_per_s": 0},
    ]
    series = on_rig(coil(schedule=schedule, air_drop_pa=100, fan_efficiency=0.5), 0, 2.0).series
    hours, july = series.index.hour, series.index.month == 7
    flow = np.where(july, 0, np.where((hours >= 22) | (hours < 6), 0.5, 1.0))
    assert series["part.fan_w"].to_numpy() == pytest.approx(200 * flow**2.8)
    assert ((series["part.heat_w"] > 0) == ~july).all()


def in_building(recovery, lines=(), others=None, **settings):
    house = {"type": "building", "floor_area_m2": 2000, "age": "1960-1979", "heat_recovery": recovery}
    house |= {"ventilation_per_h": 0.54, "airing_per_h": 0}
    parts = {"house": house, "boiler": {"type": "boiler"}, **(others or {})}
    part = {"type": "exhaust_air", "relative_humidity": 0, **settings}
    return on_rig(part, -20, 50.0, parts, ["boiler.heat -> house.heat", *lines])


@pytest.mark.parametrize("recovery", [0, 0.8])
def test_the_coil_gets_only_what_the_buildings_heat_recovery_leaves(recovery):
    result = in_building(recovery, min_air_c=-19, effectiveness=0.999)
    winter = result.series[result.series["house.room_c"].shift() < 20.001]
    outdoor_c, rate_w_per_k = winter["weather.air_temperature_c"], 0.75 * 1210
    exhaust_c = 20 - recovery * (20 - outdoor_c)
    assert winter["part.air_m3_per_s"].to_numpy() == pytest.approx(2000 * 2.5 * 0.54 / 3600)
    assert winter["part.heat_w"].sum() == pytest.approx(rate_w_per_k * (exhaust_c + 19).sum(), rel=0.005)
    assert ("already cooled the air" in warnings_of(result)) == (recovery > 0)


def test_a_stated_flow_cannot_exceed_the_buildings_unless_the_air_is_its_own():
    limited, own = (in_building(0, flow_m3_per_s=2, own_air=each) for each in (False, True))
    assert limited.series["part.air_m3_per_s"].max() == pytest.approx(0.75)
    assert "less ventilation" in warnings_of(limited)
    assert own.series["part.air_m3_per_s"].min() == 2


def test_one_buildings_air_cannot_pass_two_coils():
    second = {"second": coil(), "pump": {"type": "pump", "flow_kg_per_s": 1}}
    loop = "pump.brine -> second.brine -> pump.brine"
    with pytest.raises(hpsim.InputError, match="must say whose air"):
        in_building(0, [loop], second)
    with pytest.raises(hpsim.InputError, match="passes one coil"):
        in_building(0, [loop, "house.exhaust -> part.air", "house.exhaust -> second.air"], second)


def test_without_a_building_the_flow_is_needed():
    with pytest.raises(hpsim.InputError, match="flow_m3_per_s is missing"):
        on_rig({"type": "exhaust_air"}, 0, 1.0)


def test_the_advice_on_a_heat_pump_that_is_too_large_saves_electricity_and_keeps_the_heat():
    large = {"components.heat_pump.heat_kw": 70}
    before = hpsim.run(hpsim.load("flats-exhaust-air", large))
    advised_c = int(re.search(r"brine at about (\S+) °C", warnings_of(before))[1])
    after = hpsim.run(hpsim.load("flats-exhaust-air", large | {"components.heat_pump.min_brine_c": advised_c}))
    assert "only lowers the COP" not in warnings_of(after)
    assert after.summary["electricity_kwh"] < 0.9 * before.summary["electricity_kwh"]
    assert math.isclose(after.summary["source_heat_kwh"], before.summary["source_heat_kwh"], rel_tol=0.05)


def test_exhaust_air_recharges_boreholes():
    short = {"simulation.years": 2}
    with_air, without = (
        hpsim.run(hpsim.load("flats-exhaust-air-boreholes", short | flow)).summary["components"]["boreholes"]
        for flow in ({}, {"components.exhaust.flow_m3_per_s": 0})
    )
    assert with_air["regeneration_kwh"] > 20_000 > 10 * without["regeneration_kwh"]
    assert with_air["lowest_fluid_c"] > without["lowest_fluid_c"] + 2
