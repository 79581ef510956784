"""Answers the question that a case asks."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hpsim.design.collector.case import LONGEST_M, MOST_HOSES, CollectorCase, Section
from hpsim.design.collector.sizing import Duty, fewest_hoses, matching_measurement, shortest_length_m
from hpsim.design.collector.states import Collector, Demand, Drive, State, at_ice_limit, settle
from hpsim.errors import SettingError
from hpsim.physics.collector.ice_sleeve import bare_lift_kg_per_m, ice_lift_kg_per_m, sleeve_diameter_m
from hpsim.physics.collector.lake_hose import surroundings
from hpsim.physics.collector.steady_hose import FlowingHose
from hpsim.physics.fluids.pipe_flow import wall_m_k_per_w
from hpsim.physics.fluids.water import ICE_DENSITY_KG_PER_M3, WATER_DENSITY_KG_PER_M3

# The longest hose of the report's charts. If their number is open, there are as many as keep them this short.
USUAL_LONGEST_M = 400.0
_PIECES = 20


@dataclass(frozen=True)
class Answer:
    """A case with its collector's state. ``ice_limit_m`` is infinite if nothing limits the ice."""

    case: CollectorCase
    state: State
    demand: Demand | None
    ice_limit_m: float
    duty: Duty | None


def flow_kg_per_s(case: CollectorCase) -> float:
    """Return the flow in each hose."""
    return case.flow_l_per_s / 1e3 * case.fluid.properties().density_kg_per_m3


def lift_kg_per_m(case: CollectorCase, ice_diameter_m: float) -> float:
    """Return the buoyancy of the filled hose and its ice."""
    hose = case.hose
    shape = hose.inner_diameter_m, hose.outer_diameter_m, hose.density_kg_per_m3
    return bare_lift_kg_per_m(case.fluid.properties(), *shape) + ice_lift_kg_per_m(ice_diameter_m, shape[1])


def collector_of(case: CollectorCase) -> Collector:
    """Return the collector as given. A length or water temperature that is to be found has a stand-in."""
    hose, fluid, flow = case.hose, case.fluid.properties(), flow_kg_per_s(case)
    wall = wall_m_k_per_w(fluid, flow, hose.inner_diameter_m, hose.outer_diameter_m, hose.conductivity_w_per_m_k)
    sections = case.sections or [Section(length_m=case.length_m or USUAL_LONGEST_M)]
    water_unknown = case.question == "ice" and not any(case.waters_c)
    return Collector(
        FlowingHose(hose.outer_diameter_m, wall, flow * fluid.heat_capacity_j_per_kg_k),
        case.hoses or 1,
        tuple(
            (section.length_m, surroundings(1.0 if water_unknown else water_c or 0.0, **section.placed_in(case)))
            for section, water_c in zip(sections, case.waters_c, strict=True)
        ),
    )


def answer(case: CollectorCase) -> Answer:
    """Return the answer, or raise a SettingError if there is none."""
    collector, demand, limit_m, duty = collector_of(case), _demand(case), _ice_limit_m(case), None
    freezing_c = case.fluid.properties().freezing_point_c
    drive: Drive
    if demand and case.question in ("length", "hoses"):
        duty = Duty(demand, freezing_c if case.brine_c is None else case.brine_c, limit_m, case.days)
        collector, drive = _sized(case, collector, duty), demand
    elif case.brine_c is not None:
        drive = case.brine_c
        if case.heat_kw is not None:
            collector = matching_measurement(collector, case.brine_c, case.heat_kw * 1e3)
    else:
        drive = demand or at_ice_limit(collector, limit_m, case.days)
    state = settle(collector, drive, case.days, _PIECES)
    if state.brine_c < freezing_c - 1e-3:
        cause = "heat_pump" if case.heat_pump else "heat_kw" if demand else _limiting_key(case, limit_m)
        remedy = "Use longer or more hoses" if demand else "Give brine_c instead"
        raise SettingError(
            cause,
            f"would take the brine below its freezing point, {freezing_c:z.1f} °C. {remedy}, or change the fluid.",
        )
    if demand and not demand.covers(state):
        at_c = state.return_c if demand.against_return else state.brine_c
        raise SettingError(
            "heat_pump",
            f"covers brine from {demand.brine_c[0]:g} to {demand.brine_c[-1]:g} °C, and the working point lies near "
            f"{at_c:.1f} °C. Extend the curve.",
        )
    return Answer(case, state, demand, limit_m, duty)


def _demand(case: CollectorCase) -> Demand | None:
    curve = case.heat_pump
    if curve is None:
        return None if case.heat_kw is None else Demand.constant(case.heat_kw * 1e3)
    if table := curve.table:
        source_w = 1e3 * (np.array(table.heat_kw) - np.array(table.electricity_kw))
        at_supply_w = (float(np.interp(curve.supply_c or 0.0, table.supply_c, column)) for column in source_w.T)
        return Demand(table.brine_c, tuple(at_supply_w), against_return=True)
    return Demand(curve.brine_c or (), tuple(1e3 * each for each in curve.source_heat_kw or ()))


def _ice_limit_m(case: CollectorCase) -> float:
    """Return the largest diameter that both the limit and the ballast allow."""
    limit_m, hose_m = case.ice_limit_m or math.inf, case.hose.outer_diameter_m
    if case.ballast_kg_per_m is None:
        return limit_m
    bare_lift = lift_kg_per_m(case, hose_m)
    if case.ballast_kg_per_m <= bare_lift:
        raise SettingError("ballast_kg_per_m", f"does not hold down even the bare hose, which lifts {bare_lift:.2g}.")
    ice_kg_per_m = (case.ballast_kg_per_m - bare_lift) / (WATER_DENSITY_KG_PER_M3 / ICE_DENSITY_KG_PER_M3 - 1.0)
    return min(limit_m, sleeve_diameter_m(ice_kg_per_m, hose_m))


def _limiting_key(case: CollectorCase, limit_m: float) -> str:
    return "ice_limit_m" if limit_m == case.ice_limit_m else "ballast_kg_per_m"


def _sized(case: CollectorCase, collector: Collector, duty: Duty) -> Collector:
    if case.question == "hoses" or case.hoses is None:
        if (hoses := fewest_hoses(collector, duty)) is None:
            raise SettingError(
                "brine_c" if case.brine_c is not None else "heat_kw",
                f"cannot be met even by {MOST_HOSES} hoses. Allow colder brine or more ice, or take less heat.",
            )
        collector = replace(collector, hoses=hoses)
    if case.question == "hoses":
        return collector
    if (length_m := shortest_length_m(collector, duty)) is None:
        raise SettingError(
            "hoses",
            f"is too few: no length up to {LONGEST_M:g} m gives the heat within the limits. Raise it or flow_l_per_s, "
            "or leave it out to have it found.",
        )
    return collector.with_length(length_m)
