"""Draws the charts that components declare."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hpsim.documents.blocks import Chart
from hpsim.documents.charts import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SEQUENTIAL, SKY, VERMILION, label
from hpsim.documents.words import joined
from hpsim.engine.charts import AIR, Curve, DeclaredChart
from hpsim.engine.component import Declaration
from hpsim.engine.own_chart import OwnChart
from hpsim.engine.plans import DeclaredPlan
from hpsim.report.course import Course, curve, field, panels
from hpsim.report.groups import groups_of
from hpsim.report.site_plan import draw_plan
from hpsim.scenario.model import definition
from hpsim.simulation.result import Run, record_of
from hpsim.units import split_unit

_COLOURS = {
    "blue": BLUE,
    "orange": ORANGE,
    "green": GREEN,
    "red": VERMILION,
    "sky": SKY,
    "purple": PURPLE,
    "grey": GREY,
    "black": INK,
}
_DAILY: dict[str, Any] = {"mean": np.mean, "max": np.max, "sum": np.sum}
_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"line": {"dash": "dot"}},
    "area": {"fill": "tozeroy"},
    "level": {"line": {"dash": "dash", "width": 1}, "hoverinfo": "skip"},
}


def component_charts(result: Run, prefix: str = "") -> list[Chart]:
    """Return the charts of every component that has any. Of many like parts, the first stands for all."""
    record = record_of(result)
    return [
        Chart(joined([prefix, record.label(name), ": ", chart.title], ""), draw)
        for name in groups_of(record.declared, definition(result.scenario).wiring)
        for chart in record.declared[name].charts.values()
        if (draw := _drawing(chart, Course(record, name)))
    ]


def _drawing(chart: DeclaredChart, course: Course) -> Callable[[], Any] | None:
    """Return what draws a chart, or None if it has nothing to show."""
    if isinstance(chart, DeclaredPlan):
        plan = chart.rule(course.component)
        return None if plan is None else partial(draw_plan, plan)
    return partial(_draw, chart, course) if chart.needs is None or course.trace[chart.needs].any() else None


def _draw(chart: DeclaredChart, course: Course) -> Any:
    if isinstance(chart, OwnChart):
        return chart.draw(course.trace)
    titles = list(dict.fromkeys(_panel(each) for each in chart.curves))
    if chart.curves[0].kind == "heat_map":
        figure = _heat_map(chart.curves[0], course)
    else:
        figure = panels(course, *map(label, titles))
        for each, spare_colour in zip(chart.curves, np.resize(list(_COLOURS), len(chart.curves)), strict=True):
            _add(figure, course, titles.index(_panel(each)) + 1, each, _COLOURS[each.colour or spare_colour])
    if chart.downwards in titles:
        axis = {"autorange": "reversed", "rangemode": "tozero"}
        figure.update_layout({f"yaxis{titles.index(chart.downwards) + 1}": axis})
    return figure


def _heat_map(declared: Curve, course: Course) -> Any:
    name = str(declared.values)
    values = course.profile(name, _DAILY[declared.daily])
    component = course.record.declared[course.name]
    at_m = component.fields[name].at_m
    places = getattr(course.component, at_m) if at_m else np.arange(values.shape[1]) + 1
    colours = "Blues" if declared.colour == "blue" else SEQUENTIAL
    return field(course, label(declared.panel), places, curve_label(declared, component), values, colours)


def _add(figure: Any, course: Course, row: int, declared: Curve, colour: str) -> None:
    values = _level(declared, course) if declared.kind == "level" else _points(declared, course)
    name = curve_label(declared, course.record.declared[course.name])
    if values is None:
        return
    if declared.kind == "bars":
        marker = {"color": colour, "line_width": 0}
        figure.add_bar(x=course.milliseconds, y=values, yaxis=f"y{row}", name=label(name), marker=marker)
        figure.update_layout(bargap=0)
    else:
        style = {"line": {"width": 0.8}} if declared.values == AIR else _STYLES[declared.kind]
        curve(figure, course, row, name, values, colour, **style)


def _level(declared: Curve, course: Course) -> Any:
    """Return the same value for each point, unless it is a setting that is unset."""
    rule = declared.values
    value = getattr(course.component, rule) if isinstance(rule, str) else rule(course.trace)
    if value is None or not np.isfinite(value):
        return None
    return np.full(len(course.times), value, dtype=np.float32)


def _points(declared: Curve, course: Course) -> Any:
    rule = declared.values
    if rule == AIR:
        return course.air_c()
    values = course.trace[rule] if isinstance(rule, str) else np.asarray(rule(course.trace))
    if declared.during:
        return course.running(values, declared.during)
    return course.of(values, _DAILY[declared.daily])


def curve_label(declared: Curve, component: Declaration) -> str:
    """Return what the legend calls a curve."""
    name = str(declared.values)
    own = component.fields.get(name)
    return declared.label or (own.label if own else split_unit(name.replace(".", "_"))[0].capitalize())


def _panel(declared: Curve) -> str:
    return declared.panel or split_unit(str(declared.values))[1]
