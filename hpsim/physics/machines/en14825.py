"""The reference heating seasons of EN 14825: a building's load, and the supply temperature that it needs."""

from typing import Literal

import numpy as np

Season = Literal["average", "colder", "warmer"]
Medium = Literal["air", "brine", "water"]

NO_LOAD_C = 16.0
DESIGN_OUTDOOR_C = {"average": -10.0, "colder": -22.0, "warmer": 2.0}
# Assumed: what most makers choose.
USUAL_BIVALENT_C = {"average": -7.0, "colder": -15.0, "warmer": 2.0}
# What the standard takes if the degradation coefficient has not been measured.
USUAL_DEGRADATION = 0.9
# The source as it enters the machine. Air has this temperature only in the ratings of EN 14511 and EN 16147.
RATED_SOURCE_C = {"air": 7.0, "brine": 0.0, "water": 10.0}

# Tables 8 to 10: the outdoor temperatures, and the variable outlet for each design supply temperature.
_OUTDOOR_C = {"average": (-10, -7, 2, 7, 12), "colder": (-22, -15, -7, 2, 7, 12), "warmer": (2, 7, 12)}
_SUPPLY_C: dict[str, dict[int, tuple[int, ...]]] = {
    "average": {35: (35, 34, 30, 27, 24), 45: (45, 43, 37, 33, 28), 55: (55, 52, 42, 36, 30)},
    "colder": {35: (35, 32, 30, 27, 25, 24), 45: (45, 41, 38, 33, 30, 26), 55: (55, 49, 44, 37, 32, 28)},
    "warmer": {35: (35, 31, 26), 45: (45, 39, 31), 55: (55, 46, 34)},
}


def part_load(season: Season, outdoor_c: float) -> float:
    """Return the reference building's load over its design load.

    >>> round(part_load("average", 2.0), 2)
    0.54
    """
    return (NO_LOAD_C - outdoor_c) / (NO_LOAD_C - DESIGN_OUTDOOR_C[season])


def variable_supply_c(season: Season, design_supply_c: int, outdoor_c: float) -> float:
    """Return the supply temperature of a test with a variable outlet.

    >>> variable_supply_c("average", 55, 2.0)
    42.0
    """
    return float(np.interp(outdoor_c, _OUTDOOR_C[season], _SUPPLY_C[season][design_supply_c]))
