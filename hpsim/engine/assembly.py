"""Turns a plant's components and their wiring into the loop's tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from hpsim.engine.component import Declaration, declaration
from hpsim.engine.layout import ARRAY_ADDRESS_SLOT
from hpsim.engine.memory import Memory
from hpsim.engine.places import Places, Shape
from hpsim.engine.ports import BrineDrive, WaterBody
from hpsim.engine.stepping.program import COPY, LEAST, MOST, PREPARE, PRODUCT, SUM, Program, Slots, Table
from hpsim.engine.stepping.secant import new_searches
from hpsim.engine.stepping.solvers import MOST_NESTED
from hpsim.engine.wiring import LAST, Block, End, Signal, Turn, Wire, Wiring
from hpsim.physics.kernel import Matrix, Unsigned
from hpsim.units import SECONDS_PER_HOUR


class Plan(NamedTuple):
    """All of a plant that its settings' values do not change. Plants share it, and must not change it."""

    places: Places
    blocks: list[Block]
    turns: list[Turn]
    declared: dict[str, Declaration]
    recorded: list[Signal]
    tables: dict[str, Any]  # fields of the program


@lru_cache(maxsize=16)  # the variants of a study share their plan
def plan_of(shapes: tuple[Shape, ...], wiring: Wiring) -> Plan:
    """Return the plan of wired components and their junctions."""
    declared = {shape.name: declaration(shape.cls) for shape in shapes}
    places = Places(shapes)
    turns = [turn for block in wiring.blocks for turn in block.turns]
    recorded = list(_recorded_signals(declared, wiring, places))
    tables = _wire_tables(turns, wiring, places) | _order_tables(turns, declared, wiring, places)
    tables["recorded"] = np.array([places.slot(signal) for signal in recorded], dtype=np.uint32)
    return Plan(places, wiring.blocks, turns, declared, recorded, tables)


def assemble(
    plan: Plan, memory: Memory, methods: Sequence[Sequence[int]], hours: Matrix, rows: Mapping[End, int], step_h: int
) -> Program:
    """Return the program. ``methods`` are by turn, and ``rows`` index ``hours``."""
    means, windows = [], []
    first_row = hours.ctypes.data
    for end, row in rows.items():
        slot = plan.places.slot(Signal(end))
        if plan.declared[end.component].fields[end.name].role == "series":
            means.append((slot, row))
        else:
            windows.append((slot + ARRAY_ADDRESS_SLOT, first_row + row * hours.strides[0]))
    most_unknowns = max(len(block.tears) for block in plan.blocks)
    tears = len(plan.tables["tears"])
    return Program(
        **plan.tables,
        numbers=memory.numbers,
        integers=memory.integers,
        methods=_table(methods, 4),
        prepares=any(each[PREPARE] for each in methods),
        hours=hours,
        means=_slots(means, 2),
        windows=_table(windows, 2),
        row_slots=plan.tables["recorded"].copy(),
        searches=new_searches(tears),
        work=np.zeros((most_unknowns + 5, most_unknowns)),
        progress=np.zeros(6, dtype=np.int64),
        step_h=step_h,
        step_s=step_h * SECONDS_PER_HOUR,
    )


def _recorded_signals(declared: Mapping[str, Declaration], wiring: Wiring, places: Places) -> Iterator[Signal]:
    """Yield what the history holds: outputs, states and warnings, and what the ledger needs of each port."""
    for name, each in declared.items():
        for key in each.with_role("output", "state", "warning", "input"):
            yield Signal(End(name, key))
        for key in each.with_role("profile"):
            yield from (Signal(End(name, key), None, place) for place in places.branches(End(name, key)))
    outlets = {End(fork, "outlets"): declared[fork].ports["outlets"] for fork in wiring.forks.values()}
    for end, port in (wiring.ports | outlets).items():
        for member in port.recorded:
            branches = places.branches(end, member) if member in port.branched else [None]
            yield from (Signal(end, member, branch) for branch in branches)


