import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import hpsim
from hpsim import declare
from hpsim.catalogue.brine import Brine
from hpsim.design.convector.answer import answer
from hpsim.design.convector.case import STANDARD_PARTS, ConvectorCase
from hpsim.engine.ports import BrineDrive

FLOW_KG_PER_S = 0.3
RATE_W_PER_K = FLOW_KG_PER_S * Brine.model_validate("calcium-chloride-27").properties().heat_capacity_j_per_kg_k


class Cooler(hpsim.Component):
    """Sends brine at one temperature for as long as the convector allows, in the hours given."""

    brine = BrineDrive()
    fluid: Brine = declare.parameter({"extends": "calcium-chloride-27", "temperature_c": -4}, "The brine")
    brine_c: float = declare.parameter(-7.0, "Its temperature")
    hours: int = declare.parameter(8760, "It stops after this many")
    on: float = declare.series("1 until then")
    heat_w: float = declare.outflow("Heat taken")

    def setup(self, site):
        site.feed("on", np.arange(len(site.times)) < self.hours)

    def evaluate(self, dt):
        brine = self.brine
        brine.outlet_c, brine.share = self.brine_c, self.on * brine.available_share
        brine.flow_kg_per_s = FLOW_KG_PER_S if brine.share else 0.0
        self.heat_w = brine.share * RATE_W_PER_K * (brine.inlet_c - self.brine_c)


@cache
def climate():
    return hpsim.read_weather("gothenburg")


def held(air_c=0.0, dew_c=-1.0, wind=1.5, snow_mm=0.0, cooler=None, **convector):
    """Return the hours and the summary of a convector in steady weather. Its ledger must close."""
    hours = climate().hours.assign(
        air_temperature_c=air_c, dew_point_c=dew_c, wind_speed_m_per_s=wind, precipitation_mm=snow_mm
    )
    plant = {
        "simulation": {"start": "01-01", "step": "1h", "warmup_years": 0},
        "plant": {"connections": ["cooler.brine -> coil.brine -> cooler.brine"]},
        "components": {
            "cooler": {"type": Cooler, **(cooler or {})},
            "coil": {"type": "wind_convector", "height_m": 10, "terrain": "open", "defrost": "none", **convector},
        },
    }
    result = hpsim.run(hpsim.load(plant, weather=replace(climate(), hours=hours)))
    assert result.summary["energy_balance_error"] < 1e-6
    series = result.series.rename(columns=lambda name: name.removeprefix("coil.")).reset_index(drop=True)
    return series, result.summary["components"]["coil"] | {"warnings": " ".join(result.summary["warnings"])}


def villa(weather=None, step="1h", **convector):
    changes = {f"components.convector.{key}": value for key, value in convector.items()}
    return hpsim.run(hpsim.load("wind-convector-villa", changes | {"simulation.step": step}, weather=weather))


def factor(**convector):
    return villa(**convector).summary["seasonal_performance_factor"]


def test_the_heat_gives_back_the_measured_k_by_the_log_mean_difference():
    hours, year = held(model="cylinder")
    rise_k = hours.heat_w[0] / RATE_W_PER_K
    assert hours.heat_w[0] / (7.54 * rise_k / math.log(7 / (7 - rise_k))) == pytest.approx(65)
    assert hours.k_w_per_m2_k.iloc[-1] == pytest.approx(16)  # blocked, and filled in from calm air
    assert "closed the gaps" in year["warnings"]
    assert year["filled_in_hours"] > 8000


def test_a_table_of_ones_own_is_used_and_held_at_its_edge():
    own = {"area_m2": 10, "wind_m_per_s": [0, 1], "frost_mm": [0, 5], "k_w_per_m2_k": [[10, 5], [[20, 30], []]]}
    hours, year = held(dew_c=-30, wind=4, model=own, estimate="middle")
    assert hours.k_w_per_m2_k[0] == pytest.approx(25)
    assert year["outside_table_hours"] == 8760
    assert "was not measured" in year["warnings"]


