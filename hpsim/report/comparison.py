"""Several plants side by side: one screen for the terminal, and the report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from hpsim.documents.blocks import Block, Chart, Document, Drawing, Heading, Points, Text, Warnings
from hpsim.documents.charts import bars, coloured
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.engine.accounts import BOUGHT_TOTALS
from hpsim.engine.plant import about
from hpsim.report import money
from hpsim.report.component_charts import component_charts
from hpsim.report.cost_report import NETTED, UNDISCOUNTED, appendix, delivers, input_blocks
from hpsim.report.diagram import plant_svg
from hpsim.report.edition import edition_of
from hpsim.report.first_page import missing_co2, rests_on, to_watch
from hpsim.report.inputs import differences_table
from hpsim.report.ranking import (
    answer,
    closeness,
    colours_of,
    price_basis,
    ranking_table,
    remarks,
    sizes_table,
    table_notes,
)
from hpsim.report.runs import (
    component_rows,
    in_parts,
    notes_of,
    runs_document,
    side_by_side,
    summary_note,
    summary_rows,
    warnings_of,
    weather_line,
)
from hpsim.report.sankey import sankey
from hpsim.report.studies.chances import chance_blocks, effect_charts
from hpsim.report.studies.climates import climate_names, climates_answer, climates_blocks
from hpsim.report.year import months
from hpsim.scenario.model import definition
from hpsim.scenario.sizing import SITE_COST
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.ranking import cost_figure

# The runs' warnings that the terminal shows, each cut to its first sentence.
MOST_WARNINGS = 3


def comparison_document(contests: Sequence[Contest], details: bool = False, in_terminal: bool = True) -> Document:
    """Return the answer and a short table. With ``details``, every figure, note and warning follows."""
    first = contests[0]
    if len(contests) > 1:
        blocks = [*climates_blocks(contests), *_by_climate(contests, _standing)]
    else:
        blocks = [ranking_table(first), *_standing(first)]
        if close := closeness(first):
            blocks.append(Text(joined([close, _how_to_find_out(first) if in_terminal else ""])))
    if details:
        blocks += _by_climate(contests, _details) if len(contests) > 1 else _details(first)
    else:
        blocks += _in_short(contests, in_terminal)
    return Document(climates_answer(contests) if len(contests) > 1 else answer(first), _basis(contests), blocks)


def _basis(contests: Sequence[Contest]) -> str:
    """Return the line under the answer: the year of the prices, and the weather."""
    plants: Any = [plant for contest in contests for plant in contest.plants]  # only their summaries are read
    return joined([price_basis(contests[0].figures), weather_line(plants)])


def _standing(contest: Contest) -> Iterator[Block]:
    if said := joined(remarks(contest)):
        yield Text(said)
    if any(plant.sizing for plant in contest.plants):
        yield sizes_table(contest)
    yield from chance_blocks(contest)


def _details(contest: Contest) -> Iterator[Block]:
    yield from runs_document([plant.run for plant in contest.plants]).blocks
    yield Warnings(contest.warnings)


def _by_climate(contests: Sequence[Contest], blocks_of: Callable[[Contest], Iterable[Block]]) -> Iterator[Block]:
    for name, contest in zip(climate_names(contests), contests, strict=True):
        if blocks := list(blocks_of(contest)):
            yield from (Heading(name), *blocks)


def _how_to_find_out(contest: Contest) -> str:
    """Offer the price of an energy source that the winner buys."""
    winner = contest.figures[contest.order[0]]
    source = "electricity" if winner["electricity_kwh"] else "district_heating"
    key = f"economics.{source}.price_per_kwh" if winner[f"{source}_kwh"] else "economics.interest_rate"
    return f"To see how sure the order is, add for example\n  --uncertain {key}=70%:130%"


def _in_short(contests: Sequence[Contest], in_terminal: bool) -> Iterator[Block]:
    """Yield the comparison's own warnings in full, the start of the first few of the runs', and where the rest is."""
    own = _of_all(contests, lambda contest: contest.warnings)
    starts = _of_all(contests, _starts_of_warnings)
    yield Warnings([*own, *(starts[:MOST_WARNINGS] if in_terminal else starts)])
    if in_terminal and (more := len(starts) - MOST_WARNINGS) > 0:
        yield Text(f"Warnings not shown: {more}. --details shows them, and every figure and note.")
    elif in_terminal:
        yield Text("--details shows every figure, note and warning. --out FOLDER writes a report.")


def _of_all(contests: Sequence[Contest], messages_of: Callable[[Contest], Iterable[str]]) -> list[str]:
    """Return each message once, with the name of its climate unless all climates have it."""
    messages = [list(messages_of(contest)) for contest in contests]
    named = [
        message if all(message in each for each in messages) else about(name, message)
        for name, own in zip(climate_names(contests), messages, strict=True)
        for message in own
    ]
    return list(dict.fromkeys(named))


def _starts_of_warnings(contest: Contest) -> Iterator[str]:
    """Yield the first sentence of each run's warnings, from the cheapest plant on."""
    for number in contest.order:
        for message in () if contest.figures[number].get("ruled_out") else contest.figures[number]["warnings"]:
            start = f"{message.partition('. ')[0].rstrip('.')}."
            shared = all(message in each["warnings"] for each in contest.figures)
            yield start if shared else about(contest.names[number], start)


def comparison_report(*contests: Contest) -> Document:
    """Return the report on several plants side by side, in one climate or several."""
    first = contests[0]
    blocks = _in_climates(contests) if len(contests) > 1 else [*_finding(first), *_evidence(first)]
    title = joined(first.names, " · ") if len(first.names) < 4 else say("Comparison")
    return Document(title, _basis(contests), blocks, edition_of(*(plant.scenario for plant in first.plants)))


