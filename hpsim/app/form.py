"""The fields of a table of settings, from what its model declares, and the values of what is typed into them."""

import math
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli_w
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hpsim.app.editing.paths import KeyPath, get, words
from hpsim.app.workspace import Held
from hpsim.catalogue.entry import Entry, entries
from hpsim.inputs.bundled import bundled
from hpsim.inputs.numerals import number, open_mark, tidy
from hpsim.report.inputs import as_written
from hpsim.scenario.layers import Tables
from hpsim.series.measured import Measured
from hpsim.units import label_in, split_unit

# A table with more settings than this shows the written ones, and folds the others away.
MOST_UNFOLDED = 7
# A bound this large only guards against overflow.
_ABSURD = 1e6
_BOUNDS = {"gt": "above {:g}", "ge": "at least {:g}", "lt": "below {:g}", "le": "at most {:g}"}

Slider = tuple[float, float, float]


@dataclass
class Row:
    """One setting. A ``group`` has rows of its own, and a ``list`` has a group for each of the user's names."""

    path: KeyPath
    kind: Literal["number", "text", "numbers", "texts", "toml", "choice", "yes_no", "file", "group", "list"]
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
    message: str = ""
    reading: str = ""
    rows: list["Row"] = field(default_factory=list)
    file: "Row | None" = None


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

    def rows(self, model: type[BaseModel], path: KeyPath, loaded: Any, skip: tuple[str, ...] = ()) -> list[Row]:
        """Return the rows of a table. ``loaded`` has the values of the last run, defaults included."""
        fields = {key: each for key, each in model.model_fields.items() if not each.exclude and key not in skip}
        values = dict(loaded) if isinstance(loaded, dict | BaseModel) else {}
        if path not in self.memory.unfolded:
            table = get(self.tables, path)
            written = [key.lower() for key in table if key.lower() in fields] if isinstance(table, dict) else []
            written += [key for key in fields if fields[key].is_required() and key not in written]
            spare = [key for key in fields if key not in written and type(values.get(key)) in (int, float)]
            filled = [*written, *spare[: max(0, 4 - len(written))]]
            self.memory.unfolded[path] = list(fields) if len(fields) <= MOST_UNFOLDED else filled
        unfolded = self.memory.unfolded[path]
        rows = [self.row((*path, key), fields[key], values.get(key)) for key in dict.fromkeys([*unfolded, *fields])]
        labels, for_a_file = {row.path[-1]: row.label for row in rows}, next((row for row in rows if row.file), None)
        for row in rows:
            row.is_folded = row.path[-1] not in unfolded and row is not for_a_file
            row.help, row.message = _with_labels(row.help, labels), _with_labels(row.message, labels)
        return sorted(rows, key=lambda row: (row.kind in ("group", "list"), row.kind != "number"))

    def row(self, path: KeyPath, info: FieldInfo, loaded: Any) -> Row:
        """Return the row of one setting."""
        kinds, written = list(_kinds(info.annotation)), get(self.tables, path)
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        value = next((each for each in (written, loaded, default) if each is not None), None)
        label, help_text = _worded(path[-1], info.description or "")
        row = Row(path, "toml", label, help_text, self._unit(path[-1]), is_written=written is not None)
        row.is_required, row.message = info.is_required(), self.message(path)
        model = next((kind for kind in (type(loaded), *kinds) if kind in kinds and _is_model(kind)), None)
        choices = [each for kind in kinds if get_origin(kind) is Literal for each in get_args(kind)]
        origin, arguments = get_origin(kinds[0]), get_args(kinds[0])
        unset = {"": "Not set"} if default is None and not row.is_required else {}
        if path[-1] == "file":
            names = [value] if isinstance(value, str) else value or []
            return replace(row, kind="file", text=", ".join(Path(str(name)).name for name in names))
        if path[-1] in ("climate", "fill_from") and not isinstance(written, dict):
            named = {"": "None"} | {name: words(name).replace("-", " ") for name in bundled("weather")}
            return replace(row, kind="choice", choices=named, text=str(written or "").lower())
        if model and (len(kinds) == 1 or isinstance(value, dict | BaseModel)):
            return self._group(row, model, loaded, written if written is not None else default, unset)
        if origin is dict and _is_model(arguments[1]):
            return self._list(row, arguments[1], loaded or {}, written or {})
        if choices and len(kinds) == 1:
            named = unset | {str(each): words(str(each)) for each in choices}
            return replace(row, kind="choice", choices=named, text="" if value is None else str(value).lower())
        if kinds == [bool]:
            text = "" if value is None else as_written(value)
            return replace(row, kind="yes_no", choices=unset | {"true": "Yes", "false": "No"}, text=text)
        if set(kinds) <= {int, float}:
            return self._number(row, info, value, whole=float not in kinds)
        if kinds == [str]:
            return replace(row, kind="text", text="" if value is None else str(value), unit="")
        if origin is tuple and (inner := set(_kinds(arguments[0]))) <= {int, float, str}:
            return replace(row, kind="texts" if str in inner else "numbers", text=as_written(value or ()))
        return replace(row, text=_inline(written))

    def message(self, path: KeyPath) -> str:
        """Return why a change of a setting was refused, without the key that the field's own label stands for."""
        self.placed.add(path)
        if path not in self.held:
            return ""
        message, key = self.held[path].message, ".".join(path)
        return f"This {message.removeprefix(f'{key} ')}" if message.startswith(f"{key} ") else message

    def _number(self, row: Row, info: FieldInfo, value: Any, whole: bool) -> Row:
        rules = [*info.metadata, *_rules(info.annotation)]
        limits = {name: limit for name in _BOUNDS for rule in rules if (limit := getattr(rule, name, None)) is not None}
        shown = {name: limit for name, limit in limits.items() if abs(limit) < _ABSURD}
        allowed = ", ".join(_BOUNDS[name].format(limit) for name, limit in shown.items())
        if shown.keys() == {"ge", "le"}:
            allowed = f"{shown['ge']:g} to {shown['le']:g}"
        slider = self.memory.sliders.get(row.path)
        is_date = row.path[-1].endswith("_year") and not row.unit
        is_good = type(value) in (int, float) and row.path not in self.held and not is_date
        if is_good and (slider is None or not slider[0] <= value <= slider[1]):
            slider = slider_for(value, limits, whole, row.unit)
            if slider:
                self.memory.sliders[row.path] = slider
        text = "" if value is None else as_written(value)
        return replace(row, kind="number", text=text, allowed=allowed.replace("-", "−"), slider=slider)

    def _group(self, row: Row, model: type[BaseModel], loaded: Any, written: Any, unset: dict[str, str]) -> Row:
        row = replace(row, kind="group", unit="")
        if issubclass(model, Entry):
            name = written.get("extends") if isinstance(written, dict) else written
            own = {"": "Own figures"} if written is not None and name is None else unset
            row.choices, row.text = own | {each: each for each in entries(model.shelf)}, str(name or "").lower()
            row.reading = loaded.description if isinstance(loaded, Entry) else ""
        if "file" in model.model_fields:
            row.file = self.row((*row.path, "file"), model.model_fields["file"], None)
        if isinstance(loaded, Measured) and row.is_written and not (row.file and row.file.message):
            row.reading = " ".join([*(each.meaning for each in loaded.readings.found), *loaded.readings.warnings])
        if written is not None:
            row.rows = self.rows(model, row.path, loaded, skip=("file", "description"))
        return row

    def _list(self, row: Row, model: type[BaseModel], loaded: dict[str, Any], written: Tables) -> Row:
        row = replace(row, kind="list", unit="")
        for name in written:
            path = (*row.path, name)
            rows = self.rows(model, path, loaded.get(name))
            if isinstance(per := get(written, (name, "per")), str):
                counted = split_unit(per.rpartition(".")[2].strip())[1]
                priced = f"{self.currency}/{counted}" if counted else f"{self.currency} each"
                rows = [replace(each, unit=priced) if each.is_required else each for each in rows]
            row.rows.append(Row(path, "group", words(name), is_written=True, message=self.message(path), rows=rows))
        return row

    def _unit(self, key: str) -> str:
        name, unit = split_unit(key)
        if key.endswith("_month") and "_per_" in key:  # a month is no unit elsewhere
            name, unit = split_unit(key.removesuffix("_month") + "_year")
            unit = unit.replace("year", "month")
        is_money = {"price", "charge", "upkeep"} & set(name.split()) and not name.endswith(("rise", "share"))
        if key.endswith("_year") and "_per_" not in key:
            return ""
        return self.currency + unit.removeprefix("1") if is_money else unit.removeprefix("1/month")


