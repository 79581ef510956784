"""Every name with a dimension ends in its unit. This module reads units off names, and labels off meanings."""

import re

SECONDS_PER_HOUR = 3600.0
HOURS_PER_DAY = 24
HOURS_PER_YEAR = 365 * HOURS_PER_DAY
SECONDS_PER_DAY = SECONDS_PER_HOUR * HOURS_PER_DAY
JOULES_PER_KWH = 3.6e6

_SYMBOLS = {
    "c": "°C",
    "k": "K",
    "k2": "K²",
    "w": "W",
    "kw": "kW",
    "j": "J",
    "kwh": "kWh",
    "mwh": "MWh",
    "m": "m",
    "mm": "mm",
    "m2": "m²",
    "m3": "m³",
    "l": "l",
    "g": "g",
    "kg": "kg",
    "pa": "Pa",
    "kpa": "kPa",
    "s": "s",
    "min": "min",
    "h": "h",
    "hours": "h",
    "day": "day",
    "days": "days",
    "year": "year",
    "years": "years",
    "deg": "°",
    "percent": "%",
}


def split_unit(name: str) -> tuple[str, str]:
    """Return the words of a name and the unit that it ends in.

    >>> split_unit("conductivity_w_per_m_k")
    ('conductivity', 'W/(m K)')
    >>> split_unit("dwellings")
    ('dwellings', '')
    """
    words = name.partition("[")[0].split("_")  # a place in a profile has the profile's unit
    start = len(words)
    while start > 1 and (words[start - 1] in _SYMBOLS or words[start - 1] == "per"):
        start -= 1
    above, _, below = " ".join(_SYMBOLS.get(word, "/") for word in words[start:]).partition("/")
    above, below = above.strip(), " ".join(below.replace("/", " ").split())
    if below:
        above = f"{above or '1'}/({below})" if " " in below else f"{above or '1'}/{below}"
    return " ".join(words[:start]), above


def unit_of(name: str) -> str:
    """Return the unit that a name ends in, or an empty string."""
    return split_unit(name)[1]


def label_in(meaning: str) -> str:
    """Return the words that a client reads: the first sentence of a meaning, without a closing remark in brackets.

    >>> label_in("Brine pump efficiency (assumed)"), label_in("Fuel. Unset: diesel")
    ('Brine pump efficiency', 'Fuel')
    """
    return re.sub(r" \([^()]*\)$", "", meaning.partition(". ")[0].rstrip("."))
