"""A brine coil with fans in the outdoor air."""

import math
from typing import Literal

import numpy as np

from hpsim.components.common.curves import BRINE_IN, BRINE_OUT, OUTDOOR_AIR
from hpsim.components.common.limited import pass_brine
from hpsim.components.common.producer import Switched, allowed_share
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import (
    REQUIRED,
    caution,
    figure,
    inflow,
    internal,
    outflow,
    output,
    parameter,
    series,
    warning,
)
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.exchangers.air_coil import at_speed_w_per_k, speed_for
from hpsim.physics.exchangers.counterflow import conductance_for
from hpsim.physics.kernel import kernel

# Assumed for the rating: with 15 K between the inlets, the brine cools by 5 K and the air warms by 9 K.
RATED_BRINE_SHARE, RATED_AIR_SHARE = 5 / 15, 9 / 15
# Assumed: the fans' power in kW for each kW/K, which is 2 % of the heat at 15 K.
USUAL_FAN_K = 0.3
# Assumed: below this share of their full speed, the fans start and stop.
SLOWEST_SPEED = 0.2


def _never_works(trace: Trace) -> str | None:
    if trace.highest("running_share") > 0.0 or trace.highest("brine.share") == 0.0:
        return None
    return say("Its fans never run. Check duty, cool_to_c, warm_to_c, enabled and blocked.")


class DryCooler(Switched):
    """A coil with fans in outdoor air. It rejects heat, gives free cooling, or warms the brine to recharge a source.

    The fans run only as fast as is needed to bring the brine to its set point, or near the air's temperature.
    """

    longest_step_h = 1

    brine = BrinePort(remedy=say("Lower its pressure_drop_kpa."))

    capacity_kw_per_k: float = parameter(
        REQUIRED, "Rated capacity. It is the heat for each kelvin between the entering brine and air", ge=1e-3, le=1e6
    )
    rated_flow_kg_per_s: float = parameter(
        None, "Brine flow at the rating. Unset: that which cools by 5 K with 15 K between the inlets", ge=1e-4, le=1e6
    )
    fan_kw: float = parameter(None, "Fan power at full speed. Unset: 0.3 kW for each kW/K (assumed)", ge=0, le=1e6)
    duty: Literal["cooling", "warming", "both"] = parameter("both", "Duty. It may cool the brine, warm it, or do both")
    cool_to_c: float = parameter(10.0, "Set point for cooling. It cools the brine no further (assumed)", ge=-50, le=90)
    warm_to_c: float = parameter(25.0, "Set point for warming. It warms the brine no further (assumed)", ge=-50, le=90)
    approach_k: float = parameter(
        2.0, "Least difference between the leaving brine and the air. The fans slow down there (assumed)", ge=0, le=30
    )
    min_air_c: float = parameter(
        5.0, "Coldest air that it takes heat from. It cannot be defrosted (assumed)", ge=-50, le=50
    )
    pressure_drop_kpa: float = parameter(40.0, "Pressure drop of the brine (assumed)", ge=0, le=2e3)

    air_c: float = series("Air temperature", weather="air_temperature_c")
    dew_point_c: float = series("Dew point", weather="dew_point_c")

    cools: bool = internal("Whether it may cool the brine")
    warms: bool = internal("Whether it may warm the brine")
    conductance_w_per_k: float = internal("From brine to air at full speed")
    air_w_per_k: float = internal("The air's mass flow times its heat capacity, at full speed")
    running_w: float = internal("Heat given while the brine runs")

    heat_w: float = output("Heat given to the brine. It is negative while it rejects heat")
    air_w: float = inflow("Heat from the air")
    air_temperature_c: float = output("Air temperature. A controller can read it")
    fan_w: float = inflow("Electricity for the fans", account="electricity")
    fan_loss_w: float = outflow("The fans' work, which leaves with the air")
    cooling_fan_w: float = output("Electricity for the fans while it rejects heat", account="cooling_electricity")
    fan_speed: float = output("Fan speed, as a share of the full", during="running_share")
    running_share: float = output("Share of the time that the fans run")
    frosting_share: float = output("Share of the time that it runs below both 0 °C and the dew point")

    brine_freezes: float = warning("The brine in it is below its freezing point. Choose a stronger fluid")

    rejected_kwh = figure("Heat rejected to the air", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    collected_kwh = figure("Heat taken from the air", lambda trace: trace.kwh(np.maximum(trace["heat_w"], 0.0)))
    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh("heat_w"))
    fan_kwh = figure("Electricity for the fans", lambda trace: trace.kwh("fan_w"))
    running_hours = figure("Running time", lambda trace: trace.hours("running_share"))
    frosting_hours = figure("Running time in which frost would form", lambda trace: trace.hours("frosting_share"))

    never_works = caution(_never_works)

    heat_chart = chart(
        "heat and temperatures",
        curve(lambda trace: trace["heat_w"] / 1e3, "Heat given", "Heat (kW)", kind="area", colour="green"),
        OUTDOOR_AIR,
        BRINE_IN,
        BRINE_OUT,
    )

    def setup(self, site: Site) -> None:
        super().setup(site)
        self.cools, self.warms = self.duty != "warming", self.duty != "cooling"
        rated_w_per_k, heat_capacity = self.capacity_kw_per_k * 1e3, self.brine.fluid.heat_capacity_j_per_kg_k
        if self.rated_flow_kg_per_s is None:
            self.rated_flow_kg_per_s = rated_w_per_k / RATED_BRINE_SHARE / heat_capacity
        if self.rated_flow_kg_per_s <= (least := rated_w_per_k / heat_capacity):
            raise SettingError(
                "rated_flow_kg_per_s", f"must be above {least:.3g}, or it cannot carry capacity_kw_per_k. Check both."
            )
        self.air_w_per_k = rated_w_per_k / RATED_AIR_SHARE
        rated_brine_w_per_k = self.rated_flow_kg_per_s * heat_capacity
        self.conductance_w_per_k = conductance_for(rated_w_per_k, self.air_w_per_k, rated_brine_w_per_k)
        if self.fan_kw is None:
            self.fan_kw = USUAL_FAN_K * self.capacity_kw_per_k

    def prepare(self, dt: float) -> None:
        self.air_temperature_c = self.air_c

    def evaluate(self, dt: float) -> None:
        brine, allowed = self.brine, allowed_share(self)
        rate_w_per_k = capacity_rate_w_per_k(brine)
        wanted_k = _wanted_change_k(self) if allowed > 0.0 else 0.0
        most_w = allowed * _transfer_w_per_k(self, 1.0) * abs(self.air_c - brine.inlet_c)
        self.running_w = math.copysign(min(rate_w_per_k * abs(wanted_k), most_w), wanted_k) + 0.0  # never -0
        self.heat_w = pass_brine(brine, self.running_w, brine.inlet_c + wanted_k, self.pressure_drop_kpa)

    def advance(self, dt: float) -> None:
        brine = self.brine
        self.air_w = self.heat_w
        _run_fans(self)
        self.cooling_fan_w = self.fan_w if self.heat_w < 0.0 else 0.0
        mean_c = 0.5 * (brine.inlet_c + brine.outlet_c)
        self.frosting_share = self.running_share if mean_c < min(self.dew_point_c, 0.0) else 0.0
        self.brine_freezes = self.air_c < brine.fluid.freezing_point_c


