"""Tells each port, before set-up, what lies at its other ends."""

import math
from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from hpsim.engine.component import Component, declaration, is_built_in, stands_by
from hpsim.engine.ports import FarEnd
from hpsim.engine.uses import ChargePort, PassingPort, UseLoad
from hpsim.engine.wiring import End, Wiring
from hpsim.errors import SettingError


def connect(parts: Mapping[str, Component], wiring: Wiring) -> None:
    """Tell the ports of components and junctions of their far ends, their branches, their fluid and their producers."""

    def port_at(end: End) -> Any:
        return getattr(parts[end.component], end.name)

    def far_end(end: End) -> FarEnd:
        port, component = wiring.ports[end], parts[end.component]
        told = {key: value for key in port.tells if (value := getattr(component, key, None)) is not None}
        return FarEnd(declaration(type(component)).type_name, type(port), told)

    for end in wiring.ports:
        port, before, after = port_at(end), wiring.before[end], wiring.after[end]
        port.before, port.after = list(map(far_end, before)), list(map(far_end, after))
        if not is_built_in(type(parts[end.component])):
            port.peers = [parts[far.component] for far in (*before, *after)]
    for end, count in wiring.branches.items():
        for member in port_at(end).branched:
            setattr(port_at(end), member, np.zeros(count))
    for end in wiring.shared:
        port_at(end).is_shared = True
    for end in wiring.only_filled:
        port_at(end).only_fills = True
    for flag in wiring.after_totals:
        reduce(getattr, str(flag.member).split(".")[:-1], port_at(flag.end)).after_totals = True
    for circuit in wiring.circuits:
        fluid = _fluid(parts, [end.component for end in circuit if end in wiring.loops])
        for end in circuit:
            port_at(end).fluid = fluid
    for (end, use), suppliers in wiring.suppliers.items():
        port = port_at(end)
        if isinstance(taker := port.inlet if isinstance(port, PassingPort) else port, UseLoad):
            _tell_of_producers(parts, end, taker, use, suppliers)


def _fluid(parts: Mapping[str, Component], owners: list[str]) -> Any:
    first, *others = (vars(parts[name])["fluid"] for name in owners)
    for name, fluid in zip(owners[1:], others, strict=True):
        if fluid != first:
            raise SettingError(
                f"components.{name}.fluid",
                f"differs from that of {owners[0]}, whose brine it shares. Give both the same.",
            )
    return first.properties()


def _tell_of_producers(
    parts: Mapping[str, Component], end: End, taker: UseLoad, use: str, suppliers: list[End]
) -> None:
    """A tank is filled by its first producer and by heat pumps. A backup helps only with a charge_c beyond those."""
    hottest_c = {each: _hottest_c(parts[each.component]) for each in suppliers}
    own = getattr(taker, use)
    own.hottest_c = max(hottest_c.values(), default=-math.inf)
    if isinstance(taker, ChargePort) and suppliers:
        fillers = [each for each in suppliers if each == suppliers[0] or not stands_by(parts[each.component])]
        if (getattr(parts[end.component], "charge_c", None) or -math.inf) > max(map(hottest_c.__getitem__, fillers)):
            fillers = suppliers
        own.filled_to_c = max(map(hottest_c.__getitem__, fillers))
        own.coolest_c = min(map(hottest_c.__getitem__, fillers))
        is_kept = getattr(parts[end.component], "serves", "all") in ("all", use)
        for each in fillers if is_kept else ():
            if served := getattr(getattr(parts[each.component], each.name), use, None):
                served.fills = True


def _hottest_c(producer: Component) -> float:
    return getattr(producer, "max_supply_c", None) or math.inf
