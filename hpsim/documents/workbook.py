"""Rows as an Excel workbook: real numbers, and text that is never taken for a formula.

The file is written directly, in the few parts of ECMA-376 that it needs. Workbook libraries go through a year of series
cell by cell, which takes longer than the run.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from enum import IntEnum
from html import escape
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic_core import to_json

from hpsim.documents.edition import Edition
from hpsim.documents.language import Language

Row = Sequence[Any]

_LONGEST_TEXT = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DAY_ZERO = np.datetime64("1899-12-30")
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"


class _Style(IntEnum):
    """A cell names its style by its place in ``_STYLES``."""

    PLAIN, WHOLE, DECIMALS, TINY, TIME, FIRST_HEADING, HEADING = range(7)


_STYLES = f"""<styleSheet {_MAIN}>
<numFmts count="3"><numFmt numFmtId="164" formatCode="0.000"/><numFmt numFmtId="165" formatCode="0.0E+00"/>
<numFmt numFmtId="166" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="7">
<xf numFmtId="0" fontId="0" xfId="0"/>
<xf numFmtId="3" fontId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="164" fontId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="166" fontId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="0" fontId="1" xfId="0" applyFont="1"/>
<xf numFmtId="0" fontId="1" xfId="0" applyFont="1" applyAlignment="1"><alignment wrapText="1"/></xf>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    "</sheetView></sheetViews>"
)


class Bold(list[Any]):
    """A row of headings."""


class Formula(NamedTuple):
    """A cell that a spreadsheet works out. ``value`` is for readers that do not. No user's text may be part of one."""

    text: str
    value: float


class Book:
    """Takes sheets in their order, and gives their texts in the edition's language."""

    def __init__(self, edition: Edition | None = None) -> None:
        self.language = Language(edition or Edition())
        self._sheets: dict[str, str] = {}
        self._texts: dict[str, int] = {}

    def add_rows(self, title: str, rows: Iterable[Row], widths: Sequence[int], rounded: bool = True) -> None:
        """Add a sheet. The last width serves all further columns. Unless ``rounded``, numbers show every figure."""
        rows = list(rows)
        columns = max(map(len, rows), default=1)
        self._sheets[self.language.text(title)] = _sheet([self._cells(row, rounded) for row in rows], widths, columns)

    def add_series(self, title: str, headings: Sequence[str], series: pd.DataFrame) -> None:
        """Add a sheet of numbers by time."""
        rows = [self._cells(Bold(headings), rounded=False), *_series_rows(series)]
        self._sheets[self.language.text(title)] = _sheet(rows, (19, 24), len(headings))

    def content(self) -> bytes:
        """Return the file."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, xml in self._parts().items():
                whole = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
                archive.writestr(zipfile.ZipInfo(name), whole, zipfile.ZIP_DEFLATED, compresslevel=1)
        return content.getvalue()

    def _parts(self) -> dict[str, str]:
        sheets = {f"worksheets/sheet{number}.xml": xml for number, xml in enumerate(self._sheets.values(), 1)}
        kinds = dict.fromkeys(sheets, "worksheet") | {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
        tabs = "".join(
            f'<sheet name="{_escaped(title)}" sheetId="{number}" r:id="rId{number}"/>'
            for number, title in enumerate(self._sheets, 1)
        )
        texts = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in self._texts)
        views = "<bookViews><workbookView/></bookViews>"
        return {
            "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main"} | kinds),
            "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">{views}<sheets>{tabs}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": _links(kinds),
            "xl/styles.xml": _STYLES,
            "xl/sharedStrings.xml": f"<sst {_MAIN}>{texts}</sst>",
            **{f"xl/{name}": xml for name, xml in sheets.items()},
        }

    def _cells(self, row: Row, rounded: bool) -> str:
        if isinstance(row, Bold):
            styles = [_Style.HEADING if column else _Style.FIRST_HEADING for column in range(len(row))]
        else:
            styles = [_style_of(value, rounded) for value in row]
        return "".join(map(self._cell, row, styles))

    def _cell(self, value: Any, style: _Style) -> str:
        if isinstance(value, Formula):
            return f'<c s="{_style_of(value.value, True)}"><f>{escape(value.text)}</f><v>{value.value + 0.0}</v></c>'
        if pd.isna(value) or value == "":
            return f'<c s="{style}"/>'
        if isinstance(value, bool | np.bool_):
            kind, number = "b", float(value)
        elif isinstance(value, date):
            kind, number = "n", _days(np.datetime64(value))
        elif isinstance(value, Real) and math.isfinite(value):
            kind, number = "n", float(value)
        else:
            text = self.language.text(value) if isinstance(value, str) else str(value)
            kind, number = "s", self._texts.setdefault(text[:_LONGEST_TEXT], len(self._texts))
        return f'<c s="{style}" t="{kind}"><v>{str(number).removesuffix(".0")}</v></c>'


def _style_of(value: Any, rounded: bool) -> _Style:
    if isinstance(value, date):
        return _Style.TIME
    if not rounded or not isinstance(value, Real) or isinstance(value, Integral):
        return _Style.PLAIN
    size = abs(float(value))
    if size >= 100 or size == 0:
        return _Style.WHOLE
    return _Style.DECIMALS if size >= 1e-3 else _Style.TINY


def _days(times: Any) -> Any:
    return (times - _DAY_ZERO) / np.timedelta64(1, "D")


def _series_rows(series: pd.DataFrame) -> list[str]:
    """Return the cells of each row. A JSON writer spells numbers exactly, and ten times as fast as Python does."""
    if series.empty:
        return []
    numbers = np.column_stack([_days(series.index.to_numpy()), series.to_numpy(dtype=float)])
    rows = to_json(numbers.tolist(), inf_nan_mode="null").decode()[2:-2].split("],[")
    cells = (f'<c s="{_Style.TIME}"><v>{row.replace(",", "</v></c><c><v>")}</v></c>' for row in rows)
    return [row.replace("<v>null</v>", "") for row in cells] if not np.isfinite(numbers).all() else list(cells)


def _sheet(rows: Sequence[str], widths: Sequence[int], columns: int) -> str:
    spans = [(number, number) for number in range(1, len(widths))] + [(len(widths), max(columns, len(widths), 12))]
    sizes = "".join(
        f'<col min="{first}" max="{last}" width="{width}" customWidth="1"/>'
        for (first, last), width in zip(spans, widths, strict=True)
    )
    extent = f'<dimension ref="A1:{column_letters(max(columns, 1))}{max(len(rows), 1)}"/>'
    data = "".join(f'<row r="{number}">{cells}</row>' for number, cells in enumerate(rows, 1))
    return f"<worksheet {_MAIN}>{extent}{_FROZEN_HEADINGS}<cols>{sizes}</cols><sheetData>{data}</sheetData></worksheet>"


def column_letters(column: int) -> str:
    """Return the name of a column, counted from 1.

    >>> [column_letters(each) for each in (1, 26, 27, 703)]
    ['A', 'Z', 'AA', 'AAA']
    """
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def _escaped(text: str) -> str:
    """Excel reads _x0041_ as the character of that number, unless its first stroke is itself so written."""
    return escape(re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _NOT_IN_XML.sub(" ", text)))


def _links(kinds: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _content_types(kinds: dict[str, str]) -> str:
    links = f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
    parts = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    return f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{links}{parts}</Types>'
