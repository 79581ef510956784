"""The pages on components and on the tables of a scenario, from their declarations."""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel

from hpsim.documents.blocks import Table
from hpsim.projects.kits import Kit
from hpsim.report.listing import described, settings_of, settings_table
from hpsim.scenario.component_types import built_in_names, component_class, settings_model
from hpsim.scenario.model import ScenarioFile
from tools.manual.markdown import GENERATED, markdown

COMPONENTS = """# Components

Each component is a table `[components.NAME]` with its `type`. Every type also takes a `label`, which is its name in the
reports. A key ends in its unit. [Settings](settings.md) has the tables within a component.

A *summary* figure stands under `components.NAME` in `summary.json`, and a *series* is a column of `series.csv`.
`hpsim list TYPE` shows one type in full, with the range of each setting and the meaning of each series.
"""
SETTINGS = """# Settings

These are the tables of a [scenario file](scenarios.md), and those within a [component](components.md). A scenario, a
kit and an entry of the catalogue may also have a `description`. A value outside its range is refused, and the message
gives the range. Editors can complete and check the keys with the schema:

```sh
hpsim schema > hpsim.schema.json
```

In editors that use Taplo, the first line `#:schema ./hpsim.schema.json` ties a scenario to it.
"""

# What several sections have alike stands once, under these titles. A section belongs if it has the key.
SHARED_BY_TYPES = {
    "blocked": "Parts that can be stopped",
    "heating_drive_w": "Heat producers",
    "field_factor": "Heat pumps",
    "unmet_hot_water_w": "Heat loads",
    "lag_h": "Loads with real hours",
    "first_year_lowest_fluid_c": "Sources in the ground",
    "needless_k": "Streams of air or water",
    "cooling_pump_w": "Streams of water",
}
SHARED_BY_TABLES = {
    "sheet": "Any data file",
    "restarts": "A file of energy",
    "from_hour": "A span of hours",
    "peaks_per_month": "A demand charge",
    "fixed_charge_per_year": "Any tariff",
}
HEADINGS = {"settings": ("Setting", "Default", "Meaning"), "summary": ("Summary", "Meaning")}
RANGE = re.compile(r"[<>≤≥]|at least|at most")


class Row(NamedTuple):
    table: str
    key: str
    cells: tuple[str, ...]


@dataclass
class Section:
    title: str
    text: str
    rows: list[Row]


def components_page() -> str:
    """Return every built-in type with its ports, settings and results."""
    names = built_in_names()
    contents = ", ".join(f"[{name}](#{name})" for name in names) + "\n"
    sections = _said_once([_component(name) for name in names], SHARED_BY_TYPES)
    return "\n".join([GENERATED, COMPONENTS, contents, *map(_written, sections)])


def settings_page() -> str:
    """Return each table once, under all the keys that take it."""
    seen: set[tuple[type, str]] = set()
    found = [("The top of the file", ScenarioFile), *_tables_within(ScenarioFile, "", seen)]
    for name in built_in_names():
        found += _tables_within(settings_model(component_class(name)), f"{name}.", seen)
    found += [("A kit's file", Kit), *_tables_within(Kit, "A kit's ", seen)]

    alike = defaultdict(list)
    for key, model in found:
        settings = [each for each in settings_of(model) if each["name"] != "description"]
        alike[tuple(_settings(settings))].append((key, _purpose(model)))
    sections = []
    for rows, ((key, purpose), *others) in alike.items():
        sentences = [purpose] if all(own == purpose for _, own in others) else []
        if names := [f"`{other}`" for other, _ in others if other != key]:
            sentences.append(f"The same keys hold for {_listed(names)}.")
        sections.append(Section(key, " ".join(sentences), list(rows)))
    return "\n".join([GENERATED, SETTINGS, *map(_written, _said_once(sections, SHARED_BY_TABLES))])


def _component(name: str) -> Section:
    data = described(component_class(name))
    text = data["description"].replace("``", "`")
    if data["ports"]:
        text += "\n\nPorts: " + ", ".join(f"`{port}`" for port in data["ports"]) + "."
    settings = [each for each in data["settings"] if each["name"] != "label"]
    results = [Row(kind, each["name"], (each["meaning"],)) for kind in ("summary", "series") for each in data[kind]]
    return Section(name, text, [*_settings(settings), *results])


def _settings(settings: list[dict[str, Any]]) -> Iterator[Row]:
    """Yield the rows without their ranges, and with what an unset key means as its default."""
    for each in settings:
        meaning, _, unset = each["meaning"].partition(". Unset: ")
        choices = ", ".join(part for part in each["allowed"].split(", ") if not RANGE.match(part))
        key, default, text = settings_table([each | {"meaning": meaning, "allowed": choices}]).rows[0]
        yield Row("settings", str(key), (unset or str(default), str(text)))


def _said_once(sections: list[Section], titles: dict[str, str]) -> list[Section]:
    """Return the sections without the rows that they share, and after them a section for each group of such rows."""
    members = {
        title: [each for each in sections if any(row.key == key for row in each.rows)] for key, title in titles.items()
    }
    shared = []
    links = defaultdict(list)
    for title, group in members.items():
        rows = [row for each in group[:1] for row in each.rows if all(row in other.rows for other in group)]
        if len(group) < 2 or not rows:
            raise ValueError(f"No keys are shared under {title!r} any more. Change its key in {__name__}.")
        shared.append(Section(title, "", rows))
        for each in group:
            each.rows = [row for row in each.rows if row not in rows]
            links[id(each)].append(f"[{title.lower()}](#{title.lower().replace(' ', '-')})")
    for each in sections:
        if id(each) in links:
            each.text += f" It {'also has' if each.rows else 'has'} the keys of {_listed(links[id(each)])}."
    return [*sections, *shared]


def _written(section: Section) -> str:
    parts = [f"## {section.title}\n"]
    if text := section.text.strip():
        parts.append(f"{text}\n")
    for table, headings in HEADINGS.items():
        if rows := [(f"`{row.key}`", *row.cells) for row in section.rows if row.table == table]:
            parts.append(markdown(Table("", headings, rows, text_columns=len(headings))))
    if series := [f"`{row.key}`" for row in section.rows if row.table == "series"]:
        parts.append(f"Series: {', '.join(series)}.\n")
    return "\n".join(parts)


def _purpose(model: type[BaseModel]) -> str:
    """Return a table's docstring, without a first sentence that only repeats its name."""
    text = " ".join((inspect.getdoc(model) or "").split()).replace("``", "`")
    return re.sub(r"^(The \[\w+\] table|A kit's file)\. ?", "", text)


def _tables_within(
    model: type[BaseModel], prefix: str, seen: set[tuple[type, str]]
) -> Iterator[tuple[str, type[BaseModel]]]:
    """Yield each table with its key. A field that several tables inherit, as all tariffs do, is followed once."""
    for name, field in model.model_fields.items():
        owner = next(cls for cls in model.__mro__ if name in inspect.get_annotations(cls))
        if (owner, name) in seen:
            continue
        seen.add((owner, name))
        for inner in _models_in(field.annotation):
            yield prefix + name, inner
            yield from _tables_within(inner, f"{prefix}{name}.", seen)


def _models_in(kind: Any) -> Iterator[type[BaseModel]]:
    if inspect.isclass(kind) and not get_args(kind) and issubclass(kind, BaseModel):
        yield kind
    for member in get_args(kind):
        yield from _models_in(member)


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
