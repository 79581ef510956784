"""The series that a table holds, each read as a scenario would read it."""

import re
from pathlib import Path
from typing import Any

from hpsim.errors import InputError, suggest
from hpsim.inputs.settings import validated
from hpsim.series.bills import Bills
from hpsim.series.column import titles
from hpsim.series.detecting import COOLING
from hpsim.series.in_files import InFiles, dated_table, sharing_tables
from hpsim.series.kinds import (
    ELECTRICITY,
    CoolingSeries,
    ElectricitySeries,
    PowerSeries,
    PriceSeries,
    TemperatureSeries,
)
from hpsim.series.measured import Measured
from hpsim.series.river import FlowSeries
from hpsim.tables.money import currencies_in
from hpsim.tables.options import Doubt
from hpsim.tables.table import Table
from hpsim.tables.times import Times
from hpsim.tables.units import MASS, POWER_OR_ENERGY, TEMPERATURE, VOLUME, unit_in, words

KINDS: dict[str, type[Measured]] = {
    "heat": PowerSeries,
    "cooling": CoolingSeries,
    "electricity": ElectricitySeries,
    "bills": Bills,
    "price": PriceSeries,
    "temperature": TemperatureSeries,
    "flow": FlowSeries,
}
MOST_SHOWN = 12
_ALL_KEYS = {key for cls in KINDS.values() for key in cls.model_fields}


def series_in(settings: dict[str, Any], kind: str | None) -> tuple[list[Measured], list[str]]:
    """Return the series of a kind, or else one for each column whose kind shows, and remarks on the other columns."""
    if kind and kind not in KINDS:
        raise InputError(f"--as cannot be {kind}. {suggest(kind, KINDS)}")
    with sharing_tables():
        if kind:
            return [validated(KINDS[kind], settings)], []

        shared = validated(InFiles, {key: each for key, each in settings.items() if key in InFiles.model_fields})
        try:
            kinds = _kinds(*dated_table(Path(shared.file[0]), shared), settings)
        except Doubt:  # the refusal of a series says what each choice gives
            kinds = {}
        known = {heading: cls for heading, cls in kinds.items() if cls}
        if not known or len(kinds) == 1:
            return [validated(next(iter(known.values()), PowerSeries), settings)], []
        found, refusals = [], []
        for heading, cls in list(known.items())[:MOST_SHOWN]:
            own = {key: each for key, each in settings.items() if key in cls.model_fields or key not in _ALL_KEYS}
            try:
                found.append(validated(cls, own | {"column": heading}))
            except InputError as error:
                refusals.append(f"{heading}: {error}")
    if not found:
        raise InputError(refusals[0])
    others = [heading for heading in kinds if heading not in list(known)[:MOST_SHOWN]]
    hint = f"Not shown: {', '.join(others[:40])}. Choose one with --as and --set column=HEADING."
    return found, refusals + [hint] * bool(others)


def _kinds(table: Table, times: Times, settings: dict[str, Any]) -> dict[str, type[Measured] | None]:
    numeric = [each for each in table.words if each not in times.headings and table.is_numeric(each)]
    if named := settings.get("column"):
        numeric = [table.required(str(named[0] if isinstance(named, list) else named), "column")]
    return {each: _kind_of(table, each, str(settings.get("unit", ""))) for each in numeric}


def _kind_of(table: Table, heading: str, unit: str) -> type[Measured] | None:
    """Return the kind that the nearest statement of a unit points to."""
    text = table.words[heading]
    beside = [" ".join(table.labels[each]) for each in table.nearest(heading, list(table.labels))[:2]]
    if re.search(PriceSeries.heading, text) and not unit_in(heading, POWER_OR_ENERGY):
        return PriceSeries if any(map(currencies_in, (heading, unit, *beside, *titles(table)))) else None
    for stated in (unit, heading, *beside, *titles(table)):
        if unit_in(stated, POWER_OR_ENERGY):
            if currencies_in(stated) and re.search(r"\bper\b|_", f"{words(stated)} {stated}"):
                return PriceSeries
            if re.search(ELECTRICITY, text):
                return ElectricitySeries
            return CoolingSeries if re.search(COOLING, text) else PowerSeries
        for units, cls in ((FlowSeries.units, FlowSeries), (VOLUME | MASS, Bills), (TEMPERATURE, TemperatureSeries)):
            if unit_in(stated, units) and (stated in (unit, heading) or cls is not Bills or stated in beside):
                return cls
        if stated in (heading, *beside) and "temp" in stated.lower():
            return TemperatureSeries
        if stated is heading and (re.search(r"[(\[]", heading) or currencies_in(heading)):
            return None  # it has a unit of something else
    return None
