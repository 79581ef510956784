"""What a tank holds: one mixed body of water, and an exchanger whose segments the brine passes in turn."""

import math
from dataclasses import dataclass

import numpy as np

from hpsim.physics.fluids.brines import Fluid
from hpsim.physics.fluids.pipe_flow import exchanged_w
from hpsim.physics.fluids.water import WATER_DENSITY_KG_PER_M3, WATER_J_PER_M3_K
from hpsim.physics.ice_tank import films
from hpsim.physics.ice_tank.front import Front, read_off
from hpsim.physics.ice_tank.layers import (
    ICE_J_PER_M3,
    Layers,
    even_ice,
    grow,
    ice_m3,
    layer_k_per_w,
    melt_outside,
    reach,
)
from hpsim.physics.kernel import Vector, kernel

SEGMENTS = 8
ICE_HEAT_CAPACITY_J_PER_KG_K = 2100.0
# Brine that runs for no time at all still needs an outlet temperature.
SHORTEST_RUN_S = 1.0


@dataclass
class Contents:
    """Energy is counted from water at 0 °C. ``sensible_j`` is below zero only if all is frozen.

    ``pass_brine`` leaves in ``freezing_w`` and ``cooling_w`` what the running brine would do to the ice and the water.
    """

    channels: films.Channels
    layers: Layers
    water_j_per_k: float
    solid_j_per_k: float
    sensible_j: float
    freezing_w: Vector
    cooling_w: float = 0.0
    wall_k_per_w: float = 0.0  # from the brine to the outside of one segment
    pressure_drop_pa: float = 0.0


def fill(channels: films.Channels, front: Front, water_m3: float, water_c: float, frozen_share: float) -> Contents:
    """Return a tank's contents at the start."""
    return Contents(
        channels=channels,
        layers=even_ice(front, SEGMENTS, frozen_share),
        water_j_per_k=water_m3 * WATER_J_PER_M3_K,
        solid_j_per_k=water_m3 * WATER_DENSITY_KG_PER_M3 * ICE_HEAT_CAPACITY_J_PER_KG_K,
        sensible_j=water_m3 * WATER_J_PER_M3_K * water_c,
        freezing_w=np.zeros(SEGMENTS),
    )


@kernel
def water_c(contents: Contents) -> float:
    """Return the temperature of the water, or of the ice if no water is left."""
    return contents.sensible_j / (contents.water_j_per_k if contents.sensible_j >= 0.0 else contents.solid_j_per_k)


@kernel
def latent_j(contents: Contents) -> float:
    """Return the heat that would melt all the ice."""
    return ICE_J_PER_M3 * ice_m3(contents.layers)


@kernel
def set_flow(contents: Contents, fluid: Fluid, flow_kg_per_s: float) -> None:
    """Work out the brine's film and friction."""
    channels = contents.channels
    film_w_per_k = channels.inner_area_m2 * films.brine_film_w_per_m2_k(channels, fluid, flow_kg_per_s)
    contents.wall_k_per_w = SEGMENTS * (1.0 / film_w_per_k + channels.wall_k_per_w)
    contents.pressure_drop_pa = films.pressure_drop_pa(channels, fluid, flow_kg_per_s)


@kernel
def pass_brine(contents: Contents, rate_w_per_k: float, inlet_c: float, running_s: float) -> float:
    """Return the mean heat that the brine takes while it runs for a time. No state is changed."""
    running_s = max(running_s, SHORTEST_RUN_S)
    tank_c = water_c(contents)
    # Convection carries heat across a wide gap through two films, one on the wall and one on the ice.
    warmest_c = max(inlet_c, tank_c)  # bare segments can warm cold brine above 0 °C on its way
    stirred_k_per_w = 2.0 * _film_k_per_w(contents, warmest_c, 0.0) if warmest_c > 0.0 else math.inf
    bare_w_per_k = math.nan
    brine_c = inlet_c
    contents.cooling_w = 0.0
    for segment in range(SEGMENTS):
        bare = contents.layers.in_use[segment] == 0
        freezing_w = 0.0
        bare_share = 1.0 if bare else 0.0
        if brine_c < 0.0 or (brine_c > 0.0 and not bare):
            freezing_w, bare_share = _at_front(contents, segment, rate_w_per_k, brine_c, stirred_k_per_w, running_s)
        cooling_w = 0.0
        if bare or bare_share > 0.0:
            if math.isnan(bare_w_per_k):
                bare_w_per_k = _bare_w_per_k(contents, rate_w_per_k, inlet_c, running_s)
            cooling_w = bare_w_per_k * (tank_c - brine_c) * (1.0 if bare else bare_share)
        if bare and freezing_w > max(cooling_w, 0.0):
            cooling_w = 0.0
        elif bare:
            freezing_w = 0.0  # the water keeps the wall above 0 °C
        contents.freezing_w[segment] = freezing_w
        contents.cooling_w += cooling_w
        brine_c += (freezing_w + cooling_w) / rate_w_per_k
    return rate_w_per_k * (brine_c - inlet_c)


