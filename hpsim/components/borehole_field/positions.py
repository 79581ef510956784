"""The settings that give places on a plan: holes, an outline and neighbours. Each is typed, or read from a table."""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from hpsim.errors import InputError, SettingError
from hpsim.inputs.settings import Settings
from hpsim.physics.borehole import plot
from hpsim.physics.kernel import Vector
from hpsim.tables.from_file import from_file, names_file

# Of holes that are no plain rectangle. The work grows with the square of their number.
MOST_PLACED = 500
SHORTEST_M, LONGEST_M = 5.0, 1000.0
STEEPEST_DEG = 60.0
# Larger than any national grid's coordinates.
FURTHEST_M = 1e8

Rows = tuple[tuple[float, ...], ...]

# What the words of each column's heading must hold. A compass point counts before a letter, which surveyors swap.
_EAST = (r"\b(?:east\w*|ost|ostlig\w*|ostwert|rechtswert)\b|^e(?: |$)", r"\bx\b|\bx(?:k|c)oord")
_NORTH = (r"\b(?:north\w*|norr|nord|nordlig\w*|nordwert|hochwert)\b|^n(?: |$)", r"\by\b|\by(?:k|c)oord")
_LENGTH = (r"length|langd|lange|lengde|aktivt? \w*djup|active depth", r"^h(?: |$)")
_TILT = (r"tilt|inclination|lutning|gradning|neigung|helning",)
_AZIMUTH = (r"azimut|bearing|direction|orientation|riktning|baring|richtung|retning",)
_DEPTH = r"depth|djup|tiefe|teufe|dybde"
_ANGLE = r"\b(?:deg|degrees?|grad|grader|dip|angle|vinkel|winkel)\b"
_NOT_OF_THE_HOLE = r"casing|foderror|verrohrung|buried|soil|jord|water|vatten|wasser"


def _read(given: Any) -> Any:
    if isinstance(given, str):
        raise ValueError(f"must be a list such as [[0, 0], [15, 0]], or name a table as {{ file = {given!r} }}.")
    if not names_file(given):
        return given.tolist() if isinstance(given, np.ndarray) else given
    read = from_file(given, "file", lambda table, _: {"rows": _rows_in(table)})
    if unknown := read.keys() - {"rows"}:
        raise SettingError(
            min(unknown), "is not a setting of a table of places. It may have file, sheet, decimal and where."
        )
    return read["rows"]


def _rows_in(table: Any) -> list[list[float]]:
    """Return a table's holes as they would be typed."""
    east, north, length, tilt, azimuth = (_heading(table, each) for each in (_EAST, _NORTH, _LENGTH, _TILT, _AZIMUTH))
    if east is None or north is None:
        raise InputError(f"{table.path} needs columns named x and y, or east and north. It has {table.listed}.")
    if length is None and (depths := table.matching(_DEPTH, _NOT_OF_THE_HOLE)):
        raise InputError(
            f"{table.path} has {depths[0]}, which may include the casing. Name the column of active lengths length."
        )
    if (tilt is None) != (azimuth is None) or (tilt is None and table.matching(_ANGLE)):
        raise InputError(
            f"{table.path} needs the columns tilt and azimuth for holes that lean, both in degrees. It has "
            f"{table.listed}."
        )
    lengths_m = _metres(table, length, gaps=True) if length else np.full(len(table.cells), np.nan)
    rows = [
        [x_m, y_m] if np.isnan(length_m) else [x_m, y_m, length_m]
        for x_m, y_m, length_m in np.column_stack([_metres(table, east), _metres(table, north), lengths_m]).tolist()
    ]
    if tilt and azimuth:
        for row, angles in enumerate(np.column_stack([_degrees(table, tilt), _degrees(table, azimuth)])):
            if angles[0] > 0 and np.isnan(angles[1]):
                raise table.fault(azimuth, row, "but the hole leans. Give its direction.")
            rows[row] += [] if np.isnan(angles[0]) else np.nan_to_num(angles).tolist()
    return rows


