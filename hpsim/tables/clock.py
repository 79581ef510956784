"""From stamps as written to intervals in standard time: zones, clock changes, typical years and repeated rows."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import EARLIEST_YEAR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from hpsim.tables.options import Doubt, TimeOptions, offset_h
from hpsim.tables.stamps import in_seconds
from hpsim.tables.table import Table
from hpsim.tables.times import Times

HOUR_S, DAY_S = 3600, 86400
MOST_YEARS = 300
# Rows that are further apart than the first are for days, even when the clocks change. From the second on, for months.
DAILY_S, MONTHLY_S = 0.9 * DAY_S, 28 * DAY_S
# All assumed. At this step or a longer one, the seconds of a stamp are the logger's delay.
_WHOLE_MINUTES_S = 300
# A table of more years than this, which is so many times as long as its rows can fill, has a mistyped year.
_LONG_YEARS, _HOLLOW = 10, 30
# A typical year has at least so many of the calendar's days, unless it is a part of a year. Its months are of several
# years, so its span is longer by more than a month. Each month may end with a stamp on the next one's first day.
_NEARLY_ALL_DAYS, _OVER_A_MONTH_DAYS, _MONTH_ENDS = 350, 35, 12
# A change of clocks doubles fewer stamps than this share. More are several series.
_DOUBLED = 0.25
# One zone for each hour and day on which clocks change in Europe and North America.
_CHANGING_CLOCKS = ("Europe/Brussels", "Europe/Helsinki", "Europe/Lisbon", "America/New_York")
# When the next day begins in Europe.
_MIDNIGHTS_IN_UTC_S = (21 * HOUR_S, 22 * HOUR_S, 23 * HOUR_S)


@dataclass(frozen=True, eq=False)
class Clock:
    """The table's ``rows`` in the order of time, each with its stamp in seconds of standard time."""

    rows: np.ndarray
    stamps_s: np.ndarray
    ending: bool
    utc_offset_h: float | None  # unknown, or of no concern to whole days
    typical_year: int | None
    notes: tuple[str, ...]
    assumed: bool  # that stamps start their intervals
    zone: tuple[str, str] | None = None  # as a setting, with its evidence

    def of(self, wanted: np.ndarray) -> "Clock":
        """Return that of some of the rows."""
        return replace(self, rows=self.rows[wanted], stamps_s=self.stamps_s[wanted])

    @cached_property
    def step_s(self) -> float:
        """The usual time between rows."""
        return _usual_step_s(self.stamps_s)


