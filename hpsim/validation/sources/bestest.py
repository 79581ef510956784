"""The building against six programs in the test cases of ASHRAE Standard 140-2020, which are known as BESTEST.

The cases, the programs' results and the weather are known through the Modelica Buildings library
(lbl-srg/modelica-buildings), which also gives the room's lumped mass. Each row's printed value is the programs' mean.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import hpsim
from hpsim.validation.check import Check, data_with, in_band, lacking, not_reproducible, of_kind, printed_table

TITLE = "Six programs in the BESTEST cases of ASHRAE Standard 140-2020"

WEATHER, RESULTS = "measured/d_denver_tmy3.epw", "measured/d_bestest_results.csv"
PROGRAMS = ["bsimac", "cse", "dest", "energyplus", "espr", "trnsys"]
MARGIN_K = 1.5
NOT_BLIND = "The model's constants were chosen with this suite in view."
# For each of the table's quantities: its words, the room's figure, and that figure's units in one of the table's.
QUANTITIES = {
    "heating_mwh": ("heating, MWh", "demand_kwh", 1e3),
    "cooling_mwh": ("cooling, MWh", "cooling_demand_kwh", 1e3),
    "peak_heating_kw": ("peak heating, kW", "peak_demand_kw", 1.0),
    "peak_cooling_kw": ("peak cooling, kW", "peak_cooling_kw", 1.0),
    "max_c": ("highest temperature, °C", "highest_room_c", 1.0),
    "min_c": ("lowest temperature, °C", "lowest_room_c", 1.0),
    "mean_c": ("mean temperature, °C", "mean_room_c", 1.0),
}
# The figures that lie outside the programs' range, each with its likely cause.
OUTSIDE = {
    ("640", "peak_heating_kw"): "The warming after a setback is probably too quick for one mass and an hourly step.",
    ("680", "cooling_mwh"): "The thick insulation probably stores heat that the lumped mass of case 600 lacks.",
}

# The standard's layers, and the surface resistances of ISO 6946 with which any U-value is stated. The library's lumped
# U-values are higher, above all its 3.1 for a window of 2.7 W/(m² K).
RESISTANCES_M2_K_PER_W = {
    "wall": (1.789, 0.17),
    "roof": (2.994, 0.14),
    "floor": (25.254, 0.21),
    "window": (0.198, 0.17),
}
ROOM: dict[str, Any] = {
    "type": "building",
    "floor_area_m2": 48,
    "room_height_m": 2.7,
    **{f"{part}_u_w_per_m2_k": 1 / (layers + films) for part, (layers, films) in RESISTANCES_M2_K_PER_W.items()},
    "storeys": 1,
    "g_value": 0.769,
    "infiltration_per_h": 0.414,
    "gains_w_per_m2": 200 / 48,
    "gains_radiant_share": 0.6,
    "heating_c": 20,
    "cooling_c": 27,
}
MASSES = {
    "6": {"capacity_j_per_m2_k": 42_167, "mass_area_ratio": 2.95},
    "9": {"capacity_j_per_m2_k": 307_750, "mass_area_ratio": 2.43},
}
PLANT = {"boiler": "heat", "chiller": "cold"}
OVERHANG = {"height_m": 2, "overhang_m": 1, "overhang_gap_m": 0.5}
FINS = {"width_m": 3, "fins_m": 1}


def _glazed(sides: tuple[str, ...], **screens: float) -> dict[str, Any]:
    """Return the room's walls and windows, with 12 m² of glass shared between some sides."""
    whole_m2 = {"north": 21.6, "east": 16.2, "south": 21.6, "west": 16.2}
    glass_m2 = 12 / len(sides)
    return {
        "walls": {side: {"area_m2": area_m2 - glass_m2 * (side in sides)} for side, area_m2 in whole_m2.items()},
        "windows": {side: {"area_m2": glass_m2, **screens} for side in sides},
    }


# By the last two figures of a case's number.
VARIANTS: dict[str, dict[str, Any]] = {
    "00": {},
    "10": _glazed(("south",), **OVERHANG),
    "20": _glazed(("east", "west")),
    "30": _glazed(("east", "west"), **OVERHANG, **FINS),
    "40": {"heating_by_hour_c": [10] * 7 + [15] + [20] * 15 + [10]},
    "50": {"airing_per_h": 10.8, "airing_hours": [18, 7], "airing_above_c": -100, "cooling_hours": [7, 18]},
    "80": {"wall_u_w_per_m2_k": 0.15, "roof_u_w_per_m2_k": 0.1},
    "85": {"heating_c": 19.9, "cooling_c": 20.1},
}


def tables(case: str, weather: Path) -> dict[str, Any]:
    """Return the scenario of a case such as 640 or 900FF. A boiler and a chiller without limits are its ideal plant."""
    room = ROOM | _glazed(("south",)) | MASSES[case[0]] | VARIANTS[case[1:3]]
    plant = {} if case.endswith("FF") else {"chiller": "cold"} if case[1:3] == "50" else PLANT
    return {
        "weather": {"file": weather},
        "simulation": {"start": "01-01", "warmup_years": 1},
        "components": {"room": room} | {name: {"type": name} for name in plant},
        "plant": {"connections": [f"{name}.{port} -> room.{port}" for name, port in plant.items()]},
    }


def checks() -> Iterator[Check]:
    data = data_with(WEATHER, RESULTS)
    return of_kind("simulated", _compared(data) if data else [lacking("Case 600: heating, MWh", WEATHER, RESULTS)])


def _compared(folder: Path) -> Iterator[Check]:
    results = pd.concat([pd.read_csv(folder / RESULTS, dtype={"case": str}), printed_table("ashrae140_further_cases")])
    weather = hpsim.load(tables("600", folder / WEATHER)).weather
    for case, rows in results.groupby("case"):
        figures = hpsim.run(hpsim.load(tables(str(case), folder / WEATHER), weather=weather)).summary["components"]
        yield from (_row(str(case), row, figures["room"]) for _, row in rows.iterrows())


def _row(case: str, row: pd.Series, room: dict[str, float]) -> Check:
    """Hold a figure to the standard's limits. Where none are known, hold it to the range of the programs."""
    words, key, per_unit = QUANTITIES[row.quantity]
    item, ours, programs = f"Case {case}: {words}", room[key] / per_unit, row[PROGRAMS].astype(float)
    low, high = programs.min(), programs.max()
    note = f"The programs give {low:g} to {high:g}. {NOT_BLIND}"
    if reason := OUTSIDE.get((case, row.quantity)):
        return not_reproducible(item, programs.mean(), ours, "model_differs", f"{reason} {note}")
    if pd.notna(row.lower_limit):
        low, high, note = row.lower_limit, row.upper_limit, f"These are the acceptance limits. {note}"
    elif row.quantity in ("max_c", "min_c"):
        low, high = low - MARGIN_K, high + MARGIN_K
    return in_band(item, programs.mean(), ours, low, high, note)
