"""The parts of a document, such as tables and charts. The terminal, the HTML page and the PDF render them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hpsim.documents.edition import Edition
from hpsim.documents.words import say
from hpsim.units import split_unit

Cell = str | float | int | bool | None


class Verbatim(str):
    """Text that stays as it is in every language, such as a key that the user must type."""


class Shown(str):
    """A number as text, which a report can round and write in its own language."""

    number: float


@dataclass(frozen=True)
class Table:
    """Rows of cells. The first ``text_columns`` are set to the left. A row of one cell is a subheading.

    The terminal leaves out a table that is ``on_paper_only``.
    """

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    text_columns: int = 1
    on_paper_only: bool = False


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    words: str


@dataclass(frozen=True)
class Warnings:
    """What the reader must not miss."""

    messages: Sequence[str]


@dataclass(frozen=True)
class Points:
    """A list of sentences under a title."""

    title: str
    sentences: Sequence[str]


@dataclass(frozen=True)
class Chart:
    """A plotly figure, drawn only if a page is written."""

    title: str
    draw: Callable[[], Any]
    note: str = ""


@dataclass(frozen=True)
class Heading:
    """Starts a part of a long page. On paper, a part may start a ``new_page``."""

    words: str
    new_page: bool = False


@dataclass(frozen=True)
class Highlights:
    """The few figures that answer the question, each as label, value and unit."""

    figures: Sequence[tuple[str, Cell, str]]


@dataclass(frozen=True)
class Drawing:
    """A picture for the page, as SVG in which all users' text is escaped, or as a function that draws that."""

    title: str
    svg: str | Callable[[], str]
    note: str = ""


Block = Table | Text | Warnings | Points | Chart | Heading | Highlights | Drawing


@dataclass(frozen=True)
class Document:
    """A title, a line under it, and blocks in reading order. Only a page heeds the ``edition``."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    edition: Edition = field(default_factory=Edition)


def shown(cell: Cell) -> str:
    """Return a cell as text: numbers to three figures, or whole with a space between the thousands.

    >>> [shown(cell) for cell in (204351.3, 2.9, 0.36358, 15, 1.2e-11, None)]
    ['204 351', '2.90', '0.364', '15', '1.2e-11', '–']
    """
    if cell is None or isinstance(cell, bool | str):
        return {None: "–", True: "yes", False: "no"}.get(cell, cell)  # type: ignore[arg-type,return-value]
    text = Shown(_digits(cell))
    text.number = cell
    return text


def _digits(cell: float) -> str:
    if not math.isfinite(cell):
        return str(cell)
    if isinstance(cell, int) or abs(cell) >= 99.95 or cell == 0:
        return f"{cell + 0:,.0f}".replace(",", " ")
    if abs(cell) < 1e-4:
        return f"{cell:.1e}"
    return f"{cell:.{2 - math.floor(math.log10(abs(cell)))}f}"


def with_unit(label: str, unit: str) -> str:
    """Return a label with its unit in brackets, if it has one."""
    return say("{label} ({unit})", label=label, unit=unit) if unit else label


def heading(name: str) -> str:
    """Return a key as a heading with its unit.

    >>> heading("max_ice_diameter_m")
    'Max ice diameter (m)'
    """
    words, unit = split_unit(name)
    return with_unit(words.capitalize(), unit)


def figures_table(
    title: str, figures: Mapping[str, Cell], note: str = "", labels: Mapping[str, str] | None = None
) -> Table:
    """Return a row for each key of a result, with the unit that the key ends in. ``labels`` reword some."""
    words = {key: split_unit(key)[0].capitalize() for key in figures} | dict(labels or {})
    rows = [(words[key], split_unit(key)[1], value) for key, value in figures.items()]
    return Table(title, ("", "", ""), rows, note, text_columns=2)


def records_table(
    title: str, records: Sequence[Mapping[str, Cell]], note: str = "", labels: Mapping[str, str] | None = None
) -> Table:
    """Return a row for each record, and a column for each key. ``labels`` reword some."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    headings = [
        with_unit(labels[key], split_unit(key)[1]) if labels and key in labels else heading(key) for key in keys
    ]
    return Table(title, headings, [[record.get(key) for key in keys] for record in records], note)
