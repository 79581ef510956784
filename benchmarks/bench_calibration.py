"""A hose length fitted to a winter's log as a whole process, and a hundred fits from random starts."""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import hpsim
from benchmarks.seeded_fits import seeded_fit
from benchmarks.timing import HPSIM, Figure, whole_process

LENGTH, TRUE_M = "components.hoses.hose_length_m", 330.0
PLANT = """
weather.climate = "stockholm"
plant.connections = ["rig.brine -> hoses.brine -> rig.brine", "water.water -> hoses.water"]
components.rig = { type = "brine_supply", measured = { file = "log.csv" }, flow_kg_per_s = 0.6 }
components.water = { type = "water_temperature", constant_c = 1.5 }
components.hoses = { type = "lake_collector", hose_length_m = 100 }
"""


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        plant, log = Path(folder, "plant.toml"), Path(folder, "log.csv")
        plant.write_text(PLANT, encoding="utf-8")
        _write_log(plant, log)
        options = f"--measured={log}", "--match=rig.outlet_c=brine_out_c", f"--vary={LENGTH}=50:1500", "--json"
        fit = whole_process(*HPSIM, "calibrate", str(plant), *options)
        worse, found, runs = zip(*(seeded_fit(seed, Path(folder)) for seed in range(100)), strict=True)
    if abs(json.loads(fit.output)["settings"][LENGTH] / TRUE_M - 1) > 0.04:
        raise RuntimeError(f"The length was not found: {fit.output}")
    return [
        Figure("A hose length fitted to 139 days of hours", "s", fit.seconds, 30),
        Figure("Of 100 fits of two settings: those that end worse than they began", "", sum(worse), at_most=0),
        Figure("Those that find the planted values within 5 %", "", sum(found), at_least=95),
        Figure("Their median number of runs", "", float(np.median(runs))),
    ]


def _write_log(plant: Path, log: Path) -> None:
    times = pd.date_range("2023-11-01", "2024-03-18 23:00", freq="h", name="time")
    table = pd.DataFrame({"brine_in_c": 1 - 9 * np.sin(np.linspace(0, np.pi, len(times)))}, times)
    table.to_csv(log)
    truth = {LENGTH: TRUE_M, "simulation.period": "2023-11-01..2024-03-18", "simulation.step": "1h"}
    outlet_c = hpsim.run(hpsim.load(plant, truth)).series["rig.outlet_c"]
    table.assign(brine_out_c=outlet_c + np.random.default_rng(0).normal(0, 0.15, len(times))).to_csv(log)
