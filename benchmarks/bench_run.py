"""The ice store: a run in Python, and commands as whole processes."""

import tempfile

import hpsim
from benchmarks.timing import HPSIM, Figure, in_turns, median_seconds, whole_process

ROUNDS = 15


def measure() -> list[Figure]:
    scenario = hpsim.load("r107-standard")
    years = scenario.setting("simulation.years") + scenario.setting("simulation.warmup_years")
    year_s = median_seconds(lambda: hpsim.run(scenario)) / years
    with tempfile.TemporaryDirectory() as cache:
        first, warm = (
            whole_process(*HPSIM, "run", "r107-standard", environment={"HPSIM_CACHE_DIR": cache}) for _ in range(2)
        )
    run_s, sweep_s = _commands_s(
        ["run", "r107-standard"], ["sweep", "r107-standard", "--vary=economics.interest_rate=0.01:0.1:200"]
    )
    with tempfile.TemporaryDirectory() as out:
        alone_s, saving_s = _commands_s(["run", "ice-store-today"], ["run", "ice-store-today", f"--out={out}"])
    return [
        Figure("r107-standard, for each of its five years", "ms", 1e3 * year_s, 45),
        Figure("hpsim run, the first time", "s", first.seconds, 40),
        Figure("hpsim run, warm", "s", run_s, 2.5),
        Figure("hpsim run, warm, memory", "MB", warm.peak_mb, 400),
        Figure("A sweep of 200 interest rates, over that run", "times", sweep_s / run_s, 2.5),
        Figure("hpsim run ice-store-today --out, over the run alone", "times", saving_s / alone_s, 2),
        Figure("hpsim --help", "s", median_seconds(lambda: whole_process(*HPSIM, "--help"), 5), 0.4),
    ]


def _commands_s(*commands: list[str]) -> list[float]:
    return in_turns([lambda each=each: whole_process(*HPSIM, *each).seconds for each in commands], ROUNDS)
