"""What a finding rests on, and what to watch."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hpsim.documents.blocks import Points, shown
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.economics.tariffs import Carrier
from hpsim.report.assumptions import sizes
from hpsim.report.money import price_basis
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.result import Run, costs_of, record_of, source_holds

# Assumed: prices that are older than this no longer say what a plant costs.
OLD_PRICES_YEARS = 5
# The rise in the price of energy that the first page tries.
DEARER = 0.2
# Assumed: prices and efficiencies are seldom known well enough to decide a smaller difference in cost.
CLOSE = 0.05
# A bill has a mean price only if at least this share of it is for energy.
LEAST_ENERGY_SHARE = 1 / 3


def rests_on(result: Run) -> Points:
    """Return the demand, the weather, the sizes and the prices."""
    sentences = [_demand(result), weather_words(result)]
    if parts := list(sizes(result.scenario)):
        sentences.append(say("Sizes: {sizes}.", sizes=joined(parts, "; ")))
    if costs := costs_of(result):
        costs, money = costs.whole, result.summary["currency"]
        sentences += [_capital(result, costs), joined(_energy_prices(costs, money)), _price_rises(costs, money)]
    return Points(say("What it rests on"), [each for each in sentences if each])


def to_watch(result: Run) -> Points:
    """Return what could change the finding. The run's own warnings stand apart."""
    sentences = []
    if costs := costs_of(result):
        sentences += [
            example_prices(costs.whole),
            _age_of_prices(costs),
            _margin(costs),
            _dearer_energy(costs, result.summary["currency"]),
        ]
        sentences += missing_co2([result])
    elif not result.summary["period"]:
        sentences.append(say("The scenario has no prices, so costs and CO₂ are not given."))
    if result.scenario.weather.typical and source_holds(result) and not result.summary["period"]:
        sentences.append(say("The source is tried in one year's weather only. A colder winter asks more of it."))
    return Points(say("What to watch"), [each for each in sentences if each])


def weather_words(result: Run) -> str:
    """Say what kind of weather a run had."""
    weather, record = result.scenario.weather, record_of(result)
    air_c = float(record.timeline.arrays["air_temperature_c"].mean())
    if record.timeline.period:
        return say("The weather is that of {name}.", name=weather.name)
    if weather.synthetic:
        kind = say("The weather is a synthetic year for {name}, made from monthly means.", name=weather.name)
    else:
        kind = say("The weather is that of {name}.", name=weather.name)
    return joined([kind, say("Its mean temperature is {air_c:z.1f} °C.", air_c=air_c)])


def missing_co2(results: Sequence[Run]) -> list[str]:
    """Say which factors are lacking, if the CO₂ of any plant or reference plant cannot be given."""
    plants = [costs for each in results if (costs := costs_of(each))]
    references = [each.reference for each in plants if each.reference]

    def lacking(among: Sequence[Costs]) -> list[str]:
        names = (name for each in among for name, bill in each.bills.items() if bill.tariff.co2_kg_per_kwh is None)
        return [words(name) for name in dict.fromkeys(names)]

    if sources := lacking([*plants, *references] if lacking(plants) else ()):
        return [
            say("CO₂ cannot be given. The emission factor is missing for: {sources}.", sources=joined(sources, ", "))
        ]
    if sources := lacking(references):
        template = "The reference plant's CO₂ cannot be given. The emission factor is missing for: {sources}."
        return [say(template, sources=joined(sources, ", "))]
    return []


def _demand(result: Run) -> str:
    record, sentences = record_of(result), []
    if (heat_w := record.total_w("heat_demand")).any():
        values = {"mwh": shown(record.kwh(heat_w) / 1e3), "kw": shown(float(heat_w.max()) / 1e3)}
        if record.timeline.period:
            sentences.append(say("The heat demand is {mwh} MWh in the period, and at most {kw} kW.", **values))
        else:
            sentences.append(say("The heat demand is {mwh} MWh a year, and at most {kw} kW.", **values))
    if (cooling_w := record.total_w("cooling_demand")).any():
        values = {"mwh": shown(record.kwh(cooling_w) / 1e3), "kw": shown(float(cooling_w.max()) / 1e3)}
        sentences.append(say("The cooling demand is {mwh} MWh, and at most {kw} kW.", **values))
    return joined(sentences)


def _capital(result: Run, costs: Costs) -> str:
    economics = definition(result.scenario).file.economics
    assert economics is not None
    terms = say(
        "The investment is {investment} {money}. Costs are counted over {years} years "
        "at {percent:.3g} % real interest.",
        investment=shown(float(costs.investment)),
        money=economics.currency,
        years=economics.years,
        percent=100 * economics.interest_rate,
    )
    grants = say("Grants pay {grants} {money} of it.", grants=shown(costs.grants), money=economics.currency)
    loan = economics.loan and say(
        "A loan covers {share:.0%} of what the client pays, over {years} years at {percent:.3g} % real interest.",
        share=economics.loan.share,
        years=economics.loan.years,
        percent=100 * economics.loan.interest_rate,
    )
    return joined([terms, grants if costs.grants else "", loan or "", price_basis(costs)])


