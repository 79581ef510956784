"""Runs a function that works on whole series, outside the time loop, as compiled code."""

from collections.abc import Callable
from typing import Any

from hpsim.engine.compiler import method_address, uncompiled
from hpsim.engine.compiling.pointers import call
from hpsim.engine.packing import record_of


def run_on_group(function: Callable[[Any, float], None], group: Any, dt: float) -> None:
    """Call a function that has the shape of a component's method. It leaves its results in the group's arrays."""
    if uncompiled():
        function(group, dt)
    else:
        record = record_of(group)
        call(method_address(function, type(group)), record.ctypes.data, dt)
