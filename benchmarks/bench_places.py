"""A run with the weather of a town, beside one with a bundled climate, as whole processes."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.timing import HPSIM, Figure, in_turns, whole_process

ROUNDS = 9


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as cache:

        def seconds(weather: str, first: bool) -> float:
            """A first run has the compiled code, but has never seen this weather."""
            for pattern in ("weather-*", "places-*") if first else ():
                for folder in Path(cache).glob(pattern):
                    shutil.rmtree(folder)
            command = *HPSIM, "run", "flats-air", "--weather", weather
            return whole_process(*command, environment={"HPSIM_CACHE_DIR": cache}).seconds

        def ratio(first: bool) -> float:
            town_s, climate_s = in_turns([lambda: seconds("Umeå", first), lambda: seconds("lulea", first)], ROUNDS)
            return town_s / climate_s

        return [
            Figure("A town's first run, over a bundled climate's", "times", ratio(first=True), 3),
            Figure("A town's later runs, over a bundled climate's", "times", ratio(first=False), 1.1),
        ]
