"""Plants with several sources: the two bundled ones, and those in plants/."""

from pathlib import Path

import hpsim
from benchmarks.timing import Figure, median_seconds

PLANTS = {name: name for name in ("convector-and-ice-store", "solar-ice-store")} | {
    path.stem: str(path) for path in sorted((Path(__file__).parent / "plants").glob("*.toml"))
}


def measure() -> list[Figure]:
    return [hourly_year(name, source) for name, source in PLANTS.items()]


def hourly_year(name: str, source: str) -> Figure:
    scenario = hpsim.load(source, {"simulation.step": "1h", "simulation.warmup_years": 0})
    return Figure(f"An hourly year of {name}", "ms", 1e3 * median_seconds(lambda: hpsim.run(scenario)), 150)
