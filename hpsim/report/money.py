"""Costs as tables and charts, for one plant or several."""

from collections.abc import Mapping
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.blocks import Cell, Table, shown, with_unit
from hpsim.documents.charts import BLUE, GREY, ORANGE, SKY, VERMILION, blank, label
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs, Item
from hpsim.engine.trace import ratio
from hpsim.physics.kernel import Vector

# Shades of slate, so that no part is taken for a plant, which has a colour of its own.
_PARTS = {"capital": "#33475B", "upkeep": "#7C93AB", "energy": "#C3CFDB"}
# A cash flow's table has no more rows than for so many years.
MOST_YEARS = 30
ROUNDED = say("Figures are rounded, so a total may differ from the sum of its parts.")
PAYMENTS = {
    "investment": say("Investment"),
    "grants": say("Grants"),
    "replacements": say("Replacements"),
    "upkeep": say("Upkeep"),
    "energy": say("Energy"),
    "total": say("Total"),
    "present_value": say("Present value"),
    "loan": say("Loan"),
    "reference_plant": say("Reference plant"),
}


def price_basis(costs: Costs) -> str:
    """Say which year the prices are of, and whether VAT is added."""
    if costs.price_year and costs.vat:
        return say(
            "The prices are of {year}, with {vat:.3g} % VAT added.", year=str(costs.price_year), vat=100 * costs.vat
        )
    if costs.price_year:
        return say("The prices are of {year}.", year=str(costs.price_year))
    return say("{vat:.3g} % VAT is added to the prices.", vat=100 * costs.vat) if costs.vat else ""


def item_label(name: str, item: Item) -> str:
    """Return an investment's name, which says if its price is an example."""
    return say("{item} (example price)", item=words(name)) if item.is_example else words(name)


def payback_words(costs: Costs) -> str:
    """Say when the investment is first repaid, and whether that lasts."""
    first, undone, lasting = costs.payback
    if first is None:
        return say("The savings do not repay the investment within the period.")
    start = say("There is no extra investment to repay.")
    if first > 0:
        start = say("The investment is repaid in year {year}, after {years:.1f} years.", year=ceil(first), years=first)
    if undone is None:
        return start
    setback = say("Higher costs undo that in year {year}.", year=undone)
    if costs.cash_flow.replacements[undone]:
        setback = say("A replacement undoes that in year {year}.", year=undone)
    if lasting is None:
        return joined([start, setback, say("The period ends with less saved than was paid.")])
    return joined([start, setback, say("It is repaid for good in year {year}.", year=ceil(lasting))])


def split_chart(plants: Mapping[str, Costs], currency: str) -> Any:
    """Return a bar for each plant, of capital, upkeep and energy for each kWh delivered."""
    figure = blank(say("Heat delivered ({currency}/kWh)", currency=currency), height=100 + 46 * len(plants))
    names = [label(name) for name in plants]
    for part, colour in _PARTS.items():
        costs = [each.per_kwh[part] for each in plants.values()]
        figure.add_bar(
            y=names, x=costs, name=part.capitalize(), orientation="h", marker_color=colour, xhoverformat=".3~r"
        )
    totals = [each.per_kwh["total"] or 0.0 for each in plants.values()]
    for name, total in zip(names, totals, strict=True):
        figure.add_annotation(
            x=total, y=name, text=f"<b>{label(shown(total))}</b>", showarrow=False, xanchor="left", xshift=4
        )
    if min(totals) > 0:
        figure.update_xaxes(range=[0, 1.2 * max(totals)])
    figure.update_yaxes(type="category", autorange="reversed", showgrid=False, ticksuffix=" ")
    return figure.update_layout(barmode="relative", bargap=0.35)


def cost_table(costs: Costs, currency: str) -> Table:
    """Return the investment by item, and the annual cost by its parts."""

    def yearly(name: str, cost: float) -> list[Cell]:
        if costs.heating:
            return [name, cost, ""]  # heat and cooling share it
        return [name, cost, ratio(cost, costs.heat_kwh)]

    rows: list[list[Cell]] = [[say("Investment")]]
    rows += [[item_label(name, item), item.amount, ""] for name, item in costs.whole.items.items()]
    rows.append([say("Total investment"), costs.whole.investment, ""])
    if costs.whole.grants:
        rows.append([say("Grants"), -costs.whole.grants, ""])
    rows.append([say("Cost a year")])
    rows += [yearly(say("Capital"), costs.capital), yearly(say("Upkeep"), costs.upkeep)]
    rows += [yearly(words(name), cost) for name, cost in costs.energy.items()]
    note = say("Capital is the annuity of investments and replacements. Price rises are spread evenly over the period.")
    rows.append(yearly(say("Total a year"), costs.annual))
    if costs.annual_cooling is not None:
        rows += [[say("Shared between")], [say("Heat"), costs.annual_heating, costs.per_kwh["total"]]]
        rows += [[say("Cooling"), costs.annual_cooling, costs.annual_cooling / costs.cooling_kwh]]
        note = joined(
            [note, say("Cooling bears what it adds to the electricity bill, and its share of the investments.")]
        )
    if costs.site and costs.site.annual != costs.annual:
        rows.append([say("The whole site, with its other electricity and solar power"), costs.site.annual, ""])
    rows += [[say("The first year")], [say("Energy bills"), costs.whole.first_year_bill, ""]]
    if (saving := costs.whole.first_year_saving) is not None:
        rows.append([say("Saving in bills and upkeep"), saving, ""])
    return Table(
        say("Investment and annual cost"),
        ("", currency, say("{currency}/kWh delivered", currency=currency)),
        rows,
        joined([price_basis(costs), note, ROUNDED]),
    )


