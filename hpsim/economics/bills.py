"""A year's bill for electricity, district heating or a fuel."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.economics.tariffs import Carrier
from hpsim.errors import InputError, SettingError
from hpsim.inputs.calendar import Calendar, calendar_of
from hpsim.physics.days import daily_mean
from hpsim.physics.kernel import Indices, Vector
from hpsim.units import HOURS_PER_DAY

MONTHS_PER_YEAR = 12
# The lines of a bill beside those of time_of_use. No key of that table can start with a space by mistake.
USUAL_PRICE, MARKET = " usual", " market"


class Months(NamedTuple):
    """A mean year's bill by month, from January. ``kwh`` and ``charges`` have a line for each price of energy."""

    kwh: dict[str, Vector]
    charges: dict[str, Vector]
    billed_kw: Vector
    monthly_demand_charge: Vector


@dataclass(frozen=True)
class Bill:
    """The mean year at the first year's prices, before VAT. ``peak_kw`` and ``months`` need a simulated year."""

    tariff: Carrier
    kwh: float
    peak_kw: float | None
    energy_charge: float
    demand_charge: float
    months: Months | None = None

    @property
    def fixed_charge(self) -> float:
        return self.tariff.fixed_charge_per_year

    @property
    def total(self) -> float:
        return self.energy_charge + self.demand_charge + self.fixed_charge


@dataclass(frozen=True)
class Meter:
    """When the steps of a run fall. ``times`` start each hour, and repeat if the years need more of them."""

    times: pd.DatetimeIndex
    utc_offset_h: float
    step_h: int
    hours_by_year: tuple[int, ...]
    dates: pd.DatetimeIndex | None = None  # when each hour's weather was measured
    _calendars: dict[tuple[str | None, str | None], Calendar] = field(default_factory=dict, init=False, repr=False)

    def calendar(self, tariff: Carrier) -> Calendar:
        """Return the tariff's calendar for every hour of the run. It is shared, and must not be changed."""
        clock = tariff.time_zone, tariff.holidays
        if clock not in self._calendars:
            once = calendar_of(self.times, self.utc_offset_h, *clock)
            self._calendars[clock] = Calendar._make(np.resize(each, sum(self.hours_by_year)) for each in once)
        return self._calendars[clock]

    @cached_property
    def year(self) -> Indices:
        """The number of each hour's year."""
        return np.repeat(np.arange(len(self.hours_by_year)), self.hours_by_year)


def metered_bill(tariff: Carrier, power_w: Vector, meter: Meter) -> Bill:
    """Return the bill for a mean power in each step."""
    power_kw = power_w / 1e3 if meter.step_h == 1 else np.repeat(power_w / 1e3, meter.step_h)
    years = len(meter.hours_by_year)
    calendar = meter.calendar(tariff)
    kwh, charges = _energy_lines(tariff, power_kw / years, calendar, meter)
    billed_kw = np.full(MONTHS_PER_YEAR, tariff.subscribed_kw or 0.0)
    yearly_kw = tariff.subscribed_kw or 0.0
    if charges_peaks(tariff):
        if tariff.peak_over == "day":
            peaks_kw = daily_mean(power_kw)
            calendar = meter.calendar(tariff.model_copy(update={"time_zone": None}))  # whose days have 24 hours
        else:
            peaks_kw = power_kw
        billed_kw = _monthly_peaks_kw(tariff, peaks_kw, calendar, meter)
        yearly_kw = float(np.maximum.reduceat(peaks_kw, np.cumsum([0, *meter.hours_by_year[:-1]])).mean())
    monthly = tariff.demand_charge_per_kw_month * billed_kw
    return Bill(
        tariff,
        kwh=float(power_kw.sum()) / years,
        peak_kw=float(power_kw.max()),
        energy_charge=float(sum(charge.sum() for charge in charges.values())),
        demand_charge=float(monthly.sum()) + tariff.demand_charge_per_kw_year * yearly_kw,
        months=Months(kwh, charges, billed_kw, monthly),
    )


def _energy_lines(
    tariff: Carrier, hour_kwh: Vector, calendar: Calendar, meter: Meter
) -> tuple[dict[str, Vector], dict[str, Vector]]:
    """Return the kWh and the charge in each month for each price. The market's price comes on top of the others."""

    def by_month(values: Vector) -> Vector:
        return np.bincount(calendar.month - 1, values, MONTHS_PER_YEAR).astype(np.float64)

    prices = {USUAL_PRICE: tariff.price_per_kwh} | {
        name: each.price_per_kwh for name, each in tariff.time_of_use.items()
    }
    line = np.zeros(len(hour_kwh), dtype=np.int64)
    for number, hours in enumerate(tariff.time_of_use.values(), 1):
        line[hours.within(calendar)] = number
    kwh = {name: by_month(hour_kwh * (line == number)) for number, name in enumerate(prices)}
    charges = {name: kwh[name] * price for name, price in prices.items()}
    if tariff.hourly_prices:
        kwh[MARKET] = by_month(hour_kwh)
        charges[MARKET] = by_month(hour_kwh * np.resize(_market(tariff, meter)[0], len(hour_kwh)))
    return kwh, charges


