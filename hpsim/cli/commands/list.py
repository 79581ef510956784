"""hpsim list"""

from typing import Annotated

import typer

from hpsim.cli.options import Json


def command(
    what: Annotated[
        str | None,
        typer.Argument(
            metavar="[WHAT]", help="scenarios, kits, ground, climates, components, catalogue, or a type such as lake."
        ),
    ] = None,
    json: Json = False,
) -> None:
    """List ready plants, climates, components and product data."""
    from hpsim.cli.output import show
    from hpsim.report.listing import listing

    data, document = listing(what)
    show(data, lambda: document, json)
