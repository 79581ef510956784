"""A log: a table of several measured quantities, with dates or with the time since a test began."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import period_days
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column, Statement, Use, column_in, refuse_several_series, stated_unit
from hpsim.series.detecting import detect, sensible_rows
from hpsim.series.in_files import InFiles
from hpsim.series.strict import Rows
from hpsim.tables.clock import DAY_S, HOUR_S, MOST_YEARS, Clock, read_clock
from hpsim.tables.hours import HOUR, Hourly, Spans, by_calendar, hours_of
from hpsim.tables.table import Table, read_table
from hpsim.tables.times import UNIX_TIMES_S, Times, find_times
from hpsim.tables.units import POWER_OR_ENERGY, Unit, Units, unit_in, unit_names, whole_unit
from hpsim.units import HOURS_PER_YEAR

# Elapsed time is held as a date that counts from here.
ZERO = pd.Timestamp(0)
_ELAPSED = r"^(?:t|time|tid|zeit|elapsed|run ?time|test time|duration|seconds?|minutes?|hours?|timme|days?)\b"
_IN_SECONDS: Units = {
    r"s|secs?|seconds?|sek(?:und\w*)?": Unit("s"),
    r"mins?|minut\w*": Unit("min", 60),
    r"h|hrs?|hours?|tim|timm\w+|stunden?": Unit("h", HOUR_S),
    r"d|days?|dygn|tage?": Unit("d", DAY_S),
}
# A first time that is one step from zero, within this share of a step, ends its interval.
_ONE_STEP = 0.01
_LONGEST_S = MOST_YEARS * HOURS_PER_YEAR * HOUR_S / 2


class LogFile(InFiles):
    """Where a log is, and how to read its times."""

    from_h: float | None = Field(None, ge=0, le=2e6, description="Elapsed time at which the run starts. Unset: 0")
    cumulative: bool | None = Field(
        None, description="Meter readings. Whether energy is logged so. Unset: as the table shows"
    )
    largest_kw: float | None = Field(None, gt=0, description="Highest power that is believed. A higher one is a gap")


class Timing(NamedTuple):
    """How a log tells the time. A typical year has months and days, but no year."""

    kind: Literal["dated", "typical", "elapsed"]
    utc_offset_h: float | None


class Elapsed(NamedTuple):
    """A column of the time since a test began."""

    heading: str
    seconds: Vector


@dataclass(frozen=True, eq=False)
class Log:
    """One file's table, with the time of each row."""

    table: Table
    times: Times
    clock: Clock
    timing: Timing
    headings: list[str]  # of the columns of numbers
    options: LogFile
    warnings: list[str]  # of how it was read, which grow as its columns are

    @classmethod
    def read(cls, path: Path, options: LogFile) -> Self:
        """Return the log in a text file or a workbook."""
        table = read_table(path, options)
        times = _times(table, options)
        taken = times.headings if isinstance(times, Times) else (times.heading,)
        headings = [each for each in table.words if each not in taken and table.is_numeric(each)]
        if not headings or len(table.cells) < 2:
            raise InputError(f"{path} needs two rows or more of numbers beside its times. It has {table.listed}.")
        if not isinstance(times, Times):
            clock, timing = _elapsed_clock(table, times, options), Timing("elapsed", None)
            times = Times(times.seconds.astype("datetime64[s]"), taken)
        elif options.from_h is None:
            refuse_several_series(table, times)
            clock = read_clock(table, times, _fingerprints(table, headings), options)
            timing = Timing("typical" if clock.typical_year else "dated", clock.utc_offset_h)
        else:
            raise SettingError("from_h", f"is for elapsed time, and {path.name} has dates. Use period.")
        return cls(table, times, clock, timing, headings, options, [*table.notes, *clock.notes])

    def unit(self, heading: str, units: Units, given: str | None, key: str) -> Statement | None:
        """Return the unit that is ``given`` as the setting ``key``, or else the one that the table states."""
        read = partial(whole_unit if units is POWER_OR_ENERGY else unit_in, units=units)
        return stated_unit(self.table, heading, read, unit_names(units), given, key)

    def column(self, heading: str, stated: Statement, use: Use) -> tuple[Column, Rows]:
        """Return a column, and what it says."""
        column = column_in(self.table, self.times, heading, stated, use, self.options, self.clock)
        rows = sensible_rows(column, detect(column, self.options))
        self.warnings.extend(each for each in column.warnings if each not in self.warnings)
        return column, rows

    def hourly(self, rows: Rows) -> Hourly:
        """Return the hourly means of some rows."""
        return hours_of(rows.spans, rows.values, rows.kind, self.clock.typical_year)

    def flow_weighted(self, rows: Rows, flow: Rows | None) -> pd.Series:
        """Return each hour's mean by the mass that passed, or by time in an hour without flow."""
        by_time = self.hourly(rows).values
        if flow is None:
            return by_time
        cuts = np.unique(np.r_[rows.spans.starts, rows.spans.ends, flow.spans.starts, flow.spans.ends])
        values, flows = (np.r_[each.values, np.nan][each.spans.holding(cuts[:-1])] for each in (rows, flow))
        flows, pieces = np.maximum(flows, 0.0), rows._replace(spans=Spans(cuts[:-1], np.diff(cuts), np.diff(cuts)))
        carried = self.hourly(pieces._replace(values=values * flows)).values
        passed = self.hourly(pieces._replace(values=np.where(np.isnan(values), np.nan, flows))).values
        return (carried / passed.where(passed > 0)).reindex(by_time.index).fillna(by_time)

    def covered(self, hours: pd.DatetimeIndex) -> Vector:
        """Return the share of each hour that lies between the log's beginning and its end."""
        clock = self.clock
        if clock.step_s % HOUR_S == 0 or clock.typical_year:
            return np.ones(len(hours))
        begin_s = clock.stamps_s[0] - clock.step_s * clock.ending
        end_s = clock.stamps_s[-1] + clock.step_s * (not clock.ending)
        starts_s = hours.as_unit("s").asi8
        return np.clip((np.minimum(starts_s + HOUR_S, end_s) - np.maximum(starts_s, begin_s)) / HOUR_S, 0.0, 1.0)


