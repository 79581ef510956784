"""Plants by climates, as one table and one chart."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from hpsim.documents import charts
from hpsim.documents.blocks import Block, Cell, Chart, Table, Text, shown, with_unit
from hpsim.documents.words import joined, say
from hpsim.report.ranking import close_extra, colours_of, cost_label, quoted, winners
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.ranking import SAME_DEMAND, cost_figure


def climate_names(contests: Sequence[Contest]) -> list[str]:
    """Return the places' own names, or what the user wrote if those do not tell the climates apart."""
    places = [contest.plants[0].scenario.weather.name for contest in contests]
    return places if len(set(places)) == len(places) else [str(contest.climate) for contest in contests]


def climates_answer(contests: Sequence[Contest]) -> str:
    """Return who wins where."""
    places: dict[tuple[str, ...], list[str]] = {}
    for name, contest in zip(climate_names(contests), contests, strict=True):
        places.setdefault(tuple(winners(contest)), []).append(name)
    if len(places) == 1 and (everywhere := next(iter(places))):
        return say("The cheapest in every climate is {plants}.", plants=quoted(everywhere))
    return joined(
        say("The cheapest is {plants} in {climates}.", plants=quoted(plants), climates=joined(names, ", "))
        if plants
        else say("No plant can be ranked in {climates}.", climates=joined(names, ", "))
        for plants, names in places.items()
    )


def climates_blocks(contests: Sequence[Contest]) -> Iterator[Block]:
    """Yield the table, the chart and what limits them."""
    names, title = climate_names(contests), with_unit(*cost_label(contests[0]))
    rows = [[name, *(_cell(each, plant) for each in contests)] for plant, name in enumerate(contests[0].names)]
    yield Table(title, [say("Plant"), *names], rows, say("The rank in each climate is in brackets."))
    yield Chart(title, partial(climates_chart, contests))
    if close := [name for name, contest in zip(names, contests, strict=True) if close_extra(contest)]:
        yield Text(
            say(
                "The gap between the first two is within what the assumptions can move in {climates}.",
                climates=joined(close, ", "),
            )
        )
    demands = [contest.figures[0]["heat_demand_kwh"] for contest in contests]
    if max(demands) - min(demands) < SAME_DEMAND * max(demands):
        yield Text(
            say("The yearly heat demand is the same in every climate. The same building would use more in a cold one.")
        )


def _cell(contest: Contest, plant: int) -> Cell:
    if (cost := _ranked_cost(contest, plant)) is None:
        return None
    return say("{cost} ({rank})", cost=shown(float(f"{cost:.3g}")), rank=contest.ranks[plant])


def _ranked_cost(contest: Contest, plant: int) -> float | None:
    return contest.figures[plant][cost_figure(contest.figures)] if contest.ranks[plant] else None


def climates_chart(contests: Sequence[Contest]) -> Any:
    """Return a group of bars for each climate."""
    costs = {name: [_ranked_cost(each, plant) for each in contests] for plant, name in enumerate(contests[0].names)}
    chart = charts.bars(climate_names(contests), costs, "", with_unit(*cost_label(contests[0])), stacked=False)
    return charts.coloured(chart, colours_of(contests[0]))
