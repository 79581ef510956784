"""The one reader of columns, for every use. It obeys a reading, and decides nothing that the reading says."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column
from hpsim.series.counters import Counter
from hpsim.tables.clock import DAY_S, HOUR_S
from hpsim.tables.hours import SKIPPED, Hourly, Kind, Spans, hours_of, usual_spans
from hpsim.tables.units import MONTH_H

Sign = Literal["net", "positive", "negative"]
# Both assumed. No defrost lasts longer, and a value below this share of a high one says that the plant is off.
_LONGEST_DEFROST_S, OFF = 1800, 0.05
# This share of any values are taken to be usual, which lets a quarter of them be odd.
USUAL = 0.75


@dataclass
class Reading:
    """Settings that a user can type, and the evidence for each that the user did not."""

    missing: tuple[float, ...] | None = None
    cumulative: bool | None = None
    restarts: bool | None = None
    deliveries: bool | None = None
    stamps: str | None = None
    holds: bool | None = None
    longest_hold_h: float | None = None
    sign: Sign | None = None
    largest_kw: float | None = None
    longest_gap_h: float | None = None
    evidence: dict[str, str] = field(default_factory=dict)


class Rows(NamedTuple):
    """A value for each span of time. ``at`` is the position among the column's rows that each came from."""

    spans: Spans
    values: Vector
    kind: Kind
    at: np.ndarray

    @property
    def totals(self) -> Vector:
        """The energy of each, in Wh."""
        return self.values if self.kind == "total" else self.values * self.spans.lengths / HOUR_S

    @property
    def sizes_kw(self) -> Vector:
        """The size of each one's mean power."""
        return np.abs(self.totals) / self.spans.lengths * HOUR_S / 1e3


def read_rows(column: Column, reading: Reading) -> Rows:
    """Return what a column says, and for which times."""
    values, unit = column.values(reading.missing), column.unit
    if not unit.total and (key := "cumulative" if reading.cumulative else "deliveries" if reading.deliveries else ""):
        raise SettingError(key, f"is for amounts, and {column.heading} is in {unit.name}. Remove it.")
    if reading.cumulative:
        counter = Counter(column, values)
        rows = Rows(*counter.between(bool(reading.restarts), reading.sign is not None), "total", counter.at[1:])
    elif reading.deliveries:
        at = np.flatnonzero(values > 0)
        if len(at) < 2:
            raise SettingError("deliveries", f"needs two or more, and {column.place} has {len(at)}. Give more.")
        stamps_s = column.clock.stamps_s[at]
        rows = Rows(Spans(stamps_s[:-1], np.diff(stamps_s), np.diff(stamps_s)), values[at[1:]], "total", at[1:])
    else:
        rows = _by_interval(column, reading, values)
    if reading.largest_kw is not None:
        rows = rows._replace(values=np.where(rows.sizes_kw > reading.largest_kw, np.nan, rows.values))
    if reading.sign in ("positive", "negative"):
        cooling = (rows.values < 0) & ~defrosts(rows)
        kept = rows.values * ~cooling if reading.sign == "positive" else np.abs(rows.values * cooling)
        rows = rows._replace(values=kept)
    return rows


def by_the_hour(column: Column, rows: Rows) -> Hourly:
    """Return hourly means. A demand is never negative, so heat that ran backwards is taken from the hours after."""
    hourly = hours_of(rows.spans, rows.values, rows.kind, column.clock.typical_year)
    starts, lengths, _ = rows.spans
    lacking_h = hourly.values.notna().sum() - lengths[np.isfinite(rows.values)].sum() / HOUR_S
    lacking_h -= (starts[0] % HOUR_S + -rows.spans.ends[-1] % HOUR_S) / HOUR_S
    if lacking_h >= 1 and not column.is_state:
        template = "{name} has short gaps of {hours:,.0f} hours in all. Each gets the mean of the rest of its hour."
        column.warnings.append(say(template, name=column.table.path.name, hours=lacking_h))
    if column.use not in ("heat", "cooling") or not (hourly.values < 0).any():
        return hourly
    so_far = hourly.values.fillna(0.0).cumsum()
    if so_far.iloc[-1] < 0:
        raise SettingError("sign", f"cannot be 'net', since {column.place} adds up to less than zero. Remove it.")
    given = so_far.cummax().clip(0.0, so_far.iloc[-1])
    return Hourly(given.diff().fillna(given).where(hourly.values.notna()), hourly.step_h)


def defrosts(rows: Rows) -> np.ndarray:
    """Tell which rows are in a brief negative spell that follows heating. One row of an hour is brief too."""
    at, (starts, lengths, _) = np.flatnonzero(rows.values < 0), rows.spans
    before = pd.Series(np.r_[1.0, rows.values]).replace(0.0, np.nan).ffill().to_numpy()[at]
    # A coarse meter shows zeros within a spell.
    pause_s = np.diff(starts[at], prepend=-np.inf) - np.roll(lengths[at], 1)
    spell = ((before > 0) | (pause_s > _LONGEST_DEFROST_S)).cumsum()
    first, last = np.searchsorted(spell, spell), np.searchsorted(spell, spell, side="right") - 1
    longest_s = np.where(first == last, HOUR_S, _LONGEST_DEFROST_S)
    found = np.zeros(len(rows.values), dtype=bool)
    found[at] = (before[first] > 0) & (rows.spans.ends[at[last]] - starts[at[first]] <= longest_s)
    return found


def is_off(column: Column, values: Vector) -> np.ndarray:
    """Tell where a power or a flow is as good as zero. It may stay so for months."""
    can_be_off = column.is_energy or "/" in column.unit.name.replace("/kWh", "")
    return can_be_off & (np.abs(values) <= OFF * np.nanquantile(np.abs(values), USUAL))


def _by_interval(column: Column, reading: Reading, values: Vector) -> Rows:
    kind: Kind = "total" if column.unit.total else "level" if column.use == "level" and not reading.holds else "mean"
    counts = np.isfinite(values) | (not reading.holds or np.isfinite(values).sum() < 2)
    if kind != "total" and not counts.all():  # a blank lets the value hold, and a fault ends it
        counts |= column.table.cells[column.heading].to_numpy()[column.clock.rows] != ""
    at = np.flatnonzero(counts)
    ending = column.clock.ending if reading.stamps is None else reading.stamps == "end"
    clock, values = replace(column.clock.of(at), ending=ending), values[at]
    stated = None if reading.holds else column.stated
    spans = usual = stated or usual_spans(clock, "level" if kind == "level" else "mean")
    if reading.holds:
        ends = usual.ends if ending else np.r_[usual.starts[1:], usual.ends[-1]]
        starts = np.r_[usual.starts[0], ends[:-1]]
        stale = (ends - starts > (reading.longest_hold_h or np.inf) * HOUR_S) & ~is_off(column, values)
        spans = Spans(np.where(stale, usual.starts, starts), np.where(stale, usual.lengths, ends - starts), usual.steps)
    if ending and not stated and kind == "total" and clock.step_s > SKIPPED * DAY_S:
        last_days = pd.to_datetime(spans.ends, unit="s")
        if (last_days.day != 1).any() and ":" not in column.first_stamp:
            spans = spans._replace(starts=spans.starts + DAY_S)  # a bill's last day belongs to it
    if column.unit.name.endswith("/month"):
        days = pd.to_datetime(spans.starts + spans.lengths / 2, unit="s").days_in_month.to_numpy()
        values = values * np.where(spans.lengths < SKIPPED * MONTH_H * HOUR_S, MONTH_H / (24 * days), 1.0)
    return Rows(spans, values, kind, at)