def joined(parts: list[tuple[pd.DataFrame, Timing]], options: LogFile) -> tuple[pd.DataFrame, Timing]:
    """Return the hours of several files as one table without holes, within the ``period`` that is to be used."""
    kind = parts[0][1].kind
    if len(parts) > 1 and any(timing.kind != "dated" for _, timing in parts):
        raise InputError(f"{options.name} can be joined only if each has dates.")
    offset_h = next((timing.utc_offset_h for _, timing in parts if timing.utc_offset_h is not None), None)
    hours, *others = (in_standard_time(part, timing, offset_h or 0.0) for part, timing in parts)
    for other in others:
        hours = hours.combine_first(other)
    if kind == "elapsed":
        hours = hours.loc[ZERO:]
    if options.period:
        if kind != "dated":
            raise SettingError("period", f"is for a log with dates, and {options.name} has none. Remove it.")
        first, last = map(pd.Timestamp, period_days(options.period))
        if hours.loc[first : last + 23 * HOUR].empty:
            raise SettingError("period", f"is {options.period}, but {options.name} runs {span(hours.index)}.")
        hours = hours.loc[first : last + 23 * HOUR]
    return hours.asfreq("h"), Timing(kind, offset_h)


def in_standard_time(hours: pd.DataFrame, timing: Timing, utc_offset_h: float) -> pd.DataFrame:
    """Return a log's hours on a place's clock. A log that names no zone is taken to be on it."""
    if timing.utc_offset_h is None:
        return hours
    return hours.shift(round(utc_offset_h - timing.utc_offset_h), "h")


def rows_at(index: pd.DatetimeIndex, times: pd.DatetimeIndex, by_month_and_day: bool = False) -> np.ndarray:
    """Return the position in a log's hours of each of the times, or -1. By month and day its first year is used."""
    if by_month_and_day:
        return by_calendar(pd.Series(np.arange(len(index)), index), times).fillna(-1).to_numpy(dtype=np.int64)
    return index.get_indexer(times)


