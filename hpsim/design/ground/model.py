"""Lays a case out on its grid, ready for the solver."""

import math
from dataclasses import dataclass

import numpy as np

from hpsim.design.ground.case import Board, Boundary, BuriedPipe, Case, Exposure
from hpsim.design.ground.forcing import Forcing, forcing_of
from hpsim.design.ground.mesh import grid_edges_m, square_m
from hpsim.documents.words import say
from hpsim.engine.compiler import compiled
from hpsim.errors import SettingError
from hpsim.physics.ground.buried_pipe import face_m2_k_per_w
from hpsim.physics.ground.conduction import Drive, Ground, drive_ground, steps_over
from hpsim.physics.ground.grid import SOIL, VOID, Section, build_drive, build_ground
from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY, SECONDS_PER_DAY, SECONDS_PER_HOUR

# Cells times steps: a minute or two on one core.
MOST_UPDATES = 3e10
# A thing that the grid moves by less than this is not worth a note.
_NOTED_SHIFT_M = 0.005


@dataclass(frozen=True)
class LaidPipe:
    """A pipe's boundary number, its cells in the section's matrices, and the length that the section holds."""

    number: int
    rows: slice
    columns: slice
    length_m: float


@dataclass(frozen=True)
class Model:
    """A case with its field, which ``advance`` changes."""

    case: Case
    section: Section
    ground: Ground
    drive: Drive
    forcing: Forcing
    pipes: dict[str, LaidPipe]
    notes: list[str]

    @property
    def cells(self) -> int:
        return self.section.kind[1:-1, 1:-1].size

    @property
    def step_s(self) -> float:
        """The longest stable step that divides a day, and at most an hour."""
        return _step_s(self.ground)

    def advance(self, first_hour: int, end_hour: int) -> Vector:
        """Move the field through these hours, and return the heat in J that each boundary gave."""
        heat_j = np.zeros(self.drive.values.shape[1])
        compiled(drive_ground)(self.ground, self.drive, first_hour, end_hour, heat_j)
        return heat_j


def build_model(case: Case) -> Model:
    """Return a case at its start, or refuse one that its grid cannot show or that would take too long."""
    layout = _Layout(case)
    section = layout.section
    edges = {"surface": case.surface} | {f"boundaries.{name}": each for name, each in case.boundaries.items()}
    for number, (key, edge) in enumerate(edges.items()):
        layout.lay_edge(key, edge, number)
    for name, board in case.boards.items():
        layout.lay_board(f"boards.{name}", board)
    pipes = {
        name: layout.lay_pipe(f"pipes.{name}", pipe, number)
        for number, (name, pipe) in enumerate(case.pipes.items(), len(edges))
    }
    forcing = forcing_of(case)
    ground, hours = build_ground(section, forcing.start_c), len(forcing.day_of_year)
    _check_work(section, hours, _step_s(ground))
    values, cover = np.zeros((hours, len(edges) + len(pipes))), np.zeros((hours, len(edges)))
    for number, (key, edge) in enumerate(edges.items()):
        values[:, number], cover[:, number] = forcing.under_snow(edge, forcing.values(key, edge))
    drive = build_drive(section, ground, SECONDS_PER_HOUR, values, cover)
    for name, laid in pipes.items():
        drive.values[:, laid.number] = forcing.values(name, case.pipes[name])
        if area_m2 := drive.fed.area_m2[drive.fed.boundaries == laid.number].sum():
            drive.values[:, laid.number] *= laid.length_m / area_m2  # from W/m to W/m²
    return Model(case, section, ground, drive, forcing, pipes, [*forcing.notes, *layout.notes])


def _step_s(ground: Ground) -> float:
    return SECONDS_PER_DAY / steps_over(ground, SECONDS_PER_HOUR, HOURS_PER_DAY)


def _check_work(section: Section, hours: int, step_s: float) -> None:
    updates = section.kind.size * hours * SECONDS_PER_HOUR / step_s
    if updates > MOST_UPDATES:
        smallest_m = min(np.diff(section.x_edges_m).min(), np.diff(section.z_edges_m).min())
        raise SettingError(
            "grid",
            f"would take too long: its smallest cell, {smallest_m:.2g} m, needs steps of "
            f"{step_s:.3g} s, which makes {updates:.1e} cell updates, and the limit is "
            f"{MOST_UPDATES:.0e} (a minute or two). Use larger cells (grid.cell_m), or fewer simulation.warmup_years.",
        )


