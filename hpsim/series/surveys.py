"""What a survey of a lake gives by depth: its area and its temperature, as lists or from a CSV file."""

import re
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hpsim.errors import InputError, SettingError
from hpsim.inputs.numerals import is_code
from hpsim.inputs.settings import Settings
from hpsim.tables.from_file import from_file, names_file
from hpsim.tables.units import AREA, LENGTH, TEMPERATURE, unit_in

if TYPE_CHECKING:
    from hpsim.tables.table import Table

# What the words of a heading must hold.
DEPTH = r"depth|djup|dyp|dybde|syvyys|tiefe|^z\b"
_HEIGHT = r"elevation|altitude|height|level|stage|hojd|niva|^h\b"
_DATE = r"date|time|datum"
_SHARE = r"percent|procent|pct|share|fraction|relative"
# A thermistor chain has a column a depth, such as wtr_0.5.
_CHAIN = r"(?:wtr|(?:water.?|vatten)?temp[a-z]*|t)?[ _]?(\d+(?:[.,]\d+)?) ?m?(?: ?[(\[].*)?"
_UNITS = {"depth_m": LENGTH, "area_m2": AREA, "temperature_c": TEMPERATURE}
# Two columns of one quantity agree within this share of the largest value, which allows for rounding.
_SAME_SHARE = 0.02


class ByDepth(Settings):
    """Values at depths. In place of the two lists, ``file`` names a CSV file with a column for each."""

    quantity: ClassVar[str]
    heading: ClassVar[str]

    depth_m: tuple[float, ...] = Field(min_length=1, description="Depths below the surface, rising")

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, given: Any) -> Any:
        if not names_file(given):
            return given
        for key in given.keys() & {"depth_m", cls.quantity}:
            raise SettingError(key, "has no place beside file, which gives it. Remove one of them.")
        return from_file(given, "date", cls._from_table)

    @classmethod
    def _from_table(cls, table: "Table", date: Any) -> dict[str, Any]:
        table, path = _of_one_day(table, date), table.path
        found: dict[float, list[float]] = {}
        for depth_m, value in sorted(cls._points(table)):
            found.setdefault(depth_m, []).append(value)
        if not found:
            raise InputError(f"{path} has no values of {cls.quantity}{f' for {date}' if date else ''}.")
        for depth_m, values in found.items():
            if len(set(values)) > 1 and not (cls is TemperatureProfile and table.matching(_DATE)):
                raise InputError(f"{path} has two values for the depth {depth_m:g} m. Remove one.")
        return {"depth_m": list(found), cls.quantity: [fmean(values) for values in found.values()]}

    @classmethod
    def _points(cls, table: "Table") -> list[tuple[float, float]]:
        """Return the depths and values of a table with a row a depth."""
        depths, values = table.matching(DEPTH, unless=cls.heading), table.matching(cls.heading)
        heights = table.matching(_HEIGHT) if cls is Bathymetry else []
        if not (depths or heights) or not values:
            raise InputError(f"{table.path} needs the columns depth_m and {cls.quantity}, and has {table.listed}.")
        if not (absolute := [each for each in values if not re.search(_SHARE, table.words[each])]):
            raise InputError(f"{table.path} gives {values[0]} as a share. Add a column {cls.quantity} in full.")
        table = _with_values(table, absolute[0])
        depth_m = _quantity(table, depths or heights, "depth_m")
        # Surveys often count depth as a negative height.
        if len(depth_m) and (not depths or (depth_m <= 0).all()):
            depth_m = (0.0 if depths else depth_m.max()) - depth_m
        return list(zip(depth_m.tolist(), _quantity(table, absolute, cls.quantity).tolist(), strict=True))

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
    heading = "area|yta|pinta ala|flache|^a\\b"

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
    def _points(cls, table: "Table") -> list[tuple[float, float]]:
        if not (chain := chain_depths_m(table)):
            return super()._points(table)
        return [
            (depth_m, value)
            for heading, depth_m in chain.items()
            for value in _quantity(_with_values(table, heading), [heading], cls.quantity).tolist()
        ]

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        for value in self.temperature_c:
            if not 0 <= value <= 40:
                raise SettingError("temperature_c", f"must lie between 0 and 40 °C, not at {value:g}.")
        return self


def chain_depths_m(table: "Table") -> dict[str, float]:
    """Return the depth of each column, if the table has a column a depth."""
    found = {each: re.fullmatch(_CHAIN, each.lower()) for each in table.words if not table.matching(DEPTH)}
    return {heading: float(match[1].replace(",", ".")) for heading, match in found.items() if match}


def _with_values(table: "Table", heading: str) -> "Table":
    values = table.numbers(heading)
    return table.rows(np.isfinite(values) & ~(is_code(values) & (values < 0)))


def _quantity(table: "Table", headings: list[str], key: str) -> np.ndarray:
    """Return a quantity in the unit that its key ends in. Of several columns that differ, the key must name one."""
    columns = []
    for heading in [each for each in headings if each.lower() == key] or headings:
        unit, values = unit_in(heading, _UNITS[key]), table.numbers(heading, gaps=False)
        columns.append(values * unit.scale + unit.offset if unit else values)
        if not np.allclose(columns[-1], columns[0], atol=_SAME_SHARE * np.abs(columns[0]).max(initial=0.0)):
            raise InputError(
                f"{table.path} has both {headings[0]} and {heading}, which differ. Name the right one {key}."
            )
    return columns[0]


def _of_one_day(table: "Table", date: Any) -> "Table":
    """Return the rows of a date, or all if the file holds no more than one."""
    from hpsim.tables.times import read_days

    headings, name = table.matching(_DATE), table.path.name
    if not headings:
        if date is not None:
            raise SettingError("date", f"has no place here, since {name} has no column of dates. Remove it.")
        return table
    days = read_days(table, headings[0])
    held = f"{name} holds days from {days.min()} to {days.max()}"
    if date is None and days.min() < days.max():
        raise SettingError("date", f"is missing, and {held}. Choose one.")
    chosen = days.astype(str) == str(date or days[0]).partition(" ")[0].replace("/", "-")
    if not chosen.any():
        raise SettingError("date", f"is {date}, which has no rows. {held}: choose one, written in the same way.")
    return table.rows(chosen)
