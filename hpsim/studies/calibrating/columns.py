"""The columns of a log that series are matched to, as hours in the series' own units."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.files import anchored
from hpsim.inputs.settings import validated
from hpsim.scenario.model import Scenario, definition
from hpsim.series.brine_log import MASS_FLOW, VOLUME_FLOW, BrineLog
from hpsim.series.column import Statement
from hpsim.series.in_files import settled
from hpsim.series.logs import Log, LogFile, Timing, joined
from hpsim.series.strict import Rows
from hpsim.studies.calibrating.series import Series
from hpsim.tables.clock import DAY_S, HOUR_S, Clock
from hpsim.tables.units import LENGTH, POWER_OR_ENERGY, SHARE, SPEED, TEMPERATURE, Unit, Units, unit_in

Measurements = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | Mapping[str, Any]

_LENGTH = {"mm": Unit("mm", 1e-3)} | LENGTH
_PRESSURE = {"kpa": Unit("kPa", 1e3), "mbar|hpa": Unit("mbar", 1e2), "bar": Unit("bar", 1e5), "pa": Unit("Pa")}
# By a series' unit: the units that a column may have, and the size of the series' unit among them.
_CONVERTED: dict[str, tuple[Units, float]] = {
    "°C": (TEMPERATURE, 1.0),
    "W": (POWER_OR_ENERGY, 1.0),
    "kW": (POWER_OR_ENERGY, 1e3),
    "kg/s": (MASS_FLOW, 1.0),
    "m/s": (SPEED, 1.0),
    "m": (_LENGTH, 1.0),
    "mm": (_LENGTH, 1e-3),
    "kPa": (_PRESSURE, 1e3),
    "Pa": (_PRESSURE, 1.0),
    "%": (SHARE, 0.01),
    "": (SHARE, 1.0),
}
_UNMISTAKABLE = (TEMPERATURE, POWER_OR_ENERGY, MASS_FLOW, VOLUME_FLOW)
# An hour is compared only if the log covers this share of it.
_WHOLE_HOUR = 0.98


class MatchedLog(LogFile):
    """The log that a calibration compares with."""

    units: dict[str, str] = Field({}, description="The unit of each column whose heading gives none, by its heading")


@dataclass(frozen=True, eq=False)
class Column:
    """``hours`` has a ``value`` for each hour. Hours with the same ``row`` share one reading, such as a day's mean."""

    heading: str
    hours: pd.DataFrame
    timing: Timing


