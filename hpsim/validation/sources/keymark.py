"""Heat pumps against their own certificates: the declared points, and the SCOP that is declared beside them.

The table is Heat Pump Keymark's, as compiled in hplib (Tjaden, Hoops and Rösken). It is not shipped with hpsim.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hpsim.catalogue.keymark import accepted
from hpsim.catalogue.machine import DataSheet
from hpsim.physics.machines import en14825
from hpsim.validation.check import Check, data_with, in_band, lacking, near, of_basis, of_kind
from hpsim.validation.sources._heat_pump_rig import Condition, Rig, rig

TITLE = "Declarations of Heat Pump Keymark"

FILE = "measured/c_keymark.csv"
# To be quick, only one machine in so many is run.
EVERY = {"air": 16, "brine": 1}
SCOP_WITHIN = {"air": 0.03, "brine": 0.05}
POINT_WITHIN = 0.01
# The average heating season of EN 14825: the hours at each degree from −10 to 15 °C, and those with no load.
BIN_HOURS = (
    *(1, 25, 23, 24, 27, 68, 91, 89, 165, 173, 240, 280, 320),
    *(357, 356, 303, 330, 326, 348, 335, 315, 215, 169, 151, 105, 74),
)
IDLE_HOURS = 179
SEASON = dict(zip(range(-10, 17), (*BIN_HOURS, IDLE_HOURS), strict=True))


def checks() -> Iterator[Check]:
    if not (data := data_with(FILE)):
        yield lacking("Declared SCOP", FILE)
        return
    table = pd.read_csv(data / FILE)
    with rig() as bench:
        for source, every in EVERY.items():
            rows = table[table["type"].str.contains(source, case=False)].iloc[::every]
            yield from _of_source(bench, source, rows)


def _of_source(bench: Rig, source: str, rows: pd.DataFrame) -> Iterator[Check]:
    sheets = accepted(rows)
    tests = [_tested(bench, source, sheet) for sheet in sheets.values()]
    count = f"{len(sheets)} machines. Another {len(rows) - len(sheets)} have a point that hpsim refuses."
    name = f"On {source}"

    misses = np.concatenate([test["misses"] for test in tests])
    alone = np.concatenate([test["alone"] for test in tests])
    note = f"{alone.sum():,} points of {count}"
    if not alone.all():
        note += (
            f" Another {(~alone).sum():,} points share their temperatures with a second one. Of these, "
            f"{(misses > POINT_WITHIN).sum()} are missed by more than 1 %, because the two disagree."
        )
    item = f"{name}: worst miss of a declared point, %"
    yield from of_kind("lookup", [near(item, 0.0, 100 * misses[alone].max(), 100 * POINT_WITHIN, note=note)])

    for supply_c in (35, 55):
        errors = np.array([test[supply_c] for test in tests]) / rows.loc[list(sheets), f"w{supply_c}_scop"] - 1.0
        within = 100 * (errors.abs() <= SCOP_WITHIN[source]).mean()
        item = f"{name}: machines within {SCOP_WITHIN[source]:.0%} of their SCOP at {supply_c} °C, %"
        note = f"The median error is {errors.median():+.1%}, of {count}"
        yield from of_basis("blind", [in_band(item, 100.0, within, 90.0, 100.0, note)])


def _tested(bench: Rig, source: str, sheet: DataSheet) -> dict[Any, Any]:
    """Return the SCOP by supply temperature, each point's miss, and whether a point is alone at its conditions."""
    points = sheet.heating_points(source)
    conditions = [Condition(point.source_c, point.load_w, point.supply_c) for point in points]
    if source == "brine":  # the air is of no account
        conditions = [each._replace(air_c=20 + at) for at, each in enumerate(conditions)]
    for supply_c, declared in sheet.part_loads.items():
        conditions += [_bin(air_c, supply_c, declared.design_kw or 0.0) for air_c in SEASON]
    settings = {"machine": sheet.model_dump(exclude_none=True), "field_factor": 1.0, "max_supply_c": 60.0}
    heat_w, electricity_w, heater_w = bench.run(source, settings, conditions)

    count = len(points)
    cop_misses = np.abs(heat_w[:count] / electricity_w[:count] / [point.cop for point in points] - 1.0)
    heat_misses = np.abs(heat_w[:count] / [point.load_w for point in points] - 1.0)
    test: dict[Any, Any] = {"misses": np.maximum(cop_misses, heat_misses), "alone": _alone(points)}
    hours = np.array(list(SEASON.values()))
    given_wh = (heat_w + heater_w)[count:].reshape(-1, len(hours)) @ hours
    used_wh = (electricity_w + heater_w)[count:].reshape(-1, len(hours)) @ hours
    return test | dict(zip(sheet.part_loads, given_wh / used_wh, strict=True))


def _bin(air_c: float, supply_c: int, design_kw: float) -> Condition:
    load_w = design_kw * 1e3 * en14825.part_load("average", air_c)
    return Condition(air_c, load_w, en14825.variable_supply_c("average", supply_c, air_c))


def _alone(points: list[Any]) -> np.ndarray:
    places = np.array([(point.source_c, point.supply_c) for point in points])
    return (np.abs(places[:, None] - places).max(axis=2) < 0.5).sum(axis=1) == 1
