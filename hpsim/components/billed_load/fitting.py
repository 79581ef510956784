"""Fits the heat signature to the bills, as far as they can tell it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.catalogue.use import USES, Use
from hpsim.components.billed_load.billed_weather import BilledWeather, DegreeDays, billed_weather, normal_on
from hpsim.components.billed_load.given import Air, Periods
from hpsim.components.common.hours import Stretch, levels_of
from hpsim.errors import SettingError
from hpsim.physics.kernel import Indices, Vector
from hpsim.physics.loads import signature
from hpsim.physics.loads.signature import BALANCES_C, USUAL_BALANCE_C, Billed, Mask, Signature, means_between
from hpsim.units import HOURS_PER_DAY, HOURS_PER_YEAR

# Why bills cannot tell the base load from the heating.
Lack = Literal["few", "alike", "unrelated"]

# All assumed. The warmest bill tells the base load if its deficit is at most this share of the coldest's.
FEWEST_BILLS, WARM_SHARE = 3, 0.45
# Bills tell the heating if the coldest has at least this share of a normal year's mean deficit.
COLD_SHARE = 0.6
# Bills follow the weather if the signature explains this share of their variance, and if they rise by this share of
# their mean from the warmest to the coldest. If they fall by as much, they are not bills of heating.
LEAST_EXPLAINED, LEAST_RISE = 0.4, 0.2
# A bill that does not fit is off by at least this share. Unknown weather alone can put a month far off.
MISFIT_SHARE, MISFIT_SHARE_WITHOUT_WEATHER = 0.3, 0.6
# Short bills, such as daily readings, are joined until they are this long, if there are many.
MANY_BILLS, JOINED_H = 100, 14 * HOURS_PER_DAY
_ANY_YEAR = pd.date_range("2001-01-01", periods=HOURS_PER_YEAR, freq="h")


class FitInputs(NamedTuple):
    """All that a fit depends on. It is the key under which a study's designs share one fit."""

    periods: Periods
    bills_weather: Air | None
    run_weather: Air
    degree_days: DegreeDays
    efficiency: float
    other_kwh: float
    hot_water_kwh: float | None
    use: Use
    lag_h: float
    circulation_share: float
    hot_water_by_month: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Fit:
    """The signature, and what it rests on. The arrays have a value for each bill."""

    signature: Signature
    bills: Billed
    starts: pd.DatetimeIndex
    ends: pd.DatetimeIndex
    air_c: Vector
    weather: BilledWeather
    misfits: Mask
    counted: Mask  # all but the misfits. Deliveries all count, since a small one is made up for by the next
    lack: Lack | None
    with_misfits: float  # the heat of the billed time if all had counted, as a share of what it is
    in_normal_year: float | None  # the same in the weather of the run
    warmer_k: float | None  # than that weather

    @property
    def fitted_w(self) -> Vector:
        """The mean power that the signature gives for each bill."""
        return self.bills.fitted_w(self.signature)

    @property
    def scatter(self) -> float | None:
        """The root-mean-square error of the bills that count, as a share of their mean."""
        kept = self.bills.only(self.counted)
        if len(kept.hours) < FEWEST_BILLS:
            return None
        return float(np.sqrt(kept.mean((kept.power_w - self.fitted_w[self.counted]) ** 2)) / kept.mean(kept.power_w))


@lru_cache(maxsize=16)
def fitted(inputs: FitInputs) -> Fit:
    """Return the fit, or refuse bills that say nothing of the heating."""
    periods = inputs.periods
    weather = billed_weather(periods, inputs.bills_weather, inputs.run_weather, inputs.degree_days)
    times = weather.hours.times
    first, end, kwh = _joined(periods)
    power_w = _heat_w(inputs, times, first, end, kwh)

    def in_weather(hours: Stretch, balances_c: Vector) -> Billed:
        base_level, deficits_k = _drivers(inputs, hours, balances_c)
        deficit_k = np.array([means_between(each, first, end) for each in deficits_k])
        return Billed(
            (end - first).astype(float), power_w, means_between(base_level, first, end), deficit_k, balances_c
        )

    bills = in_weather(weather.hours, BALANCES_C)
    year_k = _year_deficit_k(inputs, bills)
    base_w = _given_base_w(inputs, bills)
    lack = _lack_of_weather(bills, year_k)
    misfit_share = MISFIT_SHARE_WITHOUT_WEATHER if weather.known == "nothing" else MISFIT_SHARE
    misfits = np.zeros(len(first), dtype=bool) if lack else signature.misfits(bills, misfit_share, base_w)
    counted = ~misfits | periods.are_deliveries
    kept = bills.only(counted)
    found = signature.fit(kept, base_w)
    lack = lack or _lack_of_relation(kept, found)
    if lack:
        misfits, counted, usual = np.zeros_like(misfits), np.ones_like(counted), bills.at(USUAL_BALANCE_C)
        share = USES[inputs.use].hot_water_share
        found = signature.fit(usual, signature.base_of_share_w(usual, share, year_k) if base_w is None else base_w)

    fitted_w = bills.mean(bills.fitted_w(found))
    in_normal_year = warmer_k = None
    if weather.normal:
        in_normal_year = float(bills.mean(in_weather(weather.normal, np.array([found.balance_c])).fitted_w(found)))
        in_normal_year /= float(fitted_w)
        warmer_k = float(bills.mean(means_between(weather.hours.air_c - weather.normal.air_c, first, end)))
    air_c = means_between(weather.hours.air_c, first, end)
    with_misfits = float(bills.mean(power_w) / fitted_w)
    ends = times[end - 1]
    return Fit(
        found, bills, times[first], ends, air_c, weather, misfits, counted, lack, with_misfits, in_normal_year, warmer_k
    )


