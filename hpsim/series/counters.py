"""The readings of a meter: the evidence that a column holds such, and the energy between them."""

from functools import cached_property

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column
from hpsim.tables.clock import DAY_S, HOUR_S
from hpsim.tables.hours import MOSTLY, SKIPPED, Spans, keeps_a_step

METER = r"stallning|meter reading|cumul|kumul|ackumul|accumul|register|counter|zahlerstand|m(?:a|aa)lerstand|meterstand"
ON_CHANGE = r"changed|valid from|giltig fran|gultig ab"
_AT_START = r"start|\bfrom\b|\bfran\b|previous|opening|ingaende|anfang"
# All assumed. A step is large if this share of the others is smaller. A jump of so many large steps is no use of heat.
_LARGE, _JUMP = 0.95, 3
# A new count begins below this share of the old. One that begins each day may have come further by its first row.
_ANEW, _ANEW_DAILY = 0.5, 0.9
# A meter that dips in defrosts gains at least this many large steps and this share of its rises. No dip takes more
# than the last share of that gain, which tells it from energy that rises through an autumn and falls in spring.
_CLIMB_STEPS, _CLIMB_SHARE, _DEEPEST_DIP = 20, 0.25, 0.1
# A meter falls by no more than so many large steps. It turns in fewer rows than this share, unlike noise.
_FASTEST_FALL, _TURNS = 10, 0.4
# A count restarts on a quarter of an hour, and lasts for some rows. Many rows ahead show whether it has.
_QUARTER_S, _ROWS_IN_A_COUNT, _ROWS_AHEAD = 900, 8, 200
# A daily count shows only if it is read three times a day.
_LONGEST_DAILY_STEP_S = DAY_S / 3


