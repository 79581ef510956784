"""Puts a scenario's prices on a run."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hpsim.components.battery import lifetime_years
from hpsim.economics.bills import Bill, Meter, Water, bill_notes, bill_warnings, metered_bill
from hpsim.economics.costs import Costs, life_cycle_costs
from hpsim.economics.settings import Economics, Equipment, Investment
from hpsim.economics.tariffs import Carrier
from hpsim.engine.history import nil
from hpsim.physics.kernel import Vector
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.meter import after_batteries_w, batteries_in, before_batteries_w, exchange
from hpsim.simulation.record import Record
from hpsim.simulation.timeline import Timeline

# Assumed: the seasonal EER of the reference plant's chiller.
USUAL_EER = 3.5
# What an investment in a battery or in panels may be called, whatever the name of its component.
_BATTERY_WORDS = {"battery", "batteries"}
_PANEL_WORDS = {"photovoltaics", "pv", "panels", "inverter"}
_WITHOUT_CONNECTION = {"fixed_charge_per_year": 0.0, "rebate_per_year": 0.0, "subscribed_kw": None}

Tariff = Callable[[str], Carrier]


def plant_costs(scenario: Scenario, record: Record) -> Costs | None:
    """Return the costs, if the scenario has prices and the run is of whole years."""
    economics = definition(scenario).file.economics
    if economics is None or record.timeline.period:
        return None
    heat_w, cooling_w = record.total_w("heat_delivered"), record.total_w("cooling_delivered")
    heat_kwh, cooling_kwh = record.kwh(heat_w), record.kwh(cooling_w)

    def costs_with(
        equipment: Equipment, place: str, billing: Billing, bought_w: dict[str, Vector], for_cooling_w: Vector
    ) -> Costs:
        units = equipment.units(scenario.setting, place)
        of_plant, of_site = _divided(equipment, record)
        whole = billing.of_site(bought_w)
        costs = life_cycle_costs(economics, of_plant, units, billing.of_plant(whole), heat_kwh)
        if record.has_site or of_plant is not of_site:
            costs = replace(costs, site=life_cycle_costs(economics, of_site, units, whole, heat_kwh))
        if not cooling_kwh:
            return costs
        for_heat = {
            name: units[name] * (1.0 - (item.cooling_share or 0.0)) for name, item in equipment.investments.items()
        }
        bills = billing.of_plant(billing.of_site(_without(bought_w, for_cooling_w)))
        heating = life_cycle_costs(economics, of_plant, for_heat, bills, heat_kwh)
        return replace(costs, heating=heating, cooling_kwh=cooling_kwh)

    reference = None
    if other := economics.reference:
        bought_w: dict[str, Vector] = {other.fuel: heat_w / other.efficiency}
        chiller_w = cooling_w / (other.cooling_eer or USUAL_EER)
        if cooling_kwh:
            bought_w["electricity"] = bought_w.get("electricity", 0.0) + chiller_w
        billing = Billing(economics, record, is_reference=True)
        reference = costs_with(other, "economics.reference", billing, bought_w, chiller_w)
    billing = Billing(economics, record)
    costs = costs_with(economics, "economics", billing, record.bought_w, record.total_w("cooling_electricity"))
    every_bill = [each for own in (costs, reference) if own for each in (own.site or own).bills.items()]
    meter = billing.meter
    warnings = dict.fromkeys(message for name, bill in every_bill for message in bill_warnings(name, bill, meter))
    notes = dict.fromkeys(note for name, bill in every_bill for note in bill_notes(name, bill.tariff, meter))
    site = costs.site and replace(costs.site, reference=reference and (reference.site or reference))
    return replace(costs, reference=reference, site=site, warnings=tuple(warnings), notes=tuple(notes))


class Billing:
    """The bills of a run's site, with its own plant or another. The reference plant has no panels and no battery."""

    def __init__(self, economics: Economics, record: Record, is_reference: bool = False) -> None:
        self.economics, self.record, self.is_reference = economics, record, is_reference
        self.meter = meter_of(record.timeline, record.step_h)
        self.tariff: Tariff = economics.unsubscribed if is_reference else economics.carrier
        self._has_other_use = bool(record.account_w("other_electricity"))
        self._shares_meter = self._has_other_use if is_reference else record.has_site

    def of_site(self, bought_w: dict[str, Vector]) -> dict[str, Bill]:
        """Return the whole bills, if the plant uses this of each energy source."""
        water = None if self.is_reference else _water(self.record)
        bills = {
            name: metered_bill(self.tariff(name), power_w, self.meter, water=water)
            for name, power_w in bought_w.items()
            if not (self._shares_meter and name == "electricity")
        }
        if not self._shares_meter:
            return bills
        plant_w = bought_w.get("electricity", nil(self.record.steps))
        return {"electricity": self._with_plant(plant_w, self.tariff("electricity"))} | bills

    def of_plant(self, whole: dict[str, Bill]) -> dict[str, Bill]:
        """Return what the plant adds to the bills. If nothing else uses electricity, the connection is the plant's."""
        if not self._shares_meter:
            return whole
        tariff = self.tariff("electricity")
        tariff = tariff if self._has_other_use else tariff.model_copy(update=_WITHOUT_CONNECTION)
        return whole | {"electricity": whole["electricity"].beyond(self._with_plant(nil(self.record.steps), tariff))}

    def at_meter(self, net_w: Vector, tariff: Carrier | None = None) -> Bill:
        """Return the electricity bill of a site that lacks this power in each step."""
        flows = exchange(net_w, self.economics)
        return metered_bill(tariff or self.tariff("electricity"), flows.import_w, self.meter, flows.export_w)

    def _with_plant(self, plant_w: Vector, tariff: Carrier) -> Bill:
        """Ageing is priced from the panels of the period's middle, with the batteries working as in the run."""
        record, economics = self.record, self.economics
        if self.is_reference:
            return self.at_meter(plant_w + record.total_w("other_electricity"), tariff)
        net_w = after_batteries_w(record, before_batteries_w(record, plant_w))
        bill, age_years = self.at_meter(net_w, tariff), economics.years / 2
        lost_w = [
            power_w * (1.0 - (1.0 - getattr(record.components[end.component], "ageing_share", 0.0)) ** age_years)
            for end, power_w in record.account_w("solar_electricity").items()
        ]
        if not np.any(lost_w):
            return bill
        aged = self.at_meter(sum(lost_w, net_w), tariff)
        return replace(bill, ageing_per_year=aged.beyond(bill).paid(economics.vat) / age_years)


