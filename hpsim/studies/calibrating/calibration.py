"""Compares a scenario with a log, and fits its settings to it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.projects.loading import load
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.result import Run, record_of
from hpsim.simulation.running import simulate
from hpsim.studies.calibrating.columns import Columns, Measurements
from hpsim.studies.calibrating.doubts import Intervals, intervals_and_doubts
from hpsim.studies.calibrating.fitting import Search
from hpsim.studies.calibrating.pairs import Pair, own_period
from hpsim.studies.calibrating.series import Hours, Series
from hpsim.studies.calibrating.signs import sign_warnings
from hpsim.studies.calibrating.statistics import CONFIDENCE, errors
from hpsim.studies.calibrating.trials import Trials
from hpsim.studies.calibrating.unknowns import Unknown, as_reported, bounded, overrides_for, value_of
from hpsim.studies.rows import Row, Study
from hpsim.studies.variants import Variants

LEFT_OUT = 0.25
LEAST_READINGS_A_SETTING = 3
# Assumed: a fit whose RMSE is this many times larger where it was not fitted does not carry over.
POOR_PREDICTION = 2.0


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Study):
    """``scenario`` has the fitted settings. ``series`` has a row for each reading, with the simulated values."""

    scenario: Scenario
    series: pd.DataFrame


@dataclass(frozen=True)
class _Answer:
    start: Row
    settings: Row
    intervals: Intervals
    warnings: list[str]
    rows: list[Row]


def calibrated(
    variants: Variants, measured: Measurements, match: Mapping[str, str], vary: Mapping[str, Any], leave_out: float
) -> Calibration:
    """Return the answer for a scenario with its overrides and weather."""
    if not isinstance(match, Mapping) or not match:
        raise InputError("Match at least one series to a column of the log, as in rig.outlet_c=brine_out_c.")
    if not isinstance(leave_out, Real) or not 0 <= leave_out <= 0.9:
        raise InputError(f"The share to leave out must be from 0 to 0.9, not {leave_out!r}.")
    unknowns = bounded(vary)
    middles = {each.key: each.middle for each in unknowns if "[" not in each.key}
    given = variants.first_usable([{}, middles])
    unknowns = [_checked(given, each) for each in unknowns]

    log = Columns(measured, given)
    matched = [(series := Series.named(name, given), log.column(column, series)) for name, column in match.items()]
    if definition(given).file.simulation.period is None:
        given = load(given, {"simulation.period": own_period([each for _, each in matched], given, log.options.name)})
    before = simulate(given)
    pairs = [Pair.of(series, column, record_of(before), log.options.name) for series, column in matched]
    fitted = _fitted_readings(pairs, leave_out if unknowns else 0.0, len(unknowns))

    answer = _fit(given, unknowns, pairs, fitted) if unknowns else _Answer({}, {}, {}, [], [])
    after = simulate(load(given, overrides_for(given, answer.settings))) if unknowns else None
    readings = pd.concat([_readings(pair, used, before, after) for pair, used in zip(pairs, fitted, strict=True)])
    found = {pair.series.name: _errors(pair, readings[readings["series"] == pair.series.name]) for pair in pairs}
    last = after or before
    other_weather = _other_weather(before) if matched[0][1].timing.kind == "dated" else []
    warnings = [
        *sign_warnings(given, pairs, readings),
        *answer.warnings,
        *_better_as_given(unknowns, answer.start, found),
        *_poor_predictions(found),
        *other_weather,
        *log.warnings,
    ]
    summary = {
        "name": given.name,
        "measured": log.options.name,
        "period": last.summary["period"],
        "start": answer.start,
        "bounds": {each.key: [each.setting(0.0), each.setting(1.0)] for each in unknowns},
        "settings": answer.settings,
        "intervals": answer.intervals,
        "confidence": CONFIDENCE,
        "errors": found,
        "runs": len(answer.rows) + 1 + bool(after),
        "warnings": list(dict.fromkeys(warnings)),
        "notes": list(dict.fromkeys([*log.notes, *_passed_over(pairs)])),
        "summary": last.summary,
    }
    return Calibration(summary, pd.DataFrame(answer.rows), last.scenario, readings)


def _checked(scenario: Scenario, unknown: Unknown) -> Unknown:
    """Refuse a key or a bound that the scenario does not take, and learn whether the setting is a whole number."""
    key, current = unknown.key, _current(scenario, unknown.key)
    if current is not None and (isinstance(current, bool) or not isinstance(current, Real)):
        raise InputError(f"{key} is not a number, so it cannot be fitted. Name a number in it, or sweep it.")
    whole = type(current) is int
    low, high = (math.ceil(unknown.low), math.floor(unknown.high)) if whole else (unknown.low, unknown.high)
    if low >= high:
        raise InputError(f"{key} is a whole number, and needs a range with at least two of them.")
    ends = [load(scenario, overrides_for(scenario, {key: end})) for end in (low, high)]
    return replace(unknown, low=low, high=high, whole=type(value_of(ends[0], key)) is int)


def _current(scenario: Scenario, key: str) -> Any:
    try:
        return value_of(scenario, key)
    except InputError:  # it is in a table that is not written yet, or loading it will say what is wrong
        return None


def _fitted_readings(pairs: Sequence[Pair], leave_out: float, unknowns: int) -> list[np.ndarray]:
    """Tell which readings the fit may see: those before one moment, which is the same for all series."""
    hours = np.sort(np.concatenate([pair.first_hours for pair in pairs]))
    cut = hours[math.ceil((1 - leave_out) * len(hours)) - 1]
    fitted = [pair.first_hours <= cut for pair in pairs]
    for pair, used in zip(pairs, fitted, strict=True):
        if not used.any():
            raise InputError(f"{pair.heading} has readings only in the part that is left out. Leave out less.")
    if (count := sum(used.sum() for used in fitted)) < LEAST_READINGS_A_SETTING * unknowns:
        raise InputError(
            f"The fit has {count} readings, and needs {LEAST_READINGS_A_SETTING} for each setting. Give a longer log, "
            "leave out less of it, or vary fewer settings."
        )
    return fitted


def _fit(
    scenario: Scenario, unknowns: Sequence[Unknown], pairs: Sequence[Pair], fitted: Sequence[np.ndarray]
) -> _Answer:
    given = {each.key: _current(scenario, each.key) for each in unknowns}
    start = [_first_place(each, given[each.key]) for each in unknowns]
    used = np.concatenate(fitted)
    series = np.repeat(np.arange(len(pairs)), [len(pair.measured) for pair in pairs])[used]
    trials = Trials(scenario, list(given), pairs, fitted)
    search = Search(unknowns, trials.misses, series, np.concatenate([pair.measured for pair in pairs])[used])
    with trials.shown():
        fit = search.fit(np.array(start))
    failed = [row["error"] for row in trials.rows if row["error"]]
    if not np.isfinite(fit.residuals).all():
        raise InputError(f"The plant cannot be run with the settings that were tried. The last fault: {failed[-1]}")
    intervals, warnings = intervals_and_doubts(unknowns, fit, np.concatenate([p.first_hours for p in pairs])[used])
    if failed:
        template = "{failed} of {runs} trial runs failed, and the fit kept away from them. The first: {fault}"
        warnings.append(say(template, failed=len(failed), runs=len(trials.rows), fault=failed[0]))
    settings = {
        each.key: given[each.key] if at == first and each.allows(given[each.key]) else each.rounded(at)
        for each, at, first in zip(unknowns, fit.places, start, strict=True)
    }
    intervals = {key: list(map(as_reported, ends)) for key, ends in intervals.items()}
    return _Answer(given, settings, intervals, warnings, trials.rows)


def _first_place(unknown: Unknown, given: float | None) -> float:
    if given is None:
        return unknown.place(unknown.rounded(0.5))
    return unknown.place(min(max(given, unknown.low), unknown.high))


def _readings(pair: Pair, fitted: np.ndarray, before: Run, after: Run | None) -> pd.DataFrame:
    runs = {"before": before} | ({"after": after} if after else {})
    simulated = {name: pair.simulated(Hours(record_of(run))) for name, run in runs.items()}
    times = record_of(before).timeline.reported_times(1)[pair.first_hours]
    elapsed = {"elapsed_h": pair.first_hours} if pair.elapsed else {}
    return pd.DataFrame(
        {**elapsed, "series": pair.series.name, "measured": pair.measured, **simulated, "left_out": ~fitted}, times
    )


def _errors(pair: Pair, readings: pd.DataFrame) -> Row:
    found: Row = {"column": pair.heading, "unit": pair.series.unit}
    for prefix, part in (("", readings[~readings["left_out"]]), ("left_out_", readings[readings["left_out"]])):
        for run in ("before", "after"):
            found[prefix + run] = errors(part[run].to_numpy(), part["measured"].to_numpy()) if run in part else None
    return found


def _better_as_given(unknowns: Sequence[Unknown], given: Row, found: Mapping[str, Row]) -> Iterator[str]:
    """Warn if the bounds shut out a scenario that fits better. Only then can a fit end worse than it began."""
    shut_out = [each.key for each in unknowns if not each.allows(given[each.key])]
    if shut_out and all(each["after"]["rmse"] > each["before"]["rmse"] for each in found.values()):
        yield say(
            "The scenario fits better as you gave it, with {keys} unset or outside the bounds. Widen the bounds.",
            keys=", ".join(shut_out),
        )


def _poor_predictions(found: Mapping[str, Row]) -> Iterator[str]:
    for name, each in found.items():
        fit, test = each["after"], each["left_out_after"]
        # An error that is a hundredth of what it was is no cause for alarm.
        if test and test["rmse"] > max(POOR_PREDICTION * fit["rmse"], 0.01 * each["left_out_before"]["rmse"]):
            yield say(
                "The RMSE of {series} is {test:.3g} in the part that was left out, and {fit:.3g} in the fitted part. "
                "The fit may not hold at other times.",
                series=name,
                test=test["rmse"],
                fit=fit["rmse"],
            )


def _other_weather(run: Run) -> list[str]:
    """Warn if a plant with a load, or with a component in the open, is not run in the weather of its log."""
    fields = [field for declared in record_of(run).declared.values() for field in declared.fields.values()]
    if run.scenario.weather.typical and any(field.weather or field.account == "heat_demand" for field in fields):
        return [say("The weather is a typical year, and not that of the log. Give measured weather for its dates.")]
    return []


def _passed_over(pairs: Sequence[Pair]) -> Iterator[str]:
    for pair in pairs:
        if pair.outside_h:
            template = "{hours:,} hours of {column} lie outside the run, and are not compared."
            yield say(template, hours=pair.outside_h, column=pair.heading)
        if pair.standing_h:
            template = "{series} is not compared in {hours:,} hours in which the component stands still."
            yield say(template, hours=pair.standing_h, series=pair.series.name)
