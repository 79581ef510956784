"""A measured series as a setting: a column of a table, read when the scenario is loaded and laid on a run's hours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import period_days
from hpsim.physics.kernel import Vector
from hpsim.series.column import ENERGY, Column, Statement, Use, column_in, pace, refuse_several_series, stated_unit
from hpsim.series.detecting import detect, sensible_rows
from hpsim.series.in_files import InFiles, dated_table, settled, sharing_tables
from hpsim.series.logs import rows_at, span
from hpsim.series.strict import Reading, Rows, by_the_hour
from hpsim.tables.clock import MOST_YEARS
from hpsim.tables.hours import HOUR, SHORT_GAP_H, Hourly, filled_words, gaps_in
from hpsim.tables.lengths import DURATION
from hpsim.tables.options import Doubt
from hpsim.tables.table import Table
from hpsim.tables.times import Times, find_times
from hpsim.tables.units import PartlyRead, Unit, Units, unit_in, unit_names

_YEAR = pd.DateOffset(years=1)
# If no more than this is left over after the first year, the user is not told which year is used.
_LEFT_OVER = pd.Timedelta(days=31)
# Columns of numbers that are no measurements.
_NUMBERING = r"\b(?:id|nr|no|number|nummer|ean|gsrn|tunnus|code|type|tyyppi|status|quality|kvalitet)$|^column 1$"


class Found(NamedTuple):
    """How one column of one file was read: in a sentence, and as settings with the evidence for each."""

    file: str
    meaning: str
    heading: str
    settings: dict[str, tuple[Any, str]]
    periods: pd.DataFrame | None  # of bills


@dataclass(frozen=True, eq=False)
class Readings:
    """Whole hours from ``first`` on, with NaN in gaps. Without an offset from UTC they are in local standard time."""

    first: str
    values: Vector
    step_h: Vector
    utc_offset_h: float | None
    typical: bool
    currency: tuple[str, ...]  # the codes that the money may have
    warnings: tuple[str, ...]
    found: tuple[Found, ...]

    def hourly(self, utc_offset_h: float | None = None) -> Hourly:
        """Return them in a place's standard time, or on their own clock."""
        index = pd.date_range(self.first, periods=len(self.values), freq="h")
        hourly = Hourly(pd.Series(self.values, index), pd.Series(self.step_h, index))
        if utc_offset_h is None or self.utc_offset_h is None:
            return hourly
        return hourly.moved(utc_offset_h - self.utc_offset_h, self.typical)


