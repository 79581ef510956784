"""The ``hpsim`` command. Each module of ``hpsim.cli.commands`` is a command, and each package there a group."""

import atexit
import gc
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from hpsim import __version__
from hpsim.cli.streams import keep_symbols
from hpsim.errors import InputError, SimulationError
from hpsim.inputs.files import forget_inputs

# The order in --help: the everyday commands first.
_FIRST = (
    "app",
    "new",
    "run",
    "compare",
    "size",
    "sweep",
    "uncertainty",
    "calibrate",
    "design",
    "ground",
    "weather",
    "table",
    "validate",
    "list",
)


def _group(package: str, words: Sequence[str] | None) -> typer.Typer:
    """Return a package's commands. Those of a group that the words do not name are left out, to spare their imports."""
    module = import_module(package)
    app = typer.Typer(
        help=module.__doc__,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    found = [each for each in pkgutil.iter_modules(module.__path__) if not each.name.startswith("_")]
    for each in sorted(found, key=lambda each: (*_FIRST, each.name).index(each.name)):
        if each.ispkg:
            inner = f"{package}.{each.name}"
            named = words is None or each.name in words
            app.add_typer(
                _group(inner, None) if named else typer.Typer(help=import_module(inner).__doc__), name=each.name
            )
        else:
            app.command(each.name)(import_module(f"{package}.{each.name}").command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hpsim {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def application(words: Sequence[str] | None = None) -> typer.Typer:
    """Return the program, with all commands or with those that a command line can need."""
    app = _group("hpsim.cli.commands", words)
    app.callback()(_options)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command. The exit status is 0 when done, 2 for bad input, and 1 for a failed run or check."""
    keep_symbols(sys.stdout)
    keep_symbols(sys.stderr)
    if arguments is None:
        # The process is ours. Searching the libraries for garbage as they load, and again at exit, takes a fifth of it.
        gc.set_threshold(20_000)
        atexit.register(gc.freeze)
        # Idle threads of linear algebra spin for 2 to this power cycles. By default they keep helpers from their cores.
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    forget_inputs()
    try:
        application(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="hpsim")
    except (InputError, SimulationError) as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
