"""Compiles the methods that are not yet in the cache, on several cores.

Each process goes through the same list, and takes the classes that no other has taken. The helpers leave their code in
the cache. If one fails, what it took is simply compiled when it is first needed.
"""

import gc
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from hpsim.engine.cache import reachable
from hpsim.engine.compiler import is_yet_to_be_kept, method_address, uncompiled
from hpsim.engine.component import Component, is_built_in
from hpsim.engine.cores import usable_cores
from hpsim.engine.stepping.loop import run_steps
from hpsim.engine.stepping.program import Program

# A helper's start takes as long as a small class does, and the largest classes set the pace.
CLASSES_A_PROCESS = 2
MOST_PROCESSES = 6
MOMENTS = ("prepare", "evaluate", "advance")

Job = tuple[type, list[Callable[..., Any]]]

_looked_for: set[type] = set()


def compile_ahead(classes: Iterable[type[Component]], cores: int | None = None) -> None:
    """Compile the loop and the built-in classes, if there is enough to share among the cores."""
    if not _looked_for.issuperset(classes := set(classes)):
        with Compilers(cores) as compilers:
            compilers.finish(classes)


class Compilers(ExitStack):
    """A context in which helper processes compile. They are ended with it."""

    def __init__(self, cores: int | None) -> None:
        super().__init__()
        self._cores = 1 if uncompiled() else min(cores or usable_cores(), MOST_PROCESSES)
        self._helpers: list[Any] = []

    def begin(self) -> None:
        """Have a helper start on the loop, which every plant needs, while the plants are yet to be loaded."""
        if self._cores > 1 and Program not in _looked_for and (jobs := _jobs([Program])):
            self._hand_out(jobs, helpers=1)

    def finish(self, classes: Iterable[type[Component]]) -> None:
        """Share out what the cache lacks of these classes, and return when it is all done."""
        wanted: set[type] = {Program, *classes}
        new = wanted - _looked_for
        _looked_for.update(new)
        jobs = _jobs(new) if self._cores > 1 else []
        self._hand_out(jobs, helpers=min(self._cores, len(jobs) // CLASSES_A_PROCESS) - 1)
        for helper in self._helpers:
            helper.stdin.close()
        if self._helpers:
            _take(jobs, self._claims)
        for helper in self._helpers:
            helper.wait()

    @cached_property
    def _claims(self) -> Path:
        return Path(self.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))

    def _hand_out(self, jobs: list[Job], helpers: int) -> None:
        with suppress(OSError):  # a helper could not be started, or has died
            while len(self._helpers) < helpers:
                self._helpers.append(self._started())
            for helper in self._helpers:
                helper.stdin.write(pickle.dumps(jobs))

    def _started(self) -> "subprocess.Popen[bytes]":
        command = sys.executable, "-P", "-m", __name__, str(self._claims)
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        streams: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        helper = self.enter_context(subprocess.Popen(command, bufsize=0, env=variables, **streams))
        self.callback(helper.kill)
        return helper


def _jobs(classes: Iterable[type]) -> list[Job]:
    """Return the methods that the cache lacks, by class."""
    by_name = sorted(classes, key=lambda cls: cls.__name__)
    return [(cls, lacking) for cls in by_name if (lacking := [f for f in _methods(cls) if is_yet_to_be_kept(f, cls)])]


def _methods(cls: type) -> list[Callable[..., Any]]:
    if cls is Program:
        return [run_steps]
    own = [getattr(cls, moment) for moment in MOMENTS if getattr(cls, moment) is not getattr(Component, moment)]
    return own if is_built_in(cls) else []


def _take(jobs: list[Job], claims: Path) -> None:
    """Take the loop first, and then the largest classes. Physics that this process has compiled counts double."""
    waiting, known = dict(jobs), set[str]()
    physics = {cls: {each for each in reachable((cls.__module__,)) if ".physics." in each} for cls in waiting}
    while waiting:
        cls = max(waiting, key=lambda cls: (cls is Program, len(physics[cls]) + len(physics[cls] & known)))
        methods = waiting.pop(cls)
        try:
            (claims / f"{cls.__module__}.{cls.__name__}").touch(exist_ok=False)
        except FileExistsError:
            continue
        known |= physics[cls]
        for method in methods:
            method_address(method, cls)


if __name__ == "__main__":
    gc.disable()  # the process is short, and nearly all that it makes stays
    with suppress(EOFError):
        while True:
            _take(pickle.load(sys.stdin.buffer), Path(sys.argv[1]))
    os._exit(0)  # Python would take a while to free it all
