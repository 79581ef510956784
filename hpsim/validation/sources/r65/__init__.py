"""R65:1988, the lake collector. Its program fitted a curve to the ice diameter; hpsim solves the equations."""

from collections.abc import Iterator

from hpsim.validation.check import Check
from hpsim.validation.sources.r65 import errata, examples, tables

TITLE = "Svensson and Sörman 1988, R65:1988: lake collectors with icing"


def checks() -> Iterator[Check]:
    yield from tables.checks()
    yield from examples.checks()
    yield from errata.checks()
