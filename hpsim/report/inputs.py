"""Every input of a run, defaults included, as it is typed, and what differs between runs."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel

from hpsim import __version__
from hpsim.catalogue.entry import Entry
from hpsim.documents.blocks import Cell, Table, Verbatim
from hpsim.documents.settings import EVERY, is_money
from hpsim.documents.words import say
from hpsim.engine.component import declaration
from hpsim.report.assumptions import setting_groups
from hpsim.scenario.layers import has_key, merged
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, record_of
from hpsim.units import label_in, unit_of

# A longer list is data, which the report only counts.
MOST_VALUES_SHOWN = 40


class Input(NamedTuple):
    """One setting. ``written`` tells the scenario's own values from defaults."""

    part: str
    key: str
    value: float | int | str | bool
    meaning: str
    written: bool

    @property
    def unit(self) -> str:
        last = self.key.rpartition(".")[2]
        return "" if is_money(last) else unit_of(last)


def inputs_of(result: Run) -> list[Input]:
    """Return the weather's origin and every setting. One left unset has the value that its component chose."""
    plant, weather = definition(result.scenario), result.summary["weather"]
    tables, place = merged(plant.layers), result.scenario.weather.place
    found = [
        Input("weather", "name", weather["name"], "", True),
        Input("weather", "origin", weather["origin"], "", True),
        *(Input("weather", key, value, "", True) for key, value in vars(place).items() if not math.isnan(value)),
    ]

    def add(part: str, key: str, value: Any, meaning: str) -> None:
        for name, plain, words in _flat(key, value, meaning):
            found.append(Input(part, name, plain, words, has_key(tables, f"{part}.{name}")))

    for table in ("weather", "simulation"):
        add(table, "", getattr(plant.file, table), "")
    found = [each for each in found if each.part != "weather" or (each.written and each.key not in ("file", "climate"))]
    found += [
        Input("plant", f"connection {n}", line, "", True) for n, line in enumerate(plant.file.plant.connections, 1)
    ]
    for name, part in plant.parts.items():
        declared, component = declaration(part.cls), record_of(result).components[name]
        add(f"components.{name}", "type", declared.type_name, "")
        for key, value in part.settings.items():
            chosen = vars(component).get(key) if declared.fields[key].role == "parameter" else None
            value = chosen if value is None and chosen != float("inf") else value
            add(f"components.{name}", key, value, declared.fields[key].meaning)
    add("economics", "", plant.file.economics, "")
    if "control" in tables:
        add("control", "", plant.file.control, "")
    return [*found, Input("hpsim", "version", __version__, "", True)]


def _flat(key: str, value: Any, meaning: str) -> Iterator[tuple[str, Any, str]]:
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            words = meaning if isinstance(value, Entry) and name == "description" else field.description or ""
            if not field.exclude:
                yield from _flat(f"{key}.{name}".lstrip("."), getattr(value, name), words)
    elif isinstance(value, dict):
        for name, each in value.items():
            yield from _flat(f"{key}.{name}", each, meaning)
    elif isinstance(value, tuple | list):
        if value:
            yield key, as_written(value) if len(value) <= MOST_VALUES_SHOWN else f"{len(value)} values", meaning
    elif isinstance(value, float | int | str) and value != "":
        yield key, value, meaning


def as_written(value: Any, figures: int = 10) -> str:
    """Return a setting's value, by default with all its figures.

    >>> as_written((2.29e6, 0.33, True))
    '2290000, 0.33, true'
    """
    if isinstance(value, tuple | list):
        return ", ".join(
            ("[{}]" if isinstance(each, tuple | list) else "{}").format(as_written(each, figures)) for each in value
        )
    if isinstance(value, float):
        return f"{float(f'{value:.{figures}g}'):.10g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def inputs_table(result: Run) -> Table:
    """Return all inputs of a run, with their keys and values as they are typed."""
    rows: list[list[Any]] = []
    part = ""
    for each in inputs_of(result):
        if each.part != part:
            rows.append([Verbatim(part := each.part)])
        value = as_written(each.value) if each.written else f"{as_written(each.value, figures=5)} *"
        rows.append([label_in(each.meaning), Verbatim(each.key), Verbatim(value)])
    note = say(
        "* A default, or a figure from the catalogue. A key ends in its unit. Values are as a scenario has them."
    )
    return Table("", (say("Setting"), say("Key"), say("Value")), rows, note, text_columns=3)


def differences_table(results: Sequence[Run], names: Sequence[str]) -> Table:
    """Return the settings that any of the scenarios sets, and that are not the same in all."""
    scenarios = [each.scenario for each in results]
    written = [setting_groups(each, merged(definition(each).layers)) for each in scenarios]
    every = [setting_groups(each, EVERY) for each in scenarios]
    rows: list[list[Cell]] = []
    for heading in dict.fromkeys(heading for groups in written for heading in groups):
        # One key can mean different things in different types, so a row is told by its label and unit.
        values = [
            {(each.label, each.unit): each.value for each in (*known.get(heading, ()), *own.get(heading, ()))}
            for known, own in zip(every, written, strict=True)
        ]
        named = dict.fromkeys((each.label, each.unit) for groups in written for each in groups.get(heading, ()))
        own_rows: list[list[Cell]] = [[*name, *(each.get(name) for each in values)] for name in named]
        own_rows = [row for row in own_rows if len(set(row[2:])) > 1]
        rows += [[heading], *own_rows] if own_rows else []
    note = "" if rows else say("Nothing: the inputs are the same.")
    return Table(say("What differs"), ("", "", *names), rows, note, text_columns=2)
