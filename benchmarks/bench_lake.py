"""A lake by itself, by the hour."""

import hpsim
from benchmarks.timing import Figure, median_seconds


def measure() -> list[Figure]:
    figures = []
    for depth_m in (8, 100):
        scenario = hpsim.load(
            {
                "weather": {"climate": "stockholm"},
                "simulation": {"step": "1h"},
                "components": {"lake": {"type": "lake", "area_m2": 2e6, "max_depth_m": depth_m}},
            }
        )
        seconds = median_seconds(lambda scenario=scenario: hpsim.run(scenario))
        figures.append(Figure(f"An hourly year of a lake {depth_m} m deep", "ms", 1e3 * seconds, 35))
    return figures
