"""A comparison's answer: who wins, by how much, who is left out, and the short table."""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from hpsim.documents.blocks import Cell, Table, shown, with_unit
from hpsim.documents.charts import GREY, PLANT_COLOURS
from hpsim.documents.digits import rounded
from hpsim.documents.words import joined, say
from hpsim.report.first_page import CLOSE, changes_in
from hpsim.report.inputs import as_written
from hpsim.report.studies.names import Names
from hpsim.scenario.model import definition
from hpsim.scenario.sizing import SITE_COST, USUAL_COST
from hpsim.studies.cold_year import note_on
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.comparing.ranking import cost_figure, currencies, fails_its_load, not_ranked
from hpsim.studies.rows import Row


def winners(contest: Contest) -> list[str]:
    """Return the names of the cheapest plants, which are several only if they cost the same."""
    return [name for name, rank in zip(contest.names, contest.ranks, strict=True) if rank == 1]


def answer(contest: Contest) -> str:
    """Return the sentence that a comparison opens with."""
    if not (cheapest := winners(contest)):
        return say("None of the plants can be ranked by its cost.")
    first, figure = contest.figures[contest.order[0]], cost_figure(contest.figures)
    values = {"cost": shown(rounded(first[figure])), "money": first["currency"], "plant": cheapest[0]}
    yearly, alone = figure != USUAL_COST, sum(rank is not None for rank in contest.ranks) == 1
    if len(cheapest) > 1:
        return say("These plants cost the same, and none costs less: {plants}.", plants=quoted(cheapest))
    if alone and yearly:
        return say("Only “{plant}” can be ranked. It costs {cost} {money} a year.", **values)
    if alone:
        return say("Only “{plant}” can be ranked. Its heat costs {cost} {money} per kWh.", **values)
    if figure == SITE_COST:
        return say("“{plant}” is cheapest: {cost} {money} a year, with all of the site's electricity.", **values)
    if yearly:
        return say("“{plant}” gives the cheapest heating and cooling: {cost} {money} a year.", **values)
    return say("“{plant}” gives the cheapest heat: {cost} {money} per kWh delivered.", **values)


def quoted(names: Sequence[str]) -> str:
    """Return plants' names as a list in a sentence."""
    return joined((say("“{name}”", name=name) for name in names), ", ")


def price_basis(summaries: Sequence[Row]) -> str:
    """Say which year the prices are of. Different years are a warning instead."""
    years = {each["price_year"] for each in summaries if each["annual_cost"] is not None}
    if years == {None}:
        return say("The year of the prices is not stated.")
    return say("The prices are of {year}.", year=str(*years)) if len(years) == 1 else ""


def extra_shares(contest: Contest) -> list[float | None]:
    """Return how much more each ranked plant costs than the cheapest, as a share of that."""
    figure = cost_figure(contest.figures)
    least = contest.figures[contest.order[0]][figure]
    return [
        (summary[figure] - least) / abs(least) if rank and least else None
        for summary, rank in zip(contest.figures, contest.ranks, strict=True)
    ]


def percent(share: float) -> str:
    """Return a share in per cent, with a decimal only if it is small.

    >>> percent(0.0432), percent(0.251)
    ('4.3', '25')
    """
    return f"{100 * share:.1f}" if abs(share) < 0.0995 else f"{100 * share:.0f}"


def close_extra(contest: Contest) -> float | None:
    """Return how much dearer the second plant is, if that is too little to tell it from the first."""
    extra = extra_shares(contest)[contest.order[1]] if len(contest.plants) > 1 else None
    return extra if extra and extra <= CLOSE else None


def closeness(contest: Contest) -> str:
    """Return a caution if the first two plants are close, and the chances do not say how sure their order is."""
    if contest.chances or (extra := close_extra(contest)) is None:
        return ""
    return say(
        "The first two are {percent} % apart, which is within what the assumptions can move.", percent=percent(extra)
    )


def cost_label(contest: Contest) -> tuple[str, str]:
    """Return the words and the unit of the cost that the plants are ranked by."""
    money = currencies(contest.figures)
    unit = money[0] if len(money) == 1 else say("money")
    if cost_figure(contest.figures) != USUAL_COST:
        return say("Annual cost"), unit
    return say("Cost of heat"), say("{money}/kWh", money=unit)


