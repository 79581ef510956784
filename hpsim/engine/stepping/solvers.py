"""Sweeps a block of components, and settles the torn wires of a loop.

The unknowns are the torn wires' targets. A sweep computes their sources, and the residual is the difference.
The last sweep's values are kept as they are, so each component's own energy balance is exact.
"""

import math

from hpsim.engine.compiling.pointers import fails
from hpsim.engine.stepping.program import COMPONENT, DONE, EVALUATE, RAISED, RECORD, SLOT, UNSETTLED, Program
from hpsim.physics.kernel import kernel

TOLERANCE = 1e-9
# No ledger is kept of the warm-up, and only the slow states of ground and water outlast it.
WARM_UP_TOLERANCE = 1e-7
# What is left of a loop's residual is a leak of energy. One more sweep is spent on any that is above this.
POLISHED = 2e-11
# A bend that would change a slope by a larger share than this came from a kink, and is not used.
SMOOTH_BEND = 0.003
MOST_SWEEPS = 200
# Several unknowns get this many rounds of being solved in turn, and each this many sweeps a round.
ROUNDS = 5
SWEEPS_A_TURN = 80


@kernel
def sweep_fails(plant: Program, block: int) -> bool:
    """Evaluate a block's components in order, handing each one's outputs on."""
    numbers, methods, wires = plant.numbers, plant.methods, plant.wires
    for component in range(plant.blocks[block, 0], plant.blocks[block, 1]):
        plant.progress[COMPONENT] = component
        method = methods[component, EVALUATE]
        if method and fails(method, methods[component, RECORD], plant.step_s):
            return True
        for wire in range(plant.first_wire[component], plant.first_wire[component + 1]):
            numbers[wires[wire, 1]] = numbers[wires[wire, 0]]
    return False


@kernel
def settle(plant: Program, block: int) -> int:
    """Evaluate a block until its torn wires, if it has any, carry what they were taken to.

    In a plant the unknowns mostly depend on each other one way only, as a tank's heat does on the brine. They are
    therefore solved in turn, by a method that a kink cannot mislead. If that fails they are solved together.
    """
    numbers = plant.numbers
    first = int(plant.blocks[block, 2])
    end = int(plant.blocks[block, 3])
    if sweep_fails(plant, block):
        return RAISED
    if end - first < 2:
        return DONE if end == first else settle_one(plant, block, first, MOST_SWEEPS)
    for tear in range(first, end):
        plant.work[0, tear - first] = numbers[plant.tears[tear, 1]]
    for turn in range(ROUNDS * (end - first)):
        status = settle_one(plant, block, first + turn % (end - first), SWEEPS_A_TURN)
        if status == UNSETTLED:
            break
        each_had_a_turn = turn >= end - first - 1
        if status == RAISED or (each_had_a_turn and all_settled(plant, first, end)):
            return status
    for tear in range(first, end):
        numbers[plant.tears[tear, 1]] = plant.work[0, tear - first]
    return settle_many(plant, block)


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
def settle_one(plant: Program, block: int, tear: int, most_sweeps: int) -> int:
    """Solve for one unknown of a block that was just swept, by the secant method from the last step's slope.

    A secant has the slope of its middle. The last step's bend carries the first one on to its end, which spares a
    smooth plant its last sweep.

    Until the root is bracketed, a step that makes no sense gives way to doubling strides along the residual.
    After that, it gives way to bisection.
    """
    numbers = plant.numbers
    source = plant.tears[tear, 0]
    target = plant.tears[tear, 1]
    plant.progress[SLOT] = target
    slope = plant.slopes[tear]
    start = numbers[target]
    last = last_residual = secant = above = below = math.nan
    stride = 0.0
    polishing = False
    for sweep in range(most_sweeps):
        if sweep and sweep_fails(plant, block):
            return RAISED
        guess = numbers[target]
        residual = numbers[source] - guess
        moved = sweep > 0 and guess != last
        if moved:
            last_secant, secant = secant, (residual - last_residual) / (guess - last)
            if sweep == 2 and guess != start:
                plant.bends[tear] = (secant - last_secant) / (guess - start)
        if all_settled(plant, tear, tear + 1):
            if polishing or abs(residual) < POLISHED * (1.0 + abs(guess)) or sweep >= most_sweeps // 2:
                return DONE
            if plant.warms_up:
                return DONE
            polishing = True
        if not math.isfinite(residual):
            break
        if residual > 0.0:
            above = guess
        else:
            below = guess
        if moved:
            turn = plant.bends[tear] * (guess - last)
            slope = secant + turn if sweep == 1 and abs(turn) < SMOOTH_BEND * abs(secant) else secant
            plant.slopes[tear] = slope if slope < -1e-3 else -1.0
        step = -residual / slope if slope != 0.0 else math.inf
        if math.isnan(above + below):
            stride = max(2.0 * stride, 4.0 * abs(residual))
            if not abs(step) < 16.0 * stride or (slope > 0.0 and sweep % 8 != 7):
                step = math.copysign(stride, residual)
        elif not min(above, below) < guess + step < max(above, below) or (sweep > 8 and sweep % 2):
            step = 0.5 * (above + below) - guess
        last, last_residual = guess, residual
        numbers[target] = guess + step
    return UNSETTLED


@kernel
def settle_many(plant: Program, block: int) -> int:
    """Solve for several unknowns by Broyden's method, with the inverse Jacobian starting as plain substitution.

    Each unknown is measured against its own size, since a loop may mix watts and degrees. When the residual
    grows, the method starts afresh with shorter steps.
    """
    numbers = plant.numbers
    first = int(plant.blocks[block, 2])
    count = int(plant.blocks[block, 3]) - first
    work = plant.work
    scale = work[0]
    residual = work[1]
    change = work[2]
    step = work[3]
    image = work[4]
    inverse = work[5:]
    best, damping = math.inf, 1.0
    for sweep in range(MOST_SWEEPS):
        if sweep_fails(plant, block):
            return RAISED
        worst = 0.0
        for i in range(count):
            source = plant.tears[first + i, 0]
            target = plant.tears[first + i, 1]
            miss = numbers[source] - numbers[target]
            if sweep == 0:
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
        afresh = sweep == 0 or overlap == 0.0 or size > 10.0 * best
        if sweep and afresh:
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
