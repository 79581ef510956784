"""Loads a scenario, or one option of a project."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hpsim.engine.component import Component
from hpsim.inputs.files import located
from hpsim.scenario import loading
from hpsim.scenario.layers import layers_of, merged
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.weather.model import Weather
from hpsim.weather.settings import Sources


def load(
    source: Source,
    overrides: Mapping[str, Any] | None = None,
    *,
    weather: Weather | Sources | None = None,
    components: Iterable[type[Component]] = (),
    allow_code: bool = False,
) -> Scenario:
    """Return the scenario of a ready name, a TOML file, a dict of its tables, or an already loaded scenario.

    Of a project it returns today's heating, or with ``school.toml:rock`` the option of that name.
    ``overrides`` change settings by dotted key; ``None`` removes one. ``weather`` replaces the scenario's.
    ``components`` are one's own classes, which a ``type`` names in snake case. With ``allow_code``, a ``type`` such
    as ``heater.py:Heater`` runs that file. Bad input raises an InputError.
    """
    file, option = _file_and_option(source)
    if option is None:
        return loading.load(source, overrides, weather=weather, components=components, allow_code=allow_code)
    from hpsim.projects.options import option_of

    today, changes = merged(layers_of(file)), dict(overrides or {})
    of_project = {key: value for key, value in changes.items() if _is_of_project(key, today)}
    project = loading.load(file, of_project, weather=weather, components=components, allow_code=allow_code)
    of_option = {
        key: value for key, value in changes.items() if key.partition(".")[0] not in ("options", "limits", "weather")
    }
    return loading.load(option_of(project, option), of_option, allow_code=allow_code)


def _file_and_option(source: Source) -> tuple[str, str | None]:
    """A colon names an option only at the end of something that is no file, since a path on Windows has one too."""
    if not isinstance(source, str | os.PathLike):
        return "", None
    file, _, option = (text := os.fspath(source)).rpartition(":")
    is_option = len(file) > 1 and option and not set(option) & set("/\\") and not os.path.isfile(located(text, Path()))  # noqa: PTH113
    return (file, option) if is_option else (text, None)


def _is_of_project(key: str, today: Mapping[str, Any]) -> bool:
    """Tell a change that the kits' sizes and the reference plant must follow from one of the option's own parts."""
    table, name, *_ = [*key.lower().split("."), ""]
    if table == "components":
        return name in map(str.lower, today.get("components", ()))
    return table not in ("sizing", "plant", "name") and not key.lower().startswith("economics.investments")
