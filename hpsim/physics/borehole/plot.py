"""Spreads boreholes over a plot, so that they cool each other as little as possible."""

from functools import lru_cache

import numpy as np

from hpsim.physics.kernel import Matrix, Vector

Places = tuple[tuple[float, float], ...]

# About so many places inside the plot are tried, and so many along its edge.
INNER_PLACES, EDGE_PLACES = 4000, 1500
MOST_ROUNDS = 30
# The distance that heat spreads in a plant's life. Holes that are much further apart do not feel each other.
REACH_M = 40.0
ROUNDING_M = 1e-6


def area_m2(outline: Places) -> float:
    """Return the area within an outline.

    >>> area_m2(((0, 0), (40, 0), (40, 10), (10, 10), (10, 30), (0, 30)))
    600.0
    """
    starts, ends = _sides(outline)
    return float(0.5 * abs(_cross(starts - starts[0], ends - starts[0]).sum()))


def crossing_sides(outline: Places) -> tuple[int, int] | None:
    """Return the first two sides that cross each other, counted from 1."""
    starts, ends = _sides(outline)
    along = (ends - starts)[:, None]
    straddles = _cross(along, starts - starts[:, None]) * _cross(along, ends - starts[:, None]) < 0.0
    return next(((int(one) + 1, int(other) + 1) for one, other in np.argwhere(straddles & straddles.T)), None)


@lru_cache(maxsize=256)
def spread(outline: Places, setback_m: float, count: int, others: Places) -> Places:
    """Return places for so many holes, away from ``others`` too. There are none if the setback leaves no room.

    Each hole in turn moves to the place where it feels the rest least, until none moves.
    """
    places = _allowed_places(outline, setback_m)
    if not len(places):
        return ()

    def felt_from(place: complex) -> Vector:
        distances_m = np.abs(places - place) + ROUNDING_M
        return np.exp(-distances_m / REACH_M) / distances_m

    # With nothing else to feel, the first hole goes to the furthest corner.
    crowding = sum((felt_from(complex(*each)) for each in others), ROUNDING_M * felt_from(places.mean() + 0.1j))
    chosen: list[int] = []
    for _ in range(count):
        chosen.append(int(crowding.argmin()))
        crowding += felt_from(places[chosen[-1]])
    for _ in range(MOST_ROUNDS):
        before = list(chosen)
        for number, place in enumerate(before):
            crowding -= felt_from(places[place])
            chosen[number] = int(crowding.argmin())
            crowding += felt_from(places[chosen[number]])
        if chosen == before:
            break
    return tuple(sorted((round(each.real, 2), round(each.imag, 2)) for each in places[chosen].tolist()))


def covered_m2(places_m: Matrix, margin_m: float) -> float:
    """Return the area of the smallest convex figure round a square at each place, with this half side.

    >>> covered_m2(np.array([[0.0, 0.0], [10.0, 0.0]]), 5.0)
    200.0
    """
    from scipy.spatial import ConvexHull

    corners_m = (places_m - places_m[0])[:, None] + margin_m * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    return float(ConvexHull(corners_m.reshape(-1, 2)).volume)


@lru_cache(maxsize=8)
def _allowed_places(outline: Places, setback_m: float) -> np.ndarray:
    """Return a grid within the setback, and points along it, with east as the real part and north as the imaginary."""
    starts, ends = _sides(outline)
    step_m = np.sqrt(area_m2(outline) / INNER_PLACES)
    east_m, north_m = (
        np.linspace(each.min(), each.max(), min(int(np.ptp(each) / step_m) + 2, EDGE_PLACES))
        for each in (starts.real, starts.imag)
    )
    tried = [(east_m[:, None] + 1j * north_m).ravel()]
    perimeter_m = np.abs(ends - starts).sum()
    for start, end in zip(starts, ends, strict=True):
        side = np.linspace(start, end, int(EDGE_PLACES * abs(end - start) / perimeter_m) + 2)
        across = 1j * (end - start) / abs(end - start) * setback_m
        tried += [side + across, side - across]
    normals = 1j * (ends - starts) / np.abs(ends - starts)
    halfway = 0.5 * (normals + np.roll(normals, 1))
    mitres = setback_m * halfway / np.maximum(np.abs(halfway) ** 2, ROUNDING_M)
    places = np.concatenate([*tried, starts + mitres, starts - mitres])
    nearest_m, is_inside = np.full(len(places), np.inf), np.zeros(len(places), dtype=bool)
    for start, end in zip(starts, ends, strict=True):
        share = ((places - start) / (end - start)).real.clip(0.0, 1.0)
        nearest_m = np.minimum(nearest_m, np.abs(places - start - share * (end - start)))
        is_level = (start.imag > places.imag) != (end.imag > places.imag)
        is_inside ^= is_level & ((_cross(end - start, places - start) > 0.0) == (end.imag > start.imag))
    return places[(is_inside | (nearest_m < ROUNDING_M)) & (nearest_m > setback_m - ROUNDING_M)]


def _sides(outline: Places) -> tuple[np.ndarray, np.ndarray]:
    starts = np.array([complex(*corner) for corner in outline])
    ends = np.roll(starts, -1)
    return starts[starts != ends], ends[starts != ends]


def _cross(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (np.conj(one) * other).imag
