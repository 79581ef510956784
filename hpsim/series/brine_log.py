"""A log of a brine circuit, as the hourly flow and inlet temperature or power that drive a source."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.series.column import Statement, Use
from hpsim.series.in_files import settled
from hpsim.series.logs import ZERO, Log, LogFile, Timing, joined
from hpsim.tables.hours import HOUR, MOSTLY, Hourly, filled_words, gaps_in
from hpsim.tables.options import Doubt
from hpsim.tables.units import POWER, POWER_OR_ENERGY, TEMPERATURE, Unit, Units, unit_in, unit_names

Quantity = Literal["inlet", "extracted", "injected", "flow"]

_A_SECOND, _A_MINUTE, _AN_HOUR = " (?:per )?(?:s|sec|second)", " (?:per )?(?:min|minute)", " (?:per )?(?:h|hr|hour)"
MASS_FLOW: Units = {
    "kg" + _AN_HOUR: Unit("kg/h", 1 / 3600),
    "kg" + _A_MINUTE: Unit("kg/min", 1 / 60),
    "kg" + _A_SECOND: Unit("kg/s"),
}
VOLUME_FLOW: Units = {
    "gpm": Unit("gpm", 3.785411784e-3 / 60),
    "m ?3" + _AN_HOUR: Unit("m³/h", 1 / 3600),
    "m ?3" + _A_SECOND: Unit("m³/s"),
    "(?:l|lit(?:er|re)s?)" + _AN_HOUR: Unit("l/h", 1e-3 / 3600),
    "lpm|(?:l|lit(?:er|re)s?)" + _A_MINUTE: Unit("l/min", 1e-3 / 60),
    "(?:l|lit(?:er|re)s?)" + _A_SECOND: Unit("l/s", 1e-3),
}
FLOW = VOLUME_FLOW | MASS_FLOW
_UNITS = {"inlet": TEMPERATURE, "extracted": POWER_OR_ENERGY, "injected": POWER_OR_ENERGY, "flow": FLOW}
_LABELS = {
    "inlet": say("inlet temperature"),
    "extracted": say("heat extracted"),
    "injected": say("heat injected"),
    "flow": say("flow"),
}
_OPPOSITES = {"in": "(?:out|ut)", "tin": "tout", "inlet": "outlet", "entering": "leaving", "supply": "return"}
_OPPOSITES |= {"inlopp": "utlopp", "ein": "aus", "eintritt": "austritt"}
_INLET = rf"\b(?:{'|'.join(_OPPOSITES)})\b"
_NO_INLET = r"\b(?:t?out|outlet|leaving|return|retur|ut|aus|air|luft|room|ambient|outdoor|mean|lake|ground|tank)\b"
_INJECTED = r"inject|reject|tillford|eintrag"
_NO_HEAT = r"uncertain|error|electri|\bel\b|compressor|pump|per m|\bm2\b"
_OF_THE_SOURCE = r"bore ?hole|\bbhe|sond|borrhal"
_BRINE_RANGE_C = (-80.0, 150.0)
# Assumed: colder brine seldom gives heat to a source. Sensors differ by less, and a heat pump changes it by no more.
_WARM_C, _SENSOR_ERROR_K, _LARGEST_DROP_K = 18.0, 0.3, 5.5


@dataclass(frozen=True, eq=False)
class Drive:
    """Hourly means of ``covered``, and of what is logged of ``running``, ``flow``, ``inlet_c`` and ``heat_w``.

    ``flow`` and ``heat_w`` are means over the whole hour. ``flow`` is in kg/s, or ``by_volume`` in m³/s.
    """

    hours: pd.DataFrame
    timing: Timing
    by_volume: bool
    flow_heading: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class BrineLog(LogFile):
    """A log of the brine that enters a source."""

    columns: dict[Quantity, str] = Field(
        {}, description="Headings. They are those of inlet, extracted, injected and flow, if these are not recognised"
    )
    units: dict[Quantity, str] = Field({}, description="Units. They are needed where a heading gives none")
    column: str | None = Field(None, description="Heading of the inlet temperature or of the power")
    unit: str | None = Field(None, description="Unit. It is needed if the heading gives none")

    def content(self) -> Drive:
        if "inlet" in self.columns and self.columns.keys() & {"extracted", "injected"}:
            raise SettingError("columns", "names both a temperature and a power. Only one can drive the source.")
        if self.column and self.columns.keys() - {"flow"}:
            raise SettingError("column", "has no place beside columns that name a temperature or a power. Remove one.")
        return settled(self, _drive, _outcome)

    @property
    def drive(self) -> Drive:
        """What the files hold."""
        return self._content


def _outcome(options: BrineLog, drive: Drive) -> str:
    means = drive.hours.mean()
    if "inlet_c" in means:
        return f"a mean inlet of {means['inlet_c']:.1f} °C"
    return f"{drive.hours['heat_w'].sum() / 1e3:,.1f} kWh extracted" if "heat_w" in means else "a flow alone"


def _drive(options: BrineLog) -> Drive:
    parts, notes, layouts = [], [], set()
    warnings: list[str] = []
    for name in options.file:
        log = Log.read(Path(name), options)
        headings = _headings(log, options)
        units = {quantity: _unit(log, options, quantity, heading) for quantity, heading in headings.items()}
        parts.append((_hourly(log, headings, units), log.timing))
        layouts.add((*parts[-1][0].columns, "flow" in units and units["flow"].unit in VOLUME_FLOW.values()))
        warnings += log.warnings
        for quantity, heading in headings.items():
            template = "The {quantity} is the column {heading}, in {unit}."
            notes.append(say(template, quantity=_LABELS[quantity], heading=heading, unit=units[quantity].unit.name))
    if len(layouts) > 1:
        raise InputError(f"{options.name} cannot be joined, since they do not log the same quantities.")
    hours, timing = joined(parts, options)
    hours = _without_gaps(hours, timing, options, warnings)
    return Drive(hours, timing, layouts.pop()[-1], headings.get("flow"), tuple(dict.fromkeys(notes)), tuple(warnings))


def _headings(log: Log, options: BrineLog) -> dict[Quantity, str]:
    """Return the heading of each quantity that is used. An inlet temperature goes before a power."""
    table = log.table
    found = {quantity: table.required(name, f"columns.{quantity}") for quantity, name in options.columns.items()}
    if options.column:
        heading = table.required(options.column, "column")
        power: Quantity = "injected" if re.search(_INJECTED, table.words[heading]) else "extracted"
        found[power if unit_in(options.unit or heading, POWER_OR_ENERGY) else "inlet"] = heading
    free = [each for each in log.headings if each not in found.values()]
    flows = [each for each in free if unit_in(each, FLOW) or re.fullmatch(r"flow|flode|durchfluss", table.words[each])]
    powers = [each for each in free if unit_in(each, POWER_OR_ENERGY) and not re.search(_NO_HEAT, table.words[each])]
    powers = [each for each in powers if unit_in(each, POWER_OR_ENERGY) in POWER.values()] or powers
    others = [each for each in free if each not in flows and not unit_in(each, POWER_OR_ENERGY)]
    others = [each for each in others if not re.search(_NO_INLET, table.words[each])]
    choices: dict[Quantity, list[str]] = {} if "flow" in found else {"flow": flows}
    if not found.keys() - {"flow"}:
        choices["inlet"] = [each for each in others if re.search(_INLET, table.words[each])]
        if not choices["inlet"] and not powers:
            choices["inlet"] = [each for each in others if unit_in(each, TEMPERATURE)]
        elif not choices["inlet"]:
            choices["injected"] = [each for each in powers if re.search(_INJECTED, table.words[each])]
            choices["extracted"] = [each for each in powers if each not in choices["injected"]]
    for quantity, headings in choices.items():
        if len(headings) > 1:
            either = " or ".join(map(repr, headings[:12]))
            problem = f"is needed, since the {_LABELS[quantity]} in {table.path.name} may be {either}. Name one."
            settings = [{"columns": options.columns | {quantity: each}} for each in headings]
            raise Doubt(f"columns.{quantity}", problem, settings)
        if headings:
            found[quantity] = headings[0]
    if choices.get("inlet"):
        _doubt_the_side(log, options, found["inlet"])
    if not found:
        raise SettingError(
            "columns",
            f"is needed, since {table.path.name} has no column that looks like an inlet temperature, a power or a "
            f'flow. It has {table.listed}. Write for example columns = {{ inlet = "T1", flow = "V1" }}.',
        )
    return found


def _doubt_the_side(log: Log, options: BrineLog, inlet: str) -> None:
    """Refuse an "in" that may be the heat pump's: cold but warmer than "out", or warm but colder."""
    table = log.table
    partner = re.sub(_INLET, lambda found: _OPPOSITES[found[0]], table.words[inlet])
    for outlet in [each for each in log.headings if each != inlet and re.fullmatch(partner, table.words[each])][:1]:
        unit = _unit(log, options, "inlet", inlet).unit
        in_c, out_c = (table.numbers(each) * unit.scale + unit.offset for each in (inlet, outlet))
        differ = np.abs(in_c - out_c) > _SENSOR_ERROR_K
        fits = (in_c > out_c) == (np.maximum(in_c, out_c) > _WARM_C)
        is_the_sources = inlet in table.matching(_OF_THE_SOURCE) or np.nanmedian(in_c - out_c) > _LARGEST_DROP_K
        if differ.any() and fits[differ].mean() < 1 - MOSTLY and not (is_the_sources or table.matching(_INJECTED)):
            problem = f"is needed, since {inlet} in {table.path.name} may enter the heat pump, and not the source."
            choices = [{"columns": options.columns | {"inlet": each}} for each in (outlet, inlet)]
            raise Doubt("columns.inlet", f"{problem} Name the brine that enters the source.", choices)


