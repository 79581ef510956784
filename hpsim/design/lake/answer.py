"""What a lake can give in summer, by the hand methods of Norin, Strååt and Tarkowski (1980, appendices 1 to 3)."""

import calendar
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hpsim.design.lake.case import LakeStudy
from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import TYPICAL_YEAR
from hpsim.physics.fluids.water import DENSEST_WATER_C
from hpsim.physics.lake import cold_water, sediment
from hpsim.physics.lake import losses as lake_losses
from hpsim.physics.lake.basin import usual_wind_shelter
from hpsim.physics.lake.mixing import friction_m_per_s
from hpsim.units import HOURS_PER_DAY, SECONDS_PER_DAY
from hpsim.weather.reading import read_weather

# The report's figures: the wind's drag on a small lake, and the Richardson number above which a layer is laminar.
SMALL_LAKE_DRAG = 1e-3
LAMINAR_RICHARDSON = 0.25
# The report's limit for a cooling that does no harm.
HARMLESS_COOLING_K = 0.5


def study_lake(case: LakeStudy) -> dict[str, Any]:
    """Return the four calculations, and warnings for those that fail."""
    months = monthly_balance(case)
    whole, layer = balance(case, months), stratification(case, cold_water.water_at(case.water_c))
    return {
        "months": months,
        "balance": whole,
        "stratification": layer,
        "sediment": sediment_heat(case),
        "buried_hose": buried_hose(case),
        "warnings": list(_warnings(case, whole, layer)),
    }


def _warnings(case: LakeStudy, whole: dict[str, float], layer: dict[str, float]) -> Iterator[str]:
    if whole["cooling_k"] > HARMLESS_COOLING_K:
        yield say(
            "The heat cools the lake by over {harmless_cooling_k} K. Simulate it with the lake component.",
            harmless_cooling_k=HARMLESS_COOLING_K,
        )
    if layer["layer_richardson"] < LAMINAR_RICHARDSON:
        yield say("The cold layer is not laminar, so it mixes upwards and is thicker and warmer than shown.")
    if case.water_c - layer["layer_cooling_k"] < DENSEST_WATER_C:
        yield say("The cold layer would pass 4 °C, where it stops sinking. Spread the hoses over a wider bay.")
    if layer["mixing_margin"] < 1.0:
        yield say("The wind is too weak to mix the cold away, so a lasting cold layer may form.")


def monthly_balance(case: LakeStudy) -> list[dict[str, Any]]:
    """Return each month's gain and losses, and how much less it loses for each kelvin that it is cooled."""
    try:
        weather = read_weather(case.weather)
    except InputError as error:
        raise SettingError("weather", f"cannot be used: {error}") from None
    needed = {"vapour_pa": weather.arrays["vapour_pressure_pa"], "sun": weather.arrays["global_irradiance_w_per_m2"]}
    means = weather.hours.assign(**needed).groupby(weather.hours.index.month).mean()
    rows = []
    for later, water_c in enumerate(case.monthly_water_c):
        month = (case.first_month + later - 1) % 12 + 1
        if month not in means.index:
            raise SettingError("weather", f"has no hours in {calendar.month_name[month]}. Use a whole year.")
        air_c, vapour_pa, sun = means.loc[month, ["air_temperature_c", "vapour_pa", "sun"]]
        mwh_per_w_m2 = case.area_m2 * calendar.monthrange(TYPICAL_YEAR, month)[1] * HOURS_PER_DAY / 1e6
        around_c = water_c + np.array([0.0, -0.5, 0.5])
        air = lake_losses.air_loss_w_per_m2(case.film_w_per_m2_k, around_c, air_c, vapour_pa)
        sky = lake_losses.sky_loss_w_per_m2(around_c, air_c)
        rows.append(
            {
                "month": calendar.month_name[month],
                "air_c": float(air_c),
                "water_c": water_c,
                "sun_mwh": float(lake_losses.ABSORBED_SHARE * sun * mwh_per_w_m2),
                "air_loss_mwh": float(air[0] * mwh_per_w_m2),
                "sky_loss_mwh": float(sky[0] * mwh_per_w_m2),
                "loss_w_per_m2_k": float(air[2] - air[1] + sky[2] - sky[1]),
            }
        )
    return rows


