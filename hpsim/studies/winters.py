"""Every winter of a long weather record: one unbroken run, told year by year."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from hpsim.errors import InputError, SimulationError
from hpsim.projects.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import Run, record_of
from hpsim.simulation.running import simulate, single_years
from hpsim.studies.figures import main_figures, strains
from hpsim.studies.limits import Limit
from hpsim.studies.rows import Row, Study, check_figures, row_of, table_of
from hpsim.studies.statistics import named_figures, statistics
from hpsim.units import HOURS_PER_DAY


def every_winter(scenario: Scenario, limits: Sequence[Limit], figures: Sequence[str]) -> Study:
    """Return a row for each whole year from the scenario's start. Each begins with what the one before left."""
    if scenario.setting("simulation.period"):
        raise InputError("Every winter is a whole year, so simulation.period has no place. Set weather.period instead.")
    start = scenario.setting("simulation.start")
    labels = list(scenario.weather.years(start))
    if len(labels) < 2:
        raise InputError(
            f"{scenario.weather.origin} is no long record: it does not hold two whole years from {start}. "
            "Give measured weather of several years, as with --weather."
        )
    result = simulate(load(scenario, {"simulation.years": len(labels)}))
    whole = row_of(result)
    if whole["error"]:
        raise SimulationError(whole["error"])
    check_figures(named_figures(figures, limits), whole)
    rows = [_row(label, year) for label, year in zip(labels, single_years(result), strict=True)]
    table = table_of(rows)
    summary = {"name": scenario.name, "worst": _worst(table), **statistics(table, figures, limits)}
    summary["extremes"] = {
        name: {"lowest": labels[table[name].idxmin()], "highest": labels[table[name].idxmax()]}
        for name in main_figures(table, figures)
        if table[name].nunique() > 1
    }
    summary["warnings"] += [*scenario.weather.warnings, *record_of(result).setup_warnings]
    return Study(summary | {"winters": rows}, table)


def _row(label: str, year: Run) -> Row:
    days_c = record_of(year).timeline.arrays["air_temperature_c"].reshape(-1, HOURS_PER_DAY).mean(axis=1)
    weather = {"mean_air_temperature_c": float(days_c.mean()), "coldest_day_c": float(days_c.min())}
    # The run's own warnings can still be translated, which those of a row cannot.
    return {"winter": label, **weather, **row_of(year), "warnings": year.summary["warnings"]}


def _worst(table: pd.DataFrame) -> dict[str, Any]:
    """Return the winter that presses the source hardest, and the figure that says so.

    Days at a limit come first, then unmet heat, then the source's own measure of strain, and last the demand.
    """
    flags = [column for column in table if column.startswith("days_at_limit.")]
    if flags and table[flags].any(axis=None):
        flags = [table[flags].max().idxmax()]
    measures = [name for name in (*flags, "unmet_heat_kwh", *strains(table)) if table[name].nunique() > 1]
    measures.append("heat_demand_kwh")
    worst = table.sort_values(measures, ascending=[".lowest_" in name for name in measures], kind="stable").iloc[0]
    return {"winter": worst["winter"], "figure": measures[0], "value": float(worst[measures[0]])}
