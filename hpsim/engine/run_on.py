"""Further passes of a loop within one step, which the owner of a brine circuit may ask for.

A heat pump asks for *run-on* when its brine is to go on circulating after the compressor has stopped. It has found its
working point with the brine running only as long as it does itself. In the second pass, the sources meet the longer
flow. A header asks for passes of its own, which come first.
"""

from hpsim.engine.ports import BrineDrive
from hpsim.physics.kernel import Unsigned, Vector, kernel

# The states of a circuit's ``run_on`` within a step.
NOT_ASKED, ASKED, GRANTED = 0.0, 1.0, 2.0
# Tells a header that its loop found no solution, and that it is to go on as if all its loops ran together.
HOLD_FLOW = 3.0


@kernel
def ask_for_run_on(brine: BrineDrive, wanted: bool) -> None:
    """Say whether the owner of a circuit wants another pass."""
    brine.run_on = ASKED if wanted else NOT_ASKED


@kernel
def is_running_on(brine: BrineDrive) -> bool:
    """Tell the owner whether another pass has been granted."""
    return brine.run_on == GRANTED


@kernel
def forget_run_on(numbers: Vector, slots: Unsigned) -> None:
    """Begin a step, in which no circuit has asked yet."""
    for slot in slots:
        numbers[slot] = NOT_ASKED


@kernel
def grant_run_on(numbers: Vector, slots: Unsigned, to_all: bool) -> bool:
    """Grant another pass to each circuit that has asked for it, or to all if any has. Tell whether any has."""
    granted = False
    for slot in slots:
        if numbers[slot] == ASKED:
            numbers[slot] = GRANTED
            granted = True
    if granted and to_all:
        for slot in slots:
            numbers[slot] = GRANTED
    return granted
