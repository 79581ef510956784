"""What the benchmarks share."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

HPSIM = (sys.executable, "-m", "hpsim")


class Figure(NamedTuple):
    """One measurement, perhaps with a target."""

    name: str
    unit: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    def row(self) -> tuple:
        if self.at_most is not None:
            return self.name, self.unit, self.value, f"≤ {self.at_most:g}", self.value <= self.at_most
        if self.at_least is not None:
            return self.name, self.unit, self.value, f"≥ {self.at_least:g}", self.value >= self.at_least
        return self.name, self.unit, self.value, "", ""


class Process(NamedTuple):
    seconds: float
    peak_mb: float
    messages: str


def median_seconds(call: Callable[[], object], repeats: int = 15) -> float:
    """Return the median time of a call, after one that is not timed."""
    call()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def whole_process(*command: str, environment: Mapping[str, str] | None = None) -> Process:
    """Return the time and peak memory of a command. Needs Linux or macOS."""
    with tempfile.TemporaryFile("w+") as messages:
        started = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=messages, env={**os.environ, **(environment or {})}
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        messages.seek(0)
        if child.returncode:
            raise RuntimeError(f"{' '.join(command)} failed: {messages.read()}")
        return Process(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), messages.read())
