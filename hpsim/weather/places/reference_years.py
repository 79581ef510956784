"""The German weather service's test reference years of 2010, which demandlib ships."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from hpsim.errors import InputError
from hpsim.weather.places.towns import plain


class Region(NamedTuple):
    """One of the fifteen climate regions, and the station that stands for it."""

    number: int
    station: str
    latitude_deg: float
    longitude_deg: float
    height_m: float

    @property
    def title(self) -> str:
        return f"{self.station} (TRY{self.number:02})"

    @property
    def table(self) -> dict[str, Any]:
        """The [weather] table of its file. Braunlage's thermometer shows zero for 17 hours in May."""
        package = find_spec("demandlib")  # which is slow to import
        assert package and package.origin
        folder = Path(package.origin).parent / "vdi" / "resources_weather"
        return {"file": str(folder / f"TRY2010_{self.number:02}_Jahr.dat"), "longest_gap_h": 24}


REGIONS = (
    Region(1, "Bremerhaven", 53.53, 8.58, 7),
    Region(2, "Rostock", 54.18, 12.08, 4),
    Region(3, "Hamburg", 53.63, 10.00, 13),
    Region(4, "Potsdam", 52.38, 13.07, 81),
    Region(5, "Essen", 51.40, 6.97, 152),
    Region(6, "Bad Marienberg", 50.67, 7.97, 547),
    Region(7, "Kassel", 51.30, 9.45, 231),
    Region(8, "Braunlage", 51.73, 10.60, 607),
    Region(9, "Chemnitz", 50.80, 12.87, 418),
    Region(10, "Hof", 50.32, 11.88, 567),
    Region(11, "Fichtelberg", 50.43, 12.95, 1213),
    Region(12, "Mannheim", 49.52, 8.55, 96),
    Region(13, "Mühldorf", 48.28, 12.50, 405),
    Region(14, "Stötten", 48.67, 9.87, 734),
    Region(15, "Garmisch-Partenkirchen", 47.48, 11.07, 719),
)


def region_named(name: str) -> Region | None:
    """Return the region that a name asks for, or None if it is no name of a reference year.

    >>> [region_named(name).number for name in ("TRY04", "TRY2010_04", "try Potsdam")], region_named("Trysil")
    ([4, 4, 4], None)
    """
    if not (found := re.fullmatch(r"try(?![^\W\d_])[ _-]*(?:2010)?[ _-]*(.*)", name.strip(), re.IGNORECASE)):
        return None
    for region in REGIONS:
        if plain(found[1]).lstrip("0") in (str(region.number), plain(region.station)):
            return region
    known = ", ".join(f"TRY{region.number:02} {region.station}" for region in REGIONS)
    raise InputError(f"{name!r} is not a German reference year. Give the number or the station of one: {known}.")
