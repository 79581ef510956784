"""A Sphinx extension that takes the site's navigation from ``docs/index.md``, which thus stays plain Markdown."""

import re
from typing import Any

SECTION = re.compile(r"^## (.+)\n((?:(?!## ).*\n)*)", re.MULTILINE)
ENTRY = re.compile(r"^- \[(.+?)\]\((.+?\.md)\)", re.MULTILINE)


def contents(index: str) -> dict[str, list[tuple[str, str]]]:
    """Return the title and file of each page, by section. A page is a list item that begins with a link."""
    return {heading: ENTRY.findall(text) for heading, text in SECTION.findall(index)}


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", _add_navigation)
    return {"parallel_read_safe": True}


def _add_navigation(app: Any, page: str, source: list[str]) -> None:
    if page != "index":
        return
    for heading, entries in contents(source[0]).items():
        lines = "".join(f"{title} <{file}>\n" for title, file in entries)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{lines}```\n"
