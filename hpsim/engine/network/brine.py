"""Wires a brine circuit. Each heat pump or pump has its own loop, and several loops may pass the same parts.

A stretch that the same loops share gets a header. To each loop the stretch is then one plain port, its *tap*, and to
the stretch the header is what drives the brine. So every part lies in a simple loop with one owner.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from hpsim.engine.junctions.header import RETURN, SUPPLY, Header
from hpsim.engine.network.connections import Link, line_of
from hpsim.engine.ports import BrineDrive, BrineJoin, BrinePort, BrineSplit, Port
from hpsim.engine.wiring import KEY, End, Signal, Wire, Wiring
from hpsim.errors import SettingError


class Stretch(NamedTuple):
    """Parts that are joined, and that the same loops pass."""

    ends: list[End]
    owners: tuple[End, ...]

    @property
    def header(self) -> str:
        return f"{self.ends[0]} (header)"


def wire_circuit(wiring: Wiring, links: Sequence[Link]) -> None:
    """Add the wires of ports that have the same brine."""
    graph = nx.DiGraph(links)
    loops = _loops(graph, wiring.ports)
    wiring.circuits.append(list(graph))
    wiring.loops |= {owner: list(loop) for owner, loop in loops.items()}
    stretches = _stretches(graph, loops)
    wiring.shared.update(loops if stretches else ())
    ports: dict[End, Port] = {end: wiring.ports[end] for end in graph}
    taps: dict[End, tuple[str, int]] = {}
    stand_ins: dict[End, dict[End, End]] = {owner: {} for owner in loops}
    wires: list[Wire] = []
    for stretch in stretches:
        drive = End(stretch.header, "brine")
        ports[drive] = BrineDrive()
        wiring.junctions[stretch.header] = Header, {}
        wiring.branches[End(stretch.header, "taps")] = len(stretch.owners)
        first, last = _gates(stretch, loops)
        inner = [(drive, first), *(link for link in links if set(link) <= set(stretch.ends)), (last, drive)]
        wires += _loop_wires(wiring, nx.DiGraph(inner), drive, ports)
        for branch, owner in enumerate(stretch.owners):
            tap = End(f"the stretch with {stretch.ends[0].component}", f"tap of {owner.component}")
            ports[tap], taps[tap] = BrinePort(), (stretch.header, branch)
            stand_ins[owner] |= dict.fromkeys(stretch.ends, tap)
        wires += _header_wires(stretch)
    for owner, loop in loops.items():
        own = [
            (stand_ins[owner].get(source, source), stand_ins[owner].get(target, target))
            for source, target in loop.edges
        ]
        wires += _loop_wires(wiring, nx.DiGraph([link for link in own if link[0] != link[1]]), owner, ports)

    headers = {stretch.header for stretch in stretches}
    for wire in wires:
        (wiring.in_turn if wire.late else wiring.wires).append(_at_headers(wire, taps, headers))


def _loops(graph: nx.DiGraph, ports: Mapping[End, Port]) -> dict[End, nx.DiGraph]:
    """Return each owner's loop: all that lies on a way from it and back to it, without passing another owner."""
    owners = [end for end in graph if isinstance(ports[end], BrineDrive)]
    names = _names(owners)
    if not owners:
        raise SettingError(
            KEY, f"has nothing that drives the brine through {_names(graph)}. Lead it through a heat pump or a pump."
        )
    passive = graph.copy()
    passive.remove_nodes_from(owners)
    if not nx.is_directed_acyclic_graph(passive):
        ring = " -> ".join(source.component for source, _ in nx.find_cycle(passive))
        remedy = "Every branch must return to it." if len(owners) == 1 else "Let all pass these parts in one order."
        raise SettingError(KEY, f"leads brine round {ring} without passing {names}. {remedy}")
    loops = {}
    for owner in owners:
        reached = _with_all(nx.descendants, passive, graph.succ[owner])
        ends = {owner} | (reached & _with_all(nx.ancestors, passive, graph.pred[owner]))
        links = [
            (source, target) for source in graph if source in ends for target in graph.succ[source] if target in ends
        ]
        loops[owner] = nx.DiGraph(links)
    if set(graph.edges) - {link for loop in loops.values() for link in loop.edges}:
        plain = [end for end in nx.topological_sort(passive) if not isinstance(ports[end], BrineSplit | BrineJoin)]
        lines = " and ".join(f"'{line_of(owner, *(plain or ['...']), owner)}'" for owner in owners[:2])
        raise SettingError(
            KEY,
            f"has one brine loop driven by {names}. Give each a loop of its own, which may pass the same parts: "
            f"{lines}. A heat pump has its own brine pump, which its input circulate keeps running.",
        )
    return loops


