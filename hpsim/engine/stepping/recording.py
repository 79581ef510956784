"""Writes a step's signals into the history. A signal gets its row there when it first leaves zero."""

import math

import numpy as np

from hpsim.engine.compiling.pointers import prefetch
from hpsim.engine.stepping.program import ROWS, SLOT, Program
from hpsim.physics.kernel import CACHE_LINE, Matrix, kernel, summing_kernel


@summing_kernel
def record_step(plant: Program, step: int) -> bool:
    """Fill a column of the history, and tell whether all its numbers are finite."""
    numbers = plant.numbers
    waiting = plant.row_slots[plant.progress[ROWS] :]
    size = 0.0
    for each in range(len(waiting)):
        size += abs(numbers[waiting[each]])
    if size != 0.0:
        _add_rows(plant, step)

    slots = plant.row_slots[: plant.progress[ROWS]]
    look_ahead(plant.history, len(slots), step)
    column = plant.history[:, step]
    is_broken = False
    for row in range(len(slots)):
        value = numbers[slots[row]]
        column[row] = value
        is_broken |= not math.isfinite(value)
    return not is_broken or all_finite(plant)


@kernel
def look_ahead(table: Matrix, rows: int, column: int) -> None:
    """Fetch what later steps need of a table's first rows, a few in each step. The processor cannot follow so many."""
    ahead = np.int64(table.ctypes.data) + (column + 2 * CACHE_LINE) * table.itemsize
    row = column % CACHE_LINE
    while row < rows:
        prefetch(ahead + row * table.strides[0])
        row += CACHE_LINE


@kernel
def _add_rows(plant: Program, step: int) -> None:
    slots = plant.row_slots
    for place in range(plant.progress[ROWS], len(slots)):
        if plant.numbers[slots[place]] != 0.0:
            row = plant.progress[ROWS]
            slots[row], slots[place] = slots[place], slots[row]
            for earlier in range(step):
                plant.history[row, earlier] = 0.0
            plant.progress[ROWS] += 1


@kernel
def all_finite(plant: Program) -> bool:
    """Tell whether all recorded signals are finite now. If not, note the first that is not."""
    for slot in plant.recorded:
        if not math.isfinite(plant.numbers[slot]):
            plant.progress[SLOT] = slot
            return False
    return True
