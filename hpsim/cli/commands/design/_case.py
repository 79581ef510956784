"""A calculator's settings, from a file, flags and --set, each on top of the last."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hpsim.catalogue.entry import Entry
from hpsim.cli.options import Json, Language, Out, overrides
from hpsim.cli.output import deliver
from hpsim.documents.blocks import Document
from hpsim.errors import InputError, SettingError
from hpsim.inputs.files import anchored, read_toml

CaseFile = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A TOML file of settings.")]
CaseSets = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change any setting.")]


def with_flags(case: type[BaseModel], keys: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Make a command of a function that takes its arguments as a dict. Each of the case's keys becomes a flag."""
    options = {"file": CaseFile, **{key: _option(case.model_fields[key]) for key in keys.split()}}
    options |= {"sets": CaseSets, "out": Out, "language": Language, "json": Json}

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        def command(**arguments: Any) -> None:
            function(arguments)

        command.__doc__ = function.__doc__
        command.__annotations__ = options
        command.__signature__ = Signature(  # type: ignore[attr-defined]
            [
                Parameter(key, Parameter.KEYWORD_ONLY, default=False if key == "json" else None, annotation=kind)
                for key, kind in options.items()
            ]
        )
        return command

    return decorate


def _option(field: FieldInfo) -> Any:
    kinds = [field.annotation, *get_args(field.annotation)]
    kind = next((each for each in (float, int) if each in kinds), str)
    choices = [choice for each in kinds if get_origin(each) is Literal for choice in get_args(each)]
    sentences = [str(field.description)]
    if choices:
        sentences.append(f"One of {', '.join(choices)}")
    elif any(isinstance(each, type) and issubclass(each, Entry) for each in kinds):
        sentences.append("A name from `hpsim list catalogue`")
    if isinstance(field.default, float | int | str):
        sentences.append(f"Default: {field.default if isinstance(field.default, str) else format(field.default, 'g')}")
    return Annotated[kind | None, typer.Option(help=f"{'. '.join(sentences)}.", show_default=False)]


def deliver_case(
    arguments: Mapping[str, Any], data: Any, document: Callable[[], Document], files: Callable[[], Any] = dict
) -> None:
    """Print or write a calculator's answer, as its arguments ask."""
    deliver(data, document, arguments["json"], arguments["out"], files, language=arguments["language"])


@contextmanager
def case_tables(arguments: Mapping[str, Any], standard: Mapping[str, Any] | None = None) -> Iterator[dict[str, Any]]:
    """Give the tables that a command's arguments make, and name the flag or file that is behind any SettingError.

    ``standard`` holds the tables that --set may change in part, and that a file replaces whole.
    """
    from hpsim.scenario.layers import Layer, merged, override_layers

    file, sets = arguments["file"], overrides(arguments["sets"])
    flags = {
        key: value
        for key, value in arguments.items()
        if key not in ("file", "sets", "out", "language", "json") and value is not None
    }
    written = dict(standard or {}) | (anchored(read_toml(file), file.parent) if file else {})
    try:
        yield merged([Layer("", written | flags), *override_layers(sets, "")])
    except SettingError as error:
        if any(key.split(".")[0] == error.key.split(".")[0] for key in sets):
            raise InputError(f"--set {error}") from None
        if error.key in flags or (error.key in arguments and not file):
            named = "|".join(key for key in arguments if "_" in key or key == "days")
            problem = re.sub(rf"\b({named})\b", lambda key: _flag(key[0]), error.problem)
            raise InputError(f"{_flag(error.key)} {problem}") from None
        raise InputError(f"{file}: {error}" if file else str(error)) from None


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