@lru_cache(maxsize=4)  # the variants of a study share their hours, and so their calendars
def meter_of(timeline: Timeline, step_h: int) -> Meter:
    """Return when the steps of a run fall, for its bills."""
    hours_by_year = tuple(year.hours for year in timeline.years)
    return Meter(timeline.times, timeline.weather.place.utc_offset_h, step_h, hours_by_year, timeline.measured_at)


def _divided(equipment: Equipment, record: Record) -> tuple[Equipment, Equipment]:
    """Return the plant's equipment, and all of the site's. A battery lasts as long as its use allows."""
    if not record.has_site and all(item.belongs_to != "site" for item in equipment.investments.values()):
        return equipment, equipment
    of_plant, of_site = {}, {}
    for name, item in equipment.investments.items():
        parts = _parts_beside_plant(name, item, record)
        lives = [lifetime_years(record.traces[each]) for each in batteries_in(record.components) if each in parts]
        is_worn = lives and item.lifetime_years is None
        of_site[name] = item.model_copy(update={"lifetime_years": max(min(lives), 1.0)}) if is_worn else item
        if item.belongs_to == "plant" or (item.belongs_to is None and not parts):
            of_plant[name] = of_site[name]
    return equipment.model_copy(update={"investments": of_plant}), equipment.model_copy(update={"investments": of_site})


def _parts_beside_plant(name: str, item: Investment, record: Record) -> list[str]:
    """Return the panels, batteries and other loads that an investment is counted by, or else named after."""
    counted = re.findall(r"components\.([^.]+)\.", (item.per or "").lower())
    if counted or name in record.components:
        return [part for part in record.beside_plant if part.lower() in counted or part == name]
    called = set(re.split(r"[\W_]+", name.lower()))
    if called & ({part.lower() for part in record.components} - {part.lower() for part in record.beside_plant}):
        return []
    by_kind = [*(batteries_in(record.components) if called & _BATTERY_WORDS else ())]
    if called & _PANEL_WORDS or name.lower() in ("solar", "solar_power"):
        by_kind += [end.component for end in record.account_w("solar_electricity")]
    return by_kind or [part for part in record.beside_plant if part.lower() in called]


def _water(record: Record) -> Water | None:
    """Return the network's water through all substations, with its return as a mean by heat."""
    stations = [
        (power_w, record.traces[end.component])
        for end, power_w in record.account_w("district_heating").items()
        if {"flow_m3_per_h", "return_c"} <= record.traces[end.component].columns.keys()
    ]
    if not stations:
        return None
    total_w = np.sum([power_w for power_w, _ in stations], axis=0)
    by_heat = np.sum([power_w * trace["return_c"] for power_w, trace in stations], axis=0)
    flow_m3_per_h = np.sum([trace["flow_m3_per_h"] for _, trace in stations], axis=0)
    return Water(flow_m3_per_h, by_heat / np.where(total_w > 0.0, total_w, 1.0))


def _without(bought_w: dict[str, Vector], for_cooling_w: Vector) -> dict[str, Vector]:
    """Return what a plant would buy if it did not cool."""
    left_w = {name: power_w - for_cooling_w if name == "electricity" else power_w for name, power_w in bought_w.items()}
    return {name: power_w for name, power_w in left_w.items() if power_w.any() or name != "electricity"}
