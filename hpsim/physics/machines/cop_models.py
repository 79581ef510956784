"""The COP of electric, engine-driven and absorption heat pumps (Morawetz 1982, section 5.3 and appendix 3).

The COP is heat out over drive energy. The cooling factor is source heat over drive energy.
"""

import math

import numpy as np

from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.kernel import kernel

# The report's standard heat pump (section 5.2): 65 kW for 15 dwellings.
RATED_EVAPORATING_C = -7.4
RATED_CONDENSING_C = 54.0
ELECTRIC_LOSS_SHARE = 0.15
KW_PER_DWELLING = 65.0 / 15.0

# Table 5.2
SIZES_DWELLINGS = (1, 15, 45, 75, 150, 450)
SIZES_COP = (2.4, 2.9, 3.1, 3.2, 3.3, 3.4)

# Section 5.4: the standard module's load, its heat pump's cooling factor, and pumping over source heat.
MODULE_DWELLINGS = 15
MODULE_COOLING_FACTOR = 2.08
PUMPING_SHARE = 0.05

# The middle of the range in appendix 3.
ABSORPTION_EFFICIENCY = 0.6

# Assumed: a machine holds up its condensing pressure, so a smaller lift gains nothing.
LEAST_LIFT_K = 15.0

# Assumed, as usual for a fixed-speed compressor: how its cooling capacity changes for each kelvin.
CAPACITY_PER_EVAPORATING_K = 0.04
CAPACITY_PER_CONDENSING_K = -0.011


@kernel
def carnot_cop(source_c: float, sink_c: float) -> float:
    """Return the ideal COP between two temperatures, at no less than the least lift.

    >>> round(carnot_cop(RATED_EVAPORATING_C, RATED_CONDENSING_C), 2)
    5.33
    """
    return (sink_c + ZERO_C_K) / max(sink_c - source_c, LEAST_LIFT_K)


def cop_for_size(heat_kw: float) -> float:
    """Return an electric heat pump's COP at the rated point, by table 5.2. Beyond it the end values hold.

    >>> round(cop_for_size(65.0), 2)
    2.9
    """
    return float(np.interp(math.log(heat_kw / KW_PER_DWELLING), np.log(SIZES_DWELLINGS), SIZES_COP))


@kernel
def cooling_factor(cop: float, loss_share: float) -> float:
    """Return the cooling factor when a share of the drive energy is lost to the room or the flue (eq. 6 and 7)."""
    return cop - 1.0 + loss_share


@kernel
def engine_cop(electric_cop: float, engine_efficiency: float, loss_share: float) -> float:
    """Return the COP of the same compressor on an engine whose waste heat is recovered (eq. 5).

    >>> round(engine_cop(3.03, 0.35, 0.15), 2)
    1.61
    """
    return engine_efficiency * cooling_factor(electric_cop, ELECTRIC_LOSS_SHARE) + 1.0 - loss_share


@kernel
def absorption_cop(brine_c: float, heating_c: float, generator_c: float, efficiency: float, loss_share: float) -> float:
    """Return a share of the ideal COP between three mean temperatures, less the flue loss (section 1.3)."""
    work_share = (generator_c - brine_c) / (generator_c + ZERO_C_K)
    return (1.0 - loss_share) * efficiency * work_share * carnot_cop(brine_c, heating_c)


def dwellings_per_module(cooling_factor: float, heat_share: float) -> float:
    """Return the dwellings on a module by table 5.3, where the heat pump gives a share of the year's heat.

    The rule takes every heat pump to use the same drive energy. One with a low COP uses more, so the rule
    overloads its store.
    """
    return MODULE_DWELLINGS * MODULE_COOLING_FACTOR / (cooling_factor * heat_share)


def annual_performance(cop: float, loss_share: float, heat_share: float, drive_weight: float = 1.0) -> float:
    """Return heat over the energy for drive, pumping and a loss-free boiler (table 5.4).

    Weighted by its primary energy factor, the drive gives the performance on primary energy.

    >>> round(annual_performance(3.03, 0.15, 0.8), 2)
    1.75
    """
    drive = heat_share / cop + PUMPING_SHARE * cooling_factor(cop, loss_share)
    return 1.0 / (drive_weight * drive + 1.0 - heat_share)


@kernel
def compressor_capacity_ratio(evaporating_rise_k: float, condensing_rise_k: float) -> float:
    """Return a compressor's cooling capacity over that at a reference point."""
    return math.exp(CAPACITY_PER_EVAPORATING_K * evaporating_rise_k + CAPACITY_PER_CONDENSING_K * condensing_rise_k)
