"""Each source through the year, drawn in the way that suits its type."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from hpsim.report.charts import BLUE, GREY, ORANGE, SKY, VERMILION
from hpsim.report.course import Course, curve, panels
from hpsim.report.document import Chart
from hpsim.simulation.record import Record


def _temperatures(figure: Any, course: Course, row: int, water: str | None) -> None:
    curve(figure, course, row, "Air", course.air_c(), GREY, line={"width": 0.8})
    if water:
        curve(figure, course, row, "Water", course.of(water), VERMILION)
    curve(figure, course, row, "Brine in", course.running("brine.inlet_c", "brine.share"), ORANGE, line={"dash": "dot"})


def _ice_store(course: Course) -> Any:
    figure, store = panels(course, "Depth (m)", "Temperature (°C)"), course.component
    curve(figure, course, 1, "Slush", course.of("slush_depth_m", np.max), SKY, fill="tozeroy")
    curve(figure, course, 1, "Compact ice", course.of("compact_ice_m", np.max), BLUE, fill="tozeroy")
    coils_m = np.full(len(course.times), store.depth_m - store.coil_diameter_m, dtype=np.float32)
    curve(
        figure, course, 1, "Top of the coils", coils_m, "#1F2933", line={"dash": "dash", "width": 1}, hoverinfo="skip"
    )
    _temperatures(figure, course, 2, "water_temperature_c")
    return figure.update_layout(yaxis_range=[store.depth_m, 0])


Drawer = Callable[[Course], Any]

_CHARTS: Mapping[str, list[tuple[str, Drawer]]] = {
    "ice_store": [("slush and ice over the water's temperature", _ice_store)],
}


def source_charts(record: Record, prefix: str = "") -> list[Chart]:
    """Return the charts of every component that has any."""
    return [
        Chart(f"{prefix}{name}: {title}", partial(draw, Course(record, name)))
        for name, declared in record.declared.items()
        for title, draw in _CHARTS.get(declared.type_name, [])
    ]
