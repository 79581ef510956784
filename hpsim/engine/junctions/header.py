"""Where several loops of brine meet a stretch that they share.

Every machine starts at the top of the hour, so those that run longest go on alone at its end. The stretch has one flow
in a step. It meets the same heat and the same mass of brine, at the flow that this mass has on average.

Within the hour the brine is colder while many run. So the loop is settled once with one return for all. A probe then
shows how the stretch and each loop answer a change of temperature, and the loop is settled again, with the return that
each machine would meet in its own running time. That is right where all of them are linear.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from hpsim.engine.component import Component
from hpsim.engine.fields import internal
from hpsim.engine.ports import OFF, BrineDrive, Port, no_branches
from hpsim.engine.run_on import HOLD_FLOW, ask_for_run_on, is_running_on
from hpsim.engine.site import Site
from hpsim.physics.kernel import Indices, Vector, kernel

# A header's stages before the last: it returns brine to the loops, and then supplies the stretch.
RETURN, SUPPLY = "return", "supply"
# Its passes in a step.
FIRST, PROBING, CORRECTING, LAST_PASS = 0, 1, 2, 6
# A correction changes the running times, and so is made again if it was larger than this.
SETTLED_K = 0.5
PROBE_K = 0.01
# Assumed: no source is linear further than this from the hour's mean, and the brine's own mass evens out the rest.
MOST_OFFSET_K = 6.0
# A stretch that hands on more of a change than this gives a fixed heat, and has no temperature of its own to return to.
MOST_CARRIED = 0.95
# Running times that differ by less than this share of the step need no correction.
EVEN_SHARES = 1e-3


@dataclass
class Taps(Port):
    """The stretch as each loop sees it, with the members of a plain brine port."""

    medium = "brine"
    recorded = ()
    branched = ("inlet_c", "outlet_c", "flow_kg_per_s", "share", "mode", "friction_w", "available_share", "flow_part")

    inlet_c: Vector = field(default_factory=no_branches)
    outlet_c: Vector = field(default_factory=no_branches)
    flow_kg_per_s: Vector = field(default_factory=no_branches)
    share: Vector = field(default_factory=no_branches)
    mode: Vector = field(default_factory=no_branches)
    friction_w: Vector = field(default_factory=no_branches)
    available_share: Vector = field(default_factory=no_branches)
    flow_part: Vector = field(default_factory=no_branches)  # its running flow over the stretch's


class Header(Component):
    """Drives the stretch with the sum of the loops' brine."""

    brine = BrineDrive()
    taps = Taps()

    guessed_c: float = internal("The stretch's outlet, as the solver takes it")
    found_c: float = internal("The same, as the sweep gives it")
    goes_on: bool = internal("Whether another pass is to follow")
    pass_number: int = internal("Which pass of the step this is")
    held_flow_kg_per_s: float = internal("The largest flow since it was told to hold it, or NaN")
    conductance: float = internal("The stretch's conductance over the brine's heat capacity, as the probe found it")
    offsets_k: Vector = internal("How much warmer than the stretch's outlet each loop's return is")
    slopes: Vector = internal("How much each loop's drop grows with its return. In the probe, the drop before it")
    by_share: Indices = internal("The loops, from the one that runs longest")

    def setup(self, site: Site) -> None:
        self.offsets_k = np.zeros(len(self.taps.share))
        self.slopes = np.zeros(len(self.taps.share))
        self.by_share = np.arange(len(self.taps.share), dtype=np.int64)

    def prepare(self, dt: float) -> None:
        self.pass_number = FIRST
        self.held_flow_kg_per_s = math.nan
        _set_offsets(self, 0.0)

    def evaluate(self, dt: float) -> None:
        brine, taps = self.brine, self.taps
        if brine.run_on == HOLD_FLOW:
            self.held_flow_kg_per_s = 0.0
            self.pass_number, self.goes_on = LAST_PASS, False
            _set_offsets(self, 0.0)
        if is_running_on(brine):
            _begin_pass(self)
        for tap in range(len(self.offsets_k)):
            taps.outlet_c[tap] = self.guessed_c + self.offsets_k[tap]
        if self.pass_number == PROBING:
            self.found_c = self.guessed_c
            ask_for_run_on(brine, True)
            return
        _sort(self.by_share, taps.share)
        is_uneven = _supply(self)
        self.found_c = brine.inlet_c
        ask_for_run_on(brine, is_uneven if self.pass_number == FIRST else self.goes_on)


@kernel
def _set_offsets(header: Header, offset_k: float) -> None:
    for tap in range(len(header.offsets_k)):
        header.offsets_k[tap] = offset_k