def _with_all(relatives: Callable[[nx.DiGraph, End], set[End]], passive: nx.DiGraph, ends: Iterable[End]) -> set[End]:
    return {each for end in ends if end in passive for each in (end, *relatives(passive, end))}


def _names(ends: Iterable[End]) -> str:
    return ", ".join(end.component for end in ends)


def _stretches(graph: nx.DiGraph, loops: Mapping[End, nx.DiGraph]) -> list[Stretch]:
    passing: dict[End, list[End]] = {end: [] for end in graph}
    for owner, loop in loops.items():
        for end in loop:
            passing[end].append(owner)
    shared = nx.Graph()
    shared.add_nodes_from(end for end in graph if len(passing[end]) > 1)
    shared.add_edges_from(link for link in graph.edges if link[0] in shared and passing[link[0]] == passing[link[1]])
    groups = ([end for end in shared if end in ends] for ends in nx.connected_components(shared))
    return [Stretch(ends, tuple(passing[ends[0]])) for ends in groups]


def _gates(stretch: Stretch, loops: Mapping[End, nx.DiGraph]) -> tuple[End, End]:
    """Return the port by which every loop enters a stretch, and that by which it leaves."""
    inside, gates = set(stretch.ends), set()
    for owner in stretch.owners:
        entered = [target for source, target in loops[owner].edges if target in inside and source not in inside]
        left = [source for source, target in loops[owner].edges if source in inside and target not in inside]
        gates.add((entered[0], left[0]))
        if len(entered) > 1 or len(left) > 1 or len(gates) > 1:
            raise SettingError(
                KEY,
                f"leads the brine of {owner.component} into or out of {_names(stretch.ends)} by several ways. Parts "
                f"that {_names(stretch.owners)} share have one way in and one way out. Join a loop's own branches in "
                "a mixer of its own before them, and divide it in a splitter of its own after them.",
            )
    return gates.pop()


def _header_wires(stretch: Stretch) -> Iterator[Wire]:
    """The stretch's outlet temperature is the one unknown. Each loop meets its pauses and its pressure drop."""
    name = stretch.header
    drive, taps = End(name, "brine"), End(name, "taps")
    yield Wire(Signal(End(name, "found_c")), Signal(End(name, "guessed_c")), reaches=(RETURN,), torn=True)
    for branch in range(len(stretch.owners)):
        friction = Signal(taps, "friction_w", branch)
        yield Wire(Signal(drive, "available_share"), Signal(taps, "available_share", branch), late=True)
        yield Wire(Signal(drive, "friction_w"), friction, late=True)
        yield Wire(Signal(taps, "flow_part", branch), friction, late=True, gather="product")


def _at_headers(wire: Wire, taps: Mapping[End, tuple[str, int]], headers: set[str]) -> Wire:
    """Return a wire with its taps' signals as branches of their headers, and with the headers' stages."""
    if wire.source.end in taps:
        header, branch = taps[wire.source.end]
        wire = wire._replace(source=Signal(End(header, "taps"), wire.source.member, branch), leaves=RETURN)
    elif wire.source.end.component in headers and wire.source.end.name == "brine":
        wire = wire._replace(leaves=SUPPLY)
    if wire.target.end in taps:
        header, branch = taps[wire.target.end]
        wire = wire._replace(target=Signal(End(header, "taps"), wire.target.member, branch), reaches=(SUPPLY,))
    return wire


