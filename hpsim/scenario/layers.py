"""A scenario as written: its own tables on top of those that it extends, and overrides on top of all."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hpsim.bundled import bundled
from hpsim.errors import InputError, SettingError, suggest
from hpsim.files import anchored, located, read_toml

Tables = dict[str, Any]
LONGEST_CHAIN = 100


@dataclass(frozen=True)
class Layer:
    """Tables from one place, which messages call ``origin``."""

    origin: str
    tables: Tables


def layers_of(source: str | os.PathLike[str] | Mapping[str, Any]) -> list[Layer]:
    """Return the layers of a bundled name, a path or a dict, from the bottom up."""
    if isinstance(source, Mapping):
        return _stack(Layer("the scenario", anchored(source, Path.cwd())), Path.cwd(), [])
    path = _find(os.fspath(source), Path())
    return _stack(_read(path), path.parent, [path.resolve()])


def override_layers(overrides: Mapping[str, Any], origin: str) -> list[Layer]:
    """Return a layer for each dotted key, such as ``components.store.modules``."""
    layers = []
    # Other weather displaces the settings below it, so it must come before its own.
    for key, value in sorted(overrides.items(), key=lambda each: each[0] not in ("weather.file", "weather.climate")):
        for part in reversed(str(key).strip().split(".")):
            value = {part: value}
        layers.append(Layer(origin, anchored(value, Path.cwd())))
    return layers


def merged(layers: list[Layer]) -> Tables:
    """Return the tables that the layers make together."""
    tables: Tables = {}
    for layer in layers:
        if isinstance(weather := layer.tables.get("weather"), dict) and weather.keys() & {"climate", "file"}:
            tables.pop("weather", None)  # other weather, to which the old settings do not apply
        tables = _merge(tables, layer.tables)
    tables.pop("extends", None)
    return tables


@contextmanager
def blaming(layers: list[Layer]) -> Iterator[None]:
    """Put in front of any SettingError the place where its key was last written, or else the scenario's own file."""
    try:
        yield
    except SettingError as error:
        writers = [layer for layer in layers if has_key(layer.tables, error.key)]
        raise InputError(f"{(writers or layers)[-1].origin}: {error}") from None


def has_key(table: Any, key: str) -> bool:
    for part in key.split("."):
        name, keys = part.partition("[")[0], table if isinstance(table, dict) else {}
        table = (
            keys[name] if name in keys else next((keys[each] for each in keys if each.lower() == name.lower()), None)
        )
    return table is not None


def _merge(under: Tables, over: Tables) -> Tables:
    tables = dict(under)
    spellings = {key.lower(): key for key in under if key not in over}
    for written, value in over.items():
        key = written if written in under else spellings.get(written.lower(), written)
        old = tables.get(key)
        if isinstance(value, dict) and isinstance(old, str) and "file" not in value:
            old = {"extends": old}  # one figure of a catalogue entry is changed
        if value is None or (value is False and isinstance(old, dict)):
            tables.pop(key, None)
        elif isinstance(value, dict):
            same_kind = isinstance(old, dict) and _type(value, old) == _type(old, old)
            tables[key] = _merge(old if same_kind and isinstance(old, dict) else {}, value)
        else:
            tables[key] = value
    return tables


def _type(table: Tables, under: Tables) -> Any:
    kind = table.get("type", under.get("type"))
    return kind.lower() if isinstance(kind, str) else kind


def _stack(layer: Layer, folder: Path, seen: list[Path]) -> list[Layer]:
    if "extends" not in layer.tables:
        return [layer]
    try:
        path = _find(str(layer.tables["extends"]), folder)
    except InputError as error:
        raise InputError(f"{layer.origin}: extends cannot be followed: {error}") from None
    if path.resolve() in seen:
        ring = " -> ".join(each.name for each in [*seen, path])
        raise InputError(f"{layer.origin}: extends goes round in a circle, {ring}. Remove one of them.")
    if len(seen) > LONGEST_CHAIN:
        raise InputError(f"{layer.origin}: extends leads through more than {LONGEST_CHAIN} files. Join some of them.")
    return [*_stack(_read(path), path.parent, [*seen, path.resolve()]), layer]


def _find(name: str, folder: Path) -> Path:
    """Return the file for a path or a bundled name."""
    ready, given = bundled("scenarios"), located(name, folder)
    if os.path.isfile(given):  # noqa: PTH113 (Path's raises on a name that is too long)
        return given
    if name.lower() in ready:
        return ready[name.lower()]
    if os.path.isfile(f"{given}.toml"):  # noqa: PTH113
        return Path(f"{given}.toml")
    if name.lower().removesuffix("-extreme") in bundled("scenarios/ground"):
        raise InputError(f"{name} is a ground case, not a plant's scenario. Use `hpsim ground`.")
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise InputError(f"{given} does not exist. Check the name, or make a scenario with `hpsim new`.")
    raise InputError(f"{name!r} is neither a file nor a ready scenario. {suggest(name, ready)}")


def _read(path: Path) -> Layer:
    tables = anchored(read_toml(path), path.resolve().parent)
    is_ready = bundled("scenarios").get(path.stem) == path
    return Layer(path.name if is_ready else str(path), {"name": path.stem} | tables)
