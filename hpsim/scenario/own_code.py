"""Components in Python files that a scenario names. Loading such a file runs it, so the user must allow that."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType

from hpsim.engine.component import Component
from hpsim.errors import InputError, suggest
from hpsim.inputs.files import read_text

_allowed: ContextVar[bool] = ContextVar("scenarios may run code", default=False)


@contextmanager
def allowing_code(allowed: bool = True) -> Iterator[None]:
    """Let the scenarios that are loaded meanwhile run the files that they name."""
    token = _allowed.set(allowed or _allowed.get())
    try:
        yield
    finally:
        _allowed.reset(token)


def class_in(path: Path, name: str) -> type[Component]:
    """Return a component of a Python file. With no name, the file must define just one."""
    if not _allowed.get():
        raise InputError(
            f"{path} is Python code, which can do anything on this computer. If you trust it, add --allow-code, or in "
            "Python give hpsim.load the argument allow_code=True."
        )
    module = _module_of(path)
    classes = {
        key: each
        for key, each in vars(module).items()
        if isinstance(each, type) and issubclass(each, Component) and each.__module__ == module.__name__
    }
    if not classes:
        raise InputError(f"{path} defines no subclass of hpsim.Component. Add one.")
    if not name and len(classes) > 1:
        raise InputError(f"{path} has {', '.join(classes)}. Name one, as in {path.name}:{next(iter(classes))}.")
    if name and name not in classes:
        raise InputError(f"{path} has no component {name}. {suggest(name, classes)}")
    return classes[name or next(iter(classes))]


def _module_of(path: Path) -> ModuleType:
    """Run a file, once for each content. Its classes travel whole to a study's workers, which never read it."""
    import cloudpickle

    source = read_text(path)
    name = f"own_{hashlib.sha256(f'{path}{source}'.encode(errors='replace')).hexdigest()[:16]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, str(path), "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            raise InputError(f"{path} fails{_line(error, path)}: {type(error).__name__}: {error}. Mend it.") from error
        cloudpickle.register_pickle_by_value(module)
    return sys.modules[name]


def _line(error: BaseException, path: Path) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
    return f" on line {lines[-1]}" if lines else ""
