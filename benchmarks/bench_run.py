"""The standard ice store: a run in Python, and the command as a whole process."""

import statistics
import tempfile

import hpsim
from benchmarks.timing import HPSIM, Figure, median_seconds, whole_process


def measure() -> list[Figure]:
    figures = []
    for step, name, target_ms in (("1d", "day", 7), ("1h", "hour", 45)):
        scenario = hpsim.load("r107-standard", {"simulation.step": step})
        years = scenario.setting("simulation.years") + scenario.setting("simulation.warmup_years")
        seconds = median_seconds(lambda scenario=scenario: hpsim.run(scenario))
        figures.append(Figure(f"A simulated year by {name}", "ms", 1e3 * seconds / years, target_ms))
    with tempfile.TemporaryDirectory() as cache:
        first, *warm = (
            whole_process(*HPSIM, "run", "r107-standard", environment={"HPSIM_CACHE_DIR": cache}) for _ in range(6)
        )
    return [
        *figures,
        Figure("hpsim run, the first time", "s", first.seconds, 40),
        Figure("hpsim run, warm", "s", statistics.median(each.seconds for each in warm), 2.5),
        Figure("hpsim run, warm, memory", "MB", max(each.peak_mb for each in warm), 400),
        Figure("hpsim --help", "s", median_seconds(lambda: whole_process(*HPSIM, "--help"), 5), 0.4),
    ]
