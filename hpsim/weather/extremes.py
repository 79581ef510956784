"""Rare winters: the design outdoor temperature, and a typical year made colder or warmer.

How winters vary is fitted to 75 of them at Stockholm-Bromma (SMHI), without their trend. It is carried to other places
by the *spread*, which is the standard deviation of the days' means within a winter month.
"""

import math
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.units import HOURS_PER_DAY
from hpsim.weather.model import Weather

DESIGN_WINTERS = 5
# A record with this many winters tells its own design temperature.
ENOUGH_WINTERS = 10
BROMMA_SPREAD_K = 3.87
# How far the coldest day lies below the normal winter's mean, on average.
BROMMA_DEPTH_K = 12.2
# Standard deviations from one winter to the next, of its mean and of its coldest day.
BROMMA_MEANS_K, BROMMA_COLDEST_K = 2.21, 4.08
# How much of a winter's cold each month has, from January.
COLD_BY_MONTH = (1.08, 1.18, 0.36, 0.17, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.06, 0.75)
# Assumed: the cold spell that is deepened lasts for about this long on each side of its coldest day.
SPELL_DAYS = 3.0
AIR = "air_temperature_c"


class Winter(NamedTuple):
    """The mean of December to February, and that of the coldest day."""

    mean_c: float
    coldest_day_c: float


def design_outdoor_c(air_c: pd.Series) -> float:
    """Return the mean of the coldest day of one winter in five, from a year or more of hourly temperatures."""
    days_c = _winter_days(air_c)
    winters = days_c.groupby((days_c.index + pd.DateOffset(months=1)).year)
    coldest_c = winters.min()[winters.count() > 80]
    if len(coldest_c) >= ENOUGH_WINTERS:
        return round(float(coldest_c.quantile(1 / DESIGN_WINTERS)), 1)
    return round(rare_winter(air_c, DESIGN_WINTERS).coldest_day_c, 1)


def rare_winter(air_c: pd.Series, winters: int) -> Winter:
    """Return the cold that one winter in so many reaches, where these temperatures are the normal ones."""
    days_c = _winter_days(air_c)
    ratio = days_c.groupby([days_c.index.year, days_c.index.month]).std(ddof=0).mean() / BROMMA_SPREAD_K
    # Winters in Wisconsin have a wider spread than Bromma's and deeper spells, but differ no more from each other.
    depth_k = BROMMA_DEPTH_K * min(ratio, math.sqrt(ratio))
    rarity = NormalDist().inv_cdf(1 - 1 / winters) * min(ratio, 1.0)
    mean_c = float(days_c.mean())
    return Winter(mean_c - rarity * BROMMA_MEANS_K, mean_c - depth_k - rarity * BROMMA_COLDEST_K)


def cold_year(weather: Weather, winters: int) -> Weather:
    """Return a typical year with the mean and the coldest day of one winter in so many. Its summer stays."""
    if not weather.typical:
        raise SettingError(
            "cold_year",
            f"changes a typical year, and {weather.origin} has measured ones. Choose a cold one with period, or run "
            "them all with `hpsim uncertainty --winters`.",
        )
    air_c = weather.hours[AIR]
    days_c, wanted = _winter_days(air_c), rare_winter(air_c, winters)
    coldest, colder_k = days_c.idxmin(), days_c.mean() - wanted.mean_c
    coldest_day_c = min(wanted.coldest_day_c, days_c.min() - colder_k)

    day = air_c.index.day_of_year.to_numpy() + (air_c.index.hour.to_numpy() + 0.5) / HOURS_PER_DAY
    middles = 1 + (np.arange(12) + 0.5 + 6 * _is_southern(air_c)) * 365 / 12
    season = np.interp(day, middles, COLD_BY_MONTH, period=365)
    days_off = (day - coldest.day_of_year - 0.5 + 182.5) % 365 - 182.5
    shapes = pd.DataFrame({"season": season, "spell": np.exp(-0.5 * (days_off / SPELL_DAYS) ** 2)}, air_c.index)
    by_day = shapes.resample("D").mean().loc[days_c.index]
    sizes_k = np.linalg.solve([by_day.mean(), by_day.loc[coldest]], [-colder_k, coldest_day_c - days_c.min()])

    cold = _shifted(weather, shapes.to_numpy() @ sizes_k)
    note = say(
        "The winter is as cold as one in {winters}. Its mean is {colder_k:.1f} K below the normal, and its coldest day "
        "has a mean of {coldest_c:z.1f} °C. Every year of the run has this winter.",
        winters=winters,
        colder_k=colder_k,
        coldest_c=_winter_days(cold.hours[AIR]).min(),
    )
    name = say("{name}, as cold as one winter in {winters}", name=weather.name, winters=winters)
    return replace(cold, name=name, notes=(*weather.notes, note))


def warmed(weather: Weather, warmer_k: float) -> Weather:
    """Return weather in which every hour is warmer."""
    name = say("{name}, {warmer_k:+g} K", name=weather.name, warmer_k=warmer_k)
    note = say("The air temperature of every hour is changed by {warmer_k:+g} K.", warmer_k=warmer_k)
    return replace(_shifted(weather, warmer_k), name=name, notes=(*weather.notes, note))


def _shifted(weather: Weather, change_k: float | np.ndarray) -> Weather:
    """Change the air temperature. The dew point follows it, and the sky keeps its emissivity."""
    hours = weather.hours.copy()
    if "longwave_w_per_m2" in hours:
        hours["longwave_w_per_m2"] *= (1.0 + change_k / (hours[AIR] + ZERO_C_K)) ** 4
    for name in hours.columns.intersection([AIR, "dew_point_c"]):
        hours[name] += change_k
    return replace(weather, hours=hours)


def _is_southern(air_c: pd.Series) -> bool:
    month = air_c.index.month
    return bool(air_c[month == 7].mean() < air_c[month == 1].mean())


def _winter_days(air_c: pd.Series) -> pd.Series:
    days_c = air_c.resample("D").mean().dropna()
    days_c = days_c[days_c.index.month.isin((6, 7, 8) if _is_southern(air_c) else (12, 1, 2))]
    if len(days_c) < 80:
        raise InputError("A design temperature or a cold year needs weather with a whole winter.")
    return days_c
