"""Runs ground cases and reads their frost and heat losses."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hpsim.design.ground.case import Case
from hpsim.design.ground.loading import case_layers, checked_case
from hpsim.design.ground.model import LaidPipe, Model, build_model
from hpsim.documents.words import say
from hpsim.errors import SimulationError
from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.ground.frost_front import centres, frost_depths_m, soil_temperatures_c, steepest_slope
from hpsim.physics.ground.grid import SOIL, as_matrix, stored_j
from hpsim.physics.kernel import Matrix, Vector
from hpsim.scenario.layers import blaming
from hpsim.units import HOURS_PER_DAY, JOULES_PER_KWH, SECONDS_PER_DAY

# Cells times steps for a run of about ten seconds.
_LONG_RUN = 4e9
# A cell at the frost front is too coarse if it is higher than both this and this share of the depth.
_COARSE_M, _COARSE_SHARE = 0.25, 0.25

_log = logging.getLogger("hpsim")


@dataclass(frozen=True)
class Snapshot:
    """The ground at the start of a day: the soil's temperatures, each column's frost, the last day's heat loss."""

    temperature_c: Matrix
    frost_depth_m: Vector
    heat_loss_w_per_m: float


@dataclass(frozen=True)
class Frost:
    """The reported year of a case. The snapshots are by month and day, in the order of time."""

    case: Case
    x_edges_m: Vector
    z_edges_m: Vector
    snapshots: dict[str, Snapshot]
    summary: dict[str, Any]

    @property
    def x_m(self) -> Vector:
        return centres(self.x_edges_m)

    @property
    def depth_m(self) -> Vector:
        return centres(self.z_edges_m)

    @property
    def months(self) -> dict[str, Snapshot]:
        """The first of each month."""
        return {day: each for day, each in self.snapshots.items() if day.endswith("-01")}

    @property
    def fields(self) -> dict[str, Snapshot]:
        """The days whose fields were asked for."""
        return {day: each for day, each in self.snapshots.items() if day in _field_days(self.case)}


def load_model(source: str, overrides: Mapping[str, Any] | None = None) -> Model:
    """Return a ready case or a file's, checked and at its start. ``overrides`` change settings by dotted key."""
    layers = case_layers(source, overrides or {})
    with blaming(layers):
        return build_model(checked_case(layers))


def ranked(sources: Sequence[str], overrides: Mapping[str, Any] | None = None) -> list[Frost]:
    """Run cases, once all are checked. Those that keep frost from under the pipes lead, the gentlest front first."""
    models = {source: load_model(source, overrides) for source in sources}
    names = [model.case.name for model in models.values()]
    results = [
        simulate(model, source if names.count(model.case.name) > 1 else None) for source, model in models.items()
    ]
    return sorted(results, key=lambda each: (each.summary["frost_under_pipes"], each.summary["steepest_slope"]))


def simulate(model: Model, name: str | None = None) -> Frost:
    """Run a model from its start to the end of the reported year. ``name`` replaces the case's."""
    case, section, ground, days = model.case, model.section, model.ground, model.forcing.days
    name, all_days = name or case.name, len(model.drive.values) // HOURS_PER_DAY
    if model.cells * all_days * SECONDS_PER_DAY / model.step_s > _LONG_RUN:
        _log.warning(f"{name}: {model.cells} cells in steps of {model.step_s:.3g} s may take a minute or two.")
    before_j, heat_j, snapshots = stored_j(ground), [], {}
    coldest_c = dict.fromkeys(model.pipes, np.inf)
    for day in range(1, all_days + 1):
        heat_j.append(model.advance((day - 1) * HOURS_PER_DAY, day * HOURS_PER_DAY))
        if not ground.temperature_c.min() > -ZERO_C_K:
            raise SimulationError(f"{name}: by day {day} more heat is drawn than the soil has. Draw less.")
        if day <= all_days - len(days):
            continue
        coldest_c = {key: min(coldest_c[key], _coldest_below_c(model, pipe)) for key, pipe in model.pipes.items()}
        date = days[day % len(days)]
        if date.endswith("-01") or date in _field_days(case):
            loss_w_per_m = sum(heat_j[-1][each.number] / each.length_m for each in model.pipes.values())
            snapshots[date] = Snapshot(
                soil_temperatures_c(section, ground), frost_depths_m(section, ground), loss_w_per_m / SECONDS_PER_DAY
            )
    daily_j = np.array(heat_j)
    # The floor of one joule is for ground in which nothing happens.
    error = abs(stored_j(ground) - before_j - daily_j.sum()) / max(np.abs(daily_j).sum(), 1.0)
    pipes = {
        key: _pipe_figures(daily_j[-len(days) :, pipe.number] / pipe.length_m, coldest_c[key])
        for key, pipe in model.pipes.items()
    }
    summary = {"name": name} | _summary(model, snapshots, pipes, float(error))
    return Frost(case, section.x_edges_m, section.z_edges_m, snapshots, summary)


