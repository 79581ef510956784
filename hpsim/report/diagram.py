"""Draws a plant from its connections: sources to the left, loads to the right."""

from collections.abc import Callable, Mapping
from graphlib import TopologicalSorter
from html import escape
from itertools import pairwise
from typing import NamedTuple

from hpsim.documents.charts import BLUE, GREEN, GREY, ORANGE, SKY, VERMILION
from hpsim.documents.language import in_chart
from hpsim.documents.words import say
from hpsim.engine.component import declaration
from hpsim.engine.ports import BrineDrive
from hpsim.engine.wiring import Wiring
from hpsim.report.groups import firsts_of, group_label, groups_of
from hpsim.scenario.model import Definition

BOX_WIDTH, BOX_HEIGHT, COLUMN, ROW, MARGIN = 116, 46, 152, 68, 22
KEY_WIDTH = 120
# Longer names are squeezed, and then cut.
FITTING_NAME, LONGEST_NAME = 16, 25
OFFSET = 7  # of a line that would hide a line of heat
_STROKES = {
    "brine": (BLUE, ""),
    "heat": (VERMILION, ""),
    "cold": (SKY, ""),
    "water": (GREEN, "7 3"),
    "air": (ORANGE, "7 3"),
    "signal": (GREY, "2 3"),
}
_MEDIA = {
    "brine": say("Brine"),
    "heat": say("Heat"),
    "cold": say("Cooling"),
    "water": say("Water"),
    "air": say("Air"),
    "signal": say("Signal"),
}


class Link(NamedTuple):
    source: str
    target: str
    medium: str


def plant_svg(plant: Definition, label_of: Callable[[str], str] = str) -> str:
    """Return the diagram. Links that run against the grain, as the brine does back to its sources, go underneath."""
    declared = {name: declaration(part.cls) for name, part in plant.parts.items()}
    groups = groups_of(declared, plant.wiring)
    onward, back = _links(plant.wiring, firsts_of(groups))
    columns = _columns(list(groups), onward, back)
    routes = {link: _route(link, columns) for link in onward}
    places = _places(columns, list(routes.values()))
    floor = max(y for _, y in places.values()) + BOX_HEIGHT / 2
    heated = {link.target for link in onward if link.medium == "heat"}
    has_both = any(link.medium == "brine" and link.target in heated for link in onward)
    offsets = {"cold": OFFSET, "brine": -OFFSET if has_both else 0}
    shapes = [
        _line(_onward_path([places[stop] for stop in route]), link.medium, offsets.get(link.medium, 0))
        for link, route in routes.items()
    ]
    lanes = {lane: floor + 14 * (number + 1) for number, lane in enumerate(dict.fromkeys(link[::2] for link in back))}
    shapes += [
        _line(_back_path(places[link.source], places[link.target], lanes[link[::2]]), link.medium) for link in back
    ]
    shapes += [
        _box(
            in_chart(group_label(members, declared, label_of)),
            in_chart(declared[first].type_label),
            *places[first],
            is_stack=len(members) > 1,
        )
        for first, members in groups.items()
    ]
    media = [medium for medium in _STROKES if any(link.medium == medium for link in onward + back)]
    key_y = floor + 14 * len(lanes) + 26
    for number, medium in enumerate(media):
        x = MARGIN + KEY_WIDTH * number
        shapes += [
            _line(f"M{x} {key_y}h30", medium),
            f'<text x="{x + 36}" y="{key_y + 4}" fill="#566270">{in_chart(_MEDIA[medium])}</text>',
        ]
    width = max(max(x for x, _ in places.values()) + BOX_WIDTH / 2 + MARGIN, MARGIN + KEY_WIDTH * len(media))
    title = in_chart(say("The plant"))
    heads = "".join(
        f'<marker id="to-{medium}" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="4.5" markerHeight="4.5" '
        f'orient="auto"><path d="M0 0L8 4L0 8z" fill="{colour}"/></marker>'
        for medium, (colour, _) in _STROKES.items()
    )
    return (
        f'<svg viewBox="0 0 {width:g} {key_y + 12:g}" role="img" aria-label="{title}" font-size="12" '
        f'style="width: 100%; max-width: {1.1 * width:.0f}px; min-width: {0.55 * width:.0f}px">'
        f"<defs>{heads}</defs>{''.join(shapes)}</svg>"
    )


