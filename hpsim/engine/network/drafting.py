"""Checks a plant's connections, and has each network of them wired."""

from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from hpsim.engine.air import air_wires, join_air
from hpsim.engine.component import Declaration, declaration
from hpsim.engine.network.brine import wire_circuit
from hpsim.engine.network.connections import Link, links_in
from hpsim.engine.network.heat import wire_heat
from hpsim.engine.network.ordering import order
from hpsim.engine.network.planning import Member
from hpsim.engine.wiring import ASK, KEY, End, Signal, Wire, Wiring
from hpsim.errors import SettingError


def draft(members: Sequence[Member], connections: Sequence[str]) -> Wiring:
    """Return the wiring that the lines describe, or raise a SettingError."""
    declared = {member.name: declaration(member.cls) for member in members}
    ports = {End(name, key): port for name, each in declared.items() for key, port in each.ports.items()}
    links = links_in(connections, declared)
    wiring = Wiring(
        ports,
        links=[link for link in links if link[0] in ports or link[1] in ports],
        signals=[link for link in links if link[0] not in ports and link[1] not in ports],
    )
    join_air(wiring)
    for link in wiring.links:
        _check_link(wiring, *link)
    wiring.wires += _signal_wires(wiring, declared)
    _check_ends(wiring)

    by_medium: dict[str, list[Link]] = {"brine": [], "heat": [], "cold": [], "water": [], "air": []}
    for link in wiring.links:
        by_medium[ports[link[0]].medium].append(link)
    for circuit in _networks(by_medium["brine"]):
        wire_circuit(wiring, circuit)
    wire_heat(wiring, by_medium["heat"] + by_medium["cold"], {member.name: member.serves for member in members})
    wiring.wires += _water_wires(wiring, by_medium["water"])
    wiring.wires += air_wires(wiring, by_medium["air"])
    wiring.blocks = order([*declared, *wiring.junctions], wiring)
    return wiring


def _networks(links: Sequence[Link]) -> list[list[Link]]:
    """Return the links of each set of ports that are joined."""
    islands = list(nx.connected_components(nx.Graph(links)))
    island_of = {end: number for number, ends in enumerate(islands) for end in ends}
    networks: list[list[Link]] = [[] for _ in islands]
    for link in links:
        networks[island_of[link[0]]].append(link)
    return networks


def _check_link(wiring: Wiring, source: End, target: End) -> None:
    media = [wiring.ports[end].medium if end in wiring.ports else "a number" for end in (source, target)]
    if media[0] != media[1]:
        raise SettingError(KEY, f"joins {source} ({media[0]}) to {target} ({media[1]}). Join like to like.")
    if source == target:
        raise SettingError(KEY, f"joins {source} to itself. Remove that connection.")


def _signal_wires(wiring: Wiring, declared: Mapping[str, Declaration]) -> Iterator[Wire]:
    fed = set()
    for source, target in wiring.signals:
        giver, taker = (declared[end.component].fields[end.name] for end in (source, target))
        if taker.role != "input" or giver.role == "input":
            raise SettingError(KEY, f"leads {source} to {target}. A number goes from an output to an input.")
        if target in fed:
            raise SettingError(KEY, f"feeds {target} twice. Remove one of the connections.")
        fed.add(target)
        still = giver.role != "output"  # states and series stand still within a sweep
        yield Wire(Signal(source), Signal(target), late=taker.late or still, reaches=(ASK,))


def _check_ends(wiring: Wiring) -> None:
    """Refuse an arrow that points the wrong way, and a port that lacks a connection."""
    sides = [
        (end, port, word, others, limits)
        for end, port in wiring.ports.items()
        for word, others, limits in (
            ("into", wiring.before[end], port.upstream),
            ("out of", wiring.after[end], port.downstream),
        )
    ]
    for end, port, word, others, (_, most) in sides:
        if len(others) > most and (most == 0 or port.medium == "water"):
            remedy = "A collector or an intake lies in one body of water." if most else _turned(wiring, end, others[0])
            raise SettingError(KEY, f"leads {word} {end} from or to {' and '.join(map(str, others))}. {remedy}")
    for end, port, word, others, (fewest, _) in sides:
        if len(others) < fewest and not _may_be_left(wiring, end):
            example = f"... -> {end}" if word == "into" else f"{end} -> ..."
            raise SettingError(
                KEY,
                f"leaves {end} unconnected: no {port.medium} goes {word} it. Add '{example}' or remove the component.",
            )


def _turned(wiring: Wiring, end: End, other: End) -> str:
    """Return the remedy for an arrow that leaves a last port, or enters a first."""
    port, others = wiring.ports[end], wiring.ports[other]
    if port.downstream[1] or others.downstream[1]:
        is_closed = (end, other) in wiring.links and (other, end) in wiring.links
        return "Remove that arrow: a line has the way back in it." if is_closed else "Turn the arrow round."
    giver = wiring.before[end][0] if wiring.before[end] else "..."
    return f"Each needs a line of its own. Write '{giver} -> {other}' in place of that arrow."


def _may_be_left(wiring: Wiring, end: End) -> bool:
    port = wiring.ports[end]
    if wiring.before[end] or wiring.after[end]:
        return False
    return port.optional or bool(wiring.after.get(End(end.component, port.unless)))


def _water_wires(wiring: Wiring, links: Sequence[Link]) -> Iterator[Wire]:
    for body, tap in links:
        branch = wiring.branches.get(body, 0)
        wiring.branches[body] = branch + 1
        yield Wire(Signal(body, "temperature_c", branch), Signal(tap, "temperature_c"))
        yield Wire(Signal(tap, "heat_w"), Signal(body, "heat_w", branch), late=True)
