"""The recommendation, the options side by side, the chosen plant with its cash flow, and what it all rests on."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from hpsim.documents.blocks import Cell, Drawing, Heading, Highlights, Points, Table, Text, Warnings, shown, with_unit
from hpsim.documents.language import finding_of
from hpsim.documents.pdf import Bars, Lead, PdfBlock, Signatures, pdf
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.engine.ports import HeatLoad
from hpsim.report import money
from hpsim.report.assumptions import quantities
from hpsim.report.decision.sureness import sureness
from hpsim.report.diagram import plant_svg
from hpsim.report.edition import edition_of
from hpsim.report.first_page import changes_in, example_prices, missing_co2, rests_on, to_watch
from hpsim.report.ranking import cold_year_note, colours_of, payback_cell, remarks, table_notes, would_win
from hpsim.report.runs import once_for_many, warnings_of
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.comparing.ruling_out import limits_in_words

MOST_NOTES = 6
TODAY = say("Today's heating")
NO_VAT = say("No VAT is added to the prices.")


def decision_pdf(contest: Contest) -> bytes:
    """Return the file."""
    assert contest.project is not None
    edition = edition_of(*(plant.scenario for plant in contest.plants))
    return pdf(say("Decision on the heating"), decision_blocks(contest), edition, colours_of(contest))


def decision_blocks(contest: Contest) -> list[PdfBlock]:
    """Return the pages. If today's heating is to stay, the third shows the best of the options."""
    options = [number for number in contest.order if number and contest.ranks[number]]
    shown_plant = options[0] if options else 0
    return [
        *_recommendation(contest),
        *_side_by_side(contest),
        *(_chosen(contest, shown_plant) if options else ()),
        *_assumptions(contest, shown_plant),
    ]


def _ranked(contest: Contest) -> dict[int, Costs]:
    """Return all that the client pays for each plant that has a rank, the cheapest first."""
    plants = {number: costs_of(contest.plants[number].run) for number in contest.order if contest.ranks[number]}
    return {number: costs.whole for number, costs in plants.items() if costs}


def _recommendation(contest: Contest) -> Iterator[PdfBlock]:
    ranked, best = _ranked(contest), contest.order[0]
    yield Heading(say("Recommendation"))
    if not ranked:
        yield Lead(say("No plant can be recommended. The next page says why."))
        return
    costs, currency, plant = ranked[best], contest.figures[best]["currency"], contest.plants[best]
    if best and costs.reference:
        yield from _against_today(contest.names[best], contest.names[0], costs, costs.reference, currency)
    elif len(ranked) > 1:
        yield Lead(say("Keep today's heating, “{today}”. No option costs less.", today=contest.names[0]))
    else:
        yield Lead(say("Keep today's heating, “{today}”. Every option is ruled out.", today=contest.names[0]))
    other_mwh = contest.figures[0]["other_electricity_kwh"] / 1e3
    with_other = say("All sums include the building's other electricity, {mwh} MWh a year.", mwh=shown(other_mwh))
    yield Text(joined([with_other if other_mwh else "", money.price_basis(costs), "" if costs.vat else NO_VAT]))
    yield Bars(
        with_unit(say("Annual cost"), currency),
        {contest.names[number]: (each.capital, each.annual - each.capital) for number, each in ranked.items()},
        say(
            "The dark part is the investment with its interest, spread over {years} years. The light part is energy "
            "and upkeep.",
            years=len(costs.cash_flow.years) - 1,
        ),
    )
    yield Text(changes_in([plant.scenario]))
    cheaper = [
        say("“{plant}” would cost less, but is ruled out. The next page says why.", plant=name)
        for name, each in zip(contest.names, contest.figures, strict=True)
        if would_win(contest, each)
    ]
    yield Points(say("How sure it is"), [*sureness(contest), *cheaper])
    more = say("The last page has more on this, for the consultant.") if _with_remedies(contest) else ""
    to_act_on = [example_prices(costs), *dict.fromkeys(map(finding_of, _warnings(contest))), more]
    yield Warnings([each for each in to_act_on if each])
    yield Signatures([say("Place and date"), say("For the client"), say("For the consultant")])


def _warnings(contest: Contest) -> list[str]:
    """Return those that concern the recommended plant."""
    plant = contest.plants[contest.order[0]]
    return [*plant.doubts, *contest.shared_warnings, *warnings_of([plant.run]).messages]


def _with_remedies(contest: Contest) -> list[str]:
    """Return the warnings that say more than the client's page does."""
    return [each for each in _warnings(contest) if finding_of(each) != each]


