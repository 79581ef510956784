"""The characteristic of a machine that is known by its declared points, for heating or for cooling.

Two surfaces go through the points: the capacity over source and supply temperature, and the share of an ideal COP
over those two and the load. For cooling, read EER for COP.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.kernel import kernel
from hpsim.physics.machines.cop_models import LEAST_LIFT_K
from hpsim.physics.machines.scatter import Scatter, flat, through, value_at

HEATS, COOLS = 1.0, -1.0

# This difference of temperature counts as far as from no load to full load. It was chosen as the deep cold was fitted.
SPAN_K = 20.0
# How much more than the lift the refrigerant spans, as in the machine of Morawetz (1982) with a brine drop of 3 K.
APPROACHES_K = 8.4
# Assumed, for where no point tells: the growth of the capacity for each kelvin on the cold side and on the warm side.
CAPACITY_PER_COLD_K, CAPACITY_PER_WARM_K = 0.028, -0.006
# Assumed: the capacity stops growing this far beyond the most favourable source that is declared.
GROWING_FOR_K = 10.0
# In air colder than this, COP and capacity fall faster than the lift explains. Their further fall for each kelvin is
# given at a supply of 35 °C, with its growth for each kelvin of hotter supply. All are fitted to certificates for the
# colder season: see `hpsim validate keymark_colder`.
DEEP_COLD_C, DEEP_COLD_SUPPLY_C = -12.0, 35.0
COP_FALL_PER_K = (0.0099, 0.00031)
CAPACITY_FALL_PER_K = (0.0023, 0.00014)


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
    ideal_share: Scatter
    cycling_share: Scatter  # of the running power, lost while it is off between two runs
    coldest_source_c: float
    warmest_source_c: float
    warmest_full_power_c: float
    least_share: float  # of the capacity, down to which it modulates
    includes_cycling: bool  # whether the points' COP has the loss of cycling in it
    heats_from_air: bool = False
    size: float = 1.0
    field_factor: float = 1.0


NOT_DECLARED = Declared(HEATS, flat(0.0), flat(0.0), flat(0.0), 0.0, 0.0, 0.0, 1.0, False, size=0.0)


def fitted(points: Sequence[DeclaredPoint], sign: float, heats_from_air: bool = False) -> Declared:
    """Return the characteristic through declared points, of which at least one is at full power."""
    sources_c = [point.source_c for point in points]
    full = [point for point in points if point.at_full_power]
    declared = replace(
        NOT_DECLARED,
        sign=sign,
        heats_from_air=heats_from_air,
        coldest_source_c=min(sources_c),
        warmest_source_c=max(sources_c),
        warmest_full_power_c=max(point.source_c for point in full),
        size=1.0,
    )
    declared = _with_capacity_through(declared, full)
    # A point at part load shows the least that the capacity can be.
    for point in sorted(points, key=lambda point: -_share_of(declared, point, point.output_w)):
        if _share_of(declared, point, point.output_w) > 1.0 and not point.at_full_power:
            full.append(point)
            declared = _with_capacity_through(declared, full)
    loads = [min(_share_of(declared, point, point.load_w), 1.0) for point in points]
    shares = [point.cop / _ideal_cop(declared, point.source_c, point.supply_c) for point in points]
    places = [_place(point.source_c, point.supply_c, load) for point, load in zip(points, loads, strict=True)]
    modulated = [_share_of(declared, point, point.output_w) for point in points if not point.at_full_power]
    return replace(
        declared,
        ideal_share=through(np.array(places), np.array(shares)),
        least_share=min([1.0, *modulated]),
        includes_cycling=any(point.load_w < point.output_w for point in points),
    )


def with_cycling(declared: Declared, degradations: Mapping[DeclaredPoint, float]) -> Declared:
    """Return the characteristic with the degradation coefficient that holds at each of some points."""
    if declared.includes_cycling or not degradations:
        return declared
    shares = 1.0 - np.array(list(degradations.values()))
    places = np.array([_place(point.source_c, point.supply_c, 1.0) for point in degradations])
    return replace(declared, cycling_share=through(places, shares) if np.ptp(shares) else flat(float(shares[0])))


def missed_by(declared: Declared, point: DeclaredPoint) -> float:
    """Return the larger of the shares by which a point's COP and its load are missed."""
    output_w, cop = output_and_cop(declared, point.source_c, point.supply_c, point.load_w)
    return max(abs(cop / point.cop - 1.0), 1.0 - output_w / point.load_w)