def price_changes(tariffs: Mapping[str, Carrier]) -> str:
    """Say which prices are taken to change over the years, if any is."""
    rises = [
        say("{source} {percent:+.3g} % a year", source=words(name), percent=100 * tariff.price_rise)
        for name, tariff in tariffs.items()
        if tariff.price_rise
    ]
    paths = [
        say("{source} as given year by year", source=words(name)) for name in tariffs if tariffs[name].price_by_year
    ]
    changes = joined([*rises, *paths], "; ")
    return say("Energy prices are taken to change in real terms: {changes}.", changes=changes) if changes else ""


def changes_in(scenarios: Iterable[Scenario]) -> str:
    """Return that for all the tariffs of some scenarios."""
    every = (economics for each in scenarios if (economics := definition(each).file.economics))
    tariffs = ({name: each for name, each in economics if isinstance(each, Carrier)} for economics in every)
    return joined(dict.fromkeys(map(price_changes, tariffs)))


def _price_rises(costs: Costs, money: str) -> str:
    """Say which bills change over the years, and what the gain over the reference plant is without that."""
    plants = [costs, *([costs.reference] if costs.reference else [])]
    tariffs = {name: bill.tariff for each in plants for name, bill in each.bills.items()}
    if not (changes := price_changes(tariffs)):
        return say("Energy prices are taken to follow inflation, and no more.")
    if not costs.reference or (gain := costs.net_present_value) is None or not costs.annual:
        return changes
    own, other = (each.energy_total - each.cash_flow.energy[1] for each in plants)
    effect = say(
        "The net present value is {gain} {money} with these changes, and {without} {money} without them.",
        gain=shown(gain),
        without=shown(gain - (other - own) * costs.life_cycle_cost / costs.annual),
        money=money,
    )
    return joined([changes, effect])


def _energy_prices(costs: Costs, money: str) -> Iterator[str]:
    """Yield the mean prices. One that is mostly fixed charges says nothing, so the year's sum stands in its place."""
    prices, sums = [], []
    for name, bill in costs.bills.items():
        charged = (bill.total + bill.sold) * (1 + costs.vat)
        if bill.kwh > 0 and bill.energy_charge * (1 + costs.vat) >= LEAST_ENERGY_SHARE * charged:
            price = shown(charged / bill.kwh)
            prices.append(say("{source} {price} {money}", source=words(name), price=price, money=money))
        elif charged:
            template = "{source} costs {cost} {money} a year, most of it in fixed and demand charges."
            sums.append(say(template, source=words(name), cost=shown(charged), money=money))
        if bill.sold_kwh > 0:
            template = "The site sells {mwh} MWh of electricity a year, at a mean price of {price} {money} a kWh."
            sold = {"mwh": shown(bill.sold_kwh / 1e3), "price": shown(bill.sold / bill.sold_kwh)}
            sums.append(say(template, money=money, **sold))
    if prices:
        yield say("The mean price of a kWh bought, with all charges: {prices}.", prices=joined(prices, "; "))
    yield from sums


def example_prices(costs: Costs) -> str:
    """Say which investments are at example prices, if any is."""
    items = joined(map(words, costs.examples), ", ")
    return say("These prices are examples, so get quotations for them: {items}.", items=items) if items else ""


def _age_of_prices(costs: Costs) -> str:
    if costs.price_year is None:
        return say("The year of the prices is not stated.")
    if datetime.date.today().year - costs.price_year > OLD_PRICES_YEARS:
        return say("The prices are of {year}, so they do not show what the plant costs today.", year=costs.price_year)
    return ""


def _margin(costs: Costs) -> str:
    if not costs.reference or not costs.reference.annual or abs(costs.annual / costs.reference.annual - 1) > CLOSE:
        return ""
    return say(
        "This plant and the reference plant are {percent:.1f} % apart, which is within what the assumptions can move.",
        percent=100 * abs(costs.annual / costs.reference.annual - 1),
    )


def _dearer_energy(costs: Costs, money: str) -> str:
    total, energy = costs.per_kwh["total"], costs.per_kwh["energy"]
    if not total or not energy or not 0 < energy <= total:
        return ""
    return say(
        "Energy is {share:.0%} of the cost of heat. If it is {dearer:.0%} dearer, the heat costs {cost} {money} per "
        "kWh.",
        share=energy / total,
        dearer=DEARER,
        cost=shown(total + DEARER * energy),
        money=money,
    )
