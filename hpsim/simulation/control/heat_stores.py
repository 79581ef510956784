"""Tanks and buildings as the planner sees them, and the advice that they get from its plan."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hpsim.components.buffer_tank import BufferTank
from hpsim.documents.words import say
from hpsim.engine.history import is_ever
from hpsim.engine.uses import USES, PassingPort
from hpsim.engine.wiring import End, Wiring
from hpsim.physics.kernel import Vector
from hpsim.physics.planning.problem import HEATING, HOT_WATER
from hpsim.scenario.control import ControlSettings
from hpsim.simulation.control.planner import Store
from hpsim.simulation.control.producers import Producers
from hpsim.units import JOULES_PER_KWH, SECONDS_PER_HOUR

# Assumed: a heat pump needs this share more electricity for each kelvin of a hotter supply.
PENALTY_PER_K = 0.025
# Assumed: this share of a tank is of use. The rest is the lukewarm water between the hot and the cold.
USABLE_SHARE = 0.8
# A tank is charged for the highest supply of so many hours ahead, with this margin for its losses.
LOOK_AHEAD_H = 12
MARGIN_K = 1.0
# Before heat is at risk, the stores get so many hours to come back to their usual state.
GUARD_H = 48
HOTTEST_TANK_C = 90.0
LEAST_LAYERS = 4
# From a room's air to its mass, for each square metre of floor: ISO 13790's two conductances in series, rounded.
TO_MASS_W_PER_M2_K = 9.0
# Assumed, each way: warmer air loses more by ventilation, and a heat pump at a higher load has a lower COP.
MASS_EFFICIENCY = 0.95

Advice = dict[End, Vector]


class HeatStore(NamedTuple):
    """A store, and the rule that turns its planned flow and content into advice."""

    store: Store
    advice: Callable[[Vector, Vector], Advice]


def why_not_planned(name: str, tank: BufferTank, producers: Producers) -> str | None:
    """Return the reason, if a tank must be left to its thermostat."""
    wiring, charge = producers.wiring, End(name, "charge")
    if wiring.before[End(name, "coil")]:
        return say("It is left to its thermostat, since a planned charge would keep out the heat from its coil.")
    if charge in wiring.only_filled:
        return say("It is left to its thermostat, since it is a reserve that the loads ask last.")
    if any(target.component == name and target.name == "enabled" for _, target in wiring.signals):
        return say("It is left to its thermostat, since a controller steers it.")
    if _is_behind_main(charge, wiring):
        return say("It is left to its thermostat, since it is charged through a main.")
    if tank.layers < LEAST_LAYERS:
        return say("It is left to its thermostat, since it has too few layers to keep hot water apart from cold.")
    if not any(end.component in producers.mains for use in USES for end in wiring.suppliers[charge, use][:1]):
        return say("It is left to its thermostat, since it is not charged straight by electricity.")
    return None


def _is_behind_main(end: End, wiring: Wiring) -> bool:
    return any(
        isinstance(wiring.ports[each], PassingPort) or _is_behind_main(each, wiring) for each in wiring.before[end]
    )


def passing_advice(name: str, hours: int) -> Advice:
    """Return the advice with which a tank only passes the loads' heat on. Any temperature above zero says so."""
    return {End(name, f"{use}_advised_c"): np.ones(hours) for use in USES}


def tank_stores(name: str, producers: Producers, control: ControlSettings) -> Iterator[HeatStore]:
    """Yield a store for each use that a tank serves. ``producers`` are of a run in which it only passed heat on."""
    trace = producers.record.traces[name]
    tank = trace.component
    upper = tank.layers - tank.heating_layers if is_ever(trace["hot_water_wanted_c"]) else 0
    for use, layers in zip(USES, (tank.layers - upper, upper), strict=True):
        if layers and is_ever(trace[f"{use}_w"]):
            yield _zone_store(name, use, layers, producers, control)


