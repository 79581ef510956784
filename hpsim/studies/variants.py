"""Makes the variants of a scenario, reading each weather once."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from hpsim.errors import InputError
from hpsim.projects.loading import load, with_sound_logo
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.studies.rows import Row
from hpsim.weather.model import Weather
from hpsim.weather.settings import SOURCE_KEYS, Sources

Settings = Mapping[str, Any]
WeatherSource = Weather | Sources | None
# What a worker is to run: a plant, and the settings that are changed in it.
Variant = tuple["Variants", Settings]


class Variants:
    """A scenario with the overrides and weather that all its variants share.

    Besides any dotted key, a variant may set ``weather`` to whatever ``load`` takes as weather.
    """

    def __init__(self, source: Source, overrides: Settings | None = None, weather: WeatherSource = None) -> None:
        self._start = source, dict(overrides or {}), weather
        self._by_weather: dict[str, Scenario | str] = {}

    def scenario(self, settings: Settings) -> Scenario:
        """Return a variant, or raise an InputError."""
        of_weather = {key: value for key, value in settings.items() if key.partition(".")[0] == "weather"}
        name = json.dumps(of_weather, default=lambda each: id(each) if isinstance(each, Weather) else str(each))
        if name not in self._by_weather:
            self._by_weather[name] = self._under(dict(of_weather))
        if isinstance(base := self._by_weather[name], str):
            raise InputError(base)
        return load(base, {key: value for key, value in settings.items() if key not in of_weather})

    def each(self, samples: Iterable[Settings]) -> Iterator[Variant]:
        """Return these settings as variants of this scenario."""
        return ((self, settings) for settings in samples)

    def first_usable(self, samples: Iterable[Settings]) -> Scenario:
        """Return the first of these variants that loads. If none does, the fault lies with the study: raise it."""
        faults = []
        for settings in samples:
            try:
                example = self.scenario(settings)
            except InputError as error:
                faults.append(error)
            else:
                return with_sound_logo(example)
        raise faults[0]

    def _under(self, changes: dict[str, Any]) -> Scenario | str:
        source, overrides, weather = self._start
        # Other weather clears the weather's settings, so it must come before them.
        other = {key: changes.pop(key) for key in (f"weather.{each}" for each in SOURCE_KEYS) if key in changes}
        weather = changes.pop("weather", None if other else weather)
        try:
            return load(source, other | overrides | other | changes, weather=weather)
        except InputError as error:
            return str(error)


def column_of(key: str) -> str:
    """Return the column of a varied setting. ``weather`` is taken by the summary."""
    return "weather.source" if key == "weather" else key


def labelled(settings: Settings) -> Row:
    """Return settings as a row shows them."""
    return json.loads(json.dumps({column_of(key): value for key, value in settings.items()}, default=_label))


def _label(value: Any) -> Any:
    if isinstance(value, Weather):
        return value.title
    return value.tolist() if hasattr(value, "tolist") else getattr(value, "__name__", str(value))


def choices(key: str, values: Any) -> list[Any]:
    """Return the values to try for a setting, as a list."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{key} needs a list of values to try, not {values!r}.")
    if not (listed := [each.item() if isinstance(each, np.generic) else each for each in values]):
        raise InputError(f"{key} has no values to try. Give at least one.")
    return listed


def span(key: str, ends: tuple[Any, ...]) -> tuple[float, float]:
    """Return the lowest and highest value to try for a setting."""
    numbers = len(ends) == 2 and all(isinstance(each, Real) and math.isfinite(each) for each in ends)
    if not (numbers and ends[0] < ends[1]):
        raise InputError(f"{key} needs a range of two numbers, the lower first, not {' to '.join(map(str, ends))}.")
    return float(ends[0]), float(ends[1])


def is_whole(scenario: Scenario, key: str) -> bool:
    """Tell whether a setting, which this scenario has set to a number, takes only whole ones."""
    return type(scenario.setting(key)) is int
