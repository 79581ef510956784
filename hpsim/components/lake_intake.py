"""Lake water pumped straight through the evaporator (Norin, Strååt and Tarkowski 1980, chapters 3 and 8)."""

import math

from hpsim.components.common.curves import BRINE_IN, BRINE_OUT, OUTDOOR_AIR
from hpsim.components.common.hoses import Stream, keep_temperature, renew
from hpsim.documents.words import say
from hpsim.engine.charts import chart
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, internal, output, parameter, warning
from hpsim.engine.ports import BrinePort, WaterTap, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.errors import InputError
from hpsim.physics.fluids.pipe_flow import friction_pa_per_m
from hpsim.physics.fluids.water import GRAVITY_M_PER_S2
from hpsim.units import SECONDS_PER_DAY

# Assumed: the speed that the pipes are sized for.
USUAL_SPEED_M_PER_S = 1.2
# Assumed: water that leaves the evaporator colder than this may freeze on its plates, which are colder still.
SAFE_RETURN_C = 1.0


class LakeIntake(Component):
    """Takes water from a lake through the heat pump and returns it, cooled, at the same depth.

    The heat pump's ``fluid`` must be ``water``, and its ``min_brine_c`` is the coldest that the water may leave it.
    """

    brine = BrinePort(remedy=say("Use a larger bore_m, or lower pipe_length_m, lift_m or strainer_kpa."))
    water = WaterTap()

    depth_m: float = parameter(2.0, "Depth of the intake and the outlet", ge=0, le=2000)
    min_water_c: float = parameter(3.0, "Lowest intake temperature. The intake closes below it (assumed)", ge=0, le=30)
    pipe_length_m: float = parameter(200.0, "Pipe length to the lake and back (assumed)", ge=0, le=1e5)
    bore_m: float = parameter(None, "Bore of the pipe. Unset: for 1.2 m/s (assumed)", ge=0.01, le=5)
    strainer_kpa: float = parameter(20.0, "Pressure drop of strainer and filter (assumed)", ge=0, le=1000)
    lift_m: float = parameter(0.0, "Static lift. The pump does not get this height back", ge=0, le=200)

    stream: Stream = internal("The brine in it")
    too_cold: bool = internal("Whether the lake was colder than min_water_c in the last step")

    heat_w: float = output("Heat taken from the lake")
    water_c: float = output("Temperature of the lake at the intake")
    return_c: float = output("Temperature of the water that goes back", during="brine.share")
    flow_m3_per_day: float = output("Water pumped")
    closed_share: float = output("Share of the time that the lake is too cold")

    closes: float = warning("The lake falls below min_water_c, so the intake closes until it is warmer", limit=True)
    may_freeze: float = warning("The water leaves the evaporator below 1 °C and may freeze in it. Raise min_brine_c")

    heat_kwh = figure("Heat taken", lambda trace: trace.kwh("heat_w"))
    water_m3 = figure("Water pumped", lambda trace: trace.days("flow_m3_per_day"))
    lowest_return_c = figure("Coldest water returned", lambda trace: trace.lowest("return_c", during="heat_w"))
    closed_days = figure("Time that the lake is too cold", lambda trace: trace.days("closed_share"))

    temperature_chart = chart("temperatures", OUTDOOR_AIR, BRINE_IN, BRINE_OUT)

    def setup(self, site: Site) -> None:
        self.stream = Stream()
        if self.brine.fluid.freezing_point_c < -0.5:
            raise InputError(
                "A lake_intake pumps the lake's own water, but its heat pump is filled with brine. Set the heat "
                "pump's fluid = 'water' and min_brine_c = 2, or use a lake_collector."
            )

    def prepare(self, dt: float) -> None:
        self.closed_share = self.too_cold
        self.brine.available_share = 1.0 - self.closed_share

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        self.water_c = self.water.temperature_c
        brine.outlet_c = self.water_c
        self.heat_w = brine.share * capacity_rate_w_per_k(brine) * (brine.outlet_c - brine.inlet_c)
        self.water.heat_w = self.heat_w
        flow_m3_per_s = brine.flow_kg_per_s / brine.fluid.density_kg_per_m3
        sized_m = math.sqrt(4.0 * flow_m3_per_s / (math.pi * USUAL_SPEED_M_PER_S))
        bore_m = sized_m if math.isnan(self.bore_m) else self.bore_m
        renew(self.stream, brine)
        pipe_pa = self.pipe_length_m * friction_pa_per_m(self.stream.fluid, brine.flow_kg_per_s, bore_m, math.inf)
        lift_pa = self.lift_m * brine.fluid.density_kg_per_m3 * GRAVITY_M_PER_S2
        brine.friction_w = flow_m3_per_s * (pipe_pa + lift_pa + self.strainer_kpa * 1e3)

    def advance(self, dt: float) -> None:
        keep_temperature(self.stream, self.brine)
        brine = self.brine
        running = self.heat_w > 0.0
        self.too_cold = self.water_c < self.min_water_c
        self.return_c = brine.inlet_c if running else self.water_c
        self.flow_m3_per_day = (
            running * brine.share * brine.flow_kg_per_s / brine.fluid.density_kg_per_m3 * SECONDS_PER_DAY
        )
        self.closes = self.too_cold and brine.flow_kg_per_s > 0.0
        self.may_freeze = running and self.return_c < SAFE_RETURN_C - 1e-6
