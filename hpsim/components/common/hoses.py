"""The brine's flow through equal hoses in parallel: its film and its friction."""

import math
from dataclasses import dataclass

from hpsim.catalogue.hose import Hose
from hpsim.engine.ports import BrinePort
from hpsim.physics.fluids.pipe_flow import LAMINAR_REYNOLDS, friction_pa_per_m, reynolds, wall_m_k_per_w
from hpsim.physics.kernel import kernel


@dataclass
class Hoses:
    """Equal hoses in parallel, and what was worked out for the last flow through them."""

    count: int
    length_m: float
    flow_kg_per_s: float = 0.0
    wall_m_k_per_w: float = 0.0  # with the film
    drop_pa: float = 0.0
    laminar: bool = False


@kernel
def follow_flow(hoses: Hoses, hose: Hose, brine: BrinePort) -> None:
    """Work out film and friction if the flow is new, and tell the circuit the friction."""
    fluid, bore_m = brine.fluid, hose.inner_diameter_m
    if brine.flow_kg_per_s != hoses.flow_kg_per_s:
        each_kg_per_s = brine.flow_kg_per_s / hoses.count
        hoses.flow_kg_per_s = brine.flow_kg_per_s
        hoses.wall_m_k_per_w = wall_m_k_per_w(
            fluid, each_kg_per_s, bore_m, hose.outer_diameter_m, hose.conductivity_w_per_m_k
        )
        hoses.drop_pa = hoses.length_m * friction_pa_per_m(fluid, each_kg_per_s, bore_m, math.inf)
        hoses.laminar = reynolds(fluid, each_kg_per_s, bore_m) < LAMINAR_REYNOLDS
    brine.friction_w = hoses.drop_pa * brine.flow_kg_per_s / fluid.density_kg_per_m3
