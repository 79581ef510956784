"""Orders the components once, and finds the true loops and where to tear them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import networkx as nx

from hpsim.engine.ports import BrineDrive, HeatLoad
from hpsim.engine.wiring import End, Wire, Wiring


class Block(NamedTuple):
    """Components that are evaluated in a row. With torn wires they form a loop, swept until those settle."""

    components: list[str]
    torn: list[Wire]


def order(names: Sequence[str], wiring: Wiring) -> list[Block]:
    """Return the blocks so that each comes after all that it reads."""
    natural = frozenset(end for end, port in wiring.ports.items() if isinstance(port, BrineDrive | HeatLoad))
    return _ordered(tuple(names), tuple(wire for wire in wiring.wires if not wire.late), natural)


@lru_cache(maxsize=16)  # the variants of a study share their wiring
def _ordered(names: tuple[str, ...], wires: tuple[Wire, ...], natural: frozenset[End]) -> list[Block]:
    position = {name: index for index, name in enumerate(names)}
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    for wire in wires:
        edge = wire.source.end.component, wire.target.end.component
        graph.add_edge(*edge)
        graph.edges[edge].setdefault("wires", []).append(wire)
    groups = nx.condensation(graph)
    members = {group: sorted(groups.nodes[group]["members"], key=position.__getitem__) for group in groups}
    ordered = nx.lexicographical_topological_sort(groups, key=lambda group: position[members[group][0]])
    return [_block(graph, members[group], natural) for group in ordered]


def _block(graph: nx.DiGraph, members: list[str], natural: frozenset[End]) -> Block:
    if len(members) == 1 and not graph.has_edge(members[0], members[0]):
        return Block(members, [])
    loop = nx.DiGraph()
    loop.add_nodes_from(members)
    loop.add_edges_from(edge for edge in graph.edges(members, data=True) if edge[1] in loop)

    def cost(edge: tuple[str, str]) -> tuple[bool, int]:
        # One temperature where the brine returns to its owner, or one power at a load, opens most loops.
        wires = loop.edges[edge]["wires"]
        return not all(wire.target.end in natural for wire in wires), len(wires)

    torn: list[Wire] = []
    while not nx.is_directed_acyclic_graph(loop):
        edge = min(nx.find_cycle(loop), key=cost)
        torn += loop.edges[edge]["wires"]
        loop.remove_edge(*edge)
    return Block(list(nx.topological_sort(loop)), torn)
