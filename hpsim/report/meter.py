"""The site's electricity: where it comes from and goes, two weeks hour by hour, and what each part earns."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from hpsim.documents.blocks import Block, Cell, Chart, Heading, Highlights, Table
from hpsim.documents.charts import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION, label
from hpsim.documents.words import joined, say
from hpsim.economics.bills import buying_prices, varies
from hpsim.economics.settings import Economics
from hpsim.engine.accounts import ACCOUNTS
from hpsim.physics.kernel import Vector
from hpsim.report.course import Course, panels
from hpsim.scenario.model import definition
from hpsim.simulation.billing import Billing, meter_of
from hpsim.simulation.meter import after_batteries_w, before_batteries_w, site_exchange
from hpsim.simulation.record import Record
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.units import HOURS_PER_DAY

WEEK_H = 7 * HOURS_PER_DAY
BOUGHT, SOLD, CURTAILED = say("Bought"), say("Sold"), say("Held back by the export limit")
_FUSE = say("The main fuse is for three phases and the highest hourly mean. Short peaks may need a larger one.")
_WEEK = say("Above the axis is where the power comes from. Below it is what the site does not use at once.")


def has_meter(result: Run) -> bool:
    """Tell whether a run has more to say of its electricity than the plant's own use."""
    return record_of(result).has_site or record_of(result).on_demand is not None


def meter_blocks(result: Run) -> Iterator[Block]:
    """Yield the report's part on the meter."""
    if not has_meter(result):
        return
    record, year = record_of(result), result.summary
    economics = definition(result.scenario).file.economics
    used_share = year["self_consumption_share"]
    figures: list[tuple[str, Cell, str]] = [
        (say("Electricity bought"), year["grid_import_kwh"] / 1e3, say("MWh") if year["period"] else say("MWh a year")),
        (say("Solar power used on site"), used_share and round(100 * used_share), "%"),
        (say("Highest power bought"), year["peak_import_kw"], "kW"),
        (say("Main fuse"), year["main_fuse_a"], "A"),
    ]
    yield Heading(say("Electricity"))
    yield Highlights([each for each in figures if each[1] is not None])
    if record.has_site:
        yield _balance_table(result)
    for title, first in _weeks(record).items() if record.step_h == 1 else ():
        yield Chart(title, partial(week_chart, record, economics, slice(first, first + WEEK_H)), _WEEK)
    if economics and costs_of(result):
        yield from _earnings_tables(result, economics)
        yield from _control_tables(result)


def _balance_table(result: Run) -> Table:
    year = result.summary
    coming = {BOUGHT: year["grid_import_kwh"], ACCOUNTS["solar_electricity"].label: year["solar_electricity_kwh"]}
    going = {
        say("The heating plant"): year["electricity_kwh"],
        ACCOUNTS["other_electricity"].label: year["other_electricity_kwh"],
        say("Lost or left in the battery"): year["battery_charge_kwh"] - year["battery_discharge_kwh"],
        SOLD: year["grid_export_kwh"],
        CURTAILED: year["curtailed_kwh"],
    }
    rows: list[list[Cell]] = []
    for title, amounts in ((say("Comes from"), coming), (say("Goes to"), going)):
        total_kwh = sum(amounts.values())
        rows += [[title], *([name, kwh, round(100 * kwh / total_kwh)] for name, kwh in amounts.items() if kwh)]
    return Table(say("The site's electricity"), ["", "kWh", "%"], rows, _FUSE)


