"""Finds the class behind a component's ``type``, and the model that checks its settings."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from pydantic import Field, create_model

import hpsim.components
from hpsim.engine.component import Component, declaration
from hpsim.engine.fields import REQUIRED
from hpsim.engine.memo import memo
from hpsim.errors import InputError, suggest
from hpsim.inputs.gaps import advice
from hpsim.inputs.settings import Settings

ENTRY_POINT_GROUP = "hpsim.components"
# The types that hpsim had from the start. A later one gives way to an installed package that has taken its name.
FIRST_TYPES = (
    *("air_heat_pump", "boiler", "borehole_field", "brine_supply", "buffer_tank", "building", "chiller"),
    *("controller", "cooling_load", "district_heating", "ground_loop", "heat_pump", "house_load", "ice_store"),
    *("ice_tank", "lake", "lake_collector", "lake_intake", "load_profile", "mixer", "pipe", "pool", "pump"),
    *("solar_absorber", "splitter", "valve", "water_temperature", "wind_convector"),
)


@memo
def built_in_names() -> list[str]:
    """Return the built-in types: each is a module or package of ``hpsim.components``, named as its class."""
    return [each.name for each in pkgutil.iter_modules(hpsim.components.__path__) if each.name != "common"]


def type_names() -> list[str]:
    """Return the built-in types and those of installed packages."""
    return [*built_in_names(), *(name for name in _installed() if name not in built_in_names())]


def component_class(kind: Any, own: Iterable[type[Component]] = ()) -> type[Component]:
    """Return the class for a type's name, or the class itself. A user's own classes come first."""
    if isinstance(kind, type) and issubclass(kind, Component):
        return kind
    name, classes = str(kind).lower(), {declaration(cls).type_name: cls for cls in own}
    if name in classes:
        return classes[name]
    if name not in FIRST_TYPES and name in _installed():
        return _installed()[name].load()
    if name in built_in_names():
        return getattr(import_module(f"hpsim.components.{name}"), name.title().replace("_", ""))
    raise InputError(f"{kind!r} is not a type of component. {advice(name)}{suggest(name, [*classes, *type_names()])}")


@memo
def settings_model(cls: type[Component]) -> type[Settings]:
    """Return the model of a component's table: its parameters, and its inputs, which may be set when unconnected."""
    declared = declaration(cls)
    fields: dict[str, Any] = {}
    for name, field in declared.with_role("parameter", "input").items():
        default = None if field.role == "input" and field.default is REQUIRED else field.default
        kind = declared.kinds[name] | None if default is None else declared.kinds[name]
        fields[name] = kind, Field(default, description=field.meaning, **field.bounds)
    return create_model(cls.__name__, __base__=Settings, __doc__=cls.__doc__, **fields)


@memo
def _installed() -> dict[str, EntryPoint]:
    return {each.name.lower(): each for each in entry_points(group=ENTRY_POINT_GROUP)}
