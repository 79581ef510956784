"""Which plants can be ranked, their order, and what makes a comparison unfair. All of it works on summaries."""

from collections.abc import Iterator, Sequence

from hpsim.documents.words import joined, say
from hpsim.engine.ledger import TOLERANCE
from hpsim.scenario.sizing import SITE_COST, USUAL_COST
from hpsim.studies.rows import Row

# A plant that leaves more of a demand unmet has not done the job that the others are paid for.
MOST_UNMET = 0.005
# Demands that differ by less are the same demand.
SAME_DEMAND = 0.01
# All of a summary that a rank depends on.
READS = (
    "heat_demand_kwh",
    "unmet_heat_kwh",
    "cooling_demand_kwh",
    "unmet_cooling_kwh",
    "energy_balance_error",
    "period",
    "currency",
    "annual_cost",
    "site_annual_cost",
    "ruled_out",
    USUAL_COST,
)


def cost_figure(summaries: Sequence[Row]) -> str:
    """Return the figure to rank by. Beside cooling or solar power, the cost of heat is only a part of the cost."""
    if any(each["site_annual_cost"] != each["annual_cost"] for each in summaries):
        return SITE_COST
    return "annual_cost" if any(each["cooling_demand_kwh"] for each in summaries) else USUAL_COST


def currencies(summaries: Sequence[Row]) -> list[str]:
    """Return the currencies of the plants that have costs."""
    return list(dict.fromkeys(each["currency"] for each in summaries if each["annual_cost"] is not None))


def ranks(summaries: Sequence[Row]) -> list[int | None]:
    """Return 1 for the cheapest plant, and None for one that cannot be ranked. Equal costs share a rank."""
    figure = cost_figure(summaries)
    costs = [None if why else each[figure] for each, why in zip(summaries, not_ranked(summaries), strict=True)]
    known = [cost for cost in costs if cost is not None]
    return [None if cost is None else 1 + sum(other < cost for other in known) for cost in costs]


def not_ranked(summaries: Sequence[Row]) -> list[str | None]:
    """Return for each plant a sentence on why it has no rank, or None if it has one."""
    figure, mixed = cost_figure(summaries), len(currencies(summaries)) > 1
    return [_fault(each, figure, mixed) for each in summaries]


def fails_its_load(summary: Row) -> bool:
    """Tell whether a plant leaves too much heat or cooling unmet to be ranked."""
    return max(_unmet(summary, "heat"), _unmet(summary, "cooling")) > MOST_UNMET


def _unmet(summary: Row, service: str) -> float:
    demand = summary[f"{service}_demand_kwh"]
    return summary[f"unmet_{service}_kwh"] / demand if demand else 0.0


def _fault(summary: Row, figure: str, mixed_currencies: bool) -> str | None:
    if reason := summary.get("ruled_out"):
        return reason
    if not summary["energy_balance_error"] <= TOLERANCE:
        return say("Its energy balance does not close.")
    if (share := _unmet(summary, "heat")) > MOST_UNMET:
        return say("It leaves {percent:.3g} % of the heat demand unmet.", percent=100 * share)
    if (share := _unmet(summary, "cooling")) > MOST_UNMET:
        return say("It leaves {percent:.3g} % of the cooling demand unmet.", percent=100 * share)
    if summary["currency"] is None:
        return say("It has no prices.")
    if summary["period"]:
        return say("It is run for a period, and only whole years have costs.")
    if summary[figure] is None:
        return say("It delivers no heat.")
    return say("The plants are priced in different currencies.") if mixed_currencies else None


def differences(summaries: Sequence[Row], same_loads: bool = False) -> Iterator[str]:
    """Yield a warning for each way in which the plants were not given the same task.

    A simulated building's demand follows its plant a little, so the demands of the ``same_loads`` are not compared.
    """
    if not same_loads:
        yield from _of_demands(summaries)
    yield from _of_weather_and_prices(summaries)


def _of_demands(summaries: Sequence[Row]) -> Iterator[str]:
    if ends := _ends_if_unlike([each["heat_demand_kwh"] for each in summaries]):
        yield say(
            "The plants serve different heat demands, from {low:,.0f} to {high:,.0f} kWh, so their costs are not for "
            "the same job.",
            low=ends[0],
            high=ends[1],
        )
    if ends := _ends_if_unlike([each["cooling_demand_kwh"] for each in summaries]):
        yield say(
            "The plants serve different cooling demands, from {low:,.0f} to {high:,.0f} kWh, so their costs are not "
            "for the same job.",
            low=ends[0],
            high=ends[1],
        )


def _of_weather_and_prices(summaries: Sequence[Row]) -> Iterator[str]:
    if len(weathers := dict.fromkeys(each["weather"]["name"] for each in summaries)) > 1:
        yield say("The plants are run in different weather: {weathers}.", weathers=joined(weathers, "; "))
    if len(money := currencies(summaries)) > 1:
        yield say("The plants are priced in different currencies ({money}), so none is ranked.", money=", ".join(money))
    years = {each["price_year"] for each in summaries if each["annual_cost"] is not None}
    if len(stated := sorted(years - {None})) > 1:
        yield say("The prices are of different years: {years}.", years=joined(map(str, stated), ", "))
    elif stated and None in years:
        yield say("Some prices are of {year}, and the others do not state their year.", year=str(stated[0]))


def _ends_if_unlike(demands: Sequence[float]) -> tuple[float, float] | None:
    """Return the least and the greatest, to three figures, unless they are the same demand."""
    low, high = min(demands), max(demands)
    return (float(f"{low:.3g}"), float(f"{high:.3g}")) if high - low > SAME_DEMAND * high else None
