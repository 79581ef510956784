"""Buildings whose heat was measured hour by hour. The files are not shipped with hpsim.

The Norwegian ones are from Lien and others (SINTEF, project COFACTOR). That in Tartu is from Gren Tartu, the University
of Tartu and R. Garay Martinez.
"""

from pathlib import Path
from typing import Any

import pandas as pd

from hpsim.validation.check import Check, data_with, lacking

FILE = "sites/{}.csv"
OSLO = {"latitude_deg": 59.9, "longitude_deg": 10.75, "utc_offset_h": 1}
# One hour of one file has absolute zero.
COLDEST_AIR_C = -60.0


def logs(*names: str) -> dict[str, pd.DataFrame] | None:
    """Return the files by their names, with the air temperature's gaps filled, or None if one is not at hand."""
    if not (data := data_with(*map(FILE.format, names))):
        return None
    found = {name: pd.read_csv(data / FILE.format(name), index_col="time", parse_dates=True) for name in names}
    for log in found.values():
        log["air_c"] = log["air_c"].where(log["air_c"] > COLDEST_AIR_C).interpolate(limit_direction="both")
    return found


def not_at_hand(item: str, *names: str) -> Check:
    """Return the row that stands for the checks when the files are missing."""
    return lacking(item, *map(FILE.format, names))


def weather_of(log: pd.DataFrame, folder: Path) -> dict[str, Any]:
    """Write a log's air temperature to a folder, and return the [weather] table. The place plays no part in a load."""
    path = folder / f"air-{len(list(folder.iterdir()))}.csv"
    log["air_c"].rename("Air temperature (°C)").to_csv(path)
    return {"file": str(path), **OSLO}
