"""The European Commission's PVGIS, whose rows start their hour in UTC."""

import io
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hpsim.tables.options import TableOptions
from hpsim.tables.table import Table
from hpsim.tables.times import Times, find_times
from hpsim.weather.formats.dialect import Dialect

_COLUMNS = {
    "air_temperature": ("T2m", "°C"),
    "relative_humidity": ("RH", "%"),
    "global_irradiance": ("G(h)", "W/m²"),
    "direct_normal_irradiance": ("Gb(n)", "W/m²"),
    "diffuse_irradiance": ("Gd(h)", "W/m²"),
    "longwave": ("IR(h)", "W/m²"),
    "wind_speed": ("WS10m", "m/s"),
}
# An hourly series has its sunshine on a plane, which is of use only if that is level.
_ON_THE_LEVEL = {
    "global_irradiance": ("G(i)", "W/m²"),
    "direct_irradiance": ("Gb(i)", "W/m²"),
    "diffuse_irradiance": ("Gd(i)", "W/m²"),
}


def as_pvgis(plain: Dialect) -> Dialect | None:
    """Add the place and the units of a typical year or an hourly series in CSV."""
    if not (plain.table.named("T2m") and plain.table.named("WS10m")):
        return None
    level = any(re.match(r"(?i)slope:\s*0 ", row[0]) for row in plain.table.preamble)
    return _dialect("PVGIS CSV", plain.table, plain.times, plain.position, level)


def from_pvgis_json(data: Any, path: Path) -> Dialect | None:
    """Return the weather of a typical year or an hourly series in JSON."""
    if not {"inputs", "outputs"} <= data.keys():
        return None
    import pvlib.iotools

    place = data["inputs"]["location"]
    if "tmy_hourly" in data["outputs"]:
        needed = {"inputs": {}, "meta": {"inputs": {}}, "outputs": {"months_selected": []} | data["outputs"]}
        rows = pvlib.iotools.read_pvgis_tmy(io.StringIO(json.dumps(needed)), "json", map_variables=False)[0]
        if rows.index.hasnans:
            raise ValueError("a row has no time")
        table = Table(path, rows.set_axis(range(1, len(rows) + 1)), TableOptions(decimal="."))
        times = Times(rows.index.tz_localize(None).to_numpy())
    else:
        table = Table(path, pd.DataFrame(data["outputs"]["hourly"]), TableOptions(decimal="."))
        times = find_times(table)
    level = data["inputs"].get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value") == 0
    return _dialect("PVGIS JSON", table, times, (float(place["latitude"]), float(place["longitude"])), level)


def _dialect(name: str, table: Table, times: Times, position: tuple[float, float] | None, level: bool) -> Dialect:
    known = [*_COLUMNS.items(), *(_ON_THE_LEVEL.items() if level else ())]
    columns = {key: (heading, unit) for key, (written, unit) in known if (heading := table.named(written))}
    return Dialect(name, table, replace(times, zone="UTC", ending=False), position=position, columns=columns)
