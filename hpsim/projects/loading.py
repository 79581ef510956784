"""Loads a scenario, or one option of a project."""

import os
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hpsim.engine.component import Component
from hpsim.errors import InputError, SettingError
from hpsim.inputs.files import located
from hpsim.scenario import loading
from hpsim.scenario.layers import Tables, blaming, has_key, layers_of, merged, value_at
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

    of_project, of_option = _shared_out(overrides, _tables_of(file))
    project = loading.load(file, of_project, weather=weather, components=components, allow_code=allow_code)
    with allowing_code(allow_code):
        return option_of(project, option, of_option)


def plants_in(
    source: Source, overrides: Mapping[str, Any] | None, weather: Weather | Sources | None
) -> tuple[Scenario | None, list[Scenario]]:
    """Return a project with today's plant and its options, or else None with the one plant that the source is.

    A change to a kit's part or price holds for the options that have that part or price.
    """
    if not is_project(source, overrides):
        return None, [load(source, overrides, weather=weather)]
    from hpsim.projects.options import check_common, option_of, options_of, today_of

    of_project, of_options = _shared_out(overrides, _tables_of(source))
    project = loading.load(source, of_project, weather=weather)
    _check_logo(project)
    options, unused = [], {key for key in of_options if key not in of_project}
    for name in options_of(project):
        option = option_of(project, name, {key: value for key, value in of_options.items() if key in of_project})
        tables = merged(definition(option).layers)
        own = {key: value for key, value in of_options.items() if key in of_project or has_key(tables, _owner(key))}
        options.append(option_of(project, name, own) if own.keys() - of_project.keys() else option)
        unused -= own.keys()
    check_common(project, options)
    if unused:
        raise InputError(f"{min(unused)} is not a setting of today's plant or of any option. Check its spelling.")
    return project, [today_of(project), *options]


def is_project(source: Source, overrides: Mapping[str, Any] | None = None) -> bool:
    """Tell whether a source has options, or is given some."""
    if _file_and_option(source)[1] is not None:
        return False
    return bool(value_at(_tables_of(source), "options")) or any(key.startswith("options.") for key in overrides or ())


def _tables_of(source: Source) -> Tables:
    return merged(definition(source).layers if isinstance(source, Scenario) else layers_of(source))


def _check_logo(project: Scenario) -> None:
    """Refuse a logo that cannot be printed before the options are run, and not after."""
    if (logo := definition(project).file.report.logo) and find_spec("PIL"):
        from hpsim.documents.logo import read_logo

        with blaming(definition(project).layers):
            try:
                read_logo(Path(logo.file))
            except InputError as error:
                raise SettingError("report.logo", f"cannot be used: {error}") from None


def _owner(key: str) -> str:
    """Return the table that a setting belongs to."""
    parts = key.split(".")
    return ".".join(parts[: {"components": 2, "economics": 3}.get(parts[0].lower(), 1)])


def _shared_out(overrides: Mapping[str, Any] | None, today: Tables) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the changes of the project, and those that an option gets on top of its own settings."""
    changes = dict(overrides or {})
    of_project = {key: value for key, value in changes.items() if _is_of_project(key, today)}
    never = ("options", "all_options", "limits", "weather")
    return of_project, {key: value for key, value in changes.items() if key.partition(".")[0].lower() not in never}


def _file_and_option(source: Source) -> tuple[str, str | None]:
    """A colon names an option only at the end of something that is no file, since a path on Windows has one too."""
    if not isinstance(source, str | os.PathLike):
        return "", None
    file, _, option = (text := os.fspath(source)).rpartition(":")
    is_option = len(file) > 1 and option and not set(option) & set("/\\") and not os.path.isfile(located(text, Path()))  # noqa: PTH113
    return (file, option) if is_option else (text, None)


def _is_of_project(key: str, today: Tables) -> bool:
    """Tell a change that the kits' sizes and the reference plant must follow from one of the option's own parts."""
    table, name, *_ = [*key.lower().split("."), ""]
    if table == "components":
        return name in map(str.lower, today.get("components", ()))
    if key.lower().startswith("economics.investments."):
        return has_key(today, _owner(key))
    return table not in ("sizing", "plant", "name") or key.lower() == "sizing.cold_year"
