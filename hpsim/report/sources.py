"""Each source through the year, drawn in the way that suits its type."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hpsim.report.charts import BLUE, GREEN, GREY, ORANGE, PURPLE, SEQUENTIAL, SKY, VERMILION
from hpsim.report.course import Course, curve, field, panels
from hpsim.report.document import Chart
from hpsim.simulation.record import Record


def _temperatures(figure: Any, course: Course, row: int, water: str | None) -> None:
    curve(figure, course, row, "Air", course.air_c(), GREY, line={"width": 0.8})
    if water:
        curve(figure, course, row, "Water", course.of(water), VERMILION)
    curve(figure, course, row, "Brine in", course.running("brine.inlet_c", "brine.share"), ORANGE, line={"dash": "dot"})


def _level(figure: Any, course: Course, row: int, name: str, value: float | None) -> None:
    if value is not None and np.isfinite(value):
        values = np.full(len(course.times), value, dtype=np.float32)
        curve(figure, course, row, name, values, "#1F2933", line={"dash": "dash", "width": 1}, hoverinfo="skip")


def _ice_store(course: Course) -> Any:
    figure, store = panels(course, "Depth (m)", "Temperature (°C)"), course.component
    curve(figure, course, 1, "Slush", course.of("slush_depth_m", np.max), SKY, fill="tozeroy")
    curve(figure, course, 1, "Compact ice", course.of("compact_ice_m", np.max), BLUE, fill="tozeroy")
    _level(figure, course, 1, "Top of the coils", store.depth_m - store.coil_diameter_m)
    _temperatures(figure, course, 2, "water_temperature_c")
    return figure.update_layout(yaxis_range=[store.depth_m, 0])


def _lake_collector(course: Course) -> Any:
    figure, collector = panels(course, "Ice diameter (m)", "Lift (kg/m)"), course.component
    bare_m = np.full(len(course.times), collector.hose.outer_diameter_m, dtype=np.float32)
    curve(figure, course, 1, "Bare hose", bare_m, GREY, hoverinfo="skip", showlegend=False)
    curve(figure, course, 1, "Thickest ice", course.of("ice_diameter_m", np.max), BLUE, fill="tonexty")
    curve(figure, course, 2, "Lift", course.of("lift_kg_per_m", np.max), GREEN)
    _level(figure, course, 2, "Ballast", collector.ballast_kg_per_m)
    return figure


def _ice_along_hose(course: Course) -> Any:
    lengths_m = course.component.cells.length_m
    middles_m = np.cumsum(lengths_m) - lengths_m / 2
    diameters_m = course.profile("ice_diameters_m", np.max)
    return field(course, "From the brine's inlet (m)", middles_m, "Diameter (m)", diameters_m, "Blues")


def _lake(course: Course) -> Any:
    figure = panels(course, "Ice and snow (m)", "Temperature (°C)")
    curve(figure, course, 1, "Ice", course.of("ice_m", np.max), BLUE, fill="tozeroy")
    curve(figure, course, 1, "Snow", course.of("snow_depth_m", np.max), "#1F2933", line={"width": 1})
    curve(figure, course, 2, "Surface", course.of("surface_c"), VERMILION)
    curve(figure, course, 2, "Bottom", course.of("bottom_c"), PURPLE, line={"dash": "dash"})
    return figure


def _lake_cooling(course: Course) -> Any:
    figure = panels(course, "Cooling (K)")
    curve(figure, course, 1, "At the takers", course.of("taker_cooling_k"), GREEN)
    curve(figure, course, 1, "Whole lake", course.of("cooling_k"), GREY, line={"dash": "dot"})
    return figure


def _lake_by_depth(course: Course) -> Any:
    depths_m = course.component.layer_depths_m
    figure = field(course, "Depth (m)", depths_m, "Temperature (°C)", course.profile("temperature_c"), SEQUENTIAL)
    return figure.update_yaxes(autorange="reversed")


def _pool(course: Course) -> Any:
    figure = panels(course, "Temperature (°C)")
    curve(figure, course, 1, "Air", course.air_c(), GREY, line={"width": 0.8})
    filled = course.of("stored_j", np.min) > 0
    curve(figure, course, 1, "Water", np.where(filled, course.of("temperature_c"), np.nan), VERMILION)
    return figure


def _wind_convector(course: Course) -> Any:
    figure = panels(course, "Frost (mm)", "Defrosts (a day)", "k (W/m²K)", "Temperature (°C)")
    curve(figure, course, 1, "Frost", course.of("frost_mm", np.max), BLUE, fill="tozeroy")
    defrosts = course.of("defrosts_per_h", np.sum)
    figure.add_bar(
        x=course.milliseconds, y=defrosts, yaxis="y2", name="Defrosts", marker={"color": VERMILION, "line_width": 0}
    )
    curve(figure, course, 3, "k", course.running("k_w_per_m2_k", "running_share"), GREEN)
    _temperatures(figure, course, 4, None)
    return figure.update_layout(bargap=0, yaxis3_rangemode="tozero")


def _solar_absorber(course: Course) -> Any:
    figure = panels(course, "Heat (kW)", "Temperature (°C)")
    curve(figure, course, 1, "Heat given", course.of("heat_w") / 1e3, GREEN, fill="tozeroy")
    _temperatures(figure, course, 2, None)
    return figure


def _buffer_tank(course: Course) -> Any:
    figure = panels(course, "Temperature (°C)")
    curve(figure, course, 1, "Top", course.of("top_c"), VERMILION)
    curve(figure, course, 1, "Bottom", course.of("bottom_c"), BLUE)
    return figure


def _on_the_circuit(course: Course, water: str | None = None) -> Any:
    figure = panels(course, "Temperature (°C)")
    _temperatures(figure, course, 1, water)
    curve(figure, course, 1, "Brine out", course.running("brine.outlet_c", "brine.share"), BLUE)
    return figure


class _Plate(NamedTuple):
    """A chart, which is left out if the field that it ``needs`` is zero throughout."""

    title: str
    draw: Callable[[Course], Any]
    needs: str | None = None


_CHARTS: Mapping[str, list[_Plate]] = {
    "ice_store": [_Plate("slush and ice over the water's temperature", _ice_store)],
    "lake_collector": [
        _Plate("temperatures", partial(_on_the_circuit, water="water_temperature_c")),
        _Plate("ice and lift", _lake_collector, needs="ice_kg"),
        _Plate("ice along the hose", _ice_along_hose, needs="ice_kg"),
    ],
    "lake": [
        _Plate("ice and temperatures", _lake),
        _Plate("temperature by depth", _lake_by_depth),
        _Plate("cooling by the plant", _lake_cooling, needs="heat_w"),
    ],
    "lake_intake": [_Plate("temperatures", _on_the_circuit)],
    "wind_convector": [_Plate("frost, defrosts and heat transfer", _wind_convector)],
    "solar_absorber": [_Plate("heat and temperatures", _solar_absorber)],
    "buffer_tank": [_Plate("temperatures", _buffer_tank)],
    "pool": [_Plate("temperature", _pool)],
}


def source_charts(record: Record, prefix: str = "") -> list[Chart]:
    """Return the charts of every component that has any."""
    return [
        Chart(f"{prefix}{name}: {plate.title}", partial(plate.draw, Course(record, name)))
        for name, declared in record.declared.items()
        for plate in _CHARTS.get(declared.type_name, [])
        if plate.needs is None or record.traces[name][plate.needs].any()
    ]
