"""Builds a field for the ground solver from cell edges, soils and boundaries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from hpsim.physics.ground import Faces, Ground
from hpsim.physics.kernel import Matrix, Vector

# What a cell is, unless it is held at the temperature of the boundary with its number (0, 1, ...).
SOIL, VOID = -1, -2
# At the very limit of stability, the finest wiggles would never die out.
STABILITY_MARGIN = 0.99


class Material(Protocol):
    """The thermal properties of a soil."""

    @property
    def conductivity_w_per_m_k(self) -> float: ...
    @property
    def frozen_conductivity_w_per_m_k(self) -> float: ...
    @property
    def heat_capacity_j_per_m3_k(self) -> float: ...
    @property
    def frozen_heat_capacity_j_per_m3_k(self) -> float: ...
    @property
    def latent_heat_j_per_m3(self) -> float: ...
    @property
    def freezing_interval_k(self) -> float: ...


@dataclass
class Section:
    """A grid to fill in: all soil of the first material, with closed edges, until its matrices are changed.

    The matrices have a ring of cells of no thickness round the section, so cell [1, 1] is its top left one. A held
    cell has no resistance of its own. A resistance matrix is for each cell's face to the right, or downwards.
    """

    x_edges_m: Vector
    z_edges_m: Vector
    materials: Sequence[Material]
    kind: Any = field(init=False)
    material: Any = field(init=False)
    right_m2_k_per_w: Matrix = field(init=False)
    below_m2_k_per_w: Matrix = field(init=False)

    def __post_init__(self) -> None:
        shape = len(self.z_edges_m) + 1, len(self.x_edges_m) + 1
        self.kind = np.full(shape, VOID)
        self.kind[1:-1, 1:-1] = SOIL
        self.material = np.zeros(shape, dtype=int)
        self.right_m2_k_per_w, self.below_m2_k_per_w = np.zeros(shape), np.zeros(shape)


def graded(first_m: float, growth: float, span_m: float) -> Vector:
    """Return the edges, from zero, of cells that start at about a size and grow by a factor to fill a span.

    >>> graded(1.0, 2.0, 7.0).tolist()
    [0.0, 1.0, 3.0, 7.0]
    """
    count = max(1, round(math.log1p(span_m * (growth - 1.0) / first_m) / math.log(growth)))
    edges = growth ** np.arange(count + 1.0) - 1.0
    return edges * span_m / edges[-1]


def subdivided(edges_m: Vector, parts: int) -> Vector:
    """Return the edges with each cell cut into equal parts."""
    return np.interp(np.arange((len(edges_m) - 1) * parts + 1) / parts, np.arange(len(edges_m)), edges_m)


def build_ground(section: Section, start_c: float) -> Ground:
    """Return the section's field at a uniform temperature."""
    row = section.kind.shape[1]

    def flat(matrix: Any, spare: float = 0) -> Any:
        # A spare row at each end lets the ring's cells be treated like all others.
        ends = np.full(row, spare)
        return np.concatenate([ends, np.broadcast_to(matrix, section.kind.shape).ravel(), ends])

    kind, material = flat(section.kind, VOID), flat(section.material)
    widths = flat(np.concatenate([[0.0], np.diff(section.x_edges_m), [0.0]]))
    heights = flat(np.concatenate([[0.0], np.diff(section.z_edges_m), [0.0]])[:, None])

    def each_cell(name: str) -> Vector:
        return np.array([float(getattr(each, name)) for each in section.materials])[material]

    unfrozen_capacity, frozen_capacity = (
        each_cell("heat_capacity_j_per_m3_k"),
        each_cell("frozen_heat_capacity_j_per_m3_k"),
    )
    latent = each_cell("latent_heat_j_per_m3")
    interval = each_cell("freezing_interval_k") * (latent > 0)
    frozen_share = np.clip(-start_c / np.maximum(interval, 1e-12), 0.0, 1.0)
    enthalpy = unfrozen_capacity * max(start_c, 0.0) - latent * frozen_share
    enthalpy += frozen_capacity * np.minimum(start_c + interval, 0.0)
    held_cells = np.flatnonzero(kind >= 0).astype(np.int64)
    ground = Ground(
        enthalpy_j_per_m3=enthalpy,
        temperature_c=np.full(len(kind), float(start_c)),
        frozen_share=frozen_share,
        resistivity_m_k_per_w=np.zeros(len(kind)),
        inflow_w=np.zeros(len(kind)),
        per_volume=np.divide(1.0, widths * heights, out=np.zeros(len(kind)), where=kind == SOIL),
        per_unfrozen_capacity=1.0 / unfrozen_capacity,
        per_frozen_capacity=1.0 / frozen_capacity,
        latent_j_per_m3=latent,
        per_latent=1.0 / np.maximum(latent, 1.0),
        interval_k=interval,
        unfrozen_conductivity=each_cell("conductivity_w_per_m_k"),
        frozen_conductivity=each_cell("frozen_conductivity_w_per_m_k"),
        across=_faces(1, kind, widths, heights, flat(section.right_m2_k_per_w)),
        down=_faces(row, kind, heights, widths, flat(section.below_m2_k_per_w)),
        held_cells=held_cells,
        held_by=kind[held_cells].astype(np.int64),
        stable_step_s=0.0,
    )
    stable_step_s = _stable_step_s(ground)
    conductivity = ground.unfrozen_conductivity * (1.0 - frozen_share) + ground.frozen_conductivity * frozen_share
    for faces in (ground.across, ground.down):
        faces.conductance_w_per_k[:] = _conductances(faces, conductivity)
    return ground._replace(stable_step_s=stable_step_s)


def stored_j(ground: Ground) -> float:
    """Return the enthalpy of all the soil."""
    soil = ground.per_volume > 0
    return float((ground.enthalpy_j_per_m3[soil] / ground.per_volume[soil]).sum())


def _faces(stride: int, kind: Any, length_m: Vector, area_m2: Vector, extra_m2_k_per_w: Vector) -> Faces:
    beyond = np.roll(kind, -stride)
    is_open = ((kind == SOIL) & (beyond != VOID)) | ((beyond == SOIL) & (kind != VOID))
    area_m2 = np.where(is_open, area_m2, 1.0)
    half_m = 0.5 * length_m * (kind == SOIL)
    extra = np.where(is_open, extra_m2_k_per_w / area_m2, np.inf)
    return Faces(stride, half_m / area_m2, np.roll(half_m, -stride) / area_m2, extra, np.zeros(len(kind)))


def _conductances(faces: Faces, conductivity: Vector) -> Vector:
    return 1.0 / (faces.near / conductivity + faces.extra_k_per_w + faces.far / np.roll(conductivity, -faces.stride))


def _stable_step_s(ground: Ground) -> float:
    """Return the least heat capacity over the sum of face conductances, frozen or not, of any cell."""
    best = np.maximum(ground.unfrozen_conductivity, ground.frozen_conductivity)
    total_w_per_k = np.zeros(len(best))
    for faces in (ground.across, ground.down):
        onward = _conductances(faces, best)
        total_w_per_k += onward + np.roll(onward, faces.stride)
    per_capacity = np.maximum(ground.per_unfrozen_capacity, ground.per_frozen_capacity)
    per_capacity = np.maximum(per_capacity, ground.interval_k * ground.per_latent)
    return STABILITY_MARGIN / float((total_w_per_k * ground.per_volume * per_capacity).max())
