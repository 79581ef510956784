"""Finds the data folders, which lie inside an installed package and beside a checked-out one."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent


def bundled(folder: str) -> dict[str, Path]:
    """Return the TOML files of ``components``, ``kits``, ``weather`` or ``scenarios`` by name."""
    return {path.stem: path for path in sorted((_ROOT / folder).glob("*.toml"))}
