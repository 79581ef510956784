"""The lake against five years of daily temperatures at eight depths in Lake Langtjern, Norway.

The files are NIVA's, as published in the repository aemon-j/LER_examples. They are not shipped with hpsim.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

import hpsim
from hpsim.validation.check import Check, data_with, lacking, near, of_kind
from hpsim.validation.sources._lake_survey import WINTER_MONTHS, rmse

TITLE = "NIVA's measurements in Lake Langtjern, 2013-2018"

WEATHER = "LER_langtjern_met_local_1hr_2013-2018.csv"
BATHYMETRY = "LER_langtjern_bathymetry.csv"
TEMPERATURES = "LER_langtjern_wtemp_profile_1day_mean_2010-2018.csv"
PLACE = {"latitude_deg": 60.37, "longitude_deg": 9.73, "utc_offset_h": 1}
FIRST_DAY = pd.Timestamp("2013-05-24")
YEARS, CALIBRATION_YEARS = 5, 2
# What the calibration chooses from. The measured extinction is 2.25 per m.
SHELTERS = (0.03, 0.1, 0.3, 0.6, 1.0)
EXTINCTIONS_PER_M = (1.5, 2.25, 3.0)
LIMITS_K = {"all the year": 1.42, "December to March": 0.52}


def checks() -> Iterator[Check]:
    files = [f"lake/{name}" for name in (WEATHER, BATHYMETRY, TEMPERATURES)]
    if not (data := data_with(*files)):
        for period in LIMITS_K:
            yield lacking(f"Calibrated: RMSE {period}, K", *files, origin="aemon-j/LER_examples")
        return
    measured = _measured_c(data / "lake")
    scenario = _scenario(data / "lake", list(measured.columns))

    def errors_k(years: int, lake: dict[str, float]) -> pd.DataFrame:
        changes = {"simulation.years": years} | {f"components.lake.{key}": value for key, value in lake.items()}
        daily = hpsim.run(hpsim.load(scenario, changes)).series.filter(like="sensor_c")
        return daily.set_axis(measured.columns, axis="columns") - measured.reindex(daily.index)

    trials = [{"wind_shelter": s, "light_extinction_per_m": e} for s, e in product(SHELTERS, EXTINCTIONS_PER_M)]
    best = min(trials, key=lambda lake: rmse(errors_k(CALIBRATION_YEARS, lake)))
    chosen = ", ".join(f"{key} = {value:g}" for key, value in best.items())
    for name, lake, note in (
        ("Calibrated", best, f"The first two years chose {chosen}."),
        ("Defaults", {}, "Nothing is calibrated, but the model's laws for ice were chosen with this lake in view."),
    ):
        later = errors_k(YEARS, lake).loc[FIRST_DAY + pd.DateOffset(years=CALIBRATION_YEARS) :]
        winter = later[later.index.month.isin(WINTER_MONTHS)]
        for (period, limit_k), errors in zip(LIMITS_K.items(), (later, winter), strict=True):
            count = f"{errors.count().sum()} daily means of the last three years, at all depths."
            check = near(f"{name}: RMSE {period}, K", 0.0, rmse(errors), limit_k, note=f"{count} {note}")
            yield from of_kind("measured", [check])


def _measured_c(folder: Path) -> pd.DataFrame:
    """Return a row a day and a column a depth."""
    rows = pd.read_csv(folder / TEMPERATURES, parse_dates=["datetime"])
    return rows.pivot(index="datetime", columns="Depth_meter", values="Water_Temperature_celsius")


def _scenario(folder: Path, depths_m: list[float]) -> hpsim.Scenario:
    lake: dict[str, Any] = {
        "type": "lake",
        "bathymetry": {"file": folder / BATHYMETRY},
        "start_profile": {"file": folder / TEMPERATURES, "date": f"{FIRST_DAY:%Y-%m-%d}"},
        "sensor_depths_m": depths_m,
    }
    return hpsim.load(
        {
            "weather": {"file": folder / WEATHER, **PLACE},
            "simulation": {"start": f"{FIRST_DAY:%m-%d}"},
            "components": {"lake": lake},
        }
    )
