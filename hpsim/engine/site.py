"""What a component may ask of the world while it is set up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt
import pandas as pd

from hpsim.errors import InputError
from hpsim.physics.kernel import Indices, Vector


@dataclass
class Site:
    """The place and its weather, hour by hour through whole years. ``times`` start each hour, in local standard time.

    A run over a ``period`` begins at the first of the times too, but reports only those hours and stops after them.
    """

    times: pd.DatetimeIndex
    months: Indices  # of each hour, 1 to 12
    weather: Mapping[str, Vector]
    latitude_deg: float
    longitude_deg: float
    utc_offset_h: float
    step_h: int
    fed: dict[str, Vector] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    dates: pd.DatetimeIndex | None = None  # when each hour's weather was measured, unless the year is a typical one
    notes: list[str] = field(default_factory=list)
    whole_air_c: pd.Series | None = None  # through all of the weather, also the years that the run leaves out
    sunshine_at_h: float = 0.5  # how long after each hour's start the sun stood where its sunshine came from
    period: slice | None = None
    has_year: bool = True  # if not, the weather after the period only repeats the days that there are
    prices: Callable[[str], Vector] | None = None  # by energy source
    number: int = 0  # of the component among those of the plant that have a seed, from 0 in the order of their names

    def feed(self, name: str, hourly_values: npt.ArrayLike) -> None:
        """Give one of the component's ``series`` or ``hourly`` fields a value for each of ``times``."""
        values = np.asarray(hourly_values, dtype=np.float64)
        if values.shape != self.times.shape:
            raise ValueError(f"{name} needs one value for each of the {len(self.times)} hours, not {values.shape}")
        self.fed[name] = values

    def price_per_kwh(self, source: str = "electricity") -> Vector:
        """Return what one more kWh of an energy source costs at each of ``times``, without VAT and peak charges."""
        if self.prices is None:
            raise InputError(f"A component reads the price of {source}. Add economics.{source}.price_per_kwh.")
        return self.prices(source)

    def warn(self, message: str) -> None:
        """Add a warning about this component to the result."""
        self.warnings.append(message)

    def note(self, message: str) -> None:
        """Add a note to the result, on how an input was read or on what the component assumes."""
        self.notes.append(message)
