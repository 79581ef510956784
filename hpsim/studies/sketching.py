"""Lets short runs lead a search among plants that run for decades. Only full runs can be its answer.

A *sketch* runs the first and the last year, and the parts that age, such as boreholes, skip those between. The best
sketch is run in full. How that run differs from its sketch corrects all sketches, and the search goes on among them
until no sketch looks better than a full run.
"""

from collections.abc import Sequence

import numpy as np

from hpsim.scenario.model import Scenario, definition
from hpsim.studies import searching, surface
from hpsim.studies.rows import Row
from hpsim.studies.surface import Judge, Point, Verdict

# The setting of a part that can skip years.
SKIPPED = "skipped_years"
SKETCH_YEARS = 2
# A shorter run would gain too little.
LEAST_YEARS = 8
# If so many full runs have not borne the sketches out, the search begins again without them.
MOST_CHECKS = 6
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


def cheapest(counts: Sequence[int], sketch: Judge, full: Judge) -> None:
    """Try designs along a few ranges until the cheapest is among the full runs."""
    sketches = _Sketches(counts, sketch)
    searching.along_ranges(counts, sketches.judge, sketches.tried)
    has_good_one = sketches.best[0] == 0
    is_settled = _lead_to_the_cheapest(counts, sketches, full) if has_good_one else _none_will_do(sketches.tried, full)
    if not is_settled:
        searching.along_ranges(counts, full, {})


def _lead_to_the_cheapest(counts: Sequence[int], sketches: "_Sketches", full: Judge) -> bool:
    """Run the best sketch in full until no sketch looks better than a full run. Tell whether it came to that."""
    for _ in range(MOST_CHECKS):
        point = surface.best_of(sketches.tried)
        sketches.correct(point, full([point])[0])
        if sketches.best[0] > 0:
            return False
        surface.refine(counts, sketches.judge, sketches.tried)
        excess, cost = min(sketches.checked.values())[:2]
        if excess == 0 and cost - surface.WORTH_TRYING * abs(cost) <= sketches.best[1]:
            return True
    return False


def _none_will_do(tried: dict[Point, Verdict], full: Judge) -> bool:
    """Run in full the sketches that come nearest to all of the limits, and to each. Tell whether they too fail."""
    points, verdicts = list(tried), np.array(list(tried.values()))
    nearest = [points[place] for place in np.delete(verdicts, 1, axis=1).argmin(axis=0)]
    return bool(np.isfinite(verdicts[:, 0]).any()) and all(verdict[0] > 0 for verdict in full(nearest))


class _Sketches:
    """The sketches that are ``tried``, as corrected by the designs that are ``checked`` in full."""

    def __init__(self, counts: Sequence[int], sketch: Judge) -> None:
        self._spans, self._sketch = np.array(counts) - 1, sketch
        self.tried: dict[Point, Verdict] = {}
        self.checked: dict[Point, Verdict] = {}

    def judge(self, points: Sequence[Point]) -> list[Verdict]:
        self.tried.update(zip(points, map(self._corrected, points, self._sketch(points)), strict=True))
        return [self.tried[point] for point in points]

    def correct(self, point: Point, verdict: Verdict) -> None:
        self.checked[point] = verdict
        self.judge(list(self.tried))

    @property
    def best(self) -> Verdict:
        return min(self.tried.values())

    def _corrected(self, point: Point, verdict: Verdict) -> Verdict:
        """Add the errors at the checked designs, weighted by nearness. Those of the margins fade with distance."""
        if point in self.checked:
            return self.checked[point]
        if not self.checked or not np.isfinite(verdict).all():
            return verdict
        sketched, full = np.array(self._sketch(list(self.checked))), np.array(list(self.checked.values()))
        # A margin of zero, such as that of no unmet heat, does not tell how far off the limit is.
        is_telling = np.isfinite(sketched + full) & (sketched != 0) & (full != 0)
        errors = np.subtract(full, sketched, out=np.zeros_like(full), where=is_telling)
        weights = np.linalg.norm((np.array(list(self.checked)) - point) / self._spans, axis=1) ** -2.0
        cost = verdict[1] + weights @ errors[:, 1] / weights.sum()
        margins = np.array(verdict[2:])
        margins += (margins != 0) * (weights @ errors[:, 2:]) / (weights.sum() + REACH**-2)
        return surface.verdict_of(cost, margins.tolist())
