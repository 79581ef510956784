"""A tank of heating water."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hpsim.components.common.curves import TEMPERATURE
from hpsim.components.common.producer import Giver, give
from hpsim.components.common.proportions import years_run
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import (
    REQUIRED,
    advice,
    caution,
    figure,
    held,
    incoming,
    internal,
    outflow,
    output,
    parameter,
    profile,
    state,
    warning,
)
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.engine.uses import ChargePort, Use, add_up, ask, left_w, receive
from hpsim.errors import SettingError
from hpsim.physics.fluids.pipe_flow import exchanged_w
from hpsim.physics.fluids.water import WATER_DENSITY_KG_PER_M3, WATER_HEAT_CAPACITY_J_PER_KG_K
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.store import tank_layers, tank_zone
from hpsim.physics.store.tank_zone import Zone
from hpsim.units import JOULES_PER_KWH

# Assumed: the loss and the coil of a tank of one cubic metre. Both grow as its surface does.
USUAL_LOSS_W_PER_K = 3.0
USUAL_COIL_W_PER_K = 1000.0
# Assumed: cooled by this much, no buffer holds the load's heat for so many days. A store of solar heat may.
USUAL_SPAN_K = 20.0
MOST_DAYS_HELD = 7.0


def _too_large(trace: Trace) -> str | None:
    tank, given_kwh = trace.component, trace.kwh("heat_w")
    held_kwh = tank.layers * tank.layer_j_per_k * USUAL_SPAN_K / JOULES_PER_KWH
    seasonal = trace.kwh("coil_w") > trace.kwh("charge_w")
    most_kwh = given_kwh if seasonal else MOST_DAYS_HELD * given_kwh / trace.days(np.ones(len(trace["heat_w"])))
    if given_kwh == 0 or years_run(trace) < 1 or (held_kwh < most_kwh and trace.kwh("loss_w") < given_kwh):
        return None
    return say(
        "Its volume of {volume_m3:g} m³ is out of proportion to the load. It loses {loss_kwh:,.0f} kWh to give "
        "{given_kwh:,.0f} kWh. Check volume_m3, which is not in litres, and loss_w_per_k.",
        volume_m3=tank.volume_m3,
        loss_kwh=trace.kwh("loss_w"),
        given_kwh=given_kwh,
    )


def _told(meaning: str) -> Any:
    """Declare an output that only the plant's control reads. It is zero without advice, and results leave it out."""
    return replace(output(meaning), advised=True)


