"""The fields of a table of settings, from what its model declares."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hpsim.app.editing.fields import Model, help_of, is_model, kinds_of, label_and_help, model_for, unit_in_form
from hpsim.app.editing.paths import OWN, KeyPath, get
from hpsim.app.grids import Grid, columns_grid, grid_for, kind_of_field, months_grid
from hpsim.app.messages import plain, with_labels
from hpsim.app.typed_text import is_percent, printed
from hpsim.app.wording import language, t
from hpsim.app.workspace import Held
from hpsim.catalogue.entry import Entry, entries
from hpsim.catalogue.machine import DataSheet
from hpsim.documents.blocks import Verbatim
from hpsim.documents.settings import choice, words
from hpsim.documents.words import joined, say
from hpsim.inputs.bundled import bundled
from hpsim.inputs.formulas import is_formula
from hpsim.scenario.applying import idle
from hpsim.scenario.layers import Tables
from hpsim.series.measured import Measured
from hpsim.units import split_unit

# The ends and the step.
Slider = tuple[float, float, float]

# A table with more settings than this shows the written ones, and folds the others away.
MOST_UNFOLDED = 7
# A bound this large only guards against overflow.
_ABSURD = 1e6
_BOUNDS = ("gt", "ge", "lt", "le")
# These are unfolded also when they are not written.
_OFTEN_WANTED = {"DataSheet": ("control", "w35", "w55", "rated"), "TypedBills": ("monthly",)}
_FOR_CONTROLLERS = ("enabled", "circulate")
_COUNTED = ("", "kW", "kWh", "m", "m²", "m³", "m³/h", "kW/K")
_PLACES = ("positions_m", "outline_m")


@dataclass
class Row:
    """One setting. A ``group`` has rows of its own, and a ``list`` has a group for each of the user's names.

    Any other kind tells ``typed`` how to read the field.
    """

    path: KeyPath
    kind: str
    label: str
    help: str = ""
    unit: str = ""
    text: str = ""
    allowed: str = ""
    is_written: bool = False
    is_required: bool = False
    is_folded: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    slider: Slider | None = None
    position: float = 0.0
    message: str = ""
    reading: str = ""
    rows: list["Row"] = field(default_factory=list)
    file: "Row | None" = None
    grid: Grid | None = None

    @property
    def language(self) -> str:
        """The language in which its numbers are printed."""
        return language().code


@dataclass
class Memory:
    """What must stand still while the user works: which settings are unfolded, and the ends of each slider."""

    unfolded: dict[KeyPath, list[str]] = field(default_factory=dict)
    sliders: dict[KeyPath, Slider] = field(default_factory=dict)


@dataclass
class Form:
    """Makes rows for the tables as the user has them now."""

    tables: Tables
    held: dict[KeyPath, Held]
    memory: Memory
    currency: str = ""
    placed: set[KeyPath] = field(default_factory=set)
    _values: dict[KeyPath, dict[str, Any]] = field(default_factory=dict)

    def rows(self, model: Model, path: KeyPath, loaded: Any, skip: tuple[str, ...] = ()) -> list[Row]:
        """Return the rows of a table. ``loaded`` has the values of the last run, defaults included."""
        table = get(self.tables, path)
        hidden = {key for key in idle(model, table) if get(table, (key,)) is None and (*path, key) not in self.held}
        fields = {key: each for key, each in model.model_fields.items() if not each.exclude and key not in skip}
        values = self._values[path] = dict(loaded) if isinstance(loaded, dict | BaseModel) else {}
        unfolded = self.memory.unfolded.setdefault(path, [])
        if not unfolded or not fields.keys() >= set(unfolded):
            unfolded[:] = _unfolded(model, {key: fields[key] for key in fields if key not in hidden}, table, values)
        keys = [key for key in dict.fromkeys([*unfolded, *fields]) if key not in hidden]
        rows = [self.row((*path, key), fields[key], values.get(key)) for key in keys]
        for_a_file = next((row for row in rows if row.file and not row.grid and not row.choices), None)
        for row in rows:
            row.is_folded = row.path[-1] not in unfolded and row is not for_a_file and len(fields) > MOST_UNFOLDED
            row.help = Verbatim(with_labels(t(row.help), self.tables, row.path))
        return sorted(rows, key=lambda row: (row.kind in ("group", "list", "grid"), row.kind != "number"))

    def row(self, path: KeyPath, info: FieldInfo, loaded: Any) -> Row:
        """Return the row of one setting."""
        key, kinds, written = path[-1], list(kinds_of(info.annotation)), get(self.tables, path)
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        value = next((each for each in (written, loaded, default) if each is not None), None)
        label, help_text = label_and_help(key, info.description or "")[0], help_of(key, info.description or "")
        row = Row(path, "toml", label, help_text, unit_in_form(key, self.currency), is_written=written is not None)
        row.is_required, row.message = info.is_required(), self.message(path)
        unset: dict[str, str] = {"": say("Not set")} if default is None and not row.is_required else {}
        if key == "label":
            row.label, row.help = say("Name in reports"), ""
        if key == "file":
            names = [value] if isinstance(value, str) else value or []
            return replace(row, kind="file", text=", ".join(Path(str(name)).name for name in names))
        if key in ("climate", "fill_from") and not isinstance(written, dict):
            named = {"": say("None")} | {name: words(name).replace("-", " ") for name in bundled("weather")}
            return replace(row, kind="choice", choices=named, text=str(written or "").lower())
        if key == "per" and path[-3:-2] == ("investments",):
            return replace(row, kind="choice", choices=self._counts(written), text=str(written or "").lower(), help="")
        if key in _PLACES:
            row.file, row.help = self._file(path), ""
            value = loaded if row.file.text else value
        table = get(self.tables, path[:-1])
        beside = self._values.get(path[:-1], {}) | (table if isinstance(table, dict) else {})
        if grid := grid_for(key, kinds, value, beside, self.currency):
            if grid.columns[0].kind == "range":
                row.help = say("Each cell is a number, a range such as 20–25, or empty if it is not known")
            return replace(row, kind="grid", grid=grid)
        if model := model_for(info.annotation, written):
            return self._group(row, model, loaded, written if written is not None else default, unset)
        if get_origin(kinds[0]) is dict and is_model(member := get_args(kinds[0])[1]):
            return self._list(row, member, loaded or {}, written or {})
        if kinds[0] in (int, float):
            if any(get_origin(kind) is tuple for kind in kinds):  # one price, or twelve
                row.grid = months_grid(key, row.unit, value if isinstance(value, list | tuple) else [value] * 12)
            if isinstance(value, list | tuple) and row.grid:
                return replace(row, kind="grid")
            return self._number(row, info, value, loaded, whole=float not in kinds)
        return _plain_row(row, kinds, value, unset)

    def message(self, path: KeyPath) -> str:
        """Return why a change of a setting was refused."""
        self.placed.add(path)
        message = self.held[path].message if path in self.held else ""
        return message and plain(message, self.tables, path)

    def unplaced(self) -> list[str]:
        """Return the refusals whose fields are not in view."""
        return [
            plain(held.message, self.tables)
            for path, held in self.held.items()
            if held.message and path not in self.placed
        ]

    def _number(self, row: Row, info: FieldInfo, value: Any, loaded: Any, whole: bool) -> Row:
        if is_formula(value) and row.path not in self.held:
            formula = with_labels(value, self.tables, row.path[:-1]).replace("*", "×")
            row.reading = say(
                "It follows other settings: {formula}. A number fixes it.", formula=Verbatim(formula[1:].strip())
            )
            value = loaded
        scale = 100 if is_percent(row.unit) else 1
        rules = [*info.metadata, *_rules(info.annotation)]
        limits = {name: limit for name in _BOUNDS for rule in rules if (limit := getattr(rule, name, None)) is not None}
        limits = {name: round(limit * scale, 12) for name, limit in limits.items()}
        slider = self.memory.sliders.get(row.path)
        is_date = (row.path[-1].endswith("_year") and not row.unit) or row.path[-1] in ("year", "seed")
        if type(value) in (int, float) and row.path not in self.held and not is_date:
            row.position = round(value * scale, 12)
            if slider is None or not slider[0] <= row.position <= slider[1]:
                slider = _slider_for(row.position, limits, whole, row.unit)
            if slider:
                self.memory.sliders[row.path] = slider
        return replace(
            row, kind="number", text=printed("number", value, row.unit), allowed=_allowed(limits), slider=slider
        )

    def _group(self, row: Row, model: Model, loaded: Any, written: Any, unset: dict[str, str]) -> Row:
        row = replace(row, kind="group", unit="")
        if not isinstance(loaded, model) or (row.path in self.held and issubclass(model, Entry)):
            loaded = None
        if "file" in model.model_fields or hasattr(model, "_read_file") or row.path[-1] == "bills":
            row.file = self._file(row.path)
        if issubclass(model, Entry):
            name = written.get("extends") if isinstance(written, dict) else written
            row.choices = unset | {OWN: say("Own figures")} | {each: choice(each) for each in entries(model.shelf)}
            row.text = OWN if written is not None and name is None else str(name or "").lower()
            if name is None and not (row.file and row.file.text):
                loaded = None if self._is_held_within(row.path) else loaded
            row.reading = loaded.description if loaded else ""
            if name is not None and isinstance(written, dict) and len(written) > 1:
                row.choices[row.text] = say("{name}, changed", name=choice(name))
        if isinstance(loaded, Measured) and row.is_written and not (row.file and row.file.message):
            row.reading = joined([*(each.meaning for each in loaded.readings.found), *loaded.readings.warnings])
        if grid := columns_grid(model, written, loaded):
            row.kind, row.grid = "grid", grid
            if re.fullmatch(r"w\d\d", row.path[-1]):
                row.label = joined([row.label, Verbatim(f"({row.path[-1].upper()})")])
        if written is not None or loaded is not None or (row.is_required and row.file):
            skip = ("file", "description", "typical", *(column.key for column in (grid.columns if grid else ())))
            row.rows = self.rows(model, row.path, loaded, skip)
            for each in row.rows if grid else ():
                each.is_folded = True
        if model is DataSheet and row.file and row.file.text:
            path = (*row.path, "model")
            text = str(get(self.tables, path) or "")
            row.rows.insert(0, Row(path, "text", say("Model in the file"), text=text, message=self.message(path)))
        return row

    def _counts(self, written: Any) -> dict[str, str]:
        """Return what an investment's price can be for: the whole, or each unit of a part's size."""
        sizes = [
            f"components.{name}.{key}"
            for name, table in self.tables.get("components", {}).items()
            for key, value in table.items()
            if type(value) in (int, float) and split_unit(key)[1] in _COUNTED and not is_percent(unit_in_form(key))
        ]
        keys = [written, *sizes] if isinstance(written, str) else sizes
        labels = {key: re.sub("[“”„]", "", with_labels(key, self.tables, ())).replace("*", "×") for key in keys}
        return {"": say("The price is for the whole")} | {key: Verbatim(label) for key, label in labels.items()}

    def _is_held_within(self, path: KeyPath) -> bool:
        return any(key[: len(path)] == path for key in self.held)

    def _file(self, table: KeyPath) -> Row:
        return self.row((*table, "file"), FieldInfo(annotation=str, description="File"), None)

    def _list(self, row: Row, model: Model, loaded: dict[str, Any], written: Tables) -> Row:
        row = replace(row, kind="list", unit="")
        for name in written:
            path = (*row.path, name)
            rows = self.rows(model, path, loaded.get(name))
            if isinstance(per := get(written, (name, "per")), str):
                counted = split_unit(per.rpartition(".")[2].strip())[1]
                priced = f"{self.currency}/{counted}" if counted else say("{money} each", money=self.currency)
                rows = [replace(each, unit=priced) if each.is_required else each for each in rows]
            label = get(self.tables, ("components", name, "label")) or words(name)
            row.rows.append(Row(path, "group", label, is_written=True, message=self.message(path), rows=rows))
        return row


def _unfolded(model: Model, fields: dict[str, FieldInfo], table: Any, values: dict[str, Any]) -> list[str]:
    """Return the settings that are in view: the written and the needed ones, and a few numbers if those are few."""
    if len(fields) <= MOST_UNFOLDED:
        return list(fields)
    keys = list(_OFTEN_WANTED.get(model.__name__, ()))
    keys += [key.lower() for key in table if key.lower() in fields] if isinstance(table, dict) else []
    keys += [key for key in fields if fields[key].is_required() or key == "machine"]
    keys = list(dict.fromkeys(keys))
    spare = [key for key in fields if key not in (*keys, *_FOR_CONTROLLERS) and type(values.get(key)) in (int, float)]
    return [*keys, *spare[: max(0, 4 - len(keys))]]


def _plain_row(row: Row, kinds: list[Any], value: Any, unset: dict[str, str]) -> Row:
    """Return the row of a choice, a text or a short list."""
    if all(get_origin(kind) is Literal for kind in kinds):
        named = unset | {str(each): choice(str(each)) for kind in kinds for each in get_args(kind)}
        return replace(row, kind="choice", choices=named, text="" if value is None else str(value).lower())
    if kinds == [bool]:
        named = unset | {"true": say("Yes"), "false": say("No")}
        return replace(row, kind="yes_no", choices=named, text=printed("yes_no", value))
    kind = kind_of_field(row.path[-1], kinds)
    text = printed(kind, value if kind != "toml" or row.is_written else None, row.unit)
    return replace(row, kind=kind, text=text, unit=row.unit if kind == "numbers" else "")


def _allowed(limits: dict[str, float]) -> str:
    shown = {
        name: Verbatim(printed("number", each).replace("-", "−"))
        for name, each in limits.items()
        if abs(each) < _ABSURD
    }
    if shown.keys() == {"ge", "le"}:
        return say("{least} to {most}", least=shown["ge"], most=shown["le"])
    wordings = {
        "gt": say("above {limit}", limit=shown.get("gt")),
        "ge": say("at least {limit}", limit=shown.get("ge")),
        "lt": say("below {limit}", limit=shown.get("lt")),
        "le": say("at most {limit}", limit=shown.get("le")),
    }
    return joined((wordings[name] for name in shown), ", ")


def _rules(annotation: Any) -> Iterator[Any]:
    for each in get_args(annotation):
        if get_origin(each) is not tuple:
            yield from each.metadata if isinstance(each, FieldInfo) else _rules(each)


def _slider_for(value: float, limits: dict[str, float], whole: bool, unit: str) -> Slider | None:
    """Return the ends and the step of a slider: a useful part of what is allowed, round the value.

    >>> _slider_for(70, {"ge": 0.1, "le": 1e6}, False, "kW"), _slider_for(0.25, {"ge": 0, "le": 1}, False, "")
    ((1, 200, 1), (0.0, 1.0, 0.01))
    """
    least, most = limits.get("ge", limits.get("gt", -math.inf)), limits.get("le", limits.get("lt", math.inf))
    if unit == "°C":
        low, high = value - 20, value + 20
    elif whole and 0 <= value <= 3 and most > 24:
        low, high = 0, 10
    elif value == 0 or most - least <= 6 * abs(value):
        low, high = least, most
    else:
        reach = next(each for each in _round_numbers(2.5 * abs(value)) if each >= 2.5 * abs(value))
        low, high = (0, reach) if value > 0 else (-reach, 0)
    low, high = max(low, least), min(high, most)
    if not 0 < high - low < math.inf or (value == 0 and high - low > 400):
        return None
    step = 1 if whole and high - low < 1000 else 10 ** math.floor(math.log10((high - low) / 50))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    first += first * step <= limits.get("gt", -math.inf)
    last -= last * step >= limits.get("lt", math.inf)
    return min(round(first * step, 12), value), max(round(last * step, 12), value), step


def _round_numbers(near: float) -> list[float]:
    return [each * 10 ** math.floor(math.log10(near)) for each in (1, 2, 3, 5, 10, 20)]
