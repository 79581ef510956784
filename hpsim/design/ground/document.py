"""What ``hpsim ground`` shows and writes."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hpsim.design.ground.case import Surface
from hpsim.design.ground.forcing import spoken
from hpsim.design.ground.frost import Frost
from hpsim.documents.blocks import Block, Document, Highlights, Table, Text, Warnings, shown
from hpsim.documents.csv_text import csv_text
from hpsim.documents.edition import Edition
from hpsim.documents.settings import choice, settings_in, settings_table, words
from hpsim.documents.words import joined, say
from hpsim.physics.ground.frost_front import isotherm_points_m

_SLOPE = say("Steepest slope (m/m)")
_THINGS = {
    "layers": say("Layer"),
    "blocks": say("Block"),
    "boards": say("Board"),
    "pipes": say("Pipe"),
    "boundaries": say("Edge"),
}
_ALWAYS_STATED = ("x_m", "depth_m", "thickness_m", "conductivity_w_per_m_k", "start", "warmup_years")
_EXTREME = say("in the extreme winter")  # which a ready case adds to its layout's description
_RANKED = ("steepest_slope", "frost_depth_m", "least_frost_depth_m", "frost_under_pipes", "heat_loss_w_per_m")


def ground_document(results: Sequence[Frost], with_charts: bool) -> Document:
    """Return one case in full, or the ranking of several."""
    edition = Edition(terms=_terms(results))
    if len(results) == 1:
        return Document(
            results[0].summary["name"], _about(results[0]), [*_case_blocks(results[0], with_charts)], edition
        )
    warnings = [joined([each.summary["name"], text], ": ") for each in results for text in each.summary["warnings"]]
    if len({(each.case.results.frost_date, each.case.results.slope_base_m) for each in results}) > 1:
        warnings.append(
            say("The slopes are not read alike. Give the cases one results.frost_date and one slope_base_m.")
        )
    blocks: list[Block] = [Text(_best(results)), Warnings(warnings), _ranking(results)]
    notes = [
        joined([each.summary["name"], joined(each.summary["notes"])], ": ") for each in results if each.summary["notes"]
    ]
    blocks += map(Text, notes)
    if with_charts:
        from hpsim.design.ground.charts import ranking_charts

        blocks += ranking_charts(results)
    blocks += [_inputs(each, say("Inputs of {plant}", plant=each.summary["name"])) for each in results]
    return Document(say("Ground frost"), say("{count} cases, the best first", count=len(results)), blocks, edition)


def _terms(results: Sequence[Frost]) -> dict[str, str]:
    """Return the labels of the keys that warnings and notes name."""
    terms: dict[str, str] = {}
    for case in (each.case for each in results):
        terms |= {each.key: each.labels[-1] for each in settings_in(case)}
        terms |= {f"{kind}.{name}": words(name) for kind in _THINGS for name in getattr(case, kind)}
    return terms | {"slope_base_m": terms["results.slope_base_m"], "simulation.start_c": say("Starting temperature")}


def _inputs(result: Frost, title: str) -> Table:
    """Return the section, the surface and each thing in the ground, without the settings that are zero by default."""
    case = result.case
    tables: dict[str, Any] = {say("Cross-section"): case.section, say("Surface"): case.surface}
    for kind, label in _THINGS.items():
        tables |= {joined([label, words(name)], ": "): each for name, each in getattr(case, kind).items()}
    tables |= {say("Simulation"): case.simulation}
    groups = {heading: settings_in(table, _stated(table)) for heading, table in tables.items()}
    return settings_table(title, groups)


def _stated(table: Any) -> dict[str, Any]:
    always = {key: True for key in _ALWAYS_STATED if key in type(table).model_fields}
    return always | table.model_dump(exclude_unset=True)


def _verdict(summary: dict[str, Any]) -> str:
    depth = say(
        "On {date} the frost reaches {depth} m.", date=spoken(summary["date"]), depth=shown(summary["frost_depth_m"])
    )
    if not summary["pipes"]:
        return depth
    if summary["frost_under_pipes"]:
        return joined([depth, say("The soil under a pipe freezes during the year, so the pipe may heave.")])
    return joined([depth, say("The soil under the pipes stays unfrozen all year.")])


def _best(results: Sequence[Frost]) -> str:
    best = results[0].summary
    winner = say(
        "“{case}” ranks first, with a steepest slope of {slope} m/m.",
        case=best["name"],
        slope=shown(best["steepest_slope"]),
    )
    return joined([winner, _verdict(best)])


def ground_files(results: Sequence[Frost]) -> dict[str, str]:
    """Return the numbers as CSV files by name. Each row starts with its case."""
    tables: dict[str, list[pd.DataFrame]] = {}
    for result in results:
        for name, columns in _tables(result):
            frame = pd.DataFrame(columns)
            frame.insert(0, "case", result.summary["name"])
            tables.setdefault(name, []).append(frame)
    return {f"{name}.csv": csv_text(pd.concat(frames)) for name, frames in tables.items()}


def _tables(result: Frost) -> Iterator[tuple[str, Any]]:
    summary = result.summary
    yield "ranking", [{key: summary[key] for key in ("date", *_RANKED)}]
    yield "months", summary["months"]
    if summary["pipes"]:
        yield "pipes", [{"pipe": name} | figures for name, figures in summary["pipes"].items()]
    for date, each in result.snapshots.items():
        yield "frost_depths", {"date": date, "x_m": result.x_m, "frost_depth_m": each.frost_depth_m}
        points_m = isotherm_points_m(result.x_m, result.depth_m, each.temperature_c)
        yield "isotherms", {"date": date, "x_m": points_m[:, 0], "depth_m": points_m[:, 1]}
    x_m, depth_m = (each.ravel() for each in np.meshgrid(result.x_m, result.depth_m))
    for date, each in result.fields.items():
        yield "fields", {"date": date, "x_m": x_m, "depth_m": depth_m, "temperature_c": each.temperature_c.ravel()}


def _about(result: Frost) -> str:
    layout, extreme, rest = result.case.description.rstrip(". ").partition(f", {_EXTREME}")
    description = joined([joined([layout, _EXTREME if extreme else ""], ", "), rest], "")
    snow = say("It has snow in winter.") if any(result.case.surface.snow_depth_m) else ""
    return joined([description, joined([_surface(result.case.surface), snow])], ". ")


def _surface(surface: Surface) -> str:
    if surface.weather:
        return say("The surface has the air of {weather}.", weather=choice(Path(surface.weather).name))
    if surface.mean_c is not None:
        return say("The surface has {mean:g} ± {swing:g} °C.", mean=surface.mean_c, swing=surface.amplitude_k)
    return say(
        "The surface has a heat flow of {mean:g} ± {swing:g} W/m².",
        mean=surface.mean_w_per_m2,
        swing=surface.amplitude_w_per_m2,
    )


def _ranking(results: Sequence[Frost]) -> Table:
    dates = joined(dict.fromkeys(spoken(each.summary["date"]) for each in results), say(" or "))
    return Table(
        say("Ranking"),
        (
            "",
            say("Case"),
            _SLOPE,
            say("Frost depth (m)"),
            say("Least frost depth (m)"),
            say("Frost under pipes"),
            say("Heat loss (W/m)"),
        ),
        [(rank, each.summary["name"], *(each.summary[key] for key in _RANKED)) for rank, each in enumerate(results, 1)],
        say(
            "The frost front is that of {dates}: the gentler, the more evenly the road heaves. Cases with "
            "frost under a pipe at any time of the year come last. The heat loss is the year's mean, for all "
            "pipes.",
            dates=dates,
        ),
        text_columns=2,
    )


def _case_blocks(result: Frost, with_charts: bool) -> Iterator[Block]:
    summary = result.summary
    figures = [(say("Frost depth on {date}", date=spoken(summary["date"])), summary["frost_depth_m"], "m")]
    if len(result.x_m) > 1:
        figures.append((say("Least frost depth"), summary["least_frost_depth_m"], "m"))
        figures.append((say("Steepest slope of the front"), summary["steepest_slope"], "m/m"))
    if summary["pipes"]:
        figures.append((say("Frost under the pipes"), summary["frost_under_pipes"], ""))
        figures.append((say("Mean heat loss"), summary["heat_loss_w_per_m"], "W/m"))
    yield Highlights(figures)
    yield Text(_verdict(summary))
    yield Warnings(summary["warnings"])
    if with_charts:
        from hpsim.design.ground.charts import case_charts

        yield from case_charts(result)
    yield _months(result)
    if summary["pipes"]:
        yield Table(
            say("Pipes"),
            (
                "",
                say("Mean heat loss (W/m)"),
                say("In the year (kWh/m)"),
                say("Coldest soil below (°C)"),
                say("Frost below"),
            ),
            [(words(name), *each.values()) for name, each in summary["pipes"].items()],
        )
    run = say(
        "{cells:,} cells in steps of {time_step_s:.4g} s.", cells=summary["cells"], time_step_s=summary["time_step_s"]
    )
    balance = say(
        "Energy is conserved to {energy_balance_error:.0e}.", energy_balance_error=summary["energy_balance_error"]
    )
    yield Text(joined([*summary["notes"], run, balance]))
    yield _inputs(result, say("Inputs"))


def _months(result: Frost) -> Table:
    columns, note = {"frost_depth_m": say("Frost depth (m)")}, say("The depth is that of the lowest 0 °C isotherm.")
    if len(result.x_m) > 1:
        columns |= {
            "least_frost_depth_m": say("Least (m)"),
            "steepest_slope": _SLOPE,
            "steepest_at_x_m": say("At x (m)"),
        }
        slope = say("The slope is taken over {slope_base_m:g} m.", slope_base_m=result.case.results.slope_base_m)
        note = joined([note, slope, say("In a thaw it is that of the edge of the frost that is left.")])
    if result.case.pipes:
        columns["heat_loss_w_per_m"] = say("Heat loss (W/m)")
    rows = [(spoken(month["date"]), *(month[key] for key in columns)) for month in result.summary["months"]]
    return Table(say("Month by month"), ("", *columns.values()), rows, note)
