"""The report on an hourly year, opened in Chromium."""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from benchmarks.timing import HPSIM, Figure, whole_process

FLAGS = (
    "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update "
    "--disable-sync --enable-logging=stderr --window-size=1200,900"
)
# In ms from when the browser began to load the page. It draws its first chart before it counts as loaded.
TELL = """<script>
const loaded = () => Math.round(performance.getEntriesByType("navigation")[0].loadEventEnd);
setInterval(() => document.body.dataset.drawnMs && console.log("drawn", loaded(), document.body.dataset.drawnMs), 200);
</script>"""


def measure() -> list[Figure]:
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        raise SystemExit("The benchmark report needs Chromium on the PATH.")
    figures = []
    for name in ("r107-standard", "lake-villa"):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            whole_process(*HPSIM, "run", name, "--step", "1h", "--out", folder)
            page = Path(folder, "report.html")
            figures.append(Figure(f"{name}: size", "MB", page.stat().st_size / 1e6, 8))
            page.write_text(page.read_text(encoding="utf-8") + TELL, encoding="utf-8")
            opened, drawn = map(statistics.median, zip(*(_seconds(browser, page) for _ in range(5)), strict=True))
            figures.append(Figure("  until it is open, with its first chart", "s", opened, 2))
            figures.append(Figure("  until every chart further down is drawn", "s", drawn))
    return figures


def _seconds(browser: str, page: Path) -> tuple[float, float]:
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    command = [browser, *FLAGS.split(), *as_root, offline, f"--user-data-dir={page.parent / 'profile'}", page.as_uri()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        try:
            found = next(filter(None, (re.search(r'"drawn (\d+) (\d+)', line) for line in child.stderr)))
            return int(found[1]) / 1e3, int(found[2]) / 1e3
        finally:
            child.terminate()