def _against_today(name: str, today: str, costs: Costs, reference: Costs, currency: str) -> Iterator[PdfBlock]:
    gain = reference.annual - costs.annual
    values = {"plant": name, "today": today, "gain": shown(gain), "money": currency}
    if gain > 0:
        template = (
            "We recommend “{plant}”. With its investment counted, it costs {gain} {money} a year less than today's "
            "heating, “{today}”."
        )
    else:
        template = "We recommend “{plant}”. It is the cheapest plant that does the job, which “{today}” does not."
    yield Lead(say(template, **values))
    a_year = say("{money} a year", money=currency)
    paid = say("Investment after grants") if costs.grants else say("Investment")
    years = costs.payback_years
    yield Highlights(
        [
            (
                paid,
                costs.investment - costs.grants,
                say("{money}, example", money=currency) if costs.examples else currency,
            ),
            (say("Saving in the first year"), costs.first_year_saving, currency),
            (say("Payback"), None if years is None else f"{years:.1f}", say("years")),
            (say("Annual cost"), costs.annual, a_year),
        ]
    )
    bills = say(
        "In the first year, the energy bills are {bill} {money}, against {before} {money} today.",
        bill=shown(costs.first_year_bill),
        before=shown(reference.first_year_bill),
        money=currency,
    )
    emission = ""
    if costs.co2_kg is not None and reference.co2_kg is not None:
        tonnes = {"tonnes": shown(costs.co2_kg / 1e3), "before": shown(reference.co2_kg / 1e3)}
        emission = say("The energy causes {tonnes} t of CO₂ a year, against {before} t today.", **tonnes)
    loan = ""
    if (payments := costs.cash_flow.loan).any():
        template = "A loan of {amount} {money} costs {payment} {money} a year, which is paid out of the saving."
        loan = say(template, amount=shown(-float(payments[0])), payment=shown(float(payments[1])), money=currency)
    yield Text(joined([bills, loan, money.payback_words(costs), emission]))


def _side_by_side(contest: Contest) -> Iterator[PdfBlock]:
    yield Heading(say("The options side by side"), new_page=True)
    if ranked := _ranked(contest):
        yield _money_table(contest, ranked)
        yield _energy_table(contest, ranked)
    if sizes := [[contest.names[number], _sizes(contest.plants[number], contest.sized)] for number in ranked if number]:
        title = say("Sizes, each at its lowest cost") if contest.sized else say("Sizes, as given or by rule of thumb")
        yield Table(title, ("", ""), sizes, cold_year_note(contest), text_columns=2)
    yield Points(say("Left out or limited"), [*_limits_kept(contest, ranked), *remarks(contest)])


def _limits_kept(contest: Contest, ranked: dict[int, Costs]) -> Iterator[str]:
    assert contest.project is not None
    if any(ranked) and (limits := limits_in_words(contest.project, contest.figures[0]["currency"])):
        yield say("The options in the tables stay within these limits: {limits}.", limits=limits)


def _money_table(contest: Contest, ranked: dict[int, Costs]) -> Table:
    currency = contest.figures[contest.order[0]]["currency"]
    columns: dict[str, list[Cell]] = {
        say("Investment"): [costs.investment for costs in ranked.values()],
        say("Grants"): [costs.grants or None for costs in ranked.values()],
        say("First-year bills"): [costs.first_year_bill for costs in ranked.values()],
        say("First-year saving"): [costs.first_year_saving for costs in ranked.values()],
        say("Annual cost"): [costs.annual for costs in ranked.values()],
        with_unit(say("Payback"), say("years")): [payback_cell(contest.figures[number]) for number in ranked],
    }
    notes: list[str] = [say("The annual cost has the investment, its interest, replacements, upkeep and energy in it.")]
    notes += table_notes(contest, has_payback=len(ranked) > (0 in ranked))
    return _by_plant(with_unit(say("Money"), currency), contest, ranked, columns, joined(notes))


def _energy_table(contest: Contest, ranked: dict[int, Costs]) -> Table:
    def bought_mwh(costs: Costs, source: str) -> Cell:
        return costs.bills[source].kwh / 1e3 if source in costs.bills and costs.bills[source].kwh else None

    sources = dict.fromkeys(source for costs in ranked.values() for source in costs.bills)
    figures = [contest.figures[number] for number in ranked]
    columns: dict[str, list[Cell]] = {
        **{with_unit(words(name), "MWh"): [bought_mwh(costs, name) for costs in ranked.values()] for name in sources},
        say("SPF of the plant"): [each["seasonal_performance_factor"] for each in figures],
        say("SPF of the heat pump"): [each["heat_pump_performance_factor"] for each in figures],
        with_unit(say("Main fuse"), "A"): [each["main_fuse_a"] and round(each["main_fuse_a"]) for each in figures],
        with_unit("CO₂", "t"): [costs.co2_kg and costs.co2_kg / 1e3 for costs in ranked.values()],
    }
    note = say(
        "The seasonal performance factor (SPF) is the heat that each kWh gives. That of the plant counts the backup "
        "and the pumps too."
    )
    if not contest.figures[0]["other_electricity_kwh"]:
        note = joined([note, say("The electricity and the main fuse leave out what the building itself uses.")])
    if any(costs.co2_kg for costs in ranked.values()):  # a dash beside a figure would pass for no CO₂
        note = joined([note, *missing_co2([contest.plants[number].run for number in ranked])])
    return _by_plant(say("Energy bought in a year"), contest, ranked, columns, note)


