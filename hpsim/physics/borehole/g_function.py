"""The g-function of a field: how the wall's temperature follows a step of load (Eskilson 1987).

pygfunction finds that of a rectangle from finite line sources with one wall temperature (Cimmino and Bernier 2014;
Prieto and Cimmino 2021), and ``irregular`` that of any other field. Time appears only as the *spread*, diffusivity
times time in m², so one g-function serves every soil.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hpsim.physics.borehole import irregular
from hpsim.physics.borehole.irregular import Field
from hpsim.physics.kernel import Matrix, Vector

# Each spread is this multiple of the one before. Steps must be short while the load shifts to a field's outer holes.
SHORT_GROWTH, LONG_GROWTH = 1.45, 3.0
# The first spread, about ten days. Until then a hole feels little of its ends, and no neighbour. Both must be this
# many roots of the spread away, or else it is shorter.
FIRST_SPREAD_M2 = 1.0
ROOTS_TO_NEIGHBOUR, ROOTS_TO_END = 6.0, 20.0
# By this spread, over the square of its size, a field has come to rest.
SETTLED_SPREAD = 10.0


class Pattern(NamedTuple):
    """Equal, upright holes on a square grid. ``buried_m`` is the depth of their top."""

    rows: int
    columns: int
    spacing_m: float
    length_m: float
    buried_m: float
    radius_m: float


def g_function(pattern: Pattern | Field, spread_m2: Vector, hollow: bool) -> Vector:
    """Return the g-function. A ``hollow`` hole has no ground inside its wall, as suits a filling with its own capacity.

    What ends and neighbours add to an endless line source is smooth, so that is the part which is interpolated.
    """
    from scipy.interpolate import CubicSpline

    known_m2, added = _ends_and_neighbours(pattern) if isinstance(pattern, Pattern) else _irregular(pattern)[:2]
    spread_m2 = np.minimum(spread_m2, known_m2[-1])
    later = CubicSpline(np.log(known_m2), added)(np.log(np.maximum(spread_m2, known_m2[0])))
    alone = cylinder_source if hollow else line_source
    begun = np.sqrt(np.minimum(spread_m2 / known_m2[0], 1.0))  # the ends' effect grows with the depth that heat reaches
    return alone(spread_m2 / pattern.radius_m**2) + begun * later


def neighbour_g_function(field: Field, neighbour: int, spread_m2: Vector) -> Vector:
    """Return the g-function from a load on each metre of one neighbour's holes to the field's wall."""
    from scipy.interpolate import CubicSpline

    known_m2, _, values = _irregular(field)
    felt = CubicSpline(np.log(known_m2), values[:, neighbour])(np.log(spread_m2.clip(known_m2[0], known_m2[-1])))
    return np.where(spread_m2 > known_m2[0], np.maximum(felt, 0.0), 0.0)


def line_source(fourier: Vector) -> Vector:
    """Return the g-function of an endless line at the wall's distance (Carslaw and Jaeger 1959).

    >>> line_source(np.array([100.0])).round(2).tolist()
    [2.71]
    """
    from scipy.special import exp1

    return 0.5 * exp1(0.25 / fourier)


def cylinder_source(fourier: Vector) -> Vector:
    """Return the g-function at the wall of an endless, hollow cylinder (Carslaw and Jaeger 1959).

    >>> (cylinder_source(np.array([1.0, 100.0])) / math.tau).round(3).tolist()
    [0.128, 0.433]
    """
    from scipy.special import j1, y1

    log_step = 0.2
    wave = np.exp(np.arange(-16.0, 14.0, log_step))
    weight = 4.0 / math.pi**2 * log_step / (wave**2 * (j1(wave) ** 2 + y1(wave) ** 2))
    return -np.expm1(-np.outer(fourier, wave**2)) @ weight


@lru_cache(maxsize=1024)
def _ends_and_neighbours(pattern: Pattern) -> tuple[Vector, Vector]:
    """Return spreads, and by how much the field's g-function then exceeds that of an endless line."""
    from pygfunction.borefield import Borefield

    rows, columns, spacing_m, length_m, buried_m, radius_m = pattern
    spread_m2 = _spreads_m2(spacing_m if rows * columns > 1 else math.inf, length_m, length_m + buried_m, radius_m)
    field = Borefield.rectangle_field(rows, columns, spacing_m, spacing_m, length_m, buried_m, radius_m)
    values = field.evaluate_g_function(
        1.0, spread_m2, method="equivalent", boundary_condition="UBWT", options={"approximate_FLS": True}
    )
    return spread_m2, values - line_source(spread_m2 / radius_m**2)


@lru_cache(maxsize=256)
def _irregular(field: Field) -> tuple[Vector, Vector, Matrix]:
    """Return the same for any field, and the g-function of each neighbour."""
    shortest_m = min(bore.length_m for bore in field.bores)
    depth_m = max(bore.length_m + bore.buried_m for bore in field.every_bore)
    spread_m2 = _spreads_m2(irregular.least_distance_m(field), shortest_m, depth_m, field.radius_m)
    return spread_m2, *irregular.solve(field, spread_m2)


def _spreads_m2(apart_m: float, length_m: float, depth_m: float, radius_m: float) -> Vector:
    """Return the spreads at which a field is solved. In pygfunction each costs time, and rests on those before."""
    first_m2 = min(FIRST_SPREAD_M2, (apart_m / ROOTS_TO_NEIGHBOUR) ** 2, (length_m / ROOTS_TO_END) ** 2)
    spreads_m2 = [max(first_m2, radius_m**2)]  # its steps are unstable before heat has reached the wall
    while spreads_m2[-1] < SETTLED_SPREAD * depth_m**2:
        shifting = (0.5 * apart_m) ** 2 < spreads_m2[-1] < (0.5 * depth_m) ** 2
        spreads_m2.append(spreads_m2[-1] * (SHORT_GROWTH if shifting else LONG_GROWTH))
    return np.array(spreads_m2)
