"""A scenario as written: its own tables on top of those that it extends, and overrides on top of all."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import anchored, located, read_toml
from hpsim.weather.settings import SOURCE_KEYS

Tables = dict[str, Any]
LONGEST_CHAIN = 100
# The keys that name a weather, and so displace all that was said of another.
OTHER_WEATHER = tuple(f"weather.{key}" for key in SOURCE_KEYS)


@dataclass(frozen=True)
class Layer:
    """Tables from one place, which messages call ``origin``."""

    origin: str
    tables: Tables


# From a name and the folder where it was written to a file, and from that to its layer.
Find = Callable[[str, Path], Path]
Read = Callable[[Path], Layer]


def layers_of(source: str | os.PathLike[str] | Mapping[str, Any]) -> list[Layer]:
    """Return the layers of a bundled name, a path or a dict, from the bottom up."""
    if isinstance(source, Mapping):
        return stacked(Layer("the scenario", anchored(_with_files(source), Path.cwd())), None, _find, _read)
    path = _find(os.fspath(source), Path())
    if path.suffix.lower() == ".zip":
        return _in_archive(path)
    return _with_todays_name(stacked(_read(path), path, _find, _read))


def _with_todays_name(layers: list[Layer]) -> list[Layer]:
    """A file without a name is called after itself. But a project's name is that of today's heating, which it keeps."""
    first = next((number for number, layer in enumerate(layers) if "options" in layer.tables), len(layers))
    unnamed = [
        number > first and layer.tables.get("name") == Path(layer.origin).stem for number, layer in enumerate(layers)
    ]
    return [
        Layer(layer.origin, {key: value for key, value in layer.tables.items() if key != "name"}) if drop else layer
        for layer, drop in zip(layers, unnamed, strict=True)
    ]


def override_layers(overrides: Mapping[str, Any], origin: str) -> list[Layer]:
    """Return a layer for each dotted key, such as ``components.store.modules``."""
    layers = []
    # Other weather displaces the settings below it, so it must come before its own.
    for key, value in sorted(overrides.items(), key=lambda each: each[0] not in OTHER_WEATHER):
        for part in reversed(str(key).strip().split(".")):
            value = {part: value}
        layers.append(Layer(origin, anchored(_with_files(value), Path.cwd())))
    return layers


def merged(layers: list[Layer]) -> Tables:
    """Return the tables that the layers make together."""
    tables: Tables = {}
    for layer in layers:
        if isinstance(weather := layer.tables.get("weather"), dict) and weather.keys() & SOURCE_KEYS:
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


def value_at(table: Any, key: str) -> Any:
    """Return what is written under a dotted key, in any letter case, or None."""
    for part in key.split("."):
        name, keys = part.partition("[")[0], table if isinstance(table, dict) else {}
        table = (
            keys[name] if name in keys else next((keys[each] for each in keys if each.lower() == name.lower()), None)
        )
    return table


def has_key(table: Any, key: str) -> bool:
    return value_at(table, key) is not None


def removes(value: Any, old: Any) -> bool:
    """Tell whether ``false`` takes a table or a name away, and is not a value of its own."""
    return value is False and isinstance(old, dict | str)


def _merge(under: Tables, over: Tables) -> Tables:
    tables = dict(under)
    spellings = {} if over.keys() <= under.keys() else {key.lower(): key for key in under if key not in over}
    for written, value in over.items():
        key = written if written in under else spellings.get(written.lower(), written)
        old = tables.get(key)
        if isinstance(value, dict) and isinstance(old, str) and "file" not in value:
            old = {"extends": old}  # one figure of a catalogue entry is changed
        if value is None or removes(value, old):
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


def stacked(layer: Layer, path: Path | None, find: Find, read: Read, seen: tuple[Path, ...] = ()) -> list[Layer]:
    """Return a layer, which was read from ``path`` if it has one, on top of all that it extends."""
    if "extends" not in layer.tables:
        return [layer]
    try:
        below = find(str(layer.tables["extends"]), path.parent if path else Path.cwd())
    except InputError as error:
        raise InputError(f"{layer.origin}: extends cannot be followed: {error}") from None
    seen = (*seen, path.resolve()) if path else seen
    if below.resolve() in seen:
        ring = " -> ".join(each.name for each in [*seen, below])
        raise InputError(f"{layer.origin}: extends goes round in a circle, {ring}. Remove one of them.")
    if len(seen) > LONGEST_CHAIN:
        raise InputError(f"{layer.origin}: extends leads through more than {LONGEST_CHAIN} files. Join some of them.")
    # Other settings to size are another question, to which the old goal and limits do not apply.
    afresh = [Layer(layer.origin, {"sizing": None})] if has_key(layer.tables, "sizing.vary") else []
    return [*stacked(read(below), below, find, read, seen), *afresh, layer]


def file_named(name: str, folder: Path, ready: Mapping[str, Path], kind: str) -> Path:
    """Return the file for a path, with or without .toml, or for one of the ready names of a kind."""
    given = located(name, folder)
    if os.path.isfile(given):  # noqa: PTH113 (Path's raises on a name that is too long)
        return given
    if name.lower() in ready:
        return ready[name.lower()]
    if os.path.isfile(f"{given}.toml"):  # noqa: PTH113
        return Path(f"{given}.toml")
    if name.lower() in bundled("scenarios"):
        raise InputError(f"{name} is a plant's scenario, not a {kind}. Use `hpsim run`.")
    if name.lower().removesuffix("-extreme") in bundled("scenarios/ground"):
        raise InputError(f"{name} is a ground case, not a plant's {kind}. Use `hpsim ground`.")
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise InputError(f"{given} does not exist. Check the name, or make a {kind} with `hpsim new`.")
    raise InputError(f"{name!r} is neither a file nor a ready {kind}. {suggest(name, ready)}")


def _with_files(tables: Mapping[str, Any]) -> Mapping[str, Any]:
    """Write the logo, and each kit that is a user's file, as other files are written, to be found and saved."""

    def kits_of(option: Any) -> Any:
        if not isinstance(option, Mapping) or not isinstance(kits := option.get("kits"), str | list):
            return option
        listed = [kits] if isinstance(kits, str) else kits
        return {**option, "kits": [{"file": kit} if str(kit).lower().endswith(".toml") else kit for kit in listed]}

    if isinstance(logo := value_at(dict(tables), "report.logo"), str) and "report" in tables:
        tables = {**tables, "report": {**tables["report"], "logo": {"file": logo}}}
    if not isinstance(options := tables.get("options"), Mapping):
        return tables
    return {**tables, "options": {name: kits_of(option) for name, option in options.items()}}


def _find(name: str, folder: Path) -> Path:
    return file_named(name, folder, bundled("scenarios"), "scenario")


def _in_archive(archive: Path) -> list[Layer]:
    from hpsim.inputs.archives import scenario_in

    *below, top = layers_of(scenario_in(archive))
    return [*below, Layer(str(archive), top.tables)]


def _read(path: Path) -> Layer:
    tables = anchored(_with_files(read_toml(path)), path.resolve().parent)
    is_ready = bundled("scenarios").get(path.stem) == path
    return Layer(path.name if is_ready else str(path), {"name": path.stem} | tables)
