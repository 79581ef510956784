"""What each control of the page does. An action is the name of a function here, and its arguments."""

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any

from hpsim.app.editing.parts import Change, Editor
from hpsim.app.editing.paths import get, limits_in, put
from hpsim.app.editing.ready import families, kits, ready_plants
from hpsim.app.editing.starting import range_round
from hpsim.app.form import Memory
from hpsim.app.grids import grid_value
from hpsim.app.messages import why_no_number
from hpsim.app.project import filling
from hpsim.app.project.state import Project
from hpsim.app.project.steps import STEPS
from hpsim.app.saving import Record
from hpsim.app.searching import Search
from hpsim.app.tabs import Job, Showing, Tab
from hpsim.app.typed_text import typed
from hpsim.app.wording import LANGUAGES, t
from hpsim.app.workspace import Variant
from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.typed_toml import parse_toml
from hpsim.projects.kits import kit_named
from hpsim.scenario.layers import Tables
from hpsim.scenario.loading import load

_ACTIONS: dict[str, Callable[..., None]] = {}
_VARY, _LIMITS = ("sizing", "vary"), ("sizing", "limits")
_PASTED = say("Pasted bills")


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
def miss_the_box(tab: Tab) -> None:
    tab.messages = {"page": say("Drop the file on its own box.")}


@_at_once
def add_table(tab: Tab, path: list[str], value: str | None = None) -> None:
    """Start a table, or one of the user's own name within it."""

    def add() -> None:
        name = None if value is None else "_".join(value.replace(".", " ").split())
        if name == "" or (name and get(tab.work.draft, (*path, name)) is not None):
            raise InputError(say("Type a name that is not yet in the list."))
        tab.work.set((*path, name) if name else tuple(path), {})

    tab.submit(Job(add, ".".join(path)))


@_queued()
def choose_language(tab: Tab, value: str) -> None:
    if value in LANGUAGES:
        tab.language = value
        if not tab.record.key:  # this alone is no work to keep
            tab.record = Record(tab.content)
        if tab.store:
            tab.store.remember(value)


@_queued()
def open_ready(tab: Tab, key: str) -> None:
    if "options" in (ready := ready_plants()[key]).tables:
        tab.open_project(ready.tables, step=5)
    else:
        _open_plant(tab, tab.work.variant_of(load(ready.path)))


@_queued()
def open_family(tab: Tab, key: str) -> None:
    """Pin all ready plants that are for the same load, and compare them with the one that has no heat pump."""
    plants = next(group for group in families() if key in [plant.key for plant in group])
    variants = [tab.work.variant_of(load(plant.path)) for plant in plants]
    tab.close_project()
    for variant in variants:
        tab.work.pin(variant)
    _open_plant(tab, variants[0], "compare")
    tab.work.baseline = next((each for each in variants if not each.plant.summary["source_heat_kwh"]), None)
    tab.work.origin = variants[0]
    tab.record = tab.record if tab.record.key else Record(tab.content)


@_queued("scenario")
def open_files(tab: Tab, names: list[str]) -> None:
    tables = tab.work.uploads.scenario(names)
    if "options" in tables:
        tables = filling.with_numbers(filling.check_shape(tables))
        tab.open_project(tables, min(filling.lacks(tables), default=5))
    else:
        trial = tab.work.emptied()
        trial.open_tables(tables)
        _open_plant(tab, trial.variant)


@_queued("recent")
def open_saved(tab: Tab, key: str) -> None:
    assert tab.store is not None
    record = tab.store.open(key, tab.work.uploads)
    assert record.content is not None
    tables, pins = record.content
    if "options" in tables:
        tab.open_project(tables, min(filling.lacks(tables), default=5), record)
        return
    work = tab.work.emptied()
    work.pins = list(map(work.run, pins))
    work.show(work.run(tables))
    tab.close_project()
    tab.work = work
    tab.begin(tables, record)
    _opened(tab)


@_queued()
def new_project(tab: Tab) -> None:
    tab.open_project(filling.blank(tab.language), step=1)


@_queued()
def go_to_step(tab: Tab, step: int) -> None:
    if step in STEPS:
        _project(tab).close_plant()
        tab.showing = Showing(gallery=False, step=step)


@_queued("step")
def answer(tab: Tab, path: list[str], kind: str, value: str) -> None:
    """Take what is in a field of a step."""
    _fill(tab, filling.with_answer(_project(tab).tables, tuple(path), kind, value))


