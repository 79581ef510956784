"""Rounds results to three digits, and changes a table to larger units where its numbers are long."""

from collections.abc import Sequence
from dataclasses import replace

from hpsim.documents.blocks import Cell, Table, with_unit
from hpsim.documents.words import Words

# Each unit's thousandfold, and the size from which a table changes to that.
_LARGER = {"kWh": ("MWh", 1e5), "kg": ("t", 1e5)}


def rounded(number: float) -> float:
    """Return a result to three significant digits. A count stays as it is.

    >>> rounded(8164821.0), rounded(0.36358), rounded(1234)
    (8160000.0, 0.364, 1234)
    """
    return number if isinstance(number, int) else float(f"{number:.3g}")


def in_larger_units(table: Table) -> Table:
    """Return a table with all of its kWh as MWh, if any of them is large. The same goes for kg."""
    headings, rows = list(table.headings), [list(row) for row in table.rows]
    for unit, (larger, least) in _LARGER.items():
        across = [row for row in rows if table.text_columns == 2 and len(row) > 2 and row[1] == unit]
        down = {at: label for at, heading in enumerate(headings) if (label := _label_before(heading, unit))}
        places = [(row, at) for row in across for at in range(2, len(row))]
        places += [(row, at) for row in rows for at in down if at < len(row)]
        if not _can_grow([row[at] for row, at in places], least):
            continue
        for row, at in places:
            row[at] = cell / 1e3 if isinstance(cell := row[at], int | float) else cell
        for row in across:
            row[1] = larger
        for at, label in down.items():
            headings[at] = with_unit(label, larger)
    return replace(table, headings=headings, rows=rows)


def _label_before(heading: str, unit: str) -> str | None:
    values = heading.values if isinstance(heading, Words) else {}
    return values.get("label") if values.get("unit") == unit else None


def _can_grow(cells: Sequence[Cell], least: float) -> bool:
    """A number that is text already, such as a setting as it was written, cannot change its unit."""
    if any(isinstance(cell, str) and cell for cell in cells):
        return False
    return any(isinstance(cell, int | float) and abs(cell) >= least for cell in cells)
