"""Plants with several sources."""

import numpy as np
import pytest

import hpsim
from benchmarks.bench_systems import PLANTS

HOURLY = {"simulation.warmup_years": 0, "simulation.step": "1h"}
NO_ABSORBER = {"components.absorber.area_m2": 0, "components.control.enabled": 0}


def run(name, changes=None):
    result = hpsim.run(hpsim.load(PLANTS[name], HOURLY | (changes or {})))
    assert result.summary["energy_balance_error"] < 1e-6
    return result


@pytest.mark.parametrize("name", PLANTS)
def test_each_plant_meets_its_demand(name):
    summary = run(name).summary
    assert summary["unmet_heat_kwh"] == 0
    assert 2.5 < summary["seasonal_performance_factor"] < 4


@pytest.mark.parametrize("name", PLANTS)
def test_each_plant_settles_in_every_hour_of_real_weather(name, real_data):
    files = sorted(real_data.glob("weather/*"))
    assert files
    for file in files:
        assert run(name, {"weather": {"file": str(file)}}).summary["source_heat_kwh"] > 0


@pytest.mark.parametrize("name", ["convector-and-ice-store", "three-sources"])
def test_without_flow_no_heat_moves_and_the_store_still_freezes_over(name):
    still = {"components.homes.heat_loss_w_per_k": 0, "components.homes.hot_water_kwh": 0}
    still[f"components.{'control' if name == 'three-sources' else 'regenerate'}.enabled"] = 0
    result = run(name, still)
    assert not result.series.filter(like=".heat_w").to_numpy().any()
    assert result.summary["components"]["store"]["max_compact_ice_m"] > 0.2


def test_the_sources_together_give_what_the_heat_pump_takes_in_every_hour():
    series = run("three-sources").series
    given_w = series[["absorber.heat_w", "convector.heat_w", "store.heat_w"]].sum(axis=1)
    assert given_w.to_numpy() == pytest.approx(series["heat_pump.source_heat_w"].to_numpy(), abs=0.01)


def test_regeneration_makes_room_in_a_full_store_that_stays_at_freezing():
    result = run("solar-ice-store", {"components.store.fill_limit_m": 1})
    assert "The store is full" in " ".join(result.summary["warnings"])
    series = result.series
    melting = (series["store.heat_w"] < -20e3) & (series["store.slush_depth_m"] > 0.95)
    assert melting.sum() > 10
    assert (series["store.water_temperature_c"][melting] == 0).all()
    assert (series["store.stored_j"].diff()[melting] > 0).mean() > 0.9


def test_a_controllers_limit_keeps_a_small_store_from_overheating():
    small = {"components.store.width_m": 10, "components.store.length_m": 10, "components.absorber.absorber": "glazed"}
    limited = run("solar-ice-store", small).summary
    free = run(
        "solar-ice-store", small | {"components.control.max_cold_c": 90, "components.absorber.area_m2": 900}
    ).summary
    assert 25 < limited["components"]["store"]["max_water_temperature_c"] < 28  # the sun shines on the water too
    assert free["components"]["store"]["max_water_temperature_c"] > 33
    assert "above 35 °C" in " ".join(free["warnings"])


def test_a_days_warm_brine_leaves_a_small_store_no_warmer_than_itself():
    parts = {
        "pump": {"type": "pump", "flow_kg_per_s": 20},
        "ground": {"type": "pipe", "length_m": 5000, "pipes": 100, "depth_m": 40, "ground_c": 30},
        "store": {"type": "ice_store", "width_m": 6, "length_m": 6, "depth_m": 2},
    }
    plant = {"connections": ["pump.brine -> ground.brine -> store.brine -> pump.brine"]}
    result = hpsim.run({"weather": {"climate": "stockholm"}, "plant": plant, "components": parts})
    assert result.series["store.water_temperature_c"].between(0, 31).all()
    assert result.series["store.water_temperature_c"].max() > 25
    assert result.summary["energy_balance_error"] < 1e-6


def test_a_second_circuit_gives_the_store_what_its_absorber_collects():
    parts = run("two-circuits").summary["components"]
    assert parts["store"]["regeneration_kwh"] == pytest.approx(parts["absorber"]["heat_kwh"])
    assert 500 < parts["absorber"]["heat_kwh"] / 100 < 0.75 * parts["absorber"]["sun_kwh_per_m2"]


def test_sun_in_a_tank_spares_the_heat_pump():
    with_sun, without = (run("solar-tank", {"components.control.enabled": on}) for on in (1, 0))
    solar_kwh = with_sun.summary["components"]["tank"]["coil_kwh"]
    before, after = (each.summary["components"]["heat_pump"]["heat_kwh"] for each in (without, with_sun))
    pumped_kwh = with_sun.summary["components"]["heat_pump"]["source_heat_kwh"]
    assert with_sun.summary["source_heat_kwh"] == pytest.approx(pumped_kwh + solar_kwh)
    assert 0.9 * solar_kwh < before - after < solar_kwh
    assert np.diff(with_sun.series.filter(like="tank.layers_c").to_numpy()).min() >= -1e-9


def test_a_pump_in_a_heat_pumps_circuit_is_refused_with_the_remedy():
    connections = ["heat_pump.brine -> pump.brine -> store.brine -> heat_pump.brine", "heat_pump.heat -> homes.heat"]
    pump = {"type": "pump", "flow_kg_per_s": 1}
    with pytest.raises(hpsim.InputError, match="its input circulate"):
        hpsim.load("r107-standard", {"plant.connections": connections, "components.pump": pump})


def test_summer_sun_in_an_open_store_is_lost_by_november_as_r107_says_but_winter_sun_is_not():
    def store_and_absorber(changes):
        result = run("solar-ice-store", changes)
        parts = result.summary["components"]
        return result.series["store.stored_j"].iloc[-1] / 3.6e6, parts["store"], parts["absorber"]["heat_kwh"]

    alone_kwh, alone, _ = store_and_absorber(NO_ABSORBER)
    held_kwh, _, summer_kwh = store_and_absorber({"components.control.season": ["05-15", "09-30"]})
    assert summer_kwh > 80_000
    assert 0 < held_kwh - alone_kwh < 0.01 * summer_kwh
    _, winter, _ = store_and_absorber({"components.control.season": ["10-01", "05-14"]})
    assert winter["max_slush_depth_m"] < alone["max_slush_depth_m"] - 0.8


def test_a_component_on_the_circuit_is_told_its_mode():
    class Watcher(hpsim.Component):
        brine = hpsim.declare.BrinePort()
        seen: float = hpsim.declare.output("The circuit's mode")
        share: float = hpsim.declare.output("Share of the step with flow")

        def evaluate(self, dt):
            self.brine.outlet_c, self.seen, self.share = self.brine.inlet_c, self.brine.mode, self.brine.share

    lines = hpsim.load("solar-ice-store").setting("plant.connections")
    lines = [line.replace("store.brine ->", "store.brine -> watcher.brine ->") for line in lines]
    changes = {"components.watcher": {"type": Watcher}, "plant.connections": lines, "components.homes.hot_water_kwh": 0}
    series = run("solar-ice-store", changes).series
    heating, flowing = series["heat_pump.heat_w"] > 0, series["watcher.share"] > 0
    assert series["watcher.seen"].tolist() == np.select([heating, flowing], [2, 1], 0).tolist()
    assert set(series["watcher.seen"]) == {0, 1, 2}
