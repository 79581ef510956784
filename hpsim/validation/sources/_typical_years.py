"""The real typical years that a place's year is fitted to, or held against."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hpsim.weather.model import Weather
from hpsim.weather.places.reference_years import REGIONS
from hpsim.weather.reading import read_weather, weather_from

# Name, file among the measurements, height, and whether the relations are fitted to it.
FILES = (
    ("Vantaa", "weather/Vantaa-TRY2020.csv", 51, True),
    ("Luleå", "weather/SWE_NB_Lulea.AP.021860_TMYx.2009-2023.epw", 17, True),
    ("Arlanda", "weather/SWE_ST_Stockholm.Arlanda.AP.024600_TMYx.epw", 42, False),
    ("Landvetter", "weather/SWE_VG_Gothenburg-Landvetter.AP.025260_TMYx.2007-2021.epw", 155, False),
    ("Aachen", "formats/TRY2015_507931060546_Jahr.dat", 186, False),
    ("Piedmont", "formats/tmy_45.000_8.000_2005_2023.csv", 250, False),
)


class TypicalYear(NamedTuple):
    name: str
    weather: Weather
    height_m: float
    is_fitted: bool

    @property
    def site(self) -> tuple[float, float, float]:
        return self.weather.place.latitude_deg, self.weather.place.longitude_deg, self.height_m


def typical_years(data: Path | None) -> Iterator[TypicalYear]:
    """Yield the German reference years, of which every other is fitted to, and the files that a folder has."""
    for region in REGIONS:
        yield TypicalYear(region.title, weather_from(region.table), region.height_m, region.number % 2 == 1)
    for name, file, height_m, is_fitted in FILES:
        if data and (data / file).is_file():
            yield TypicalYear(name, read_weather(data / file), height_m, is_fitted)
