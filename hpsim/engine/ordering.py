"""Orders the components once, and finds the true loops and where to tear them."""

from collections.abc import Sequence
from typing import NamedTuple

from hpsim.engine.graph import Graph
from hpsim.engine.ports import BrineDrive, HeatLoad
from hpsim.engine.wiring import End, Wire, Wiring


class Block(NamedTuple):
    """Components that are evaluated in a row. With torn wires they form a loop, swept until those settle."""

    components: list[str]
    torn: list[Wire]


def order(names: Sequence[str], wiring: Wiring) -> list[Block]:
    """Return the blocks so that each comes after all that it reads."""
    natural = frozenset(end for end, port in wiring.ports.items() if isinstance(port, BrineDrive | HeatLoad))
    carried: dict[tuple[str, str], list[Wire]] = {}
    for wire in wiring.wires:
        if not wire.late:
            carried.setdefault((wire.source.end.component, wire.target.end.component), []).append(wire)
    graph = Graph(names, carried)
    return [_block(graph.among(members), carried, natural) for members in graph.loops_in_order()]


def _block(loop: Graph[str], carried: dict[tuple[str, str], list[Wire]], natural: frozenset[End]) -> Block:
    def cost(edge: tuple[str, str]) -> tuple[bool, int]:
        # One temperature where the brine returns to its owner, or one power at a load, opens most loops.
        return not all(wire.target.end in natural for wire in carried[edge]), len(carried[edge])

    torn: list[Wire] = []
    while cycle := loop.cycle():
        edge = min(cycle, key=cost)
        torn += carried[edge]
        loop.remove_edge(*edge)
    return Block(loop.in_order(), torn)
