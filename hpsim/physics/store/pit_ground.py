"""The ground round a pit, as half cross-sections on the ground solver (Morawetz 1982, appendix 2).

As in the report, the top of the bank is insulated, and the section's flows for each m² are scaled to the areas of
the bottom and the banks, without corners. A free side and a side that faces a neighbour each have a section.

The columns under the bank are cut so that its face runs through the centres of a diagonal of cells. Those are held
at the water's temperature, which puts the face in its true place where a staircase would not.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hpsim.physics.ground.conduction import Ground, advance_ground
from hpsim.physics.ground.grid import VOID, Section, build_ground, copy_of, graded, stored_j, subdivided
from hpsim.physics.ground.surroundings import REACH_M, SURFACE_M2_K_PER_W, Surroundings
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.store.pit import Pit, area_at_m2, bank_area_m2

AIR, DEEP, BOTTOM, BANK = range(4)

INSULATED_TOP_M = 0.9
CELL_M = 0.45
GROWTH = 1.6


class PitGround(NamedTuple):
    """One section. The two lengths turn its flows for each metre into flows of the module."""

    ground: Ground
    boundary_c: Vector
    heat_j: Vector
    bottom_length_m: float
    bank_length_m: float
    lining_j_per_m_k: float  # the soil in the lower halves of the held cells
    start_j: float = 0.0  # the energy in a module's ground before it has moved on


def pit_ground(pit: Pit, around: Surroundings, share: float, gap_m: float | None, refinement: int) -> PitGround:
    """Return the section for a share of the sides: free ones, or those with a neighbour across a gap."""
    kept = _untouched_section(pit, around, share, gap_m, refinement)  # type: ignore[arg-type]  # soils are frozen
    return kept._replace(ground=copy_of(kept.ground), boundary_c=kept.boundary_c.copy(), heat_j=kept.heat_j.copy())


@lru_cache(maxsize=16)  # most variants of a study share their pit
def _untouched_section(pit: Pit, around: Surroundings, share: float, gap_m: float | None, refinement: int) -> PitGround:
    soil, ground_c, insulation_m2_k_per_w, groundwater_depth_m = around
    top_m = min(INSULATED_TOP_M, 0.5 * pit.depth_m)
    dry_rows = max(1, round(top_m / CELL_M))
    wet_rows = max(2, round((pit.depth_m - top_m) / CELL_M))
    depths = np.concatenate([np.linspace(0, top_m, dry_rows + 1)[:-1], np.linspace(top_m, pit.depth_m, wet_rows + 1)])
    rim_m = 0.5 * pit.width_m
    foot_m = rim_m - pit.side_run * pit.depth_m
    floor = foot_m - graded(CELL_M, GROWTH, foot_m)[::-1]
    outside = graded(CELL_M, GROWTH, REACH_M if gap_m is None else 0.5 * gap_m)
    x_edges = np.concatenate([floor[:-1], rim_m - pit.side_run * depths[::-1], rim_m + outside[1:]])
    under_m = REACH_M if groundwater_depth_m is None else groundwater_depth_m - pit.depth_m
    z_edges = np.concatenate([depths, pit.depth_m + graded(CELL_M, GROWTH, under_m)[1:]])
    section = Section(subdivided(x_edges, refinement), subdivided(z_edges, refinement), [soil])

    rows = (len(depths) - 1) * refinement
    floor_columns = (len(floor) - 1) * refinement
    section.kind[0] = AIR
    section.kind[-1] = DEEP
    section.below_m2_k_per_w[0] = SURFACE_M2_K_PER_W
    # A step of the bank has more face than the slope that it stands for.
    step_m2_k_per_w = insulation_m2_k_per_w * (1.0 + pit.side_run) / math.hypot(1.0, pit.side_run)
    lining_m2 = 0.0
    for row in range(1, rows + 1):
        face = floor_columns + rows + 1 - row
        section.kind[row, : face + 1] = VOID
        if row > dry_rows * refinement:
            height_m = section.z_edges_m[row] - section.z_edges_m[row - 1]
            section.kind[row, face] = BANK
            half_cell_m2_k_per_w = 0.5 * height_m / soil.conductivity_w_per_m_k
            section.right_m2_k_per_w[row, face] = half_cell_m2_k_per_w * pit.side_run + step_m2_k_per_w
            section.below_m2_k_per_w[row, face] = half_cell_m2_k_per_w + step_m2_k_per_w
            # Behind insulation, the held cell's own soil follows the water only in part.
            following = half_cell_m2_k_per_w / (half_cell_m2_k_per_w + insulation_m2_k_per_w)
            lining_m2 += following * 0.5 * height_m**2 * pit.side_run
    section.kind[rows, 1 : floor_columns + 1] = BOTTOM
    section.below_m2_k_per_w[rows, 1 : floor_columns + 1] = insulation_m2_k_per_w
    wet_bank_m = (pit.depth_m - top_m) * math.hypot(1.0, pit.side_run)
    untouched = PitGround(
        ground=build_ground(section, ground_c),
        boundary_c=np.full(4, ground_c),
        heat_j=np.zeros(4),
        bottom_length_m=share * area_at_m2(pit, pit.depth_m) / foot_m,
        bank_length_m=share * bank_area_m2(pit, top_m) / wet_bank_m,
        lining_j_per_m_k=lining_m2 * soil.heat_capacity_j_per_m3_k,
    )
    return untouched._replace(start_j=ground_held_j(untouched))


@kernel
def ground_gain_j(section: PitGround, water_c: float, air_c: float, duration_s: float) -> tuple[float, float]:
    """Move a section on, and return the heat that it gives a module's water through the bottom and the banks."""
    boundary_c, heat_j = section.boundary_c, section.heat_j
    heat_j[AIR] = heat_j[DEEP] = heat_j[BOTTOM] = 0.0
    heat_j[BANK] = section.lining_j_per_m_k * (water_c - boundary_c[BANK])
    boundary_c[AIR] = air_c
    boundary_c[BOTTOM] = water_c
    boundary_c[BANK] = water_c
    advance_ground(section.ground, boundary_c, duration_s, heat_j)
    return -heat_j[BOTTOM] * section.bottom_length_m, -heat_j[BANK] * section.bank_length_m


@kernel
def ground_held_j(section: PitGround) -> float:
    """Return the energy in a module's ground, which is taken to be as long as its banks."""
    return section.bank_length_m * (stored_j(section.ground) + section.lining_j_per_m_k * section.boundary_c[BANK])


@kernel
def edge_gain_j(section: PitGround) -> float:
    """Return the heat that this ground got from the air and from the depths when it last moved on."""
    return section.bank_length_m * (section.heat_j[AIR] + section.heat_j[DEEP])


@kernel
def scaling_gain_j(section: PitGround) -> float:
    """Return the heat that it got meanwhile through the bottom that it has in excess of the module's."""
    return (section.bank_length_m - section.bottom_length_m) * section.heat_j[BOTTOM]
