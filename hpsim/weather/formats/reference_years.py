"""The test reference years of Finland and Germany. Their hours end at the stamp, in standard time."""

import math
import re
from dataclasses import replace

from hpsim.tables.units import words
from hpsim.weather.formats.dialect import Dialect

# The files do not say where they are from, but for their names.
_FINNISH_STATIONS = {
    "Vantaa": (60.33, 24.96),
    "Jokioinen": (60.81, 23.50),
    "Jyväskylä": (62.40, 25.67),
    "Sodankylä": (67.37, 26.63),
}
_FINNISH = {
    "air_temperature": ("TEMP", "°C"),
    "relative_humidity": ("RH", "%"),
    "wind_speed": ("WS", "m/s"),
    "global_irradiance": ("GHI", "W/m²"),
    "diffuse_irradiance": ("DHI", "W/m²"),
    "direct_normal_irradiance": ("DNI", "W/m²"),
}
_GERMAN = {
    "air_temperature": ("t", "°C"),
    "relative_humidity": ("RF", "%"),
    "wind_speed": ("WG", "m/s"),
    "cloud": ("N", "oktas"),
    "direct_irradiance": ("B", "W/m²"),
    "diffuse_irradiance": ("D", "W/m²"),
    "longwave": ("A", "W/m²"),
}


def as_finnish(plain: Dialect) -> Dialect | None:
    """Add what is known of the Finnish Meteorological Institute's years."""
    if not (plain.table.named("STEP") and plain.table.named("MON") and (columns := _columns(plain, _FINNISH))):
        return None
    name = next((each for each in _FINNISH_STATIONS if words(each) in words(plain.table.path.name)), "")
    times = replace(plain.times, zone="+02:00", ending=True)
    return Dialect("Finnish test reference year", plain.table, times, name, _FINNISH_STATIONS.get(name), 2.0, columns)


def as_german(plain: Dialect) -> Dialect | None:
    """Add what is known of Deutscher Wetterdienst's years, those for a grid square and the older ones for a region."""
    table = plain.table
    if not (table.named("HH") and (columns := _columns(plain, _GERMAN))):
        return None
    head, position = "\n".join(" ".join(row) for row in table.preamble), None
    if (east := table.named("RW")) and (north := table.named("HW")):
        position = _from_grid(table.numbers(east, gaps=False)[0], table.numbers(north, gaps=False)[0])
    elif found := re.search(r"(\d\d)\D{1,3}(\d\d?)'N.*?(\d\d?)\D{1,3}(\d\d?)'O", head):
        position = int(found[1]) + int(found[2]) / 60, int(found[3]) + int(found[4]) / 60
    station = re.search(r"Station: (.*?) WMO", head)
    times = replace(plain.times, zone="+01:00", ending=True)
    return Dialect("German test reference year", table, times, station[1] if station else "", position, 1.0, columns)


def _columns(plain: Dialect, known: dict[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
    """Return the columns if the table has all of them."""
    found = {key: (heading, unit) for key, (name, unit) in known.items() if (heading := plain.table.named(name))}
    return found if len(found) == len(known) else {}


def _from_grid(east_m: float, north_m: float) -> tuple[float, float]:
    """Return the latitude and longitude of a point in Europe's Lambert conformal conic projection, EPSG:3034.

    The equations are Snyder's (1987), 15-5 to 15-11, on the GRS 80 ellipsoid.

    >>> [round(each, 2) for each in _from_grid(3731500, 2677500)]
    [50.79, 6.05]
    """
    radius_m, e = 6378137.0, 0.0818191910

    def flattening(latitude: float) -> float:
        return ((1 - e * math.sin(latitude)) / (1 + e * math.sin(latitude))) ** (e / 2)

    parallels = [math.radians(each) for each in (35.0, 65.0, 52.0)]
    m = [math.cos(each) / math.sqrt(1 - (e * math.sin(each)) ** 2) for each in parallels]
    t = [math.tan(math.pi / 4 - each / 2) / flattening(each) for each in parallels]
    n = math.log(m[0] / m[1]) / math.log(t[0] / t[1])
    scale_m = radius_m * m[0] / (n * t[0] ** n)
    x, y = east_m - 4e6, scale_m * t[2] ** n - (north_m - 2.8e6)
    latitude = parallels[2]
    for _ in range(5):
        latitude = math.pi / 2 - 2 * math.atan(min(math.hypot(x, y) / scale_m, 1e6) ** (1 / n) * flattening(latitude))
    return math.degrees(latitude), 10.0 + math.degrees(math.atan2(x, y) / n)
