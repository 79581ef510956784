"""Finds the size that keeps a limit (chapter 5), and the ice that explains a measurement (chapter 6)."""

import math
from dataclasses import dataclass, replace
from functools import cache

from scipy.optimize import brentq

from hpsim.design.collector.case import COLDEST_STEADY_C, LONGEST_M, MOST_HOSES, SHORTEST_M
from hpsim.design.collector.states import Collector, Demand, settle
from hpsim.errors import SettingError
from hpsim.physics.collector.lake_hose import WARMEST_WATER_C


@dataclass(frozen=True)
class Duty:
    """What a collector must give, the limits that it must keep, and for how many days if not for ever."""

    demand: Demand
    lowest_brine_c: float
    ice_limit_m: float
    days: float | None

    def margin(self, collector: Collector) -> float:
        """Return a number that is negative if a limit is passed."""
        state = settle(collector, self.demand, self.days)
        return min(state.brine_c - self.lowest_brine_c, self.ice_limit_m - state.max_ice_diameter_m)


def shortest_length_m(collector: Collector, duty: Duty) -> float | None:
    """Return the shortest hoses that do the duty, or None if no length will."""

    @cache
    def margin(log_length: float) -> float:
        return duty.margin(collector.with_length(math.exp(log_length)))

    # Starting from the long end keeps clear of the absurd brine temperatures that a stub of hose would need.
    high = math.log(LONGEST_M)
    if margin(high) < 0.0:
        return None
    while margin(low := max(high - 1.5, math.log(SHORTEST_M))) >= 0.0:
        if low == math.log(SHORTEST_M):
            return SHORTEST_M
        high = low
    return math.exp(brentq(margin, low, high, xtol=1e-5 if duty.days else 1e-10))


def fewest_hoses(collector: Collector, duty: Duty) -> int | None:
    """Return the fewest hoses, each with the same length and flow, that do the duty, or None if no number will."""
    too_few, enough = 0, MOST_HOSES
    if duty.margin(replace(collector, hoses=enough)) < 0.0:
        return None
    while enough - too_few > 1:
        middle = max(math.isqrt(max(too_few, 1) * enough), too_few + 1)
        if duty.margin(replace(collector, hoses=middle)) < 0.0:
            too_few = middle
        else:
            enough = middle
    return enough


def matching_measurement(collector: Collector, brine_c: float, heat_w: float) -> Collector:
    """Return the collector in the water whose steady ice gives the measured heat at the measured brine temperature.

    The surface of ice is at 0 °C, so the heat tells its thickness whatever the water really is. The ice is taken to
    be spread along the hose as in a steady state.
    """

    def heat_at_w(log_water: float) -> float:
        return settle(collector.with_water(math.exp(log_water)), brine_c).heat_w

    coldest, warmest = math.log(COLDEST_STEADY_C), math.log(WARMEST_WATER_C / collector.water_spread)
    least_w, most_w = heat_at_w(coldest), heat_at_w(warmest)
    if not least_w <= heat_w <= most_w:
        raise SettingError(
            "heat_kw",
            f"does not fit this collector, which at {brine_c:g} °C gives from {least_w / 1e3:.4g} kW in any ice to "
            f"{most_w / 1e3:.4g} kW in warm water. Measure while the heat pump runs, and check the flow and length.",
        )
    return collector.with_water(math.exp(brentq(lambda log_water: heat_at_w(log_water) - heat_w, coldest, warmest)))
