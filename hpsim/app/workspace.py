"""One user's work: the plant with its last good result, the changes that were refused, undo and the pinned variants."""

import copy
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from hpsim.app.editing.mending import mended, side_effects
from hpsim.app.editing.parts import Change, Editor, alternatives, types
from hpsim.app.editing.paths import KeyPath, declared_in, tables_of, with_setting
from hpsim.app.uploads import Uploads
from hpsim.app.wording import t
from hpsim.documents.blocks import Verbatim
from hpsim.documents.settings import words
from hpsim.documents.words import Words, say
from hpsim.errors import InputError, SimulationError, blamed
from hpsim.scenario.layers import Tables
from hpsim.scenario.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import Run
from hpsim.simulation.running import simulate
from hpsim.studies.comparing.plants import Plant

MOST_PINS = 12
MOST_UNDOS = 200
Refusal = (InputError, SimulationError)


@dataclass(frozen=True, eq=False)
class Variant:
    """Tables and what came of them."""

    tables: Tables
    plant: Plant

    @property
    def result(self) -> Run:
        return self.plant.run


class Held(NamedTuple):
    """A change that was refused. It stays in its field, and is tried again with each later change."""

    value: Any
    message: str
    blamed: KeyPath


class Workspace:
    """A worker thread changes this while the page is drawn from it, so each attribute is replaced, never altered."""

    def __init__(self, root: Path) -> None:
        self.uploads = Uploads(root)
        self.current: Variant | None = None
        self.held: dict[KeyPath, Held] = {}
        self.pins: list[Variant] = []
        self.origin: Variant | None = None  # the pinned variant that the open plant was made from
        self.baseline: Variant | None = None  # what the figures show their difference from
        self.past: list[Tables] = []
        self.future: list[Tables] = []
        self.notes: list[str] = []
        self._gesture: object = None

    def copy(self) -> "Workspace":
        """Return the same work, for another tab."""
        other = copy.copy(self)
        other.uploads = self.uploads.copy()
        return other

    def emptied(self) -> "Workspace":
        """Return a workspace that has only the files of this one."""
        other = Workspace(self.uploads.root)
        other.uploads = self.uploads
        return other

    @property
    def variant(self) -> Variant:
        """The plant that is open."""
        if self.current is None:
            raise InputError(say("No plant is open. Choose one first."))
        return self.current

    @property
    def draft(self) -> Tables:
        """The tables with the refused changes in them, as the form shows them."""
        return _with_all(self.variant.tables, {path: each.value for path, each in self.held.items()})

    @property
    def compared(self) -> list[Variant]:
        """The pinned variants, and the open plant unless it is one of them."""
        return self.pins + ([] if self.current is None or self.is_pinned else [self.current])

    @property
    def is_pinned(self) -> bool:
        return self.current is not None and any(pin.tables == self.current.tables for pin in self.pins)

    def run(self, tables: Tables) -> Variant:
        """Load and run tables. Weather that is unchanged is not read again."""
        tables, old = self.uploads.confined(tables), self.current
        is_same = old is not None and old.tables.get("weather") == tables.get("weather")
        scenario = load(tables, weather=old.plant.scenario.weather if old and is_same else None)
        return Variant(tables, Plant.of(simulate(scenario)))

    def variant_of(self, scenario: Scenario) -> Variant:
        """Run a scenario that did not come from the browser."""
        tables = tables_of(scenario)
        self.uploads.trust(tables)
        return Variant(tables, Plant.of(simulate(scenario)))

    def open_tables(self, tables: Tables) -> None:
        """Open a scenario from the browser."""
        scenario = load(self.uploads.confined(tables))
        self.show(Variant(tables_of(scenario), Plant.of(simulate(scenario))))

    def show(self, variant: Variant, notes: list[str] | None = None) -> None:
        """Make a variant the open plant, as a step that can be undone."""
        self._keep(variant, None)
        self.held, self.notes = {}, notes or []

    def set(self, path: KeyPath, value: Any, gesture: object = None) -> None:
        """Change a setting. The changes of one gesture, such as a drag of a slider, are undone together."""
        others = {key: each for key, each in self.held.items() if key[: len(path)] != path}
        if path in (("weather", "climate"), ("weather", "place"), ("weather", "file")):
            others = {key: each for key, each in others.items() if key[0] != "weather"}
        self.notes = []
        together = {key: each.value for key, each in others.items()} | {path: value}
        refusal = self._try(together, gesture)
        if refusal is None:
            self.held = {}
            return
        completed = [key for key, each in others.items() if _completes(path, key, each)]
        if others and not completed:
            refusal = self._try({path: value}, gesture)
        if refusal is None:
            self.held = others
        else:
            others |= {key: others[key]._replace(message="", blamed=()) for key in completed}
            self.held = others | {path: Held(value, self.worded(refusal), blamed(refusal))}

    def use_file(self, path: KeyPath, names: list[str]) -> str | None:
        """Give a setting some uploads. A load that takes no file is swapped for a new part, whose name is returned."""
        files = [self.uploads.named(name) for name in names]
        value = files[0] if len(files) == 1 else files
        parts = self.variant.tables["components"].keys()
        self.set(path, value)
        return next(iter(self.variant.tables["components"].keys() - parts), None)

    def rebuild(self, edit: Callable[[Editor], Change]) -> str | None:
        """Change the plant's parts, and return the one to show."""
        change = edit(Editor(self.variant.tables, self.variant.result))
        notes = list(change.notes)
        self.show(self._mended(change.tables, [], notes), notes)
        return change.part

    def undo(self) -> None:
        """Drop the refused changes if there are any, or else go a step back."""
        if not self.held and self.past:
            earlier = self.run(self.past[-1])
            self.past, self.future = self.past[:-1], [*self.future, self.variant.tables]
            self.current = earlier
        self.held, self.notes, self._gesture = {}, [], None

    def redo(self) -> None:
        """Take back an undo."""
        if self.future:
            later = self.run(self.future[-1])
            self.past, self.future = [*self.past, self.variant.tables], self.future[:-1]
            self.current, self.held, self.notes, self._gesture = later, {}, [], None

    def pin(self, variant: Variant) -> None:
        """Keep a variant for comparison. One that is pinned already becomes the last."""
        others = [pin for pin in self.pins if pin.tables != variant.tables]
        if len(others) >= MOST_PINS:
            raise InputError(say("{count} variants are pinned, which is the most. Remove one first.", count=MOST_PINS))
        self.pins = [*others, variant]

    def replace_pin(self, old: Variant, new: Variant | None) -> None:
        """Put a variant in the place of a pinned one, or remove that."""
        self.pins = [each for pin in self.pins if (each := new if pin is old else pin)]
        self.origin = new if self.origin is old else self.origin
        self.baseline = new if self.baseline is old else self.baseline

    def worded(self, error: Exception) -> str:
        """Return an error's message for a user who has not seen the tables or the uploads' folder."""
        if error.args and isinstance(error.args[0], Words) and len(error.args) == 1:
            return self.uploads.without_folders(t(error.args[0]))
        return re.sub(
            r"^the scenario(?:, option [^:]*)?: (?:options\.[^.]+\.(?:kits cannot be used\. )?)?",
            "",
            self.uploads.without_folders(str(error)),
        )

    def _keep(self, variant: Variant, gesture: object) -> None:
        if self.current is not None and self.current.tables != variant.tables:
            if gesture is None or gesture != self._gesture:
                self.past = [*self.past[1 - MOST_UNDOS :], self.current.tables]
            self.future, self._gesture = [], gesture or object()
        self.current = variant

    def _try(self, changes: dict[KeyPath, Any], gesture: object) -> Exception | None:
        try:
            start, changes, notes = self._with_taker(changes)
            tables = _with_all(start, changes)
            notes += side_effects(start, tables, list(changes))
            self._keep(self._mended(tables, list(changes), notes), gesture)
        except Refusal as error:
            return error
        self.notes = notes
        return None

    def _with_taker(self, changes: dict[KeyPath, Any]) -> tuple[Tables, dict[KeyPath, Any], list[str]]:
        """Swap a load that takes no file for one that does. It is part of the trial, so a refusal changes nothing."""
        tables = self.variant.tables
        for path in changes:
            if path[0] == "components" and path[3:] == ("file",) and changes[path] is not None:
                if path[2] in declared_in(tables, path[1]).fields:
                    continue
                if (kind := taker_of_files(tables, path[1], path[2])) is None:
                    raise InputError(say("{name} takes no such file.", name=words(path[1])))
                swap = Editor(tables, self.variant.result).swap(path[1], kind)
                moved = {key: (key[0], str(swap.part), *key[2:]) for key in changes if key[:3] == path[:3]}
                return swap.tables, {moved.get(key, key): each for key, each in changes.items()}, list(swap.notes)
        return tables, changes, []

    def _mended(self, tables: Tables, changed: list[KeyPath], notes: list[str]) -> Variant:
        """Run tables, with what the change has made necessary. Each such step is noted."""
        while True:
            try:
                return self.run(tables)
            except InputError as error:
                if (step := mended(tables, changed, error)) is None:
                    raise
                tables = step[0]
                notes.append(step[1])


def fault_text(error: Exception) -> str:
    """Return what the user is told of an error that is hpsim's own."""
    return say("hpsim has a fault here, and your work is unchanged: {error}", error=Verbatim(repr(error)))


def taker_of_files(tables: Tables, name: str, key: str) -> str | None:
    """Return a type that can stand in for a part, and has a setting that the part lacks."""
    return next((kind for kind in alternatives(declared_in(tables, name)) if key in types()[kind].fields), None)


def _with_all(tables: Tables, changes: dict[KeyPath, Any]) -> Tables:
    for path, value in changes.items():
        tables = with_setting(tables, path, value)
    return tables


def _completes(path: KeyPath, key: KeyPath, held: Held) -> bool:
    """Tell whether a change is part of a refused one: a setting of a new table, or an option for reading a file."""
    table = key[:-1] if key[-1] == "file" else key
    return (key[-1] == "file" or isinstance(held.value, dict)) and path[: len(table)] == table
