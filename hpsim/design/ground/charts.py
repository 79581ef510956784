"""The pictures of ``hpsim ground``: sections to scale, with the pipes and boards drawn in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from hpsim.design.ground.case import Board, Case, SoilBlock
from hpsim.design.ground.forcing import spoken
from hpsim.design.ground.frost import Frost, Snapshot
from hpsim.documents import charts
from hpsim.documents.blocks import Chart
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.physics.kernel import Vector

_DEPTH, _FROST_DEPTH = say("Depth (m)"), say("Frost depth (m)")
_FOAM = "#F3E3A2"
# How much is shown beside the outermost thing, and below the deepest thing or frost.
_BESIDE_M, _BELOW_M = 3.5, 0.6
# What the legend and an axis take of the height, and a picture's width on the page.
_FRAME_PX, _WIDTH_PX, _TALLEST_PX = 110, 740, 560
# Yellow is too faint for a line.
_COLOURS = [each for each in charts.COLOURS if each != charts.YELLOW]


class _View(NamedTuple):
    """The part of a section where something happens."""

    left_m: float
    right_m: float
    bottom_m: float


def case_charts(result: Frost) -> Iterator[Chart]:
    """Return the pictures of one case. Ground that is the same all across gets profiles in place of sections."""
    if len(result.x_m) == 1:
        yield Chart(say("Frost depth through the year"), partial(_depth_by_month, result))
        yield Chart(say("Temperature by depth"), partial(_profiles, result))
        return
    note = say("Months after the frost date are dashed, and start hidden. On screen, click a month to show or hide it.")
    yield Chart(say("The 0 °C isotherm month by month"), partial(_isotherms, result), note)
    for date, snapshot in result.fields.items():
        yield Chart(
            say("Temperature on {date}", date=spoken(date)),
            partial(_field, result, snapshot),
            say("The black line is 0 °C."),
        )
    yield Chart(say("Frost depth on {date}", date=spoken(result.summary["date"])), partial(_frost_depth, result))


def ranking_charts(results: Sequence[Frost]) -> list[Chart]:
    """Return the pictures that compare cases, and after them each case's own."""
    own = [
        replace(each, title=joined([one.summary["name"], each.title], ": "))
        for one in results
        for each in case_charts(one)
    ]
    return [
        Chart(say("The frost fronts"), partial(_fronts, results), say("Click a case to hide it.")),
        Chart(
            say("What a gentle front costs in heat"),
            partial(_slope_by_loss, results),
            say("A cross has frost under a pipe."),
        ),
        *own,
    ]


def _view(*results: Frost) -> _View:
    places_m: list[float] = []
    depths_m = [1.0, *(each.frost_depth_m.max() for result in results for each in result.snapshots.values())]
    for case in (each.case for each in results):
        things: list[Board | SoilBlock] = [*case.boards.values(), *case.blocks.values()]
        for thing in things:
            places_m += thing.x_m
            depths_m += thing.depth_m
        for pipe in case.pipes.values():
            places_m.append(pipe.x_m)
            depths_m.append(pipe.depth_m + pipe.size.radius_m)
        for edge in case.boundaries.values():
            places_m += edge.span_m if edge.span_m and edge.is_level else ()
    edges_m = [edge for each in results for edge in each.case.section.x_m]
    places_m = places_m or edges_m
    return _View(
        max(min(places_m) - _BESIDE_M, min(edges_m)),
        min(max(places_m) + _BESIDE_M, max(edges_m)),
        min(max(depths_m) + _BELOW_M, max(each.case.section.depth_m for each in results)),
    )


def _within(places_m: Vector, low_m: float, high_m: float) -> slice:
    """Return the cells in a range and one more at each end, so that a picture fills its frame."""
    first, end = np.searchsorted(places_m, (low_m, high_m))
    return slice(max(first - 1, 0), end + 1)


def _cropped(result: Frost, snapshot: Snapshot, view: _View) -> dict[str, Any]:
    rows, columns = _within(result.depth_m, 0.0, view.bottom_m), _within(result.x_m, view.left_m, view.right_m)
    temperature_c = snapshot.temperature_c[rows, columns].astype(np.float32)
    return {"x": result.x_m[columns], "y": result.depth_m[rows], "z": temperature_c}