class _Layout:
    """Fills a section in. Each thing goes to the nearest grid lines; line n follows cell n of the matrices."""

    def __init__(self, case: Case) -> None:
        regions = {f"layers.{name}": each for name, each in case.layers.items()}
        regions |= {f"blocks.{name}": each for name, each in case.blocks.items()}
        soils = [case.section.soil, *(each.soil for each in regions.values())]
        self.section = Section(*grid_edges_m(case), soils, case.section.coordinates == "cylindrical")
        self.notes: list[str] = []
        for number, (key, region) in enumerate(regions.items(), 1):
            self.section.material[self._cells(key, getattr(region, "x_m", None), region.depth_m)] = number

    def lay_edge(self, key: str, edge: Exposure, number: int) -> None:
        section = self.section
        side, span_m = (edge.edge, edge.span_m) if isinstance(edge, Boundary) else ("top", None)
        ring, face = (0, 0) if side in ("top", "left") else (-1, -2)
        if side in ("top", "bottom"):
            columns = self._cells(key, span_m, None)[1]
            self._attach(np.s_[ring, columns], number, edge.mean_w_per_m2 is not None)
            section.below_m2_k_per_w[face, columns] = edge.resistance_m2_k_per_w
        else:
            rows = self._cells(key, None, span_m)[0]
            self._attach(np.s_[rows, ring], number, edge.mean_w_per_m2 is not None)
            section.right_m2_k_per_w[rows, face] = edge.resistance_m2_k_per_w

    def lay_board(self, key: str, board: Board) -> None:
        rows, columns = self._cells(key, board.x_m, board.depth_m)
        if len(board.depth_m) == 1:
            self.section.below_m2_k_per_w[rows.start - 1, columns] += board.resistance_m2_k_per_w
        else:
            self.section.right_m2_k_per_w[rows, columns.start - 1] += board.resistance_m2_k_per_w

    def lay_pipe(self, key: str, pipe: BuriedPipe, number: int) -> LaidPipe:
        section = self.section
        rows, columns = self._cells(key, *square_m(pipe))
        above, before = rows.start - 1, columns.start - 1
        around = section.kind[above : rows.stop + 1, before : columns.stop + 1]
        if (around != SOIL).any():
            raise SettingError(key, "has no soil between it and another pipe or an edge. Move it, or use finer cells.")
        self._attach(np.s_[rows, columns], number, pipe.mean_c is None)
        left_m, right_m = section.x_edges_m[[before, columns.stop - 1]]
        perimeter_m = 2.0 * (right_m - left_m + section.z_edges_m[rows.stop - 1] - section.z_edges_m[above])
        resistance = face_m2_k_per_w(pipe.size.resistance_m_k_per_w, perimeter_m)
        section.below_m2_k_per_w[[above, rows.stop - 1], columns] += resistance
        section.right_m2_k_per_w[rows, [before, columns.stop - 1]] += resistance
        return LaidPipe(number, rows, columns, math.pi * (left_m + right_m) if section.cylindrical else 1.0)

    def _attach(self, cells: tuple[int | slice, int | slice], number: int, has_flow: bool) -> None:
        self.section.kind[cells], self.section.fed_by[cells] = (VOID, number) if has_flow else (number, VOID)

    def _cells(self, key: str, x_m: tuple[float, ...] | None, depth_m: tuple[float, ...] | None) -> tuple[slice, slice]:
        """Return the rows and the columns between places, or all of them where none are given."""
        found, shift_m = [], 0.0
        for edges_m, places_m in ((self.section.z_edges_m, depth_m), (self.section.x_edges_m, x_m)):
            places_m = places_m or (edges_m[0], edges_m[-1])
            lines = [int(np.abs(edges_m - place).argmin()) for place in places_m]
            if len(set(lines)) < len(lines):
                raise SettingError(
                    key,
                    f"is {places_m[1] - places_m[0]:.3g} m across and falls between the grid's lines. "
                    "Lower grid.cell_m to that, or list cells that fit it.",
                )
            shift_m = max(shift_m, np.abs(edges_m[lines] - places_m).max())
            found.append(slice(lines[0] + 1, lines[-1] + 1))
        if shift_m > _NOTED_SHIFT_M:
            self.notes.append(say("The grid moves an edge of {key} by {shift_m:.3f} m.", key=key, shift_m=shift_m))
        return found[0], found[1]
