"""Writes components/machines.toml from a table of Keymark declarations: python -m tools.typical_machines FILE."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from hpsim.catalogue.keymark import accepted
from hpsim.catalogue.machine import DataSheet
from hpsim.catalogue.machine_file import from_keymark, without_own_degradations
from hpsim.physics.machines.declared import HEATS, DeclaredPoint, capacity_w, cop_at, fitted
from hpsim.physics.machines.en14825 import RATED_SOURCE_C

TARGET = Path(__file__).parents[1] / "components" / "machines.toml"
GRADES = {"lower": ("lower quartile", 0.25), "median": ("median", 0.5), "upper": ("upper quartile", 0.75)}
# A typical machine is the median of the quarter of its class that lies nearest to its rank.
HALF_BAND = 0.125
SIZE_KW = 10.0
DESIGN_C = -10.0
# Assumed: in cooling, brine that enters this much colder than the air gives the same EER.
BRINE_BELOW_AIR_K = 5.0

HEAD = """\
# Typical heat pumps of today. Name one in a heat pump (machine = "air-inverter-median") and give its heat_kw.
# Written by tools/typical_machines.py from the declarations of Heat Pump Keymark to October 2024, as compiled by
# Tjaden, Hoops and Rösken in hplib (github.com/FZJ-IEK3-VSA/hplib, CC BY 4.0). None is a real product.
# The cooling points are those of the air machines that declare any. For brine, they are moved by 5 K (assumed).
# The table has no water machines. Those here are the brine machines, carried from 0 to 10 °C by hpsim's own model.
"""


def typical_machines(path: Path) -> dict[str, dict[str, Any]]:
    """Return the catalogue's entries by name."""
    table = pd.read_csv(path)
    sheets = accepted(table)
    table = table.loc[list(sheets)]
    powers = [column for column in table if column.endswith(("_kw", "_w"))]
    table[powers] = table[powers].div(table["w35_heat_m7_kw"] / SIZE_KW, axis="index")
    table["source"] = [sheet.source for sheet in sheets.values()]
    table["control"] = ["inverter" if sheet.modulates else "on-off" for sheet in sheets.values()]
    air = table[table["source"] == "air"]
    # Most makers declare the design temperature as the limit, which then says nothing of the machine.
    min_air_c = air.loc[air["w35_tol_c"] < DESIGN_C, "w35_tol_c"].median()

    machines = {}
    for (source, control), members in table.groupby(["source", "control"]):
        for grade, (words, rank) in GRADES.items():
            tested = members[members["w35_tol_c"].le(DESIGN_C) & members["w55_tol_c"].le(DESIGN_C)]
            row = _near(tested, tested["w35_eta_s_pct"] + tested["w55_eta_s_pct"], rank).filter(regex="^(?!cool_|dhw_)")
            figures = row.to_dict() | {"type": source, "w35_tol_c": DESIGN_C, "w55_tol_c": DESIGN_C}
            machine = from_keymark({key: value for key, value in figures.items() if "cop_tbiv" not in key})
            machine = without_own_degradations(machine)
            machine["cooling"] = _cooling(air, rank, source, control)
            if source == "air":
                machine["min_air_c"] = min_air_c
            description = (
                f"The {words} of {len(members):,} certified {control} {source}-to-water machines (Keymark, 2024)"
            )
            head = {"description": description, "typical": True, "control": control}
            machines[f"{source}-{control}-{grade}"] = head | machine
    brine = {name: machine for name, machine in machines.items() if machine["source"] == "brine"}
    return machines | {name.replace("brine", "water"): _on_water(machine) for name, machine in brine.items()}


def _on_water(machine: dict[str, Any]) -> dict[str, Any]:
    """Most brine machines are also sold for water. Each point keeps its supply and its share of the capacity."""
    sheet = DataSheet.model_validate(machine)
    declared = fitted(sheet.heating_points("brine"), HEATS)
    brine_c, water_c = RATED_SOURCE_C["brine"], RATED_SOURCE_C["water"]

    def moved(points: Iterable[DeclaredPoint]) -> dict[str, list[float]]:
        gains = [
            (point, cop_at(declared, water_c, point.supply_c, 1.0) / cop_at(declared, brine_c, point.supply_c, 1.0))
            for point in points
        ]
        return {
            "heat_kw": [point.output_w / 1e3 * growth for point, _ in gains],
            "cop": [point.cop * gain for point, gain in gains],
        }

    growth = capacity_w(declared, water_c, 35.0) / capacity_w(declared, brine_c, 35.0)
    water = machine | {"source": "water", "description": f"{machine['description']}, extrapolated to water at 10 °C"}
    for each in sheet.applications:
        points = machine[each.key] | moved(sheet.part_load_points(each, "brine"))
        water[each.key] = points | {"design_kw": points["design_kw"] * growth}
    rated = moved(sheet.rated_points())
    return water | {"rated": machine["rated"] | rated | {"source_c": [water_c] * len(rated["cop"])}}


def _near(members: pd.DataFrame, merit: pd.Series, rank: float) -> pd.Series:
    return members[(merit.rank(pct=True, method="first") - rank).abs() <= HALF_BAND].median(numeric_only=True)


def _cooling(air: pd.DataFrame, rank: float, source: str, control: str) -> dict[str, Any]:
    """No on/off machine declares cooling, so it gets the others' points at full power."""
    reversible = air.dropna(subset=["cool_w7_seer", "cool_w18_seer"])
    row = _near(reversible, reversible["cool_w7_seer"] + reversible["cool_w18_seer"], rank)
    cooling = from_keymark(row.filter(regex="^cool_" if control == "inverter" else "^cool_.*_35").to_dict())["cooling"]
    return cooling | {"source_c": [air_c - BRINE_BELOW_AIR_K * (source == "brine") for air_c in cooling["source_c"]]}


def as_toml(machines: dict[str, dict[str, Any]]) -> str:
    """Return the catalogue's file, with a line for each list."""
    lines = [HEAD]
    for name, machine in machines.items():
        lines.append(f"[{name}]")
        for key, value in sorted(machine.items(), key=lambda item: isinstance(item[1], dict)):
            parts = (
                {f"{key}.{inner}": each for inner, each in value.items()} if isinstance(value, dict) else {key: value}
            )
            lines += [f"{dotted} = {_written(each)}" for dotted, each in parts.items()]
        lines.append("")
    return "\n".join(lines)


def _written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(value, str) else f"{round(value, 2):g}"


if __name__ == "__main__":
    TARGET.write_text(as_toml(typical_machines(Path(sys.argv[1]))), encoding="utf-8")
