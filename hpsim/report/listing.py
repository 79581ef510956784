"""What hpsim has to offer, read from the data folders and the components' declarations."""

import inspect
from dataclasses import replace
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hpsim.design.ground.case import Case
from hpsim.design.ground.ready import EXTREME, layouts
from hpsim.documents.blocks import Document, Table
from hpsim.engine.component import Component, declaration
from hpsim.engine.fields import REQUIRED
from hpsim.errors import InputError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import read_toml
from hpsim.scenario.component_types import component_class, settings_model, type_names
from hpsim.units import unit_of

_BOUNDS = {"gt": "> {:g}", "ge": "≥ {:g}", "lt": "< {:g}", "le": "≤ {:g}"}
_BOUNDS |= {"min_length": "at least {}", "max_length": "at most {}"}
# A bound this large only guards against overflow, and is not worth showing.
_ABSURD = 1e9


def listing(what: str | None) -> tuple[Any, Document]:
    """Return the data and the document for one topic or type of component, or for all topics."""
    topics = {"scenarios": _scenarios, "ground": _ground, "climates": _climates}
    topics |= {"components": _components, "catalogue": _catalogue, "kits": _kits}
    if what is not None and what.lower() in type_names():
        data = described(component_class(what))
        return data, Document(data["type"], data["description"], component_tables(data))
    if what is not None and what.lower() not in topics:
        raise InputError(f"{what!r} is nothing that can be listed. {suggest(what, [*topics, *type_names()])}")
    found = {topic: find() for topic, find in topics.items() if what is None or topic == what.lower()}
    notes = {"components": "`hpsim list TYPE` shows a type's settings, ports and results."}
    notes["kits"] = 'An option of a project is made of these, as in kits = ["boreholes", "cylinder"].'
    notes["ground"] = f"For `hpsim ground`, in a normal winter. Add {EXTREME} to a name for the extreme one."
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
    if list(found) == ["ground"]:
        settings = _ground_settings()
        tables += [replace(settings_table(rows), title=title) for title, rows in settings.items()]
        return found | {"settings": settings}, Document("", "", tables)
    return found, Document("", "", tables)


def _kits() -> list[dict[str, Any]]:
    return [{"name": name, "description": read_toml(path)["description"]} for name, path in bundled("kits").items()]


def described(cls: type[Component]) -> dict[str, Any]:
    """Return what a class declares, as plain data."""
    declared = declaration(cls)
    fields = declared.with_role("parameter", "input")
    settings = {each["name"]: each for each in settings_of(settings_model(cls))}

    def row(name: str, meaning: str) -> dict[str, Any]:
        return {"name": name, "unit": unit_of(name), "meaning": meaning}

    return {
        "type": declared.type_name,
        "description": " ".join((inspect.getdoc(cls) or "").split()),
        "ports": {name: port.medium for name, port in declared.ports.items()},
        "settings": [
            settings[name] | {"required": field.default is REQUIRED, "input": field.role == "input"}
            for name, field in sorted(fields.items(), key=lambda item: item[0] not in vars(cls))
        ],
        "series": [
            row(name, field.meaning) for name, field in declared.with_role("output", "state", "profile").items()
        ],
        "summary": [row(name, figure.meaning) for name, figure in declared.figures.items()],
    }


def settings_of(model: type[BaseModel]) -> list[dict[str, Any]]:
    """Return the keys of a table, as plain data."""
    return [
        {"name": name, "unit": unit_of(name), "meaning": field.description or "", "default": _default(field)}
        | {"allowed": _allowed(field), "required": field.is_required(), "input": False}
        for name, field in model.model_fields.items()
        if not field.exclude
    ]


def settings_table(settings: list[dict[str, Any]]) -> Table:
    """Return the table for what ``settings_of`` gives."""
    rows = [
        (
            each["name"],
            "required" if each["required"] else _as_toml(each["default"]),
            each["meaning"]
            + "; may be connected" * each["input"]
            + (f" ({each['allowed']})" if each["allowed"] else ""),
        )
        for each in settings
    ]
    return Table("Settings", ("Setting", "Default", "Meaning"), rows, text_columns=3)


def component_tables(data: dict[str, Any]) -> list[Table]:
    """Return the tables for what ``described`` gives."""
    ports = Table("Ports", ("Port", "Carries"), list(data["ports"].items()), text_columns=2)
    tables = [ports, settings_table(data["settings"])]
    for title in ("series", "summary"):
        rows = [(each["name"], each["unit"], each["meaning"]) for each in data[title]]
        tables.append(Table(title.capitalize(), ("Name", "Unit", "Meaning"), rows, text_columns=3))
    return [table for table in tables if table.rows]


def _default(field: FieldInfo) -> Any:
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return default.model_dump() if isinstance(default, BaseModel) else default


def _as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_as_toml, value))}]"
    if isinstance(value, str | bool):
        return f'"{value}"' if isinstance(value, str) else str(value).lower()
    return "unset" if value is None else f"{value:g}" if isinstance(value, int | float) else str(value)


def _allowed(field: FieldInfo) -> str:
    kinds: tuple[Any, ...] = field.annotation, *get_args(field.annotation)
    choices = [each for kind in kinds for each in get_args(kind) if isinstance(each, str)]
    shelves = [f"from {kind.shelf}, or a table" for kind in kinds if hasattr(kind, "shelf")]
    limits = {name: getattr(rule, name) for name in _BOUNDS for rule in field.metadata if hasattr(rule, name)}
    if limits.get("min_length", 0) == limits.get("max_length"):
        return f"{limits['min_length']} values"
    bounds = [_BOUNDS[name].format(value) for name, value in limits.items() if abs(value) < _ABSURD]
    return ", ".join([*choices, *shelves, *bounds])


def _scenarios() -> list[dict[str, str]]:
    return [
        {"name": name, "description": read_toml(path).get("description", "")}
        for name, path in bundled("scenarios").items()
    ]


def _ground() -> list[dict[str, str]]:
    return [{"name": name, "description": text, "extreme": name + EXTREME} for name, text in layouts().items()]


def _ground_settings() -> dict[str, list[dict[str, Any]]]:
    tables = {}
    for name, field in Case.model_fields.items():
        named = get_args(field.annotation)
        model = named[1] if named else field.annotation
        if isinstance(model, type) and issubclass(model, BaseModel):
            tables[f"[{name}.NAME]" if named else f"[{name}]"] = settings_of(model)
    return tables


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
