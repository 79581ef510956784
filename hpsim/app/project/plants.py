"""Takes what the user changes in an option's plant back into the project."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hpsim.app.editing.links import main_role
from hpsim.app.editing.paths import KeyPath, declared_in, get, put
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.scenario.layers import Tables

Changes = dict[KeyPath, Any]
_INVESTMENTS = ("economics", "investments")
# What belongs to a plant itself in [economics]. The rest is the market's.
_OWN_MONEY = ("investments", "upkeep_per_year", "reference")
_NOT_INHERITED = ("options", "all_options", "limits", "sizing", "description")


class Opened(NamedTuple):
    """An option's key, which is empty for today's heating, with the project and the plant as they were then."""

    key: str
    project: Tables
    plant: Tables

    def project_with(self, plant: Tables) -> Tables:
        """Return the project in which the option is this plant.

        The building, the weather, the tariffs and the cover change for all. A size that was changed is no longer
        searched for. An option from which something was taken away is written out in full, without its kits.
        """
        changes = dict(_changes(self.plant, plant))
        shared = {path: value for path, value in changes.items() if not self.key or self._is_shared(path, plant)}
        project = _with_all(self.project, shared)
        if not (own := {path: value for path, value in changes.items() if path not in shared}):
            return project
        if any(self._leaves_the_kits(path, value) for path, value in own.items()):
            return put(project, ("options", self.key), _in_full(project, plant, own))
        return put(project, ("options", self.key), _with_all(project["options"][self.key], own))

    def _is_shared(self, path: KeyPath, plant: Tables) -> bool:
        if any(get(self.project, (*own, *path)) is not None for own in (("options", self.key), ("all_options",))):
            return False
        if path[0] == "components":
            is_todays = len(path) > 2 and get(self.project, (*path[:2], "type")) == get(plant, (*path[:2], "type"))
            return is_todays and (main_role(declared_in(plant, path[1])) or ("", ""))[1] == "load"
        return path[0] in ("weather", "report", "economics") and path[-1] != "checks" and not _is_own_money(path)

    def _leaves_the_kits(self, path: KeyPath, value: Any) -> bool:
        """Tell whether a change cannot be written on top of the kits, which would shine through it."""
        old = get(self.plant, path)
        is_replaced = isinstance(value, dict) and old is not None and (isinstance(old, str) or bool(old.keys() - value))
        return value is None or is_replaced or path[0] == "plant" or (path[0] == "components" and len(path) == 2)


def _is_own_money(path: KeyPath) -> bool:
    return path[0] == "economics" and (len(path) == 1 or path[1] in _OWN_MONEY)


def _changes(before: Tables, after: Tables, place: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Yield each value that differs, or None for one that has gone. An investment is one value."""
    for key in dict.fromkeys([*before, *after]):
        old, new, path = before.get(key), after.get(key), (*place, key)
        if old == new:
            continue
        is_table = isinstance(old, dict) and isinstance(new, dict) and old.get("type") == new.get("type")
        if is_table and place != _INVESTMENTS:
            yield from _changes(before[key], after[key], path)
        else:
            yield path, new


def _with_all(tables: Tables, changes: Changes) -> Tables:
    for path, value in changes.items():
        tables = put(tables, path, value)
    return tables


def _in_full(project: Tables, plant: Tables, changed: Changes) -> Tables:
    """Return an option without kits, which says all in which a plant differs from today's."""
    today = {key: value for key, value in project.items() if key not in _NOT_INHERITED}
    today, plant = (put(each, ("economics", "reference"), None) for each in (today, plant))
    for path in changed:
        plant = put(plant, ("sizing", "vary", ".".join(path)), None)
    option: Tables = {"name": plant["name"]}
    for path, value in _changes(today, plant):
        if value is None and not isinstance(get(today, path), dict | str):
            raise InputError(say("An option cannot leave out a number that today's heating has. Type a value there."))
        option = put(option, path, False if value is None else value)
    return option
