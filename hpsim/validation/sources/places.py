"""The synthetic year of a place, against stations that were left out of its fit, typical years, and long records.

The limits are those that the year is meant to keep. The stations are the WMO's normals for 1991-2020.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hpsim.validation.check import Check, data_with, lacking, measured_data, near, of_basis, of_kind
from hpsim.validation.sources._typical_years import TypicalYear, typical_years
from hpsim.weather.extremes import rare_winter
from hpsim.weather.model import Weather
from hpsim.weather.places.atlas import bundled_atlas
from hpsim.weather.places.finding import place_year
from hpsim.weather.places.fitting import fitted_maps, read_normals, sites_of

TITLE = "The years of places, against European stations and typical years"

NORMALS = "sites/europe_normals_1991_2020.csv"
RECORDS = {
    "Bromma": "smhi/bromma_daily_temperature.csv",
    "Sparkling Lake": "lakes/sparkling/weather.csv",
    "Lake Mendota": "lakes/mendota/weather.csv",
}
FOLDS = 10
WINTER = [12, 1, 2]
YEAR_K, WINTER_K, SUN_SHARE = 1.2, 2.0, 0.12
# A year's coldest day differs from the next year's by about this much, as a standard deviation.
COLDEST_DAY_K = 4.0


def checks() -> Iterator[Check]:
    if data := data_with(NORMALS, *RECORDS.values()):
        yield from of_kind("measured", of_basis("blind", _left_out(data / NORMALS)))
        for name, file in RECORDS.items():
            yield from of_kind("measured", _rare_winters(name, detrended_days_c(data / file)))
    else:
        yield lacking("Stations and cold winters", NORMALS, *RECORDS.values())
    for year in typical_years(measured_data()):
        yield from of_kind("measured", _against(year))


def detrended_days_c(path: Path) -> pd.Series:
    """Return a record's daily mean temperatures without their trend."""
    if path.parent.name == "smhi":
        days_c = pd.read_csv(path, sep=";", skiprows=9, usecols=[2, 3], index_col=0, parse_dates=True).iloc[:, 0]
    else:
        days_c = pd.read_csv(path, index_col=0, parse_dates=True)["Air temperature (C)"]
    years = days_c.index.year.to_numpy()
    return days_c - np.polyfit(years, days_c, 1)[0] * (years - years.mean())


def winters_of(days_c: pd.Series) -> pd.DataFrame:
    """Return the ``mean`` and the ``min`` of each whole winter's days."""
    days_c = days_c[days_c.index.month.isin(WINTER)]
    winters = days_c.groupby(days_c.index.year + (days_c.index.month == 12)).agg(["mean", "min", "count"])
    return winters[winters["count"] > 85]


def _left_out(path: Path) -> Iterator[Check]:
    normals, atlas = read_normals(path)["air_c"], bundled_atlas()
    sites, fold = sites_of(normals), np.arange(len(normals)) % FOLDS
    errors_k = -normals.to_numpy()
    for number, maps in enumerate(fitted_maps("air_c", normals, atlas.terrain_m, [fold != n for n in range(FOLDS)])):
        errors_k[fold == number] += replace(atlas, maps=maps).normals("air_c", sites[fold == number])
    note = f"The maps are fitted {FOLDS} times, each time without another part of the {len(sites):,} stations."
    year_k, winter_k = np.abs(errors_k.mean(axis=1)), np.abs(errors_k[:, np.subtract(WINTER, 1)].mean(axis=1))
    yield near("Left-out stations: median error of the year, K", 0.0, np.median(year_k), 0.4, note=note)
    yield near("Left-out stations: error of the year at nine in ten, K", 0.0, np.quantile(year_k, 0.9), 1.0)
    yield near("Left-out stations: error of the winter at nine in ten, K", 0.0, np.quantile(winter_k, 0.9), WINTER_K)


def _against(year: TypicalYear) -> Iterator[Check]:
    real, ours = _figures(year.weather), _figures(place_year(year.site[:2], year.height_m))
    note = "The station's normals may be in the fit, but the typical year is not."
    temperatures = [
        near(f"{year.name}: mean, °C", real["mean"], ours["mean"], YEAR_K, note=note),
        near(f"{year.name}: winter, °C", real["winter"], ours["winter"], WINTER_K),
    ]
    yield from of_basis("blind", temperatures)
    seen = "No constant is fitted to this year, but it was seen when the formula was chosen."
    yield near(f"{year.name}: sun, kWh/m²", real["sun"], ours["sun"], share=SUN_SHARE, note=seen)
    note = "The cold spells are fitted to this year and nine others." if year.is_fitted else seen
    yield near(f"{year.name}: coldest day, °C", real["coldest"], ours["coldest"], COLDEST_DAY_K, note=note)


def _figures(weather: Weather) -> dict[str, float]:
    air_c = weather.hours["air_temperature_c"]
    return {
        "mean": air_c.mean(),
        "winter": air_c[air_c.index.month.isin(WINTER)].mean(),
        "sun": weather.hours["global_irradiance_w_per_m2"].sum() / 1e3,
        "coldest": air_c.resample("D").mean().min(),
    }


def _rare_winters(name: str, days_c: pd.Series) -> Iterator[Check]:
    winters = winters_of(days_c)
    note = f"Of {len(winters)} winters, without their trend."
    for count in (each for each in (10, 30) if each < len(winters)):
        real, ours = winters.quantile(1 / count), rare_winter(days_c, count)
        yield near(f"{name}: mean of one winter in {count}, °C", real["mean"], ours.mean_c, WINTER_K, note=note)
        yield near(f"{name}: coldest day of one winter in {count}, °C", real["min"], ours.coldest_day_c, WINTER_K)
