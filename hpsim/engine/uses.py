"""Ports that tell the uses apart: space heating and hot water in a row of heat, and cooling in a row of its own.

A user's component may know only a heat port's totals. All of such a load's demand counts as space heating, and such
a producer's heat is shared between the uses as their needs are.
"""

import math
from dataclasses import dataclass, field

from hpsim.engine.ports import ROUNDING, HeatLoad, HeatPort, Reader
from hpsim.physics.kernel import Vector, kernel

USES = ("heating", "hot_water")
# Assumed: how far the coil of a hot-water cylinder cools the heating water that passes it.
HOT_WATER_DROP_K = 10.0


@dataclass
class Use:
    """One use of heat. Hot water returns as cold water, and its ``supply_c`` is zero in a load that never has any."""

    demand_w: float = 0.0
    supply_c: float = 0.0
    return_c: float = 0.0
    filling_w: float = 0.0  # the part of the demand that only fills tanks, and waits until the loads are served
    passed_w: float = 0.0  # from the nearest producer before it that knows the uses
    received_w: float = 0.0
    delivered_w: float = 0.0
    # What a taker is told of its producers before the run. Without any, all are minus infinity.
    hottest_c: float = -math.inf
    filled_to_c: float = -math.inf  # the hottest of those that fill tanks
    coolest_c: float = -math.inf  # and the coolest of those
    fills: bool = False  # whether a producer that stands by is to fill tanks too


@dataclass
class ByUse:
    """What the ports of producers and loads have beside their totals."""

    heating: Use = field(default_factory=Use)
    hot_water: Use = field(default_factory=Use)
    after_totals: bool = False  # whether the producer before it knows only the totals


@dataclass
class UsePort(ByUse, HeatPort):
    """A producer's place in a row. It calls ``receive``, serves each use, and calls ``deliver``."""

    recorded = (*HeatPort.recorded, "demand_w")


@dataclass
class UseLoad(ByUse, HeatLoad):
    """The end of a row. The load calls ``ask`` for each use and then ``add_up``, and ``receive`` for what it got."""


@dataclass
class ChargePort(UseLoad):
    """Where a tank is charged. What it asks for does not depend on what it gets, so it makes no loop."""

    late: bool = False
    # Whether the loads ask its producers before they ask the tank. It then asks for nothing but filling, whatever the
    # loads want of it in this step, and learns only in ``advance`` what it got.
    only_fills: bool = False


@dataclass
class PassingPort(UsePort):
    """A place in a row that changes the demand. It is the load of the producers before it, through its ``inlet``."""

    upstream = (1, 1)

    inlet: UseLoad = field(default_factory=UseLoad)


@dataclass
class ColdPort(HeatPort):
    """A producer's place in a row of cooling. Its powers are heat taken from the load, and are positive."""

    medium = "cold"

    def power_in_w(self, read: Reader) -> Vector:
        return -super().power_in_w(read)


@dataclass
class ColdLoad(HeatLoad):
    """The end of a row of cooling. Its supply is colder than its return."""

    medium = "cold"

    def power_in_w(self, read: Reader) -> Vector:
        return -super().power_in_w(read)


@kernel
def ask(use: Use | ColdLoad, demand_w: float, supply_c: float, return_c: float) -> None:
    """State a load's demand for one use of heat, or for cooling."""
    use.demand_w = demand_w
    use.supply_c = supply_c
    use.return_c = return_c


@kernel
def add_up(load: UseLoad) -> None:
    """Set a load's total demand, and its temperatures as means by heat."""
    heating, hot_water = load.heating, load.hot_water
    load.demand_w = heating.demand_w + hot_water.demand_w
    weight = hot_water.demand_w / load.demand_w if hot_water.demand_w > 0.0 else 0.0
    load.supply_c = (1.0 - weight) * heating.supply_c + weight * hot_water.supply_c
    load.return_c = (1.0 - weight) * heating.return_c + weight * coil_return_c(hot_water.supply_c, hot_water.return_c)


@kernel
def coil_return_c(supply_c: float, cold_water_c: float) -> float:
    """Return the temperature at which the heating water comes back from making hot water."""
    return max(supply_c - HOT_WATER_DROP_K, cold_water_c)


@kernel
def receive(port: UsePort | UseLoad) -> None:
    """Work out what the earlier producers have given to each use."""
    heating, hot_water = port.heating, port.hot_water
    heating.received_w = heating.passed_w
    hot_water.received_w = hot_water.passed_w
    if not port.after_totals:
        port.received_w = heating.passed_w + hot_water.passed_w
        return
    unsorted_w = port.received_w - heating.passed_w - hot_water.passed_w
    needed_w = left_w(heating) + left_w(hot_water)
    to_hot_water_w = unsorted_w * left_w(hot_water) / needed_w if needed_w > 0.0 else 0.0
    hot_water.received_w += to_hot_water_w
    heating.received_w += unsorted_w - to_hot_water_w


@kernel
def left_w(use: Use) -> float:
    """Return the heat that a use still lacks. What rounding leaves of a demand is none."""
    lacking_w = use.demand_w - use.received_w
    return lacking_w if lacking_w > ROUNDING * use.demand_w else 0.0


@kernel
def left_of_loads_w(use: Use) -> float:
    """Return the part of that which is not for filling tanks."""
    return max(left_w(use) - use.filling_w, 0.0)


@kernel
def deliver(port: UsePort, heating_w: float, hot_water_w: float) -> None:
    """Hand on what a producer received, and its own heat for each use."""
    port.heating.delivered_w = port.heating.received_w + heating_w
    port.hot_water.delivered_w = port.hot_water.received_w + hot_water_w
    port.delivered_w = port.received_w + heating_w + hot_water_w