def test_tubes_in_dry_air_give_the_design_calculation_and_more_in_moist_air():
    flow_l_per_s = FLOW_KG_PER_S / 24 / Brine.model_validate("calcium-chloride-27").properties().density_kg_per_m3 * 1e3
    tube = answer(ConvectorCase(**STANDARD_PARTS, frost="none", tube_flow_l_per_s=flow_l_per_s))["tube"]
    dry, year = held(dew_c=-30, tubes={})
    assert dry.heat_w[0] == pytest.approx(24 * tube["heat_w"])
    assert year["max_frost_mm"] == 0
    assert "single tube" in year["warnings"]
    moist, _ = held(dew_c=0, tubes={})
    assert moist.heat_w[0] > 1.2 * dry.heat_w[0]
    assert moist.latent_heat_w[0] * 3600 == pytest.approx(moist.frost_kg[0] * 2.83e6)
    assert moist.heat_w.iloc[-1] < 0.2 * moist.heat_w[0]


def test_above_freezing_the_dew_gives_heat_and_no_frost():
    hours, year = held(air_c=12, dew_c=11, cooler={"brine_c": 2})
    assert year["max_frost_mm"] == 0
    assert hours.latent_heat_w[0] > 0


def test_frost_melts_in_mild_idle_hours_and_stays_in_cold_ones():
    mild, cold = (held(air_c=c, dew_c=c, cooler={"brine_c": c - 10, "hours": 12})[0] for c in (3, -3))
    assert mild.frost_kg[11] > 5
    assert mild.frost_kg[24] == 0
    assert cold.frost_kg[24] == pytest.approx(cold.frost_kg[11])


def test_idle_frost_dries_away_in_cold_dry_air():
    dew_c = np.where(np.arange(8760) < 12, -3.0, -12.0)
    hours, _ = held(air_c=-3, dew_c=dew_c, cooler={"brine_c": -13, "hours": 12})
    assert 0 < hours.frost_kg[14] < hours.frost_kg[11]


def test_wet_snow_clogs_it_but_not_dry_snow_or_under_a_roof():
    def caught_kg(air_c, **convector):
        return held(air_c, -30, snow_mm=1.0, cooler={"brine_c": air_c - 3}, **convector)[0].frost_kg[23]

    assert caught_kg(-0.5) == pytest.approx(24 * (0.1 + 1.2 * 1.5))
    assert caught_kg(-6) == pytest.approx(0, abs=1e-6)
    assert caught_kg(-0.5, roofed=True) == pytest.approx(0, abs=1e-6)


def test_a_timer_defrosts_on_time_also_without_frost_and_stops_the_brine():
    hours, year = held(dew_c=-30, defrost="quick", defrost_every_h=24)
    assert np.flatnonzero(hours.defrosts_per_h).tolist() == list(range(24, 8760, 24))
    assert year["defrost_kwh"] == pytest.approx(364 * 7.54 * 7000 * 20 / 3.6e6)  # the coil, warmed by 20 K
    assert year["lost_running_hours"] == pytest.approx(364 * 5 / 60)
    assert year["running_hours"] == pytest.approx(8760 - year["lost_running_hours"])


def test_on_demand_both_methods_hold_the_frost_down_and_the_quick_one_costs_less():
    quick, slow = (held(defrost=method, defrost_at_mm=3)[1] for method in ("quick", "slow"))
    assert 3 < quick["max_frost_mm"] < 3.5
    assert 3 < slow["max_frost_mm"] < 3.5
    assert slow["defrost_hours"] > 2 * quick["defrost_hours"]
    assert slow["defrost_kwh"] > quick["defrost_kwh"]
    assert slow["defrost_kwh"] == pytest.approx(3 * slow["defrost_hours"])


def test_a_heater_too_weak_for_the_cold_gives_up_and_says_so():
    _, year = held(air_c=-10, dew_c=-11, cooler={"brine_c": -20}, defrost="slow", heater_kw=0.2)
    assert "broken off" in year["warnings"]
    assert year["max_frost_mm"] > 10


def test_idle_brine_that_the_air_would_freeze_is_reported():
    assert "freezing point" in held(air_c=-40, dew_c=-41, cooler={"hours": 0})[1]["warnings"]


