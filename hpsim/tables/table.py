"""A table of headings and cells, and its columns as numbers."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.files import decoded, read_bytes
from hpsim.inputs.numerals import decimal_marks, is_missing, number, open_mark, tidy
from hpsim.physics.kernel import Vector
from hpsim.tables.cells import is_workbook, text_cells, workbook_cells
from hpsim.tables.layout import NUMBER, find_layout
from hpsim.tables.options import Doubt, TableOptions
from hpsim.tables.units import unit_beside, words

# So many rows stand for all, and fewer for a unit in each cell. A column with more different cells holds no names.
SAMPLE_ROWS, _UNIT_ROWS, _MOST_LABELS = 500, 20, 50


@dataclass(frozen=True, eq=False)
class Table:
    """``cells`` has text under distinct headings, indexed by line number. ``preamble`` is the rows above them."""

    path: Path
    cells: pd.DataFrame
    options: TableOptions
    preamble: list[list[str]] = field(default_factory=list)
    separator: str = ""
    notes: tuple[str, ...] = ()
    last_rows: dict[str, str] = field(default_factory=dict)  # each heading, by what its last row alone says
    divisors: dict[str, float] = field(default_factory=dict)  # by heading
    found: dict[str, tuple[str, str]] = field(default_factory=dict)  # settings that its cells show, with the evidence

    @cached_property
    def words(self) -> dict[str, str]:
        """The plain words of each heading."""
        return {heading: words(heading) for heading in self.cells.columns}

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """The different cells of each column that holds a few names."""
        found = {}
        for heading in self.words:
            cells = self.cells[heading]
            if cells.iloc[:: len(cells) // SAMPLE_ROWS + 1].nunique() <= _MOST_LABELS and not self.is_numeric(heading):
                found[heading] = [cell.strip() for cell in pd.unique(cells) if not is_missing(tidy(cell))]
        return {heading: names for heading, names in found.items() if 0 < len(names) <= _MOST_LABELS}

    @property
    def listed(self) -> str:
        """The headings, for a message."""
        return ", ".join(heading[:60] for heading in list(self.words)[:20]) + (", ..." if len(self.words) > 20 else "")

    def matching(self, pattern: str, unless: str = "") -> list[str]:
        """Return the headings in whose words one pattern is found and the other is not."""
        return [
            heading
            for heading, text in self.words.items()
            if re.search(pattern, text) and not (unless and re.search(unless, text))
        ]

    def named(self, name: str) -> str | None:
        """Return the heading that a user means, in any letter case, with or without its unit."""
        whole = [heading for heading, text in self.words.items() if text == words(name)]
        bare = [heading for heading in self.words if words(name) in _without_unit(heading)]
        short = [self.last_rows[each] for each in self.last_rows if words(name) in {words(each), *_without_unit(each)}]
        return name if name in self.words else next(iter(whole or (bare if len(bare) == 1 else short)), None)

    def required(self, name: str, key: str) -> str:
        """Return the heading that a setting names."""
        if heading := self.named(name):
            return heading
        raise SettingError(key, f"names {name!r}, which is not a column of {self.path.name}. It has {self.listed}.")

    def nearest(self, heading: str, others: list[str]) -> list[str]:
        """Return other headings in the order in which they may belong to one: those to its right, and then its left."""
        places = {each: place for place, each in enumerate(self.words)}
        return sorted(others, key=lambda each: (places[each] < places[heading], abs(places[each] - places[heading])))

    def rows(self, wanted: np.ndarray) -> "Table":
        """Return some of the rows."""
        return replace(self, cells=self.cells[wanted])

    def distinct(self, heading: str) -> tuple[np.ndarray, list[str]]:
        """Return a column's distinct cells, tidied, and which of them each row has."""
        codes, cells = pd.factorize(self.cells[heading].to_numpy(), use_na_sentinel=False)
        return codes, [tidy(str(cell)) for cell in cells]

    def fault(self, heading: str, row: int, problem: str) -> InputError:
        """Return the error for one cell, given the row's position."""
        cell = str(self.cells[heading].iloc[row]).strip()[:60]
        return InputError(f"{self.path}, line {self.cells.index[row]}: {heading} is {cell!r}, {problem}")

    def refuse(self, heading: str, is_wrong: np.ndarray, problem: str) -> None:
        """Raise the error for the first of a column's cells that is wrong, if any is."""
        if is_wrong.any():
            raise self.fault(heading, int(is_wrong.argmax()), problem)

    def several_series(self, heading: str, names: list[str], finding: str = "") -> Doubt:
        """Return the error for series that lie below each other, and have names in a column."""
        listed = " or ".join(each[:60] for each in names[:8])
        problem = f"is needed, since {self.path} holds several series: {heading} is {listed}. {finding}".strip()
        choices = [{"where": self.options.where | {heading: name}} for name in names]
        return Doubt("where", f'{problem} Choose one, as in where = {{ "{heading}" = "{names[0][:60]}" }}.', choices)

    def numbers(self, heading: str, gaps: bool = True) -> Vector:
        """Return a column as numbers. Cells that say that there is none are NaN, or without ``gaps`` refused."""
        codes, texts = self.distinct(heading)
        decimal = self._decimal(heading, codes, texts)
        values = [np.nan if gaps and is_missing(text) else number(text, decimal) for text in texts]
        remedy = "Mend it, or leave it empty." if gaps else "Mend it."
        self.refuse(heading, np.array([each is None for each in values])[codes], f"which is not a number. {remedy}")
        return np.array(values, dtype=float)[codes] / self.divisors.get(heading, 1.0)

    def is_numeric(self, heading: str) -> bool:
        """Tell whether a column has numbers, and more of them than words."""
        cells = pd.unique(self.cells[heading].to_numpy())[:SAMPLE_ROWS]
        texts = [text for cell in cells if not is_missing(text := tidy(str(cell)))]
        return sum(number(text) is not None for text in texts) > len(texts) / 2

    def _decimal(self, heading: str, codes: np.ndarray, texts: list[str]) -> str | None:
        """Settle cells such as 1,234 by the setting, by their column, by the table or by its separator."""
        doubtful = next((index for index, text in enumerate(texts) if open_mark(text)), None)
        if doubtful is None or self.options.decimal:
            return self.options.decimal
        sample = self.cells.iloc[:: len(self.cells) // SAMPLE_ROWS + 1].to_numpy().ravel()
        marks = decimal_marks(texts) or decimal_marks(map(tidy, sample))
        mark = open_mark(texts[doubtful])
        if len(marks) == 1:
            self.found["decimal"] = marks.pop(), "Other numbers show it."
        elif (mark == ",") == (self.separator == ";"):
            self.found["decimal"] = str(mark), "It fits the separator."
        else:
            row = int((codes == doubtful).argmax())
            doubt = self.fault(heading, row, "in which the mark may stand for decimals or for thousands.")
            raise Doubt("decimal", f"is needed. {doubt} Set it to ',' or '.'.", ",.")
        return self.found["decimal"][0]


def read_table(path: Path, options: TableOptions | None = None) -> Table:
    """Return the table in a text file or a workbook."""
    raw = read_bytes(path)
    return table_in(raw if is_workbook(raw) else decoded(raw, path), path, options or TableOptions())


def table_in(content: str | bytes, path: Path, options: TableOptions) -> Table:
    """Return the table in a file's text, or in a workbook's bytes."""
    notes: list[str] = []
    if isinstance(content, bytes):
        cells, separator = workbook_cells(content, path, options.sheet, notes), ""
    else:
        cells, separator = text_cells(content, path)
    layout = find_layout(cells)
    if layout is None:
        raise InputError(f"{path} holds no table. It needs a row of headings, and rows of values below it.")
    width = max((n + 1 for n, heading in enumerate(layout.headings) if heading), default=len(layout.headings))
    beyond = (layout.kinds[:, width:] == NUMBER).any(axis=1)
    if separator in (",", "\t") and beyond.any():
        remedy = "If commas mark the decimals, part the columns with semicolons." if separator == "," else "Name them."
        line = cells.index[layout.rows[beyond.argmax()]]
        raise InputError(f"{path}, line {line} has more values than there are headings. {remedy}")
    if layout.is_cut:
        template = "{name} is read to line {line}, where its table ends."
        notes.append(say(template, name=path.name, line=int(cells.index[layout.rows[-1]])))
    used = [at for at, heading in enumerate(layout.headings) if heading or layout.kinds[:, at].any()]
    body = _with_units_in_headings(cells.iloc[layout.rows, used].set_axis(_distinct(layout.headings, used), axis=1))
    above = cells.iloc[: np.clip(layout.top, 0, SAMPLE_ROWS)].to_numpy()
    preamble = [[cell.strip()[:300] for cell in row] for row in above if "".join(row).strip()]
    short = _distinct(layout.last_row, used) if layout.last_row != layout.headings else []
    last_rows = dict(zip(short, body.columns, strict=False))
    if divisors := _divisors(above[:, used], body.columns):
        notes.append(say("The numbers in {name} are divided by those in its row Divisors.", name=path.name))
    table = Table(path, body, options, preamble, separator, tuple(notes), last_rows, divisors)
    for name, value in options.where.items():
        table = _where(table, table.required(name, "where"), value)
    return table


def _divisors(above: np.ndarray, headings: pd.Index) -> dict[str, float]:
    """Return what the numbers must be divided by, as a row above the headings of NIBE's logs gives it."""
    row = next((row for row in above if tidy(row[0]) == "divisors"), ())
    return {heading: divisor for heading, cell in zip(headings, row, strict=False) if (divisor := number(tidy(cell)))}


def _without_unit(heading: str) -> tuple[str, str]:
    return words(re.split(r"[(\[]", heading)[0]), words(re.sub(r"\(.*?\)|\[.*?\]", " ", heading))


def _distinct(headings: list[str], used: list[int]) -> list[str]:
    names: dict[str, None] = {}
    for at in used:
        name = headings[at] or f"column {at + 1}"
        names[f"{name} (column {at + 1})" if name in names else name] = None
    return list(names)


def _with_units_in_headings(body: pd.DataFrame) -> pd.DataFrame:
    """Move a unit that is typed beside every number of a column up to its heading."""
    for heading in list(body.columns):
        sample = body[heading].iloc[:: len(body) // _UNIT_ROWS + 1]
        units = {unit_beside(cell) for cell in sample if not is_missing(tidy(cell)) and number(tidy(cell)) != 0}
        if len(units) == 1 and (unit := units.pop()) and f"{heading} ({unit})" not in body.columns:
            beside = rf"\s*(?<![^\W\d]){re.escape(unit)}\s*(?=$|[-+−(\d])"
            body = body.assign(**{heading: body[heading].str.replace(beside, "", n=1, regex=True)})
            body = body if heading.endswith(f"({unit})") else body.rename(columns={heading: f"{heading} ({unit})"})
    return body


def _where(table: Table, heading: str, value: str) -> Table:
    codes, texts = table.distinct(heading)
    wanted = tidy(value)
    same = np.array([text == wanted or (number(text) is not None and number(text) == number(wanted)) for text in texts])
    if not same.any():
        raise SettingError("where", f"asks for {value!r}, which {heading} never is. {suggest(wanted, texts[:20])}")
    return table.rows(same[codes])
