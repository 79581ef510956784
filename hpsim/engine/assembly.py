"""Turns a plant's components and their wiring into the loop's tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from hpsim.engine.component import Declaration, declaration
from hpsim.engine.layout import ARRAY_ADDRESS_SLOT
from hpsim.engine.memory import Memory
from hpsim.engine.ordering import Block, order
from hpsim.engine.places import Places, Shape
from hpsim.engine.ports import WaterBody
from hpsim.engine.stepping.program import COPY, LEAST, MOST, PREPARE, SUM, Program, Slots, Table
from hpsim.engine.wiring import End, Signal, Wire, Wiring, wire
from hpsim.physics.kernel import Matrix, Unsigned
from hpsim.units import SECONDS_PER_HOUR


class Plan(NamedTuple):
    """All of a plant that its settings' values do not change. Plants share it, and must not change it."""

    places: Places
    blocks: list[Block]
    declared: dict[str, Declaration]  # in the order of evaluation
    recorded: list[Signal]
    tables: dict[str, Any]  # fields of the program


@lru_cache(maxsize=16)  # the variants of a study share their plan
def plan_of(shapes: tuple[Shape, ...], connections: tuple[str, ...]) -> Plan:
    """Return the plan of components that are joined by these connections."""
    declared = {shape.name: declaration(shape.cls) for shape in shapes}
    wiring = wire(declared, connections)
    places = Places(shapes)
    blocks = order(list(declared), wiring)
    recorded = list(_recorded_signals(declared, wiring, places))
    in_order = {name: declared[name] for block in blocks for name in block.components}
    tables = _wire_tables(list(in_order), wiring, blocks, places) | _order_tables(in_order, blocks)
    tables["recorded"] = np.array([places.slot(signal) for signal in recorded], dtype=np.uint32)
    return Plan(places, blocks, in_order, recorded, tables)


def assemble(
    plan: Plan, memory: Memory, methods: Sequence[Sequence[int]], hours: Matrix, rows: Mapping[End, int], step_h: int
) -> Program:
    """Return the program. ``methods`` are in the order of evaluation, and ``rows`` index ``hours``."""
    means, windows = [], []
    first_row = hours.ctypes.data
    for end, row in rows.items():
        slot = plan.places.slot(Signal(end))
        if plan.declared[end.component].fields[end.name].role == "series":
            means.append((slot, row))
        else:
            windows.append((slot + ARRAY_ADDRESS_SLOT, first_row + row * hours.strides[0]))
    most_unknowns = max(len(block.torn) for block in plan.blocks)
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
        slopes=np.full(tears, -1.0),
        bends=np.zeros(tears),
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
    for end, port in wiring.ports.items():
        for member in port.recorded:
            branches = places.branches(end, member) if member in port.branched else [None]
            yield from (Signal(end, member, branch) for branch in branches)


def _wire_tables(names: Sequence[str], wiring: Wiring, blocks: Sequence[Block], places: Places) -> dict[str, Any]:
    torn = [each for block in blocks for each in block.torn]
    leaving: dict[str, list[Wire]] = {name: [] for name in names}
    reaching: dict[str, list[Wire]] = {name: [] for name in names}
    for each in wiring.wires:
        if each.late:
            reaching[each.target.end.component].append(each)
        elif each not in torn:
            leaving[each.source.end.component].append(each)

    def slots(wires: Iterable[Wire]) -> Slots:
        return _slots([(places.slot(each.source), places.slot(each.target)) for each in wires], 2)

    return {
        "wires": slots(each for wires in leaving.values() for each in wires),
        "first_wire": _starts(leaving.values()),
        "tears": slots(torn),
        "run_ons": np.array([places.slot(Signal(end, "run_on")) for end in set(wiring.owners.values())], np.int64),
        "late_wires": _late_table([each for wires in reaching.values() for each in wires] + wiring.pauses, places),
        "first_late_wire": _starts(reaching.values()),
    }


def _order_tables(declared: Mapping[str, Declaration], blocks: Sequence[Block]) -> dict[str, Any]:
    spans = zip(
        pairwise(_starts(block.components for block in blocks)),
        pairwise(_starts(block.torn for block in blocks)),
        strict=True,
    )
    is_water = [any(isinstance(port, WaterBody) for port in each.ports.values()) for each in declared.values()]
    return {
        "blocks": _slots([(*components, *tears) for components, tears in spans], 4),
        "advance_order": np.argsort(is_water, kind="stable").astype(np.uint32),
        "first_water": is_water.count(False),
    }


def _late_table(wires: Sequence[Wire], places: Places) -> Slots:
    rows, started = [], set()
    for each in wires:
        how = {"sum": SUM, "least": LEAST, "most": MOST}[each.gather] if each.target in started else COPY
        rows.append((places.slot(each.source), places.slot(each.target), how))
        started.add(each.target)
    return _slots(rows, 3)


def _starts(groups: Iterable[Sequence[object]]) -> Unsigned:
    return np.array([0, *accumulate(len(group) for group in groups)], dtype=np.uint32)


def _table(rows: Sequence[Sequence[int]], width: int) -> Table:
    return np.array(rows, dtype=np.int64).reshape(len(rows), width)


def _slots(rows: Sequence[Sequence[int]], width: int) -> Slots:
    return _table(rows, width).astype(np.uint32)
