"""The brine's flow through a part: its properties there, and its film and friction in equal hoses in parallel.

The properties are those of the brine's mean temperature in the last steps in which it ran. If they followed the
solver's guesses, the change to turbulence would give a circuit several solutions.
"""

import math
from dataclasses import dataclass, field

from hpsim.catalogue.hose import Hose
from hpsim.documents.words import say
from hpsim.engine.ports import BrinePort
from hpsim.engine.trace import Trace
from hpsim.physics.fluids.brines import Fluid, take_properties
from hpsim.physics.fluids.pipe_flow import LAMINAR_REYNOLDS, friction_pa_per_m, reynolds, wall_m_k_per_w
from hpsim.physics.kernel import kernel

# Assumed: in a shorter share of a step than this, the brine does not reach its running temperature.
SETTLING_SHARE = 0.1


@dataclass
class Stream:
    """The brine in one part. A change of temperature within ``tolerance_k`` does not renew its properties."""

    tolerance_k: float = 0.0
    mean_c: float = 0.0
    known_share: float = 0.0  # until the brine has run, the inlet's temperature serves for the rest
    fluid: Fluid = field(default_factory=lambda: Fluid(0.0, 0.0, 0.0, 0.0, 0.0))
    fluid_c: float = math.nan  # the temperature of those properties
    flow_kg_per_s: float = 0.0


@kernel
def renew(stream: Stream, brine: BrinePort) -> bool:
    """Bring the properties up to date. Tell whether they or the flow are new, so that film and friction are too."""
    temperature_c = stream.mean_c + (1.0 - stream.known_share) * (brine.inlet_c - stream.mean_c)
    if temperature_c == stream.fluid_c and brine.flow_kg_per_s == stream.flow_kg_per_s:
        return False
    take_properties(stream.fluid, brine.fluid, temperature_c)
    stream.fluid_c = temperature_c
    stream.flow_kg_per_s = brine.flow_kg_per_s
    return True


@kernel
def keep_temperature(stream: Stream, brine: BrinePort) -> None:
    """Take note of the brine's temperature in a step that has been solved.

    The step counts at most as much as the past. With more, a flow at the change to turbulence would flip in every step.
    """
    if brine.share * brine.flow_kg_per_s <= 0.0:
        return
    change_k = 0.5 * (brine.inlet_c + brine.outlet_c) - stream.mean_c
    if stream.known_share == 1.0 and (len(brine.fluid.table) == 0 or abs(change_k) <= stream.tolerance_k):
        return
    weight = min(brine.share / SETTLING_SHARE, 1.0)
    stream.mean_c += change_k * weight / (stream.known_share + weight)
    stream.known_share = min(stream.known_share + weight, 1.0)


@kernel
def friction_w(stream: Stream, drop_pa: float) -> float:
    """Return a pressure drop times the volume flow."""
    return drop_pa * stream.flow_kg_per_s / stream.fluid.density_kg_per_m3


def beyond_brine_data(trace: Trace) -> str | None:
    """Say so if the brine gets warmer than its data go."""
    fluid = trace.component.brine.fluid
    if not len(fluid.table) or trace.highest("brine.inlet_c") <= fluid.warmest_c:
        return None
    if not (trace["brine.share"][trace["brine.inlet_c"] > fluid.warmest_c] > 0.0).any():
        return None
    return say(
        "The brine's data end at {warmest_c:g} °C. Warmer brine is given the film and friction of that temperature.",
        warmest_c=fluid.warmest_c,
    )


@dataclass
class Hoses:
    """Equal hoses in parallel, and what was worked out for the last flow through them."""

    count: int
    length_m: float
    stream: Stream = field(default_factory=Stream)
    wall_m_k_per_w: float = 0.0  # with the film
    drop_pa: float = 0.0
    laminar: bool = False


@kernel
def follow_flow(hoses: Hoses, hose: Hose, brine: BrinePort) -> None:
    """Work out film and friction if the flow or the properties are new, and tell the circuit the friction."""
    if renew(hoses.stream, brine):
        fluid, bore_m = hoses.stream.fluid, hose.inner_diameter_m
        each_kg_per_s = brine.flow_kg_per_s / hoses.count
        hoses.wall_m_k_per_w = wall_m_k_per_w(
            fluid, each_kg_per_s, bore_m, hose.outer_diameter_m, hose.conductivity_w_per_m_k
        )
        hoses.drop_pa = hoses.length_m * friction_pa_per_m(fluid, each_kg_per_s, bore_m, math.inf)
        hoses.laminar = reynolds(fluid, each_kg_per_s, bore_m) < LAMINAR_REYNOLDS
    brine.friction_w = friction_w(hoses.stream, hoses.drop_pa)


def most_heat_w_per_m(trace: Trace) -> float:
    """Return the most heat from a metre of a source that has a ``total_m``."""
    return trace.highest("heat_w") / trace.component.total_m


def most_injected_w_per_m(trace: Trace) -> float:
    """Return the most heat into a metre of such a source."""
    return max(0.0, -float(trace["heat_w"].min())) / trace.component.total_m
