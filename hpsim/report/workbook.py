"""Runs as an Excel workbook, with units in the headings."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from hpsim.documents.blocks import Verbatim, with_unit
from hpsim.documents.words import joined, say
from hpsim.documents.workbook import Bold, Book, Row
from hpsim.report import money
from hpsim.report.bills import bill_tables
from hpsim.report.cash_flow_sheet import cash_flow_rows
from hpsim.report.edition import edition_of
from hpsim.report.first_page import missing_co2
from hpsim.report.inputs import inputs_of
from hpsim.report.meter import BOUGHT, CURTAILED, SOLD
from hpsim.report.runs import component_rows, names_of, over_period, summary_rows, warnings_of, weather_line
from hpsim.report.year import heading, months
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.units import HOURS_PER_DAY, label_in, unit_of

# Beyond this a workbook takes minutes to write and to open.
MOST_SERIES_CELLS = 3_000_000
_OF_THE_METER = {"grid.import_w": BOUGHT, "grid.export_w": SOLD, "grid.curtailed_w": CURTAILED}


def workbook(results: Sequence[Run]) -> bytes:
    """Return the sheets Summary, Costs, Months, Series, Inputs, Bills and Cash flow."""
    book, names = Book(edition_of(*(each.scenario for each in results))), names_of(results)

    def in_turn(rows_of: Any) -> Iterator[Row]:
        for name, result in zip(names, results, strict=True):
            yield from [Bold([name]), *rows_of(result), []] if len(results) > 1 else rows_of(result)

    book.add_rows(say("Summary"), _summary(results, names), (34, 11, 20))
    book.add_rows(say("Costs"), in_turn(_costs), (26, 17))
    book.add_rows(say("Months"), in_turn(_months), (18, 16))
    for number, result in enumerate(results, 1):
        _add_series(book, say("Series") if len(results) == 1 else say("Series {number}", number=number), result)
    book.add_rows(say("Inputs"), in_turn(partial(_inputs, book)), (56, 30, 11, 11, 70), rounded=False)
    if any(map(costs_of, results)):
        book.add_rows(say("Bills"), in_turn(_bills), (24, 16))
    for number, (name, result) in enumerate(zip(names, results, strict=True), 1):
        if (costs := costs_of(result)) and (economics := definition(result.scenario).file.economics):
            title = say("Cash flow") if len(results) == 1 else say("Cash flow {number}", number=number)
            book.add_rows(title, cash_flow_rows(name, costs.whole, economics), (36, 15))
    return book.content()


def _summary(results: Sequence[Run], names: Sequence[str]) -> Iterator[Row]:
    yield Bold([say("The period") if over_period(results) else say("A mean year"), say("Unit"), *names])
    for row in (*summary_rows(results), *component_rows(results)):
        yield Bold(row) if len(row) == 1 else row
    edition = edition_of(*(each.scenario for each in results))
    cover = {say("Client"): edition.client, say("Building"): edition.building, say("Author"): edition.author}
    yield from ([], *([label, Verbatim(text)] for label, text in cover.items() if text), [weather_line(results)])
    yield from ([sentence] for sentence in missing_co2(results))
    yield from ([say("Warning: {message}", message=message)] for message in warnings_of(results).messages)


def _costs(result: Run) -> Iterator[Row]:
    costs, currency = costs_of(result), result.summary["currency"]
    if costs is None:
        yield [say("The scenario has no prices.")]
        return
    table, flow = money.cost_table(costs, currency), money.cash_flow(costs.whole)
    yield Bold(table.headings)
    yield from (Bold(row) if len(row) == 1 else row for row in table.rows)
    yield from ([], Bold([say("Year"), *(with_unit(money.PAYMENTS[name], currency) for name in flow)]))
    yield from flow.itertuples(name=None)


def _bills(result: Run) -> Iterator[Row]:
    costs = costs_of(result)
    for table in bill_tables(costs, result.summary["currency"]) if costs else ():
        yield from (Bold([table.title, *table.headings[1:]]), *table.rows, [table.note], [])


def _months(result: Run) -> Iterator[Row]:
    table = months(record_of(result))
    yield Bold([say("Month"), *map(heading, table.columns)])
    yield from table.itertuples(name=None)


def _inputs(book: Book, result: Run) -> Iterator[Row]:
    yield Bold([say("Setting"), say("Value"), say("Unit"), say("From"), say("Meaning")])
    for each in inputs_of(result):
        yield [
            Verbatim(f"{each.part}.{each.key}"),
            Verbatim(each.value) if isinstance(each.value, str) else each.value,
            each.unit,
            say("scenario") if each.written else say("default"),
            each.meaning if book.language.code == "en" else label_in(each.meaning),
        ]


def _add_series(book: Book, title: str, result: Run) -> None:
    series, corner = result.series, say("Time")
    if series.size > MOST_SERIES_CELLS:
        series, corner = record_of(result).series(HOURS_PER_DAY), say("Day (series.csv has every step)")
    names = [Verbatim(name) if book.language.code == "en" else _series_label(result, name) for name in series]
    headings = Bold([corner, *(with_unit(name, unit_of(key)) for name, key in zip(names, series, strict=True))])
    book.add_series(title, headings, series)


def _series_label(result: Run, column: str) -> str:
    """Return a series in words. The English workbook has the columns' own names, which programs read."""
    if column in _OF_THE_METER:
        return _OF_THE_METER[column]
    name, _, own = column.partition(".")
    key, bracket, place = own.partition("[")
    if name not in (declared := record_of(result).declared) or key not in declared[name].fields:
        return say("Outdoor air")
    label = say("{component}: {label}", component=name, label=declared[name].fields[key].label)
    return joined([label, Verbatim(bracket + place)])
