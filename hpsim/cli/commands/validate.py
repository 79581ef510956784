"""hpsim validate"""

from typing import Annotated

import typer

from hpsim.cli.options import Json, Out


def command(
    source: Annotated[
        str | None,
        typer.Argument(metavar="[SOURCE]", help="A report such as r107, or a measured data set. Unset: all, in brief."),
    ] = None,
    out: Out = None,
    json: Json = False,
) -> None:
    """Show published figures beside those that hpsim computes."""
    import pandas as pd

    from hpsim.cli.output import as_json, save, show
    from hpsim.report.csv_text import csv_text
    from hpsim.validation.display import validation_document
    from hpsim.validation.suite import source_names, validate

    validations = [validate(name) for name in (source_names() if source is None else [source])]
    records = [record for each in validations for record in each.records()]
    show(records, lambda: validation_document(validations, every_row=source is not None), json)
    if out:
        from hpsim.report.page import page

        report = page(validation_document(validations, every_row=True))
        save(
            out,
            {"report.html": report, "summary.json": as_json(records), "checks.csv": csv_text(pd.DataFrame(records))},
        )
    if any(record["verdict"] == "miss" for record in records):
        raise typer.Exit(1)
