"""Warnings of wiring that runs, but cannot be what was meant. Each gives the line that mends it."""

from collections.abc import Iterator

from hpsim.documents.words import say
from hpsim.engine.component import is_built_in, stands_by
from hpsim.engine.history import is_ever, nil
from hpsim.engine.network.connections import line_of
from hpsim.engine.ports import BrinePort, HeatLoad, HeatPort
from hpsim.engine.uses import USES, ByUse, ChargePort, PassingPort
from hpsim.engine.wiring import End, Signal, Wiring
from hpsim.physics.kernel import Vector
from hpsim.simulation.record import Record

_USE_WORDS = {"heating": say("space heating"), "hot_water": say("hot water")}


def wiring_cautions(record: Record, wiring: Wiring) -> Iterator[tuple[str, str]]:
    """Yield each warning with the name of the component that it is about. A part of a year cannot show them."""
    if record.timeline.period:
        return
    plant = _Plant(record, wiring)
    for name, declared in record.declared.items():
        ends = [end for key in declared.ports if wiring.before[end := End(name, key)] or wiring.after[end]]
        messages = [message for end in ends for message in plant.of_uses(end)]
        if not messages and (message := plant.of_idleness(name, ends)):
            messages = [message]
        yield from ((name, message) for message in messages)


class _Plant:
    """Who wants each use, and which producers have a way to them."""

    def __init__(self, record: Record, wiring: Wiring) -> None:
        self.record, self.wiring = record, wiring
        loads = [
            end
            for end, port in wiring.ports.items()
            if isinstance(port, HeatLoad) and not isinstance(port, ChargePort) and wiring.before[end]
        ]
        # Cooling counts as the first use of its own rows.
        self.wanting = {use: [end for end in loads if self._wants(end, use)] for use in USES}
        self.asked = {(load, use): wiring.producers_for(load, use) for use in USES for load in self.wanting[use]}
        self.reached: dict[tuple[End, str], list[End]] = {}
        for (load, use), producers in self.asked.items():
            for producer in producers:
                self.reached.setdefault((producer, use), []).append(load)

    def _wants(self, load: End, use: str) -> bool:
        columns = self.record.traces[load.component].columns
        if not isinstance(self.wiring.ports[load], ByUse) or "hot_water_demand_w" not in columns:
            return use == "heating"
        hot_water_w = columns["hot_water_demand_w"]
        return is_ever(hot_water_w) if use == "hot_water" else bool((columns["demand_w"] > hot_water_w).any())

    def _given_w(self, end: End, use: str) -> Vector:
        return self.record.traces[end.component].columns.get(f"{use}_w", nil(self.record.steps))

    def _is_backup(self, end: End) -> bool:
        return stands_by(self.record.components[end.component])

    def _is_producer(self, end: End) -> bool:
        port = self.wiring.ports[end]
        is_passive = isinstance(port, PassingPort) or end.component in self.wiring.charged_at
        return isinstance(port, HeatPort) and not is_passive

    def of_uses(self, end: End) -> Iterator[str]:
        """Yield a warning for each use that a producer would serve, and is kept from."""
        if not (self._is_producer(end) and isinstance(self.wiring.ports[end], ByUse)):
            return
        serves = getattr(self.record.components[end.component], "serves", "all")
        for use, other in zip(USES, reversed(USES), strict=True):
            if serves not in ("all", use):
                continue
            if (end, use) in self.reached:
                message = self._comes_too_late(end, use)
            else:
                message = self._has_no_way(end, use, other)
            if message:
                yield message

    def _has_no_way(self, end: End, use: str, other: str) -> str | None:
        """The loads that count are those that it is wired to, and those for which only backups are left."""
        loads = [load for load in self.wanting[use] if self.wiring.ports[load].medium == "heat"]
        if not loads:
            return None
        onward = self._onward(end)
        cut_off = [load for load in loads if load in onward]
        if not cut_off and not self._is_backup(end):
            cut_off = [load for load in loads if all(map(self._is_backup, self.asked[load, use]))]
        if not cut_off:
            return None
        load = cut_off[0]
        backups = [each for each in self.wiring.suppliers[load, use] if self._is_backup(each)]
        backups = [each for each in backups if end not in self._onward(each)]
        return say(
            "It has no way to the {use} of {load}. Add the line '{line}'. If that is meant, set serves = \"{other}\".",
            use=_USE_WORDS[use],
            load=load.component,
            line=line_of(end, backups[0] if backups else load),
            other=other,
        )

    def _onward(self, start: End) -> set[End]:
        """Return all that a port leads to, also through tanks."""
        found, waiting = set(), [start]
        while waiting:
            if (end := waiting.pop()) not in found:
                found.add(end)
                waiting += self.wiring.after.get(end, ())
                waiting += [End(end.component, "heat")] if self.wiring.charged_at.get(end.component) == end else []
        return found

    def _comes_too_late(self, end: End, use: str) -> str | None:
        if self._is_backup(end) or is_ever(self._given_w(end, use)):
            return None
        load = self.reached[end, use][0]
        earlier = self.asked[load, use][: self.asked[load, use].index(end)]
        backups = [each for each in earlier if self._is_backup(each) and is_ever(self._given_w(each, use))]
        if not backups:
            return None
        return say(
            "It never gives {use}, since {backup} is asked first and leaves nothing. Put it before that one, as in "
            "'{line}'.",
            use=_USE_WORDS[use],
            backup=backups[0].component,
            line=line_of(end, backups[0], self._after_both(end, backups[0])),
        )

    def of_idleness(self, name: str, ends: list[End]) -> str | None:
        """Return a warning if a part never works. A backup that is never needed has done no wrong."""
        record, wiring = self.record, self.wiring
        if not record.declared[name].ports:
            return self._of_steering(name)
        givers = [end for end in ends if isinstance(wiring.ports[end], HeatPort)]
        if givers:
            return None if any(is_ever(record.ports_w[end]) for end in givers) else self._of_idle_giver(givers[0])
        passages = [end for end in ends if isinstance(wiring.ports[end], BrinePort)]
        if not passages or any(map(self._has_flow, passages)):
            return None
        owners = [owner for owner, loop in wiring.loops.items() if passages[0] in loop]
        if passages[0] in wiring.loops:
            return say("It never runs. Check what switches it on, or remove it.")
        if not any(map(self._has_flow, owners)):
            return None  # that is said of the owner
        return say("No brine ever passes it. Check the valve or splitter before it, and what steers that.")

    def _of_steering(self, name: str) -> str | None:
        declared = self.record.declared
        if not is_built_in(type(self.record.components[name])) or "on" not in declared[name].fields:
            return None
        if any(source.component == name for source, _ in self.wiring.signals):
            return None
        steered = (
            End(other, key)
            for key in ("open", "on", "enabled")
            for other, each in declared.items()
            if other != name and key in each.with_role("input")
        )
        return say(
            "It steers nothing. Add a line such as '{line}', or remove it.",
            line=line_of(f"{name}.on", next(steered, "...")),
        )

    def _has_flow(self, end: End) -> bool:
        flow, share = (self.record.history[Signal(end, member)] for member in ("flow_kg_per_s", "share"))
        return bool(flow @ share > 0.0)

    def _of_idle_giver(self, end: End) -> str | None:
        reached = [(load, use) for use in USES for load in self.reached.get((end, use), ())]
        if isinstance(self.wiring.ports[end], PassingPort) or not is_built_in(
            type(self.record.components[end.component])
        ):
            return None
        if not reached:
            return say("It never works, since no load after it wants what it serves. Change serves, or remove it.")
        load, use = reached[0]
        producers = self.asked[load, use]
        earlier = [each for each in producers[: producers.index(end)] if self._is_producer(each)]
        earlier = [each for each in earlier if is_ever(self.record.ports_w[each])]
        if not earlier or end.component in self.wiring.charged_at:
            return say("It never works. Check enabled, blocked and its limits of temperature, or remove it.")
        if self._is_backup(end):
            return None
        return say(
            "It never works. {first} is asked first and leaves it nothing. Remove it, or put it first, as in '{line}'.",
            first=earlier[0].component,
            line=line_of(end, earlier[0], self._after_both(end, earlier[0])),
        )

    def _after_both(self, end: End, earlier: End) -> End:
        """Return what two producers lead to, once they have changed places."""
        following = self.wiring.after[earlier][0]
        return self.wiring.after[end][0] if following == end else following
