"""How sure a comparison is: the chances, and what each assumption does to the winner."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from hpsim.documents import charts
from hpsim.documents.blocks import Block, Cell, Chart, Points, Table, Text, shown, with_unit
from hpsim.documents.words import joined, say
from hpsim.report.inputs import as_written
from hpsim.report.ranking import colours_of, cost_label, percent, quoted
from hpsim.report.studies.names import Names
from hpsim.studies.comparing.chances import Chances, Effect
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.variants import column_of, labelled

_NO_COSTS = None, None, None


def chance_blocks(contest: Contest) -> Iterator[Block]:
    """Yield the table of chances and a sentence on each assumption, if any was uncertain."""
    if (chances := contest.chances) is None:
        return
    yield _table(contest, chances)
    if not chances.effects or len(contest.plants) == 1:
        return
    first = chances.effects[0]
    if len(chances.effects) > 1 and (first.swing or first.changes_winner):
        yield Text(say("This assumption matters most: {setting}.", setting=_words_and_unit(contest, first)[0]))
    title = say("Each assumption alone, with the others as written")
    yield Points(title, [effect_words(contest, effect) for effect in chances.effects])


def effect_charts(contest: Contest) -> Iterator[Chart]:
    """Yield each plant's cost against each assumption."""
    note = say("The other assumptions are as written. A plant is drawn only where it meets its demand.")
    for effect in contest.chances.effects if contest.chances else ():
        yield Chart(_words_and_unit(contest, effect)[0], partial(_costs_chart, contest, effect), note)


def _table(contest: Contest, chances: Chances) -> Table:
    order = sorted(contest.order, key=lambda plant: -chances.cheapest[plant])
    some_fail = any(map(chances.not_ranked, order))
    rows: list[list[Cell]] = [
        [
            contest.names[plant],
            round(100 * chances.cheapest[plant]),
            *([round(100 * chances.not_ranked(plant))] if some_fail else []),
            *(chances.percentiles(plant) or _NO_COSTS),
        ]
        for plant in order
    ]
    unranked = [with_unit(say("Not ranked"), "%")] if some_fail else []
    headings = [say("Plant"), with_unit(say("Cheapest"), "%"), *unranked, "P10", "P50", "P90"]
    note = say(
        "All plants get the same {samples} samples. The cost, in {unit}, is below P10 in a tenth of them and above P90 "
        "in a tenth.",
        samples=len(chances.costs),
        unit=cost_label(contest)[1],
    )
    return Table(say("The chance of being cheapest"), headings, rows, note)


def _words_and_unit(contest: Contest, effect: Effect) -> tuple[str, str]:
    assumption = effect.assumption
    words, unit = Names(contest.plants[min(assumption.written)].scenario).parts(column_of(assumption.key))
    return words, say("% of each plant's own value") if assumption.relative else unit


def _value(effect: Effect, value: Any) -> Any:
    """Return a value as a reader sees it: a number, or the text of a choice."""
    if effect.assumption.spread.options:
        return as_written(labelled({"value": value})["value"])
    return 100 * value if effect.assumption.relative else value


def effect_words(contest: Contest, effect: Effect) -> str:
    """Say what one assumption does to the winner."""
    words, unit = _words_and_unit(contest, effect)

    def plants(winners: Sequence[int]) -> str:
        return quoted([contest.names[each] for each in winners]) if winners else say("no plant")

    def amount(value: Any) -> str:
        return joined([shown(_value(effect, value)), unit])

    stretches = effect.winners()
    if not effect.changes_winner:
        parts = [say("The cheapest is {plants} throughout.", plants=plants(stretches[0][1]))]
    elif effect.assumption.spread.options:
        parts = [
            say("With {choice}, the cheapest is {plants}.", choice=amount(value), plants=plants(winners))
            for value, winners in stretches
        ]
    else:
        (_, lowest), *changes = stretches
        parts = [say("Below {value}, the cheapest is {plants}.", value=amount(changes[0][0]), plants=plants(lowest))]
        parts += [
            say("From {value}, it is {plants}.", value=amount(value), plants=plants(winners))
            for value, winners in changes
        ]
    if effect.swing:
        parts.append(say("It moves the winner's lead by {percent} % of its cost.", percent=percent(effect.swing)))
    return say("{setting}. {sentences}", setting=words, sentences=joined(parts))


def _costs_chart(contest: Contest, effect: Effect) -> Any:
    across = [_value(effect, value) for value in effect.values]
    costs = {contest.names[plant]: [each.costs[plant] for each in effect.outcomes] for plant in contest.order}
    titles = with_unit(*_words_and_unit(contest, effect)), with_unit(*cost_label(contest))
    if effect.assumption.spread.options:
        return charts.coloured(charts.bars(across, costs, *titles, stacked=False), colours_of(contest))
    chart = charts.coloured(charts.lines(across, costs, *titles), colours_of(contest))
    for value, _ in effect.winners()[1:]:
        chart.add_vline(_value(effect, value), line={"dash": "dash", "color": charts.GREY, "width": 1})
    return chart