def read_clock(table: Table, times: Times, values: np.ndarray, options: TimeOptions) -> Clock:
    """Return when each row applies. ``values`` has the numbers of each row, which tell an empty or a repeated one."""
    name, notes = table.path.name, [*times.notes]
    stamps = in_seconds(times.stamps)
    rows = np.arange(len(stamps))[:: -1 if (np.diff(stamps) < 0).sum() > (np.diff(stamps) > 0).sum() else 1]
    stamps, step_s = stamps[rows], _usual_step_s(np.unique(stamps))
    minutes = (stamps + 30) // 60 * 60
    if step_s >= _WHOLE_MINUTES_S and np.count_nonzero(np.diff(minutes)) == np.count_nonzero(np.diff(stamps)):
        stamps = minutes
    by_day = step_s > DAILY_S
    zone, offset = options.time_zone or times.zone or _zone_of_titles(table, times, by_day), None
    found = (zone, "The table names it.") if zone else None
    in_utc = offset_h(zone or "") == 0 if times.offsets_h is None else not times.offsets_h.any()
    if by_day and in_utc and np.isin(stamps % DAY_S, _MIDNIGHTS_IN_UTC_S).all():
        stamps = (stamps // DAY_S + 1) * DAY_S
    if times.offsets_h is not None and not by_day:
        offset = float(times.offsets_h.min())
        stamps = stamps - np.round((times.offsets_h[rows] - offset) * HOUR_S).astype(np.int64)
    year = _typical_year(stamps)
    if year is None:
        _check_span(stamps, step_s, table, rows)
    if offset is None and not by_day:
        filled = np.isfinite(values[rows]).any(axis=1)
        offset = offset_h(zone) if zone else None
        changing = zone if zone and offset is None else None
        if changing:
            offset = standard_offset_h(changing, pd.Timestamp(stamps[0], unit="s").year)
        elif (zone is None or zone.lower() in ("cet", "mez", "eet", "wet")) and step_s <= HOUR_S:
            changing = next((each for each in _CHANGING_CLOCKS if _shows_changes(stamps[filled], each)), None)
            notes += [say("{name} follows summer time, and is moved to standard time.", name=name)] if changing else []
            found = (changing, "The rows skip or repeat an hour when its clocks change.") if changing else found
        if changing and pd.Timestamp(stamps[0], unit="s").year >= EARLIEST_YEAR:
            stamps, real = _without_summer_time(stamps, changing, np.nan_to_num(values[rows]).any(axis=1), table, rows)
            stamps, rows = stamps[real], rows[real]
    if year:
        stamps, kept = _relabelled(stamps, year)
        stamps, rows = stamps[kept], rows[kept]
    order = np.lexsort((-np.isfinite(values[rows]).sum(axis=1), stamps))
    stamps, rows = stamps[order], rows[order]
    first = _one_of_each(stamps, rows, values, table, times)
    if not first.all():
        template = "{count} rows of {name} repeat others, and are left out."
        notes.append(say(template, count=int((~first).sum()), name=name))
    stamps, rows = stamps[first], rows[first]
    ending = times.ending and not by_day if options.stamps is None else options.stamps == "end"
    if ending is None and not by_day and stamps[0] % DAY_S == step_s and stamps[-1] % DAY_S == 0:
        ending = True
    return Clock(rows, stamps, bool(ending), offset, year, tuple(notes), ending is None and not by_day, found)


def _zone_of_titles(table: Table, times: Times, by_day: bool) -> str | None:
    if len(times.title_zones) > 1 and not by_day and times.offsets_h is None:
        named = " and ".join(each if "/" in each else each.upper() for each in times.title_zones)
        problem = f"is needed, since the titles of {table.path} name {named}. Set it to one."
        raise Doubt("time_zone", problem, times.title_zones)
    return next(iter(times.title_zones), None)


def standard_offset_h(zone: str, year: int) -> float:
    """Return a named zone's standard time less UTC."""
    offsets = (pd.Timestamp(max(year, 1970), month, 15, tz=ZoneInfo(zone)).utcoffset() for month in (1, 7))
    return min(offsets).total_seconds() / HOUR_S


def _usual_step_s(stamps: np.ndarray) -> float:
    if len(stamps) < 2:
        return DAY_S if stamps[0] % DAY_S == 0 else HOUR_S
    return float(np.quantile(np.diff(stamps), 0.5, method="lower"))


def _written(stamp: int) -> str:
    return f"{pd.Timestamp(stamp, unit='s'):%Y-%m-%d %H:%M}"


def _check_span(stamps: np.ndarray, step_s: float, table: Table, rows: np.ndarray) -> None:
    """Refuse a span that is beyond the limit, or that a mistyped year has made nearly all a gap."""
    years = np.ptp(stamps) / (365.25 * DAY_S)
    span = f"{table.path} runs from {_written(stamps.min())} to {_written(stamps.max())}"
    if years > MOST_YEARS:
        raise InputError(f"{span}. The limit is {MOST_YEARS} years: check its dates.")
    if years > _LONG_YEARS and np.ptp(stamps) > _HOLLOW * len(stamps) * step_s:
        line = table.cells.index[rows[np.abs(stamps - np.median(stamps)).argmax()]]
        raise InputError(f"{span}, with hardly a row between. Check the date on line {line}.")


def _typical_year(stamps: np.ndarray) -> int | None:
    """Return a label if the stamps are no real year: months of several years, no years, or a missing leap day."""
    times = pd.DatetimeIndex(stamps.astype("datetime64[s]"))
    day = times.month.to_numpy() * 100 + times.day.to_numpy()  # 229 is 29 February
    leap_day = bool(((day == 229) & (stamps % DAY_S > 0)).any() or ((day == 229).any() and not (stamps % DAY_S).any()))
    dates, span_days, of_calendar = np.unique(stamps // DAY_S), np.ptp(stamps) / DAY_S, len(np.unique(day))
    unbroken = of_calendar > 31 and of_calendar >= min(_NEARLY_ALL_DAYS, np.ptp(times.day_of_year.to_numpy()) - 1)
    each_once = unbroken and len(dates) <= of_calendar + _MONTH_ENDS and np.median(np.diff(dates)) == 1
    patched = each_once and span_days > of_calendar + _OVER_A_MONTH_DAYS
    one_year = 363 <= span_days <= 366.1 and len(dates) >= 360
    skips_leap_day = one_year and not leap_day and all(times[day == each].is_leap_year.any() for each in (228, 301))
    if times[0].year < EARLIEST_YEAR or patched or skips_leap_day:
        return TYPICAL_LEAP_YEAR if leap_day else TYPICAL_YEAR
    return None


def _relabelled(stamps: np.ndarray, year: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the stamps in one year, and which to keep: the midnight between two months may be there from both."""
    months = stamps.astype("datetime64[s]").astype("datetime64[M]")
    january, within_year = np.array(f"{year}-01", dtype="datetime64[M]"), months.astype(np.int64) % 12
    moved = in_seconds(january + within_year) + stamps - in_seconds(months)
    if len(moved) > 1 and moved[-1] == in_seconds(january) and within_year[-2] == 11:
        moved[-1] = in_seconds(january + 12)  # the midnight that ends the year
    return moved, ~(pd.Index(moved).duplicated() & ~pd.Index(stamps).duplicated() & (moved % DAY_S == 0))


def _in_utc(stamps: np.ndarray, zone: str, summer: np.ndarray) -> np.ndarray:
    """Return seconds in UTC, with NaN for a time that the clock skipped. ``summer`` settles a doubled one."""
    local = pd.DatetimeIndex(stamps.astype("datetime64[s]")).tz_localize(zone, ambiguous=summer, nonexistent="NaT")
    return np.where(local.isna(), np.nan, local.as_unit("s").asi8)


def _shows_changes(stamps: np.ndarray, zone: str) -> bool:
    """Tell whether stamps lack each hour that a zone skips, and have a hole there or double an hour that it repeats."""
    if not len(stamps):
        return False
    always = np.ones(len(stamps), dtype=bool)
    early, late = _in_utc(stamps, zone, always), _in_utc(stamps, zone, ~always)
    if np.isnan(early).any():
        return False
    doubled = pd.Index(stamps).duplicated()
    steps = np.diff(stamps)
    closed = (steps - np.diff(early) == HOUR_S) & (np.diff(early) <= HOUR_S)
    return bool(closed.any() or ((doubled & (early != late)).any() and doubled.mean() < _DOUBLED))


def _without_summer_time(
    stamps: np.ndarray, zone: str, counts: np.ndarray, table: Table, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return standard time, and which rows are real. A row in the skipped hour may be there if it is empty or zero."""
    offset_s = standard_offset_h(zone, pd.Timestamp(stamps[0], unit="s").year) * HOUR_S
    summer, clash = ~pd.Index(stamps).duplicated(), 0
    for nudge_s in (0, 1):  # a stamp that ends its hour may be on the clock as it stood a moment before
        utc = _in_utc(stamps - nudge_s, zone, summer) + nudge_s
        real = np.isfinite(utc)
        if real.any() and not (counts & ~real).any():
            return np.where(real, utc + offset_s, 0).astype(np.int64), real
        clash = clash if nudge_s else int((~real).argmax())
    raise SettingError(
        "time_zone",
        f"does not fit {table.path}: line {table.cells.index[rows[clash]]} has a value for {_written(stamps[clash])}, "
        f"which the clocks of {zone} skipped. If the file keeps standard time, set it to an offset such as +01:00.",
    )


def _one_of_each(stamps: np.ndarray, rows: np.ndarray, values: np.ndarray, table: Table, times: Times) -> np.ndarray:
    """Tell which row to keep for each time. The others must say the same, unless they are earlier within its second."""
    first = np.diff(stamps, prepend=stamps[0] - 1) > 0
    for index in np.flatnonzero(~first):
        earlier, later = values[rows[index - 1]], values[rows[index]]
        if not ((earlier != later) & np.isfinite(later)).any():
            continue
        cells = {str(table.cells[each].iloc[row]) for each in times.own[-1:] for row in rows[index - 1 : index + 1]}
        if len(cells) == 2 and any(re.search(r":\d\d[.,]\d", cell) for cell in cells):
            first[np.searchsorted(stamps, stamps[index]) : index] = False
            first[index] = True
        else:
            one, other = sorted(rows[index - 1 : index + 1])
            lines = f"{table.path}, lines {table.cells.index[one]} and {table.cells.index[other]}"
            problem = f"{lines} have different values for {_written(stamps[index])}."
            for heading, names in table.labels.items():
                if table.cells[heading].iloc[one] != table.cells[heading].iloc[other]:
                    raise table.several_series(heading, names, problem)
            raise InputError(f"{problem} Remove one. If the clocks changed then, set time_zone.")
    return first