class Measured(InFiles):
    """A series in a file. A subclass says what it is of."""

    label: ClassVar[str]
    units: ClassVar[Units]
    heading: ClassVar[str]  # what the words of its column hold
    use: ClassVar[Use] = "mean"
    usual_unit: ClassVar[Unit | None] = None
    likely_units: ClassVar[tuple[str, ...]] = ()
    limits: ClassVar[tuple[float, float]] = (-np.inf, np.inf)
    short_gap_h: ClassVar[float] = SHORT_GAP_H

    column: str | None = Field(None, description="Heading of the values. It is needed if there is a choice")
    unit: str | None = Field(None, description="Unit. It is needed if the heading gives none")

    def content(self) -> Readings:
        with sharing_tables():
            return settled(self, _all_files, type(self).first_year)

    @property
    def readings(self) -> Readings:
        """What the files hold."""
        return self._content

    def on(
        self, times: pd.DatetimeIndex, dates: pd.DatetimeIndex | None, utc_offset_h: float, needed: Any = True
    ) -> tuple[Vector, list[str]]:
        """Return a value for each hour of a run, and what the user must know of them.

        A series that covers the ``dates`` of measured weather is used for those. Otherwise its first year is laid on
        the ``times`` by month and day. Hours that are not ``needed`` may be missing, and are zero.
        """
        readings, name = self.readings, self.name
        hourly, warnings = readings.hourly(utc_offset_h), list(readings.warnings)
        first, last = hourly.values.index[[0, -1]]
        if self.period:
            start, end = map(pd.Timestamp, period_days(self.period))
            if start < first - 24 * HOUR or end > last + 24 * HOUR:
                problem = f"is {self.period}, but {name} runs {span((first, last))}. Keep within that."
                raise SettingError("period", problem)
            first, last = start, end + 23 * HOUR
        needed = np.broadcast_to(needed, len(times))
        wanted = None if dates is None or readings.typical else dates[needed]
        slack = HOUR * max(24.0, hourly.step_h.median())
        if wanted is not None and len(wanted) and first - slack <= wanted.min() and wanted.max() <= last + slack:
            source = pd.DatetimeIndex(dates)
        else:
            first = first.round("D")
            year = pd.date_range(first, first + _YEAR, freq="h", inclusive="left")
            source = year[rows_at(year, times, by_month_and_day=True)]
            if last > year[-1] + _LEFT_OVER:
                template = "Of {name}, the year {span} is used. The setting period chooses another."
                warnings.append(say(template, name=name, span=span(year)))
            if dates is not None and not readings.typical:
                template = "{name} is not from the weather's dates, and is matched to it by month and day."
                warnings.append(say(template, name=name))
        hourly = hourly.reaching(source)
        filled = hourly.filled(self.longest_gap_h, self.short_gap_h)
        if self.period:
            filled = filled.where((filled.index >= first - slack) & (filled.index <= last + slack))
        values = filled.reindex(source).to_numpy()
        if (missing := np.isnan(values) & needed).any():
            raise SettingError("file", self._gap_words(filled, source[missing].min()))
        if count := int((hourly.values.reindex(source).isna().to_numpy() & needed).sum()):
            warnings.append(filled_words(count, name))
        return np.where(needed, values, 0.0), warnings

    def notes(self, values: Vector) -> list[str]:
        """Return a line on how the files were read and what came of it, given the values that a run got."""
        names: dict[str, list[str]] = {}
        for name, meaning, *_ in self.readings.found:
            names.setdefault(meaning, []).append(name)
        listed = {meaning: ", ".join(files[:3]) + ", ..." * (len(files) > 3) for meaning, files in names.items()}
        *lines, last = (say("{files} is read as {meaning}.", files=listed[each], meaning=each) for each in listed)
        return [*lines, say("{reading} {outcome}", reading=last, outcome=self.outcome(values))]

    def _gap_words(self, filled: pd.Series, hour: pd.Timestamp) -> str:
        gap = next(gap for gap in gaps_in(filled) if gap.first <= hour <= gap.last)
        inside = filled.index[0] < gap.first and gap.last < filled.index[-1]
        remedy = f"Mend it, choose another period, or set longest_gap_h to {gap.hours} to have it interpolated."
        remedy += " If the value only stood still, set holds to true." * (self.holds is None)
        remedy = remedy if inside else "Give a longer series, or run only its dates with simulation.period."
        problem = f"cannot be used: {self.name} has no {self.label} {gap.words(self.readings.typical)}."
        return " ".join([problem, *self.readings.warnings, remedy])

    def chosen(self, table: Table, candidates: Sequence[str]) -> tuple[Table, list[str]]:
        """Return the rows to use and the headings of their values."""
        if self.column:
            names = [self.column] if isinstance(self.column, str) else self.column
            return table, list(dict.fromkeys(table.required(name, "column") for name in names))
        found = self.likeliest(table, candidates)
        if not found:
            raise InputError(f"{table.path} has no column of numbers beside its times. It has {table.listed}.")
        if len(found) > 1:
            problem = f"is needed, since the {self.label} in {table.path} may be {' or '.join(map(repr, found[:12]))}."
            added = [found] if len(found) == 2 and self.use in ENERGY else []
            raise Doubt("column", f"{problem} Name one.", [*found[:12], *added])
        return table, found

    def likeliest(self, table: Table, candidates: Sequence[str]) -> list[str]:
        """Return the columns that the headings point to."""
        named = [each for each in candidates if re.search(self.heading, table.words[each])]
        with_unit = [each for each in candidates if self._has_unit(each)]
        aside = table.matching(f"{_NUMBERING}|{DURATION}")
        measured = [each for each in candidates if each not in aside]
        return [each for each in named if each in with_unit] or with_unit or named or measured or list(candidates)

    def _has_unit(self, heading: str) -> bool:
        try:
            return self.unit_stated(heading) is not None
        except PartlyRead:
            return True

    def unit_stated(self, text: str) -> Unit | None:
        """Return the unit that a text states, if it is one of this kind's."""
        return unit_in(text, self.units)

    def unit_of(self, table: Table, heading: str) -> Statement:
        """Return the unit of the setting, or else that which the table states."""
        choices = unit_names(self.units)
        if found := stated_unit(table, heading, self.unit_stated, choices, self.unit):
            return found
        if self.usual_unit:
            return Statement(self.usual_unit, "")
        problem = f"is needed, since {heading} in {table.path} has none. Choose from {choices}."
        raise Doubt("unit", problem, self.likely_units)

    def currency_of(self, table: Table, heading: str) -> tuple[str, ...]:
        """Return the codes that a column's money may have, if it is money and the table names it."""
        return ()

    def read(self, column: Column) -> tuple[Reading, Rows]:
        """Return a column's reading and its rows, which must lie within the limits."""
        reading = detect(column, self)
        values = column.values(reading.missing)
        problem = f"which in {column.unit.name} is no {self.label}. Mend it, or set unit, or list it in missing."
        column.refuse(np.flatnonzero((values < self.limits[0]) | (values > self.limits[1])), problem)
        return reading, sensible_rows(column, reading)

    def meaning(self, column: Column, reading: Reading) -> str:
        """Return what a column is taken to be."""
        return self.label

    def periods_of(self, column: Column, rows: Rows) -> pd.DataFrame | None:
        """Return the rows themselves, if they are to be kept."""
        return None

    def figure(self, values: pd.Series) -> tuple[float, str]:
        """Return the one figure by which a user can tell that some hours are right, and its unit."""
        ours = next((unit.name for unit in self.units.values() if (unit.scale, unit.offset) == (1, 0)), "")
        return float(values.mean()), ours

    def hours(self, readings: Readings) -> pd.Series:
        """Return the hours of the ``period`` on the files' own clock, with short gaps filled."""
        values = readings.hourly().filled(self.longest_gap_h, self.short_gap_h)
        if self.period and (values := values.loc[slice(*map(str, period_days(self.period)))]).empty:
            raise SettingError("period", f"is {self.period}, and {self.name} has no values then. Choose another.")
        return values

    def first_year(self, readings: Readings) -> str:
        """Return the figure of the hours that a run would take, and their dates."""
        values = self.hours(readings)
        first, end = values.index[0].round("D"), (values.index[-1] + HOUR).round("D")
        if end > first:  # a run takes whole days
            days = pd.date_range(first, min(end, first + _YEAR), freq="h", inclusive="left")
            values = readings.hourly().reaching(days).filled(self.longest_gap_h, self.short_gap_h)[days]
        (figure, unit), lacking = self.figure(values), int(values.isna().sum())
        shown = f"{figure:,.0f}" if abs(figure) >= 1000 else f"{figure:.4g}"
        words = f"{shown} {unit} {span(values.index)}"
        if np.nanmedian(readings.step_h) > 7 * 24:  # two readings of bills may differ only in their months
            words += f", and {values.resample('MS').mean().idxmax():%B} is highest"
        return words + f", with {lacking:,} hours missing" * bool(lacking)

    def outcome(self, values: Vector) -> str:
        """Return a sentence with the one figure by which a user can tell that the values are right."""
        mean, unit = self.figure(pd.Series(values))
        return say("Its mean is {mean:.3g} {unit}.", mean=mean, unit=unit)


