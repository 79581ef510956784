"""Runs the benchmarks and prints each figure beside its target."""

import argparse
import pkgutil
import sys
from importlib import import_module

import benchmarks
from benchmarks.figures_page import PAGE, check_hardware, hardware, write_figures
from hpsim.documents.blocks import Document, Table
from hpsim.documents.terminal import print_document

# Those that the page shows, in its order. The others only guard against a model growing slower.
_ON_THE_PAGE = (
    "energyplus",
    "run",
    "comparing",
    "sizes",
    "studies",
    "own_component",
    "app",
    "boreholes",
    "ground",
    "reading",
    "trench",
)


def main() -> None:
    found = [each.name[6:] for each in pkgutil.iter_modules(benchmarks.__path__) if each.name.startswith("bench_")]
    known = sorted(found, key=lambda name: (*_ON_THE_PAGE, name).index(name))
    parser = argparse.ArgumentParser("python -m benchmarks", description="Exits with 1 if a target is missed.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; all if none is named")
    parser.add_argument("--write", action="store_true", help=f"put the figures in docs/{PAGE.name}")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"There is no benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
    if options.write and options.names:
        check_hardware()
    print(hardware())
    missed = []
    for name in options.names or known:
        try:
            module = import_module(f"benchmarks.bench_{name}")
            figures = module.measure()
        except ModuleNotFoundError as error:
            sys.exit(f"The benchmark {name} needs {error.name}. Install it: pip install -e '.[bench]'")
        title = f"{module.__doc__.splitlines()[0].rstrip('.')} (`{name}`)"
        table = Table(title, ("", "", "Measured", "Target", "Met"), [each.row() for each in figures], text_columns=2)
        print_document(Document("", "", [table]))
        if options.write and name in _ON_THE_PAGE:
            write_figures(name, table, _ON_THE_PAGE)
        missed += [each.name for each in figures if each.row()[-1] is False]
    if missed:
        sys.exit(f"\nMissed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
