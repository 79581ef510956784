import math
import re

import pytest

import hpsim
from hpsim.simulation.result import record_of


def summary(scenario="r107-standard", weather=None, **changes):
    settings = {key.replace("__", "."): value for key, value in changes.items()}
    settings = {key if key.startswith("simulation") else f"components.{key}": value for key, value in settings.items()}
    return hpsim.run(hpsim.load(scenario, settings, weather=weather)).summary


def store(**changes):
    return summary(**changes)["components"]["store"]


def test_the_standard_module_lies_near_the_reports_figures():
    """The report had other weather, and prints 0.8 m of compact ice and 13 % from the ground as round figures."""
    year = summary()
    own = year["components"]["store"]
    assert 13400 <= year["heat_demand_kwh"] / 15 <= 14500
    assert 8750 <= year["source_heat_kwh"] / 15 <= 9500
    assert 2.4 <= own["max_slush_depth_m"] <= 3.3
    assert 0.6 <= own["max_compact_ice_m"] <= 1.05
    assert 19.5 <= own["max_water_temperature_c"] <= 22.5
    assert 170 <= own["ice_days"] <= 205
    assert own["last_ice"] in [f"{day} May" for day in range(10, 32)] + [f"{day} June" for day in range(1, 11)]
    assert 0.09 <= own["ground_gain_kwh"] / year["source_heat_kwh"] <= 0.17
    assert 95 <= own["slush_made_m3"] / 15 <= 130
    assert year["unmet_heat_kwh"] < 1e-3 * year["heat_demand_kwh"]  # its 65 kW fall short in the coldest hours
    assert [warning for warning in year["warnings"] if not warning.startswith("homes")] == []


def test_wetter_slush_lies_deeper():
    assert store(store__slush_water_share=0.4)["max_slush_depth_m"] >= store()["max_slush_depth_m"] + 0.3


def test_one_dwelling_leaves_about_the_natural_ice():
    """The report calculates 0.2 m and cites 0.25 m as observed. This model gives more, as its validation says."""
    assert 0.3 <= store(homes__dwellings=1)["max_compact_ice_m"] <= 0.40


def test_three_metres_of_slush_carry_14_to_17_dwellings():
    assert store(homes__dwellings=14)["max_slush_depth_m"] <= 3 < store(homes__dwellings=18)["max_slush_depth_m"]


def test_halving_the_ground_cells_hardly_moves_the_ground_heat():
    assert store(store__ground_refinement=2)["ground_gain_kwh"] == pytest.approx(store()["ground_gain_kwh"], rel=0.02)


@pytest.mark.parametrize("heat_factor", [2.9, None])
def test_daily_and_hourly_steps_agree(heat_factor):
    daily, hourly = (summary(simulation__step=step, heat_pump__heat_factor=heat_factor) for step in ("1d", "1h"))
    for key in ("heat_delivered_kwh", "source_heat_kwh", "electricity_kwh"):
        assert daily[key] == pytest.approx(hourly[key], rel=0.03)


@pytest.mark.parametrize("step", ["1d", "1h"])
@pytest.mark.parametrize("changes", [{"homes__dwellings": 60}, {"weather": "lulea"}])
def test_an_overloaded_store_is_a_result_with_warnings(step, changes):
    year = summary(simulation__step=step, store__fill_limit_m=None, **changes)
    assert year["unmet_heat_kwh"] > 0.05 * year["heat_demand_kwh"]
    assert year["heat_delivered_kwh"] + year["unmet_heat_kwh"] == pytest.approx(year["heat_demand_kwh"])
    assert any(re.search(r"store is full.*\(\d+ days.* \d+ [A-Z]", warning) for warning in year["warnings"])
    assert year["components"]["heat_pump"]["lowest_brine_c"] >= -10 - 1e-6
    assert year["energy_balance_error"] < 1e-6


def test_the_hoses_make_no_slush_beyond_the_fill_limit():
    series = hpsim.run(
        hpsim.load("r107-standard", {"components.store.fill_limit_m": 1.5, "simulation.step": "1h"})
    ).series
    already_full = series["store.slush_depth_m"].shift() > 1.5 - 1e-9
    assert series["store.slush_depth_m"].max() <= 1.5
    assert already_full.any()
    assert series["store.heat_w"][already_full].max() < 1e-3


def test_a_boiler_takes_over_from_a_full_store():
    year = summary("ice-store-evp", store__modules=10)
    assert year["unmet_heat_kwh"] == 0
    assert year["components"]["boiler"]["heat_kwh"] > 0.3 * year["heat_demand_kwh"]


def test_a_shallow_pond_that_freezes_solid_says_so():
    changes = {"store__depth_m": 1.0, "store__coil_diameter_m": 0.2, "store__fill_limit_m": 1.0}
    year = summary(weather="lulea", **changes)
    assert any("frozen solid" in warning for warning in year["warnings"])
    assert year["energy_balance_error"] < 1e-6


