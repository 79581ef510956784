import math

import numpy as np
import pandas as pd
import pygfunction
import pytest

import hpsim
from hpsim.catalogue.brine import Brine
from hpsim.catalogue.soil import Soil
from hpsim.engine.compiler import compiled
from hpsim.physics.borehole import g_function
from hpsim.physics.fluids.pipe_flow import wall_m_k_per_w
from hpsim.physics.ground.conduction import drive_ground
from hpsim.physics.ground.grid import VOID, Section, as_matrix, build_drive, build_ground
from hpsim.validation.sources._ground_rig import dry_soil, rig

FIXED = {"extends": "ethylene-glycol-40", "temperature_c": -4}
FLUID = Brine.model_validate(FIXED).properties()


def run(supply, years=1, **field):
    field = {"type": "borehole_field", "ground_c": 8.0, **field}
    result = hpsim.run(rig(field, {"flow_kg_per_s": 0.8, "fluid": FIXED, **supply}, years=years))
    assert result.summary["energy_balance_error"] < 1e-8
    return result


def figures(result):
    return result.summary["components"]["source"]


def warnings(result):
    return " ".join(result.summary["warnings"])


def logged(tmp_path, load_w):
    file = tmp_path / "load.csv"
    pd.DataFrame({"hour": np.arange(len(load_w)) + 1, "extracted_w": load_w}).to_csv(file, index=False)
    return {"measured": {"file": str(file)}}


def test_the_wall_follows_the_exact_sum_over_all_past_loads(tmp_path):
    load_w = np.random.default_rng(1).uniform(-10e3, 30e3, 8760) + 20e3 * np.cos(np.arange(8760) * math.tau / 8760)
    field = {"rows": 2, "columns": 3, "spacing_m": 6, "short_time_capacity": False}
    wall_c = run(logged(tmp_path, load_w) | {"flow_kg_per_s": 5}, 5, **field).series["source.wall_c"]

    times_s = 3600 * np.geomspace(1, 5 * 8760, 40)
    values = pygfunction.borefield.Borefield.rectangle_field(2, 3, 6, 6, 200, 4, 0.0575).evaluate_g_function(
        3.5 / 2.16e6, times_s
    )
    hourly = np.interp(np.log(3600 * np.arange(1, 5 * 8760 + 1)), np.log(times_s), values) / (math.tau * 3.5)
    steps = np.diff(np.tile(load_w, 5) / 1200, prepend=0)
    size = 2 * len(steps)
    exact_c = 8 - np.fft.irfft(np.fft.rfft(steps, size) * np.fft.rfft(hourly, size))[: len(steps)]
    assert np.ptp(exact_c) > 9
    assert np.abs(wall_c - exact_c).max() < 0.05


@pytest.mark.parametrize(("u_tubes", "flow_kg_per_s"), [(1, 0.8), (1, 0.15), (2, 1.6)])
def test_the_resistance_is_that_of_pygfunctions_own_pipes(u_tubes, flow_kg_per_s):
    field = {"filling": "grout", "radius_m": 0.075, "leg_spacing_m": 0.08, "u_tubes": u_tubes}
    result = run({"constant_kw": 1, "flow_kg_per_s": flow_kg_per_s}, **field)

    leg = wall_m_k_per_w(FLUID, flow_kg_per_s / u_tubes, 0.0352, 0.04, 0.42)
    places = [(0.04 * math.cos(turn), 0.04 * math.sin(turn)) for turn in np.arange(2 * u_tubes) * math.pi / u_tubes]
    hole = pygfunction.boreholes.Borehole(200, 4, 0.075, 0, 0)
    pipes = pygfunction.pipes.MultipleUTube(places, 0.0176, 0.02, hole, 3.5, 1.5, leg, u_tubes)
    theirs = pipes.effective_borehole_thermal_resistance(flow_kg_per_s, FLUID.heat_capacity_j_per_kg_k)
    assert figures(result)["mean_resistance_m_k_per_w"] == pytest.approx(theirs, rel=0.03)
    last = result.series.iloc[-1]
    assert last["source.wall_c"] - last["source.fluid_c"] == pytest.approx(theirs * 1000 / 200, rel=0.03)


