"""Orders the parts' turns once, and finds the true loops and where to tear them."""

import math
from collections.abc import Sequence

import networkx as nx

from hpsim.engine.ports import BrineDrive, HeatLoad
from hpsim.engine.wiring import LAST, Block, Tear, Turn, Wire, Wiring


def order(names: Sequence[str], wiring: Wiring) -> list[Block]:
    """Return the blocks so that each comes after all that it reads, and else as the parts are written.

    Within a loop the connections alone give the order, so that the order of the parts changes no result.
    """
    graph = _graph(names, [wire for wire in wiring.wires if not wire.late])
    mentioned = dict.fromkeys(end.component for wire in wiring.wires for end in (wire.source.end, wire.target.end))
    place = {name: number for number, name in enumerate(mentioned)}
    blocks = []
    for turns in _loops_in_order(graph):
        block = Block([], [])
        _unfold(block, _among(graph, sorted(turns, key=lambda turn: place.get(turn.component, 0))), wiring, 0)
        blocks.append(block)
    return blocks


def _loops_in_order(graph: nx.DiGraph) -> list[list[Turn]]:
    """Return each set of turns that all lead to each other, after the sets that lead to it."""
    place = {turn: number for number, turn in enumerate(graph)}
    loops = nx.condensation(graph)
    members = {loop: sorted(turns, key=place.__getitem__) for loop, turns in loops.nodes(data="members")}
    in_order = nx.lexicographical_topological_sort(loops, key=lambda loop: place[members[loop][0]])
    return [members[loop] for loop in in_order]


def _among(graph: nx.DiGraph, turns: list[Turn]) -> nx.DiGraph:
    """Return a copy of a part of a graph. Unlike a view, it keeps the order of the turns."""
    part = nx.DiGraph()
    part.add_nodes_from(turns)
    part.add_edges_from([edge for edge in graph.out_edges(turns, data=True) if edge[1] in part])
    return part


def _graph(names: Sequence[str], wires: Sequence[Wire]) -> nx.DiGraph:
    """Return the turns, with an edge from each to those that read it. An edge holds its wires."""
    stages: dict[str, dict[str, None]] = {name: {} for name in names}
    for wire in wires:
        if wire.leaves != LAST:
            stages[wire.source.end.component][wire.leaves] = None
    graph = nx.DiGraph()
    for name, early in stages.items():
        graph.add_nodes_from(Turn(name, stage) for stage in (*early, LAST))
        graph.add_edges_from(((Turn(name, stage), Turn(name)) for stage in early), wires=())
    for wire in wires:
        source, name = Turn(wire.source.end.component, wire.leaves), wire.target.end.component
        for stage in [stage for stage in wire.reaches if stage in stages[name]] or [LAST]:
            carried = graph.get_edge_data(source, Turn(name, stage), {"wires": ()})["wires"]
            graph.add_edge(source, Turn(name, stage), wires=(*carried, wire))
    return graph


def _unfold(block: Block, loop: nx.DiGraph, wiring: Wiring, depth: int) -> None:
    """Add a loop's turns to a block. It is torn in one place, and what loops are left then lie within it."""
    if not loop.edges:
        block.turns.extend(loop)
        return

    def cost(edge: tuple[Turn, Turn]) -> tuple[float, int]:
        wires = loop.edges[edge]["wires"]
        return (not all(_is_natural(wire, wiring) for wire in wires)) if wires else math.inf, len(wires)

    torn = [wire for *_, wires in loop.edges(data="wires") for wire in wires if wire.torn][:1]
    torn = torn or list(loop.edges[min(nx.find_cycle(loop), key=cost)]["wires"])
    _tear(loop, torn)
    first = len(block.turns)
    for turns in _loops_in_order(loop):
        _unfold(block, _among(loop, turns), wiring, depth + len(torn))
    block.tears.extend(Tear(wire, first, len(block.turns), depth + len(torn) - at) for at, wire in enumerate(torn, 1))


def _is_natural(wire: Wire, wiring: Wiring) -> bool:
    """One temperature where the brine returns to its owner, or one power that has been given, opens most loops."""
    is_given = str(wire.target.member).endswith("passed_w")
    return is_given or isinstance(wiring.ports.get(wire.target.end), BrineDrive | HeatLoad)


def _tear(loop: nx.DiGraph, wires: Sequence[Wire]) -> None:
    for source, target, carried in list(loop.edges(data="wires")):
        if left := tuple(wire for wire in carried if wire not in wires):
            loop.edges[source, target]["wires"] = left
        elif carried:
            loop.remove_edge(source, target)
