"""A finned coil with air blown through it: dry at any speed of the fans, and wet in moist air."""

from typing import NamedTuple

from hpsim.physics.convector.frost import Path, surface_temperature_c, vapour_drive_k
from hpsim.physics.exchangers.counterflow import transfer_w_per_k
from hpsim.physics.fluids.air import AIR_HEAT_CAPACITY_J_PER_KG_K, STANDARD_PRESSURE_PA, VAPOUR_TO_AIR_MASS
from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.kernel import kernel
from hpsim.physics.surface.balance import latent_w_per_m2_pa

DRY_AIR_J_PER_KG_K = 287.05  # the gas constant
VAPOUR_HEAT_CAPACITY_J_PER_KG_K = 1860.0
# Assumed: a coil's conductance grows with this power of the air flow.
FLOW_EXPONENT = 0.6
# Assumed: the share of a dry coil's resistance that lies on the air's side.
AIR_SIDE_SHARE = 0.75
# A slope is not taken over less than this.
LEAST_RISE_K = 0.01


class MoistAir(NamedTuple):
    """A stream of air. Its rate is the mass flow times the heat capacity."""

    rate_w_per_k: float
    temperature_c: float
    vapour_pa: float


class Cooling(NamedTuple):
    """The heat that air gives in a coil, the part of it that comes from its vapour, and how warm it leaves."""

    heat_w: float
    latent_w: float
    leaving_c: float


@kernel
def air_rate_w_per_k(flow_m3_per_s: float, temperature_c: float, vapour_pa: float) -> float:
    """Return the mass flow times the heat capacity of moist air at sea level.

    >>> round(air_rate_w_per_k(1.0, 20.0, 0.0))
    1210
    """
    dry_pa = STANDARD_PRESSURE_PA - vapour_pa
    by_pressure = (
        dry_pa * AIR_HEAT_CAPACITY_J_PER_KG_K + VAPOUR_TO_AIR_MASS * vapour_pa * VAPOUR_HEAT_CAPACITY_J_PER_KG_K
    )
    return flow_m3_per_s * by_pressure / (DRY_AIR_J_PER_KG_K * (temperature_c + ZERO_C_K))


@kernel
def vapour_pa_of(vapour_kg_per_m3: float, temperature_c: float) -> float:
    """Return the pressure of an amount of vapour.

    >>> round(vapour_pa_of(0.0173, 20.0), -1)
    2340.0
    """
    return vapour_kg_per_m3 * DRY_AIR_J_PER_KG_K / VAPOUR_TO_AIR_MASS * (temperature_c + ZERO_C_K)


@kernel
def at_speed_w_per_k(conductance_w_per_k: float, air_w_per_k: float, brine_w_per_k: float, speed: float) -> float:
    """Return a dry coil's heat for each kelvin between its inlets, at a share of the air flow that it is given for."""
    return transfer_w_per_k(conductance_w_per_k * speed**FLOW_EXPONENT, speed * air_w_per_k, brine_w_per_k)


@kernel
def speed_for(
    wanted_w_per_k: float, conductance_w_per_k: float, air_w_per_k: float, brine_w_per_k: float, slowest: float
) -> float:
    """Return the share of the air flow, from ``slowest`` to 1, at which a dry coil has a wanted transfer."""
    low, high = slowest, 1.0
    for _ in range(20):
        middle = 0.5 * (low + high)
        if at_speed_w_per_k(conductance_w_per_k, air_w_per_k, brine_w_per_k, middle) < wanted_w_per_k:
            low = middle
        else:
            high = middle
    return high


@kernel
def cooled_to(air: MoistAir, leaving_c: float) -> Cooling:
    """Return what air gives on its way to a temperature. Below its dew point it leaves saturated."""
    latent_w = air.rate_w_per_k * max(vapour_drive_k(air.vapour_pa, leaving_c, leaving_c < 0.0), 0.0)
    return Cooling(air.rate_w_per_k * (air.temperature_c - leaving_c) + latent_w, latent_w, leaving_c)


@kernel
def condensate_kg_per_s(air: MoistAir, cooling: Cooling) -> float:
    """Return the water that the air loses along with its latent heat."""
    if cooling.latent_w <= 0.0:
        return 0.0
    fall_pa = cooling.latent_w / latent_w_per_m2_pa(air.rate_w_per_k, cooling.leaving_c < 0.0)
    entering, leaving = _humidity_ratio(air.vapour_pa), _humidity_ratio(air.vapour_pa - fall_pa)
    dry_kg_per_s = air.rate_w_per_k / (AIR_HEAT_CAPACITY_J_PER_KG_K + entering * VAPOUR_HEAT_CAPACITY_J_PER_KG_K)
    return dry_kg_per_s * (entering - leaving)


@kernel
def _humidity_ratio(vapour_pa: float) -> float:
    return VAPOUR_TO_AIR_MASS * vapour_pa / (STANDARD_PRESSURE_PA - vapour_pa)


@kernel
def cooled_by(air: MoistAir, heat_w: float) -> Cooling:
    """Return how air leaves that gives this heat."""
    dry_c = air.temperature_c - heat_w / air.rate_w_per_k
    leaving_c = surface_temperature_c(Path(0.0, air.rate_w_per_k, False), dry_c, air.vapour_pa, 0.0, 0.0)
    if leaving_c == 0.0:  # a part of the dew freezes
        return Cooling(heat_w, -air.rate_w_per_k * dry_c, 0.0)
    return Cooling(heat_w, cooled_to(air, leaving_c).latent_w, leaving_c)


@kernel
def coil_heat_w(air: MoistAir, conductance_w_per_k: float, brine_w_per_k: float, brine_c: float) -> float:
    """Return the larger of the heats of a dry and a wet coil, each by the ε-NTU method.

    The wet coil is driven by enthalpy, here over the air's heat capacity. That of saturated air rises by ``slope`` for
    each kelvin of the brine. The heat is negative if the brine is the warmer.
    """
    difference_k = air.temperature_c - brine_c
    dry_w = transfer_w_per_k(conductance_w_per_k, air.rate_w_per_k, brine_w_per_k) * difference_k
    moist_k = vapour_drive_k(air.vapour_pa, brine_c, False)
    if moist_k <= 0.0 or difference_k <= 0.0:
        return dry_w
    rise_k = max(dry_w / brine_w_per_k, LEAST_RISE_K)
    slope = 1.0 + (moist_k - vapour_drive_k(air.vapour_pa, brine_c + rise_k, False)) / rise_k
    wet_w_per_k = conductance_w_per_k / (AIR_SIDE_SHARE + (1.0 - AIR_SIDE_SHARE) * slope)
    wet_w = transfer_w_per_k(wet_w_per_k, air.rate_w_per_k, brine_w_per_k / slope) * (difference_k + moist_k)
    return max(dry_w, min(wet_w, brine_w_per_k * difference_k))
