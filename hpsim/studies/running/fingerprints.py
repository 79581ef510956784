"""Digests of all that a result depends on, so that a kept row is used only for the very same question."""

import dataclasses
import hashlib
import inspect
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import cloudpickle
from pydantic import BaseModel

from hpsim.engine.component import Component, is_built_in
from hpsim.scenario.model import Scenario, definition
from hpsim.weather.model import Weather

_SHOWING = ("api", "app", "cli", "documents", "report", "validation")


class Fingerprints:
    """Digests the variants of one study. Its weather and users' classes are digested once."""

    def __init__(self) -> None:
        self._shared: Callable[[Any], str] = cache(_of_shared)

    def of(self, scenario: Scenario) -> str:
        """Return a digest of a scenario's checked settings, the tables that it read, its weather and the code."""
        inside = definition(scenario)
        parts = {name: (self._shared(part.cls), part.settings) for name, part in inside.parts.items()}
        file = inside.file.model_copy(update={"report": None})  # a new cover or language changes no row
        return _digest(code_fingerprint(), self._shared(scenario.weather), file, parts)


def plant_fingerprint(scenario: Scenario) -> str:
    """Return a digest of the tables that a simulation reads, which leaves out the weather and the prices.

    A run that has read its prices says so itself, and is not repriced.
    """
    file = definition(scenario).file
    return _digest(file.components, file.plant, file.simulation, file.control, file.economics is None)


@cache
def code_fingerprint() -> str:
    """Return a digest of hpsim's source, but for the parts that only show results."""
    root = Path(__file__).parents[2]
    sources = {path.relative_to(root).parts: path for path in root.rglob("*.py")}
    used = sorted(parts for parts in sources if parts[0] not in _SHOWING)
    return _digest([sources[parts].read_text(encoding="utf-8") for parts in used])


def _of_shared(value: Weather | type) -> str:
    return _of_weather(value) if isinstance(value, Weather) else _of_class(value)


def _of_weather(weather: Weather) -> str:
    hours = weather.hours.index[0].isoformat(), {name: values.tobytes() for name, values in weather.arrays.items()}
    return _digest(hours, dataclasses.replace(weather, hours=None))


def _of_class(cls: type) -> str:
    """Digest a component by the user's files that it is written in, or else by its code as it stands."""
    own = [base for base in cls.__mro__ if issubclass(base, Component) and not is_built_in(base)]
    try:
        code: Any = [Path(inspect.getfile(base)).read_bytes() for base in own]
    except (OSError, TypeError):
        code = None
    if code is None or "<locals>" in cls.__qualname__:
        code = cloudpickle.dumps(cls)
    return _digest(cls.__module__, cls.__qualname__, code)


class _ByContent(pickle.Pickler):
    """Writes equal values as equal bytes, which leaves out identities, caches and the order of sets."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type):
            return (str, (value.__qualname__,)) if issubclass(value, Component) else NotImplemented
        if isinstance(value, BaseModel):
            content = [getattr(value, name) for name in type(value).model_fields], value.__pydantic_private__
            return tuple, ((type(value).__name__, content),)
        if dataclasses.is_dataclass(value):
            return tuple, ([getattr(value, field.name) for field in dataclasses.fields(value)],)
        return NotImplemented


def _digest(*values: Any) -> str:
    digest = hashlib.sha256()
    pickler = _ByContent(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True
    pickler.dump(values)
    return digest.hexdigest()[:32]
