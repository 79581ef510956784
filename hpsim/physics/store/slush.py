"""What a pit holds: snow, on compact ice, on floating slush, on mixed water (Morawetz 1982, sections 3.6 and 5.1).

The hoses make slush from below. The cold of the air makes compact ice from above, by freezing the water in the
slush's pores. A thaw leaves meltwater on the ice, which the next frost must freeze first; what the ice's
buoyancy cannot carry drains off. While there is any ice the water is at 0 °C.
Rain and evaporation change the heat but not the level.
"""

from dataclasses import dataclass

from hpsim.physics.fluids.water import (
    ICE_DENSITY_KG_PER_M3,
    MELTING_HEAT_J_PER_KG,
    WATER_DENSITY_KG_PER_M3,
    WATER_HEAT_CAPACITY_J_PER_KG_K,
)
from hpsim.physics.kernel import kernel
from hpsim.physics.store.pit import Pit, area_at_m2, depth_filled_m, volume_above_m3
from hpsim.physics.surface.balance import WATER_ALBEDO, Air, SurfaceFlux, net_w_per_m2, surface_flux
from hpsim.physics.surface.ice_cover import cover_albedo, cover_flux, cover_resistance_m2_k_per_w
from hpsim.units import SECONDS_PER_HOUR

# A store with less than this share of its heat of melting left is full. No brine circuit could be solved for less.
LEAST_SHARE_LEFT = 1e-6


@dataclass
class Pond:
    """One module's contents. ``slush_kg`` is the ice in the slush, and ``warmth_j`` the water's heat above 0 °C."""

    pit: Pit
    slush_water_share: float
    mass_kg: float
    warmth_j: float
    slush_kg: float = 0.0
    compact_kg: float = 0.0
    snow_kg: float = 0.0
    meltwater_kg: float = 0.0
    surface_c: float = 0.0
    compact_m: float = 0.0


def fill_pond(pit: Pit, slush_water_share: float, water_c: float) -> Pond:
    """Return a pit full of water."""
    mass_kg = volume_above_m3(pit, pit.depth_m) * WATER_DENSITY_KG_PER_M3
    return Pond(pit, slush_water_share, mass_kg, mass_kg * WATER_HEAT_CAPACITY_J_PER_KG_K * water_c)


@kernel
def water_c(pond: Pond) -> float:
    """Return the water's temperature."""
    return pond.warmth_j / (pond.mass_kg * WATER_HEAT_CAPACITY_J_PER_KG_K)


@kernel
def energy_j(pond: Pond) -> float:
    """Return the energy held, counted from water at 0 °C."""
    return pond.warmth_j - MELTING_HEAT_J_PER_KG * (pond.slush_kg + pond.compact_kg + pond.snow_kg)


@kernel
def has_ice(pond: Pond) -> bool:
    """Tell whether any ice floats on the water."""
    return pond.slush_kg + pond.compact_kg > 0.0


@kernel
def _is_open(pond: Pond) -> bool:
    """Tell whether it is all water, as in half of the year. The work on ice is then skipped."""
    return pond.slush_kg + pond.compact_kg + pond.snow_kg == 0.0


@kernel
def frozen_solid(pond: Pond) -> bool:
    """Tell whether no water is left."""
    return pond.slush_kg + pond.compact_kg >= pond.mass_kg


@kernel
def slush_ice_kg_per_m3(pond: Pond) -> float:
    """Return the ice in a cubic metre of slush."""
    return ICE_DENSITY_KG_PER_M3 * (1.0 - pond.slush_water_share)


@kernel
def floating_m3(pond: Pond) -> float:
    """Return the volume of the compact ice and the slush under it. Meltwater weighs them down as its ice did."""
    return (pond.compact_kg + pond.meltwater_kg) / ICE_DENSITY_KG_PER_M3 + pond.slush_kg / slush_ice_kg_per_m3(pond)


@kernel
def heat_left_j(pond: Pond, fill_limit_m: float) -> float:
    """Return the heat that the hoses can take before the slush reaches a depth."""
    room_m3 = max(volume_above_m3(pond.pit, fill_limit_m) - floating_m3(pond), 0.0)
    left_j = pond.warmth_j + room_m3 * slush_ice_kg_per_m3(pond) * MELTING_HEAT_J_PER_KG
    return left_j if left_j > LEAST_SHARE_LEFT * pond.mass_kg * MELTING_HEAT_J_PER_KG else 0.0


