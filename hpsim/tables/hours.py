"""Readings at any step as whole hours, and their gaps."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import joined, say
from hpsim.physics.kernel import Vector
from hpsim.tables.clock import DAILY_S, DAY_S, HOUR_S, MONTHLY_S, Clock
from hpsim.tables.stamps import in_seconds

# A gap is short if it lasts no more than this many hours, or this many of the readings' own steps.
SHORT_GAP_H, SHORT_GAP_STEPS = 6, 3
# All assumed. Months differ by a tenth, and loggers by less. A step of this many usual ones has skipped a row.
JITTER, SKIPPED = 0.12, 1.5
# A rule holds if this share of the rows keep it. The usual step is that of so many rows around.
MOSTLY, _AROUND = 0.8, 15
# A column is sparse if this share of its values keep a step. Spot checks are at most as far apart as this share are.
_REGULAR, _WIDEST = 0.7, 0.85
# So many steps on each side show the shortest. A typical year that lacks more hours is only a part of one.
_NEAR, _SLIPPED_H = 9, 48
HOUR = pd.Timedelta(hours=1)

# A level is read at a moment. A mean or a total belongs to an interval.
Kind = Literal["level", "mean", "total"]
INTERPOLATED = say("interpolated")


class Gap(NamedTuple):
    """The first and last hour without a value."""

    first: pd.Timestamp
    last: pd.Timestamp

    @property
    def hours(self) -> int:
        return (self.last - self.first) // HOUR + 1

    def words(self, typical: bool = False) -> str:
        """Return the dates, without the year if it is only a label."""
        first, last = (
            joined([f"{each:%d %B}" if typical else f"{each:%Y-%m-%d}", f"{each:%H:%M}"])
            for each in (self.first, self.last)
        )
        return say("from {first} to {last}", first=first, last=last)


@dataclass(frozen=True, eq=False)
class Hourly:
    """A value for each hour, stamped with its start, and NaN in gaps. ``step_h`` is the time between readings then."""

    values: pd.Series
    step_h: pd.Series

    def moved(self, hours: float, typical: bool) -> "Hourly":
        """Return it on a clock that is some hours ahead. A typical year goes round."""
        shift = round(hours)
        if typical and len(self.values) >= 365 * 24:
            return Hourly(*(pd.Series(np.roll(each, shift), each.index) for each in (self.values, self.step_h)))
        return Hourly(self.values.shift(shift, "h"), self.step_h.shift(shift, "h"))

    def over(self, index: pd.DatetimeIndex) -> "Hourly":
        """Return it for other hours."""
        return Hourly(self.values.reindex(index), self.step_h.reindex(index, method="nearest"))

    def reaching(self, times: pd.DatetimeIndex) -> "Hourly":
        """Return it with as many more hours at its ends as it takes to reach some times."""
        ends = self.values.index[[0, -1]].union([times.min(), times.max()])
        return self.over(pd.date_range(ends[0], ends[-1], freq="h"))

    def masked(self, missing: pd.Series) -> "Hourly":
        """Return it without some values."""
        return Hourly(self.values.mask(missing), self.step_h)

    def joined(self, other: "Hourly") -> "Hourly":
        """Return it with another's values where it has none, or has them at a longer step."""
        mine, theirs = self.reaching(other.values.index), other.reaching(self.values.index)
        keep = theirs.values.isna() | (mine.values.notna() & (mine.step_h <= theirs.step_h))
        return Hourly(mine.values.where(keep, theirs.values), mine.step_h.where(keep, theirs.step_h))

    def filled(self, longest_h: float | None, usual_h: float = SHORT_GAP_H) -> pd.Series:
        """Return the values with short gaps interpolated, those over six hours from the same hour of the days around.

        A leap day that is missing as a whole counts as short, since many records leave it out.
        """
        values, index = self.values.to_numpy(), self.values.index
        starts, lengths = runs(np.isnan(values))
        if not len(starts) or lengths[0] == len(values):
            return self.values
        usual = np.maximum(usual_h, SHORT_GAP_STEPS * self.step_h.to_numpy()[starts])
        middles = index[starts + lengths // 2]
        short = lengths <= (usual if longest_h is None else longest_h)
        short |= (lengths == 24) & (middles.month == 2) & (middles.day == 29)
        by_day = short & (lengths > SHORT_GAP_H)
        daily = _interpolated(values, by_day, every=24) if by_day.any() else values
        return pd.Series(np.where(np.isnan(daily), _interpolated(values, short), daily), index)


def filled_words(hours: int, what: str, how: str = INTERPOLATED) -> str:
    """Return the sentence that counts the filled hours."""
    if hours > 1:
        return say("{hours} missing hours of {what} are {how}.", hours=hours, what=what, how=how)
    return say("1 missing hour of {what} is {how}.", what=what, how=how)


def gaps_in(values: pd.Series) -> list[Gap]:
    """Return each run of hours without a value."""
    starts, lengths = runs(values.isna().to_numpy())
    return list(map(Gap, values.index[starts], values.index[starts + lengths - 1]))


def laid_on(values: pd.Series, times: pd.DatetimeIndex) -> pd.Series:
    """Return the values at these times, or if they are for other years, those of their first year by month and day."""
    if values.index[0] <= times.min() and times.max() <= values.index[-1]:
        return values.reindex(times)
    return by_calendar(values, times)


def by_calendar(values: pd.Series, times: pd.DatetimeIndex) -> pd.Series:
    """Return the first year's value for each month, day and hour. 29 February gets the 28th's if it has none."""
    year = values[values.index < values.index[0] + pd.DateOffset(years=1)]
    slots = np.full((13, 32, 24), np.nan)
    slots[year.index.month, year.index.day, year.index.hour] = year.to_numpy()
    slots[2, 29] = np.where(np.isnan(slots[2, 29]), slots[2, 28], slots[2, 29])
    if (year.index[0].month, year.index[0].day) == (2, 29):  # such a year ends before the 28th
        slots[2, 28] = slots[2, 29]
    return pd.Series(slots[times.month, times.day, times.hour], times)


class Spans(NamedTuple):
    """When each row begins, how long it lasts, and the usual time between the rows around it, in seconds."""

    starts: np.ndarray
    lengths: np.ndarray
    steps: np.ndarray

    @property
    def ends(self) -> np.ndarray:
        return np.asarray(self.starts + self.lengths)

    def holding(self, times_s: np.ndarray) -> np.ndarray:
        """Return the span that each of some times lies in, or -1."""
        row = np.searchsorted(self.starts, times_s, side="right") - 1
        return np.where(times_s < self.ends[row], row, -1)


def to_hours(clock: Clock, values: Vector, kind: Kind) -> Hourly:
    """Return a column's hourly means, if each row lasts for the usual step."""
    return hours_of(usual_spans(clock, kind), values[clock.rows], kind, clock.typical_year)


def keeps_a_step(clock: Clock) -> bool:
    """Tell whether rows come at a step, so that a longer time between two is a whole number of missing rows."""
    steps = usual_spans(clock, "mean").steps
    ratios = np.diff(clock.stamps_s) / (steps[1:] if clock.ending else steps[:-1])
    whole = np.maximum(np.round(ratios), 1)
    return not len(ratios) or bool((np.abs(ratios - whole) <= JITTER).mean() >= MOSTLY and (whole == 1).mean() >= 0.5)


def rows_that_count(values: Vector) -> np.ndarray:
    """Tell which rows are a column's own. One that has a value in every so many rows has no gaps between them."""
    filled = np.flatnonzero(np.isfinite(values))
    if len(filled) == len(values):
        return np.ones(len(values), dtype=bool)
    apart = pd.Series(np.diff(filled))
    usual = apart.rolling(_AROUND, center=True, min_periods=1).quantile(0.5, "lower")
    regular = ((apart - usual).abs() <= JITTER * usual).rolling(_AROUND, center=True, min_periods=1).mean() >= _REGULAR
    sparse = (regular & (usual > 1)).to_numpy()
    run = np.clip(np.searchsorted(filled, np.arange(len(values))) - 1, 0, len(sparse) - 1)
    return np.isfinite(values) | (~sparse[run] if sparse.sum() >= SHORT_GAP_STEPS else True)


def hours_of(spans: Spans, values: Vector, kind: Kind, typical_year: int | None) -> Hourly:
    """Return the hourly means of a value for each span."""
    starts, lengths, steps = spans
    hours, means = _means(spans, values * HOUR_S / lengths if kind == "total" else values)
    step_h = np.maximum(steps[np.maximum(np.searchsorted(starts, hours, side="right") - 1, 0)] / HOUR_S, 1.0)
    if kind == "level":  # the hours between sparse readings are no gaps
        first, count = runs(np.isnan(means))
        between = (count < step_h[first]) & (first > 0) & (first + count < len(means))
        means = _interpolated(means, between)
    index = pd.date_range(pd.Timestamp(hours[0], unit="s"), periods=len(hours), freq="h")
    hourly = Hourly(pd.Series(means, index), pd.Series(step_h, index))
    return _round_the_year(hourly, typical_year) if typical_year else hourly


def usual_spans(clock: Clock, kind: Kind) -> Spans:
    """Return the time that each row stands for, if a step that is longer than usual holds a gap."""
    stamps, step_s, ending = clock.stamps_s, clock.step_s, clock.ending
    if step_s > DAILY_S and len(np.unique(stamps // DAY_S)) == len(stamps):
        stamps = stamps // DAY_S * DAY_S
        if step_s >= MONTHLY_S and (spans := _whole_months(stamps, ending, several=kind != "level")):
            return spans
    elif step_s == HOUR_S and (stamps % HOUR_S == stamps[0] % HOUR_S).all() and stamps[0] % HOUR_S:
        stamps, ending = stamps // HOUR_S * HOUR_S, False  # a reading within each hour stands for that hour
    spacing = np.diff(stamps) if len(stamps) > 1 else np.array([step_s])
    spacing = (np.r_[spacing[0], spacing] if ending else np.r_[spacing, spacing[-1]])[: len(stamps)].astype(float)
    usual = widest = spacing
    if np.ptp(spacing):
        edge = _AROUND // 2
        around = pd.Series(np.pad(spacing, edge, mode="symmetric")).rolling(_AROUND, center=True)
        usual, widest = (around.quantile(share, "nearest").to_numpy()[edge:-edge] for share in (0.5, _WIDEST))
        usual = usual if kind == "level" else _despite_gaps(spacing, usual)
    lengths = np.where(spacing < SKIPPED * usual, spacing, usual)
    if kind == "level":
        lengths = np.minimum(lengths, DAY_S if step_s > DAILY_S else HOUR_S)
        usual = np.where((usual > HOUR_S) & (usual != DAY_S), widest, usual)  # three readings a day skip the night
    return Spans(stamps - lengths if ending else stamps, lengths, usual)


def _despite_gaps(spacing: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Return the usual step, which is the table's commonest wherever that is the shortest both before and after."""
    steps, counts = np.unique(spacing, return_counts=True)
    commonest = steps[counts.argmax()]
    shortest = pd.Series(np.pad(spacing, _NEAR, mode="symmetric")).rolling(_NEAR + 1).min().to_numpy()
    return np.where(np.maximum(shortest[_NEAR:-_NEAR], shortest[2 * _NEAR :]) == commonest, commonest, usual)


def _whole_months(days_s: np.ndarray, ending: bool, several: bool) -> Spans | None:
    """Return months, quarters or years, if every row is dated the first of a month or every row the last."""
    edges = (days_s + DAY_S).astype("datetime64[s]").astype("datetime64[M]")
    if (in_seconds(edges) == days_s + DAY_S).all():
        ending = True
    elif (in_seconds(edges) != days_s).any():
        return None
    apart = np.diff(edges).astype(int)
    usual = int(np.quantile(apart, 0.5, method="lower")) if several else 1
    months = np.minimum(np.r_[usual, apart] if ending else np.r_[apart, usual], usual)
    first = edges - months if ending else edges
    lengths = in_seconds(first + months) - in_seconds(first)
    return Spans(in_seconds(first), lengths, lengths)


def _means(spans: Spans, values: Vector) -> tuple[np.ndarray, Vector]:
    """Return the start of each hour, and its mean over the parts of it that have a value."""
    first, last = int(spans.starts[0] // HOUR_S), int(-(-spans.ends[-1] // HOUR_S))
    edges, known = np.arange(first, last + 1) * HOUR_S, np.isfinite(values)
    # Cut time at every edge of an hour or an interval. Each piece then lies in one hour and in at most one interval.
    cuts = np.unique(np.concatenate([edges, spans.starts, spans.ends]))
    row = spans.holding(cuts[:-1])
    weights = np.diff(cuts) / HOUR_S * ((row >= 0) & known[row])
    hour = (cuts[:-1] // HOUR_S - first).astype(np.int64)
    covered, sums = np.bincount(hour, weights), np.bincount(hour, weights * np.where(known, values, 0.0)[row])
    return edges[:-1], np.divide(sums, covered, out=np.full(len(covered), np.nan), where=covered > 0)


def _round_the_year(hourly: Hourly, year: int) -> Hourly:
    """Put hours that have slipped out of a typical year in at its other end."""
    index = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")
    if len(hourly.values) < len(index) - _SLIPPED_H:
        return hourly
    whole = hourly.over(index)
    for turn in (-len(index), len(index)):
        whole = Hourly(whole.values.fillna(hourly.values.shift(turn, "h")), whole.step_h)
    return whole


def runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each run of true flags starts, and its length."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - edges[::2]


def _interpolated(values: Vector, chosen: np.ndarray, every: int = 1) -> Vector:
    """Return values with the chosen ones of their gaps interpolated, from those that are some places apart."""
    mended, missing = values.copy(), np.isnan(values)
    for part in (mended[first::every] for first in range(every)):
        if len(known := np.flatnonzero(np.isfinite(part))):
            part[:] = np.interp(np.arange(len(part)), known, part[known])
    mended[missing] = np.where(np.repeat(chosen, runs(missing)[1]), mended[missing], np.nan)
    return mended
