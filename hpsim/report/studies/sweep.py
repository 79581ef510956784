"""A sweep as a table of its main figures, with curves and heat maps."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Block, Chart, Document, Table, Text, Warnings, shown
from hpsim.documents.digits import rounded
from hpsim.documents.words import joined, say
from hpsim.report.assumptions import study_inputs
from hpsim.report.edition import edition_of
from hpsim.report.inputs import as_written
from hpsim.report.studies.names import Names, cell, varies
from hpsim.scenario.model import Scenario
from hpsim.studies.figures import main_figures
from hpsim.studies.sweeping import Best
from hpsim.studies.variants import column_of

MOST_ROWS = 120
MOST_CURVES = 7
MOST_MARKERS = 60
MOST_TICKS = 8
MOST_ERRORS = 5
AT_LIMIT = say("Source at its limit")


def sweep_document(
    scenario: Scenario, table: pd.DataFrame, keys: Sequence[str], named: Sequence[str], best: Best
) -> Document:
    """Return the best row, the charts, the table and why variants failed."""
    names, settings, figures = Names(scenario), [column_of(key) for key in keys], main_figures(table, named)
    if best.cells and not named:
        figures = list(dict.fromkeys([best.cost, *figures]))
    columns = [*figures, *(["source_holds"] if table["source_holds"].notna().any() else [])]
    rows = [
        [*(as_written(row[key], 5) for key in settings), *(cell(row[column]) for column in columns)]
        for row in table.head(MOST_ROWS).to_dict("records")
    ]
    part = say("These are the first {count} rows.", count=MOST_ROWS) if len(table) > MOST_ROWS else ""
    note = joined(
        [part, say("The CSV table has every row, with all figures and warnings. What hardly varies has no chart.")]
    )
    errors = table["error"].value_counts().head(MOST_ERRORS)
    blocks: list[Block] = [
        Text(best_sentence(scenario, keys, best, len(table))),
        *_charts(names, table, settings, figures),
        Table(say("Variants"), [names.title(column) for column in (*settings, *columns)], rows, note, len(settings)),
        Warnings([say("{count} failed: {error}", count=count, error=error) for error, count in errors.items()]),
    ]
    blocks.append(study_inputs(scenario, keys))
    weather = "" if table["weather"].nunique() > 1 else say("Weather: {weather}", weather=scenario.weather.title)
    subtitle = joined([say("{count} variants.", count=len(table)), weather])
    return Document(say("Sweep: {name}", name=scenario.name), subtitle, blocks, edition_of(scenario))


def best_sentence(scenario: Scenario, keys: Sequence[str], best: Best, count: int) -> str:
    """Name the best row within the limits, or say why there is none."""
    names = Names(scenario)
    limits = joined(map(names.limit, best.limits), "; ")
    kept = say(
        "The limits are kept by {kept} of {count} variants ({limits}).", kept=best.kept, count=count, limits=limits
    )
    if best.cells is None:
        return joined([say("No variant is named the best."), kept, say("They have no cost.") if best.kept else ""])
    values = [(*names.parts(column), as_written(best.cells[column], 5)) for column in map(column_of, keys)]
    settings = joined((joined([label, "=", value, unit]) for label, unit, value in values), "; ")
    label, unit = names.parts(best.cost)
    least = joined([shown(rounded(best.cells[best.cost])), unit])
    found = say(
        "The best within the limits has {settings}. {label}: {least}.", settings=settings, label=label, least=least
    )
    return joined([found, kept])


def _charts(names: Names, table: pd.DataFrame, settings: Sequence[str], figures: Sequence[str]) -> list[Chart]:
    """Chart each figure along the number that has most values. Settings that find no room are held at their middle."""
    table = table.drop_duplicates(list(settings))
    across, *others = sorted(settings, key=lambda key: (not _is_number(table[key]), -table[key].nunique()))
    others = [key for key in others if table[key].nunique() > 1]
    charts = []
    few = len(table) <= MOST_CURVES * table[across].nunique()
    plane, held = _middle(names, table, others[1:])
    hatching = (
        say("Hatched: the source is at its limit.") if _at_limit(table).any() and not _is_number(table[across]) else ""
    )
    for figure in [each for each in figures if varies(table[each])] or figures[:1]:
        words = names.parts(figure)[0]
        if few:
            charts.append(Chart(words, partial(_curves, names, table, across, others, figure), hatching))
        elif table[others[0]].nunique() <= MOST_CURVES:
            charts.append(
                Chart(words, partial(_curves, names, plane, across, others[:1], figure), joined([hatching, held]))
            )
        if others and table[others[0]].nunique() > 2:
            charts.append(
                Chart(
                    say("{figure}, as a map", figure=words),
                    partial(_map, names, plane, across, others[0], figure),
                    held,
                )
            )
    return charts


def _middle(names: Names, table: pd.DataFrame, keys: Sequence[str]) -> tuple[pd.DataFrame, str]:
    values = {key: table[key].unique()[(table[key].nunique() - 1) // 2] for key in keys}
    for key, value in values.items():
        table = table[table[key] == value]
    words = joined((joined([names.title(key), "=", as_written(value)]) for key, value in values.items()), "; ")
    return table, words and say("It is drawn for {settings}.", settings=words)


def _curves(names: Names, table: pd.DataFrame, across: str, others: Sequence[str], figure: str) -> Any:
    from hpsim.documents import charts

    chart, numeric = charts.blank(names.title(across), names.title(figure)), _is_number(table[across])
    for values, rows in table.groupby(list(others), sort=False) if others else [((), table)]:
        name = charts.label(", ".join(map(as_written, values)))
        rows = rows.sort_values(across) if numeric else rows
        points = {"x": _axis(rows[across]), "y": rows[figure].tolist(), "name": name, "showlegend": bool(others)}
        if numeric:
            chart.add_scatter(**points, mode="lines+markers" if len(rows) <= MOST_MARKERS else "lines")
        else:
            chart.add_bar(**points, marker_pattern_shape=["x" if each else "" for each in _at_limit(rows)])
    chart.update_layout(legend_title_text=charts.label(joined(map(names.title, others), ", ")))
    if numeric:
        if table[across].nunique() <= MOST_TICKS and table[across].eq(table[across].round()).all():
            chart.update_xaxes(tickvals=table[across].unique().tolist())
        return _crossed(chart, table, across, figure, "black")
    return chart.update_xaxes(type="category")


def _map(names: Names, table: pd.DataFrame, across: str, up: str, figure: str) -> Any:
    from hpsim.documents import charts

    field = table.set_index([up, across])[figure].unstack(sort=False)
    field = field.sort_index() if _is_number(table[up]) else field
    field = field.sort_index(axis=1) if _is_number(table[across]) else field
    titles = names.title(across), names.title(up), names.title(figure)
    chart = charts.heat_map(_axis(field.columns), _axis(field.index), field.to_numpy(dtype=float).tolist(), *titles)
    return _crossed(chart, table, across, up, charts.VERMILION)


def _crossed(chart: Any, table: pd.DataFrame, x: str, y: str, colour: str) -> Any:
    """Mark the variants whose source does not hold."""
    from hpsim.documents.charts import label

    rows = table[_at_limit(table)]
    marker = {"symbol": "x-thin", "size": 8 if len(table) <= 400 else 3, "line": {"width": 1.3, "color": colour}}
    if len(rows):
        points = {"x": _axis(rows[x]), "y": _axis(rows[y])}
        chart.add_scatter(
            **points, name=label(AT_LIMIT), mode="markers", marker=marker, hoverinfo="skip", showlegend=True
        )
    return chart


def _at_limit(table: pd.DataFrame) -> pd.Series:
    return table["source_holds"].eq(False)


def _is_number(values: Any) -> bool:
    return values.dtype.kind in "iuf"


def _axis(values: Any) -> list[Any]:
    from hpsim.documents.charts import label

    return values.tolist() if _is_number(values) else [label(each) for each in values]
