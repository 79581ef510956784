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
    wanted: list[type] = [Program, *classes]
    new = [cls for cls in dict.fromkeys(wanted) if cls not in _looked_for]
    if not new or uncompiled():
        return
    _looked_for.update(new)
    jobs = [(cls, lacking) for cls in new if (lacking := [f for f in _methods(cls) if is_yet_to_be_kept(f, cls)])]
    jobs.sort(key=lambda job: (job[0] is not Program, -len(reachable((job[0].__module__,)))))  # the largest first
    processes = min(cores or usable_cores(), len(jobs) // CLASSES_A_PROCESS, MOST_PROCESSES)
    if processes > 1:
        with suppress(OSError):  # no helper could be started
            _share(jobs, processes - 1)


def _methods(cls: type) -> list[Callable[..., Any]]:
    if cls is Program:
        return [run_steps]
    own = [getattr(cls, moment) for moment in MOMENTS if getattr(cls, moment) is not getattr(Component, moment)]
    return own if is_built_in(cls) else []


def _share(jobs: list[Job], helpers: int) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ExitStack() as exits:
        Path(folder, "jobs").write_bytes(pickle.dumps(jobs))
        command = sys.executable, "-P", "-m", __name__, folder
        variables = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        started = []
        for _ in range(helpers):
            started.append(exits.enter_context(subprocess.Popen(command, env=variables, **silent)))
            exits.callback(started[-1].kill)
        _take(jobs, Path(folder))
        for helper in started:
            helper.wait()


def _take(jobs: list[Job], folder: Path) -> None:
    for number, (cls, methods) in enumerate(jobs):
        try:
            (folder / str(number)).touch(exist_ok=False)
        except FileExistsError:
            continue
        for method in methods:
            method_address(method, cls)


if __name__ == "__main__":
    gc.disable()  # the process is short, and nearly all that it makes stays
    _take(pickle.loads(Path(sys.argv[1], "jobs").read_bytes()), Path(sys.argv[1]))
    os._exit(0)  # Python would take a while to free it all
