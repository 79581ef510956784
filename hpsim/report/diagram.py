"""Draws a plant from its connections, in plain SVG. The controllers stand above it, and the returns run below."""

from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from hpsim.documents.charts import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from hpsim.documents.language import in_chart
from hpsim.documents.words import say
from hpsim.engine.component import Declaration, declaration
from hpsim.engine.plans import DeclaredPlan
from hpsim.report.diagram_layout import Link, columns_of, links_of, route_of, rows_of
from hpsim.report.groups import firsts_of, group_label, groups_of
from hpsim.report.part_cards import (
    CHIP_HEIGHT,
    CHIP_WIDTH,
    FITTING_SIZE,
    JOINT,
    SOFT,
    Card,
    card_height,
    card_svg,
    card_width,
    chip_svg,
    fitting_svg,
    holes_plan,
    loop_plan,
)
from hpsim.report.part_facts import facts
from hpsim.report.symbols import FITTINGS, look_of, symbol_name
from hpsim.scenario.model import Definition
from hpsim.simulation.result import Run, record_of

MARGIN, GAP, ROW_GAP, LANE, KEY_WIDTH = 16, 24, 12, 11, 112
OFFSET = 7  # of a line that would hide a line of heat
_STROKES = {
    "brine": (BLUE, ""),
    "heat": (VERMILION, ""),
    "cold": (SKY, ""),
    "water": (GREEN, "7 3"),
    "air": (ORANGE, "7 3"),
    "electricity": (PURPLE, ""),
    "signal": (GREY, "2 3"),
}
_MEDIA = {
    "brine": say("Brine"),
    "heat": say("Heat"),
    "cold": say("Cooling"),
    "water": say("Water"),
    "air": say("Air"),
    "electricity": say("Electricity"),
    "signal": say("Signal"),
}


class Box(NamedTuple):
    """Where a part lies. Lines meet it at ``y``, and ``reach`` is half the width of its column."""

    x: float
    y: float
    half: float
    reach: float
    top: float


def plant_svg(plant: Definition, label_of: Callable[[str], str] = str, run: Run | None = None) -> str:
    """Return the diagram. With a run of the plant, it has the temperatures and the energies."""
    declared = {name: declaration(part.cls) for name, part in plant.parts.items()}
    groups = groups_of(declared, plant.wiring)
    first_of = firsts_of(groups)
    cards = {first: _card(plant, declared, members, label_of, run) for first, members in groups.items()}
    signals = [
        Link(first_of[one.component], first_of[other.component], "signal") for one, other in plant.wiring.signals
    ]
    signals = list(dict.fromkeys(signals))
    types = {name: declared[name].type_name for name in groups}
    steering = [name for name in groups if not declared[name].ports and any(name == link.source for link in signals)]
    controllers = [name for name in steering if not look_of(types[name]).at_the_meter]
    controllers = controllers if len(controllers) < len(groups) else []
    parts = [name for name in groups if name not in controllers]
    onward, back = links_of(plant.wiring, first_of)
    onward += _cables(types)
    back += [link for link in signals if link.source in parts and link.target in parts]

    columns = columns_of(parts, onward, back)
    routes = {link: route_of(link, columns) for link in onward}
    sizes = _sizes({name: cards[name] for name in parts}, rows := rows_of(columns, list(routes.values())))
    boxes, floor = _boxes(columns, rows, sizes, top=CHIP_HEIGHT + 44 if controllers else 4)
    lanes = {lane: floor + LANE * (at + 1) for at, lane in enumerate(dict.fromkeys(link[::2] for link in back))}
    chips = _chips(controllers, signals, boxes)

    shapes = list(_pipes(routes, boxes))
    shapes += [
        _line(_back_path(boxes[each.source], boxes[each.target], lanes[each[::2]]), each.medium) for each in back
    ]
    shapes += _orders(signals, chips, boxes, rows)
    for name, card in cards.items():
        if name in chips:
            read = [cards[link.source].label for link in signals if link.target == name and link.source in parts]
            shapes.append(chip_svg(card._replace(lines=[", ".join(read)] if read else []), chips[name], LANE))
        elif card.symbol in FITTINGS:
            shapes.append(fitting_svg(card, *boxes[name][:2]))
        else:
            shapes.append(card_svg(card, boxes[name].x, boxes[name].top, sizes[name][1]))
    media = [medium for medium in _STROKES if any(link.medium == medium for link in onward + back + signals)]
    key_y = floor + LANE * len(lanes) + 20
    rights = [*(box.x + box.reach for box in boxes.values()), *(x + CHIP_WIDTH / 2 for x in chips.values())]
    return _framed([*shapes, *_key(media, key_y)], max(*rights, KEY_WIDTH * len(media)) + MARGIN, key_y + 10)


