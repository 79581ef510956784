"""Joins kits to today's plant, as an installer would."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from hpsim.engine.network.connections import Link, line_of, lines_of
from hpsim.engine.ports import HeatLoad, HeatPort
from hpsim.engine.wiring import End, Wiring
from hpsim.errors import InputError
from hpsim.projects.kits import Kit

SENSOR = "SENSOR"


def connections_with(today: Wiring, kits: Sequence[Kit], removed: Collection[str], serves: dict[str, str]) -> list[str]:
    """Return an option's lines. ``removed`` are parts of today's plant, and ``serves`` has each new tank's use."""
    links = [*today.links, *today.signals]
    for medium in ("heat", "cold"):
        links = _with_producers(links, today, medium, _ends([getattr(kit.joins, medium) for kit in kits]))
    links = _without(links, today, removed)
    for kit in kits:
        if kit.joins.tank:
            links = _with_tank(links, today, kits, kit.joins.tank, serves)
    return [*_brine_lines(kits), *lines_of(links)]


def _ends(names: Sequence[str | None]) -> list[End]:
    return [End(*name.partition(".")[::2]) for name in dict.fromkeys(names) if name]


def _with_producers(links: list[Link], today: Wiring, medium: str, new: list[End]) -> list[Link]:
    """Put new producers in a row before each of today's rows. A building that only a backup served keeps that one."""
    givers = [end for end, port in today.ports.items() if isinstance(port, HeatPort) and port.medium == medium]
    charged = {end.component for end, port in today.ports.items() if isinstance(port, HeatLoad) and today.before[end]}
    firsts = [end for end in givers if today.after[end] and not today.before[end] and end.component not in charged]
    if not new or not firsts:
        return links
    return [*pairwise(new), *((new[-1], first) for first in firsts), *links]


def _without(links: list[Link], today: Wiring, removed: Collection[str]) -> list[Link]:
    """Take parts out, and join what came before each to what came after it."""
    for end in (end for end, port in today.ports.items() if end.component in removed and port.medium != "water"):
        bridged: list[Link] = []
        for source, target in links:
            bridged += (
                [(source, after) for start, after in links if start == end] if target == end else [(source, target)]
            )
        links = bridged
    kept = (link for link in links if link[0] != link[1] and not any(end.component in removed for end in link))
    return list(dict.fromkeys(kept))


def _with_tank(links: list[Link], today: Wiring, kits: Sequence[Kit], tank: str, serves: dict[str, str]) -> list[Link]:
    """Branch off after the last new producer, or else after today's last. The lines meet again at what followed it."""
    new = _ends([kit.joins.heat for kit in kits])
    loads = [end for end, port in today.ports.items() if isinstance(port, HeatLoad) and port.medium == "heat"]
    givers = new[-1:] or [source for source, target in links if target in loads and source.component not in serves]
    charge, heat = End(tank, "charge"), End(tank, "heat")
    onward = [link for link in links if link[0] in givers and link[1].component not in serves]
    if not onward:
        raise InputError(f"{tank} has nothing that could charge it. Add a kit with a heat pump.")
    branch = [*((giver, charge) for giver in dict.fromkeys(givers)), *((heat, target) for _, target in onward)]
    return [*branch, *(link for link in links if serves[tank] != "all" or link not in onward)]


def _brine_lines(kits: Sequence[Kit]) -> list[str]:
    """Lead the brine through all sources in series. A kit's sensor is that of the last source after it that has one."""
    sources = sorted((kit for kit in kits if kit.joins.source), key=lambda kit: kit.joins.place)
    drives = _ends([kit.joins.drive for kit in kits])
    if sources and not drives:
        raise InputError(f"The kit “{sources[0].name}” needs a heat pump on brine. Add a kit such as boreholes.")
    stops: list[End | str] = [
        *drives[:1],
        *(end for kit in sources for end in (kit.joins.source[0], kit.joins.source[-1])),
        *drives[:1],
    ]
    lines = [line_of(start, end) for start, end in zip(stops[::2], stops[1::2], strict=True)] if sources else []
    for kit in kits:
        later, own = kit.later_sensors(kits), kit.joins.connections
        if not later and any(SENSOR in line for line in own):
            raise InputError(f"The kit “{kit.name}” needs a source that it can warm. Add a kit such as boreholes.")
        lines += [line.replace(SENSOR, later[-1]) if later else line for line in own]
    return lines
