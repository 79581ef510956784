"""Looks at a column and gives a reading of it, which is checked against sense. Two possible readings are a doubt."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column
from hpsim.series.counters import METER, ON_CHANGE, Counter
from hpsim.series.strict import OFF, USUAL, Reading, Rows, defrosts, is_off, read_rows
from hpsim.tables.clock import DAY_S, HOUR_S, MONTHLY_S
from hpsim.tables.hours import SHORT_GAP_H, SHORT_GAP_STEPS, SKIPPED, keeps_a_step, runs
from hpsim.tables.options import Doubt, TimeOptions
from hpsim.tables.units import FUEL_UNITS, TEMPERATURE
from hpsim.units import HOURS_PER_DAY

HEAT = r"(?:heat|varme|warme|lampo)(?! ?p[uo]mp|tila)|thermal|thermisch"
COOLING = r"cool|cold|chill|kyl|kuhl|kalte"
_READING = r"reading|\bstand\b|\bindex\b|avlas|avles|aflæs|lukema|matare|lifetime"
_RESTARTING = r"today|\bi ?dag\b|heute|tanaan|vandaag|this (?:day|week|month|year)|to date|\b[ymw]td\b|so far|daily"
_READ_ON = r"\bread|avlas|ables|avles|aflæs"
_BILLED_ON = r"bill(?:ed|ing)?\b(?! period| month)|invoice|statement|faktur|rechnung|lasku|regning"
_STARTS_ON = r"start|begin|\bfrom\b|\bfran\b|\bvon\b|\bab\b|month|manad|monat"
_DELIVERY = r"\bdeliver|leveran|liefer|levering|refill|tankning|toimitus"

# All assumed. So many rises with hardly a fall are no chance, and then one fall in the second number is allowed.
_SURE_RISES, _RISES_FOR_A_FALL = 8, 100
# A new meter falls by more than this many usual rises. Other falls undo no more than this share of the rises.
_NEW_METER, _SLIPS = 5, 0.1
# A count that restarts rises this many times for each fall. If it restarts daily, it may be read less often.
_RISES_IN_A_COUNT, _RISES_IN_A_DAY = 4, 2
# A coarse meter rises seldom, but then by less than this share of what it shows.
_COARSE = 0.2
# A meter that runs both ways creeps by less than this share a row. It stays within this share, or would be such power.
_CREEP, _NARROW, _HUGE_KW = 0.01, 0.25, 5e3
# Negative energy below this share of the positive is a slip of the meter.
_TRIFLE = 0.002
# Rows that are written on change repeat their value this seldom, and fall silent more often than the second number.
_REPEATS, _FEW = 0.02, 3
# Two totals are alike within this share, and two means within this share of the values' spread.
_ALIKE, _ALIKE_IN_SPREAD = 0.02, 0.1
# A sensor has failed if it jumps by this many kelvin and this many usual changes. A plant may hold these temperatures.
_FAULT_K, _FAULT_CHANGES, _SET_POINTS_C = 10.0, 10, (5.0, 80.0)
# No few rows of a plant are this many times as high as all the others.
_SPIKE = 50

# A setting's value, and the evidence for it.
Finding = tuple[Any, str] | None


def detect(column: Column, options: TimeOptions) -> Reading:
    """Return the user's settings, and for the others what the column shows."""
    reading = Reading(**{key: value for key, value in options if key in vars(Reading)})
    for key, find in _FINDERS.items():
        if getattr(reading, key) is None and (found := find(column, reading)):
            setattr(reading, key, found[0])
            reading.evidence[key] = found[1]
    return reading


