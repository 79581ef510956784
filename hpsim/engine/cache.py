"""Where compiled code and other slow results are kept.

numba notices an edit in a function's own file, but not in a helper's, and would then run old code in silence.
So each function is cached in a folder named after a hash of every hpsim source file that it can reach.
numba also loads whatever it finds, and damaged machine code aborts the process. So each file carries a checksum.
"""

import hashlib
import logging
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

_CHECKSUM_BYTES = 32
_log = logging.getLogger("hpsim")
_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^(?:from (hpsim[\w.]*) import (\([^)]*\)|.*)|import (hpsim[\w.]*))", re.MULTILINE)


@dataclass(frozen=True)
class CheckedFiles:
    """Keeps one value in a file for each key. It also takes the place of numba's index and data files.

    A file holds its own checksum and appears in one step, so processes that compile at once need no lock.
    """

    folder: Path
    dumps: Callable[[Any], bytes] = pickle.dumps

    def load(self, key: Any) -> Any:
        """Return what was saved under a key, or None if it must be made."""
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != _checksum(path, code):
            _log.warning(f"{path} is damaged, and is made again.")
            return None
        return pickle.loads(code)

    def has(self, key: Any) -> bool:
        """Tell whether something was saved under a key."""
        return self._path(key).exists()

    def save(self, key: Any, value: Any) -> None:
        """Keep a value. If the disk refuses it, the run goes on."""
        path, code = self._path(key), self.dumps(value)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        try:
            draft.write_bytes(_checksum(path, code) + code)
            draft.replace(path)
        except OSError as error:
            _log.warning(f"A file could not be kept in {self.folder}: {error.strerror}.")
            with suppress(OSError):
                draft.unlink()

    def _path(self, key: Any) -> Path:
        return self.folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"


def _checksum(path: Path, code: bytes) -> bytes:
    """The names count too, so that whole code is not taken for that of another function."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + code).digest()


def cache_root() -> Path:
    """Return ``HPSIM_CACHE_DIR``, or the user's cache folder. The install itself is never written to."""
    if chosen := os.environ.get("HPSIM_CACHE_DIR"):
        return Path(chosen)
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME") or usual
    return Path(os.path.expanduser(base)) / "hpsim"  # noqa: PTH111 (Path.expanduser raises where there is no home)


def cache_folder(name: str, modules: tuple[str, ...], variant: str) -> Path | None:
    """Return a writable folder for what is made by the modules, or None if there can be none."""
    digest = hashlib.sha256(f"{variant} {sys.version} {sources_digest(modules)}".encode())
    folder = cache_root() / f"{name}-{digest.hexdigest()[:16]}"
    # Not by tempfile: on Windows it takes a refusal for a clash of names, and tries other names without end.
    probe = folder / f"{uuid.uuid4().hex[:8]}.probe"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return None
    with suppress(OSError):  # a virus scanner may hold it open
        probe.unlink()
    return folder


@cache
def versions(*packages: str) -> str:
    """Return the versions of installed packages, without importing them."""
    return " ".join(map(version, packages))


@cache
def sources_digest(modules: tuple[str, ...]) -> str:
    """Return a hash of every hpsim source that the modules can reach."""
    return hashlib.sha256("".join(map(_source, sorted(reachable(modules)))).encode()).hexdigest()


def reachable(modules: tuple[str, ...]) -> set[str]:
    """Return the modules and all of hpsim that they import at their top, however indirectly."""
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found and _source(module):
            found.add(module)
            waiting += _imports(module)
    return found


@cache
def _imports(module: str) -> list[str]:
    names = []
    for package, members, plain in _IMPORT.findall(_source(module)):
        names += [plain] if plain else [package, *(f"{package}.{word}" for word in re.findall(r"\w+", members))]
    return names


@cache
def _source(module: str) -> str:
    stem = _ROOT.joinpath(*module.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""