def _axes(case: Case, view: _View, y_title: str = _DEPTH) -> go.Figure:
    figure = charts.blank(say("Radius (m)") if case.section.coordinates == "cylindrical" else "x (m)", y_title)
    figure.update_xaxes(range=(view.left_m, view.right_m), constrain="domain", zeroline=False)
    return figure.update_yaxes(range=(view.bottom_m, 0.0), constrain="domain")


def _section(case: Case, view: _View) -> go.Figure:
    """Return axes to scale, with the soils' outlines, the boards and the pipes."""
    height = min(_FRAME_PX + _WIDTH_PX * view.bottom_m / (view.right_m - view.left_m), _TALLEST_PX)
    figure = _axes(case, view).update_yaxes(scaleanchor="x").update_layout(height=max(height, 2 * _FRAME_PX))
    for name, region in (*case.layers.items(), *case.blocks.items()):
        (x0, x1), (y0, y1) = getattr(region, "x_m", (view.left_m, view.right_m)), region.depth_m
        text = {
            "text": charts.label(words(name)),
            "textposition": "top left",
            "font": {"size": 11, "color": charts.INK},
        }
        line = {"color": charts.GREY, "width": 1, "dash": "dot"}
        figure.add_shape(type="rect", x0=x0, x1=x1, y0=y0, y1=y1, line=line, label=text)
    outline = {"color": charts.INK, "width": 1}
    for board in case.boards.values():
        half_m = 0.5 * board.thickness_m
        (x0, x1), (y0, y1) = (
            each if len(each) == 2 else (each[0] - half_m, each[0] + half_m) for each in (board.x_m, board.depth_m)
        )
        figure.add_shape(type="rect", x0=x0, x1=x1, y0=y0, y1=y1, line=outline, fillcolor=_FOAM)
    for pipe in case.pipes.values():
        for radius_m, colour in ((pipe.size.radius_m, _FOAM), (0.5 * pipe.size.carrier_diameter_m, charts.GREY)):
            x0, x1, y0, y1 = (centre + side * radius_m for centre in (pipe.x_m, pipe.depth_m) for side in (-1, 1))
            figure.add_shape(type="circle", x0=x0, x1=x1, y0=y0, y1=y1, line=outline, fillcolor=colour)
    return figure


def _add_isotherm(figure: go.Figure, cells: dict[str, Any], line: dict[str, Any], **options: Any) -> None:
    level = {"coloring": "none", "start": 0.0, "end": 0.0, "size": 1.0}
    figure.add_contour(**cells, contours=level, line=line | {"width": 2}, hoverinfo="skip", showscale=False, **options)


def _isotherms(result: Frost) -> go.Figure:
    view, dates = _view(result), list(result.snapshots)
    figure = _section(result.case, view).update_layout(showlegend=True)
    frozen = {date: each for date, each in result.months.items() if each.frost_depth_m.any()}
    for (date, snapshot), colour in zip(frozen.items(), cycle(_COLOURS)):
        is_later = dates.index(date) > dates.index(result.summary["date"])
        line = {"color": colour, "dash": "dash" if is_later else "solid"}
        shown = {"visible": "legendonly" if is_later else True, "showlegend": True}
        _add_isotherm(figure, _cropped(result, snapshot, view), line, name=spoken(date), **shown)
    if not frozen:
        figure.add_annotation(text=say("No frost"), xref="x domain", yref="y domain", x=0.02, y=0.05, showarrow=False)
    return figure


def _field(result: Frost, snapshot: Snapshot) -> go.Figure:
    view = _view(result)
    figure, cells = _section(result.case, view), _cropped(result, snapshot, view)
    # Blue is frost and red is not, each over its own range, since the soil at a pipe is far warmer than frost is cold.
    low_c, high_c = min(float(np.nanmin(cells["z"])), -1.0), max(float(np.nanmax(cells["z"])), 1.0)
    zero = low_c / (low_c - high_c)
    scale = [(0.0, charts.BLUE), (zero, "#E3F1FA"), (zero, "#FFF6E8"), (0.6 * zero + 0.4, "#F2A65A"), (1.0, "#A63603")]
    figure.add_heatmap(
        **cells,
        zmin=low_c,
        zmax=high_c,
        zsmooth="best",
        connectgaps=True,
        colorscale=scale,
        colorbar=charts.colour_bar(say("Temperature (°C)")),
        hovertemplate="%{x:.2f} m, %{y:.2f} m: %{z:.2f} °C<extra></extra>",
    )
    _add_isotherm(figure, cells, {"color": charts.INK}, showlegend=False)
    return figure


