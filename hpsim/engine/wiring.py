"""A plant's connections, understood: wires that carry one number each, and the order in which parts are evaluated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from hpsim.engine.component import Component, Declaration
from hpsim.engine.fields import REQUIRED
from hpsim.engine.ports import Port
from hpsim.engine.uses import ChargePort
from hpsim.errors import SettingError

KEY = "plant.connections"

# A part may be evaluated more than once in a sweep: a tank first asks for heat, and gives when that has come. Each
# time is a stage. All parts have the last, and a wire that leaves an earlier stage calls that one into being.
LAST, ASK = "", "ask"


class End(NamedTuple):
    """A port or a field of one component."""

    component: str
    name: str

    def __str__(self) -> str:
        return f"{self.component}.{self.name}"


class Signal(NamedTuple):
    """One number: a plain field or a member of a port. In a profile or a port's branches, ``branch`` says which."""

    end: End
    member: str | None = None
    branch: int | None = None

    def __str__(self) -> str:
        branch = "" if self.branch is None else f"[{self.branch + 1}]"
        return f"{self.end}.{self.member}{branch}" if self.member else f"{self.end}{branch}"


class Wire(NamedTuple):
    """Carries a signal. A late wire is not read within a sweep, so it puts no order on the components."""

    source: Signal
    target: Signal
    late: bool = False
    gather: Literal["copy", "sum", "least", "most", "product"] = "copy"
    leaves: str = LAST  # the stage that sets the source
    reaches: tuple[str, ...] = ()  # the stages before the last that read the target
    torn: bool = False  # whether it is an unknown, whatever else could be


class Turn(NamedTuple):
    """One evaluation of a part within a sweep."""

    component: str
    stage: str = LAST


class Tear(NamedTuple):
    """An unknown, and the run of its block's turns that lies in its loop. Such runs lie within or beside each other."""

    wire: Wire
    first: int
    end: int
    depth: int  # the number of loops that it lies within


class Block(NamedTuple):
    """Turns that are taken in a row. With torn wires they form a loop, swept until those settle."""

    turns: list[Turn]
    tears: list[Tear]  # by their ends, and the inner before the outer


@dataclass(eq=False)
class Wiring:
    """Plants with the same types and connections share one of these, and must not change it.

    ``ports`` and ``links`` are as the user wrote them. ``junctions`` are the parts that are put in where lines meet.
    """

    ports: dict[End, Port]
    links: list[tuple[End, End]]  # between ports, in the order written
    signals: list[tuple[End, End]]  # from outputs to inputs
    junctions: dict[str, tuple[type[Component], dict[str, float]]] = field(default_factory=dict)  # with their settings
    branches: dict[End, int] = field(default_factory=dict)  # how many a port has
    wires: list[Wire] = field(default_factory=list)
    in_turn: list[Wire] = field(default_factory=list)  # late wires that must be carried in this order
    blocks: list[Block] = field(default_factory=list)
    loops: dict[End, list[End]] = field(default_factory=dict)  # for each port that drives brine, all that this passes
    circuits: list[list[End]] = field(default_factory=list)  # the ports that have the same brine
    # By a port that takes heat and a use: the producers that it may ask, in that order. A tank ends the search.
    suppliers: dict[tuple[End, str], list[End]] = field(default_factory=dict)
    after_totals: list[Signal] = field(default_factory=list)  # flags of ports whose giver knows no uses
    only_filled: set[End] = field(default_factory=set)  # tanks whose producers are asked before them by the loads
    shared: set[End] = field(default_factory=set)  # the owners of loops that meet others
    forks: dict[End, str] = field(default_factory=dict)  # the junction after each port at which heat or cold branches

    @cached_property
    def before(self) -> dict[End, list[End]]:
        """The ports that lead straight to each port."""
        return self._neighbours([(target, source) for source, target in self.links])

    @cached_property
    def after(self) -> dict[End, list[End]]:
        """The ports that each port leads straight to."""
        return self._neighbours(self.links)

    @cached_property
    def charged_at(self) -> dict[str, End]:
        """The port at which each tank is charged."""
        return {end.component: end for end, port in self.ports.items() if isinstance(port, ChargePort)}

    def producers_for(self, taker: End, use: str, passed: tuple[End, ...] = ()) -> list[End]:
        """Return all that a use can come from, in the order of asking. A tank's own producers stand before it."""
        found = []
        for each in self.suppliers.get((taker, use), ()):
            if (charge := self.charged_at.get(each.component)) and charge not in passed:
                found += self.producers_for(charge, use, (*passed, charge))
            found.append(each)
        return found

    def _neighbours(self, pairs: list[tuple[End, End]]) -> dict[End, list[End]]:
        found: dict[End, list[End]] = {end: [] for end in self.ports}
        for end, neighbour in pairs:
            found[end].append(neighbour)
        return found


def check_inputs(wiring: Wiring, name: str, declared: Declaration, settings: Mapping[str, object]) -> None:
    """Refuse an input that has neither a connection, a setting nor a default."""
    for key, each in declared.with_role("input").items():
        if (
            each.default is REQUIRED
            and settings[key] is None
            and all(End(name, key) != fed for _, fed in wiring.signals)
        ):
            raise SettingError(KEY, f"leaves the input {name}.{key} unconnected. Connect an output to it, or set it.")
