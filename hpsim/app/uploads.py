"""The files that a tab may read: those that its user uploaded. A scenario from the browser reaches no others."""

import os
import re
import shutil
import tempfile
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from hpsim.app.editing.ready import ready_plants
from hpsim.documents.words import say
from hpsim.errors import InputError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import read_toml
from hpsim.scenario.component_types import component_class
from hpsim.scenario.layers import LONGEST_CHAIN, Layer, Tables, merged

# A century of hourly weather is about 170 MB as EPW, the widest of the formats.
LARGEST_UPLOAD_MB = 250
TOO_LARGE = f"The file is larger than {LARGEST_UPLOAD_MB} MB, which is the app's limit. Use a part of it."
MOST_IN_ARCHIVE = 2000
# A search must not vary these, since their values are names of files or of code.
_NOT_VARIED = {"file", "fill_from", "extends", "type", "python"}


class Uploads:
    """Each upload lies in a new folder under ``root``, so that it replaces nothing and undo finds the old one."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._by_name: dict[str, Path] = {}
        self._allowed: set[str] = set()

    def copy(self) -> "Uploads":
        """Return the same files, for another tab."""
        other = Uploads(self.root)
        other._by_name, other._allowed = dict(self._by_name), set(self._allowed)
        return other

    def place_for(self, name: str) -> Path:
        """Return where a file of this name is to be written."""
        plain = re.sub(r'[\x00-\x1f<>:"|?*]', "_", PurePosixPath(_spelling(name)).name).strip(" .")
        return Path(tempfile.mkdtemp(dir=self.root)) / (plain[-100:] or "upload")

    def admit(self, name: str, path: Path) -> None:
        """Let scenarios name a file that is now whole."""
        for key in (_spelling(name), PurePosixPath(_spelling(name)).name, _spelling(path.name)):
            self._by_name[key.lower()] = path
        self._allowed.add(str(path))

    def trust(self, tables: Tables) -> None:
        """Allow the files of a scenario that was named on the command line."""

        def admit(name: str) -> str:
            self.admit(name, Path(name))
            self._allowed.add(name)
            return name

        with_files(tables, admit)

    def named(self, name: str) -> str:
        """Return the path of the upload that a name stands for. The disk is never asked."""
        if name in self._allowed:
            return name
        spelling = _spelling(name).lower()
        if path := self._by_name.get(spelling) or self._by_name.get(PurePosixPath(spelling).name):
            return str(path)
        raise InputError(
            f"The scenario names the file {name}, which was not uploaded. The app reads no other files: choose the "
            "scenario and its files together."
        )

    def confined(self, tables: Tables) -> Tables:
        """Return tables in which every file is an upload, or refuse them. All that the app loads passes here."""
        if any(key.lower() == "extends" for key in tables):
            raise InputError("extends cannot be set here. Open the scenario as a file.")
        parts = tables.get("components")
        for name, table in parts.items() if isinstance(parts, dict) else ():
            for key, kind in table.items() if isinstance(table, dict) else ():
                if key.lower() == "type":
                    _check_type(name, kind)
        for key, values in _varied(tables.get("sizing")):
            if _NOT_VARIED & set(re.findall(r"\w+", key.lower())) or not all(map(_is_plain, values)):
                raise InputError(f"The app cannot size {key}: it varies only numbers and choices. Remove it.")
        return with_files(self._with_project_files(tables), self.named)

    def scenario(self, names: list[str]) -> Tables:
        """Return the scenario among some uploads, which may be in a zip archive, with all that it extends."""
        names = [each for name in names for each in (self._unpacked(name) if name.lower().endswith(".zip") else [name])]
        tables = {name: read_toml(Path(self.named(name))) for name in names if name.lower().endswith(".toml")}
        extended = {PurePosixPath(_spelling(str(each.get("extends")))).stem.lower() for each in tables.values()}
        tops = [name for name, each in tables.items() if each.keys() & {"components", "extends"}]
        tops = [name for name in tops if PurePosixPath(name).stem.lower() not in extended] or tops[:1]
        tops = [name for name in tops if "options" in tables[name]] or tops  # the others are its kits
        if len(tops) > 1:
            raise InputError(f"{' and '.join(tops[:3])} are each a scenario. Open one at a time.")
        if not tops:
            raise InputError(
                f"No scenario is among {', '.join(names[:3])}. A scenario is a .toml file with [components]. For a "
                "weather, load or price file, first open a plant."
            )
        return self.stacked({"name": PurePosixPath(tops[0]).stem} | tables[tops[0]])

    def stacked(self, tables: Tables) -> Tables:
        """Return tables on top of the ready plants or the uploads that they extend."""
        layers = [tables]
        while (below := layers[0].get("extends")) is not None:
            if len(layers) > LONGEST_CHAIN:
                raise InputError("extends goes round in a circle. Remove one of them.")
            layers.insert(0, self._extended(str(below), layers))
        return self.confined(merged([Layer("", with_files(each, self.named)) for each in layers]))

    def with_own_names(self, tables: Tables) -> Tables:
        """Return tables with each file by its own name, as the user knows it."""
        return with_files(tables, lambda name: Path(name).name if self.named(Path(name).name) == name else name)

    def without_folders(self, text: str) -> str:
        """Return a message without the folders in which uploads are kept."""
        root = re.escape(str(self.root) + os.sep)
        return re.sub(rf"{root}\w+{re.escape(os.sep)}", "", text)

    def _with_project_files(self, tables: Tables) -> Tables:
        """Return tables in which the logo and each kit's file are named as other files are, and check the options."""
        confined = dict(tables)
        for key, table in tables.items():
            if isinstance(table, dict) and _is(key, "report"):
                logos = [name for name, each in table.items() if _is(name, "logo") and isinstance(each, str)]
                confined[key] = table | {name: {"file": table[name]} for name in logos}
            elif isinstance(table, dict) and _is(key, "options"):
                confined[key] = {name: self._option(option) for name, option in table.items()}
            elif _is(key, "all_options"):
                confined[key] = self._option(table)
        return confined

    def _option(self, option: Any) -> Any:
        if not isinstance(option, dict):
            return option
        kits = {
            key: [self._kit(each) for each in (given if isinstance(given, list) else [given])]
            for key, given in option.items()
            if _is(key, "kits")
        }
        return self.confined(option | kits)

    def _kit(self, given: Any) -> Any:
        if isinstance(given, str) and given.lower().endswith(".toml"):
            given = {"file": given}
        if isinstance(given, dict) and "file" in given:
            path = Path(self.named(str(given["file"])))
            if path.is_relative_to(self.root):  # one that was named on the command line is the user's own
                self._check_kit(path)
        return given

    def _check_kit(self, path: Path) -> None:
        """Refuse a kit that names a file. A kit is read straight from the disk, so no upload could stand in."""
        tables = read_toml(path)
        below = [str(tables.pop(key)) for key in list(tables) if _is(key, "extends")]
        if _names_files(tables) or not all(name in bundled("kits") | bundled("kits/bases") for name in below):
            raise InputError(
                say("The kit {name} names another file. In the app, a kit may only extend a ready kit.", name=path.name)
            )
        self.confined(tables)
        for key, table in tables.items():
            if _is(key, "beside_a_store") and isinstance(table, dict):
                self.confined(table)

    def _extended(self, name: str, above: list[Tables]) -> Tables:
        spelling = PurePosixPath(_spelling(name)).name.lower()
        if path := self._by_name.get(spelling) or self._by_name.get(f"{spelling}.toml"):
            tables = read_toml(path)
            if not any(tables.items() <= each.items() for each in above):  # a user's flats-air may extend ours
                return tables
        if name.lower() in ready_plants():
            return ready_plants()[name.lower()].tables
        raise InputError(
            f"The scenario extends {name}, which is neither a ready plant nor another uploaded file. Choose the files "
            f"together. {suggest(name, ready_plants())}"
        )

    def _unpacked(self, name: str) -> list[str]:
        try:
            with zipfile.ZipFile(self.named(name)) as archive:
                members = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
                if len(members) > MOST_IN_ARCHIVE or sum(each.file_size for each in members) > LARGEST_UPLOAD_MB * 1e6:
                    raise InputError(f"{name} holds too much. {TOO_LARGE}")
                for member in members:
                    path = self.place_for(member.filename)
                    with archive.open(member) as source, path.open("xb") as target:
                        shutil.copyfileobj(source, target)
                    self.admit(member.filename, path)
        except (zipfile.BadZipFile, RuntimeError, NotImplementedError) as error:
            raise InputError(f"{name} cannot be unpacked: {error}.") from None
        return [each.filename for each in members]


