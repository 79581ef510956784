"""Settings that are tables of cells: months, the points of a data sheet, the places of boreholes.

A setting's name and type choose its grid. The page sends the cells back, with whatever was pasted into them.
"""

import calendar
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel

from hpsim.app.editing.fields import Model, is_model, kinds_of, label_and_help, unit_in_form
from hpsim.app.editing.paths import get
from hpsim.app.typed_text import printed, typed
from hpsim.documents.words import say
from hpsim.inputs.numerals import number, tidy
from hpsim.units import HOURS_PER_DAY

SPARE_ROWS, LEAST_ROWS = 2, 3
# A longer table is not shown, but a new one can be pasted in its place.
MOST_ROWS = 120

# How cells make a value: one list, a list for each column, a list or a table for each row, or values by name.
Shape = Literal["values", "columns", "rows", "records", "pairs"]
Cells = list[list[str]]


class Column(NamedTuple):
    key: str
    label: str = ""
    unit: str = ""
    kind: str = "number"
    hint: str = ""  # what an empty cell stands for


@dataclass
class Grid:
    """``names`` label the cells of one list, or else the rows. ``beside`` is what else the setting's table holds."""

    shape: Shape
    columns: list[Column]
    cells: Cells = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    beside: dict[str, Any] = field(default_factory=dict)
    left_out: int = 0

    @property
    def layout(self) -> str:
        """What the page sends back with the cells."""
        columns = [[each.key, "", each.unit, each.kind] for each in self.columns]
        return json.dumps({"shape": self.shape, "columns": columns, "beside": self.beside})

    def holding(self, value: Any) -> "Grid":
        """Fill the cells from a setting's value, and add empty ones to type in."""
        rows = self._rows(value) if value else []
        if len(rows) > MOST_ROWS and self.shape != "values":
            self.left_out, rows = len(rows), []
        count = len(self.names) or max(len(rows) + SPARE_ROWS, LEAST_ROWS)
        rows = [*rows, *[[]] * count][:count]
        self.cells = [
            [printed(column.kind, cell, column.unit) for column, cell in zip(self.columns, padded, strict=False)]
            for padded in ([*row, *[None] * len(self.columns)] for row in rows)
        ]
        return self

    def _rows(self, value: Any) -> list[Any]:
        if self.shape == "values":
            return [[each] for each in value]
        if self.shape == "columns":
            return list(zip_longest(*(value.get(column.key) or () for column in self.columns)))
        if self.shape == "records":
            return [[each.get(column.key) for column in self.columns] for each in value]
        if self.shape == "pairs":
            return list(value.items())
        # A hole with four numbers has a tilt and an azimuth, and no length.
        return [[*row[:2], None, *row[2:]] if len(row) == 4 and _are_holes(self.columns) else row for row in value]


_MONTHS = list(calendar.month_abbr)[1:]
_EAST_AND_NORTH = [Column("x_m", say("East"), "m"), Column("y_m", say("North"), "m")]
_OF_A_HOLE = [
    Column("length_m", say("Length"), "m"),
    Column("tilt_deg", say("Tilt"), "°"),
    Column("azimuth_deg", say("Direction"), "°"),
]
# Tables with two axes: the settings that have the rows' and the columns' values, and what a cell holds.
_AXES = (("supply_c", "brine_c", "number"), ("wind_m_per_s", "frost_mm", "range"))
# A column is too narrow for the labels of these.
_HEADINGS = {
    "outdoor_c": say("Outdoors"),
    "source_c": say("Source"),
    "supply_c": say("Supply"),
    "heat_kw": say("Heat"),
    "cooling_kw": say("Cooling"),
    "cop": "COP",
    "days": say("Days"),
    "from_hour": say("From hour"),
    "to_hour": say("To hour"),
    "share": say("Share"),
    "depth_m": say("Depth"),
    "area_m2": say("Area"),
    "temperature_c": say("Temperature"),
    "tilt_deg": say("Tilt"),
    "azimuth_deg": say("Direction"),
}