@kernel
def _wanted_change_k(cooler: DryCooler) -> float:
    """Return how much the fans' control would warm the brine, if the coil were large enough."""
    inlet_c = cooler.brine.inlet_c
    if inlet_c > cooler.air_c and cooler.cools:
        return min(max(cooler.air_c + cooler.approach_k, cooler.cool_to_c) - inlet_c, 0.0)
    if cooler.warms and cooler.air_c >= cooler.min_air_c:
        return max(min(cooler.air_c - cooler.approach_k, cooler.warm_to_c) - inlet_c, 0.0)
    return 0.0


@kernel
def _transfer_w_per_k(cooler: DryCooler, speed: float) -> float:
    return at_speed_w_per_k(cooler.conductance_w_per_k, cooler.air_w_per_k, capacity_rate_w_per_k(cooler.brine), speed)


@kernel
def _run_fans(cooler: DryCooler) -> None:
    """Find the speed that gives the heat. The fans' power follows its cube."""
    brine = cooler.brine
    speed = share = 0.0
    if cooler.heat_w != 0.0:
        needed_w_per_k = cooler.running_w / (cooler.air_c - brine.inlet_c)
        speed = speed_for(
            needed_w_per_k / allowed_share(cooler),
            cooler.conductance_w_per_k,
            cooler.air_w_per_k,
            capacity_rate_w_per_k(brine),
            SLOWEST_SPEED,
        )
        share = brine.share * min(needed_w_per_k / _transfer_w_per_k(cooler, speed), 1.0)
    cooler.fan_speed, cooler.running_share = speed, share
    cooler.fan_w = cooler.fan_loss_w = share * cooler.fan_kw * 1e3 * speed**3