class BufferTank(Giver):
    """A stratified tank. It serves a load at its port heat. Producers warm it at charge, and brine at coil.

    Its thermostat calls for heat when the middle has cooled or the tank would run out, and until all of it is warm.
    A tank that serves both uses keeps its top for hot water, with a thermostat of its own.
    """

    longest_step_h = 1

    charge = ChargePort(optional=True)
    coil = BrinePort(optional=True, remedy=say("Lower its coil_pressure_drop_kpa."))

    volume_m3: float = parameter(REQUIRED, "Volume of water", ge=0.01, le=1e6)
    charge_c: float = parameter(None, "Charging temperature. Unset: the load's supply + hysteresis_k", ge=20, le=95)
    hysteresis_k: float = parameter(
        5.0, "Thermostat hysteresis. Charging starts when the middle is this much cooler (assumed)", ge=0, le=50
    )
    charge_kw: float = parameter(None, "Largest charging power. It comes on top of the load. Unset: no limit", gt=0)
    enabled: float = incoming(1.0, "Charging allowed. It asks for no heat while this is 0", ge=0, le=1)
    loss_w_per_k: float = parameter(None, "Heat loss. Unset: 3 for 1 m³, and as the surface (assumed)", ge=0, le=1e7)
    room_c: float = incoming(20.0, "Room temperature (assumed)", late=True, ge=-50, le=60)
    coil_w_per_k: float = parameter(
        None, "Conductance of the coil. Unset: 1000 for 1 m³, and as the surface", ge=0, le=1e9
    )
    coil_pressure_drop_kpa: float = parameter(10.0, "Pressure drop of the coil (assumed)", ge=0, le=2e3)
    layers: int = parameter(10, "Number of layers. One layer is a stirred tank", ge=1, le=100)
    hot_water_share: float = parameter(
        0.4, "Share of the volume for hot water. It counts where the tank serves both uses (assumed)", gt=0, lt=1
    )

    heating_advised_c: float = advice("Temperature of a planned charge for space heating")
    heating_advised_w: float = advice("Heat to store for space heating, or to give")
    hot_water_advised_c: float = advice("Temperature of a planned charge for hot water")
    hot_water_advised_w: float = advice("Heat to store for hot water, or to give")
    heating_wanted_c: float = _told("Supply that the space heating wants")
    heating_entering_c: float = _told("Return of the space heating")
    hot_water_wanted_c: float = _told("Supply that the hot water wants")
    hot_water_entering_c: float = _told("Cold water")

    heating_layers: int = internal("The layers for space heating, if it also serves hot water")
    layer_j_per_k: float = internal("Heat capacity of a layer")
    has_producers: bool = internal("Whether anything is connected to charge")
    lower: Zone = internal("The layers for space heating")
    upper: Zone = internal("The layers for hot water")
    drawn_c: Vector = internal("The layers once this step's load has drawn on them")

    charge_w: float = output("Heat from the producers")
    coil_w: float = output("Heat from the coil", account="source_heat")
    loss_w: float = outflow("Heat lost to the room")
    charging: float = output("1 while it calls for heat")
    starts: float = output("1 in an hour in which it begins to")

    top_c: float = state("Water at the top")
    bottom_c: float = state("Water at the bottom, round the coil")
    layers_c: Vector = profile("Temperature of each layer, from the bottom")
    stored_j: float = held("Heat in the water")

    boils: float = warning("The water is above 100 °C. Stop the coil in time with a controller's max_cold_c")
    freezes: float = warning("The water is below 0 °C, and this model makes no ice. Stop the coil with a controller")

    charge_kwh = figure("Heat from the producers", lambda trace: trace.kwh("charge_w"))
    coil_kwh = figure("Heat from the coil", lambda trace: trace.kwh("coil_w"))
    loss_kwh = figure("Heat lost", lambda trace: trace.kwh("loss_w"))
    charge_count = figure("Chargings", lambda trace: trace.total("starts"))
    max_temperature_c = figure("Warmest water", lambda trace: trace.highest("top_c"))

    oversized = caution(_too_large)

    temperature_chart = chart(
        "temperatures",
        curve("top_c", "Top", TEMPERATURE, colour="red"),
        curve("bottom_c", "Bottom", TEMPERATURE, colour="blue"),
    )

    def setup(self, site: Site) -> None:
        super().setup(site)
        if not self.charge.before and not self.coil.before:
            raise SettingError(
                "charge",
                "is unconnected, and so is coil, so nothing warms the tank. Connect 'heat_pump.heat -> tank.charge' "
                "and 'tank.heat -> homes.heat'.",
            )
        if self.loss_w_per_k is None:
            self.loss_w_per_k = USUAL_LOSS_W_PER_K * self.volume_m3 ** (2 / 3)
        if self.coil_w_per_k is None:
            self.coil_w_per_k = USUAL_COIL_W_PER_K * self.volume_m3 ** (2 / 3)
        if self.charge_kw is None:
            self.charge_kw = math.inf
        self.has_producers = bool(self.charge.before)
        uses = self.charge.heating, self.charge.hot_water
        hottest_c = max((use.hottest_c for use in uses if use.hottest_c > -math.inf), default=math.inf)
        for use in uses:
            if use.hottest_c == -math.inf:
                use.hottest_c = use.filled_to_c = use.coolest_c = hottest_c
        if self.charge_c is not None and self.charge_c > hottest_c:
            raise SettingError("charge_c", f"is above the heat pump's max_supply_c, {hottest_c:g}. Lower it.")
        self.layer_j_per_k = self.volume_m3 * WATER_DENSITY_KG_PER_M3 * WATER_HEAT_CAPACITY_J_PER_KG_K / self.layers
        self.heating_layers = int(self.layers * (1.0 - self.hot_water_share) + 1e-9) if self.serves_heating else 0
        self.layers_c = np.full(self.layers, self.room_c)
        self.drawn_c = self.layers_c.copy()
        self.lower = Zone()
        self.upper = Zone()
        _take_stock(self)

    def evaluate(self, dt: float) -> None:
        heat, charge = self.heat, self.charge
        layer_w_per_k = self.layer_j_per_k / dt
        receive(heat)
        _divide(self)
        _foresee_heating(self, layer_w_per_k)
        most_filling_w = self.charge_kw * 1e3
        most_filling_w -= _call_for_heat(
            self, self.upper, self.drawn_c, charge.hot_water, most_filling_w, layer_w_per_k
        )
        _call_for_heat(self, self.lower, self.layers_c, charge.heating, most_filling_w, layer_w_per_k)
        add_up(charge)
        _take_charge(self)

        for layer in range(self.layers):
            self.drawn_c[layer] = self.layers_c[layer]
        heating_w = tank_zone.serve(self.lower, self.drawn_c, layer_w_per_k)
        hot_water_w = tank_zone.serve(self.upper, self.drawn_c, layer_w_per_k)
        give(self, heating_w, hot_water_w)
        self.charging = self.lower.charging or self.upper.charging
        _pass_coil(self, dt)

    def advance(self, dt: float) -> None:
        layers_c, layer_w_per_k = self.layers_c, self.layer_j_per_k / dt
        if self.charge.only_fills:
            _take_charge(self)
            self.lower.supply_c = self.heat.heating.supply_c
            self.upper.supply_c = self.heat.hot_water.supply_c
        for layer in range(self.layers):
            layers_c[layer] = self.drawn_c[layer]
        tank_zone.store_surplus(self.upper, layers_c, layer_w_per_k)
        tank_zone.store_surplus(self.lower, layers_c, layer_w_per_k)
        tank_layers.warm_from_below(layers_c, self.coil_w / layer_w_per_k)
        fading = -math.expm1(-self.loss_w_per_k * dt / (self.layers * self.layer_j_per_k))
        self.loss_w = 0.0
        for layer in range(self.layers):
            fall_k = fading * (layers_c[layer] - self.room_c)
            layers_c[layer] -= fall_k
            self.loss_w += fall_k * self.layer_j_per_k / dt
        self.starts = self.charging > 0.0 and not (self.lower.unfinished or self.upper.unfinished)
        _tell_control(self)
        _note_if_unfinished(self.lower)
        _note_if_unfinished(self.upper)
        _take_stock(self)


