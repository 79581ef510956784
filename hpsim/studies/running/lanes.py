"""Lets several searches share the workers, so that none idles while one search waits for its last run.

A search asks for runs and waits for them, deep in its own calls. So each has a thread, but only to keep its place:
the threads take turns with the caller's, and no two run at once.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextvars import copy_context
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from hpsim.studies.rows import Row, check_figures, figure_name
from hpsim.studies.running.runner import Runner, Runs, StoppedError
from hpsim.studies.variants import Variant

T = TypeVar("T")


def side_by_side(jobs: Sequence[Callable[[Runs], T]], runner: Runner) -> list[T]:
    """Return what each job returns. It runs its variants with what it is given."""
    lanes = [_Lane(job) for job in jobs]

    def go_on(lane: _Lane[T]) -> None:
        for number, variant in enumerate(lane.next_variants()):
            runner.submit((lane, number), variant)

    try:
        for lane in lanes:
            go_on(lane)
        while runner.under_way:
            (lane, number), row = runner.collect()
            lane.found[number] = row
            if len(lane.found) == lane.asked:
                go_on(lane)
    finally:
        for lane in lanes:
            lane.stop()
    return [lane.result for lane in lanes]


class _Lane(Generic[T]):
    """One job, and the rows that it has got of those that it has asked for."""

    result: T

    def __init__(self, job: Callable[[Runs], T]) -> None:
        self.asked = 0
        self.found: dict[int, Row] = {}
        self._asks: SimpleQueue[list[Variant] | BaseException] = SimpleQueue()
        self._may_go_on: SimpleQueue[bool] = SimpleQueue()
        threading.Thread(target=copy_context().run, args=(self._work, job), daemon=True).start()

    def rows(self, variants: Iterable[Variant], figures: Sequence[str] = ()) -> Iterable[tuple[int, Row]]:
        """Return each variant's number and row. The job calls it, and waits here."""
        if not (wanted := list(variants)):
            return []
        self.asked, self.found = len(wanted), {}
        self._asks.put(wanted)
        self._wait()
        rows = sorted(self.found.items())
        if first := next((row for _, row in rows if not row["error"]), None):
            check_figures(map(figure_name, figures), first)
        return rows

    def next_variants(self) -> list[Variant]:
        """Let the job go on until it asks for more, or ends. Raise what it raises."""
        self._may_go_on.put(True)
        if isinstance(asked := self._asks.get(), BaseException):
            raise asked
        return asked

    def stop(self) -> None:
        self._may_go_on.put(False)

    def _wait(self) -> None:
        if not self._may_go_on.get():
            raise StoppedError

    def _work(self, job: Callable[[Any], T]) -> None:
        try:
            self._wait()
            self.result = job(self)
            self._asks.put([])
        except BaseException as error:
            self._asks.put(error)
