"""A year's bill for electricity, district heating or a fuel."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.economics.tariffs import MONTHS_PER_YEAR, Carrier, DistrictHeat, Electricity, Export, Peak
from hpsim.engine.ports import ROUNDING
from hpsim.errors import InputError, SettingError
from hpsim.inputs.calendar import Calendar, calendar_of, moments_h
from hpsim.physics.days import daily_mean
from hpsim.physics.kernel import Indices, Vector
from hpsim.series.kinds import PriceSeries
from hpsim.units import HOURS_PER_DAY

# The lines of a bill beside those of time_of_use. No key of that table can start with a space by mistake.
USUAL_PRICE, MARKET = " usual", " market"
# The tables of prices that a meter remembers.
MOST_MARKETS = 8
# The members of a bill that can be taken from each other.
_AMOUNTS = ("kwh", "usual_kwh", "sold_kwh", "energy_charge", "demand_charge", "fixed_charge", "other_charges", "sold")


class Months(NamedTuple):
    """A mean year's bill by month, from January. ``kwh`` and ``charges`` have a line for each price of energy."""

    kwh: dict[str, Vector]
    charges: dict[str, Vector]
    billed_kw: Vector
    monthly_demand_charge: Vector
    other_charges: dict[str, Vector]  # by their labels
    sold_kwh: Vector
    sold: Vector


@dataclass(frozen=True)
class Bill:
    """The mean year at the first year's prices, before VAT. ``peak_kw`` and ``months`` need a simulated year."""

    tariff: Carrier
    kwh: float
    peak_kw: float | None
    energy_charge: float
    demand_charge: float
    months: Months | None = None
    fixed_charge: float = 0.0
    other_charges: float = 0.0  # further demand charges and those on district heating's water, less the rebate
    usual_kwh: float = 0.0  # the part that is bought at price_per_kwh
    sold_kwh: float = 0.0
    sold: float = 0.0  # what that earns
    ageing_per_year: float = 0.0  # what each year adds to the bill as solar panels age, with VAT

    @property
    def total(self) -> float:
        """All charges, less what sold energy earns."""
        return self.energy_charge + self.demand_charge + self.fixed_charge + self.other_charges - self.sold

    def paid(self, vat: float) -> float:
        """Return the total with VAT, which is not added to what is sold."""
        return self.total + vat * (self.total + self.sold)

    def beyond(self, other: "Bill") -> "Bill":
        """Return what this bill has more than another."""
        amounts = {name: getattr(self, name) - getattr(other, name) for name in (*_AMOUNTS, "ageing_per_year")}
        return replace(self, months=None, **amounts)


class Water(NamedTuple):
    """The district heating network's water in each step."""

    flow_m3_per_h: Vector
    return_c: Vector


@dataclass(frozen=True)
class Meter:
    """When the steps of a run fall. ``times`` start each hour, and repeat if the years need more of them."""

    times: pd.DatetimeIndex
    utc_offset_h: float
    step_h: int
    hours_by_year: tuple[int, ...]
    dates: pd.DatetimeIndex | None = None  # when each hour's weather was measured
    _calendars: dict[tuple[str | None, str | None, bool], Calendar] = field(
        default_factory=dict, init=False, repr=False
    )
    _markets: dict[int, tuple[PriceSeries, Vector, list[str]]] = field(default_factory=dict, init=False, repr=False)

    def market(self, series: PriceSeries) -> tuple[Vector, list[str]]:
        """Return a table's price for each of ``times``, and the warnings. A run makes many bills from one table."""
        if (found := self._markets.get(id(series))) is None:
            if len(self._markets) >= MOST_MARKETS:
                self._markets.clear()
            found = self._markets[id(series)] = series, *series.on(self.times, self.dates, self.utc_offset_h)
        return found[1:]

    def calendar(self, tariff: Carrier, follows_clock: bool = True) -> Calendar:
        """Return the tariff's calendar for every hour of the run. It is shared, and must not be changed."""
        clock = tariff.time_zone if follows_clock else None, tariff.holidays, tariff.counts_eves
        if clock not in self._calendars:
            once = calendar_of(self.times, self.utc_offset_h, *clock)
            self._calendars[clock] = Calendar._make(np.resize(each, len(self.year)) for each in once)
        return self._calendars[clock]

    @cached_property
    def year(self) -> Indices:
        """The number of each hour's year."""
        return np.repeat(np.arange(len(self.hours_by_year)), self.hours_by_year)

    def hourly(self, values: Vector) -> Vector:
        """Return each step's value for each of its hours."""
        return values if self.step_h == 1 else np.repeat(values, self.step_h)

    def by_month(self, tariff: Carrier, hourly: Vector) -> Vector:
        """Return the mean year's sum in each month."""
        return np.bincount(self.calendar(tariff).month, hourly, MONTHS_PER_YEAR + 1)[1:] / len(self.hours_by_year)


