"""A site's monthly figures: the atlas's normals, and what follows from them.

The normals have no wind, long-wave radiation or changes from day to day. Each is a sum of a few predictors here, whose
factors ``tools/places/relations.py`` fits to ten real typical years of Germany, Sweden and Finland.
"""

from collections.abc import Mapping

import numpy as np

from hpsim.physics.fluids.air import sky_longwave_w_per_m2
from hpsim.physics.kernel import Vector
from hpsim.weather.climate import MONTH_OF_DAY, Months
from hpsim.weather.places.atlas import RESOLUTION, TERMS, Atlas, features_of
from hpsim.weather.places.daylight import space_kwh_per_m2

FACTORS = {
    "day_to_day_k": (2.973, 1.492, -0.376, -4.176),
    "daily_swing_k": (1.383, -0.667),
    "log_wind": (3.296, -0.276, 0.275, -0.516),
    "longwave_w_per_m2": (0.97, 0.153),
}
# How many spreads the coldest day lies below the season's course: in the coldest month, and in the others.
DEEPEST_SPELL, USUAL_SPELL = 2.48, 1.94
# Assumed: the fitted relations are not followed beyond these.
SPREAD_K, WIND_M_PER_S = (1.8, 7.5), (2.0, 9.0)
LEAST_DRYNESS_K = 0.5
# Assumed: to bring a winter to the level of the sea, and the ground's reflectance from full snow cover to none.
WINTER_LAPSE_K_PER_M = 0.005
SNOW_TO_BARE_C, SNOW_TO_BARE_ALBEDO = (-3.0, 3.0), (0.6, 0.2)

Normals = Mapping[str, Vector]


def months_at(atlas: Atlas, site: tuple[float, float, float]) -> Months:
    """Return the figures at a latitude, longitude and height."""
    normals = normals_at(atlas, site)
    fitted = {name: np.array(FACTORS[name]) @ rows for name, rows in predictors(atlas, site, normals).items()}
    air_c, spread_k = normals["air_c"], np.clip(fitted["day_to_day_k"], *SPREAD_K)
    figures = {
        "air_temperature_c": air_c,
        "day_to_day_k": spread_k,
        "cold_spell_k": spread_k * np.where(air_c == air_c.min(), DEEPEST_SPELL, USUAL_SPELL),
        "daily_swing_k": fitted["daily_swing_k"],
        "dew_point_depression_k": normals["dryness_k"],
        "wind_speed_m_per_s": np.clip(np.exp(fitted["log_wind"]), *WIND_M_PER_S),
        "sunshine_kwh_per_m2": space_kwh_per_m2(site[0]) * _clearness(normals["sun_share"], air_c),
        "longwave_w_per_m2": fitted["longwave_w_per_m2"],
        "precipitation_mm": np.expm1(normals["log_rain"]),
        "wet_days": np.minimum(normals["wet_days"].round(), np.bincount(MONTH_OF_DAY)),
    }
    return Months.model_validate({name: values.round(2).tolist() for name, values in figures.items()})


def normals_at(atlas: Atlas, site: tuple[float, float, float]) -> Normals:
    """Return the atlas's quantities. A smooth map may go a little beyond what is possible, as in a rainless month."""
    lowest = {"air_c": -np.inf, "range_k": 1.0, "dryness_k": LEAST_DRYNESS_K}
    return {name: np.maximum(atlas.normals(name, np.array([site]))[0], lowest.get(name, 0.0)) for name in RESOLUTION}


def predictors(atlas: Atlas, site: tuple[float, float, float], normals: Normals) -> dict[str, np.ndarray]:
    """Return, for each fitted figure, a row of twelve months for each of its ``FACTORS``."""
    terms = dict(zip(TERMS, features_of(np.array([site]), atlas.terrain_m)[0], strict=True))
    air_c, range_k, ones = normals["air_c"], normals["range_k"], np.ones(12)
    winter = (air_c.max() - air_c) / np.ptp(air_c)
    lowland_winter_c = air_c.min() + WINTER_LAPSE_K_PER_M * site[2]
    sun = space_kwh_per_m2(site[0]) / 300.0
    clear_sky = sky_longwave_w_per_m2(air_c, air_c - normals["dryness_k"], 0.0)
    rows = {
        # Cold winters vary most, and the sea evens out.
        "day_to_day_k": [ones, winter**2, winter**2 * lowland_winter_c, terms["coast"] * ones],
        # Under a low sun, a day's highest and lowest temperatures come at any hour.
        "daily_swing_k": [range_k * np.sqrt(sun), range_k * sun],
        # Wind narrows the daily range.
        "log_wind": [ones, range_k.mean() * ones, winter, terms["valley"] * ones],
        "longwave_w_per_m2": [clear_sky, clear_sky * (1.0 - normals["sun_share"])],
    }
    return {name: np.array(each) for name, each in rows.items()}


def _clearness(sun_share: Vector, air_c: Vector) -> Vector:
    """Return the share of the sunshine that reaches the ground, with what snow and cloud reflect between them.

    This is Hay's (1979) form of Ångström's formula, with his constants. Snow lags half a month behind the air.
    """
    ground_albedo = np.interp(0.5 * (air_c + np.roll(air_c, 1)), SNOW_TO_BARE_C, SNOW_TO_BARE_ALBEDO)
    sky_albedo = 0.25 * sun_share + 0.6 * (1.0 - sun_share)
    return (0.1572 + 0.5566 * sun_share) / (1.0 - ground_albedo * sky_albedo)
