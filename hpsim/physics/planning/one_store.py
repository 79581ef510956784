"""The best use of one store through a plan's hours, while the others do as they have planned.

It is dynamic programming (Bellman 1957). The cost to come is known at a few levels of the store, with straight lines
between. The flows are free: each hour tries those that end on a level, and those at which the hour's cost has a kink.
A linear program would not do, since a hotter tank makes all of the hour's heat dearer.
"""

import math
from typing import NamedTuple

from hpsim.physics.kernel import Vector, array_kernel, kernel
from hpsim.physics.planning.problem import ELECTRICITY, Problem

# A flow must gain this share of the buying price, so that a store rests where nothing is to be gained.
LEAST_GAIN_SHARE = 1e-3


class Span(NamedTuple):
    """A plan's hours. It is followed until the next is made."""

    first: int
    next_plan: int
    end: int


class Hour(NamedTuple):
    """One hour as one store sees it."""

    net_kw: float  # with this store idle
    buying: float
    selling: float
    export_limit_kw: float
    cap_kw: float
    excess_price: float
    backup_kw: float  # that its heat can replace
    backup_drive: float
    backup_price: float
    most_in_kw: float
    most_out_kw: float
    capacity_kwh: float
    drive: float
    penalty: float
    penalty_per_kwh: float
    usual_kwh: float
    passing_kw: float
    efficiency: float
    kept_share: float
    lag_h: float
    wear_per_kwh: float


@kernel
def plan_store(plan: Problem, span: Span, store: int) -> None:
    """Write a store's flows into the plan's work."""
    work, hours = plan.work, span.end - span.first
    levels = work.values.shape[1]
    content_kwh = plan.content_kwh[store, span.first - 1] if span.first else 0.0
    top_kwh = max(content_kwh, 1e-9)
    for hour in range(span.first, span.end):
        top_kwh = max(top_kwh, plan.stores.capacity_kwh[store, hour])
    step_kwh = top_kwh / (levels - 1)

    worth = _worth_of_rest(plan, span, store)
    for level in range(levels):
        work.values[hours, level] = -worth * level * step_kwh
    for ahead in range(hours - 1, 0, -1):
        now, later = _hour(plan, span, store, ahead), work.values[ahead + 1]
        for level in range(levels):
            work.values[ahead, level] = _best_flow(now, level * step_kwh, later, step_kwh)[0]
    for ahead in range(hours):
        now = _hour(plan, span, store, ahead)
        flow_kw = _best_flow(now, content_kwh, work.values[ahead + 1], step_kwh)[1]
        content_kwh = _content_after(now, content_kwh * now.kept_share, flow_kw)
        work.flow_kw[store, ahead] = flow_kw
        work.content_kwh[store, ahead] = content_kwh
        work.drive_kw[store, ahead] = _drive_kw(now, flow_kw, content_kwh)


@kernel
def _worth_of_rest(plan: Problem, span: Span, store: int) -> float:
    """Return what a kWh is worth when the plan ends. A battery's will save at least the plan's lowest price."""
    if plan.stores.holds[store] != ELECTRICITY or span.end == len(plan.prices.buying):
        return 0.0
    lowest = math.inf
    for hour in range(span.first, span.end):
        lowest = min(lowest, plan.prices.buying[hour])
    return max(0.99 * lowest - plan.stores.wear_per_kwh[store], 0.0) * plan.stores.efficiency[store]


@kernel
def site_kw(plan: Problem, span: Span, ahead: int, without: int, with_batteries: bool) -> tuple[float, float]:
    """Return the electricity that the site lacks, and the heat pumps' spare heat, with all stores but one at work."""
    hour, demand, work = span.first + ahead, plan.demand, plan.work
    net_kw = demand.net_kw[hour] if hour < span.next_plan else demand.later_kw[hour]
    spare_kw = demand.spare_kw[hour]
    for store in range(len(plan.stores.holds)):
        is_heat = plan.stores.holds[store] != ELECTRICITY
        if store != without and (is_heat or with_batteries):
            net_kw += work.drive_kw[store, ahead]
            spare_kw -= work.flow_kw[store, ahead] if is_heat else 0.0
    more_backup_kw = max(-spare_kw, 0.0) - max(-demand.spare_kw[hour], 0.0)
    return net_kw + more_backup_kw * demand.backup_drive[hour], spare_kw


