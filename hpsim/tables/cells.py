"""A file's cells as text, from CSV and its kin or from a workbook."""

import csv
import datetime
import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.files import LARGEST_FILE_MB

MOST_ROWS = 6_000_000
MOST_CELLS = 60_000_000
MOST_COLUMNS = 2000
_SAMPLE_LINES = 300
# Assumed: a separator is in most lines, or in some if no other mark is in more. A sheet this full rivals the fullest.
_MOST, _SOME, _RIVAL = 0.5, 0.2, 0.25
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def is_workbook(raw: bytes) -> bool:
    """Tell whether a file's content is an Excel workbook."""
    is_old = raw.startswith(_OLD_WORKBOOK) and any(name.encode("utf-16-le") in raw for name in ("Workbook", "Book"))
    return is_old or (raw.startswith(b"PK\x03\x04") and b"xl/workbook" in raw)


def check_size(rows: int, columns: int, path: Path) -> None:
    """Refuse a table that is beyond the limits."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{path} has {rows} rows of up to {columns} columns. The limits are {MOST_ROWS} rows, {MOST_COLUMNS} "
            f"columns and {MOST_CELLS} cells. Use a part of it."
        )


def text_cells(text: str, path: Path) -> tuple[pd.DataFrame, str]:
    """Return the cells, indexed by line number, and the separator that was found."""
    if text.lstrip().startswith("<") and (rows := re.split(r"(?i)<tr\b[^>]*>", " ".join(text.split()))[1:]):
        # Many a portal's .xls is a web page.
        text = html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"(?i)</t[dh]>", "\t", "\n".join(rows))))
    check_size(text.count("\n"), 1, path)
    lines = text.split("\n")
    if re.fullmatch(r'"?sep=."?\W*', lines[0].lower()):
        lines[0] = ""
    sample = [line for line in lines[:: len(lines) // _SAMPLE_LINES + 1] if line.strip()]
    if all(re.fullmatch(r'"(?:[^"]|"")*+"', line) for line in sample) and any(
        re.search('""|;', line) for line in sample
    ):
        # A spreadsheet has taken each line for one cell, and saved it so.
        return text_cells("\n".join(line[1:-1].replace('""', '"') for line in lines), path)
    separator = _separator(sample, next((line for line in lines if line.strip()), ""))
    if separator == " ":
        lines, separator = ["\t".join(line.split()) for line in lines], "\t"
    width = 1 + max(line.count(separator) for line in lines)
    check_size(len(lines), width, path)
    # An unpaired quote would swallow the lines below it. A pair may span two lines, as in a heading.
    unpaired = [number for number, line in enumerate(lines) if line.count('"') % 2] if '"' in text else []
    paired = len(unpaired) % 2 == 0 and all(b - a == 1 for a, b in zip(unpaired[::2], unpaired[1::2], strict=True))
    for first, second in zip(unpaired[::2], unpaired[1::2], strict=True) if paired else ():
        lines[first], lines[second] = f"{lines[first]} {lines[second]}", ""
        width = max(width, 1 + lines[first].count(separator))
    for number in () if paired else unpaired:
        lines[number] = lines[number].replace('"', "")
    try:
        cells = pd.read_csv(
            io.BytesIO("\n".join([separator * width, *lines]).encode(errors="replace")),
            sep=separator,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, csv.Error) as error:
        raise InputError(f"{path} is not a table: {str(error).strip()}. Check its quotes.") from None
    return cells.iloc[1:, :width], separator


def _separator(sample: list[str], first_line: str) -> str:
    """Return the mark that most lines have. A comma comes last, since it may be a decimal one."""
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in sample]
    shares = {mark: sum(mark in line for line in bare) / max(len(bare), 1) for mark in "\t;|, "}
    spaced = sum(bool(re.fullmatch(r"[-−\d.,:/]+(?: +[-−\d.,:/]+)+", line)) and ", " not in line for line in bare)
    lone = sum(bool(re.fullmatch(r"[-−]?\d[\d\s]*(?:,\d+)?", line)) for line in bare)
    for mark in "\t;" + "|" * (shares[","] < _MOST):
        if shares[mark] > _MOST or (shares[mark] > _SOME and shares[mark] >= shares[","]):
            return mark
    if "," not in first_line and lone >= len(bare) - 1 > spaced:
        return ";"  # a single column
    # "2023-01-01 00:00,5" has a space too, so spaces must part more than two cells, or be the only mark.
    if spaced > len(bare) / 2 and (shares[","] < _SOME or all(len(line.split()) > 3 for line in bare[-2:])):
        return " "
    return "," if shares[","] else ";"


def workbook_cells(raw: bytes, path: Path, sheet: str | None, notes: list[str]) -> pd.DataFrame:
    """Return the cells of the named or the fullest sheet, indexed by row number. A choice is added to ``notes``."""
    try:
        with warnings.catch_warnings(action="ignore"):
            book = dict(_old_sheets(raw) if raw.startswith(_OLD_WORKBOOK) else _sheets(raw, path))
            sheets = {name: _rows(book[name], path) for name in book if (sheet or name).lower() == name.lower()}
    except InputError:
        raise
    except Exception as error:  # the libraries have no error of their own for a damaged file
        raise InputError(f"{path} cannot be read as a workbook ({error}). Save it again, or as CSV.") from None
    if not sheets:
        raise SettingError("sheet", f"is {sheet!r}, which {path.name} lacks. {suggest(sheet or '', book)}")
    sizes = {name: sum(bool(cell) for row in rows for cell in row) for name, rows in sheets.items()}
    name = max(sizes, key=lambda each: sizes[each])
    if sum(size > _RIVAL * sizes[name] for size in sizes.values()) > 1:
        template = "Of the sheets in {file}, {name} is read. The setting sheet chooses another."
        notes.append(say(template, file=path.name, name=name))
    rows, width = sheets[name], max(map(len, sheets[name]), default=0)
    check_size(len(rows), width, path)
    return pd.DataFrame([row + [""] * (width - len(row)) for row in rows], range(1, len(rows) + 1), dtype=object)


def _sheets(raw: bytes, path: Path) -> Iterator[tuple[str, Iterable[Any]]]:
    import openpyxl

    if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 2e6 * LARGEST_FILE_MB:
        raise InputError(f"{path} unpacks to more than {2 * LARGEST_FILE_MB} MB, the limit. Save it as CSV.")
    for sheet in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # some programs write wrong ones
        yield sheet.title, sheet.iter_rows(values_only=True)


def _old_sheets(raw: bytes) -> Iterator[tuple[str, Iterable[Any]]]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            days = datetime.timedelta(days=cell.value)
            return days if cell.value <= 1 else xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
            return int(cell.value)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO())
    return ((sheet.name, ([*map(value, row)] for row in sheet.get_rows())) for sheet in book.sheets())


def _rows(sheet: Iterable[Any], path: Path) -> list[list[str]]:
    rows = []
    for row in sheet:
        rows.append([_as_text(cell) for cell in row])
        check_size(len(rows), len(row), path)
    return rows


def _as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    if isinstance(cell, float) and re.search(r"\.\d{3}$", repr(cell)):
        return f"{cell!r}0"  # so that the point cannot be taken to mark thousands
    return "" if cell is None else str(cell)
