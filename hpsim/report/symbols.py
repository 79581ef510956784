"""A small picture of each type of component, for the diagram of a plant and for the cards of the app."""

from functools import cache

from hpsim.documents.charts import BLUE, GREEN, ORANGE, SKY, VERMILION

WIDTH, HEIGHT = 64, 48
INK, EARTH = "#3E4C59", "#E9DFCC"
# These only steer the brine. They are drawn small.
FITTINGS = ("valve", "mixer", "splitter", "controller", "pump")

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

Strokes = list[tuple[str, str]]


def _circle(x: float, y: float, radius: float) -> str:
    half = f"a{radius:g} {radius:g} 0 1 0"
    return f"M{x - radius:g} {y:g}{half} {2 * radius:g} 0{half} {-2 * radius:g} 0z"


def _fan(x: float, y: float) -> Strokes:
    blades = "c-7-9 7-9 0 0c9-7 9 7 0 0c7 9-7 9 0 0c-9 7-9-7 0 0"
    return [("body", _circle(x, y, 10)), ("solid", f"M{x} {y}{blades}")]


def _flame(x: float, y: float) -> tuple[str, str]:
    return "flame", f"M{x} {y}c1 6 7 8 7 14a7 7 0 0 1-14 0c0-3 1-5 3-7c0 2 1 3 2 3c1-3 0-6 2-10z"


def _snowflake(x: float, y: float) -> tuple[str, str]:
    return "cold", f"M{x} {y - 7}v14m-6-3.5l12-7m-12 0l12 7"


def _bolt(x: float, y: float) -> tuple[str, str]:
    return "sun", f"M{x + 2} {y - 9}l-8 10h5l-1 8l8-10h-5z"


_HOUSE = [("body", "M13 22v22h38V22L32 6z"), ("line", "M8 26L32 6l24 20")]
_HEATED = [*_HOUSE, ("heat", "M23 28v11m6-11v11m6-11v11m6-11v11M21 31h22M21 36h22")]
_GROUND = [("earth", "M2 12h60v34H2z"), ("grass", "M2 12h60")]
_LAKE = [("earth", "M2 14h60v32H2z"), ("water", "M4 14c3 20 10 27 28 27s25-7 28-27z"), ("cold", "M4 14h56")]
_TANK = [
    ("warm", "M20 24V10q0-7 12-7t12 7v14z"),
    ("water", "M20 24v14q0 7 12 7t12-7V24z"),
    ("line", "M20 10q0-7 12-7t12 7v28q0 7-12 7t-12-7z"),
]
_SUN = [("sun", _circle(10, 10, 5)), ("air", "M10 1v1m0 16v1M1 10h1m16 0h1M3.5 3.5l1 1m11 11l1 1m0-13l-1 1")]
_PANEL = "M24 16h37L49 43H12z"
_MACHINE = [("body", "M6 7h52v34H6z"), ("heat", "M53 13l-5 4 5 3.5-5 3.5 5 3.5-5 3.5 5 4")]
_ON_BRINE = [*_MACHINE, ("brine", "M11 13l5 4-5 3.5 5 3.5-5 3.5 5 3.5-5 4")]
_EXCHANGER = [("body", "M20 8h24v32H20z"), ("line", "M20 40L44 8")]
_JOINT = [("brine", "M10 24h44M32 24v18"), ("solid", _circle(32, 24, 5))]

