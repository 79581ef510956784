"""An outdoor swimming pool."""

import math

import numpy as np

from hpsim.components.common.curves import OUTDOOR_AIR, TEMPERATURE
from hpsim.components.common.ground import usual_ground_c
from hpsim.components.common.open_water import OpenWater, air_at, count_surface
from hpsim.components.common.season import in_season, months_of
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import (
    REQUIRED,
    figure,
    held,
    hourly,
    inflow,
    internal,
    output,
    parameter,
    series,
    state,
    warning,
)
from hpsim.engine.ports import HeatLoad
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.days import within
from hpsim.physics.fluids.water import EVAPORATION_HEAT_J_PER_KG, WATER_DENSITY_KG_PER_M3, WATER_J_PER_M3_K
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.surface.balance import SurfaceFlux
from hpsim.physics.surface.pool_water import Tank, hour_gain_j, pool_gains, water_c
from hpsim.units import HOURS_PER_DAY, SECONDS_PER_DAY, SECONDS_PER_HOUR

# About the 600 kW for 1540 m² of R96:1980, section 2.2.
USUAL_HEATING_KW_PER_M2 = 0.4
# As in R96:1980, chapter 6: the heating water is this much warmer than what comes from the pool.
USUAL_RISE_K = 10.0
# Assumed: the share of the water that is changed in a day.
USUAL_MAKE_UP_SHARE = 0.01
# Assumed: bathers notice this much, and a pool may take this long to warm up.
NOTICED_K = 2.0
WARM_UP_DAYS = 14


def _while_filled_c(trace: Trace) -> Vector:
    return np.where(trace["stored_j"] > 0, trace["temperature_c"], np.nan)


