"""Hands a tariff and stores to the planner."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpsim.components.battery import Battery
from hpsim.economics.bills import Meter, billing_periods, buying_prices, export_of, peak_weights, selling_prices
from hpsim.economics.tariffs import Carrier
from hpsim.engine.calling import run_on_group
from hpsim.physics.kernel import Vector
from hpsim.physics.planning.daily import plan_days
from hpsim.physics.planning.problem import ELECTRICITY, PLANNING_HOUR, Demand, Prices, Problem, Stores, problem
from hpsim.units import SECONDS_PER_HOUR

# The levels of a store at which the cost to come is worked out. More gain little, and the time grows as their square.
LEVELS = 11


class Store(NamedTuple):
    """One row of the planner's ``Stores``. What may change by the hour is a number, or one for each hour."""

    holds: int
    capacity_kwh: Vector | float
    most_in_kw: Vector | float
    most_out_kw: Vector | float
    efficiency: float = 1.0
    kept_share: float = 1.0
    lag_h: float = 1.0
    wear_per_kwh: float = 0.0
    penalty_per_kwh: float = 0.0
    drive: Vector | float = 1.0
    penalty: Vector | float = 0.0
    usual_kwh: Vector | float = 0.0
    passing_kw: Vector | float = 0.0
    shared_kw: Vector | float = math.inf


_BY_HOUR = ("capacity_kwh", "most_in_kw", "most_out_kw", "drive", "penalty", "usual_kwh", "passing_kw", "shared_kw")


def battery_store(battery: Battery) -> Store:
    """Return a battery as the planner sees it."""
    return Store(
        ELECTRICITY,
        battery.capacity_kwh,
        battery.power_kw,
        battery.power_kw,
        battery.efficiency,
        battery.hourly_kept_share,
        wear_per_kwh=battery.wear_cost_per_kwh,
    )


def prices_of(tariff: Carrier, meter: Meter, vat: float = 0.0, max_import_kw: float | None = None) -> Prices:
    """Return a tariff as the planner sees it. A peak of a day's mean is kept down as if it were of an hour's."""
    calendar, peaks, export = meter.calendar(tariff), tariff.drawn_peaks, export_of(tariff)
    shape = len(peaks), len(meter.year)
    per_kw = np.reshape([peak.per_kw[(calendar.month - 1) % len(peak.per_kw)] / peak.days for peak in peaks], shape)
    return Prices(
        buying=(1.0 + vat) * buying_prices(tariff, meter),
        selling=selling_prices(tariff, meter),
        export_limit_kw=math.inf if export is None or export.limit_kw is None else export.limit_kw,
        import_limit_kw=min(max_import_kw or math.inf, tariff.subscribed_kw or math.inf),
        day=np.cumsum(np.diff(calendar.day, prepend=calendar.day[0]) != 0),
        month=calendar.month,
        peak_weight=np.reshape([peak_weights(peak, calendar) for peak in peaks], shape) * (per_kw > 0.0),
        peak_per_kw=(1.0 + vat) * per_kw,
        peak_period=np.reshape([billing_periods(peak, calendar, meter) for peak in peaks], shape).astype(float),
        peak_days=np.array([peak.days for peak in peaks], dtype=np.int64),
        starts=np.unique([0, *np.flatnonzero(calendar.hour == PLANNING_HOUR), len(meter.year)]),
    )


def planned(prices: Prices, demand: Demand, stores: Sequence[Store]) -> Problem:
    """Return the plan of every day. The stores start empty."""
    hours = len(prices.buying)
    columns = {
        name: np.array([np.broadcast_to(each, hours) if name in _BY_HOUR else each for each in values], dtype=float)
        for name, values in zip(Store._fields, zip(*stores, strict=True), strict=True)
    }
    table = Stores(**columns | {"holds": columns["holds"].astype(np.int64)})  # type: ignore[arg-type]
    plan = problem(prices, demand, table, LEVELS)
    run_on_group(plan_days, plan, SECONDS_PER_HOUR)
    return plan


def without_heat(net_kw: Vector, later_kw: Vector | None = None) -> Demand:
    """Return the demand that batteries alone are planned against."""
    none = np.zeros(len(net_kw))
    return Demand(net_kw, net_kw if later_kw is None else later_kw, none, none, none)