def _by_plant(
    title: str, contest: Contest, ranked: dict[int, Costs], columns: dict[str, list[Cell]], note: str
) -> Table:
    filled = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    rows = [[contest.names[number], *cells] for number, *cells in zip(ranked, *filled.values(), strict=True)]
    return Table(title, ["", *filled], rows, note)


def _amount(quantity: tuple[float, str] | None) -> str:
    return joined([shown(quantity[0]), quantity[1]], "\N{NO-BREAK SPACE}") if quantity else ""


def _sizes(plant: Plant, sized: bool) -> str:
    """Return what is bought. Among sizes that were searched for, one that was not says so."""
    economics = definition(plant.scenario).file.economics
    varied = plant.sizing.summary["settings"] if plant.sizing else {}

    def mark(name: str) -> str:
        counted = (economics.investments[name].per or "") if economics else ""
        is_varied = any(key.rpartition(".")[0] + "." in counted for key in varied)
        return say("(not varied)") if sized and not is_varied else ""

    sizes = quantities(plant.scenario).items()
    return joined((joined([words(name), _amount(each), mark(name)]) for name, each in sizes), "; ")


def _chosen(contest: Contest, number: int) -> Iterator[PdfBlock]:
    run, name = contest.plants[number].run, contest.names[number]
    costs, currency = _ranked(contest)[number], run.summary["currency"]
    is_chosen = number == contest.order[0]
    yield Heading(name if is_chosen else say("The best of the options: {plant}", plant=name), new_page=True)
    yield Drawing("", partial(plant_svg, definition(run.scenario), record_of(run).label, run))
    yield _investment_table(run, costs, currency)
    yield money.cash_flow_table(costs, currency, TODAY)


def _investment_table(run: Run, costs: Costs, currency: str) -> Table:
    sizes = quantities(run.scenario)
    rows: list[list[Cell]] = [
        [money.item_label(name, item), _amount(sizes.get(name)), f"{item.lifetime_years:.3g}", item.amount]
        for name, item in costs.items.items()
    ]
    rows.append([say("Total investment"), "", "", costs.investment])
    rows += [[say("Grants"), "", "", -costs.grants]] if costs.grants else []
    return Table("", [say("What is bought"), say("Size"), say("Lifetime in years"), currency], rows)


def _of_loads(today: Run) -> list[str]:
    """Return the notes on how the demand was found."""
    wiring = definition(today.scenario).wiring
    loads = {end.component for end, port in wiring.ports.items() if isinstance(port, HeatLoad)}
    return _notes_on(today, loads)


def _notes_on(run: Run, parts: Collection[str]) -> list[str]:
    notes = once_for_many(
        [each for each in run.summary["notes"] if getattr(each, "values", {}).get("component") in parts]
    )
    more = [say("The full report has {count} more notes.", count=len(notes) - MOST_NOTES)]
    return notes if len(notes) <= MOST_NOTES + 1 else notes[:MOST_NOTES] + more


def _assumptions(contest: Contest, number: int) -> Iterator[PdfBlock]:
    plant = contest.plants[number]
    said_already = example_prices(costs.whole) if number == contest.order[0] and (costs := costs_of(plant.run)) else ""
    yield Heading(say("Assumptions and checks"), new_page=True)
    yield rests_on(plant.run)
    yield Points(say("What is known of the building"), _of_loads(contest.plants[0].run))
    watch, new_parts = to_watch(plant.run), plant.summary["components"].keys() - contest.figures[0]["components"].keys()
    yield Points(say("What is assumed of the new plant"), _notes_on(plant.run, new_parts))
    yield replace(watch, sentences=[each for each in (*watch.sentences, *plant.remarks) if each != said_already])
    yield Points(say("What to check on site"), definition(plant.scenario).file.report.checks)
    yield Points(say("Warnings in full, for the consultant"), _with_remedies(contest))
    yield Text(
        say(
            "Each plant was simulated hour by hour. The full report has every input and result, and the workbook has "
            "the cash flow with its formulas."
        )
    )
