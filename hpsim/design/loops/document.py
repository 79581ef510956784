"""What ``hpsim design loops`` shows."""

from itertools import groupby
from typing import Any

from hpsim.design.loops.case import Loops
from hpsim.documents.blocks import Cell, Chart, Document, Highlights, Table, Text, Verbatim, Warnings, shown
from hpsim.documents.settings import case_table
from hpsim.documents.words import say


def loops_document(case: Loops, result: dict[str, Any]) -> Document:
    """Return the cheapest layout, its rivals and the table."""
    best, rivals = result["cheapest"], result["cheapest_by_hose"]
    lines = (
        (say("Loops"), "", "loops"),
        (say("Length of a loop"), "m", "loop_length_m"),
        (say("Hose in all"), "m", "total_length_m"),
        (say("Flow in a loop"), "l/s", "loop_flow_l_per_s"),
        (say("Flow in all"), "l/s", "total_flow_l_per_s"),
        (say("Brine that returns"), "°C", "brine_return_c"),
        (say("Reynolds number"), "", "reynolds"),
        (say("Pressure drop"), "kPa", "pressure_drop_kpa"),
        (say("Pump power"), "kW", "pump_kw"),
        (say("Along the shore"), "m", "shore_m"),
        (say("Out into the lake"), "m", "reach_m"),
        (say("Cost"), case.currency, "cost"),
    )
    return Document(
        say("Hose loops"),
        say(
            "{heat_kw:g} kW from water at {water_c:g} °C, with brine entering at {brine_c:g} °C",
            heat_kw=case.heat_kw,
            water_c=case.water_c,
            brine_c=case.brine_c,
        ),
        [
            Highlights(
                [
                    (say("Cheapest hose"), best["hose"], ""),
                    (say("Loops"), best["loops"], ""),
                    (say("Length of a loop"), best["loop_length_m"], "m"),
                    (say("Cost"), best["cost"], case.currency),
                ]
            ),
            Text(
                say(
                    "The cheapest layout within {limit:g} kPa is {loops} loops of {length} m of the hose {hose}. "
                    "It costs {cost} {money}.",
                    limit=case.max_pressure_drop_kpa,
                    loops=best["loops"],
                    length=shown(best["loop_length_m"]),
                    hose=Verbatim(best["hose"]),
                    cost=shown(best["cost"]),
                    money=case.currency,
                )
            ),
            Warnings(result["warnings"]),
            Table(
                say(
                    "The cheapest layout of each hose within {max_pressure_drop_kpa:g} kPa",
                    max_pressure_drop_kpa=case.max_pressure_drop_kpa,
                ),
                ("", "", *(layout["hose"] for layout in rivals)),
                [(words, unit, *(layout[key] for layout in rivals)) for words, unit, key in lines],
                say("Pressure drop and pump power are for the hoses alone. The cost leaves out pumping."),
                text_columns=2,
            ),
            Chart(say("Cost against pressure drop"), lambda: _cost_chart(case, result)),
            _table(case, result["layouts"]),
            case_table(case, case.currency, but=("currency",)),
        ],
    )


def loops_files(result: dict[str, Any]) -> dict[str, str]:
    """Return the table as CSV."""
    import pandas as pd

    from hpsim.documents.csv_text import csv_text

    return {"layouts.csv": csv_text(pd.DataFrame(result["layouts"]))}


def _table(case: Loops, layouts: list[dict[str, Any]]) -> Table:
    keys = ("hose", "loop_flow_l_per_s", "loops", "loop_length_m", "pressure_drop_kpa", "pump_kw", "cost")
    rows: list[list[Cell]] = []
    for (rise, gradient), group in groupby(layouts, lambda layout: (layout["rise_share"], layout["gradient_pa_per_m"])):
        rows += [
            [say("Rise {rise:.0%}, {gradient:g} Pa/m", rise=rise, gradient=gradient)],
            *([layout[key] for key in keys] for layout in group),
        ]
    return Table(
        say("Layouts by rise and friction"),
        (
            say("Hose"),
            say("Flow (l/s)"),
            say("Loops"),
            say("Length (m)"),
            say("Drop (kPa)"),
            say("Pump (kW)"),
            say("Cost ({currency})", currency=case.currency),
        ),
        rows,
        say(
            "The rise is the brine's, as a share of its difference from the water. Flow and length are those "
            "of a loop. The number of loops is rounded, so the heat differs a little from row to row."
        ),
    )


def _cost_chart(case: Loops, result: dict[str, Any]) -> Any:
    from hpsim.documents import charts

    figure = charts.blank(say("Pressure drop (kPa)"), say("Cost ({currency})", currency=case.currency))
    figure.update_xaxes(type="log", tickvals=[step * 10**power for power in range(-1, 5) for step in (1, 2, 5)])
    for index, name in enumerate(case.hoses):
        for order, rise in enumerate(case.rise_shares):
            rows = [row for row in result["layouts"] if (row["hose"], row["rise_share"]) == (name, rise)]
            figure.add_scatter(
                x=[row["pressure_drop_kpa"] for row in rows],
                y=[row["cost"] for row in rows],
                text=[
                    charts.label(
                        say(
                            "{loops} loops of {loop_length_m} m",
                            loops=row["loops"],
                            loop_length_m=shown(row["loop_length_m"]),
                        )
                    )
                    for row in rows
                ],
                name=charts.label(say("{name}, rise {rise:.0%}", name=name, rise=rise)),
                line={
                    "color": charts.COLOURS[index % len(charts.COLOURS)],
                    "dash": ("solid", "dash", "dot")[order % 3],
                },
            )
    best = result["cheapest"]
    star = {"symbol": "star", "size": 14, "color": "black"}
    figure.add_scatter(
        x=[best["pressure_drop_kpa"]], y=[best["cost"]], name=say("Cheapest"), mode="markers", marker=star
    )
    return figure.add_vline(case.max_pressure_drop_kpa, line={"color": charts.GREY, "width": 1})
