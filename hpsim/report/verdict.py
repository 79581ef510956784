"""The answer in plain words: what the heat costs, and whether the source is large enough."""

import math
from collections.abc import Iterator
from typing import Any
from weakref import WeakKeyDictionary

from hpsim.documents.blocks import shown
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.engine.accounts import bought_for_heat_kwh
from hpsim.engine.component import is_built_in
from hpsim.errors import InputError, SimulationError
from hpsim.report.money import payback_words
from hpsim.report.studies.names import Names
from hpsim.scenario.loading import load
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, costs_of, record_of, source_holds
from hpsim.simulation.running import simulate

Summary = dict[str, Any]

# A lake's winter water is this much warmer than calculated in some years, and as much colder in others.
COLDER_K = 1.0
# The setting by which open water is tried colder.
COLDER_KEY = "colder_k"
_COLDER_WORDS: WeakKeyDictionary[Run, list[str]] = WeakKeyDictionary()


def verdict(result: Run) -> str:
    """Return a paragraph on one plant."""
    year = result.summary
    return joined(
        [
            *_of_cost(year, costs_of(result)),
            *_of_source(result),
            *_of_heat(year),
            *_of_cooling(year),
            *_of_co2(year),
            *_of_colder_water(result),
        ]
    )


def _of_cost(year: Summary, costs: Costs | None) -> Iterator[str]:
    if costs is None or year["cost_per_kwh_delivered"] is None:
        return
    money = year["currency"]
    yield say(
        "The heat costs {total} {money} per kWh delivered: {capital} for capital, {upkeep} for upkeep and {energy} for "
        "energy.",
        total=shown(year["cost_per_kwh_delivered"]),
        money=money,
        **{part: shown(year[f"{part}_cost_per_kwh"]) for part in ("capital", "upkeep", "energy")},
    )
    if year["cost_per_kwh_source"] is not None:
        yield say(
            "That is {cost} {money} per kWh taken from the source.",
            cost=shown(year["cost_per_kwh_source"]),
            money=money,
        )
    if year["reference_cost_per_kwh"] is None:
        return
    yield say(
        "The reference plant's heat costs {cost} {money} per kWh.",
        cost=shown(year["reference_cost_per_kwh"]),
        money=money,
    )
    yield say(
        "In the first year, the energy bills are {bill} {money}. The saving in bills and upkeep is {saving} {money}.",
        bill=shown(year["first_year_bill"]),
        saving=shown(year["first_year_saving"]),
        money=money,
    )
    yield payback_words(costs.whole)


def _of_source(result: Run) -> Iterator[str]:
    holds = source_holds(result)
    if holds and result.summary["period"]:
        yield say("The source is large enough throughout the period.")
    elif holds:
        yield say("The source is large enough all year.")
    elif holds is not None:
        yield say("The source reaches its limit: see the warnings.")


def _of_colder_water(result: Run) -> list[str]:
    """Return what colder water would do to a plant on a lake or river. That takes a second run, which is made once."""
    if result not in _COLDER_WORDS:
        changes = {
            f"components.{name}.{COLDER_KEY}": part.settings[COLDER_KEY] + COLDER_K
            for name, part in definition(result.scenario).parts.items()
            if is_built_in(part.cls) and COLDER_KEY in part.settings and record_of(result).traces[name]["heat_w"].any()
        }
        try:
            words = [*_change_to(simulate(load(result.scenario, changes)), result)] if changes else []
        except (InputError, SimulationError):
            words = [
                say("The plant could not be calculated with water that is {colder_k:g} K colder.", colder_k=COLDER_K)
            ]
        _COLDER_WORDS[result] = words
    return _COLDER_WORDS[result]


def _change_to(colder: Run, result: Run) -> Iterator[str]:
    days, days_before = record_of(colder).days_at_limit, record_of(result).days_at_limit
    worst = max(days, key=days.__getitem__)
    if source_holds(colder):
        yield say(
            "With water that is {colder_k:g} K colder, the source would still be large enough.", colder_k=COLDER_K
        )
    else:
        yield say(
            "With water that is {colder_k:g} K colder, the source would be at its limit on {days:.0f} days, against "
            "{before:.0f} now ({finding}).",
            colder_k=COLDER_K,
            days=math.ceil(days[worst]),
            before=math.ceil(days_before[worst]),
            finding=Names(result.scenario).flag(worst),
        )
    if bought_kwh := bought_for_heat_kwh(result.summary):
        change = bought_for_heat_kwh(colder.summary) / bought_kwh - 1.0
        yield say("The energy bought would then change by {percent:+.1f} %.", percent=100.0 * change)
    if (unmet_kwh := colder.summary["unmet_heat_kwh"] - result.summary["unmet_heat_kwh"]) >= 1.0:
        yield say("{energy} more of the demand would not be met.", energy=_energy(unmet_kwh))


def _of_heat(year: Summary) -> Iterator[str]:
    if year["unmet_heat_kwh"] > 0:
        share = _percent(year["unmet_heat_kwh"] / year["heat_demand_kwh"])
        yield say(
            "{energy}, or {percent:g} % of the demand, is not met.",
            energy=_energy(year["unmet_heat_kwh"]),
            percent=share,
        )
    elif year["heat_demand_kwh"] > 0:
        yield say("All of the heat demand is met.")


def _of_cooling(year: Summary) -> Iterator[str]:
    if not year["cooling_demand_kwh"]:
        return
    if year["unmet_cooling_kwh"] > 0:
        yield say(
            "{energy} of cooling, or {percent:g} % of that demand, is not met.",
            energy=_energy(year["unmet_cooling_kwh"]),
            percent=_percent(year["unmet_cooling_kwh"] / year["cooling_demand_kwh"]),
        )
    else:
        yield say("All of the cooling demand is met.")
    if year["cooling_performance_factor"] is not None:
        yield say(
            "Each kWh of electricity gives {factor:.1f} kWh of cooling.", factor=year["cooling_performance_factor"]
        )
    if year["cost_per_kwh_cooling"] is not None:
        yield say(
            "The cooling costs {cost} {money} per kWh.",
            cost=shown(year["cost_per_kwh_cooling"]),
            money=year["currency"],
        )


def _of_co2(year: Summary) -> Iterator[str]:
    if year["co2_kg"] is not None:
        yield say("The energy bought causes {tonnes} t of CO₂ a year.", tonnes=shown(year["co2_kg"] / 1e3))


def _percent(share: float) -> float:
    return float(f"{100 * share:.2g}")


def _energy(kwh: float) -> str:
    return say("{mwh} MWh", mwh=shown(kwh / 1e3)) if kwh >= 1e4 else say("{kwh} kWh", kwh=shown(kwh))
