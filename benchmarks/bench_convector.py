"""The wind convector, alone and in series with an ice store."""

import hpsim
from benchmarks.timing import Figure, median_seconds


def measure() -> list[Figure]:
    figures = []
    for name in ("wind-convector-villa", "convector-and-ice-store"):
        scenario = hpsim.load(name, {"simulation.step": "1h", "simulation.warmup_years": 0})
        seconds = median_seconds(lambda scenario=scenario: hpsim.run(scenario))
        figures.append(Figure(f"An hourly year of {name}", "ms", 1e3 * seconds, 150))
    return figures
