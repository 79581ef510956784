"""Reads and changes a scenario's tables. A path is a tuple of keys, since a user's name for a thing may hold dots."""

from typing import Any

from hpsim.engine.component import Declaration, declaration
from hpsim.errors import InputError, SettingError
from hpsim.scenario.component_types import component_class
from hpsim.scenario.layers import Tables, merged
from hpsim.scenario.model import Scenario, definition
from hpsim.studies.question import own

KeyPath = tuple[str, ...]


def tables_of(scenario: Scenario) -> Tables:
    """Return a scenario as tables that extend nothing, with the whole dotted keys in ``sizing.vary``."""
    tables = merged(definition(scenario).layers)
    if sizing := definition(scenario).file.sizing:
        try:
            question = own(scenario)
        except InputError:  # the search reports it
            return put(tables, ("sizing", "vary"), {key: list(each) for key, each in sizing.vary.items()})
        if question is None:
            return put(tables, ("sizing",), None)
        tables = put(tables, ("sizing", "vary"), {key: list(each) for key, each in question.vary.items()})
        if get(tables, ("sizing", "limits")) is not None:
            tables = put(tables, ("sizing", "limits"), [each.text for each in question.limits])
    return tables


def get(tables: Any, path: KeyPath) -> Any:
    """Return what is written at a path, or None."""
    for key in path:
        tables = tables.get(_as_written(tables, key)) if isinstance(tables, dict) else None
    return tables


def put(tables: Tables, path: KeyPath, value: Any) -> Tables:
    """Return a copy with the value at the path. None removes it.

    >>> put({"store": {"soil": "clay"}}, ("store", "soil", "porosity"), 0.4)
    {'store': {'soil': {'extends': 'clay', 'porosity': 0.4}}}
    """
    key, changed = _as_written(tables, path[0]), dict(tables)
    if len(path) > 1:
        inner = tables.get(key)
        if inner is None and value is None:
            return changed
        inner = inner if isinstance(inner, dict) else {"extends": inner} if isinstance(inner, str) else {}
        changed[key] = put(inner, path[1:], value)
    elif value is None:
        changed.pop(key, None)
    else:
        changed[key] = value
    return changed


def with_setting(tables: Tables, path: KeyPath, value: Any) -> Tables:
    """Return the tables with one setting changed, and without those that it takes the place of."""
    if path in (("weather", "climate"), ("weather", "place"), ("weather", "file")) and value is not None:
        return tables | {"weather": {path[1]: value}}
    if path[0] == "components" and len(path) > 2 and value is not None:
        cls = component_class(get(tables, (*path[:2], "type")))
        for pair in getattr(cls, "_either_or", ()):
            if path[2] in pair:
                tables = put(tables, (*path[:2], pair[pair[0] == path[2]]), None)
        field = declaration(cls).fields.get(path[2])
        if len(path) > 3 and field and isinstance(field.default, str) and get(tables, path[:3]) is None:
            tables = put(tables, path[:3], field.default)  # one figure of the usual catalogue entry is changed
    return put(tables, path, value)


def declared_in(tables: Tables, name: str) -> Declaration:
    """Return what a part's type declares."""
    return declaration(component_class(get(tables, ("components", name, "type"))))


def blamed(error: Exception) -> KeyPath:
    """Return the setting that an error from loading or running is about, or an empty path."""
    cause = error if isinstance(error, SettingError) else error.__context__
    return tuple(cause.key.split(".")) if isinstance(cause, SettingError) else ()


def words(name: str) -> str:
    """Return a user's name for a thing as words.

    >>> words("heat_pump_2")
    'Heat pump 2'
    """
    return name[:1].upper() + name[1:].replace("_", " ")


def _as_written(table: Tables, key: str) -> str:
    return key if key in table else next((each for each in table if each.lower() == key.lower()), key)
