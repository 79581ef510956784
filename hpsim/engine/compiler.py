"""Hands out compiled kernels and methods: from this process, from the disk, or else from numba."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from hpsim.engine.cache import CheckedFiles, cache_folder, cache_root, versions
from hpsim.engine.compiling.loading import Loaded, MachineCode, load, processor
from hpsim.engine.compiling.own_code import NotCompilableError, Snapshot
from hpsim.engine.layout import layout_of
from hpsim.engine.memo import memo
from hpsim.physics.kernel import KERNELS, F

_BUILDING = "hpsim.engine.compiling.building"
_SHORTCUTS = "hpsim.engine.compiling.shortcuts"

_log = logging.getLogger("hpsim")
_lock = threading.RLock()
_own_methods: dict[str, Loaded | str] = {}  # by digest: the code, or why there is none


def uncompiled() -> bool:
    """Tell whether ``HPSIM_UNCOMPILED`` or numba's own switch asks for everything to run as Python, for a debugger."""
    switches = [os.environ.get(name, "") for name in ("HPSIM_UNCOMPILED", "NUMBA_DISABLE_JIT")]
    by_numba = getattr(sys.modules.get("numba.core.config"), "DISABLE_JIT", False)
    return any(each not in ("", "0") for each in switches) or bool(by_numba)


def compiled(function: F) -> F:
    """Return a kernel as compiled code, for a caller outside the loop. It takes numbers, arrays and named tuples."""
    with _lock:
        return function if uncompiled() else _compiled_kernel(function)


@memo
def _compiled_kernel(function: Callable[..., Any]) -> Any:
    return _dispatcher(function, function.__name__, nogil=True, **KERNELS[function])


def _dispatcher(function: Callable[..., Any], name: str, **options: Any) -> Any:
    folder = _folder(name, function.__module__)
    if folder is None or not any(folder.glob("*.nbc")):
        _announce(cached=folder is not None)
    return import_module(_BUILDING).dispatcher_of(function, folder, **options)


def method_address(function: Callable[..., Any], cls: type, unset: frozenset[str] = frozenset()) -> int:
    """Return the address of a function that takes the record of a class and the step's length.

    A user's function may raise a NotCompilableError. It must not read the settings that are ``unset``.
    """
    with _lock:
        if getattr(function, "__module__", None) in sys.modules and function.__module__.startswith("hpsim."):
            return _built_in_method(function, cls).address
        return _own_method(function, cls, unset).address


def is_yet_to_be_kept(function: Callable[..., Any], cls: type) -> bool:
    """Tell whether the cache lacks a built-in method, and could take it."""
    folder, key = _place(function, cls)
    return folder is not None and not CheckedFiles(folder).has(key)


@memo
def _built_in_method(function: Callable[..., Any], cls: type) -> Loaded:
    return _kept(*_place(function, cls), lambda building: building.machine_code(function, layout_of(cls)))


def _place(function: Callable[..., Any], cls: type) -> tuple[Path | None, Any]:
    """Return a built-in method's folder and key."""
    folder = _folder(f"{cls.__name__}.{function.__name__}", function.__module__)
    return folder, (function.__module__, function.__qualname__, layout_of(cls))


def _own_method(function: Callable[..., Any], cls: type, unset: frozenset[str]) -> Loaded:
    now, layout = Snapshot(function), layout_of(cls)
    if read := sorted(unset & now.names):
        raise NotCompilableError(f"It reads {read[0]}, which is None. Give it a number in setup.")
    key = f"{now.digest} {layout}"
    if key not in _own_methods:
        try:
            _own_methods[key] = _kept(
                _folder("own"), key, lambda building: building.own_machine_code(now.function, layout, now.helpers)
            )
        except NotCompilableError as error:
            _own_methods[key] = str(error)
            raise
    if isinstance(found := _own_methods[key], str):
        raise NotCompilableError(found)
    return found


def _kept(folder: Path | None, key: Any, build: Callable[[Any], MachineCode]) -> Loaded:
    """Load the code that is kept under a key. If there is none, build it and keep it."""
    files = CheckedFiles(folder) if folder else None
    if not (files and (code := files.load(key))):
        _announce(cached=files is not None)
        code = build(import_module(_BUILDING))
        if files:
            files.save(key, code)
    return load(code)


def _folder(name: str, *modules: str) -> Path | None:
    settings = sorted(each for each in os.environ.items() if each[0].startswith("NUMBA_"))
    variant = f"{versions('numba', 'numpy')} {processor()} {settings}"
    return cache_folder(name, (*modules, __name__, _BUILDING, _SHORTCUTS), variant)


@memo
def _announce(cached: bool) -> None:
    if cached:
        _log.warning("Compiling the models for this computer. It takes up to half a minute, and only the first time.")
    else:
        _log.warning(f"Compiling the models. {cache_root()} cannot be written: set HPSIM_CACHE_DIR to keep the code.")