@kernel
def _hour(plan: Problem, span: Span, store: int, ahead: int) -> Hour:
    hour, stores, prices = span.first + ahead, plan.stores, plan.prices
    net_kw, spare_kw = site_kw(plan, span, ahead, store, True)
    most_in_kw, most_out_kw = stores.most_in_kw[store, hour], stores.most_out_kw[store, hour]
    backup_kw = 0.0
    if stores.holds[store] != ELECTRICITY:
        backup_kw = max(-spare_kw, 0.0)
        most_in_kw = min(most_in_kw, max(spare_kw, 0.0))
        left_kw = stores.shared_kw[store, hour]
        for other in range(len(stores.holds)):
            if other != store and stores.holds[other] == stores.holds[store]:
                left_kw += min(plan.work.flow_kw[other, ahead], 0.0)
        most_out_kw = min(most_out_kw, max(left_kw, 0.0))
    return Hour(
        net_kw,
        prices.buying[hour],
        prices.selling[hour],
        prices.export_limit_kw,
        plan.work.cap_kw[ahead],
        plan.work.excess_price[ahead],
        backup_kw,
        plan.demand.backup_drive[hour],
        plan.demand.backup_price[hour],
        most_in_kw,
        most_out_kw,
        stores.capacity_kwh[store, hour],
        stores.drive[store, hour],
        stores.penalty[store, hour],
        stores.penalty_per_kwh[store],
        stores.usual_kwh[store, hour],
        stores.passing_kw[store, hour],
        stores.efficiency[store],
        stores.kept_share[store],
        stores.lag_h[store],
        stores.wear_per_kwh[store],
    )


@array_kernel
def _best_flow(now: Hour, content_kwh: float, later: Vector, step_kwh: float) -> tuple[float, float]:
    """Return the least cost from this hour on, and the flow into the store that gives it."""
    held_kwh, per_in = content_kwh * now.kept_share, 1.0 / now.efficiency
    highest_kw = min(now.most_in_kw, max(now.capacity_kwh - held_kwh, 0.0) * per_in / now.lag_h)
    lowest_kw = -min(now.most_out_kw, held_kwh * now.efficiency / now.lag_h)
    per_step = 1.0 / step_kwh
    least, best_kw = math.inf, 0.0
    for kink in range(7):
        flow_kw = _kink_kw(now, held_kwh, kink, lowest_kw, highest_kw)
        if kink == 0 or (flow_kw != 0.0 and lowest_kw <= flow_kw <= highest_kw):
            after_kwh = _content_after(now, held_kwh, flow_kw)
            below = min(int(after_kwh * per_step), len(later) - 2)
            cost = later[below] + (after_kwh * per_step - below) * (later[below + 1] - later[below])
            cost += _cost(now, flow_kw, after_kwh)
            if cost < least:
                least, best_kw = cost, flow_kw
    first = int(_content_after(now, held_kwh, lowest_kw) * per_step) + 1
    last = min(int(_content_after(now, held_kwh, highest_kw) * per_step), len(later) - 1)
    for level in range(first, last + 1):
        gain_kwh = level * step_kwh - held_kwh
        flow_kw = gain_kwh * (per_in if gain_kwh > 0.0 else now.efficiency)
        cost = later[level] + _cost(now, flow_kw, level * step_kwh)
        if cost < least:
            least, best_kw = cost, flow_kw
    return least, best_kw


@array_kernel
def _kink_kw(now: Hour, held_kwh: float, kink: int, lowest_kw: float, highest_kw: float) -> float:
    """Return a flow at which the store rests or meets a bound, the backup stops, or the price of a kWh changes."""
    if kink < 4:
        return (0.0, lowest_kw, highest_kw, -now.backup_kw)[kink]
    more_kw = (0.0, now.cap_kw, -now.export_limit_kw)[kink - 4] - now.net_kw
    if math.isinf(more_kw):
        return 0.0
    if more_kw > 0.0:
        penalty = _penalty(now, min(held_kwh + more_kw / now.drive, now.capacity_kwh))
        return max(more_kw / now.drive - now.passing_kw * penalty, 0.0) / (1.0 + penalty)
    backup_drive = now.drive + now.backup_drive
    if backup_drive * now.backup_kw > -more_kw:
        return more_kw / backup_drive
    return (more_kw + backup_drive * now.backup_kw) / now.drive - now.backup_kw


@array_kernel
def _content_after(now: Hour, held_kwh: float, flow_kw: float) -> float:
    return max(held_kwh + (flow_kw * now.efficiency if flow_kw > 0.0 else flow_kw / now.efficiency), 0.0)


@kernel
def _penalty(now: Hour, content_kwh: float) -> float:
    return now.penalty + now.penalty_per_kwh * max(content_kwh - now.usual_kwh, 0.0)


@kernel
def _drive_kw(now: Hour, flow_kw: float, after_kwh: float) -> float:
    """Return the electricity that a flow adds, if the heat pumps make all the heat."""
    hotter_kw = (flow_kw + now.passing_kw) * _penalty(now, after_kwh) if flow_kw > 0.0 else 0.0
    return (flow_kw + hotter_kw) * now.drive


@kernel
def _cost(now: Hour, flow_kw: float, after_kwh: float) -> float:
    given_kw = max(-flow_kw, 0.0)
    spared_kw = min(given_kw, now.backup_kw)
    net_kw = now.net_kw + _drive_kw(now, flow_kw, after_kwh) - spared_kw * now.backup_drive
    cost = net_kw * now.buying if net_kw > 0.0 else max(net_kw, -now.export_limit_kw) * now.selling
    cost += max(net_kw - now.cap_kw, 0.0) * now.excess_price
    cost += given_kw * now.wear_per_kwh - spared_kw * now.backup_price
    return cost + LEAST_GAIN_SHARE * abs(flow_kw * now.drive * now.buying)
