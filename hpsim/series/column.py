"""A column of measured values, and what its table says of it: its unit, its money, and which series it belongs to."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.numerals import is_code
from hpsim.physics.kernel import Vector
from hpsim.tables.clock import DAILY_S, DAY_S, HOUR_S, MONTHLY_S, Clock, read_clock
from hpsim.tables.hours import JITTER, MOSTLY, SKIPPED, Spans, keeps_a_step, rows_that_count
from hpsim.tables.lengths import stated_spans
from hpsim.tables.money import currencies_in
from hpsim.tables.options import Doubt, TimeOptions
from hpsim.tables.table import Table
from hpsim.tables.times import Times
from hpsim.tables.units import MONTH_H, PartlyRead, Unit, for_period, is_unit, words

# Heat and cooling are demands, and other energy keeps its sign. A mean is for an interval, and a level for a moment.
Use = Literal["heat", "cooling", "signed", "price", "mean", "level"]
ENERGY = ("heat", "cooling", "signed")

_UNIT_HEADING = r"\bunits?\b(?! (?:price|cost|rate|id|name))|\buom\b|enhe[dt]$|einheit$|eenheid$|^yksikko|^unite$"
_FOR_A_PERIOD = r"\b(?:per|pro) (\w+)|wh (day)\b|(?:average|mean) (daily)|(daily) (?:average|mean)"
_CURRENCY_HEADING = r"currency|valuta|wahrung|valuutta"
# A quantity in a title, such as a fuse of 25 kW, is not the unit of the rows.
_QUANTITY = re.compile(r"(?<![\w.,:/-])(?!(?:19|20)\d\d\b)\d[\d.,]*\s?[^\s\d(]\S*|per cent")
# Assumed: a code such as 9999 is a gap if it is so many times as large as all else. No measurement is above the second.
_CODE_STANDS_OUT, _LARGEST = 3, 1e15


@dataclass(frozen=True, eq=False)
class Column:
    """``written`` has a number for each row of the table. The clock has the rows that are the column's own."""

    table: Table
    times: Times
    clock: Clock
    heading: str
    written: Vector
    unit: Unit
    use: Use
    stated: Spans | None = None  # how long each row lasts, if the table says so
    warnings: list[str] = field(default_factory=list)  # which grow as it is read

    @property
    def is_energy(self) -> bool:
        """Whether it is power or energy."""
        return self.use in ENERGY

    @property
    def is_state(self) -> bool:
        """Whether it is a temperature, a flow or the like."""
        return self.use in ("mean", "level")

    @property
    def place(self) -> str:
        """What refusals call it."""
        return f"{self.heading} in {self.table.path}"

    @property
    def first_stamp(self) -> str:
        """The first date as it is typed, with its time of day. Serial days and the like are not typed."""
        return " ".join(self.table.cells[each].iloc[0] for each in self.times.own)

    def values(self, missing: Sequence[float] | None = None) -> Vector:
        """Return the values in our unit and in the order of time, with NaN for those that are missing."""
        written = self.written[self.clock.rows]
        return np.where(np.isin(written, missing or ()), np.nan, written) * self.unit.scale + self.unit.offset

    def line(self, at: int) -> int:
        """Return the line in the file of a position in time."""
        return int(self.table.cells.index[self.clock.rows[at]])

    def refuse(self, at: np.ndarray, problem: str) -> None:
        """Raise the error for the first of some positions in time, if there are any."""
        if len(at):
            raise self.table.fault(self.heading, self.clock.rows[at[0]], problem)

    def says(self, pattern: str) -> bool:
        """Tell whether the heading, a title or a column of one name has certain words."""
        names = [names[0] for names in self.table.labels.values() if len(names) == 1]
        return any(re.search(pattern, words(text)) for text in (self.heading, *titles(self.table), *names))

    def times_say(self, pattern: str) -> bool:
        """Tell whether the heading of the times has certain words."""
        return any(re.search(pattern, words(each)) for each in self.times.own or self.times.headings)


class Statement(NamedTuple):
    """A unit, the words that state it, and what each row must be multiplied by to be in it."""

    unit: Unit
    text: str
    factors: Vector | float = 1.0
    is_set: bool = False  # by the user


