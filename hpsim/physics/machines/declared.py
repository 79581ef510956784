"""The characteristic of a machine that is known by its declared points, for heating or for cooling.

Two surfaces go through the points: the capacity over source and supply temperature, and the share of Carnot's COP
over those two and the load. For cooling, read EER for COP.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.kernel import kernel
from hpsim.physics.machines.cop_models import LEAST_LIFT_K
from hpsim.physics.machines.scatter import Scatter, through, value_at

HEATS, COOLS = 1.0, -1.0

# Assumed: these differences of source temperature, supply temperature and load count as equally far.
SOURCE_SPAN_K, SUPPLY_SPAN_K, LOAD_SPAN = 10.0, 20.0, 1.0
# The smallest lift among the heating points of EN 14825. Carnot's COP is taken at no less.
LEAST_DECLARED_LIFT_K = 12.0
# How much more than the lift the refrigerant spans, as in the machine of Morawetz (1982) with a brine drop of 3 K.
APPROACHES_K = 8.4
# Assumed, for where no point tells: the growth of the capacity for each kelvin on the cold side and on the warm side.
CAPACITY_PER_COLD_K, CAPACITY_PER_WARM_K = 0.028, -0.006
# Assumed: the capacity stops growing this far beyond the most favourable source that is declared.
GROWING_FOR_K = 10.0


class DeclaredPoint(NamedTuple):
    """A declared point. ``load_w`` is less than ``output_w`` where the COP is that of a machine that cycles."""

    source_c: float
    supply_c: float
    output_w: float
    cop: float
    load_w: float
    at_full_power: bool


@dataclass(frozen=True)
class Declared:
    """``sign`` is ``HEATS`` or ``COOLS``. ``capacity`` is the logarithm of the capacity in W, less its usual trend."""

    sign: float
    capacity: Scatter
    carnot_share: Scatter
    coldest_source_c: float
    warmest_source_c: float
    warmest_full_power_c: float
    least_share: float  # of the capacity, down to which it modulates
    includes_cycling: bool  # whether the points' COP has the loss of cycling in it
    cycling_share: float = 0.0  # of the running power, lost while it is off between two runs
    size: float = 1.0
    field_factor: float = 1.0


_NOWHERE = Scatter(np.zeros((0, 3)), np.zeros(0), 0.0, np.zeros(3), np.zeros(3))
NOT_DECLARED = Declared(HEATS, _NOWHERE, _NOWHERE, 0.0, 0.0, 0.0, 1.0, False, size=0.0)


def fitted(points: Sequence[DeclaredPoint], sign: float) -> Declared:
    """Return the characteristic through declared points, of which at least one is at full power."""
    sources_c = [point.source_c for point in points]
    full = [point for point in points if point.at_full_power]
    declared = replace(
        NOT_DECLARED,
        sign=sign,
        capacity=_capacity_through(full, sign),
        coldest_source_c=min(sources_c),
        warmest_source_c=max(sources_c),
        warmest_full_power_c=max(point.source_c for point in full),
        size=1.0,
    )
    # A point at part load shows the least that the capacity can be.
    for point in sorted(points, key=lambda point: -_share_of(declared, point, point.output_w)):
        if _share_of(declared, point, point.output_w) > 1.0 and not point.at_full_power:
            full.append(point)
            declared = replace(declared, capacity=_capacity_through(full, sign))
    loads = [min(_share_of(declared, point, point.load_w), 1.0) for point in points]
    shares = [point.cop / _carnot(sign, point.source_c, point.supply_c) for point in points]
    places = [_place(point.source_c, point.supply_c, load) for point, load in zip(points, loads, strict=True)]
    modulated = [_share_of(declared, point, point.output_w) for point in points if not point.at_full_power]
    return replace(
        declared,
        carnot_share=through(np.array(places), np.array(shares)),
        least_share=min([1.0, *modulated]),
        includes_cycling=any(point.load_w < point.output_w for point in points),
    )


def missed_by(declared: Declared, point: DeclaredPoint) -> float:
    """Return the larger of the shares by which a point's COP and its load are missed."""
    output_w, cop = output_and_cop(declared, point.source_c, point.supply_c, point.load_w)
    return max(abs(cop / point.cop - 1.0), 1.0 - output_w / point.load_w)


def _capacity_through(points: Sequence[DeclaredPoint], sign: float) -> Scatter:
    places = [_place(point.source_c, point.supply_c, 1.0) for point in points]
    logarithms = [math.log(point.output_w) - _trend(sign, point.source_c, point.supply_c) for point in points]
    return through(np.array(places), np.array(logarithms))


def _share_of(declared: Declared, point: DeclaredPoint, power_w: float) -> float:
    return power_w / capacity_w(declared, point.source_c, point.supply_c)


@kernel
def _place(source_c: float, supply_c: float, load: float) -> tuple[float, float, float]:
    return source_c / SOURCE_SPAN_K, supply_c / SUPPLY_SPAN_K, load / LOAD_SPAN


@kernel
def _trend(sign: float, source_c: float, supply_c: float) -> float:
    if sign == HEATS:
        return CAPACITY_PER_COLD_K * source_c + CAPACITY_PER_WARM_K * supply_c
    return CAPACITY_PER_COLD_K * supply_c + CAPACITY_PER_WARM_K * source_c


@kernel
def _carnot(sign: float, source_c: float, supply_c: float) -> float:
    return (supply_c + ZERO_C_K) / max(sign * (supply_c - source_c), LEAST_DECLARED_LIFT_K)


@kernel
def _refrigerant_lift_k(sign: float, source_c: float, supply_c: float) -> float:
    return max(sign * (supply_c - source_c) + APPROACHES_K, LEAST_LIFT_K)


@kernel
def capacity_w(declared: Declared, source_c: float, supply_c: float) -> float:
    """Return the output at full power."""
    if declared.sign == HEATS:
        source_c = min(source_c, declared.warmest_source_c + GROWING_FOR_K)
    else:
        source_c = max(source_c, declared.coldest_source_c - GROWING_FOR_K)
    x, y, z = _place(source_c, supply_c, 1.0)
    return declared.size * math.exp(value_at(declared.capacity, x, y, z) + _trend(declared.sign, source_c, supply_c))


@kernel
def cop_at(declared: Declared, source_c: float, supply_c: float, load: float) -> float:
    """Return the COP at a share of the capacity. Beyond the declared sources it follows the refrigerant's lift."""
    sign = declared.sign
    edge_c = min(max(source_c, declared.coldest_source_c), declared.warmest_source_c)
    x, y, z = _place(edge_c, supply_c, load)
    edge_cop = value_at(declared.carnot_share, x, y, z) * _carnot(sign, edge_c, supply_c)
    carried_on = _refrigerant_lift_k(sign, edge_c, supply_c) / _refrigerant_lift_k(sign, source_c, supply_c)
    return declared.field_factor * edge_cop * carried_on


@kernel
def output_and_cop(declared: Declared, source_c: float, supply_c: float, wanted_w: float) -> tuple[float, float]:
    """Return the output at which the machine runs when it is asked for a steady power, and its COP there."""
    most_w = capacity_w(declared, source_c, supply_c)
    asked = min(wanted_w / most_w, 1.0)
    running = max(asked, declared.least_share)
    return running * most_w, cop_at(declared, source_c, supply_c, asked if declared.includes_cycling else running)
