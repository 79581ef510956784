"""The pump, and the absorber and the pipe on a test rig that holds their inlet at one temperature."""

import math

import numpy as np
import pandas as pd
import pvlib
import pytest

import hpsim
from hpsim import declare
from hpsim.physics.ground.buried_pipe import undisturbed_c
from hpsim.simulation.result import record_of

FLUID = {"extends": "ethylene-glycol-40", "heat_capacity_j_per_kg_k": 3500, "density_kg_per_m3": 1000}


class Bath(hpsim.Component):
    brine = declare.BrinePort()
    level_c = declare.parameter(0.0, "Temperature of the brine that leaves")
    heat_w = declare.inflow("Heat")

    def evaluate(self, dt):
        brine = self.brine
        brine.outlet_c = self.level_c
        self.heat_w = brine.share * brine.flow_kg_per_s * 3500 * (self.level_c - brine.inlet_c)


def rig(part, inlet_c, flow_kg_per_s, **pump):
    result = hpsim.run(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"step": "1d" if part["type"] == "pipe" else "1h", "warmup_years": 0},
            "plant": {"connections": ["pump.brine -> bath.brine -> part.brine -> pump.brine"]},
            "components": {
                "pump": {"type": "pump", "flow_kg_per_s": flow_kg_per_s, "fluid": FLUID, **pump},
                "bath": {"type": Bath, "level_c": inlet_c},
                "part": part,
            },
        }
    )
    assert result.summary["energy_balance_error"] < 1e-6
    return result


def absorber(figures, **settings):
    return {"type": "solar_absorber", "area_m2": 2, "absorber": figures, **settings}


def test_a_level_absorber_follows_the_equation_of_iso_9806_in_every_hour():
    figures = {"eta0_b": 0.8, "kd": 1, "kb": [1] * 9, "a1_w_per_m2_k": 12, "a2_w_per_m2_k2": 0.02, "a3_j_per_m3_k": 2}
    figures |= {"a4": 0.7, "a5_j_per_m2_k": 9000, "a6_s_per_m": 0.02, "a7_s_per_m": 0.01}
    result = rig(absorber(figures, tilt_deg=0, wind_share=0.4), 45, 0.2)
    weather = record_of(result).timeline.arrays
    mean_c = (45 + result.series["part.outlet_c"].to_numpy()) / 2
    rise, wind = mean_c - weather["air_temperature_c"], 0.4 * weather["wind_speed_m_per_s"] - 3
    sky = weather["longwave_w_per_m2"] - 5.670374e-8 * (weather["air_temperature_c"] + 273.15) ** 4
    steady = (0.8 - 0.02 * wind) * weather["global_irradiance_w_per_m2"] + (0.7 - 0.01 * wind) * sky
    steady -= 12 * rise + 0.02 * rise**2 + 2 * wind * rise
    expected = steady[1:] - 9000 * np.diff(mean_c) / 3600
    assert result.series["part.heat_w"].to_numpy()[1:] / 2 == pytest.approx(expected, rel=2e-3, abs=0.3)


def test_a_tilted_absorber_gets_the_sun_that_pvlib_gives_by_another_route():
    result = rig(absorber("glazed", tilt_deg=50, azimuth_deg=120), 20, 0.04)
    site = record_of(result).timeline.site(1)
    times = (site.times + pd.Timedelta(hours=0.5 - site.utc_offset_h)).tz_localize("UTC")
    sun = pvlib.solarposition.get_solarposition(times, site.latitude_deg, site.longitude_deg)
    zenith, azimuth = sun["zenith"].to_numpy(), sun["azimuth"].to_numpy()
    level, diffuse = site.weather["global_irradiance_w_per_m2"], site.weather["diffuse_irradiance_w_per_m2"]
    normal, in_space = (level - diffuse) / np.cos(np.radians(zenith)), pvlib.irradiance.get_extra_radiation(times)
    plane = pvlib.irradiance.get_total_irradiance(
        50, 120, zenith, azimuth, normal, level, diffuse, in_space.to_numpy(), albedo=0.2, model="haydavies"
    )["poa_global"]
    ours = result.series["part.irradiance_w_per_m2"].to_numpy()
    assert ours[zenith < 80] == pytest.approx(plane[zenith < 80], rel=0.01, abs=0.5)
    assert 0 <= ours.min() < ours.max() < 1300


