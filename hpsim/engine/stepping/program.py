"""A plant reduced to tables of numbers, which is all that the loop sees."""

from typing import Annotated, NamedTuple

import numpy as np
import numpy.typing as npt

from hpsim.physics.kernel import ArrayKind, Indices, Matrix, Unsigned, Vector

Table = Annotated[npt.NDArray[np.int64], ArrayKind("int64", 2)]
Slots = Annotated[npt.NDArray[np.uint32], ArrayKind("uint32", 2)]

# Columns of Program.methods
PREPARE, EVALUATE, ADVANCE, RECORD = range(4)
# Columns of Program.blocks: its turns, its tears, its headers and then its other owners of brine loops in run_ons, and
# whether its loops are solved within each other
FIRST_TURN, END_TURN, FIRST_TEAR, END_TEAR, FIRST_HEADER, FIRST_OWNER, END_OWNER, IS_NESTED = range(8)
# How a late wire meets the others that share its target
COPY, SUM, LEAST, MOST, PRODUCT = range(5)
# How a stretch of steps ended
DONE, RAISED, UNSETTLED, NOT_FINITE = range(4)
# A search that goes on
AGAIN = 4
# Entries of Program.progress, from which a failure is explained, and the number of rows in use in the history
STEP, COMPONENT, BLOCK, SLOT, STATUS, ROWS = range(6)


class Program(NamedTuple):
    """A component has a number for each of its turns in a sweep. A slot is an index of ``numbers``."""

    numbers: Vector
    integers: Indices  # the same memory
    methods: Table  # a row a component: the addresses of its methods, or 0, and of its record
    prepares: bool  # whether any component has a ``prepare``
    blocks: Slots  # a row a block
    wires: Slots  # from slot, to slot; sorted by the component that they leave
    first_wire: Unsigned
    tears: Slots  # from slot, to slot
    running_slots: Indices  # for each tear in brine, the slot of the share of the step that this runs, or else -1
    restarts: Unsigned  # the first component of each tear's loop
    first_closing: Indices  # for each component, the first of the tears whose loops end with it
    run_ons: Unsigned  # slot of each brine loop's ``run_on``
    late_wires: Slots  # from slot, to slot, how they meet; sorted by the component that they reach, then the brine's
    first_late_wire: Indices
    advance_order: Unsigned
    first_water: int  # bodies of water come last in that order
    hours: Matrix  # a row a series
    means: Slots  # slot, row of hours
    windows: Table  # slot of an array's address, address of its row of hours
    recorded: Unsigned
    row_slots: Unsigned  # the same slots: first that of each row in use in the history, then those with no row yet
    searches: Matrix  # a row a tear: the state of the search for its value
    work: Matrix  # room for the solver
    progress: Indices
    step_h: int
    step_s: float
    # The stretch that is to be run: its first hour, and its columns of the history. A warm-up has no history.
    warms_up: bool = True
    history: Matrix = np.empty((0, 0))
    first_hour: int = 0
    first_step: int = 0
    end_step: int = 0


# The members in which one stretch differs from another.
OF_A_STRETCH = Program._fields[Program._fields.index("step_h") :]
