"""Where a field's holes lie: in a rectangle, at given positions, or spread over a plot."""

import math
from typing import TYPE_CHECKING

import numpy as np

from hpsim.components.borehole_field.positions import MOST_PLACED, Rows
from hpsim.engine.plans import Plan
from hpsim.errors import SettingError
from hpsim.physics.borehole import plot
from hpsim.physics.borehole.g_function import Pattern
from hpsim.physics.borehole.holes import Bore, Bores, as_rectangle, ends_m, nearest_approach, outwards_deg
from hpsim.physics.borehole.irregular import Field

if TYPE_CHECKING:
    from hpsim.components.borehole_field.field import BoreholeField

MOST_HOLES = 2500
# Assumed: the land that is kept free on each side of a lone hole.
LONE_MARGIN_M = 1.0


def is_placed(field: "BoreholeField") -> bool:
    """Tell whether the holes are given by positions or spread over a plot."""
    return field.positions_m is not None or field.holes is not None


def lengths_m(field: "BoreholeField") -> list[float]:
    """Return the active length of each hole."""
    if field.positions_m is None:
        return [field.length_m] * (field.holes or field.rows * field.columns)
    return [bore.length_m for bore in _bores(field.positions_m, field.buried_m, field.length_m)]


def holes_of(field: "BoreholeField") -> Field:
    """Return the field's holes and its neighbours'."""
    neighbours = tuple(_bores(each.positions_m, field.buried_m, each.length_m) for each in field.neighbours)
    rows = field.positions_m or (_on_the_plot(field, sum(neighbours, ())) if field.holes else _in_rows(field))
    return Field(_bores(rows, field.buried_m, field.length_m, field.tilt_deg), field.radius_m, neighbours)


def pattern_of(holes: Field) -> Pattern | Field:
    """Return what the g-function is found from. A rectangle has the same, however it was given."""
    if rectangle := as_rectangle(holes.bores):
        return Pattern(*rectangle, holes.bores[0].length_m, holes.bores[0].buried_m, holes.radius_m)
    return holes


def _in_rows(field: "BoreholeField") -> Rows:
    spacing_m = field.spacing_m
    return tuple((column * spacing_m, row * spacing_m) for row in range(field.rows) for column in range(field.columns))


def _on_the_plot(field: "BoreholeField", others: Bores) -> Rows:
    assert field.outline_m and field.holes
    corners = tuple((x_m, y_m) for x_m, y_m in field.outline_m)
    places = plot.spread(corners, field.setback_m, field.holes, tuple((each.x_m, each.y_m) for each in others))
    if not places:
        raise SettingError("setback_m", "leaves no room within outline_m. Lower it.")
    return places


def _bores(rows: Rows, buried_m: float, length_m: float, tilt_deg: float = 0.0) -> Bores:
    """Return the holes of rows as they are typed. One without a tilt of its own leans outwards by ``tilt_deg``."""
    azimuths_deg = outwards_deg(np.array([row[:2] for row in rows])).tolist() if tilt_deg else [math.nan] * len(rows)
    bores = []
    for row, azimuth_deg in zip(rows, azimuths_deg, strict=True):
        has_length, has_tilt = len(row) in (3, 5), len(row) in (4, 5)
        outwards = () if math.isnan(azimuth_deg) else (tilt_deg, azimuth_deg)
        lean = row[-2:] if has_tilt else outwards
        bores.append(Bore(row[0], row[1], buried_m, row[2] if has_length else length_m, *lean))
    return tuple(bores)