def _is(key: str, name: str) -> bool:
    return key.strip().lower() == name


def _names_files(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_is(key, "file") or _is(key, "fill_from") or _names_files(each) for key, each in value.items())
    return isinstance(value, list) and any(map(_names_files, value))


def _spelling(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def with_files(value: Any, change: Callable[[str], str], key: str = "") -> Any:
    """Copy tables with the name of every file changed. Settings take their keys in any letter case."""
    if isinstance(value, dict) and key != "file":
        return {name: with_files(each, change, name.strip().lower()) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [with_files(each, change, key) for each in value]
    if key == "file":
        return change(str(value))
    if key == "fill_from" and isinstance(value, str) and Path(value).suffix:
        return {"file": change(value)}
    return value


def _check_type(name: str, kind: Any) -> None:
    if not isinstance(kind, str) or not kind.isidentifier():
        raise InputError(f"components.{name}.type is {kind}, which is no installed type. The app runs no Python files.")
    try:
        component_class(kind)
    except InputError as error:
        raise InputError(f"components.{name}.type is wrong: {error}") from None


def _varied(table: Any, key: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Yield the whole key of each list in [sizing]."""
    if isinstance(table, dict):
        for name, each in table.items():
            yield from _varied(each, f"{key}.{name}".removeprefix("."))
    elif isinstance(table, list | tuple):
        yield key.removeprefix("vary."), list(table)


def _is_plain(value: Any) -> bool:
    return isinstance(value, str | int | float)
