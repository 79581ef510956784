"""Reads the tables that users bring."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

from hpsim.errors import InputError
from hpsim.files import read_text
from hpsim.physics.kernel import Vector


def read_table(path: Path) -> pd.DataFrame:
    """Return a CSV file's cells as trimmed text, indexed by line number. Title rows and empty rows are passed over."""
    lines = read_text(path).splitlines()
    separator = max("\t;,", key=lambda mark: sum(mark in line for line in lines))
    try:
        rows = {n: [cell.strip() for cell in row] for n, row in enumerate(csv.reader(lines, delimiter=separator), 1)}
    except csv.Error as error:
        raise InputError(f"{path} is not a table: {error}.") from None
    rows = {line: row for line, row in rows.items() if sum(map(bool, row)) > 1}
    if len(rows) < 2:
        raise InputError(f"{path} holds no table. It needs a row of headings and rows of values.")
    headings = rows.pop(min(rows))
    cells = [(row + [""] * len(headings))[: len(headings)] for row in rows.values()]
    return pd.DataFrame(cells, index=list(rows), columns=headings)


def numbers(column: pd.Series, path: Path) -> Vector:
    """Return a column of ``read_table`` as numbers, with decimal commas or points."""
    text = column.str.replace("−", "-").str.replace(",", ".").str.replace(r"\s", "", regex=True)
    values = pd.to_numeric(text, errors="coerce").to_numpy(dtype=float)
    for line in column.index[~np.isfinite(values)]:
        raise InputError(f"{path}, line {line}: {column.name} is {column[line]!r}, which is not a number.")
    return values
