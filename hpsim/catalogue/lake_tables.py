"""What a survey of a lake gives by depth: its area and its temperature, as lists or from a CSV file."""

import datetime
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from hpsim.errors import InputError, SettingError
from hpsim.settings import Settings

# What a heading must hold, in lower case.
_DEPTH = r"depth|djup|^z\b"
_DATE = r"date|time|datum"
_AREA_UNITS_M2 = {r"km2|km²|km\^2|kilomet": 1e6, r"(?<![a-z])ha(?![a-z])|hectare|hektar": 1e4}


class ByDepth(Settings):
    """Values at depths. In place of the two lists, ``file`` names a CSV file with a column for each."""

    quantity: ClassVar[str]
    heading: ClassVar[str]

    depth_m: tuple[float, ...] = Field(min_length=1, description="Depths below the surface, rising")

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "file" not in given:
            return given
        for key in given.keys() & {"depth_m", cls.quantity}:
            raise SettingError(key, "has no place beside file, which gives it. Remove one of them.")
        rest = {key: value for key, value in given.items() if key not in ("file", "date")}
        try:
            return cls._from_file(Path(str(given["file"])), given.get("date")) | rest
        except SettingError:
            raise
        except InputError as error:
            raise SettingError("file", f"cannot be used: {error}") from None

    @classmethod
    def _from_file(cls, path: Path, date: Any) -> dict[str, Any]:
        from hpsim.tables import numbers, read_table

        rows = _of_one_day(read_table(path), path, date)
        depth, value = _heading(rows, _DEPTH), _heading(rows, cls.heading)
        if depth is None or value is None:
            raise InputError(f"{path} needs the columns depth_m and {cls.quantity}, and has {', '.join(rows.columns)}.")
        rows = rows[~rows[value].str.lower().isin(["", "na", "nan"])]
        depths, values = numbers(rows[depth], path), numbers(rows[value], path) * cls._unit(value)
        # Surveys often count depth as a negative height.
        points = sorted(
            set(zip((abs(depths) if (depths <= 0).all() else depths).tolist(), values.tolist(), strict=True))
        )
        for (upper_m, _), (lower_m, _) in pairwise(points):
            if upper_m == lower_m:
                raise InputError(f"{path} has two values for the depth {upper_m:g} m. Remove one.")
        return {"depth_m": [point[0] for point in points], cls.quantity: [point[1] for point in points]}

    @classmethod
    def _unit(cls, heading: str) -> float:
        return 1.0

    @model_validator(mode="after")
    def _check_depths(self) -> Self:
        if self.depth_m[0] < 0 or any(upper >= lower for upper, lower in pairwise(self.depth_m)):
            raise SettingError("depth_m", "must not be negative, and must rise from each value to the next.")
        if len(getattr(self, self.quantity)) != len(self.depth_m):
            raise SettingError(self.quantity, f"must have a value for each of the {len(self.depth_m)} depths.")
        return self


class Bathymetry(ByDepth):
    """A lake's area by depth. In place of the two lists, ``file`` names a CSV file with a column for each."""

    quantity = "area_m2"
    heading = "area|yta"

    area_m2: tuple[float, ...] = Field(description="Area within each depth's contour")

    @classmethod
    def _unit(cls, heading: str) -> float:
        return next((m2 for unit, m2 in _AREA_UNITS_M2.items() if re.search(unit, heading.lower())), 1.0)

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if len(self.depth_m) < 2 or self.depth_m[0] != 0:
            raise SettingError("depth_m", "must start at 0, the surface, and go down to the deepest point.")
        for depth_m, (upper_m2, lower_m2) in zip(self.depth_m[1:], pairwise(self.area_m2), strict=True):
            if not 0 <= lower_m2 <= upper_m2:
                raise SettingError(
                    "area_m2",
                    f"goes from {upper_m2:g} to {lower_m2:g} at {depth_m:g} m. It is the whole area within each "
                    "contour, so it must fall with depth and not be negative.",
                )
        return self


class TemperatureProfile(ByDepth):
    """Water temperature by depth. In place of the lists, ``file`` names a CSV file, and ``date`` one day of it."""

    quantity = "temperature_c"
    heading = "temp"

    temperature_c: tuple[float, ...] = Field(description="Temperature at each depth")

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        for value in self.temperature_c:
            if not 0 <= value <= 40:
                raise SettingError("temperature_c", f"must lie between 0 and 40 °C, not at {value:g}.")
        return self


def _heading(rows: Any, pattern: str) -> str | None:
    return next((each for each in rows.columns if re.search(pattern, each.lower())), None)


def _of_one_day(rows: Any, path: Path, date: Any) -> Any:
    """Return the rows of a date, or all if the file holds no more than one."""
    heading = _heading(rows, _DATE)
    if heading is None:
        if date is not None:
            raise SettingError("date", f"has no place here, since {path.name} has no column of dates. Remove it.")
        return rows
    days = rows[heading].str[: len(datetime.date.min.isoformat())]
    held = f"{path.name} holds days from {days.min()} to {days.max()}"
    if date is None and days.nunique() > 1:
        raise SettingError("date", f"is missing, and {held}. Choose one.")
    if date is not None and not (days == str(date)).any():
        raise SettingError("date", f"is {date}, which has no rows. {held}: choose one, written in the same way.")
    return rows if date is None else rows[days == str(date)]
