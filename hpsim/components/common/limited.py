"""What sources have in common that can give only so much heat, however cold the brine is."""

import numpy as np

from hpsim.components.common.curves import BRINE_IN, BRINE_OUT, TEMPERATURE
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import caution, figure, output, parameter
from hpsim.engine.ports import BrineDrive, BrinePort, capacity_rate_w_per_k
from hpsim.engine.trace import Trace
from hpsim.physics.kernel import kernel

# Assumed: brine that is on average this much colder than it need be costs about 5 % of the COP.
NEEDLESS_K = 2.0
# Brine that a valve leads round the source comes back as it went. A guess so hot that the heat pump stalls would then
# solve the loop, so standing brine, which carries no energy, is returned no hotter than this.
HOTTEST_STANDING_C = 100.0


def _needlessly_cold(trace: Trace) -> str | None:
    """Warn of brine that is colder than the most heat needs. With other sources, it may be cold for their sake."""
    brine, given_w = trace.component.brine, np.maximum(trace["heat_w"], 0.0)
    if not given_w.any() or not all(issubclass(far.port_type, BrineDrive) for far in (*brine.before, *brine.after)):
        return None
    needless_k = trace["needless_k"]
    if np.average(needless_k, weights=given_w) < NEEDLESS_K:
        return None
    enough_c = np.median((trace["brine.inlet_c"] + needless_k)[needless_k > 0.0])
    return say(
        "It gives all that it can with brine at about {enough_c:.0f} °C. The brine gets colder than that, which only "
        "lowers the COP. Choose a smaller heat pump, or raise its min_brine_c.",
        enough_c=round(float(enough_c)),
    )


class LimitedSource(Component):
    """A valve leads brine round it at its limit. A subclass calls ``pass_brine`` in ``evaluate``."""

    longest_step_h = 1  # the limit is met in the peak hours

    brine = BrinePort(remedy=say("Lower its pressure_drop_kpa."))

    pressure_drop_kpa: float = parameter(30.0, "Pressure drop of the brine (assumed)", ge=0, le=2e3)

    heat_w: float = output("Heat given to the brine. It is negative while it takes heat from the brine")
    source_c: float = output("Temperature of the air or water that enters")
    leaving_c: float = output("Temperature of the air or water that leaves", during="brine.share")
    limited_share: float = output("Share of the time that it works at its limit")
    needless_k: float = output("How much colder the brine is than the most heat needs", during="brine.share")

    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh("heat_w"))
    received_kwh = figure("Heat received from brine", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    limited_hours = figure("Time at its limit", lambda trace: trace.hours("limited_share"))

    needlessly_cold = caution(_needlessly_cold)

    heat_chart = chart(
        "heat and temperatures",
        curve(lambda trace: trace["heat_w"] / 1e3, "Heat given", "Heat (kW)", kind="area", colour="green"),
        curve("source_c", "Source in", TEMPERATURE, colour="red"),
        curve("leaving_c", "Source out", TEMPERATURE, colour="grey", during="brine.share"),
        BRINE_IN,
        BRINE_OUT,
    )


@kernel
def pass_brine(brine: BrinePort, running_w: float, resting_c: float, drop_kpa: float) -> float:
    """Give the running brine its heat, and return the step's mean. Without flow, the outlet is ``resting_c``."""
    rate_w_per_k = capacity_rate_w_per_k(brine)
    brine.outlet_c = brine.inlet_c + running_w / rate_w_per_k if rate_w_per_k > 0.0 else resting_c
    if brine.share == 0.0:
        brine.outlet_c = min(brine.outlet_c, HOTTEST_STANDING_C)
    brine.friction_w = drop_kpa * 1e3 * brine.flow_kg_per_s / brine.fluid.density_kg_per_m3
    return brine.share * running_w
