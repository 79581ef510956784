"""Searches among designs that are numbered along each setting. It knows nothing of plants.

The cheapest is found by surfaces that are fitted to the costs and the limits so far. The next design is the one with
the greatest expected gain, times its chance of keeping the limits (constrained expected improvement).
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpsim.physics.kernel import Matrix, Vector
from hpsim.studies import surface

Point = tuple[int, ...]
Points = NDArray[np.int64]
# By how much a design breaks the limits, which is zero if it keeps them, and its cost. The smaller pair is better.
# Each limit's margin follows. It is above zero if the limit is broken, and below zero if there is room to spare.
Verdict = tuple[float, ...]
Judge = Callable[[Sequence[Point]], list[Verdict]]
Tried = dict[Point, Verdict]

# The points of a first look for the largest or smallest, and of a closer one if none of those keeps the limits.
SCANS = (9, 129)
# How far the first look for the cheapest reaches from its start, as a share of each range.
FIRST_STEP = 0.2
# A run is worth an expected gain of this share of the cost.
LEAST_GAIN = 2e-4
# While no design keeps the limits, it is worth this chance of one that does, or coming nearer by this share.
LEAST_CHANCE, LEAST_APPROACH = 0.01, 0.01
# A smaller chance of keeping the limits counts less than it is, or a large gain would draw many runs beyond them.
LONG_SHOT = 0.2
MOST_RUNS_A_SETTING = 40
MOST_CORNERS = 16
NEAR_AN_END = 0.06
# The share of the cost that may lie between the best design and the nearest that breaks a limit.
WIDEST_GAP = 0.005
# The surfaces are unsure far from the best design, but seldom wrong. At this distance, a gain counts half.
REACH = 0.3


class Space:
    """The values of each setting, and the design to ``start`` from. Numbers are in rising order."""

    def __init__(self, axes: Sequence[Sequence[Any]], start: Point) -> None:
        self.start, self.last = start, np.array([len(values) - 1 for values in axes])
        self._places = [_places(values) for values in axes]

    def places(self, points: Points | Sequence[Point]) -> Matrix:
        """Return where designs lie. Those that are near each other are likely to be alike."""
        return np.hstack([own[steps] for own, steps in zip(self._places, np.transpose(points), strict=True)])

    def around(self, middle: Point, share: float) -> list[Point]:
        """Return the designs that differ from one in a single setting: by a share of a range, or by a name."""
        points = []
        for axis, (last, own) in enumerate(zip(self.last.tolist(), self._places, strict=True)):
            step = max(round(share * last), 1)
            others = range(last + 1) if own.shape[1] > 1 else (middle[axis] - step, middle[axis] + step)
            points += [(*middle[:axis], min(max(each, 0), last), *middle[axis + 1 :]) for each in others]
        return points

    def corners(self) -> list[Point]:
        return list(islice(product(*((0, last) for last in self.last.tolist())), MOST_CORNERS))

    def at_near_ends(self, point: Point) -> Point:
        """Return a design with each size that is nearly at an end of its range moved there."""
        shares = np.divide(point, np.maximum(self.last, 1))
        return tuple(np.select([shares < NEAR_AN_END, shares > 1 - NEAR_AN_END], [0, self.last], point).tolist())

    def scattered(self, middle: Any, share: float, random: np.random.Generator) -> Points:
        """Return designs about a share of the ranges from one. What comes in large steps moves by about one."""
        moves = np.maximum(share * self.last, 0.5) * random.normal(size=(120, len(self.last)))
        return np.clip(middle + moves.round().astype(int), 0, self.last)


def are_numbers(values: Sequence[Any]) -> bool:
    return all(isinstance(each, int | float) and math.isfinite(each) for each in values)


def _places(values: Sequence[Any]) -> Matrix:
    """Sizes lie by their logarithms, since a tenth more does about as much at any size. Names lie equally far apart."""
    if not are_numbers(values):
        return 0.5 * np.eye(len(values))
    along = np.log(values) if values[0] > 0 else np.array(values, dtype=float)
    return ((along - along[0]) / (np.ptp(along) or 1.0))[:, np.newaxis]


def verdict_of(cost: float, margins: Sequence[float]) -> Verdict:
    """Return a design's verdict. The logarithm keeps a limit in kWh from drowning one in metres."""
    return sum(math.log1p(max(margin, 0.0)) for margin in margins), cost, *margins


def best_of(tried: Tried) -> Point:
    """Return the cheapest design that keeps the limits, or else the one that comes nearest."""
    return min(sorted(tried), key=lambda point: tried[point][:2])


def has_good_one(tried: Tried) -> bool:
    return min(tried.values())[0] == 0


