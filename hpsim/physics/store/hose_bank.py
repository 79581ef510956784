"""The parallel ice-shedding hoses of a store, as the annual model sees them."""

from dataclasses import dataclass, field

from hpsim.physics.fluids.brines import Fluid
from hpsim.physics.fluids.pipe_flow import (
    coil_film_w_per_m2_k,
    exchanged_w,
    film_resistance_m_k_per_w,
    friction_pa_per_m,
    ring_resistance_m_k_per_w,
)
from hpsim.physics.kernel import kernel
from hpsim.physics.store.bare_hoses import BareHoses, bare_heat_w
from hpsim.physics.store.shedding_hose import mean_sleeve_resistance_m_k_per_w, melting_w_per_m


@dataclass
class HoseBank:
    """Equal hoses in parallel. The resistances and the pressure drop follow from the flow: see ``set_flow``."""

    count: float
    length_m: float
    bore_m: float
    diameter_m: float
    conductivity_w_per_m_k: float
    coil_diameter_m: float
    shed_ice_m: float
    outer_film_ratio: float = 1.0  # other than 1 only to compare with the report's own formula
    wall_m_k_per_w: float = 0.0
    iced_m_k_per_w: float = 0.0
    pressure_drop_pa: float = 0.0
    bare: BareHoses = field(default_factory=BareHoses, init=False, repr=False, compare=False)


@kernel
def set_flow(bank: HoseBank, fluid: Fluid, flow_kg_per_s: float) -> None:
    """Work out film and friction for the whole bank's flow."""
    each_kg_per_s = flow_kg_per_s / bank.count
    film = coil_film_w_per_m2_k(fluid, each_kg_per_s, bank.bore_m, bank.coil_diameter_m)
    wall = ring_resistance_m_k_per_w(bank.bore_m, bank.diameter_m, bank.conductivity_w_per_m_k)
    bank.wall_m_k_per_w = film_resistance_m_k_per_w(bank.bore_m, film) + wall
    bank.iced_m_k_per_w = bank.wall_m_k_per_w + mean_sleeve_resistance_m_k_per_w(bank.diameter_m, bank.shed_ice_m)
    bank.pressure_drop_pa = bank.length_m * friction_pa_per_m(fluid, each_kg_per_s, bank.bore_m, bank.coil_diameter_m)


@kernel
def bank_heat_w(
    bank: HoseBank, rate_w_per_k: float, inlet_c: float, water_c: float, working_share: float
) -> tuple[float, float]:
    """Return the heat that the working share of the hoses takes, and the part of it that freezes on them.

    A hose ices over when a surface at 0 °C would give it more heat than the water's film can.
    """
    length_m = bank.count * bank.length_m * working_share
    iced_w = exchanged_w(rate_w_per_k, length_m / bank.iced_m_k_per_w, -inlet_c) if inlet_c < 0.0 else 0.0
    if water_c == 0.0 and inlet_c < 0.0:
        return iced_w, iced_w
    difference_k = water_c - inlet_c
    bare_w = bare_heat_w(
        bank.bare, rate_w_per_k, length_m, bank.diameter_m, bank.wall_m_k_per_w, difference_k, bank.outer_film_ratio
    )
    if inlet_c >= 0.0 or bare_w >= iced_w:
        return bare_w, 0.0
    return iced_w, max(iced_w - length_m * bank.outer_film_ratio * melting_w_per_m(bank.diameter_m, water_c), 0.0)
