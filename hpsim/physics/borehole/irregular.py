"""The g-function of holes at any places, and how much neighbours' holes cool them.

The model is pygfunction's: finite line sources in eight segments, with images above the surface and one wall
temperature (Cimmino and Bernier 2014). It is solved in the Laplace domain, which needs no steps in time. There a point
source warms the ground at the distance r by exp(-r √s) / r. Time appears as the *spread*, diffusivity times time in m².
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hpsim.physics.borehole.holes import Bores, ends_m, nearest_approach
from hpsim.physics.kernel import Indices, Matrix, Vector

# Where the segments meet, as shares of the length. They are shortest at the ends, as in pygfunction.
EDGES = np.array([0.0, 0.02, 0.0697, 0.1932, 0.5, 0.8068, 0.9303, 0.98, 1.0])
SEGMENTS = len(EDGES) - 1
# In a larger field, holes that are crowded alike share one load, as in Prieto and Cimmino (2021).
MOST_GROUPS = 40
# The distance that heat spreads in about ten years.
CROWDING_M = 30.0
# A pair of holes is summed with a point for each distance between them, within these numbers for a hole.
FEWEST_POINTS, MOST_POINTS = 8, 512
IMAGE_POINTS = 64
POINT_PAIRS_AT_ONCE = 100_000
# A source is not felt beyond this many times 1 / √s.
FELT_REACH = 20.0
# The transform is solved this many times beyond the spreads that are asked for, on both sides.
MARGIN = 16.0
# Keeps rounding errors from growing as the transform is undone.
INVERSION_CUTOFF = 1e-6


class Field(NamedTuple):
    """The holes of a field, and those of each neighbour."""

    bores: Bores
    radius_m: float
    neighbours: tuple[Bores, ...] = ()

    @property
    def every_bore(self) -> Bores:
        return sum(self.neighbours, self.bores)


def least_distance_m(field: Field) -> float:
    """Return how near any hole comes to one of the field's."""
    distances_m = _distances_m(field.every_bore)[: len(field.bores)]
    return float(distances_m[np.triu_indices(len(field.bores), 1, distances_m.shape[1])].min(initial=math.inf))


def solve(field: Field, spreads_m2: Vector) -> tuple[Vector, Matrix]:
    """Return, at rising spreads, how much the g-function exceeds that of an endless line, and each neighbour's.

    A neighbour's g-function gives the field's wall for a load on each metre of that neighbour's holes.
    """
    from scipy.special import k0

    laplace = 2.0 ** np.arange(-math.ceil(math.log2(MARGIN * spreads_m2[-1])), math.log2(MARGIN / spreads_m2[0]))
    groups = _groups(field)
    own_groups = groups[: len(field.bores)].max() + 1
    own = own_groups * SEGMENTS
    groups_m = np.bincount(groups, [bore.length_m for bore in field.every_bore])
    lengths_m = np.outer(groups_m[:own_groups], np.diff(EDGES)).ravel()
    mutual = _mutual_m(field, groups, np.sqrt(laplace))
    loads = np.linalg.solve(mutual[:, :own, :own], lengths_m[:, None])[..., 0]  # that make the wall's g-function 1
    total_m = loads @ lengths_m
    added = lengths_m.sum() / total_m - k0(field.radius_m * np.sqrt(laplace))
    # By reciprocity, a neighbour cools the field's wall as much as the field's own load cools the neighbour.
    felt = np.einsum("si,sij->sj", loads, mutual[:, :own, own:]) / total_m[:, None]
    by_neighbour = felt.reshape(len(laplace), len(field.neighbours), SEGMENTS).sum(axis=2)
    in_time = _inverted(laplace, np.column_stack([added, by_neighbour]), spreads_m2)
    return in_time[:, 0], in_time[:, 1:]


def _inverted(laplace: Vector, transforms: Matrix, spreads_m2: Vector) -> Matrix:
    """Return the responses to a step, by fitting each transform with terms that rise as exponentials."""
    weights = np.linalg.lstsq(laplace / (laplace + laplace[:, None]), transforms, rcond=INVERSION_CUTOFF)[0]
    return -np.expm1(-np.outer(spreads_m2, laplace)) @ weights


@lru_cache(maxsize=2)
def _distances_m(bores: Bores) -> Matrix:
    return nearest_approach(bores)[0]


def _groups(field: Field) -> Indices:
    """Return the group of each hole. The field's own come first, and then one for each neighbour."""
    count = len(field.bores)
    own = np.arange(count) if count <= MOST_GROUPS else _alike(field.bores)
    theirs = [own.max() + 1 + number for number, bores in enumerate(field.neighbours) for _ in bores]
    return np.array([*own, *theirs])


def _alike(bores: Bores) -> Indices:
    """Halve the least alike group again and again, by length or by the crowding at the top or the bottom."""
    tops_m, bottoms_m = ends_m(bores)
    traits = [np.log([bore.length_m for bore in bores])]
    for places_m in (tops_m, bottoms_m):
        distances_m = np.linalg.norm(places_m[:, None] - places_m, axis=2)
        traits.append(np.log(np.log1p(CROWDING_M / (1.0 + distances_m)).sum(axis=1)))
    table, groups = np.column_stack(traits), np.zeros(len(bores), dtype=np.int64)
    for new in range(1, MOST_GROUPS):
        scatter = np.array([table[groups == each].var(axis=0) * (groups == each).sum() for each in range(new)])
        if scatter.max() < 1e-12:
            break
        group, trait = np.unravel_index(scatter.argmax(), scatter.shape)
        groups[(groups == group) & (table[:, trait] > table[groups == group, trait].mean())] = new
    return groups


