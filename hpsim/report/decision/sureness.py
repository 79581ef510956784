"""How sure a recommendation is: the chances that were sampled, and how far each price can move before it changes."""

from collections.abc import Iterator
from typing import NamedTuple

from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.economics.costs import Costs
from hpsim.report.studies.chances import effect_words
from hpsim.simulation.result import costs_of
from hpsim.studies.comparing.comparison import Contest

# Prices are moved by up to this share, one at a time.
REACH = 0.5
MOST_TURNS = 3
_INVESTMENTS = "investments"


class Turn(NamedTuple):
    """The change in one price, as a share, at which a rival costs as little as the winner."""

    change: float
    price: str
    rival: int


def turns(contest: Contest) -> list[Turn]:
    """Return every turn within reach, the nearest first. Costs are linear in each price, so these are exact."""
    plants = {
        at: costs.whole for at in contest.order if contest.ranks[at] and (costs := costs_of(contest.plants[at].run))
    }
    winner, found = plants.pop(contest.order[0]), []
    for rival, costs in plants.items():
        for price in dict.fromkeys((_INVESTMENTS, *winner.energy, *costs.energy)):
            slope = _resting_on(winner, price) - _resting_on(costs, price)
            if abs(costs.annual - winner.annual) < REACH * abs(slope):
                found.append(Turn((costs.annual - winner.annual) / slope, price, rival))
    return sorted(found, key=lambda turn: abs(turn.change))


def _resting_on(costs: Costs, price: str) -> float:
    if price == _INVESTMENTS:
        return costs.capital + costs.upkeep - costs.other_upkeep
    return costs.energy.get(price, 0.0)


def sureness(contest: Contest) -> Iterator[str]:
    """Yield sentences on how sure it is that the first plant is the cheapest."""
    best = contest.order[0]
    if sum(rank is not None for rank in contest.ranks) < 2:
        return
    if chances := contest.chances:
        yield say(
            "The choice is the cheapest in {share:.0%} of {samples} trials with the uncertain assumptions.",
            share=chances.cheapest[best],
            samples=len(chances.costs),
        )
        yield from [effect_words(contest, effect) for effect in chances.effects if effect.changes_winner][:1]
    found = turns(contest)
    nearest = {turn.price: turn for turn in reversed(found)}
    shown = [turn for turn in found if nearest[turn.price] is turn][:MOST_TURNS]
    yield from (_turn_words(contest, turn) for turn in shown)
    against_today = [turn for turn in found if turn.rival == 0]
    if not found:
        yield say(
            "The choice stays the cheapest if the investments, or any one energy price, are up to {reach:.0%} higher "
            "or lower.",
            reach=REACH,
        )
    elif best and contest.ranks[0] and not against_today:
        yield say(
            "The choice stays cheaper than today's heating if the investments, or any one energy price, are up to "
            "{reach:.0%} higher or lower.",
            reach=REACH,
        )
    elif against_today and against_today[0] not in shown:
        yield _turn_words(contest, against_today[0])


def _turn_words(contest: Contest, turn: Turn) -> str:
    values = {"plant": contest.names[turn.rival], "share": max(abs(turn.change), 0.01), "source": words(turn.price)}
    if turn.price == _INVESTMENTS and turn.change > 0:
        return say("“{plant}” is cheaper if all investments are over {share:.0%} higher.", **values)
    if turn.price == _INVESTMENTS:
        return say("“{plant}” is cheaper if all investments are over {share:.0%} lower.", **values)
    if turn.change > 0:
        return say("{source}: if its price is over {share:.0%} higher, “{plant}” is cheaper.", **values)
    return say("{source}: if its price is over {share:.0%} lower, “{plant}” is cheaper.", **values)
