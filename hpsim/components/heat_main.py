"""A buried pair of pipes that carries heat."""

import math

from hpsim.components.common.ground import usual_ground_c
from hpsim.documents.words import say
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, caution, figure, inflow, internal, outflow, output, parameter
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import PassingPort, Use, add_up, ask, coil_return_c, deliver, receive
from hpsim.physics.fluids.water import WATER_J_PER_M3_K
from hpsim.physics.kernel import kernel
from hpsim.units import SECONDS_PER_DAY

# Assumed: a bypass at the far end keeps the supply from cooling by more than this on its way.
MOST_DROP_K = 5.0
# Assumed: a main is kept warm for this long after the last demand, and is then shut off.
KEPT_WARM_S = SECONDS_PER_DAY
# Assumed: a load that names no drop in temperature has this one.
LEAST_SPAN_K = 1.0
# Assumed: no one builds a main that loses more than this share of what it takes.
MOST_LOSS_SHARE = 0.5


def _loss_share(trace: Trace) -> float | None:
    return ratio(trace.kwh("loss_w"), trace.kwh("heat_w") + trace.kwh("loss_w"))


def _loses_too_much(trace: Trace) -> str | None:
    if (share := _loss_share(trace) or 0.0) < MOST_LOSS_SHARE:
        return None
    return say("It loses {share:.0%} of the heat that it takes. Check length_m and loss_w_per_m_k.", share=share)


class HeatMain(Component):
    """A buried supply and return pipe between producers and loads, with its pump.

    It carries one supply temperature, which is the highest that a use wants. The producers must give its loss too, and
    a supply that is warmer by the drop on the way.
    """

    type_label = "Heat main"
    longest_step_h = 1

    heat = PassingPort()

    length_m: float = parameter(REQUIRED, "Length of the trench", ge=0, le=1e5)
    loss_w_per_m_k: float = parameter(
        0.3, "Heat loss of both pipes. It is on their mean temperature above the ground (assumed)", ge=0, le=20
    )
    ground_c: float = parameter(None, "Ground temperature. Unset: the weather's mean", ge=-15, le=35)
    friction_pa_per_m: float = parameter(100.0, "Pressure drop in a metre of pipe (assumed)", ge=0, le=2e3)
    pressure_drop_kpa: float = parameter(50.0, "Pressure drop at the loads (assumed)", ge=0, le=2e3)
    pump_efficiency: float = parameter(0.6, "Pump efficiency (assumed)", ge=0.05, le=1)

    wanted_c: float = internal("The supply at the far end, in the last hour with a demand")
    hot_water_part: float = internal("Hot water's share of that demand")
    last_wanted_c: float = internal("The same supply, before this step")
    last_hot_water_part: float = internal("The same share, before this step")
    idle_s: float = internal("Time since the last demand")
    asked_w: float = internal("What it asks the producers for")
    rate_w_per_k: float = internal("Its flow times the water's heat capacity, if it gets all that it asks for")

    heat_w: float = output("Heat brought to the far end")
    loss_w: float = outflow("Heat lost to the ground")
    warm_share: float = output("Share of the time that it is kept warm")
    supply_c: float = output("Supply temperature that the producers are asked for", during="warm_share")
    return_c: float = output("Return temperature at the producers", during="warm_share")
    electricity_w: float = inflow("Electricity for its pump", account="electricity")
    pump_loss_w: float = outflow("The pump's work, lost to the surroundings")

    heat_kwh = figure("Heat brought to the far end", lambda trace: trace.kwh("heat_w"))
    loss_kwh = figure("Heat lost", lambda trace: trace.kwh("loss_w"))
    loss_share = figure("Share of the heat that is lost", _loss_share)
    pump_kwh = figure("Pump", lambda trace: trace.kwh("electricity_w"))
    highest_supply_c = figure("Highest supply temperature", lambda trace: trace.highest("supply_c"))

    loses_too_much = caution(_loses_too_much)

    def setup(self, site: Site) -> None:
        if self.ground_c is None:
            self.ground_c = usual_ground_c(site)
        self.idle_s = KEPT_WARM_S

    def evaluate(self, dt: float) -> None:
        heat, inlet = self.heat, self.heat.inlet
        loss_w = _ask_upstream(self)
        add_up(inlet)
        receive(inlet)
        heating_loss_w = min((1.0 - self.hot_water_part) * loss_w, max(inlet.heating.received_w, 0.0))
        hot_water_loss_w = min(self.hot_water_part * loss_w, max(inlet.hot_water.received_w, 0.0))
        self.loss_w = heating_loss_w + hot_water_loss_w
        self.heat_w = inlet.received_w - self.loss_w
        heat.heating.received_w = inlet.heating.received_w
        heat.hot_water.received_w = inlet.hot_water.received_w
        heat.received_w = inlet.received_w
        deliver(heat, -heating_loss_w, -hot_water_loss_w)

    def advance(self, dt: float) -> None:
        heat = self.heat
        has_demand = _carried_w(heat.heating, heat.inlet.heating) + _carried_w(heat.hot_water, heat.inlet.hot_water) > 0
        self.idle_s = 0.0 if has_demand else min(self.idle_s + dt, KEPT_WARM_S)
        self.last_wanted_c = self.wanted_c
        self.last_hot_water_part = self.hot_water_part
        running_share = min(max(heat.received_w, 0.0) / self.asked_w, 1.0) if self.asked_w > 0.0 else 0.0
        drop_pa = 2.0 * self.length_m * self.friction_pa_per_m + 1e3 * self.pressure_drop_kpa
        flow_m3_per_s = running_share * self.rate_w_per_k / WATER_J_PER_M3_K
        self.electricity_w = self.pump_loss_w = drop_pa * flow_m3_per_s / self.pump_efficiency


