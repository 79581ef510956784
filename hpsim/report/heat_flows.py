"""Follows each producer's heat through the branches to those who take it."""

from collections.abc import Iterator

import numpy as np

from hpsim.engine.history import is_ever
from hpsim.engine.ports import HeatLoad, HeatPort
from hpsim.engine.uses import USES, PassingPort, UsePort
from hpsim.engine.wiring import End, Signal, Wiring
from hpsim.physics.kernel import Vector
from hpsim.simulation.record import Record


def heat_flows_w(record: Record, wiring: Wiring, through_mains: bool) -> Iterator[tuple[End, End, Vector]]:
    """Yield giver, taker and power. A heat main counts as a taker and a giver, unless ``through_mains`` is set."""
    for end, port in wiring.ports.items():
        if isinstance(port, HeatPort) and port.medium == "heat" and wiring.after[end]:
            if isinstance(port, PassingPort) and through_mains:
                continue
            for use, power_w in _own_w(record, wiring, end).items():
                for taker, taken_w in _onward(record, wiring, end, use, power_w, through_mains):
                    yield end, taker, taken_w


def _own_w(record: Record, wiring: Wiring, end: End) -> dict[str | None, Vector]:
    """Return a giver's heat by use, or under None if it knows only the total."""
    trace = record.traces[end.component]
    if isinstance(wiring.ports[end], PassingPort):
        return {None: trace[f"{end.name}.delivered_w"]}
    if wiring.forks and isinstance(wiring.ports[end], UsePort):
        return {use: trace[f"{use}_w"] for use in USES}
    return {None: -record.ports_w[end]}


def _onward(
    record: Record, wiring: Wiring, start: End, use: str | None, power_w: Vector, through_mains: bool
) -> Iterator[tuple[End, Vector]]:
    waiting = [(start, power_w)] if is_ever(power_w) else []
    while waiting:
        end, power_w = waiting.pop()
        for after, share in zip(wiring.after[end], _shares(record, wiring, end, use), strict=True):
            port = wiring.ports[after]
            if isinstance(port, HeatLoad) or (isinstance(port, PassingPort) and not through_mains):
                yield after, share * power_w
            elif isinstance(port, PassingPort):
                came_w, left_w = (record.history[Signal(after, member)] for member in ("received_w", "delivered_w"))
                waiting.append((after, share * power_w * left_w / np.where(came_w != 0.0, came_w, 1.0)))
            else:
                waiting.append((after, share * power_w))


def _shares(record: Record, wiring: Wiring, end: End, use: str | None) -> list[Vector | float]:
    """Return the share of a use's heat that each line from a port gets."""
    if end not in wiring.forks:
        return [1.0]
    outlets, uses = End(wiring.forks[end], "outlets"), USES if use is None else [use]
    branches_w = [
        np.sum([record.history[Signal(outlets, f"{each}_delivered_w", branch)] for each in uses], axis=0)
        for branch in range(len(wiring.after[end]))
    ]
    total_w = np.sum(branches_w, axis=0)
    return [branch_w / np.where(total_w != 0.0, total_w, 1.0) for branch_w in branches_w]
