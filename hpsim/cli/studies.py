"""The options that the studies share."""

from pathlib import Path
from typing import Annotated

import typer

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


def in_cold_year(winters: int | None) -> dict[str, int]:
    """Return the setting that ``--cold-year`` changes."""
    return {} if winters is None else {"sizing.cold_year": winters}