def metered_bill(
    tariff: Carrier, power_w: Vector, meter: Meter, sold_w: Vector | None = None, water: Water | None = None
) -> Bill:
    """Return the bill for a mean power in each step."""
    power_kw = meter.hourly(power_w / (1e3 / tariff.billed_per_kwh))
    kwh, charges = _energy_lines(tariff, power_kw, meter)
    billed_kw, yearly_kw = _powers_kw(tariff, power_kw, meter)
    monthly = tariff.monthly_peak.per_kw * billed_kw
    others = dict(_other_charges(tariff, power_kw, meter, water))
    sold_kwh = sold = np.zeros(MONTHS_PER_YEAR)
    if sold_w is not None:
        sold_kw = meter.hourly(sold_w / 1e3)
        sold_kwh = meter.by_month(tariff, sold_kw)
        sold = meter.by_month(tariff, sold_kw * selling_prices(tariff, meter))
    return Bill(
        tariff,
        kwh=float(power_kw.sum()) / len(meter.hours_by_year),
        peak_kw=float(power_kw.max()),
        energy_charge=float(sum(charge.sum() for charge in charges.values())),
        demand_charge=float(monthly.sum()) + tariff.demand_charge_per_kw_year * yearly_kw,
        months=Months(kwh, charges, billed_kw, monthly, others, sold_kwh, sold),
        fixed_charge=tariff.fixed_charge_per_year,
        other_charges=float(sum(charge.sum() for charge in others.values())),
        usual_kwh=float(kwh[USUAL_PRICE].sum()),
        sold_kwh=float(sold_kwh.sum()),
        sold=float(sold.sum()),
    )


def yearly_bill(name: str, tariff: Carrier, kwh: float) -> Bill:
    """Return the bill for a year's energy of which the hours are not known."""
    if varies(tariff):
        raise SettingError(f"economics.{name}", "has prices by the hour, which need a simulated year. Give one price.")
    if charges_peaks(tariff):
        raise SettingError(
            f"economics.{name}", "has a demand charge on the highest power, which needs a simulated year."
        )
    if _charges_water(tariff):
        raise SettingError(f"economics.{name}", "has a charge on the network's water, which needs a simulated year.")
    kwh *= tariff.billed_per_kwh
    per_kw = tariff.demand_charge_per_kw_year + float(tariff.monthly_peak.per_kw.sum())
    return Bill(
        tariff,
        kwh,
        peak_kw=None,
        energy_charge=kwh * tariff.price_per_kwh,
        demand_charge=per_kw * (tariff.subscribed_kw or 0.0),
        fixed_charge=tariff.fixed_charge_per_year,
        other_charges=-tariff.rebate_per_year,
        usual_kwh=kwh,
    )


def buying_prices(tariff: Carrier, meter: Meter) -> Vector:
    """Return what one more kWh costs in each hour, without VAT and demand charges."""
    own = sum(price * share for price, share in _price_lines(tariff, meter).values())
    return np.resize(_market(tariff, meter)[0], len(meter.year)) + own


def selling_prices(tariff: Carrier, meter: Meter) -> Vector:
    """Return what a sold kWh earns in each hour."""
    export = export_of(tariff) or Export()
    return np.resize(_market(export, meter)[0], len(meter.year)) + export.price_per_kwh


def export_of(tariff: Carrier | None) -> Export | None:
    """Return the terms for sold energy, if there are any."""
    return tariff.export if isinstance(tariff, Electricity) else None