def grid_for(key: str, kinds: list[Any], value: Any, beside: Mapping[str, Any], currency: str) -> Grid | None:
    """Return the grid of a setting that is a long list, or a list of rows. ``beside`` has its table's other values."""
    unit, last = unit_in_form(key, currency), kinds[-1]
    members: list[Any] = list(kinds_of(get_args(last)[0])) if get_origin(last) in (tuple, dict) else [None]
    if get_origin(last) is dict:
        return _pairs(key, members[0], value) if set(kinds_of(get_args(last)[1])) <= {str, float} else None
    if is_model(members[0]):
        records = [value] if isinstance(value, dict | BaseModel) else value or []
        columns = [_column(name, members[0], currency) for name in members[0].model_fields]
        return Grid("records", columns).holding([_written_in(each) for each in records])
    if key in ("positions_m", "outline_m"):
        return Grid("rows", _EAST_AND_NORTH + _OF_A_HOLE * (key == "positions_m")).holding(value)
    for down, across, kind in _AXES if get_origin(members[0]) is tuple else ():
        if (names := _headings(beside, down)) and (headings := _headings(beside, across)):
            return Grid("rows", [Column(key, each, kind=kind) for each in headings], names=names).holding(value)
    if len(kinds) > 1 or members != [float]:
        return None
    is_by_bill = key in ("mean_c", "degree_days") and beside.get("monthly")
    if key.startswith("monthly") or key.endswith("by_month") or is_by_bill:
        first = beside.get("first_month", 1)
        return months_grid(key, unit, value, first if first in range(1, 13) else 1)
    if "by_hour" in key:
        hours = [f"{hour:02}:00" for hour in range(HOURS_PER_DAY)]
        return Grid("values", [Column(key, unit=unit)], names=_enough(hours, value)).holding(value)
    return None


def _headings(beside: Mapping[str, Any], key: str) -> list[str]:
    values = beside.get(key)
    return (
        [f"{printed('number', each)} {unit_in_form(key)}" for each in values]
        if isinstance(values, list | tuple)
        else []
    )


def months_grid(key: str, unit: str, value: Any, first: int = 1) -> Grid:
    """Return a cell for each month, of as many years as there are values."""
    names = _MONTHS[first - 1 :] + _MONTHS[: first - 1]
    return Grid("values", [Column(key, unit=unit)], names=_enough(names, value)).holding(value)


def columns_grid(model: Model, written: Any, loaded: Any) -> Grid | None:
    """Return the grid of a table whose lists each have a value for every point, such as those of a data sheet."""
    lists = {key: next(kinds_of(each.annotation)) for key, each in model.model_fields.items()}
    lists = {key: kind for key, kind in lists.items() if get_origin(kind) is tuple}
    needed = [key for key in lists if model.model_fields[key].is_required()]
    if len(needed) < 2 or any(get_args(kind)[0] is not float for kind in lists.values()):
        return None
    is_typed = isinstance(written, dict) and "file" not in written
    values = {key: get(written, (key,)) for key in model.model_fields} if is_typed else dict(loaded or {})
    beside = {key: each for key, each in values.items() if is_typed and key not in lists and each is not None}
    return Grid("columns", [_column(key, model, "")._replace(kind="number") for key in lists], beside=beside).holding(
        values
    )


def kind_of_field(key: str, kinds: list[Any]) -> str:
    """Return how the text of a single field is read."""
    members = {each for kind in kinds if get_origin(kind) is tuple for each in kinds_of(get_args(kind)[0])}
    if key in ("days", "months", "water_months"):
        return key.removeprefix("water_")
    if key == "positions_m":
        return "places"
    if key == "checks":
        return "lines"
    if set(kinds) <= {int, float}:
        return "number"
    if str in kinds or all(get_origin(kind) is Literal for kind in kinds):
        return "names" if members == {str} else "text"
    if len(kinds) == 1 and members and members <= {int, float, str}:
        return "texts" if str in members else "numbers"
    return "toml"


def _column(key: str, model: Model, currency: str) -> Column:
    info = model.model_fields[key]
    kind, unit = kind_of_field(key, list(kinds_of(info.annotation))), unit_in_form(key, currency)
    label = _HEADINGS.get(key) or label_and_help(key, info.description or "")[0]
    return Column(key, label, unit, kind, "" if info.is_required() else printed(kind, info.default, unit))


def _pairs(key: str, kind_of_name: Any, value: Any) -> Grid:
    if kind_of_name is int:
        return Grid("pairs", [Column("year", say("Year")), Column(key, say("Price"))]).holding(value)
    labels = {"where": (say("Heading"), say("Value")), "units": (say("Quantity"), say("Unit"))}
    name, meaning = labels.get(key, (say("Quantity"), say("Heading")))
    return Grid("pairs", [Column("name", name, kind="text"), Column(key, meaning, kind="text")]).holding(value)


def _written_in(record: Any) -> dict[str, Any]:
    if isinstance(record, BaseModel):
        return record.model_dump(exclude_unset=True)
    return {key.lower(): each for key, each in record.items()}


