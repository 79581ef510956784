"""Takes a study's variants through the journal and the workers, with a progress bar."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, Protocol, Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from hpsim.engine.cores import usable_cores
from hpsim.errors import InputError, SimulationError
from hpsim.scenario.model import Scenario
from hpsim.studies.rows import Row, Rows, check_figures, figure_name
from hpsim.studies.running.cluster import Cluster
from hpsim.studies.running.cores import Cores
from hpsim.studies.running.fingerprints import Fingerprints
from hpsim.studies.running.journal import Journal
from hpsim.studies.variants import Variant, labelled

MOST_VARIANTS = 1_000_000
MOST_WORKERS = 256

_log = logging.getLogger("hpsim")


class StoppedError(Exception):
    """The caller's ``progress`` has asked a study to stop."""


class RunOptions(NamedTuple):
    """Where a study runs, the folder in which it keeps its finished rows, and who follows it.

    ``progress`` takes the place of the bar. After each run it gets the number of runs done and their total, which is
    None in a search. If it returns True, the workers are ended and a StoppedError is raised.
    """

    workers: int | None = None
    scheduler: str | None = None
    out: str | os.PathLike[str] | None = None
    progress: Callable[[int, int | None], bool | None] | None = None


class Runs(Protocol):
    """What a search needs of a runner."""

    def rows(self, variants: Iterable[Variant], figures: Sequence[str] = ()) -> Iterable[tuple[int, Row]]: ...


class Runner:
    """A context in which variants are run. ``under_way`` counts those that are submitted and not yet collected."""

    def __init__(self, options: RunOptions) -> None:
        if options.workers is not None and options.scheduler:
            raise InputError("workers has no place beside a scheduler, whose own workers run the study. Remove one.")
        if options.workers is not None and not 1 <= options.workers <= MOST_WORKERS:
            raise InputError(f"workers must be from 1 to {MOST_WORKERS}, not {options.workers}.")
        self._options = options
        self._done = self.under_way = 0
        self._needed_no_run: deque[tuple[Any, Row]] = deque()
        self._total: int | None = None
        self._reused, self._fingerprints = 0, Fingerprints()
        self._journal: Journal | None = None
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        workers, scheduler = self._options.workers, self._options.scheduler
        self._pool = Cluster(scheduler) if scheduler else Cores(workers or usable_cores())
        self._exits.callback(self._pool.close)
        console = Console(stderr=True)
        title = TextColumn("{task.description}", markup=False)
        columns = title, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
        self._bar = Progress(*columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False)
        self._task = self._bar.add_task("Variants", total=None)
        if console.is_terminal and not console.is_jupyter and self._options.progress is None:
            self._exits.enter_context(self._bar)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._exits.close()
        if self._journal is None:
            return
        if kind is KeyboardInterrupt:
            _log.warning(f"Stopped. The finished rows are in {self._journal.path}, and the same command goes on.")
        elif kind is None and self._reused:
            _log.warning(f"{self._reused} rows were already finished in {self._journal.path}.")
        elif kind is None and len(self._journal):
            _log.warning(f"The earlier rows in {self._journal.path} are of other inputs or code: none was used.")

    def begin(self, title: str, about: int = 0) -> None:
        """Name the next part of the work, whose length is not known, or only ``about`` in variants."""
        if about and isinstance(self._pool, Cores):
            self._pool.expect(about)
        self._total = None
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(title, total=None, completed=self._done)

    def stand_by(self, helpers: int, rehearsal: Callable[[], Iterable[Scenario]] = tuple) -> None:
        """Start up to so many helpers, and let each run some plants, so that they are quick when the variants come."""
        if isinstance(self._pool, Cores):
            self._pool.stand_by(helpers, rehearsal)

    def expect(self, count: int) -> None:
        """Get ready for this many more variants."""
        self._total = self._done + count
        self._bar.update(self._task, total=self._total)
        if isinstance(self._pool, Cores):
            self._pool.expect(count)

    def all_rows(self, variants: Iterable[Variant], count: int, figures: Sequence[str] = ()) -> Rows:
        """Return the rows of a whole study, in the order given. Raise if no variant at all could be run."""
        rows, failed = Rows(count), 0
        for number, row in self.rows(variants, figures):
            rows[number] = row
            failed += bool(row["error"])
        if failed == count:
            raise SimulationError(f"Every variant failed. The first: {next(iter(rows))['error']}")
        if failed:
            _log.warning(
                f"{failed} of {count} variants failed. The first: {next(r['error'] for r in rows if r['error'])}"
            )
        return rows

    def rows(self, variants: Iterable[Variant], figures: Sequence[str] = ()) -> Iterator[tuple[int, Row]]:
        """Yield each variant's number and row, as they finish. ``figures`` are checked against the first summary."""
        unchecked = list(map(figure_name, figures))
        for number, row in self._as_they_finish(variants):
            if unchecked and not row["error"]:
                check_figures(unchecked, row)
                unchecked = []
            yield number, row

    def submit(self, ticket: Any, variant: Variant) -> None:
        """Have a variant run, unless it cannot be loaded or its row is in the journal."""
        if self._journal is None and self._options.out is not None:
            self._journal = Journal(Path(self._options.out))
        plant, settings = variant
        self.under_way += 1
        try:
            scenario = plant.scenario(settings)
        except InputError as error:
            self._needed_no_run.append((ticket, labelled(settings) | {"error": str(error)}))
            return
        inputs = "" if self._journal is None else self._fingerprints.of(scenario)
        if self._journal and (found := self._journal.find(inputs)):
            self._reused += 1
            self._needed_no_run.append((ticket, labelled(settings) | found))
        else:
            # A search among more settings takes more runs, so the others would finish first and leave a core idle.
            self._pool.submit((ticket, labelled(settings), inputs), scenario, priority=len(settings))

    def collect(self) -> tuple[Any, Row]:
        """Return the ticket and the row of a variant that has finished."""
        finished = self._needed_no_run.popleft() if self._needed_no_run else self._from_the_pool()
        self.under_way -= 1
        self._done += 1
        self._bar.advance(self._task)
        if self._options.progress and self._options.progress(self._done, self._total):
            raise StoppedError(f"The study was stopped after {self._done} runs.")
        return finished

    def _as_they_finish(self, variants: Iterable[Variant]) -> Iterator[tuple[int, Row]]:
        for number, variant in enumerate(variants):
            self.submit(number, variant)
            while self._needed_no_run:
                yield self.collect()
            if self.under_way >= self._pool.room:
                while self.under_way > self._pool.room - self._pool.batch:
                    yield self.collect()
        while self.under_way:
            yield self.collect()

    def _from_the_pool(self) -> tuple[Any, Row]:
        (ticket, settings, inputs), found = self._pool.collect()
        if self._journal is not None and not found["error"]:  # a failure may pass, so it is tried again
            self._journal.keep(inputs, settings, found)
        return ticket, settings | found
