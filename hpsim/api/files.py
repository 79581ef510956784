"""The files of each kind of result. ``--out`` and the methods called ``save`` both write these."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hpsim.documents.blocks import Document
from hpsim.documents.csv_text import csv_text
from hpsim.documents.json_text import as_json
from hpsim.documents.page import page
from hpsim.inputs.files import write_files
from hpsim.report.as_run import as_run
from hpsim.report.bills import bill_rows
from hpsim.report.cost_report import cost_report
from hpsim.report.workbook import workbook
from hpsim.simulation.result import Run, costs_of

if TYPE_CHECKING:  # a single run need not wait for the studies' libraries
    from hpsim.studies.comparing.comparison import Contest
    from hpsim.studies.rows import Study

Files = dict[str, str | bytes]

_log = logging.getLogger("hpsim")


def write(folder: str | os.PathLike[str], files: Mapping[str, str | bytes]) -> None:
    """Write all of the files into a folder, or none."""
    write_files({Path(folder).expanduser() / name: content for name, content in files.items()})


def run_files(result: Run) -> Files:
    """Return the report, the workbook, the summary, the series, the bills and the scenario as it was run."""
    costs = costs_of(result)
    return {
        "report.html": page(cost_report(result)),
        "report.xlsx": workbook([result]),
        "summary.json": as_json(result.summary),
        "series.csv": csv_text(result.series, index=True),
        **({"bills.csv": csv_text(bill_rows(costs, result.summary["currency"]))} if costs else {}),
        **as_run(result.scenario),
    }


def comparison_files(contests: Sequence["Contest"]) -> Files:
    """Return the comparison. In a single climate there is also a folder for each plant with all that ``run`` writes."""
    from hpsim.report.comparison import comparison_report
    from hpsim.studies.comparing.comparison import table_of_contests

    files: Files = {
        "report.html": page(comparison_report(*contests)),
        "summary.json": as_json([summary for contest in contests for summary in contest.summaries()]),
        "table.csv": csv_text(table_of_contests(contests)),
    }
    if len(contests) > 1:
        return files
    (contest,) = contests
    files["report.xlsx"] = workbook([plant.run for plant in contest.plants])
    files |= _decision(contest) if contest.project else {}
    for number, plant in enumerate(contest.plants, 1):
        files |= _within(number, plant.scenario.name, run_files(plant.run))
    return files


def _decision(contest: "Contest") -> Files:
    """Return the PDF. Without Typst, the other files are still written."""
    from hpsim.documents.pdf import can_write_pdf
    from hpsim.report.decision.pages import decision_pdf

    if not can_write_pdf():
        _log.warning('decision.pdf is not written, since it needs Typst. In hpsim\'s folder, run: pip install ".[pdf]"')
        return {}
    return {"decision.pdf": decision_pdf(contest)}


def study_files(study: "Study", document: Document | None) -> Files:
    """Return what every study has."""
    report: Files = {"report.html": page(document)} if document else {}
    table: Files = {"table.csv": csv_text(study.table)} if len(study.table) else {}
    return report | {"summary.json": as_json(study.summary)} | table


def _within(number: int, name: str, files: Files) -> Files:
    slug = re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "scenario"
    return {f"{number}-{slug}/{place}": content for place, content in files.items()}
