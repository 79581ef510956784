"""Boreholes: a laboratory's response test, a measured year of a field, and three cases of sizing."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import hpsim
from hpsim.units import SECONDS_PER_HOUR
from hpsim.validation.check import Check, data_with, lacking, near, of_kind, rms
from hpsim.validation.sources._ground_rig import dry_soil, rig

TITLE = "Boreholes: Beier et al. 2011, Bockelmann 2021, and Ahmadfard and Bernier 2019"

GROUTED = {"type": "borehole_field", "filling": "grout"}


class SizingCase(NamedTuple):
    """A case of Ahmadfard and Bernier (2019), as GHEtool's validation has it, with GHEtool's hourly result."""

    rows: int
    columns: int
    spacing_m: float
    buried_m: float
    radius_m: float
    conductivity_w_per_m_k: float
    heat_capacity_j_per_m3_k: float
    ground_c: float
    resistance_m_k_per_w: float
    flow_kg_per_s: float
    fluid_j_per_kg_k: float
    outlet_limits_c: tuple[float, float]
    years: int
    length_m: float


SIZING_CASES = {
    "1a": SizingCase(1, 1, 6.0, 4.0, 0.075, 1.8, 2.0736e6, 17.5, 0.13, 0.44, 3795.0, (0.0, 35.0), 10, 56.7),
    "2": SizingCase(12, 10, 6.0, 3.0, 0.054, 2.25, 2.877e6, 12.41, 0.113, 29.0, 4019.0, (4.4, 35.0), 10, 85.0),
    "4": SizingCase(5, 5, 8.0, 4.0, 0.075, 1.9, 2.052e6, 15.0, 0.2, 10.34, 4019.0, (0.0, 38.0), 20, 120.0),
}
LENGTH = "components.source.length_m"
SEARCHED_M = (50.0, 150.0)


def checks() -> Iterator[Check]:
    yield from of_kind("measured", _sandbox())
    yield from of_kind("measured", _gelsenkirchen())
    for name, case in SIZING_CASES.items():
        yield from of_kind("simulated", _sizing(name, case))


def _hose(outer_m: float, inner_m: float, conductivity_w_per_m_k: float) -> dict[str, Any]:
    sizes = {"outer_diameter_m": outer_m, "inner_diameter_m": inner_m}
    return {"extends": "pe-40", **sizes, "conductivity_w_per_m_k": conductivity_w_per_m_k}


def fluid_c(scenario: dict[str, Any], changes: dict[str, Any] | None = None) -> np.ndarray:
    """Return the simulated mean fluid by the hour."""
    return hpsim.run(hpsim.load(scenario, changes or {})).series["source.fluid_c"].to_numpy()


def sandbox_rig(file: Path) -> tuple[dict[str, Any], np.ndarray]:
    """Return the response test as a scenario, and its measured mean fluid by the hour."""
    log = pd.read_csv(file)
    hours = log.groupby(log["time_s"] // SECONDS_PER_HOUR).mean().iloc[:-1]  # the last is not whole
    measured_c = 0.5 * (hours["water_in_c"] + hours["water_out_c"]).to_numpy()
    hole = GROUTED | {
        "length_m": 18.3,
        "buried_m": 0.0,
        "radius_m": 0.063,
        "hose": _hose(0.0334, 0.0274, 0.39),
        "soil": dry_soil(2.88, 2.55e6),
        "ground_c": 22.09,
        "resistance_m_k_per_w": 0.165,
    }
    supply = {
        "measured": {"file": str(file), "column": "injected_w"},
        "flow_kg_per_s": 0.197,
        "fluid": {"extends": "water", "temperature_c": 30.0},
    }
    return rig(hole, supply), measured_c


def _sandbox() -> Iterator[Check]:
    item, name = "Sandbox: RMS error of the hourly mean fluid, K", "measured/b_sandbox.csv"
    if not (data := data_with(name)):
        yield lacking(item, name, origin="ibpsa/modelica-ibpsa")
        return
    scenario, measured_c = sandbox_rig(data / name)
    stored, steady = (
        rms(fluid_c(scenario, {"components.source.short_time_capacity": stores})[: len(measured_c)] - measured_c)
        for stores in (True, False)
    )
    note = (
        "Nothing is fitted here, but the published resistance and conductivity come from this rig, so the row tests "
        f"the first hours. Without the heat stored in the hole the error is {steady:.2f} K."
    )
    yield near(item, 0.0, stored, absolute=0.4, note=note)


def gelsenkirchen_rig(file: Path) -> tuple[dict[str, Any], pd.Series]:
    """Return the field as a scenario, and its measured mean fluid by the hour."""
    field = GROUTED | {
        "rows": 3,
        "columns": 12,
        "spacing_m": 8.0,
        "length_m": 150.0,
        "radius_m": 0.08,
        "u_tubes": 2,
        "hose": _hose(0.032, 0.0262, 0.42),
        "soil": dry_soil(1.6, 4.32e6),
        "ground_c": 13.0,
        "resistance_m_k_per_w": 0.1,
    }
    # With a given power and resistance, the flow has no bearing on the mean fluid.
    scenario = rig(field, {"measured": {"file": str(file)}, "flow_kg_per_s": 20.0})
    return scenario, pd.read_csv(file)["fluid_mean_c"]


def _gelsenkirchen() -> Iterator[Check]:
    item, name = "Gelsenkirchen: mean absolute error of the hourly mean fluid, K", "measured/b_field_gelsenkirchen.csv"
    if not (data := data_with(name)):
        yield lacking(item, name, origin="QuaSi-Software/Documentation")
        return
    scenario, measured_c = gelsenkirchen_rig(data / name)
    as_used, as_stated = (
        (fluid_c(scenario, changes) - measured_c).abs().mean() for changes in ({}, {"components.source.ground_c": 12.0})
    )
    note = (
        "The ground is at the 13 °C that the source chose for its own two programs, since the field's earlier years "
        f"are unknown. At the stated 12 °C the error is {as_stated:.2f} K. Nothing else is fitted."
    )
    yield near(item, 0.0, as_used, absolute=0.6, note=note)


def _sizing(name: str, case: SizingCase) -> Iterator[Check]:
    item, file = f"Sizing: length of case {name}, m", f"measured/b_sizing_{name}.csv"
    if not (data := data_with(file)):
        yield lacking(item, file, origin="wouterpeere/GHEtool")
        return
    same = ("rows", "columns", "spacing_m", "buried_m", "radius_m", "ground_c", "resistance_m_k_per_w")
    field = GROUTED | {key: getattr(case, key) for key in same}
    field |= {
        "soil": dry_soil(case.conductivity_w_per_m_k, case.heat_capacity_j_per_m3_k),
        "short_time_capacity": False,
    }
    supply = {
        "measured": {"file": str(data / file)},
        "flow_kg_per_s": case.flow_kg_per_s,
        "fluid": {"extends": "ethylene-glycol-40", "heat_capacity_j_per_kg_k": case.fluid_j_per_kg_k},
    }
    # GHEtool limits the mean fluid, so it widens the outlet's limits by half the change at the largest load.
    peak_w = 1e3 * pd.read_csv(data / file)[["injected_kw", "extracted_kw"]].to_numpy().max()
    half_k = 0.5 * peak_w / (case.flow_kg_per_s * case.fluid_j_per_kg_k)
    low_c, high_c = case.outlet_limits_c
    limits = [f"source.lowest_fluid_c >= {low_c - half_k}", f"source.highest_fluid_c <= {high_c + half_k}"]
    vary = {LENGTH: SEARCHED_M}
    found = hpsim.size(rig(field, supply, years=case.years), vary, "smallest", limits, workers=1)
    note = "GHEtool also uses pygfunction, so this tests the stepping and the search, and not the g-function."
    yield near(item, case.length_m, found.summary["settings"][LENGTH], share=0.02, note=note)
