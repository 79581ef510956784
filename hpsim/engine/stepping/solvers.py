"""Sweeps a block of components, and settles the torn wires of its loops.

The last sweep's values are kept as they are, so each component's own energy balance is exact.
"""

import math

from hpsim.engine.compiling.pointers import fails
from hpsim.engine.stepping.program import (
    AGAIN,
    COMPONENT,
    DONE,
    END_TEAR,
    END_TURN,
    EVALUATE,
    FIRST_TEAR,
    FIRST_TURN,
    IS_NESTED,
    RAISED,
    RECORD,
    SLOT,
    UNSETTLED,
    Program,
)
from hpsim.engine.stepping.secant import SWEEP, TOLERANCE, WARM_UP_TOLERANCE, improve
from hpsim.physics.kernel import kernel

MOST_SWEEPS = 200
# Each loop within another takes about three times the sweeps. More than this many are solved side by side.
MOST_NESTED = 5
# Unknowns side by side get this many rounds of being solved in turn, and each this many sweeps a round.
ROUNDS = 5
SWEEPS_A_TURN = 80
NONE = -1


@kernel
def sweep(plant: Program, block: int, settles: bool, left_out: int) -> int:
    """Evaluate a block's components in order, handing each one's outputs on.

    If it ``settles``, each loop is gone through again until its unknown is found, and so an inner loop is settled for
    each guess of an outer one. Every search then has one unknown, and a kink cannot mislead it. The tear that is
    ``left_out``, if any, keeps its value.
    """
    numbers, methods, wires = plant.numbers, plant.methods, plant.wires
    component, end = int(plant.blocks[block, FIRST_TURN]), int(plant.blocks[block, END_TURN])
    outermost = int(plant.blocks[block, END_TEAR]) - 1
    while component < end:
        plant.progress[COMPONENT] = component
        method = methods[component, EVALUATE]
        if method and fails(method, methods[component, RECORD], plant.step_s):
            return RAISED
        for wire in range(plant.first_wire[component], plant.first_wire[component + 1]):
            numbers[wires[wire, 1]] = numbers[wires[wire, 0]]
        component += 1
        if settles:
            for tear in range(plant.first_closing[component - 1], plant.first_closing[component]):
                if tear == left_out:
                    continue
                may_be_rough = bool(plant.warms_up) and tear == outermost and left_out == NONE
                status = improve(plant, tear, MOST_SWEEPS, may_be_rough)
                if status == UNSETTLED:
                    return status
                if status == AGAIN:
                    component = int(plant.restarts[tear])
                    break
    return DONE


@kernel
def settle(plant: Program, block: int) -> int:
    """Evaluate a block until its torn wires, if it has any, carry what they were taken to."""
    first, end = int(plant.blocks[block, FIRST_TEAR]), int(plant.blocks[block, END_TEAR])
    if end - first < 2:
        return sweep(plant, block, True, NONE)
    for tear in range(first, end):
        plant.work[0, tear - first] = plant.numbers[plant.tears[tear, 1]]
    status = sweep(plant, block, True, NONE) if plant.blocks[block, IS_NESTED] else UNSETTLED
    for tear in range(first, end - 1 if plant.blocks[block, IS_NESTED] else first):
        if status == UNSETTLED:
            start_again(plant, first, end)
            status = settle_inside_out(plant, block, tear)
    if status == UNSETTLED:
        start_again(plant, first, end)
        status = settle_in_turn(plant, block)
    if status == UNSETTLED:
        start_again(plant, first, end)
        status = settle_many(plant, block)
    return status


@kernel
def start_again(plant: Program, first: int, end: int) -> None:
    """Give several unknowns the values that they had before the search."""
    for tear in range(first, end):
        plant.numbers[plant.tears[tear, 1]] = plant.work[0, tear - first]
        plant.searches[tear, SWEEP] = 0.0