@kernel
def _divide(tank: BufferTank) -> None:
    """Share the layers between the uses, and say what the load wants of each zone."""
    heat, lower, upper = tank.heat, tank.lower, tank.upper
    only_fills = tank.charge.only_fills
    if not only_fills:  # or else its thermostats go by the hour before
        lower.supply_c = heat.heating.supply_c
        upper.supply_c = heat.hot_water.supply_c
    has_hot_water = tank.serves_hot_water and upper.supply_c > 0.0
    split = tank.heating_layers if has_hot_water else tank.layers
    lower.advised_c, lower.advised_w = tank.heating_advised_c, tank.heating_advised_w
    upper.advised_c, upper.advised_w = tank.hot_water_advised_c, tank.hot_water_advised_w
    _meet(tank, lower, heat.heating, tank.charge.heating, tank.serves_heating)
    _meet(tank, upper, heat.hot_water, tank.charge.hot_water, has_hot_water)
    lower.first = 0
    lower.end = split
    upper.first = split
    upper.end = tank.layers
    if split == 0:  # space heating, if there is any, draws on the hot water's layers
        lower.first = lower.end = tank.layers
    elif has_hot_water and heat.heating.demand_w == 0.0 and not only_fills:  # the lower layers are left to cool
        lower.first = split
        lower.unfinished = False


@kernel
def _meet(tank: BufferTank, zone: Zone, use: Use, charge: Use, served: bool) -> None:
    zone.wanted_w = left_w(use) if served else 0.0
    zone.entering_c = use.return_c
    if zone.wanted_w > 0.0:  # producers before it in the load's row have preheated the return
        zone.entering_c += (use.supply_c - use.return_c) * use.received_w / use.demand_w
    zone.span_k = max(use.supply_c - zone.entering_c, 1e-3)  # a load that names no drop has a very small one
    zone.full_c = tank.charge_c
    if math.isnan(tank.charge_c):  # the margin must not put any of its heat pumps out of work
        margin_k = tank.hysteresis_k
        if zone.advised_c > 0.0:
            margin_k = max(zone.advised_c - zone.supply_c, 0.0) if zone.advised_w > 0.0 else 0.0
        zone.full_c = min(
            zone.supply_c + (0.0 if zone.starved else margin_k),
            max(charge.coolest_c, zone.supply_c),
            charge.hottest_c,
        )
    # A tank that is charged to less than the load's supply can only preheat.
    zone.reach_share = min(max(zone.full_c - zone.entering_c, 0.0) / zone.span_k, 1.0)
    if tank.charge.only_fills:
        zone.reach_share = 0.0


@kernel
def _foresee_heating(tank: BufferTank, layer_w_per_k: float) -> None:
    """Leave in ``drawn_c`` what the hot water's thermostat must count on, where space heating draws on its layers."""
    for layer in range(tank.layers):
        tank.drawn_c[layer] = tank.layers_c[layer]
    if tank.upper.first == 0 and not tank.charge.only_fills:
        tank.lower.charge_w = 0.0
        tank_zone.serve(tank.lower, tank.drawn_c, layer_w_per_k)


