"""A heat pump's characteristic: its heat and COP while it runs, for a source and a supply temperature."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hpsim.physics.interpolation import bilinear, nearest_within
from hpsim.physics.kernel import Matrix, Vector, kernel
from hpsim.physics.machines.cop_models import (
    CAPACITY_PER_EVAPORATING_K,
    LEAST_LIFT_K,
    absorption_cop,
    carnot_cop,
    compressor_capacity_ratio,
    cooling_factor,
    engine_cop,
)
from hpsim.physics.machines.declared import NOT_DECLARED, Declared, output_and_cop
from hpsim.physics.machines.source_side import source_heat_w

FIXED, ELECTRIC, ENGINE, ABSORPTION, TABLE, DECLARED = range(6)

# Evaporation below the brine that leaves, and condensation above the supply (Morawetz 1982, section 5.2).
EVAPORATOR_APPROACH_K = 3.4
CONDENSER_APPROACH_K = 2.0
# Assumed: what a single-effect absorption cycle reaches at best, before the flue loss.
BEST_ABSORPTION_RATIO = 1.8
# Assumed: the motor or engine can give half again its power at the reference point.
MOST_DRIVE_RATIO = 1.5
# How far the brine that leaves may lie below the one that the COP is worked out for, and the steps to get there.
DROP_TOLERANCE_K = 0.5
HALVINGS = 44


class Point(NamedTuple):
    """A machine while it runs. It is ``capped`` where an assumed bound, and not its model, sets heat or COP."""

    heat_w: float
    cop: float
    capped: bool


@dataclass
class Machine:
    """A heat pump's characteristic. Brine temperatures are those into it. ``efficiency`` is a share of the ideal."""

    model: int
    loss_share: float
    brine_drop_k: float = 0.0
    design_brine_c: float = 0.0
    design_supply_c: float = 0.0
    design_heat_w: float = 0.0
    design_cop: float = 0.0
    efficiency: float = 0.0
    engine_efficiency: float = 0.0
    generator_c: float = 0.0
    rate_w_per_k: float = math.inf  # of the brine; the air has no limit
    table_brine_c: Vector = field(default_factory=lambda: np.zeros(0))
    table_supply_c: Vector = field(default_factory=lambda: np.zeros(0))
    table_heat_w: Matrix = field(default_factory=lambda: np.zeros((0, 0)))
    table_electricity_w: Matrix = field(default_factory=lambda: np.zeros((0, 0)))
    heating: Declared = NOT_DECLARED
    cooling: Declared = NOT_DECLARED


@kernel
def ideal_cop(machine: Machine, brine_c: float, supply_c: float) -> float:
    """Return Carnot's COP between the evaporating and the condensing temperature."""
    return carnot_cop(brine_c - machine.brine_drop_k - EVAPORATOR_APPROACH_K, supply_c + CONDENSER_APPROACH_K)


@kernel
def model_cop(machine: Machine, brine_c: float, supply_c: float, return_c: float) -> float:
    """Return the COP by the electric, engine or absorption model."""
    if machine.model == ABSORPTION:
        mean_brine_c = brine_c - 0.5 * machine.brine_drop_k
        mean_heating_c = 0.5 * (supply_c + return_c)
        ideal = absorption_cop(
            mean_brine_c, mean_heating_c, machine.generator_c, machine.efficiency, machine.loss_share
        )
        return min(ideal, BEST_ABSORPTION_RATIO * (1.0 - machine.loss_share))
    electric = machine.efficiency * ideal_cop(machine, brine_c, supply_c)
    if machine.model == ENGINE:
        return engine_cop(electric, machine.engine_efficiency, machine.loss_share)
    return electric


@kernel
def working_point(machine: Machine, brine_c: float, supply_c: float, return_c: float, wanted_w: float) -> Point:
    """Return the machine at full power, or as near to the steady power that is wanted as it can modulate.

    Where it could take no heat from the source, its cooling factor or its heat is not above zero.
    """
    if machine.model == DECLARED:
        heat_w, cop = output_and_cop(machine.heating, brine_c, supply_c, wanted_w)
        return Point(heat_w, cop, False)
    if machine.model == FIXED:
        return Point(machine.design_heat_w, machine.design_cop, False)
    if machine.model == TABLE:
        return _table_point(machine, brine_c, supply_c)
    if machine.model == ABSORPTION:
        return _absorption_point(machine, brine_c, supply_c, return_c)
    return _point_at_real_drop(machine, brine_c, supply_c)


