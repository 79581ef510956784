"""Keeps the figures at the end of the manual's page on performance."""

import platform
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from hpsim.documents.blocks import Table
from hpsim.engine.cores import usable_cores
from tools.manual.markdown import markdown

PAGE = Path(__file__).parents[1] / "docs/performance.md"
_MARK = "<!-- All below is written by `python -m benchmarks --write`. -->\n"


def hardware() -> str:
    """Return a sentence on the computer and the versions."""
    facts = Path("/proc/cpuinfo")
    text = facts.read_text() if facts.exists() else ""
    model, clock = (re.search(rf"{label}\s*: (.*)", text) for label in ("model name", "cpu MHz"))
    processor = model[1] if model else platform.processor() or platform.machine()
    if "hypervisor" in text and clock:
        processor += f" at {float(clock[1]) / 1e3:.2g} GHz, in a virtual machine"
    return (
        f"Measured on {usable_cores()} cores of {processor}, with {platform.system()}, "
        f"Python {platform.python_version()}, numba {version('numba')} and numpy {version('numpy')}."
    )


def check_hardware() -> None:
    """Refuse to put some figures among others that were measured elsewhere."""
    figures = PAGE.read_text(encoding="utf-8").partition(_MARK)[2]
    if figures.strip() and hardware() not in figures:
        sys.exit(f"The figures in {PAGE} are of other hardware or versions. Write all of them, by naming none.")


def write_figures(name: str, table: Table, order: Sequence[str]) -> None:
    """Replace one benchmark's table. The others stay, if they are of this hardware."""
    prose, _, figures = PAGE.read_text(encoding="utf-8").partition(_MARK)
    old = re.findall(r"^(### .*\(`(\w+)`\)\n\n(?:\|.*\n)+)", figures if hardware() in figures else "", re.MULTILINE)
    sections = {each: text for text, each in old} | {name: f"### {table.title}\n\n{markdown(table)}"}
    tables = "\n".join(sections[each] for each in order if each in sections)
    PAGE.write_text(f"{prose}{_MARK}\n{hardware()}\n\n{tables}", encoding="utf-8")
