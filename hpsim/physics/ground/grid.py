"""Builds a field for the ground solver from cell edges, soils and boundaries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple, Protocol

import numpy as np

from hpsim.physics.ground.conduction import Contacts, Drive, Faces, Ground
from hpsim.physics.kernel import CACHE_LINE, Matrix, Vector, summing_kernel

# What a cell is, unless it is held at the temperature of the boundary with its number (0, 1, ...).
SOIL, VOID = -1, -2
# At the very limit of stability, the finest wiggles would never die out.
STABILITY_MARGIN = 0.99

_CHANGING = "enthalpy_j_per_m3", "temperature_c", "frozen_share", "resistivity_m_k_per_w", "inflow_w"
_OF_SOIL = "per_volume", "per_unfrozen_capacity", "per_frozen_capacity", "latent_j_per_m3", "per_latent", "interval_k"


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
    A void cell with a boundary's number in ``fed_by`` gives that boundary's heat flow to the soil next to it.
    In a cylindrical section x is the radius.
    """

    x_edges_m: Vector
    z_edges_m: Vector
    materials: Sequence[Material]
    cylindrical: bool = False
    kind: Any = field(init=False)
    fed_by: Any = field(init=False)
    material: Any = field(init=False)
    right_m2_k_per_w: Matrix = field(init=False)
    below_m2_k_per_w: Matrix = field(init=False)

    def __post_init__(self) -> None:
        shape = len(self.z_edges_m) + 1, len(self.x_edges_m) + 1
        self.kind = np.full(shape, VOID)
        self.kind[1:-1, 1:-1] = SOIL
        self.fed_by = np.full(shape, VOID)
        self.material = np.zeros(shape, dtype=int)
        self.right_m2_k_per_w = np.zeros(shape)
        self.below_m2_k_per_w = np.zeros(shape)


class _Direction(NamedTuple):
    """For each cell: the way from its centre to the face before and after it, over the area, and the latter's area."""

    stride: int
    back_per_m: Vector
    onward_per_m: Vector
    area_m2: Vector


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


def build_ground(section: Section, temperatures_c: float | Matrix) -> Ground:
    """Return the section's field at one temperature, or at those of a matrix or a column like the section's."""
    start_c = _flat(section, temperatures_c, np.mean(temperatures_c))
    kind = _flat(section, section.kind, VOID)
    material = _flat(section, section.material)
    across, down, volume_m3 = _geometry(section)

    def each_cell(name: str) -> Vector:
        return np.array([float(getattr(each, name)) for each in section.materials])[material]

    unfrozen_capacity = each_cell("heat_capacity_j_per_m3_k")
    frozen_capacity = each_cell("frozen_heat_capacity_j_per_m3_k")
    latent = each_cell("latent_heat_j_per_m3")
    # Over a wider interval, freezing soil would hold less heat for each kelvin than it does when frozen or thawed.
    widest_k = latent / np.minimum(unfrozen_capacity, frozen_capacity)
    interval = np.minimum(each_cell("freezing_interval_k"), widest_k)
    frozen_share = np.clip(-start_c / np.maximum(interval, 1e-12), 0.0, 1.0)
    enthalpy = unfrozen_capacity * np.maximum(start_c, 0.0) - latent * frozen_share
    enthalpy += frozen_capacity * np.minimum(start_c + interval, 0.0)
    held_cells = np.flatnonzero(kind >= 0)
    held_cells = held_cells[np.argsort(kind[held_cells], kind="stable")]
    ground = Ground(
        enthalpy_j_per_m3=enthalpy,
        temperature_c=start_c.astype(float),
        frozen_share=frozen_share,
        resistivity_m_k_per_w=np.zeros(len(kind)),
        inflow_w=np.zeros(len(kind)),
        soil_m3=np.where(kind == SOIL, volume_m3, 0.0),
        per_volume=np.divide(1.0, volume_m3, out=np.zeros(len(kind)), where=kind == SOIL),
        per_unfrozen_capacity=1.0 / unfrozen_capacity,
        per_frozen_capacity=1.0 / frozen_capacity,
        latent_j_per_m3=latent,
        per_latent=1.0 / np.maximum(latent, 1.0),
        interval_k=interval,
        unfrozen_conductivity=each_cell("conductivity_w_per_m_k"),
        frozen_conductivity=each_cell("frozen_conductivity_w_per_m_k"),
        across=_faces(across, kind, _flat(section, section.right_m2_k_per_w)),
        down=_faces(down, kind, _flat(section, section.below_m2_k_per_w)),
        held_cells=held_cells.astype(np.uint32),
        first_held=np.cumsum([0, *np.bincount(kind[held_cells])]).astype(np.uint32),
        stable_step_s=0.0,
    )
    stable_step_s = _stable_step_s(ground)
    conductivity = ground.unfrozen_conductivity * (1.0 - frozen_share) + ground.frozen_conductivity * frozen_share
    ground.resistivity_m_k_per_w[:] = 1.0 / conductivity
    for faces in (ground.across, ground.down):
        faces.conductance_w_per_k[:] = _conductances(faces, conductivity)
    return _on_cache_lines(ground._replace(stable_step_s=stable_step_s), _CHANGING + _OF_SOIL)


