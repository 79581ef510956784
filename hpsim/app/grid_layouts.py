"""Chooses the grid that suits a setting, from its name and its type."""

import calendar
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from hpsim.app.editing.fields import Model, is_model, kinds_of, label_and_help, unit_in_form
from hpsim.app.editing.paths import get
from hpsim.app.grids import Column, Grid
from hpsim.app.typed_text import printed
from hpsim.documents.words import say
from hpsim.units import HOURS_PER_DAY

_MONTHS = list(calendar.month_abbr)[1:]
_EAST_AND_NORTH = [Column("x_m", say("East"), "m"), Column("y_m", say("North"), "m")]
_OF_A_HOLE = [
    Column("length_m", say("Length"), "m"),
    Column("tilt_deg", say("Tilt"), "°"),
    Column("azimuth_deg", say("Direction"), "°"),
]
# A column is too narrow for the labels of these.
_HEADINGS = {
    "outdoor_c": say("Outdoors"),
    "source_c": say("Source"),
    "supply_c": say("Supply"),
    "heat_kw": say("Heat"),
    "cooling_kw": say("Cooling"),
    "cop": "COP",
    "days": say("Days"),
    "from_hour": say("From hour"),
    "to_hour": say("To hour"),
    "share": say("Share"),
    "depth_m": say("Depth"),
    "area_m2": say("Area"),
    "temperature_c": say("Temperature"),
    "tilt_deg": say("Tilt"),
    "azimuth_deg": say("Direction"),
}


def grid_for(key: str, kinds: list[Any], value: Any, beside: Mapping[str, Any], currency: str) -> Grid | None:
    """Return the grid of a setting that is a long list, or a list of rows. ``beside`` has its table's other values."""
    unit, last = unit_in_form(key, currency), kinds[-1]
    members: list[Any] = list(kinds_of(get_args(last)[0])) if get_origin(last) in (tuple, dict) else [None]
    if get_origin(last) is dict:
        return _pairs(key, members[0], value) if set(kinds_of(get_args(last)[1])) <= {str, float} else None
    if is_model(members[0]):
        records = [value] if isinstance(value, dict | BaseModel) else value or []
        columns = [_column(name, members[0], currency) for name in members[0].model_fields]
        return Grid("records", columns).holding([_written_in(each) for each in records])
    if key in ("positions_m", "outline_m"):
        return Grid("rows", _EAST_AND_NORTH + _OF_A_HOLE * (key == "positions_m")).holding(value)
    if get_origin(members[0]) is tuple and beside.get("brine_c"):
        columns = [Column(key, f"{each:g} °C") for each in beside["brine_c"]]
        return Grid("rows", columns, names=[f"{each:g} °C" for each in beside["supply_c"]]).holding(value)
    if len(kinds) > 1 or members != [float]:
        return None
    is_by_bill = key in ("mean_c", "degree_days") and beside.get("monthly")
    if key.startswith("monthly") or key.endswith("by_month") or is_by_bill:
        return months_grid(key, unit, value, beside.get("first_month") or 1)
    if "by_hour" in key:
        hours = [f"{hour:02}:00" for hour in range(HOURS_PER_DAY)]
        return Grid("values", [Column(key, unit=unit)], names=_enough(hours, value)).holding(value)
    return None


def months_grid(key: str, unit: str, value: Any, first: int = 1) -> Grid:
    """Return a cell for each month, of as many years as there are values."""
    names = _MONTHS[first - 1 :] + _MONTHS[: first - 1]
    return Grid("values", [Column(key, unit=unit)], names=_enough(names, value)).holding(value)


def columns_grid(model: Model, written: Any, loaded: Any) -> Grid | None:
    """Return the grid of a table whose lists each have a value for every point, such as those of a data sheet."""
    lists = {key: next(kinds_of(each.annotation)) for key, each in model.model_fields.items()}
    lists = {key: kind for key, kind in lists.items() if get_origin(kind) is tuple}
    needed = [key for key in lists if model.model_fields[key].is_required()]
    if len(needed) < 2 or any(get_args(kind)[0] is not float for kind in lists.values()):
        return None
    is_typed = isinstance(written, dict) and "file" not in written
    values = {key: get(written, (key,)) for key in model.model_fields} if is_typed else dict(loaded or {})
    beside = {key: each for key, each in values.items() if is_typed and key not in lists and each is not None}
    return Grid("columns", [_column(key, model, "")._replace(kind="number") for key in lists], beside=beside).holding(
        values
    )


def kind_of_field(key: str, kinds: list[Any]) -> str:
    """Return how the text of a single field is read."""
    members = {each for kind in kinds if get_origin(kind) is tuple for each in kinds_of(get_args(kind)[0])}
    if key in ("days", "months", "water_months"):
        return key.removeprefix("water_")
    if key == "positions_m":
        return "places"
    if set(kinds) <= {int, float}:
        return "number"
    if str in kinds or all(get_origin(kind) is Literal for kind in kinds):
        return "names" if members == {str} else "text"
    if len(kinds) == 1 and members and members <= {int, float, str}:
        return "texts" if str in members else "numbers"
    return "toml"


def _column(key: str, model: Model, currency: str) -> Column:
    info = model.model_fields[key]
    kind, unit = kind_of_field(key, list(kinds_of(info.annotation))), unit_in_form(key, currency)
    label = _HEADINGS.get(key) or label_and_help(key, info.description or "")[0]
    return Column(key, label, unit, kind, "" if info.is_required() else printed(kind, info.default, unit))


def _pairs(key: str, kind_of_name: Any, value: Any) -> Grid:
    if kind_of_name is int:
        return Grid("pairs", [Column("year", say("Year")), Column(key, say("Price"))]).holding(value)
    labels = {"where": (say("Heading"), say("Value")), "units": (say("Quantity"), say("Unit"))}
    name, meaning = labels.get(key, (say("Quantity"), say("Heading")))
    return Grid("pairs", [Column("name", name, kind="text"), Column(key, meaning, kind="text")]).holding(value)


def _written_in(record: Any) -> dict[str, Any]:
    if isinstance(record, BaseModel):
        return record.model_dump(exclude_unset=True)
    return {key.lower(): each for key, each in record.items()}


def _enough(names: list[str], value: Any) -> list[str]:
    return names * max(1, -(-len(value or ()) // len(names)))