def _unit(log: Log, options: BrineLog, quantity: Quantity, heading: str) -> Statement:
    units, key = _UNITS[quantity], "unit" if options.unit and quantity != "flow" else f"units.{quantity}"
    if found := log.unit(heading, units, options.unit if key == "unit" else options.units.get(quantity), key):
        return found
    if quantity == "inlet":
        return Statement(Unit("°C"), "")
    problem = f"is needed, since {heading} in {log.table.path.name} has none. Choose from {unit_names(units)}."
    raise Doubt(key, problem, [{"units": options.units | {quantity: each}} for each in ("W", "kW")])


def _hourly(log: Log, headings: dict[Quantity, str], units: dict[Quantity, Statement]) -> pd.DataFrame:
    """Return means over the logged part of each hour. The inlet's is weighted by the flow, which keeps the energy."""
    hours, flow = dict[str, pd.Series](), None
    for quantity in sorted(headings):  # the flow comes before the inlet
        use: Use = "mean" if quantity in ("flow", "inlet") else "signed"
        column, rows = log.column(headings[quantity], units[quantity], use)
        hourly = log.hourly(rows._replace(values=np.maximum(rows.values, 0.0)) if quantity == "flow" else rows)
        if quantity == "flow":
            if negative := int((rows.values < 0).sum()):
                template = "{heading} is negative in {rows:,} rows, where the brine is taken to stand still."
                log.warnings.append(say(template, heading=column.heading, rows=negative))
            flow, running = rows, rows._replace(values=np.sign(np.maximum(rows.values, 0.0)))
            hours |= {"flow": hourly.values, "running": log.hourly(running).values}
        elif quantity == "inlet":
            problem = f"which in {column.unit.name} is no brine's temperature. Mend it, or set units.inlet."
            column.refuse(rows.at[(rows.values < _BRINE_RANGE_C[0]) | (rows.values > _BRINE_RANGE_C[1])], problem)
            hours["inlet_c"] = log.flow_weighted(rows, flow)
        else:
            hours["heat_w"] = hours.get("heat_w", 0.0) + hourly.values * (1 if quantity == "extracted" else -1)
    table = pd.DataFrame(hours).sort_index(axis=1)
    return table.assign(covered=log.covered(table.index), step_h=hourly.step_h)


