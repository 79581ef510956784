"""Checks a plant's connections and turns them into wires, each of which carries one number."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from hpsim.engine.component import Declaration
from hpsim.engine.fields import REQUIRED
from hpsim.engine.graph import Graph
from hpsim.engine.ports import BrineDrive, BrineJoin, BrineSplit, HeatLoad, Port
from hpsim.engine.uses import USES, ByUse
from hpsim.errors import SettingError, suggest

KEY = "plant.connections"


class End(NamedTuple):
    """A port or a field of one component."""

    component: str
    name: str

    def __str__(self) -> str:
        return f"{self.component}.{self.name}"


class Signal(NamedTuple):
    """One number: a plain field or a member of a port. In a profile or a port's branches, ``branch`` says which."""

    end: End
    member: str | None = None
    branch: int | None = None

    def __str__(self) -> str:
        branch = "" if self.branch is None else f"[{self.branch + 1}]"
        return f"{self.end}.{self.member}{branch}" if self.member else f"{self.end}{branch}"


class Wire(NamedTuple):
    """Carries a signal. A late wire is not read within a sweep, so it puts no order on the components."""

    source: Signal
    target: Signal
    late: bool = False
    gather: Literal["copy", "sum", "least", "most"] = "copy"


@dataclass
class Wiring:
    """The connections of a plant, understood. ``links`` joins ports, in the order written."""

    connections: tuple[str, ...]
    ports: dict[End, Port]
    links: Graph[End]
    wires: list[Wire] = field(default_factory=list)
    owners: dict[End, End] = field(default_factory=dict)
    pauses: list[Wire] = field(default_factory=list)  # late wires of available shares, to be carried in this order

    def branches(self, end: End) -> list[End]:
        """Return the far ends of a port with branches."""
        return list(self.links.pred[end] if isinstance(self.ports[end], BrineJoin) else self.links.succ[end])


def wire(declared: Mapping[str, Declaration], connections: Sequence[str]) -> Wiring:
    """Return the wiring that lines such as ``a.brine -> b.brine -> a.brine`` describe, or raise a SettingError."""
    ports = {End(name, key): port for name, each in declared.items() for key, port in each.ports.items()}
    wiring = Wiring(tuple(connections), ports, Graph(ports))
    for line in connections:
        ends = [_end(word.strip(), declared) for word in line.replace("→", "->").split("->")]
        if len(ends) < 2:
            raise SettingError(KEY, f"has {line!r}, which joins nothing. Write 'a.port -> b.port'.")
        for source, target in pairwise(ends):
            if source in wiring.ports or target in wiring.ports:
                _link(wiring, source, target)
            else:
                wiring.wires.append(_plain_wire(wiring, declared, source, target))
    _check_counts(wiring)
    for members in wiring.links.islands():
        if len(network := sorted(members)) > 1:
            wiring.wires += _NETWORKS[wiring.ports[network[0]].medium](wiring, network)
    return wiring


def check_inputs(wiring: Wiring, name: str, declared: Declaration, settings: Mapping[str, object]) -> None:
    """Refuse an input that has neither a connection, a setting nor a default."""
    fed = {each.target.end for each in wiring.wires}
    for key, each in declared.with_role("input").items():
        if each.default is REQUIRED and settings[key] is None and End(name, key) not in fed:
            raise SettingError(KEY, f"leaves the input {name}.{key} unconnected. Connect an output to it, or set it.")


def _end(word: str, declared: Mapping[str, Declaration]) -> End:
    component, _, name = word.partition(".")
    if component not in declared:
        component = next((each for each in declared if each.lower() == component.lower()), component)
    if component not in declared:
        raise SettingError(KEY, f"names {component!r}, which is not a component. {suggest(component, declared)}")
    each = declared[component]
    names = [*each.ports, *each.with_role("input", "output", "state", "series")]
    name = name if name in names else name.lower()
    if name not in names:
        raise SettingError(
            KEY, f"names {word!r}, which is not a port, input or output of {each.type_name}. {suggest(name, names)}"
        )
    return End(component, name)