def _coldest_below_c(model: Model, pipe: LaidPipe) -> float:
    below = np.s_[pipe.rows.stop :, pipe.columns]
    return float(as_matrix(model.ground, model.ground.temperature_c)[below][model.section.kind[below] == SOIL].min())


def _field_days(case: Case) -> tuple[str, ...]:
    return case.results.frost_date, *case.results.field_dates


def _pipe_figures(daily_j_per_m: Vector, coldest_c: float) -> dict[str, Any]:
    return {
        "heat_loss_w_per_m": float(daily_j_per_m.mean() / SECONDS_PER_DAY),
        "heat_loss_kwh_per_m": float(daily_j_per_m.sum() / JOULES_PER_KWH),
        "coldest_soil_below_c": coldest_c,
        "frost_below": coldest_c < 0.0,
    }


def _doubts(model: Model, snapshots: dict[str, Snapshot]) -> list[str]:
    edges_m = model.section.z_edges_m
    if model.forcing.start_c <= 0.0:
        return [say("The ground starts at or below 0 °C, so its frost has no lower edge. Raise simulation.start_c.")]
    if max(each.frost_depth_m.max() for each in snapshots.values()) > centres(edges_m)[-1]:
        return [say("The frost reaches the bottom of the section. Raise section.depth_m to see how deep it goes.")]
    depth_m = snapshots[model.case.results.frost_date].frost_depth_m.max()
    cell_m = np.diff(edges_m)[np.searchsorted(edges_m[1:], depth_m)]
    if cell_m > max(_COARSE_M, _COARSE_SHARE * depth_m):
        return [
            say(
                "The frost depth is rough, since its cell is {cell_m:.2g} m high. Use finer cells there.", cell_m=cell_m
            )
        ]
    return []


def _summary(model: Model, snapshots: dict[str, Snapshot], pipes: dict[str, Any], error: float) -> dict[str, Any]:
    case, x_m = model.case, centres(model.section.x_edges_m)

    def front(date: str) -> dict[str, Any]:
        depths_m = snapshots[date].frost_depth_m
        slope, place_m = steepest_slope(x_m, depths_m, case.results.slope_base_m)
        return {
            "date": date,
            "frost_depth_m": float(depths_m.max()),
            "least_frost_depth_m": float(depths_m.min()),
            "steepest_slope": slope,
            "steepest_at_x_m": place_m,
        }

    return {
        **front(case.results.frost_date),
        "frost_under_pipes": any(each["frost_below"] for each in pipes.values()),
        "heat_loss_w_per_m": sum((each["heat_loss_w_per_m"] for each in pipes.values()), 0.0),
        "pipes": pipes,
        "months": [
            front(date) | {"heat_loss_w_per_m": float(each.heat_loss_w_per_m)}
            for date, each in snapshots.items()
            if date.endswith("-01")
        ],
        "cells": model.cells,
        "time_step_s": model.step_s,
        "energy_balance_error": error,
        "notes": model.notes,
        "warnings": [*model.forcing.warnings, *_doubts(model, snapshots)],
    }