def _loop_wires(wiring: Wiring, loop: nx.DiGraph, owner: End, ports: Mapping[End, Port]) -> Iterator[Wire]:
    """Yield the wires of a loop with one owner."""
    _check_branches(loop, ports)
    for end in loop:
        joins = isinstance(ports[end], BrineJoin)
        if ports[end].branched:
            wiring.branches[end] = len(loop.pred[end] if joins else loop.succ[end])
        for branch, before in enumerate(loop.pred[end]):
            inlet = Signal(end, "branch_c", branch) if joins else Signal(end, "inlet_c")
            yield Wire(Signal(before, "outlet_c"), inlet)
            if end != owner:
                for member in ("flow_kg_per_s", "share"):
                    target = Signal(end, f"branch_{member}", branch) if joins else Signal(end, member)
                    yield Wire(_setter_between(loop, ports, before, end, member), target)
        if end != owner:
            yield Wire(Signal(owner, "mode"), Signal(end, "mode"))
            yield Wire(Signal(end, "friction_w"), Signal(owner, "friction_w"), late=True, gather="sum")
    yield from _pause_wires(loop, ports, owner)


def _check_branches(loop: nx.DiGraph, ports: Mapping[End, Port]) -> None:
    for end in loop:
        before, after = list(loop.pred[end]), list(loop.succ[end])
        if len(after) > ports[end].downstream[1]:
            raise SettingError(
                KEY,
                f"leads the brine out of {end.component} to {_names(after)}. Add a splitter, such as fork = "
                '{ type = "splitter" }, with one line into it and one out to each branch. '
                "Join the branches in a mixer.",
            )
        if len(before) > ports[end].upstream[1]:
            raise SettingError(
                KEY,
                f"leads the brine into {end.component} from {_names(before)}. Add a mixer, such as join = "
                '{ type = "mixer" }, with a line into it from each branch and one line out.',
            )


def _pause_wires(loop: nx.DiGraph, ports: Mapping[End, Port], owner: End) -> Iterator[Wire]:
    """Let a part that pauses stop the branch that it lies in, or the whole loop if it lies in none."""
    onward = nx.DiGraph([link for link in loop.edges if link[1] != owner])
    order = list(nx.topological_sort(onward))

    def branch_between(before: End, after: End) -> list[Signal]:
        if not isinstance(ports[before], BrineSplit):
            return []
        return [Signal(before, "branch_available_share", list(loop.succ[before]).index(after))]

    # For each end, the branches that all of its brine has come through, from the outermost.
    within: dict[End, list[Signal]] = {owner: [Signal(owner, "available_share")]}
    for end in order[1:]:
        ways = [within[before] + branch_between(before, end) for before in onward.pred[end]]
        within[end] = [branch for branch in ways[0] if all(branch in way for way in ways)]
    for end in reversed(order[1:]):
        own = Signal(end, "available_share")
        for after in loop.succ[end]:
            for branch in branch_between(end, after):
                yield Wire(branch._replace(member="branch_used"), branch, late=True, gather="least")
                yield Wire(branch, own, late=True, gather="most")
        yield Wire(own, within[end][-1], late=True, gather="least")


def _setter_between(loop: nx.DiGraph, ports: Mapping[End, Port], before: End, after: End, member: str) -> Signal:
    """Return the signal that sets a link's flow or share, so that components on the way need not hand it on."""
    while not isinstance(ports[before], BrineDrive | BrineSplit | BrineJoin):
        before, after = next(iter(loop.pred[before])), before
    if isinstance(ports[before], BrineSplit):
        return Signal(before, f"branch_{member}", list(loop.succ[before]).index(after))
    return Signal(before, member)