@_queued("months")
def fill_months(tab: Tab, column: str, first: int, value: str) -> None:
    """Take a month's cell, or what is pasted into it. A whole table is read as a file is, with its dates."""
    tables, uploads = _project(tab).tables, tab.work.uploads
    if (column, first) == ("monthly", 0) and (text := filling.as_table(tables, value)):
        (path := uploads.place_for(name := f"{t(_PASTED)}.txt")).write_text(text, encoding="utf-8", errors="replace")
        uploads.admit(name, path)
        use_bills(tab, [*(filling.load_of(tables) or ()), "bills"], [name])
    else:
        _fill(tab, filling.with_months(tables, column, first, value))


@_queued("months")
def count_years(tab: Tab, years: int) -> None:
    _fill(tab, filling.with_years(_project(tab).tables, years))


@_queued("bills")
def use_bills(tab: Tab, path: list[str], names: list[str]) -> None:
    """Give the building a file of bills, or of their weather. Without names, take that away."""
    table = {"file": names[0] if len(names) == 1 else names} if names else None
    _fill(tab, put(_project(tab).tables, tuple(path), table))


@_queued("step")
def choose_reading(tab: Tab, path: list[str], settings: Tables) -> None:
    """Take one of the ways in which a file could be read."""
    for key, value in settings.items():
        if tab.in_steps:
            _fill(tab, put(_project(tab).tables, (*path, key), value))
        else:
            tab.work.set((*path, key), value)


@_queued("logo")
def use_logo(tab: Tab, names: list[str]) -> None:
    from hpsim.documents.logo import read_logo

    if names:
        read_logo(Path(tab.work.uploads.named(names[0])))
    _fill(tab, put(_project(tab).tables, ("report", "logo"), {"file": names[0]} if names else None))


@_queued("kit")
def use_kit(tab: Tab, names: list[str]) -> None:
    """Add an option that is made of the user's own kits."""
    option = {"kits": [{"file": name} for name in names]}
    for kit in tab.work.uploads.confined({"options": {"own": option}})["options"]["own"]["kits"]:
        kit_named(kit)
    _fill(tab, filling.with_option(_project(tab).tables, "own", option))


@_queued("step")
def tick_source(tab: Tab, kit: str) -> None:
    _fill(tab, filling.with_source(_project(tab).tables, kit))


@_queued("step")
def tick_extra(tab: Tab, key: str, kit: str) -> None:
    """Add a kit to an option, or take it away."""
    others = [kits()[name] for name in filling.kits_of(_option(tab, key)) if name in tuple(kits()) and name != kit]
    parts = kits()[kit].components.keys() - {name for other in others for name in other.components}
    prices = kits()[kit].investments.keys() - {name for other in others for name in other.investments}
    _fill(tab, filling.with_extra(_project(tab).tables, key, kit, parts, prices))


@_queued("step")
def tick_backup(tab: Tab, key: str) -> None:
    _option(tab, key)
    _fill(tab, filling.with_backup(_project(tab).tables, key))


@_queued("step")
def copy_option(tab: Tab, key: str) -> None:
    _fill(tab, filling.with_option(_project(tab).tables, key, _option(tab, key)))


@_queued("step")
def remove_option(tab: Tab, key: str) -> None:
    _fill(tab, put(_project(tab).tables, ("options", key), None))


@_queued("step")
def open_option(tab: Tab, key: str) -> None:
    """Show the plant of an option, or without a key today's."""
    _project(tab).open_plant(key, work := tab.work.emptied())
    tab.work = work
    _opened(tab)


@_queued("text")
def open_text(tab: Tab, value: str) -> None:
    tab.work.open_tables(tab.work.uploads.stacked(parse_toml(value, "The text")))


@_queued()
def open_pin(tab: Tab, index: int) -> None:
    tab.work.show(chosen := _pin(tab, index))
    tab.work.origin = chosen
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
    if tab.in_steps:
        _project(tab).undo()
    elif tab.work.current:
        tab.work.undo()


@_queued()
def redo(tab: Tab) -> None:
    (_project(tab) if tab.in_steps else tab.work).redo()


@_queued()
def pin(tab: Tab) -> None:
    work = tab.work
    work.pin(work.variant)
    work.origin = work.baseline = work.variant
    work.notes = [say("Pinned. The figures now show how each change differs from this variant.")]


