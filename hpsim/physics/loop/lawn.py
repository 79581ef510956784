"""The top of the soil under grass and snow, as a temperature behind a resistance for each hour.

The surface balance is made linear round the air's temperature, so that neither depends on the soil below.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np

from hpsim.physics.fluids.water import MELTING_HEAT_J_PER_KG, SNOW_CONDUCTIVITY_W_PER_M_K, SNOW_DENSITY_KG_PER_M3
from hpsim.physics.ground.conduction import Drive, Ground, drive_ground
from hpsim.physics.ground.grid import Material, Section, as_matrix, build_drive, build_ground, graded
from hpsim.physics.kernel import Vector
from hpsim.physics.surface.balance import Air, dry_fall_w_per_m2_k, flux_fall_w_per_m2_k, net_w_per_m2, surface_flux
from hpsim.physics.surface.ice_cover import FULL_SNOW_COVER_M, SNOW_ALBEDO
from hpsim.units import HOURS_PER_YEAR, SECONDS_PER_HOUR

# Assumed: the albedo of grass, and the share of the wind at 10 m that reaches it.
GRASS_ALBEDO = 0.23
WIND_SHARE = 0.5
# The yearly wave has all but died out at this depth. A column of it forgets its start within these years.
COLUMN_M = 12.0
SETTLING_YEARS = 10


class Lawn(NamedTuple):
    """For each hour. The soil's top meets ``outside_c`` through ``cover_m2_k_per_w``."""

    outside_c: Vector
    cover_m2_k_per_w: Vector
    snow_depth_m: Vector


class Profile(NamedTuple):
    """Undisturbed soil from the top down, at the start of the weather."""

    depths_m: Vector
    temperatures_c: Vector
    deep_c: float  # the mean of a year, at the bottom


class _Spell(NamedTuple):
    """The arguments of ``drive_ground``."""

    ground: Ground
    drive: Drive
    first: int
    end: int
    heat_j: Vector


def lawn_under(weather: Mapping[str, Vector], wetness: float, snow_share: float, repeats: bool) -> Lawn:
    """Return the lawn. If the weather ``repeats``, it starts with the snow that its first year leaves."""
    hours: Any = (
        weather["air_temperature_c"],
        weather["vapour_pressure_pa"],
        WIND_SHARE * weather["wind_speed_m_per_s"],
        weather["global_irradiance_w_per_m2"],
        weather["longwave_w_per_m2"],
        snow_share * weather["snowfall_mm"],
    )
    air = Air(*hours)
    snow_m = _snow_kg_per_m2(air, repeats) / SNOW_DENSITY_KG_PER_M3
    grass_c, grass_m2_k_per_w = _linear(air, GRASS_ALBEDO, wetness, frozen=False)
    snow_c, snow_m2_k_per_w = _linear(air, SNOW_ALBEDO[0], 1.0, frozen=True)
    snow_m2_k_per_w = snow_m2_k_per_w + snow_m / SNOW_CONDUCTIVITY_W_PER_M_K
    # Thin snow lies in patches, which conduct side by side with the grass.
    snowy = np.minimum(snow_m / FULL_SNOW_COVER_M, 1.0)
    by_grass, by_snow = (1.0 - snowy) / grass_m2_k_per_w, snowy / snow_m2_k_per_w
    outside_c = (by_grass * grass_c + by_snow * np.minimum(snow_c, 0.0)) / (by_grass + by_snow)
    return Lawn(outside_c, 1.0 / (by_grass + by_snow), snow_m)


def _linear(air: Air, albedo: float, wetness: float, frozen: bool) -> tuple[Any, Any]:
    """Return the temperature at which a surface would be in balance, and the resistance towards that."""
    flux = surface_flux(air, air.temperature_c, albedo, frozen)
    dry_fall = dry_fall_w_per_m2_k(air, air.temperature_c)
    fall = dry_fall + wetness * (flux_fall_w_per_m2_k(air, air.temperature_c, flux, frozen) - dry_fall)
    gain_w_per_m2 = net_w_per_m2(flux) - (1.0 - wetness) * flux.evaporation
    return air.temperature_c + gain_w_per_m2 / fall, 1.0 / fall


def _snow_kg_per_m2(air: Air, repeats: bool) -> Vector:
    """Return the snow that lies. It melts by what sun, sky and air would give it at 0 °C."""
    surplus_w_per_m2 = np.maximum(net_w_per_m2(surface_flux(air, 0.0, SNOW_ALBEDO[1], True)), 0.0)
    sum_kg = np.cumsum(air.snowfall_kg_per_m2 - surplus_w_per_m2 * SECONDS_PER_HOUR / MELTING_HEAT_J_PER_KG)

    def lying_kg(start_kg: float) -> Vector:
        # A running sum that stops at zero is the plain sum less the lowest that it has been.
        return sum_kg - np.minimum(np.minimum.accumulate(sum_kg), -start_kg)

    return lying_kg(lying_kg(0.0)[HOURS_PER_YEAR - 1] if repeats else 0.0)


def settled_profile(lawn: Lawn, soil: Material, run_compiled: Callable[..., None]) -> Profile:
    """Return the soil after many runs through the lawn's first year. ``run_compiled`` takes a method and its group."""
    first_year = (each[:HOURS_PER_YEAR].tobytes() for each in (lawn.outside_c, lawn.cover_m2_k_per_w))
    return _settled(*first_year, cast(Hashable, soil), run_compiled)


@lru_cache(maxsize=32)
def _settled(outside: bytes, cover: bytes, soil: Any, run_compiled: Callable[..., None]) -> Profile:
    outside_c, cover_m2_k_per_w = (np.frombuffer(each).reshape(-1, 1).copy() for each in (outside, cover))
    edges_m = graded(0.12, 1.25, COLUMN_M)
    section = Section(np.array([0.0, 1.0]), edges_m, [soil])
    section.kind[0] = 0
    ground = build_ground(section, float(outside_c.mean()))
    drive = build_drive(section, ground, SECONDS_PER_HOUR, outside_c, cover_m2_k_per_w)
    temperatures_c = as_matrix(ground, ground.temperature_c)[1:-1, 1]
    quarter, bottom_c = HOURS_PER_YEAR // 4, []
    for first in [*range(0, HOURS_PER_YEAR, quarter)] * SETTLING_YEARS:
        run_compiled(_drive, _Spell(ground, drive, first, first + quarter, np.zeros(1)), SECONDS_PER_HOUR)
        bottom_c.append(temperatures_c[-1])
    return Profile(0.5 * (edges_m[1:] + edges_m[:-1]), temperatures_c, float(np.mean(bottom_c[-4:])))


def _drive(spell: _Spell, dt: float) -> None:
    drive_ground(spell.ground, spell.drive, spell.first, spell.end, spell.heat_j)
