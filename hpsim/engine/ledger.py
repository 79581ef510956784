"""Closes the energy balance of each component and of the plant.

Three independent records must agree: the flows that a component declares, the power that its ports carried, and
the energy that it holds by its own state. No term is ever the remainder of the others.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hpsim.engine.component import Component, Declaration
from hpsim.engine.history import is_nil, nil, total
from hpsim.engine.wiring import End, Signal
from hpsim.physics.kernel import Vector
from hpsim.units import JOULES_PER_KWH

TOLERANCE = 1e-6
PLANT = "the plant"


@dataclass(frozen=True, eq=False)
class Balance:
    """Energy in kWh over the reported years."""

    entries: dict[str, tuple[Vector, int]]  # by field or port: the power in each step, and 1 inwards or -1 outwards
    step_s: float
    stored: float
    worst_gap: float  # the largest that the running sum of inflow less storage ever became

    @cached_property
    def flows(self) -> dict[str, float]:
        """The energy of each entry, which is positive inwards."""
        return {
            key: sign * total(power_w) * self.step_s / JOULES_PER_KWH + 0.0  # never -0
            for key, (power_w, sign) in self.entries.items()
        }


def close_ledger(
    declared: Mapping[str, Declaration],
    history: Mapping[Signal, Vector],
    ports_w: Mapping[End, Vector],
    before: Mapping[Signal, float],
    step_s: float,
    steps: int,
) -> dict[str, Balance]:
    """Return the balance of each component, and under ``PLANT`` that of all, in which ports play no part.

    Books that a component keeps for what lies round it have a balance of their own, such as ``store.ground``.
    """
    balances = {}
    plant = _Books(step_s, steps)
    for name, each in declared.items():
        own = _Books(step_s, steps)
        _enter(own, name, each, None, history, before)
        plant.take_in(own, f"{name}.")
        for key in each.ports:
            own.add_flow(key, ports_w[End(name, key)], 1)
        balances[name] = own.balance()
        for title in each.titles:
            around = _Books(step_s, steps)
            _enter(around, name, each, title, history, before)
            balances[f"{name}.{title}"] = around.balance()
    return balances | {PLANT: plant.balance()}


class _Books:
    """A balance that is being added up: the net inflow in each step, and the energy gained by the end of each."""

    def __init__(self, step_s: float, steps: int) -> None:
        self.step_s = step_s
        self.entries: dict[str, tuple[Vector, int]] = {}
        self.net_w = self.stored_j = nil(steps)

    def add_flow(self, key: str, power_w: Vector, sign: int) -> None:
        self.entries[key] = power_w, sign
        self.net_w = _added(self.net_w, power_w, sign)

    def take_in(self, other: "_Books", prefix: str) -> None:
        self.entries |= {f"{prefix}{key}": entry for key, entry in other.entries.items()}
        self.net_w = _added(self.net_w, other.net_w, 1)
        self.stored_j = _added(self.stored_j, other.stored_j, 1)

    def balance(self) -> Balance:
        gap_j = self.net_w.cumsum()
        gap_j *= self.step_s
        gap_j = _added(gap_j, self.stored_j, -1)
        worst_j = float(np.abs(gap_j, out=gap_j).max())
        return Balance(self.entries, self.step_s, float(self.stored_j[-1]) / JOULES_PER_KWH, worst_j / JOULES_PER_KWH)


def _added(so_far: Vector, values: Vector, sign: int) -> Vector:
    """Return a sum with more values in it. Unless it is ``nil``, it is changed in place."""
    if is_nil(values):
        return so_far
    return (np.add if sign > 0 else np.subtract)(so_far, values, out=None if is_nil(so_far) else so_far)


def _enter(
    books: _Books,
    name: str,
    declared: Declaration,
    title: str | None,
    history: Mapping[Signal, Vector],
    before: Mapping[Signal, float],
) -> None:
    """Enter what a component declares for the books of a title, or with None for itself."""
    for key, field in declared.booked.items():
        signal = Signal(End(name, key))
        if field.ledger_sign and field.books == title:
            books.add_flow(key, history[signal], field.ledger_sign)
        elif title and field.out_of == title:
            books.add_flow(key, history[signal], -1)
        elif field.holds_energy and field.books == title:
            books.stored_j = _added(books.stored_j, history[signal] - before[signal], 1)


def port_power_w(component: Component, end: End, history: Mapping[Signal, Vector], steps: int) -> Vector:
    """Return the power that enters a component by a port, in each step."""
    port = getattr(component, end.name)

    def read(member: str) -> Vector:
        if member not in port.branched:
            return history[Signal(end, member)]
        branches = [history[Signal(end, member, branch)] for branch in range(len(getattr(port, member)))]
        return np.array(branches).reshape(len(branches), steps)

    return port.power_in_w(read)
