"""The cover, the language and the labels of a report on scenarios."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from hpsim.documents.edition import Edition
from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.engine.accounts import EnergySource
from hpsim.engine.component import Component, declaration
from hpsim.scenario.component_types import built_in_names
from hpsim.scenario.model import Scenario, definition
from hpsim.units import label_in


def edition_of(*scenarios: Scenario) -> Edition:
    """Return what the scenarios' [report] tables ask for. Each line is that of the first scenario which has it."""
    tables = [definition(each).file.report for each in scenarios]

    own = {key: getattr(table, key) for table in reversed(tables) for key in table.model_fields_set}
    report = tables[0].model_copy(update=own)
    return Edition(
        language=report.language,
        has_cover=True,
        client=report.client,
        building=report.building,
        author=report.author,
        date=report.day,
        terms=_terms(scenarios),
        logo=Path(report.logo.file) if report.logo else None,
    )


def part_label(scenario: Scenario, name: str) -> str:
    """Return what a client calls a component."""
    part = definition(scenario).parts[name]
    has_label = declaration(part.cls).fields.get("label") is Component.label
    return (has_label and part.settings.get("label")) or words(name)


def _terms(scenarios: Sequence[Scenario]) -> dict[str, str]:
    terms = {name: words(name) for name in built_in_names() if "_" in name}
    for scenario in reversed(scenarios):
        inside = definition(scenario)
        terms |= _keys_in(inside.file, "")
        terms |= {f"economics.{name}": words(name) for name in get_args(EnergySource)}
        for name, part in inside.parts.items():
            declared = declaration(part.cls)
            own = {key: label for value in part.settings.values() for key, label in _keys_in(value, "")}
            own |= {key: field.label for key, field in declared.fields.items() if field.role != "internal"}
            own |= {key: figure.meaning for key, figure in declared.figures.items()}
            terms |= {key: label for key, label in own.items() if "_" in key}
            terms |= {f"{start}{name}.{key}": label for key, label in own.items() for start in ("", "components.")}
        terms |= {name: part_label(scenario, name) for name in inside.parts}
    # An investment that is named after a part is called what the part is called, if all plants agree on that.
    for name in {name for scenario in scenarios for name in definition(scenario).parts}:
        label, *others = {part_label(each, name) for each in scenarios if name in definition(each).parts}
        terms |= {words(name): label} if not others and label != words(name) else {}
    return terms | _COMMON


def _keys_in(table: Any, place: str) -> Iterator[tuple[str, str]]:
    """Yield each key in a table that could not pass for a word, alone and with its place, and its label."""
    if isinstance(table, BaseModel):
        for key, field in type(table).model_fields.items():
            yield from _keys_in(getattr(table, key), f"{place}{key}.")
            if field.description:
                names = [name for name in (key, place + key) if "_" in name or "." in name]
                yield from ((name, label_in(field.description)) for name in names)


# Names of limits, which are no settings.
_COMMON = {"source_holds": say("The source is large enough"), "demand_met": say("The demand is met")}
