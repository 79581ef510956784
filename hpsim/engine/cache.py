"""Where compiled code is kept.

numba notices an edit in a function's own file, but not in a helper's, and would then run old code in silence.
So each function is cached in a folder named after a hash of every hpsim source file that it can reach.
"""

import hashlib
import os
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^(?:from (hpsim[\w.]*) import (\([^)]*\)|.*)|import (hpsim[\w.]*))", re.MULTILINE)


def cache_root() -> Path:
    """Return ``HPSIM_CACHE_DIR``, or the user's cache folder. The install itself is never written to."""
    if chosen := os.environ.get("HPSIM_CACHE_DIR"):
        return Path(chosen)
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME") or usual
    return Path(os.path.expanduser(base)) / "hpsim"  # noqa: PTH111 (Path.expanduser raises where there is no home)


def cache_folder(name: str, modules: tuple[str, ...], variant: str) -> Path | None:
    """Return a writable folder for code compiled from the modules, or None if there can be none."""
    digest = hashlib.sha256(f"{variant} {sys.version} {_ROOT}".encode())
    for module in sorted(reachable(modules)):
        digest.update(_source(module).encode())
    folder = cache_root() / f"{name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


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
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""