def _link(wiring: Wiring, source: End, target: End) -> None:
    media = [wiring.ports[end].medium if end in wiring.ports else "a number" for end in (source, target)]
    if media[0] != media[1]:
        raise SettingError(KEY, f"joins {source} ({media[0]}) to {target} ({media[1]}). Join like to like.")
    if source == target or target in wiring.links.succ[source]:
        how = "itself" if source == target else f"{target} twice"
        raise SettingError(KEY, f"joins {source} to {how}. Remove that connection.")
    wiring.links.add_edge(source, target)


def _plain_wire(wiring: Wiring, declared: Mapping[str, Declaration], source: End, target: End) -> Wire:
    taker = declared[target.component].fields[target.name]
    if taker.role != "input" or declared[source.component].fields[source.name].role == "input":
        raise SettingError(KEY, f"leads {source} to {target}. A number goes from an output to an input.")
    if any(each.target.end == target for each in wiring.wires):
        raise SettingError(KEY, f"feeds {target} twice. Remove one of the connections.")
    # States and series stand still within a sweep.
    still = declared[source.component].fields[source.name].role != "output"
    return Wire(Signal(source), Signal(target), late=taker.late or still)


def _check_counts(wiring: Wiring) -> None:
    sides = [
        (end, port, word, list(others), limits)
        for end, port in wiring.ports.items()
        for word, others, limits in (
            ("into", wiring.links.pred[end], port.upstream),
            ("out of", wiring.links.succ[end], port.downstream),
        )
    ]
    for end, port, word, others, (_, most) in sides:
        if len(others) > most:
            remedy = _CROWDED[port.medium] if most else "Turn the arrow round."
            raise SettingError(KEY, f"leads {word} {end} from or to {' and '.join(map(str, others))}. {remedy}")
    for end, port, word, others, (fewest, _) in sides:
        if len(others) < fewest and not (port.optional and not wiring.links.pred[end] and not wiring.links.succ[end]):
            example = f"... -> {end}" if word == "into" else f"{end} -> ..."
            raise SettingError(
                KEY,
                f"leaves {end} unconnected: no {port.medium} goes {word} it. Add '{example}' or remove the component.",
            )


_CROWDED = {
    "brine": "Branch a circuit with a splitter and join it with a mixer.",
    "heat": "Put the producers in one row that ends in one load.",
    "cold": "Put the producers in one row that ends in one load.",
    "water": "A collector or an intake lies in one body of water.",
}


def _brine_wires(wiring: Wiring, circuit: list[End]) -> Iterator[Wire]:
    owner = _owner(wiring, circuit)
    for end in circuit:
        wiring.owners[end] = owner
        joins = isinstance(wiring.ports[end], BrineJoin)
        for branch, before in enumerate(wiring.links.pred[end]):
            inlet = Signal(end, "branch_c", branch) if joins else Signal(end, "inlet_c")
            yield Wire(Signal(before, "outlet_c"), inlet)
            if end != owner:
                for member in ("flow_kg_per_s", "share"):
                    target = Signal(end, f"branch_{member}", branch) if joins else Signal(end, member)
                    yield Wire(_setter_between(wiring, before, end, member), target)
        if end != owner:
            yield Wire(Signal(owner, "mode"), Signal(end, "mode"))
            yield Wire(Signal(end, "friction_w"), Signal(owner, "friction_w"), late=True, gather="sum")
    wiring.pauses += _pause_wires(wiring, circuit, owner)


def _pause_wires(wiring: Wiring, circuit: list[End], owner: End) -> Iterator[Wire]:
    """Let a part that pauses stop the branch that it lies in, or the whole circuit if it lies in none."""
    onward = Graph(edges=((before, end) for before in circuit for end in wiring.links.succ[before] if end != owner))
    order = onward.in_order()
    # For each end, the branches that all of its brine has come through, from the outermost.
    within: dict[End, list[Signal]] = {owner: [Signal(owner, "available_share")]}
    for end in order[1:]:
        ways = [within[before] + _branch_between(wiring, before, end) for before in onward.pred[end]]
        within[end] = [branch for branch in ways[0] if all(branch in way for way in ways)]
    for end in reversed(order[1:]):
        own = Signal(end, "available_share")
        for after in wiring.links.succ[end]:
            for branch in _branch_between(wiring, end, after):
                yield Wire(branch._replace(member="branch_used"), branch, late=True, gather="least")
                yield Wire(branch, own, late=True, gather="most")
        yield Wire(own, within[end][-1], late=True, gather="least")


