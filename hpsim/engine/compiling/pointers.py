"""Calling a method by its address.

The loop is compiled once for every plant, so it cannot know the components' types. It knows only that each
method takes the address of a record and the step length, by numba's own calling convention: the function returns
a status, and leaves its result and its exception, if any, behind two pointers that come first.

- A compiled method is such a function already, and so is the loop. An exception passes through the loop to ``call``.
- A Python method is wrapped in a C callback of the same shape. A callback cannot raise, so it keeps the exception
  and returns a failing status.
"""

import ctypes
import pickle
from collections.abc import Callable
from typing import SupportsIndex

_DONE, _FAILED = 0, -1
_METHOD = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_double)


class _Raised(ctypes.Structure):
    """The start of numba's account of an exception, whose class and arguments it pickled as it compiled."""

    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int32))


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


def call(method: int, record: int, dt: float) -> None:
    """Call compiled code from Python, and raise what it raises. Other threads run meanwhile."""
    result, raised = ctypes.c_void_p(), ctypes.POINTER(_Raised)()
    if _METHOD(method)(ctypes.byref(result), ctypes.byref(raised), record, dt) > _DONE:
        kind, arguments, _ = pickle.loads(ctypes.string_at(raised.contents.pickled, raised.contents.size))
        raise (kind or RuntimeError)(*arguments)


def fails(method: int, record: int, dt: float) -> bool:
    """Call a method by its address and tell whether it failed. This body serves when the loop runs as Python."""
    return _METHOD(int(method))(None, None, int(record), dt) != _DONE


def prefetch(address: SupportsIndex) -> None:
    """Tell the processor that memory will soon be used. Any address will do, and Python ignores the hint."""
