"""A plan for each day, made when tomorrow's prices are known, and followed until the next.

The stores are planned in turn. Power up to the month's peak so far is free of the peak charge. On a day that needs
more, the lowest new peak is found by halving.
"""

import math

from hpsim.physics.kernel import kernel
from hpsim.physics.planning.one_store import Span, plan_store, site_kw
from hpsim.physics.planning.problem import HORIZON_H, Problem
from hpsim.units import HOURS_PER_DAY

# Each of several stores is planned so many times.
ROUNDS = 2
# A new peak is found to this share, in at most so many halvings.
PEAK_TOLERANCE = 0.004
MOST_HALVINGS = 8
# Power above the limit of import costs this many times the dearest kWh of the plan.
LIMIT_PRICE_FACTOR = 100.0
DAYS_BILLED = 366


def plan_days(plan: Problem, dt: float) -> None:
    """Make and follow every plan of the run. It has the shape of a component's method."""
    starts, hours = plan.prices.starts, len(plan.prices.buying)
    for number in range(len(starts) - 1):
        first, next_plan = starts[number], starts[number + 1]
        end = min(next_plan + HORIZON_H - HOURS_PER_DAY, first + HORIZON_H, hours)
        span = Span(first, next_plan, end)
        _find_levels(plan, span)
        _plan_within(plan, span, 0.0, first)
        _settle_new_peak(plan, span)
        _follow(plan, span)


@kernel
def _settle_new_peak(plan: Problem, span: Span) -> None:
    low_kw, high_kw, since = _excess(plan, span, 0.0, span.first)
    if high_kw == 0.0:
        return
    is_kept = False
    for _ in range(MOST_HALVINGS):
        if high_kw - low_kw < PEAK_TOLERANCE * high_kw:
            break
        middle_kw = 0.5 * (low_kw + high_kw)
        _plan_within(plan, span, middle_kw, since)
        reached_kw = _excess(plan, span, middle_kw, since)[1]
        is_kept = reached_kw == 0.0
        if is_kept:
            high_kw = middle_kw
        else:
            low_kw, high_kw = middle_kw, min(high_kw, reached_kw)
    if not is_kept:
        _plan_within(plan, span, high_kw, since)


@kernel
def _excess(plan: Problem, span: Span, allowed_kw: float, since: int) -> tuple[float, float, int]:
    """Return the lowest level that the plan exceeds, its highest new peak or 0, and from when the peak is raised.

    A new month's peak is no reason to raise that of the old.
    """
    prices = plan.prices
    low_kw, high_kw, raised_from = math.inf, 0.0, span.end
    for hour in range(span.first, span.end):
        net_kw = site_kw(plan, span, hour - span.first, -1, True)[0]
        for charge in range(len(prices.peak_days)):
            level_kw = max(plan.work.level_kw[charge, hour - span.first], allowed_kw if hour >= since else 0.0)
            weighted_kw = net_kw * prices.peak_weight[charge, hour]
            if weighted_kw > level_kw * (1.0 + 0.25 * PEAK_TOLERANCE) + 1e-9:
                low_kw, high_kw = min(low_kw, level_kw), max(high_kw, weighted_kw)
                raised_from = min(raised_from, hour)
    while span.first < raised_from < span.end and prices.month[raised_from - 1] == prices.month[raised_from]:
        raised_from -= 1
    return low_kw, high_kw, raised_from


@kernel
def _plan_within(plan: Problem, span: Span, allowed_kw: float, since: int) -> None:
    """Plan all stores, if a weighted power up to ``allowed_kw`` is free from an hour on."""
    prices, work, stores = plan.prices, plan.work, len(plan.stores.holds)
    dearest = 1e-6
    for hour in range(span.first, span.end):
        dearest = max(dearest, prices.buying[hour])
    for ahead in range(span.end - span.first):
        hour, cap_kw, price = span.first + ahead, math.inf, 0.0
        for charge in range(len(prices.peak_days)):
            weight = prices.peak_weight[charge, hour]
            if weight > 0.0:
                cap_kw = min(cap_kw, max(work.level_kw[charge, ahead], allowed_kw if hour >= since else 0.0) / weight)
                price += weight * prices.peak_per_kw[charge, hour]
        if prices.import_limit_kw < cap_kw:
            cap_kw, price = prices.import_limit_kw, LIMIT_PRICE_FACTOR * dearest
        work.cap_kw[ahead] = cap_kw
        work.excess_price[ahead] = price
        for store in range(stores):
            work.flow_kw[store, ahead] = work.drive_kw[store, ahead] = 0.0
    for turn in range(stores * ROUNDS if stores > 1 else stores):
        plan_store(plan, span, turn % stores)


@kernel
def _find_levels(plan: Problem, span: Span) -> None:
    prices, work = plan.prices, plan.work
    for charge in range(len(prices.peak_days)):
        period, level_kw = -1.0, 0.0
        for hour in range(span.first, span.end):
            if prices.peak_period[charge, hour] != period:
                period = prices.peak_period[charge, hour]
                level_kw = _paid_kw(plan, charge, period, prices.day[span.first])
            work.level_kw[charge, hour - span.first] = level_kw


@kernel
def _paid_kw(plan: Problem, charge: int, period: float, today: int) -> float:
    """Return the lowest of the days' peaks that a charge is on so far. A higher one would raise it."""
    peaks_kw, periods = plan.work.day_peaks_kw[charge], plan.work.day_periods[charge]
    level_kw, counted = math.inf, 0
    while counted < plan.prices.peak_days[charge] and level_kw > 0.0:
        next_kw, alike = 0.0, 0
        for day in range(max(today - DAYS_BILLED, 0), today + 1):
            if periods[day] == period and next_kw <= peaks_kw[day] < level_kw:
                alike = alike + 1 if peaks_kw[day] == next_kw else 1
                next_kw = peaks_kw[day]
        level_kw, counted = next_kw, counted + alike
    return level_kw


@kernel
def _follow(plan: Problem, span: Span) -> None:
    """Keep the plan's hours until the next plan, with their peaks, and what it foresees of the hours after those."""
    prices, work = plan.prices, plan.work
    for hour in range(span.first, span.next_plan):
        ahead, day = hour - span.first, prices.day[hour]
        for store in range(len(plan.stores.holds)):
            plan.flow_kw[store, hour] = work.flow_kw[store, ahead]
            plan.content_kwh[store, hour] = work.content_kwh[store, ahead]
        net_kw = site_kw(plan, span, ahead, -1, True)[0]
        for charge in range(len(prices.peak_days)):
            weighted_kw = net_kw * prices.peak_weight[charge, hour]
            work.day_peaks_kw[charge, day] = max(work.day_peaks_kw[charge, day], weighted_kw)
            work.day_periods[charge, day] = prices.peak_period[charge, hour]
    for hour in range(span.next_plan, span.end):
        plan.foreseen_kw[hour] = site_kw(plan, span, hour - span.first, -1, False)[0]
