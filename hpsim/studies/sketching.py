"""Lets short runs lead a search among plants that run for decades. Only full runs can be its answer.

A *sketch* runs the first and the last year, and the parts that age, such as boreholes, skip those between. The best
sketch is run in full. How that run differs from its sketch corrects all sketches, and the search goes on among them
until no sketch looks better than a full run.
"""

from collections.abc import Sequence

import numpy as np

from hpsim.scenario.model import Scenario, definition
from hpsim.studies import searching
from hpsim.studies.rows import Row
from hpsim.studies.searching import Judge, Point, Space, Tried, Verdict, best_of, has_good_one, verdict_of

# The setting of a part that can skip years.
SKIPPED = "skipped_years"
SKETCH_YEARS = 2
# A shorter run would gain too little.
LEAST_YEARS = 8
# If so many full runs have not borne the sketches out, the search goes on without them.
MOST_CHECKS = 6
# The shares of the cost that are worth another sketch, and another full run. Sketches are not surer than that.
WORTH_A_SKETCH, WORTH_A_CHECK = 0.001, 0.002
# Among more settings, a far better design can lie at the end of many small gains.
FEW_SETTINGS = 3
# The distance, as a share of the ranges, at which half of a margin's correction is left.
REACH = 0.2


def sketch_settings(design: Scenario, varied: Sequence[str]) -> Row:
    """Return the settings that make a sketch of a design. There are none if it cannot be sketched."""
    inside = definition(design)
    years = inside.file.simulation.years
    keys = [f"components.{name}.{SKIPPED}" for name, part in inside.parts.items() if part.settings.get(SKIPPED) == 0]
    settings = {"simulation.years": SKETCH_YEARS} | dict.fromkeys(keys, years - SKETCH_YEARS)
    is_long = years >= LEAST_YEARS and not inside.file.simulation.period
    return settings if keys and is_long and settings.keys().isdisjoint(varied) else {}


def cheapest(space: Space, sketch: Judge, full: Judge) -> bool:
    """Try designs until the cheapest is among the full runs. Tell whether it came to that."""
    sketched: Tried = {}
    checked: Tried = {}
    least_gain = WORTH_A_SKETCH if len(space.start) <= FEW_SETTINGS else searching.LEAST_GAIN

    def corrected(points: Sequence[Point]) -> list[Verdict]:
        sketched.update(zip(points, sketch(points), strict=True))
        return [checked.get(point) or _corrected(space, point, sketched, checked) for point in points]

    for _ in range(MOST_CHECKS):
        likely = dict(zip(list(sketched), corrected(list(sketched)), strict=True))
        is_settled = searching.cheapest(space, corrected, likely, least_gain)
        if not has_good_one(likely):
            if not checked and _none_will_do(likely, full):
                return is_settled
            break
        best = best_of(likely)
        if checked and min(checked.values())[:2] <= (0, likely[best][1] + WORTH_A_CHECK * abs(likely[best][1])):
            return is_settled
        checked[best] = full([best])[0]
    return searching.cheapest(space, full, checked)


def _none_will_do(tried: Tried, full: Judge) -> bool:
    """Run in full the sketches that come nearest to all of the limits, and to each. Tell whether they too fail."""
    points, verdicts = list(tried), np.array(list(tried.values()))
    without_costs = np.delete(verdicts, 1, axis=1)
    nearest = [points[each.argmin()] for each in without_costs.T if each.max() > 0]
    return bool(np.isfinite(verdicts[:, 0]).any()) and all(verdict[0] > 0 for verdict in full(nearest))


def _corrected(space: Space, point: Point, sketched: Tried, checked: Tried) -> Verdict:
    """Add the errors at the checked designs, weighted by nearness. Those of the margins fade with distance."""
    verdict = sketched[point]
    if not checked or not np.isfinite(verdict).all():
        return verdict
    rough, full = np.array([sketched[each] for each in checked]), np.array(list(checked.values()))
    # A margin of zero, such as that of no unmet heat, does not tell how far off the limit is.
    is_telling = np.isfinite(rough + full) & (rough != 0) & (full != 0)
    errors = np.subtract(full, rough, out=np.zeros_like(full), where=is_telling)
    weights = 1 / (((space.places(list(checked)) - space.places([point])) ** 2).sum(axis=1) + 1e-12)
    cost = verdict[1] + weights @ errors[:, 1] / weights.sum()
    margins = np.array(verdict[2:])
    is_graded = (margins != 0) & (margins < np.max(list(sketched.values()), axis=0)[2:])  # the highest may be a ceiling
    margins += is_graded * (weights @ errors[:, 2:]) / (weights.sum() + REACH**-2)
    return verdict_of(cost, margins.tolist())
