"""How commands hand over their results: data to standard output, messages to standard error, files to --out."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from hpsim.documents.blocks import Document
from hpsim.documents.json_text import as_json
from hpsim.inputs.files import write_files


def show(data: Any, document: Callable[[], Document], json_wanted: bool) -> None:
    """Print the data as JSON, or the document as tables."""
    if json_wanted:
        sys.stdout.write(as_json(data))
    else:
        from hpsim.documents.terminal import print_document

        print_document(document())


def deliver(
    data: Any,
    document: Callable[[], Document],
    json_wanted: bool,
    out: Path | None,
    files: Callable[[], Mapping[str, str | bytes]] = dict,
    language: str | None = None,
) -> None:
    """Show a result. With ``out``, also write ``summary.json``, ``report.html`` with its charts, and more files."""
    document = cache(document)
    with saving(out, lambda: {"report.html": page_of(document(), language), "summary.json": as_json(data), **files()}):
        show(data, document, json_wanted)


def page_of(document: Document, language: str | None = None) -> str:
    """Return a document as HTML, whose libraries are loaded only now."""
    from hpsim.documents.page import page

    return page(replace(document, edition=replace(document.edition, language=language)) if language else document)


@contextmanager
def saving(out: Path | None, files: Callable[[], Mapping[str, str | bytes]]) -> Iterator[None]:
    """Write files into ``out``, if it is given, after the block has printed. A closed pipe does not stop that."""
    try:
        yield
    finally:
        if out:
            save(out, files())


def save(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write files into a folder, and say so."""
    write_files({folder / name: content for name, content in files.items()})
    names = dict.fromkeys("".join(name.partition("/")[:2]) for name in files)
    print(f"Wrote {', '.join(names)} in {folder}", file=sys.stderr)
