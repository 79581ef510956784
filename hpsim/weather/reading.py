"""Weather from a file or a bundled climate's name."""

import os
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from hpsim.bundled import bundled
from hpsim.errors import InputError, SettingError, suggest
from hpsim.files import read_text, read_toml
from hpsim.settings import validated
from hpsim.weather.climate import Climate
from hpsim.weather.epw import read_epw
from hpsim.weather.generator import generate
from hpsim.weather.model import Weather


def read_weather(source: str | os.PathLike[str]) -> Weather:
    """Return the weather in an EPW file, or the synthetic year of a climate file or of a bundled climate."""
    path = Path(source)
    if "climate" in (table := source_table(source)):
        return climate_year(str(source))
    if path.suffix.lower() == ".toml":
        return replace(_generated(read_climate(path), path.name), settings=table)
    text = read_text(path)
    if not text.lstrip().upper().startswith("LOCATION"):
        raise InputError(f"{path} is not an EPW file, which starts with LOCATION, nor a climate's TOML file.")
    return replace(read_epw(text, path), settings=table)


def source_table(source: str | os.PathLike[str]) -> dict[str, str]:
    """Return the [weather] table that names a file or a bundled climate."""
    if str(source).lower() in bundled("weather") and not Path(source).is_file():
        return {"climate": str(source).lower()}
    return {"file": str(Path(source).absolute())}


def climate_year(name: str) -> Weather:
    """Return the synthetic year of a bundled climate."""
    climates = bundled("weather")
    if name.lower() not in climates:
        raise InputError(f"{name!r} is not a bundled climate. {suggest(name, climates)}")
    return _bundled_year(name.lower())


@lru_cache(maxsize=8)
def _bundled_year(name: str) -> Weather:
    return replace(generate(read_climate(bundled("weather")[name]), f"climate {name}"), settings={"climate": name})


def read_climate(path: Path) -> Climate:
    """Return the figures in a climate file."""
    try:
        return validated(Climate, read_toml(path), title="a climate")
    except SettingError as error:
        raise InputError(f"{path}: {error}") from None


_generated = lru_cache(maxsize=8)(generate)
