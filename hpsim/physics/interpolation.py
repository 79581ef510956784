"""Look-ups in tables, for compiled code. Outside a table its edge holds: callers say so where that matters."""

from hpsim.physics.kernel import Matrix, Vector, kernel


@kernel
def nearest_within(knots: Vector, at: float) -> float:
    """Return the point of the knots' range that is nearest."""
    return min(max(at, knots[0]), knots[-1])


@kernel
def locate(knots: Vector, at: float) -> tuple[int, int, float]:
    """Return the two rising knots round a point, and its share of the way between them."""
    if len(knots) == 1:
        return 0, 0, 0.0
    upper = 1
    while upper < len(knots) - 1 and knots[upper] < at:
        upper += 1
    return upper - 1, upper, (nearest_within(knots, at) - knots[upper - 1]) / (knots[upper] - knots[upper - 1])


@kernel
def bilinear(rows: Vector, columns: Vector, values: Matrix, row_at: float, column_at: float) -> float:
    """Return the value between the four nearest cells."""
    top, bottom, down = locate(rows, row_at)
    left, right, across = locate(columns, column_at)
    upper = (1.0 - across) * values[top, left] + across * values[top, right]
    lower = (1.0 - across) * values[bottom, left] + across * values[bottom, right]
    return (1.0 - down) * upper + down * lower


@kernel
def cubic_at(values: Vector, place: float) -> float:
    """Return the cubic through the four nearest of evenly spaced values. There must be two on each side of the place.

    >>> import numpy as np
    >>> round(float(cubic_at(np.arange(6.0) ** 3, 2.5)), 9)
    15.625
    """
    node = int(place)
    share = place - node
    before = values[node - 1]
    here = values[node]
    after = values[node + 1]
    beyond = values[node + 2]
    bend_here = before - 2.0 * here + after
    bend_after = here - 2.0 * after + beyond
    sag = share * (1.0 - share) / 6.0 * ((2.0 - share) * bend_here + (1.0 + share) * bend_after)
    return here + share * (after - here) - sag