def test_water_freezes_as_on_a_fine_radial_grid():
    """The grid has one tube in the middle, whose ring of water has the same volume and resistances as the hole's."""
    load_w_per_m, hours, ground_c, resistance = 40.0, 400, 6.0, 0.09
    result = run({"constant_kw": 8}, ground_c=ground_c, resistance_m_k_per_w=resistance)
    series = result.series.iloc[:hours]

    legs, inner_m = 0.0287, 0.02 * math.sqrt(2)
    ring = math.log(0.0575 / inner_m) / math.tau
    frozen_resistance = result.series["source.running_resistance_m_k_per_w"].iloc[-1]
    water = dry_soil(ring / (resistance - legs), 4.19e6) | {
        "frozen_conductivity_w_per_m_k": ring / (frozen_resistance - legs),
        "frozen_heat_capacity_j_per_m3_k": 1.9e6,
        "latent_heat_j_per_m3": 917 * 333e3,
        "freezing_interval_k": 0.01,
    }
    edges_m = np.concatenate([np.linspace(inner_m, 0.0575, 7), np.geomspace(0.0575, 8, 40)[1:]])
    section = Section(edges_m, np.array([0.0, 1.0]), [Soil(**water), Soil.model_validate("granite")], cylindrical=True)
    section.material[:, 7:] = 1
    section.kind[:, 0] = VOID
    section.fed_by[1, 0] = 0
    ground = build_ground(section, ground_c)
    values = np.full((hours, 1), -load_w_per_m / (math.tau * inner_m))
    drive = build_drive(section, ground, 3600.0, values, np.zeros_like(values))
    shares, fluid_c = [], []
    for hour in range(hours):
        compiled(drive_ground)(ground, drive, hour, hour + 1, np.zeros(1))
        shares.append(np.average(as_matrix(ground, ground.frozen_share)[1, 1:7], weights=np.diff(edges_m[:7] ** 2)))
        half_cell = ground.across.far[2 * ground.down.stride] * as_matrix(ground, ground.resistivity_m_k_per_w)[1, 1]
        fluid_c.append(as_matrix(ground, ground.temperature_c)[1, 1] - load_w_per_m * (legs + half_cell))

    assert shares[0] < 0.05 and shares[-1] > 0.95
    assert np.abs(series["source.ice_fraction"] - shares).max() < 0.15
    assert np.abs(series["source.fluid_c"] - fluid_c).iloc[5:].max() < 0.5
    assert "frozen through" in warnings(result)


def test_ice_keeps_the_brine_warmer_than_grout_and_melts_again(tmp_path):
    supply = logged(tmp_path, np.where(np.arange(8760) < 500, 8e3, -1e3))
    water, grout = (run(supply, filling=each, resistance_m_k_per_w=0.1) for each in ("water", "grout"))
    assert figures(water)["lowest_fluid_c"] > figures(grout)["lowest_fluid_c"] + 0.5
    assert figures(water)["max_ice_fraction"] > 0.3
    assert water.series["source.ice_fraction"].iloc[600:].max() == 0
    assert figures(grout)["max_ice_fraction"] == 0
    assert "withstands frost" in warnings(grout)


def test_heat_that_is_injected_mirrors_heat_that_is_extracted():
    cooled, warmed = (run({"constant_kw": kw}, filling="grout") for kw in (3, -3))
    assert (cooled.series["source.fluid_c"] + warmed.series["source.fluid_c"]).to_numpy() == pytest.approx(16)
    assert figures(warmed)["regeneration_kwh"] == pytest.approx(3 * 8760)


@pytest.mark.parametrize("resistance", [{}, {"resistance_m_k_per_w": 0.08}])
def test_a_trickle_of_brine_never_leaves_warmer_than_the_ground(resistance):
    result = run({"constant_c": -3, "flow_kg_per_s": 0.01}, **resistance)
    assert 0 < result.series["supply.outlet_c"].min() <= result.series["supply.outlet_c"].max() <= 8
    assert ("too low for the given" if resistance else "laminar") in warnings(result)


def test_a_field_that_is_too_small_is_a_result_with_dates():
    result = run({"constant_kw": 8}, years=3)
    assert "below min_fluid_c" in warnings(result)
    assert "31 December of year 3" in warnings(result)
    assert figures(result)["lowest_fluid_date"] == "31 December of year 3"
    assert figures(result)["first_year_lowest_fluid_c"] > figures(result)["lowest_fluid_c"] + 0.3
    assert "above max_fluid_c" in warnings(run({"constant_kw": -20}))


def test_a_short_run_foretells_the_cooling_that_a_long_one_finds():
    field = {"rows": 2, "columns": 3, "spacing_m": 6, "filling": "grout"}
    short, long = (run({"constant_kw": 8, "flow_kg_per_s": 5}, years, **field) for years in (1, 25))
    change_k = figures(long)["lowest_fluid_c"] - figures(short)["lowest_fluid_c"]
    assert f"another {change_k:+.1f} K until year 25" in warnings(short)
    assert "before the ground has settled" not in warnings(long)


