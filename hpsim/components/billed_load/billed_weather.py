"""The outdoor temperature in each hour of the billed time, from the best that is known of it."""

import re
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.components.billed_load.given import Air, Periods
from hpsim.components.common.hours import Stretch
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.tables.hours import by_calendar
from hpsim.units import HOURS_PER_DAY

Known = Literal["bills_weather", "run", "mean_c", "degree_days", "nothing"]

# Measured weather may lack this much at each end, as when its clock is another than the bills'.
SLACK = pd.Timedelta(days=1)
SHIFTS_K = np.arange(-40.0, 40.0, 0.1)
USUAL_MEANS_C = (-45.0, 45.0)
# The base and the limit by a heading's words: German, then French and Dutch, and last the Nordic custom for all others.
USUAL_DEGREE_DAYS_C = {r"gradtags?zahl|\bgtz\b": [20.0, 15.0], r"\bdju|jours?\b|graaddag": [18.0], "": [17.0]}


class DegreeDays(NamedTuple):
    """How degree days were counted: the base less the day's mean, on the days that are colder than the limit."""

    base_c: float
    limit_c: float

    @classmethod
    def by(cls, heading: str, base_c: float | None = None, limit_c: float | None = None) -> "DegreeDays":
        """Return what is given, or else what a column's heading says or its language implies.

        >>> [tuple(DegreeDays.by(each)) for each in ("HDD 15,5", "Gradtagzahl", "HGT 20/12", "Graddagar 2020")]
        [(15.5, 15.5), (20.0, 15.0), (20.0, 12.0), (17.0, 17.0)]
        """
        numbers = [float(each.replace(",", ".")) for each in re.findall(r"\d+(?:[.,]\d)?", heading)]
        implied = (usual for words, usual in USUAL_DEGREE_DAYS_C.items() if re.search(words, heading, re.I))
        stated = [base_c] if base_c else [each for each in numbers if 10 <= each <= 25] or next(implied)
        return cls(max(stated), limit_c or min(stated))


class BilledWeather(NamedTuple):
    """The billed time's hours, and the same hours in the normal year. That is None if the run has no whole year."""

    hours: Stretch
    normal: Stretch | None
    known: Known


def billed_weather(periods: Periods, given: Air | None, run: Air, counted: DegreeDays) -> BilledWeather:
    """Return measured weather if there is any. Otherwise it is a normal year, moved to what each bill says."""
    times = periods.times()
    normal = normal_on(run.hours, times)
    if given and given.is_measured:
        if not periods.has_years:
            return BilledWeather(_required(normal_on(given.hours, times)), normal, "bills_weather")
        if not _covers(given.hours, times):
            raise SettingError(
                "bills_weather",
                f"runs from {given.hours.times[0]:%Y-%m-%d} to {given.hours.times[-1]:%Y-%m-%d}, but the bills from "
                f"{times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}. Add weather, or choose bills with bills.period.",
            )
        return BilledWeather(_cut(given.hours, times), normal, "bills_weather")
    if not given and run.is_measured and periods.has_years and _covers(run.hours, times):
        return BilledWeather(_cut(run.hours, times), normal, "run")

    usual = _required(normal_on(given.hours, times) if given else normal)
    told = periods.mean_c or periods.degree_days
    if told is None:
        return BilledWeather(usual, normal, "nothing")
    air_c, start = usual.air_c.copy(), min(periods.first)
    for first, end, value in zip(periods.first, periods.end, told, strict=True):
        own_c = air_c[first - start : end - start]
        if value is None:
            raise SettingError("bills", f"lack the weather of the bill from {times[first - start]:%Y-%m-%d}. Add it.")
        mean_c = value if periods.mean_c else own_c.mean() + _shift_k(own_c, value, counted)
        if not USUAL_MEANS_C[0] < mean_c < USUAL_MEANS_C[1] or (value < 0 and not periods.mean_c):
            raise SettingError(
                "bills",
                f"give {value:g} for the weather of the bill from {times[first - start]:%Y-%m-%d}, which cannot be. "
                "Give temperatures in °C, and degree days in kelvin days.",
            )
        own_c += mean_c - own_c.mean()
    return BilledWeather(Stretch(times, air_c), normal, "mean_c" if periods.mean_c else "degree_days")


def normal_on(weather: Stretch, times: pd.DatetimeIndex) -> Stretch | None:
    """Lay the weather's first year on some hours by the calendar. Each month gets its mean of all the years."""
    air_c = pd.Series(weather.air_c, weather.times)
    first_year_c = air_c[air_c.index < air_c.index[0] + pd.DateOffset(years=1)]
    shifts_k = air_c.groupby(air_c.index.month).mean() - first_year_c.groupby(first_year_c.index.month).mean()
    laid_c = by_calendar(first_year_c, times).to_numpy() + shifts_k.reindex(times.month).to_numpy()
    return None if np.isnan(laid_c).any() else Stretch(times, laid_c)


def _required(hours: Stretch | None) -> Stretch:
    if hours is None:
        raise SettingError("bills_weather", "must cover the billed time, since the run's weather does not. Give it.")
    return hours


def _covers(weather: Stretch, times: pd.DatetimeIndex) -> bool:
    return bool(weather.times[0] - SLACK <= times[0] and times[-1] <= weather.times[-1] + SLACK)


def _cut(weather: Stretch, times: pd.DatetimeIndex) -> Stretch:
    return Stretch(times, pd.Series(weather.air_c, weather.times).reindex(times, method="nearest").to_numpy())


def _shift_k(air_c: Vector, degree_days: float, counted: DegreeDays) -> float:
    """Return how much warmer some hours must be to have so many degree days."""
    if degree_days == 0:  # which says only that it was warm
        return max(counted.limit_c - float(air_c.mean()), 0.0)
    days = np.array_split(air_c, max(len(air_c) // HOURS_PER_DAY, 1))
    days_c = np.array([day.mean() for day in days]) + SHIFTS_K[:, None]
    sums = ((counted.base_c - days_c) * (days_c < counted.limit_c)).mean(axis=1) * len(air_c) / HOURS_PER_DAY
    return float(np.interp(-degree_days, -sums, SHIFTS_K, left=-np.inf))
