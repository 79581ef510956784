"""Solar panels against a year of one inverter of NREL's system 50 in Golden, Colorado.

The log is from NREL's PVDAQ, with satellite weather from its NSRDB, as the package pvanalytics has them (MIT licence).
It is not shipped with hpsim. The array's size is not known, so it is fitted to every other month.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import hpsim
from hpsim.validation.check import DATA_VARIABLE, Check, measured_data, near, of_basis, of_kind, skipped

TITLE = "Solar panels in Golden, 2012"

LOG = "sites/pv_golden_2012.csv"
WEATHER = {
    "latitude_deg": 39.74,
    "longitude_deg": -105.18,
    "time_zone": "-07:00",
    "columns": {"air_temperature": "air_c", "global_irradiance": "global_w_per_m2"},
    "fill_from": "stockholm",  # for the wind, which the log lacks
}
PANELS = {"type": "photovoltaics", "peak_kw": 1.0, "tilt_deg": 45, "azimuth_deg": 158, "snow": False}


def checks() -> Iterator[Check]:
    data = measured_data()
    if data is None or not (data / LOG).is_file():
        yield skipped("Solar power", f"Put the log in {LOG}, within the folder that {DATA_VARIABLE} names.")
        return
    yield from of_basis("blind", of_kind("measured", _checks(data / LOG)))


def _checks(path: Path) -> Iterator[Check]:
    months = monthly_kwh(path)
    for name, rest in (("Even", 0), ("Odd", 1)):
        blind, fitted = months[months.index % 2 == rest], months[months.index % 2 != rest]
        peak_kw = fitted["measured"].sum() / fitted["per_kw"].sum()
        worst = (peak_kw * blind["per_kw"] / blind["measured"] - 1.0).abs().max()
        note = f"The size, {peak_kw:.2f} kW, is fitted to the other months. The worst single month is {worst:.0%} off."
        simulated_kwh = peak_kw * blind["per_kw"].sum()
        yield near(f"{name} months: solar power, kWh", blind["measured"].sum(), simulated_kwh, share=0.05, note=note)


def monthly_kwh(path: Path) -> pd.DataFrame:
    """Return each month's measured yield, and that of one simulated kW, in the hours that the log has."""
    scenario = {
        "weather": WEATHER | {"file": path},
        "simulation": {"start": "01-01", "step": "1h"},
        "components": {"panels": PANELS},
    }
    measured_kw = pd.read_csv(path, index_col="time", parse_dates=True)["pv_kw"]
    per_kw = hpsim.run(scenario).series["panels.power_w"] / 1e3
    hours = pd.DataFrame({"measured": measured_kw, "per_kw": per_kw}).dropna()
    return hours.groupby(hours.index.month).sum()
