"""The [weather] table, which says where weather comes from and how to read it."""

import os
import re
from collections.abc import Sequence
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import anchored, located, read_toml
from hpsim.inputs.settings import Settings
from hpsim.tables.options import OneOrMore, TimeOptions
from hpsim.tables.units import unit_named
from hpsim.weather.quantities import QUANTITIES

MOST_FILES = 1000
MILDEST_COLD_YEAR, RAREST_COLD_YEAR = 5, 50
# The keys that say where weather comes from, and those that change any weather.
SOURCE_KEYS = ("climate", "place", "file")
CHANGE_KEYS = ("cold_year", "warmer_k")

FileOrClimate = str | os.PathLike[str]
Sources = FileOrClimate | Sequence[FileOrClimate] | Sequence[float]
_FILE_LIKE = re.compile(r"[/\\*]|\.\w{1,5}$")
_POSITION = re.compile(r"[\[(]?\s*([-+]?\d+(?:\.\d+)?)\s*[,; ]\s*([-+]?\d+(?:\.\d+)?)\s*[\])]?")


def _location(given: Any) -> str | tuple[float, float]:
    """Return a town's name, or a latitude and a longitude.

    >>> _location("63.83, 20.26"), _location([63.83, 20.26]), _location(" Umeå")
    ((63.83, 20.26), (63.83, 20.26), 'Umeå')
    """
    text = ", ".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    if isinstance(given, str) and any(letter.isalpha() for letter in text) and not text[0].isdigit():
        return text
    if not (numbers := _POSITION.fullmatch(text.replace("−", "-"))):
        raise ValueError(f"must be a town's name, or [latitude, longitude] such as [63.83, 20.26], not {given!r}.")
    if abs(float(numbers[1])) > 90 or abs(float(numbers[2])) > 180:
        raise ValueError(f"must have a latitude from -90 to 90 and a longitude from -180 to 180, not {given!r}.")
    return float(numbers[1]), float(numbers[2])


Location = Annotated[str | tuple[float, float], BeforeValidator(_location)]


class Filler(Settings):
    """Weather from which the quantities that a file lacks are taken."""

    climate: str | None = Field(None, description="Climate. A bundled one")
    place: Location | None = Field(None, description="Place. A town in Europe, or [latitude, longitude]")
    file: str | None = Field(None, description="Weather file. One with a whole year, or a climate file")

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        if isinstance(given, str) and given.strip().lower() in bundled("weather"):
            return {"climate": given}
        return {"place": given} if isinstance(given, str | list | tuple) else given


class WeatherSettings(TimeOptions):
    """The [weather] table."""

    climate: str | None = Field(None, description="Climate. A synthetic year is generated from it")
    place: Location | None = Field(
        None, description="Place. A town in Europe, [latitude, longitude], or a German reference year such as TRY04"
    )
    height_m: float | None = Field(
        None, ge=-50, le=3500, description="Height of the place above the sea. The default is that of the town"
    )
    cold_year: int | None = Field(
        None,
        ge=MILDEST_COLD_YEAR,
        le=RAREST_COLD_YEAR,
        description="Cold year. With 10, the winter is as cold as one in ten",
    )
    warmer_k: float = Field(0.0, ge=-10, le=10, description="Warming. Every hour is this much warmer")
    file: OneOrMore = Field((), max_length=MOST_FILES, description="Weather file. Several are joined")
    fill_from: Filler | None = Field(None, description="Fallback weather. A climate, place or file for what is lacking")
    columns: dict[str, str] = Field({}, description="Headings. That of each quantity that is not recognised")
    units: dict[str, str] = Field({}, description="Units. That of each quantity whose heading gives none")
    latitude_deg: float | None = Field(None, ge=-90, le=90, description="Latitude. It is positive to the north")
    longitude_deg: float | None = Field(None, ge=-180, le=180, description="Longitude. It is positive to the east")
    utc_offset_h: float | None = Field(
        None, ge=-12, le=14, description="Offset from UTC. The place's standard time less UTC"
    )

    @field_validator("columns", "units")
    @classmethod
    def _of_quantities(cls, given: dict[str, str]) -> dict[str, str]:
        for key in given:
            if key.lower() not in QUANTITIES:
                raise SettingError(key, f"is not a quantity of the weather. {suggest(key, QUANTITIES)}")
        return {key.lower(): value for key, value in given.items()}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in SOURCE_KEYS if getattr(self, key)]
        if len(given) > 1 and self.file:
            raise SettingError(
                given[0], "has no place beside file. To take what the file lacks from it, call it fill_from."
            )
        if len(given) > 1:
            raise SettingError("climate", "and place both say where the weather is from. Remove one of them.")
        if not given:
            raise ValueError("must have a place, a climate or a file. `hpsim list climates` shows the climates.")
        if self.height_m is not None and not self.place:
            raise SettingError("height_m", "is the height of a place. Set place, or remove it.")
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            raise SettingError("latitude_deg", "and longitude_deg go together. Give both.")
        for key, name in self.units.items():
            unit_named(name, QUANTITIES[key].units, f"units.{key}")
        return self


def weather_table(sources: Sources) -> dict[str, Any]:
    """Return the [weather] table for a climate or a place, files, both, or a TOML file that has such a table."""
    given: list[Any] = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    if any(isinstance(each, Real) for each in given):
        return {"place": given}
    names = [os.fspath(each) for each in given]
    named = {name: found for name in names if (found := _climate_or_place(name))}
    paths = [located(name, Path.cwd()) for name in names if name not in named]
    if len(names) - len(paths) > 1 or not names:
        raise InputError(f"Give one climate or place, or files of one place, not {' and '.join(named) or 'nothing'}.")
    climate_or_place = next(iter(named.values()), {})
    if not paths:
        return climate_or_place
    if len(names) == 1 and paths[0].suffix.lower() == ".toml":
        table = read_toml(paths[0]).get("weather")
        if isinstance(table, dict):
            return anchored(table, paths[0].parent)
    files = str(paths[0]) if len(paths) == 1 else list(map(str, paths))
    return {"file": files} | ({"fill_from": next(iter(climate_or_place.values()))} if climate_or_place else {})


def anchored_source(name: str, folder: Path) -> str:
    """Return a climate or a place as it is written, and a file by its path from the folder where it was named."""
    path = located(name, folder)
    is_file = os.path.isfile(path) or (_FILE_LIKE.search(name) and not _POSITION.fullmatch(name.strip()))  # noqa: PTH113
    return str(path) if is_file and name.lower() not in bundled("weather") else name


def _climate_or_place(name: str) -> dict[str, str]:
    """Return the table for a name, or nothing if it is meant as a file."""
    if os.path.isfile(located(name, Path.cwd())):  # noqa: PTH113 (Path's raises on a name that is too long)
        return {}
    if name.lower() in bundled("weather"):
        return {"climate": name.lower()}
    if _POSITION.fullmatch(name.strip()):
        return {"place": name}
    if _FILE_LIKE.search(name):
        return {}
    from hpsim.weather.places.finding import check_name
    from hpsim.weather.places.towns import UnknownTownError

    try:
        check_name(name)
    except UnknownTownError as error:
        if os.path.isdir(name):  # noqa: PTH112
            return {}
        climate = suggest(name, bundled("weather"))
        remedy = climate if climate.startswith("Did") else f"{error} The climates are {', '.join(bundled('weather'))}."
        raise InputError(f"{name!r} is neither a file nor a bundled climate. {remedy}") from None
    return {"place": name}
