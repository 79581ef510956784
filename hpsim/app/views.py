"""The charts and tables under the diagram. They are the blocks of the reports."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from pydantic import BaseModel

from hpsim.app.project.reckoning import Standing
from hpsim.app.searching import Found
from hpsim.app.wording import language, translated
from hpsim.app.workspace import Workspace
from hpsim.documents.blocks import Block, Chart, Document, Heading, Table, Text, Warnings
from hpsim.documents.edition import Edition
from hpsim.documents.page import fragment
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.report import money, ranking
from hpsim.report.bills import bill_tables
from hpsim.report.comparison import paid_chart
from hpsim.report.component_charts import component_charts
from hpsim.report.edition import edition_of
from hpsim.report.inputs import differences_table
from hpsim.report.runs import (
    component_rows,
    currency_of,
    notes_of,
    side_by_side,
    summary_note,
    summary_rows,
    warnings_of,
)
from hpsim.report.sankey import sankey
from hpsim.report.studies.sizing import sizing_document
from hpsim.report.table import series_blocks
from hpsim.report.verdict import verdict
from hpsim.report.weather import weather_document
from hpsim.report.year import cooling_chart, duration_chart, monthly_chart
from hpsim.scenario.model import definition
from hpsim.scenario.sizing import USUAL_COST
from hpsim.series.measured import Measured
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.ranking import cost_figure
from hpsim.weather.survey import survey


def view_html(view: str, work: Workspace, found: Found | None) -> str:
    """Return a view of the open plant."""
    result = work.variant.result
    if view == "compare":
        blocks = _comparison(work)
    elif view == "size":
        blocks = _sizing(work, found)
    else:
        blocks = {"year": _year, "costs": _costs, "figures": _figures, "inputs": _inputs}[view](result)
    edition = edition_of(result.scenario, *(pin.plant.scenario for pin in work.pins if view == "compare"))
    html = fragment(Document("", "", list(blocks)), replace(edition, language=language().code))
    if view == "inputs":
        html += _weather_html(json.dumps(work.variant.tables["weather"], default=str), language().code)
    return work.uploads.without_folders(html)


def step_html(step: int | None, standing: Standing) -> str:
    """Return the fit of a project's bills, or what there is to say beside its ranking."""
    blocks: list[Block]
    if step == 2 and (fit := standing.of("fit").plant):
        blocks, shown = [warnings_of([fit.run]), *component_charts(fit.run), *notes_of([fit.run])], [fit]
    elif step == 5 and (contest := standing.contest()) and standing.is_final:
        blocks, shown = list(_decision(contest)), list(contest.plants)
    else:
        return ""
    edition = edition_of(*(plant.scenario for plant in shown))
    return fragment(Document("", "", blocks), replace(edition, language=language().code))


def _decision(contest: Contest) -> Iterator[Block]:
    results = [plant.run for plant in contest.plants]
    yield Text(joined([*ranking.table_notes(contest, True), *ranking.remarks(contest), ranking.closeness(contest)]))
    yield Warnings([*contest.warnings, *warnings_of(results).messages])
    ranked = {
        contest.names[at]: costs for at in contest.order if contest.ranks[at] and (costs := costs_of(results[at]))
    }
    if (currency := currency_of(results)) and ranked and all(costs.heat_kwh for costs in ranked.values()):
        if cost_figure(contest.figures) == USUAL_COST:  # or else its order would not be that of the ranking
            yield Chart(say("What the heat costs"), partial(money.split_chart, ranked, currency))
        yield Chart(say("Payments added up"), partial(paid_chart, contest, ranked))


def _year(result: Run) -> Iterator[Block]:
    record, wiring = record_of(result), definition(result.scenario).wiring
    if record.total_w("heat_demand").any():
        yield Chart(say("Month by month"), partial(monthly_chart, record))
        yield Chart(say("Duration of the demand"), partial(duration_chart, record, wiring))
    if record.total_w("cooling_demand").any():
        yield Chart(say("Cooling month by month"), partial(cooling_chart, record))
    yield from component_charts(result)


