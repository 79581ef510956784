"""Puts a scenario's prices on a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from hpsim.economics.bills import Bill, Meter, bill_notes, bill_warnings, metered_bill
from hpsim.economics.costs import Costs, life_cycle_costs
from hpsim.economics.settings import Equipment
from hpsim.economics.tariffs import Carrier
from hpsim.physics.kernel import Vector
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.record import Record
from hpsim.simulation.timeline import Timeline

# Assumed: the seasonal EER of the reference plant's chiller.
USUAL_EER = 3.5

Tariff = Callable[[str], Carrier]


def plant_costs(scenario: Scenario, record: Record) -> Costs | None:
    """Return the costs, if the scenario has prices and the run is of whole years."""
    economics = definition(scenario).file.economics
    if economics is None or record.timeline.period:
        return None
    meter = _meter(record.timeline, record.step_h)
    heat_w, cooling_w = record.total_w("heat_delivered"), record.total_w("cooling_delivered")
    heat_kwh, cooling_kwh = record.kwh(heat_w), record.kwh(cooling_w)

    def costs_with(
        equipment: Equipment, place: str, tariff: Tariff, bought_w: dict[str, Vector], for_cooling_w: Vector
    ) -> Costs:
        units = equipment.units(scenario.setting, place)
        costs = life_cycle_costs(economics, equipment, units, _bills(tariff, bought_w, meter), heat_kwh)
        if not cooling_kwh:
            return costs
        for_heat = {
            name: units[name] * (1.0 - (item.cooling_share or 0.0)) for name, item in equipment.investments.items()
        }
        bills = _bills(tariff, _without(bought_w, for_cooling_w), meter)
        heating = life_cycle_costs(economics, equipment, for_heat, bills, heat_kwh)
        return replace(costs, heating=heating, cooling_kwh=cooling_kwh)

    reference = None
    if other := economics.reference:
        bought_w: dict[str, Vector] = {other.fuel: heat_w / other.efficiency}
        chiller_w = cooling_w / (other.cooling_eer or USUAL_EER)
        if cooling_kwh:
            bought_w["electricity"] = bought_w.get("electricity", 0.0) + chiller_w
        reference = costs_with(other, "economics.reference", economics.unsubscribed, bought_w, chiller_w)
    costs = costs_with(
        economics, "economics", economics.carrier, record.bought_w, record.total_w("cooling_electricity")
    )
    every_bill = [*costs.bills.items(), *(reference.bills.items() if reference else ())]
    warnings = dict.fromkeys(message for name, bill in every_bill for message in bill_warnings(name, bill, meter))
    notes = dict.fromkeys(note for name, bill in every_bill for note in bill_notes(name, bill.tariff, meter))
    return replace(costs, reference=reference, warnings=tuple(warnings), notes=tuple(notes))


@lru_cache(maxsize=4)  # the variants of a study share their hours, and so their calendars
def _meter(timeline: Timeline, step_h: int) -> Meter:
    hours_by_year = tuple(year.hours for year in timeline.years)
    return Meter(timeline.times, timeline.weather.place.utc_offset_h, step_h, hours_by_year, timeline.measured_at)


def _bills(tariff: Tariff, bought_w: dict[str, Vector], meter: Meter) -> dict[str, Bill]:
    return {name: metered_bill(tariff(name), power_w, meter) for name, power_w in bought_w.items()}


def _without(bought_w: dict[str, Vector], for_cooling_w: Vector) -> dict[str, Vector]:
    """Return what a plant would buy if it did not cool."""
    left_w = {name: power_w - for_cooling_w if name == "electricity" else power_w for name, power_w in bought_w.items()}
    return {name: power_w for name, power_w in left_w.items() if power_w.any() or name != "electricity"}