_SYMBOLS: dict[str, Strokes] = {
    "heat_pump": [*_ON_BRINE, ("line", _circle(32, 24, 10) + "M26 16l15 4M26 32l15-4")],
    "fired_heat_pump": [*_ON_BRINE, _flame(32, 13)],
    "air_heat_pump": [*_MACHINE, *_fan(24, 24), ("line", "M41 7v34")],
    "chiller": [("body", "M6 7h52v34H6z"), *_fan(21, 24), _snowflake(45, 24)],
    "dry_cooler": [("body", "M4 9h56v28H4z"), *_fan(19, 23), *_fan(45, 23), ("line", "M10 37v7M54 37v7")],
    "boiler": [("body", "M36 10V3h7v7"), ("body", "M17 10h30v35H17z"), _flame(32, 17)],
    "district_heating": [("heat", "M4 15h56"), ("brine", "M4 33h56"), *_EXCHANGER],
    "waste_heat": [("body", "M6 44V24l13-8v8l13-8v8h12V14h9v30z"), ("heat", "M46 10q-3-4 0-8m6 8q-3-4 0-8M13 35h32")],
    "heat_main": [*_GROUND, ("heat", "M2 25h60"), ("brine", "M2 35h60")],
    "buffer_tank": [("heat", "M10 13h10m24 0h10"), ("brine", "M10 36h10m24 0h10"), *_TANK],
    "cylinder": [*_TANK, ("heat", "M10 24h28l-12 4 12 4-12 4H10M44 11h11v6"), ("cold", "M55 21v2m0 4v2")],
    "house_load": _HEATED,
    "billed_load": _HEATED,
    "building": _HEATED,
    "load_profile": _HEATED,
    "cooling_load": [*_HOUSE, _snowflake(32, 31)],
    "electric_load": [*_HOUSE, _bolt(32, 31)],
    "pool": [
        ("water", "M5 24h54v18H5z"),
        ("line", "M5 18v24h54V18M40 36V13q0-5 5-5M48 36V13q0-5 5-5M40 20h8m-8 8h8"),
        ("cold", "M9 24q3-3 6 0t6 0 6 0 6 0"),
    ],
    "borehole_field": [*_GROUND, ("brine", "M12 4v36a2 2 0 0 0 5 0V8h12v32a2 2 0 0 0 5 0V8h12v32a2 2 0 0 0 5 0V4")],
    "ground_loop": [*_GROUND, ("brine", "M12 4v15h41a3 3 0 0 1 0 7H18a3 3 0 0 0 0 7h35a3 3 0 0 1 0 7H7V4")],
    "pipe": [*_GROUND, ("brine", "M2 25h60M2 33h60")],
    "groundwater": [
        *_GROUND,
        ("water", "M2 29h60v17H2z"),
        ("brine", "M17 41V5h30v36M13 23l4-5 4 5M43 18l4 5 4-5"),
    ],
    "lake": _LAKE,
    "water_temperature": _LAKE,
    "lake_collector": [*_LAKE, ("brine", "M8 4l8 28h30a2.5 2.5 0 0 0 0-6H20L14 4")],
    "lake_intake": [*_LAKE, ("brine", "M8 4l12 28h14"), ("body", "M34 28h10v8H34zM39 28v8")],
    "ice_store": [
        *_GROUND,
        ("water", "M7 12l11 28h28l11-28z"),
        ("ice", "M7 12l3 8h44l3-8zM22 24h4v4h-4zM37 23h4v4h-4z"),
        ("brine", "M20 36l4-4 4 4 4-4 4 4 4-4 4 4"),
    ],
    "ice_tank": [
        *_GROUND,
        ("water", "M14 17h36v25H14z"),
        ("ice", "M19 22h26v16H19z"),
        ("line", "M14 17h36v25H14z"),
        ("brine", "M24 4v30h5.5v-8h5v8H40V4"),
    ],
    "solar_absorber": [*_SUN, ("body", _PANEL), ("brine", "M27 21h27l-3 6H25l-3 6h27l-2 5H19")],
    "photovoltaics": [*_SUN, ("cells", _PANEL), ("white", "M36 17L25 42M48 17L37 42M21 25h35M17 34h35")],
    "battery": [("solid", "M52 19h5v10h-5z"), ("body", "M9 11h43v26H9z"), _bolt(31, 24)],
    "wind_convector": [
        ("air", "M2 15h14q5 0 4-5M5 24h17M2 33h14q5 0 4 5"),
        ("brine", "M31 7v34m6-34v34m6-34v34m6-34v34m6-34v34"),
        ("line", "M27 7h32M27 41h32M31 41v5m24-5v5"),
    ],
    "exhaust_air": [*_HOUSE, ("air", "M32 41V1m-4 5l4-5 4 5"), ("brine", "M20 31l4-5 4 5 4-5 4 5 4-5 4 5")],
    "brine_supply": [("brine", "M4 24h56"), ("body", _circle(32, 24, 15)), ("line", "M32 28l7-11M22 24h2m16 0h2")],
    "pump": [("body", _circle(32, 24, 18)), ("solid", "M24 10l25 14-25 14z")],
    "valve": [("body", "M10 11v26l44-26v26zM32 24L21 45h22z"), ("line", "M32 24V6m-8 0h16")],
    "mixer": _JOINT,
    "splitter": _JOINT,
    "controller": [("body", "M12 6h40v36H12z"), ("line", "M18 33h17V15M29 33V15h17")],
}
_OTHER: Strokes = [("body", "M10 7h44v34H10z"), ("line", _circle(32, 24, 7))]


@cache
def symbol(type_name: str) -> str:
    """Return the paths of a type's symbol, within ``WIDTH`` by ``HEIGHT``. A user's own type gets a plain box."""
    return "".join(drawn(pen, path) for pen, path in _SYMBOLS.get(type_name, _OTHER))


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

    parts = kit_named(name)[0].components
    added = [part for part in parts.values() if part.get("type") not in (None, "heat_pump", *FITTINGS)]
    main = added[-1] if added else parts.get("heat_pump", {})
    return symbol_svg(symbol_name(main.get("type", ""), main))


def symbol_name(type_name: str, settings: dict[str, object]) -> str:
    """Return the name of a part's symbol, which is its type unless a setting makes it another thing."""
    if type_name == "heat_pump" and settings.get("drive", "electric") != "electric":
        return "fired_heat_pump"
    if type_name == "buffer_tank" and settings.get("serves") == "hot_water":
        return "cylinder"
    return type_name
