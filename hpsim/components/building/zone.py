"""A building with thermal mass, sun and a room temperature."""

import numpy as np

from hpsim.components.building import typical
from hpsim.components.building.envelope import TABLES, Envelope, Face, conductance_w_per_k
from hpsim.components.building.occupancy import Occupancy
from hpsim.components.building.outside import beyond_c, radiation_w
from hpsim.components.common.loads import ROOM_C, Cooled, House, ask_heat, count_cold, count_heat
from hpsim.documents.words import say
from hpsim.engine.air import AirOutlet
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import advice, figure, held, inflow, internal, note, outflow, output, parameter, series, state
from hpsim.engine.ports import ROUNDING
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.engine.uses import ColdLoad, UseLoad, ask
from hpsim.errors import SettingError
from hpsim.physics.building.network import (
    Hour,
    Network,
    Temperatures,
    most_opaque_w_per_k,
    network,
    steady_loss_w_per_k,
    temperatures,
)
from hpsim.physics.building.thermostat import Need, Thermostat, need
from hpsim.physics.days import daily_mean, within
from hpsim.physics.fluids.air import AIR_DENSITY_KG_PER_M3, AIR_HEAT_CAPACITY_J_PER_KG_K
from hpsim.physics.kernel import Vector, kernel
from hpsim.units import HOURS_PER_YEAR, SECONDS_PER_HOUR

# Assumed: a room that is nearer than this to its set point keeps it.
SLACK_K = 0.1
# Assumed: the design return lies this share of the way from the supply to the room.
USUAL_DROP_SHARE = 1 / 3
# Assumed: how much a cooling floor or beam warms the water.
COOLING_RISE_K = 3.0
# Assumed: no building loses less or more than this for each square metre of floor.
USUAL_LOSS_W_PER_M2_K = (0.1, 8.0)
# Assumed: in a real building, sun and gains seldom cover more than this share of the heat loss.
MOST_FREE_SHARE = 0.7
AIR_J_PER_M3_K = AIR_DENSITY_KG_PER_M3 * AIR_HEAT_CAPACITY_J_PER_KG_K
ROOM_PANEL = "Room (°C)"

_FACES = {"windows": say("windows"), "walls": say("walls"), "roofs": say("roofs"), "floors": say("floors")}


def _too_little_heat(trace: Trace) -> str | None:
    """Note if a class's figures leave far less to heat than a real building has."""
    house = trace.component
    heating_kwh = trace.kwh("demand_w") - trace.kwh("hot_water_demand_w")
    if not house.typical_loss_kwh or heating_kwh >= (1 - MOST_FREE_SHARE) * house.typical_loss_kwh:
        return None
    return say(
        "It needs only {heating:.1f} kWh/m² of space heating a year, since sun and internal gains cover {share:.0%} of "
        "its heat loss. A real building usually needs much more. Use bills if there are any. Otherwise give "
        "gains_w_per_m2, heating_c and heat_recovery as they are in real use, and compare with a similar building.",
        heating=heating_kwh / house.floor_area_m2,
        share=1 - heating_kwh / house.typical_loss_kwh,
    )