def _price_lines(tariff: Carrier, meter: Meter) -> dict[str, tuple[float, Vector | float]]:
    """Return each of the tariff's own prices, and the share of each hour in which it holds."""
    if not tariff.time_of_use:
        return {USUAL_PRICE: (tariff.price_per_kwh, 1.0)}
    periods, calendar = tuple(tariff.time_of_use.values()), meter.calendar(tariff)
    moments = moments_h(periods)
    line = np.zeros((len(moments), len(meter.year)), dtype=np.int64)
    for number, hours in enumerate(periods, 1):
        line[np.array([hours.within(calendar, after_h) for after_h in moments])] = number
    priced = {USUAL_PRICE: tariff.price_per_kwh} | {name: own.price_per_kwh for name, own in tariff.time_of_use.items()}
    return {name: (price, (line == number).mean(axis=0)) for number, (name, price) in enumerate(priced.items())}


def _energy_lines(tariff: Carrier, power_kw: Vector, meter: Meter) -> tuple[dict[str, Vector], dict[str, Vector]]:
    """Return the kWh and the charge in each month for each price. The market's price comes on top of the others."""
    kwh, charges = {}, {}
    for name, (price, share) in _price_lines(tariff, meter).items():
        kwh[name] = meter.by_month(tariff, power_kw * share)
        charges[name] = kwh[name] * price
    if tariff.hourly_prices:
        kwh[MARKET] = meter.by_month(tariff, power_kw)
        charges[MARKET] = meter.by_month(tariff, power_kw * np.resize(_market(tariff, meter)[0], len(power_kw)))
    return kwh, charges


def _market(tariff: Carrier | Export, meter: Meter) -> tuple[Vector | float, list[str]]:
    """Return the hourly prices of a table in the scenario's money, and the warnings about them."""
    if (series := tariff.hourly_prices) is None:
        return 0.0, []
    try:
        prices, warnings = meter.market(series)
    except SettingError as error:
        raise InputError(f"{'export.' * isinstance(tariff, Export)}hourly_prices.{error}") from None
    return prices * (series.exchange_rate or 1.0), warnings


def _powers_kw(tariff: Carrier, power_kw: Vector, meter: Meter) -> tuple[Vector, float]:
    """Return the power that the tariff's own demand charges are on: in each month, and in the year."""
    if tariff.subscribed_kw or not charges_peaks(tariff):
        return np.full(MONTHS_PER_YEAR, tariff.subscribed_kw or 0.0), tariff.subscribed_kw or 0.0
    monthly_kw, yearly_kw = (
        _billed_kw(tariff, peak, power_kw, meter) for peak in (tariff.monthly_peak, tariff.yearly_peak)
    )
    return monthly_kw, float(yearly_kw[0])


def peak_weights(peak: Peak, calendar: Calendar) -> Vector:
    """Return how much each hour's power counts. A peak is a whole hour's mean, so the middle of the hour decides."""
    others_count = all(hours.weight != 1.0 for hours in peak.hours)
    weights = np.full(len(calendar.hour), float(others_count))
    for hours in peak.hours:
        weights[hours.within(calendar)] = hours.weight
    return weights


def billing_periods(peak: Peak, calendar: Calendar, meter: Meter) -> Indices:
    """Return a number for each hour's month or year. The month in which the years start counts once."""
    return meter.year if peak.is_yearly else MONTHS_PER_YEAR * meter.year + calendar.month - 1


def _billed_kw(tariff: Carrier, peak: Peak, power_kw: Vector, meter: Meter) -> Vector:
    """Return the mean year's billed power, for each month or for the year."""
    calendar = meter.calendar(tariff, follows_clock=not peak.by_day)  # a day's mean is over 24 hours
    weights = peak_weights(peak, calendar)
    counted = np.flatnonzero(weights)
    counted_kw = (weights * (daily_mean(power_kw) if peak.by_day else power_kw))[counted]
    periods = billing_periods(peak, calendar, meter)[counted]
    day_starts = np.flatnonzero(np.diff(calendar.day[counted], prepend=-1) | np.diff(periods, prepend=-1))
    day_peaks_kw = np.maximum.reduceat(counted_kw, day_starts)
    billed_kw = np.zeros(len(peak.per_kw) * len(meter.hours_by_year))
    for period in np.unique(periods[day_starts]):
        billed_kw[period] = np.sort(day_peaks_kw[periods[day_starts] == period])[-peak.days :].mean()
    return billed_kw.reshape(-1, len(peak.per_kw)).mean(axis=0)


