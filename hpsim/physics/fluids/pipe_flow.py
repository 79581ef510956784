"""Film coefficient and friction of brine in a smooth hose, and conduction through a tube's wall."""

import math

from hpsim.physics.fluids.brines import Fluid
from hpsim.physics.kernel import kernel

LAMINAR_NUSSELT = 3.66
# Flow is laminar up to the first. Assumed: it is turbulent from the second.
LAMINAR_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 3000.0


@kernel
def speed_m_per_s(fluid: Fluid, flow_kg_per_s: float, bore_m: float) -> float:
    """Return the mean speed."""
    return flow_kg_per_s / (fluid.density_kg_per_m3 * math.pi / 4.0 * bore_m**2)


@kernel
def reynolds(fluid: Fluid, flow_kg_per_s: float, bore_m: float) -> float:
    """Return the Reynolds number."""
    return 4.0 * flow_kg_per_s / (math.pi * bore_m * fluid.viscosity_pa_s)


@kernel
def prandtl(fluid: Fluid) -> float:
    """Return the Prandtl number."""
    return fluid.viscosity_pa_s * fluid.heat_capacity_j_per_kg_k / fluid.conductivity_w_per_m_k


@kernel
def _turbulent_share(re: float) -> float:
    return min(max((re - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0.0), 1.0)


@kernel
def pipe_film_w_per_m2_k(fluid: Fluid, flow_kg_per_s: float, bore_m: float) -> float:
    """Return the inner film coefficient of a long, straight hose.

    Turbulent flow follows Hausen's formula (Svensson and Sörman 1988), and laminar flow is fully developed.
    A straight line joins the two across the transition.
    """
    re = reynolds(fluid, flow_kg_per_s, bore_m)
    if re <= LAMINAR_REYNOLDS:
        return LAMINAR_NUSSELT * fluid.conductivity_w_per_m_k / bore_m
    turbulent = 0.116 * prandtl(fluid) ** (1.0 / 3.0) * (max(re, TURBULENT_REYNOLDS) ** (2.0 / 3.0) - 125.0)
    nusselt = LAMINAR_NUSSELT + _turbulent_share(re) * (turbulent - LAMINAR_NUSSELT)
    return nusselt * fluid.conductivity_w_per_m_k / bore_m


@kernel
def coil_film_w_per_m2_k(fluid: Fluid, flow_kg_per_s: float, bore_m: float, coil_diameter_m: float) -> float:
    """Return the inner film coefficient of a coiled hose.

    Hausen's formula with a coil factor (Morawetz 1982, appendix 1, eq. 1-2) falls to zero at Re 900, so slow flow
    takes Schmidt's (1967) laminar formula for coils: whichever is larger holds.
    """
    re = reynolds(fluid, flow_kg_per_s, bore_m)
    pr = prandtl(fluid)
    curvature = bore_m / coil_diameter_m
    turbulent = 0.0235 * (re**0.8 - 230.0) * (1.8 * pr**0.3 - 0.8) * (1.0 + curvature**0.33)
    swirl = 0.08 * (1.0 + 0.8 * curvature**0.9) * re ** (0.5 + 0.2903 * curvature**0.194) * pr ** (1.0 / 3.0)
    return max(turbulent, LAMINAR_NUSSELT + swirl) * fluid.conductivity_w_per_m_k / bore_m


@kernel
def friction_pa_per_m(fluid: Fluid, flow_kg_per_s: float, bore_m: float, coil_diameter_m: float) -> float:
    """Return the pressure gradient in a hose. A straight one has an infinite coil diameter.

    A straight hose goes from the laminar friction factor to Blasius's across the transition, as its film does. A coil
    has no sharp transition, so the larger of the two holds, each with Mishra and Gupta's (1979) coil term.
    """
    if flow_kg_per_s <= 0.0:
        return 0.0
    re = reynolds(fluid, flow_kg_per_s, bore_m)
    root_curvature = math.sqrt(bore_m / coil_diameter_m)
    laminar = 64.0 / re * (1.0 + 0.033 * math.log10(max(re * root_curvature, 1.0)) ** 4)
    turbulent = 0.3164 / math.sqrt(math.sqrt(re)) + 0.03 * root_curvature
    dynamic_pa = 0.5 * fluid.density_kg_per_m3 * speed_m_per_s(fluid, flow_kg_per_s, bore_m) ** 2
    straight = laminar + _turbulent_share(re) * (turbulent - laminar)
    return (max(laminar, turbulent) if root_curvature > 0.0 else straight) / bore_m * dynamic_pa


@kernel
def ring_resistance_m_k_per_w(inner_diameter_m: float, outer_diameter_m: float, conductivity_w_per_m_k: float) -> float:
    """Return the resistance of one metre of tube wall, ice sleeve or insulation.

    >>> round(ring_resistance_m_k_per_w(0.030, 0.036, 0.2), 3)
    0.145
    """
    return math.log(outer_diameter_m / inner_diameter_m) / (2.0 * math.pi * conductivity_w_per_m_k)


@kernel
def film_resistance_m_k_per_w(diameter_m: float, film_w_per_m2_k: float) -> float:
    """Return the resistance of the film on one metre of tube."""
    return 1.0 / (math.pi * diameter_m * film_w_per_m2_k)


@kernel
def wall_m_k_per_w(
    fluid: Fluid, flow_kg_per_s: float, bore_m: float, diameter_m: float, conductivity_w_per_m_k: float
) -> float:
    """Return the resistance from the brine to the outside of a straight hose."""
    film = film_resistance_m_k_per_w(bore_m, pipe_film_w_per_m2_k(fluid, flow_kg_per_s, bore_m))
    return film + ring_resistance_m_k_per_w(bore_m, diameter_m, conductivity_w_per_m_k)


@kernel
def exchanged_w(rate_w_per_k: float, conductance_w_per_k: float, inlet_difference_k: float) -> float:
    """Return the heat that a stream takes from surroundings of one temperature.

    >>> round(exchanged_w(1000.0, 1000.0, 1.0))
    632
    """
    units = conductance_w_per_k / rate_w_per_k
    # expm1 takes twice as long as exp, and is more exact only for small numbers.
    effectiveness = 1.0 - math.exp(-units) if units > 0.05 else -math.expm1(-units)
    return rate_w_per_k * inlet_difference_k * effectiveness
