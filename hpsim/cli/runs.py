"""What ``run`` and ``compare`` do with their results."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

import typer

from hpsim.cli.output import as_json, save, show
from hpsim.engine.ledger import TOLERANCE
from hpsim.report.runs import runs_document
from hpsim.simulation.result import Result


def hand_over(results: Sequence[Result], compared: bool, json_wanted: bool, out: Path | None) -> None:
    """Print and save the results. A run whose energy balance does not close ends with exit status 1."""
    summaries = [result.summary for result in results]
    data = summaries if compared else summaries[0]
    show(data, lambda: runs_document(results), json_wanted)
    if out:
        files: dict[str, str | bytes] = {"summary.json": as_json(data)}
        for number, result in enumerate(results, 1):
            folder = f"{number}-{_slug(result.scenario.name)}/" if compared else ""
            files[f"{folder}summary.json"] = as_json(result.summary)
            files[f"{folder}series.csv"] = result.series.to_csv(float_format="%.8g", lineterminator="\n")
        save(out, files)
    if any(summary["energy_balance_error"] > TOLERANCE for summary in summaries):
        print("The energy balance does not close: see the warnings.", file=sys.stderr)
        raise typer.Exit(1)


def _slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "scenario"
