"""Finds a table among titles, export details, rows of units, totals and footnotes."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.inputs.numerals import decimal_marks, is_missing, number, tidy
from hpsim.tables.stamps import STAMP
from hpsim.tables.units import is_unit, unit_beside

EMPTY, TEXT, NUMBER, DATE = range(4)
_ISO_OR_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d")
_SAMPLE_ROWS, _MOST_HEADING_ROWS, _LONGEST_NUMBER = 2000, 4, 100
_SUM = (
    r"(?:grand |sub|del|års|zwischen|gesamt)?(?:totals?|totalt|totaal|totale|sums?|summa|summe)|gesamt|insgesamt"
    r"|i ?alt|yhteensä|mean|averages?|avg|medel(?:värde|tal)?|snitt|gj?enn[eo]msnitt?|genomsnitt|keskiarvo"
    r"|durchschnitt|mittel(?:wert)?|gemiddelde?"
)
_ONLY_A_SUM = re.compile(rf"(?:{_SUM})\W*")
_ANY_SUMMARY = re.compile(rf"\b(?:{_SUM}|min(?:imum)?|max(?:imum)?|median|annual|year|helår)\b")
_SEASON = "season|climate|klima"  # which may be "average"
# A sum of rounded values may differ from the rounded sum by this share.
_ROUNDING = 2e-3


class Layout(NamedTuple):
    """``rows`` are the positions of the rows of values, and ``top`` that of the headings."""

    headings: list[str]
    last_row: list[str]  # of headings that take several
    top: int
    rows: np.ndarray
    kinds: np.ndarray  # of each cell in those rows
    is_cut: bool  # whether there are values below the table


def find_layout(cells: pd.DataFrame) -> Layout | None:
    """Return the table whose kind of row is the commonest, or None if no row has a number or a date."""
    grid = cells.to_numpy()
    if not grid.size:
        return None
    kinds = np.column_stack([_kinds(column) for column in grid.T])
    values = np.where(kinds >= NUMBER, kinds, EMPTY)
    valued = np.flatnonzero(values.any(axis=1))
    if not len(valued):
        return None
    shapes, counts = np.unique(values[valued[:: len(valued) // _SAMPLE_ROWS + 1]], axis=0, return_counts=True)
    shape = shapes[(counts * (shapes > 0).sum(axis=1) * (1 + (shapes == DATE).any(axis=1))).argmax()]
    dated = shape == DATE
    # Headings may be numbers, such as depths, if there is a word above the dates.
    wordy = ~values.any(axis=1) | ((kinds[:, dated] == TEXT).any(axis=1) & ~(kinds == DATE).any(axis=1))
    covered = (kinds[:, shape > 0] == TEXT).sum(axis=1) * wordy
    names, units, top, below = _headings(grid, covered, wordy, int((values == shape).all(axis=1).argmax()))
    brackets = np.array([f" ({unit})" if unit.strip("-") else "" for unit in units], dtype=object)
    headings = list(_with_rows_above(grid, names, top, wordy, shape > 0) + brackets)

    rows = valued[valued > below]
    for row in np.flatnonzero(covered[: rows[-1]] >= 2):
        alike = (values[rows[np.searchsorted(rows, row, side="right")]] == shape).all()
        repeated = any((grid[row] == grid[above]).all() for above in range(max(top, 0), below + 1))
        if row > rows[0] and not repeated and (not alike or covered[row] == (shape > 0).sum()):
            rows = rows[rows < row]  # another table begins
            break
    totals = _rows_of_totals(grid, rows, kinds[rows], headings)
    rows = np.setdiff1d(rows, totals, assume_unique=True)
    last = max(np.flatnonzero((kinds[rows][:, dated] == DATE).all(axis=1)), default=len(rows) - 1)
    is_cut = bool(np.setdiff1d(valued[valued > rows[last]], totals).size)
    return Layout(headings, list(names + brackets), top, rows[: last + 1], kinds[rows[: last + 1]], is_cut)


def _kinds(column: np.ndarray) -> np.ndarray:
    codes, distinct = pd.factorize(column)
    return np.array([_kind(tidy(cell)) for cell in distinct], dtype=np.int8)[codes]


def _kind(text: str) -> int:
    if _ISO_OR_TIME.match(text):
        return DATE
    if len(text) < _LONGEST_NUMBER and (number(text) is not None or unit_beside(text)):
        return NUMBER
    if is_missing(text) and text != "m":
        return EMPTY
    return DATE if STAMP.fullmatch(text) else TEXT


def _headings(
    grid: np.ndarray, covered: np.ndarray, wordy: np.ndarray, first: int
) -> tuple[list[str], list[str], int, int]:
    """Return the headings, their units, their row, and the last row above the values. The rows may be -1."""
    above = np.flatnonzero(covered[:first])
    if not len(above):
        return [""] * grid.shape[1], [""] * grid.shape[1], -1, -1
    below = int(above[-1])
    start = int(max(np.flatnonzero(~wordy[:below]), default=-1))
    block = [int(row) for row in above if row > start]
    filled = [cell for cell in grid[below] if cell.strip()]
    units = [""] * grid.shape[1]
    if (
        len(block) > 1
        and sum(is_unit(cell) or cell.strip() == "-" for cell in filled) >= len(filled) / 2
        and (covered[block[-2]] >= covered[below] or (len(block) > 2 and not grid[below][0].strip()))
    ):
        units = [cell.strip(" ()[]") for cell in grid[block.pop()]]
    top = max(block, key=lambda row: (min(covered[row], 2), row))
    return [" ".join(cell.split()).lstrip("# ") for cell in grid[top]], units, top, below


def _with_rows_above(grid: np.ndarray, names: list[str], top: int, wordy: np.ndarray, used: np.ndarray) -> list[str]:
    """Return headings with their groups. A row above is a title, unless the headings need it or it is set in."""
    for row in range(top - 1, max(top - _MOST_HEADING_ROWS, -1), -1):
        cells, own = [" ".join(cell.split()) for cell in grid[row]], [names[at] for at in np.flatnonzero(used)]
        is_needed = not all(own) or len(set(own)) < len(own) or all(map(is_unit, own[1:]))
        if not wordy[row] or not any(cells[1:]) or (cells[0] and not (is_needed and len(own) > 2) and all(own)):
            break
        # A merged cell has its text in its first column.
        groups = pd.Series(cells[1:]).replace("", None).ffill().fillna("")
        above = [
            cells[0],
            *(group if name else cell for group, cell, name in zip(groups, cells[1:], names[1:], strict=True)),
        ]
        names = [" ".join(dict.fromkeys(filter(None, pair))) for pair in zip(above, names, strict=True)]
    return names


def _rows_of_totals(grid: np.ndarray, rows: np.ndarray, kinds: np.ndarray, headings: list[str]) -> np.ndarray:
    """Return those of ``rows`` that are totals, means or extremes. ``kinds`` are those of their cells."""
    is_season = np.array([bool(re.search(_SEASON, each, re.I)) for each in headings])
    is_text, has_value, is_date = (kinds == TEXT) & ~is_season, kinds >= NUMBER, kinds == DATE
    dated = np.asarray(is_date.any(axis=1))
    of_values = has_value.mean(axis=0) >= 0.5
    incomplete = np.asarray(~has_value[:, of_values].all(axis=1))
    totals = np.zeros(len(rows), dtype=bool)
    for column in np.flatnonzero(is_text.any(axis=0)):
        # Among numbers or dates, the word is enough. Among names, "Total" or "Max 12" may be one.
        for at in np.flatnonzero(is_text[:, column] & (of_values[column] | ~dated)):
            text = tidy(grid[rows[at], column])
            totals[at] |= bool(_ANY_SUMMARY.search(text) if incomplete[at] else _ONLY_A_SUM.fullmatch(text))
    if totals.all():
        return rows[:0]
    if dated[-1]:
        dates = grid[rows, is_date[-1].argmax()]
        stands_out = (dates == dates[-1]).sum() == 2  # it has another row's date
    else:
        stands_out = not dated.any() and not has_value[-1, of_values.argmax()]
    if stands_out and len(rows) > 3:
        columns = np.flatnonzero(has_value[-1] & of_values & ~is_date[-1])
        totals[-1] |= any(_adds_up(grid[rows, column]) for column in columns)
    return rows[totals]


def _adds_up(cells: np.ndarray) -> bool:
    """Tell whether the last cell is the sum of those above, whatever its row is called."""
    texts = [tidy(cell) for cell in cells]
    decimal = min(decimal_marks(texts), default=None)
    *parts, last = (number(text, decimal) or 0.0 for text in texts)
    return sum(map(bool, parts)) > 1 and last != 0 and abs(sum(parts) - last) <= _ROUNDING * abs(last)
