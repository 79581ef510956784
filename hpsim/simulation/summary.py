"""The mean reported year, or the period, in a few numbers, and the warnings."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from hpsim.documents.words import Words, joined, say
from hpsim.economics.costs import Costs
from hpsim.engine.accounts import ACCOUNTS, bought_for_heat_kwh
from hpsim.engine.ledger import TOLERANCE
from hpsim.engine.plant import about
from hpsim.engine.trace import ratio
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.cautions import cautions, plant_notes
from hpsim.simulation.meter import METER_FIGURES, meter_figures, meter_gap_kwh
from hpsim.simulation.record import Record
from hpsim.units import HOURS_PER_DAY

MOST_SPELLS_NAMED = 3

# Each takes the costs and the source heat. A figure per kWh is for the heat delivered, unless its name says otherwise.
_COST_FIGURES: dict[str, Callable[[Costs, float], float | None]] = {
    "investment": lambda costs, _: costs.whole.investment,
    "grants": lambda costs, _: costs.whole.grants,
    "annual_cost": lambda costs, _: costs.annual,
    "site_annual_cost": lambda costs, _: costs.whole.annual,
    "first_year_bill": lambda costs, _: costs.whole.first_year_bill,
    "first_year_saving": lambda costs, _: costs.whole.first_year_saving,
    "cost_per_kwh_delivered": lambda costs, _: costs.per_kwh["total"],
    "cost_per_kwh_source": lambda costs, source_kwh: ratio(costs.annual_heating, source_kwh),
    "capital_cost_per_kwh": lambda costs, _: costs.per_kwh["capital"],
    "upkeep_cost_per_kwh": lambda costs, _: costs.per_kwh["upkeep"],
    "energy_cost_per_kwh": lambda costs, _: costs.per_kwh["energy"],
    "annual_cooling_cost": lambda costs, _: costs.annual_cooling,
    "cost_per_kwh_cooling": lambda costs, _: ratio(costs.annual_cooling or 0.0, costs.cooling_kwh),
    "life_cycle_cost": lambda costs, _: costs.life_cycle_cost,
    "reference_cost_per_kwh": lambda costs, _: costs.reference.per_kwh["total"] if costs.reference else None,
    "net_present_value": lambda costs, _: costs.whole.net_present_value,
    "payback_years": lambda costs, _: costs.whole.payback.first,
    "payback_undone_year": lambda costs, _: costs.whole.payback.undone,
    "lasting_payback_years": lambda costs, _: costs.whole.payback.lasting,
    "discounted_payback_years": lambda costs, _: costs.whole.discounted_payback_years,
    "co2_kg": lambda costs, _: costs.co2_kg,
    "reference_co2_kg": lambda costs, _: costs.reference.co2_kg if costs.reference else None,
    "primary_energy_kwh": lambda costs, _: costs.primary_energy_kwh,
}


def with_prices(unpriced: dict[str, Any], scenario: Scenario, record: Record, costs: Costs | None) -> dict[str, Any]:
    """Return the dict that ``--json`` prints. A figure that has no meaning, such as a cost without prices, is None."""
    summary: dict[str, Any] = unpriced | {"name": scenario.name}
    economics = definition(scenario).file.economics
    summary |= meter_figures(record, economics)
    if economics:
        summary |= {"currency": economics.currency, "price_year": economics.price_year}
    if costs:
        summary |= {key: figure(costs, summary["source_heat_kwh"]) for key, figure in _COST_FIGURES.items()}
        if record.on_demand:
            summary["control_saving"] = record.on_demand.bill - summary["first_year_bill"]
        summary["warnings"] = [*summary["warnings"], *costs.warnings]
        summary["notes"] = [*summary["notes"], *costs.notes]
    return summary


def summarise(scenario: Scenario, record: Record) -> dict[str, Any]:
    """Return the summary, with None for all that depends on prices."""
    totals = {f"{name}_kwh": record.kwh(record.total_w(name)) for name in ACCOUNTS}
    only_cools = totals["cooling_demand_kwh"] and not totals["heat_demand_kwh"]
    for_heat_kwh = 0.0 if only_cools else bought_for_heat_kwh(totals)
    errors, weather = balance_errors(record), scenario.weather
    expected = definition(scenario).file.plant.expected
    figures = {
        name: {key: _plain(figure.rule(record.traces[name])) for key, figure in declared.figures.items()}
        for name, declared in record.declared.items()
    }
    flagged, remarks = _flagged(record), _remarks(record)
    leaks = [
        say(
            "The energy balance of {name} is out by {error:.1e} of the heat delivered. Do not trust these results.",
            name=name,
            error=error,
        )
        for name, error in errors.items()
        if not error <= TOLERANCE
    ]
    return {
        "name": scenario.name,
        "weather": {
            "name": weather.title,
            "origin": weather.origin,
            "synthetic": weather.synthetic,
            "notes": [*weather.notes, *record.timeline.notes],
        },
        "period": record.timeline.period,
        **totals,
        "seasonal_performance_factor": ratio(totals["heat_delivered_kwh"], for_heat_kwh),
        "heat_pump_performance_factor": _of_heat_pumps(figures),
        "cooling_performance_factor": ratio(totals["cooling_delivered_kwh"], totals["cooling_electricity_kwh"]),
        "energy_balance_error": max(errors.values()),
        **dict.fromkeys(("currency", "price_year", *METER_FIGURES, "control_saving", *_COST_FIGURES)),
        "warnings": [
            *leaks,
            *weather.warnings,
            *record.setup_warnings,
            *(message for key, message in flagged.items() if key not in expected),
            *(message for key, warns, message in remarks if warns and key not in expected),
            *(about(name, message) for name, message in cautions(record, definition(scenario).wiring)),
        ],
        "notes": [
            *record.setup_notes,
            *plant_notes(record),
            *(message for key, warns, message in remarks if not warns or key in expected),
            *(message for key, message in flagged.items() if key in expected),
        ],
        "components": figures,
    }


def _of_heat_pumps(figures: dict[str, dict[str, Any]]) -> float | None:
    """Return all heat pumps' heat over their drive energy, without the brine pumps, the backup and the losses."""
    pumps = [own for own in figures.values() if {"heat_kwh", "drive_kwh", "seasonal_heat_factor"} <= own.keys()]
    return ratio(sum(own["heat_kwh"] for own in pumps), sum(own["drive_kwh"] for own in pumps))


