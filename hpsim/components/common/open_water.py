"""What every open water surface has in common: the weather on it, hour by hour, and the heat that this gives."""

from hpsim.engine.component import Component
from hpsim.engine.fields import hourly, inflow, parameter
from hpsim.physics.fluids.water import MELTING_HEAT_J_PER_KG
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.surface.balance import Air, SurfaceFlux
from hpsim.units import SECONDS_PER_HOUR


class OpenWater(Component):
    """A subclass goes through the step's hours in ``advance``, with ``air_at`` and ``count_surface``."""

    wind_share: float = parameter(
        0.6, "Share of the wind at the surface. It is a share of the wind at 10 m (assumed)", ge=0, le=2
    )

    air_c: Vector = hourly("Air temperature", weather="air_temperature_c")
    vapour_pa: Vector = hourly("Vapour pressure", weather="vapour_pressure_pa")
    wind_m_per_s: Vector = hourly("Wind at 10 m", weather="wind_speed_m_per_s")
    sun_w_per_m2: Vector = hourly("Sun on the level", weather="global_irradiance_w_per_m2")
    sky_w_per_m2: Vector = hourly("Long-wave radiation from the sky", weather="longwave_w_per_m2")
    snowfall_mm: Vector = hourly("Snowfall as water", weather="snowfall_mm")

    sun_w: float = inflow("Sun absorbed")
    longwave_w: float = inflow("Net long-wave radiation")
    convection_w: float = inflow("Heat from the air")
    evaporation_w: float = inflow("Heat of condensation, less that of evaporation")
    snowfall_w: float = inflow("Falling snow, as the heat that it lacks to be water")


@kernel
def air_at(water: OpenWater, hour: int) -> Air:
    """Return the weather at the surface in one of the step's hours."""
    return Air(
        water.air_c[hour],
        water.vapour_pa[hour],
        water.wind_m_per_s[hour] * water.wind_share,
        water.sun_w_per_m2[hour],
        water.sky_w_per_m2[hour],
        water.snowfall_mm[hour],
    )


@kernel
def count_surface(water: OpenWater, hour: int, flux: SurfaceFlux, area_m2: float) -> None:
    """Add an hour's heat on an area to the step's mean flows. The step's first hour starts them afresh."""
    if hour == 0:
        water.sun_w = water.longwave_w = water.convection_w = water.evaporation_w = water.snowfall_w = 0.0
    weight_m2 = area_m2 / len(water.air_c)
    water.sun_w += weight_m2 * flux.sun
    water.longwave_w += weight_m2 * flux.longwave
    water.convection_w += weight_m2 * flux.convection
    water.evaporation_w += weight_m2 * flux.evaporation
    water.snowfall_w -= weight_m2 * water.snowfall_mm[hour] * (MELTING_HEAT_J_PER_KG / SECONDS_PER_HOUR)