def outermost(count: int, judge: Judge, largest: bool) -> None:
    """Try designs along one setting until the largest or smallest that keeps the limits is among them."""
    order = range(count)[::-1] if largest else range(count)
    for points in SCANS:
        scan = np.unique(np.linspace(0, count - 1, points).round().astype(int)).tolist()
        kept = [verdict[0] == 0 for verdict in judge([(order[place],) for place in scan])]
        if any(kept):
            first = kept.index(True)
            if first:
                bisect_left(order, True, scan[first - 1] + 1, scan[first], key=lambda each: judge([(each,)])[0][0] == 0)
            return


def cheapest(space: Space, judge: Judge, tried: Tried, least_gain: float = LEAST_GAIN) -> bool:
    """Add designs to those that are ``tried`` until no other is worth a run. Tell whether it came to that."""
    wanted = [space.start, *space.around(space.start, FIRST_STEP)]
    most = len(tried) + len(wanted) + MOST_RUNS_A_SETTING * len(space.start)
    while wanted and len(tried) < most:
        tried.update(zip(wanted, judge(wanted), strict=True))
        wanted = _most_promising(space, tried, least_gain) or [
            point for point in _last_look(space, tried) if point not in tried
        ]
    return not wanted


def _last_look(space: Space, tried: Tried) -> list[Point]:
    """Return the designs that are tried whatever the surfaces say.

    One lies halfway to the nearest design that breaks a limit, if that is much cheaper.
    """
    if not has_good_one(tried):
        return space.corners()
    best, broken = best_of(tried), [point for point in sorted(tried) if tried[point][0] > 0]
    points = [space.at_near_ends(best)]
    if broken:
        beyond = broken[np.linalg.norm(space.places(broken) - space.places([best]), axis=1).argmin()]
        if tried[beyond][1] < tried[best][1] - WIDEST_GAP * abs(tried[best][1]):
            points.append(tuple((np.add(best, beyond) // 2).tolist()))
    return points


def _most_promising(space: Space, tried: Tried, least_gain: float) -> list[Point]:
    """Return the design to try next, if any is worth it. It is looked for far and near, and then more closely."""
    worth, best, random = _worth(space, tried, least_gain), best_of(tried), np.random.default_rng(0)
    far = [space.scattered(space.last // 2, 0.4, random) for _ in range(3)]
    near = [space.scattered(best, share, random) for share in (0.2, 0.06, 0.02)]

    def leader_of(*groups: Any) -> tuple[Point, float]:
        points = np.vstack(groups)
        worths = worth(space.places(points)) * [tuple(each) not in tried for each in points.tolist()]
        return tuple(points[worths.argmax()].tolist()), worths.max()

    leader, runs = leader_of(*far, *near, space.around(best, 0))
    for share in (0.05, 0.015):
        leader, runs = leader_of(leader, space.scattered(leader, share, random))
    return [leader] if runs > 1 else []


def _worth(space: Space, tried: Tried, least_gain: float) -> Callable[[Matrix], Vector]:
    """Return a function that tells how many runs it is worth to try the design at each of some places."""
    known, verdicts = space.places(sorted(tried)), np.array([tried[point] for point in sorted(tried)])
    has_run = np.isfinite(verdicts).all(axis=1)
    limits = [] if has_run.all() else [surface.of_margins(known, np.where(has_run, -1.0, 1.0))]
    known, verdicts, best = known[has_run], verdicts[has_run], best_of(tried)
    excesses, costs, margins = verdicts[:, 0], verdicts[:, 1], verdicts[:, 2:]
    limits += [surface.of_margins(known, each) for each in margins.T if each.any()]

    def chance(places: Matrix) -> Vector:
        return np.prod([limit.at(places).chance_below_zero() for limit in limits], axis=0)

    if not has_run.any():
        return lambda places: chance(places) / LEAST_CHANCE
    if not has_good_one(tried):
        further = surface.of_costs(known, excesses, tried[best][0])
        return lambda places: np.maximum(
            chance(places) / LEAST_CHANCE, further.at(places).gain_below_zero() / LEAST_APPROACH
        )
    # The cost often leaps where a source gives out or heat is unmet. Those are the limits whose margins stop at zero.
    is_smooth = (margins[:, (margins == 0).any(axis=0)] <= 0).all(axis=1)
    dearer = surface.of_costs(known[is_smooth], costs[is_smooth], tried[best][1])

    def worth(places: Matrix) -> Vector:
        nearness = 0.5 ** ((np.linalg.norm(places - space.places([best]), axis=1) / REACH) ** 2)
        keeps = chance(places)
        return keeps * np.minimum(keeps / LONG_SHOT, 1) * nearness * dearer.at(places).gain_below_zero() / least_gain

    return worth
