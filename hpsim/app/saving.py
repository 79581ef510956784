"""Keeps the user's work in the data folder, as it changes.

Each piece of work has a folder with ``scenario.toml``, copies of its files in ``inputs``, and any pinned variants in
``pins.toml``. A file is put in its place only when it is whole. Nothing here is ever deleted.
"""

import datetime
import hashlib
import os
import secrets
import shutil
import sys
import threading
import tomllib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import tomli_w

from hpsim.app.project.filling import check_shape
from hpsim.app.uploads import Uploads, with_files
from hpsim.app.wording import LANGUAGES
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.archives import SCENARIO
from hpsim.scenario.layers import Tables

PINS, INPUTS = "pins.toml", "inputs"


class Content(NamedTuple):
    """A project's or a plant's tables, and those of the pinned variants."""

    tables: Tables
    pins: list[Tables]


class Record(NamedTuple):
    """What a tab last read or wrote. ``key`` names its folder, and is empty until there is something to keep."""

    content: Content | None = None
    key: str = ""
    revision: bytes = b""


class Entry(NamedTuple):
    """A line in the list of recent work. Without tables, it is damaged."""

    key: str
    folder: Path
    changed: datetime.datetime
    tables: Tables | None


def data_folder() -> Path:
    """Return ``HPSIM_DATA_DIR``, or the user's data folder."""
    if chosen := os.environ.get("HPSIM_DATA_DIR"):
        return Path(chosen)
    usual = {"win32": "~/AppData/Roaming", "darwin": "~/Library/Application Support"}.get(
        sys.platform, "~/.local/share"
    )
    base = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_DATA_HOME") or usual
    return Path(os.path.expanduser(base)) / "hpsim"  # noqa: PTH111 (Path.expanduser raises where there is no home)


def portable(tables: Tables) -> tuple[Tables, dict[str, Path]]:
    """Return tables that name each file by a place in ``inputs``, and the files that belong there."""
    files: dict[str, Path] = {}

    def placed(name: str) -> str:
        path = Path(name)
        files[place := f"{INPUTS}/{_digest(path, path.stat().st_mtime_ns)}/{path.name}"] = path
        return place

    return with_files(tables, placed), files


@lru_cache(maxsize=256)
def _digest(path: Path, changed_ns: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:10]


class Store:
    """The saved work, and the chosen language."""

    def __init__(self, root: Path) -> None:
        self.folder, self._language = root / "projects", root / "language.txt"
        self._lock = threading.Lock()

    @property
    def language(self) -> str:
        """The language that was last chosen."""
        with suppress(OSError, ValueError):
            if (code := self._language.read_text(encoding="utf-8").strip()) in LANGUAGES:
                return code
        return "en"

    def remember(self, language: str) -> None:
        """Keep the choice for the next start. A folder that cannot be written is reported when work is saved."""
        with suppress(OSError):
            _write(self._language, language.encode())

    def entries(self) -> list[Entry]:
        """Return all saved work, the latest first."""
        found = []
        for path in self.folder.glob(f"*/{SCENARIO}"):
            with suppress(FileNotFoundError):  # the user has just deleted it
                status = path.stat()
                changed = datetime.datetime.fromtimestamp(status.st_mtime)
                found.append(Entry(path.parent.name, path.parent, changed, _listed(path, status[6:])))
        return sorted(found, key=lambda each: each.changed, reverse=True)

    def save(self, record: Record, content: Content) -> Record:
        """Write the work. If another tab has written there meanwhile, that stays, and this gets a folder of its own."""
        both, files = portable({"scenario": content.tables, "pins": content.pins})
        with self._lock:
            is_ours = record.key and _revision(self.folder / record.key) == record.revision
            key = record.key if is_ours else f"{datetime.date.today()}-{secrets.token_hex(4)}"
            folder = self.folder / key
            for place, path in files.items():
                if not (folder / place).exists():
                    _write(folder / place, path.read_bytes())
            if content.pins or (folder / PINS).exists():
                _write(folder / PINS, tomli_w.dumps({"pins": both["pins"]}).encode(errors="replace"))
            _write(folder / SCENARIO, tomli_w.dumps(both["scenario"]).encode(errors="replace"))
            return Record(content, key, _revision(folder))

    def open(self, key: str, uploads: Uploads) -> Record:
        """Return saved work, whose files become uploads. It reaches no file outside its own folder."""
        folder = next((each.folder for each in self.entries() if each.key == key), None)
        if folder is None:
            raise InputError(say("That project is no longer in the data folder."))

        def uploaded(place: str) -> str:
            source = folder / place
            if not source.resolve().is_relative_to((folder / INPUTS).resolve()) or not source.is_file():
                raise InputError(say("Its file {name} is missing.", name=place))
            uploads.admit(place, copy := Path(shutil.copyfile(source, uploads.place_for(place))))
            return str(copy)

        with self._lock:
            revision = _revision(folder)
            try:
                tables = check_shape(_read(folder / SCENARIO))
                pins = _read(folder / PINS)["pins"] if (folder / PINS).exists() else []
                tables, *pins = (uploads.confined(with_files(check_shape(each), uploaded)) for each in (tables, *pins))
            except (OSError, ValueError, KeyError, TypeError) as error:
                template = "The saved project is damaged, and is left as it is in {folder}. {why}"
                raise InputError(say(template, folder=str(folder), why=next(iter(error.args), ""))) from None
        return Record(Content(tables, pins), key, revision)


def _read(path: Path) -> Tables:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@lru_cache(maxsize=1024)
def _listed(path: Path, stamp: tuple[int, ...]) -> Tables | None:
    try:
        return check_shape(_read(path))
    except (OSError, ValueError):
        return None


def _revision(folder: Path) -> bytes:
    return b"\0".join(path.read_bytes() for name in (SCENARIO, PINS) if (path := folder / name).exists())


def _write(path: Path, content: bytes) -> None:
    """Write a file so that a crash, also of the computer, leaves the old one or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with (draft := path.with_name(f".{path.name}.part")).open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
