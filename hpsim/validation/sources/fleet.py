"""The air heat pump against a year of 118 monitored plants, nearly all British. They set the field factor.

The figures are those of HeatpumpMonitor.org and its contributors (CC BY 4.0), and are not shipped with hpsim. They
are annual: heat, electricity with backup and pumps, and the outdoor and supply temperatures as means by heat. Each
plant's hours are rebuilt to have that heat and those means.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hpsim.catalogue.keymark import accepted
from hpsim.components.heat_pump.machine import FIELD_FACTOR
from hpsim.physics.kernel import Vector
from hpsim.validation.check import Check, data_with, lacking, near, of_basis, of_kind
from hpsim.validation.sources import keymark
from hpsim.validation.sources._heat_pump_rig import AIR_C, Condition, Rig, rig

TITLE = "A year of monitored air heat pumps, from HeatpumpMonitor.org"

FILE = "measured/e_uk_fleet.csv"
# Assumed, for Britain: the spread of a year's hourly temperatures, the balance temperature and the supply curve.
AIR_SPREAD_K = 5.5
BALANCE_C = 15.5
SUPPLY_SLOPE = -0.4
# The annual means of the air among which each plant's is sought.
MEAN_AIR_C = np.linspace(0.0, 20.0, 201)


def checks() -> Iterator[Check]:
    if not (data := data_with(FILE, keymark.FILE)):
        yield lacking("Median SPF", FILE, keymark.FILE)
        return
    plants = _with_hot_water(pd.read_csv(data / FILE))
    declared = pd.read_csv(data / keymark.FILE)
    declared = declared[declared["model"].isin(plants["keymark_model"])]
    sheets = {declared.loc[row, "model"]: sheet for row, sheet in accepted(declared).items()}
    typical = [{"heat_kw": kw} for kw in plants["nominal_kw"]]
    # The logged supply of hot water is a mean over the cylinder's charge, which has the gain of EN 16147 in it.
    own = [
        {"machine": sheets[model].model_dump(exclude_none=True, exclude={"hot_water"})} if model in sheets else median
        for model, median in zip(plants["keymark_model"], typical, strict=True)
    ]
    known = plants["keymark_model"].isin(sheets).sum()
    with rig() as bench:
        unfitted = _spfs(bench, plants, [each | {"field_factor": 1.0} for each in own])
        fitted = (
            f"{known} of the {len(plants)} plants have their own declared points, and the others the median machine. "
            f"The field factor, {FIELD_FACTOR}, is fitted to their median. With a factor of 1, it is "
            f"{np.median(unfitted):.2f}."
        )
        rows = list(_rows("Own machines", plants, _spfs(bench, plants, own), fitted))
    note = "Every plant has the median machine at its nominal size, with the same fitted factor."
    rows += _rows("Median machine", plants, with_median_machine(data)["spf"].to_numpy(), note)
    yield from of_basis("fitted", of_kind("measured", rows))


def with_median_machine(data: Path) -> pd.DataFrame:
    """Return the plants, each with the ``spf`` of the median machine at its nominal size."""
    plants = _with_hot_water(pd.read_csv(data / FILE))
    with rig() as bench:
        return plants.assign(spf=_spfs(bench, plants, [{"heat_kw": kw} for kw in plants["nominal_kw"]]))


def _rows(name: str, plants: pd.DataFrame, spfs: Vector, note: str) -> Iterator[Check]:
    yield near(f"{name}: median SPF", plants["spf_h4"].median(), float(np.median(spfs)), share=0.03, note=note)
    lift_k = plants["supply_by_heat_c"] - plants["outdoor_by_heat_c"]
    line = np.polynomial.Polynomial.fit(lift_k, plants["spf_h4"], 1)
    beside = f"A straight line on the measured lift, fitted to these plants, has {_error(plants, line(lift_k)):.1f} %."
    yield near(f"{name}: error that nine plants in ten are within, %", 0.0, _error(plants, spfs), 15.0, note=beside)


def _error(plants: pd.DataFrame, spfs: Vector) -> float:
    return float(100 * np.quantile(np.abs(spfs / plants["spf_h4"] - 1.0), 0.9))


def _with_hot_water(plants: pd.DataFrame) -> pd.DataFrame:
    """Give a plant that does not meter its hot water the median share and temperature of those that do."""
    share = plants["hot_water_kwh"] / plants["heat_kwh"]
    supply_c = plants["hot_water_supply_mean_c"]
    return plants.assign(hot_water_share=share.fillna(share.median()), hot_water_c=supply_c.fillna(supply_c.median()))


def _spfs(bench: Rig, plants: pd.DataFrame, settings: list[dict[str, Any]]) -> Vector:
    spfs = []
    for plant, machine in zip(plants.itertuples(), settings, strict=True):
        hours, conditions = _year_of(plant)
        heat_w, electricity_w, heater_w = bench.run("air", machine, conditions)
        spfs.append(hours @ (heat_w + heater_w) / (hours @ (electricity_w + heater_w)))
    return np.array(spfs)


def _year_of(plant: Any) -> tuple[Vector, list[Condition]]:
    """Return the hours at each of the rig's air temperatures, and what the plant asks for there."""
    share, year_h = plant.hot_water_share, plant.days * 24
    hours = np.exp(-0.5 * ((AIR_C - MEAN_AIR_C[:, None]) / AIR_SPREAD_K) ** 2)
    hours *= year_h / hours.sum(axis=1, keepdims=True)
    deficit_k = np.maximum(BALANCE_C - AIR_C, 0.0)
    heating_air_c = hours @ (deficit_k * AIR_C) / (hours @ deficit_k)
    air_by_heat_c = (1.0 - share) * heating_air_c + share * (hours @ AIR_C) / year_h
    best = np.abs(air_by_heat_c - plant.outdoor_by_heat_c).argmin()

    heating_w = (1.0 - share) * plant.heat_kwh * 1e3 * deficit_k / (hours[best] @ deficit_k)
    hot_water_w = share * plant.heat_kwh * 1e3 / year_h
    mean_supply_c = (plant.supply_by_heat_c - share * plant.hot_water_c) / (1.0 - share)
    supply_c = mean_supply_c + SUPPLY_SLOPE * (AIR_C - heating_air_c[best])
    rows = zip(AIR_C, heating_w, supply_c, strict=True)
    return hours[best], [Condition(*row, hot_water_w, plant.hot_water_c) for row in rows]