def test_the_pressure_drop_is_that_of_laminar_flow_down_and_up():
    volume_m3_per_s = 0.1 / FLUID.density_kg_per_m3
    poiseuille_pa = 128 * FLUID.viscosity_pa_s * 2 * 204 * volume_m3_per_s / (math.pi * 0.0352**4)
    result = run({"constant_kw": 1, "flow_kg_per_s": 0.2}, u_tubes=2, radius_m=0.075)
    assert figures(result)["max_pressure_drop_kpa"] == pytest.approx(poiseuille_pa / 1e3)


def test_one_g_function_serves_every_soil_and_load():
    run({"constant_kw": 1})
    found = g_function._ends_and_neighbours.cache_info().misses
    run({"constant_kw": 2}, soil="silty-sand", ground_c=11, resistance_m_k_per_w=0.12, years=2)
    assert g_function._ends_and_neighbours.cache_info().misses == found


def test_a_response_test_gives_back_conductivity_and_resistance(real_data):
    """The line-source fit of the test's own authors is 2.21 W/(m K) and 0.110 m K/W."""
    file = str(real_data / "measured/b_response_test_linz.csv")
    field = {"type": "borehole_field", "length_m": 150, "radius_m": 0.0665, "ground_c": 11.7, "filling": "grout"}
    field |= {
        "soil": {"conductivity_w_per_m_k": 2.0, "heat_capacity_j_per_m3_k": 2.3e6},
        "resistance_m_k_per_w": 0.1,
        "short_time_capacity": False,
    }
    scenario = rig(field, {"constant_kw": -7.19, "flow_kg_per_s": 0.5}, period="2021-01-01..2021-01-04")
    vary = {
        "components.source.soil.conductivity_w_per_m_k": (1, 4),
        "components.source.resistance_m_k_per_w": (0.05, 0.2),
    }
    found = hpsim.calibrate(scenario, file, {"source.fluid_c": "fluid_mean_c"}, vary).summary["settings"]
    assert list(found.values()) == pytest.approx([2.21, 0.110], rel=0.05)


def test_the_heat_stored_in_a_hole_is_what_a_response_test_shows(real_data):
    """Each model gets its best conductivity and resistance. The one with the stored heat follows the test better."""
    file = str(real_data / "measured/b_response_test_linz.csv")
    field = {"type": "borehole_field", "length_m": 150, "radius_m": 0.0665, "ground_c": 11.7, "filling": "grout"}
    log = pd.read_csv(file)
    measured_c = log.groupby(log["time_s"] // 3600)["fluid_mean_c"].mean().iloc[1:-1]
    errors_k = {}
    for stores, conductivity in ((True, 2.38), (False, 2.05)):
        field |= {"soil": dry_soil(conductivity, 2.3e6), "resistance_m_k_per_w": 0.12, "short_time_capacity": stores}
        scenario = rig(field, {"constant_kw": -7.19, "flow_kg_per_s": 0.5}, period="2021-01-01..2021-01-04")
        ours_c = hpsim.run(scenario).series["source.fluid_c"].to_numpy()[measured_c.index.astype(int)]
        errors_k[stores] = np.std(np.polyval(np.polyfit(ours_c, measured_c, 1), ours_c) - measured_c)
    assert errors_k[True] < 0.5 * errors_k[False]


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ({"rows": 2, "spacing_m": 0.1}, "spacing_m must be above the holes' diameter, 0.115, or they overlap"),
        ({"radius_m": 0.04}, "to hold 2 legs of 40 mm"),
        ({"u_tubes": 3}, "to hold 6 legs of 40 mm"),
        ({"leg_spacing_m": 0.08}, "must be from 0.04 to 0.075"),
        ({"rows": 60, "columns": 60}, "make 3600 holes"),
        ({"min_fluid_c": 45}, "must be below max_fluid_c"),
    ],
)
def test_an_impossible_field_is_refused(field, words):
    with pytest.raises(hpsim.InputError, match=words):
        run({"constant_kw": 1}, **field)


def test_the_ready_flats_pay_for_each_metre_and_stay_within_their_limits():
    usual, wider = (
        hpsim.run(hpsim.load("flats-boreholes", {"components.boreholes.columns": columns})).summary
        for columns in (5, 6)
    )
    assert usual["warnings"] == []
    assert wider["investment"] - usual["investment"] == pytest.approx(2 * 280 * 400 * 1.25)
    assert wider["seasonal_performance_factor"] > usual["seasonal_performance_factor"]
