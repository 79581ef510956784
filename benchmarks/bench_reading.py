"""Reading a table of seven quantities of weather by the hour, and a heat meter's export by the hour."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import hpsim
from benchmarks.timing import Figure, in_turns, seconds_of
from hpsim.series.kinds import PowerSeries

ROUNDS = 3


def _weather_timer(years: int, folder: Path) -> Callable[[], float]:
    year = hpsim.read_weather("stockholm").hours.round(1)
    times = pd.date_range("1921-01-01", f"{1920 + years}-12-31 23:00", freq="h", name="time")
    path = folder / f"{years}.csv"
    pd.DataFrame(np.resize(year.to_numpy(), (len(times), year.shape[1])), times, year.columns).to_csv(path)
    return lambda: _on_a_copy(lambda copy: hpsim.read_weather(copy, latitude_deg=59.6, longitude_deg=18.0), path)


def _meter_timer(years: int, folder: Path) -> Callable[[], float]:
    """An export with from, to and unit columns, on a clock with summer time."""
    edges = pd.date_range("1997-01-01", periods=8760 * years + 1, freq="h", tz="Europe/Stockholm").tz_localize(None)
    kwh = np.random.default_rng(0).uniform(0, 20, len(edges) - 1).round(3)
    path = folder / f"meter-{years}.csv"
    pd.DataFrame({"From": edges[:-1], "To": edges[1:], "Amount": kwh, "Unit": "kWh"}).to_csv(path, index=False)
    return lambda: _on_a_copy(lambda copy: PowerSeries.model_validate({"file": str(copy)}), path)


def _defrost_timer(days: int, folder: Path) -> Callable[[], float]:
    """A heat meter that is read every two minutes, and dips in each defrost."""
    times = pd.date_range("2023-01-01", periods=720 * days, freq="2min", name="Time")
    kwh = np.where(np.arange(len(times)) % 25 < 22, 0.2, -0.16).cumsum().round(2)
    path = folder / f"defrosts-{days}.csv"
    pd.Series(8200 + kwh, times, name="Heat (kWh)").to_csv(path)
    return lambda: _on_a_copy(lambda copy: PowerSeries.model_validate({"file": str(copy)}), path)


def _on_a_copy(read: Callable[[Path], object], path: Path) -> float:
    """Return the time to read a file under a new name, since hpsim keeps what it has read."""
    with tempfile.TemporaryDirectory() as folder:
        return seconds_of(read, Path(shutil.copy(path, folder)))()


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        one, ten, hundred = in_turns([_weather_timer(years, Path(folder)) for years in (1, 10, 100)], ROUNDS)
        three, thirty = in_turns([_meter_timer(years, Path(folder)) for years in (3, 30)], ROUNDS)
        short, long = in_turns([_defrost_timer(days, Path(folder)) for days in (30, 300)], ROUNDS)
    return [
        Figure("One year", "s", one),
        Figure("A century", "s", hundred),
        Figure("A century over a decade", "times", hundred / ten, 12),
        Figure("Three years of a meter", "s", three),
        Figure("Thirty years of a meter over three", "times", thirty / three, 12),
        Figure("300 days of a meter with defrosts over 30", "times", long / short, 12),
    ]
