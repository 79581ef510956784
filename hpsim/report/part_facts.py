"""What the diagram says under a part: its size, its temperatures and its energy."""

import math
from collections.abc import Mapping
from typing import Any

from hpsim.documents.blocks import Verbatim, shown
from hpsim.documents.words import joined, say
from hpsim.report.symbols import look_of
from hpsim.units import unit_of

Values = Mapping[str, Any]

# The first of these settings or figures that a part has is its size.
_SIZES = (
    "peak_kw capacity_kwh heat_kw cooling_kw capacity_kw_per_k floor_area_m2 area_m2 volume_m3 flow_m3_per_h "
    "flow_m3_per_s power_kw design_load_kw peak_demand_kw peak_heat_kw peak_cooling_kw"
)
_PEAKS = ("peak_demand_kw", "peak_heat_kw", "peak_cooling_kw")
_LOWEST = (
    "lowest_fluid_c lowest_brine_c lowest_outlet_c lowest_return_c lowest_water_c lowest_air_c lowest_temperature_c"
)
_HIGHEST = (
    "highest_fluid_c highest_brine_c highest_return_c max_water_temperature_c max_temperature_c max_surface_c "
    "highest_supply_c"
)
_ENERGIES = "extracted_kwh heat_kwh demand_kwh yield_kwh discharge_kwh cooling_kwh cooling_demand_kwh electricity_kwh"
# A smaller energy is given in kWh.
_LEAST_IN_MWH = 1e3


def facts(type_name: str, settings: Values, figures: list[Values], is_yearly: bool) -> list[str]:
    """Return the lines for a part. ``figures`` has those of each of several like parts, which show only their sum."""
    has = {**settings, **figures[0]}
    lines = [_size(type_name, has), _temperatures(has)] if len(figures) == 1 else []
    return [line for line in (*lines, _energy(figures, is_yearly)) if line]


def _size(type_name: str, has: Values) -> str:
    look = look_of(type_name)
    keys = [key for key in look.size or [_first(has, _SIZES) or ""] if _first(has, key)]
    sizes = [_amount(has[key], unit_of(key)) for key in keys]
    if keys and keys[0] in _PEAKS:
        sizes[0] = say("peak {size}", size=sizes[0])
    if look.count and look.size[0] in keys:
        sizes[0] = say("{count} × {name}", count=math.prod(has[key] for key in look.count), name=sizes[0])
    if cop := has.get("seasonal_heat_factor"):
        sizes.append(joined([Verbatim("COP"), f"{cop:.1f}"]))
    return joined(sizes, ", ")


def _temperatures(has: Values) -> str:
    lowest, highest = (_first(has, keys) for keys in (_LOWEST, _HIGHEST))
    if lowest and highest:
        return say("{lowest} to {highest} °C", lowest=_degrees(has[lowest]), highest=_degrees(has[highest]))
    if lowest:
        return say("down to {lowest} °C", lowest=_degrees(has[lowest]))
    if highest:
        return say("up to {highest} °C", highest=_degrees(has[highest]))
    for keys in (("design_supply_c", "design_return_c"), ("supply_c", "return_c")):
        if all(_first(has, key) for key in keys):
            return say("{supply}/{back} °C", supply=_degrees(has[keys[0]]), back=_degrees(has[keys[1]]))
    return ""


def _energy(figures: list[Values], is_yearly: bool) -> str:
    keys = [key for key in _ENERGIES.split() if key in figures[0]]
    if not keys:
        return ""
    kwh = next(filter(None, (sum(each[key] or 0.0 for each in figures) for key in keys)), 0.0)
    amount, unit = (kwh / 1e3, "MWh") if abs(kwh) >= _LEAST_IN_MWH else (round(kwh), "kWh")
    return _amount(amount, f"{unit}/year" if is_yearly else unit)


def _first(has: Values, keys: str) -> str | None:
    numbers = (key for key in keys.split() if isinstance(has.get(key), int | float))
    return next((key for key in numbers if math.isfinite(has[key])), None)


def _amount(number: float, unit: str) -> str:
    near = float(f"{number:.3g}")
    return joined([shown(int(near)) if near.is_integer() else f"{near:g}", unit])


def _degrees(temperature_c: float) -> str:
    return f"{round(temperature_c, 1 if abs(temperature_c) < 10 else 0) + 0.0:g}".replace("-", "−")
