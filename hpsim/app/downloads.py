"""The files that a user can take away. They are made in memory, and the browser saves them."""

import io
import re
import zipfile
from collections.abc import Mapping
from dataclasses import replace

import tomli_w

from hpsim.app.editing.paths import put
from hpsim.app.project.reckoning import Standing
from hpsim.app.project.state import Project
from hpsim.app.project.steps import title_of
from hpsim.app.saving import portable
from hpsim.app.tabs import Tab
from hpsim.app.wording import LANGUAGES
from hpsim.app.workspace import Workspace
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.archives import SCENARIO
from hpsim.scenario.loading import load
from hpsim.simulation.running import simulate
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.comparing.ruling_out import judge

# The files of a project that wait until all options are sized.
RESULTS = ("decision", "evidence", "figures")


def download(tab: Tab, what: str, language: str) -> tuple[str, bytes]:
    """Return a file's name and content."""
    if language not in LANGUAGES:
        raise InputError(f"There are no reports in {language}. Choose from {', '.join(LANGUAGES)}.")
    if tab.project and what in ("project", *RESULTS):
        return _of_project(tab.project, what, language)
    return _of_plant(tab.work, what, language)


def _of_project(project: Project, what: str, language: str) -> tuple[str, bytes]:
    """Return the project in one file, or the PDF, the report or the workbook of `hpsim compare --size`."""
    from hpsim.documents.page import page
    from hpsim.documents.pdf import can_write_pdf
    from hpsim.report.comparison import comparison_report
    from hpsim.report.decision.pages import decision_pdf
    from hpsim.report.workbook import workbook

    stem = _stem(title_of(project.tables), "project")
    if what == "project":
        tables, files = portable(put(project.tables, ("report", "language"), language))
        return _in_one_file(
            stem, {SCENARIO: tomli_w.dumps(tables)} | {at: each.read_bytes() for at, each in files.items()}
        )
    contest = _finished(project.standing(), language)
    if what == "evidence":
        return f"{stem}-report.html", _bytes(page(comparison_report(contest)))
    if what == "figures":
        return f"{stem}.xlsx", workbook([plant.run for plant in contest.plants])
    if not can_write_pdf():
        raise InputError('The PDF needs Typst. Install it with: pip install "heatpump-sim[pdf]"')
    return f"{stem}.pdf", decision_pdf(contest)


def _finished(standing: Standing, language: str) -> Contest:
    """Return the comparison of all options. Today's plant gives the documents their cover and their language."""
    contest = standing.contest()
    if contest is None or not standing.is_final or len(contest.plants) <= len(standing.tables["options"]):
        raise InputError(say("Not every option has its result. Complete the steps, and untick what cannot be run."))
    today = Plant.of(simulate(load(contest.plants[0].scenario, {"report.language": language})))
    judge(today)
    return replace(contest, plants=[today, *contest.plants[1:]], project=today.scenario)


def _of_plant(work: Workspace, what: str, language: str) -> tuple[str, bytes]:
    """Return the ``scenario``, the ``report``, the ``workbook`` or the ``comparison``."""
    from hpsim.documents.page import page
    from hpsim.report.as_run import as_run
    from hpsim.report.comparison import comparison_report
    from hpsim.report.cost_report import cost_report
    from hpsim.report.edition import edition_of
    from hpsim.report.workbook import workbook

    scenario = work.variant.plant.scenario
    stem = _stem(scenario.name, "plant")
    if what == "comparison":
        document = comparison_report(Contest([each.plant for each in work.compared]))
        edition = edition_of(scenario, *(pin.plant.scenario for pin in work.pins))
        return "comparison.html", _bytes(page(replace(document, edition=replace(edition, language=language))))
    result = work.run(put(work.variant.tables, ("report", "language"), language)).result
    if what == "scenario":
        return _in_one_file(stem, as_run(result.scenario))
    if what == "workbook":
        return f"{stem}.xlsx", workbook([result])
    if what == "report":
        return f"{stem}-report.html", _bytes(page(cost_report(result)))
    raise InputError(f"There is no download called {what}.")


def _stem(name: str, usual: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or usual


def _in_one_file(stem: str, files: Mapping[str, str | bytes]) -> tuple[str, bytes]:
    return (f"{stem}.zip", _zipped(files)) if len(files) > 1 else (f"{stem}.toml", _bytes(files[SCENARIO]))


def _bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _zipped(files: Mapping[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
