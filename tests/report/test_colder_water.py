"""The verdict on a lake source says what colder water would do."""

import pytest

import hpsim
from hpsim.report.verdict import verdict


def plant(water_c, **collector):
    return {
        "weather": {"climate": "stockholm"},
        "plant": {
            "connections": [
                "pump.brine -> hose.brine -> pump.brine",
                "pump.heat -> heater.heat -> house.heat",
                "river.water -> hose.water",
            ]
        },
        "components": {
            "house": {"type": "house_load", "heating_kwh": 15_000},
            "pump": {"type": "heat_pump", "heat_kw": 8, "brine_drop_k": 1.5},
            "heater": {"type": "boiler", "fuel": "electricity"},
            "hose": {"type": "lake_collector", **collector},
            "river": {"type": "water_temperature", "constant_c": water_c},
        },
    }


def test_the_change_is_that_of_a_run_with_colder_water():
    usual, colder = hpsim.run(plant(4)), hpsim.run(plant(3))
    percent = 100 * (colder.summary["electricity_kwh"] / usual.summary["electricity_kwh"] - 1)
    assert percent > 1
    assert "1 K colder, the source would still be large enough" in verdict(usual)
    assert f"change by {percent:+.1f} %" in verdict(usual)


def test_a_source_that_only_just_holds_is_told_so():
    lift_kg_per_m = hpsim.run(plant(1.5, hose_length_m=200)).summary["components"]["hose"]["max_lift_kg_per_m"]
    words = verdict(hpsim.run(plant(1.5, hose_length_m=200, ballast_kg_per_m=max(lift_kg_per_m, 0) + 0.01)))
    assert "large enough all year" in words
    assert "would be at its limit" in words
    assert "the hoses float up" in words


def test_a_lakes_margin_reaches_its_collector():
    result = hpsim.run(
        hpsim.load(
            "lake-villa",
            {"components.lake.colder_k": 1, "components.lake.sensor_depths_m": [3], "components.collector.depth_m": 3},
        )
    )
    assert (result.series["collector.water_temperature_c"] >= 0).all()
    sensor_c = result.series.filter(like="lake.sensor_c").iloc[:, 0]
    assert (sensor_c - result.series["collector.water_temperature_c"]).median() == pytest.approx(1, abs=0.05)
