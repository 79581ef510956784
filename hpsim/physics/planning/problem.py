"""What a plan is made from, and where it is written. A vector has a number for each hour, unless it says otherwise."""

from typing import NamedTuple

import numpy as np

from hpsim.physics.kernel import Indices, Matrix, Vector

# Tomorrow's prices are known from this hour, and so a plan reaches over 35 hours.
PLANNING_HOUR = 13
HORIZON_H = 35
# What a store holds. A store of heat serves one use.
ELECTRICITY, HEATING, HOT_WATER = 0, 1, 2


class Prices(NamedTuple):
    """What electricity costs and earns. The matrices have a row for each peak charge."""

    buying: Vector
    selling: Vector
    export_limit_kw: float
    import_limit_kw: float
    day: Indices  # from 0
    month: Indices
    peak_weight: Matrix
    peak_per_kw: Matrix
    peak_period: Matrix  # a number for each month or year that is billed
    peak_days: Indices  # for each charge, the number of days whose peaks it is the mean of
    starts: Indices  # the hour at which each plan is made, and last the end of the run


class Demand(NamedTuple):
    """The site with idle stores."""

    net_kw: Vector  # electricity that it lacks. A surplus is negative
    later_kw: Vector  # the same, as it is foreseen before the day's own plan is made
    spare_kw: Vector  # further heat that the heat pumps can give. Negative: what the backup gives
    backup_drive: Vector  # electricity that a kWh from the backup takes, less that of one from the heat pumps
    backup_price: Vector  # the other cost of that kWh


class Stores(NamedTuple):
    """A vector has a number for each store, and a matrix a row of hours."""

    holds: Indices
    efficiency: Vector  # each way
    kept_share: Vector  # through an hour
    lag_h: Vector  # in an hour it takes at most its free room over this, and gives at most its content over it
    wear_per_kwh: Vector
    penalty_per_kwh: Vector  # by which the penalty grows with the content above usual_kwh
    capacity_kwh: Matrix
    most_in_kw: Matrix
    most_out_kw: Matrix
    drive: Matrix  # electricity for each kWh that it takes or spares
    penalty: Matrix  # the share by which that grows while it is charged, since the heat is made hotter
    usual_kwh: Matrix
    passing_kw: Matrix  # the loads' heat that is then made hotter too
    shared_kw: Matrix  # the most that all stores for its use may give together


class Work(NamedTuple):
    """Room for one plan. The first matrices have a row for each store, and a column for each hour of the horizon."""

    flow_kw: Matrix
    content_kwh: Matrix
    drive_kw: Matrix
    values: Matrix  # the cost to come, by hour and by the level of the store in hand
    cap_kw: Vector  # above which the import makes a new peak
    excess_price: Vector
    level_kw: Matrix  # by charge and hour: the weighted power that is paid for already
    day_peaks_kw: Matrix  # by charge and day
    day_periods: Matrix


class Problem(NamedTuple):
    """All that the planner reads, and the plan: each store's flow in each hour, and its content after it."""

    prices: Prices
    demand: Demand
    stores: Stores
    work: Work
    flow_kw: Matrix
    content_kwh: Matrix
    foreseen_kw: Vector  # a later_kw for a second plan, of the batteries alone


def problem(prices: Prices, demand: Demand, stores: Stores, levels: int) -> Problem:
    """Return a problem with room for its solution. A store's cost to come is known at so many ``levels``."""
    count, hours = stores.drive.shape
    charges, days = len(prices.peak_days), int(prices.day[-1]) + 1
    work = Work(
        flow_kw=np.zeros((count, HORIZON_H)),
        content_kwh=np.zeros((count, HORIZON_H)),
        drive_kw=np.zeros((count, HORIZON_H)),
        values=np.zeros((HORIZON_H + 1, levels)),
        cap_kw=np.zeros(HORIZON_H),
        excess_price=np.zeros(HORIZON_H),
        level_kw=np.zeros((charges, HORIZON_H)),
        day_peaks_kw=np.zeros((charges, days)),
        day_periods=np.full((charges, days), -1.0),
    )
    plan = np.zeros((count, hours)), np.zeros((count, hours)), demand.later_kw.copy()
    return Problem(prices, demand, stores, work, *plan)
