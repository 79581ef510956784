"""Bounded least squares over runs of a plant."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hpsim.physics.kernel import Indices, Matrix, Vector
from hpsim.studies.calibrating.statistics import root_mean_square
from hpsim.studies.calibrating.unknowns import Unknown

# The search begins at the given values, and at the best of this many others for each setting.
SCOUTS = 6
MOST_STARTS = 5
MOST_STEPS = 60
# Two descents have found the same valley if their costs differ by less than this share.
SAME_COST = 1e-3
# On the scales: starts lie at least this far apart, and a descent that is this close to an earlier end has reached it.
APART, CLOSE = 0.25, 0.02
# As shares of a series' own spread: an error that is as good as none, and a change that is only noise.
EXACT, NO_EFFECT = 1e-4, 1e-7
# A setting that has no effect is tried at these places on its scale, and the edge of that region is found this closely.
_PROBES = np.linspace(0.0, 1.0, 9)
PAST_THE_EDGE = 0.02
_WHOLE_RANGE = (0.0, 1.0)
# Several series are weighted by their own errors, and fitted again until those change by less than this share.
WEIGHTS_SETTLED, MOST_WEIGHTINGS = 0.05, 4

# From the settings' values to simulated less measured, which is NaN if the plant cannot be run.
Misses = Callable[[tuple[float, ...]], Vector]
Span = tuple[float, float]


class Fit(NamedTuple):
    """Where the settings ended on their scales, with the weighted residuals there and their slopes.

    ``flats`` has, by the number of each setting without a slope, the stretch over which it has no effect there.
    The ``idle`` ones have none anywhere.
    """

    places: Vector
    residuals: Vector
    slopes: Matrix
    converged: bool
    flats: dict[int, Span]
    idle: set[int]


class _End(NamedTuple):
    places: Vector
    cost: float
    converged: bool


class _ArrivedError(Exception):
    """Stops SciPy's descent, which has no other way to end early."""


