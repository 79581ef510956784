"""The report that is handed to a client: the finding first, then the plant, its year, the money and the inputs."""

from collections.abc import Iterator
from functools import partial

from hpsim.documents.blocks import Block, Cell, Chart, Document, Drawing, Heading, Highlights, Points, Text, shown
from hpsim.documents.words import joined, say
from hpsim.economics.costs import Costs
from hpsim.report import money
from hpsim.report.assumptions import assumptions_table
from hpsim.report.bills import bill_tables
from hpsim.report.component_charts import component_charts
from hpsim.report.diagram import plant_svg
from hpsim.report.edition import edition_of
from hpsim.report.first_page import missing_co2, rests_on, to_watch
from hpsim.report.inputs import inputs_table
from hpsim.report.meter import meter_blocks
from hpsim.report.runs import (
    component_rows,
    side_by_side,
    summary_note,
    summary_rows,
    warnings_of,
    weather_line,
)
from hpsim.report.sankey import sankey
from hpsim.report.verdict import source_holds, verdict
from hpsim.report.year import cooling_chart, cooling_table, duration_chart, monthly_chart, monthly_table
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, costs_of, record_of

NETTED = say(
    "A part's figure is what it passes on, after its losses. What a source gives and gains is net of what it "
    "takes back and loses."
)
UNDISCOUNTED = say("In real terms, without interest.")


def cost_report(result: Run) -> Document:
    """Return the report on one plant."""
    description = definition(result.scenario).file.description
    blocks = [
        *_answer(result),
        *_plant(result),
        *_year(result),
        *meter_blocks(result),
        *_costs(result),
        *_details(result),
    ]
    return Document(
        result.scenario.name, joined([description, weather_line([result])], "\n"), blocks, edition_of(result.scenario)
    )


def delivers(result: Run) -> bool:
    """Tell whether a plant has any heat or cooling to show."""
    return bool(result.summary["heat_delivered_kwh"] or result.summary["cooling_delivered_kwh"])


def _answer(result: Run) -> Iterator[Block]:
    year, costs, holds = result.summary, costs_of(result), source_holds(result)
    factor, mwh = say("Seasonal performance factor"), say("MWh a year")
    if year["period"]:
        factor, mwh = say("Performance factor"), say("MWh")
    figures: list[tuple[str, Cell, str]] = [
        (say("Cost of heat delivered"), year["cost_per_kwh_delivered"], f"{year['currency']}/kWh"),
        (say("Saving in the first year"), year["first_year_saving"], year["currency"]),
        (factor, year["seasonal_performance_factor"], ""),
        (say("Heat delivered"), year["heat_delivered_kwh"] / 1e3 or None, mwh),
        (say("Cooling delivered"), year["cooling_delivered_kwh"] / 1e3 or None, mwh),
        (say("The source"), None if holds is None else say("Large enough") if holds else say("At its limit"), ""),
    ]
    yield Heading(say("The finding"))
    yield Highlights([each for each in figures if each[1] is not None])
    yield Text(verdict(result))
    if costs and costs.heat_kwh:
        yield Chart(say("What the heat costs"), partial(money.split_chart, _with_reference(costs), year["currency"]))
    yield rests_on(result)
    yield to_watch(result)
    yield warnings_of([result])


def _with_reference(costs: Costs) -> dict[str, Costs]:
    return {say("This plant"): costs} | ({say("Reference plant"): costs.reference} if costs.reference else {})


def _plant(result: Run) -> Iterator[Block]:
    record, plant = record_of(result), definition(result.scenario)
    yield Heading(say("The plant"), new_page=True)
    yield Drawing(say("How it is connected"), partial(plant_svg, plant, record.label, result))
    if delivers(result):
        title = say("The period's energy, in MWh") if record.timeline.period else say("The year's energy, in MWh")
        yield Chart(title, partial(sankey, record, plant.wiring), NETTED)


def _year(result: Run) -> Iterator[Block]:
    record = record_of(result)
    yield Heading(say("The period") if record.timeline.period else say("The year"))
    if record.total_w("heat_demand").any():
        means = say("Means over an hour.") if record.step_h == 1 else say("Means over a day.")
        yield Chart(
            say("Month by month"),
            partial(monthly_chart, record),
            say("The part of a bar above the heat delivered is losses."),
        )
        yield monthly_table(record)
        yield Chart(
            say("Duration of the demand"), partial(duration_chart, record, definition(result.scenario).wiring), means
        )
    if record.total_w("cooling_demand").any():
        yield Chart(say("Cooling month by month"), partial(cooling_chart, record))
        yield cooling_table(record)
    yield from component_charts(result)


def _costs(result: Run) -> Iterator[Block]:
    costs, currency = costs_of(result), result.summary["currency"]
    if costs:
        yield Heading(say("Costs"))
        yield money.cost_table(costs, currency)
        yield from bill_tables(costs, currency)
        costs = costs.whole
        yield money.cash_flow_table(costs, currency, say("Reference plant"))
        left = costs.cash_flow.residual_value
        credit = say(
            "The cost credits the {left} {currency} that the equipment is still worth at the end.",
            left=shown(left),
            currency=currency,
        )
        yield Chart(
            say("Cash flow"),
            partial(money.cash_flow_chart, costs, currency),
            joined([UNDISCOUNTED, credit if left > 0 else ""]),
        )
        if costs.reference:
            draw = partial(money.paid_so_far_chart, {say("This plant"): costs}, currency, costs.reference)
            yield Chart(
                say("Payments added up"),
                draw,
                joined([UNDISCOUNTED, say("Where the lines cross, the plant has paid back.")]),
            )


def _details(result: Run) -> Iterator[Block]:
    yield Heading(say("All figures"))
    yield side_by_side(
        "",
        [result],
        [*summary_rows([result]), *component_rows([result])],
        joined([summary_note([result]), *missing_co2([result])]),
    )
    yield Heading(say("Inputs"))
    yield from input_blocks(result)
    yield Points(say("Notes"), result.summary["notes"])
    yield from appendix(result)


def input_blocks(result: Run) -> Iterator[Block]:
    """Yield the weather and the settings that matter."""
    weather = result.summary["weather"]
    origin = say("Weather: {name}. Its origin: {origin}.", name=weather["name"], origin=weather["origin"])
    if weather["synthetic"]:
        origin = say("Weather: {name}.", name=weather["name"])
    yield Text(joined([origin, *weather["notes"]]))
    yield assumptions_table(result.scenario)


def appendix(result: Run) -> Iterator[Block]:
    """Yield every setting of a run with its key, so that the run can be repeated."""
    yield Heading(say("Appendix: every setting of {name}", name=result.scenario.name), new_page=True)
    yield inputs_table(result)
