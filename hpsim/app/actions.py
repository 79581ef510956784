"""What each control of the page does. An action is the name of a function here, and its arguments."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from hpsim.app.editing.parts import Change, Editor
from hpsim.app.editing.paths import get, put, words
from hpsim.app.editing.ready import families, ready_plants
from hpsim.app.editing.sharing import on_terms_of
from hpsim.app.editing.starting import range_round
from hpsim.app.form import Memory, typed
from hpsim.app.grids import grid_value
from hpsim.app.searching import Search
from hpsim.app.tabs import Job, Tab
from hpsim.app.workspace import Variant
from hpsim.errors import InputError
from hpsim.inputs.typed_toml import parse_toml
from hpsim.scenario.loading import load

_ACTIONS: dict[str, Callable[..., None]] = {}
_VARY = ("sizing", "vary")


def act(tab: Tab, action: dict[str, Any]) -> None:
    """Carry out an action of the page, or queue it."""
    arguments = dict(action)
    tab.received = arguments.pop("number")
    _ACTIONS[arguments.pop("do")](tab, **arguments)
    tab.submit()


def _at_once(action: Callable[..., None]) -> Callable[..., None]:
    _ACTIONS[action.__name__] = action
    return action


def _queued(place: str = "page") -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Register an action that runs the plant or must wait its turn. A refusal is shown at ``place``."""

    def register(action: Callable[..., None]) -> Callable[..., None]:
        @wraps(action)
        def queue(tab: Tab, **arguments: Any) -> None:
            tab.submit(Job(partial(action, tab, **arguments), place))

        _at_once(queue)
        return action

    return register


@_at_once
def look(tab: Tab, **choices: Any) -> None:
    """Choose the gallery, a panel, a part or a view."""
    for name in choices.keys() & {"gallery", "panel", "part", "view"}:
        setattr(tab.showing, name, choices[name])
    tab.messages = {}


@_at_once
def change(
    tab: Tab, path: list[str], kind: str, value: str, gesture: object = None, unit: str = "", language: str = "en"
) -> None:
    """Change a setting to what is in its field, which was shown with a unit and in a language."""
    meant = grid_value(value, language) if kind == "grid" else typed(kind, value, unit, language)
    work = partial(tab.work.set, tuple(path), meant, gesture)
    tab.submit(Job(work, ".".join(path), key=(path, gesture)))


@_at_once
def use_files(tab: Tab, path: list[str], names: list[str]) -> None:
    """Give a setting the files that were just uploaded."""

    def use() -> None:
        tab.showing.part = tab.work.use_file(tuple(path), names) or tab.showing.part
        if not tab.work.held and path[0] == "weather":
            tab.showing.view = "inputs"

    tab.submit(Job(use, ".".join(path)))


@_at_once
def complain(tab: Tab, place: str, message: str) -> None:
    """Show why an upload or a download failed."""
    tab.messages = {place: message}


@_at_once
def add_table(tab: Tab, path: list[str], value: str | None = None) -> None:
    """Start a table, or one of the user's own name within it."""

    def add() -> None:
        name = None if value is None else "_".join(value.replace(".", " ").split())
        if name == "" or (name and get(tab.work.draft, (*path, name)) is not None):
            raise InputError("Type a name that is not yet in the list.")
        tab.work.set((*path, name) if name else tuple(path), {})

    tab.submit(Job(add, ".".join(path)))


@_queued()
def open_ready(tab: Tab, key: str) -> None:
    tab.work.show(tab.work.variant_of(load(ready_plants()[key].path)))
    _opened(tab)


@_queued()
def open_family(tab: Tab, key: str) -> None:
    """Pin all ready plants that are for the same load, and compare them."""
    plants = next(group for group in families() if key in [plant.key for plant in group])
    variants = [tab.work.variant_of(load(plant.path)) for plant in plants]
    for variant in variants:
        tab.work.pin(variant)
    tab.work.show(variants[0])
    _opened(tab, "compare")


@_queued("scenario")
def open_files(tab: Tab, names: list[str]) -> None:
    tab.work.open_tables(tab.work.uploads.scenario(names))
    _opened(tab)


