"""The ice tank against laboratory tests of freezing and melting, each driven by its logged inlet and flow.

SPF's tests (Carbonell et al., Ice-Ex, 2017) are as published with TRNSYS Type 861, and NIST's as published in the
Modelica Buildings library. The files are not shipped with hpsim.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import hpsim
from hpsim.physics.kernel import Vector
from hpsim.units import SECONDS_PER_HOUR
from hpsim.validation.check import Check, data_with, lacking, near, of_kind, rms

TITLE = "Laboratory tests of ice tanks at SPF and NIST"

PLATES = "a_spf_plates.csv"
NIST_FREEZING = "a_nist_freeze.csv"
NIST_MELTING = {"NIST melting at 8 °C": "a_nist_melt_8c.csv", "NIST melting at 12 °C": "a_nist_melt_12c.csv"}

SPF_BRINE = {"solute": "ethylene-glycol", "mass_fraction": 0.3, "heat_capacity_j_per_kg_k": 3568.0}
SPF_TANK = {
    "volume_m3": 2.0,
    "height_m": 1.0,
    "start_c": 0.5,
    "room_c": 22.0,
    "loss_w_per_k": 4.0 * 8.0 + 0.19 * 2.0,  # walls and lid, and the floor, as SPF assumes
    "exchanger": {
        "kind": "plates",
        "count": 8,
        "in_series": 2,
        "length_m": 1.854,
        "width_m": 0.834,
        "thickness_m": 0.009,
        "wall_m": 0.0006,
        "conductivity_w_per_m_k": 15.3,
        "pitch_m": 0.125,
    },
}

NIST_BRINE = {"solute": "propylene-glycol", "mass_fraction": 0.3, "heat_capacity_j_per_kg_k": 3850.0}
NIST_WATER_KG, NIST_FULL_CHARGE_KG = 3105.0, 2846.0
NIST_FREEZING_FROM_S, NIST_FREEZING_CHARGE = 15_000.0, 0.158
# Assumed, since NIST gives no dimensions. The tubes are spread evenly through the tank, and their length is fitted.
NIST_TUBES = {"count": 40, "outer_diameter_m": 0.016, "inner_diameter_m": 0.013, "conductivity_w_per_m_k": 0.4}
NIST_LENGTHS_M = (20.0, 150.0)


class Replay(NamedTuple):
    """The whole hours of a test: hpsim's series, and the log with its time in hours from the run's start."""

    hours: pd.DataFrame
    log: pd.DataFrame

    def hourly(self, logged: Any) -> Vector:
        """Return the hourly means of a logged quantity, which is taken to change evenly between its rows."""
        minutes_h = (np.arange(60 * len(self.hours)) + 0.5) / 60.0
        return np.interp(minutes_h, self.log["time_h"], logged).reshape(-1, 60).mean(axis=1)

    @property
    def outlet_error_k(self) -> float:
        return rms(self.hours["rig.outlet_c"] - self.hourly(self.log["brine_out_c"]))

    @property
    def heat_kwh(self) -> float:
        return float(self.hours["tank.heat_w"].sum()) / 1e3


def checks() -> Iterator[Check]:
    for name, files, rows in (
        ("SPF plates", [PLATES], _plates),
        ("NIST", [NIST_FREEZING, *NIST_MELTING.values()], _nist),
    ):
        needed = [f"measured/{file}" for file in files]
        if data := data_with(*needed):
            yield from of_kind("measured", rows(data / "measured"))
        else:
            yield lacking(name, *needed)


def _plates(folder: Path) -> Iterator[Check]:
    replay = _replay(folder / PLATES, SPF_BRINE, SPF_TANK)
    log, hours = replay.log, len(replay.hours)
    note = f"{hours} hours. No value is fitted, but the rules for closed ice were chosen with this test at hand."
    measured_kwh = np.interp(hours, log["time_h"], log["extracted_kwh"])
    yield near("SPF plates: heat extracted, kWh", measured_kwh, replay.heat_kwh, share=0.12, note=note)
    yield near("SPF plates: RMSE of the outlet, K", 0.0, replay.outlet_error_k, 0.4, note=note)
    measured = np.interp(np.arange(hours) + 1.0, log["time_h"], log["ice_pct_of_water_mass"])
    computed = 100.0 * replay.hours["tank.ice_fraction"].to_numpy()
    worst = int(np.abs(computed - measured).argmax())
    yield near("SPF plates: ice at the end, %", measured[-1], computed[-1], 10.0, note=note)
    yield near(
        "SPF plates: ice in the worst hour, %", measured[worst], computed[worst], 10.0, note=f"Hour {worst + 1}."
    )


def _nist(folder: Path) -> Iterator[Check]:
    length_m, replays = nist_replays(folder)
    tubes = f"{NIST_TUBES['count'] * length_m:,.0f} m of tube"
    for name, replay in replays.items():
        note = f"The same {tubes}, with no further fit." if name in NIST_MELTING else f"Fitted to this outlet: {tubes}."
        yield from _nist_rows(name, replay, note)


def nist_replays(folder: Path) -> tuple[float, dict[str, Replay]]:
    """Return the length of each tube that fits the freezing test, and all three tests with that length."""
    from scipy.optimize import minimize_scalar

    def freezing(length_m: float) -> Replay:
        tank = _nist_tank(length_m, NIST_FREEZING_CHARGE)
        return _replay(folder / NIST_FREEZING, NIST_BRINE, tank, NIST_FREEZING_FROM_S / SECONDS_PER_HOUR)

    length_m = minimize_scalar(lambda m: freezing(m).outlet_error_k, bounds=NIST_LENGTHS_M, options={"xatol": 0.5}).x
    replays = {"NIST freezing": freezing(length_m)}
    for name, file in NIST_MELTING.items():
        tank = _nist_tank(length_m, pd.read_csv(folder / file)["state_of_charge"].iloc[0])
        replays[name] = _replay(folder / file, NIST_BRINE, tank)
    return length_m, replays


def _nist_tank(length_m: float, charge: float) -> dict[str, Any]:
    return {
        "volume_m3": NIST_WATER_KG / 1e3,
        "loss_w_per_k": 0.0,
        "start_ice_fraction": float(charge) * NIST_FULL_CHARGE_KG / NIST_WATER_KG,
        "exchanger": {**NIST_TUBES, "length_m": float(length_m)},
    }


def _nist_rows(name: str, replay: Replay, note: str) -> Iterator[Check]:
    log = replay.log
    rate_w_per_k = log["flow_kg_per_s"] * NIST_BRINE["heat_capacity_j_per_kg_k"]
    measured_kwh = replay.hourly(rate_w_per_k * (log["brine_out_c"] - log["brine_in_c"])).sum() / 1e3
    by_flow = f"{note} The measured heat is flow times temperature difference."
    yield near(f"{name}: heat, kWh", abs(measured_kwh), abs(replay.heat_kwh), share=0.15, note=by_flow)
    yield near(f"{name}: RMSE of the outlet, K", 0.0, replay.outlet_error_k, 1.5, note=note)


def _replay(file: Path, fluid: dict[str, Any], tank: dict[str, Any], from_h: float = 0.0) -> Replay:
    log = pd.read_csv(file)
    log["time_h"] = (log["time_h"] if "time_h" in log else log["time_s"] / SECONDS_PER_HOUR) - from_h
    measured = {"file": file, "from_h": from_h, "column": "brine_in_c"}
    scenario = {
        "weather": {"climate": "stockholm"},
        "simulation": {"period": "2021-01-01..2021-01-04", "step": "1h"},
        "plant": {"connections": ["rig.brine -> tank.brine -> rig.brine"]},
        "components": {
            "rig": {"type": "brine_supply", "measured": measured, "fluid": fluid},
            "tank": {"type": "ice_tank", "buried": False, **tank},
        },
    }
    return Replay(hpsim.run(hpsim.load(scenario)).series.iloc[: int(log["time_h"].iloc[-1])], log)
