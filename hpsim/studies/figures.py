"""The few figures by which a study is told, unless the user names others."""

from collections.abc import Sequence

import pandas as pd

from hpsim.studies.rows import figure_name

# What tells how hard a source is pressed, in any component that has it.
_STRAINS = ("max_slush_depth_m", "max_ice_diameter_m", "max_lift_kg_per_m", "lowest_brine_c")


def main_figures(table: pd.DataFrame, named: Sequence[str] = ()) -> list[str]:
    """Return the columns that were named, or else cost, performance, strain on the source and what it left undone."""
    if named:
        return list(dict.fromkeys(map(figure_name, named)))
    usual = ["cost_per_kwh_delivered", "seasonal_performance_factor", *strains(table)[:3], "fuel_kwh", "unmet_heat_kwh"]
    return [column for column in usual if table[column].fillna(0).any()] or ["heat_delivered_kwh"]


def strains(table: pd.DataFrame) -> list[str]:
    """Return the columns that tell how hard a source is pressed, the most telling first."""
    return [column for name in _STRAINS for column in table if column.endswith(f".{name}")]