def _zone_store(name: str, use: str, layers: int, producers: Producers, control: ControlSettings) -> HeatStore:
    trace = producers.record.traces[name]
    tank, given_kw = trace.component, trace[f"{use}_w"] / 1e3
    supply_c, return_c = trace[f"{use}_wanted_c"], trace[f"{use}_entering_c"]
    usual_c, top_c = _temperatures_c(tank, use, supply_c, control)
    kwh_per_k = USABLE_SHARE * layers * tank.layer_j_per_k / JOULES_PER_KWH
    per_k = PENALTY_PER_K if producers.are_heat_pumps and tank.charge_c is None else 0.0
    guarded = _guarded(producers)
    is_free = (top_c >= supply_c + MARGIN_K) & (supply_c > 0.0) & ~guarded & (tank.enabled > 0.0)
    usual_kwh = kwh_per_k * np.maximum(usual_c - return_c, 0.0)
    # Hot water loses heat to the room, but only what it has above the return is of use.
    lift_ratio = np.average((top_c - tank.room_c) / np.maximum(top_c - return_c, 1.0), weights=given_kw)
    fading = tank.loss_w_per_k * SECONDS_PER_HOUR / (tank.layers * tank.layer_j_per_k)
    store = Store(
        HEATING if use == "heating" else HOT_WATER,
        capacity_kwh=is_free * kwh_per_k * np.maximum(top_c - return_c, 0.0),
        most_in_kw=tank.charge_kw,
        most_out_kw=is_free * given_kw,
        kept_share=math.exp(-fading * max(float(lift_ratio), 1.0)),
        penalty_per_kwh=per_k / kwh_per_k,
        drive=producers.drive(use),
        penalty=per_k * np.maximum(usual_c - supply_c, 0.0),
        usual_kwh=usual_kwh,
        passing_kw=producers.made_kw(use),
        shared_kw=producers.made_kw(use),
    )

    def advice(flow_kw: Vector, content_kwh: Vector) -> Advice:
        """The thermostat rules in the guarded hours, and in a tank that never has room for a plan."""
        charge_c = np.minimum(usual_c + np.maximum(content_kwh - usual_kwh, 0.0) / kwh_per_k, top_c)
        return {
            End(name, f"{use}_advised_w"): 1e3 * flow_kw,
            End(name, f"{use}_advised_c"): np.maximum(charge_c, 1.0) * (~guarded & is_free.any()),
        }

    return HeatStore(store, advice)


def _temperatures_c(tank: Any, use: str, supply_c: Vector, control: ControlSettings) -> tuple[Vector, Vector]:
    """Return the usual and the highest temperature of a charge. A tank with a charge_c keeps to that."""
    if tank.charge_c is not None:
        return np.full(len(supply_c), tank.charge_c), np.full(len(supply_c), tank.charge_c)
    told = getattr(tank.charge, use)
    top_c = np.minimum(
        supply_c + tank.hysteresis_k + control.hotter_tank_k, min(told.coolest_c, told.hottest_c, HOTTEST_TANK_C)
    )
    usual_c = np.maximum(supply_c + tank.hysteresis_k, _ahead(supply_c, LOOK_AHEAD_H) + MARGIN_K)
    return np.minimum(usual_c, top_c), top_c


def _guarded(producers: Producers) -> np.ndarray:
    """Return the hours that are not planned, since heat is at risk in them or soon after."""
    return _ahead(producers.at_risk.astype(float), GUARD_H) > 0.0


def _ahead(values: Vector, hours: int) -> Vector:
    """Return the highest value of each hour and of so many after it."""
    return pd.Series(values[::-1]).rolling(hours + 1, min_periods=1).max().to_numpy()[::-1]


def building_stores(producers: Producers, control: ControlSettings, planned_tanks: list[str]) -> Iterator[HeatStore]:
    """Yield the mass of each building that the mains heat. A tank with a thermostat on the way would undo a plan."""
    components = producers.record.components
    on_thermostat = {name for name, each in components.items() if isinstance(each, BufferTank)} - set(planned_tanks)
    for name, declared in producers.record.declared.items():
        takes_advice = "band_k" in declared.fields and declared.fields["band_k"].advised
        asked = producers.asked(name, "heating") if takes_advice else []
        on_the_way = [each for each in asked if End(each, "charge") not in producers.wiring.only_filled]
        is_heated = set(asked) & set(producers.mains) and on_thermostat.isdisjoint(on_the_way)
        if is_heated and control.comfort_band_k and producers.record.traces[name].component.net.capacity_j_per_k:
            yield _mass_store(name, producers, control.comfort_band_k)


def _mass_store(name: str, producers: Producers, band_k: float) -> HeatStore:
    trace = producers.record.traces[name]
    house, heating_kw = trace.component, (trace["demand_w"] - trace["hot_water_demand_w"]) / 1e3
    wh_per_k = house.net.capacity_j_per_k / SECONDS_PER_HOUR
    is_free = (heating_kw > 1e-6) & ~_guarded(producers)
    store = Store(
        HEATING,
        capacity_kwh=is_free * wh_per_k / 1e3 * band_k,
        most_in_kw=math.inf,
        most_out_kw=np.maximum(heating_kw, 0.0),
        efficiency=MASS_EFFICIENCY,
        kept_share=math.exp(-house.heat_loss_w_per_k / wh_per_k),
        lag_h=1.0 + wh_per_k / (TO_MASS_W_PER_M2_K * house.floor_area_m2),
        drive=producers.drive("heating"),
        shared_kw=producers.made_kw("heating"),
    )

    def advice(flow_kw: Vector, content_kwh: Vector) -> Advice:
        is_at_work = (content_kwh > 0.0) | (flow_kw != 0.0)
        return {End(name, "advised_w"): 1e3 * flow_kw, End(name, "band_k"): band_k * (is_free & is_at_work)}

    return HeatStore(store, advice)
