"""Finds a ground case and reads it, with the cases that it extends below it and overrides on top."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hpsim.design.ground.case import FORMAT, BuriedPipe, Case, Surface
from hpsim.design.ground.ready import ready_cases
from hpsim.errors import InputError, SettingError
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import read_toml
from hpsim.inputs.settings import validated
from hpsim.scenario.layers import Layer, Tables, file_named, merged, override_layers, stacked
from hpsim.weather.settings import anchored_source

# A ready case stands as its name within this folder, since those in the extreme winter have no file.
_READY = bundled("scenarios/ground")["bare"].parent
_DRIVERS = {*Surface.drivers, *BuriedPipe.drivers}


def case_layers(source: str, overrides: Mapping[str, Any]) -> list[Layer]:
    """Return the layers of a ready name or a path, from the bottom up."""
    if "extends" in overrides:
        raise InputError("extends cannot be changed by --set. Write it in a file.")
    path = _find(source, Path())
    layers = stacked(_read(path), path, _find, _read)
    return [*layers, *override_layers(overrides, layers[-1].origin)]


def checked_case(layers: list[Layer]) -> Case:
    """Return the case that layers make together. A heat flow in a later layer replaces a temperature, and so on."""
    tables = merged([each for layer in layers for each in (Layer(layer.origin, _displaced(layer.tables)), layer)])
    if isinstance(tables.get("format"), int) and tables["format"] > FORMAT:
        raise SettingError("format", f"is {tables['format']}, and this hpsim reads up to {FORMAT}. Upgrade hpsim.")
    return validated(Case, tables, title="a ground case")


def _displaced(tables: Tables) -> Tables:
    """Return tables that remove the other drivers wherever these tables give one."""
    if any(keys[0] in tables for keys in _DRIVERS):
        return {key: None for keys in _DRIVERS if keys[0] not in tables for key in keys}
    inner = {key: _displaced(value) for key, value in tables.items() if isinstance(value, dict)}
    return {key: value for key, value in inner.items() if value}


def _find(name: str, folder: Path) -> Path:
    return file_named(name, folder, {each: _READY / each for each in ready_cases()}, "ground case")


def _read(path: Path) -> Layer:
    if path.parent == _READY and path.name in (ready := ready_cases()):
        return Layer(path.name, {"name": path.name} | tomllib.loads(ready[path.name]))
    tables = {"name": path.stem, "description": ""} | read_toml(path)
    if "plant" in tables or "components" in tables:
        raise InputError(f"{path} is a plant's scenario, not a ground case. Use `hpsim run`.")
    surface = tables.get("surface")
    if isinstance(surface, dict) and isinstance(name := surface.get("weather"), str) and name:
        surface["weather"] = anchored_source(name, path.parent)
    return Layer(str(path), tables)
