"""All of hpsim's pointer work: a record as ``self``, and calling a method by its address.

The loop is compiled once for every plant, so it cannot know the components' types. It knows only that each
method takes the address of a record and the step length, by numba's own calling convention: the function returns
a status, and leaves its result and its exception, if any, behind two pointers that come first.

- A compiled method is such a function already. If its status holds an exception, the loop raises it.
- A Python method is wrapped in a C callback of the same shape. A callback cannot raise, so it keeps the exception
  and returns a failing status.
"""

import ctypes
import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from hpsim.engine.layout import Kind, Layout
from hpsim.physics.kernel import ArrayKind

_SLOT_BYTES = 8
_DONE, _FAILED = 0, -1
_METHOD = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double)


class Record(types.Record):
    """A numba record that may hold array headers, for which numpy has no dtype."""

    @property
    def dtype(self) -> np.dtype:
        return np.dtype((np.void, self.size))

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        # numba's default is a counter, which gives code cached by different processes clashing names.
        return f"Record_{hashlib.sha256(self.name.encode()).hexdigest()[:16]}", ()


register_model(Record)(models.RecordModel)


def numba_type(kind: Kind) -> Any:
    """Return the type by which compiled code sees a record or one of its members."""
    if isinstance(kind, Layout):
        members = kind.members.items()
        fields = [(name, {"type": numba_type(each), "offset": slot * _SLOT_BYTES}) for name, (slot, each) in members]
        return Record(fields, kind.size * _SLOT_BYTES, aligned=True)
    if isinstance(kind, ArrayKind):
        return types.Array(getattr(types, kind.dtype), kind.ndim, "C")
    return types.float64 if kind is float else types.int64


def method_signature(layout: Layout) -> Any:
    """Return the signature of ``prepare``, ``evaluate`` and ``advance`` for a record."""
    return types.none(numba_type(layout), types.float64)


def address_of(dispatcher: Any) -> int:
    """Return the address of a function that numba compiled for one signature."""
    (result,) = dispatcher.overloads.values()
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


class Callback:
    """A Python method that the loop can call by ``address``. It must outlive the run."""

    def __init__(self, method: Callable[[float], None], failures: list[BaseException]) -> None:
        def guarded(_result: int, _exception: int, _record: int, dt: float) -> int:
            try:
                method(dt)
            except BaseException as error:
                failures.append(error)
                return _FAILED
            return _DONE

        self._function = _METHOD(guarded)
        self.address = ctypes.cast(self._function, ctypes.c_void_p).value or 0


def fails(method: int, record: int, dt: float) -> bool:
    """Call a method by its address and tell whether it failed. This body serves when the loop runs as Python."""
    return _METHOD(int(method))(None, None, int(record), dt) != _DONE


@intrinsic
def _call(typing_context: Any, method: Any, record: Any, dt: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, kinds = context.call_conv, [types.voidptr, types.float64]
        function = builder.inttoptr(arguments[0], convention.get_function_type(types.none, kinds).as_pointer())
        values = [builder.inttoptr(arguments[1], cgutils.voidptr_t), arguments[2]]
        status, _ = convention.call_function(builder, function, types.none, kinds, values)
        with cgutils.if_unlikely(builder, status.is_user_exc):
            convention.return_status_propagate(builder, status)
        return status.is_error

    return types.boolean(types.int64, types.int64, types.float64), generate


@overload(fails, strict=False)
def _compiled_fails(method: Any, record: Any, dt: Any) -> Any:
    return lambda method, record, dt: _call(method, record, dt)
