"""Chooses the grid of a case: lines through everything in it, fine cells near by, and growing cells beyond."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from hpsim.design.ground.case import Board, BuriedPipe, Case, Grid, SoilLayer
from hpsim.errors import SettingError
from hpsim.physics.ground.buried_pipe import square_side_m
from hpsim.physics.kernel import Vector

# About 200 MB, with the fields that are kept.
MOST_CELLS = 250_000
# The smallest cell sets the time step, so lines that are closer than this share of a cell become one.
_CLOSEST = 0.4


@dataclass
class _Axis:
    """What one direction must resolve: stretches with their cell size, and lines with the foremost first."""

    low_m: float
    high_m: float
    grid: Grid
    fine: list[tuple[float, float, float]] = field(default_factory=list)
    lines_m: list[float] = field(default_factory=list)

    def add(self, lines_m: tuple[float, ...], reach_m: float, cell_m: float = np.inf) -> None:
        cell_m = min(cell_m, self.grid.cell_m)
        self.lines_m += lines_m
        self.fine += [(line - reach_m, line + reach_m, cell_m) for line in lines_m]

    def size_m(self, places_m: Vector) -> Vector:
        size_m = np.full(len(places_m), self.high_m - self.low_m)
        for low_m, high_m, cell_m in self.fine:
            away_m = np.maximum(0.0, np.maximum(low_m - places_m, places_m - high_m))
            size_m = np.minimum(size_m, cell_m + np.log(self.grid.growth) * away_m)
        return size_m

    def edges_m(self) -> Vector:
        kept = [self.low_m, self.high_m]
        for line, size_m in zip(self.lines_m, self.size_m(np.array(self.lines_m)), strict=True):
            if min(abs(line - other) for other in kept) > _CLOSEST * size_m:
                kept.append(line)
        edges = [np.array([self.low_m])]
        # Samples crowd towards both ends of a gap, where the cells are smallest.
        shares = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 2001))
        for low_m, high_m in pairwise(sorted(kept)):
            places_m = low_m + (high_m - low_m) * shares
            cells = np.cumsum([0.0, *(np.diff(places_m) / self.size_m(0.5 * (places_m[:-1] + places_m[1:])))])
            count = max(1, round(cells[-1]))
            _check_count(count + sum(map(len, edges)), "more than ")
            edges.append(np.interp(np.linspace(0.0, cells[-1], count + 1)[1:], cells, places_m))
        return np.concatenate(edges)


def square_m(pipe: BuriedPipe) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the sides, and the top and bottom, of the square that stands for a pipe."""
    half_m = 0.5 * square_side_m(pipe.size.radius_m)
    return (pipe.x_m - half_m, pipe.x_m + half_m), (pipe.depth_m - half_m, pipe.depth_m + half_m)


def grid_edges_m(case: Case) -> tuple[Vector, Vector]:
    """Return the edges of the columns and of the rows."""
    grid = case.grid
    across, down = _Axis(*case.section.x_m, grid), _Axis(0.0, case.section.depth_m, grid)
    down.add((0.0,), grid.reach_m, 0.25 * case.section.depth_m)
    for pipe in case.pipes.values():
        across.fine.append((pipe.x_m - grid.reach_m, pipe.x_m + grid.reach_m, grid.cell_m))
        for axis, (low_m, high_m) in zip((across, down), square_m(pipe), strict=True):
            axis.add((low_m, high_m), 0.5 * (high_m - low_m), (high_m - low_m) / _cells_across(pipe))
    things: list[Board | SoilLayer] = [*case.boards.values(), *case.blocks.values(), *case.layers.values()]
    for thing in things:
        across.add(getattr(thing, "x_m", ()), grid.reach_m)
        down.add(thing.depth_m, 0.0)
    for boundary in case.boundaries.values():
        along, normal = (across, down) if boundary.is_level else (down, across)
        along.add(boundary.span_m or (), grid.reach_m if boundary.is_level else 0.0)
        normal.add((normal.low_m if boundary.edge in ("top", "left") else normal.high_m,), 0.0)
    x_edges_m = _given(across, grid.widths_m, "widths_m", "x_m") if grid.widths_m else across.edges_m()
    z_edges_m = _given(down, grid.heights_m, "heights_m", "depth_m") if grid.heights_m else down.edges_m()
    _check_count((len(x_edges_m) - 1) * (len(z_edges_m) - 1))
    return x_edges_m, z_edges_m


def _cells_across(pipe: BuriedPipe) -> int:
    """The less a pipe is insulated, the more its loss hangs on the soil next to it. These keep the error near 1 %."""
    resistance_m_k_per_w = pipe.size.resistance_m_k_per_w
    return 1 if resistance_m_k_per_w > 2.0 or pipe.mean_c is None else 2 if resistance_m_k_per_w > 0.4 else 4


def _given(axis: _Axis, sizes_m: tuple[float, ...], key: str, extent_key: str) -> Vector:
    span_m = axis.high_m - axis.low_m
    if abs(sum(sizes_m) - span_m) > 0.0005:
        raise SettingError(
            f"grid.{key}",
            f"add up to {sum(sizes_m):g} m, but section.{extent_key} spans {span_m:g} m. Make them agree.",
        )
    return axis.low_m + np.cumsum([0.0, *sizes_m])


def _check_count(cells: int, at_least: str = "") -> None:
    if cells > MOST_CELLS:
        count, limit = (f"{each:,}".replace(",", " ") for each in (cells, MOST_CELLS))
        raise SettingError(
            "grid",
            f"has {at_least}{count} cells, and the limit is {limit}. "
            "Raise grid.cell_m or grid.growth, lower grid.reach_m, or list fewer cells.",
        )
