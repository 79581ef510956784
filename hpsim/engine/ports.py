"""Ports bundle the signals that travel together: brine, heat and open water.

Each port states the power that enters its component through it, from the signals alone. The ledger therefore
does not rest on a component's own word for what it gave to its neighbours.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hpsim.physics.fluids.brines import Fluid
from hpsim.physics.kernel import Vector, kernel

# The modes of a brine circuit.
OFF, CIRCULATING, HEAT_PUMP = 0.0, 1.0, 2.0
# A share of a heat demand that is too small to be anything but rounding.
ROUNDING = 1e-9

# Returns a signal's value in each step, with a row a branch if the signal is an array.
Reader = Callable[[str], Any]


def no_branches() -> Vector:
    return np.zeros(0)


class FarEnd(NamedTuple):
    """The port at the other end of a connection."""

    type_name: str
    port_type: type["Port"]
    told: dict[str, Any]


@dataclass
class Port:
    """One end of connections. After wiring, set-up can read in ``before`` and ``after`` what the far ends tell.

    Each kind of port names the settings that it ``tells``, where its component has them.
    An ``optional`` port may be left without any connection. All that it reads is then zero.
    """

    medium: ClassVar[str]
    upstream: ClassVar[tuple[int, float]]  # the fewest and the most that it takes from, a junction counting as one
    downstream: ClassVar[tuple[int, float]]  # and gives to
    recorded: ClassVar[tuple[str, ...]]
    branched: ClassVar[tuple[str, ...]] = ()
    tells: ClassVar[tuple[str, ...]] = ()

    before: list[FarEnd] = field(default_factory=list, init=False, repr=False)
    after: list[FarEnd] = field(default_factory=list, init=False, repr=False)
    peers: list[Any] = field(default_factory=list, init=False, repr=False)  # the components there, for users' own only
    optional: bool = field(default=False, kw_only=True)
    unless: str = field(default="", kw_only=True)  # it is optional if this port of its component leads somewhere

    def power_in_w(self, read: Reader) -> Vector:
        """Return the mean power that enters the component here in each step."""
        raise NotImplementedError


@dataclass
class BrinePort(Port):
    """A place that brine passes through. The component reads ``inlet_c`` and sets ``outlet_c``, also at zero flow.

    Temperatures and flow are those while the circuit runs, which is ``share`` of the step. The component may
    state its ``friction_w`` (pressure drop times volume flow) in ``evaluate``, and in ``prepare`` the
    ``available_share`` of the step in which brine may pass it.
    """

    medium = "brine"
    upstream: ClassVar[tuple[int, float]] = (1, 1)
    downstream: ClassVar[tuple[int, float]] = (1, 1)
    recorded: ClassVar[tuple[str, ...]] = ("inlet_c", "outlet_c", "flow_kg_per_s", "share", "friction_w")

    inlet_c: float = 0.0
    outlet_c: float = 0.0
    flow_kg_per_s: float = 0.0
    share: float = 0.0
    mode: float = OFF
    friction_w: float = 0.0
    available_share: float = 1.0
    fluid: Fluid = Fluid(0.0, 0.0, 0.0, 0.0, 0.0)  # noqa: RUF009
    remedy: str = field(default="", kw_only=True)  # for a pressure drop that is too large

    def power_in_w(self, read: Reader) -> Vector:
        rate_w_per_k = read("flow_kg_per_s") * self.fluid.heat_capacity_j_per_kg_k
        return read("share") * rate_w_per_k * (read("inlet_c") - read("outlet_c"))


@kernel
def capacity_rate_w_per_k(brine: BrinePort) -> float:
    """Return the running flow times the brine's heat capacity."""
    return brine.flow_kg_per_s * brine.fluid.heat_capacity_j_per_kg_k


@dataclass
class BrineDrive(BrinePort):
    """The port of a circuit's owner, which sets ``flow_kg_per_s``, ``share`` and ``mode`` as well as ``outlet_c``.

    The owner's ``fluid`` setting names the circuit's brine. It reads the smallest ``available_share`` of the
    circuit, and in ``advance`` the sum of its ``friction_w``.
    """

    run_on: float = 0.0  # see the module of that name
    is_shared: bool = field(default=False, kw_only=True)  # whether its loop meets others
    pump_power: str = field(default="pump_w", kw_only=True)  # the owner's field of electricity for pumping


@kernel
def pumping_w(brine: BrineDrive, own_drop_kpa: float) -> float:
    """Return the work of driving the running flow through a pressure drop of the owner's, and all of the circuit."""
    return own_drop_kpa * 1e3 * brine.flow_kg_per_s / brine.fluid.density_kg_per_m3 + brine.friction_w