@kernel
def _at_front(
    contents: Contents, segment: int, rate_w_per_k: float, brine_c: float, stirred_k_per_w: float, running_s: float
) -> tuple[float, float]:
    """Return the heat of freezing on a segment, negative if it melts, and the share of the time after its last ice."""
    freezing = brine_c < 0.0
    start_k_per_w = layer_k_per_w(contents.layers, segment, freezing, stirred_k_per_w)
    # The brine's approach to 0 °C along the segment acts as one more resistance.
    total_k_per_w = 1.0 / exchanged_w(rate_w_per_k, 1.0 / (contents.wall_k_per_w + start_k_per_w), 1.0)
    drive_k_s = abs(brine_c) * running_s
    inner_k_per_w = total_k_per_w - start_k_per_w
    moved_m3, left_k_s = reach(contents.layers, segment, freezing, inner_k_per_w, stirred_k_per_w, drive_k_s)
    heat_w = moved_m3 * ICE_J_PER_M3 / running_s
    return (heat_w, 0.0) if freezing else (-heat_w, left_k_s / drive_k_s)


@kernel
def _film_k_per_w(contents: Contents, inlet_c: float, tank_c: float) -> float:
    """Return the resistance of the water's film on a segment. Assumed: its wall is halfway to the brine's inlet."""
    channels = contents.channels
    wall_c = max(0.5 * (inlet_c + tank_c), 0.0)
    return SEGMENTS / (channels.outer_area_m2 * films.water_film_w_per_m2_k(channels.rise_m, wall_c, tank_c))


@kernel
def _bare_w_per_k(contents: Contents, rate_w_per_k: float, inlet_c: float, running_s: float) -> float:
    """Return a bare segment's mean heat for each kelvin, while its share of the water approaches the brine."""
    resistance_k_per_w = contents.wall_k_per_w + _film_k_per_w(contents, inlet_c, water_c(contents))
    steady_w_per_k = exchanged_w(rate_w_per_k, 1.0 / resistance_k_per_w, 1.0)
    return exchanged_w(contents.water_j_per_k / (SEGMENTS * running_s), steady_w_per_k, 1.0)


@kernel
def take_brine(contents: Contents, running_s: float) -> None:
    """Let the brine do for a time what ``pass_brine`` last found."""
    contents.sensible_j -= contents.cooling_w * running_s
    for segment in range(SEGMENTS):
        heat_j = contents.freezing_w[segment] * running_s
        undone_m3 = grow(contents.layers, segment, heat_j > 0.0, abs(heat_j) / ICE_J_PER_M3)
        contents.sensible_j -= math.copysign(undone_m3 * ICE_J_PER_M3, heat_j)


@kernel
def settle(contents: Contents, duration_s: float) -> None:
    """Let warm water melt the ice from outside for a time, or let water below 0 °C freeze."""
    if contents.sensible_j < 0.0:
        _freeze_undercooled(contents)
    elif contents.sensible_j > 0.0:
        _melt_by_water(contents, duration_s)


@kernel
def _freeze_undercooled(contents: Contents) -> None:
    left_m3 = -contents.sensible_j / ICE_J_PER_M3
    for segment in range(SEGMENTS):
        part_m3 = left_m3 / (SEGMENTS - segment)
        left_m3 += grow(contents.layers, segment, True, part_m3) - part_m3
    for segment in range(SEGMENTS):  # what the solid ones could not take
        left_m3 = grow(contents.layers, segment, True, left_m3)
    contents.sensible_j = -left_m3 * ICE_J_PER_M3


@kernel
def _melt_by_water(contents: Contents, duration_s: float) -> None:
    layers = contents.layers
    total_m2 = 0.0
    for segment in range(SEGMENTS):
        total_m2 += _outside_m2(layers, segment)
    if total_m2 == 0.0:
        return
    tank_c = water_c(contents)
    conductance_w_per_k = total_m2 * films.water_film_w_per_m2_k(contents.channels.rise_m, 0.0, tank_c)
    heat_j = exchanged_w(contents.water_j_per_k / duration_s, conductance_w_per_k, tank_c) * duration_s
    for segment in range(SEGMENTS):
        wanted_m3 = heat_j / ICE_J_PER_M3 * _outside_m2(layers, segment) / total_m2
        contents.sensible_j -= (wanted_m3 - melt_outside(layers, segment, wanted_m3)) * ICE_J_PER_M3
    contents.sensible_j = max(contents.sensible_j, 0.0)  # rounding


@kernel
def _outside_m2(layers: Layers, segment: int) -> float:
    """Return the area where a segment's ice meets the water. A solid block is thawed from the tank's walls."""
    if layers.in_use[segment] == 0:
        return 0.0
    front = layers.front
    return max(read_off(front, front.area_m2, layers.edge_m3[segment, 0]), min(front.area_m2[0], front.area_m2[-2]))
