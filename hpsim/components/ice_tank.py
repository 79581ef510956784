"""A closed tank of water that freezes on its exchanger, buried or in a room."""

import math

import numpy as np

from hpsim.catalogue.soil import Soil
from hpsim.catalogue.tank_exchanger import Bundle, TankExchanger
from hpsim.components.common.curves import BRINE_IN, BRINE_OUT, OUTDOOR_AIR, TEMPERATURE
from hpsim.components.common.ground import GROUND_C, GROUND_REFINEMENT, GROUNDWATER_DEPTH_M
from hpsim.components.common.hoses import Stream, beyond_brine_data, friction_w, keep_temperature, renew
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import (
    REQUIRED,
    caution,
    figure,
    held,
    incoming,
    inflow,
    internal,
    note,
    output,
    parameter,
    series,
    state,
    warning,
)
from hpsim.engine.ports import ROUNDING, BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.days import daily_mean
from hpsim.physics.fluids.pipe_flow import exchanged_w
from hpsim.physics.fluids.water import MELTING_HEAT_J_PER_KG, WATER_DENSITY_KG_PER_M3
from hpsim.physics.ground.grid import stored_j
from hpsim.physics.ground.surroundings import LEAST_SOIL_ABOVE_GROUNDWATER_M, Surroundings
from hpsim.physics.ice_tank import contents, tank_ground
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.store.slush import LEAST_SHARE_LEFT
from hpsim.units import HOURS_PER_DAY

# Ice takes 9 % more room than its water, so about here it fills the tank.
SOLID_FRACTION = 0.9
# Assumed: tanks are no deeper than this, one in a room has about 6 cm of insulation, and plastics soften.
MOST_USUAL_HEIGHT_M = 5.0
INSULATED_W_PER_M2_K = 0.5
WARMEST_C = 40.0
# Assumed: the heat that a tank gives in a year, for its volume.
USUAL_KWH_PER_M3 = 200.0

ICE = "Ice (% of the water)"
HEAT = "Heat (kW)"


def _ice_limit_percent(trace: Trace) -> float:
    return 100.0 * min(trace.component.ice_fraction_limit, SOLID_FRACTION)


def _gain_w(trace: Trace) -> Vector:
    return trace["ground_w"] + trace["room_w"]


def _plot_area_m2(trace: Trace) -> float:
    """Return the square round a buried tank. One in a room takes no land."""
    tank = trace.component
    return (2.0 * tank._bundle().vessel.radius_m) ** 2 if tank.buried else 0.0


