"""What a survey of a lake gives by depth: its area and its temperature, as lists or from a CSV file."""

import datetime
import re
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hpsim.errors import InputError, SettingError
from hpsim.physics.kernel import Vector
from hpsim.physics.water import ZERO_C_K
from hpsim.settings import Settings

# What a heading must hold, in lower case.
_DEPTH = r"depth|djup|dyp|dybde|syvyys|tiefe|^z\b"
_HEIGHT = r"elevation|altitude|height|level|stage|höjd|nivå|^h\b"
_DATE = r"date|time|datum"
_SHARE = r"%|percent|procent|pct|share|fraction|relative"
# A thermistor chain has a column a depth, such as wtr_0.5.
_CHAIN = r"(?:wtr|(?:water.?)?temp[a-z]*|t)[ _]?(\d+(?:[.,]\d+)?) ?m?"
_FOOT_M = 0.3048
# Words of a heading that name a unit, and the factor and offset that turn it into hpsim's.
_UNITS = {
    "depth_m": {r"ft|feet|foot": (_FOOT_M, 0.0), r"cm": (0.01, 0.0)},
    "area_m2": {
        r"km|sqkm|kilomet[a-z]*": (1e6, 0.0),
        r"ha|hectares?|hektar": (1e4, 0.0),
        r"acres?|ac": (43_560 * _FOOT_M**2, 0.0),
        r"ft|sqft|feet": (_FOOT_M**2, 0.0),
    },
    "temperature_c": {r"f|degf|fahrenheit": (5 / 9, -160 / 9), r"k|kelvin": (1.0, -ZERO_C_K)},
}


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
        from hpsim.tables import read_table

        rows = _of_one_day(read_table(path), path, date)
        found: dict[float, list[float]] = {}
        for depth_m, value in sorted(cls._points(rows, path)):
            found.setdefault(depth_m, []).append(value)
        if not found:
            raise InputError(f"{path} has no values of {cls.quantity}{f' for {date}' if date else ''}.")
        for depth_m, values in found.items():
            if len(set(values)) > 1 and not (cls is TemperatureProfile and _headings(rows, _DATE)):
                raise InputError(f"{path} has two values for the depth {depth_m:g} m. Remove one.")
        return {"depth_m": list(found), cls.quantity: [fmean(values) for values in found.values()]}

    @classmethod
    def _points(cls, rows: Any, path: Path) -> list[tuple[float, float]]:
        """Return the depths and values of a table with a row a depth."""
        depths, values = _headings(rows, _DEPTH), _headings(rows, cls.heading)
        heights = _headings(rows, _HEIGHT) if cls is Bathymetry else []
        if not (depths or heights) or not values:
            raise InputError(f"{path} needs the columns depth_m and {cls.quantity}, and has {', '.join(rows.columns)}.")
        if not (absolute := [each for each in values if not re.search(_SHARE, each.lower())]):
            raise InputError(f"{path} gives {values[0]} as a share. Add a column {cls.quantity} with the whole values.")
        rows = rows[_is_given(rows[absolute[0]])]
        depth_m = _quantity(rows, depths or heights, "depth_m", path)
        # Surveys often count depth as a negative height.
        if len(depth_m) and (not depths or (depth_m <= 0).all()):
            depth_m = (0.0 if depths else depth_m.max()) - depth_m
        return list(zip(depth_m.tolist(), _quantity(rows, absolute, cls.quantity, path).tolist(), strict=True))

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
    heading = "area|yta|pinta-ala|fläche|^a\\b"

    area_m2: tuple[float, ...] = Field(description="Area within each depth's contour")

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
    heading = "temp|wtr"

    temperature_c: tuple[float, ...] = Field(description="Temperature at each depth")

    @classmethod
    def _points(cls, rows: Any, path: Path) -> list[tuple[float, float]]:
        chain = {each: match[1] for each in rows.columns if (match := re.fullmatch(_CHAIN, each.lower()))}
        if _headings(rows, _DEPTH) or not chain:
            return super()._points(rows, path)
        return [
            (float(depth.replace(",", ".")), value)
            for heading, depth in chain.items()
            for value in _quantity(rows[_is_given(rows[heading])], [heading], cls.quantity, path).tolist()
        ]

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        for value in self.temperature_c:
            if not 0 <= value <= 40:
                raise SettingError("temperature_c", f"must lie between 0 and 40 °C, not at {value:g}.")
        return self


def _headings(rows: Any, pattern: str) -> list[str]:
    return [each for each in rows.columns if re.search(pattern, each.lower())]


def _is_given(cells: Any) -> Any:
    return ~cells.str.lower().isin(["", "na", "nan", "n/a", "-"])


def _quantity(rows: Any, headings: list[str], key: str, path: Path) -> Vector:
    """Return a quantity in the unit that its key ends in. Of several columns that differ, the key must name one."""
    from hpsim.tables import numbers

    columns = []
    for heading in [each for each in headings if each.lower() == key] or headings:
        words = re.findall(r"[a-zåäö]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())
        named = (scale for unit, scale in _UNITS[key].items() if any(re.fullmatch(unit, word) for word in words))
        factor, offset = next(named, (1.0, 0.0))
        columns.append(numbers(rows[heading], path) * factor + offset)
        if not np.allclose(columns[-1], columns[0], atol=0.02 * np.abs(columns[0]).max(initial=0.0)):
            raise InputError(f"{path} has both {headings[0]} and {heading}, which differ. Name the right one {key}.")
    return columns[0]


def _of_one_day(rows: Any, path: Path, date: Any) -> Any:
    """Return the rows of a date, or all if the file holds no more than one."""
    heading = next(iter(_headings(rows, _DATE)), None)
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