class Columns:
    """A log's files, read once. If a brine supply is driven by the same files, they are read as it reads them."""

    def __init__(self, measured: Measurements, scenario: Scenario) -> None:
        written = anchored(measured if isinstance(measured, Mapping) else {"file": measured}, Path.cwd())
        own = validated(MatchedLog, written, "measured")
        settings = [value for part in definition(scenario).parts.values() for value in part.settings.values()]
        driving = next((each for each in settings if isinstance(each, BrineLog) and each.file == own.file), None)
        shared = driving.model_dump(include=set(LogFile.model_fields), exclude_unset=True) if driving else {}
        self.options = validated(MatchedLog, shared | written, "measured")
        self._flow = driving.drive.flow_heading if driving else None
        self._logs = [Log.read(Path(name), self.options) for name in self.options.file]
        self.notes: list[str] = []
        for name in self.options.units:
            self._heading(name)

    @property
    def warnings(self) -> list[str]:
        """What the user must know of how the columns so far were read."""
        return [warning for log in self._logs for warning in log.warnings]

    def column(self, name: str, series: Series) -> Column:
        """Return the column that a series is matched to. A minus before its name turns its sign."""
        negative = name.startswith("-") and not any(name in log.table.words for log in self._logs)
        heading = self._heading(name[negative:].strip())
        logs = [log for log in self._logs if log.table.named(heading)]

        def read(options: MatchedLog) -> tuple[pd.DataFrame, Timing]:
            parts = [(self._hours(replace(log, options=options), heading, series), log.timing) for log in logs]
            return joined(parts, options)

        def outcome(options: MatchedLog, found: tuple[pd.DataFrame, Timing]) -> str:
            return f"a mean of {found[0]['value'].mean():.4g} {series.unit}"

        try:
            hours, timing = settled(self.options, read, outcome)
        except SettingError as error:
            raise SettingError(f"measured.{error.key}", error.problem) from None
        return Column("-" * negative + heading, hours.assign(value=hours["value"] * (-1 if negative else 1)), timing)

    def _heading(self, name: str) -> str:
        for log in self._logs:
            if heading := log.table.named(name):
                return heading
        table = self._logs[0].table
        nearest = suggest(name, self._logs[0].headings)
        hint = f" {nearest}" if nearest.startswith("Did") else ""
        raise InputError(f"{name!r} is not a column of {self.options.name}.{hint} It has {table.listed}.")

    def _hours(self, log: Log, name: str, series: Series) -> pd.DataFrame:
        heading = log.table.required(name, "match")
        stated, size = self._unit(log, heading, series)
        column, rows = log.column(heading, stated, "signed" if series.is_power else "mean")
        flow = None
        if series.while_running and not series.is_power and self._flow in log.table.words:
            flow = log.column(str(self._flow), Statement(Unit("kg/s"), ""), "mean")[1]
        means = log.flow_weighted(rows, flow)
        if series.is_state and log.timing.kind == "elapsed" and HOUR_S / 2 <= log.clock.step_s < 2 * HOUR_S:
            means = _at_mid_hour(column.clock, rows, means)
        means = means.where(log.covered(means.index) >= _WHOLE_HOUR) / size
        return pd.DataFrame({"value": means, "row": _rows(log, column.clock, rows, means.index, series)})

    def _unit(self, log: Log, heading: str, series: Series) -> tuple[Statement, float]:
        """Return the column's unit, and the size of the series' unit in the same terms."""
        units, size = _CONVERTED.get(series.unit, ({}, 1.0))
        given = next((unit for name, unit in self.options.units.items() if log.table.named(name) == heading), None)
        if not units and given not in (None, series.unit):
            raise SettingError(f"units.{heading}", f"cannot be converted. Give the column in {series.unit}.")
        # A title states the unit of a log's energy or temperatures, but a stray "m" or "%" there means nothing.
        is_stated = (given and units) or unit_in(heading, units)
        may_be = is_stated or (units in _UNMISTAKABLE and not _stated_unit(heading))
        if may_be and (stated := log.unit(heading, units, given, f"units.{heading}")):
            return stated, size
        if units and (other := _stated_unit(heading)):
            raise InputError(
                f"{series.name} is in {series.unit or 'no unit'}, and {heading} is in {other.name}. Match another "
                "series, or if the heading misleads, give the column's unit."
            )
        if series.unit:
            self.notes.append(say("The column {heading} is taken to be in {unit}.", heading=heading, unit=series.unit))
        return Statement(Unit(series.unit), ""), 1.0


def _stated_unit(heading: str) -> Unit | None:
    """Return a unit that ends a heading, in brackets or after an underscore. The C of "Sensor C" is none."""
    ending = re.search(r"[(\[].*|_.*", heading)
    return next(filter(None, (unit_in(ending[0], each) for each in _UNMISTAKABLE)), None) if ending else None


def _at_mid_hour(clock: Clock, rows: Rows, means: pd.Series) -> pd.Series:
    """Return a state that was read at moments about an hour apart, as it stood in the middle of each hour."""
    known = np.isfinite(rows.values)
    middles_s = means.index.as_unit("s").asi8 + HOUR_S / 2
    between = np.interp(middles_s, clock.stamps_s[rows.at][known], rows.values[known], np.nan, np.nan)
    return pd.Series(between, means.index).where(means.notna())


def _rows(log: Log, clock: Clock, read: Rows, hours: pd.DatetimeIndex, series: Series) -> pd.Series:
    """Return the reading that each hour belongs to. A level that is read less often than daily is for its own day."""
    if clock.step_s < 2 * HOUR_S:
        return pd.Series(np.arange(len(hours)), hours)
    rows = log.hourly(read._replace(values=read.at.astype(float), kind="mean")).values.round().reindex(hours)
    monthly = (pd.to_datetime(clock.stamps_s, unit="s").day == 1).all()
    if clock.step_s > DAY_S and not series.is_power and not monthly:
        rows = rows.where(rows.groupby(rows).cumcount(ascending=not clock.ending) < 24)
    return rows