@kernel
def _begin_pass(header: Header) -> None:
    """The probe warms the brine a little on both sides, and leaves the stretch's flow as it is."""
    brine, taps, slopes = header.brine, header.taps, header.slopes
    header.pass_number += 1
    if header.pass_number == PROBING:
        for tap in range(len(slopes)):
            slopes[tap] = taps.outlet_c[tap] - taps.inlet_c[tap]
        _set_offsets(header, PROBE_K)
        brine.outlet_c += PROBE_K
        return
    if header.pass_number == CORRECTING:
        for tap in range(len(slopes)):
            slopes[tap] = min(max((taps.outlet_c[tap] - taps.inlet_c[tap] - slopes[tap]) / PROBE_K, 0.0), 1.0)
        _set_offsets(header, 0.0)
        brine.outlet_c -= PROBE_K
        carried = (brine.inlet_c - header.guessed_c) / PROBE_K
        header.conductance = -math.log(carried) * brine.flow_kg_per_s if 0.0 < carried < MOST_CARRIED else 0.0
    moved_k = _find_offsets(header) if header.conductance > 0.0 and brine.share > 0.0 else 0.0
    header.goes_on = moved_k > SETTLED_K and header.pass_number < LAST_PASS


@kernel
def _sort(order: Indices, shares: Vector) -> None:
    """Sort by insertion, since the order seldom changes between sweeps."""
    for end in range(1, len(order)):
        moved, place = order[end], end
        while place > 0 and shares[order[place - 1]] < shares[moved]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = moved


@kernel
def _supply(header: Header) -> bool:
    """Set the stretch's flow, running time and inlet. Tell whether the loops run for different times."""
    brine, taps = header.brine, header.taps
    flow = mass = flow_by_mass = drop_by_flow = drop_by_mass = longest = 0.0
    is_uneven = False
    brine.mode = OFF
    for tap in header.by_share:
        own_flow, share = taps.flow_kg_per_s[tap], taps.share[tap]
        if own_flow > 0.0:
            flow_by_mass += share * own_flow * (2.0 * flow + own_flow)  # adds up to the integral of the flow's square
            flow += own_flow
            mass += share * own_flow
            drop_k = taps.outlet_c[tap] - taps.inlet_c[tap]
            drop_by_flow += own_flow * drop_k
            drop_by_mass += share * own_flow * drop_k
            longest = max(longest, share)
            is_uneven = is_uneven or 0.0 < share < longest - EVEN_SHARES
            brine.mode = max(brine.mode, taps.mode[tap])
    brine.flow_kg_per_s = flow_by_mass / mass if mass > 0.0 else flow
    if flow > 0.0 and not math.isnan(header.held_flow_kg_per_s):
        brine.flow_kg_per_s = header.held_flow_kg_per_s = max(header.held_flow_kg_per_s, flow)
    brine.share = min(mass / brine.flow_kg_per_s, longest) if mass > 0.0 else 0.0
    waiting_drop_k = drop_by_flow / flow if flow > 0.0 else 0.0
    brine.outlet_c = header.guessed_c - (drop_by_mass / mass if mass > 0.0 else waiting_drop_k)
    for tap in range(len(taps.share)):
        taps.flow_part[tap] = taps.flow_kg_per_s[tap] / brine.flow_kg_per_s if flow > 0.0 else 0.0
    return is_uneven


@kernel
def _find_offsets(header: Header) -> float:
    """Follow the hour backwards, as one loop after another joins. Return the most that an offset has changed."""
    brine, taps, order, offsets_k = header.brine, header.taps, header.by_share, header.offsets_k
    mean_heat = brine.flow_kg_per_s * (header.guessed_c - brine.outlet_c)
    source_c = header.guessed_c + mean_heat * _resistance(brine.flow_kg_per_s, header.conductance)
    flow = heat = slope = 0.0  # the heat is what the loops would take with brine as warm as the source
    for tap in order:
        own_flow, drop_k = taps.flow_kg_per_s[tap], taps.outlet_c[tap] - taps.inlet_c[tap]
        flow += own_flow
        heat += own_flow * (drop_k + header.slopes[tap] * (source_c - taps.outlet_c[tap]))
        slope += own_flow * header.slopes[tap]
        resistance = _resistance(flow, header.conductance)
        offsets_k[tap] = source_c - header.guessed_c - resistance * heat / (1.0 + resistance * slope)  # before it stops
    elapsed = summed_k = moved_k = 0.0
    for place in range(len(order) - 1, -1, -1):
        tap = order[place]
        summed_k += offsets_k[tap] * (taps.share[tap] - elapsed)
        elapsed = taps.share[tap]
        offsets_k[tap] = min(max(summed_k / elapsed, -MOST_OFFSET_K), MOST_OFFSET_K) if elapsed > 0.0 else 0.0
        moved_k = max(moved_k, abs(header.guessed_c + offsets_k[tap] - taps.outlet_c[tap]))
    return moved_k


@kernel
def _resistance(flow: float, conductance: float) -> float:
    """Return how much colder than the source the brine leaves, for each unit of heat over its heat capacity."""
    if flow <= 0.0:
        return 0.0
    carried = math.exp(-conductance / flow)
    return carried / (1.0 - carried) / flow