def copy_of(ground: Ground) -> Ground:
    """Return a field that ``advance_ground`` can move on by itself. What that never changes is shared."""
    return _on_cache_lines(ground, _CHANGING)


def _on_cache_lines(ground: Ground, names: Sequence[str]) -> Ground:
    """Return a field with copies of its conductances and of some other arrays.

    Each copy begins on a line of the processor's cache, which makes the solver a tenth faster.
    """
    arrays = [ground.across.conductance_w_per_k, ground.down.conductance_w_per_k, *attrgetter(*names)(ground)]
    cells = len(arrays[0])
    room = np.empty((len(arrays), (cells // CACHE_LINE + 2) * CACHE_LINE))
    first = -room.ctypes.data // room.itemsize % CACHE_LINE
    room[:, first : first + cells] = arrays
    across, down, *copies = room[:, first : first + cells]
    return ground._replace(
        across=ground.across._replace(conductance_w_per_k=across),
        down=ground.down._replace(conductance_w_per_k=down),
        **dict(zip(names, copies, strict=True)),
    )


def build_drive(section: Section, ground: Ground, interval_s: float, values: Matrix, cover_m2_k_per_w: Matrix) -> Drive:
    """Return what moves a section's field through these tables, with a row an interval and a column a boundary."""
    kind = _flat(section, section.kind, VOID)
    fed_by = _flat(section, section.fed_by, VOID)
    across, down, _ = _geometry(section)
    parts = []
    for direction in (across, down):
        stride = direction.stride
        after = np.flatnonzero((kind == SOIL) & (np.roll(fed_by, -stride) >= 0))
        before = np.flatnonzero((fed_by >= 0) & (np.roll(kind, -stride) == SOIL))
        parts.append((after, fed_by[after + stride], direction.area_m2[after]))
        parts.append((before + stride, fed_by[before], direction.area_m2[before]))
    fed = Contacts(*(np.concatenate(each) for each in zip(*parts, strict=True)))
    above = down.stride + np.flatnonzero((section.kind[0] >= 0) & (section.kind[1] == SOIL))
    top = Contacts(above, kind[above], down.area_m2[above])
    values, cover_m2_k_per_w = (np.ascontiguousarray(each, dtype=float) for each in (values, cover_m2_k_per_w))
    bare_k_per_w = ground.down.extra_k_per_w[above]
    return Drive(float(interval_s), values, cover_m2_k_per_w, fed, top, bare_k_per_w, np.zeros(values.shape[1]))


def as_matrix(ground: Ground, values: Vector) -> Matrix:
    """Return one of a field's arrays in the shape of its section's matrices."""
    return values.reshape(-1, ground.down.stride)[1:-1]


@summing_kernel
def stored_j(ground: Ground) -> float:
    """Return the enthalpy of all the soil."""
    total_j = 0.0
    for cell in range(len(ground.soil_m3)):
        total_j += ground.enthalpy_j_per_m3[cell] * ground.soil_m3[cell]
    return float(total_j)


def _flat(section: Section, matrix: Any, spare: Any = 0) -> Any:
    # A spare row at each end lets the ring's cells be treated like all others.
    ends = np.full(section.kind.shape[1], spare)
    return np.concatenate([ends, np.broadcast_to(matrix, section.kind.shape).ravel(), ends])


def _geometry(section: Section) -> tuple[_Direction, _Direction, Vector]:
    """Return the shapes across and down, and the volumes."""
    x_m = np.pad(np.asarray(section.x_edges_m, dtype=float), 1, mode="edge")
    inner_m = x_m[:-1]
    outer_m = x_m[1:]
    centre_m = 0.5 * (x_m[:-1] + x_m[1:])
    height_m = np.pad(np.diff(section.z_edges_m), 1)[:, None]
    # The ring's cells and the axis have no size. What is worked out for them is never used.
    with np.errstate(divide="ignore", invalid="ignore"):
        if section.cylindrical:
            floor_m2 = math.pi * (outer_m**2 - inner_m**2)
            wall_m2 = math.tau * outer_m * height_m
            back = np.log(centre_m / inner_m) / math.tau
            onward = np.log(outer_m / centre_m) / math.tau
        else:
            floor_m2 = outer_m - inner_m
            wall_m2 = height_m
            back = onward = 0.5 * floor_m2
        upright = 0.5 * height_m / floor_m2
        shapes = (back / height_m, onward / height_m, wall_m2), (upright, upright, floor_m2)
    across, down = (
        _Direction(stride, *(_flat(section, np.nan_to_num(each, posinf=0.0)) for each in shape))
        for stride, shape in zip((1, len(centre_m)), shapes, strict=True)
    )
    return across, down, _flat(section, floor_m2 * height_m)


def _faces(direction: _Direction, kind: Any, extra_m2_k_per_w: Vector) -> Faces:
    stride = direction.stride
    soil = kind == SOIL
    beyond = np.roll(kind, -stride)
    is_open = ((soil & (beyond != VOID)) | ((beyond == SOIL) & (kind != VOID))) & (direction.area_m2 > 0)
    extra = np.divide(extra_m2_k_per_w, direction.area_m2, out=np.full(len(kind), np.inf), where=is_open)
    near = direction.onward_per_m * soil
    far = np.roll(direction.back_per_m * soil, -stride)
    return Faces(stride, near, far, extra, np.zeros(len(kind)))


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
