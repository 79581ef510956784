"""Two ground-source plants, driven by the heat that their heat pumps gave. Their electricity is compared.

Nothing is published of their machines, boreholes or supply temperatures. So these were assumed by the rules below,
before any run, and nothing is fitted.
"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

import hpsim
from hpsim.validation.check import Check, near, not_reproducible, of_basis, of_kind
from hpsim.validation.sources._sites import logs, not_at_hand, weather_of

TITLE = "Two whole ground-source plants: a school in Oslo and a kindergarten in Drammen"

# The machine can give all but the highest thousandth of the hours. The supply follows a straight line from its design
# temperature at -20 °C, down to 35 °C.
SIZE_QUANTILE = 0.999
CURVE_AIR_C, LOWEST_SUPPLY_C = (-20.0, 15.0), 35.0
HIGHEST_COP = 10.0


class Assumed(NamedTuple):
    """The holes give about 100 kWh a metre in a year, as is usual in the Nordic countries."""

    name: str
    machine: str
    design_supply_c: float
    rows: int
    columns: int
    length_m: float
    earlier_years: int


PLANTS = {
    "school_oslo_ground_source_2021": Assumed("School of 2020", "brine-inverter-median", 50.0, 4, 4, 250.0, 1),
    "kindergarten_drammen_ground_source_2019": Assumed(
        "Kindergarten of 1925", "brine-on-off-median", 60.0, 1, 3, 180.0, 5
    ),
}


def checks() -> Iterator[Check]:
    found = logs(*PLANTS)
    if found is None:
        yield not_at_hand("Electricity", *PLANTS)
        return
    for name, assumed in PLANTS.items():
        yield from of_basis("blind", of_kind("measured", _checks(found[name], assumed)))


def _checks(log: pd.DataFrame, assumed: Assumed) -> Iterator[Check]:
    measured_kw = log["heat_pump_electricity_kw"].where(log["heat_pump_heat_kw"].notna())
    size_kw = round(log["heat_pump_heat_kw"].quantile(SIZE_QUANTILE))
    parts_kwh = _electricity_kw(log, assumed, size_kw)[measured_kw.notna()].sum()
    item, measured_kwh, simulated_kwh = f"{assumed.name}: electricity, kWh", measured_kw.sum(), parts_kwh.sum()
    note = (
        f"Assumed: {assumed.machine} of {size_kw} kW, {assumed.rows * assumed.columns} holes of {assumed.length_m:g} m "
        f"in granite, in their year {assumed.earlier_years + 1}, and a supply of {assumed.design_supply_c:g} °C at "
        f"-20 °C. The brine pump takes {parts_kwh['pump.pump_w'] / simulated_kwh:.0%} of it, and it is not known "
        "whether the meter includes that."
    )
    summer = log[log.index.month.isin((6, 7, 8)) & measured_kw.notna()].sum()
    summer_cop = summer["heat_pump_heat_kw"] / summer["heat_pump_electricity_kw"]
    if summer_cop > HIGHEST_COP:
        reason = f"The meters give a COP of {summer_cop:.0f} in summer, so one of them is wrong. {note}"
        yield not_reproducible(item, measured_kwh, simulated_kwh, "inputs_missing", reason)
    else:
        yield near(item, measured_kwh, simulated_kwh, share=0.15, note=note)


def _electricity_kw(log: pd.DataFrame, assumed: Assumed, size_kw: float) -> pd.DataFrame:
    supply_c = np.interp(log["air_c"], CURVE_AIR_C, (assumed.design_supply_c, LOWEST_SUPPLY_C))
    heat_kw = log["heat_pump_heat_kw"].interpolate(limit_direction="both")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "load.csv"
        pd.DataFrame({"Heat (kW)": heat_kw, "Supply (°C)": supply_c}).to_csv(path)
        components = {
            "pump": {"type": "heat_pump", "machine": assumed.machine, "heat_kw": size_kw, "fluid": "ethanol-28"},
            "holes": {"type": "borehole_field"}
            | {key: getattr(assumed, key) for key in ("rows", "columns", "length_m")},
            "top_up": {"type": "boiler", "fuel": "electricity"},
            "building": {
                "type": "load_profile",
                "measured": {"file": path, "column": "Heat (kW)"},
                "measured_supply": {"file": path, "column": "Supply (°C)"},
            },
        }
        connections = ["pump.brine -> holes.brine -> pump.brine", "pump.heat -> top_up.heat -> building.heat"]
        result = hpsim.run(
            {
                "weather": weather_of(log, Path(folder)),
                "simulation": {"start": "01-01", "warmup_years": assumed.earlier_years, "step": "1h"},
                "plant": {"connections": connections},
                "components": components,
            }
        )
    return result.series[["pump.electricity_w", "pump.pump_w", "top_up.electricity_w"]] / 1e3
