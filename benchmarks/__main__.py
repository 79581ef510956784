"""Runs the benchmarks and prints each figure beside its target."""

import os
import pkgutil
import platform
import sys
from importlib import import_module

import benchmarks
from hpsim.report.document import Document, Table
from hpsim.report.terminal import print_document


def main() -> None:
    known = [each.name[6:] for each in pkgutil.iter_modules(benchmarks.__path__) if each.name.startswith("bench_")]
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(known)}.")
    print_document(
        Document("", f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}", [])
    )
    for name in sys.argv[1:] or known:
        rows = [figure.row() for figure in import_module(f"benchmarks.bench_{name}").measure()]
        print_document(Document("", "", [Table(name, ("", "", "Measured", "Target", "Met"), rows, text_columns=2)]))


if __name__ == "__main__":
    main()
