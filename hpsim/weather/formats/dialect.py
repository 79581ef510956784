"""What a format's module hands over."""

from dataclasses import dataclass, field

from hpsim.tables.table import Table
from hpsim.tables.times import Times


@dataclass(frozen=True)
class Dialect:
    """A file's table, with its times and place.

    ``columns`` gives the heading and unit of each quantity. Without it they are recognised from the headings.
    """

    format: str
    table: Table
    times: Times
    name: str = ""
    position: tuple[float, float] | None = None
    utc_offset_h: float | None = None  # of the place's standard time, which need not be the stamps' clock
    columns: dict[str, tuple[str, str]] = field(default_factory=dict)
