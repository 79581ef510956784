"""Renders a short document as a PDF with Typst. A heading may begin a new page, and no page runs over."""

import json
import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hpsim import __version__
from hpsim.documents.blocks import Block, Cell, Drawing, Heading, Highlights, Points, Table, Text, Verbatim, Warnings
from hpsim.documents.digits import in_larger_units
from hpsim.documents.edition import Edition
from hpsim.documents.language import Language
from hpsim.documents.logo import read_logo
from hpsim.documents.page import cover_lines
from hpsim.documents.words import say
from hpsim.errors import InputError

_TEMPLATE = Path(__file__).with_name("assets") / "pages.typ"
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# A word that is longer than this may break anywhere, so that it stays in its column.
_LONG_WORD = re.compile(r"[^\s\N{ZERO WIDTH SPACE}]{28,}")
# The space between a number and its unit or currency, at which no line is to break.
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:[kM]?Wh?|m[²³]?|°C|[AKt]|[A-Z]{3})\b)")
# A column with a text that is longer than this wraps.
_PROSE_FROM = 16
# The PDF's letters are narrower than a browser's, so a drawing has room for them at this much larger a size.
_SERIF_ZOOM = 1.14


@dataclass(frozen=True)
class Lead:
    """The paragraph that a reader is to see first."""

    words: str


@dataclass(frozen=True)
class Bars:
    """A bar of two parts for each name, the second lighter than the first."""

    title: str
    parts: Mapping[str, tuple[float, float]]
    note: str = ""


@dataclass(frozen=True)
class Signatures:
    """Lines to write on, with what belongs on each."""

    labels: Sequence[str]


PdfBlock = Block | Lead | Bars | Signatures


def can_write_pdf() -> bool:
    return all(map(find_spec, ("typst", "PIL")))


def pdf(title: str, blocks: Sequence[PdfBlock], edition: Edition, colours: Mapping[str, str]) -> bytes:
    """Return the file. ``colours`` are those of the names that begin a table's row or stand by a bar."""
    import typst

    language, logo = Language(edition), read_logo(edition.logo) if edition.logo else None
    pages: list[list[dict[str, Any]]] = [[]]
    for block in blocks:
        if isinstance(block, Heading) and block.new_page:
            pages.append([])
        if plain := _plain(block, language, colours):
            pages[-1].append({"kind": type(block).__name__} | plain)
    data = {
        "title": language.text(title),
        "author": _clean(edition.author),
        "language": language.code,
        "cover": [(language.text(label), _clean(text)) for label, text in cover_lines(edition, language)],
        "footer": language.text(say("Made with hpsim {version}", version=Verbatim(__version__))),
        "logo": logo and f"logo.{logo.kind}",
        "pages": pages,
    }
    with tempfile.TemporaryDirectory() as name:  # Typst can read nothing outside it
        source = Path(name) / _TEMPLATE.name
        source.write_bytes(_TEMPLATE.read_bytes())
        if logo:
            source.with_name(f"logo.{logo.kind}").write_bytes(logo.content)
        try:
            content: Any = typst.compile(str(source), root=name, sys_inputs={"data": json.dumps(data)})
        except typst.TypstError as error:
            if logo and re.search("image|SVG", str(error)):
                raise InputError(f"The logo {logo.path} cannot be drawn: {error}. Save it again as a PNG.") from None
            raise
    return content


def _clean(text: str) -> str:
    breakable = _LONG_WORD.sub(lambda word: "\N{ZERO WIDTH SPACE}".join(word[0]), _CONTROL.sub(" ", text))
    return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", breakable)


def _plain(block: PdfBlock, language: Language, colours: Mapping[str, str]) -> dict[str, Any] | None:
    """Return what the template needs of a block, in the reader's language, or None if the block is empty."""

    def said(cell: Cell) -> str:
        return _clean(language.cell(cell))

    match block:
        case Heading(words=words) | Text(words=words) | Lead(words=words):
            return {"words": said(words)} if words else None
        case Points(title=title, sentences=sentences) if sentences:
            return {"title": said(title), "sentences": list(map(said, sentences))}
        case Warnings(messages=messages) if messages:
            return {"title": said(say("Before you sign")), "sentences": list(map(said, messages))}
        case Highlights(figures=figures):
            return {"figures": [list(map(said, figure)) for figure in figures]}
        case Signatures(labels=labels):
            return {"labels": list(map(said, labels))}
        case Drawing(title=title, svg=svg):
            with language.drawing():
                return {"title": said(title), "svg": _as_file(svg if isinstance(svg, str) else svg())}
        case Bars(title=title, parts=parts, note=note):
            longest = max(max(first, 0.0) + max(second, 0.0) for first, second in parts.values()) or 1.0
            rows = [
                {"name": said(name), "colour": colours[name], "total": said(sum(own))}
                | {"shares": [max(each, 0.0) / longest for each in own]}
                for name, own in parts.items()
            ]
            return {"title": said(title), "rows": rows, "note": said(note)}
        case Table(rows=filled) if filled:
            table = in_larger_units(block)
            headings, cells = list(map(said, table.headings)), [list(map(said, row)) for row in table.rows]
            return {
                "title": said(table.title),
                "headings": headings,
                "rows": cells,
                "colours": [colours.get(str(row[0])) for row in table.rows],
                "widths": _widths(headings, cells),
                "text_columns": table.text_columns,
                "note": said(table.note),
            }
    return None


def _widths(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[float]:
    """Return each column's share of the width. Prose wraps, so it needs less than its length, but no word does."""
    widths = []
    for heading, *cells in zip(headings, *(row for row in rows if len(row) == len(headings)), strict=True):
        text, word = max(map(len, cells), default=0), max(map(len, heading.split()), default=0)
        widths.append(max(min(text, (text + _PROSE_FROM) / 2, 36), 0.9 * word, 6) + 2)
    return widths


def _as_file(svg: str) -> str:
    """Return a drawing that is made for a web page as one that can stand alone."""
    start = '<svg xmlns="http://www.w3.org/2000/svg" font-family="Libertinus Serif" '
    alone = re.sub(r' style="width[^"]*"', "", svg.replace("<svg ", start, 1), count=1)
    larger = re.sub(r'(?<=font-size=")[\d.]+', lambda size: f"{_SERIF_ZOOM * float(size[0]):.3g}", alone)
    return _CONTROL.sub(" ", larger)