@_queued("text")
def open_text(tab: Tab, value: str) -> None:
    tab.work.open_tables(tab.work.uploads.stacked(parse_toml(value, "The text")))


@_queued()
def open_pin(tab: Tab, index: int) -> None:
    tab.work.show(_pin(tab, index))
    _opened(tab)


@_queued("part")
def swap_part(tab: Tab, name: str, value: str) -> None:
    _rebuild(tab, name, lambda editor: editor.swap(name, value))


@_queued("add")
def add_part(tab: Tab, value: str) -> None:
    _rebuild(tab, None, lambda editor: editor.add(value))


@_queued("part")
def remove_part(tab: Tab, name: str) -> None:
    _rebuild(tab, name, lambda editor: editor.remove(name))


@_queued("part")
def move_part(tab: Tab, name: str, later: bool) -> None:
    _rebuild(tab, name, lambda editor: editor.move(name, later))


@_queued()
def undo(tab: Tab) -> None:
    if tab.work.current:
        tab.work.undo()


@_queued()
def redo(tab: Tab) -> None:
    tab.work.redo()


@_queued()
def pin(tab: Tab) -> None:
    tab.work.pin(tab.work.variant)
    tab.work.notes = ["Pinned. The figures now show how each change differs from this variant."]


@_queued("pins")
def unpin(tab: Tab, index: int) -> None:
    gone = _pin(tab, index)
    tab.work.pins = [each for each in tab.work.pins if each is not gone]


@_queued("pins")
def rename_pin(tab: Tab, index: int, value: str) -> None:
    work, old = tab.work, _pin(tab, index)
    new = work.run(put(old.tables, ("name",), value.strip() or old.plant.scenario.name))
    new.plant.sizing, new.plant.doubts = old.plant.sizing, old.plant.doubts
    work.pins = [new if each is old else each for each in work.pins]
    if work.variant.tables == old.tables:
        work.show(new)


@_queued("pins")
def share(tab: Tab) -> None:
    """Give every pinned variant the load, the weather and the tariffs of the open plant."""
    work = tab.work
    work.pins = [work.run(on_terms_of(each.tables, work.variant.tables)) for each in work.pins]
    work.notes = ["Every pinned variant now has the load, the weather and the tariffs of the open plant."]


@_queued("sizing")
def vary(tab: Tab, value: str) -> None:
    """Add a setting to the search, with a range round its value."""
    now = tab.work.variant.plant.scenario.setting(value)
    tab.work.set((*_VARY, value), range_round(now, whole=isinstance(now, int)))


@_queued("sizing")
def stop_varying(tab: Tab, key: str) -> None:
    tab.work.set((*_VARY, key) if len(get(tab.work.draft, _VARY) or ()) > 1 else _VARY[:1], None)


@_at_once
def search(tab: Tab, each: bool = False) -> None:
    """Size the open plant, or each of those that are compared."""
    if tab.search is not None:
        return
    tab.search = under_way = Search()

    def run() -> None:
        try:
            if each:
                under_way.size_each(tab.work)
            else:
                tab.found = under_way.size(tab.work) or tab.found
        finally:
            tab.search = None

    tab.showing.view = "compare" if each else "size"
    tab.submit(Job(run, "pins" if each else "sizing"))


@_at_once
def stop(tab: Tab) -> None:
    if tab.search is not None:
        tab.search.is_stopped = True


def _opened(tab: Tab, view: str = "year") -> None:
    showing = tab.showing
    showing.gallery, showing.panel, showing.part, showing.view, showing.memory = False, "parts", None, view, Memory()


def _pin(tab: Tab, index: int) -> Variant:
    if not 0 <= index < len(tab.work.pins):
        raise InputError("That variant is no longer pinned.")
    return tab.work.pins[index]


def _rebuild(tab: Tab, name: str | None, edit: Callable[[Editor], Change]) -> None:
    if name is not None and name not in tab.work.variant.tables["components"]:
        raise InputError(f"{words(name)} is no longer in the plant.")
    tab.showing.part, tab.showing.memory = tab.work.rebuild(edit), Memory()