def balance(case: LakeStudy, months: list[dict[str, Any]]) -> dict[str, float]:
    """Return the months' sums, and the cooling at which the lake's losses fall by as much as is taken."""
    sun, air, sky = (sum(month[key] for month in months) for key in ("sun_mwh", "air_loss_mwh", "sky_loss_mwh"))
    bed, taken = sediment_heat(case)["lake_turnover_mwh"], case.heat_kw * case.season_days * HOURS_PER_DAY / 1e3
    loss_w_per_k = case.area_m2 * sum(month["loss_w_per_m2_k"] for month in months) / len(months)
    return {
        "sun_mwh": sun,
        "air_loss_mwh": air,
        "sky_loss_mwh": sky,
        "sediment_loss_mwh": bed,
        "unexplained_mwh": sun - air - sky - bed,
        "heat_taken_mwh": taken,
        "cooling_k": case.heat_kw * 1e3 / loss_w_per_k,
    }


def stratification(case: LakeStudy, water: cold_water.Water) -> dict[str, float]:
    """Return the cold layer that leaves the bay in calm weather, and how well the wind mixes it away."""
    length_m, width_m = case.bay_m
    heat_w_per_m = case.heat_kw * 1e3 / width_m
    layer_m, cooling_k = cold_water.cold_layer(water, heat_w_per_m, length_m, case.depth_m)
    speed = cold_water.layer_speed_m_per_s(water, heat_w_per_m, layer_m, cooling_k)
    friction = friction_m_per_s(case.wind_m_per_s, SMALL_LAKE_DRAG)
    richardson_per_k = cold_water.richardson(water, 1.0, case.depth_m, friction)
    cooling_w_per_m2 = case.heat_kw * 1e3 / case.area_m2 + case.sediment_w_per_m2
    needed_k = cold_water.needed_entrainment_k(water, cooling_w_per_m2, friction)
    # The lake model's stirring entrains at 2 × shelter / Ri of the friction velocity. The report reads a chart.
    entrained_k = 2.0 * usual_wind_shelter(case.area_m2) / richardson_per_k
    return {
        "layer_thickness_m": layer_m,
        "layer_cooling_k": cooling_k,
        "layer_speed_m_per_s": speed,
        "layer_richardson": cold_water.richardson(water, cooling_k, layer_m, speed),
        "friction_velocity_m_per_s": friction,
        "wind_richardson_per_k": richardson_per_k,
        "needed_entrainment_k": needed_k,
        "mixing_margin": entrained_k / needed_k,
    }


def sediment_heat(case: LakeStudy) -> dict[str, float]:
    """Return the sediment's properties, and the heat that it takes and gives back in a year."""
    conductivity = sediment.conductivity_w_per_m_k(case.porosity, case.quartz_share)
    capacity = sediment.heat_capacity_j_per_m3_k(case.porosity)
    turnover = sediment.turnover_kwh_per_m2(math.sqrt(conductivity * capacity), case.amplitude_k)
    return {
        "conductivity_w_per_m_k": conductivity,
        "heat_capacity_j_per_m3_k": capacity,
        "turnover_kwh_per_m2": turnover,
        "lake_turnover_mwh": turnover * case.area_m2 / 1e3,
    }


def buried_hose(case: LakeStudy) -> dict[str, float]:
    """Return the season's mean heat of a hose deep in the sediment and of one just under it, and the lengths needed."""
    bed = sediment_heat(case)
    diffusivity = bed["conductivity_w_per_m_k"] / bed["heat_capacity_j_per_m3_k"]
    fourier = sediment.fourier_number(diffusivity, case.season_days * SECONDS_PER_DAY, case.hose.outer_diameter_m)
    conductance = sediment.deep_hose_w_per_m_k(bed["conductivity_w_per_m_k"], sediment.deep_hose_factor(fourier))
    deep, shallow = conductance * case.brine_difference_k, sediment.shallow_hose_w_per_m(case.brine_difference_k)
    return {
        "deep_heat_w_per_m": deep,
        "deep_length_m": case.heat_kw * 1e3 / deep,
        "shallow_heat_w_per_m": shallow,
        "shallow_length_m": case.heat_kw * 1e3 / shallow,
    }
