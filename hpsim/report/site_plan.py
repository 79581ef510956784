"""Draws a plan of boreholes to scale."""

from typing import Any

import numpy as np

from hpsim.documents.charts import BLUE, GREEN, GREY, blank, label
from hpsim.documents.words import say
from hpsim.engine.plans import Plan
from hpsim.physics.borehole.holes import Bores, ends_m

# More numbers than this would hide the holes.
MOST_NUMBERED = 60


def draw_plan(plan: Plan) -> Any:
    """Return the plot, each hole with its number, and a line to where the bottom of a tilted one lies."""
    figure = blank(say("East (m)"), say("North (m)"), height=460).update_layout(showlegend=True)
    if plan.outline_m:
        east_m, north_m = np.array([*plan.outline_m, plan.outline_m[0]]).T
        style = {"fill": "toself", "fillcolor": "rgba(0, 158, 115, 0.08)", "line": {"color": GREEN, "width": 1.5}}
        figure.add_scatter(x=east_m, y=north_m, name=label(say("Plot")), mode="lines", hoverinfo="skip", **style)
    _add_holes(figure, plan.bores, say("Boreholes"), BLUE, numbered=len(plan.bores) <= MOST_NUMBERED)
    if plan.neighbours:
        _add_holes(figure, plan.neighbours, say("Neighbours' boreholes"), GREY, numbered=False)
    return figure.update_xaxes(zeroline=False, exponentformat="none").update_yaxes(zeroline=False, scaleanchor="x")


def _add_holes(figure: Any, bores: Bores, name: str, colour: str, numbered: bool) -> None:
    tops_m, bottoms_m = ends_m(bores)
    if any(bore.tilt_deg for bore in bores):
        east_m, north_m, _ = np.stack([tops_m, bottoms_m, np.nan * tops_m], axis=1).reshape(-1, 3).T
        line = {"color": colour, "width": 1}
        figure.add_scatter(x=east_m, y=north_m, mode="lines", line=line, showlegend=False, hoverinfo="skip")
    figure.add_scatter(
        x=tops_m[:, 0],
        y=tops_m[:, 1],
        name=label(name),
        mode="markers+text" if numbered else "markers",
        marker={"color": colour, "size": 8 if len(bores) <= MOST_NUMBERED else 5},
        text=[str(number + 1) for number in range(len(bores))],
        textposition="top right",
        customdata=[(bore.length_m, bore.tilt_deg) for bore in bores],
        hovertemplate="%{text}: (%{x:.1f}; %{y:.1f}), %{customdata[0]:.0f} m, %{customdata[1]:.0f}°<extra></extra>",
    )
