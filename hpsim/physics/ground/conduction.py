"""Two-dimensional conduction with freezing, by the explicit enthalpy method of Janson (1986).

A cell's enthalpy is zero when it is unfrozen at 0 °C. It falls by the latent heat over the freezing interval, and
conductivity follows the frozen share. What leaves one cell enters its neighbour, so energy is conserved exactly.
All is for one metre along the third direction, or for a whole turn round the axis. ``grid`` builds the field.
"""

import math
from typing import NamedTuple

from hpsim.physics.kernel import CACHE_LINE, Indices, Matrix, Unsigned, Vector, array_kernel, kernel

# Cells that are tested for frost together: enough to vectorise, and few enough to follow the front.
_BATCH = 128


class Faces(NamedTuple):
    """The face from each cell to the one ``stride`` further on. Its resistance is near/λ + extra + far/λ."""

    stride: int
    near: Vector
    far: Vector
    extra_k_per_w: Vector
    conductance_w_per_k: Vector


class Ground(NamedTuple):
    """Cells row by row from the top, with a ring round the section for its boundaries.

    Each loop below touches few arrays, which lets the compiler vectorise it.
    """

    enthalpy_j_per_m3: Vector
    temperature_c: Vector
    frozen_share: Vector
    resistivity_m_k_per_w: Vector
    inflow_w: Vector
    soil_m3: Vector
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
    held_cells: Unsigned  # cells at a boundary's temperature, sorted by the boundary's number
    first_held: Unsigned  # where each boundary's begin among those, and where the last one's end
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
    step_values: Vector  # room for one step's values


@kernel
def drive_ground(ground: Ground, drive: Drive, first: int, end: int, heat_j: Vector) -> None:
    """Move the field through the intervals from ``first`` up to ``end``. Add each boundary's heat to ``heat_j``.

    No step is longer than an interval, and each gets its boundaries' means over the one or two that it spans.
    """
    steps = steps_over(ground, drive.interval_s, end - first)
    span = (end - first) / steps
    fed = drive.fed
    values = drive.step_values
    dt = span * drive.interval_s
    covered = -1
    for step in range(steps):
        now = first + step * span
        interval = int(now)
        later = min(interval + 1, end - 1)
        later_share = max(now + span - (interval + 1), 0.0) / span
        for each in range(len(values)):
            values[each] = drive.values[interval, each]
            values[each] += later_share * (drive.values[later, each] - values[each])
        if interval != covered:
            covered = interval
            _cover(ground, drive, interval)
        _find_inflows(ground, values, dt, heat_j)
        for each in range(len(fed.cells)):
            given_w = values[fed.boundaries[each]] * fed.area_m2[each]
            ground.inflow_w[fed.cells[each]] += given_w
            heat_j[fed.boundaries[each]] += given_w * dt
        _take_up_inflows(ground, dt)
    _hold(ground, values)  # for whoever reads the field


@kernel
def steps_over(ground: Ground, interval_s: float, intervals: int) -> int:
    """Return the fewest stable steps that span some intervals, with at least one for each."""
    return max(math.ceil(intervals * interval_s / ground.stable_step_s), intervals)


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
    steps = steps_over(ground, duration_s, 1)
    for _ in range(steps):
        _find_inflows(ground, boundary_c, duration_s / steps, heat_j)
        _take_up_inflows(ground, duration_s / steps)


@kernel
def _find_inflows(ground: Ground, boundary_c: Vector, dt: float, heat_j: Vector) -> None:
    _hold(ground, boundary_c)
    _conduct(ground)
    first = ground.first_held
    for boundary in range(len(first) - 1):
        taken_w = 0.0
        for cell in ground.held_cells[first[boundary] : first[boundary + 1]]:
            taken_w += ground.inflow_w[cell]
        heat_j[boundary] -= taken_w * dt


@kernel
def _hold(ground: Ground, boundary_c: Vector) -> None:
    first = ground.first_held
    for boundary in range(len(first) - 1):
        held_c = boundary_c[boundary]
        for cell in ground.held_cells[first[boundary] : first[boundary + 1]]:
            ground.temperature_c[cell] = held_c


