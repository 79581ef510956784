"""A stream of water that is pumped through a heat exchanger: groundwater, sewage or cooling water."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from hpsim.components.common.limited import LimitedSource, pass_brine
from hpsim.components.common.measured import measured_at
from hpsim.engine.fields import figure, inflow, internal, outflow, output, parameter, series
from hpsim.engine.ports import capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.exchangers.counterflow import transfer_w_per_k
from hpsim.physics.fluids.water import GRAVITY_M_PER_S2, WATER_DENSITY_KG_PER_M3, WATER_J_PER_M3_K
from hpsim.physics.kernel import Vector, kernel
from hpsim.series.kinds import TemperatureSeries
from hpsim.units import SECONDS_PER_HOUR

HOTTEST_STREAM_C = 100.0
Liquid = Annotated[float, Field(ge=0, le=HOTTEST_STREAM_C)]
# A series must be finite, so this flow or power stands for no limit.
UNLIMITED = 1e18


class WaterStream(LimitedSource):
    """A subclass feeds the series that are declared here, and may give the settings other defaults."""

    constant_c: float = parameter(None, "Water temperature all year", ge=0, le=HOTTEST_STREAM_C)
    monthly_c: tuple[Liquid, ...] = parameter(
        None, "Water temperature by month. Start with January", min_length=12, max_length=12
    )
    measured: TemperatureSeries | None = parameter(
        None, "Measured water temperature. A table of times and temperatures"
    )
    max_change_k: float = parameter(None, "Largest change of the water's temperature. Unset: no limit", gt=0, le=100)
    min_return_c: float = parameter(3.0, "Coldest water returned (assumed)", ge=0, le=HOTTEST_STREAM_C)
    max_return_c: float = parameter(
        None, "Warmest water returned. Unset: it takes no heat from the brine", ge=0, le=HOTTEST_STREAM_C
    )
    max_brine_c: float = parameter(
        30.0, "Warmest brine that it gives. A mixing valve protects the heat pump (assumed)", ge=0, le=HOTTEST_STREAM_C
    )
    effectiveness: float = parameter(
        0.7, "Effectiveness of the heat exchanger. It is for equal flows, and 1 means that there is none", gt=0, le=1
    )
    head_m: float = parameter(5.0, "Head of the water pump. It includes lift and friction (assumed)", ge=0, le=1000)
    pump_efficiency: float = parameter(0.5, "Water pump efficiency (assumed)", ge=0.05, le=1)

    given_c: float = series("The temperature given")
    most_m3_per_s: float = series("The most water that there is")
    most_w: float = series("The most heat that there is")

    transfer_units: float = internal("The exchanger's conductance over the smaller rate")
    water_w_per_k: float = internal("The water's mass flow times its heat capacity, while the brine runs")

    water_w: float = inflow("Heat from the water")
    water_m3_per_h: float = output("Water pumped")
    pump_w: float = inflow("Electricity for the water pump", account="electricity")
    pump_loss_w: float = outflow("The pump's work, lost to the surroundings")
    cooling_pump_w: float = output("Electricity for the water pump in cooling", account="cooling_electricity")

    water_m3 = figure("Water pumped", lambda trace: trace.hours("water_m3_per_h"))
    pump_kwh = figure("Electricity for the water pump", lambda trace: trace.kwh("pump_w"))
    lowest_return_c = figure("Coldest water returned", lambda trace: trace.lowest("leaving_c", during="water_m3_per_h"))
    highest_return_c = figure(
        "Warmest water returned",
        lambda trace: max(trace["leaving_c"][trace["water_m3_per_h"] > 0.0].tolist(), default=None),
    )

    def check(self) -> None:
        given = [key for key in ("constant_c", "monthly_c", "measured") if getattr(self, key) is not None]
        if len(given) > 1:
            raise SettingError(given[0], f"has no place beside {given[1]}. Remove one of them.")
        if self.max_return_c is not None and self.max_return_c <= self.min_return_c:
            raise SettingError("max_return_c", f"must be above min_return_c, {self.min_return_c:g}.")

    def temperatures_c(self, site: Site) -> Vector:
        """Return the water's temperature in each hour."""
        if not self.measured:
            return np.array(self.monthly_c or [self.constant_c] * 12)[site.months - 1]
        water_c = measured_at(site, self.measured)
        if (faulty := (water_c < 0.0) | (water_c > HOTTEST_STREAM_C)).any():
            hour = int(faulty.argmax())
            raise SettingError(
                "measured",
                f"has {water_c[hour]:.4g} °C on {site.times[hour]:%d %B}, which is not liquid water. Mend it, or set "
                "its column or unit.",
            )
        return water_c

    def setup(self, site: Site) -> None:
        site.feed("given_c", self.temperatures_c(site))
        self.transfer_units = self.effectiveness / (1.0 - self.effectiveness) if self.effectiveness < 1.0 else math.inf

    def prepare(self, dt: float) -> None:
        self.source_c = self.given_c

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        brine_w_per_k = capacity_rate_w_per_k(brine)
        difference_k = self.given_c - brine.inlet_c
        gives = difference_k > 0.0
        allowed_k = _allowed_change_k(self, gives)
        most_w_per_k = self.most_m3_per_s * WATER_J_PER_M3_K
        most_w = min(most_w_per_k * allowed_k, self.most_w)

        # The pump matches the brine's flow, and goes beyond it only to keep the water within its limits.
        matched_w_per_k = min(brine_w_per_k, most_w_per_k)
        per_kelvin_w = transfer_w_per_k(self.transfer_units * matched_w_per_k, matched_w_per_k, brine_w_per_k)
        room_k = max(self.max_brine_c - brine.inlet_c, 0.0) if gives else math.inf
        free_w = min(per_kelvin_w * abs(difference_k), brine_w_per_k * room_k) if brine_w_per_k > 0.0 else 0.0
        moved_w = min(free_w, most_w)
        running_w = moved_w if gives else 0.0 - moved_w  # never -0
        self.water_w_per_k = max(matched_w_per_k, moved_w / allowed_k) if moved_w > 0.0 else 0.0
        self.leaving_c = self.given_c - (running_w / self.water_w_per_k if moved_w > 0.0 else 0.0)

        is_limited = free_w > most_w and (gives or not math.isnan(self.max_return_c))
        self.limited_share = brine.share if is_limited else 0.0
        self.needless_k = difference_k - most_w / per_kelvin_w if is_limited and gives else 0.0
        trickle_k = min(self.effectiveness * difference_k, room_k) if most_w > 0.0 else 0.0
        self.heat_w = pass_brine(brine, running_w, brine.inlet_c + trickle_k, self.pressure_drop_kpa)

    def advance(self, dt: float) -> None:
        self.water_w = self.heat_w
        flow_m3_per_s = self.brine.share * self.water_w_per_k / WATER_J_PER_M3_K
        self.water_m3_per_h = flow_m3_per_s * SECONDS_PER_HOUR
        lift_pa = self.head_m * WATER_DENSITY_KG_PER_M3 * GRAVITY_M_PER_S2
        self.pump_w = self.pump_loss_w = flow_m3_per_s * lift_pa / self.pump_efficiency
        self.cooling_pump_w = self.pump_w if self.heat_w < 0.0 else 0.0


@kernel
def _allowed_change_k(stream: WaterStream, gives: bool) -> float:
    """Return how much the water may be cooled, if it gives heat, or else warmed."""
    if gives:
        room_k = stream.given_c - stream.min_return_c
    else:
        room_k = 0.0 if math.isnan(stream.max_return_c) else stream.max_return_c - stream.given_c
    return max(room_k if math.isnan(stream.max_change_k) else min(room_k, stream.max_change_k), 0.0)
