"""Finds a ground case and reads it, with the cases that it extends below it and overrides on top."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hpsim.bundled import bundled
from hpsim.design.ground.case import FORMAT, BuriedPipe, Case, Surface
from hpsim.design.ground.ready import ready_cases
from hpsim.errors import InputError, SettingError, suggest
from hpsim.files import located, read_toml
from hpsim.scenario.layers import LONGEST_CHAIN, Layer, Tables, merged, override_layers
from hpsim.settings import validated

_DRIVERS = {*Surface.drivers, *BuriedPipe.drivers}


def case_layers(source: str, overrides: Mapping[str, Any]) -> list[Layer]:
    """Return the layers of a ready name or a path, from the bottom up."""
    if "extends" in overrides:
        raise InputError("extends cannot be changed by --set. Write it in a file.")
    layers = _stack(_find(source, Path()), [])
    return [*layers, *override_layers(overrides, layers[-1].origin)]


def checked_case(layers: list[Layer]) -> Case:
    """Return the case that layers make together. A layer that gives a heat flow, say, displaces a temperature."""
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


def _stack(source: Path | str, seen: list[Path]) -> list[Layer]:
    """Return the layers of a file, or of a ready case's name."""
    if isinstance(source, str):
        layer = Layer(source, {"name": source} | tomllib.loads(ready_cases()[source]))
        below = layer.tables.get("extends")
        return [*(_stack(below, seen) if below else []), layer]
    if source.resolve() in seen:
        ring = " -> ".join(each.name for each in [*seen, source])
        raise InputError(f"{source}: extends goes round in a circle, {ring}. Remove one of them.")
    if len(seen) > LONGEST_CHAIN:
        raise InputError(f"{source}: extends leads through more than {LONGEST_CHAIN} files. Join some of them.")
    layer = _read(source)
    if "extends" not in layer.tables:
        return [layer]
    try:
        below = _find(str(layer.tables["extends"]), source.parent)
    except InputError as error:
        raise InputError(f"{source}: extends cannot be followed: {error}") from None
    return [*_stack(below, [*seen, source.resolve()]), layer]


def _read(path: Path) -> Layer:
    tables = {"name": path.stem, "description": ""} | read_toml(path)
    if "plant" in tables or "components" in tables:
        raise InputError(f"{path} is a plant's scenario, not a ground case. Use `hpsim run`.")
    surface = tables.get("surface")
    if isinstance(surface, dict) and isinstance(name := surface.get("weather"), str) and name:
        surface["weather"] = name if name.lower() in bundled("weather") else str(located(name, path.parent))
    return Layer(str(path), tables)


def _find(name: str, folder: Path) -> Path | str:
    ready, given = ready_cases(), located(name, folder)
    if os.path.isfile(given):  # noqa: PTH113 (Path's raises on a name that is too long)
        return given
    if name.lower() in ready:
        return name.lower()
    if os.path.isfile(f"{given}.toml"):  # noqa: PTH113
        return Path(f"{given}.toml")
    if name.lower() in bundled("scenarios"):
        raise InputError(f"{name} is a plant's scenario, not a ground case. Use `hpsim run`.")
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise InputError(f"{given} does not exist. Check the name, or make a case with `hpsim new --from bare`.")
    raise InputError(f"{name!r} is neither a file nor a ready ground case. {suggest(name, ready)}")