def _wire_tables(turns: Sequence[Turn], wiring: Wiring, places: Places) -> dict[str, Any]:
    torn = dict.fromkeys(each for block in wiring.blocks for each, *_ in block.tears)
    leaving: dict[Turn, list[Wire]] = {turn: [] for turn in turns}
    reaching: dict[Turn, list[Wire]] = {turn: [] for turn in turns}
    for each in wiring.wires:
        if each.late:
            reaching[Turn(each.target.end.component)].append(each)
        elif each not in torn:
            leaving[Turn(each.source.end.component, each.leaves)].append(each)

    def slots(wires: Iterable[Wire]) -> Slots:
        return _slots([(places.slot(each.source), places.slot(each.target)) for each in wires], 2)

    def running_slot(wire: Wire) -> int:
        end = End(wire.target.end.component, "brine") if wire.torn else wire.target.end
        return places.slot(Signal(end, "share")) if wire.torn or end in wiring.loops else -1

    return {
        "wires": slots(each for wires in leaving.values() for each in wires),
        "first_wire": _starts(leaving.values()),
        "tears": slots(torn),
        "running_slots": np.array([running_slot(each) for each in torn], dtype=np.int64),
        "late_wires": _late_table([each for wires in reaching.values() for each in wires] + wiring.in_turn, places),
        "first_late_wire": _starts(reaching.values()).astype(np.int64),
    }


def _order_tables(
    turns: Sequence[Turn], declared: Mapping[str, Declaration], wiring: Wiring, places: Places
) -> dict[str, Any]:
    def ends_of(name: str, kind: type) -> list[End]:
        return [End(name, key) for key, port in declared[name].ports.items() if isinstance(port, kind)]

    rows, drives = [], list[End]()
    restarts, closing = [], np.zeros(len(turns), dtype=np.uint32)
    first_turn = first_tear = 0
    for block in wiring.blocks:
        own = [end for turn in block.turns if turn.stage == LAST for end in ends_of(turn.component, BrineDrive)]
        headers = [end for end in own if end.component in wiring.junctions]
        for tear in block.tears:
            restarts.append(first_turn + tear.first)
            closing[first_turn + tear.end - 1] += 1
        # An inner loop of brine or heat has a solution for any guess of the outer. One of plain numbers may have none.
        is_nested = all(
            tear.depth < MOST_NESTED and (tear.wire.torn or tear.wire.target.member) for tear in block.tears
        )
        turn_span = first_turn, (first_turn := first_turn + len(block.turns))
        tear_span = first_tear, (first_tear := first_tear + len(block.tears))
        rows.append(
            (*turn_span, *tear_span, len(drives), len(drives) + len(headers), len(drives) + len(own), is_nested)
        )
        drives += [*headers, *(end for end in own if end not in headers)]
    last_turns = [number for number, turn in enumerate(turns) if turn.stage == LAST]
    waters = [number for number in last_turns if ends_of(turns[number].component, WaterBody)]
    return {
        "blocks": _slots(rows, 8),
        "restarts": np.array(restarts, dtype=np.uint32),
        "first_closing": np.array([0, *closing.cumsum()], dtype=np.int64),
        "run_ons": np.array([places.slot(Signal(end, "run_on")) for end in drives], dtype=np.uint32),
        "advance_order": np.array([*(each for each in last_turns if each not in waters), *waters], dtype=np.uint32),
        "first_water": len(last_turns) - len(waters),
    }


def _late_table(wires: Sequence[Wire], places: Places) -> Slots:
    rows, started = [], set()
    for each in wires:
        how = (
            {"sum": SUM, "least": LEAST, "most": MOST, "product": PRODUCT}[each.gather]
            if each.target in started
            else COPY
        )
        rows.append((places.slot(each.source), places.slot(each.target), how))
        started.add(each.target)
    return _slots(rows, 3)


def _starts(groups: Iterable[Sequence[object]]) -> Unsigned:
    return np.array([0, *accumulate(len(group) for group in groups)], dtype=np.uint32)


def _table(rows: Sequence[Sequence[int]], width: int) -> Table:
    return np.array(rows, dtype=np.int64).reshape(len(rows), width)


def _slots(rows: Sequence[Sequence[int]], width: int) -> Slots:
    return _table(rows, width).astype(np.uint32)
