"""EnergyPlus weather files."""

import io
from pathlib import Path

import pandas as pd

from hpsim.errors import InputError
from hpsim.weather.completing import complete
from hpsim.weather.model import TYPICAL_YEAR, Place, Weather

# Our name, and the code from which on a value is missing.
_COLUMNS = {
    "temp_air": ("air_temperature_c", 99.9),
    "temp_dew": ("dew_point_c", 99.9),
    "wind_speed": ("wind_speed_m_per_s", 999),
    "ghi": ("global_irradiance_w_per_m2", 9999),
    "dhi": ("diffuse_irradiance_w_per_m2", 9999),
    "ghi_infrared": ("longwave_w_per_m2", 9999),
    "liquid_precipitation_depth": ("precipitation_mm", 999),
    "total_sky_cover": ("cloud_tenths", 99),
}


def read_epw(text: str, path: Path) -> Weather:
    """Return the weather in an EPW file's text."""
    from pvlib.iotools import read_epw

    leap = any(line.split(",")[1:3] == ["2", "29"] for line in text.splitlines())
    try:
        rows, header = read_epw(io.StringIO(text), coerce_year=TYPICAL_YEAR + 3 * leap)
        rows = rows[list(_COLUMNS)].apply(pd.to_numeric)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} starts as an EPW file but cannot be read as one: {error}") from None
    hours = pd.DataFrame({name: rows[column].where(rows[column] < code) for column, (name, code) in _COLUMNS.items()})
    place = Place(header["latitude"], header["longitude"], header["TZ"])
    return complete(Weather(header["city"], path.name, place, hours.tz_localize(None), typical=True))