@kernel
def settle_inside_out(plant: Program, block: int, tear: int) -> int:
    """Let an inner loop be the outermost. That helps where it has several solutions for one guess of the others."""
    status = AGAIN
    while status == AGAIN:
        status = sweep(plant, block, True, tear)
        if status == DONE:
            status = improve(plant, tear, MOST_SWEEPS, False)
    return status


@kernel
def settle_in_turn(plant: Program, block: int) -> int:
    """Solve for one unknown at a time, which is enough where they depend on each other one way only."""
    first, end = int(plant.blocks[block, FIRST_TEAR]), int(plant.blocks[block, END_TEAR])
    for turn in range(ROUNDS * (end - first)):
        status = AGAIN
        while status == AGAIN:
            status = sweep(plant, block, False, NONE)
            if status == DONE:
                status = improve(plant, first + turn % (end - first), SWEEPS_A_TURN, bool(plant.warms_up))
        each_had_a_turn = turn >= end - first - 1
        if status != DONE or (each_had_a_turn and all_settled(plant, first, end)):
            return status
    return UNSETTLED


@kernel
def all_settled(plant: Program, first: int, end: int) -> bool:
    """Tell whether each of a run of tears is within the tolerance, which NaN is not."""
    tolerance = WARM_UP_TOLERANCE if plant.warms_up else TOLERANCE
    for tear in range(first, end):
        guess = plant.numbers[plant.tears[tear, 1]]
        if not abs(plant.numbers[plant.tears[tear, 0]] - guess) < tolerance * (1.0 + abs(guess)):
            return False
    return True


@kernel
def settle_many(plant: Program, block: int) -> int:
    """Solve for several unknowns by Broyden's method, with the inverse Jacobian starting as plain substitution.

    Each unknown is measured against its own size, since a loop may mix watts and degrees. When the residual
    grows, the method starts afresh with shorter steps.
    """
    numbers = plant.numbers
    first = int(plant.blocks[block, FIRST_TEAR])
    count = int(plant.blocks[block, END_TEAR]) - first
    work = plant.work
    scale = work[0]
    residual = work[1]
    change = work[2]
    step = work[3]
    image = work[4]
    inverse = work[5:]
    best, damping = math.inf, 1.0
    for attempt in range(MOST_SWEEPS):
        if sweep(plant, block, False, NONE) == RAISED:
            return RAISED
        worst = 0.0
        for i in range(count):
            source = plant.tears[first + i, 0]
            target = plant.tears[first + i, 1]
            miss = numbers[source] - numbers[target]
            if attempt == 0:
                scale[i] = 1.0 + max(abs(numbers[source]), abs(numbers[target]))
            change[i] = miss / scale[i] - residual[i]
            residual[i] = miss / scale[i]
            if not abs(miss) / (1.0 + abs(numbers[source])) <= worst:
                worst = abs(miss) / (1.0 + abs(numbers[source]))
                plant.progress[SLOT] = target
                if not math.isfinite(worst):
                    return UNSETTLED
        if worst < TOLERANCE:
            return DONE
        size = overlap = 0.0
        for i in range(count):
            size = max(size, abs(residual[i]))
            image[i] = 0.0
            for j in range(count):
                image[i] += inverse[i, j] * change[j]
            overlap += step[i] * image[i]
        afresh = attempt == 0 or overlap == 0.0 or size > 10.0 * best
        if attempt and afresh:
            damping = max(0.5 * damping, 0.05)
        best = size if afresh else min(best, size)
        for j in range(count):
            weight = 0.0
            for i in range(count):
                weight += step[i] * inverse[i, j]
            for i in range(count):
                if afresh:
                    inverse[i, j] = -damping if i == j else 0.0
                else:
                    inverse[i, j] += (step[i] - image[i]) * weight / overlap
        for i in range(count):
            step[i] = 0.0
            for j in range(count):
                step[i] -= inverse[i, j] * residual[j]
            numbers[plant.tears[first + i, 1]] += step[i] * scale[i]
    return UNSETTLED
