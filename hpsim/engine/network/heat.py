"""Wires the heat and the cold. Demand travels upstream by use, with its temperatures, and heat comes back.

The network is cut into *rows*: producers in series, which end in one taker. Where a line branches, a fork is the taker
of the row before it and the first giver of each row after it. Where lines join, each ends in a junction of its own,
and those junctions stand first in the row after them. So a component sees one port, in one row.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from hpsim.engine.junctions.heat import Fork, Line
from hpsim.engine.network.connections import Link
from hpsim.engine.ports import HeatLoad
from hpsim.engine.uses import USES, ByUse, ChargePort, PassingPort
from hpsim.engine.wiring import ASK, KEY, LAST, End, Signal, Wire, Wiring
from hpsim.errors import SettingError

_TOTALS = ("demand_w", "supply_c", "return_c")
_OF_A_USE = (*_TOTALS, "filling_w")


class Place(NamedTuple):
    """A giver or the taker of a row: a port, the inlet within one, or a branch of a fork."""

    end: End
    by_use: bool = True
    within: str = ""
    branch: int | None = None
    uses: tuple[str, ...] = USES  # those that a giver serves, or that a taker asks for
    asks_in: str | None = LAST  # the stage in which a taker states its demand. None: one for each use
    late: bool = False

    def signal(self, member: str) -> Signal:
        if self.branch is not None:
            return Signal(self.end, member.replace(".", "_"), self.branch)
        return Signal(self.end, f"{self.within}{member}")


def wire_heat(wiring: Wiring, links: Sequence[Link], serves: Mapping[str, str]) -> None:
    """Add the junctions and the wires of all heat and cold."""
    network = _Network(wiring, nx.DiGraph(links), serves)
    for end in network.graph:
        for taker, arrival in network.takers_at(end):
            wiring.wires += network.row_wires(taker, arrival)
    asking_blindly = {End(charge.component, "heat") for charge in wiring.only_filled}
    wiring.wires = [wire._replace(reaches=()) if wire.target.end in asking_blindly else wire for wire in wiring.wires]


class _Network:
    """The ports as the user joined them, and who may be asked for what."""

    def __init__(self, wiring: Wiring, graph: nx.DiGraph, serves: Mapping[str, str]) -> None:
        self.wiring, self.graph, self._serves = wiring, graph, serves
        if not nx.is_directed_acyclic_graph(graph):
            ring = [source for source, _ in nx.find_cycle(graph)]
            raise SettingError(
                KEY,
                f"leads {wiring.ports[ring[0]].medium} round {', '.join(map(str, ring))} in a ring. A line has the "
                f"way back in it, so end it in a load, and remove '{ring[-1]} -> {ring[0]}'.",
            )
        self._closed: set[tuple[End, End, str]] = set()
        self._find_suppliers()
        wiring.only_filled.update(self._tanks_behind_their_producers())
        self._closed = set(self._diverted())
        self._find_suppliers()
        wiring.forks = {end: f"{end} (fork)" for end in graph if len(graph.succ[end]) > 1}

    def _uses_of(self, end: End) -> tuple[str, ...]:
        """Return what a producer serves. One that knows only the totals serves all."""
        serves = self._serves[end.component] if isinstance(self.wiring.ports[end], ByUse) else "all"
        return USES if serves == "all" else (serves,)

    def _find_suppliers(self) -> None:
        for end in nx.topological_sort(self.graph):
            for use in USES:
                found = (each for source in self._lines(end, use) for each in self._along(source, end, use))
                self.wiring.suppliers[end, use] = list(dict.fromkeys(found))

    def _along(self, source: End, target: End, use: str) -> list[End]:
        """Return the producers that a link can bring a use from."""
        return [] if (source, target, use) in self._closed else self._up_to(source, use)

    def _up_to(self, end: End, use: str) -> list[End]:
        produces = use in self._uses_of(end) and not isinstance(self.wiring.ports[end], PassingPort)
        return [*self.wiring.suppliers[end, use], *([end] if produces else [])]

    def _lines(self, end: End, use: str) -> list[End]:
        """Return the lines into a port as they are asked: as written, but a tank for that use alone comes first."""

        def has_own_tank(source: End) -> bool:
            first = self._along(source, end, use)[:1]
            return any(each.component in self.wiring.charged_at and self._uses_of(each) == (use,) for each in first)

        return sorted(self.graph.pred[end], key=lambda source: not has_own_tank(source))

    def _tanks_behind_their_producers(self) -> Iterator[End]:
        for (end, _), suppliers in self.wiring.suppliers.items():
            for place, tank in enumerate(suppliers if isinstance(self.wiring.ports[end], HeatLoad) else ()):
                charge = self.wiring.charged_at.get(tank.component)
                if (
                    charge
                    and charge in self.graph
                    and not nx.ancestors(self.graph, charge).isdisjoint(suppliers[:place])
                ):
                    yield charge

    def _diverted(self) -> Iterator[tuple[End, End, str]]:
        """Yield the branches that a diverter shuts: what goes to a use through a tank does not also go round it."""
        for end in (end for end in self.graph if len(self.graph.pred[end]) > 1):
            for use in USES:
                charging: set[End] = set()
                for source in self._lines(end, use):
                    start, first = source, end
                    while len(self.graph.succ[start]) == 1 and len(self.graph.pred[start]) == 1:
                        start, first = next(iter(self.graph.pred[start])), start
                    if start in charging and len(self.graph.succ[start]) > 1:
                        yield start, first, use
                    for tank in self._along(source, end, use):
                        charge = self.wiring.charged_at.get(tank.component)
                        if charge in self.graph and charge not in self.wiring.only_filled:
                            charging |= nx.ancestors(self.graph, charge)

    def takers_at(self, end: End) -> Iterator[tuple[Place, Link | End]]:
        """Yield the takers that a port is or needs, each with the link or the port at which its row ends."""
        port, wiring = self.wiring.ports[end], self.wiring
        if isinstance(port, HeatLoad):
            stage = ASK if isinstance(port, ChargePort) else LAST
            yield Place(end, isinstance(port, ByUse), asks_in=stage, late=port.late or end in wiring.only_filled), end
        if isinstance(port, PassingPort):
            yield Place(end, within="inlet.", asks_in=ASK), end
        if fork := wiring.forks.get(end):
            inlet = End(fork, "inlet")
            is_cold = port.medium == "cold"
            has_main = any(
                isinstance(wiring.ports[each], PassingPort) for each in (end, *nx.ancestors(self.graph, end))
            )
            wiring.junctions[fork] = Fork, {"sign": -1.0 if is_cold else 1.0, "knows_reach": not (is_cold or has_main)}
            wiring.branches[End(fork, "outlets")] = len(self.graph.succ[end])
            wiring.suppliers |= {(inlet, use): self._up_to(end, use) for use in USES}
            yield Place(inlet, asks_in=ASK), (end, inlet)
        if len(self.graph.pred[end]) > 1:
            for source in self.graph.pred[end]:
                line = self._line(source, end)
                wiring.junctions[line.end.component] = Line, {}
                wiring.suppliers |= {(line.end, use): self._along(source, end, use) for use in USES}
                yield line._replace(within="inlet.", asks_in=None), (source, end)

    def _line(self, source: End, end: End) -> Place:
        uses = tuple(use for use in USES if self._along(source, end, use))
        return Place(End(f"{source} -> {end}", "heat"), uses=uses)

    def row_wires(self, taker: Place, arrival: Link | End) -> Iterator[Wire]:
        """Yield the wires of the row that ends in a taker."""
        givers, join = self._givers(arrival)
        if join:
            givers.insert(0, Place(End(f"{join} (join)", "heat"), uses=()))
            self.wiring.junctions[givers[0].end.component] = Line, {}
            yield from self._join_wires(join, givers[0], taker)
        knowing = None
        for giver, after in pairwise([*givers, taker]):
            if giver.uses:
                yield from self._demand_wires(taker, giver)
            knowing = giver if giver.by_use else knowing
            yield from self._delivery_wires(giver, knowing, after, is_taker=after is taker)

    def _givers(self, arrival: Link | End) -> tuple[list[Place], End | None]:
        """Return a row's givers from the first, and the port at which lines join, if the row begins there."""
        graph, givers = self.graph, list[Place]()
        while True:
            if isinstance(arrival, End):
                if len(graph.pred[arrival]) != 1:
                    return givers[::-1], arrival if graph.pred[arrival] else None
                arrival = next(iter(graph.pred[arrival])), arrival
            source, target = arrival
            if source in self.wiring.forks and target in graph:
                uses = tuple(use for use in USES if (source, target, use) not in self._closed)
                outlets = End(self.wiring.forks[source], "outlets")
                return [Place(outlets, branch=list(graph.succ[source]).index(target), uses=uses), *givers[::-1]], None
            port = self.wiring.ports[source]
            givers.append(Place(source, isinstance(port, ByUse), uses=self._uses_of(source)))
            if isinstance(port, PassingPort):
                return givers[::-1], None
            arrival = source

    def _join_wires(self, join: End, total: Place, taker: Place) -> Iterator[Wire]:
        """Ask each line for what those before it have left of a use."""
        for source in self.graph.pred[join]:
            yield from self._demand_wires(taker, self._line(source, join))
        for use in USES:
            lines = [line for source in self._lines(join, use) if use in (line := self._line(source, join)).uses]
            for line, after in pairwise([*lines, total]):
                yield Wire(line.signal(f"{use}.delivered_w"), after.signal(f"{use}.passed_w"), reaches=(use, ASK))

    def _demand_wires(self, taker: Place, giver: Place) -> Iterator[Wire]:
        is_junction = giver.end not in self.wiring.ports
        in_all = ASK if taker.asks_in is None else taker.asks_in
        if not giver.by_use:
            yield from (Wire(taker.signal(each), giver.signal(each), leaves=in_all, reaches=(ASK,)) for each in _TOTALS)
            return
        if not is_junction:
            yield Wire(taker.signal("demand_w"), giver.signal("demand_w"), leaves=in_all)
        for use in taker.uses if taker.by_use else USES[:1]:
            if is_junction and use not in giver.uses:
                continue
            leaves, reaches = use if taker.asks_in is None else in_all, (use, ASK) if use in giver.uses else ()
            for member in _OF_A_USE if taker.by_use else _TOTALS:
                source = taker.signal(f"{use}.{member}" if taker.by_use else member)
                yield Wire(source, giver.signal(f"{use}.{member}"), leaves=leaves, reaches=reaches)

    def _delivery_wires(self, giver: Place, knowing: Place | None, after: Place, is_taker: bool) -> Iterator[Wire]:
        """Carry each use's heat from the last giver that knows the uses, and the total where one end does not."""
        reaches = () if is_taker else (ASK,)  # a tank asks for less if producers before it in its row give more
        if not (giver.by_use and after.by_use):
            yield Wire(giver.signal("delivered_w"), after.signal("received_w"), after.late, reaches=reaches)
        if after.by_use and not giver.by_use:
            self.wiring.after_totals.append(after.signal("after_totals"))
        if after.by_use and knowing:
            for use in USES:
                source, target = knowing.signal(f"{use}.delivered_w"), after.signal(f"{use}.passed_w")
                yield Wire(source, target, after.late, reaches=reaches)
