"""The search for one unknown: a torn wire's target. A sweep computes its source, and the residual is the difference."""

import math

import numpy as np

from hpsim.engine.stepping.program import AGAIN, DONE, SLOT, UNSETTLED, Program
from hpsim.physics.kernel import Matrix, kernel

TOLERANCE = 1e-9
# No ledger is kept of the warm-up, and only the slow states of ground and water outlast it.
WARM_UP_TOLERANCE = 3e-8
# What is left of a loop's residual is a leak of energy. One more sweep is spent on any that is above this.
POLISHED = 2e-11
# A bend that would change a slope by a larger share than this came from a kink, and is not used.
SMOOTH_BEND = 0.003
# Brine that stops may jump in temperature. That carries no energy, so the search may end at such a jump.
CLOSED_BRACKET, STILL_SHARE = 1e-12, 1e-6
# No steep slope leaves a residual this large within a closed bracket.
STALE_BRACKET = 1e-4

# The columns of a search. The residual's slope, and its bend or half its second derivative, last from step to step.
SLOPE, BEND, SWEEP, START, LAST, LAST_RESIDUAL, SECANT, ABOVE, BELOW, STRIDE, POLISHING = range(11)


def new_searches(count: int) -> Matrix:
    """Return room for searches that begin as plain substitution."""
    searches = np.zeros((count, POLISHING + 1))
    searches[:, SLOPE] = -1.0
    return searches


@kernel
def improve(plant: Program, tear: int, most_sweeps: int, may_be_rough: bool) -> int:
    """Take an unknown whose loop was just swept one step on, by the secant method from the last step's slope.

    A secant has the slope of its middle. The last step's bend carries the kept slope to the middle of the first stride,
    and the first secant on to its end. That spares a smooth plant its last sweep.

    Until the root is bracketed, a step that makes no sense gives way to doubling strides along the residual.
    After that, it gives way to bisection. A search that drags on bisects in every other sweep, and later in all for
    a while.
    """
    search, target = plant.searches[tear], plant.tears[tear, 1]
    guess = plant.numbers[target]
    residual = plant.numbers[plant.tears[tear, 0]] - guess
    sweep = int(search[SWEEP])
    search[SWEEP] = 0.0
    if sweep == 0:
        search[START] = guess
        search[ABOVE] = search[BELOW] = search[SECANT] = math.nan
        search[STRIDE] = search[POLISHING] = 0.0
    last, slope = search[LAST], search[SLOPE]
    moved = sweep > 0 and guess != last
    if moved:
        slope = (residual - search[LAST_RESIDUAL]) / (guess - last)
        if sweep == 2 and guess != search[START]:
            search[BEND] = (slope - search[SECANT]) / (guess - search[START])
        search[SECANT] = slope

    size, scale = abs(residual), 1.0 + abs(guess)
    if size < scale * (WARM_UP_TOLERANCE if may_be_rough else TOLERANCE):
        if may_be_rough or search[POLISHING] or size < scale * POLISHED or sweep >= most_sweeps // 2:
            return DONE
        search[POLISHING] = 1.0
    if abs(search[ABOVE] - search[BELOW]) < scale * CLOSED_BRACKET:
        if _stands_still(plant, tear):
            return DONE
        if size > scale * STALE_BRACKET:  # an inner loop had another solution when the other side was tried
            search[ABOVE] = search[BELOW] = math.nan
            search[STRIDE] = 0.0
    if not math.isfinite(residual) or sweep + 1 >= most_sweeps:
        plant.progress[SLOT] = target
        return UNSETTLED

    search[ABOVE if residual > 0.0 else BELOW] = guess
    turn = search[BEND] * (residual / slope if sweep == 0 else guess - last)
    if sweep <= 1 and abs(turn) < SMOOTH_BEND * abs(slope):
        slope += turn
    if moved:
        search[SLOPE] = slope if slope < -1e-3 else -1.0
    step = -residual / slope if slope != 0.0 else math.inf
    above, below = search[ABOVE], search[BELOW]
    if math.isnan(above + below):
        search[STRIDE] = stride = max(2.0 * search[STRIDE], 4.0 * abs(residual))
        is_stuck = guess + step == guess
        if is_stuck or not abs(step) < 16.0 * stride or (slope > 0.0 and sweep % 8 != 7):
            step = math.copysign(stride, residual)
    elif not min(above, below) < guess + step < max(above, below) or (sweep > 8 and sweep % 2) or 40 < sweep < 80:
        step = 0.5 * (above + below) - guess
    search[LAST], search[LAST_RESIDUAL], search[SWEEP] = guess, residual, sweep + 1.0
    plant.numbers[target] = guess + step
    return AGAIN


@kernel
def _stands_still(plant: Program, tear: int) -> bool:
    share_slot = plant.running_slots[tear]
    return share_slot >= 0 and plant.numbers[share_slot] < STILL_SHARE
