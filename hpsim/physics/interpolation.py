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
