"""How sure a ranking is: each plant's chance of being cheapest, and the values at which the winner changes."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.physics.kernel import Matrix
from hpsim.studies.comparing import ranking
from hpsim.studies.comparing.assumptions import Assumption
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.rows import Row
from hpsim.studies.running.runner import Runner
from hpsim.studies.sampling import sobol_shares
from hpsim.studies.variants import Settings, Variants, labelled

USUAL_SAMPLES = 128
# Each assumption is first tried at this many values. The gap in which the winner changes is then halved so often.
SCAN = 5
HALVINGS = 8

# A value for some of the assumptions, by their numbers. The others stay as they are written.
Draw = dict[int, Any]


class Outcome(NamedTuple):
    """Each plant's cost under one draw, which is NaN if it has no rank, and the cheapest plants."""

    costs: list[float]
    winners: tuple[int, ...]


@dataclass(frozen=True)
class Effect:
    """What one assumption does alone. ``swing`` is how far it moves the winner's lead, as a share of its cost."""

    assumption: Assumption
    values: list[Any]
    outcomes: list[Outcome]
    swing: float

    def winners(self) -> list[tuple[Any, tuple[int, ...]]]:
        """Return each choice with its winners, or each number from which there are other winners than below it."""
        found = [(value, each.winners) for value, each in zip(self.values, self.outcomes, strict=True)]
        if self.assumption.spread.options:
            return found
        return [found[0], *(upper for lower, upper in pairwise(found) if upper[1] != lower[1])]

    @property
    def changes_winner(self) -> bool:
        return len({each.winners for each in self.outcomes}) > 1


@dataclass(frozen=True)
class Chances:
    """``costs`` has a row for each sample that could be run, as in an Outcome. The weightiest effect is first."""

    cheapest: list[float]
    costs: Matrix
    effects: list[Effect]
    warnings: list[str]

    def percentiles(self, plant: int) -> list[float] | None:
        """Return P10, P50 and P90 of a plant's cost, among the samples in which it has a rank."""
        costs = self.costs[np.isfinite(self.costs[:, plant]), plant]
        return np.percentile(costs, (10, 50, 90)).tolist() if len(costs) else None

    def not_ranked(self, plant: int) -> float:
        """Return the share of the samples in which a plant has no rank."""
        return float(np.isnan(self.costs[:, plant]).mean())

    def summary(self, plant: int, names: Sequence[str]) -> Row:
        """Return what a plant's summary gains."""
        percentiles = self.percentiles(plant)
        return {
            "chance_cheapest": self.cheapest[plant],
            "chance_not_ranked": self.not_ranked(plant),
            "cost_percentiles": percentiles and dict(zip(("p10", "p50", "p90"), percentiles, strict=True)),
            "assumptions": [
                {
                    "setting": effect.assumption.key,
                    "relative": effect.assumption.relative,
                    "swing": effect.swing,
                    "cheapest": [
                        labelled({"value": value}) | {"plants": [names[each] for each in winners]}
                        for value, winners in effect.winners()
                    ],
                }
                for effect in self.effects
            ],
        }


def chances_of(
    plants: Sequence[Plant], assumptions: Sequence[Assumption], samples: int, seed: int, runner: Runner
) -> Chances:
    """Run every plant under the same samples, and then under each assumption alone."""
    trials = _Trials(plants, assumptions, runner)
    shares = sobol_shares(len(assumptions), samples, seed)
    columns = [each.values(column) for each, column in zip(assumptions, shares.T, strict=True)]
    runner.begin("Samples")
    found = trials.outcomes([dict(enumerate(values)) for values in zip(*columns, strict=True)], is_counted=True)
    ran = [each for each in found if each]
    if not ran:
        raise InputError(f"No sample could be run for all of the plants. The first: {trials.errors[0]}")
    warnings: list[str] = []
    if len(ran) < samples:
        warnings.append(
            say(
                "{failed} of {samples} samples could not be run and are left out, which may bend the chances. "
                "The first: {error}",
                failed=samples - len(ran),
                samples=samples,
                error=trials.errors[0],
            )
        )
    wins = [sum(1 / len(each.winners) for each in ran if plant in each.winners) for plant in range(len(plants))]
    runner.begin("Where the winner changes")
    effects = [effect for number in range(len(assumptions)) if (effect := _effect(trials, number))]
    effects.sort(key=lambda each: (not each.changes_winner, -each.swing))
    return Chances([each / len(ran) for each in wins], np.array([each.costs for each in ran]), effects, warnings)


