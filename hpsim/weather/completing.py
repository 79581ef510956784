"""Fills a file's short gaps and derives what it lacks, saying so each time."""

from dataclasses import replace

import pandas as pd

from hpsim.errors import InputError
from hpsim.physics.air import dew_point_c, saturation_pa, sky_longwave_w_per_m2
from hpsim.weather.model import QUANTITIES, Weather
from hpsim.weather.sun import diffuse_w_per_m2, sun_position

LONGEST_GAP_H = 6
# Assumed where a file has neither long-wave radiation nor cloud.
USUAL_CLOUD_SHARE = 0.65
# Assumed where a file has no humidity: about the mean of a Nordic heating season.
USUAL_HUMIDITY = 0.85


def complete(weather: Weather) -> Weather:
    """Return the weather with every quantity in every hour, or raise an InputError that says what is missing."""
    if not weather.hours.index.is_unique:
        raise InputError(f"{weather.origin} has some hours more than once. Give it one row for each hour of one year.")
    hours = weather.hours.sort_index().asfreq("h").dropna(axis="columns", how="all")
    notes, warnings = [], []
    for name in hours.columns.intersection(list(QUANTITIES)):
        if missing := _count_gaps(hours[name], weather.origin):
            hours[name] = hours[name].interpolate(limit_direction="both")
            notes.append(f"{missing} missing hours of {QUANTITIES[name]} are interpolated.")
    for name in ("air_temperature_c", "wind_speed_m_per_s", "global_irradiance_w_per_m2"):
        if name not in hours:
            raise InputError(f"{weather.origin} has no {QUANTITIES[name]}. Use a file that has.")
    if "dew_point_c" not in hours:
        hours["dew_point_c"] = dew_point_c(USUAL_HUMIDITY * saturation_pa(hours["air_temperature_c"], False))
        warnings.append(
            f"The weather has no humidity, so {USUAL_HUMIDITY:.0%} is assumed. Frost and evaporation are uncertain."
        )
    if "diffuse_irradiance_w_per_m2" not in hours:
        sunshine, sun = hours["global_irradiance_w_per_m2"].to_numpy(), sun_position(hours.index, weather.place)
        hours["diffuse_irradiance_w_per_m2"] = diffuse_w_per_m2(sunshine, hours.index, sun)
        notes.append("Diffuse sunshine is derived from the global (Erbs et al. 1982).")
    if "longwave_w_per_m2" not in hours:
        cloud = (hours["cloud_tenths"] / 10).fillna(USUAL_CLOUD_SHARE) if "cloud_tenths" in hours else USUAL_CLOUD_SHARE
        hours["longwave_w_per_m2"] = sky_longwave_w_per_m2(hours["air_temperature_c"], hours["dew_point_c"], cloud)
        notes.append(
            f"Long-wave radiation is derived (Clark and Allen 1978), with {USUAL_CLOUD_SHARE:.0%} cloud if unknown."
        )
    if "precipitation_mm" not in hours or not hours["precipitation_mm"].any():
        hours["precipitation_mm"] = 0.0
        warnings.append("The weather has no precipitation, so no snow falls. Ice grows thicker than it would.")
    return replace(weather, hours=hours[list(QUANTITIES)].astype(float), notes=tuple(notes), warnings=tuple(warnings))


def _count_gaps(values: pd.Series, origin: str) -> int:
    missing = values.isna()
    for _, gap in missing[missing].groupby((~missing).cumsum()):
        if len(gap) > LONGEST_GAP_H:
            raise InputError(
                f"{origin} has no {QUANTITIES[values.name]} from {gap.index[0]:%d %B %H:%M} to "
                f"{gap.index[-1]:%d %B %H:%M}. Only gaps of up to {LONGEST_GAP_H} hours are filled."
            )
    return int(missing.sum())