def column_in(
    table: Table,
    times: Times,
    heading: str,
    stated: Statement,
    use: Use,
    options: TimeOptions,
    clock: Clock | None = None,
) -> Column:
    """Return a column with the rows that are its own. A ``clock`` is that of all the table's rows."""
    written, unit, warnings = measured_numbers(table, heading) * stated.factors, stated.unit, list[str]()
    own = np.ones(len(written), dtype=bool)
    if options.holds is not False and use not in ("mean", "level"):
        own = rows_that_count(written)
    if clock is None:
        clock = read_clock(table.rows(own), times.rows(own), written[own, None], options)
        clock = replace(clock, rows=np.flatnonzero(own)[clock.rows])
        warnings += [*table.notes, *clock.notes]
    clock = clock.of(own[clock.rows])
    if not unit.total and np.isnan(written).any() and (options.holds or not keeps_a_step(clock)):
        # Where each change of any quantity makes a row, a blank says that this one has not changed.
        clock = clock.of(table.cells[heading].to_numpy()[clock.rows] != "")
    spans = stated_spans(table, times, clock, heading, warnings) if own.all() and use != "level" else None
    if np.isfinite(written[clock.rows]).sum() < (1 if spans else 2):
        raise InputError(f"{table.path} has fewer than two values of {heading}.")
    # Under a heading such as "Heat per day (kWh)", rows that are longer than a day have a day's mean.
    found = re.search(_FOR_A_PERIOD, table.words[heading]) if unit.total and not stated.is_set else None
    power = for_period(unit, next(filter(None, found.groups()))) if found else None
    unit = power if power and clock.step_s > SKIPPED * HOUR_S * unit.scale / power.scale else unit
    return Column(table, times, clock, heading, written, unit, use, spans, warnings)


def pace(lengths_s: np.ndarray, clock: Clock) -> str:
    """Return the words for how often rows come, and on which clock."""
    step_s = float(np.quantile(lengths_s, 0.5, method="lower"))
    if (np.abs(lengths_s - step_s) <= JITTER * step_s).mean() < MOSTLY:
        return say("uneven rows, about one {every}", every=_every(step_s, clock))
    return say("a row {every}", every=_every(step_s, clock))


def _every(step_s: float, clock: Clock) -> str:
    if step_s >= MONTHLY_S:
        months = round(step_s / (MONTH_H * HOUR_S))
        return say("every month") if months == 1 else say("every {months} months", months=months)
    if step_s > DAILY_S:
        days = round(step_s / DAY_S)
        return say("every day") if days == 1 else say("every {days} days", days=days)
    unit_s, unit = (HOUR_S, "h") if step_s >= HOUR_S else (60, "min") if step_s >= 60 else (1, "s")
    if clock.utc_offset_h is None:
        return say("every {count:.3g} {unit} in local time", count=step_s / unit_s, unit=unit)
    zone = f"UTC{clock.utc_offset_h:+g}".removesuffix("+0")
    return say("every {count:.3g} {unit} in {zone}", count=step_s / unit_s, unit=unit, zone=zone)


def titles(table: Table) -> list[str]:
    """Return the lines above a table, without the quantities in them."""
    return [_QUANTITY.sub("", " ".join(filter(None, row))) for row in table.preamble]


