"""The state of a collector: steady, or some days after its hoses were bare."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from hpsim.physics.collector import hose_cells
from hpsim.physics.collector.hose_cells import CELLS_PER_SECTION, HoseCells
from hpsim.physics.collector.lake_hose import Surroundings
from hpsim.physics.collector.steady_hose import FlowingHose, Point, point_at
from hpsim.physics.kernel import Vector
from hpsim.units import SECONDS_PER_DAY

# The growth is worked out in so many steps, and shown at so many even intervals.
GROWTH_STEPS, GROWTH_INTERVALS = 250, 100


@dataclass(frozen=True)
class Collector:
    """Equal hoses in parallel, each made of sections given as length and surroundings."""

    hose: FlowingHose
    hoses: int
    sections: tuple[tuple[float, Surroundings], ...]

    @property
    def length_m(self) -> float:
        return sum(length_m for length_m, _ in self.sections)

    @property
    def rate_w_per_k(self) -> float:
        return self.hoses * self.hose.rate_w_per_k

    @property
    def coldest_water_c(self) -> float:
        return min(around.water_c for _, around in self.sections)

    @property
    def water_spread(self) -> float:
        """The warmest section's temperature over the coldest's."""
        return max(around.water_c for _, around in self.sections) / self.coldest_water_c

    def with_length(self, length_m: float) -> "Collector":
        """Return the collector with all sections stretched alike."""
        scale = length_m / self.length_m
        return replace(self, sections=tuple((each_m * scale, around) for each_m, around in self.sections))

    def with_water(self, coldest_c: float) -> "Collector":
        """Return the collector in other water, with the sections' temperatures in the same proportions."""
        scale = coldest_c / self.coldest_water_c
        sections = tuple((each_m, each._replace(water_c=each.water_c * scale)) for each_m, each in self.sections)
        return replace(self, sections=sections)


class Moment(NamedTuple):
    """One instant of the ice's growth."""

    time_days: float
    brine_c: float
    heat_w: float
    max_ice_diameter_m: float


@dataclass(frozen=True)
class State:
    """Points along each section, from its start to its end, and the growth that led there unless it is steady."""

    collector: Collector
    sections: list[list[Point]]
    growth: tuple[Moment, ...] = ()

    @property
    def brine_c(self) -> float:
        return self.sections[0][0].brine_c

    @property
    def return_c(self) -> float:
        return self.sections[-1][-1].brine_c

    @property
    def heat_w(self) -> float:
        return self.collector.rate_w_per_k * (self.return_c - self.brine_c)

    @property
    def max_ice_diameter_m(self) -> float:
        return max(point.ice_diameter_m for points in self.sections for point in points)


class Demand(NamedTuple):
    """Heat to be taken, against the brine that goes to the hoses or that returns. One point is a constant."""

    brine_c: tuple[float, ...]
    heat_w: tuple[float, ...]
    against_return: bool = False

    @classmethod
    def constant(cls, heat_w: float) -> "Demand":
        return cls((0.0,), (heat_w,))

    def wanted_w(self, brine_c: float, return_c: float) -> float:
        """Return the heat. Outside the curve it is that of the nearest end, which ``covers`` detects."""
        return float(np.interp(return_c if self.against_return else brine_c, self.brine_c, self.heat_w))

    def covers(self, state: State) -> bool:
        """Tell whether a state lies within the curve."""
        at_c = state.return_c if self.against_return else state.brine_c
        return len(self.brine_c) == 1 or self.brine_c[0] - 1e-6 <= at_c <= self.brine_c[-1] + 1e-6


# A constant brine temperature, or the heat that is taken.
Drive = float | Demand


def settle(collector: Collector, drive: Drive, days: float | None = None, pieces: int = 1) -> State:
    """Return the state after some days, or else the steady one, with points that cut each section into pieces."""
    if days is not None:
        return _grown(collector, drive, days)
    brine_c = _inlet_c(collector, drive, lambda inlet_c: _steady(collector, inlet_c, 1).return_c)
    return _steady(collector, brine_c, pieces)


