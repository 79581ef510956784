"""Loads a scenario, or one option of a project."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hpsim.engine.component import Component
from hpsim.errors import InputError, SettingError
from hpsim.inputs.files import located
from hpsim.scenario import loading
from hpsim.scenario.layers import Tables, blaming, layers_of, merged, override_layers, value_at
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.own_code import allowing_code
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

    layers = layers_of(file)
    of_project, of_option = _shared_out(overrides, merged(layers))
    project = loading.load(layers, of_project, weather=weather, components=components, allow_code=allow_code)
    with allowing_code(allow_code):
        return option_of(project, option, of_option)


def plants_in(
    source: Source, overrides: Mapping[str, Any] | None, weather: Weather | Sources | None
) -> tuple[Scenario | None, list[Scenario]]:
    """Return a project with today's plant and its options, or else None with the one plant that the source is."""
    if _file_and_option(source)[1] is not None:
        return None, [with_sound_logo(load(source, overrides, weather=weather))]
    layers = loading.layers_in(source)
    written, today = source if isinstance(source, Scenario) else layers, merged(layers)
    if not (value_at(today, "options") or any(key.startswith("options.") for key in overrides or ())):
        return None, [with_sound_logo(loading.load(written, overrides, weather=weather))]
    from hpsim.projects.options import check_shared, option_of, options_of, today_of

    of_project, shared = _shared_out(overrides, today)
    project = with_sound_logo(loading.load(written, of_project, weather=weather))
    options = [option_of(project, name, shared=shared) for name in options_of(project)]
    check_shared(project, options, shared)
    return project, [today_of(project), *options]


def with_sound_logo(scenario: Scenario) -> Scenario:
    """Return a scenario, unless its logo cannot be printed. Whatever leads to a report asks this before it runs."""
    if logo := definition(scenario).file.report.logo:
        from hpsim.documents.logo import read_logo

        with blaming(definition(scenario).layers):
            try:
                read_logo(Path(logo.file))
            except InputError as error:
                raise SettingError("report.logo", f"cannot be used: {error}") from None
    return scenario


def _shared_out(overrides: Mapping[str, Any] | None, today: Tables) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the changes of the project, and those that an option gets on top of its own settings.

    The project gets all that the kits' sizes and the reference plant must follow.
    """
    from hpsim.projects.options import named_in

    def is_of_project(key: str) -> bool:
        if named := named_in(override_layers({key: True}, "")[0].tables):
            return named.keys() <= named_in(today).keys()
        return _table_of(key) not in ("sizing", "plant", "name") or key.lower() == "sizing.cold_year"

    changes, never = dict(overrides or {}), ("options", "all_options", "limits", "weather")
    of_project = {key: value for key, value in changes.items() if is_of_project(key)}
    return of_project, {key: value for key, value in changes.items() if _table_of(key) not in never}


def _table_of(key: str) -> str:
    return key.partition(".")[0].lower()


def _file_and_option(source: Source) -> tuple[str, str | None]:
    """A colon names an option only at the end of something that is no file, since a path on Windows has one too."""
    if not isinstance(source, str | os.PathLike):
        return "", None
    file, _, option = (text := os.fspath(source)).rpartition(":")
    is_option = len(file) > 1 and option and not set(option) & set("/\\") and not os.path.isfile(located(text, Path()))  # noqa: PTH113
    return (file, option) if is_option else (text, None)
