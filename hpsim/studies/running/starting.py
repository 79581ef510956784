"""Starts a study's helper processes. It imports little, so a command can start them before it loads the models."""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hpsim.engine.cores import usable_cores

# A study with this many variants for each worker is sure to be worth its helpers' start.
WORTH_A_HELPER = 50

# Ctrl-C reaches every process of the terminal, and is the parent's business.
_START = """
import gc, os, pickle, signal, sys
gc.set_threshold(20_000)
signal.signal(signal.SIGINT, signal.SIG_IGN)
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
try:
    sys.path[:] = pickle.load(sys.stdin.buffer)
    from hpsim.studies.running.cores import serve
    serve(sys.stdin.buffer, answers)
except (EOFError, OSError, pickle.UnpicklingError):
    os._exit(0)
"""

_ahead: list["subprocess.Popen[bytes]"] = []


@contextmanager
def helper_ahead(variants: int, workers: int | None) -> Iterator[None]:
    """Start the first helper of a large study that is run within the block. It is ended if the study left it."""
    if min(workers or usable_cores(), variants // WORTH_A_HELPER) > 1:
        with suppress(OSError):  # the study tries again, and says so if that fails too
            _ahead.append(helper_process())
    try:
        yield
    finally:
        while _ahead:
            with suppress(OSError), _ahead.pop() as process:
                process.kill()


def helper_process() -> "subprocess.Popen[bytes]":
    """Return a process that is loading hpsim. Its first answer says that it is ready."""
    with suppress(IndexError):
        return _ahead.pop()
    process = subprocess.Popen([sys.executable, "-P", "-c", _START], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdin
    pickle.dump(sys.path, process.stdin)
    process.stdin.flush()
    return process
