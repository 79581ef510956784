"""R35:1985: the measured convectors, the single tube and the sensor, and the brines."""

from collections.abc import Iterator

from hpsim.validation.check import Check
from hpsim.validation.sources.r35 import brines, convectors, tube

TITLE = "Nilsson 1985, R35:1985: wind convectors with frost"


def checks() -> Iterator[Check]:
    yield from convectors.checks()
    yield from tube.checks()
    yield from brines.checks()
