"""One hourly year, beside EnergyPlus.

The two take turns, so that both meet the same machine.
"""

import statistics
import tempfile
from pathlib import Path

import hpsim
from benchmarks.energyplus import prepare, solve_s
from benchmarks.timing import HPSIM, Figure, median_seconds, whole_process

ROUNDS = 21
HOURLY_YEAR = {"simulation.step": "1h", "simulation.warmup_years": 0}


def measure() -> list[Figure]:
    scenario = hpsim.load("r107-standard", HOURLY_YEAR)
    command = *HPSIM, "run", "r107-standard", *(f"--set={key}={value}" for key, value in HOURLY_YEAR.items())
    rounds = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        energyplus, demand_w = prepare(folder)
        for _ in range(ROUNDS):
            their_process = whole_process(*energyplus).seconds
            our_solve = median_seconds(lambda: hpsim.run(scenario), 21)
            rounds.append((solve_s(folder, demand_w), our_solve, their_process, whole_process(*command).seconds))
    their_solve, our_solve, their_process, our_process = map(statistics.median, zip(*rounds, strict=True))
    return [
        Figure("Solve: EnergyPlus 25.2", "ms", 1e3 * their_solve),
        Figure("Solve: hpsim", "ms", 1e3 * our_solve),
        Figure("Solve: hpsim is faster by", "times", their_solve / our_solve, at_least=50),
        Figure("Whole process: EnergyPlus", "s", their_process),
        Figure("Whole process: hpsim", "s", our_process),
        Figure("Whole process: hpsim over EnergyPlus", "times", our_process / their_process, at_most=1.5),
    ]