def _branch_between(wiring: Wiring, before: End, after: End) -> list[Signal]:
    if not isinstance(wiring.ports[before], BrineSplit):
        return []
    return [Signal(before, "branch_available_share", wiring.branches(before).index(after))]


def _owner(wiring: Wiring, circuit: list[End]) -> End:
    owners = [end for end in circuit if isinstance(wiring.ports[end], BrineDrive)]
    names = ", ".join(end.component for end in owners or circuit)
    if not owners:
        raise SettingError(
            KEY, f"has nothing that drives the brine through {names}. Lead it through a heat pump or a pump."
        )
    if len(owners) > 1:
        raise SettingError(
            KEY,
            f"has one brine circuit driven by {names}. Give each a circuit of its own. A heat pump has its own "
            "brine pump, which its input circulate keeps running.",
        )
    if cycle := wiring.links.among(end for end in circuit if end not in owners).cycle():
        ring = " -> ".join(source.component for source, _ in cycle)
        raise SettingError(KEY, f"leads brine round {ring} without passing {names}. Every branch must return to it.")
    return owners[0]


def _setter_between(wiring: Wiring, before: End, after: End, member: str) -> Signal:
    """Return the signal that sets a link's flow or share, so that components on the way need not hand it on."""
    while not isinstance(wiring.ports[before], BrineDrive | BrineSplit | BrineJoin):
        before, after = next(iter(wiring.links.pred[before])), before
    if isinstance(wiring.ports[before], BrineSplit):
        return Signal(before, f"branch_{member}", wiring.branches(before).index(after))
    return Signal(before, member)


def _row_wires(wiring: Wiring, row: list[End]) -> Iterator[Wire]:
    load = next((end for end in row if isinstance(wiring.ports[end], HeatLoad)), None)
    if load is None:
        medium = wiring.ports[row[0]].medium
        raise SettingError(KEY, f"leads {medium} round {', '.join(map(str, row))} to no load. End the row in a load.")
    for end in row:
        for after in wiring.links.succ[end]:
            yield from _demand_wires(wiring, load, end)
            yield from _delivery_wires(wiring, end, after)


def _demand_wires(wiring: Wiring, load: End, producer: End) -> Iterator[Wire]:
    members = ("demand_w", "supply_c", "return_c")
    if not isinstance(wiring.ports[producer], ByUse):
        pairs = [(member, member) for member in members]
    elif isinstance(wiring.ports[load], ByUse):
        pairs = [("demand_w", "demand_w"), *((f"{use}.{member}",) * 2 for use in USES for member in members)]
    else:
        pairs = [("demand_w", "demand_w"), *((member, f"heating.{member}") for member in members)]
    return (Wire(Signal(load, source), Signal(producer, target)) for source, target in pairs)


def _delivery_wires(wiring: Wiring, producer: End, after: End) -> Iterator[Wire]:
    """Carry each use's heat from the last producer that knows the uses, and the total where one end does not."""
    port = wiring.ports[after]
    late = isinstance(port, HeatLoad) and port.late
    if not (isinstance(wiring.ports[producer], ByUse) and isinstance(port, ByUse)):
        yield Wire(Signal(producer, "delivered_w"), Signal(after, "received_w"), late=late)
    knowing: End | None = producer
    while knowing and not isinstance(wiring.ports[knowing], ByUse):
        knowing = next(iter(wiring.links.pred[knowing]), None)
    if knowing and isinstance(port, ByUse):
        for use in USES:
            yield Wire(Signal(knowing, f"{use}.delivered_w"), Signal(after, f"{use}.passed_w"), late=late)


def _water_wires(wiring: Wiring, network: list[End]) -> Iterator[Wire]:
    for body in network:
        for branch, tap in enumerate(wiring.links.succ[body]):
            yield Wire(Signal(body, "temperature_c", branch), Signal(tap, "temperature_c"))
            yield Wire(Signal(tap, "heat_w"), Signal(body, "heat_w", branch), late=True)


_NETWORKS = {"brine": _brine_wires, "heat": _row_wires, "cold": _row_wires, "water": _water_wires}
