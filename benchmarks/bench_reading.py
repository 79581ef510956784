"""Reading a table of seven quantities of weather by the hour."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import hpsim
from benchmarks.timing import Figure


def _seconds(years: int, folder: Path) -> float:
    year = hpsim.read_weather("stockholm").hours.round(1)
    times = pd.date_range("1921-01-01", f"{1920 + years}-12-31 23:00", freq="h", name="time")
    path = folder / f"{years}.csv"
    pd.DataFrame(np.resize(year.to_numpy(), (len(times), year.shape[1])), times, year.columns).to_csv(path)
    start = time.process_time()
    hpsim.read_weather(path, latitude_deg=59.6, longitude_deg=18.0)
    return time.process_time() - start


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        _seconds(1, Path(folder))  # imports
        one, ten, hundred = (_seconds(years, Path(folder)) for years in (1, 10, 100))
    return [
        Figure("One year", "s", one),
        Figure("A century", "s", hundred),
        Figure("A century over a decade", "times", hundred / ten, 12),
    ]
