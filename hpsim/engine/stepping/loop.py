"""The time loop. It is compiled once and serves every plant."""

import numpy as np

from hpsim.engine.compiling.pointers import fails
from hpsim.engine.run_on import ASKED, HOLD_FLOW, forget_run_on, grant_run_on
from hpsim.engine.stepping.program import (
    ADVANCE,
    BLOCK,
    COMPONENT,
    COPY,
    DONE,
    END_OWNER,
    END_TEAR,
    FIRST_HEADER,
    FIRST_OWNER,
    FIRST_TEAR,
    LEAST,
    MOST,
    NOT_FINITE,
    PREPARE,
    RAISED,
    RECORD,
    STATUS,
    STEP,
    SUM,
    UNSETTLED,
    Program,
)
from hpsim.engine.stepping.recording import all_finite, look_ahead, record_step
from hpsim.engine.stepping.solvers import NONE, settle, start_again, sweep
from hpsim.physics.kernel import kernel

# Nothing is kept of the warm-up, so there it is enough to look now and then for a number that has gone wrong.
WARM_UP_STEPS_A_LOOK = 64


def run_steps(plant: Program, dt: float) -> None:
    """Run the program's stretch of steps, and note how it ended. It has the shape of a component's method."""
    plant.progress[STATUS] = _status_of_steps(plant)


@kernel
def _status_of_steps(plant: Program) -> int:
    numbers = plant.numbers
    first, end = plant.first_step, plant.end_step
    for step in range(end - first):
        plant.progress[STEP] = step
        feed_series(plant, plant.first_hour + step * plant.step_h)
        if plant.prepares and moment_fails(plant, PREPARE):
            return RAISED
        hand_on_late(plant, 0, len(plant.late_wires))
        forget_run_on(numbers, plant.run_ons)
        for block in range(len(plant.blocks)):
            plant.progress[BLOCK] = block
            is_plain = plant.blocks[block, END_TEAR] < plant.blocks[block, FIRST_TEAR] + 2  # as most are
            status = sweep(plant, block, True, NONE) if is_plain else settle(plant, block)
            if status == UNSETTLED:
                status = _settle_with_held_flows(plant, block)
            if status == DONE and _wants_another_pass(plant, block):
                status = _settle_again(plant, block)
            if status != DONE:
                return status
        if moment_fails(plant, ADVANCE):
            return RAISED
        if not plant.warms_up:
            if not record_step(plant, first + step):
                return NOT_FINITE
        elif (step % WARM_UP_STEPS_A_LOOK == 0 or first + step == end - 1) and not all_finite(plant):
            return NOT_FINITE
    return DONE


@kernel
def _wants_another_pass(plant: Program, block: int) -> bool:
    wanted = False
    for each in range(plant.blocks[block, FIRST_HEADER], plant.blocks[block, END_OWNER]):
        wanted |= plant.numbers[plant.run_ons[each]] == ASKED
    return wanted


@kernel
def _settle_again(plant: Program, block: int) -> int:
    """Give the block's headers their passes. In a run-on after those, all its heat pumps keep their working points."""
    first, middle = plant.blocks[block, FIRST_HEADER], plant.blocks[block, FIRST_OWNER]
    end = plant.blocks[block, END_OWNER]
    status, runs_on = DONE, False
    while status == DONE and not runs_on:
        if not grant_run_on(plant.numbers, plant.run_ons[first:middle], False):
            runs_on = grant_run_on(plant.numbers, plant.run_ons[middle:end], True)
            if not runs_on:
                break
        status = settle(plant, block)
        if status == UNSETTLED:
            status = _settle_with_held_flows(plant, block)
    return status


@kernel
def _settle_with_held_flows(plant: Program, block: int) -> int:
    """Try once more, if the block has headers. A machine that starts adds flow, which can call for more of it."""
    headers = plant.run_ons[plant.blocks[block, FIRST_HEADER] : plant.blocks[block, FIRST_OWNER]]
    for slot in headers:
        plant.numbers[slot] = HOLD_FLOW
    if not len(headers):
        return UNSETTLED
    if plant.blocks[block, END_TEAR] - plant.blocks[block, FIRST_TEAR] > 1:
        start_again(plant, int(plant.blocks[block, FIRST_TEAR]), int(plant.blocks[block, END_TEAR]))
    return settle(plant, block)


@kernel
def feed_series(plant: Program, hour: int) -> None:
    """Set each series to its mean over the step, and point each hourly array at the step's hours."""
    numbers, means, hours = plant.numbers, plant.means, plant.hours
    step_h = plant.step_h
    look_ahead(hours, len(hours), hour)
    for each in range(len(means)):
        series = hours[means[each, 1]]
        total = series[hour]
        if step_h > 1:
            for value in series[hour + 1 : hour + step_h]:
                total += value
            total /= step_h
        numbers[means[each, 0]] = total
    integers, windows = plant.integers, plant.windows
    for each in range(len(windows)):
        integers[windows[each, 0]] = windows[each, 1] + hour * hours.itemsize


@kernel
def moment_fails(plant: Program, moment: int) -> bool:
    """Call ``prepare`` or ``advance`` of every component, all on the late inputs as they stood beforehand.

    Only a body of water gets fresher ones, since its takers may settle their heat as they advance.
    """
    hand_on_late(plant, 0, len(plant.late_wires))
    for turn in range(len(plant.advance_order)):
        component = plant.advance_order[turn]
        if turn >= plant.first_water:
            hand_on_late(plant, plant.first_late_wire[component], plant.first_late_wire[component + 1])
        method = plant.methods[component, moment]
        plant.progress[COMPONENT] = component
        if method and fails(method, plant.methods[component, RECORD], plant.step_s):
            return True
    return False


@kernel
def hand_on_late(plant: Program, first: int, end: int) -> None:
    """Carry a run of the late wires."""
    numbers, wires = plant.numbers, plant.late_wires
    for wire in range(np.uint64(first), np.uint64(end)):
        value = numbers[wires[wire, 0]]
        target = wires[wire, 1]
        if wires[wire, 2] == COPY:
            numbers[target] = value
        elif wires[wire, 2] == SUM:
            numbers[target] += value
        elif wires[wire, 2] == LEAST:
            numbers[target] = min(numbers[target], value)
        elif wires[wire, 2] == MOST:
            numbers[target] = max(numbers[target], value)
        else:
            numbers[target] *= value
