"""What a figure is likely to be at designs that have not been tried, and how sure that is.

A surface is a Gaussian process with Matérn's covariance of order 5/2 (Rasmussen and Williams 2006, Gaussian Processes
for Machine Learning, sections 2.2 and 4.2). It knows nothing of plants. Distances are shares of the ranges.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpsim.physics.kernel import Matrix, Vector

# The variance of a surface's level, over that of its course. It is large, since the level is not known beforehand.
LEVEL = 10.0
# Every figure is rough by about this share of its spread, since controllers switch and days are counted.
ROUGHNESS = 1e-3
# The spreads that are assumed at first, of a relative cost and of a relative margin. Each counts as two designs.
COST_SPREAD, MARGIN_SPREAD, WEIGHT_OF_ASSUMED = 0.3, 1.0, 2
# Far from its limit, a margin bends or levels off. So a surface may miss each margin by this share of it.
MARGIN_SLACK = 0.2
# If the kept designs all have a margin of zero, the others are taken to lie this near to the limit.
SCALE_BESIDE_ZEROS = 0.12
SWEEPS = 8


class Guess(NamedTuple):
    """A normal distribution for each of some designs."""

    mean: Vector
    deviation: Vector

    def chance_below_zero(self) -> Vector:
        from scipy.special import ndtr

        return ndtr(-self.mean / self.deviation)

    def gain_below_zero(self) -> Vector:
        """Return how far below zero the figure is expected to lie, if a value above zero counts as none."""
        density = np.exp(-0.5 * (self.mean / self.deviation) ** 2) / math.sqrt(2 * math.pi)
        return self.deviation * density - self.mean * self.chance_below_zero()


class Surface:
    """A figure's course through its ``values`` at the places that are ``known``, whose ``noise`` is a variance."""

    def __init__(self, known: Matrix, values: Vector, noise: Vector, spread: float) -> None:
        self._known, self._values, self._noise, self._spread = known, values, noise, spread
        self._inverse = np.linalg.inv(_likeness(known, known) + np.diag(ROUGHNESS**2 + noise / spread**2))
        self._weights = self._inverse @ values

    def at(self, places: Matrix) -> Guess:
        likeness = _likeness(places, self._known)
        left = LEVEL + 1 - (likeness @ self._inverse * likeness).sum(axis=1)
        return Guess(likeness @ self._weights, self._spread * np.sqrt(np.maximum(left, 1e-12)))

    def left_out(self) -> Guess:
        """Return what the other known places say of each (Rasmussen and Williams 2006, eq. 5.12)."""
        own = self._inverse.diagonal()
        variance = np.maximum(self._spread**2 / own - self._noise, 1e-12)
        return Guess(self._values - self._weights / own, np.sqrt(variance))

    def likely_spread(self, assumed: float, count: float) -> float:
        """Return the spread that the values show, if they count as so many designs."""
        squares = self._values @ self._weights + WEIGHT_OF_ASSUMED * assumed**2
        return math.sqrt(squares / (count + WEIGHT_OF_ASSUMED))


def of_costs(known: Matrix, costs: Vector, least: float) -> Surface:
    """Return the surface of the share by which a design is dearer than the least so far."""
    values, noise = np.arcsinh((costs - least) / _usual_size(costs)), np.zeros(len(costs))
    spread = Surface(known, values, noise, COST_SPREAD).likely_spread(COST_SPREAD, len(costs))
    return Surface(known, values, noise, spread)


def of_margins(known: Matrix, margins: Vector) -> Surface:
    """Return the surface of a limit's margin, which is above zero where the limit is broken.

    Some margins stop at a level. Unmet heat is zero however much room there is, and no more than all of the water
    can freeze. Such a value only says "this or beyond". It is replaced by the value and the noise that have the same
    effect, by expectation propagation (ibid., section 3.6).
    """
    if not margins.all():  # one that comes in steps, as fuses do, tells no more
        margins = np.maximum(margins, 0.0)
    beyond = 1.0 * _is_shared(margins, margins.max()) * (margins > 0)
    beyond -= _is_shared(margins, margins.min()) * (margins < 0) + (margins == 0)
    given = np.arcsinh(margins / _usual_size(margins)) * (1.0 if margins.all() else SCALE_BESIDE_ZEROS)
    is_open, values, spread = beyond != 0, given, MARGIN_SPREAD
    noise = np.where(is_open, MARGIN_SPREAD, MARGIN_SLACK * given) ** 2
    for _ in range(SWEEPS):
        surface = Surface(known, values, noise, spread)
        spread = surface.likely_spread(MARGIN_SPREAD, len(margins) - 0.5 * is_open.sum())
        mean, deviation = surface.left_out()
        shift, new_noise = _as_if_below_zero(Guess(beyond * (given - mean), deviation))
        # Half a step at a time, or the neighbours' changes would overshoot.
        share = np.where(is_open, noise / (noise + new_noise), 0.0)
        values = values + share * (given - beyond * shift - values)
        noise = np.where(is_open, 2 * share * new_noise, noise)
    return Surface(known, values, noise, spread)


def _as_if_below_zero(guess: Guess) -> tuple[Vector, Vector]:
    """Return the measured value and its noise that would move a guess as the news "it is below zero" does."""
    from scipy.special import erfcx

    room = np.clip(-guess.mean / guess.deviation, -100, 5)
    pull = math.sqrt(2 / math.pi) / erfcx(-room / math.sqrt(2))
    narrowing = pull * (room + pull)
    return guess.mean - guess.deviation / (room + pull), guess.deviation**2 * (1 / narrowing - 1)


def _is_shared(values: Vector, level: float) -> NDArray[np.bool_]:
    return (values == level) & (np.count_nonzero(values == level) > 1)


def _usual_size(values: Vector) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0


def _likeness(places: Matrix, others: Matrix) -> Matrix:
    scaled = math.sqrt(5) * np.linalg.norm(places[:, np.newaxis] - others, axis=2)
    return LEVEL + (1 + scaled + scaled**2 / 3) * np.exp(-scaled)
