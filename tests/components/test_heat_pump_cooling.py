import numpy as np
import pytest

import hpsim
from tests.components.test_heat_pump import Well

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MACHINE = {
    "rated": {"source_c": [10], "supply_c": [50], "heat_kw": [10.0], "cop": [4.0]},
    "cooling": {"source_c": [30], "supply_c": [15], "cooling_kw": [8.0], "eer": [5.0]},
    "degradation": 1,
}


def steady(kw):
    return (kw * 24 * DAYS).tolist()


def plant(pump, source, cooling_kwh, heat_kw=0.0, supply_c=15):
    connections = ["pump.heat -> taps.heat", "pump.cold -> rooms.cold"]
    components = {
        "pump": pump,
        "taps": {"type": "load_profile", "monthly_kwh": steady(heat_kw), "serves": "hot_water", "supply_c": 50},
        "rooms": {"type": "cooling_load", "monthly_kwh": cooling_kwh, "supply_c": supply_c},
    }
    if source:
        components["source"] = source
        connections.append("pump.brine -> source.brine -> pump.brine")
    return {
        "weather": {"climate": "stockholm"},
        "simulation": {"step": "1h", "warmup_years": 0},
        "plant": {"connections": connections},
        "components": components,
    }


def bench(brine_c, cooling_kw, heat_kw=0.0, supply_c=15, **settings):
    """Return the heat pump's outputs on a fixed source with steady loads, and the summary."""
    pump = {"type": "heat_pump", "machine": MACHINE, "field_factor": 1, "design_brine_c": 7, "design_supply_c": 50}
    tables = plant(pump | settings, {"type": Well, "temperature_c": brine_c}, steady(cooling_kw), heat_kw, supply_c)
    result = hpsim.run(hpsim.load(tables, {"simulation.period": "2001-07-01..2001-07-01"}))
    assert result.summary["energy_balance_error"] < 1e-9
    return {key.removeprefix("pump."): value for key, value in result.series.iloc[-1].items()} | result.summary


def test_cold_brine_cools_with_the_pump_alone():
    point = bench(10, 3)
    assert point["passive_cooling_w"] == point["rejected_w"] == pytest.approx(3000)
    assert point["source.heat_w"] == pytest.approx(-3000)
    assert point["electricity_w"] == point["source_heat_kwh"] == 0
    assert point["cooling_electricity_w"] == pytest.approx(point["pump_w"])
    assert point["pump_w"] > 0
    assert point["warnings"] == []


def test_milder_brine_cools_a_part_and_the_compressor_the_rest():
    passive, both = bench(16, 3, cooling="passive"), bench(16, 3)
    assert passive["cooling_w"] == both["passive_cooling_w"] == pytest.approx(3000 * (20 - 18) / (20 - 15))
    assert passive["unmet_cooling_kwh"] > 0
    assert both["cooling_w"] == pytest.approx(3000)
    assert bench(18, 3, cooling="passive")["cooling_w"] == 0


def test_active_cooling_meets_its_declared_point():
    point = bench(30, 100)
    assert (point["cooling_w"], point["electricity_w"]) == (pytest.approx(8000), pytest.approx(1600))
    assert point["source.heat_w"] == pytest.approx(-9600)
    assert point["cooling_electricity_w"] == pytest.approx(1600 + point["pump_w"])
    assert point["electricity_kwh"] == pytest.approx(24 * point["cooling_electricity_w"] / 1e3)


def test_hot_water_and_cooling_share_an_hour_and_the_source_meets_the_net():
    point = bench(10, 3, heat_kw=2)
    assert (point["hot_water_w"], point["cooling_w"]) == (pytest.approx(2000), pytest.approx(3000))
    assert point["source_heat_w"] == pytest.approx(1500)
    assert point["source.heat_w"] == pytest.approx(1500 - 3000)
    assert 0 < point["cooling_electricity_w"] < point["pump_w"]
    assert point["components"]["pump"]["seasonal_heat_factor"] == pytest.approx(4)