def test_a_trickle_leaves_no_hotter_than_the_absorber_is_without_flow_and_is_said_to_boil():
    result = rig(absorber("glazed", area_m2=50, tilt_deg=45), -30, 0.001)
    assert (result.series["part.outlet_c"] <= result.series["part.idle_c"].clip(lower=-30) + 1e-9).all()
    assert "would boil" in " ".join(result.summary["warnings"])


def test_a_frozen_brine_is_reported_by_pump_and_absorber():
    warnings = rig(absorber("glazed"), -30, 1.0).summary["warnings"]
    assert [each.partition(":")[0] for each in warnings if "freezing point" in each] == ["pump", "part"]


def test_an_unglazed_absorber_with_cold_brine_takes_heat_from_the_air_at_night():
    series = rig(absorber("unglazed"), -5, 0.1, on=0.5).series
    mild_nights = (series["part.irradiance_w_per_m2"] == 0) & (series["weather.air_temperature_c"] > 5)
    assert (series["part.heat_w"][mild_nights] > 0).all()


def test_figures_of_the_older_standard_that_leave_no_loss_in_calm_air_are_refused():
    with pytest.raises(hpsim.InputError, match="reference_wind_m_per_s = 0"):
        rig(absorber({"eta0_b": 0.9, "a1_w_per_m2_k": 9, "a3_j_per_m3_k": 4}), 0, 1)


def test_a_pump_pays_for_the_whole_circuits_pressure_drop_while_it_runs():
    part = {"type": "pipe", "length_m": 100}
    fixed = FLUID | {"temperature_c": -4}
    summary = rig(part, 0, 1.0, on=0.25, pressure_drop_kpa=30, efficiency=0.5, fluid=fixed).summary
    drop_kpa = 30 + summary["components"]["part"]["max_pressure_drop_kpa"]
    assert summary["electricity_kwh"] == pytest.approx(0.25 * 8760 * drop_kpa * 1e-3 / 0.5)
    stopped = rig(part, 0, 1.0, on=0)
    assert stopped.summary["electricity_kwh"] == 0
    assert (stopped.series["part.heat_w"] == 0).all()


def test_an_insulated_pipe_loses_what_the_closed_form_gives():
    part = {"type": "pipe", "length_m": 200, "insulation_m": 0.03, "depth_m": 0.8, "ground_c": 7}
    resistance = (math.log(100 / 40) / 0.035 + math.log(4 * 0.8 / 0.1) / 1.86 + math.log(40 / 35.2) / 0.42) / math.tau
    loss_w = 3500 * (50 - 7) * -math.expm1(-200 / resistance / 3500)
    figures = rig(part, 50, 1.0).summary["components"]["part"]
    assert figures["loss_kwh"] == pytest.approx(loss_w * 8.76, rel=5e-3)  # the film is left out above
    assert figures["gain_kwh"] == figures["frost_days"] == 0


def test_a_bare_pipe_with_cold_brine_gains_heat_and_frosts_the_ground():
    result = rig({"type": "pipe", "length_m": 50}, -4, 4.0)
    assert result.summary["components"]["part"]["gain_kwh"] > 0
    assert result.summary["components"]["part"]["frost_days"] > 100
    assert "faster than 3 m/s" in result.summary["warnings"][0]


def test_the_years_wave_is_damped_by_e_and_delayed_by_a_radian_at_the_penetration_depth():
    angle = np.arange(8760) * math.tau / 8760
    depth_m = math.sqrt(1e-6 * 8760 * 3600 / math.pi)
    assert undisturbed_c(6 + 10 * np.sin(angle), depth_m, 1e-6) == pytest.approx(6 + 10 / math.e * np.sin(angle - 1))


def test_a_pipe_above_the_ground_is_refused():
    with pytest.raises(hpsim.InputError, match=r"depth_m must be above 0\.12"):
        rig({"type": "pipe", "length_m": 1, "depth_m": 0.1, "insulation_m": 0.1}, 0, 1)
