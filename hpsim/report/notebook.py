"""A result in a notebook."""

from collections.abc import Sequence
from typing import Any

from hpsim.documents.blocks import Document, Text
from hpsim.documents.charts import COLOURS
from hpsim.documents.page import fragment
from hpsim.errors import InputError, suggest
from hpsim.report.course import Course, curve, panels
from hpsim.report.runs import runs_document
from hpsim.report.verdict import verdict
from hpsim.simulation.result import Run, record_of
from hpsim.units import unit_of


def result_html(result: Run) -> str:
    """Return the verdict, the warnings and the figures."""
    document = runs_document([result])
    return fragment(Document(document.title, document.subtitle, [Text(verdict(result)), *reversed(document.blocks)]))


def plot(result: Run, columns: Sequence[str]) -> Any:
    """Return columns of the series over time, with a panel for each unit."""
    series, record = result.series, record_of(result)
    for name in columns:
        if name not in series:
            raise InputError(f"{name} is not a column of the series. {suggest(name, series.columns)}")
    if not columns:
        powers = [str(end) for account in ("heat_delivered", "source_heat") for end in record.account_w(account)]
        powers += [str(end) for end, power_w in record.account_w("cooling_delivered").items() if power_w.any()]
        states = [f"{name}.{key}" for name, each in record.declared.items() for key in each.with_role("state")]
        columns = [
            *powers,
            "weather.air_temperature_c",
            *(name for name in states if unit_of(name) in ("°C", "m", "mm")),
        ]
    units = list(dict.fromkeys(map(unit_of, columns)))
    course = Course(record, "", record.steps * record.step_h // len(series))
    figure = panels(course, *units)
    for number, name in enumerate(columns):
        curve(figure, course, units.index(unit_of(name)) + 1, name, series[name], COLOURS[number % len(COLOURS)])
    return figure