def _links(wiring: Wiring, first_of: Mapping[str, str]) -> tuple[list[Link], list[Link]]:
    """Return the links that can run from left to right, and the others."""
    reached = {name: {name} for name in first_of.values()}  # by the links that run onward so far
    onward: list[Link] = []
    back: list[Link] = []
    for source, target in wiring.links:
        link = Link(first_of[source.component], first_of[target.component], wiring.ports[source].medium)
        if isinstance(wiring.ports[source], BrineDrive) or link.source in reached[link.target]:
            back.append(link)
        else:
            onward.append(link)
            for ends in (ends for ends in reached.values() if link.source in ends):
                ends |= reached[link.target]
    back += (
        Link(first_of[source.component], first_of[target.component], "signal") for source, target in wiring.signals
    )
    return list(dict.fromkeys(onward)), list(dict.fromkeys(back))


def _columns(names: list[str], onward: list[Link], back: list[Link]) -> dict[object, int]:
    """Put each component as far to the right as it can be, and one that has only signals beside what it steers."""
    following = {name: [link.target for link in onward if link.source == name] for name in names}
    steps_to_end: dict[str, int] = {}
    for name in TopologicalSorter(following).static_order():
        steps_to_end[name] = max((steps_to_end[after] + 1 for after in following[name]), default=0)
    joined = {name for link in onward for name in link[:2]}
    for link in back:
        if link.source not in joined:
            steps_to_end[link.source] = steps_to_end[link.target]
    return {name: max(steps_to_end.values()) - steps_to_end[name] for name in names}


def _route(link: Link, columns: dict[object, int]) -> list[object]:
    """Return a link's stops. It gets a place of its own in each column that it passes, and so crosses no box."""
    passed = {(link, column): column for column in range(columns[link.source] + 1, columns[link.target])}
    columns.update(passed.items())
    return [link.source, *passed, link.target]


def _places(columns: dict[object, int], routes: list[list[object]]) -> dict[object, tuple[float, float]]:
    """Fill the columns from the right, each stop as level with those that it leads to as there is room for."""
    following: dict[object, list[object]] = {stop: [] for stop in columns}
    for route in routes:
        for stop, after in pairwise(route):
            following[stop].append(after)
    rows: dict[object, float] = {}
    for column in range(max(columns.values()), -1, -1):
        wanted = {
            stop: min((rows[after] for after in following[stop]), default=float("inf"))
            for stop in columns
            if columns[stop] == column
        }
        free = 0.0
        for stop in sorted(wanted, key=wanted.__getitem__):
            rows[stop] = max(free, wanted[stop]) if following[stop] else free
            free = rows[stop] + 1
    return {
        stop: (MARGIN + BOX_WIDTH / 2 + COLUMN * columns[stop], 4 + BOX_HEIGHT / 2 + ROW * rows[stop]) for stop in rows
    }


def _onward_path(stops: list[tuple[float, float]]) -> str:
    half, words = BOX_WIDTH / 2, []
    for number, ((x, y), (next_x, next_y)) in enumerate(pairwise(stops)):
        middle = (x + next_x) / 2
        words.append(f"{'L' if number else 'M'}{x + half:g} {y:g}H{middle - 4:g}V{next_y:g}H{next_x - half:g}")
    return "".join(words)


def _back_path(source: tuple[float, float], target: tuple[float, float], lane_y: float) -> str:
    """Leave by the lower right corner and arrive at the lower left, along the gaps between the columns."""
    (x, y), (to_x, to_y), half = source, target, BOX_WIDTH / 2
    return f"M{x + half:g} {y + 14:g}h7V{lane_y:g}H{to_x - half - 14:g}V{to_y + 14:g}h14"


def _line(path: str, medium: str, offset: int = 0) -> str:
    colour, dashes = _STROKES[medium]
    style = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes or "none"}"'
    if offset:
        style += f' transform="translate(0 {offset})"'
    return f'<path d="{path}" {style} stroke-linejoin="round" marker-end="url(#to-{medium})"/>'


def _box(name: str, type_label: str, x: float, y: float, is_stack: bool) -> str:
    def line(text: str, rise: int, style: str) -> str:
        short = text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 1]}…"
        if len(short) > FITTING_NAME + 2 * (rise > 0):
            style += f' textLength="{BOX_WIDTH - 8}" lengthAdjust="spacingAndGlyphs"'
        return f'<text x="{x:g}" y="{y + rise:g}" text-anchor="middle" {style}>{escape(short)}</text>'

    corner = f'x="{x - BOX_WIDTH / 2:g}" y="{y - BOX_HEIGHT / 2:g}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}"'
    cards = [f' transform="translate({shift} {shift})"' for shift in (6, 3) if is_stack] + [""]
    return (
        f"<g><title>{escape(name)}</title>"
        + "".join(f'<rect {corner} rx="6" fill="#F3F6F9" stroke="#AAB2BC"{moved}/>' for moved in cards)
        + line(name, 0 if name == type_label else -3, 'font-weight="600" fill="#1F2933"')
        + line("" if name == type_label else type_label, 13, 'font-size="11" fill="#566270"')
        + "</g>"
    )
