"""Draws one part of the diagram: its symbol, its plan if it lies in the ground, its name and its figures."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from hpsim.engine.plans import Plan
from hpsim.physics.borehole.holes import ends_m
from hpsim.report.symbols import HEIGHT, WIDTH, drawn, symbol

FITTING_SIZE, LINE_HEIGHT = 32, 15
_NARROWEST, _WIDEST = 84, 124
CHIP_WIDTH, CHIP_HEIGHT = 150, 36
# The lines meet a part this far below its top.
JOINT = 30
DARK, SOFT = "#1F2933", "#566270"
_PLAN_SIZE = 48
# A letter's mean width over its height. Text that does not fit is made smaller, and then cut.
_LETTER, _SMALLEST_TEXT = 0.57, 9.0


class Card(NamedTuple):
    """What is shown of a part. ``name`` is its key, and ``about`` is told when the pointer rests on it."""

    name: str
    label: str
    about: str
    symbol: str
    lines: list[str]
    plan: str = ""
    is_stack: bool = False


def card_width(card: Card) -> int:
    """Return the width that its text needs. A plant of many parts must fit a page at a size that can be read."""
    letters = max([1.15 * len(card.label), *map(len, card.lines)])
    return _WIDEST if card.plan else min(max(_NARROWEST, 2 * round(6 * _LETTER * letters) + 10), _WIDEST)


def card_height(lines: int) -> int:
    return HEIGHT + 14 + LINE_HEIGHT * (lines + 1)


def card_svg(card: Card, x: float, top: float, height: float) -> str:
    """Return a part of the plant, centred on ``x``."""
    width = card_width(card)
    left = x - WIDTH / 2 - (_PLAN_SIZE + 4) / 2 * bool(card.plan)
    shapes = [
        _frame(x - width / 2 + shift, top + shift, width - 2 * shift, height) for shift in (6, 3) if card.is_stack
    ]
    shapes += [_frame(x - width / 2, top, width, height), _placed(symbol(card.symbol), left, top + 6)]
    shapes += [_placed(card.plan, left + WIDTH + 3, top + 6)] if card.plan else []
    base, room = top + HEIGHT + 21, width - 8
    shapes.append(_text(card.label, x, base, room, 12.5, f'font-weight="600" fill="{DARK}"'))
    shapes += [_text(line, x, base + LINE_HEIGHT * (at + 1), room, 12) for at, line in enumerate(card.lines)]
    return _part(card, shapes)


def fitting_svg(card: Card, x: float, y: float) -> str:
    """Return a valve, a pump or a joint, which needs no words."""
    half, scale = FITTING_SIZE / 2, 0.55
    picture = _placed(symbol(card.symbol), x - WIDTH * scale / 2, y - HEIGHT * scale / 2, scale)
    return _part(card, [_frame(x - half, y - half, FITTING_SIZE, FITTING_SIZE), picture])


def chip_svg(card: Card, x: float, top: float) -> str:
    """Return a controller, with the parts that it reads."""
    left, room = x - CHIP_WIDTH / 2, CHIP_WIDTH - 36
    shapes = [_frame(left, top, CHIP_WIDTH, CHIP_HEIGHT), _placed(symbol(card.symbol), left + 1, top + 6, 0.5)]
    shapes.append(_text(card.label, x + 14, top + (15 if card.lines else 22), room, 12, f'fill="{DARK}"'))
    shapes += [_text(line, x + 14, top + 29, room, 11) for line in card.lines]
    return _part(card, shapes)


def holes_plan(plan: Plan) -> str:
    """Return the plot and the holes from above, to scale and with north up."""
    tops_m, bottoms_m = (ends[:, :2] for ends in ends_m(plan.bores))
    corners_m = np.array(plan.outline_m).reshape(-1, 2)
    all_m = np.vstack([tops_m, bottoms_m, corners_m])
    middle_m, span_m = (all_m.min(axis=0) + all_m.max(axis=0)) / 2, np.ptp(all_m, axis=0).max()
    scale = (_PLAN_SIZE - 12) / max(span_m, 1.0) * np.array([1, -1])
    tops, bottoms, corners = (
        [f"{x:.1f} {y:.1f}" for x, y in _PLAN_SIZE / 2 + (each - middle_m) * scale]
        for each in (tops_m, bottoms_m, corners_m)
    )
    legs = "".join(f"M{top}L{bottom}" for top, bottom in zip(tops, bottoms, strict=True) if top != bottom)
    dots = "".join(f"M{top}h.01" for top in tops)
    shapes = [_land(), drawn("grass", f"M{'L'.join(corners)}z", 1) if corners else ""]
    shapes += [drawn("brine", legs, 0.6) if legs else "", drawn("brine", dots, min(4.5, 14 / math.sqrt(len(tops))))]
    return "".join(shapes)


def loop_plan() -> str:
    """Return the area of a ground loop from above. Its shape is not known, so it is a square."""
    return _land() + drawn("brine", "M7 41V7" + "h3.4v34h3.4V7" * 5, 1) + drawn("grass", "M4 4h40v40H4z", 1)


def _land() -> str:
    return drawn("earth", f"M1 1H{_PLAN_SIZE - 1}V{_PLAN_SIZE - 1}H1z")


def _part(card: Card, shapes: Sequence[str]) -> str:
    return f'<g data-part="{escape(card.name)}"><title>{escape(card.about)}</title>{"".join(shapes)}</g>'


def _frame(left: float, top: float, width: float, height: float) -> str:
    size = f'width="{width:g}" height="{height:g}"'
    return f'<rect x="{left:g}" y="{top:g}" {size} rx="7" fill="#F6F8FA" stroke="#D0D6DD"/>'


def _placed(shapes: str, left: float, top: float, scale: float = 1.0) -> str:
    return f'<g transform="translate({left:g} {top:g}) scale({scale:g})">{shapes}</g>'


def _text(text: str, x: float, y: float, room: float, size: float, style: str = f'fill="{SOFT}"') -> str:
    most = int(room / (_LETTER * _SMALLEST_TEXT))
    short = text if len(text) <= most else f"{text[: most - 1]}…"
    size = min(size, room / (_LETTER * max(len(short), 1)))
    return f'<text x="{x:g}" y="{y:g}" font-size="{size:.3g}" text-anchor="middle" {style}>{escape(short)}</text>'