def _costs(result: Run) -> Iterator[Block]:
    costs, currency = costs_of(result), result.summary["currency"]
    if not costs:
        yield Text(say("There are no costs. They need prices, which you add under Prices, and a run over whole years."))
        return
    yield Text(verdict(result))
    if costs.heat_kwh:
        plants: dict[str, Costs] = {say("This plant"): costs}
        plants |= {say("Reference plant"): costs.reference} if costs.reference else {}
        yield Chart(say("What the heat costs"), partial(money.split_chart, plants, currency))
    if costs.reference:
        draw = partial(money.paid_so_far_chart, {say("This plant"): costs}, currency, costs.reference)
        yield Chart(say("Payments added up"), draw, say("Where the lines cross, the plant has paid back."))
    yield money.cost_table(costs, currency)
    yield from bill_tables(costs, currency)


def _figures(result: Run) -> Iterator[Block]:
    if result.summary["heat_delivered_kwh"] or result.summary["cooling_delivered_kwh"]:
        yield Chart(say("Energy flows, in MWh"), partial(sankey, record_of(result), definition(result.scenario).wiring))
    yield side_by_side("", [result], [*summary_rows([result]), *component_rows([result])], summary_note([result]))


def _inputs(result: Run) -> Iterator[Block]:
    if notes := notes_of([result]):
        yield Heading(say("What the result rests on"))
        yield from notes
    yield from map(_with_sentences_translated, _tables(result))


def _tables(result: Run) -> Iterator[Block]:
    whole = definition(result.scenario)
    settings = {name: part.settings for name, part in whole.parts.items()} | dict(whole.file.economics or {})
    for place, series in _measured(settings):
        yield from series_blocks(series, say("Table: {name}, for {place}", name=series.name, place=place))


def _with_sentences_translated(block: Block) -> Block:
    """The readers give the evidence for each setting as plain English."""
    if not isinstance(block, Table):
        return block
    rows = [
        [translated(cell) if type(cell) is str and cell.endswith(".") else cell for cell in row] for row in block.rows
    ]
    return replace(block, rows=rows)


def _measured(settings: Any, place: str = "") -> Iterator[tuple[str, Measured]]:
    """Yield each measured series among some settings, with the name of what it belongs to."""
    if isinstance(settings, Measured):
        yield place, settings
    elif isinstance(settings, dict | BaseModel):
        for key, each in dict(settings).items():
            yield from _measured(each, place or str(key))


@lru_cache(maxsize=8)
def _weather_html(table: str, code: str) -> str:
    document = weather_document(survey(json.loads(table)))
    return fragment(Document("", "", [Heading(document.title), *document.blocks]), Edition(code))


def _comparison(work: Workspace) -> Iterator[Block]:
    if len(work.compared) < 2:
        return
    contest = Contest([each.plant for each in work.compared])
    names, results = contest.names, [plant.run for plant in contest.plants]
    yield Heading(ranking.answer(contest))
    yield ranking.ranking_table(contest)
    yield from map(Text, filter(None, [ranking.price_basis(contest.figures), *ranking.remarks(contest)]))
    if closeness := ranking.closeness(contest):
        yield Text(closeness)
    yield Warnings(contest.warnings)
    ranked = {names[at]: costs for at in contest.order if contest.ranks[at] and (costs := costs_of(results[at]))}
    if (currency := currency_of(results)) and ranked and all(costs.heat_kwh for costs in ranked.values()):
        yield Chart(say("What the heat costs"), partial(money.split_chart, ranked, currency))
    if any(plant.sizing for plant in contest.plants):
        yield ranking.sizes_table(contest)
    yield side_by_side(say("Side by side"), results, summary_rows(results), summary_note(results))
    if len({tuple(each.tables["components"]) for each in work.compared}) == 1:
        yield differences_table(results, names)


def _sizing(work: Workspace, found: Found | None) -> Iterator[Block]:
    if found is None:
        return
    document = sizing_document(found.variant.plant.scenario, found.study)
    yield Heading(document.title)
    if found.variant.tables != work.variant.tables:
        yield Warnings([say("The plant has changed since this search.")])
    yield Text(document.subtitle)
    yield from document.blocks