class Search:
    """``series`` tells for each reading which series it is of."""

    def __init__(self, unknowns: Sequence[Unknown], misses: Misses, series: Indices, measured: Vector) -> None:
        self._unknowns, self._misses, self._series = unknowns, misses, series
        own = [measured[series == each] for each in range(series.max() + 1)]
        self._usual = np.array([each.std() or abs(each.mean()) or 1.0 for each in own])
        self._scales = self._usual

    def fit(self, start: Vector) -> Fit:
        """Return the best settings, which are never worse than the start.

        Whole numbers are first fitted as fractions, and then held at the nearest.
        """
        whole = np.array([each.whole for each in self._unknowns])
        scouts = self._scouts(start)
        best = self._lowest_valley([scouts[0], start, *scouts[1:]])
        for _ in range(MOST_WEIGHTINGS):
            if not self._reweigh(best.places):
                break
            best = self._descend(best.places)
        if whole.any():
            ends = [self._descend(self._rounded(each), ~whole) for each in (best.places, scouts[0])]
            best = min(ends, key=lambda end: end.cost)
        places = self._given_where_flat(self._rounded(best.places), start)
        if self._cost(start) <= self._cost(places):
            places = start
        slopes = np.column_stack([self._slope(places, index, both_ways=True) for index in range(len(places))])
        flats = {index: self._flat(places, index) for index in np.flatnonzero(~slopes.any(axis=0)).tolist()}
        idle = {index for index, flat in flats.items() if flat == _WHOLE_RANGE and self._is_idle(index, scouts)}
        return Fit(places, self._residuals(places), slopes, best.converged, flats, idle)

    def _scouts(self, start: Vector) -> list[Vector]:
        """Return the start and other places that are spread within the bounds, the best first."""
        from scipy.stats.qmc import LatinHypercube

        others = LatinHypercube(len(start), scramble=False, seed=0).random(SCOUTS * len(start))
        return sorted([start, *map(self._rounded, others)], key=self._cost)

    def _lowest_valley(self, starts: Sequence[Vector]) -> _End:
        """Descend from one start after another, until the best end has been reached twice."""
        first, *others = _apart(starts)[:MOST_STARTS]
        best = self._descend_past_flats(first)
        for start in others:
            end = self._descend_past_flats(start, best)
            agree = math.isclose(end.cost, best.cost, rel_tol=SAME_COST, abs_tol=len(self._series) * EXACT**2)
            best = min(best, end, key=lambda each: each.cost)
            if agree and not self._edges(best.places):  # on a plain, all descents agree
                break
        return best

    def _descend_past_flats(self, start: Vector, known: _End | None = None) -> _End:
        """Descend, and where a setting has ceased to act, descend again from just beyond its flat region."""
        best = self._descend(start, known=known)
        if best is known:  # its edges have been tried
            return best
        for _ in start:
            beyond = min(map(self._descend, self._edges(best.places)), key=lambda end: end.cost, default=best)
            if beyond.cost >= best.cost:
                break
            best = beyond
        return best

    def _edges(self, places: Vector) -> list[Vector]:
        """Return the nearest places at which the settings that have no effect here begin to have one."""
        if math.isinf(self._cost(places)):
            return []
        flats = {
            index: self._flat(places, index) for index in range(len(places)) if not self._slope(places, index).any()
        }
        return [
            _moved(places, index, min(max(edge + side * PAST_THE_EDGE, 0.0), 1.0))
            for index, flat in flats.items()
            for edge, bound, side in zip(flat, _WHOLE_RANGE, (-1, 1), strict=True)
            if edge != bound
        ]

    def _flat(self, places: Vector, index: int) -> Span:
        """Return the stretch of its scale over which one setting changes nothing."""
        here = self._residuals(places)

        def is_same(place: float) -> bool:
            return self._is_nothing(self._residuals(_moved(places, index, place)) - here)

        def edge(probes: Vector) -> float:
            inside = float(places[index])
            for outside in probes.tolist():
                if not is_same(outside):
                    while abs(outside - inside) > PAST_THE_EDGE:
                        middle = 0.5 * (inside + outside)
                        inside, outside = (middle, outside) if is_same(middle) else (inside, middle)
                    break
                inside = outside
            return inside

        return edge(_PROBES[places[index] > _PROBES][::-1]), edge(_PROBES[places[index] < _PROBES])

    def _is_idle(self, index: int, scouts: Sequence[Vector]) -> bool:
        """Tell whether a setting has no effect with other values of the others either. Failed runs tell nothing."""
        changes = (
            self._residuals(_moved(each, index, float(each[index] < 0.5))) - self._residuals(each) for each in scouts
        )
        return all(self._is_nothing(each) or not np.isfinite(each).all() for each in changes)

    def _given_where_flat(self, places: Vector, start: Vector) -> Vector:
        """Give each setting its starting value back, if that changes nothing."""
        here = self._residuals(places)
        for index, given in enumerate(start):
            if self._is_nothing(self._residuals(back := _moved(places, index, given)) - here):
                places = back
        return places

    def _is_nothing(self, change: Vector) -> bool:
        """Tell whether a change of the residuals is no more than the noise of a run's solvers."""
        return bool(np.abs(change * (self._scales / self._usual)[self._series]).max() < NO_EFFECT)

    def _descend(self, places: Vector, may_move: Any = True, known: _End | None = None) -> _End:
        """Go downhill. A descent that comes close to a ``known`` end from above is taken to end there too."""
        from scipy.optimize import least_squares

        free = np.broadcast_to(may_move, len(places))
        unmoved = _End(places, self._cost(places), True)
        if not free.any() or math.isinf(unmoved.cost):
            return unmoved

        # SciPy's first step is as long as its start is far from zero, so its scale runs from 1 to 2.
        def filled(shifted: Vector) -> Vector:
            everything = places.copy()
            everything[free] = shifted - 1.0
            return everything

        def slopes(shifted: Vector) -> Matrix:
            here = filled(shifted)
            if known and np.abs(here - known.places).max() < CLOSE and self._cost(here) >= known.cost:
                raise _ArrivedError
            return np.column_stack([self._slope(here, index) for index in np.flatnonzero(free).tolist()])

        start = places[free] + 1.0
        try:
            if not slopes(start).any():
                return unmoved
            answer = least_squares(
                lambda shifted: self._residuals(filled(shifted)),
                start,
                slopes,
                bounds=(1.0, 2.0),
                ftol=1e-6,
                xtol=1e-6,
                max_nfev=MOST_STEPS,
            )
        except _ArrivedError:
            return known or unmoved
        end = _End(filled(answer.x), 2 * answer.cost, answer.status > 0)
        return end if end.cost <= unmoved.cost else unmoved

    def _reweigh(self, places: Vector) -> bool:
        """Scale each series by its own RMSE, and tell whether that changed how they weigh against each other."""
        residuals = self._residuals(places)
        changes = np.array([root_mean_square(residuals[self._series == each]) for each in range(len(self._scales))])
        scales = np.maximum(self._scales * changes, 1e-3 * self._usual)
        changes, self._scales = scales / self._scales, scales
        return bool(changes.max() > (1 + WEIGHTS_SETTLED) * changes.min())

    def _rounded(self, places: Vector) -> Vector:
        return np.array([each.place(each.rounded(at)) for each, at in zip(self._unknowns, places, strict=True)])

    def _cost(self, places: Vector) -> float:
        return float(np.nan_to_num(np.sum(self._residuals(places) ** 2), nan=math.inf, posinf=math.inf))

    def _residuals(self, places: Vector) -> Vector:
        """Return the weighted misses. Between whole numbers they are interpolated, with one more run for each."""
        values = [each.value(at) for each, at in zip(self._unknowns, places, strict=True)]
        fractions = {}
        for index, unknown in enumerate(self._unknowns):
            if unknown.whole:
                below, fractions[index] = divmod(round(values[index], 9), 1)
                values[index] = int(below)
        misses = last = self._misses(tuple(values))
        for index in sorted(filter(fractions.get, fractions), key=lambda index: -fractions[index]):
            values[index] += 1
            following = self._misses(tuple(values))
            misses, last = misses + fractions[index] * (following - last), following
        return misses / self._scales[self._series]

    def _slope(self, places: Vector, index: int, both_ways: bool = False) -> Vector:
        """Return how the residuals change with one setting. A side that is out of bounds or fails is not used."""
        step = self._unknowns[index].step(places[index])
        here = self._residuals(places)
        slopes: list[Vector] = []
        for move in (step, -step):
            if 0 <= places[index] + move <= 1 and (both_ways or not slopes):
                change = self._residuals(_moved(places, index, places[index] + move)) - here
                if np.isfinite(change).all():
                    slopes.append(np.zeros(len(here)) if self._is_nothing(change) else change / move)
        return np.mean(slopes, axis=0) if slopes else np.zeros(len(here))


def _apart(starts: Sequence[Vector]) -> list[Vector]:
    """Leave out each start that is near an earlier one, since it would likely lead to the same valley."""
    kept: list[Vector] = []
    for start in starts:
        if all(np.abs(start - each).max() > APART for each in kept):
            kept.append(start)
    return kept


def _moved(places: Vector, index: int, place: float) -> Vector:
    return np.where(np.arange(len(places)) == index, place, places)