def _heading(table: Any, patterns: tuple[str, ...]) -> str | None:
    for pattern in patterns:
        headings = table.matching(pattern, _NOT_OF_THE_HOLE + (r"|\bfrom\b" if patterns in (_EAST, _NORTH) else ""))
        if len(headings) > 1:
            raise InputError(f"{table.path} has both {headings[0]} and {headings[1]}. Remove or rename one.")
        if headings:
            return headings[0]
    return None


def _metres(table: Any, heading: str, gaps: bool = False) -> Vector:
    from hpsim.tables.units import LENGTH, Unit, unit_in

    unit = unit_in(heading, {"mm": Unit("mm", 1e-3), "km": Unit("km", 1e3)} | LENGTH)
    return table.numbers(heading, gaps=gaps) * (unit.scale if unit else 1.0)


def _degrees(table: Any, heading: str) -> Vector:
    from hpsim.tables.units import Unit, unit_in

    unit = unit_in(heading, {"rad|radians?": Unit("rad", 180.0 / np.pi), "gon": Unit("gon", 0.9)})
    return table.numbers(heading) * (unit.scale if unit else 1.0)


def _check_holes(rows: Rows) -> Rows:
    if not 1 <= len(rows) <= MOST_PLACED:
        raise ValueError(f"must have from 1 to {MOST_PLACED} holes, not {len(rows)}.")
    for number, row in enumerate(rows, 1):
        if not 2 <= len(row) <= 5:
            raise ValueError(
                f"has {list(row)} for hole {number}. Write [x, y], and after them perhaps the length, or tilt and "
                "azimuth, or all three."
            )
        if len(row) % 2 and not SHORTEST_M <= row[2] <= LONGEST_M:
            raise ValueError(
                f"gives hole {number} a length of {row[2]:g} m. It must be from {SHORTEST_M:g} to {LONGEST_M:g}."
            )
        if len(row) > 3 and not 0 <= row[-2] <= STEEPEST_DEG:
            raise ValueError(
                f"gives hole {number} a tilt of {row[-2]:g}°. It must be from 0 to {STEEPEST_DEG:g}, from the vertical."
            )
    return rows


def _check_outline(corners: Rows) -> Rows:
    if any(len(corner) != 2 for corner in corners) or not 3 <= len(set(corners)) <= MOST_PLACED:
        raise ValueError(f"must have from 3 to {MOST_PLACED} different corners, each as [x, y].")
    places = tuple((x_m, y_m) for x_m, y_m in corners)
    if sides := plot.crossing_sides(places):
        raise ValueError(f"crosses itself, in its sides {sides[0]} and {sides[1]}. List the corners in their order.")
    if plot.area_m2(places) < 1.0:
        raise ValueError("encloses less than 1 m². Give its corners in metres.")
    return corners


_Numbers = tuple[tuple[Annotated[float, Field(ge=-FURTHEST_M, le=FURTHEST_M, strict=True)], ...], ...]
_READ = BeforeValidator(_read, json_schema_input_type=list[list[float]] | dict[str, Any])
Positions = Annotated[_Numbers, AfterValidator(_check_holes), _READ]
Outline = Annotated[_Numbers, AfterValidator(_check_outline), _READ]


class Neighbour(Settings):
    """Holes of another plant nearby. Their load is spread evenly over the year and over their length."""

    positions_m: Positions = Field(description="Positions of the holes. They are written as the field's own")
    length_m: float = Field(200.0, ge=SHORTEST_M, le=LONGEST_M, description="Active length of each hole")
    heat_kwh: float = Field(
        ge=-1e9, le=1e9, description="Net heat that they take from the ground in a year. It is for all of them"
    )
    years_before: float = Field(0.0, ge=0, le=100, description="Years in use before the run begins")
