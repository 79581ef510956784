"""hpsim app"""

from importlib.util import find_spec
from typing import Annotated

import typer

from hpsim.errors import InputError


def command(
    scenario: Annotated[
        str | None, typer.Argument(metavar="[SCENARIO]", help="A project, a scenario or a ready name.")
    ] = None,
    port: Annotated[int, typer.Option("--port", min=0, max=65535, help="The port. 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Go from a building's bills to a decision, or build and compare plants, in your browser."""
    if find_spec("shiny") is None:
        raise InputError(
            'The app is an extra that is not installed. Install it with: pip install "heatpump-sim[app]"\n'
            'In a copy of the source, use `make app` or: pip install ".[app]"'
        )
    from hpsim import load
    from hpsim.app.serving import serve

    try:
        first = None if scenario is None else load(scenario)
    except InputError as error:
        if "--allow-code" in str(error):
            raise InputError(f"{scenario} names a Python file, and the app runs none. Use `hpsim run`.") from None
        raise
    serve(first, port, open_browser=not no_browser)