def _monthly_peaks_kw(tariff: Carrier, power_kw: Vector, calendar: Calendar, meter: Meter) -> Vector:
    """Return the mean year's billed power for each month. The month in which the years start counts once."""
    counted = np.flatnonzero(tariff.peak_hours.within(calendar)) if tariff.peak_hours else np.arange(len(power_kw))
    slots = (MONTHS_PER_YEAR * meter.year + calendar.month - 1)[counted]
    day_starts = np.flatnonzero(np.diff(calendar.day[counted], prepend=-1) | np.diff(slots, prepend=-1))
    day_peaks_kw = np.maximum.reduceat(power_kw[counted], day_starts)
    billed_kw = np.zeros(MONTHS_PER_YEAR * len(meter.hours_by_year))
    for slot in np.unique(slots[day_starts]):
        billed_kw[slot] = np.sort(day_peaks_kw[slots[day_starts] == slot])[-tariff.peaks_per_month :].mean()
    return billed_kw.reshape(-1, MONTHS_PER_YEAR).mean(axis=0)


def yearly_bill(name: str, tariff: Carrier, kwh: float) -> Bill:
    """Return the bill for a year's energy of which the hours are not known."""
    if varies(tariff):
        raise SettingError(f"economics.{name}", "has prices by the hour, which need a simulated year. Give one price.")
    if charges_peaks(tariff):
        raise SettingError(
            f"economics.{name}", "has a demand charge on the highest power, which needs a simulated year."
        )
    return Bill(tariff, kwh, None, kwh * tariff.price_per_kwh, _subscription(tariff))


def _market(tariff: Carrier, meter: Meter) -> tuple[Vector | float, list[str]]:
    """Return the hourly prices of a table in the scenario's money, and the warnings about them."""
    if (series := tariff.hourly_prices) is None:
        return 0.0, []
    try:
        prices, warnings = series.on(meter.times, meter.dates, meter.utc_offset_h)
    except SettingError as error:
        raise InputError(f"hourly_prices.{error}") from None
    return prices * (series.exchange_rate or 1.0), warnings


def varies(tariff: Carrier) -> bool:
    """Return whether the price depends on the time."""
    return bool(tariff.time_of_use or tariff.hourly_prices)


def charges_peaks(tariff: Carrier) -> bool:
    """Return whether the bill depends on the highest power."""
    return tariff.subscribed_kw is None and bool(tariff.demand_charge_per_kw_year or tariff.demand_charge_per_kw_month)


def bill_warnings(name: str, bill: Bill, meter: Meter) -> list[str]:
    """Return the reasons why a bill may be too low."""
    tariff = bill.tariff
    warnings = list(_market(tariff, meter)[1])
    if tariff.subscribed_kw and bill.peak_kw and bill.peak_kw > tariff.subscribed_kw:
        warnings.append(
            say(
                "The plant draws up to {peak_kw:.1f} kW, and subscribes to {subscribed_kw:g} kW. The excess is not "
                "charged for.",
                peak_kw=bill.peak_kw,
                subscribed_kw=tariff.subscribed_kw,
            )
        )
    by_hour = any(each.to_hour - each.from_hour < HOURS_PER_DAY for each in tariff.time_of_use.values())
    if meter.step_h > 1 and (by_hour or tariff.hourly_prices or charges_peaks(tariff)):
        warnings.append(
            say(
                "The tariff goes by the hour, and is here applied to each day's mean power. Run with --step 1h for "
                "the true bill."
            )
        )
    return [say("{component}: {message}", component=f"economics.{name}", message=each) for each in warnings]


def bill_notes(name: str, tariff: Carrier, meter: Meter) -> list[str]:
    """Return how a table of prices was read."""
    if (series := tariff.hourly_prices) is None:
        return []
    prices, _ = series.on(meter.times, meter.dates, meter.utc_offset_h)
    return [say("{component}: {message}", component=f"economics.{name}", message=note) for note in series.notes(prices)]


def _subscription(tariff: Carrier) -> float:
    per_kw = tariff.demand_charge_per_kw_year + MONTHS_PER_YEAR * tariff.demand_charge_per_kw_month
    return per_kw * (tariff.subscribed_kw or 0.0)
