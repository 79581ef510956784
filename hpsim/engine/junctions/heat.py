"""Where a line of heat or cold branches, and where lines join."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hpsim.engine.component import Component
from hpsim.engine.fields import internal
from hpsim.engine.ports import ROUNDING, Port, no_branches
from hpsim.engine.site import Site
from hpsim.engine.uses import USES, PassingPort, Use, UseLoad, add_up, ask, deliver, left_w, receive
from hpsim.physics.kernel import Matrix, Vector, kernel
from hpsim.physics.machines.dispatch import reachable_w

# A taker that names no drop in temperature has this one.
LEAST_SPAN_K = 1e-6
# Takers with less than this share of the demand do not set the supply temperature in full.
FADING_SHARE = 1e-4


@dataclass
class Outlets(Port):
    """The branches of a fork: what each asks for, and what it gets."""

    medium = "heat"
    recorded = tuple(f"{use}_delivered_w" for use in USES)
    branched = (
        *(f"{use}_{member}" for use in USES for member in ("demand_w", "supply_c", "return_c", "filling_w")),
        *recorded,
        "delivered_w",
    )

    heating_demand_w: Vector = field(default_factory=no_branches)
    heating_supply_c: Vector = field(default_factory=no_branches)
    heating_return_c: Vector = field(default_factory=no_branches)
    heating_filling_w: Vector = field(default_factory=no_branches)
    heating_delivered_w: Vector = field(default_factory=no_branches)
    hot_water_demand_w: Vector = field(default_factory=no_branches)
    hot_water_supply_c: Vector = field(default_factory=no_branches)
    hot_water_return_c: Vector = field(default_factory=no_branches)
    hot_water_filling_w: Vector = field(default_factory=no_branches)
    hot_water_delivered_w: Vector = field(default_factory=no_branches)
    delivered_w: Vector = field(default_factory=no_branches)


class Takers(NamedTuple):
    """The branches' demands for one use."""

    demand_w: Vector
    supply_c: Vector
    return_c: Vector
    filling_w: Vector


class Fork(Component):
    """Adds up the takers' demands for each use, and shares out what comes: to the loads first, and then to tanks."""

    inlet = UseLoad(late=False)
    outlets = Outlets()

    sign: float = internal("1 for heat, and -1 for cold, whose temperatures run the other way")
    knows_reach: bool = internal("Whether the producers meet its temperatures as they are, and not through a main")
    within_w: Matrix = internal("For each use, the part of each taker's demand that the producers are hot enough for")

    def setup(self, site: Site) -> None:
        if not self.knows_reach:
            self.inlet.heating.hottest_c = self.inlet.hot_water.hottest_c = math.inf
        self.within_w = np.zeros((len(USES), len(self.outlets.delivered_w)))

    def evaluate(self, dt: float) -> None:
        inlet, out = self.inlet, self.outlets
        heating = Takers(out.heating_demand_w, out.heating_supply_c, out.heating_return_c, out.heating_filling_w)
        hot_water = Takers(
            out.hot_water_demand_w, out.hot_water_supply_c, out.hot_water_return_c, out.hot_water_filling_w
        )
        _merge(inlet.heating, heating, self.within_w[0], self.sign)
        _merge(inlet.hot_water, hot_water, self.within_w[1], self.sign)
        add_up(inlet)
        receive(inlet)
        _share(inlet.heating.received_w, heating, self.within_w[0], out.heating_delivered_w)
        _share(inlet.hot_water.received_w, hot_water, self.within_w[1], out.hot_water_delivered_w)
        for branch in range(len(out.delivered_w)):
            out.delivered_w[branch] = out.heating_delivered_w[branch] + out.hot_water_delivered_w[branch]