def _without_gaps(hours: pd.DataFrame, timing: Timing, options: BrineLog, warnings: list[str]) -> pd.DataFrame:
    """Return the hours from the first to the last that have a value, with short gaps filled. A long one is refused."""
    logged = hours.drop(columns=["covered", "step_h"])
    if "flow" in logged and "inlet_c" in logged:  # brine that stands still needs no temperature
        logged["inlet_c"] = logged["inlet_c"].fillna(logged["inlet_c"].ffill().bfill().where(logged["flow"] == 0))
    whole = logged.dropna()
    if whole.empty:
        raise InputError(f"{options.name} has no hour with all of its values.")
    logged = logged.loc[whole.index[0] : whole.index[-1]]
    step_h = hours["step_h"].ffill().bfill().loc[logged.index]
    filled = logged.apply(lambda values: Hourly(values, step_h).filled(options.longest_gap_h))
    for gap in gaps_in(filled.sum(axis=1, skipna=False))[:1]:
        elapsed = f"from hour {(gap.first - ZERO) // HOUR} to hour {(gap.last - ZERO) // HOUR + 1}"
        raise InputError(
            f"{options.name} has a gap {elapsed if timing.kind == 'elapsed' else gap.words(timing.kind == 'typical')}. "
            f"Mend it, or set longest_gap_h to {gap.hours} to have it interpolated."
        )
    if missing := len(logged) - len(whole):
        warnings.append(filled_words(missing, options.name))
    return filled.assign(covered=hours["covered"].fillna(1.0))
