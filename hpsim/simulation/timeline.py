"""Lays the weather out as the years of a run, each starting on the scenario's day."""

import calendar
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.engine.site import Site
from hpsim.errors import InputError, SettingError
from hpsim.units import HOURS_PER_DAY, HOURS_PER_YEAR
from hpsim.weather.model import Arrays, Weather

# A leap year, and the day after it that many a download includes.
LONGEST_SINGLE_YEAR_H = 367 * HOURS_PER_DAY

_MONTHS = tuple(calendar.month_name)


class Year(NamedTuple):
    """A stretch of the timeline's hours."""

    first_hour: int
    hours: int


class Surround(NamedTuple):
    """The whole years around a period. They begin with its warm-up."""

    times: pd.DatetimeIndex
    arrays: Arrays
    period: slice
    has_year: bool  # whether there was weather for every day of a year
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Timeline:
    """``times`` and ``arrays`` hold each year of weather once. ``years`` are the reported ones, which may repeat it.

    A period, however long, counts as one such year, and has a ``surround``.
    """

    weather: Weather
    times: pd.DatetimeIndex
    dates: pd.DatetimeIndex  # of the weather in each of those hours, which differ where its year is turned
    arrays: Arrays
    years: list[Year]
    notes: tuple[str, ...] = ()
    surround: Surround | None = None

    @property
    def period(self) -> str | None:
        """The first and last day, if the run is over given dates and not over whole years."""
        return f"{self.times[0]:%Y-%m-%d}..{self.times[-1]:%Y-%m-%d}" if self.surround else None

    def site(self, step_h: int) -> Site:
        """Return what components are set up with."""
        place = self.weather.place
        site = Site(
            self.times,
            self._months,
            self.arrays,
            place.latitude_deg,
            place.longitude_deg,
            place.utc_offset_h,
            step_h,
            dates=self.measured_at,
            whole_air_c=self._whole_air_c,
            sunshine_at_h=self.weather.sunshine_at_h,
        )
        if self.surround is None:
            return site
        times, arrays, period, has_year, _, _ = self.surround
        months = times.month.to_numpy(dtype=np.int64)
        return replace(site, times=times, months=months, weather=arrays, dates=times, period=period, has_year=has_year)

    @property
    def measured_at(self) -> pd.DatetimeIndex | None:
        """When each hour's weather was, unless it is that of a typical year."""
        return None if self.weather.typical else self.dates

    @cached_property
    def _months(self) -> np.ndarray:
        return self.times.month.to_numpy(dtype=np.int64)

    @cached_property
    def _whole_air_c(self) -> pd.Series:
        return (self.weather.normal or self.weather).hours["air_temperature_c"]

    @cached_property
    def _stamps(self) -> np.ndarray:
        return self.times.to_numpy(dtype="datetime64[s]")

    @cached_property
    def repeats(self) -> bool:
        """Whether one year of weather serves for several."""
        return sum(year.hours for year in self.years) > len(self.times)

    def reported_times(self, step_h: int) -> pd.DatetimeIndex:
        """Return the start of each reported step. A repeated year gets the following years' numbers."""
        steps = self.times[::step_h].rename("time")
        later = range(1, len(self.years)) if self.repeats else ()
        return steps.append([steps + pd.DateOffset(years=count) for count in later])

    def date(self, hour: int, with_time: bool = False, warmup_year: int = 0) -> str:
        """Word the date of an hour, counted from the start of the reported years or of a warm-up year."""
        year, within = divmod(int(hour), len(self.times))
        time = self._stamps[within].item()
        words = f"{time.day} {_MONTHS[time.month]}"
        if warmup_year:
            words += f" of warm-up year {warmup_year}"
        elif self.repeats:
            words = say("{date} of year {year}", date=words, year=year + 1)
        elif self.surround or (not self.weather.typical and len(self.years) > 1):
            words += f" {time.year}"
        return f"{words}, {time:%H:%M}" if with_time else words