@kernel
def _merge(use: Use, takers: Takers, within_w: Vector, sign: float) -> None:
    """Ask for the highest supply that a taker wants, with the takers' returns mixed by their flows at that supply.

    Where the producers get less hot than that, the demand is stated so that they find just what lies within reach.
    """
    hottest_c = use.hottest_c
    total_w = _find_within(takers, within_w, sign, hottest_c)
    if total_w == 0.0:
        hottest_c = math.inf
        total_w = _find_within(takers, within_w, sign, hottest_c)
    if total_w == 0.0:
        top = np.argmax(takers.supply_c) if sign > 0.0 else np.argmin(takers.supply_c)
        ask(use, 0.0, takers.supply_c[top], takers.return_c[top])
        use.filling_w = 0.0
        return
    supply_c = _highest_supply_c(takers, within_w, total_w, sign)
    reached_c = min(supply_c, hottest_c)
    rate_w_per_k = filling_w = 0.0
    for branch in range(len(within_w)):
        own_c = max(reached_c, min(sign * takers.supply_c[branch], hottest_c))
        rate_w_per_k += within_w[branch] / max(own_c - sign * takers.return_c[branch], LEAST_SPAN_K)
        filling_w += _filling_w(takers, within_w, branch)
    span_k = total_w / rate_w_per_k
    stretch = 1.0 + (supply_c - reached_c) / span_k
    ask(use, stretch * total_w, sign * supply_c, sign * (reached_c - span_k))
    use.filling_w = stretch * filling_w


@kernel
def _highest_supply_c(takers: Takers, within_w: Vector, total_w: float, sign: float) -> float:
    """A taker's wish fades with the last of its demand, since a jump could leave a loop without a solution."""
    lowest_c = math.inf
    for branch in range(len(within_w)):
        lowest_c = min(lowest_c, sign * takers.supply_c[branch])
    highest_c = lowest_c
    for branch in range(len(within_w)):
        wanted_c = sign * takers.supply_c[branch]
        if wanted_c > highest_c and within_w[branch] > 0.0:
            as_high_w = 0.0
            for other in range(len(within_w)):
                as_high_w += within_w[other] if sign * takers.supply_c[other] >= wanted_c else 0.0
            fading = max(1.0 - as_high_w / (FADING_SHARE * total_w), 0.0)
            highest_c = max(highest_c, wanted_c - fading * (wanted_c - lowest_c))
    return highest_c


@kernel
def _find_within(takers: Takers, within_w: Vector, sign: float, hottest_c: float) -> float:
    total_w = 0.0
    for branch in range(len(within_w)):
        supply_c, return_c = sign * takers.supply_c[branch], sign * takers.return_c[branch]
        demand_w = max(takers.demand_w[branch], 0.0)
        reached_w = reachable_w(demand_w, supply_c, return_c, hottest_c)
        within_w[branch] = reached_w if reached_w > ROUNDING * demand_w else 0.0
        total_w += within_w[branch]
    return total_w


@kernel
def _filling_w(takers: Takers, within_w: Vector, branch: int) -> float:
    if takers.filling_w[branch] <= 0.0:
        return 0.0
    return within_w[branch] * takers.filling_w[branch] / takers.demand_w[branch]


@kernel
def _share(received_w: float, takers: Takers, within_w: Vector, delivered_w: Vector) -> None:
    """Takers of one rank share a shortfall in proportion. Heat that nobody asked for is shared too, and not lost."""
    loads_w = filling_w = 0.0
    for branch in range(len(within_w)):
        filling_w += _filling_w(takers, within_w, branch)
        loads_w += within_w[branch] - _filling_w(takers, within_w, branch)
    to_loads_w = min(received_w, loads_w) if filling_w > 0.0 else received_w
    for branch in range(len(within_w)):
        own_filling_w = _filling_w(takers, within_w, branch)
        load_part = (within_w[branch] - own_filling_w) / loads_w if loads_w > 0.0 else 1.0 / len(within_w)
        filling_part = own_filling_w / filling_w if filling_w > 0.0 else 0.0
        delivered_w[branch] = load_part * to_loads_w + filling_part * (received_w - to_loads_w)


class Line(Component):
    """One of the lines that join. It is a producer in the row after the join, and the load of its own row."""

    heat = PassingPort()

    def evaluate(self, dt: float) -> None:
        heat, inlet = self.heat, self.heat.inlet
        receive(heat)
        _ask_for_the_rest(inlet.heating, heat.heating)
        _ask_for_the_rest(inlet.hot_water, heat.hot_water)
        add_up(inlet)
        receive(inlet)
        deliver(heat, inlet.heating.received_w, inlet.hot_water.received_w)


@kernel
def _ask_for_the_rest(own: Use, use: Use) -> None:
    """The lines before it have warmed the return, as producers in series do."""
    done_share = min(use.received_w / use.demand_w, 1.0) if use.demand_w > 0.0 else 0.0
    ask(own, left_w(use), use.supply_c, use.return_c + done_share * (use.supply_c - use.return_c))
    own.filling_w = min(use.filling_w, own.demand_w)
