import math

import numpy as np
import pytest

import hpsim
from hpsim.catalogue.brine import Brine
from hpsim.physics.fluids.air import black_body_w_per_m2
from hpsim.physics.fluids.pipe_flow import wall_m_k_per_w
from hpsim.simulation.result import record_of
from hpsim.validation.sources._ground_rig import dry_soil, rig

FLUID = Brine.model_validate("ethylene-glycol-40").properties()


def run(kw, years=1, climate="stockholm", **loop):
    scenario = rig(
        {"type": "ground_loop", **loop}, {"constant_kw": kw, "flow_kg_per_s": 0.8}, years=years, start="09-01"
    )
    result = hpsim.run(scenario | {"weather": {"climate": climate}})
    assert result.summary["energy_balance_error"] < 1e-6
    return result


def villa(**changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return hpsim.run(hpsim.load("villa-ground-loop", changes)).summary


def figures(result):
    return result.summary["components"]["source"]


def warnings(result):
    return " ".join(result.summary["warnings"])


def fall_k(kw, **loop):
    """Return how much colder a load makes the brine, in soil that does not freeze."""
    loop |= {"soil": dry_soil(1.5, 2e6), "snow_share": 0}
    loaded, idle = run(kw, **loop), run(0, **loop)
    return (idle.series["source.fluid_c"] - loaded.series["source.fluid_c"]).to_numpy()


@pytest.mark.parametrize("refinement", [1, 2])
def test_the_first_days_follow_the_line_source(refinement):
    hours = np.array([6, 24, 100])
    wall = wall_m_k_per_w(FLUID, 0.8, 0.0352, 0.04, 0.42)
    soil = (np.log(4 * 0.75e-6 * 3600 * (hours + 0.5) / 0.02**2) - np.euler_gamma) / (4 * math.pi * 1.5)
    found_k = fall_k(4, depth_m=2, spacing_m=4, ground_refinement=refinement)[hours]
    assert found_k == pytest.approx(10 * (wall + soil), rel=0.04)


@pytest.mark.parametrize(("depth_m", "spacing_m"), [(1.0, 1.0), (0.6, 3.0), (1.5, 0.3)])
def test_a_steady_load_meets_the_resistance_of_a_row_of_pipes(depth_m, spacing_m):
    """The air's film counts as more soil above the hoses, and the held bottom as a second way for the heat."""
    lawn = record_of(run(0, snow_share=0)).timeline.arrays
    film = 2.8 + 1.5 * lawn["wind_speed_m_per_s"].mean() + 4 * black_body_w_per_m2(7.0) / 280
    above_m, below_m = depth_m + 1.5 / film, 12 - depth_m
    plane = above_m * below_m / (above_m + below_m) / (1.5 * spacing_m)
    near = math.log(spacing_m / (math.pi * 0.04) * -math.expm1(-4 * math.pi * above_m / spacing_m)) / (math.tau * 1.5)
    found_k = fall_k(2, years=4, depth_m=depth_m, spacing_m=spacing_m)[-8760:].mean()
    assert found_k == pytest.approx(5 * (plane + near + wall_m_k_per_w(FLUID, 0.8, 0.0352, 0.04, 0.42)), rel=0.04)


def test_undisturbed_soil_repeats_from_the_first_year_and_is_a_little_warmer_than_the_air():
    series = run(0, years=2).series
    soil_c = series["source.soil_c"].to_numpy().reshape(2, -1)
    assert np.abs(soil_c[0] - soil_c[1]).max() < 0.3
    assert 0 < soil_c.mean() - series["weather.air_temperature_c"].mean() < 2


def test_a_given_ground_temperature_is_that_of_the_undisturbed_soil():
    assert run(0, ground_c=12).series["source.soil_c"].mean() == pytest.approx(12, abs=0.2)


def test_snow_and_latent_heat_each_hold_the_frost_back():
    usual, cleared = (figures(run(2, climate="lulea", snow_share=share)) for share in (1, 0))
    dry = figures(run(2, climate="lulea", soil={"extends": "silty-moraine", "latent_heat_j_per_m3": 0}))
    for other in (cleared, dry):
        assert other["max_frost_depth_m"] > usual["max_frost_depth_m"] + 0.2
        assert other["lowest_fluid_c"] < usual["lowest_fluid_c"] - 1


def test_the_ready_villa_freezes_its_soil_in_winter_and_thaws_it_by_summer():
    summary = villa()
    loop = summary["components"]["loop"]
    assert summary["warnings"] == []
    assert loop["heat_kwh"] == pytest.approx(summary["source_heat_kwh"])
    assert 0.6 < loop["max_frost_reach_m"] < 0.75  # nearly to the middle between two hoses
    assert 1.15 < loop["max_frost_depth_m"] < 1.6
    assert "May" in loop["last_frost"] or "June" in loop["last_frost"]


def test_a_loop_that_is_too_small_is_a_result_with_dates():
    changes = {"weather__climate": "lulea", "components__loop__spacing_m": 0.6, "components__loop__depth_m": 1.5}
    said = " ".join(villa(**changes)["warnings"])
    for words in ("below min_fluid_c", "has joined", "summer does not restore", "of year 3"):
        assert words in said
    assert "To see whether it thaws" in " ".join(villa(**changes, simulation__years=1)["warnings"])


@pytest.mark.parametrize(
    ("loop", "words"),
    [
        ({"spacing_m": 0.03}, "spacing_m must be at least 0.15, or the hoses lie too close or overlap"),
        ({"hose": "pe-110", "spacing_m": 0.3}, "spacing_m must be at least 0.33"),
        ({"hose": {"extends": "pe-110", "outer_diameter_m": 0.2}}, "over 125 mm wide"),
    ],
)
def test_an_impossible_loop_is_refused(loop, words):
    with pytest.raises(hpsim.InputError, match=words):
        run(1, **loop)
