"""Runs as an Excel workbook: real numbers, units in the headings, and text that is never a formula."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from hpsim.report import money
from hpsim.report.document import heading
from hpsim.report.inputs import inputs_of
from hpsim.report.runs import component_rows, names_of, summary_rows, warnings_of, weather_line
from hpsim.report.year import months
from hpsim.simulation.result import Result, costs_of, record_of
from hpsim.units import HOURS_PER_DAY, unit_of

# Beyond this a workbook takes minutes to write and to open.
MOST_SERIES_CELLS = 3_000_000

Row = Sequence[Any]


class Bold(list[Any]):
    """A row of headings."""


def workbook(results: Sequence[Result]) -> bytes:
    """Return the sheets Summary, Costs, Months, Series and Inputs. Several runs follow each other on a sheet."""
    book, names = Workbook(write_only=True), names_of(results)

    def in_turn(rows_of: Any) -> Iterator[Row]:
        for name, result in zip(names, results, strict=True):
            yield from [Bold([name]), *rows_of(result), []] if len(results) > 1 else rows_of(result)

    _add_sheet(book, "Summary", _summary(results, names), (34, 11, 20))
    _add_sheet(book, "Costs", in_turn(_costs), (26, 17))
    _add_sheet(book, "Months", in_turn(_months), (18, 16))
    for number, result in enumerate(results, 1):
        _add_series(book, "Series" if len(results) == 1 else f"Series {number}", result)
    _add_sheet(book, "Inputs", in_turn(_inputs), (56, 30, 11, 11, 70))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(results: Sequence[Result], names: Sequence[str]) -> Iterator[Row]:
    yield Bold(["A mean year", "Unit", *names])
    for row in (*summary_rows(results), *component_rows(results)):
        yield Bold(row) if len(row) == 1 else row
    yield from ([], [weather_line(results)])
    yield from ([f"Warning: {message}"] for message in warnings_of(results).messages)


def _costs(result: Result) -> Iterator[Row]:
    costs, currency = costs_of(result), result.summary["currency"]
    if costs is None:
        yield ["The scenario has no prices."]
        return
    table, flow = money.cost_table(costs, currency), money.cash_flow(costs)
    yield Bold(table.headings)
    yield from (Bold(row) if len(row) == 1 else row for row in table.rows)
    yield from ([], Bold(["Year", *(f"{money.words(name)} ({currency})" for name in flow)]))
    yield from flow.itertuples(name=None)


def _months(result: Result) -> Iterator[Row]:
    table = months(record_of(result))
    yield Bold(["Month", *map(heading, table.columns)])
    yield from table.itertuples(name=None)


def _inputs(result: Result) -> Iterator[Row]:
    yield Bold(["Setting", "Value", "Unit", "From", "Meaning"])
    for each in inputs_of(result):
        yield [
            f"{each.part}.{each.key}",
            each.value,
            each.unit,
            "scenario" if each.written else "default",
            each.meaning,
        ]


def _add_series(book: Workbook, title: str, result: Result) -> None:
    series, corner = result.series, "Time"
    if series.size > MOST_SERIES_CELLS:
        series, corner = record_of(result).series(HOURS_PER_DAY), "Day (series.csv has every step)"
    headings = Bold([corner, *(f"{name} ({unit})" if (unit := unit_of(name)) else name for name in series)])
    sheet = _add_sheet(book, title, [headings], (19, 24), columns=len(headings))
    for time, values in zip(series.index.to_pydatetime(), series.to_numpy().tolist(), strict=True):
        sheet.append([time, *values])


def _add_sheet(book: Workbook, title: str, rows: Iterable[Row], widths: Sequence[int], columns: int = 12) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    for index in range(columns):
        sheet.column_dimensions[get_column_letter(index + 1)].width = widths[min(index, len(widths) - 1)]
    for row in rows:
        sheet.append([_cell(sheet, value, isinstance(row, Bold), index) for index, value in enumerate(row)])
    return sheet


def _cell(sheet: Any, value: Any, bold: bool, column: int) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value) or None)
        cell.data_type = "s"  # openpyxl takes text that starts with "=" for a formula
    else:
        cell = WriteOnlyCell(sheet, None if pd.isna(value) else value)
        if isinstance(value, float) and sheet.title != "Inputs":
            small = "0.000" if abs(value) >= 1e-3 else "0.0E+00"
            cell.number_format = "#,##0" if abs(value) >= 100 or value == 0 else small
    if bold:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=column > 0, vertical="bottom")
    return cell