def test_most_frost_forms_between_minus_and_plus_five_degrees():
    hours = villa("stockholm").series
    bands = np.digitize(hours["weather.air_temperature_c"], [-10, -5, 5])
    very_cold, cold, near_zero, mild = hours["convector.frosting_kg_per_h"].groupby(bands).mean()
    assert min(near_zero, cold) > very_cold > mild
    assert hours["convector.frosting_kg_per_h"][bands == 2].sum() > 0.7 * hours["convector.frosting_kg_per_h"].sum()


def test_no_defrosting_is_worse_than_defrosting():
    assert factor(defrost="quick") > factor(defrost="slow") > factor(defrost="none") + 0.1


def test_an_exposed_place_beats_a_sheltered_one():
    assert factor(height_m=7, shelter=0) > factor(shelter=0.8, roofed=True) + 0.1


def test_weather_without_humidity_gets_an_assumption_and_a_warning(tmp_path):
    climate().hours[["air_temperature_c", "wind_speed_m_per_s"]].to_csv(tmp_path / "dry.csv", index_label="time")
    year = villa(hpsim.read_weather(tmp_path / "dry.csv")).summary
    assert any("no humidity, so 85%" in warning for warning in year["warnings"])
    assert year["components"]["convector"]["defrost_count"] > 0


def test_a_daily_run_reports_the_same_year_by_day():
    hourly, daily = villa(step="1h"), villa(step="1d")
    assert (len(hourly.series), len(daily.series)) == (8760, 365)
    assert daily.summary["components"] == hourly.summary["components"]


def test_the_villa_is_plausible_in_gothenburgs_real_weather(real_data):
    year = villa(next(real_data.glob("weather/*Gothenburg*"))).summary
    convector, heat_pump = year["components"]["convector"], year["components"]["heat_pump"]
    assert 1.9 < year["seasonal_performance_factor"] < 2.9  # only plausible: nothing measured is compared
    assert min(convector["defrost_count"], convector["defrost_kwh"], convector["max_frost_mm"]) > 0
    others_kwh = heat_pump["drive_kwh"] + heat_pump["pump_kwh"] + year["components"]["boiler"]["electricity_kwh"]
    assert year["electricity_kwh"] == pytest.approx(others_kwh + convector["defrost_kwh"])


@pytest.mark.parametrize("scenario", ["wind-convector-villa", "convector-and-ice-store"])
def test_the_plants_converge_in_each_real_year(real_data, scenario):
    files = sorted(real_data.glob("weather/*.epw"))
    assert files
    for file in files:
        year = hpsim.run(hpsim.load(scenario, {"simulation.warmup_years": 0}, weather=file)).summary
        assert year["energy_balance_error"] < 1e-6
        assert year["unmet_heat_kwh"] == pytest.approx(0, abs=1e-3)


def test_convectors_save_a_store_that_is_too_small_alone():
    def year(changes):
        return hpsim.run(hpsim.load("convector-and-ice-store", {"simulation.warmup_years": 0} | changes)).summary

    both, alone = year({}), year({"components.use_air.enabled": 0, "components.regenerate.enabled": 0})
    assert alone["components"]["convector"]["heat_kwh"] == 0
    assert any("full of slush" in warning for warning in alone["warnings"])
    assert not any("full of slush" in warning for warning in both["warnings"])
    assert both["components"]["store"]["regeneration_kwh"] > 0


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"model": "cylindre"}, "Did you mean cylinder"),
        ({"tubes": {}}, "beside a model"),
        ({"defrost_every_h": 24, "defrost_at_mm": 2}, "beside the timer"),
        ({"model": {"extends": "plastic", "frost_mm": [1, 2]}}, "must start at 0"),
        ({"model": {"extends": "plastic", "wind_m_per_s": [3, 1]}}, "must rise"),
        ({"model": {"extends": "plastic", "k_w_per_m2_k": [[1, 2]]}}, "2 rows"),
        ({"model": {"extends": "plastic", "k_w_per_m2_k": [[[], []], [[], []]]}}, "only empty cells"),
        ({"model": {"extends": "plastic", "k_w_per_m2_k": [[1, 2], [0, 2]]}}, "at least 0.01"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(hpsim.InputError, match=words):
        villa(**settings)
