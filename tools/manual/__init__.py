"""Makes the manual's reference pages, its plots and its site: ``make docs``, or ``python -m tools.manual PART``."""

from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
