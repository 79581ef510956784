"""Copies an object's numbers into a record, as its layout says."""

import ctypes
import math
import struct
from typing import Any

import numpy as np

from hpsim.engine.layout import Layout, layout_of, slots_of
from hpsim.engine.memo import memo
from hpsim.physics.kernel import ArrayKind, Vector


def record_of(group: Any) -> Vector:
    """Return a group as a record of its own. It points into the group's arrays, so the group must stay alive."""
    numbers = np.zeros(layout_of(type(group)).size)
    pack(group, numbers)
    return numbers


def pack(holder: Any, record: Vector) -> list[np.ndarray]:
    """Fill a record, and return the arrays that it now points into."""
    arrays: list[np.ndarray] = []
    _pack(holder, layout_of(type(holder)), record.data, record.view(np.int64).data, 0, arrays)
    return arrays


def _pack(holder: Any, layout: Layout, numbers: Any, integers: Any, start: int, arrays: list[np.ndarray]) -> None:
    """Write through two memory views of the slots, which take a number faster than an array does."""
    for name, (offset, kind) in layout.members.items():
        value = getattr(holder, name)
        if kind is float:
            numbers[start + offset] = math.nan if value is None else value
        elif kind is int or kind is bool:
            integers[start + offset] = int(value or 0)
        elif value is None or isinstance(value, float):
            continue  # an array or group that set-up left unfilled stays empty
        elif isinstance(kind, ArrayKind):
            dtype, header = _header_of(kind)
            if not (value.dtype == dtype and value.ndim == kind.ndim and value.flags.c_contiguous):
                raise TypeError(f"{name} must be a contiguous {kind.ndim}-dimensional array of {kind.dtype}")
            arrays.append(value)
            at_byte = (start + offset) * integers.itemsize
            header.pack_into(
                integers, at_byte, 0, 0, value.size, value.itemsize, _address(value), *value.shape, *value.strides
            )
        elif isinstance(kind, Layout):
            _pack(value, kind, numbers, integers, start + offset, arrays)


def _address(values: np.ndarray) -> int:
    """Return ``values.ctypes.data``, which itself takes longer than all else that is done for an array."""
    if values.size and values.flags.writeable:
        return ctypes.addressof(ctypes.c_char.from_buffer(values.data))
    return values.ctypes.data


@memo
def _header_of(kind: ArrayKind) -> tuple[np.dtype, struct.Struct]:
    return np.dtype(kind.dtype), struct.Struct(f"{slots_of(kind)}q")
