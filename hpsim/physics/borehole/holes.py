"""Boreholes at any places, with any lengths and tilts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpsim.physics.kernel import Matrix, Vector

# Holes that miss a grid by less than this share of its spacing stand on it.
GRID_TOLERANCE = 1e-3


class Bore(NamedTuple):
    """The active length of one hole. It begins under ``x_m`` to the east and ``y_m`` to the north."""

    x_m: float
    y_m: float
    buried_m: float
    length_m: float
    tilt_deg: float = 0.0  # from the vertical
    azimuth_deg: float = 0.0  # towards which its bottom lies: 0 is north and 90 is east


Bores = tuple[Bore, ...]


def ends_m(bores: Sequence[Bore]) -> tuple[Matrix, Matrix]:
    """Return east, north and depth of each hole's top, and of its bottom."""
    x_m, y_m, buried_m, length_m, tilt_deg, azimuth_deg = np.array(bores, dtype=float).reshape(-1, 6).T
    tilt, azimuth = np.radians(tilt_deg), np.radians(azimuth_deg)
    along = np.column_stack([np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)])
    tops_m = np.column_stack([x_m, y_m, buried_m])
    return tops_m, tops_m + length_m[:, None] * along


def nearest_approach(bores: Bores) -> tuple[Matrix, Matrix]:
    """Return the least distance between the axes of each two holes, and the depth of the first where it occurs.

    The method is that for two segments in Ericson, Real-Time Collision Detection (2005), section 5.1.9.

    >>> nearest_approach((Bore(0, 0, 0, 100, 45, 90), Bore(20, 3, 0, 100)))[1].round(1).tolist()
    [[0.0, 20.0], [20.0, 0.0]]
    """
    tops_m, bottoms_m = ends_m(bores)
    axes_m = bottoms_m - tops_m
    offsets_m = tops_m[:, None] - tops_m[None, :]
    dots = axes_m @ axes_m.T
    first_square, second_square = np.diag(dots)[:, None], np.diag(dots)[None, :]
    on_first, on_second = np.einsum("ik,ijk->ij", axes_m, offsets_m), np.einsum("jk,ijk->ij", axes_m, offsets_m)
    skew = first_square * second_square - dots**2
    is_skew = skew > 1e-12 * first_square * second_square
    first = np.divide(dots * on_second - on_first * second_square, skew, out=np.zeros_like(skew), where=is_skew)
    second = ((dots * first.clip(0, 1) + on_second) / second_square).clip(0, 1)
    first = ((dots * second - on_first) / first_square).clip(0, 1)
    between_m = offsets_m + first[..., None] * axes_m[:, None] - second[..., None] * axes_m[None, :]
    return np.linalg.norm(between_m, axis=2), tops_m[:, 2:] + first * axes_m[:, 2:]


def as_rectangle(bores: Bores) -> tuple[int, int, float] | None:
    """Return rows, columns and spacing, if the holes are equal and upright and fill a square grid, however turned.

    >>> as_rectangle(tuple(Bore(x, y, 4, 200) for x in (0, 6, 12) for y in (1, 7)))
    (2, 3, 6.0)
    """
    if any(bore.tilt_deg or bore[2:4] != bores[0][2:4] for bore in bores):
        return None
    if len(bores) == 1:
        return 1, 1, 0.0
    places = np.array([complex(bore.x_m - bores[0].x_m, bore.y_m - bores[0].y_m) for bore in bores])
    step = min(places[1:], key=abs)
    steps = places / step
    if np.abs(steps - steps.round()).max() > GRID_TOLERANCE:
        return None
    rows, columns = sorted(round(np.ptp(each)) + 1 for each in (steps.real, steps.imag))
    return (rows, columns, round(float(abs(step)), 9)) if rows * columns == len(bores) else None


def outwards_deg(places_m: Matrix) -> Vector:
    """Return the azimuth of each place from the middle of all, or NaN for one in the middle."""
    east_m, north_m = (places_m - places_m.mean(axis=0)).T
    return np.where(np.hypot(east_m, north_m) > 1e-6, np.degrees(np.arctan2(east_m, north_m)) % 360.0, math.nan)