def balance_errors(record: Record) -> dict[str, float]:
    """Return each balance's worst gap over the heat and cooling delivered, or if there is none, over the largest flow.

    Less than 1 kWh counts as that, so that rounding in a plant at rest is no error.
    """
    delivered = record.years * sum(record.kwh(record.total_w(each)) for each in ("heat_delivered", "cooling_delivered"))
    flows = (abs(flow) for balance in record.ledger.values() for flow in balance.flows.values())
    measure_kwh = max(delivered or max(flows, default=0.0), 1.0)
    errors = {name: balance.worst_gap / measure_kwh for name, balance in record.ledger.items()}
    return errors | ({say("the meter"): meter_gap_kwh(record) / measure_kwh} if record.has_site else {})


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _remarks(record: Record) -> list[tuple[str, bool, str]]:
    """Return the key of each remark that a part makes, whether it warns, and its words."""
    return [
        (f"{name}.{key}", remark.warns, about(name, message))
        for name, declared in record.declared.items()
        for key, remark in declared.remarks.items()
        if (message := remark.rule(record.traces[name]))
    ]


def _flagged(record: Record) -> dict[str, str]:
    """Return the words of each flag that was raised, by its key."""
    flagged = {}
    for name, declared in record.declared.items():
        for key, field in declared.with_role("warning").items():
            if len(days := record.days_raised(name, key)):
                dates = _dates(record, days.tolist())
                message = say("{message} ({dates}).", message=_without_stop(field.meaning), dates=dates)
                flagged[f"{name}.{key}"] = about(name, message)
    return flagged


def _without_stop(message: str) -> str:
    if isinstance(message, Words):
        return say(message.template.rstrip("."), **message.values)
    return message.rstrip(".")


def _dates(record: Record, days: list[int]) -> str:
    """Word the days on which a flag was up, as spells if they are few."""
    steps_a_day = HOURS_PER_DAY // record.step_h
    breaks = [place for place in range(1, len(days)) if days[place] > days[place - 1] + 1]
    spells = [days[first:end] for first, end in pairwise([0, *breaks, len(days)])]

    def span(spell: list[int]) -> str:
        first, last = (record.date_of(day * steps_a_day) for day in (spell[0], spell[-1]))
        return say("{first} to {last}", first=first, last=last) if len(spell) > 1 else first

    if len(days) == 1:
        return say("1 day: {date}", date=span(days))
    if len(spells) > MOST_SPELLS_NAMED:
        first, last = span(days[:1]), span(days[-1:])
        return say("{count} days between {first} and {last}", count=len(days), first=first, last=last)
    return say("{count} days: {dates}", count=len(days), dates=joined(map(span, spells), ", "))
