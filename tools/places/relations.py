"""Prints the constants of weather/places/figures.py and weather/extremes.py: python -m tools.places.relations DATA

DATA is the folder of measurements that the validation uses.
"""

import sys
from pathlib import Path

import numpy as np

from hpsim.validation.sources._typical_years import typical_years
from hpsim.validation.sources.places import RECORDS, detrended_days_c, winters_of
from hpsim.weather.climate import monthly_figures
from hpsim.weather.places.atlas import bundled_atlas
from hpsim.weather.places.figures import FACTORS, normals_at, predictors


def print_factors(data: Path) -> None:
    atlas, years = bundled_atlas(), [year for year in typical_years(data) if year.is_fitted]
    known = [predictors(atlas, year.site, normals_at(atlas, year.site)) for year in years]
    real = [{name: np.array(values) for name, values in monthly_figures(year.weather.hours)} for year in years]
    for name in FACTORS:
        values = [np.log(each["wind_speed_m_per_s"]) if name == "log_wind" else each[name] for each in real]
        factors = np.linalg.lstsq(np.hstack([each[name] for each in known]).T, np.hstack(values))[0]
        print(f'"{name}": {tuple(factors.round(3).tolist())},')

    coldest_c = [year.weather.hours["air_temperature_c"].resample("D").mean().min() for year in years]
    depth_k = sum(each["air_temperature_c"].min() for each in real) - sum(coldest_c)
    deepest = depth_k / sum(each["day_to_day_k"][[0, 1, 11]].mean() for each in real)
    usual = sum(each["cold_spell_k"].sum() for each in real) / sum(each["day_to_day_k"].sum() for each in real)
    print(f"DEEPEST_SPELL, USUAL_SPELL = {deepest:.2f}, {usual:.2f}")


def print_winters(data: Path) -> None:
    days_c = detrended_days_c(data / RECORDS["Bromma"])
    winters = winters_of(days_c)
    by_month = days_c.groupby([days_c.index.year + (days_c.index.month > 6), days_c.index.month])
    means_c, spreads_k = (each.unstack().loc[winters.index] for each in (by_month.mean(), by_month.std(ddof=0)))
    print(f"BROMMA_SPREAD_K = {spreads_k[[12, 1, 2]].mean(axis=None):.2f}")
    print(f"BROMMA_DEPTH_K = {(winters['mean'] - winters['min']).mean():.1f}")
    print(f"BROMMA_MEANS_K, BROMMA_COLDEST_K = {winters['mean'].std():.2f}, {winters['min'].std():.2f}")
    shares = means_c.apply(winters["mean"].cov) / winters["mean"].var()
    print(f"COLD_BY_MONTH = {tuple(shares.round(2).tolist())}, of which May to October are noise")


if __name__ == "__main__":
    print_factors(Path(sys.argv[1]))
    print_winters(Path(sys.argv[1]))