@kernel
def _call_for_heat(
    tank: BufferTank, zone: Zone, seen_c: Vector, use: Use, most_filling_w: float, layer_w_per_k: float
) -> float:
    """Ask the producers for the load's heat and a full zone, or for nothing. Return the part that is for filling."""
    zone.spared_w = 0.0
    if zone.advised_c > 0.0:
        zone.spared_w = min(max(-zone.advised_w, 0.0), zone.wanted_w, tank_zone.ready_w(zone, seen_c, layer_w_per_k))
        most_filling_w = min(most_filling_w, max(zone.advised_w, 0.0))
        needed = most_filling_w > 0.0 or zone.spared_w < zone.wanted_w
    else:
        needed = tank_zone.needs_heat(zone, seen_c, tank.hysteresis_k, layer_w_per_k)
    zone.charging = tank.has_producers and tank.enabled > 0.0 and needed
    if not zone.charging:
        ask(use, 0.0, zone.full_c, zone.full_c)
        use.filling_w = 0.0
        return 0.0
    zone.filling_w = tank_layers.lacking_k(tank.layers_c[zone.first : zone.end], zone.full_c) * layer_w_per_k
    is_beyond_fillers = use.filled_to_c < zone.full_c <= use.hottest_c
    filling_w = use.filling_w = 0.0 if is_beyond_fillers else min(zone.filling_w, most_filling_w)
    return_c = tank_zone.charging_return_c(zone, tank.layers_c, filling_w)
    ask(use, tank_zone.asked_for_load_w(zone) + filling_w, zone.full_c, return_c)
    return filling_w


@kernel
def _take_charge(tank: BufferTank) -> None:
    charge, lower, upper = tank.charge, tank.lower, tank.upper
    receive(charge)
    lower.charge_w = max(charge.heating.received_w, 0.0) if lower.charging else 0.0
    upper.charge_w = max(charge.hot_water.received_w, 0.0) if upper.charging else 0.0
    tank.charge_w = lower.charge_w + upper.charge_w


@kernel
def _tell_control(tank: BufferTank) -> None:
    if tank.heating_advised_c > 0.0:
        tank.heating_wanted_c, tank.heating_entering_c = tank.lower.supply_c, tank.lower.entering_c
    if tank.hot_water_advised_c > 0.0 and tank.serves_hot_water:
        tank.hot_water_wanted_c, tank.hot_water_entering_c = tank.upper.supply_c, tank.upper.entering_c


@kernel
def _note_if_unfinished(zone: Zone) -> None:
    load_w = tank_zone.asked_for_load_w(zone)
    needed_w = load_w + zone.filling_w
    zone.unfinished = zone.charging and zone.charge_w < needed_w * (1.0 - 1e-6)
    # A planned zone asks for no more than its load in most hours, and is not starved if it gets that.
    slack_w = (-1e-6 if zone.advised_c > 0.0 else 1e-6) * needed_w
    zone.starved = zone.unfinished and zone.charge_w < load_w + slack_w


@kernel
def _pass_coil(tank: BufferTank, dt: float) -> None:
    """Let the coil meet the bottom water as it will be once the coil has warmed it, so that it cannot overshoot."""
    coil = tank.coil
    if coil.flow_kg_per_s <= 0.0:
        coil.outlet_c = tank.bottom_c
        coil.friction_w = 0.0
        tank.coil_w = 0.0
        return
    rate_w_per_k = capacity_rate_w_per_k(coil)
    running_w_per_k = exchanged_w(rate_w_per_k, tank.coil_w_per_k, 1.0)
    strength = running_w_per_k * coil.share * dt / tank.layer_j_per_k
    running_w = running_w_per_k * (coil.inlet_c - tank_layers.level_c(tank.layers_c, 0.0, strength, coil.inlet_c))
    coil.outlet_c = coil.inlet_c - running_w / rate_w_per_k
    tank.coil_w = running_w * coil.share
    coil.friction_w = tank.coil_pressure_drop_kpa * 1e3 * coil.flow_kg_per_s / coil.fluid.density_kg_per_m3


@kernel
def _take_stock(tank: BufferTank) -> None:
    """Read the states that results show off the layers."""
    tank.bottom_c = tank.layers_c[0]
    tank.top_c = tank.layers_c[tank.layers - 1]
    tank.stored_j = tank_layers.mean_c(tank.layers_c) * tank.layers * tank.layer_j_per_k
    tank.boils = tank.top_c > 100.0
    tank.freezes = tank.bottom_c < 0.0