def slider_for(value: float, limits: dict[str, float], whole: bool, unit: str) -> Slider | None:
    """Return the ends and the step of a slider: a useful part of what is allowed, round the value.

    >>> slider_for(70, {"ge": 0.1, "le": 1e6}, False, "kW"), slider_for(0.25, {"ge": 0, "le": 1}, False, "")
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


def typed(kind: str, text: str) -> Any:
    """Return the value of what was typed. Text that has none is passed on, for the setting's own check to refuse.

    >>> typed("number", "1,5"), typed("numbers", "11, 12 1"), typed("number", "ten"), typed("text", " ")
    (1.5, [11, 12, 1], 'ten', None)
    """
    if not (text := text.strip()):
        return None
    if kind == "number":
        value = None if open_mark(tidy(text)) == "," else number(tidy(text))
        if value is None or not math.isfinite(value):
            return text
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if kind == "numbers":
        cells = re.split(r"[;\t]+" if re.search(r"[;\t]", text) else r"[,\s]+", text.strip("[]"))
        return [typed("number", cell) for cell in cells if cell.strip()]
    if kind in ("texts", "lines"):
        return [cell.strip() for cell in text.split("," if kind == "texts" else "\n") if cell.strip()]
    if kind in ("toml", "yes_no"):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            return text
    return text


def _round_numbers(near: float) -> list[float]:
    return [each * 10 ** math.floor(math.log10(near)) for each in (1, 2, 3, 5, 10, 20)]


def _worded(key: str, meaning: str) -> tuple[str, str]:
    """Return a setting's label and its help. A meaning that opens with no short label is all help.

    >>> _worded("min_chilled_c", "Lowest chilled water temperature (assumed)")
    ('Lowest chilled water temperature', 'The default is assumed')
    >>> _worded("span_m", "Span (axis to axis). Unset: the width")
    ('Span', 'Axis to axis. Unset: the width')
    """
    label = label_in(meaning)
    if not label or len(label) > 60 or re.search(r"[_;:]", label):
        return words(split_unit(key)[0]), meaning
    help_text = meaning.removeprefix(label).lstrip(". ")
    if remark := re.match(r"\(([^()]*)\)", help_text):
        sentence = "The default is assumed" if remark[1] == "assumed" else remark[1][:1].upper() + remark[1][1:]
        help_text = sentence + help_text[remark.end() :]
    return label, help_text


def _with_labels(text: str, labels: dict[str, str]) -> str:
    """Return a text with the labels of the fields beside it in place of their keys."""
    return re.sub(r"(?<![\w.])\w+_\w+", lambda key: f"“{labels[key[0]]}”" if key[0] in labels else key[0], text)


def _inline(value: Any) -> str:
    """Return a value as TOML on one line."""
    if isinstance(value, dict):
        pairs = (tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(each) for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return "" if value is None else tomli_w.dumps({"v": value}).removeprefix("v = ").strip()


def _kinds(annotation: Any) -> Iterator[Any]:
    """Yield the types that a setting may have, without None."""
    if get_origin(annotation) is Annotated:
        yield from _kinds(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from _kinds(each)
    elif annotation is not NoneType:
        yield annotation


def _rules(annotation: Any) -> Iterator[Any]:
    for each in get_args(annotation):
        yield from each.metadata if isinstance(each, FieldInfo) else _rules(each)


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, BaseModel)