def ranking_table(contest: Contest) -> Table:
    """Return a row for each plant, the cheapest first. A column that no plant has a figure for is left out."""
    summaries, money = contest.figures, currencies(contest.figures)
    unit = money[0] if len(money) == 1 else say("money")
    of_site, is_alike = cost_figure(summaries) == SITE_COST, contest.has_one_reference
    extras = zip(contest.ranks, extra_shares(contest), strict=True)

    def of_all(key: str) -> list[Cell]:
        return [each[key] and rounded(each[key]) for each in summaries]

    def if_served(cells: list[Cell]) -> list[Cell]:
        """Leave out what would flatter a plant that does only a part of the job."""
        whole_job = (not fails_its_load(each) and not each.get("ruled_out") for each in summaries)
        return [cell if is_done else None for is_done, cell in zip(whole_job, cells, strict=True)]

    columns: dict[str, list[Cell]] = {
        "": list(contest.ranks),
        say("Plant"): list(contest.names),
        say("Currency"): [each["currency"] for each in summaries] if len(money) > 1 else [],
        with_unit(say("Heat"), say("{money}/kWh", money=unit)): if_served(of_all(USUAL_COST)) if not of_site else [],
        with_unit(say("Dearer"), "%"): [
            None if extra is None or rank == 1 else percent(extra) for rank, extra in extras
        ],
        with_unit(say("Annual cost"), unit): if_served(of_all("site_annual_cost")),
        with_unit(say("Investment"), unit): of_all("investment"),
        with_unit(say("Grants"), unit): [each or None for each in of_all("grants")],
        with_unit(say("First-year saving"), unit): if_served(of_all("first_year_saving")) if contest.project else [],
        with_unit(say("Payback"), say("years")): if_served(list(map(payback_cell, summaries))) if is_alike else [],
        say("SPF"): of_all("seasonal_performance_factor"),
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    rows = [[cells[number] for cells in filled.values()] for number in contest.order]
    note = joined(table_notes(contest, any(columns[with_unit(say("Payback"), say("years"))])))
    return Table("", list(filled), rows, note, text_columns=2 if any(contest.ranks) else 1)


def table_notes(contest: Contest, has_payback: bool) -> Iterator[str]:
    """Yield what a reader of the plants' investments and paybacks must know."""
    if has_payback and contest.project:
        yield say("Saving and payback are against today's heating, without interest.")
    elif has_payback:
        yield say("Payback is against the reference plant, without interest.")
    if has_payback and any(each["payback_undone_year"] for each in contest.figures):
        yield say("* A later replacement or cost undoes this.")
    if has_payback:
        yield changes_in(plant.scenario for plant in contest.plants)
    examples = [name for name, plant in zip(contest.names, contest.plants, strict=True) if _has_examples(plant)]
    if len(examples) == len(contest.plants) - bool(contest.project) > 0:
        yield say("The investments have example prices in them.")
    elif examples:
        yield say("The investments of {plants} have example prices in them.", plants=quoted(examples))


def _has_examples(plant: Plant) -> bool:
    economics = definition(plant.scenario).file.economics
    return economics is not None and any(item.example for item in economics.investments.values())


def payback_cell(summary: Row) -> Cell:
    """Return the years until the investment is first repaid, with a star if that is undone."""
    if summary["net_present_value"] is None:
        return None
    if summary["payback_years"] is None:
        return say("not reached")
    return f"{summary['payback_years']:.1f}{'*' if summary['payback_undone_year'] else ''}"


def colours_of(contest: Contest) -> dict[str, str]:
    """Return the colour that each plant has in every picture. Today's heating is grey."""
    colours = [GREY] * bool(contest.project) + list(islice(cycle(PLANT_COLOURS), len(contest.names)))
    return dict(zip(contest.names, colours, strict=False))


def sizes_table(contest: Contest) -> Table:
    """Return the size that each plant was given."""
    rows: list[list[Cell]] = []
    for number in contest.order:
        plant, name = contest.plants[number], contest.names[number]
        if plant.sizing is None and contest.project and not number:
            continue
        if plant.sizing is None:
            rows.append([name, say("Not sized"), None, ""])
            continue
        for key, value in plant.sizing.summary["settings"].items():
            words, unit = Names(plant.scenario).parts(key)
            rows.append([name, words, as_written(value), unit])
            name = ""
    return Table(say("Each plant at its best size"), ("", "", "", ""), rows, cold_year_note(contest), text_columns=2)


def cold_year_note(contest: Contest) -> str:
    """Say in which winter the sizes hold, if that is not the normal one."""
    winters = dict.fromkeys(plant.sizing.summary["cold_year"] for plant in contest.plants if plant.sizing)
    return note_on(*winters) if len(winters) == 1 and all(winters) else ""


def would_win(contest: Contest, option: Row) -> bool:
    """Tell whether an option that is ruled out as it is written costs less than every plant that has a rank."""
    cost, best = option["site_annual_cost"], contest.order[0]
    if not option.get("ruled_out") or contest.sized or fails_its_load(option) or cost is None:
        return False
    return bool(contest.ranks[best]) and cost < contest.figures[best]["site_annual_cost"]


def _if_allowed(contest: Contest, option: Row) -> str:
    """Say if an option that is ruled out would have won, since a limit can often be moved or sized for."""
    if not would_win(contest, option):
        return ""
    return say(
        "Otherwise it would cost less than any other, {cost} {money} a year. "
        "Sizing may find a smaller plant that fits.",
        cost=shown(rounded(option["site_annual_cost"])),
        money=option["currency"],
    )


def _is_strained(plant: Plant) -> bool:
    return plant.source_holds is False and not plant.summary.get("ruled_out")


def remarks(contest: Contest) -> Iterator[str]:
    """Yield why plants are left out, and what the ranked ones fall short of."""
    named = list(zip(contest.names, contest.plants, contest.ranks, strict=True))
    reasons = not_ranked(contest.figures)
    if len(set(reasons)) == 1 < len(reasons) and reasons[0]:
        yield say("The same holds for each plant. {why}", why=reasons[0])
    else:
        for name, summary, why in zip(contest.names, contest.figures, reasons, strict=True):
            if summary.get("ruled_out"):
                yield joined([say("“{plant}” is ruled out. {why}", plant=name, why=why), _if_allowed(contest, summary)])
            elif why:
                yield say("“{plant}” is not ranked. {why}", plant=name, why=why)
    short = [
        name
        for name, plant, rank in named
        if rank and (plant.summary["unmet_heat_kwh"] or plant.summary["unmet_cooling_kwh"])
    ]
    if short:
        yield say("A little of the demand, at most 0.5 %, is not met by {plants}.", plants=quoted(short))
    if strained := [name for name, plant, _ in named if _is_strained(plant)]:
        yield say("The source reaches its limit in {plants}.", plants=quoted(strained))