def _joined(periods: Periods) -> tuple[Indices, Indices, Vector]:
    """Return the first hour, the end and the energy of each bill that is fitted. Hours count from the first bill."""
    first, end = (np.array(each) - min(periods.first) for each in (periods.first, periods.end))
    if len(first) < MANY_BILLS:
        return first, end, np.array(periods.kwh)
    is_new = (np.diff(first // JOINED_H) != 0) | (first[1:] != end[:-1])
    heads = np.flatnonzero(np.append(True, is_new))
    return first[heads], np.maximum.reduceat(end, heads), np.add.reduceat(periods.kwh, heads)


def _heat_w(inputs: FitInputs, times: pd.DatetimeIndex, first: Indices, end: Indices, kwh: Vector) -> Vector:
    """Return the mean power of heat in each bill."""
    bought_w = kwh * 1e3 / (end - first)
    if bought_w.min() < 0:
        raise SettingError(
            "bills",
            f"have a negative amount from {times[first[bought_w.argmin()]]:%Y-%m-%d}. Join it to the bill before.",
        )
    if not bought_w.any():
        raise SettingError("bills", "are all zero, so there is no heat to fit. Check their column.")
    if inputs.other_kwh:
        level = means_between(USES[inputs.use].electricity.on(times), first, end)
        bought_w = bought_w - level * inputs.other_kwh * 1e3 / HOURS_PER_YEAR
        if bought_w.min() < -0.1 * bought_w.max() or bought_w @ (end - first) <= 0:
            start = times[first[bought_w.argmin()]]
            raise SettingError("other_kwh", f"is more than the bill from {start:%Y-%m-%d} has room for. Lower it.")
    return bought_w * inputs.efficiency


def _drivers(inputs: FitInputs, hours: Stretch, balances_c: Vector) -> tuple[Vector, list[Vector]]:
    """Return each hour's level of the base load, and its deficit below each balance temperature."""
    levels = levels_of(inputs.use, hours, inputs.hot_water_by_month)
    felt_c = signature.felt_c(hours.air_c, inputs.lag_h)
    base_level = inputs.circulation_share + (1.0 - inputs.circulation_share) * levels.hot_water
    return base_level, [levels.heating * np.maximum(each - felt_c, 0.0) for each in balances_c]


def _year_deficit_k(inputs: FitInputs, bills: Billed) -> float:
    """Return the mean deficit of a normal year. Where no weather has a whole year, the billed time stands for it."""
    for weather in filter(None, (inputs.run_weather, inputs.bills_weather)):
        if year := normal_on(weather.hours, _ANY_YEAR):
            return float(_drivers(inputs, year, np.array([USUAL_BALANCE_C]))[1][0].mean())
    return float(bills.mean(bills.deficit_at_k(USUAL_BALANCE_C)))


def _given_base_w(inputs: FitInputs, bills: Billed) -> float | None:
    if inputs.hot_water_kwh is None:
        return None
    base_w = inputs.hot_water_kwh * 1e3 / HOURS_PER_YEAR
    if base_w * bills.mean(bills.base_level) > bills.mean(bills.power_w):
        year_kwh = bills.mean(bills.power_w) * HOURS_PER_YEAR / 1e3
        raise SettingError("hot_water_kwh", f"is more than the bills' heat, {year_kwh:,.0f} kWh a year. Lower it.")
    return base_w


def _lack_of_weather(bills: Billed, year_k: float) -> Lack | None:
    deficit_k = bills.deficit_at_k(USUAL_BALANCE_C)
    if deficit_k.max() <= COLD_SHARE * year_k:
        raise SettingError(
            "bills", "cover only warm weather, so they say nothing of the heating. Add the bills of a winter."
        )
    if len(deficit_k) < FEWEST_BILLS:
        return "few"
    return "alike" if deficit_k.min() > WARM_SHARE * deficit_k.max() else None


def _lack_of_relation(bills: Billed, found: Signature) -> Lack | None:
    mean_w, deficit_k = bills.mean(bills.power_w), bills.deficit_at_k(USUAL_BALANCE_C)
    variance = bills.mean((bills.power_w - mean_w) ** 2)
    covariance = bills.mean((bills.power_w - mean_w) * deficit_k)
    rise = covariance / bills.mean((deficit_k - bills.mean(deficit_k)) ** 2) * np.ptp(deficit_k) / mean_w
    if rise < -LEAST_RISE:
        raise SettingError(
            "bills",
            "are higher in warm weather than in cold, so they give no heat signature. Check their dates and column. "
            "For a load that does not follow the weather, use a load_profile.",
        )
    unexplained = bills.mean((bills.power_w - bills.fitted_w(found)) ** 2)
    is_flat = rise < LEAST_RISE
    return "unrelated" if is_flat or unexplained > (1.0 - LEAST_EXPLAINED) * variance else None
