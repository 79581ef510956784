"""Properties of brines, from Melinder (2010) by way of SecondaryCoolantProps, and a table for calcium chloride."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from hpsim.physics.fluids import calcium_chloride as table
from hpsim.physics.kernel import Matrix, kernel

Solute = Literal["ethylene-glycol", "propylene-glycol", "ethanol", "methanol", "calcium-chloride"]

_LIBRARY_NAMES = {
    "ethylene-glycol": "ethylene_glycol",
    "propylene-glycol": "propylene_glycol",
    "ethanol": "ethyl_alcohol",
    "methanol": "methyl_alcohol",
}
# Where the data for glycols end. Those of the other brines end at 40 °C.
WARMEST_GLYCOL_C = 100.0
# Straight lines between this many temperatures give the viscosity within 0.3 %.
TABLE_ROWS = 65
# The columns of such a table.
PROPERTIES = ("density_kg_per_m3", "heat_capacity_j_per_kg_k", "viscosity_pa_s", "conductivity_w_per_m_k")


@dataclass(unsafe_hash=True)
class Fluid:
    """A brine at one temperature.

    One that follows its temperature also has a ``table``, with rows evenly from its freezing point to ``warmest_c``.
    """

    density_kg_per_m3: float
    heat_capacity_j_per_kg_k: float
    viscosity_pa_s: float
    conductivity_w_per_m_k: float
    freezing_point_c: float
    warmest_c: float = math.inf
    table: Matrix = field(default_factory=lambda: np.zeros((0, len(PROPERTIES))), compare=False, repr=False)


@kernel
def take_properties(local: Fluid, fluid: Fluid, temperature_c: float) -> None:
    """Give ``local`` a brine's properties at a temperature. Beyond the table, those of its end hold."""
    rows = fluid.table
    if len(rows) == 0:
        local.density_kg_per_m3 = fluid.density_kg_per_m3
        local.heat_capacity_j_per_kg_k = fluid.heat_capacity_j_per_kg_k
        local.viscosity_pa_s = fluid.viscosity_pa_s
        local.conductivity_w_per_m_k = fluid.conductivity_w_per_m_k
        return
    span_share = (temperature_c - fluid.freezing_point_c) / (fluid.warmest_c - fluid.freezing_point_c)
    place = min(span_share, 1.0) * (len(rows) - 1) if span_share > 0.0 else 0.0
    row = min(int(place), len(rows) - 2)
    local.density_kg_per_m3 = _between(rows, row, 0, place - row)
    local.heat_capacity_j_per_kg_k = _between(rows, row, 1, place - row)
    local.viscosity_pa_s = _between(rows, row, 2, place - row)
    local.conductivity_w_per_m_k = _between(rows, row, 3, place - row)


@kernel
def _between(rows: Matrix, row: int, column: int, share: float) -> float:
    return rows[row, column] + share * (rows[row + 1, column] - rows[row, column])


def strongest_fraction(solute: Solute) -> float:
    """Return the largest mass fraction that the data cover."""
    return table.MASS_FRACTIONS[-1] if solute == "calcium-chloride" else 0.6


def freezing_point_c(solute: Solute, mass_fraction: float) -> float:
    """Return the temperature at which ice starts to form.

    >>> round(freezing_point_c("ethylene-glycol", 0.4))
    -24
    """
    if not 0.0 <= mass_fraction <= strongest_fraction(solute):
        raise ValueError(f"the data for {solute} cover mass fractions up to {strongest_fraction(solute):g}")
    if solute == "calcium-chloride":
        return float(_spline(table.MASS_FRACTIONS, table.FREEZING_POINTS_C, mass_fraction))
    return _library_fluid(solute, mass_fraction).freeze_point(mass_fraction)


def fraction_for(solute: Solute, freezing_c: float) -> float:
    """Return the mass fraction that freezes at a temperature, which must be within the data.

    >>> round(fraction_for("ethylene-glycol", -24.0), 2)
    0.4
    """
    from scipy.optimize import brentq

    return brentq(lambda fraction: freezing_point_c(solute, fraction) - freezing_c, 0.0, strongest_fraction(solute))


@lru_cache(maxsize=256)
def brine(solute: Solute, mass_fraction: float, temperature_c: float) -> Fluid:
    """Return a brine's properties, or raise a ValueError outside the data."""
    freezing_c, warmest_c = freezing_point_c(solute, mass_fraction), _warmest_c(solute)
    if not freezing_c <= temperature_c <= warmest_c:
        raise ValueError(
            f"{mass_fraction:.0%} {solute} freezes at {freezing_c:.1f} °C, and the data end at {warmest_c:g} °C"
        )
    density, heat_capacity, viscosity, conductivity = _rows(solute, mass_fraction, [temperature_c])[0].tolist()
    return Fluid(density, heat_capacity, viscosity, conductivity, freezing_c, warmest_c)


@lru_cache(maxsize=256)
def property_table(solute: Solute, mass_fraction: float) -> Matrix:
    """Return the ``table`` of a brine that follows its temperature."""
    temperatures_c = np.linspace(freezing_point_c(solute, mass_fraction), _warmest_c(solute), TABLE_ROWS)
    return _rows(solute, mass_fraction, temperatures_c.tolist())


def _warmest_c(solute: Solute) -> float:
    return WARMEST_GLYCOL_C if solute.endswith("glycol") else table.WARMEST_C


def _rows(solute: Solute, mass_fraction: float, temperatures_c: list[float]) -> Matrix:
    """Return the ``PROPERTIES`` at each temperature."""
    if solute != "calcium-chloride":
        fluid = _library_fluid(solute, mass_fraction)
        rules = fluid.density, fluid.specific_heat, fluid.viscosity, fluid.conductivity
        return np.array([[rule(at) for rule in rules] for at in temperatures_c])
    freezing_c = freezing_point_c(solute, mass_fraction)
    span_shares = (np.array(temperatures_c) - freezing_c) / (table.WARMEST_C - freezing_c)

    def look_up(rows: Any) -> Any:
        row = _spline(table.MASS_FRACTIONS, np.log(rows), mass_fraction)
        return np.exp(_spline(table.SPAN_SHARES, row, span_shares))

    return np.column_stack(
        [
            look_up(table.DENSITY_KG_PER_M3),
            look_up(table.HEAT_CAPACITY_J_PER_KG_K),
            look_up(table.VISCOSITY_MPA_S) / 1e3,
            look_up(table.CONDUCTIVITY_W_PER_M_K),
        ]
    )


def _library_fluid(solute: Solute, mass_fraction: float) -> Any:
    from scp.api import get_fluid

    return get_fluid(_LIBRARY_NAMES[solute], concentration=mass_fraction)


def _spline(knots: Any, values: Any, at: float) -> Any:
    from scipy.interpolate import CubicSpline

    return CubicSpline(knots, values)(at)
