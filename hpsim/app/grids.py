"""Settings that are tables of cells: months, the points of a data sheet, the places of boreholes."""

import json
import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, Literal, NamedTuple

from hpsim.app.typed_text import printed, typed
from hpsim.inputs.numerals import number, tidy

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
        rows += [[]] * (count - len(rows))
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


def grid_value(sent: str, code: str | None = None) -> Any:
    """Return the value of a grid that the page has sent, with what was pasted into it. An empty grid has none."""
    grid = json.loads(sent)
    shape, columns, cells = grid["shape"], [Column(*each) for each in grid["columns"]], grid["cells"]
    if "pasted" in grid:
        cells = _overlaid(cells, _block(grid["pasted"], shape, columns, len(cells)), *grid["at"])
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


def _block(text: str, shape: Shape, columns: list[Column], count: int) -> Cells:
    """Return pasted text as rows of cells, without its headings, and turned if it lies on its side."""
    lines = [line for line in text.splitlines() if line.strip()]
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
