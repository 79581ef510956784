"""The pages on components and on the tables of a scenario, from their declarations."""

import inspect
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

from pydantic import BaseModel

from hpsim.documents.blocks import Table
from hpsim.projects.kits import Kit
from hpsim.report.listing import component_tables, described, settings_of, settings_table
from hpsim.scenario.component_types import built_in_names, component_class, settings_model
from hpsim.scenario.model import ScenarioFile
from tools.manual.markdown import GENERATED, markdown

COMPONENTS = """# Components

Each is a table `[components.NAME]` with its `type`. `hpsim list TYPE` shows the same. A key ends in its unit. *Series*
are columns of `series.csv`, and *summary* figures are under `components.NAME` in `summary.json`.
"""
SETTINGS = """# Settings

The tables of a [scenario file](scenarios.md), and those within a [component](components.md)'s settings. Editors can
complete and check them with the schema:

```sh
hpsim schema > hpsim.schema.json
```

In editors that use Taplo, the first line `#:schema ./hpsim.schema.json` ties a scenario to it.
"""


def components_page() -> str:
    """Return every built-in type with its ports, settings and results."""
    names = built_in_names()
    parts = [GENERATED, COMPONENTS, ", ".join(f"[{name}](#{name})" for name in names) + "\n"]
    for name in names:
        data = described(component_class(name))
        parts += [f"## {name}\n", f"{data['description']}\n".replace("``", "`")]
        if data["ports"]:
            parts.append("Ports: " + ", ".join(f"`{port}`" for port in data["ports"]) + ".\n")
        parts += [_with_keys(table) for table in component_tables(data) if table.title != "Ports"]
    return "\n".join(parts)


def settings_page() -> str:
    """Return each table once, under all the keys that take it."""
    alike: dict[tuple[str, ...], dict[str, type[BaseModel]]] = {}
    roots = {"": ScenarioFile} | {f"{name}.": settings_model(component_class(name)) for name in built_in_names()}
    alike[tuple(Kit.model_fields)] = {"A kit's file": Kit}
    for prefix, root in (roots | {"A kit's ": Kit}).items():
        for key, model in _tables_within(root, prefix):
            alike.setdefault(tuple(model.model_fields), {})[key] = model
    parts = [GENERATED, SETTINGS, _with_keys(settings_table(settings_of(ScenarioFile)))]
    for models in sorted(alike.values(), key=lambda each: next(iter(each)).startswith("A kit")):
        (key, model), *others = models.items()
        summary = " ".join((inspect.getdoc(model) or "").split()).replace("``", "`")
        parts += [f"## {key}\n", f"{summary}\n", _with_keys(table := settings_table(settings_of(model)))]
        if others:
            parts.append(f"The same keys: {', '.join(_unlike(table, *other) for other in others)}.\n")
    return "\n".join(parts)


def _unlike(table: Table, key: str, model: type[BaseModel]) -> str:
    """Return a key, with those of its defaults that differ from a table's."""
    rows = zip(settings_table(settings_of(model)).rows, table.rows, strict=True)
    defaults = ", ".join(f"{own[0]} {own[1]}" for own, usual in rows if own[1] != usual[1])
    return f"`{key}`" + (f" ({defaults})" if defaults else "")


def _tables_within(model: type[BaseModel], prefix: str) -> Iterator[tuple[str, type[BaseModel]]]:
    for name, field in model.model_fields.items():
        for inner in _models_in(field.annotation):
            yield prefix + name, inner
            yield from _tables_within(inner, f"{prefix}{name}.")


def _models_in(kind: Any) -> Iterator[type[BaseModel]]:
    if inspect.isclass(kind) and not get_args(kind) and issubclass(kind, BaseModel):
        yield kind
    for member in get_args(kind):
        yield from _models_in(member)


def _with_keys(table: Table) -> str:
    first = table.title if table.headings[0] == "Name" else table.headings[0]
    rows = [(f"`{key}`", *rest) for key, *rest in table.rows]
    return markdown(replace(table, headings=(first, *table.headings[1:]), rows=rows))
