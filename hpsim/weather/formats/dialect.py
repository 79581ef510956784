"""A weather file as its format's reader understands it."""

from dataclasses import dataclass, field

import numpy as np

from hpsim.tables.table import Table
from hpsim.tables.times import Times
from hpsim.tables.units import Unit


@dataclass(frozen=True)
class Dialect:
    """A file's table, with its times and place.

    ``columns`` gives the heading and unit of each quantity. Without it they are recognised from the headings.
    ``units`` are those of quantities whose heading gives none. A value at or above ``missing_from`` is missing.
    """

    format: str
    table: Table
    times: Times
    name: str = ""
    position: tuple[float, float] | None = None
    utc_offset_h: float | None = None  # of the place's standard time, which need not be the stamps' clock
    columns: dict[str, tuple[str, str]] = field(default_factory=dict)
    sunshine_at_h: float | None = None  # after the start of each hour, where the file states it
    units: dict[str, Unit] = field(default_factory=dict)
    missing_from: dict[str, float] = field(default_factory=dict)


def mean_moment_h(times: Times) -> float:
    """Return how long after the start of their hour the stamps are, for rows that are readings of a moment."""
    return float((times.stamps.astype("datetime64[s]").astype(np.int64) % 3600).mean() / 3600)