def _all_files(series: Measured) -> Readings:
    return reduce(_joined, (_one_file(series, Path(name)) for name in dict.fromkeys(series.file)))


def _one_file(series: Measured, path: Path) -> Readings:
    """Return what one table holds. Several columns are added."""
    whole, times = dated_table(path, series)
    table, headings = series.chosen(whole, [h for h in whole.words if h not in times.headings and whole.is_numeric(h)])
    times = times if table is whole else find_times(table, series.time_column)
    refuse_several_series(table, times)
    return reduce(partial(_joined, added=True), (_one_column(series, table, times, h) for h in headings))


def _one_column(series: Measured, table: Table, times: Times, heading: str) -> Readings:
    stated = series.unit_of(table, heading)
    column = column_in(table, times, heading, stated, series.use, series)
    reading, rows = series.read(column)
    periods = series.periods_of(column, rows)
    hourly, clock, unit = by_the_hour(column, rows), column.clock, column.unit.name
    meaning = say(
        "{meaning} {unit}, from the column '{heading}', with {pace}",
        meaning=series.meaning(column, reading),
        heading=heading,
        unit=unit if unit.startswith("per ") else say("in {unit}", unit=unit),
        pace=pace(np.array([clock.step_s]) if rows.kind == "level" else rows.spans.lengths, clock),
    )
    settings: dict[str, tuple[Any, str]] = {
        "column": (heading, "It is named." if series.column else "It is the likeliest of the columns of numbers."),
        "unit": (unit, f"The table has {stated.text.strip()[:80]!r}." if stated.text else "None is stated."),
        **({"time_column": (list(times.own), "It holds the dates.")} if times.own else {}),
        **table.found,
        **({"time_zone": clock.zone} if clock.zone else {}),
        **{key: (getattr(reading, key), evidence) for key, evidence in reading.evidence.items()},
    }
    settings = {key: each for key, each in settings.items() if key in type(series).model_fields}
    given = {key: each for key, each in series if each not in (None, {}, [], ())}
    settings |= {key: (each, "It is set.") for key, each in given.items() if key not in ("file", "column")}
    return Readings(
        **_as_fields(hourly),
        utc_offset_h=clock.utc_offset_h,
        typical=bool(clock.typical_year),
        currency=series.currency_of(table, heading),
        warnings=tuple(column.warnings),
        found=(Found(table.path.name, meaning, heading, settings, periods),),
    )


def _joined(one: Readings, other: Readings, added: bool = False) -> Readings:
    far = abs(int(other.first[:4]) - int(one.first[:4])) > MOST_YEARS
    if far or (other.typical, other.currency) != (one.typical, one.currency):
        names = other.found[0].file, one.found[0].file
        raise InputError("{} cannot be joined to {}. Give files of one kind and currency.".format(*names))
    offset_h = other.utc_offset_h if one.utc_offset_h is None else one.utc_offset_h
    mine, theirs = one.hourly(offset_h), other.hourly(offset_h)
    hourly = mine.joined(theirs)
    return replace(
        one,
        **_as_fields(replace(hourly, values=mine.values + theirs.values) if added else hourly),
        utc_offset_h=offset_h,
        warnings=tuple(dict.fromkeys(one.warnings + other.warnings)),
        found=one.found + other.found,
    )


def _as_fields(hourly: Hourly) -> dict[str, Any]:
    first = hourly.values.index[0].isoformat()
    return {"first": first, "values": hourly.values.to_numpy(), "step_h": hourly.step_h.to_numpy()}