@_queued()
def repin(tab: Tab) -> None:
    """Put the open plant in the place of the pinned variant that it was made from."""
    if tab.work.origin:
        tab.work.replace_pin(tab.work.origin, tab.work.variant)


@_queued("pins")
def unpin(tab: Tab, index: int) -> None:
    tab.work.replace_pin(_pin(tab, index), None)


@_queued("pins")
def rename_pin(tab: Tab, index: int, value: str) -> None:
    work, old = tab.work, _pin(tab, index)
    new = work.run(put(old.tables, ("name",), value.strip() or old.plant.scenario.name))
    new.plant.sizing, new.plant.doubts = old.plant.sizing, old.plant.doubts
    work.replace_pin(old, new)
    if work.variant.tables == old.tables:
        work.show(new)


@_queued("sizing")
def vary(tab: Tab, value: str) -> None:
    """Add a setting to the search, with a range round its value."""
    now = tab.work.variant.plant.scenario.setting(value)
    tab.work.set((*_VARY, value), range_round(now, whole=isinstance(now, int)))


@_queued("sizing")
def stop_varying(tab: Tab, key: str) -> None:
    tab.work.set((*_VARY, key) if len(get(tab.work.draft, _VARY) or ()) > 1 else _VARY[:1], None)


@_queued("sizing")
def tick_limit(tab: Tab, text: str) -> None:
    """Add a limit to the search, or take it away."""
    limits = limits_in(tab.work.draft)
    tab.work.set(_LIMITS, [each for each in limits if each != text] if text in limits else [*limits, text])


@_queued("sizing")
def change_limit(tab: Tab, text: str, unit: str, value: str) -> None:
    """Give a limit another bound."""
    if not filling.is_number(bound := typed("number", value, unit)):
        raise InputError(why_no_number(value))
    changed = f"{text.rpartition(' ')[0]} {bound:.12g}"
    tab.work.set(_LIMITS, [changed if each == text else each for each in limits_in(tab.work.draft)])


@_queued("sizing")
def add_limit(tab: Tab, value: str) -> None:
    tab.work.set(_LIMITS, list(dict.fromkeys([*limits_in(tab.work.draft), value])))


@_at_once
def search(tab: Tab, each: bool = False, goal: str | None = None) -> None:
    """Size the open plant, perhaps for another goal than its own, or each of those that are compared."""
    if tab.search is not None:
        return
    tab.search = under_way = Search()

    def run() -> None:
        try:
            if goal:
                tab.work.set(("sizing", "find"), goal)
            if each:
                under_way.size_each(tab.work)
            else:
                tab.found = under_way.size(tab.work) or tab.found
        finally:
            tab.search = None

    tab.showing.view = "compare" if each else "size"
    tab.submit(Job(run, "pins" if each else "sizing"))


@_at_once
def dismiss_notice(tab: Tab) -> None:
    tab.notice = ""


@_at_once
def stop(tab: Tab) -> None:
    if tab.search is not None:
        tab.search.is_stopped = True


def _opened(tab: Tab, view: str = "year") -> None:
    tab.showing = Showing(gallery=False, view=view)


def _open_plant(tab: Tab, variant: Variant, view: str = "year") -> None:
    """Show a plant that is in no project. It joins the pinned variants, or else begins other work."""
    tab.close_project()
    tab.work.show(variant)
    tab.work.origin = None
    if not (tab.work.pins and tab.record.key):
        tab.begin(variant.tables)
    _opened(tab, view)


def _project(tab: Tab) -> Project:
    if tab.project is None:
        raise InputError(say("No project is open."))
    return tab.project


def _option(tab: Tab, key: str) -> Tables:
    if key not in (options := _project(tab).tables["options"]):
        raise InputError(say("That option is no longer in the project."))
    return options[key]


def _fill(tab: Tab, tables: Tables) -> None:
    _project(tab).change(filling.check_shape(tab.work.uploads.confined(tables)))


def _pin(tab: Tab, index: int) -> Variant:
    if not 0 <= index < len(tab.work.pins):
        raise InputError(say("That variant is no longer pinned."))
    return tab.work.pins[index]


def _rebuild(tab: Tab, name: str | None, edit: Callable[[Editor], Change]) -> None:
    if name is not None and name not in tab.work.variant.tables["components"]:
        raise InputError(say("“{name}” is no longer in the plant.", name=words(name)))
    tab.showing.part, tab.showing.memory = tab.work.rebuild(edit), Memory()
