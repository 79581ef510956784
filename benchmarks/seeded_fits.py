"""Fits of planted values, with wide bounds and random starts. The tests run a few, and the benchmark a hundred."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hpsim

# A fit has found a planted value if it is within this share of it.
FOUND_WITHIN = 0.05


class Trial(NamedTuple):
    """A small plant, its matched series with a logger's noise, and each setting's planted range and bounds."""

    tables: dict[str, Any]
    series: str
    noise: float
    settings: dict[str, tuple[tuple[float, float], tuple[float, float]]]


class Outcome(NamedTuple):
    is_worse: bool
    is_found: bool
    runs: int


def _plant(days: int, line: str, **components: dict[str, Any]) -> dict[str, Any]:
    return {
        "weather": {"climate": "stockholm"},
        "simulation": {"period": f"2024-01-01..2024-01-{days:02}", "step": "1h", "warmup_years": 0},
        "plant": {"connections": [line]},
        "components": components,
    }


# A response test, in which a low resistance has no effect, since the flow sets a floor to it.
RESPONSE_TEST = Trial(
    _plant(
        4,
        "rig.brine -> hole.brine -> rig.brine",
        rig={"type": "brine_supply", "constant_kw": -7.0, "flow_kg_per_s": 0.5, "fluid": "water"},
        hole={"type": "borehole_field", "length_m": 150, "ground_c": 11.7, "filling": "grout"},
    ),
    "rig.mean_c",
    0.02,
    {
        "components.hole.soil.conductivity_w_per_m_k": ((1.5, 4.0), (0.5, 7.0)),
        "components.hole.resistance_m_k_per_w": ((0.07, 0.2), (0.01, 0.5)),
    },
)
# A house with a setback, whose boiler may be too small for it.
HOUSE = Trial(
    _plant(
        7,
        "boiler.heat -> house.heat",
        boiler={"type": "boiler", "heat_kw": 7},
        house={"type": "building", "floor_area_m2": 150, "setback_c": 15, "sun": False, "hot_water_kwh": 0},
    ),
    "house.room_c",
    0.02,
    {
        "components.house.heat_loss_w_per_k": ((150.0, 300.0), (20.0, 1000.0)),
        "components.house.capacity_j_per_m2_k": ((8e4, 3e5), (1e4, 2e6)),
    },
)
# A base boiler whose size has no effect once it covers the peak.
PEAK_BOILER = Trial(
    _plant(
        7,
        "base.heat -> peak.heat -> house.heat",
        base={"type": "boiler"},
        peak={"type": "boiler"},
        house={"type": "house_load", "hot_water_kwh": 0},
    ),
    "peak.heat_w",
    10.0,
    {
        "components.base.heat_kw": ((2.0, 3.5), (0.5, 100.0)),
        "components.house.heat_loss_w_per_k": ((200.0, 300.0), (20.0, 2000.0)),
    },
)
TRIALS = (RESPONSE_TEST, HOUSE, PEAK_BOILER)


def seeded_fit(seed: int, folder: Path) -> Outcome:
    """Plant values in one of the trials, log it with noise, and fit it from anywhere within the bounds."""
    trial, dice = TRIALS[seed % len(TRIALS)], np.random.default_rng(seed)
    planted = {key: dice.uniform(*usual) for key, (usual, _) in trial.settings.items()}
    bounds = {key: ends for key, (_, ends) in trial.settings.items()}
    start = {key: float(np.exp(dice.uniform(*np.log(ends)))) for key, ends in bounds.items()}

    true = hpsim.run(hpsim.load(trial.tables, planted)).series[trial.series]
    (true + dice.normal(0.0, trial.noise, len(true))).to_csv(folder / "log.csv")
    fit = hpsim.calibrate(hpsim.load(trial.tables, start), folder / "log.csv", {trial.series: trial.series}, bounds)
    errors, settings = fit.summary["errors"][trial.series], fit.summary["settings"]
    is_found = all(abs(settings[key] / value - 1) < FOUND_WITHIN for key, value in planted.items())
    return Outcome(errors["after"]["rmse"] > errors["before"]["rmse"], is_found, fit.summary["runs"])