@kernel
def _point_at_real_drop(machine: Machine, brine_c: float, supply_c: float) -> Point:
    """Return a compressor's point. One that takes more heat cools its brine further, and so evaporates lower."""
    point = _compressor_point(machine, brine_c, supply_c)
    if point.heat_w == 0.0 or machine.rate_w_per_k == math.inf:
        return point
    excess_k = _excess_drop_k(machine, point)
    further_k = excess_k / (1.0 + CAPACITY_PER_EVAPORATING_K * (machine.brine_drop_k + excess_k))  # Newton's step
    point = _compressor_point(machine, brine_c - further_k, supply_c)
    if _excess_drop_k(machine, point) - further_k <= DROP_TOLERANCE_K:
        return point
    # On very warm brine the step falls short. Bisect to the edge of the tolerance, so that the result has no jump.
    enough_k = _excess_drop_k(machine, point)
    for _ in range(HALVINGS):
        middle_k = 0.5 * (further_k + enough_k)
        point = _compressor_point(machine, brine_c - middle_k, supply_c)
        if _excess_drop_k(machine, point) - middle_k > DROP_TOLERANCE_K:
            further_k = middle_k
        else:
            enough_k = middle_k
    return point


@kernel
def _excess_drop_k(machine: Machine, point: Point) -> float:
    """Return how much more the brine is cooled than at the design point."""
    source_w = source_heat_w(point.heat_w, point.cop, machine.loss_share)
    return source_w / machine.rate_w_per_k - machine.brine_drop_k


@kernel
def _absorption_point(machine: Machine, brine_c: float, supply_c: float, return_c: float) -> Point:
    """Return the point at the burner's full power, which is the same at all temperatures."""
    cop = model_cop(machine, brine_c, supply_c, return_c)
    if cooling_factor(cop, machine.loss_share) <= 0.0:
        return Point(0.0, 1.0, False)
    burner_w = machine.design_heat_w / machine.design_cop
    return Point(burner_w * cop, cop, cop >= BEST_ABSORPTION_RATIO * (1.0 - machine.loss_share))


@kernel
def _compressor_point(machine: Machine, brine_c: float, supply_c: float) -> Point:
    """Return the point at which the brine is cooled as much as at the design point."""
    design = Point(machine.design_heat_w, machine.design_cop, False)
    cop = model_cop(machine, brine_c, supply_c, supply_c)
    point = _extrapolated(machine, design, cop, brine_c - machine.design_brine_c, supply_c - machine.design_supply_c)
    return Point(point.heat_w, point.cop, point.capped or _lift_k(machine, brine_c, supply_c) < LEAST_LIFT_K)


@kernel
def _table_point(machine: Machine, brine_c: float, supply_c: float) -> Point:
    """Return the point by the table. Beyond it, the compressor model extrapolates from the nearest edge."""
    rows, columns = machine.table_supply_c, machine.table_brine_c
    edge_brine_c = nearest_within(columns, brine_c)
    edge_supply_c = nearest_within(rows, supply_c)
    heat_w = bilinear(rows, columns, machine.table_heat_w, supply_c, brine_c)
    edge = Point(heat_w, heat_w / bilinear(rows, columns, machine.table_electricity_w, supply_c, brine_c), False)
    ideal_ratio = ideal_cop(machine, brine_c, supply_c) / ideal_cop(machine, edge_brine_c, edge_supply_c)
    return _extrapolated(machine, edge, edge.cop * ideal_ratio, brine_c - edge_brine_c, supply_c - edge_supply_c)


@kernel
def _extrapolated(machine: Machine, known: Point, cop: float, brine_rise_k: float, supply_rise_k: float) -> Point:
    """Return a compressor's point at some distance from a known one."""
    cooling = cooling_factor(cop, machine.loss_share)
    if cooling <= 0.0:
        return Point(0.0, 1.0, False)
    capacity_ratio = compressor_capacity_ratio(brine_rise_k, supply_rise_k)
    drive_ratio = capacity_ratio * cooling_factor(known.cop, machine.loss_share) / cooling
    drive_w = min(drive_ratio, MOST_DRIVE_RATIO) * known.heat_w / known.cop
    return Point(drive_w * cop, cop, drive_ratio > MOST_DRIVE_RATIO)


@kernel
def _lift_k(machine: Machine, brine_c: float, supply_c: float) -> float:
    return supply_c + CONDENSER_APPROACH_K - (brine_c - machine.brine_drop_k - EVAPORATOR_APPROACH_K)


@kernel
def outside_table(machine: Machine, brine_c: float, supply_c: float) -> bool:
    """Tell whether a machine that has a table works beyond it."""
    return machine.model == TABLE and (
        nearest_within(machine.table_brine_c, brine_c) != brine_c
        or nearest_within(machine.table_supply_c, supply_c) != supply_c
    )