class _Trials:
    """Runs all plants under some draws, and ranks them under each. No variant is run twice."""

    def __init__(self, plants: Sequence[Plant], assumptions: Sequence[Assumption], runner: Runner) -> None:
        self.assumptions, self._runner = assumptions, runner
        self.errors: list[str] = []
        self._variants = [Variants(plant.scenario) for plant in plants]
        summaries = [plant.summary for plant in plants]
        if len(ranking.currencies(summaries)) != 1:
            raise InputError("The chance of being cheapest needs plants that have costs, all in one currency.")
        self._rows: dict[tuple[int, str], Row] = {(plant, "{}"): each for plant, each in enumerate(summaries)}
        self.as_written = _outcome(summaries)

    def outcomes(self, draws: Sequence[Draw], is_counted: bool = False) -> list[Outcome | None]:
        """Return None for a draw under which any plant cannot be run."""
        plants = range(len(self._variants))
        # A plant's variants follow each other, so that one which differs only in price is not simulated again.
        wanted = {self._name(plant, draw): self._settings(plant, draw) for plant in plants for draw in draws}
        new = [name for name in wanted if name not in self._rows]
        if is_counted:
            self._runner.expect(len(new))
        for number, row in self._runner.rows((self._variants[name[0]], wanted[name]) for name in new):
            whole = self._rows[new[number][0], "{}"] | row  # an option that is ruled out stays so
            self._rows[new[number]] = {key: whole[key] for key in ("error", *ranking.READS) if key in whole}
        found: list[Outcome | None] = []
        for draw in draws:
            rows = [self._rows[self._name(plant, draw)] for plant in plants]
            errors = [row["error"] for row in rows if row.get("error")]
            self.errors += errors[:1]
            found.append(None if errors else _outcome(rows))
        return found

    def _settings(self, plant: int, draw: Draw) -> Settings:
        changes = (self.assumptions[number].settings(plant, value) for number, value in draw.items())
        return {key: value for each in changes for key, value in each.items()}

    def _name(self, plant: int, draw: Draw) -> tuple[int, str]:
        return plant, json.dumps(self._settings(plant, draw), default=id)


def _outcome(summaries: Sequence[Row]) -> Outcome:
    figure, ranks = ranking.cost_figure(summaries), ranking.ranks(summaries)
    costs = [each[figure] if rank else np.nan for each, rank in zip(summaries, ranks, strict=True)]
    return Outcome(costs, tuple(plant for plant, rank in enumerate(ranks) if rank == 1))


def _effect(trials: _Trials, number: int) -> Effect | None:
    """Move one assumption from end to end, and close in on each value at which the winner changes."""
    assumption = trials.assumptions[number]
    found: dict[float, tuple[Any, Outcome]] = {}
    shares = assumption.scan(SCAN)
    for _ in range(1 if assumption.spread.options else 1 + HALVINGS):
        values = assumption.values(np.array(shares))
        outcomes = trials.outcomes([{number: value} for value in values])
        found |= {share: (value, each) for share, value, each in zip(shares, values, outcomes, strict=True) if each}
        shares = [(a + b) / 2 for a, b in pairwise(sorted(found)) if found[a][1].winners != found[b][1].winners]
    if not found:
        return None
    in_order = [found[share][1] for share in sorted(found)]
    return Effect(assumption, [found[share][0] for share in sorted(found)], in_order, _swing(trials, in_order))


def _swing(trials: _Trials, outcomes: Sequence[Outcome]) -> float:
    if not trials.as_written.winners:
        return 0.0
    winner = trials.as_written.winners[0]
    costs = np.array([each.costs for each in outcomes])
    rivals = np.fmin.reduce(np.delete(costs, winner, axis=1), axis=1, initial=np.nan)
    leads = rivals - costs[:, winner]
    known, cost = leads[np.isfinite(leads)], abs(trials.as_written.costs[winner])
    return float(np.ptp(known) / cost) if len(known) and cost else 0.0
