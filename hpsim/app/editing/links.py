"""A plant's connections as links between ports, which can be cut and joined. Their order is kept: branches have one."""

from itertools import product
from typing import Literal

from hpsim.engine.component import Declaration
from hpsim.engine.fields import REQUIRED
from hpsim.engine.network.connections import Link
from hpsim.engine.ports import BrineDrive, Port
from hpsim.engine.wiring import End

Shape = Literal["producer", "load", "drive", "passage", "split", "join", "body", "tap"]
Role = tuple[str, Shape]

_MEDIA = ("heat", "cold", "brine", "water", "air")


def role_of(port: Port) -> Role:
    """Return what a port carries, and its place in a network. Ports with one role can stand in for each other."""
    if isinstance(port, BrineDrive):
        return port.medium, "drive"
    if port.downstream[1] == 0:
        return port.medium, "tap" if port.medium == "water" else "load"
    if port.upstream[1] == 0:
        return port.medium, "body"
    if port.downstream[1] > 1 or port.upstream[1] > 1:
        return port.medium, "split" if port.downstream[1] > 1 else "join"
    return port.medium, "passage" if port.upstream[0] else "producer"


def main_port(declared: Declaration) -> str | None:
    """Return the port that says what a type is for."""
    ports = declared.ports
    return min(ports, key=lambda name: (ports[name].optional, _MEDIA.index(ports[name].medium)), default=None)


def main_role(declared: Declaration) -> Role | None:
    """Return the role of that port."""
    return role_of(declared.ports[name]) if (name := main_port(declared)) else None


def is_on_the_meter(declared: Declaration) -> bool:
    """Tell whether a type only makes, stores or uses electricity, and so needs no links."""
    return not declared.ports and any(field.account for field in declared.fields.values())


def is_other_electricity(declared: Declaration) -> bool:
    """Tell whether a type is the building's own use of electricity."""
    return any(field.account == "other_electricity" for field in declared.fields.values())


class Links:
    """The parts of a plant and the links between them, signals included."""

    def __init__(self, parts: dict[str, Declaration], links: list[Link], settings: dict[str, dict]) -> None:
        self.parts, self.links, self._settings = parts, links, settings

    def role(self, end: End) -> Role | None:
        """Return a port's role. A signal has none."""
        port = self.parts[end.component].ports.get(end.name)
        return role_of(port) if port else None

    def ends(self, role: Role) -> list[End]:
        """Return the plant's ports that have a role."""
        every = [End(name, port) for name, declared in self.parts.items() for port in declared.ports]
        return [end for end in every if self.role(end) == role]

    def before(self, end: End) -> list[End]:
        return [source for source, target in self.links if target == end]

    def after(self, end: End) -> list[End]:
        return [target for source, target in self.links if source == end]

    def around(self, end: End) -> tuple[list[End], list[End]]:
        return self.before(end), self.after(end)

    def is_linked(self, end: End) -> bool:
        return any(end in link for link in self.links)

    def row(self, load: End) -> list[End]:
        """Return the producers of a load, from the first."""
        row = [load]
        while before := self.before(row[0]):
            row.insert(0, before[0])
        return row[:-1]

    def insert(self, end: End, before: End) -> None:
        """Put a port in the way to another."""
        for number, (source, target) in enumerate(self.links):
            if target == before:
                self.links[number : number + 1] = [(source, end), (end, target)]
                return
        first = next((number for number, link in enumerate(self.links) if link[0] == before), len(self.links))
        self.links.insert(first, (end, before))

    def exchange(self, first: End, second: End) -> None:
        """Let two ports change places."""
        other = {first: second, second: first}
        self.links = [(other.get(source, source), other.get(target, target)) for source, target in self.links]

    def bridge(self, ends: list[End]) -> None:
        """Take out some ports of one part and one medium, and join what came before them to what came after."""
        arriving = [link for link in self.links if link[1] in ends]
        leaving = [link for link in self.links if link[0] in ends]
        if arriving and leaving and not any(role[1] == "drive" for end in ends if (role := self.role(end))):
            medium = (self.role(ends[0]) or ("", ""))[0]
            pairs = product(arriving, leaving) if medium in ("heat", "cold") else [(arriving[0], leaving[0])]
            for (source, taken_out), (_, target) in pairs:
                if source != target and (source, target) not in self.links:
                    self.links.insert(self.links.index((source, taken_out)), (source, target))
        self.links = [link for link in self.links if link[0] not in ends and link[1] not in ends]

    def remove(self, name: str) -> None:
        """Take out a part, and close the gaps."""
        ports = self.parts[name].ports
        for medium in _MEDIA:
            self.bridge([End(name, port) for port in ports if ports[port].medium == medium])
        self.links = [link for link in self.links if name not in (link[0].component, link[1].component)]
        del self.parts[name]

    def settle(self) -> list[str]:
        """Take out every part that is left without work or without what it needs, and return their names."""
        removed: list[str] = []
        while True:
            self._drop_dead_networks()
            idle = next((name for name in self.parts if self._is_idle(name)), None)
            if idle is None:
                return removed
            self.remove(idle)
            removed.append(idle)

    def _drop_dead_networks(self) -> None:
        """Drop the links of a circuit that nothing drives, and of a row that ends in no load."""
        ends = {end for link in self.links for end in link}
        alive = {end for end in ends if (role := self.role(end)) is None or role[1] in ("drive", "load", "body")}
        while reached := {end for link in self.links if alive.intersection(link) for end in link} - alive:
            alive |= reached
        self.links = [link for link in self.links if link[0] in alive]

    def _is_idle(self, name: str) -> bool:
        declared = self.parts[name]
        for key, port in declared.ports.items():
            end = End(name, key)
            counts, shape = (len(self.before(end)), len(self.after(end))), role_of(port)[1]
            least = 2 if shape == "join" else port.upstream[0], 2 if shape == "split" else port.downstream[0]
            is_optional = port.optional or bool(self.after(End(name, port.unless)))
            if (counts[0] < least[0] or counts[1] < least[1]) and (any(counts) or not is_optional):
                return True
        for key, field in declared.with_role("input").items():
            if (
                field.default is REQUIRED
                and key not in self._settings.get(name, {})
                and not self.before(End(name, key))
            ):
                return True
        if is_on_the_meter(declared) or (len(self.parts) == 1 and not declared.ports):
            return False
        return not any(
            source.component == name or (target.component == name and self.role(target))
            for source, target in self.links
        )
