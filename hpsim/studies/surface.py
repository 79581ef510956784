"""Finds the cheapest design along a few ranges in some tens of runs, by asking fitted surfaces where to look next.

The costs so far are interpolated by radial basis functions, and so is each limit's margin. Of the designs that then
seem to keep the limits, those that look cheapest are tried, at a distance from all earlier ones that is halved whenever
nothing is left to gain. This follows a limit that slants across the ranges, where steps along one setting at a time get
stuck. It knows nothing of plants.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hpsim.physics.kernel import Matrix, Vector

Point = tuple[int, ...]
# By how much a design breaks the limits, which is zero if it keeps them, and its cost. The smaller pair is better.
# Each limit's margin may follow. It is above zero if the limit is broken, and below zero if there is room to spare.
Verdict = tuple[float, ...]
Judge = Callable[[Sequence[Point]], list[Verdict]]
Points = NDArray[np.int64]

# The shares of each range at which the first look is taken, by the number of ranges.
FIRST_LOOK = {1: (0.0, 0.25, 0.5, 0.75, 1.0), 2: (0.15, 0.5, 0.85), 3: (0.15, 0.5, 0.85)}
# Designs that are tried at a time. It is fixed, so that the answer does not depend on the number of workers.
BATCH = 2
# The share of the cost that is worth more runs.
WORTH_TRYING = 0.002
# A range of fewer steps is coarse. The surfaces are unsure across its steps, so a design that looks dearer is tried
# too: by this share of the cost for each share of distance, and by more where a limit has been met.
COARSE = 30
DOUBT, DOUBT_AT_A_LIMIT = 0.25, 2.0
# Distances are shares of the ranges. At some, designs are tried that may prove the surfaces wrong.
FIRST_DISTANCE, TEST_DISTANCES = 1 / 8, (1 / 16, 1 / 32, 1 / 64)
CANDIDATES = 2000


def verdict_of(cost: float, margins: Sequence[float]) -> Verdict:
    """Return a design's verdict. The logarithm keeps a limit in kWh from drowning one in metres."""
    return sum(math.log1p(max(margin, 0.0)) for margin in margins), cost, *margins


def first_look(counts: Sequence[int]) -> list[Point]:
    """Return a coarse grid. Of one in three dimensions, every other point is enough."""
    axes = []
    for count in counts:
        stride = _round_stride(count / 20)
        places = (round(share * (count - 1) / stride) * stride for share in FIRST_LOOK[len(counts)])
        axes.append(sorted({min(place, count - 1) for place in places}))
    grid = list(product(*axes))
    return grid[1::2] if len(grid) == 3**3 else grid


def refine(counts: Sequence[int], judge: Judge, tried: dict[Point, Verdict]) -> None:
    """Try designs until the surfaces see nothing to gain. ``tried`` grows as they are judged, and has a good one."""
    distance = FIRST_DISTANCE
    while distance * max(counts) >= 0.5:
        guess = _Guess(counts, tried, distance)
        if judge(guess.cheapest()):
            continue
        if distance in TEST_DISTANCES:
            around = compass(counts, guess.best, distance) if distance == TEST_DISTANCES[0] else guess.safest_gain()
            judge([*around, *guess.one_step_away()])
            if tried[best_of(tried)][1] < guess.gainful or _Guess(counts, tried, distance).cheapest():
                continue
        distance /= 2


def best_of(tried: dict[Point, Verdict]) -> Point:
    """Return the cheapest design that keeps the limits, or else the one that comes nearest."""
    return min(sorted(tried), key=lambda point: tried[point][:2])


def compass(counts: Sequence[int], middle: Point, distance: float) -> list[Point]:
    """Return the designs that lie this far from one, either way along each range."""
    steps = np.diag([_round_stride(1.25 * count * distance) for count in counts])
    points = np.clip(middle + np.concatenate([steps, -steps]), 0, np.array(counts) - 1)
    return [tuple(each) for each in points.tolist()]