def _mutual_m(field: Field, groups: Indices, roots: Vector) -> np.ndarray:
    """Return, for each root of s, the g-function between each two segments of groups times the one's length."""
    bores, count = field.every_bore, groups.max() + 1
    lengths_m = np.array([bore.length_m for bore in bores])
    tops_m, bottoms_m = ends_m(bores)
    half = np.zeros((count, count, len(roots), SEGMENTS, SEGMENTS))  # each pair of holes once
    for first, second, points in _pairs(field, lengths_m):
        shares, weights = _quadrature(points)
        here_m, there_m = (
            tops_m[each, None] + shares[:, None] * (bottoms_m - tops_m)[each, None] for each in (first, second)
        )
        itself = first[0] == second[0]
        wall_m = here_m + np.array([field.radius_m * itself, 0.0, 0.0])
        sums = -_line_sums(wall_m, there_m * (1, 1, -1), weights, roots)  # the image above the surface
        if not itself:
            sums += _line_sums(here_m, there_m, weights, roots)
        scale_m2 = lengths_m[first] * lengths_m[second] * (0.25 if itself else 0.5)
        np.add.at(half, (groups[first], groups[second]), sums * scale_m2[:, None, None, None])
    own_m = {each: _own_m(each, field.radius_m, roots) for each in set(lengths_m[: len(field.bores)])}
    for group, bore in zip(groups, field.bores, strict=False):
        half[group, group] += 0.5 * own_m[bore.length_m]
    matrices = half.transpose(2, 0, 3, 1, 4).reshape(len(roots), count * SEGMENTS, count * SEGMENTS)
    return matrices + matrices.transpose(0, 2, 1)


def _pairs(field: Field, lengths_m: Vector) -> Iterator[tuple[Indices, Indices, int]]:
    """Yield batches of pairs that need equally many points, and last each hole with itself, for its image."""
    first, second = np.triu_indices(len(field.bores), 1, len(lengths_m))
    needed = np.maximum(lengths_m[first], lengths_m[second]) / _distances_m(field.every_bore)[first, second]
    points = 2 ** np.ceil(np.log2(needed.clip(FEWEST_POINTS, MOST_POINTS))).astype(int)
    own = np.arange(len(field.bores))
    kinds = [(first[points == each], second[points == each], int(each)) for each in np.unique(points)]
    for ones, others, count in (*kinds, (own, own, IMAGE_POINTS)):
        at_once = max(POINT_PAIRS_AT_ONCE // len(_quadrature(count)[0]) ** 2, 1)
        for start in range(0, len(ones), at_once):
            yield ones[start : start + at_once], others[start : start + at_once], count


@lru_cache
def _quadrature(points: int) -> tuple[Vector, Matrix]:
    """Return at least so many of Gauss's points along a hole, and the weight of each in each segment."""
    shares, weights = [], []
    for segment, (top, bottom) in enumerate(pairwise(EDGES)):
        count = max(math.ceil(points * (bottom - top) + 0.5), points // SEGMENTS)  # the short ends carry the most load
        nodes, own = np.polynomial.legendre.leggauss(count)
        shares.append(top + 0.5 * (bottom - top) * (nodes + 1.0))
        weights.append(np.outer(0.5 * (bottom - top) * own, np.arange(SEGMENTS) == segment))
    return np.concatenate(shares), np.concatenate(weights).astype(np.float32)


def _line_sums(here_m: np.ndarray, there_m: np.ndarray, weights: Matrix, roots: Vector) -> np.ndarray:
    """Return exp(-r √s) / r summed over the points of two holes, by pair, root and the segments of both."""
    squares_m2 = sum((here_m[:, :, None, axis] - there_m[:, None, :, axis]) ** 2 for axis in range(3))
    distances_m = np.sqrt(squares_m2, dtype=np.float32)  # single precision is several times as fast
    pairs, points, _ = distances_m.shape
    inverse, least_m = 1.0 / distances_m, distances_m.min()
    sums = np.zeros((pairs, len(roots), SEGMENTS, SEGMENTS))
    for number, root in enumerate(roots[roots * least_m < FELT_REACH].tolist()):
        felt = np.minimum(distances_m, 2.0 * FELT_REACH / root)  # numbers that underflow are slow
        felt *= -root
        np.exp(felt, out=felt)
        felt *= inverse
        sums[:, number] = weights.T @ (felt.reshape(-1, points) @ weights).reshape(pairs, points, SEGMENTS)
    return sums


def _own_m(length_m: float, radius_m: float, roots: Vector) -> np.ndarray:
    """Return the same between the segments of one hole, from its axis to its wall.

    The double integral is the second difference of a single one, in which z = radius × sinh u removes the peak.
    """
    apart_m = length_m * np.abs(EDGES[:, None] - EDGES)[..., None]
    nodes, weights = _own_nodes()
    last = np.arcsinh(apart_m / radius_m)
    u = 0.5 * last * (nodes + 1.0)
    felt = np.exp(-np.minimum(np.multiply.outer(roots, radius_m * np.cosh(u)), 2.0 * FELT_REACH))
    twice_integrated_m = (felt * (0.5 * last * weights * (apart_m - radius_m * np.sinh(u)))).sum(axis=3)
    return -0.5 * np.diff(np.diff(twice_integrated_m, axis=1), axis=2)


@lru_cache
def _own_nodes() -> tuple[Vector, Vector]:
    return np.polynomial.legendre.leggauss(32)
