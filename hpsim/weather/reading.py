"""Weather from files, or from the name of a place or a bundled climate."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import anchored, read_toml
from hpsim.inputs.settings import validated
from hpsim.weather.climate import Climate
from hpsim.weather.extremes import cold_year, warmed
from hpsim.weather.generator import generate
from hpsim.weather.model import Weather
from hpsim.weather.settings import CHANGE_KEYS, SOURCE_KEYS, Sources, WeatherSettings, weather_table


def read_weather(source: Sources, **settings: Any) -> Weather:
    """Return the weather of a file, of several files joined, of a bundled climate's name, or of a place in Europe.

    A place is a town or [latitude, longitude]. A file's format is told by its content. ``settings`` are those of a
    scenario's [weather] table, such as ``period=1971`` and ``fill_from="stockholm"``. What cannot be used raises an
    InputError.
    """
    return weather_from(weather_table(source) | anchored(settings, Path.cwd()))


def weather_from(table: Mapping[str, Any]) -> Weather:
    """Return the weather that a [weather] table describes."""
    settings = validated(WeatherSettings, table, title="the weather")
    if not (weather := named_year(settings)):
        from hpsim.weather.completing import complete
        from hpsim.weather.observing import observe

        weather, refusals, _ = complete(observe(settings), settings, filler_of(settings))
        if refusals:
            raise InputError(refusals[0])
        weather = replace(weather, settings=dict(table))
    return as_asked(weather, settings)


def as_asked(weather: Weather, settings: WeatherSettings) -> Weather:
    """Return weather as cold or warm as the settings ask."""
    if not (changes := settings.model_dump(include=set(CHANGE_KEYS), exclude_unset=True, exclude_none=True)):
        return weather
    changed = warmed(weather, settings.warmer_k) if settings.warmer_k else weather
    changed = cold_year(changed, settings.cold_year) if settings.cold_year else changed
    return replace(changed, settings={**weather.settings, **changes}, normal=weather)


def named_year(settings: WeatherSettings) -> Weather | None:
    """Return the year of a place, a bundled climate or a climate file, or None if the settings name other files."""
    climates = [name for name in settings.file if name.lower().endswith(".toml")]
    if settings.file and not climates:
        return None
    for key in sorted(settings.model_fields_set - {*SOURCE_KEYS, *CHANGE_KEYS, "height_m"}):
        kind = "place" if settings.place else "climate"
        raise SettingError(key, f"is for a weather file, and has no place beside a {kind}. Remove it.")
    if settings.place:
        return _place_year(settings.place, settings.height_m)
    if settings.climate:
        return climate_year(settings.climate)
    if len(settings.file) > 1:
        raise InputError(f"{climates[0]} is a climate, which cannot be joined to other files. Give it as fill_from.")
    return _generated(read_climate(Path(climates[0])), Path(climates[0]).name, ("file", climates[0]))


def filler_of(settings: WeatherSettings) -> Weather | None:
    """Return the weather that ``fill_from`` names."""
    try:
        return weather_from(settings.fill_from.model_dump(exclude_none=True)) if settings.fill_from else None
    except InputError as error:
        raise SettingError("fill_from", f"cannot be used: {error}") from None


def climate_year(name: str) -> Weather:
    """Return the synthetic year of a bundled climate."""
    climates, key = bundled("weather"), name.strip().lower()
    if key not in climates:
        raise InputError(f"{name!r} is not a bundled climate. {suggest(name, climates)} A town is given as place.")
    return _generated(read_climate(climates[key]), say("climate {name}", name=key), ("climate", key))


def read_climate(path: Path) -> Climate:
    """Return the figures in a climate file."""
    try:
        return validated(Climate, read_toml(path), title="a climate")
    except SettingError as error:
        raise InputError(f"{path}: {error}") from None


@lru_cache(maxsize=8)
def _generated(climate: Climate, origin: str, setting: tuple[str, str]) -> Weather:
    return replace(generate(climate, origin), settings=dict([setting]))


@lru_cache(maxsize=8)
def _place_year(place: str | tuple[float, float], height_m: float | None) -> Weather:
    from hpsim.weather.places.finding import place_year
    from hpsim.weather.places.reference_years import region_named

    table: dict[str, Any] = {"place": place if isinstance(place, str) else list(place)}
    if isinstance(place, str) and (region := region_named(place)):
        if height_m is not None:
            raise SettingError("height_m", "cannot change a reference year. Remove it, or name a town.")
        # The files have no precipitation.
        weather = weather_from(region.table | {"fill_from": [region.latitude_deg, region.longitude_deg]})
        return replace(weather, name=region.title, settings=table)
    return replace(place_year(place, height_m), settings=table | ({} if height_m is None else {"height_m": height_m}))
