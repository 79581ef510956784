"""The project that is open in a tab, and how a change in an option's plant comes back into it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hpsim.app.editing.links import is_other_electricity, main_role
from hpsim.app.editing.paths import KeyPath, declared_in, get, put, tables_of
from hpsim.app.project.reckoning import Reckoner, Standing
from hpsim.app.workspace import MOST_UNDOS, Variant, Workspace
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.scenario.layers import Tables
from hpsim.studies.comparing.plants import Plant

Changes = dict[KeyPath, Any]
_INVESTMENTS = ("economics", "investments")
# What belongs to a plant itself in [economics]. The rest is the market's.
_OWN_MONEY = ("investments", "upkeep_per_year", "reference")
_NOT_INHERITED = ("options", "all_options", "limits", "sizing", "description")


class Project:
    """Its tables, the steps back and forth, its answers, and the plant of it that is open, if any."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.past: list[Tables] = []
        self.future: list[Tables] = []
        self.opened: Opened | None = None
        self.reckoner = Reckoner()

    def copy(self) -> "Project":
        """Return the same project, for another tab."""
        other = Project(self.tables)
        other.past, other.future, other.opened = self.past, self.future, self.opened
        other.reckoner.answers = self.reckoner.answers
        return other

    def standing(self) -> Standing:
        """Return the answers that are ready."""
        return Standing(self.tables, self.reckoner.answers)

    def change(self, tables: Tables) -> None:
        """Take other tables, as a step that can be undone."""
        if tables != self.tables:
            self.past, self.future, self.tables = [*self.past[1 - MOST_UNDOS :], self.tables], [], tables

    def open_plant(self, key: str, work: Workspace) -> None:
        """Show an option's plant in an empty workspace, or without a key today's."""
        if key not in (plants := self.standing().plants):
            raise InputError(say("That plant has no result yet."))
        today, chosen = (Variant(tables_of(plants[each].scenario), plants[each]) for each in ("", key))
        cover = self.tables.get("report", {}) | chosen.tables.get("report", {})  # options are worked out without it
        work.show(Variant(chosen.tables | {"report": cover}, Plant.of(chosen.result)))
        work.baseline = today if key else None
        self.opened = Opened(key, self.tables, work.variant.tables)

    def take_changes(self, work: Workspace) -> None:
        """Take in what was changed in the open plant. Today's plant, which it is measured against, follows."""
        assert self.opened is not None
        before, self.tables = self.tables, self.opened.project_with(work.variant.tables)
        today = put(self.tables, ("options",), None)
        if self.opened.key and today != put(before, ("options",), None):
            work.baseline = work.run(today)

    def close_plant(self) -> None:
        """Go back to the steps. All that was changed in the plant is undone as one step."""
        if self.opened is not None:
            changed, self.tables, self.opened = self.tables, self.opened.project, None
            self.change(changed)

    def undo(self) -> None:
        if self.past:
            self.past, self.future, self.tables = self.past[:-1], [*self.future, self.tables], self.past[-1]

    def redo(self) -> None:
        if self.future:
            self.past, self.future, self.tables = [*self.past, self.tables], self.future[:-1], self.future[-1]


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
            if is_other_electricity(declared_in(plant if path[1] in plant["components"] else self.plant, path[1])):
                return True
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
