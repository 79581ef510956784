"""Options that several commands share."""

import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from hpsim.documents.edition import LANGUAGES
from hpsim.errors import InputError


def _known_language(code: str | None) -> str | None:
    if code is not None and code.lower() not in LANGUAGES:
        raise InputError(f"--language cannot be {code!r}. Choose en for English, sv for Swedish or de for German.")
    return code and code.lower()


def _allow_code(context: typer.Context, allowed: bool) -> bool:
    """Let every scenario that the command loads run its Python files."""
    if allowed:
        from hpsim.scenario.own_code import allowing_code

        context.with_resource(allowing_code())
    return allowed


AllowCode = Annotated[
    bool, typer.Option("--allow-code", callback=_allow_code, help="Run the Python files that the scenario names.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results to this folder.")]
Language = Annotated[
    str | None,
    typer.Option("--language", metavar="en|sv|de", callback=_known_language, help="Language of the report in --out."),
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, such as components.heat_pump.heat_kw=60."),
]
Step = Annotated[str | None, typer.Option("--step", metavar="1d|1h", help="A row for each day or hour in the series.")]
WeatherSources = Annotated[
    list[str] | None,
    typer.Option("--weather", metavar="FILE", help="Use this weather file, town or climate. Repeat it to join files."),
]
WeatherSource = Annotated[
    str | None, typer.Option("--weather", metavar="FILE", help="Use this weather file, town or climate.")
]
Source = Annotated[str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a name from `hpsim list`.")]
Figures = Annotated[
    list[str] | None,
    typer.Option("--figure", metavar="NAME", help="Show this figure, such as store.max_slush_depth_m. Repeatable."),
]
Workers = Annotated[int | None, typer.Option("--workers", metavar="N", help="Cores to use. Default: all.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
ResumingOut = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Write the results to this folder. A stopped study resumes from it."),
]
_COLD_YEAR = "Hold the limits in a winter as cold as one in N, such as 10 or 30. The costs stay those of a normal year."
ColdYear = Annotated[int | None, typer.Option("--cold-year", metavar="N", help=_COLD_YEAR)]


def overrides(
    sets: list[str] | None, step: str | None = None, language: str | None = None, cold_year: int | None = None
) -> dict[str, Any]:
    """Return the settings that ``--set``, ``--step``, ``--language`` and ``--cold-year`` change."""
    changes: dict[str, Any] = {}
    for each in sets or ():
        key, equals, text = each.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set {each} needs the form KEY=VALUE, such as components.store.modules=2.")
        changes[key.strip()] = parsed(text)
    flags = {"simulation.step": step, "report.language": language, "sizing.cold_year": cold_year}
    return changes | {key: value for key, value in flags.items() if value not in (None, "")}


def parsed(text: str) -> Any:
    """Return a value as TOML reads it, or else as text. A text therefore needs no quotes.

    >>> parsed("2"), parsed(".5"), parsed("granite"), parsed("[1, 2]")
    (2, 0.5, 'granite', [1, 2])
    """
    number = text.strip().replace("−", "-")
    try:
        return tomllib.loads(f"value = {number}")["value"]
    except tomllib.TOMLDecodeError:
        try:
            return float(number)
        except ValueError:
            return text.strip()