def _add_front(figure: go.Figure, result: Frost, **options: Any) -> None:
    depth_m = result.snapshots[result.summary["date"]].frost_depth_m
    x_m = [result.x_edges_m[0], *result.x_m, result.x_edges_m[-1]]
    figure.add_scatter(x=x_m, y=np.pad(depth_m, 1, "edge"), mode="lines", hoverinfo="x+y+name", **options)
    figure.update_traces(xhoverformat=".2f", yhoverformat=".2f")


def _frost_depth(result: Frost) -> go.Figure:
    figure = _section(result.case, _view(result))
    _add_front(figure, result, name=say("Lowest 0 °C isotherm"), fill="tozeroy", fillcolor="rgba(86, 180, 233, 0.2)")
    if (middle_m := result.summary["steepest_at_x_m"]) is not None:
        ends_m = middle_m + result.case.results.slope_base_m * np.array([-0.5, 0.5])
        depths_m = np.interp(ends_m, result.x_m, result.snapshots[result.summary["date"]].frost_depth_m)
        name = say("Steepest slope, {steepest_slope:.2f} m/m", steepest_slope=result.summary["steepest_slope"])
        figure.add_scatter(x=ends_m, y=depths_m, name=charts.label(name), line={"color": charts.VERMILION, "width": 4})
    return figure


def _fronts(results: Sequence[Frost]) -> go.Figure:
    figure = _axes(results[0].case, _view(*results), _FROST_DEPTH).update_layout(height=440)
    styles = [{"color": colour, "dash": dash} for dash in ("solid", "dash", "dot", "dashdot") for colour in _COLOURS]
    for result, line in zip(results, cycle(styles)):
        _add_front(figure, result, name=charts.label(result.summary["name"]), line=line)
    return figure


def _slope_by_loss(results: Sequence[Frost]) -> go.Figure:
    summaries = [each.summary for each in results]
    figure = charts.blank(say("Mean heat loss (W/m)"), say("Steepest slope (m/m)"), 440)
    losses = [each["heat_loss_w_per_m"] for each in summaries]
    if room_for_names := 0.4 * (max(losses) - min(losses)):
        figure.update_xaxes(range=[min(losses) - room_for_names, max(losses) + room_for_names])
    return figure.add_scatter(
        x=losses,
        y=[each["steepest_slope"] for each in summaries],
        text=[charts.label(each["name"]) for each in summaries],
        marker={"size": 9, "symbol": ["x" if each["frost_under_pipes"] else "circle" for each in summaries]},
        mode="markers+text",
        textposition=[("middle right", "middle left")[rank % 2] for rank in range(len(summaries))],
        cliponaxis=False,
    )


def _depth_by_month(result: Frost) -> go.Figure:
    depths_m: dict[str, Any] = {say("Frost depth"): [each.frost_depth_m[0] for each in result.snapshots.values()]}
    figure = charts.lines(
        [charts.label(spoken(date)) for date in result.snapshots], depths_m, "", _FROST_DEPTH, markers=True
    )
    return figure.update_yaxes(range=(_view(result).bottom_m, 0.0))


def _profiles(result: Frost) -> go.Figure:
    figure = charts.blank(say("Temperature (°C)"), _DEPTH, 440)
    styles = [{"color": colour, "dash": dash} for dash in ("solid", "dash") for colour in _COLOURS[:6]]
    for (date, snapshot), line in zip(result.snapshots.items(), cycle(styles)):
        figure.add_scatter(x=snapshot.temperature_c[:, 0], y=result.depth_m, name=spoken(date), mode="lines", line=line)
    return figure.update_yaxes(range=(min(2.0 * _view(result).bottom_m, result.case.section.depth_m), 0.0))
