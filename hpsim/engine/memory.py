"""The plant's one flat array, in which every component has its record.

Compiled methods see a record as ``self``. A component that runs as Python keeps its own object, whose numbers are
turned into windows on the same slots.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from hpsim.engine.component import Component, declaration, is_built_in
from hpsim.engine.layout import ARRAY_ADDRESS_SLOT, ARRAY_COUNT_SLOT, ARRAY_SHAPE_SLOT, Layout, layout_of
from hpsim.engine.memo import memo
from hpsim.engine.packing import pack
from hpsim.engine.places import Places, holders
from hpsim.physics.kernel import Indices, Matrix, Vector

# Read as a whole number, the slot of any float in ordinary use is larger than this.
_LARGEST_WHOLE = 2**52


class Memory:
    """Holds the numbers of a plant's components in their places."""

    def __init__(self, components: Mapping[str, Component], places: Places, hours: Matrix, step_h: int) -> None:
        self._components, self._hours, self._step_h = components, hours, step_h
        self._starts = places.starts
        self._arrays: list[np.ndarray] = []  # records point into these, so they must stay alive
        self.numbers = np.zeros(places.size + 1)
        self.integers = self.numbers.view(np.int64)
        self._address = self.numbers.ctypes.data
        for name, component in components.items():
            for (holder, attribute), span in zip(holders(component), places.spans[name].values(), strict=True):
                self.numbers[span] = getattr(holder, attribute)
                setattr(holder, attribute, self.numbers[span])

    def address(self, name: str) -> int:
        """Return the address of a component's record."""
        return self._address + self.numbers.itemsize * self._starts[name]

    def pack(self, name: str) -> None:
        """Copy a component's fields into its record."""
        component = self._components[name]
        for key in declaration(type(component)).with_role("hourly"):
            setattr(component, key, self._hours[0, : self._step_h])
        self._arrays += pack(component, self.numbers[self._starts[name] :])

    def size_windows(self, address_slots: Indices, step_h: int) -> None:
        """Make the hourly arrays, whose addresses lie in these slots, as long as a step."""
        if step_h != self._step_h:
            self._step_h = step_h
            for slot in (ARRAY_COUNT_SLOT, ARRAY_SHAPE_SLOT):
                self.integers[address_slots - ARRAY_ADDRESS_SLOT + slot] = step_h

    def state(self) -> Vector:
        """Return a copy of the records and of the arrays that they point to. Whole numbers count by their value."""
        numbers = self.numbers.copy()
        is_whole = np.abs(self.integers) < _LARGEST_WHOLE
        numbers[is_whole] = self.integers[is_whole]
        arrays = [each.ravel() for each in self._arrays if each.base is not self.numbers]
        return np.concatenate([numbers, *arrays])

    def attach(self, name: str) -> None:
        """Make a packed component read and write its record, for methods that run as Python."""
        self._attach(self._components[name], self._starts[name])

    def _attach(self, holder: Any, start: int) -> None:
        for name, (offset, kind) in layout_of(type(holder)).members.items():
            group: Any = getattr(holder, name)
            if isinstance(kind, Layout) and dataclasses.is_dataclass(group) and not _frozen(group):
                self._attach(group, start + offset)
        holder._numbers, holder._integers = self.numbers[start:].data, self.integers[start:].data
        holder._memory = self
        holder.__class__ = _attached(type(holder))

    def window(self, address: int) -> np.ndarray:
        """Return the step's hours of a series, from the address that the loop has put in an array's header."""
        first = (address - self._hours.ctypes.data) // self._hours.itemsize
        return self._hours.reshape(-1)[first : first + self._step_h]


def _frozen(group: Any) -> bool:
    return group.__dataclass_params__.frozen


@memo
def _attached(cls: type) -> type:
    """Return a subclass whose numbers are properties. Arrays need none: the record points at the same data."""
    fields = declaration(cls).fields if issubclass(cls, Component) else {}
    members: dict[str, Any] = {"__module__": cls.__module__}
    for name, (offset, kind) in layout_of(cls).members.items():
        role = fields[name].role if name in fields else None
        if role == "hourly":
            members[name] = _window_property(offset + ARRAY_ADDRESS_SLOT)
        elif isinstance(kind, type) and (role != "parameter" or is_built_in(cls)):
            # A user's optional setting stays None; in hpsim's own components it is NaN, compiled or not.
            members[name] = _float_property(offset) if kind is float else _whole_property(offset, kind)
    return type(cls.__name__, (cls,), members)


def _window_property(slot: int) -> property:
    return property(lambda self: self._memory.window(self._integers[slot]))


def _float_property(slot: int) -> property:
    def write(self: Any, value: float) -> None:
        self._numbers[slot] = value

    return property(lambda self: self._numbers[slot], write)


def _whole_property(slot: int, kind: type) -> property:
    def write(self: Any, value: float) -> None:
        self._integers[slot] = kind(value)

    return property(lambda self: kind(self._integers[slot]), write)