class Counter:
    """A column as if it were a meter, without what a logger writes when it has no reading."""

    def __init__(self, column: Column, values: Vector) -> None:
        known = np.flatnonzero(np.isfinite(values))
        dropped = _dropouts(values[known])
        self.column, self.at, self.dropouts = column, known[~dropped], known[dropped]
        self.readings, self.stamps_s = values[self.at], column.clock.stamps_s[self.at]
        self.steps = np.diff(self.readings)
        self._deep = (self.steps < 0) & (self.readings[1:] <= _ANEW_DAILY * self.readings[:-1])
        self._moves = self.steps[(self.steps != 0) & ~self._deep & ~np.r_[False, self._deep][: len(self.steps)]]
        self._large = np.quantile(np.abs(self._moves), _LARGE) if len(self._moves) else np.inf

    @cached_property
    def dips(self) -> bool:
        """Whether it climbs steadily, apart from shallow falls."""
        steps, halved = self.steps, (self.steps < 0) & (self.readings[1:] <= _ANEW * self.readings[:-1])
        if not (steps[~halved] < 0).any() or _ROWS_IN_A_COUNT * halved.sum() > (steps > 0).sum():
            return False
        moves = np.minimum(steps[~halved], self._large)  # a jump, as when a plant starts, is no climb
        gain, path = moves.sum(), moves.cumsum()
        climbs = gain >= max(_CLIMB_STEPS * self._large, _CLIMB_SHARE * moves[moves > 0].sum())
        return bool(climbs and (np.maximum.accumulate(path) - path).max() <= _DEEPEST_DIP * gain)

    @cached_property
    def _drops(self) -> np.ndarray:
        """Which falls are too deep for a defrost. Near zero, only the time of day tells."""
        if not self.dips:
            return np.asarray(self._deep)
        sure, hours = self._deep & (-self.steps > _JUMP * self._large), self.stamps_s[1:] % DAY_S // HOUR_S
        likely = np.flatnonzero(self._deep & ((self.readings[1:] == 0) | np.isin(hours, hours[sure])))
        sure[likely[np.diff(self.stamps_s[1:][likely], prepend=-np.inf) > HOUR_S]] = True
        return np.asarray(sure)

    @cached_property
    def daily_restart_s(self) -> int | None:
        """The hour of the day in which it drops, if it is read several times a day and drops at no other."""
        drops_s, step_s = self.stamps_s[1:][self._drops], self.column.clock.step_s
        if len(drops_s) < 2 or step_s > _LONGEST_DAILY_STEP_S or np.diff(drops_s).min() < DAY_S / 2:
            return None
        usual_s = int(np.bincount(drops_s.astype(int) % DAY_S // HOUR_S).argmax()) * HOUR_S
        off_s = np.abs((drops_s - usual_s + DAY_S / 2) % DAY_S - DAY_S / 2)
        return usual_s if (off_s <= HOUR_S + step_s).mean() >= MOSTLY else None

    @cached_property
    def restarts(self) -> np.ndarray:
        """Which steps fall so far that the count began again."""
        return self._drops & ((self.daily_restart_s is not None) | (self.readings[1:] <= _ANEW * self.readings[:-1]))

    def between(self, restarting: bool, is_signed: bool) -> tuple[Spans, Vector]:
        """Return the time and the energy between readings, with NaN where a restart or a new meter hides it."""
        column, stamps_s, stated, name = self.column, self.stamps_s, self.column.stated, self.column.table.path.name
        if len(stamps_s) < 2:
            raise SettingError("cumulative", f"is for a meter, and {name} has only one reading. Set it to false.")
        self._refuse_wrong_readings(is_signed)
        if stated and column.heading not in column.table.matching(_AT_START) and not column.clock.ending:
            stamps_s = stated.ends[self.at]  # it is read at the end
        lengths = np.diff(stamps_s)
        if len(self.dropouts):
            template = (
                "The meter in {name} drops and comes back in {count:,} of its rows, first on line {line}. These "
                "readings are left out."
            )
            line = column.line(self.dropouts[0])
            column.warnings.append(say(template, name=name, count=len(self.dropouts), line=line))
        if lengths.max() > max(DAY_S, _JUMP * np.median(lengths)):
            template = "{name} has no reading for {days:.0f} days from {day}. Their heat is spread evenly."
            day = f"{pd.Timestamp(stamps_s[lengths.argmax()], unit='s'):%Y-%m-%d}"
            column.warnings.append(say(template, name=name, days=float(lengths.max() / DAY_S), day=day))
        advances = self._across_restarts() if restarting else np.where(self.restarts, np.nan, self.steps)
        return Spans(stamps_s[:-1], lengths, lengths), advances

    def _refuse_wrong_readings(self, is_signed: bool) -> None:
        """Heat may run backwards, but not at any speed, and not for days."""
        readings, steps = self.readings, self.steps
        turns = (np.diff(np.sign(steps[steps != 0])) != 0).sum() / len(steps)
        backwards = is_signed or self.dips or (self.column.clock.step_s < DAY_S and turns < _TURNS)
        slight = np.median(np.abs(self._moves)) / 2 if len(self._moves) else 0.0
        skipped = np.maximum(np.diff(self.stamps_s) / self.column.clock.step_s, 1.0) if is_signed else 1.0
        wrong = ~self.restarts & (-steps > (_FASTEST_FALL * self._large * skipped if backwards else slight))
        # A new count starts low and goes on from there. It does not follow a spike, or jump back to the old count.
        for at in np.flatnonzero(self.restarts) if self.daily_restart_s is None else ():
            later = readings[at + 1 : at + _ROWS_AHEAD]
            after = later[np.argmax(later > later[0])]
            after_spike = at > 0 and readings[at + 1] > max(_ANEW * readings[at - 1], self._large)
            wrong[at] |= after_spike or (after >= readings[at] and after - later[0] > _JUMP * self._large)
        problem = "which is less than the reading before. Mend one, or if it is no meter set cumulative to false."
        self.column.refuse(self.at[1:][wrong], problem)

    def _across_restarts(self) -> Vector:
        steps, new, stamps_s, clock = self.steps, self.readings[1:], self.stamps_s, self.column.clock
        counted = new <= _JUMP * steps.max()  # from zero, unlike a used meter that was put in
        if self.column.times_say(ON_CHANGE) or not keeps_a_step(clock):
            return np.where(self.restarts, np.where(counted, new, np.nan), steps)
        # What was used before the restart is known only if the row before was written at it.
        in_step = np.diff(stamps_s) < SKIPPED * clock.step_s
        at_restart = in_step & (stamps_s[:-1] % _QUARTER_S == 0) & (new > 0)
        at_restart |= in_step & (stamps_s[:-1] % HOUR_S == 0) & (clock.step_s < HOUR_S)
        advances = np.where(self.restarts, np.where(counted & at_restart, new, np.nan), steps)
        if self.daily_restart_s is not None and np.median(np.diff(stamps_s[1:][self.restarts])) < SKIPPED * DAY_S:
            advances[~in_step & (np.diff((stamps_s - self.daily_restart_s) // DAY_S) > 0)] = np.nan
        return advances


def _dropouts(readings: Vector) -> np.ndarray:
    """Tell which zeros, and which single stale readings, lie where the count goes on as if they were not there."""
    steps = np.diff(readings)
    rising = steps[(steps > 0) & (readings[:-1] > 0)]
    if not len(rising):
        return np.zeros(len(readings), dtype=bool)
    counts, large = pd.Series(readings).where(readings > 0), np.quantile(rising, _LARGE)
    before, after = counts.ffill().to_numpy(), counts.bfill().to_numpy()
    within = (after > _JUMP * large) & ((after >= before) | (after >= np.maximum(before - large, _ANEW_DAILY * before)))
    at_an_end = (np.isnan(before) | np.isnan(after)) & (np.fmax(before, after) > _JUMP * rising.max())
    if (~within & (readings == 0) & (after < before)).sum() > 1:
        at_an_end &= np.isnan(before)  # it restarts, so it may well end at zero
    before, after = np.r_[np.nan, readings[:-1]], np.r_[readings[1:], np.nan]
    stale = (after >= before) & (before - readings > _JUMP * large) & (readings > _ANEW_DAILY * before)
    return np.asarray(stale | ((readings == 0) & (within | at_an_end)))