@array_kernel
def _conduct(ground: Ground) -> None:
    row = ground.down.stride
    cells, across, down = ground.temperature_c, ground.across.conductance_w_per_k, ground.down.conductance_w_per_k
    # Shifted views keep every index non-negative, so the compiler need not check for wrap-around.
    own = cells[row:]
    left = cells[row - 1 :]
    right = cells[row + 1 :]
    below = cells[2 * row :]
    to_left = across[row - 1 :]
    to_right = across[row:]
    to_below = down[row:]
    inflow = ground.inflow_w[row:]
    for i in range(len(below)):
        inflow[i] = (
            to_left[i] * (left[i] - own[i])
            + to_right[i] * (right[i] - own[i])
            + down[i] * (cells[i] - own[i])
            + to_below[i] * (below[i] - own[i])
        )


@array_kernel
def _take_up_inflows(ground: Ground, dt: float) -> None:
    """Move the enthalpies on, and set temperatures, frozen shares and conductances from them.

    Most cells lie below the frost and few are at its front, so each batch of cells gets only the work that it needs.
    """
    soilless = 2 * ground.down.stride // CACHE_LINE * CACHE_LINE  # at each end: a spare row, and one of the ring
    count = len(ground.enthalpy_j_per_m3) - soilless
    first, end = count, 0
    for start in range(soilless, count, _BATCH):
        stop = min(start + _BATCH, count)
        if _meets_frost(ground, dt, start, stop) and _front_moved(ground, start, stop):
            first = min(first, start)
            end = stop
    if end:
        _follow_resistivity(ground.across, ground.resistivity_m_k_per_w, first, end)
        _follow_resistivity(ground.down, ground.resistivity_m_k_per_w, first, end)


@array_kernel
def _meets_frost(ground: Ground, dt: float, start: int, stop: int) -> bool:
    """Set the enthalpies, and the temperatures as if nothing were frozen. Tell whether anything is or just was."""
    temperature = ground.temperature_c[start:stop]
    enthalpy = ground.enthalpy_j_per_m3[start:]
    per_capacity = ground.per_unfrozen_capacity[start:]
    inflow = ground.inflow_w[start:]
    per_volume = ground.per_volume[start:]
    cold = 0
    for i in range(len(temperature)):
        after = enthalpy[i] + dt * inflow[i] * per_volume[i]
        cold += min(enthalpy[i], after) < 0.0
        enthalpy[i] = after
        temperature[i] = max(after, 0.0) * per_capacity[i]
    return cold > 0


@array_kernel
def _front_moved(ground: Ground, start: int, stop: int) -> bool:
    """Add the frost to the temperatures, and tell whether it has changed any resistivity."""
    frozen = ground.frozen_share[start:stop]
    enthalpy = ground.enthalpy_j_per_m3[start:]
    per_latent = ground.per_latent[start:]
    changed = 0
    for i in range(len(frozen)):
        share = min(max(-enthalpy[i] * per_latent[i], 0.0), 1.0)
        changed += share != frozen[i]
        frozen[i] = share
    temperature = ground.temperature_c[start:]
    interval_k = ground.interval_k[start:]
    latent = ground.latent_j_per_m3[start:]
    per_capacity = ground.per_frozen_capacity[start:]
    for i in range(len(frozen)):
        temperature[i] += min(enthalpy[i] + latent[i], 0.0) * per_capacity[i] - interval_k[i] * frozen[i]
    if changed:
        resistivity = ground.resistivity_m_k_per_w[start:]
        unfrozen = ground.unfrozen_conductivity[start:]
        when_frozen = ground.frozen_conductivity[start:]
        for i in range(len(frozen)):
            resistivity[i] = 1.0 / (unfrozen[i] + frozen[i] * (when_frozen[i] - unfrozen[i]))
    return changed > 0


@array_kernel
def _follow_resistivity(faces: Faces, resistivity: Vector, first: int, end: int) -> None:
    """Set the conductances of the faces on both sides of these cells."""
    first = max(first - faces.stride, 0)
    end = min(end, len(resistivity) - faces.stride)
    own = resistivity[first:]
    beyond = resistivity[first + faces.stride :]
    conductance = faces.conductance_w_per_k[first:end]
    near = faces.near[first:]
    extra = faces.extra_k_per_w[first:]
    far = faces.far[first:]
    for i in range(len(conductance)):
        conductance[i] = 1.0 / (near[i] * own[i] + extra[i] + far[i] * beyond[i])
