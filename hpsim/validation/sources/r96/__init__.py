"""R96:1980: the loops of appendix 6, the plant and its costs, and the lake of appendices 1 to 4."""

from collections.abc import Iterator

from hpsim.validation.check import Check
from hpsim.validation.sources.r96 import lake, loops, plant

TITLE = "Norin, Strååt and Tarkowski 1980, R96:1980: lake heat for an outdoor pool in Karlstad"


def checks() -> Iterator[Check]:
    yield from plant.checks()
    yield from lake.checks()
    yield from loops.checks()
