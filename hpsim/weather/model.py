"""Weather as the models get it: whole hours, without gaps."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.physics.fluids.air import saturation_pa
from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY

COLUMNS = {
    "air_temperature_c": say("air temperature"),
    "dew_point_c": say("humidity"),
    "wind_speed_m_per_s": say("wind speed"),
    "global_irradiance_w_per_m2": say("sunshine"),
    "diffuse_irradiance_w_per_m2": say("diffuse sunshine"),
    "longwave_w_per_m2": say("long-wave radiation"),
    "precipitation_mm": say("precipitation"),
}

# Assumed: precipitation turns from all snow to all rain between these air temperatures.
SNOW_TO_RAIN_C = (0.0, 2.0)
MID_HOUR_H = 0.5
# Weather that is this long counts as a whole year.
WHOLE_YEAR_H = 364 * HOURS_PER_DAY
_MEASURED = ("dew_point_c", "wind_speed_m_per_s", "global_irradiance_w_per_m2")


@dataclass(frozen=True)
class Place:
    """Where the weather is from. Longitude and the offset from UTC are positive to the east."""

    latitude_deg: float
    longitude_deg: float
    utc_offset_h: float


class Arrays(dict[str, Vector]):
    """The quantities by name. Asking for one that the weather lacks raises an InputError with the remedy."""

    origin = "The weather"

    def __missing__(self, name: str) -> Vector:
        lacking = {"vapour_pressure_pa": "dew_point_c"}.get(name, name)
        if lacking not in COLUMNS:
            raise KeyError(name)
        labels = [COLUMNS[each] for each in _MEASURED if each not in self]
        place = ", and latitude_deg and longitude_deg if it has sunshine but no place" * ("sunshine" in labels)
        raise InputError(
            f"{self.origin} has no {' or '.join(labels)}, which this calculation needs. Add files that have, or name a "
            f"climate to take it from, as with --set weather.fill_from=stockholm. Set columns if a heading is not "
            f"recognised{place}."
        )

    def taken(self, hours: slice | np.ndarray) -> "Arrays":
        """Return some of the hours."""
        part = Arrays({name: values[hours] for name, values in self.items()})
        part.origin = self.origin
        return part


@dataclass(frozen=True, eq=False)
class Weather:
    """``hours`` has a row for each hour, stamped with its start in local standard time, and a column a quantity.

    ``notes`` say what was filled in or derived. ``warnings`` say what was assumed and may bend a result.
    ``settings`` is the [weather] table that reads it again. The sunshine is that of a sun which stands where it did
    ``sunshine_at_h`` after the hour's start. ``normal`` is the weather as it was before it was made colder or warmer.
    """

    name: str
    origin: str
    place: Place
    hours: pd.DataFrame
    typical: bool
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    sunshine_at_h: float = MID_HOUR_H
    normal: "Weather | None" = None

    def years(self, start: str = "07-01") -> dict[str, "Weather"]:
        """Return each whole year from a month and day as weather of its own, by a label such as ``1961/62``.

        A typical year gives none.
        """
        month, day = map(int, start.split("-"))
        index, years = self.hours.index, {}
        for year in range(index[0].year, index[-1].year + 1):
            first, last = pd.Timestamp(year, month, day), pd.Timestamp(year + 1, month, day) - pd.Timedelta(hours=1)
            if not self.typical and index[0] <= first and last <= index[-1]:
                label = str(year) if last.year == year else f"{year}/{last:%y}"
                settings = {**self.settings, "period": f"{first:%Y-%m-%d}..{last:%Y-%m-%d}"}
                years[label] = replace(self, hours=self.hours.loc[first:last], settings=settings)
        return years

    @property
    def title(self) -> str:
        """The name as it must be shown."""
        return say("{name} (synthetic year)", name=self.name) if self.synthetic else self.name

    @cached_property
    def arrays(self) -> Arrays:
        """The quantities that components can ask for: the columns, and two that follow from them."""
        arrays = Arrays({name: self.hours[name].to_numpy(dtype=float) for name in COLUMNS if name in self.hours})
        arrays.origin = self.origin
        snow_share = np.interp(arrays["air_temperature_c"], SNOW_TO_RAIN_C, (1.0, 0.0))
        arrays["snowfall_mm"] = arrays["precipitation_mm"] * snow_share
        if "dew_point_c" in arrays:
            arrays["vapour_pressure_pa"] = saturation_pa(arrays["dew_point_c"], False)
        return arrays