class Building(House, Cooled, Occupancy, Envelope):
    """A building as one room with thermal mass, by the hourly method of ISO 13790. It can be heated and cooled.

    Give its floor area and classes of age and mass, or list its walls and windows. A port that is left unconnected
    asks for nothing.
    """

    longest_step_h = 1

    heat = UseLoad(optional=True)
    cold = ColdLoad(optional=True)
    exhaust = AirOutlet()

    hot_water_kwh: float = parameter(None, "Hot water in a year. Losses are included. Unset: by use", ge=0, le=1e12)
    design_supply_c: float = parameter(None, "Design supply temperature. Unset: by age", gt=ROOM_C, le=120)
    design_return_c: float = parameter(
        None, "Design return temperature. Unset: a third of the way to the room", gt=ROOM_C, le=120
    )
    radiant_share: float = parameter(0.0, "Radiant share of the heating. ISO 13790 gives all to the air", ge=0, le=1)
    cooling_supply_c: float = parameter(
        18.0, "Supply temperature for cooling. The default suits a floor, and 7 fan coils (assumed)", ge=2, le=25
    )
    cooling_return_c: float = parameter(None, "Return temperature of the cooling. Unset: 3 K higher", ge=2, le=40)
    start_c: float = parameter(None, "Temperature at the start. Unset: the set point for heating", ge=-50, le=70)

    outdoor_c: float = series("Outdoor temperature", weather="air_temperature_c")
    beyond_c: float = series("Mean temperature beyond the walls, roof and floor")
    supply_air_c: float = series("Mean temperature of the air that comes in")
    ventilation_w_per_k: float = series("Loss by ventilation and leaks, after heat recovery")
    most_airing_w_per_k: float = series("Further loss that airing and the bypass of the heat recovery can give")
    fans_m3_per_s: float = series("Air that the fans draw from the rooms")
    recovery_w_per_k: float = series("Loss that the heat recovery spares")
    through_windows_w: float = series("Sun through the windows")
    on_surfaces_w: float = series("Heat that gets in from sun and sky on the outer surfaces")
    free_heat_w: float = series("Internal gains")
    wanted_c: float = series("Set point for heating")
    heating_allowed: float = series("1 in an hour in which it may be heated")
    cooling_time: float = series("1 in an hour in which the set point for cooling holds")
    advised_w: float = advice("Heat beyond that of running on demand, which the control advises")
    band_k: float = advice("How far above its set point the control may heat it")

    net: Network = internal("Conductances and heat capacity")
    cooled: bool = internal("Whether the port cold is connected")
    heating_call_w: float = internal("Heating that the thermostat calls for")
    cooling_call_w: float = internal("Cooling that the thermostat calls for")
    airing_w_per_k: float = internal("Loss by airing in this step")
    ideal_mass_c: float = internal("Temperature of the mass, had the plant never fallen short")

    # Heating and cooling stay in the building, and leave it by the flows below.
    delivered_w: float = output("Heat received", account="heat_delivered")
    cooling_delivered_w: float = output("Cooling received", account="cooling_delivered")
    tapped_w: float = outflow("Hot water used")
    sun_w: float = inflow("Sun through the windows")
    gains_w: float = inflow("Internal gains")
    transmission_w: float = outflow("Loss through the envelope, less the sun on it")
    ventilation_w: float = outflow("Loss by ventilation, leaks and airing")
    room_c: float = output("Room air temperature")
    operative_c: float = output("Operative temperature, which is what people feel")
    set_point_c: float = output("Set point for heating")
    too_cold_share: float = output("Share of the time below the set point for heating")
    too_warm_share: float = output("Share of the time above the set point for cooling")

    mass_c: float = state("Temperature of the mass")
    stored_j: float = held("Heat in the mass")

    lowest_room_c = figure("Lowest room temperature", lambda trace: trace.lowest("room_c"))
    highest_room_c = figure("Highest room temperature", lambda trace: trace.highest("room_c"))
    mean_room_c = figure("Mean room temperature", lambda trace: float(trace["room_c"].mean()))
    too_cold_hours = figure("Time below the heating set point", lambda trace: trace.hours("too_cold_share"))
    too_warm_hours = figure("Time above the cooling set point", lambda trace: trace.hours("too_warm_share"))
    sun_kwh = figure("Sun through the windows", lambda trace: trace.kwh("sun_w"))
    gains_kwh = figure("Internal gains", lambda trace: trace.kwh("gains_w"))
    loss_w_per_k = figure("Heat loss with ventilation", lambda trace: trace.component.heat_loss_w_per_k)

    little_heat = note(_too_little_heat)

    room_chart = chart(
        "room temperature and demand",
        curve("room_c", "Room, mean of the day", ROOM_PANEL, colour="green"),
        curve("room_c", "Room, warmest hour", ROOM_PANEL, kind="dashed", colour="red", daily="max"),
        curve("set_point_c", "Heating set point", ROOM_PANEL, kind="dashed", colour="grey"),
        curve(lambda trace: trace["demand_w"] / 1e3, "Heat", "Demand (kW)", kind="area", colour="orange"),
        curve(lambda trace: trace["cooling_demand_w"] / 1e3, "Cooling", "Demand (kW)", colour="blue"),
    )

    def check(self) -> None:
        self.check_occupancy()
        windows, opaque = self._complete()
        super().check()
        if self.design_return_c <= self.highest_set_point_c():
            raise SettingError("design_return_c", f"must be above the set point, {self.highest_set_point_c():g}.")
        if self.cooling_return_c <= self.cooling_supply_c:
            raise SettingError("cooling_return_c", f"must be above cooling_supply_c, {self.cooling_supply_c:g}.")
        if conductance_w_per_k([*windows, *opaque]) + self.bridges_w_per_k + self.infiltration_per_h == 0:
            raise SettingError("age", "is missing. Give it, or heat_loss_w_per_k, or the walls and their U-values.")

    def _complete(self) -> tuple[list[Face], list[Face]]:
        """Fill in every unset setting, and return the windows and the opaque parts."""
        if self.age is None and self.heat_loss_w_per_k and not self.is_described():
            self.age = typical.USUAL_AGE
        if self.use is None and self.age:
            self.use = "dwelling"
        for figures in (typical.AGES[self.age], typical.MASSES[self.mass], typical.USES[self.use]):
            typical.fill_in(self, figures)
        self.complete_occupancy()
        if self.hot_water_kwh is None:
            self.hot_water_kwh = typical.USES[self.use].hot_water_kwh_per_m2 * self.floor_area_m2
        if self.design_return_c is None:
            above_room_k = self.design_supply_c - self.highest_set_point_c()
            if above_room_k <= 0:
                raise SettingError("design_supply_c", f"must be above the set point, {self.highest_set_point_c():g}.")
            self.design_return_c = self.design_supply_c - USUAL_DROP_SHARE * above_room_k
        if self.cooling_return_c is None:
            self.cooling_return_c = self.cooling_supply_c + COOLING_RISE_K
        if self.start_c is None:
            self.start_c = self.highest_set_point_c()
        return self.complete_envelope()

    def setup(self, site: Site) -> None:
        windows, opaque = self._complete()
        open_days = self.open_days(site)
        in_use = open_days & within(self.use_hours, len(open_days))
        flows = self.air_flows(site, in_use, self.volume_m3)
        scale = self._join_network(windows, opaque, float(flows.ventilation_w_per_k.mean()))
        through_w, absorbed_w = radiation_w(site, self, windows, opaque, self.blinds)
        site.feed("through_windows_w", through_w)
        site.feed("on_surfaces_w", scale * absorbed_w)
        site.feed("beyond_c", beyond_c(site, opaque, self.bridges_w_per_k))
        site.feed("supply_air_c", flows.supply_air_c)
        site.feed("ventilation_w_per_k", scale * flows.ventilation_w_per_k)
        site.feed("most_airing_w_per_k", flows.most_airing_w_per_k)
        site.feed("free_heat_w", self.gains_by_hour_w(site, in_use, self.floor_area_m2))
        site.feed("wanted_c", wanted_c := self.set_points_c(open_days))
        site.feed("cooling_time", open_days & within(self.cooling_hours, len(open_days)))
        self._feed_exhaust(site, scale * self.volume_m3 * self.ventilation_per_h * in_use / SECONDS_PER_HOUR)
        self._feed_heating(site)
        self._note_assumptions(site, [*windows, *opaque])
        self.typical_loss_kwh = self._typical_loss_kwh(site, wanted_c)
        self.cooled = bool(self.cold.before)
        self.mass_c = self.ideal_mass_c = self.room_c = self.operative_c = self.start_c
        self.stored_j = self.net.capacity_j_per_k * self.mass_c

    def _join_network(self, windows: list[Face], opaque: list[Face], ventilation_w_per_k: float) -> float:
        """Set up the network, and return the factor by which its losses are scaled to ``heat_loss_w_per_k``."""
        opaque_w_per_k = conductance_w_per_k(opaque) + self.bridges_w_per_k
        most_scale = 0.99 * most_opaque_w_per_k(self.floor_area_m2, self.mass_area_ratio) / max(opaque_w_per_k, 1e-3)
        # The network has one mass, so the air's own capacity is added to it.
        air_j_per_k = 0.0 if self.mass == "none" else AIR_J_PER_M3_K * self.volume_m3

        def scaled(scale: float) -> Network:
            return network(
                self.floor_area_m2,
                scale * opaque_w_per_k,
                scale * conductance_w_per_k(windows),
                self.capacity_j_per_m2_k + air_j_per_k / self.floor_area_m2,
                self.mass_area_ratio,
                self.convection_w_per_m2_k,
                self.radiant_share,
                SECONDS_PER_HOUR,
            )

        def loss_w_per_k(scale: float) -> float:
            return steady_loss_w_per_k(scaled(scale), scale * ventilation_w_per_k)

        scale, given_w_per_k = 1.0, self.heat_loss_w_per_k
        fits = given_w_per_k <= loss_w_per_k(most_scale) if given_w_per_k else scale <= most_scale
        if not fits:
            raise SettingError(
                "floor_area_m2", "is too small for the building's heat loss. Check it, the areas and the U-values."
            )
        if given_w_per_k:
            from scipy.optimize import brentq

            scale = brentq(lambda each: loss_w_per_k(each) - given_w_per_k, 0.0, most_scale, xtol=1e-300)
        self.net = scaled(scale)
        self.heat_loss_w_per_k = given_w_per_k or loss_w_per_k(scale)
        return scale

    def _feed_exhaust(self, site: Site, fans_m3_per_s: Vector) -> None:
        site.feed("fans_m3_per_s", fans_m3_per_s)
        recovery = 0.0 if self.measured_supply_air else self.heat_recovery
        site.feed("recovery_w_per_k", recovery * AIR_J_PER_M3_K * fans_m3_per_s)
        self.exhaust.design_m3_per_s = float(fans_m3_per_s.max())

    def _feed_heating(self, site: Site) -> None:
        air_c, set_point_c = site.weather["air_temperature_c"], self.highest_set_point_c()
        heated = bool(self.heat.before)
        limit_c = np.inf if self.heating_limit_c is None else self.heating_limit_c
        site.feed("heating_allowed", heated & (daily_mean(air_c) <= limit_c))
        self.feed_hot_water(site, self.hot_water_kwh if heated else 0.0)
        load_share = np.maximum(set_point_c - air_c, 0.0) / (set_point_c - self.design_outdoor_c)
        self.feed_supply_curve(site, load_share, max(set_point_c, ROOM_C))

    def _typical_loss_kwh(self, site: Site, wanted_c: Vector) -> float | None:
        """Return a year's heating without sun and gains, if it is heated for whole years and has a class's figures."""
        if not self.age or not self.heat.before or site.period:
            return None
        below_k = float(np.maximum(wanted_c - site.weather["air_temperature_c"], 0.0).mean())
        return self.heat_loss_w_per_k * below_k * HOURS_PER_YEAR / 1e3

    def _note_assumptions(self, site: Site, faces: list[Face]) -> None:
        if not self.heat.before:
            site.note(say("Its port heat is not connected, so it has no heating and no hot water."))
        if self.age:
            site.note(say("Its figures are those assumed for the class “{age}”, unless they are given.", age=self.age))
        for table in TABLES:
            if getattr(self, table) is None and not any(face.key.startswith(table) for face in faces):
                site.note(
                    say("It has no {table}, since neither they nor their U-value are given.", table=_FACES[table])
                )
        loss_w_per_m2_k = self.heat_loss_w_per_k / self.floor_area_m2
        if not USUAL_LOSS_W_PER_M2_K[0] <= loss_w_per_m2_k <= USUAL_LOSS_W_PER_M2_K[1]:
            template = "It loses {loss:.2g} W/K for each m² of floor, where 0.4 to 3 is usual. Check its settings."
            site.warn(say(template, loss=loss_w_per_m2_k))

    def prepare(self, dt: float) -> None:
        call = need(self.net, _hour(self), _thermostat(self), self.mass_c, dt)
        self.heating_call_w = call.heating_w
        self.cooling_call_w = call.cooling_w
        self.airing_w_per_k = call.airing_w_per_k
        if self.band_k > 0.0 and call.cooling_w == 0.0 and call.airing_w_per_k == 0.0:
            self.heating_call_w = max(_advised_heating_w(self, dt), call.heating_w)

    def evaluate(self, dt: float) -> None:
        ask_heat(self, self.heating_call_w)
        ask(self.cold, self.cooling_call_w, self.cooling_supply_c, self.cooling_return_c)
        _offer_exhaust(self)

    def advance(self, dt: float) -> None:
        hour = _hour(self)
        ideal = _advance_ideal(self, hour, dt)
        _count_demand(self, ideal)
        heating_w = self.heat.heating.received_w
        now = temperatures(self.net, hour, self.mass_c, dt, heating_w, self.cold.received_w, self.airing_w_per_k)
        _count_flows(self, hour, now)
        self.mass_c = now.end_c
        self.stored_j = self.net.capacity_j_per_k * self.mass_c
        self.room_c = now.air_c
        self.operative_c = 0.3 * now.air_c + 0.7 * now.surfaces_c  # the surfaces' node is itself partly air
        self.set_point_c = self.wanted_c
        self.too_cold_share = now.air_c < self.wanted_c - SLACK_K
        self.too_warm_share = self.cooling_time > 0.0 and now.air_c > self.cooling_c + SLACK_K