def _other_charges(
    tariff: Carrier, power_kw: Vector, meter: Meter, water: Water | None
) -> Iterator[tuple[str, Vector]]:
    """Yield the label of each, and its amount in each month."""
    for name, charge in tariff.peak_charges.items():
        monthly, yearly = (
            peak.per_kw * _billed_kw(tariff, peak, power_kw, meter)
            for peak in (charge.monthly_peak, charge.yearly_peak)
        )
        yield say("Demand charge: {name}", name=words(name)), monthly + yearly / MONTHS_PER_YEAR
    if isinstance(tariff, DistrictHeat) and water:
        charged = np.isin(np.arange(1, MONTHS_PER_YEAR + 1), tariff.water_months)
        volume_m3 = meter.by_month(tariff, meter.hourly(water.flow_m3_per_h))
        excess_mwh_k = meter.by_month(tariff, power_kw / 1e3 * (meter.hourly(water.return_c) - tariff.return_limit_c))
        yield say("Flow charge"), charged * volume_m3 * tariff.flow_charge_per_m3
        yield say("Return temperature charge"), charged * excess_mwh_k * tariff.return_charge_per_mwh_k
    if tariff.rebate_per_year:
        yield say("Rebate"), np.full(MONTHS_PER_YEAR, -tariff.rebate_per_year / MONTHS_PER_YEAR)


def varies(tariff: Carrier) -> bool:
    """Return whether the price depends on the time."""
    return bool(tariff.time_of_use or tariff.hourly_prices)


def charges_peaks(tariff: Carrier) -> bool:
    """Return whether the bill depends on the highest power."""
    own = tariff.demand_charge_per_kw_year or tariff.demand_charge_per_kw_month
    return bool((own or tariff.peak_charges) and tariff.drawn_peaks)


def _charges_water(tariff: Carrier) -> bool:
    return isinstance(tariff, DistrictHeat) and bool(tariff.flow_charge_per_m3 or tariff.return_charge_per_mwh_k)


def bill_warnings(name: str, bill: Bill, meter: Meter) -> list[str]:
    """Return the reasons why a bill may be wrong."""
    tariff, export = bill.tariff, export_of(bill.tariff)
    warnings = [*_market(tariff, meter)[1], *(_market(export, meter)[1] if export else ())]
    if tariff.subscribed_kw and bill.peak_kw and bill.peak_kw > tariff.subscribed_kw * (1.0 + ROUNDING):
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
    if bill.sold_kwh >= 1.0 and export is None:
        template = "{kwh:,.0f} kWh a year go out to the grid and earn nothing. Set export.price_per_kwh."
        warnings.append(say(template, kwh=bill.sold_kwh))
    if _charges_water(tariff) and bill.months and say("Flow charge") not in bill.months.other_charges:
        warnings.append(
            say("The flow and return charges need a substation among the components. A bill without one lacks them.")
        )
    return [say("{component}: {message}", component=f"economics.{name}", message=each) for each in warnings]


def bill_notes(name: str, tariff: Carrier, meter: Meter) -> list[str]:
    """Return how the tables of prices were read, and which days are free."""
    notes = []
    for place, table in ((name, tariff), (f"{name}.export", export_of(tariff))):
        if table and (series := table.hourly_prices):
            prices, _ = meter.market(series)
            notes += [(place, note) for note in series.notes(prices)]
    if tariff.counts_eves and tariff.holiday_eves is None:
        eves = say("Midsummer Eve, Christmas Eve and New Year's Eve count as holidays, unless holiday_eves is false.")
        notes.append((name, eves))
    if name == "gas" and "basis" not in tariff.model_fields_set:
        net = say("The price is taken to be for the net heating value. If the bill has gross kWh, set basis to gross.")
        notes.append((name, net))
    return [say("{component}: {message}", component=f"economics.{place}", message=note) for place, note in notes]
