"""The heat of hoses without ice, read from a table while their flow stays the same.

The equations are slow to solve, and a run asks for them some ten thousand times a year. The table agrees with them
to nine digits, which is what a plant's loops are solved to.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from hpsim.physics.interpolation import cubic_at
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.store.shedding_hose import ice_free_heat_w

# The heat is smooth in the fourth root of the temperature difference. These roots span 0.07 to 57 K.
FIRST_ROOT, LAST_ROOT = 0.5, 2.75
NODES = 512
SPACING = (LAST_ROOT - FIRST_ROOT) / (NODES - 1)
# The processor works on several nodes at once, but a call must wait for the one before.
CALLS_WORTH_A_TABLE = NODES // 2


@dataclass
class BareHoses:
    """The hoses and the flow of the latest calls, how many calls in a row had them, and their table."""

    rate_w_per_k: float = 0.0
    length_m: float = 0.0
    wall_m_k_per_w: float = 0.0
    calls: int = 0
    heat_w_per_k: Vector = field(default_factory=lambda: np.zeros(NODES))


@kernel
def bare_heat_w(
    kept: BareHoses,
    rate_w_per_k: float,
    length_m: float,
    diameter_m: float,
    wall_m_k_per_w: float,
    difference_k: float,
    film_ratio: float,
) -> float:
    """Return ``ice_free_heat_w``. Calls that share ``kept`` must have the same diameter and film ratio.

    The table is made once the calls have cost as much as it does, so a flow that keeps changing loses little.
    """
    if rate_w_per_k != kept.rate_w_per_k or length_m != kept.length_m or wall_m_k_per_w != kept.wall_m_k_per_w:
        kept.rate_w_per_k = rate_w_per_k
        kept.length_m = length_m
        kept.wall_m_k_per_w = wall_m_k_per_w
        kept.calls = 0
    if kept.calls < CALLS_WORTH_A_TABLE:
        kept.calls += 1
        if kept.calls == CALLS_WORTH_A_TABLE:
            _fill(kept, diameter_m, film_ratio)
    place = (math.sqrt(math.sqrt(abs(difference_k))) - FIRST_ROOT) / SPACING
    if kept.calls == CALLS_WORTH_A_TABLE and 1.0 <= place < NODES - 2.0:
        return difference_k * cubic_at(kept.heat_w_per_k, place)
    return ice_free_heat_w(rate_w_per_k, length_m, diameter_m, wall_m_k_per_w, difference_k, film_ratio)


@kernel
def _fill(kept: BareHoses, diameter_m: float, film_ratio: float) -> None:
    for node in range(NODES):
        difference_k = (FIRST_ROOT + node * SPACING) ** 4
        heat_w = ice_free_heat_w(
            kept.rate_w_per_k, kept.length_m, diameter_m, kept.wall_m_k_per_w, difference_k, film_ratio
        )
        kept.heat_w_per_k[node] = heat_w / difference_k
