"""Copies an object's numbers into a record, as its layout says."""

import ctypes
import math
import struct
from typing import Any, NamedTuple

import numpy as np

from hpsim.engine.layout import Layout, layout_of, slots_of
from hpsim.engine.memo import memo
from hpsim.physics.kernel import ArrayKind, Vector

_UNFILLED = float, type(None)


class _Recipe(NamedTuple):
    """A layout's members sorted by kind, by their names. Slots count from the start of the outermost record."""

    floats: list[tuple[str, int]]
    wholes: list[tuple[str, int]]
    arrays: list[tuple[str, int, np.dtype, int, struct.Struct]]  # and its type, its dimensions and its header
    groups: list[tuple[str, "_Recipe"]]


def record_of(group: Any) -> Vector:
    """Return a group as a record of its own. It points into the group's arrays, so the group must stay alive."""
    numbers = np.zeros(layout_of(type(group)).size)
    pack(group, numbers)
    return numbers


def pack(holder: Any, record: Vector) -> list[np.ndarray]:
    """Fill a record, and return the arrays that it now points into."""
    arrays: list[np.ndarray] = []
    _pack(holder, _recipe_of(type(holder)), record.data, record.view(np.int64).data, arrays)
    return arrays


def repack(holder: Any, record: Vector, names: tuple[str, ...]) -> None:
    """Bring some members of a record up to date."""
    _pack(holder, _recipe_of(type(holder), names), record.data, record.view(np.int64).data, [])


@memo
def _recipe_of(cls: type, names: tuple[str, ...] = ()) -> _Recipe:
    return _recipe(layout_of(cls), 0, names)


def _recipe(layout: Layout, start: int, names: tuple[str, ...] = ()) -> _Recipe:
    recipe = _Recipe([], [], [], [])
    for name in names or layout.members:
        offset, kind = layout.members[name]
        slot = start + offset
        if isinstance(kind, Layout):
            recipe.groups.append((name, _recipe(kind, slot)))
        elif isinstance(kind, ArrayKind):
            recipe.arrays.append((name, slot, np.dtype(kind.dtype), kind.ndim, struct.Struct(f"{slots_of(kind)}q")))
        else:
            (recipe.floats if kind is float else recipe.wholes).append((name, slot))
    return recipe


def _pack(holder: Any, recipe: _Recipe, numbers: Any, integers: Any, arrays: list[np.ndarray]) -> None:
    """Write through two memory views of the slots, which take a number faster than an array does.

    An array or a group that set-up left unfilled stays empty.
    """
    for name, slot in recipe.floats:
        value = getattr(holder, name)
        numbers[slot] = math.nan if value is None else value
    for name, slot in recipe.wholes:
        integers[slot] = int(getattr(holder, name) or 0)
    for name, slot, dtype, ndim, header in recipe.arrays:
        if not isinstance(value := getattr(holder, name), _UNFILLED):
            if not (value.dtype == dtype and value.ndim == ndim and value.flags.c_contiguous):
                raise TypeError(f"{name} must be a contiguous {ndim}-dimensional array of {dtype}")
            arrays.append(value)
            contents = value.size, value.itemsize, _address(value), *value.shape, *value.strides
            header.pack_into(integers, slot * integers.itemsize, 0, 0, *contents)
    for name, inner in recipe.groups:
        if not isinstance(value := getattr(holder, name), _UNFILLED):
            _pack(value, inner, numbers, integers, arrays)


def _address(values: np.ndarray) -> int:
    """Return where the items lie, if there are any. ``values.ctypes`` takes longer than all else that is done here."""
    if not values.size:
        return 0
    if not values.flags.writeable:
        return values.ctypes.data
    return ctypes.addressof(ctypes.c_char.from_buffer(values))  # type: ignore[arg-type, unused-ignore]