def _weeks(record: Record) -> dict[str, int]:
    """Return the first hour of the week in which most is used, and of that with the most sun or the least use."""

    def by_week(power_w: Vector) -> Vector:
        days = power_w[: record.timeline.years[0].hours].reshape(-1, HOURS_PER_DAY).sum(axis=1)
        return np.convolve(days, np.ones(min(WEEK_H // HOURS_PER_DAY, len(days))), "valid")

    solar = by_week(record.total_w("solar_electricity"))
    use = by_week(record.total_w("electricity") + record.total_w("other_electricity"))
    winter, summer = (HOURS_PER_DAY * int(each.argmax()) for each in (use - solar, solar if solar.any() else -use))
    if record.timeline.period:
        return {say("The week in which most is bought"): winter}
    return {say("A winter week"): winter, say("A summer week"): summer}


def week_chart(record: Record, economics: Economics | None, hours: slice) -> Any:
    """Return the power hour by hour, and under it the price if that varies."""
    tariff = economics.electricity if economics else None
    price_title = say("Price ({currency}/kWh)", currency=economics.currency if economics else "")
    course, flows = Course(record, "", step_h=1), site_exchange(record, economics)
    figure = panels(course, label(say("Power (kW)")), *([label(price_title)] if tariff and varies(tariff) else []))
    times = course.milliseconds[hours]
    layers = [
        (ACCOUNTS["solar_electricity"].label, record.total_w("solar_electricity"), ORANGE),
        (ACCOUNTS["battery_discharge"].label, record.total_w("battery_discharge"), GREEN),
        (BOUGHT, flows.import_w, SKY),
        (ACCOUNTS["battery_charge"].label, -record.total_w("battery_charge"), BLUE),
        (SOLD, -flows.export_w, PURPLE),
        (CURTAILED, -flows.curtailed_w, GREY),
    ]
    for name, power_w, colour in layers:
        if power_w[hours].any():
            marker = {"color": colour, "line_width": 0}
            figure.add_bar(x=times, y=power_w[hours] / 1e3, name=label(name), marker=marker, yhoverformat=".3~r")

    def add_line(name: str, values: Vector, axis: str, colour: str) -> None:
        line = {"color": colour, "width": 1.2, "shape": "hvh"}
        figure.add_scatter(x=times, y=values[hours], name=label(name), yaxis=axis, line=line, yhoverformat=".3~r")

    if record.total_w("electricity").any():
        add_line(say("The heating plant"), record.total_w("electricity") / 1e3, "y", INK)
    if economics and tariff and varies(tariff):
        prices = (1.0 + economics.vat) * buying_prices(tariff, meter_of(record.timeline, 1))
        add_line(say("Price of a kWh bought"), prices, "y2", VERMILION)
        figure.update_layout(yaxis_domain=[0.36, 1], yaxis2_domain=[0, 0.28])
    return figure.update_layout(barmode="relative", bargap=0, height=figure.layout.height + 50)


def earnings(record: Record, economics: Economics) -> dict[str, float]:
    """Return by how much the panels lower the first year's bill, and the battery after them."""
    billing, plant_w = Billing(economics, record), record.total_w("electricity")
    with_panels_w = before_batteries_w(record, plant_w)
    without, with_panels, with_both = (
        billing.at_meter(net_w).paid(economics.vat)
        for net_w in (
            plant_w + record.total_w("other_electricity"),
            with_panels_w,
            after_batteries_w(record, with_panels_w),
        )
    )
    gains = {"solar_electricity": without - with_panels, "battery_charge": with_panels - with_both}
    names = {"solar_electricity": say("Solar panels"), "battery_charge": say("Battery")}
    return {names[account]: gain for account, gain in gains.items() if record.account_w(account)}


def _earnings_tables(result: Run, economics: Economics) -> Iterator[Table]:
    record, costs = record_of(result), costs_of(result)
    if not (costs and record.has_site and (gains := earnings(record, economics))):
        return
    rows: list[list[Cell]] = [[say("Taken off the first year's bill")]]
    rows += [[name, gain] for name, gain in gains.items()]
    if equipment := costs.whole.capital + costs.whole.upkeep - costs.capital - costs.upkeep:
        rows += [[say("Against that")], [say("Their capital and upkeep"), equipment]]
        rows += [[say("Gain, or loss if negative"), sum(gains.values()) - equipment]]
    note = say("The panels count first, and the battery is credited with what it adds. The plant runs alike in all.")
    heading = say("{currency} a year", currency=economics.currency)
    yield Table(say("What the panels and the battery earn"), ["", heading], rows, note if len(gains) > 1 else "")


def _control_tables(result: Run) -> Iterator[Table]:
    record, year = record_of(result), result.summary
    if (usual := record.on_demand) is None:
        return
    pairs = [
        (say("Energy bills in the first year"), year["currency"], usual.bill, year["first_year_bill"]),
        (say("Electricity for the plant"), "kWh", usual.electricity_kwh, year["electricity_kwh"]),
        (say("Electricity bought"), "kWh", record.kwh(usual.import_w), year["grid_import_kwh"]),
        (say("Highest power bought"), "kW", float(usual.import_w.max()) / 1e3, year["peak_import_kw"]),
    ]
    notes = [say("Take the saving as an upper bound, since the forecasts are taken to be right.")]
    if usual.idle_bill is not None and 0.0 < usual.bill - usual.idle_bill < year["control_saving"]:
        template = (
            "Of the saving, {amount:,.0f} {currency} do not come from the prices. The heat pump need not keep a tank "
            "warmer than the load wants."
        )
        notes.append(say(template, amount=usual.bill - usual.idle_bill, currency=year["currency"]))
    headings = ["", "", say("On demand"), say("By prices"), say("Saving")]
    rows = [[*pair, pair[2] - pair[3]] for pair in pairs]
    yield Table(say("What the control saves"), headings, rows, joined(notes), text_columns=2)
