"""Which settings apply, given the others of their table. A form hides the rest, unless they are written."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import Any

from pydantic import BaseModel

from hpsim.catalogue.entry import Entry, entries

Rule = Callable[[Mapping[str, Any]], Any]

_OF_THE_COP = "heat_factor carnot_share"
_REAL_HOURS = "lag_h circulation_share circulation_return_c seed"
_PEAKS = "peaks_per_month peak_hours"

# For a component's type or a table's model: settings, and what the table must hold for them to apply.
_RULES: dict[str, list[tuple[str, Rule]]] = {
    "heat_pump": [
        ("machine table", lambda has: has["drive"] == "electric"),
        ("fuel", lambda has: has["drive"] != "electric"),
        ("engine_efficiency", lambda has: has["drive"] == "engine"),
        ("generator_c", lambda has: has["drive"] == "absorption"),
        ("field_factor", lambda has: has["machine"] is not None and has["drive"] == "electric"),
        (f"table {_OF_THE_COP}", lambda has: has["machine"] is None or has["drive"] != "electric"),
        (f"heat_kw {_OF_THE_COP}", lambda has: has["table"] is None or has["machine"] or has["drive"] != "electric"),
        ("carnot_share", lambda has: has["heat_factor"] is None),
    ],
    "borehole_field": [
        ("rows columns spacing_m", lambda has: not has["positions_m"] and not has["holes"]),
        ("holes setback_m least_spacing_m", lambda has: has["outline_m"] and not has["positions_m"]),
    ],
    "house_load": [(_REAL_HOURS, lambda has: has["use"])],
    "billed_load": [("efficiency", lambda has: has["fuel"])],
    "load_profile": [
        (
            "return_c hot_water_kwh hot_water_c measured_hot_water measured_supply",
            lambda has: has["serves"] == "heating",
        ),
        ("hot_water_kwh", lambda has: not has["measured_hot_water"]),
        ("monthly_kwh by_hour", lambda has: not has["measured"]),
    ],
    "cooling_load": [("monthly_kwh by_hour", lambda has: not has["measured"])],
    "electric_load": [("use", lambda has: not has["measured"])],
    "building": [
        ("setback_hours", lambda has: has["setback_c"] is not None),
        ("window_share", lambda has: has["windows"] is None),
    ],
    "buffer_tank": [("hot_water_share", lambda has: has["serves"] == "all")],
    "exhaust_air": [("added_moisture_g_per_m3", lambda has: has["relative_humidity"] is None)],
    "dry_cooler": [
        ("cool_to_c", lambda has: has["duty"] != "warming"),
        ("warm_to_c", lambda has: has["duty"] != "cooling"),
    ],
    "ice_tank": [
        ("soil cover_m ground_c groundwater_depth_m ground_refinement", lambda has: has["buried"]),
        ("loss_w_per_k room_c", lambda has: not has["buried"]),
    ],
    "lake": [("area_m2 max_depth_m mean_depth_m", lambda has: has["bathymetry"] is None)],
    "pool": [("cover_resistance_m2_k_per_w cover_sun_share", lambda has: has["cover_hours"])],
    "wind_convector": [
        ("model estimate", lambda has: has["tubes"] is None),
        ("defrost_every_h defrost_at_mm", lambda has: has["defrost"] != "none"),
    ],
    "DataSheet": [
        ("least_share", lambda has: has["control"] != "on-off"),
        ("min_air_c", lambda has: has["source"] in (None, "air")),
    ],
    "TankExchanger": [
        ("outer_diameter_m inner_diameter_m coil_diameter_m", lambda has: has["kind"] == "tubes"),
        ("width_m thickness_m wall_m in_series", lambda has: has["kind"] == "plates"),
    ],
    "Absorber": [("b0", lambda has: has["kb"] is None)],
    "TypedBills": [("total", lambda has: not has["monthly"])],
    "PeakCharge": [(_PEAKS, lambda has: has["demand_charge_per_kw_month"] and has["subscribed_kw"] is None)],
    "Investment": [("price_at_units size_exponent", lambda has: has["per"])],
    "Reference": [("fuel efficiency", lambda has: has["plant"] is None)],
}
# Settings that count only if something is connected to a port.
_OF_A_PORT = {
    ("heat_pump", "cold"): "cooling min_chilled_c",
    ("air_heat_pump", "cold"): "min_chilled_c",
    ("buffer_tank", "coil"): "coil_w_per_k coil_pressure_drop_kpa",
}


def idle(model: type[BaseModel], written: Any) -> set[str]:
    """Return the settings of a table that have no effect, or no place, beside the others."""
    given = {"extends": written} if isinstance(written, str) else written if isinstance(written, dict) else {}
    given = {key.lower(): each.lower() if isinstance(each, str) else each for key, each in given.items()}
    names = [str(given.get("type")), *(each.__name__ for each in model.__mro__)]
    if not (rules := [rule for name in names for rule in _RULES.get(name, ())]):
        return set()
    defaults = {key: each.default for key, each in model.model_fields.items() if not each.is_required()}
    entry = entries(model.shelf).get(str(given.get("extends")), {}) if issubclass(model, Entry) else {}
    values: dict[str, Any] = defaultdict(lambda: None, defaults | entry | given)
    return {key for keys, applies in rules if not applies(values) for key in keys.split()}


def unconnected(type_name: str, ports: Collection[str]) -> list[str]:
    """Return the settings of a part that belong to other ports than those in use."""
    unused = (keys for (kind, port), keys in _OF_A_PORT.items() if kind == type_name and port not in ports)
    return [key for keys in unused for key in keys.split()]