def _in_climates(contests: Sequence[Contest]) -> list[Block]:
    def of_one(contest: Contest) -> Iterator[Block]:
        yield from (ranking_table(contest), *_standing(contest), *effect_charts(contest))
        # A summary that comes from a worker has its warnings as plain English, which cannot be translated.
        is_english = edition_of(*(plant.scenario for plant in contest.plants)).language == "en"
        runs: Any = [plant if is_english else plant.run for plant in contest.plants]
        yield Warnings([*contest.warnings, *warnings_of(runs).messages])

    results = [plant.run for plant in contests[0].plants]
    return [
        Heading(say("The finding")),
        Text(climates_answer(contests)),
        *climates_blocks(contests),
        *_by_climate(contests, of_one),
        *_inputs(contests[0].names, results),
    ]


def _ranked_costs(contest: Contest) -> dict[str, Costs]:
    """Return the costs of the plants that have a rank and deliver heat, the cheapest first."""
    ranked = {contest.names[at]: costs_of(contest.plants[at].run) for at in contest.order if contest.ranks[at]}
    return {name: costs for name, costs in ranked.items() if costs and costs.heat_kwh}


def _finding(contest: Contest) -> Iterator[Block]:
    best = contest.plants[contest.order[0]].run
    yield Heading(say("The finding"))
    yield Text(joined([answer(contest), closeness(contest)]))
    yield ranking_table(contest)
    if (ranked := _ranked_costs(contest)) and cost_figure(contest.figures) != SITE_COST:
        yield Chart(say("What the heat costs"), partial(money.split_chart, ranked, best.summary["currency"]))
    yield from _standing(contest)
    name = contest.names[contest.order[0]]
    yield Points(say("What the figures of “{plant}” rest on", plant=name), rests_on(best).sentences)
    yield Points(say("What to watch in “{plant}”", plant=name), to_watch(best).sentences)
    yield Warnings(_to_act_on(contest))


def _to_act_on(contest: Contest) -> list[str]:
    """Return the warnings of the first page. Of a project, they are only those that concern its recommendation."""
    messages = [*contest.warnings, *warnings_of([plant.run for plant in contest.plants]).messages]
    others = [contest.names[number] for number in contest.order[1:]] if contest.project else []
    return [each for each in messages if not any(each.startswith(f"{name}: ") for name in others)]


def paid_chart(contest: Contest, ranked: dict[str, Costs]) -> object:
    """Return the plants' payments added up, each in its own colour."""
    whole = {name: costs.whole for name, costs in ranked.items()}
    chart = money.paid_so_far_chart(whole, contest.figures[contest.order[0]]["currency"], None)
    return coloured(chart, colours_of(contest))


def _evidence(contest: Contest) -> Iterator[Block]:
    names, results = contest.names, [plant.run for plant in contest.plants]
    if charts := list(effect_charts(contest)):
        yield Heading(say("The uncertain assumptions"))
        yield from charts
    if contest.project and (best := contest.order[0]) and (costs := _ranked_costs(contest).get(names[best])):
        yield Heading(say("Cash flow of “{plant}”", plant=names[best]))
        yield Text(money.payback_words(costs.whole))
        yield money.cash_flow_table(costs.whole, contest.figures[best]["currency"], say("Today's heating"))
    yield Heading(say("Side by side"))
    note = joined([summary_note(results), *missing_co2(results), *table_notes(contest, has_payback=False)])
    yield from in_parts(side_by_side("", results, summary_rows(results, contest.has_one_reference), note))
    if ranked := _ranked_costs(contest):
        yield Chart(say("Payments added up"), partial(paid_chart, contest, ranked), UNDISCOUNTED)
    yield Chart(say("Energy bought by month"), lambda: coloured(_bought_chart(names, results), colours_of(contest)))
    if contest.project:
        watched = set(_to_act_on(contest))
        others = [each for each in (*contest.warnings, *warnings_of(results).messages) if each not in watched]
        yield Points(say("Warnings about the other plants"), others)
    yield from _each_plant(names, results)
    yield Heading(say("Components"))
    yield from in_parts(side_by_side("", results, component_rows(results)))
    yield from _inputs(names, results)


def _inputs(names: Sequence[str], results: Sequence[Run]) -> Iterator[Block]:
    yield Heading(say("Inputs of {plant}", plant=names[0]))
    yield from input_blocks(results[0])
    if len(results) > 1:
        yield from in_parts(differences_table(results, names))
    yield from notes_of(results)
    yield from appendix(results[0])


def _each_plant(names: Sequence[str], results: Sequence[Run]) -> Iterator[Block]:
    yield Heading(say("Each plant"))
    for name, result in zip(names, results, strict=True):
        record, plant = record_of(result), definition(result.scenario)
        yield Drawing(say("{name}: the plant", name=name), partial(plant_svg, plant, record.label, result))
        if delivers(result):
            yearly = say("{name}: the year's energy, in MWh", name=name)
            title = say("{name}: the period's energy, in MWh", name=name) if record.timeline.period else yearly
            yield Chart(title, partial(sankey, record, plant.wiring), NETTED)
        yield from component_charts(result, joined([name, ", "], ""))


def _bought_chart(names: Sequence[str], results: Sequence[Run]) -> Any:
    tables = [months(record_of(each)) for each in results]
    bought = [table[list(BOUGHT_TOTALS)].sum(axis=1).reindex(tables[0].index) / 1e3 for table in tables]
    return bars(tables[0].index, dict(zip(names, bought, strict=True)), "", say("Energy bought (MWh)"), stacked=False)