@kernel
def weather_hour(pond: Pond, air: Air) -> SurfaceFlux:
    """Expose the surface to an hour's weather, and return what it received."""
    area_m2 = area_at_m2(pond.pit, 0.0)
    if has_ice(pond):
        snow_kg_per_m2 = pond.snow_kg / area_m2
        # Meltwater freezes under a crust of its own, on average half as thick as it is deep.
        crust_m = 0.5 * pond.meltwater_kg / (ICE_DENSITY_KG_PER_M3 * area_m2)
        resistance = cover_resistance_m2_k_per_w(crust_m if crust_m > 0.0 else pond.compact_m, snow_kg_per_m2)
        if frozen_solid(pond) and crust_m == 0.0:
            resistance = 1e6  # no water is left to give up heat
        albedo = cover_albedo(snow_kg_per_m2, pond.surface_c >= 0.0)
        flux, pond.surface_c = cover_flux(air, resistance, albedo, pond.surface_c)
    else:
        flux = surface_flux(air, water_c(pond), WATER_ALBEDO, False)
        pond.surface_c = 0.0
    pond.snow_kg += air.snowfall_kg_per_m2 * area_m2
    heat_j = net_w_per_m2(flux) * area_m2 * SECONDS_PER_HOUR
    if _is_open(pond) and pond.warmth_j + heat_j >= 0.0:
        pond.warmth_j += heat_j
    elif heat_j > 0.0:
        _thaw_from_above(pond, heat_j)
    else:
        _freeze_from_above(pond, -heat_j)
    return flux


@kernel
def _thaw_from_above(pond: Pond, heat_j: float) -> None:
    pond.meltwater_kg += heat_j / MELTING_HEAT_J_PER_KG  # settle() drains what the ice cannot carry
    heat_j, pond.snow_kg = _melt(heat_j, pond.snow_kg)
    heat_j, pond.compact_kg = _melt(heat_j, pond.compact_kg)
    heat_j, pond.slush_kg = _melt(heat_j, pond.slush_kg)
    pond.warmth_j += heat_j


@kernel
def _freeze_from_above(pond: Pond, loss_j: float) -> None:
    frozen_kg = _warm_water(pond, -loss_j)
    refrozen_kg = min(frozen_kg, pond.meltwater_kg)
    pond.meltwater_kg -= refrozen_kg
    pore_water_kg_per_m3 = WATER_DENSITY_KG_PER_M3 * pond.slush_water_share
    caught_kg = min(pond.slush_kg, (frozen_kg - refrozen_kg) / pore_water_kg_per_m3 * slush_ice_kg_per_m3(pond))
    pond.slush_kg -= caught_kg
    pond.compact_kg += frozen_kg + caught_kg


@kernel
def heat_from_below(pond: Pond, heat_j: float) -> float:
    """Give the water heat from hoses or ground, or take it. Return the mass of ice that this made."""
    if pond.warmth_j + heat_j >= 0.0:
        pond.warmth_j += heat_j
        return 0.0
    frozen_kg = _warm_water(pond, heat_j)
    pond.slush_kg += frozen_kg
    return frozen_kg


@kernel
def settle(pond: Pond) -> None:
    """Let warm water melt the ice from below, and meltwater drain. Snow with no ice under it melts, or becomes ice."""
    if _is_open(pond):
        pond.meltwater_kg = pond.compact_m = 0.0
        return
    if pond.warmth_j > 0.0:
        pond.warmth_j, pond.slush_kg = _melt(pond.warmth_j, pond.slush_kg)
        pond.warmth_j, pond.compact_kg = _melt(pond.warmth_j, pond.compact_kg)
    buoyancy_kg = (pond.compact_kg + pond.slush_kg) * (WATER_DENSITY_KG_PER_M3 / ICE_DENSITY_KG_PER_M3 - 1.0)
    pond.meltwater_kg = min(pond.meltwater_kg, buoyancy_kg, pond.compact_kg)
    if not has_ice(pond):
        pond.warmth_j, pond.compact_kg = _melt(pond.warmth_j, pond.snow_kg)
        pond.snow_kg = 0.0
    pond.compact_m = depth_filled_m(pond.pit, pond.compact_kg / ICE_DENSITY_KG_PER_M3, pond.compact_m)


@kernel
def pack(pond: Pond, fill_limit_m: float) -> None:
    """Let slush that has no room to grow pack into compact ice, as frost, snow and cold ground go on adding to it."""
    excess_m3 = floating_m3(pond) - volume_above_m3(pond.pit, fill_limit_m)
    if excess_m3 > 0.0:
        freed_m3_per_kg = 1.0 / slush_ice_kg_per_m3(pond) - 1.0 / ICE_DENSITY_KG_PER_M3
        packed_kg = min(excess_m3 / freed_m3_per_kg, pond.slush_kg)
        pond.slush_kg -= packed_kg
        pond.compact_kg += packed_kg
        pond.compact_m = depth_filled_m(pond.pit, pond.compact_kg / ICE_DENSITY_KG_PER_M3, pond.compact_m)


@kernel
def _melt(heat_j: float, ice_kg: float) -> tuple[float, float]:
    """Return the heat and the ice that are left when they meet."""
    needed_j = ice_kg * MELTING_HEAT_J_PER_KG
    return (heat_j - needed_j, 0.0) if heat_j >= needed_j else (0.0, ice_kg - heat_j / MELTING_HEAT_J_PER_KG)


@kernel
def _warm_water(pond: Pond, heat_j: float) -> float:
    """Add heat to the water, and return the mass that must freeze if that would take it below 0 °C."""
    warmth_j = pond.warmth_j + heat_j
    pond.warmth_j = max(warmth_j, 0.0)
    return max(-warmth_j, 0.0) / MELTING_HEAT_J_PER_KG