def sensible_rows(column: Column, reading: Reading) -> Rows:
    """Return a column's rows as the reading has them, unless a few are far out of proportion to the rest."""
    rows = read_rows(column, reading)
    if not column.is_energy or reading.largest_kw is not None or (rows.sizes_kw > 0).sum() < _SURE_RISES:
        return rows
    # Energy counts for an hour at least, since coarse meters move in jerks.
    peaks_kw = rows.sizes_kw * (np.minimum(rows.spans.lengths / HOUR_S, 1.0) if rows.kind == "total" else 1.0)
    ranked_kw = np.sort(peaks_kw[peaks_kw > 0])
    highest_kw = ranked_kw[-1 - min(_FEW, len(ranked_kw) // _SURE_RISES) :]
    for rest_kw in highest_kw[:-1][highest_kw[1:] > _SPIKE * highest_kw[:-1]][:1]:
        line, times = column.line(rows.at[np.nanargmax(peaks_kw)]), highest_kw[-1] / rest_kw
        problem = f"is needed, since line {line} of {column.place} is {times:,.0f} times as high as the rest. Mend it, "
        limits_kw = [float(f"{2 * rows.sizes_kw[peaks_kw <= each].max():.1g}") for each in (rest_kw, np.inf)]
        raise Doubt("largest_kw", problem + "or set the power above which a row is a gap.", limits_kw)
    return rows


def _rows(column: Column, reading: Reading, **changes: Any) -> Rows:
    """Return the rows of a reading on trial, whose warnings are not kept."""
    return read_rows(replace(column, warnings=[]), replace(reading, **changes))


def stuck_values(column: Column, reading: Reading) -> Finding:
    """Find the constants that a temperature jumps to and back from."""
    at = np.flatnonzero(np.isfinite(column.values()))
    if column.unit not in TEMPERATURE.values() or len(at) < _SURE_RISES:
        return None
    values_c = column.values()[at]
    firsts = np.flatnonzero(np.diff(values_c, prepend=np.nan) != 0)
    levels_c, counts = values_c[firsts], np.diff(firsts, append=len(at))
    if len(firsts) < _FEW:
        return None
    changes = np.diff(levels_c)
    jump_k = max(_FAULT_K, _FAULT_CHANGES * np.quantile(np.abs(changes), USUAL) * (len(firsts) > _SURE_RISES))
    into, back = np.r_[-changes[0], changes], np.r_[changes, -changes[-1]]
    for jumps, way in ((into, 1), (back, -1)):  # the row beside a lasting fault may be a mean of both
        beside = np.roll(jumps, way)
        jumps += beside * ((counts >= _FEW) & (np.roll(counts, way) == 1) & (beside * jumps > 0))
    stuck = (np.minimum(np.abs(into), np.abs(back)) > jump_k) & (into * back < 0)
    if len(firsts) <= _SURE_RISES:  # so few levels may have been typed, and only the impossible ones are faults
        stuck &= np.abs(levels_c - np.median(values_c)) > _FEW * _FAULT_K
    stuck &= (column.use == "level") | (levels_c < _SET_POINTS_C[0]) | (levels_c > _SET_POINTS_C[1])
    always = pd.Series(stuck).groupby(levels_c).transform("mean").to_numpy() >= USUAL
    stuck &= (counts >= _FEW) | always
    stuck[[0, -1]] &= ~stuck[[1, -2]]
    if not stuck.any():
        return None
    written = column.written[column.clock.rows][at]
    found, line = np.unique(written[firsts[stuck]]), column.line(at[firsts[stuck][0]])
    template = "{heading} in {name} jumps to {value:g}, first on line {line}. Its {count:,} such rows count as missing."
    value, count, name = float(written[firsts[stuck][0]]), int(np.isin(written, found).sum()), column.table.path.name
    column.warnings.append(say(template, heading=column.heading, name=name, value=value, line=line, count=count))
    return tuple(found.tolist()), f"The sensor jumps by more than {jump_k:.0f} K to a constant, on line {line}."


def _deliveries(column: Column, reading: Reading) -> Finding:
    is_fuel = column.unit.name in FUEL_UNITS and column.clock.step_s > DAY_S and not column.stated
    is_open = not reading.cumulative and reading.holds is None
    if is_fuel and is_open and (column.says(_DELIVERY) or column.times_say(_DELIVERY)):
        return True, "The table speaks of deliveries."
    return None


def _cumulative(column: Column, reading: Reading) -> Finding:
    if not column.is_energy or reading.deliveries:
        return None
    counter = Counter(column, column.values(reading.missing))
    steps, is_daily, restarts = counter.steps, counter.daily_restart_s is not None, int(counter.restarts.sum())
    falling = counter.restarts if counter.dips else steps < 0
    rises, falls = int((steps > 0).sum()), int(falling.sum())
    counts_up = rises >= _SURE_RISES and falls <= max(rises / _RISES_FOR_A_FALL, 1)
    if counts_up and falls and rises < _RISES_FOR_A_FALL:
        counts_up = -steps.min() > _NEW_METER * np.median(steps[steps > 0])
    if counter.dips and (column.clock.step_s > HOUR_S or restarts > 1):  # no defrost shows in such long rows
        counts_up = counts_up and (steps < 0).sum() <= max(rises / _RISES_FOR_A_FALL, 1)
    shape = f"It rises {rises:,} times and falls {int((steps < 0).sum()):,} times"
    if not column.unit.total:
        if counts_up or ("/day" in column.unit.name and is_daily):
            template = "{heading} rises like a meter, but is read as {unit}. If it is energy, set unit and cumulative."
            column.warnings.append(say(template, heading=column.heading, unit=column.unit.name))
        return None
    if counts_up or column.heading in column.table.matching(METER):
        return True, f"{shape}{', each time by little' * counter.dips}." if counts_up else "Its heading says so."
    often = _RISES_IN_A_DAY if is_daily else _RISES_IN_A_COUNT
    slips = -steps[falling & ~counter.restarts].sum() > _SLIPS * steps[steps > 0].sum()
    if rises and not slips and rises >= often * falls:
        in_counts = restarts <= 1 or rises >= _SURE_RISES * restarts
        if (restarts and column.says(_RESTARTING)) or (in_counts and column.says(f"{METER}|{_READING}")):
            return True, f"{shape}, and the table speaks of a count."
        if rises >= _SURE_RISES or not _may_be_bills(column, counter):
            finding = "rises, and starts again" if restarts else "hardly ever falls" if falls else "never falls"
            raise _meter_doubt(column, finding)
    if rises > _SURE_RISES:
        level, step, width = np.median(counter.readings), np.quantile(np.abs(steps), USUAL), np.ptp(counter.readings)
        is_huge = level / column.clock.step_s * HOUR_S > _HUGE_KW * 1e3
        if 0 < step < min(_CREEP * level, width / _SURE_RISES) and (width < _NARROW * level or is_huge):
            raise _meter_doubt(column, "changes very little for its size")
    return False, f"{shape}, as the energy of intervals does."


def _may_be_bills(column: Column, counter: Counter) -> bool:
    """Tell whether a few rises are those of amounts that stay at a few levels, or that have periods of their own."""
    is_seldom = (counter.steps > 0).mean() < 1 / 2
    return bool(counter.steps.max() > _COARSE * counter.readings.max()) if is_seldom else column.stated is not None


def _meter_doubt(column: Column, finding: str) -> Doubt:
    either = "true if the values are a meter's readings, or to false if each is the energy of its own interval"
    return Doubt("cumulative", f"is needed, since {column.place} {finding}. Set it to {either}.", [True, False])


def _restarts(column: Column, reading: Reading) -> Finding:
    count = int(Counter(column, column.values(reading.missing)).restarts.sum()) if reading.cumulative else 0
    if count > 1 or (count and column.says(_RESTARTING)):
        return True, f"The count begins again {count:,} times."
    return (False, "The count begins again only once, as when a meter is changed.") if count else None


def _stamps(column: Column, reading: Reading) -> Finding:
    clock = column.clock
    if column.stated or reading.cumulative or reading.deliveries:
        return None
    is_long = clock.step_s > SKIPPED * DAY_S
    if clock.ending or (is_long and (column.times.ending or (column.unit.total and column.times_say(_READ_ON)))):
        return "end", "The heading of the times says so, or they run to the midnight that ends a day."
    if is_long and column.is_energy and column.unit.total and not column.times_say(_STARTS_ON):
        days = pd.to_datetime(clock.stamps_s, unit="s")
        has_days = not column.first_stamp or len(re.findall(r"\d+", column.first_stamp)) > 2
        within = clock.step_s >= MONTHLY_S and not (days.is_month_start.all() or days.is_month_end.all())
        is_billed = has_days and column.times_say(_BILLED_ON) and not days.is_month_end.all()
        if is_billed or (within and reading.holds is None and keeps_a_step(clock)):
            problem = f"is needed, since the dates of {column.place} may end or start their periods. Set it to one."
            raise Doubt("stamps", problem, ["end", "start"])
    return None


def _holds(column: Column, reading: Reading) -> Finding:
    """A user who sets the longest gap has said that rows are missing."""
    if column.stated or reading.cumulative or reading.deliveries:
        return None
    if column.is_state and (column.unit.total or (column.clock.step_s > HOUR_S and not column.times_say(ON_CHANGE))):
        return None  # such sparse readings are spot checks
    (starts, lengths, _), values, *_ = _rows(column, reading)
    silent, known = np.diff(starts) > lengths[:-1], np.isfinite(values)
    if column.unit.total:
        scattered = known.sum() > _FEW and (known[:-1] & ~known[1:]).sum() > USUAL * known.sum()
        if reading.longest_gap_h is None and (scattered or (silent.any() and not keeps_a_step(column.clock))):
            raise _hold_doubt(column, reading, "has values at uneven times")
    if column.unit.total or not silent.any() or not known.any():
        return None
    if column.times_say(ON_CHANGE):
        return True, "The heading of the times says that a row is written when the value changes."
    if not keeps_a_step(column.clock):
        return True, "The rows come at uneven times."
    repeats, off, apart_s = _repeats(values), is_off(column, values)[:-1], np.diff(starts)
    if repeats <= _REPEATS and (off & silent).sum() >= 2 and silent[off].mean() > 1 / 2:
        return True, "The rows stop whenever the value is zero."
    if silent.sum() <= _FEW or reading.longest_gap_h is not None:
        return None
    before, after = np.nan_to_num(values[:-1], nan=float(np.nanmean(values))), values[1:]
    if column.use == "price" and not repeats:
        template = "{name} never repeats a price, and lacks rows in {count:,} places. There, the last price holds."
        column.warnings.append(say(template, name=column.table.path.name, count=int(silent.sum())))
        return True, "No row repeats the price before, and rows are often lacking."
    interpolated = np.nansum((after - before) / 2 * (apart_s - lengths[:-1]))
    if not column.is_state and repeats <= _REPEATS and abs(interpolated) > _ALIKE * abs(before @ apart_s):
        raise _hold_doubt(column, reading, "often lacks rows, and never repeats a value")
    bias = abs(np.average(before, weights=apart_s) - before.mean())
    is_dense = column.clock.step_s < HOUR_S and silent.mean() > _REPEATS and (column.is_state or repeats <= _REPEATS)
    if is_dense and bias > _ALIKE_IN_SPREAD * before.std():
        return True, "Rows are often lacking, and the mean of the rows differs from the mean over time."
    return None


def _repeats(values: Vector) -> float:
    """Return the share of the rows that repeat the value before. The last may only mark the end."""
    return float((np.diff(values[:-1]) == 0).sum() / len(values))


def _hold_doubt(column: Column, reading: Reading, finding: str) -> Doubt:
    choices: list[Any] = [True, False]
    if column.unit.total and column.clock.step_s > SKIPPED * DAY_S and reading.stamps is None:
        choices[:1] = [{"holds": True, "stamps": each} for each in ("end", "start")]
        choices += [{"deliveries": True}] * (column.unit.name in FUEL_UNITS)
    remedy = "Set it to true if each row is for all the time until the next, or to false if rows are missing."
    return Doubt("holds", f"is needed, since {column.place} {finding}. {remedy}", choices)


def _longest_hold_h(column: Column, reading: Reading) -> Finding:
    """A plant may be off for days, but any other value that stands so long may be a dead logger."""
    if "holds" not in reading.evidence:
        return None
    (_, lengths, _), values, _, at = _rows(column, reading)
    is_polled = column.is_state and _repeats(values) > _REPEATS and not column.times_say(ON_CHANGE)
    least_h = SHORT_GAP_H if is_polled else HOURS_PER_DAY
    longest_h = max(least_h, 2 * SHORT_GAP_STEPS * np.quantile(lengths, USUAL, method="lower") / HOUR_S)
    for first in np.flatnonzero((lengths > longest_h * HOUR_S) & np.isfinite(values) & ~is_off(column, values))[:1]:
        silence = f"has no row for {lengths[first] / HOUR_S:.0f} hours next to line {column.line(at[first])}"
        if not column.is_state and reading.longest_gap_h is None:
            raise _hold_doubt(column, reading, silence)
        return float(longest_h), f"It {silence}, far longer than elsewhere."
    return None


def _sign(column: Column, reading: Reading) -> Finding:
    if column.use not in ("heat", "cooling") or not ((rows := _rows(column, reading)).values < 0).any():
        return None
    negative, positives = rows.values < 0, rows.values[rows.values > 0]
    if column.use == "cooling" and not len(positives):
        return "negative", "No value is above zero."
    if column.use == "cooling" and column.heading in column.table.matching(HEAT, unless=COOLING):
        return "negative", "The column is of heat, so its cooling is below zero."
    slight = OFF * np.quantile(positives, USUAL) if len(positives) else 0.0
    lasting = (rows.values < -slight) & ~defrosts(rows)
    if -rows.totals[lasting].sum() < _TRIFLE * np.nansum(rows.totals):
        return "net", "The values below zero are brief or slight, as in defrosts."
    is_mirrored = defrosts(rows._replace(values=-rows.values)).sum() >= USUAL * len(positives)
    if column.use == "cooling" or is_mirrored or column.clock.step_s > SKIPPED * DAY_S:
        problem = f"is needed, since {column.place} is below zero on line {column.line(rows.at[negative][0])}."
        raise Doubt("sign", f"{problem} Choose the part that is meant.", ["positive", "negative", "net"])
    template = (
        "{name} has {kwh:,.0f} kWh below zero, which is left out. If it is cooling, give a cooling_load the file."
    )
    kwh = float(np.nansum(_rows(column, reading, sign="negative").totals) / 1e3)
    column.warnings.append(say(template, name=column.table.path.name, kwh=kwh))
    return "positive", f"It stays below zero for longer than a defrost, {len(runs(lasting)[0]):,} times."


# In the order in which they build on each other.
_FINDERS: dict[str, Callable[[Column, Reading], Finding]] = {
    "missing": stuck_values,
    "deliveries": _deliveries,
    "cumulative": _cumulative,
    "restarts": _restarts,
    "stamps": _stamps,
    "holds": _holds,
    "longest_hold_h": _longest_hold_h,
    "sign": _sign,
}