@dataclass
class BrineSplit(BrinePort):
    """A port that divides the flow: the component sets each branch's flow and share, in the order of the connections.

    It reads how long each branch may run. The circuit can run for as long as any of them may.
    """

    downstream = (1, np.inf)
    branched = ("branch_flow_kg_per_s", "branch_share", "branch_available_share", "branch_used")
    recorded = ("inlet_c", "outlet_c", "flow_kg_per_s", "share", "branch_flow_kg_per_s", "branch_share")

    branch_flow_kg_per_s: Vector = field(default_factory=no_branches)
    branch_share: Vector = field(default_factory=no_branches)
    branch_available_share: Vector = field(default_factory=no_branches)
    branch_used: Vector = field(default_factory=no_branches)  # set-up makes it 1, or 0 for one that is closed for good

    def power_in_w(self, read: Reader) -> Vector:
        entering = read("share") * read("flow_kg_per_s") * read("inlet_c")
        leaving = (read("branch_share") * read("branch_flow_kg_per_s")).sum(0) * read("outlet_c")
        return self.fluid.heat_capacity_j_per_kg_k * (entering - leaving)


@dataclass
class BrineJoin(BrinePort):
    """A port where branches meet: the component reads them, and sets ``flow_kg_per_s``, ``share`` and ``outlet_c``."""

    upstream = (1, np.inf)
    branched = ("branch_c", "branch_flow_kg_per_s", "branch_share")
    recorded = ("outlet_c", "flow_kg_per_s", "share", *branched)

    branch_c: Vector = field(default_factory=no_branches)
    branch_flow_kg_per_s: Vector = field(default_factory=no_branches)
    branch_share: Vector = field(default_factory=no_branches)

    def power_in_w(self, read: Reader) -> Vector:
        entering = (read("branch_share") * read("branch_flow_kg_per_s") * read("branch_c")).sum(0)
        leaving = read("share") * read("flow_kg_per_s") * read("outlet_c")
        return self.fluid.heat_capacity_j_per_kg_k * (entering - leaving)


@dataclass
class HeatPort(Port):
    """A producer's place in a row that serves one load, or the sum of several. Powers are means over the step.

    The producer reads the load's ``demand_w``, ``supply_c`` and ``return_c``, and the ``received_w`` that earlier
    producers gave. It sets ``delivered_w`` to that plus its own heat.
    """

    medium = "heat"
    upstream: ClassVar[tuple[int, float]] = (0, 1)
    downstream = (1, 1)
    recorded: ClassVar[tuple[str, ...]] = ("received_w", "delivered_w")
    tells = ("max_supply_c",)

    demand_w: float = 0.0
    supply_c: float = 0.0
    return_c: float = 0.0
    received_w: float = 0.0
    delivered_w: float = 0.0

    def power_in_w(self, read: Reader) -> Vector:
        return read("received_w") - read("delivered_w")


@dataclass
class HeatLoad(Port):
    """The end of a row of producers. The load sets ``demand_w``, ``supply_c`` and ``return_c``.

    It reads ``received_w`` in ``advance``. With ``late=False`` it may do so in ``evaluate``, which makes a loop.
    """

    medium = "heat"
    upstream = (1, 1)
    downstream = (0, 0)
    recorded = ("received_w",)

    late: bool = True
    demand_w: float = 0.0
    supply_c: float = 0.0
    return_c: float = 0.0
    received_w: float = 0.0

    def power_in_w(self, read: Reader) -> Vector:
        return read("received_w")


@dataclass
class WaterBody(Port):
    """Open water with any number of takers. It sets their ``temperature_c``, and reads ``heat_w`` in ``advance``."""

    medium = "water"
    upstream = (0, 0)
    downstream = (0, np.inf)
    branched = ("temperature_c", "heat_w")
    recorded = ("heat_w",)

    temperature_c: Vector = field(default_factory=no_branches)
    heat_w: Vector = field(default_factory=no_branches)

    def power_in_w(self, read: Reader) -> Vector:
        return -read("heat_w").sum(0)


@dataclass
class WaterTap(Port):
    """A taker of heat from open water. It reads ``temperature_c`` and sets ``heat_w``, a mean over the step.

    It may set ``heat_w`` as late as in ``advance``: takers advance before their water.
    """

    medium = "water"
    upstream = (1, 1)
    downstream = (0, 0)
    recorded = ("heat_w",)
    tells = ("depth_m",)

    temperature_c: float = 0.0
    heat_w: float = 0.0

    def power_in_w(self, read: Reader) -> Vector:
        return read("heat_w")