class Pool(OpenWater):
    """An outdoor pool that is filled and heated from the first day of its season, and drained after the last.

    A pool that gets too little heat grows colder and loses less. That saving counts as unmet heat.
    """

    type_label = "Outdoor pool"

    heat = HeatLoad()

    area_m2: float = parameter(REQUIRED, "Area of the water", ge=1, le=1e6)
    depth_m: float = parameter(1.8, "Mean depth (that of R96:1980)", ge=0.3, le=10)
    wanted_c: float = parameter(24.0, "Water temperature to keep (assumed)", ge=10, le=40)
    season: tuple[str, ...] = parameter(
        ("05-15", "09-14"), "Season. The first and last day of heating, as month and day", min_length=2, max_length=2
    )
    heating_kw: float = parameter(None, "Largest heating power. Unset: 0.4 kW/m² (R96:1980)", gt=0, le=1e7)
    supply_c: float = parameter(None, "Supply temperature wanted. Unset: 10 K above wanted_c", ge=10, le=120)
    cover_hours: tuple[int, ...] | None = parameter(
        None,
        "Hours with a cover. It goes on and off at these hours, such as [20, 8]. Unset: none",
        min_length=2,
        max_length=2,
    )
    cover_resistance_m2_k_per_w: float = parameter(
        0.1, "Thermal resistance of the cover (assumed: 5 mm of foam)", ge=0, le=5
    )
    cover_sun_share: float = parameter(0.3, "Share of the sun's heat that passes the cover (assumed)", ge=0, le=1)
    make_up_m3_per_day: float = parameter(
        None, "Make-up water. Evaporation comes on top. Unset: 1 % of the volume (assumed)", ge=0
    )
    make_up_c: float = parameter(10.0, "Temperature of fresh water. It also fills the pool (assumed)", ge=0, le=40)
    ground_w_per_m2_k: float = parameter(0.5, "Loss through walls and bottom (assumed)", ge=0, le=20)
    wind_share: float = parameter(
        0.35, "Share of the wind at the surface. It is a share of the wind at 10 m (assumed)", ge=0, le=2
    )

    open_share: float = series("Whether it is the season")
    covered: Vector = hourly("Whether the cover is on")

    tank: Tank = internal("Its size and losses")
    filled_days: float = internal("Time since it was filled, or zero while it is empty")
    served_j: float = internal("The heat that it would hold had it always got what it asked for")
    asked_w: Vector = internal("What the thermostat asks for in each of the step's hours")

    demand_w: float = output("Heat wanted", account="heat_demand")
    delivered_w: float = output("Heat received", account="heat_delivered")
    unmet_w: float = output("Heat wanted and not received", account="unmet_heat")
    ground_w: float = inflow("Heat from the ground")
    make_up_w: float = inflow("Heat of fresh water, less that of the water it replaces")
    filling_w: float = inflow("Heat above 0 °C of the water that fills it, less that of the water drained")
    cold_share: float = output("Share of the time that it is over 2 K too cold")

    temperature_c: float = state("Water temperature. While it is empty, that of fresh water")
    stored_j: float = held("Heat in the water")

    too_cold: float = warning("The pool is over 2 K colder than wanted, after two weeks or more of heating")
    frozen: float = warning("The pool freezes. This model gives it no ice cover, and so too great a loss")

    demand_kwh = figure("Heat demand", lambda trace: trace.kwh("demand_w"))
    unmet_kwh = figure("Unmet heat", lambda trace: trace.kwh("unmet_w"))
    peak_heat_kw = figure("Most heat received", lambda trace: trace.highest("delivered_w") / 1e3)
    sun_kwh = figure("Gain from the sun", lambda trace: trace.kwh("sun_w"))
    evaporation_kwh = figure("Loss by evaporation", lambda trace: trace.kwh(-trace["evaporation_w"]))
    evaporated_m3 = figure(
        "Water evaporated",
        lambda t: t.total(-t["evaporation_w"]) * t.step_s / (EVAPORATION_HEAT_J_PER_KG * WATER_DENSITY_KG_PER_M3),
    )
    make_up_kwh = figure("Warming of make-up water", lambda trace: trace.kwh(-trace["make_up_w"]))
    cold_days = figure("Time over 2 K too cold", lambda trace: trace.days("cold_share"))
    max_temperature_c = figure("Warmest water", lambda trace: trace.highest("temperature_c"))

    temperature_chart = chart("temperature", OUTDOOR_AIR, curve(_while_filled_c, "Water", TEMPERATURE, colour="red"))

    def check(self) -> None:
        months_of(self.season)
        if self.supply_c is not None and self.supply_c <= self.wanted_c:
            raise SettingError("supply_c", f"must be above wanted_c, {self.wanted_c:g}.")
        if self.cover_hours is not None and not all(0 <= hour <= HOURS_PER_DAY for hour in self.cover_hours):
            raise SettingError("cover_hours", "must be two hours from 0 to 24, such as [20, 8].")
        if self.cover_hours is not None and self.cover_hours[0] == self.cover_hours[1]:
            raise SettingError("cover_hours", "has the same hour twice. For a cover that is always on, write [0, 24].")
        if (self.make_up_m3_per_day or 0.0) > (most_m3 := 4.0 * self.area_m2 * self.depth_m):
            raise SettingError("make_up_m3_per_day", f"must be at most {most_m3:g}, four times the pool's volume.")

    def setup(self, site: Site) -> None:
        volume_m3 = self.area_m2 * self.depth_m
        if self.heating_kw is None:
            self.heating_kw = USUAL_HEATING_KW_PER_M2 * self.area_m2
        if self.supply_c is None:
            self.supply_c = self.wanted_c + USUAL_RISE_K
        if self.make_up_m3_per_day is None:
            self.make_up_m3_per_day = USUAL_MAKE_UP_SHARE * volume_m3
        self.tank = Tank(
            area_m2=self.area_m2,
            j_per_k=volume_m3 * WATER_J_PER_M3_K,
            cover_resistance_m2_k_per_w=self.cover_resistance_m2_k_per_w,
            cover_sun_share=self.cover_sun_share,
            # The walls are those of a square pool.
            ground_w_per_k=self.ground_w_per_m2_k * (self.area_m2 + 4.0 * math.sqrt(self.area_m2) * self.depth_m),
            ground_c=usual_ground_c(site),
            make_up_w_per_k=self.make_up_m3_per_day / SECONDS_PER_DAY * WATER_J_PER_M3_K,
            make_up_c=self.make_up_c,
        )
        season = in_season(site.times, self.season)
        site.feed("open_share", season)
        site.feed("covered", within(self.cover_hours, len(season)) if self.cover_hours else np.zeros_like(season))
        self.asked_w = np.zeros(HOURS_PER_DAY)
        self.temperature_c = self.make_up_c
        if season[0] and season[-1]:
            # The run starts in the middle of a season.
            self.filled_days = WARM_UP_DAYS
            self.temperature_c = self.wanted_c
            self.stored_j = self.wanted_c * self.tank.j_per_k
            self.served_j = self.stored_j

    def prepare(self, dt: float) -> None:
        self.filling_w = self.unmet_w = 0.0
        if (self.open_share > 0.0) != (self.filled_days > 0.0):
            _fill_or_drain(self, dt)
        heat_j, total_w = self.stored_j, 0.0
        for hour in range(len(self.air_c)):
            self.asked_w[hour] = 0.0
            if self.open_share > 0.0:
                heat_j += hour_gain_j(self.tank, air_at(self, hour), self.covered[hour] > 0.0, heat_j)
                self.asked_w[hour] = _thermostat_w(self, heat_j)
                heat_j += self.asked_w[hour] * SECONDS_PER_HOUR
                total_w += self.asked_w[hour]
        self.demand_w = total_w / len(self.air_c)

    def evaluate(self, dt: float) -> None:
        heat = self.heat
        heat.demand_w = self.demand_w
        heat.supply_c = self.supply_c
        heat.return_c = min(self.temperature_c, self.wanted_c)

    def advance(self, dt: float) -> None:
        tank = self.tank
        hours = len(self.air_c)
        self.delivered_w = self.heat.received_w
        self.ground_w = self.make_up_w = self.cold_share = 0.0
        if self.open_share == 0.0:
            count_surface(self, 0, SurfaceFlux(0.0, 0.0, 0.0, 0.0), 0.0)
        else:
            for hour in range(hours):
                _pass_hour(self, hour, dt)
            self.filled_days += hours / HOURS_PER_DAY
        self.demand_w = self.delivered_w + self.unmet_w
        self.temperature_c = water_c(tank, self.stored_j) if self.open_share > 0.0 else self.make_up_c
        self.too_cold = self.cold_share > 0.0 and self.filled_days > WARM_UP_DAYS
        self.frozen = self.stored_j < 0.0