def _with_capacity_through(declared: Declared, points: Sequence[DeclaredPoint]) -> Declared:
    places = [_place(point.source_c, point.supply_c, 1.0) for point in points]
    logarithms = [math.log(point.output_w) - _trend(declared, point.source_c, point.supply_c) for point in points]
    return replace(declared, capacity=through(np.array(places), np.array(logarithms)))


def _share_of(declared: Declared, point: DeclaredPoint, power_w: float) -> float:
    return power_w / capacity_w(declared, point.source_c, point.supply_c)


@kernel
def _place(source_c: float, supply_c: float, load: float) -> tuple[float, float, float]:
    return source_c / SPAN_K, supply_c / SPAN_K, load


@kernel
def _trend(declared: Declared, source_c: float, supply_c: float) -> float:
    """Return how the logarithm of the capacity usually follows the temperatures."""
    if declared.sign == COOLS:
        return CAPACITY_PER_COLD_K * supply_c + CAPACITY_PER_WARM_K * source_c
    fall = _deep_cold_fall(declared, source_c, supply_c, CAPACITY_FALL_PER_K)
    return CAPACITY_PER_COLD_K * source_c + CAPACITY_PER_WARM_K * supply_c - fall


@kernel
def _ideal_cop(declared: Declared, source_c: float, supply_c: float) -> float:
    """Return how the COP usually follows the temperatures: as Carnot's for the refrigerant, and lower in deep cold."""
    carnot = (supply_c + ZERO_C_K) / max(declared.sign * (supply_c - source_c) + APPROACHES_K, LEAST_LIFT_K)
    fall = _deep_cold_fall(declared, source_c, supply_c, COP_FALL_PER_K)
    return carnot * math.exp(-fall) if fall > 0.0 else carnot


@kernel
def _deep_cold_fall(declared: Declared, source_c: float, supply_c: float, per_k: tuple[float, float]) -> float:
    if not declared.heats_from_air or source_c >= DEEP_COLD_C:
        return 0.0
    return (DEEP_COLD_C - source_c) * (per_k[0] + per_k[1] * max(supply_c - DEEP_COLD_SUPPLY_C, 0.0))


@kernel
def capacity_w(declared: Declared, source_c: float, supply_c: float) -> float:
    """Return the output at full power."""
    if declared.sign == HEATS:
        source_c = min(source_c, declared.warmest_source_c + GROWING_FOR_K)
    else:
        source_c = max(source_c, declared.coldest_source_c - GROWING_FOR_K)
    x, y, z = _place(source_c, supply_c, 1.0)
    return declared.size * math.exp(value_at(declared.capacity, x, y, z) + _trend(declared, source_c, supply_c))


@kernel
def cop_at(declared: Declared, source_c: float, supply_c: float, load: float) -> float:
    """Return the COP at a share of the capacity."""
    x, y, z = _place(source_c, supply_c, load)
    return declared.field_factor * value_at(declared.ideal_share, x, y, z) * _ideal_cop(declared, source_c, supply_c)


@kernel
def cycling_share_at(declared: Declared, source_c: float, supply_c: float) -> float:
    """Return 1 − Cdh, between the values of the applications."""
    if len(declared.cycling_share.weights) == 0:
        return declared.cycling_share.level
    x, y, z = _place(source_c, supply_c, 1.0)
    return max(value_at(declared.cycling_share, x, y, z), 0.0)


@kernel
def output_and_cop(declared: Declared, source_c: float, supply_c: float, wanted_w: float) -> tuple[float, float]:
    """Return the output at which the machine runs when it is asked for a steady power, and its COP there."""
    most_w = capacity_w(declared, source_c, supply_c)
    asked = wanted_w / most_w if wanted_w < most_w else 1.0  # a wild guess of the solver may leave no capacity
    running = max(asked, declared.least_share)
    return running * most_w, cop_at(declared, source_c, supply_c, asked if declared.includes_cycling else running)