def _card(
    plant: Definition,
    declared: Mapping[str, Declaration],
    members: list[str],
    label_of: Callable[[str], str],
    run: Run | None,
) -> Card:
    name = members[0]
    part, own = plant.parts[name], declared[name]
    label, type_label = in_chart(group_label(members, declared, label_of)), in_chart(own.type_label)
    component = record_of(run).components[name] if run else part.build()
    settings = {key: getattr(component, key) for key in own.with_role("parameter")} | part.derived
    figures: list[Any] = [run.summary["components"].get(each, {}) if run else {} for each in members]
    lines = [in_chart(each) for each in facts(own.type_name, settings, figures, not (run and run.summary["period"]))]
    if run is None and label.lower().replace("_", " ") != type_label.lower():
        lines.insert(0, type_label)
    plans = [chart.rule(component) for chart in own.charts.values() if isinstance(chart, DeclaredPlan)]
    plan = holes_plan(plans[0]) if plans and plans[0] else loop_plan() if look_of(own.type_name).covers_land else ""
    about = label if label == type_label else f"{label} ({type_label})"
    return Card(name, label, about, symbol_name(own.type_name, settings), lines, plan, len(members) > 1)


def _cables(types: Mapping[str, str]) -> list[Link]:
    places = {name: place for name, kind in types.items() if (place := look_of(kind).at_the_meter)}
    stages = [[name for name in places if places[name] == place] for place in sorted(set(places.values()))]
    return [Link(one, other, "electricity") for near, far in pairwise(stages) for one in near for other in far]


def _sizes(cards: Mapping[str, Card], rows: Mapping[object, int]) -> dict[object, tuple[float, float]]:
    """Return each stop's width and height. The cards of a row are equally high."""
    lines: dict[int, int] = {}
    for name, card in cards.items():
        lines[rows[name]] = max(lines.get(rows[name], 0), len(card.lines))
    sizes: dict[object, tuple[float, float]] = dict.fromkeys(rows, (0, 0))
    for name, card in cards.items():
        is_small = card.symbol in FITTINGS
        sizes[name] = (
            (FITTING_SIZE, JOINT + FITTING_SIZE / 2) if is_small else (card_width(card), card_height(lines[rows[name]]))
        )
    return sizes


def _boxes(
    columns: Mapping[object, int], rows: Mapping[object, int], sizes: Mapping[object, tuple[float, float]], top: float
) -> tuple[dict[object, Box], float]:
    """Return the boxes, and the height below which there are none. A row in which lines only pass is thin."""
    widths, heights = [0.0] * (max(columns.values()) + 1), [0.0] * (max(rows.values()) + 1)
    for stop, (width, height) in sizes.items():
        widths[columns[stop]] = max(widths[columns[stop]], width)
        heights[rows[stop]] = max(heights[rows[stop]], height)
    lefts = list(accumulate((width + GAP for width in widths), initial=MARGIN))
    tops = list(accumulate((height + ROW_GAP for height in heights), initial=top))
    boxes = {}
    for stop, (width, _) in sizes.items():
        reach, row = widths[columns[stop]] / 2, rows[stop]
        y = tops[row] + min(JOINT, heights[row])
        boxes[stop] = Box(
            lefts[columns[stop]] + reach, y, width / 2, reach, tops[row] if width != FITTING_SIZE else y - width / 2
        )
    return boxes, tops[-1] - ROW_GAP


