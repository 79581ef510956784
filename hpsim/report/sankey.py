"""The year's energy as flows, read from the ledger."""

import html
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from hpsim.documents.blocks import shown
from hpsim.documents.charts import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, blank, label
from hpsim.documents.language import in_chart
from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.engine.accounts import ACCOUNTS, energy_source
from hpsim.engine.component import is_built_in
from hpsim.engine.ports import HeatPort, WaterBody, WaterTap
from hpsim.engine.uses import ColdPort
from hpsim.engine.wiring import Wiring
from hpsim.physics.kernel import Vector
from hpsim.report.groups import firsts_of, group_label, groups_of
from hpsim.report.heat_flows import heat_flows_w
from hpsim.simulation.record import Record
from hpsim.units import JOULES_PER_KWH

# The ends that are not components. A component's name cannot hold a comma or start with a space.
NATURE, LOSSES, STORED, RELEASED = say(" Sun, air and ground"), say(" Losses"), say(" Stored"), say(" From storage")
# The heat that cooling takes from the loads. Drawn from a load, it would run in a ring.
COOLING = " Cooling"
# Flows below this share of the largest would be hairlines.
LEAST_SHARE = 1e-3

Flow = tuple[str, str, float]


def energy_flows(record: Record, wiring: Wiring) -> dict[tuple[str, str], float]:
    """Return the kWh of a mean year from each end to each other. A component's exchange with nature is netted.

    Like parts count as the first of their group.
    """
    first_of = firsts_of(groups_of(record.declared, wiring))
    net: dict[tuple[str, str], float] = defaultdict(float)
    for source, target, kwh in (*_boundary_flows(record), *_port_flows(record, wiring, first_of)):
        ends = first_of.get(source, source), first_of.get(target, target)
        if ends[::-1] in net:
            net[ends[::-1]] -= kwh / record.years
        else:
            net[ends] += kwh / record.years
    return {(ends if kwh > 0 else ends[::-1]): abs(kwh) for ends, kwh in net.items() if ends[0] != ends[1]}


def _boundary_flows(record: Record) -> Iterator[Flow]:
    for name, declared in record.declared.items():
        if {type(port) for port in declared.ports.values()} == {WaterBody}:
            continue  # a lake's own balance would dwarf the plant's
        if name in record.beside_plant:
            continue  # the meter has a picture of its own
        if any(field.account == "cooling_delivered" for field in declared.fields.values()):
            continue  # and a building's is no part of it
        balance, gained = record.ledger[name], {}
        for key, field in declared.fields.items():
            if field.account in ACCOUNTS and ACCOUNTS[field.account].source and field.ledger_sign:
                yield f" {words(energy_source(field.account, record.components[name]))}", name, balance.flows[key]
            elif field.ledger_sign > 0 and not field.books:
                gained[field.meaning] = balance.flows[key]
            elif field.ledger_sign < 0 and field.account != "heat_delivered":
                yield name, LOSSES, -balance.flows[key]
        net_kwh = sum(gained.values())
        own = not is_built_in(type(record.components[name])) and len(gained) == 1
        yield (LOSSES if net_kwh < 0 else f" {next(iter(gained))}" if own else NATURE), name, net_kwh
        yield name, (STORED if balance.stored > 0 else RELEASED), balance.stored


def _port_flows(record: Record, wiring: Wiring, first_of: Mapping[str, str]) -> Iterator[Flow]:
    for circuit in wiring.circuits:
        powers_w: dict[str, Vector] = {}
        for end in circuit:
            powers_w[first_of[end.component]] = powers_w.get(first_of[end.component], 0.0) + record.ports_w[end]
        yield from _circuit_flows(record, powers_w)
    for giver, taker, power_w in heat_flows_w(record, wiring, through_mains=False):
        yield giver.component, taker.component, record.kwh(power_w) * record.years
    for end, port in wiring.ports.items():
        given_kwh = -record.ledger[end.component].flows[end.name]
        if isinstance(port, ColdPort):
            yield COOLING, end.component, -given_kwh
        elif isinstance(port, WaterTap):
            yield end.component, wiring.before[end][0].component, given_kwh


def _circuit_flows(record: Record, powers_w: Mapping[str, Vector]) -> Iterator[Flow]:
    """Share each step's heat in a brine circuit from those who give it to those who take it, and net each pair."""
    names, power_w = list(powers_w), np.array(list(powers_w.values()))
    given_w, taken_w = np.maximum(-power_w, 0.0), np.maximum(power_w, 0.0)
    shares = taken_w / np.where(taken_w.any(axis=0), taken_w.sum(axis=0), 1.0)
    kwh = given_w @ shares.T * record.step_s / JOULES_PER_KWH
    for one, other in combinations(range(len(names)), 2):
        yield names[one], names[other], float(kwh[one, other] - kwh[other, one])


def end_totals(flows: dict[tuple[str, str], float]) -> dict[str, float]:
    """Return what each end passes on, which leaves out its losses as the tables do. A last end has what it gets."""
    passed: dict[str, float] = defaultdict(float)
    got: dict[str, float] = defaultdict(float)
    for (source, target), kwh in flows.items():
        passed[source] += 0.0 if target in (LOSSES, STORED) else kwh
        got[target] += kwh
    return {end: passed[end] or got[end] for end in dict.fromkeys(end for pair in flows for end in pair)}


def sankey(record: Record, wiring: Wiring) -> Any:
    """Return the Sankey diagram, in MWh a year."""
    flows = energy_flows(record, wiring)
    totals_kwh, least_kwh = end_totals(flows), LEAST_SHARE * max(flows.values(), default=0.0)
    flows = {ends: kwh / 1e3 for ends, kwh in flows.items() if kwh > least_kwh}
    ends = list(dict.fromkeys(end for pair in flows for end in pair))
    groups = groups_of(record.declared, wiring)

    def name_of(end: str) -> str:
        return in_chart(group_label(groups[end], record.declared, record.label) if end in groups else end.strip())

    def colour(source: str, target: str) -> str:
        if target in (LOSSES, STORED):
            return GREY
        if source.startswith(" "):
            return {NATURE: GREEN, RELEASED: GREY, COOLING: SKY, " Electricity": ORANGE}.get(source, PURPLE)
        heats = any(isinstance(port, HeatPort) for port in record.declared[source].ports.values())
        return VERMILION if heats else BLUE

    figure = blank(height=min(210 + 24 * len(ends), 700)).update_layout(margin_b=20)
    return figure.add_sankey(
        valuesuffix=" MWh",
        valueformat=",.4~r",
        textfont={"shadow": "none"},
        node={
            "label": [
                "<br>".join(
                    [
                        *map(html.escape, textwrap.wrap(name_of(end), 12, break_long_words=False)),
                        label(shown(totals_kwh[end] / 1e3)),
                    ]
                )
                for end in ends
            ],
            "hoverinfo": "none",  # plotly's own total would have the losses in it
            "color": "#3E4C59",
            "thickness": 9,
            "pad": 34,
            "align": "right",  # so that no band has to pass a source on its way
            "line": {"width": 0},
        },
        link={
            "source": [ends.index(source) for source, _ in flows],
            "target": [ends.index(target) for _, target in flows],
            "value": list(flows.values()),
            "color": [_pale(colour(*pair)) for pair in flows],
        },
    )


def _pale(colour: str) -> str:
    return f"rgba({','.join(str(int(colour[at : at + 2], 16)) for at in (1, 3, 5))},0.35)"
