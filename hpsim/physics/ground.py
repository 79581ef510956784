"""Two-dimensional conduction with freezing, by the explicit enthalpy method of Janson (1986).

A cell's enthalpy is zero when it is unfrozen at 0 °C. It falls by the latent heat over the freezing interval, and
conductivity follows the frozen share. What leaves one cell enters its neighbour, so energy is conserved exactly.
All is for one metre along the third direction, or for a whole turn round the axis. ``ground_grid`` builds the field.
"""

import math
from typing import NamedTuple

from hpsim.physics.kernel import Indices, Matrix, Vector, array_kernel, kernel


class Faces(NamedTuple):
    """The face from each cell to the one ``stride`` further on. Its resistance is near/λ + extra + far/λ."""

    stride: int
    near: Vector
    far: Vector
    extra_k_per_w: Vector
    conductance_w_per_k: Vector


class Ground(NamedTuple):
    """Cells row by row from the top, with a ring round the section for its boundaries.

    Each loop below writes one array, which lets the compiler vectorise it.
    """

    enthalpy_j_per_m3: Vector
    temperature_c: Vector
    frozen_share: Vector
    resistivity_m_k_per_w: Vector
    inflow_w: Vector
    per_volume: Vector  # zero where there is no soil
    per_unfrozen_capacity: Vector
    per_frozen_capacity: Vector
    latent_j_per_m3: Vector
    per_latent: Vector
    interval_k: Vector
    unfrozen_conductivity: Vector
    frozen_conductivity: Vector
    across: Faces
    down: Faces
    held_cells: Indices  # cells at a boundary's temperature
    held_by: Indices  # and the number of that boundary
    stable_step_s: float


class Contacts(NamedTuple):
    """Faces between soil and boundaries: a cell at each, the boundary's number and the area."""

    cells: Indices
    boundaries: Indices
    area_m2: Vector


class Drive(NamedTuple):
    """Boundaries that change with time. The tables have a row for each interval and a column for each boundary."""

    interval_s: float
    values: Matrix  # °C where the boundary holds cells, W/m² where it feeds them
    cover_m2_k_per_w: Matrix  # snow on the top edge
    fed: Contacts  # the soil cells that get a heat flow
    top: Contacts  # the held cells above the top edge
    bare_top_k_per_w: Vector


@kernel
def drive_ground(ground: Ground, drive: Drive, first: int, end: int, heat_j: Vector) -> None:
    """Move the field through the intervals from ``first`` up to ``end``. Add each boundary's heat to ``heat_j``."""
    steps = math.ceil(drive.interval_s / ground.stable_step_s)
    dt = drive.interval_s / steps
    fed = drive.fed
    for interval in range(first, end):
        values = drive.values[interval]
        _cover(ground, drive, interval)
        for _ in range(steps):
            for each in range(len(fed.cells)):
                given_j = values[fed.boundaries[each]] * fed.area_m2[each] * dt
                ground.enthalpy_j_per_m3[fed.cells[each]] += given_j * ground.per_volume[fed.cells[each]]
                heat_j[fed.boundaries[each]] += given_j
            advance_ground(ground, values, dt, heat_j)
    for each in range(len(ground.held_cells)):  # for whoever reads the field
        ground.temperature_c[ground.held_cells[each]] = drive.values[end - 1, ground.held_by[each]]


@kernel
def _cover(ground: Ground, drive: Drive, interval: int) -> None:
    top, down = drive.top, ground.down
    for each in range(len(top.cells)):
        cell = top.cells[each]
        snow_k_per_w = drive.cover_m2_k_per_w[interval, top.boundaries[each]] / top.area_m2[each]
        extra = drive.bare_top_k_per_w[each] + snow_k_per_w
        if extra != down.extra_k_per_w[cell]:
            down.extra_k_per_w[cell] = extra
            soil = down.far[cell] * ground.resistivity_m_k_per_w[cell + down.stride]
            down.conductance_w_per_k[cell] = 1.0 / (extra + soil)


@kernel
def advance_ground(ground: Ground, boundary_c: Vector, duration_s: float, heat_j: Vector) -> None:
    """Move the field on with its boundaries at these temperatures. Add the heat that each gave to ``heat_j``."""
    steps = math.ceil(duration_s / ground.stable_step_s)
    dt = duration_s / steps
    for _ in range(steps):
        for each in range(len(ground.held_cells)):
            ground.temperature_c[ground.held_cells[each]] = boundary_c[ground.held_by[each]]
        _conduct(ground, dt)
        for each in range(len(ground.held_cells)):
            heat_j[ground.held_by[each]] -= ground.inflow_w[ground.held_cells[each]] * dt
        follow_enthalpy(ground)


@array_kernel
def _conduct(ground: Ground, dt: float) -> None:
    row = ground.down.stride
    cells, across, down = ground.temperature_c, ground.across.conductance_w_per_k, ground.down.conductance_w_per_k
    # Shifted views keep every index non-negative, so the compiler need not check for wrap-around.
    own, left, right, below = cells[row:], cells[row - 1 :], cells[row + 1 :], cells[2 * row :]
    to_left, to_right, to_below, inflow = across[row - 1 :], across[row:], down[row:], ground.inflow_w[row:]
    for i in range(len(below)):
        inflow[i] = (
            to_left[i] * (left[i] - own[i])
            + to_right[i] * (right[i] - own[i])
            + down[i] * (cells[i] - own[i])
            + to_below[i] * (below[i] - own[i])
        )
    for i in range(len(cells)):
        ground.enthalpy_j_per_m3[i] += dt * ground.inflow_w[i] * ground.per_volume[i]


@array_kernel
def follow_enthalpy(ground: Ground) -> None:
    """Set temperatures, frozen shares and conductances from the enthalpies."""
    enthalpy, frozen = ground.enthalpy_j_per_m3, ground.frozen_share
    changed = 0
    for i in range(len(enthalpy)):
        share = min(max(-enthalpy[i] * ground.per_latent[i], 0.0), 1.0)
        changed += share != frozen[i]
        frozen[i] = share
    for i in range(len(enthalpy)):
        above = max(enthalpy[i], 0.0) * ground.per_unfrozen_capacity[i]
        below = min(enthalpy[i] + ground.latent_j_per_m3[i], 0.0) * ground.per_frozen_capacity[i]
        ground.temperature_c[i] = above - ground.interval_k[i] * frozen[i] + below
    if changed:
        resistivity, unfrozen = ground.resistivity_m_k_per_w, ground.unfrozen_conductivity
        for i in range(len(enthalpy)):
            resistivity[i] = 1.0 / (unfrozen[i] + frozen[i] * (ground.frozen_conductivity[i] - unfrozen[i]))
        _follow_resistivity(ground.across, resistivity)
        _follow_resistivity(ground.down, resistivity)


@array_kernel
def _follow_resistivity(faces: Faces, resistivity: Vector) -> None:
    beyond = resistivity[faces.stride :]
    for i in range(len(beyond)):
        resistance = faces.near[i] * resistivity[i] + faces.extra_k_per_w[i] + faces.far[i] * beyond[i]
        faces.conductance_w_per_k[i] = 1.0 / resistance