@kernel
def _hour(house: Building) -> Hour:
    radiant_gains_w = house.gains_radiant_share * house.free_heat_w
    return Hour(
        house.outdoor_c,
        house.beyond_c,
        house.supply_air_c,
        house.ventilation_w_per_k,
        house.free_heat_w - radiant_gains_w,
        radiant_gains_w + house.through_windows_w + house.on_surfaces_w,
    )


@kernel
def _thermostat(house: Building) -> Thermostat:
    may_heat = house.heating_allowed > 0.0
    may_cool = house.cooled and house.cooling_time > 0.0
    return Thermostat(
        house.wanted_c, house.airing_above_c, house.cooling_c, may_heat, may_cool, house.most_airing_w_per_k
    )


@kernel
def _advised_heating_w(house: Building, dt: float) -> float:
    """Return the heating that the control advises, as far as the room stays within its band and needs no cooling."""
    hour, usual = _hour(house), _thermostat(house)
    warmest_c = min(house.wanted_c + house.band_k, house.airing_above_c, house.cooling_c)
    warm = Thermostat(
        warmest_c, usual.airing_c, usual.cooling_c, usual.may_heat, usual.may_cool, usual.most_airing_w_per_k
    )
    usual_w = need(house.net, hour, usual, house.ideal_mass_c, dt).heating_w
    return min(usual_w + house.advised_w, need(house.net, hour, warm, house.mass_c, dt).heating_w)


