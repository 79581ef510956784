"""A small picture of each type of component, for the diagram of a plant and for the cards of the app."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from hpsim.documents.charts import BLUE, GREEN, ORANGE, SKY, VERMILION
from hpsim.inputs.files import read_toml

WIDTH, HEIGHT = 64, 48
INK, EARTH = "#3E4C59", "#E9DFCC"

# The fill and the stroke of each pen.
_PENS = {
    "line": ("none", INK),
    "body": ("#FFFFFF", INK),
    "solid": (INK, "none"),
    "earth": (EARTH, "none"),
    "grass": ("none", GREEN),
    "water": ("#CFE8F7", "none"),
    "warm": ("#F9D9C3", "none"),
    "ice": ("#FFFFFF", SKY),
    "brine": ("none", BLUE),
    "heat": ("none", VERMILION),
    "cold": ("none", SKY),
    "air": ("none", ORANGE),
    "flame": (VERMILION, "none"),
    "sun": (ORANGE, "none"),
    "cells": (BLUE, INK),
    "white": ("none", "#FFFFFF"),
}


@dataclass(frozen=True)
class Look:
    """One table of symbols.toml, which tells what its keys mean."""

    strokes: Sequence[tuple[str, str]] = ()
    like: str = ""
    variants: Mapping[str, str] = field(default_factory=dict)
    size: Sequence[str] = ()
    count: Sequence[str] = ()
    is_fitting: bool = False
    is_shared: bool = False
    covers_land: bool = False
    at_the_meter: int = 0


_LOOKS = {name: Look(**table) for name, table in read_toml(Path(__file__).with_suffix(".toml")).items()}
FITTINGS = tuple(name for name, each in _LOOKS.items() if each.is_fitting)


def look_of(type_name: str) -> Look:
    """Return how a type is drawn. A user's own type gets a plain box."""
    return _LOOKS.get(type_name, _LOOKS["other"])


@cache
def symbol(type_name: str) -> str:
    """Return the paths of a type's symbol, within ``WIDTH`` by ``HEIGHT``."""
    look = look_of(type_name)
    return symbol(look.like) if look.like else "".join(drawn(pen, path) for pen, path in look.strokes)


def drawn(pen: str, path: str, width: float = 1.6) -> str:
    """Return a path in the colours of the symbols."""
    fill, stroke = _PENS[pen]
    ends = 'stroke-linejoin="round" stroke-linecap="round"'
    return f'<path d="{path}" fill="{fill}" stroke="{stroke}" stroke-width="{width:g}" {ends}/>'


def symbol_svg(type_name: str) -> str:
    """Return a type's symbol as a picture for a web page. It is as wide as its place, and says nothing aloud."""
    return f'<svg class="symbol" viewBox="0 0 {WIDTH} {HEIGHT}" aria-hidden="true">{symbol(type_name)}</svg>'


@cache
def kit_svg(name: str) -> str:
    """Return the symbol of what a ready kit adds to a plant."""
    from hpsim.projects.kits import kit_named

    parts = [part for part in kit_named(name)[0].components.values() if part.get("type") not in (None, *FITTINGS)]
    added = [part for part in parts if not look_of(part["type"]).is_shared] or parts
    return symbol_svg(symbol_name(added[-1]["type"], added[-1]) if added else "")


def symbol_name(type_name: str, settings: Mapping[str, object]) -> str:
    """Return the name of a part's symbol, which is its type unless a setting makes it another thing."""
    variants = look_of(type_name).variants
    named = (variants.get(f"{key} = {value}") for key, value in settings.items() if isinstance(value, str))
    return next(filter(None, named), type_name)
