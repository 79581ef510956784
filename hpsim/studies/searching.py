"""Searches among designs that are numbered along each setting. It knows nothing of plants.

Whole numbers, choices and finely cut ranges are all such numberings, so one search serves any mix of them.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np

from hpsim.studies import surface
from hpsim.studies.sampling import sobol_shares
from hpsim.studies.surface import Judge, Point, Verdict

# The points of a first look along one setting, and of a closer one if none of those keeps the limits.
SCANS = (9, 129)
# Up to this many designs are all tried.
FEW = 250
GENERATIONS = 40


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


def cheapest(counts: Sequence[int], judge: Judge, ranges: bool = False) -> None:
    """Try designs until no better one is to be found.

    If all settings are ``ranges``, so that neighbours cost about the same, a fitted surface leads the way. Choices and
    many settings are searched by differential evolution, and then among the neighbours of its best.
    """
    if math.prod(counts) <= FEW:
        judge(list(product(*map(range, counts))))
    elif ranges and suits_a_surface(counts):
        along_ranges(counts, judge, {})
    else:
        _descend(_evolve(counts, judge), counts, judge)


def suits_a_surface(counts: Sequence[int]) -> bool:
    """Tell whether ranges of so many steps are searched by a fitted surface."""
    return math.prod(counts) > FEW and min(counts) > 1 and len(counts) in surface.FIRST_LOOK


def along_ranges(counts: Sequence[int], judge: Judge, tried: dict[Point, Verdict]) -> None:
    """Find a design that keeps the limits, and go on from it to the cheapest. Each is noted in ``tried``."""

    def noted(points: Sequence[Point]) -> list[Verdict]:
        verdicts = judge(points)
        tried.update(zip(points, verdicts, strict=True))
        return verdicts

    def has_good_one() -> bool:
        return min(tried.values())[0] == 0

    noted(surface.first_look(counts))
    if not has_good_one():
        noted(list(product(*((0, count - 1) for count in counts))))
    if not has_good_one():
        noted(_scattered(counts))
    if not has_good_one():
        _descend(surface.best_of(tried), counts, noted, until=has_good_one)
    if has_good_one():
        surface.refine(counts, noted, tried)


def _scattered(counts: Sequence[int]) -> list[Point]:
    """Return designs from all over the ranges, among which to find one that keeps the limits."""
    shares = sobol_shares(len(counts), SCANS[-1] // 2, seed=0)
    return [tuple(each) for each in (shares * counts).astype(int).tolist()]


def _evolve(counts: Sequence[int], judge: Judge) -> Point:
    from scipy.optimize import NonlinearConstraint, differential_evolution

    def judged(columns: Any) -> Any:
        points = np.reshape(columns, (len(counts), -1)).T.round().astype(int).tolist()
        verdicts = [verdict[:2] for verdict in judge([tuple(each) for each in points])]
        return np.nan_to_num(np.reshape(verdicts, (-1, 2)), posinf=1e100).T

    # A generation is judged as a whole, so the course of the search does not depend on the number of workers.
    found = differential_evolution(
        lambda columns: judged(columns)[1],
        [(-0.25, count - 0.75) for count in counts],
        constraints=NonlinearConstraint(lambda columns: judged(columns)[:1].reshape(1, *columns.shape[1:]), -np.inf, 0),
        integrality=[True] * len(counts),
        popsize=12,
        maxiter=GENERATIONS,
        tol=1e-3,
        init="sobol",
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=0,
    )
    return tuple(found.x.round().astype(int).tolist())


def _descend(best: Point, counts: Sequence[int], judge: Judge, until: Callable[[], bool] = lambda: False) -> None:
    """Step along one or two settings at a time while that helps, in ever shorter steps."""
    axes = np.eye(len(counts), dtype=int)
    singles = [*axes, *-axes]
    moves = np.unique([*singles, *(one + other for one in singles for other in singles if one @ other == 0)], axis=0)
    steps = np.maximum(np.array(counts) // 32, 1)
    while not until():
        around = [best, *map(tuple, np.clip(best + moves * steps, 0, np.array(counts) - 1).tolist())]
        verdicts = [verdict[:2] for verdict in judge(around)]
        if min(verdicts) < verdicts[0]:
            best = around[verdicts.index(min(verdicts))]
        elif steps.max() > 1:
            steps = np.maximum(steps // 2, 1)
        else:
            return
