"""The design that a search found, how it keeps its limits, and the designs that were tried."""

from functools import partial
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Block, Cell, Chart, Document, Highlights, Table, Text, Warnings, shown
from hpsim.documents.digits import rounded
from hpsim.documents.words import joined, say
from hpsim.report.assumptions import study_inputs
from hpsim.report.edition import edition_of
from hpsim.report.inputs import as_written
from hpsim.report.studies.names import Names, cell
from hpsim.scenario.model import Scenario
from hpsim.simulation.running import simulate
from hpsim.studies.cold_year import COLUMN, note_on
from hpsim.studies.figures import main_figures
from hpsim.studies.limits import Limit, limits_of
from hpsim.studies.rows import Row, Study, flat


def sizing_document(scenario: Scenario, study: Study) -> Document:
    """Return the answer in words and figures, with a chart for each limit and for the cost."""
    names, answer, table = Names(scenario), study.summary, study.table
    limits, cells = limits_of(each["limit"] for each in answer["limits"]), flat(answer["summary"])
    bounded = {limit.figure: limit for limit in limits if limit.figure}
    figures = list(dict.fromkeys(filter(None, [answer["cost"], *main_figures(table), *bounded])))
    chosen = [
        (names.parts(key)[0], as_written(value), names.parts(key)[1]) for key, value in answer["settings"].items()
    ]
    charted = [answer["cost"]] if len(chosen) > 1 else figures
    # A figure with a limit is plotted as it was held to that.
    cold = {figure: table[COLUMN + figure] for figure in bounded if COLUMN + figure in table}
    plotted = table.assign(**cold)
    best = cells | {
        limit.figure: each["value"]
        for limit, each in zip(limits, answer["limits"], strict=True)
        if limit.figure in cold
    }
    blocks: list[Block] = [
        Highlights(chosen),
        Text(_verdict(names, answer, cells)),
        _limits_table(names, answer, limits),
        Table(say("The design"), ("", "", ""), [(*names.parts(key), cell(cells.get(key))) for key in figures], "", 2),
        Warnings([*answer["warnings"], *_warnings_of(scenario, answer)]),
        *(
            Chart(
                say("{figure}, of each design tried", figure=names.parts(figure)[0]),
                partial(_tried, names, plotted, key, figure, bounded.get(figure), (value, best.get(figure))),
                say("In the cold year.") if figure in cold else "",
            )
            for key, value in answer["settings"].items()
            for figure in charted
        ),
    ]
    blocks.append(study_inputs(scenario))
    subtitle = say("{count} designs tried. Weather: {weather}", count=len(table), weather=scenario.weather.title)
    return Document(say("Sizing: {name}", name=scenario.name), subtitle, blocks, edition_of(scenario))


def _warnings_of(design: Scenario, answer: Row) -> list[str]:
    """A worker sends back plain English, so a design is run again if its warnings are to be translated."""
    warnings = answer["summary"]["warnings"]
    return simulate(design).summary["warnings"] if warnings and edition_of(design).language != "en" else warnings


def _verdict(names: Names, answer: Row, cells: Row) -> str:
    if answer["cost"]:
        label, unit = names.parts(answer["cost"])
        least = joined([shown(rounded(cells[answer["cost"]])), unit])
        return say("This is the best design found that keeps the limits. {label}: {least}.", label=label, least=least)
    found, beyond = say("This is the smallest value that keeps the limits."), answer["beyond"]
    if answer["find"] == "largest":
        found = say("This is the largest value that keeps the limits.")
    if not beyond:
        return found
    if beyond["error"]:
        return joined(
            [found, say("The next, {value}, cannot be run: {error}", value=_place(beyond), error=beyond["error"])]
        )
    broken = limits_of(each["limit"] for each in beyond["limits"] if not each["kept"])
    limits = joined(map(names.limit, broken), "; ")
    return joined([found, say("The next, {value}, breaks this limit: {limits}.", value=_place(beyond), limits=limits)])


def _limits_table(names: Names, answer: Row, limits: list[Limit]) -> Table:
    designs = [each for each in (answer, answer["beyond"]) if each and each["limits"]]
    rows: list[list[Cell]] = [
        [
            names.limit(limit),
            names.parts(limit.figure)[1] if limit.figure else say("days at a limit"),
            *(_beside(design["limits"][number]["value"], limit) for design in designs),
        ]
        for number, limit in enumerate(limits)
    ]
    headings = [say("At {value}", value=_place(each)) for each in designs] if answer["beyond"] else [""] * len(designs)
    note = note_on(answer["cold_year"]) if answer.get("cold_year") else ""
    return Table(say("Limits"), ["", "", *headings], rows, note, text_columns=2)


def _beside(value: float | None, limit: Limit) -> Cell:
    """Return a value with enough digits to tell it from its bound."""
    return f"{value:.6g}" if value and shown(value) == shown(limit.bound) else value


def _place(design: Row) -> str:
    return ", ".join(map(as_written, design["settings"].values()))


def _tried(names: Names, table: pd.DataFrame, key: str, figure: str, limit: Limit | None, best: tuple[Any, Any]) -> Any:
    from hpsim.documents import charts

    def x(value: Any) -> Any:
        return value if isinstance(value, int | float) else charts.label(value)

    chart = charts.blank(names.title(key), names.title(figure))
    kinds = (
        (False, say("Breaks a limit"), charts.VERMILION, "x"),
        (True, say("Keeps the limits"), charts.BLUE, "circle"),
    )
    for keeps, name, colour, symbol in kinds:
        rows, marker = table[table["keeps_limits"] == keeps], {"color": colour, "symbol": symbol, "size": 7}
        chart.add_scatter(
            x=list(map(x, rows[key])), y=rows[figure].tolist(), name=charts.label(name), mode="markers", marker=marker
        )
    ring = {"symbol": "circle-open", "size": 17, "color": "black", "line": {"width": 2}}
    chart.add_scatter(x=[x(best[0])], y=[best[1]], name=charts.label(say("Found")), mode="markers", marker=ring)
    if limit and limit.bound:
        chart.add_hline(
            limit.bound, line={"dash": "dash", "color": charts.GREY}, annotation_text=charts.label(say("Limit"))
        )
    return chart
