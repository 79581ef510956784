"""Puts a scenario's prices on a run."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from hpsim.components.battery import lifetime_years
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.economics.bills import bill_notes, bill_warnings
from hpsim.economics.costs import Costs, life_cycle_costs
from hpsim.economics.settings import Economics, Equipment, Investment
from hpsim.physics.kernel import Vector
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.billing import Billing
from hpsim.simulation.meter import batteries_in
from hpsim.simulation.record import Record

# Assumed: the seasonal EER of the reference plant's chiller.
USUAL_EER = 3.5
# Assumed: no energy has cost more than this for a kWh through a whole year.
HIGHEST_PRICES = dict.fromkeys(("EUR", "USD", "GBP", "CHF"), 2.0) | dict.fromkeys(("SEK", "NOK", "DKK"), 20.0)
# What an investment in a battery or in panels may be called, whatever the name of its component.
_BATTERY_WORDS = {"battery", "batteries"}
_PANEL_WORDS = {"photovoltaics", "pv", "panels", "inverter"}


def plant_costs(scenario: Scenario, record: Record, reference: Costs | None = None) -> Costs | None:
    """Return the costs, if the scenario has prices and the run is of whole years.

    ``reference`` has the costs of a reference plant that was simulated.
    """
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
        heating = life_cycle_costs(economics, _with_heats_grants(of_plant), for_heat, bills, heat_kwh)
        return replace(costs, heating=heating, cooling_kwh=cooling_kwh)

    if (other := economics.reference) and other.fuel and other.efficiency:
        bought_w: dict[str, Vector] = {other.fuel: heat_w / other.efficiency}
        chiller_w = cooling_w / (other.cooling_eer or USUAL_EER)
        if cooling_kwh:
            bought_w["electricity"] = bought_w.get("electricity", 0.0) + chiller_w
        billing = Billing(economics, record, is_reference=True)
        reference = costs_with(other, "economics.reference", billing, bought_w, chiller_w)
    billing = Billing(economics, record)
    costs = costs_with(economics, "economics", billing, record.bought_w, record.total_w("cooling_electricity"))
    every_bill = [each for own in (costs, reference) if own for each in own.whole.bills.items()]
    meter = billing.meter
    warnings = dict.fromkeys(message for name, bill in every_bill for message in bill_warnings(name, bill, meter))
    warnings |= dict.fromkeys(_prices_in_cents(economics, [name for name, _ in every_bill]))
    warnings |= dict.fromkeys(_absent_batteries(economics, record))
    notes = dict.fromkeys(note for name, bill in every_bill for note in bill_notes(name, bill.tariff, meter))
    notes |= dict.fromkeys(_notes_on_money(economics, costs.whole))
    if costs.site or (reference and reference.site):
        costs = replace(costs, site=replace(costs.whole, reference=reference and reference.whole))
    return replace(costs, reference=reference, warnings=tuple(warnings), notes=tuple(notes))


def _prices_in_cents(economics: Economics, sources: Iterable[str]) -> Iterator[str]:
    highest = HIGHEST_PRICES.get(economics.currency.upper(), math.inf)
    for name in sources:
        if (price := economics.carrier(name).price_per_kwh) > highest:
            yield say(
                "{source} costs {price:g} {money} for each kWh. "
                "If that price is in hundredths or for a MWh, correct it.",
                source=words(name),
                price=price,
                money=economics.currency,
            )


def _absent_batteries(economics: Economics, record: Record) -> Iterator[str]:
    for name, item in () if batteries_in(record.components) else economics.investments.items():
        if name.lower() in _BATTERY_WORDS - record.components.keys() and item.price and item.belongs_to is None:
            yield say("The plant has no battery, so the heat pays for “{item}”. Remove that price.", item=words(name))


def _notes_on_money(economics: Economics, costs: Costs) -> Iterator[str]:
    if costs.examples:
        yield say(
            "These investments are at example prices: {items}. Put in your own before you draw a conclusion.",
            items=joined(map(words, costs.examples), ", "),
        )
    for name, item in economics.investments.items():
        if item.grant and item.grant > costs.items[name].grant:
            yield say("The grant for “{item}” is more than its price, so only the price counts.", item=words(name))
    if economics.loan and economics.loan.years > economics.years:
        yield say("The loan is longer than the period. What is still owed is shown as paid in the last year.")


def _with_heats_grants(equipment: Equipment) -> Equipment:
    """Return the equipment with only the heat's share of each grant that is a sum."""
    items = {
        name: item.model_copy(update={"grant": item.grant and item.grant * (1.0 - (item.cooling_share or 0.0))})
        for name, item in equipment.investments.items()
    }
    return equipment.model_copy(update={"investments": items})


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


def _without(bought_w: dict[str, Vector], for_cooling_w: Vector) -> dict[str, Vector]:
    """Return what a plant would buy if it did not cool."""
    left_w = {name: power_w - for_cooling_w if name == "electricity" else power_w for name, power_w in bought_w.items()}
    return {name: power_w for name, power_w in left_w.items() if power_w.any() or name != "electricity"}