def is_a_year(index: pd.DatetimeIndex) -> bool:
    """Tell whether a log has a year of hours, give or take a day."""
    return len(index) >= HOURS_PER_YEAR - 24


def span(times: pd.DatetimeIndex | tuple[pd.Timestamp, pd.Timestamp]) -> str:
    """Return the first and last day, for a message."""
    return say("from {first:%Y-%m-%d} to {last:%Y-%m-%d}", first=times[0], last=times[-1])


def _times(table: Table, options: LogFile) -> Times | Elapsed:
    """Return the rows' dates, or else their elapsed time. The hours of one year count from 1 January."""
    named = [table.required(name, "time_column") for name in options.time_column]
    candidates = [] if len(named) > 1 else named or table.matching(_ELAPSED, unless=r"\bper\b")
    elapsed = next(filter(None, (_elapsed(table, heading) for heading in candidates)), None)
    try:
        times = find_times(table, options.time_column)
    except SettingError as error:
        if error.key != "time_column":
            raise
        if elapsed:
            return elapsed
        for heading in filter(table.is_numeric, candidates):
            remedy = f"If {heading} is elapsed time, call it time_s, time_min or time_h."
            raise InputError(f"{table.path} has no dates. {remedy}") from None
        raise
    if elapsed is None or set(times.headings) - {elapsed.heading}:
        return times
    first_s, last_s = elapsed.seconds.min(), elapsed.seconds.max()
    one_year = first_s <= DAY_S and 364 <= last_s / DAY_S <= 366
    return times if first_s > UNIX_TIMES_S[0] or (one_year and options.from_h is None) else elapsed


def _elapsed(table: Table, heading: str) -> Elapsed | None:
    """Return a column as seconds, if it has numbers in a unit of time, or a stopwatch's 26:30:00."""
    if table.is_numeric(heading):
        unit = unit_in(heading, _IN_SECONDS)
        return Elapsed(heading, (table.numbers(heading) * unit.scale).round(3)) if unit else None
    codes, texts = table.distinct(heading)
    if not all(re.fullmatch(r"\d{1,6}:[0-5]\d:[0-5]\d", text) for text in texts):
        return None
    return Elapsed(heading, (np.array([text.split(":") for text in texts], dtype=float) @ (HOUR_S, 60, 1))[codes])


def _elapsed_clock(table: Table, elapsed: Elapsed, options: LogFile) -> Clock:
    """Return the clock of elapsed times. If the first is one step from zero, each ends its interval."""
    heading, seconds = elapsed
    steps_s = np.diff(seconds, prepend=-np.inf)
    table.refuse(heading, np.isnan(seconds), "which is no time. Mend it, or remove the row.")
    table.refuse(heading, steps_s < 0, "which is earlier than the row before. Give one test in each file.")
    table.refuse(heading, np.abs(seconds) > _LONGEST_S, "which is too long a time. Check its unit.")
    rows, repeated = np.flatnonzero(steps_s > 0), int((steps_s == 0).sum())
    if len(rows) < 2:
        raise InputError(f"{table.path} has the same {heading} in every row.")
    template = "{count} rows of {name} repeat the time before, and are left out."
    notes = (say(template, count=repeated, name=table.path.name),) if repeated else ()
    step_s = np.median(np.diff(seconds[rows]))
    ending = options.stamps == "end" if options.stamps else abs(seconds[0] - step_s) < _ONE_STEP * step_s
    from_s = (options.from_h or 0.0) * HOUR_S
    if from_s >= seconds[-1]:
        raise SettingError("from_h", f"is past the end of {table.path.name}, at {seconds[-1] / HOUR_S:.4g} h.")
    return Clock(rows, seconds[rows] - from_s, bool(ending), None, None, notes, options.stamps is None)


def _fingerprints(table: Table, headings: list[str]) -> np.ndarray:
    """Return numbers that tell empty and repeated rows. A fault in a column matters only if that column is used."""
    columns = []
    for heading in headings:
        with suppress(InputError):
            columns.append(table.numbers(heading))
    return np.column_stack(columns or [np.ones(len(table.cells))])
