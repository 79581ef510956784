"""hpsim table"""

from pathlib import Path
from typing import Annotated

import typer

from hpsim.cli.options import Json, overrides


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="A meter, price or log file, or some to join.")],
    kind: Annotated[
        str | None,
        typer.Option(
            "--as",
            metavar="KIND",
            help="Read it as heat, cooling, electricity, bills, price, temperature or flow.",
        ),
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Give a setting of the reading, such as cumulative=true."),
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results and plots here.")] = None,
    json: Json = False,
) -> None:
    """Show how a meter, price or log file is read."""
    import pandas as pd

    from hpsim.api.tables import series_in
    from hpsim.cli.output import deliver
    from hpsim.documents.csv_text import csv_text
    from hpsim.inputs.files import anchored
    from hpsim.report.table import hours_of, series_data, table_document
    from hpsim.scenario.layers import Layer, merged, override_layers

    settings = merged([Layer("", anchored({"file": files}, Path.cwd())), *override_layers(overrides(sets), "")])
    found, remarks = series_in(settings, kind and kind.lower())
    data = {"name": found[0].name, "series": [series_data(each) for each in found], "remarks": remarks}

    def hours() -> dict[str, str]:
        return {
            "hours.csv": csv_text(pd.concat(map(hours_of, found), axis=1, sort=True).rename_axis("time"), index=True)
        }

    deliver(data, lambda: table_document(found[0].name, found, remarks), json, out, hours)
