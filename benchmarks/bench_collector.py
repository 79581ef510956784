"""The lake collector: a year in a lake that the weather drives, and a design."""

import hpsim
from benchmarks.timing import Figure, median_seconds
from hpsim.design.collector.answer import answer
from hpsim.design.collector.case import CollectorCase
from hpsim.design.collector.summary import summarise


def measure() -> list[Figure]:
    figures = []
    for name, target_ms in (("lake-villa", 100), ("vattern-collector", None)):
        scenario = hpsim.load(name, {"simulation.step": "1h", "simulation.warmup_years": 0})
        seconds = median_seconds(lambda scenario=scenario: hpsim.run(scenario))
        figures.append(Figure(f"An hourly year of {name}", "ms", 1e3 * seconds, target_ms))
    for words, days in (("Sizing a collector", None), ("The same for 60 days of growing ice", 60)):
        case = CollectorCase(heat_kw=24, water_c=0.5, ice_limit_m=0.25, days=days)
        figures.append(Figure(words, "ms", 1e3 * median_seconds(lambda case=case: summarise(answer(case)))))
    return figures