class _Guess:
    """The designs that lie at a distance from all that are tried, with their likely costs and worst margins.

    A cost below ``gainful`` is worth a run.
    """

    def __init__(self, counts: Sequence[int], tried: dict[Point, Verdict], distance: float) -> None:
        from scipy.spatial.distance import cdist

        self._spans, self._distance = np.array(counts) - 1, distance
        self.best = best_of(tried)
        least = tried[self.best][1]
        self.gainful = least - WORTH_TRYING * abs(least)
        known = np.array(sorted(tried)) / self._spans
        excess, cost, *margins = np.array([tried[point] for point in sorted(tried)]).T
        self._broken = np.array(sorted(tried))[excess > 0]
        candidates = _candidates(counts, self.best, distance)
        self._designs = candidates[cdist(candidates / self._spans, known).min(axis=1) >= distance]
        wanted = self._designs / self._spans
        self._costs = _likely_costs(known, cost, excess == 0, wanted)
        self._margins = np.max([_likely_margins(known, each, wanted) for each in margins or [excess]], axis=0)

    def cheapest(self) -> list[Point]:
        """Return a batch of those that look gainful and within the limits, at the same distance from each other."""
        chosen: list[Point] = []
        is_open = (self._costs < self.gainful) & (self._margins <= 0)
        while is_open.any() and len(chosen) < BATCH:
            chosen += self._lowest(self._costs, [is_open])
            is_open &= np.linalg.norm((self._designs - chosen[-1]) / self._spans, axis=1) >= self._distance
        return chosen

    def one_step_away(self) -> list[Point]:
        """Return the likeliest design with one more and one fewer of whatever comes in large steps, such as modules."""
        groups = []
        for axis, step in product(np.flatnonzero(self._spans < COARSE), (-1, 1)):
            place = self.best[axis] + step
            is_beside = (self._designs[:, axis] == place) & (self._margins <= 0)
            doubt = self._distance * (DOUBT_AT_A_LIMIT if place in self._broken[:, axis] else DOUBT)
            groups.append(is_beside & (self._costs < self.gainful + doubt * abs(self.gainful)))
        return self._lowest(self._costs, groups)

    def safest_gain(self) -> list[Point]:
        """Return the gainful design that seems nearest to keeping the limits."""
        return self._lowest(self._margins, [self._costs < self.gainful])

    def _lowest(self, values: Vector, groups: Sequence[NDArray[np.bool_]]) -> list[Point]:
        places = [np.argmin(np.where(group, values, math.inf)) for group in groups if group.any()]
        return [tuple(self._designs[place].tolist()) for place in places]


def _likely_costs(known: Matrix, cost: Vector, is_kept: NDArray[np.bool_], wanted: Matrix) -> Vector:
    """Return the costs that are expected.

    The cost often leaps where a limit is broken, so those designs are left out as soon as the others are enough.
    The dearest are capped, or they would make the surface swing.
    """
    if is_kept.sum() > 2 * known.shape[1] and _are_enough(known[is_kept]):
        known, cost = known[is_kept], cost[is_kept]
    finite = cost[np.isfinite(cost)]
    cap = np.median(finite) + 10 * (np.median(finite) - finite.min())
    return _interpolated(known, np.minimum(cost, min(cap, finite.max())), wanted)


def _likely_margins(known: Matrix, margin: Vector, wanted: Matrix) -> Vector:
    """Return one limit's margins that are expected, as shares of their spread.

    Some, such as unmet heat, are zero however much room there is. The distance to the nearest design on the limit's
    other side then takes their place, or a shorter one for a design that only just breaks the limit.
    """
    from scipy.spatial.distance import cdist

    is_broken = margin > 0
    if not is_broken.any():
        return np.full(len(wanted), -math.inf)
    if not (margin.all() and np.isfinite(margin).all()):
        apart = cdist(known[is_broken], known[~is_broken])
        to_kept, excess = apart.min(axis=1), np.minimum(margin[is_broken], 1e100)
        margin = np.empty(len(known))
        margin[is_broken] = np.minimum(to_kept, excess / np.median(excess / to_kept))
        margin[~is_broken] = -apart.min(axis=0)
    return _interpolated(known, margin / np.ptp(margin), wanted)


def _are_enough(known: Matrix) -> bool:
    """Tell whether designs spread along every range, so that a surface can be fitted to them."""
    return len(known) > 1 and np.linalg.matrix_rank(known - known[0]) == known.shape[1]


def _interpolated(known: Matrix, values: Vector, wanted: Matrix) -> Vector:
    from scipy.interpolate import RBFInterpolator

    return RBFInterpolator(known, values, kernel="cubic")(wanted)


def _candidates(counts: Sequence[int], best: Point, distance: float) -> Points:
    """Return a grid over all of the ranges, and a finer one round the best design. Both favour round numbers."""
    reach = round(CANDIDATES ** (1 / len(counts)) / 2)
    wide, near = [], []
    for count, place in zip(counts, best, strict=True):
        stride = _round_stride(count * distance / 2)
        steps = place // stride + np.arange(-reach, reach + 1)
        near.append(np.unique([place, *np.clip(steps * stride, 0, count - 1)]))
        wide.append(np.unique([*range(0, count, max(stride, _round_stride(count / reach))), count - 1]))
    grids = [np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(counts)) for axes in (wide, near)]
    return np.concatenate(grids)


def _round_stride(most: float) -> int:
    """Return the largest of 1, 2, 5, 10, 20 and so on that is within a bound.

    >>> _round_stride(0.3), _round_stride(7), _round_stride(340)
    (1, 5, 200)
    """
    power = 10 ** math.floor(math.log10(max(most, 1)))
    return max(each * power for each in (1, 2, 5) if each * power <= max(most, 1))