@kernel
def _carried_w(use: Use, upstream: Use) -> float:
    """Return the demand for a use, if any producer before the main serves it."""
    return use.demand_w if upstream.hottest_c > -math.inf else 0.0


@kernel
def _ask_upstream(main: HeatMain) -> float:
    """Ask the producers for the loads' heat and the loss, and return the loss."""
    heating, hot_water, inlet = main.heat.heating, main.heat.hot_water, main.heat.inlet
    heating_w, hot_water_w = _carried_w(heating, inlet.heating), _carried_w(hot_water, inlet.hot_water)
    demand_w = heating_w + hot_water_w
    main.wanted_c, main.hot_water_part = main.last_wanted_c, main.last_hot_water_part
    if demand_w > 0.0:
        main.wanted_c = max(
            heating.supply_c if heating_w else -math.inf, hot_water.supply_c if hot_water_w else -math.inf
        )
        main.hot_water_part = hot_water_w / demand_w
    main.warm_share = demand_w > 0.0 or main.idle_s < KEPT_WARM_S

    wanted_c = main.wanted_c
    pipe_w_per_k = 0.5 * main.length_m * main.loss_w_per_m_k * main.warm_share
    supply_loss_w = pipe_w_per_k * max(wanted_c - main.ground_c, 0.0)
    loads_w_per_k = heating_w / max(wanted_c - heating.return_c, LEAST_SPAN_K)
    loads_w_per_k += hot_water_w / max(wanted_c - coil_return_c(hot_water.supply_c, hot_water.return_c), LEAST_SPAN_K)
    main.rate_w_per_k = max(loads_w_per_k, supply_loss_w / MOST_DROP_K)
    k_per_w = 1.0 / main.rate_w_per_k if main.rate_w_per_k > 0.0 else 0.0
    far_return_c = wanted_c - demand_w * k_per_w
    return_loss_w = max(pipe_w_per_k * (far_return_c - main.ground_c), -supply_loss_w)
    main.supply_c = main.warm_share * (wanted_c + supply_loss_w * k_per_w)
    main.return_c = main.warm_share * (far_return_c - return_loss_w * k_per_w)

    loss_w = supply_loss_w + return_loss_w
    main.asked_w = demand_w + loss_w
    ask(inlet.heating, heating_w + (1.0 - main.hot_water_part) * loss_w, main.supply_c, main.return_c)
    tap_c = max(main.supply_c, hot_water.supply_c) if hot_water.supply_c > 0.0 else 0.0
    ask(inlet.hot_water, hot_water_w + main.hot_water_part * loss_w, tap_c, min(hot_water.return_c, main.return_c))
    inlet.heating.filling_w = min(heating.filling_w, heating_w)
    inlet.hot_water.filling_w = min(hot_water.filling_w, hot_water_w)
    return loss_w
