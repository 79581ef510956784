"""What hpsim has to offer, read from the data folders and the components' declarations."""

import inspect
from typing import Any

from pydantic import BaseModel

from hpsim.bundled import bundled
from hpsim.engine.component import Component, declaration
from hpsim.engine.fields import REQUIRED, Field
from hpsim.errors import InputError, suggest
from hpsim.files import read_toml
from hpsim.report.document import Document, Table
from hpsim.scenario.component_types import component_class, type_names
from hpsim.units import unit_of

_BOUNDS = {"gt": "> {:g}", "ge": "≥ {:g}", "lt": "< {:g}", "le": "≤ {:g}", "min_length": "{} values"}


def listing(what: str | None) -> tuple[Any, Document]:
    """Return the data and the document for one topic or type of component, or for all topics."""
    topics = {"scenarios": _scenarios, "climates": _climates, "components": _components, "catalogue": _catalogue}
    if what is not None and what.lower() in type_names():
        data = described(component_class(what))
        return data, Document(data["type"], data["description"], component_tables(data))
    if what is not None and what.lower() not in topics:
        raise InputError(f"{what!r} is nothing that can be listed. {suggest(what, [*topics, *type_names()])}")
    found = {topic: find() for topic, find in topics.items() if what is None or topic == what.lower()}
    notes = {"components": "`hpsim list TYPE` shows a type's settings, ports and results."}
    tables = [
        Table(
            topic.capitalize(),
            ("", ""),
            [(each["name"], each["description"]) for each in rows],
            notes.get(topic, ""),
            2,
        )
        for topic, rows in found.items()
    ]
    return found, Document("", "", tables)


def described(cls: type[Component]) -> dict[str, Any]:
    """Return what a class declares, as plain data."""
    declared = declaration(cls)

    def row(name: str, meaning: str) -> dict[str, Any]:
        return {"name": name, "unit": unit_of(name), "meaning": meaning}

    return {
        "type": declared.type_name,
        "description": " ".join((inspect.getdoc(cls) or "").split()),
        "ports": {name: port.medium for name, port in declared.ports.items()},
        "settings": [
            row(name, field.meaning)
            | {"default": _default(field), "allowed": _allowed(field, declared.kinds[name])}
            | {"required": field.default is REQUIRED, "input": field.role == "input"}
            for name, field in _own_first(cls, declared.with_role("parameter", "input")).items()
        ],
        "series": [
            row(name, field.meaning) for name, field in declared.with_role("output", "state", "profile").items()
        ],
        "summary": [row(name, figure.meaning) for name, figure in declared.figures.items()],
    }


def component_tables(data: dict[str, Any]) -> list[Table]:
    """Return the tables for what ``described`` gives."""
    settings = [
        (
            each["name"],
            "required" if each["required"] else _as_toml(each["default"]),
            each["meaning"]
            + "; may be connected" * each["input"]
            + (f" ({each['allowed']})" if each["allowed"] else ""),
        )
        for each in data["settings"]
    ]
    tables = [
        Table("Ports", ("Port", "Carries"), list(data["ports"].items()), text_columns=2),
        Table("Settings", ("Setting", "Default", "Meaning"), settings, text_columns=3),
    ]
    for title in ("series", "summary"):
        rows = [(each["name"], each["unit"], each["meaning"]) for each in data[title]]
        tables.append(Table(title.capitalize(), ("Name", "Unit", "Meaning"), rows, text_columns=3))
    return [table for table in tables if table.rows]


def _own_first(cls: type, fields: dict[str, Field]) -> dict[str, Field]:
    return dict(sorted(fields.items(), key=lambda item: item[0] not in vars(cls)))


def _default(field: Field) -> Any:
    if isinstance(field.default, BaseModel):
        return field.default.model_dump()
    return None if field.default is REQUIRED else field.default


def _as_toml(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_as_toml, value))}]"
    if isinstance(value, str | bool):
        return f'"{value}"' if isinstance(value, str) else str(value).lower()
    return "unset" if value is None else f"{value:g}" if isinstance(value, int | float) else str(value)


def _allowed(field: Field, kind: Any) -> str:
    members = getattr(kind, "__args__", ())
    choices = [each for member in (kind, *members) for each in getattr(member, "__args__", ()) if isinstance(each, str)]
    shelves = [f"from {each.shelf}, or a table" for each in (kind, *members) if hasattr(each, "shelf")]
    bounds = [_BOUNDS[name].format(value) for name, value in field.bounds.items() if name in _BOUNDS]
    return ", ".join([*choices, *shelves, *bounds])


def _scenarios() -> list[dict[str, str]]:
    return [
        {"name": name, "description": read_toml(path).get("description", "")}
        for name, path in bundled("scenarios").items()
    ]


def _climates() -> list[dict[str, str]]:
    climates = {name: read_toml(path) for name, path in bundled("weather").items()}
    return [
        {"name": name, "description": f"{each['name']}, a synthetic year. {each['source']}"}
        for name, each in climates.items()
    ]


def _components() -> list[dict[str, str]]:
    return [
        {"name": name, "description": (inspect.getdoc(component_class(name)) or "").split("\n\n")[0].replace("\n", " ")}
        for name in type_names()
    ]


def _catalogue() -> list[dict[str, str]]:
    return [
        {"name": name, "shelf": shelf, "description": f"{shelf}: {entry.get('description', '')}"}
        for shelf, path in bundled("components").items()
        for name, entry in read_toml(path).items()
    ]
