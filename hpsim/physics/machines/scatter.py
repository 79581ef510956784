"""A surface through scattered points in three dimensions.

It is a level plus a weighted sum of the distances to the points, which is kriging with a linear variogram. It meets
every point and is continuous. For points on one line it is the usual linear interpolation.
"""

import math
from dataclasses import dataclass

import numpy as np

from hpsim.physics.kernel import Matrix, Vector, summing_kernel

# Points that are nearer to each other than this count as one, with their mean.
SAME_PLACE = 0.02


@dataclass(frozen=True)
class Scatter:
    """``places`` has a column for each point. Outside the box from ``low`` to ``high``, its nearest side holds."""

    places: Matrix
    weights: Vector
    level: float
    low: Vector
    high: Vector


def flat(level: float) -> Scatter:
    """Return the surface that has one value everywhere."""
    return Scatter(np.zeros((3, 0)), np.zeros(0), level, np.zeros(3), np.zeros(3))


def through(places: Matrix, values: Vector) -> Scatter:
    """Return the surface through values.

    >>> line = through(np.array([[0.0, 0, 0], [1, 0, 0], [3, 0, 0]]), np.array([1.0, 2.0, 6.0]))
    >>> round(float(value_at(line, 2.0, 0.0, 0.0)), 9), round(float(value_at(line, 9.0, 0.0, 0.0)), 9)
    (4.0, 6.0)
    """
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    kept, group = np.unique((distances < SAME_PLACE).argmax(axis=1), return_inverse=True)
    means = np.bincount(group, values) / np.bincount(group)
    system = np.ones((len(kept) + 1, len(kept) + 1))
    system[:-1, :-1] = distances[np.ix_(kept, kept)]
    system[-1, -1] = 0.0
    solved = np.linalg.solve(system, np.append(means, 0.0))
    return Scatter(places[kept].T.copy(), solved[:-1].copy(), float(solved[-1]), places.min(axis=0), places.max(axis=0))


@summing_kernel
def value_at(scatter: Scatter, x: float, y: float, z: float) -> float:
    """Return the surface's value at a place."""
    places, weights, low, high = scatter.places, scatter.weights, scatter.low, scatter.high
    x = min(max(x, low[0]), high[0])
    y = min(max(y, low[1]), high[1])
    z = min(max(z, low[2]), high[2])
    value = scatter.level
    for point in range(len(weights)):
        squared = (x - places[0, point]) ** 2 + (y - places[1, point]) ** 2 + (z - places[2, point]) ** 2
        value += weights[point] * math.sqrt(squared)
    return value