def test_shorter_hoses_give_colder_brine():
    coldest = [
        summary(store__hose_length_m=length)["components"]["heat_pump"]["lowest_brine_c"] for length in (175, 90)
    ]
    # The report sizes 175 m for brine at -4 °C, with more source heat than this plant has.
    assert -4 < coldest[0] < -2.5
    assert coldest[1] < coldest[0] - 2


def test_emptying_costs_running_time():
    most = [
        summary(homes__dwellings=60, store__emptying_s=seconds, simulation__warmup_years=0, store__width_m=100)
        for seconds in (0, 1200)
    ]
    assert most[1]["heat_delivered_kwh"] < 0.95 * most[0]["heat_delivered_kwh"]
    assert most[0]["components"]["store"]["emptying_kwh"] > 0


@pytest.mark.parametrize("name", ["ice-store-evp", "ice-store-dvp", "ice-store-avp"])
def test_the_bivalent_plants_hold(name):
    assert [warning for warning in summary(name)["warnings"] if "assumed cap" not in warning] == []


def test_the_generated_stockholm_year_is_close_to_the_real_one(real_data):
    real, made = summary(weather=next(real_data.glob("weather/*Stockholm*.epw"))), summary(weather="stockholm")
    assert made["heat_demand_kwh"] == pytest.approx(real["heat_demand_kwh"], rel=0.03)
    depths = [each["components"]["store"]["max_slush_depth_m"] for each in (made, real)]
    assert depths[0] == pytest.approx(depths[1], rel=0.15)


def test_insulation_lets_through_what_its_resistance_allows():
    changes = {"components.store.insulation_m2_k_per_w": 500, "components.store.groundwater_depth_m": 5}
    series = hpsim.run(hpsim.load("r107-standard", changes | {"components.store.ground_c": 6})).series
    assert series["store.bottom_w"].loc["2001-02"].mean() == pytest.approx(16**2 * 6 / 500, rel=0.05)


def test_groundwater_gives_the_steady_flow_through_the_soil_above_it():
    changes = {"components.store.groundwater_depth_m": 4.5, "components.store.ground_c": 6}
    series = hpsim.run(hpsim.load("r107-standard", changes)).series
    assert series["store.bottom_w"].loc["2001-02"].mean() == pytest.approx(16**2 * 1.86 * 6 / 0.5, rel=0.02)


def test_groundwater_must_lie_under_the_pit():
    with pytest.raises(hpsim.InputError, match=r"groundwater_depth_m must be at least 4\.3"):
        store(store__groundwater_depth_m=4)


def test_a_screen_shades_the_low_sun_most():
    free, shaded = (
        hpsim.run(hpsim.load("r107-standard", {"components.store.screen_height_m": height})).series for height in (0, 4)
    )
    kept = shaded["store.sun_w"] / free["store.sun_w"]
    # At noon in September the sun stands 34° high, and the shadow covers a quarter of the water.
    assert 0.75 < kept.loc["2001-09"].mean() < 0.92
    assert kept.loc["2001-10"].mean() < kept.loc["2001-09"].mean() < kept.loc["2001-06"].mean() < 1
    assert shaded["store.water_temperature_c"].max() < free["store.water_temperature_c"].max()


def test_the_hoses_have_the_friction_of_a_coiled_tube():
    result = hpsim.run(hpsim.load("r107-standard", {"simulation.warmup_years": 0}))
    pump = record_of(result).components["heat_pump"]
    fluid, own = pump.brine.fluid, result.summary["components"]["heat_pump"]
    flow_m3_per_s = pump.flow_kg_per_s / fluid.density_kg_per_m3
    speed = flow_m3_per_s / 15 / (math.pi / 4 * 0.03**2)
    reynolds = speed * 0.03 * fluid.density_kg_per_m3 / fluid.viscosity_pa_s
    # Mishra and Gupta (1979), laminar and turbulent
    laminar = 64 / reynolds * (1 + 0.033 * math.log10(reynolds * math.sqrt(0.03)) ** 4)
    friction = max(laminar, 0.3164 / reynolds**0.25 + 0.03 * math.sqrt(0.03))
    drop_pa = friction * 175 / 0.03 * fluid.density_kg_per_m3 * speed**2 / 2
    pump_kw = (drop_pa + 50e3) * flow_m3_per_s / 0.6 / 1e3
    assert own["pump_kwh"] == pytest.approx(pump_kw * own["running_hours"])


def test_each_emptying_costs_the_work_of_refilling_the_hoses_under_water():
    own = store()
    volume_m3, pressure_pa = 15 * 175 * math.pi / 4 * 0.03**2, 1000 * 9.81 * 4
    assert own["emptying_kwh"] == pytest.approx(own["emptying_count"] * volume_m3 * pressure_pa / 0.5 / 3.6e6, rel=2e-3)


def test_a_demand_of_next_to_nothing_pumps_as_much_as_none():
    idle = {"homes__heat_loss_w_per_k": 0, "simulation__warmup_years": 0}
    none, tiny = (summary("solar-ice-store", homes__hot_water_kwh=kwh, **idle) for kwh in (0, 1e-6))
    assert none["electricity_kwh"] > 100
    assert tiny["electricity_kwh"] == pytest.approx(none["electricity_kwh"], rel=1e-5)