def at_ice_limit(collector: Collector, limit_m: float, days: float | None = None) -> Drive:
    """Return the steady brine temperature, or the constant heat through some days, that just gives this much ice."""

    def excess_m(drive: Drive) -> float:
        return settle(collector, drive, days).max_ice_diameter_m - limit_m

    if days is None:
        return falling_root(excess_m, 0.0)
    rise_k = -falling_root(lambda drop_k: excess_m(Demand.constant(-drop_k * collector.rate_w_per_k)), 0.0, 1e-5)
    return Demand.constant(rise_k * collector.rate_w_per_k)


def falling_root(function: Callable[[float], float], start: float, tolerance: float = 1e-10) -> float:
    """Return where a function, not positive at the start, first reaches zero on the way down from there."""
    high, stride = start, 4.0
    while function(high - stride) < 0.0:
        high, stride = high - stride, 2.0 * stride
    return brentq(function, high - stride, high, xtol=tolerance)


def _inlet_c(collector: Collector, drive: Drive, outlet_c: Callable[[float], float]) -> float:
    """Return the brine temperature at which the hoses give what is taken."""
    if not isinstance(drive, Demand):
        return drive

    def surplus_w(inlet_c: float) -> float:
        return_c = outlet_c(inlet_c)
        return collector.rate_w_per_k * (return_c - inlet_c) - drive.wanted_w(inlet_c, return_c)

    return falling_root(surplus_w, max(around.water_c for _, around in collector.sections) + 1.0)


def _steady(collector: Collector, brine_c: float, pieces: int) -> State:
    hose, sections = collector.hose, []
    for length_m, around in collector.sections:
        points = [point_at(hose, around, brine_c, length_m * each / pieces) for each in range(pieces + 1)]
        points[0] = points[0]._replace(brine_c=brine_c)
        sections.append(points)
        brine_c = points[-1].brine_c
    return State(collector, sections)


def _grown(collector: Collector, drive: Drive, days: float) -> State:
    """Follow the ice with the cells of the annual model. Its growth slows, so the steps lengthen."""
    cells = hose_cells.cut_hose(collector.hose.diameter_m, collector.sections)
    cells.wall_m_k_per_w, cells.rate_w_per_k = collector.hose.wall_m_k_per_w, collector.hose.rate_w_per_k
    times_days, growth = days * np.linspace(0.0, 1.0, GROWTH_STEPS + 1) ** 2, []
    for step_s in (np.diff(times_days, prepend=0.0) * SECONDS_PER_DAY).tolist():
        if step_s:
            hose_cells.freeze_and_melt_w(cells, 1.0, step_s)
        hose_cells.set_conductances(cells)
        brine_c = _inlet_c(collector, drive, partial(hose_cells.outlet_c, cells))
        heat_w = collector.rate_w_per_k * (hose_cells.outlet_c(cells, brine_c) - brine_c)
        thickest_m = hose_cells.diameter_m(cells, int(cells.ice_kg_per_m.argmax()))
        growth.append((brine_c, heat_w, thickest_m))
    even_days = np.linspace(0.0, days, GROWTH_INTERVALS + 1)
    moments = np.column_stack([even_days, *(np.interp(even_days, times_days, each) for each in np.transpose(growth))])
    return State(collector, _points_of(cells, brine_c), tuple(Moment(*row) for row in moments.tolist()))


def _points_of(cells: HoseCells, brine_c: float) -> list[list[Point]]:
    """Return points at the edges of the cells."""
    sections = []
    for own in np.arange(len(cells.length_m)).reshape(-1, CELLS_PER_SECTION):
        lengths_m, heats = cells.length_m[own], cells.running_w_per_m[own]
        edges_m = np.append(0.0, lengths_m.cumsum())
        brines_c = brine_c + np.append(0.0, (heats * lengths_m).cumsum()) / cells.rate_w_per_k
        ice_m = _at_edges(edges_m, np.array([hose_cells.diameter_m(cells, cell) for cell in own]))
        rows = np.column_stack([edges_m, brines_c, ice_m.clip(cells.hose_diameter_m), _at_edges(edges_m, heats)])
        sections.append([Point(*row) for row in rows.tolist()])
        brine_c = sections[-1][-1].brine_c
    return sections


def _at_edges(edges_m: Vector, in_cells: Vector) -> Vector:
    """Return values at the cells' edges. The last cell is long, so its slope carries on to the end."""
    values = np.interp(edges_m, 0.5 * (edges_m[:-1] + edges_m[1:]), in_cells)
    values[-1] = 2.0 * in_cells[-1] - values[-2]
    return values
