"""The lake against decades of soundings and ice dates in a lake of Wisconsin, with nothing calibrated.

The measurements are those of the North Temperate Lakes Long Term Ecological Research program, and the weather is a
daily reanalysis. They are not shipped with hpsim. The lake's page in the manual says which files are needed.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

import hpsim
from hpsim.validation.check import Check, data_with, lacking, near, of_kind

FILES = ("weather.csv", "bathymetry.csv", "water_temperature.csv", "ice_dates.csv")
WINTER_MONTHS = (12, 1, 2, 3)
COLLECTOR_DEPTHS_M = (2.0, 6.0)
ICE_DATE_LIMIT_DAYS = 6.0
# What the manual says that a single winter can be off.
ONE_WINTER_LIMIT_K = 2.0
ITEMS = (
    "Water: RMSE all the year, K",
    "Water: RMSE December to March, K",
    "Water: largest bias of one winter at 2 to 6 m, K",
    "Ice: mean absolute error of its first day, days",
    "Ice: mean absolute error of its last day, days",
)


class Survey(NamedTuple):
    """A lake, its years, and the errors that it is held to. The run starts on 15 April with all water at 4 °C."""

    folder: str
    latitude_deg: float
    longitude_deg: float
    light_extinction_per_m: float  # 1.7 over the mean measured Secchi depth
    years: int
    compared_from: str
    year_limit_k: float
    winter_limit_k: float


def survey_checks(survey: Survey) -> Iterator[Check]:
    """Run a lake through all its years, and compare its water and its ice."""
    files = [f"lakes/{survey.folder}/{name}" for name in FILES]
    if not (data := data_with(*files)):
        yield from (lacking(item, *files) for item in ITEMS)
        return
    folder = data / "lakes" / survey.folder
    series, year = replay(survey, folder)
    winter = year[year["date"].dt.month.isin(WINTER_MONTHS)]
    upper = winter[winter["depth_m"].between(*COLLECTOR_DEPTHS_M)]
    by_winter_k = upper.groupby(upper["date"].dt.to_period("Y-JUN"))["error_k"].mean()
    early, late = _ice_date_errors_days(series["lake.ice_m"], folder / "ice_dates.csv")
    figures = (
        (rmse(year["error_k"]), survey.year_limit_k, year["error_k"], "readings at all depths"),
        (rmse(winter["error_k"]), survey.winter_limit_k, winter["error_k"], "readings at all depths"),
        (by_winter_k.abs().max(), ONE_WINTER_LIMIT_K, by_winter_k, "winters"),
        (early.abs().mean(), ICE_DATE_LIMIT_DAYS, early, "winters"),
        (late.abs().mean(), ICE_DATE_LIMIT_DAYS, late, "winters"),
    )
    for item, (figure, limit, errors, what) in zip(ITEMS, figures, strict=True):
        note = (
            f"{len(errors)} {what}, with a bias of {errors.mean():+.2f}. Nothing is calibrated, but the model's laws "
            "for ice were chosen with this lake in view."
        )
        yield from of_kind("measured", [near(item, 0.0, figure, limit, note=note)])


def replay(survey: Survey, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the lake's daily series, and the measured readings with hpsim's ``error_k`` at each."""
    rows = pd.read_csv(folder / "water_temperature.csv", parse_dates=["date"]).dropna()
    rows = rows[rows["date"] >= survey.compared_from]
    rows = rows[rows["depth_m"] <= pd.read_csv(folder / "bathymetry.csv")["depth_m"].max()]
    depths_m = sorted(rows["depth_m"].unique().tolist())
    series = _run(survey, folder, depths_m)
    computed_c = series.filter(like="sensor_c").set_axis(depths_m, axis="columns").stack()
    at_soundings_c = computed_c.reindex(pd.MultiIndex.from_frame(rows[["date", "depth_m"]])).to_numpy()
    return series, rows.assign(error_k=at_soundings_c - rows["temperature_c"]).dropna()


def rmse(errors: npt.ArrayLike) -> float:
    """Return the root of the mean square, leaving out gaps."""
    return float(np.sqrt(np.nanmean(np.square(np.asarray(errors, dtype=float)))))


def _run(survey: Survey, folder: Path, depths_m: list[float]) -> pd.DataFrame:
    place = {"latitude_deg": survey.latitude_deg, "longitude_deg": survey.longitude_deg, "utc_offset_h": -6}
    lake = {
        "type": "lake",
        "bathymetry": {"file": folder / "bathymetry.csv"},
        "start_profile": {"depth_m": [0], "temperature_c": [4]},
        "light_extinction_per_m": survey.light_extinction_per_m,
        "sensor_depths_m": depths_m,
    }
    scenario = {
        "weather": {"file": folder / "weather.csv", **place},
        "simulation": {"start": "04-15", "years": survey.years, "step": "1d"},
        "components": {"lake": lake},
    }
    return hpsim.run(scenario).series


def _ice_date_errors_days(ice_m: pd.Series, path: Path) -> tuple[pd.Series, pd.Series]:
    """Return how late each winter's longest spell of ice begins and ends. A winter with none is off by all its days."""
    errors = []
    for seen in pd.read_csv(path, parse_dates=["ice_on", "ice_off"]).dropna(subset=["ice_on", "ice_off"]).itertuples():
        icy = ice_m.loc[f"{seen.ice_off.year - 1}-09-01" : f"{seen.ice_off.year}-08-31"] > 0.0
        if not icy.any():
            errors.append(((seen.ice_off - seen.ice_on).days, (seen.ice_on - seen.ice_off).days))
        elif not icy.iloc[-1]:  # or else the run ends before the ice does
            spells = (~icy).cumsum()[icy]
            days = spells.index[spells == spells.value_counts().idxmax()]
            errors.append(((days[0] - seen.ice_on).days, (days[-1] - seen.ice_off).days + 1))
    table = pd.DataFrame(errors, columns=["on", "off"])
    return table["on"], table["off"]