def _enough(names: list[str], value: Any) -> list[str]:
    return names * max(1, -(-len(value or ()) // len(names)))


def grid_value(sent: str, code: str | None = None) -> Any:
    """Return the value of a grid that the page has sent, with what was pasted into it. An empty grid has none."""
    grid = json.loads(sent)
    shape, columns, cells = grid["shape"], [Column(*each) for each in grid["columns"]], grid["cells"]
    if "pasted" in grid:
        cells = _overlaid(cells, pasted_block(grid["pasted"], shape, columns, len(cells)), *grid["at"])
    rows = [_values(row, columns, code) for row in cells]
    if shape == "values":
        return _without_empty_end([row[0] for row in rows]) or None
    rows = [row for row in rows if any(cell != "" for cell in row)]
    if not rows:
        return None
    keys = [column.key for column in columns]
    if shape == "columns":
        lists = {key: list(values) for key, *values in zip(keys, *rows, strict=True) if set(values) != {""}}
        return grid["beside"] | lists
    if shape == "records":
        return [{key: cell for key, cell in zip(keys, row, strict=True) if cell != ""} for row in rows]
    if shape == "pairs":
        return {str(name): cell for name, cell in rows}
    return [_hole(row) if _are_holes(columns) else row for row in rows]


def _values(row: list[str], columns: list[Column], code: str | None) -> list[Any]:
    """Cells beyond the last column join it, so that they are refused and not lost."""
    last = len(columns) - 1
    padded = row + [""] * last
    texts = [*padded[:last], " | ".join(filter(None, padded[last:]))]
    values = [typed(column.kind, text, column.unit, code) for column, text in zip(columns, texts, strict=True)]
    return ["" if each is None else each for each in values]


def _without_empty_end(values: list[Any]) -> list[Any]:
    while values and values[-1] == "":
        values = values[:-1]
    return values


def _are_holes(columns: list[Column]) -> bool:
    return columns[-1].key == "azimuth_deg"


def _hole(row: list[Any]) -> list[Any]:
    """A tilt keeps its empty azimuth, since alone it would be read as a length."""
    length, angles = row[2:3], row[3:]
    return [*row[:2], *_without_empty_end(length), *(angles if angles != ["", ""] else [])]


def pasted_block(text: str, shape: Shape, columns: list[Column], count: int) -> Cells:
    """Return pasted text as rows of cells, without its headings, and turned if it lies on its side."""
    # An empty cell within a column is a gap, and must not move those below it.
    lines = text.strip("\r\n").splitlines()
    lines = lines if shape == "values" else [line for line in lines if line.strip()]
    separator = next((each for each in ("\t", ";", ", ") if each in text), None)
    if separator is None and shape == "values" and len(lines) >= count:
        block = [re.split(r"(?<=[^\d\s])\s+(?=[-−\d])", line.strip(), maxsplit=1) for line in lines]  # "Jan 12 500"
    else:
        block = [[cell.strip() for cell in line.split(separator)] for line in lines]
    if all(column.kind == "number" for column in columns):
        block = _turned(_with_figures(_turned(_with_figures(block)))) or block
    if shape == "values":
        if len(block) > 1 and len(block[0]) == 2 and _counts_up([row[0] for row in block]):
            return [row[1:] for row in block]
        return [[cell] for row in block for cell in row] if len(block) == 1 or len(block[0]) == 12 else block
    if shape == "columns" and 1 < len(block) <= len(columns):
        # The first column of such a table rises.
        rises_across = len(block[0]) > 2 and _rises(block[0]) and not _rises([row[0] for row in block])
        return _turned(block) if rises_across or len(block[0]) > len(columns) else block
    return block


def _with_figures(block: Cells) -> Cells:
    """Drop the first rows while they hold only words. Later ones are faults, which the user must see."""
    for start, row in enumerate(block):
        if any(_figure(cell) is not None for cell in row):
            return block[start:]
    return []


def _figure(cell: str) -> float | None:
    """Return a cell's number, whatever unit follows it."""
    return number(re.sub(r"\s*[°a-z%]\D*$", "", tidy(cell)))


def _rises(cells: list[str]) -> bool:
    return all(None not in pair and pair[:1] < pair[1:] for pair in pairwise(map(_figure, cells)))


def _counts_up(cells: list[str]) -> bool:
    """Tell whether cells only number the months or the hours."""
    return any(cells == [str(first + step) for step in range(len(cells))] for first in (0, 1))


def _turned(block: Cells) -> Cells:
    return [list(column) for column in zip_longest(*block, fillvalue="")]


def _overlaid(cells: Cells, block: Cells, top: int, left: int) -> Cells:
    """Several columns that are pasted at the first cell replace the whole table."""
    if (top, left) == (0, 0) and len(block) > 1 and len(block[0]) >= min(2, len(cells[0])):
        return block
    rows = [list(row) for row in cells] + [[""] * len(cells[0]) for _ in range(top + len(block) - len(cells))]
    for row, pasted in zip(rows[top:], block, strict=False):
        row[left : left + len(pasted)] = pasted
    return rows
