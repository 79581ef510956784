"""The plant through the year: month by month, and from the coldest step to the warmest."""

import calendar
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.blocks import Table, with_unit
from hpsim.documents.charts import COLOURS, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, bars, blank, label
from hpsim.documents.words import say
from hpsim.engine.accounts import BOUGHT_TOTALS, COOLING_TOTALS, HEAT_TOTALS, bought_for_heat_kwh
from hpsim.engine.component import stands_by
from hpsim.engine.wiring import Wiring
from hpsim.physics.kernel import Vector
from hpsim.report.groups import firsts_of, group_label, groups_of
from hpsim.report.heat_flows import heat_flows_w
from hpsim.simulation.record import Record
from hpsim.units import JOULES_PER_KWH, unit_of

_LABELS = {
    "air_c": say("Air"),
    **{key: account.label for key, account in (HEAT_TOTALS | COOLING_TOTALS).items()},
    "performance_factor": say("Performance factor"),
    "cooling_performance_factor": say("Cooling performance factor"),
}
DURATION_POINTS = 365


def heading(column: str) -> str:
    """Return the heading of a column of ``months``."""
    return with_unit(_LABELS[column], unit_of(column))


def months(record: Record) -> pd.DataFrame:
    """Return each month's totals, of the mean year or of the period. Only a plant that cools has cooling's."""
    totals = HEAT_TOTALS | (COOLING_TOTALS if record.total_w("cooling_demand").any() else {})
    times = record.timeline.reported_times(record.step_h)
    powers_w = pd.DataFrame({key: record.total_w(key.removesuffix("_kwh")) for key in totals})
    table = powers_w.groupby(_month_of(times, record), sort=False).sum() * (
        record.step_s / JOULES_PER_KWH / record.years
    )
    air_c = pd.Series(record.timeline.arrays["air_temperature_c"])
    table.insert(0, "air_c", air_c.groupby(_month_of(record.timeline.times, record)).mean())
    bought_kwh = bought_for_heat_kwh(table)
    table["performance_factor"] = table["heat_delivered_kwh"] / bought_kwh.where(bought_kwh > 0)
    if "cooling_demand_kwh" in table:
        used_kwh = table["cooling_electricity_kwh"]
        table["cooling_performance_factor"] = table["cooling_delivered_kwh"] / used_kwh.where(used_kwh > 0)
    return table.rename(index=_month_name).rename_axis("month")


def _month_of(times: pd.DatetimeIndex, record: Record) -> pd.Index:
    """Return each time's month as a number, which in a period has the year before it, as in 202311."""
    return times.month + (100 * times.year if record.timeline.period else 0)


def _month_name(number: int) -> str:
    year, month = divmod(number, 100)
    return f"{calendar.month_abbr[month]} {year}" if year else calendar.month_abbr[month]


def monthly_table(record: Record) -> Table:
    """Return the months, without the columns that are empty."""
    table = months(record)
    note = say("The electricity is that for heat alone.") if "cooling_demand_kwh" in table else ""
    table = _for_heat(table).drop(columns="heat_demand_kwh")
    energy = table.filter(like="_kwh").round(2)
    energy = energy.loc[:, energy.round().any()]
    rows = [
        [month, say("{air_c:z.1f}", air_c=air_c), *energy.loc[month].tolist(), None if np.isnan(factor) else factor]
        for month, air_c, factor in table[["air_c", "performance_factor"]].itertuples()
    ]
    return Table("", ["", *map(heading, ["air_c", *energy.columns, "performance_factor"])], rows, note)


def _for_heat(table: pd.DataFrame) -> pd.DataFrame:
    """Return the months without cooling and its electricity."""
    electricity_kwh = table["electricity_kwh"] - table.get("cooling_electricity_kwh", 0.0)
    return table.assign(electricity_kwh=electricity_kwh).drop(columns=list(COOLING_TOTALS), errors="ignore")


def cooling_table(record: Record) -> Table:
    """Return the months that have a demand for cooling."""
    table = months(record).query("cooling_demand_kwh > 0")
    energy = table[list(COOLING_TOTALS)].round(2)
    rows = [
        [month, *energy.loc[month].tolist(), None if np.isnan(factor) else factor]
        for month, factor in table["cooling_performance_factor"].items()
    ]
    return Table("", ["", *map(heading, [*energy.columns, "cooling_performance_factor"])], rows)