@kernel
def _offer_exhaust(house: Building) -> None:
    """Offer the air at the last hour's room temperature. Airing begins with the bypass of the heat recovery."""
    recovering_w_per_k = max(house.recovery_w_per_k - house.airing_w_per_k, 0.0)
    warmed_supply_w = house.ventilation_w_per_k * (house.supply_air_c - house.outdoor_c)
    house.exhaust.flow_m3_per_s = house.fans_m3_per_s
    house.exhaust.room_c = house.room_c
    house.exhaust.recovered_w = recovering_w_per_k * (house.room_c - house.outdoor_c) + warmed_supply_w


@kernel
def _advance_ideal(house: Building, hour: Hour, dt: float) -> Need:
    """Move on the same building with a plant that never falls short, and return what that one needed."""
    ideal = need(house.net, hour, _thermostat(house), house.ideal_mass_c, dt)
    kept = temperatures(house.net, hour, house.ideal_mass_c, dt, ideal.heating_w, ideal.cooling_w, ideal.airing_w_per_k)
    house.ideal_mass_c = kept.end_c
    return ideal


@kernel
def _count_demand(house: Building, ideal: Need) -> None:
    """Book the demand, without the backlog: a cold room calls for the same missing heat again in every hour."""
    count_heat(house)
    backlog_w = house.heating_call_w - max(ideal.heating_w, house.heat.heating.received_w)
    if house.short and backlog_w > 0.0:
        house.demand_w -= backlog_w
        house.short = house.delivered_w < house.demand_w * (1.0 - ROUNDING)
        house.unmet_w = house.demand_w - house.delivered_w if house.short else 0.0
    count_cold(house, min(house.cooling_call_w, max(ideal.cooling_w, house.cold.received_w)))


@kernel
def _count_flows(house: Building, hour: Hour, now: Temperatures) -> None:
    net = house.net
    windows_w = net.windows_w_per_k * (now.surfaces_c - hour.outdoor_c)
    house.transmission_w = windows_w + net.outer_w_per_k * (now.mass_c - hour.beyond_c) - house.on_surfaces_w
    aired_w = house.airing_w_per_k * (now.air_c - hour.outdoor_c)
    house.ventilation_w = hour.ventilation_w_per_k * (now.air_c - hour.supply_air_c) + aired_w
    house.sun_w = house.through_windows_w
    house.gains_w = house.free_heat_w
    house.tapped_w = house.heat.hot_water.received_w