@kernel
def _pass_hour(pool: Pool, hour: int, dt: float) -> None:
    """Take the water through an hour, beside a pool that always gets what it asks for."""
    tank = pool.tank
    hours = len(pool.air_c)
    air = air_at(pool, hour)
    covered = pool.covered[hour] > 0.0
    flux, ground_w, make_up_w = pool_gains(tank, air, covered, pool.stored_j)
    count_surface(pool, hour, flux, pool.area_m2)
    pool.ground_w += ground_w / hours
    pool.make_up_w += make_up_w / hours

    gain_j = hour_gain_j(tank, air, covered, pool.stored_j)
    served_gain_j = hour_gain_j(tank, air, covered, pool.served_j)
    if pool.served_j > pool.stored_j * (1.0 + 1e-9):
        pool.unmet_w += (gain_j - served_gain_j) / dt
    got_share = pool.delivered_w / pool.heat.demand_w if pool.heat.demand_w > 0.0 else 0.0
    pool.stored_j += gain_j + got_share * pool.asked_w[hour] * SECONDS_PER_HOUR
    pool.served_j += served_gain_j + _thermostat_w(pool, pool.served_j + served_gain_j) * SECONDS_PER_HOUR
    pool.cold_share += (water_c(tank, pool.stored_j) < pool.wanted_c - NOTICED_K) / hours


@kernel
def _thermostat_w(pool: Pool, heat_j: float) -> float:
    """Return the power that brings the water back to the wanted temperature in an hour, as far as it can take it."""
    return min(max(pool.wanted_c * pool.tank.j_per_k - heat_j, 0.0) / SECONDS_PER_HOUR, pool.heating_kw * 1e3)


@kernel
def _fill_or_drain(pool: Pool, dt: float) -> None:
    heat_j = pool.make_up_c * pool.tank.j_per_k if pool.open_share > 0.0 else 0.0
    pool.filling_w = (heat_j - pool.stored_j) / dt
    pool.stored_j = heat_j
    pool.served_j = pool.stored_j
    pool.filled_days = 0.0