@pytest.mark.parametrize(("brine_c", "heat_kw"), [(10, 0), (10, 2), (30, 0)], ids=["passive", "mixed", "active"])
def test_in_cooling_the_brine_series_are_those_of_the_circuit(brine_c, heat_kw):
    point = bench(brine_c, 3, heat_kw)
    carried_w = point["working_share"] * 7500 / 3 * (point["brine_out_c"] - point["brine_in_c"])
    assert point["brine_in_c"] == pytest.approx(brine_c)
    assert carried_w == pytest.approx(-point["source.heat_w"])


def test_electricity_has_no_jump_as_the_cooling_leaves_zero():
    machine = MACHINE | {"degradation": 0.9, "standby_w": 20}
    assert bench(30, 1e-6, machine=machine)["electricity_w"] == pytest.approx(20, abs=0.01)


def test_hot_water_takes_its_time_from_active_cooling():
    point = bench(30, 100, heat_kw=4)
    assert point["hot_water_w"] == pytest.approx(4000)
    assert point["cooling_w"] == pytest.approx(8000 * (1 - point["running_share"]))


def test_it_turns_down_at_the_highest_brine_temperature():
    point = bench(30, 100, max_brine_c=31)
    assert point["components"]["pump"]["highest_brine_c"] == pytest.approx(31)
    assert point["rejected_w"] == pytest.approx(7500 / 3)
    assert "cools less" in " ".join(point["warnings"])
    assert bench(30, 100, max_brine_c=29)["cooling_w"] == 0


def test_it_makes_no_water_colder_than_it_may():
    point = bench(30, 2, supply_c=3)
    assert point["cooling_w"] == pytest.approx(2000 * (8 - 5) / (8 - 3))
    assert "min_chilled_c" in " ".join(point["warnings"])


def test_the_eer_is_held_to_carnots():
    machine = MACHINE | {"cooling": MACHINE["cooling"] | {"eer": [19.0]}}
    point = bench(30, 100, machine=machine)
    outlet_c = point["components"]["pump"]["highest_brine_c"]
    assert point["cooling_w"] / point["electricity_w"] == pytest.approx(288.15 / (outlet_c - 15))
    assert "Carnot" in " ".join(point["warnings"])


def test_cooling_regenerates_a_store():
    pump, tank = {"type": "heat_pump", "heat_kw": 8}, {"type": "ice_tank", "volume_m3": 60, "buried": True}
    summer_kwh = [0, 0, 0, 0, 300, 600, 900, 800, 200, 0, 0, 0]
    without, cooled = (hpsim.run(plant(pump, tank, kwh, heat_kw=1.5)) for kwh in ([0] * 12, summer_kwh))
    assert cooled.summary["components"]["pump"]["passive_cooling_kwh"] > 0.5 * sum(summer_kwh)
    assert cooled.summary["energy_balance_error"] < 1e-8
    assert cooled.series["pump.brine_in_c"].mean() > without.series["pump.brine_in_c"].mean() + 1


def test_an_air_heat_pump_cools_and_makes_hot_water():
    summary = hpsim.run(plant({"type": "air_heat_pump", "heat_kw": 10}, None, steady(3), heat_kw=0.5)).summary
    pump = summary["components"]["pump"]
    assert summary["unmet_cooling_kwh"] == summary["unmet_heat_kwh"] == 0
    assert summary["electricity_kwh"] == pytest.approx(pump["drive_kwh"] + pump["cooling_electricity_kwh"])
    assert 0 < summary["source_heat_kwh"] < summary["heat_delivered_kwh"]
    assert summary["energy_balance_error"] < 1e-9
    assert summary["warnings"] == []


def test_active_cooling_needs_cooling_points():
    with pytest.raises(hpsim.InputError, match="cooling needs a machine with cooling points"):
        hpsim.load(plant({"type": "heat_pump", "heat_kw": 8, "cooling": "active"}, {"type": Well}, steady(1)))
    with pytest.raises(hpsim.InputError, match="has no cooling points"):
        hpsim.run(plant({"type": "air_heat_pump", "machine": {"rated": MACHINE["rated"]}}, None, steady(1)))
