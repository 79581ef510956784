"""Reads and changes a scenario's tables. A path is a tuple of keys, since a user's name for a thing may hold dots."""

import re
from typing import Any

from hpsim.app.editing.fields import model_at
from hpsim.catalogue.entry import Entry, entries
from hpsim.catalogue.machine import DataSheet
from hpsim.engine.component import Declaration, declaration
from hpsim.errors import InputError
from hpsim.inputs.formulas import is_formula, result_of
from hpsim.scenario.applying import idle
from hpsim.scenario.component_types import component_class
from hpsim.scenario.layers import Tables, merged
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.sizing import USUAL_LIMITS
from hpsim.studies.question import own

KeyPath = tuple[str, ...]

# In place of a catalogue's name: the user will give the figures.
OWN = "(own)"
# The tables of a data sheet that tell which machine it is.
_POINTS = ("w35", "w45", "w55", "colder", "warmer", "rated")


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
    changed = tables
    if path[0] == "components" and len(path) > 2 and value is not None:
        cls = component_class(get(tables, (*path[:2], "type")))
        for pair in getattr(cls, "_either_or", ()):
            if path[2] in pair:
                changed = put(changed, (*path[:2], pair[pair[0] == path[2]]), None)
        field = declaration(cls).fields.get(path[2])
        if field and isinstance(field.default, str) and get(tables, path[:3]) is None and len(path) > 3:
            changed = put(changed, path[:3], field.default)  # one figure of the usual catalogue entry is changed
    changed = _with_value(changed, path, value)
    return _with_formulas_settled(tables, _without_idle(tables, changed, path))


def _with_value(tables: Tables, path: KeyPath, value: Any) -> Tables:
    if value is None:
        return put(tables, path, None)
    holder = model_at(tables, path[:-1]) if path[-1] == "file" else None
    if holder and "file" not in holder.model_fields and get(tables, path) is None:
        return put(tables, path[:-1], {"file": value})  # it takes the place of all that was typed or chosen
    for depth in range(1, len(path) + 1):
        if (model := model_at(tables, path[:depth])) and issubclass(model, Entry):
            return put(tables, path[:depth], _entry_with(model, get(tables, path[:depth]), path[depth:], value))
    return put(tables, path, value)


def _entry_with(model: type[Entry], written: Any, path: KeyPath, value: Any) -> Any:
    """Return a catalogue's entry with a change. New points make another machine, which keeps nothing of the old."""
    table = {"extends": written} if isinstance(written, str) else dict(written or {})
    entry = entries(model.shelf).get(str(table.get("extends")).lower(), {})
    own = {key: each for key, each in table.items() if key != "extends"}
    if not path:
        figures = {} if model is DataSheet else {key: each for key, each in entry.items() if key != "description"} | own
        return figures if value == OWN else value
    if model is DataSheet and entry and path[0] in _POINTS and (len(path) == 1 or path[0] in ("colder", "warmer")):
        source = {"source": entry["source"]} if "source" in entry else {}
        return put(source | own, path, value)
    if len(path) > 1 and path[0] not in table and path[0] in entry:
        table[path[0]] = entry[path[0]]  # a table of the user's replaces the entry's as a whole
    return put(table, path, value)


def _without_idle(before: Tables, after: Tables, path: KeyPath) -> Tables:
    """Remove the settings that applied before a change, and no longer do."""
    for depth in range(1, len(path)):
        if model := model_at(after, place := path[:depth]):
            for key in idle(model, get(after, place)) - idle(model, get(before, place)) - {path[depth]}:
                after = _without(after, (*place, key))
    return after


def _without(tables: Tables, path: KeyPath) -> Tables:
    """Remove a setting, also from those that are sized."""
    if get(tables, path) is not None:
        tables = put(tables, path, None)
    if ".".join(path) in (varied := get(tables, ("sizing", "vary")) or {}):
        tables = put(tables, ("sizing", "vary", ".".join(path)) if len(varied) > 1 else ("sizing",), None)
    return tables


def _with_formulas_settled(before: Tables, after: Tables) -> Tables:
    """Give a formula its last result, if it names a setting that is gone."""
    known = {
        f"{name}.{key}": value
        for name, table in before.get("components", {}).items()
        for key, value in table.items()
        if type(value) in (int, float)
    }
    gone = {key for key in known if get(after, ("components", *key.split("."))) is None}
    for name, table in after.get("components", {}).items() if gone else ():
        for key, value in table.items():
            named = set(re.findall(r"[^\W\d]\w*\.\w+", value)) if is_formula(value) else set()
            if named & gone and named <= known.keys() and get(before, ("components", name, key)) == value:
                after = put(after, ("components", name, key), result_of(value, known, key))
    return after


def limits_in(tables: Tables) -> list[str]:
    """Return what a search must keep to."""
    limits = get(tables, ("sizing", "limits"))
    return list(USUAL_LIMITS) if limits is None else [limits] if isinstance(limits, str) else list(limits)


def declared_in(tables: Tables, name: str) -> Declaration:
    """Return what a part's type declares."""
    return declaration(component_class(get(tables, ("components", name, "type"))))


def _as_written(table: Tables, key: str) -> str:
    return key if key in table else next((each for each in table if each.lower() == key.lower()), key)