def cash_flow(costs: Costs) -> pd.DataFrame:
    """Return each year's payments."""
    flow = costs.cash_flow
    columns = {
        name: getattr(flow, name)
        for name in ("investment", "replacements", "upkeep", "energy", "total", "present_value")
    }
    columns |= {name: values for name, values in (("grants", flow.grants), ("loan", flow.loan)) if values.any()}
    if costs.reference:
        columns["reference_plant"] = costs.reference.cash_flow.total
    return pd.DataFrame(columns).rename_axis("year")


def cash_flow_table(costs: Costs, currency: str, reference_name: str) -> Table:
    """Return the payments as a board reads them: year by year, and late years in fives if the period is long."""
    flow, years = costs.cash_flow, len(costs.cash_flow.years)
    columns: dict[str, Vector] = {
        say("Investment"): flow.investment + flow.replacements,
        say("Grants"): -flow.grants,
        say("Loan"): flow.loan,
        say("Upkeep"): flow.upkeep,
        say("Energy"): flow.energy,
    }
    columns = {heading: values for heading, values in columns.items() if values.any()} | {say("Paid"): flow.paid}
    notes = [say("The sums are in real terms, without interest. The investments of later years are replacements.")]
    if costs.reference:
        other = costs.reference.cash_flow.total
        columns |= {reference_name: other, say("Saving"): other - flow.paid}
    if flow.loan.any():
        notes.append(say("The loan is received in year 0, and repaid with its interest."))
    starts = list(range(years))
    if years > MOST_YEARS + 1:
        starts = [*range(11), *range(11, years, 5 * ceil((years - 11) / 5 / (MOST_YEARS - 10)))]
    sums = {heading: np.add.reduceat(values, starts) for heading, values in columns.items()}
    if costs.reference:
        sums[say("Saved so far")] = np.cumsum(sums[say("Saving")])
    labels = [str(first) if end == first + 1 else f"{first}–{end - 1}" for first, end in pairwise([*starts, years])]
    rows: list[list[Cell]] = [
        [label, *(float(value) or "" for value in values)]
        for label, *values in zip(labels, *sums.values(), strict=True)
    ]
    return Table(with_unit(say("Year by year"), currency), [say("Year"), *sums], rows, joined([*notes, ROUNDED]))


def cash_flow_chart(costs: Costs, currency: str) -> Any:
    """Return each year's payments as bars."""
    table = cash_flow(costs)
    figure = blank(say("Year"), say("Payments ({currency})", currency=currency), height=300).update_layout(
        barmode="relative", hovermode="x unified"
    )
    for name, colour in {"investment": BLUE, "replacements": VERMILION, "upkeep": SKY, "energy": ORANGE}.items():
        if table[name].any():
            figure.add_bar(x=table.index, y=table[name], name=PAYMENTS[name], marker_color=colour, yhoverformat=",.0f")
    return figure.update_layout(showlegend=True)


def paid_so_far_chart(plants: Mapping[str, Costs], currency: str, reference: Costs | None) -> Any:
    """Return each plant's payments added up. Where two lines cross, the dearer investment has paid back."""
    figure = blank(say("Year"), say("Paid so far ({currency})", currency=currency), height=300).update_layout(
        hovermode="x unified", showlegend=True
    )
    curves: list[tuple[str, Costs, dict[str, str]]] = [(name, costs, {}) for name, costs in plants.items()]
    curves += [(say("Reference plant"), reference, {"color": GREY, "dash": "dash"})] if reference else []
    for name, costs, line in curves:
        paid = np.cumsum(costs.cash_flow.total)
        figure.add_scatter(
            x=costs.cash_flow.years, y=paid, name=label(name), mode="lines", line=line, yhoverformat=",.0f"
        )
    return figure.update_yaxes(rangemode="tozero")
