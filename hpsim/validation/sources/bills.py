"""``billed_load`` gets twelve monthly totals, and its hours are compared with the measured ones.

One school has three years, so each year's bills predict the two others. The other buildings have one year each, which
tests the peaks but not the year's heat. The uses' patterns were made with these buildings in view. So for the blind
rows, each building gets the pattern of another use.
"""

from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import hpsim
from hpsim.validation.check import Check, in_band, near, of_basis, of_kind
from hpsim.validation.sources._sites import logs, not_at_hand, weather_of

TITLE = "From monthly bills to hours: five buildings in Norway and Estonia, and hot water in Örebro"

SCHOOL_YEARS = [f"school_oslo_district_heat_{year}" for year in (2020, 2021, 2022)]
# Each file's own use, and the most like use whose pattern was not made from it.
USES = dict.fromkeys(SCHOOL_YEARS, ("school", "office")) | {
    "school_oslo_ground_source_2021": ("school", "office"),
    "kindergarten_drammen_ground_source_2019": ("kindergarten", "school"),
    "nursing_home_drammen_2018": ("care_home", "dwelling"),
    "office_like_tartu_2019": ("office", "school"),
}
CASES = [*permutations(SCHOOL_YEARS, 2), *((name, name) for name in USES if name not in SCHOOL_YEARS)]
DEGREE_DAYS_BASE_C = 17.0
# Forty flats in Örebro (AFRY): the highest hour of hot water and the 99th percentile, as multiples of the mean.
OREBRO_PEAK, OREBRO_PERCENTILE = 5.5, 3.6


class Errors(NamedTuple):
    """Of one case, in per cent."""

    heat: float
    coldest_day: float
    percentile: float
    design_load: float


def checks() -> Iterator[Check]:
    yield from of_kind("measured", _hot_water())
    found = logs(*USES)
    if found is None:
        yield not_at_hand("Hours from bills", *USES)
        return
    with TemporaryDirectory() as folder:
        weathers = {name: weather_of(log, Path(folder)) for name, log in found.items()}
        yield from of_kind("measured", _from_bills(found, weathers))


def _hot_water() -> Iterator[Check]:
    homes = {"type": "house_load", "use": "dwelling", "dwellings": 40, "hot_water_kwh": 1750}
    hot_water_w = _run({"climate": "stockholm"}, homes).series["load.hot_water_demand_w"]
    levels = hot_water_w / hot_water_w.mean()
    note = "With circulation. The spread of the draws was fitted to it."
    yield in_band("Hot water in forty flats: highest hour over the mean", OREBRO_PEAK, levels.max(), 4, 7, note)
    yield near(
        "Hot water in forty flats: 99th percentile over the mean", OREBRO_PERCENTILE, levels.quantile(0.99), share=0.2
    )


def _from_bills(found: dict[str, pd.DataFrame], weathers: dict[str, dict[str, Any]]) -> Iterator[Check]:
    def errors(billed: str, run: str, use: str, by_degree_days: bool = False) -> Errors:
        load = {"type": "billed_load", "use": use, "bills": _bills(found[billed], by_degree_days)}
        load |= {} if by_degree_days else {"bills_weather": weathers[billed]}
        load["design_outdoor_c"] = found[run]["air_c"].resample("D").mean().min()
        return _errors(_run(weathers[run], load), found[run])

    blind = [errors(billed, run, USES[billed][1]) for billed, run in CASES]
    yield from of_basis("blind", _medians("Pattern of another use", blind))
    other_years = [(billed, run) for billed, run in CASES if billed != run]
    by_degree_days = [errors(billed, run, USES[billed][1], True).heat for billed, run in other_years]
    yield from of_basis("blind", [_median("With degree days alone: another year's heat", by_degree_days, 5)])
    own = [errors(billed, run, USES[billed][0]) for billed, run in CASES]
    yield from _medians("Pattern of its own use", own)
    item = "Design load at the year's coldest day: against the tenth highest hour"
    yield _median(item, [each.design_load for each in own], 25)


def _medians(group: str, errors: list[Errors]) -> Iterator[Check]:
    heats = [each.heat for each, (billed, run) in zip(errors, CASES, strict=True) if billed != run]
    yield _median(f"{group}: another year's heat", heats, 5)
    yield _median(f"{group}: coldest day", [each.coldest_day for each in errors], 15)
    yield _median(f"{group}: 99th percentile hour", [each.percentile for each in errors], 20)


def _median(item: str, errors: list[float], limit: float) -> Check:
    note = f"{len(errors)} cases, from {min(errors):+.0f} to {max(errors):+.0f} %."
    return near(f"{item}, median error in %", 0.0, float(np.median(np.abs(errors))), limit, note=note)


def _bills(log: pd.DataFrame, with_degree_days: bool) -> dict[str, Any]:
    """Return a log's monthly totals. A gap counts as its month's mean."""
    months = log["heat_kw"].resample("MS")
    bills = {"monthly": (months.mean() * months.size()).tolist(), "year": log.index[0].year, "unit": "kWh"}
    if with_degree_days:
        by_day = (DEGREE_DAYS_BASE_C - log["air_c"].resample("D").mean()).clip(lower=0.0)
        bills["degree_days"] = by_day.resample("MS").sum().tolist()
    return bills


def _run(weather: dict[str, Any], load: dict[str, Any]) -> Any:
    return hpsim.run(
        {
            "weather": weather,
            "simulation": {"start": "01-01", "warmup_years": 0, "step": "1h"},
            "plant": {"connections": ["substation.heat -> load.heat"]},
            "components": {"load": load, "substation": {"type": "district_heating"}},
        }
    )


def _errors(result: Any, log: pd.DataFrame) -> Errors:
    """Compare the hours that were measured. The coldest day is the coldest that has all its hours."""
    measured_kw = log["heat_kw"]
    simulated_kw = (result.series["load.demand_w"] / 1e3).where(measured_kw.notna())
    days_c = log["air_c"].resample("D").mean()
    day = f"{days_c[measured_kw.resample('D').count() == 24].idxmin():%Y-%m-%d}"
    pairs = (
        (simulated_kw.sum(), measured_kw.sum()),
        (simulated_kw.loc[day].sum(), measured_kw.loc[day].sum()),
        (simulated_kw.quantile(0.99), measured_kw.quantile(0.99)),
        (result.summary["components"]["load"]["design_load_kw"], measured_kw.nlargest(10).iloc[-1]),
    )
    return Errors(*(100 * (ours / theirs - 1) for ours, theirs in pairs))
