"""A study's rows: each variant's settings and summary, or the reason why it has none."""

import json
import mmap
import pickle
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from hpsim.engine.ledger import TOLERANCE
from hpsim.errors import InputError, SimulationError, suggest
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import Run, record_of, source_holds
from hpsim.simulation.running import simulate

Row = dict[str, Any]

_LAST_COLUMNS = ("source_holds", "days_at_limit", "notes", "warnings", "error")
_ROWS_AT_ONCE = 250
_PAGE_BYTES = 2**20


@dataclass(frozen=True, eq=False)
class Study:
    """An answer. ``summary`` is the dict that ``--json`` prints, and ``table`` has a row for each run behind it."""

    summary: dict[str, Any]
    table: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Study of {self.summary['name']!r}: {len(self.table)} rows>"


def outcome(scenario: Scenario, run: Callable[[Scenario], Run] = simulate) -> Row:
    """Run a variant, and return its row without the settings. Nothing that goes wrong in it gets further."""
    try:
        return row_of(run(scenario))
    except (InputError, SimulationError) as error:
        return {"error": str(error)}
    except Exception as error:  # a user's component may raise anything
        return {"error": f"{type(error).__name__}: {error}"}


def row_of(result: Run) -> Row:
    """Return a summary and its verdicts, just as they come back from JSON."""
    summary = result.summary
    row = summary | {
        "source_holds": source_holds(result),
        "days_at_limit": record_of(result).days_at_limit,
        "error": None if summary["energy_balance_error"] <= TOLERANCE else summary["warnings"][0],
    }
    return json.loads(json.dumps(row), parse_constant=lambda _: None)


def summary_in(row: Row) -> Row:
    """Return a row without settings as the summary that it was made from."""
    return {key: value for key, value in row.items() if key not in ("source_holds", "days_at_limit", "error")}


def flat(row: Row) -> Row:
    """Return a row with one plain value in each column. Components' figures are named as in ``store.heat_kwh``."""
    cells: Row = {}
    for key, value in row.items():
        if key == "components":
            cells |= {f"{name}.{figure}": each for name, own in value.items() for figure, each in own.items()}
        elif key == "weather":
            cells[key] = value["name"]
        elif key in ("warnings", "notes"):
            cells[key] = " ".join(value)
        elif key == "days_at_limit":
            cells |= {f"{key}.{flag}": days for flag, days in value.items()}
        else:
            cells[key] = json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
    return cells


def figure_name(name: str) -> str:
    """Return a figure's column, also for its path in a summary.

    >>> figure_name("components.store.heat_kwh")
    'store.heat_kwh'
    """
    return name.strip().removeprefix("components.")


def check_figures(names: Iterable[str], found: Row) -> None:
    """Refuse a name that is not among the numbers of an outcome."""
    numbers = [key for key, value in flat(found).items() if not isinstance(value, str) and key not in _LAST_COLUMNS]
    for name in names:
        if name not in numbers:
            raise InputError(f"{name} is not a number in this scenario's summary. {suggest(name, numbers)}")


def table_of(rows: "Rows | list[Row]") -> pd.DataFrame:
    """Return rows as one table, in which NaN marks what a row lacks."""
    return pd.concat(table_in_parts(rows), ignore_index=True)


def table_in_parts(rows: "Rows | list[Row]") -> Iterator[pd.DataFrame]:
    """Yield the table a few rows at a time, each part with all of the columns."""
    place = {name: number for number, name in enumerate(_LAST_COLUMNS, 1)}
    found = dict.fromkeys(column for row in rows for column in flat(row))
    columns = sorted(found, key=lambda column: place.get(column.partition(".")[0], 0))
    cells = ({key: value for key, value in flat(row).items() if value is not None} for row in rows)
    while part := list(islice(cells, _ROWS_AT_ONCE)):
        yield pd.DataFrame(part, columns=columns)


class Rows:
    """Rows by their number. They differ little, so each is kept compressed against the first: a tenth of a dict.

    They lie end to end in pages of their own. Between the runs' large arrays, they would hold on to twice their size.
    """

    def __init__(self, count: int) -> None:
        self._pages: list[mmap.mmap] = []
        self._places = np.zeros((count, 3), dtype=np.int64)  # the page, and the row's start and end in it
        self._pattern = b""

    def __setitem__(self, number: int, row: Row) -> None:
        content = pickle.dumps(row)
        if not self._pattern and not row["error"]:
            self._pattern = content
        packer = zlib.compressobj(zdict=self._pattern)
        packed = packer.compress(content) + packer.flush()
        if not self._pages or self._pages[-1].tell() + len(packed) > len(self._pages[-1]):
            self._pages.append(mmap.mmap(-1, max(_PAGE_BYTES, len(packed))))
        start = self._pages[-1].tell()
        self._pages[-1].write(packed)
        self._places[number] = len(self._pages) - 1, start, start + len(packed)

    def __iter__(self) -> Iterator[Row]:
        for page, start, end in self._places:
            yield pickle.loads(zlib.decompressobj(zdict=self._pattern).decompress(self._pages[page][start:end]))

    def __len__(self) -> int:
        return len(self._places)
