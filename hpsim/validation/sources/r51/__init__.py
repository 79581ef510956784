"""R51:1986: the printed temperature field, frost depths and square pipes, and two exact solutions."""

from collections.abc import Iterator

from hpsim.validation.check import Check
from hpsim.validation.sources.r51 import exact, printed

TITLE = "Janson 1986, R51:1986: ground frost round district-heating pipes"


def checks() -> Iterator[Check]:
    yield from printed.checks()
    yield from exact.checks()
