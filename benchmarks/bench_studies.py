"""Sweeps of the standard ice store, each as a whole process that prints its table."""

import io

import pandas as pd

import hpsim
from benchmarks.energyplus import in_energyplus_years
from benchmarks.timing import HPSIM, Figure, Process, whole_process

# The median of these counts, since a computer's speed may change between a sweep and EnergyPlus's runs.
ROUNDS = 5


def measure() -> list[Figure]:
    hpsim.run("r107-standard")  # so that the models are compiled
    rounds = [in_energyplus_years(lambda: _sweep(10, "--workers=2")) for _ in range(ROUNDS)]
    two, years = sorted(rounds, key=lambda each: each[1])[ROUNDS // 2]
    one = _sweep(10, "--workers=1")
    if one.output != two.output:
        raise RuntimeError("The table depends on the number of workers.")
    few, many = (_sweep(depths, "--workers=2", "--set=simulation.warmup_years=0") for depths in (10, 100))
    added_mb = _table_mb(many, 10_000) - _table_mb(few, 1000)
    return [
        Figure("1,000 variants of five years, on two cores", "s", two.seconds),
        Figure("  in EnergyPlus years", "", years, 25),
        Figure("  memory of all processes", "MB", two.peak_mb, 600),
        Figure("  on one core", "s", one.seconds),
        Figure("  two cores are faster by", "times", one.seconds / two.seconds, at_least=1.6),
        Figure("10,000 variants of one year, on two cores", "s", many.seconds),
        Figure("  their table, beyond that of 1,000", "MB", added_mb),
        Figure("  their memory, beyond that of 1,000", "MB", many.peak_mb - few.peak_mb, round(added_mb, 1)),
    ]


def _sweep(depths: int, *options: str) -> Process:
    grid = "homes.dwellings=10:19:10", "homes.heat_loss_w_per_k=80:125:10", f"store.depth_m=3.6:5:{depths}"
    return whole_process(*HPSIM, "sweep", "r107-standard", *(f"--vary=components.{each}" for each in grid), *options)


def _table_mb(sweep: Process, count: int) -> float:
    """Return the size of the printed table as a DataFrame."""
    table = pd.read_csv(io.StringIO(sweep.output))
    if table["error"].isna().sum() != count:
        raise RuntimeError(f"Some variants failed: {sweep.messages}")
    return table.memory_usage(deep=True).sum() / 1e6
