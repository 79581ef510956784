"""Air heat pumps in the colder season of EN 14825, calculated from their points for the average season alone.

The table is Heat Pump Keymark's, as compiled in hplib (Tjaden, Hoops and Rösken). It is not shipped with hpsim. The
machines with odd numbers set the fall in deep cold, by least absolute error, and the interpolation's span. The
machines with even numbers were held out.
"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hpsim.catalogue.machine import DataSheet
from hpsim.errors import InputError
from hpsim.inputs.settings import validated
from hpsim.physics.machines.declared import HEATS, capacity_w, fitted, output_and_cop
from hpsim.physics.machines.en14825 import variable_supply_c
from hpsim.validation.check import Check, data_with, lacking, near, of_basis, of_kind

TITLE = "Air heat pumps in the colder season, from Heat Pump Keymark"

FILE = "measured/c_keymark_colder.csv"
# The other temperatures are the bivalent points and limits of a few machines.
OUTDOOR_C = (-22, -20, -15, -7, 2, 7, 12)
DEEP_COLD_C = (-22, -20, -15)
WITHIN_PERCENT = 4.0


def checks() -> Iterator[Check]:
    if not (data := data_with(FILE)):
        yield lacking("COP in deep cold", FILE)
        return
    table = pd.read_csv(data / FILE)
    held_out = table[table["machine"] % 2 == 0]
    errors = pd.DataFrame(error for _, rows in held_out.groupby("machine") for error in _errors(rows))
    yield from of_basis("blind", of_kind("measured", _rows(errors)))


def _rows(errors: pd.DataFrame) -> Iterator[Check]:
    for design_supply_c, points in errors.groupby("design_supply_c"):
        for outdoor_c in OUTDOOR_C:
            item = f"W{design_supply_c}: median error of the COP at {outdoor_c} °C, %"
            yield _median(item, points.loc[points["outdoor_c"] == outdoor_c, "cop"])
        deep = points[points["outdoor_c"].isin(DEEP_COLD_C) & points["at_full_power"]]
        yield _median(f"W{design_supply_c}: median error of the output from -22 to -15 °C, %", deep["output"])


def _median(item: str, errors: pd.Series) -> Check:
    low, high = errors.quantile([0.25, 0.75])
    note = f"Of {len(errors)} machines that were held out, half lie from {low:+.0%} to {high:+.0%}."
    return near(item, 0.0, 100 * errors.median(), WITHIN_PERCENT, note=note)


def _errors(rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield the errors at one machine's colder points, or none if hpsim refuses its average ones."""
    average = rows[rows["season"] == "average"]
    tables = {
        application: points[["outdoor_c", "heat_kw", "cop"]].to_dict("list")
        | {key: points[key].iloc[0] for key in ("design_kw", "bivalent_c")}
        for application, points in average.groupby("application")
    }
    try:
        sheet = validated(DataSheet, tables)
        sheet.check_on("air")
    except InputError:
        return
    machine = fitted(sheet.heating_points("air"), HEATS, heats_from_air=True)
    for point in rows[rows["season"] == "colder"].to_dict("records"):
        design_supply_c, outdoor_c = int(point["application"].removeprefix("w")), point["outdoor_c"]
        supply_c, heat_w = variable_supply_c("colder", design_supply_c, outdoor_c), point["heat_kw"] * 1e3
        yield {
            "design_supply_c": design_supply_c,
            "outdoor_c": outdoor_c,
            "at_full_power": outdoor_c <= point["bivalent_c"],
            "cop": output_and_cop(machine, outdoor_c, supply_c, heat_w)[1] / point["cop"] - 1.0,
            "output": capacity_w(machine, outdoor_c, supply_c) / heat_w - 1.0,
        }