def cooling_chart(record: Record) -> Any:
    """Return each month's demand for cooling, in what was delivered and what was not, and the electricity for it."""
    table = months(record) / 1e3
    parts = {say("Cooling delivered"): table["cooling_delivered_kwh"], say("Unmet"): table["unmet_cooling_kwh"]}
    figure = bars(table.index, {name: mwh for name, mwh in parts.items() if mwh.any()}, "", say("Energy (MWh)"))
    figure.update_layout(colorway=[SKY, GREY] if table["cooling_delivered_kwh"].any() else [GREY], showlegend=True)
    marker = {"symbol": "diamond", "size": 9, "color": ORANGE}
    electricity = table["cooling_electricity_kwh"].where(table["cooling_demand_kwh"] > 0)
    return figure.add_scatter(
        x=list(map(label, table.index)),
        y=electricity,
        name=say("Electricity"),
        mode="markers",
        marker=marker,
        yhoverformat=",.4~r",
    )


def monthly_chart(record: Record) -> Any:
    """Return what goes into the plant each month, for heat, against what it delivers."""
    table = _for_heat(months(record)) / 1e3
    going_in = zip(["source_heat_kwh", *BOUGHT_TOTALS], cycle([GREEN, ORANGE, PURPLE, VERMILION]))
    parts = {_LABELS[key]: (key, colour) for key, colour in going_in}
    used = {name: part for name, part in parts.items() if table[part[0]].any()}
    figure = bars(table.index, {name: table[column] for name, (column, _) in used.items()}, "", say("Energy (MWh)"))
    figure.update_layout(colorway=[colour for _, colour in used.values()], showlegend=True)
    for name, column, symbol in (
        (say("Heat delivered"), "heat_delivered_kwh", "diamond"),
        (say("Heat demand"), "heat_demand_kwh", "x-thin-open"),
    ):
        if column == "heat_delivered_kwh" or table["unmet_heat_kwh"].any():
            marker = {"symbol": symbol, "size": 9, "color": "#1F2933"}
            figure.add_scatter(
                x=list(map(label, table.index)),
                y=table[column],
                name=name,
                mode="markers",
                marker=marker,
                yhoverformat=",.4~r",
            )
    return figure


def produced_w(record: Record, wiring: Wiring) -> list[tuple[str, Vector]]:
    """Return each producer's label and the heat that it gives the loads. One behind a tank is left out."""
    groups, loads = groups_of(record.declared, wiring), {end.component for end in record.account_w("heat_delivered")}
    first_of = firsts_of(groups)
    asked = (each for (end, _), suppliers in wiring.suppliers.items() if end.component in loads for each in suppliers)
    backups_last = sorted(asked, key=lambda each: stands_by(record.components[each.component]))
    powers_w = {first_of[each.component]: np.zeros(record.steps) for each in backups_last}
    for giver, taker, power_w in heat_flows_w(record, wiring, through_mains=True):
        if taker.component in loads and first_of[giver.component] in powers_w:
            powers_w[first_of[giver.component]] += power_w
    return [(group_label(groups[first], record.declared, record.label), power_w) for first, power_w in powers_w.items()]


def duration_chart(record: Record, wiring: Wiring) -> Any:
    """Return the demand from its highest step to its lowest, and what met it."""
    order = np.argsort(-record.total_w("heat_demand"), kind="stable")
    groups = np.array_split(order, min(DURATION_POINTS, len(order)))
    hours = np.cumsum([0, *map(len, groups)]) * record.step_h / record.years
    yearly = say("Hours a year with at least this demand")
    figure = blank(
        say("Hours with at least this demand") if record.timeline.period else yearly, say("Heat (kW)")
    ).update_layout(hovermode="x unified", showlegend=True)
    layers = [(name, power_w, COLOURS[at % 6]) for at, (name, power_w) in enumerate(produced_w(record, wiring))]
    for name, power_w, colour in [*layers, (say("Unmet"), record.total_w("unmet_heat"), GREY)]:
        if power_w.any():
            kw = [power_w[order[0]] / 1e3, *(power_w[group].mean() / 1e3 for group in groups)]
            line = {"width": 0.5, "color": colour}
            figure.add_scatter(x=hours, y=kw, name=label(name), stackgroup="heat", line=line, yhoverformat=",.3~r")
    return figure