def stated_unit(
    table: Table, heading: str, read: Callable[[str], Unit | None], choices: str, given: str | None, key: str = "unit"
) -> Statement | None:
    """Return the unit that is ``given`` as a setting, or that in the heading, in a column of units or in the titles."""

    def whole(text: str) -> Unit | None:
        try:
            return read(text)
        except PartlyRead as part:
            raise SettingError(
                key,
                f"is needed. In {table.path}, {text.strip()[:80]!r} has a unit whose '{part}' is not understood. "
                f"Convert the values, or if the unit is miswritten choose from {choices}.",
            ) from None

    if given:
        with suppress(PartlyRead):
            if unit := read(given):
                return Statement(unit, given, is_set=True)
        raise SettingError(key, f"cannot be {given!r}. Choose from {choices}.")
    columns = _unit_columns(table, heading)
    if unit := whole(heading):
        for beside in [each for each in columns if table.words[each] and _follows(table, each, heading)]:
            if any(other and other[1:] != unit[1:] for other in map(whole, columns[beside])):
                problem = f"is needed, since {heading} and {beside} in {table.path} state different units."
                both = [each.name for each in (unit, *map(whole, columns[beside])) if each]
                raise Doubt(key, f"{problem} Choose from {choices}.", both)
        return Statement(unit, heading)
    for beside, names in columns.items():
        units = {name: whole(name) for name in names}
        if any(units.values()):
            return _by_row(table, beside, units)
        if _follows(table, beside, heading):
            return None  # it is in a unit of something else
    in_titles = {unit[1:]: Statement(unit, line) for line in titles(table) if (unit := whole(_unit_words(line)))}
    return next(iter(in_titles.values())) if len(in_titles) == 1 else None


def money_statements(table: Table, heading: str) -> list[str]:
    """Return the texts that may name a column's money, with the nearest first."""
    names = table.labels
    columns = [*_unit_columns(table, heading), *(each for each in table.matching(_CURRENCY_HEADING) if each in names)]
    for each in columns:
        if len({tuple(currencies_in(name)) for name in names[each]} - {()}) > 1:
            raise table.several_series(each, names[each])
    return [heading, *(" ".join(names[each]) for each in columns)]


def refuse_several_series(table: Table, times: Times) -> None:
    """Refuse a table in which series with different names cover the same time, even if no two rows have one stamp."""
    for heading, names in table.labels.items():
        if len(names) < 2 or heading in times.headings or heading in times.own:
            continue
        cells = table.cells[heading].str.strip()
        in_blocks = (cells != cells.shift()).sum() == len(names)
        if in_blocks or re.search(r"entity|sensor", table.words[heading]):
            ends = pd.Series(times.stamps, cells.index).groupby(cells).agg(["min", "max"]).sort_values("min")
            if (ends["max"].to_numpy()[:-1] - ends["min"].to_numpy()[1:] > np.timedelta64(1, "h")).any():
                raise table.several_series(heading, names)


def _unit_words(line: str) -> str:
    """Return a title without its single letters, which are seldom units there."""
    names_one = re.search(r"(?:\bin |\bi |[:(\[] ?|unit )\w\b", line, re.I)
    return line if names_one else re.sub(r"(?<![\w/])\w\b(?!/)", "", line)


def _follows(table: Table, one: str, other: str) -> bool:
    return table.cells.columns.get_loc(one) == table.cells.columns.get_loc(other) + 1


def _unit_columns(table: Table, heading: str) -> dict[str, list[str]]:
    """Return the columns that are called units or hold nothing else, with the nearest first."""
    names, called = table.labels, table.matching(_UNIT_HEADING)
    found = [each for each in names if each in called or all(len(name) > 1 and is_unit(name) for name in names[each])]
    return {each: names[each] for each in table.nearest(heading, found)}


def _by_row(table: Table, heading: str, units: dict[str, Unit | None]) -> Statement:
    text, first = next((name, unit) for name, unit in units.items() if unit)
    if any(unit is None or (unit.total, unit.offset) != (first.total, first.offset) for unit in units.values()):
        raise table.several_series(heading, sorted(units, key=lambda name: name != text))
    factors = {name: unit.scale / first.scale for name, unit in units.items() if unit}
    return Statement(first, text, table.cells[heading].str.strip().map(factors).fillna(1.0).to_numpy(dtype=float))


def measured_numbers(table: Table, heading: str) -> Vector:
    """Return a column, with NaN for codes such as -999."""
    written = table.numbers(heading)
    usual = np.nanmax(np.abs(np.where(is_code(written), 0.0, written)), initial=0.0)
    stands_out = (np.abs(written) > _CODE_STANDS_OUT * usual) & (usual > 0)
    written[is_code(written) & ((written <= -999) | stands_out)] = np.nan
    if not np.isfinite(written).any():
        raise InputError(f"{table.path} has no values of {heading}.")
    table.refuse(heading, np.abs(written) > _LARGEST, "which is beyond all measure. Mend it.")
    return written