class IceTank(Component):
    """A closed tank whose water freezes on tubes or plates. Warm brine melts the ice, and then warms the water.

    With only volume_m3 it is a buried concrete tank, filled with spirals of plastic pipe.
    """

    longest_step_h = 1

    brine = BrinePort(remedy=say("Give its exchanger a higher count and a shorter length_m, or use a larger tank."))

    volume_m3: float = parameter(REQUIRED, "Volume of the water", ge=0.05, le=1e5)
    height_m: float = parameter(None, "Depth of the water. Unset: as deep as it is wide, up to 5 m", ge=0.2, le=30)
    exchanger: TankExchanger = parameter("pe-coils", "Heat exchanger")
    ice_fraction_limit: float = parameter(
        1.0, "Largest share of ice allowed. The tank gives no heat that would freeze more", ge=0, le=1
    )
    start_c: float = parameter(
        None, "Water temperature at the start. Unset: that of the ground or the room, or 0 with ice", ge=0, le=90
    )
    start_ice_fraction: float = parameter(0.0, "Share of ice at the start", ge=0, le=1)

    buried: bool = parameter(True, "Buried in the ground. If not, it stands in a room")
    soil: Soil = parameter("silty-sand", "Soil")
    cover_m: float = parameter(1.0, "Soil above the tank (assumed)", ge=0.2, le=20)
    wall_m2_k_per_w: float = parameter(
        0.1, "Resistance of the buried walls. Assumed: bare concrete and the water's film", ge=0.01, le=1e6
    )
    ground_c: float = GROUND_C
    groundwater_depth_m: float | None = GROUNDWATER_DEPTH_M
    ground_refinement: int = GROUND_REFINEMENT
    loss_w_per_k: float = parameter(
        None, "Heat loss coefficient to the room. Unset: 0.5 W/K for each m² of the tank", ge=0, le=1e6
    )
    room_c: float = incoming(20.0, "Temperature of the room", late=True, ge=-40, le=60)

    day_air_c: float = series("The day's mean air temperature")

    inside: contents.Contents = internal("Water, ice and exchanger")
    stream: Stream = internal("The brine in it")
    around: tank_ground.TankGround = internal("The ground")
    total_length_m: float = internal("Length of all tubes or plates")
    all_frozen_j: float = internal("Heat of freezing all the water")
    heat_left_j: float = internal("Heat to be had before the ice reaches its limit")
    allowed_share: float = internal("Share of the exchanger's heat that this limit allows")
    hours_ahead: int = internal("Hours by which the ground is ahead of the tank")
    ground_ahead_j: float = internal("Energy in the ground by then")
    ice_age_days: float = internal("Time since the tank was last free of ice")

    heat_w: float = output("Heat given to the brine. It is negative while the brine regenerates the store")
    ground_w: float = inflow("Heat from the ground", out_of="ground")
    ground_edges_w: float = inflow("Heat to the ground from the air and the depths", books="ground")
    room_w: float = inflow("Heat from the room")
    pressure_drop_kpa: float = output("Pressure drop while the brine runs", during="brine.share")

    ice_fraction: float = state("Frozen share of the water's mass")
    water_temperature_c: float = state("Water temperature")
    stored_j: float = held("Energy in water and ice")
    ground_j: float = held("Energy in the ground", books="ground")

    full: float = warning("The ice has reached its limit, and the tank gives less heat than is asked of it", limit=True)
    solid: float = warning(
        "The tank is frozen solid: over 90 % of its water is ice, which can burst it. Use a larger tank or more "
        "regeneration, or set ice_fraction_limit",
        limit=True,
    )
    never_thaws: float = warning("The ice has lasted over a year: the summer does not restore the tank", limit=True)
    too_warm: float = warning("The water is above 40 °C, which is too warm for most ice tanks. Limit the regeneration")

    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh("heat_w"))
    extracted_kwh = figure("Heat given to the brine", lambda trace: trace.kwh(np.maximum(trace["heat_w"], 0.0)))
    regeneration_kwh = figure("Heat received from brine", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    gain_kwh = figure("Gain through the walls", lambda trace: trace.kwh(np.maximum(_gain_w(trace), 0.0)))
    loss_kwh = figure("Loss through the walls", lambda trace: trace.kwh(np.maximum(-_gain_w(trace), 0.0)))
    max_ice_fraction = figure("Largest share of ice", lambda trace: trace.highest("ice_fraction"))
    most_ice = figure("Day of the most ice", lambda trace: trace.date_of_highest("ice_fraction"))
    ice_days = figure("Time with ice", lambda trace: trace.days(np.sign(trace["ice_fraction"])))
    max_water_temperature_c = figure("Warmest water", lambda trace: trace.highest("water_temperature_c"))
    lowest_outlet_c = figure(
        "Coldest brine from the tank", lambda trace: trace.lowest("brine.outlet_c", during="heat_w")
    )
    max_pressure_drop_kpa = figure("Largest pressure drop", lambda trace: trace.highest("pressure_drop_kpa"))
    plot_area_m2 = figure("Land that it takes", _plot_area_m2)
    exchanger_length_m = figure("Length of all tubes or plates", lambda trace: trace.component.total_length_m)
    exchanger_area_m2 = figure("Area of the exchanger", lambda trace: trace.component.inside.channels.outer_area_m2)

    beyond_data = note(beyond_brine_data)
    oversized = caution(oversized_source("volume_m3", lambda trace: USUAL_KWH_PER_M3 * trace.component.volume_m3))

    ice_chart = chart(
        "ice and temperatures",
        curve(lambda trace: 100.0 * trace["ice_fraction"], "Ice", ICE, kind="area", colour="sky", daily="max"),
        curve(_ice_limit_percent, "Limit", ICE, kind="level", colour="black"),
        OUTDOOR_AIR,
        BRINE_IN,
        BRINE_OUT,
        curve("water_temperature_c", "Water", TEMPERATURE, colour="red"),
    )
    heat_chart = chart(
        "heat to the brine and through the walls",
        curve(lambda trace: trace["heat_w"] / 1e3, "To the brine", HEAT, kind="area", colour="green"),
        curve(lambda trace: _gain_w(trace) / 1e3, "In through the walls", HEAT, colour="orange"),
    )

    def check(self) -> None:
        vessel = self._bundle().vessel
        if self.start_ice_fraction > 0.0 and self.start_c:
            raise SettingError("start_c", "must be 0 in a tank that starts with ice. Remove it, or start_ice_fraction.")
        if vessel.radius_m < 0.1:
            raise SettingError("height_m", "leaves the tank under 0.2 m wide. Lower it, or raise volume_m3.")
        least_m = self.cover_m + vessel.height_m + LEAST_SOIL_ABOVE_GROUNDWATER_M
        if self.buried and self.groundwater_depth_m is not None and self.groundwater_depth_m < round(least_m, 9):
            raise SettingError("groundwater_depth_m", f"must be at least {least_m:.2f}, to lie under the tank.")

    def _bundle(self) -> Bundle:
        as_deep_as_wide_m = (4.0 * self.volume_m3 / math.pi) ** (1.0 / 3.0)
        return self.exchanger.laid_in(self.volume_m3, self.height_m or min(as_deep_as_wide_m, MOST_USUAL_HEIGHT_M))

    def setup(self, site: Site) -> None:
        bundle = self._bundle()
        self._warn_of_settings(site, bundle)
        day_air_c = daily_mean(site.weather["air_temperature_c"])
        site.feed("day_air_c", day_air_c)
        self.height_m = bundle.vessel.height_m
        self.total_length_m = bundle.pieces * bundle.length_m
        self.all_frozen_j = self.volume_m3 * WATER_DENSITY_KG_PER_M3 * MELTING_HEAT_J_PER_KG
        if self.ground_c is None:
            if self.buried and not site.has_year:
                raise SettingError("ground_c", "is missing, and less than a year of weather cannot tell it. Set it.")
            self.ground_c = float(day_air_c.mean())
        if self.start_c is None:
            self.start_c = 0.0 if self.start_ice_fraction else max(self.ground_c if self.buried else self.room_c, 0.0)
        if self.loss_w_per_k is None:
            self.loss_w_per_k = 0.0 if self.buried else INSULATED_W_PER_M2_K * bundle.vessel.surface_m2

        self.stream = Stream()
        channels = self.exchanger.channels(bundle)
        front = self.exchanger.front(bundle, contents.SEGMENTS)
        self.inside = contents.fill(channels, front, self.volume_m3, self.start_c, self.start_ice_fraction)
        if self.buried:
            around = Surroundings(self.soil, self.ground_c, self.wall_m2_k_per_w, self.groundwater_depth_m)
            self.around = tank_ground.tank_ground(
                bundle.vessel, self.cover_m, around, self.inside.water_j_per_k, self.ground_refinement
            )
            self.ground_j = stored_j(self.around.ground)
        _take_stock(self)

    def _warn_of_settings(self, site: Site, bundle: Bundle) -> None:
        if bundle.pressed:
            site.warn(
                say(
                    "The exchanger does not fit at its pitch_m. It was pressed together to {across:.3g} by "
                    "{between:.3g} m. Check pitch_m and volume_m3.",
                    across=bundle.across_m,
                    between=bundle.between_m,
                )
            )
        if self.buried and self.loss_w_per_k is not None:
            site.warn(say("The tank is buried, so loss_w_per_k is not used. For a tank in a room, set buried = false."))

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        self.heat_w = self.full = brine.friction_w = 0.0
        self.allowed_share = self.pressure_drop_kpa = 0.0
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = self.water_temperature_c
            return
        if renew(self.stream, brine):
            contents.set_flow(self.inside, self.stream.fluid, brine.flow_kg_per_s)
        self.pressure_drop_kpa = self.inside.pressure_drop_pa / 1e3
        brine.friction_w = friction_w(self.stream, self.inside.pressure_drop_pa)
        rate_w_per_k = capacity_rate_w_per_k(brine)
        running_s = brine.share * dt
        running_w = contents.pass_brine(self.inside, rate_w_per_k, brine.inlet_c, running_s)
        self.allowed_share = 1.0
        if running_w > 0.0 and running_w * running_s >= self.heat_left_j:
            self.allowed_share = self.heat_left_j / (running_w * running_s) if running_s > 0.0 else 0.0
            self.full = 1.0
            running_w *= self.allowed_share
        brine.outlet_c = brine.inlet_c + running_w / rate_w_per_k
        self.heat_w = running_w * brine.share

    def advance(self, dt: float) -> None:
        keep_temperature(self.stream, self.brine)
        inside = self.inside
        if self.buried:
            _meet_ground(self)
        else:
            least_j_per_k = inside.water_j_per_k if self.ice_fraction < SOLID_FRACTION else inside.solid_j_per_k
            self.room_w = exchanged_w(least_j_per_k / dt, self.loss_w_per_k, self.room_c - self.water_temperature_c)
        if self.allowed_share > 0.0:
            contents.take_brine(inside, self.allowed_share * self.brine.share * dt)
        inside.sensible_j += (self.ground_w + self.room_w) * dt
        contents.settle(inside, dt)
        _take_stock(self)
        self.ice_age_days = self.ice_age_days + 1.0 / HOURS_PER_DAY if self.ice_fraction > 0.0 else 0.0
        self.never_thaws = self.ice_age_days > 365.0


@kernel
def _meet_ground(tank: IceTank) -> None:
    """Take the ground through its coming hours at the water's present temperature. Its heat arrives evenly."""
    if tank.hours_ahead == 0:
        tank.ground_w, tank.ground_edges_w = tank_ground.move_on(tank.around, tank.water_temperature_c, tank.day_air_c)
        tank.ground_ahead_j = stored_j(tank.around.ground)
        tank.hours_ahead = tank.around.interval_h
    tank.ground_j += (tank.ground_ahead_j - tank.ground_j) / tank.hours_ahead
    tank.hours_ahead -= 1


@kernel
def _take_stock(tank: IceTank) -> None:
    """Read the states that results show off the contents."""
    latent_j = contents.latent_j(tank.inside)
    tank.ice_fraction = min(latent_j / tank.all_frozen_j, 1.0)  # rounding
    tank.water_temperature_c = contents.water_c(tank.inside)
    tank.stored_j = tank.inside.sensible_j - latent_j
    left_j = tank.stored_j + tank.ice_fraction_limit * tank.all_frozen_j
    tank.heat_left_j = left_j if left_j > LEAST_SHARE_LEFT * tank.all_frozen_j else 0.0
    tank.solid = tank.ice_fraction > SOLID_FRACTION + ROUNDING
    tank.too_warm = tank.water_temperature_c > WARMEST_C
