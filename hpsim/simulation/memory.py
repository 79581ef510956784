"""Refuses a run whose history the computer's memory will not hold."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from hpsim.engine.component import Component, declaration
from hpsim.errors import SettingError
from hpsim.physics.kernel import Matrix

# The history, and the room that the summary and the series take beside it.
BYTES_A_NUMBER = 8 * 1.5
# Any computer has this much to spare.
SAFE_BYTES = 2e8
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def check_memory(components: Iterable[Component], steps: int) -> None:
    """Refuse from the declarations alone, before anything is set up."""
    signals = 0
    for component in components:
        declared = declaration(type(component))
        signals += len(declared.with_role("output", "state", "warning", "input"))
        signals += sum(len(port.recorded) for port in declared.ports.values())
    _check(signals, steps)


def empty_history(signals: int, steps: int) -> Matrix:
    """Return room for each signal in each step."""
    _check(signals, steps)
    try:
        return np.empty((signals, steps))
    except MemoryError:
        raise _too_large(signals * steps * BYTES_A_NUMBER, "this process may not take so much") from None


def _check(signals: int, steps: int) -> None:
    needed = signals * steps * BYTES_A_NUMBER
    if needed > SAFE_BYTES and needed > (free := _free_bytes()):
        raise _too_large(needed, f"{free / 1e9:.1f} GB is free")


def _free_bytes() -> float:
    import psutil

    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # no container, or one without a limit
        free = min(free, int(_CONTAINER_LIMIT.read_text(encoding="ascii")))
    return free


def _too_large(needed: float, why: str) -> SettingError:
    return SettingError(
        "simulation.years",
        f"makes a run that needs {needed / 1e9:.1f} GB of memory, and {why}. Report fewer years (warmup_years take "
        "no memory), or use fewer components.",
    )
