"""The files that a user can take away. They are made in memory, and the browser saves them."""

import io
import re
import zipfile
from dataclasses import replace

from hpsim.app.editing.paths import put
from hpsim.app.wording import LANGUAGES
from hpsim.app.workspace import Workspace
from hpsim.errors import InputError


def download(work: Workspace, what: str, language: str) -> tuple[str, bytes]:
    """Return a file's name and content: ``scenario``, ``report``, ``workbook`` or ``comparison``."""
    from hpsim.documents.page import page
    from hpsim.report.as_run import as_run
    from hpsim.report.comparison import comparison_report
    from hpsim.report.cost_report import cost_report
    from hpsim.report.edition import edition_of
    from hpsim.report.workbook import workbook
    from hpsim.studies.comparing.comparison import Contest

    scenario = work.variant.plant.scenario
    stem = re.sub(r"\W+", "-", scenario.name.lower()).strip("-")[:60] or "plant"
    if what == "scenario":
        files = as_run(scenario)
        return (f"{stem}.zip", _zipped(files)) if len(files) > 1 else (f"{stem}.toml", _bytes(files["scenario.toml"]))
    if language not in LANGUAGES:
        raise InputError(f"There are no reports in {language}. Choose from {', '.join(LANGUAGES)}.")
    if what == "workbook":
        return f"{stem}.xlsx", workbook([work.run(put(work.variant.tables, ("report", "language"), language)).result])
    if what == "report":
        name, document = f"{stem}-report.html", cost_report(work.variant.result)
    elif what == "comparison":
        name, document = "comparison.html", comparison_report(Contest([each.plant for each in work.compared]))
    else:
        raise InputError(f"There is no download called {what}.")
    edition = edition_of(scenario, *(pin.plant.scenario for pin in work.pins if what == "comparison"))
    return name, _bytes(page(replace(document, edition=replace(edition, language=language))))


def _bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _zipped(files: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
