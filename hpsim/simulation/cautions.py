"""Warnings of results that are possible on paper, but that no one would build or believe, and notes on a plant."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from hpsim.documents.words import joined, say
from hpsim.engine.accounts import ACCOUNTS
from hpsim.engine.plant import about
from hpsim.engine.ports import ROUNDING
from hpsim.engine.wiring import End, Signal, Wiring
from hpsim.simulation.idle import wiring_cautions
from hpsim.simulation.record import Record

# Assumed: a brine circuit is designed for 50 to 150 kPa in all, and its pump takes 1 to 5 % of the heat that it moves.
MOST_DROP_KPA = 300.0
MOST_PUMPING_SHARE = 0.15


def cautions(record: Record, wiring: Wiring) -> Iterator[tuple[str, str]]:
    """Yield each warning with the name of the component that it is about."""
    passing = Counter(end for ends in wiring.loops.values() for end in ends)
    drops_kpa = {end: _largest_drop_kpa(record, end) for end in passing if end not in wiring.loops}
    for owner in wiring.loops:
        drops_kpa[owner] = getattr(record.components[owner.component], "pressure_drop_kpa", 0.0)
    warned: set[End] = set()
    blamed: set[End] = set()  # for too much pumping. A main that many pumps share is named once
    for owner, ends in wiring.loops.items():
        own_kpa = {end: drops_kpa[end] for end in sorted(ends, key=lambda end: end == owner)}
        yield from _of_drops(record, owner, {end: kpa for end, kpa in own_kpa.items() if end not in warned})
        yield from _of_pumping(record, owner, own_kpa, [end for end in ends if passing[end] == 1], blamed)
        warned.update(ends)
    yield from wiring_cautions(record, wiring)
    for account in (name for name, each in ACCOUNTS.items() if each.source):
        for end, power_w in record.account_w(account).items():
            if (least_w := power_w.min()) < 0.0 and least_w < -ROUNDING * power_w.max():
                template = "Its {series} is negative, as if energy were sold. Check its settings."
                yield end.component, say(template, series=end.name)


def plant_notes(record: Record) -> Iterator[str]:
    """Yield the notes on several parts together, which none of them can know to give."""
    fields = [name for name, declared in record.declared.items() if declared.type_name == "borehole_field"]
    if len(fields) > 1:
        note = say(
            "These borehole fields are calculated as if they did not affect each other: {fields}. If they lie within "
            "about 100 m, give all holes as one field, or give each field the other holes as its neighbours.",
            fields=joined(fields, ", "),
        )
        yield about(fields[0], note)


def _of_drops(record: Record, owner: End, drops_kpa: dict[End, float]) -> Iterator[tuple[str, str]]:
    for end, drop_kpa in drops_kpa.items():
        if drop_kpa > MOST_DROP_KPA:
            yield (
                end.component,
                say(
                    "Its pressure drop reaches {drop_kpa:,.0f} kPa, which is more than anyone would build. {remedy}",
                    drop_kpa=drop_kpa,
                    remedy=_remedy(record, end, owner),
                ),
            )


def _of_pumping(
    record: Record, owner: End, drops_kpa: dict[End, float], own: list[End], blamed: set[End]
) -> Iterator[tuple[str, str]]:
    """``own`` are the loop's ports that no other loop passes. The rest take what these give."""
    taken_w = [record.ports_w[end] for end in own]
    taken_w += [-np.sum(taken_w, axis=0)] if len(own) < len(drops_kpa) else []
    moved_kwh = sum(record.kwh(np.maximum(power_w, 0.0)) for power_w in taken_w)
    pump_w = record.traces[owner.component].columns.get(_port(record, owner).pump_power)
    pump_kwh = 0.0 if pump_w is None else record.kwh(pump_w)
    worst = max(drops_kpa, key=drops_kpa.__getitem__)
    if pump_kwh > MOST_PUMPING_SHARE * moved_kwh and pump_kwh > 1.0 and worst not in blamed:
        blamed.add(worst)
        yield (
            owner.component,
            say(
                "The brine pump uses {pump_kwh:,.0f} kWh to move {moved_kwh:,.0f} kWh of heat, where 1 to 5 % is "
                "usual. The largest pressure drop is in {part}. {remedy}",
                pump_kwh=pump_kwh,
                moved_kwh=moved_kwh,
                part=record.label(worst.component),
                remedy=_remedy(record, worst, owner),
            ),
        )


def _largest_drop_kpa(record: Record, end: End) -> float:
    if "friction_w" not in _port(record, end).recorded:
        return 0.0
    friction_w, flow_kg_per_s, share = (
        record.history[Signal(end, key)] for key in ("friction_w", "flow_kg_per_s", "share")
    )
    running = flow_kg_per_s * share > 0
    drops_pa = friction_w[running] / flow_kg_per_s[running] * _port(record, end).fluid.density_kg_per_m3
    return float(drops_pa.max(initial=0.0)) / 1e3


def _remedy(record: Record, end: End, owner: End) -> str:
    own = say("Lower its pressure_drop_kpa.") if end == owner else _port(record, end).remedy
    return (
        say("{first} {second}", first=own, second=_port(record, owner).remedy) if own else _port(record, owner).remedy
    )


def _port(record: Record, end: End) -> Any:
    return getattr(record.components[end.component], end.name)