def check_layout(field: "BoreholeField") -> None:
    """Refuse a layout that is given twice or in part, and holes that meet."""
    in_rows = field.rows * field.columns
    if field.positions_m is not None and field.holes is not None:
        raise SettingError("holes", "has no place beside positions_m, which gives them. Remove one of them.")
    if field.holes is not None and field.outline_m is None:
        raise SettingError("holes", "needs an outline_m to spread them over. Give one, or use rows and columns.")
    if field.outline_m is not None and not is_placed(field):
        raise SettingError("holes", "is missing. Give the number of holes to spread over outline_m, or positions_m.")
    if is_placed(field) and in_rows > 1:
        key, other = "rows" if field.rows > 1 else "columns", "holes" if field.holes else "positions_m"
        raise SettingError(key, f"has no place beside {other}. Remove rows and columns, or set both to 1.")
    is_plain = not (is_placed(field) or field.tilt_deg or field.neighbours)
    if in_rows > (most := MOST_HOLES if is_plain else MOST_PLACED):
        why = "" if is_plain else " with tilt_deg or neighbours"
        raise SettingError("rows", f"and columns make {in_rows} holes, and the most is {most}{why}. Use fewer.")
    if in_rows > 1 and field.spacing_m <= 2.0 * field.radius_m:
        raise SettingError(
            "spacing_m", f"must be above the holes' diameter, {2.0 * field.radius_m:g}, or they overlap."
        )
    if (theirs := sum(len(each.positions_m) for each in field.neighbours)) > MOST_PLACED:
        raise SettingError("neighbours", f"have {theirs} holes, and the most is {MOST_PLACED}. Leave out the furthest.")
    if not is_plain:
        _check_distances(field, holes_of(field))


def _check_distances(field: "BoreholeField", holes: Field) -> None:
    own = len(holes.bores)
    distances_m, depths_m = nearest_approach(holes.every_bore)
    distances_m[np.tril_indices(len(distances_m))] = math.inf
    if field.holes and (least_m := distances_m[:own, :own].min()) < field.least_spacing_m:
        raise SettingError(
            "holes",
            f"is too many for outline_m: {own} holes come {least_m:.1f} m apart. Use fewer, or lower least_spacing_m.",
        )
    meetings = np.argwhere(distances_m <= 2.0 * holes.radius_m).tolist()
    if not meetings:
        return
    first, second = meetings[0]
    depth_m = depths_m[first, second]
    how = f"cross {depth_m:.0f} m down" if depth_m > field.buried_m + 0.5 else "overlap"
    others = len(meetings) - 1
    more = {0: "", 1: " So does one more pair."}.get(others, f" So do {others} more pairs.")
    if second < own:
        raise SettingError(
            "positions_m", f"makes holes {first + 1} and {second + 1} {how}.{more} Move one, or change its tilt."
        )
    names = [f"hole {number + 1} of the field" for number in range(own)]
    for neighbour, bores in enumerate(holes.neighbours, 1):
        names += [f"hole {number + 1} of neighbour {neighbour}" for number in range(len(bores))]
    raise SettingError("neighbours", f"make {names[first]} and {names[second]} {how}.{more} Check their positions_m.")


def plot_area_m2(field: "BoreholeField") -> float:
    """Return the land that the field takes: round its holes' tops with half their spacing, and at most its plot."""
    if not is_placed(field):
        side_m = field.spacing_m if field.rows * field.columns > 1 else 2.0 * LONE_MARGIN_M
        return field.rows * field.columns * side_m**2
    places_m = ends_m(holes_of(field).bores)[0][:, :2]
    nearest_m = np.sort(np.linalg.norm(places_m[:, None] - places_m, axis=2), axis=1)[:, 1:2]
    area_m2 = plot.covered_m2(places_m, 0.5 * float(nearest_m.mean()) if len(places_m) > 1 else LONE_MARGIN_M)
    return min(area_m2, plot.area_m2(tuple((x, y) for x, y in field.outline_m))) if field.outline_m else area_m2


def plan_of(field: "BoreholeField") -> Plan | None:
    """Return the plan to draw, unless there is only one upright hole."""
    holes = holes_of(field)
    if len(holes.every_bore) == 1 and not field.outline_m and not holes.bores[0].tilt_deg:
        return None
    return Plan(holes.bores, sum(holes.neighbours, ()), field.outline_m or ())