def _chips(controllers: list[str], signals: list[Link], boxes: Mapping[object, Box]) -> dict[str, float]:
    """Put each controller as nearly above what it steers as there is room for."""
    wanted = {
        name: min((boxes[link.target].x for link in signals if link.source == name and link.target in boxes), default=0)
        for name in controllers
    }
    chips, free = {}, 4 + CHIP_WIDTH / 2
    for name in sorted(wanted, key=wanted.__getitem__):
        chips[name] = max(free, wanted[name])
        free = chips[name] + CHIP_WIDTH + ROW_GAP
    return chips


def _pipes(routes: Mapping[Link, list[object]], boxes: Mapping[object, Box]) -> Iterator[str]:
    heated = {link.target for link in routes if link.medium == "heat"}
    has_both = any(link.medium == "brine" and link.target in heated for link in routes)
    offsets = {"cold": OFFSET, "brine": -OFFSET if has_both else 0}
    for link, route in routes.items():
        stops, offset = [boxes[stop] for stop in route], offsets.get(link.medium, 0)
        path = f"M{stops[0].x + stops[0].half:g} {stops[0].y:g}"
        for box in stops[1:]:
            path += f"H{box.x - box.reach - GAP / 2 - 2 + offset / 2:g}V{box.y:g}H{box.x - box.half:g}"
        yield _line(path, link.medium, offset)


def _back_path(source: Box, target: Box, lane_y: float) -> str:
    """Leave on the right and arrive on the left, below the other lines, along the gaps between the columns."""
    start, end = (box.y + min(24, box.half - 6) for box in (source, target))
    down, up = source.x + source.reach + 4, target.x - target.reach - 10
    return f"M{source.x + source.half:g} {start:g}H{down:g}V{lane_y:g}H{up:g}V{end:g}H{target.x - target.half:g}"


def _orders(
    signals: list[Link], chips: Mapping[str, float], boxes: Mapping[object, Box], rows: Mapping[object, int]
) -> Iterator[str]:
    """Yield a line from each controller to what it steers. What it reads is written on it."""
    bottom = LANE + CHIP_HEIGHT
    for at, link in enumerate(each for each in signals if each.source in chips):
        x = chips[link.source]
        if link.target in chips:
            yield _line(f"M{x:g} {LANE}V1H{chips[link.target] - 20:g}V{LANE}", "signal")
            continue
        box = boxes[link.target]
        way_down = f"H{box.x - box.reach - 7:g}V{box.top - ROW_GAP + 3:g}" if rows[link.target] else ""
        yield _line(f"M{x:g} {bottom}v{7 + 6 * (at % 3)}{way_down}H{box.x:g}V{box.top:g}", "signal")


def _key(media: list[str], y: float) -> Iterator[str]:
    for at, medium in enumerate(media):
        x = MARGIN + KEY_WIDTH * at
        yield _line(f"M{x} {y:g}h30", medium)
        yield f'<text x="{x + 36}" y="{y + 4:g}" fill="{SOFT}">{in_chart(_MEDIA[medium])}</text>'


def _line(path: str, medium: str, offset: int = 0) -> str:
    colour, dashes = _STROKES[medium]
    style = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes or "none"}"'
    if offset:
        style += f' transform="translate(0 {offset})"'
    return f'<path d="{path}" {style} stroke-linejoin="round" marker-end="url(#to-{medium})"/>'


def _framed(shapes: list[str], width: float, height: float) -> str:
    heads = "".join(
        f'<marker id="to-{medium}" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="4.5" markerHeight="4.5" '
        f'orient="auto"><path d="M0 0L8 4L0 8z" fill="{colour}"/></marker>'
        for medium, (colour, _) in _STROKES.items()
    )
    return (
        f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="{in_chart(say("The plant"))}" font-size="12" '
        f'style="width: 100%; max-width: {1.1 * width:.0f}px; min-width: {min(0.75 * width, 640):.0f}px">'
        f"<defs>{heads}</defs>{''.join(shapes)}</svg>"
    )