@lru_cache(maxsize=4)
def timeline(weather: Weather, start: str, years: int) -> Timeline:
    """Return the years of a record that has them, or else its one year, turned to the start and repeated."""
    index = weather.hours.index
    month, day = map(int, start.split("-"))
    starts = [pd.Timestamp(year, month, day) for year in range(index[0].year, index[-1].year + 2)]
    edges = [index.searchsorted(each) for each in starts if index[0] <= each <= index[-1] + pd.Timedelta(hours=1)]
    is_longer = not weather.typical and len(index) > LONGEST_SINGLE_YEAR_H
    if len(edges) > 2 or (len(edges) == 2 and years == 1) or (is_longer and years > 1):
        return _from_record(weather, edges, years, start)
    return _from_one_year(weather, month, day, years)


def _from_record(weather: Weather, edges: list[int], years: int, start: str) -> Timeline:
    if years >= len(edges):
        first, last = weather.hours.index[[0, -1]]
        held = {0: "no whole year", 1: "1 whole year"}.get(len(edges) - 1, f"{len(edges) - 1} whole years")
        raise SettingError(
            "simulation.years",
            f"is {years}, but {weather.origin} holds {held} from {start}: it runs from {first:%Y-%m-%d} to "
            f"{last:%Y-%m-%d}. Lower it, change simulation.start, or choose one year to repeat with weather.period.",
        )
    span = slice(edges[0], edges[years])
    times = weather.hours.index[span]
    note = say(
        "The run uses {first:%Y-%m-%d} to {last:%Y-%m-%d}: {years} of the weather's {count} years.",
        first=times[0],
        last=times[-1],
        years=years,
        count=len(edges) - 1,
    )
    return Timeline(
        weather,
        times,
        times,
        weather.arrays.taken(span),
        [Year(int(edges[each] - edges[0]), int(edges[each + 1] - edges[each])) for each in range(years)],
        (note,) if len(times) < len(weather.hours) else (),
    )


def _from_one_year(weather: Weather, month: int, day: int, years: int) -> Timeline:
    index = weather.hours.index
    end = index[0] + pd.DateOffset(years=1)
    if index[-1] + pd.Timedelta(hours=1) < end:
        raise InputError(
            f"{weather.origin} covers {len(index) // HOURS_PER_DAY} days, from {index[0]:%Y-%m-%d} to "
            f"{index[-1]:%Y-%m-%d}. A run needs a whole year. To run a part of one, set simulation.period, as in "
            f'period = "{index[0].ceil("D"):%Y-%m-%d}..{index[-1] - pd.Timedelta(hours=23):%Y-%m-%d}".'
        )
    notes = (
        [say("The run uses the weather's first year, from {first:%Y-%m-%d}.", first=index[0])]
        if index[-1] >= end
        else []
    )
    used = np.flatnonzero(index < end)
    leap_day = (index[used].month == 2) & (index[used].day == 29)
    if years > 1 and leap_day.any():
        used = used[~leap_day]
        notes.append(say("29 February is left out, since the one year of weather is repeated."))
    first = np.flatnonzero((index[used].month == month) & (index[used].day == day) & (index[used].hour == 0))[0]
    used = np.roll(used, -first)
    if not weather.typical and first:
        notes.append(
            say(
                "The weather has no whole year from {start}. Its days before {start} are run after its later ones.",
                start=f"{index[used[0]]:%Y-%m-%d}",
            )
        )
    if not weather.typical and years > 1:
        notes.append(say("The weather has one year. It serves as a typical year for all {years}.", years=years))
    # February keeps its own year's number, so that a leap day has a place.
    february = index[used][(index[used].month == 2) & (index[used].day == 28)][0]
    times = pd.date_range(pd.Timestamp(february.year - (month > 2), month, day), periods=366 * HOURS_PER_DAY, freq="h")
    if len(used) == HOURS_PER_YEAR:
        times = times[(times.month != 2) | (times.day != 29)][:HOURS_PER_YEAR]
    return Timeline(weather, times, index[used], weather.arrays.taken(used), [Year(0, len(used))] * years, tuple(notes))
