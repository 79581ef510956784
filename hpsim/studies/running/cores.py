"""Runs variants on this computer: in this process, and in a helper process for each further core.

Python's own pools would not do. They need a main guard in the user's script, outlive a parent that is killed, fail as
a whole with one worker, and leave this process idle with the models loaded. A helper here is a plain child on two
pipes, which ends when they close.
"""

import gc
import logging
import pickle
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from queue import Empty, PriorityQueue, SimpleQueue
from typing import Any, NamedTuple

from hpsim.scenario.model import Scenario
from hpsim.studies.rows import Row, outcome
from hpsim.studies.running.parcels import packed, unpacked
from hpsim.studies.running.repricing import Plant, Repricer, plant_of
from hpsim.studies.running.starting import WORTH_A_HELPER, helper_process
from hpsim.weather.model import Weather

# A study that is over sooner than this is not worth a helper's start.
HELPERS_AFTER_S = 0.25
# Batches that wait or run for each helper, so that none idles while this process runs a variant of its own.
QUEUED_FOR_EACH = 3
# Short variants are loaded and sent in batches that take up to this long. One at a time, that takes longer.
BATCH_S, MOST_IN_A_BATCH = 0.2, 12
# How soon a thread that feeds a helper gets its turn. At Python's own 5 ms, the helper would idle.
TURN_S = 0.0002
# Only a full collection gives back the small objects that Python keeps for reuse, which grow to some megabytes.
VARIANTS_A_COLLECTION = 200

_log = logging.getLogger("hpsim")

Task = tuple[Any, Scenario]


class _Waiting(NamedTuple):
    """A ticket and its variant, in the order in which they are taken. None tells a helper's thread to end."""

    rank: int
    arrival: int
    task: Task | None


class Cores:
    """Takes variants with a ticket each, and gives back their outcomes in the order in which they finish."""

    def __init__(self, workers: int) -> None:
        self.batch = 1
        self._workers, self._worked_s = workers, 0.0
        self._latest_s: deque[float] = deque(maxlen=MOST_IN_A_BATCH)
        self._waiting: PriorityQueue[_Waiting] = PriorityQueue()
        self._arrivals = count()
        self._done: SimpleQueue[tuple[Any, Scenario, Row | None]] = SimpleQueue()
        self._repricer = Repricer()
        self._plants: set[Plant] = set()  # up to two. While there is only one, no helper is of use
        self._expected = 0
        self._helpers: list[_Helper] = []
        self._compiled = threading.Event()  # the first variant runs here, so that helpers need not all compile too
        self._usual_turn_s = sys.getswitchinterval()

    @property
    def room(self) -> int:
        """How many variants may be under way."""
        return self.batch * (1 + QUEUED_FOR_EACH * (self._workers - 1))

    def expect(self, variants: int) -> None:
        """Note the size of a study, which says how many helpers it is sure to need."""
        self._expected = variants

    def submit(self, ticket: Any, scenario: Scenario, priority: int = 0) -> None:
        """Queue a variant, ahead of those with a lower priority."""
        self._waiting.put(_Waiting(-priority, next(self._arrivals), (ticket, scenario)))
        if len(self._plants) < 2:
            self._plants.add(plant_of(scenario))
        self._start_helpers(self._expected // WORTH_A_HELPER - 1)

    def collect(self) -> tuple[Any, Row]:
        """Return a finished variant, running one here if none is."""
        while True:
            with suppress(Empty):
                if self._done.empty() and (task := self._waiting.get_nowait().task):
                    return task[0], self._run_here(task[1])
            with suppress(Empty):
                ticket, scenario, found = self._done.get(timeout=0.2)  # on Windows, Ctrl-C cannot end a wait
                return ticket, found or outcome(scenario)

    def close(self) -> None:
        """End the helpers, whatever they are doing."""
        sys.setswitchinterval(self._usual_turn_s)
        for helper in self._helpers:
            helper.stop()
            self._waiting.put(_Waiting(0, next(self._arrivals), None))
        self._compiled.set()

    def _run_here(self, scenario: Scenario) -> Row:
        started = time.perf_counter()
        found = outcome(scenario, self._repricer.run)
        self._latest_s.append(time.perf_counter() - started)
        self._worked_s += self._latest_s[-1]
        self.batch = max(int(min(BATCH_S / max(self._latest_s), len(self._latest_s))), 1)
        self._compiled.set()
        if self._worked_s > HELPERS_AFTER_S:
            self._start_helpers(self._waiting.qsize())
        return found

    def _start_helpers(self, most: int) -> None:
        if len(self._plants) > 1:
            self.stand_by(most)

    def stand_by(self, helpers: int, rehearsal: Callable[[], Iterable[Scenario]] = tuple) -> None:
        """Start up to so many helpers now. Each first runs the rehearsal's plants, only to load what they need."""
        while len(self._helpers) < min(self._workers - 1, helpers):
            sys.setswitchinterval(TURN_S)
            self._helpers.append(_Helper())
            threading.Thread(target=self._feed, args=(self._helpers[-1], rehearsal), daemon=True).start()

    def _feed(self, helper: "_Helper", rehearsal: Callable[[], Iterable[Scenario]]) -> None:
        for scenario in rehearsal() if helper.is_ready() else ():
            helper.run([scenario])
        while helper.is_ready() and self._compiled.wait() and (tasks := self._next_batch()):
            found: list[Row | None] = [None] * len(tasks)
            try:
                found = helper.run([scenario for _, scenario in tasks])
            finally:
                for task, row in zip(tasks, found, strict=True):
                    self._done.put((*task, row))

    def _next_batch(self) -> list[Task]:
        """Wait for a variant, and take more if enough are left for the others. The batch is empty at the end."""
        tasks: list[Task] = []
        with suppress(Empty):
            while task := self._waiting.get(block=not tasks).task:
                tasks.append(task)
                if len(tasks) >= min(self.batch, self._waiting.qsize() // self._workers):
                    return tasks
            return []
        return tasks


class _Helper:
    """A child process, which is started again if it dies."""

    def __init__(self) -> None:
        self._process: Any = None
        self._stopped = False
        self._lock = threading.RLock()
        self._sent: dict[Weather, int] = {}

    def is_ready(self) -> bool:
        """Start the process unless it runs, and wait until it has loaded hpsim."""
        try:
            with self._lock:
                if self._stopped or self._process:
                    return not self._stopped
                self._process, self._sent = helper_process(), {}
            return self._answer()
        except (OSError, EOFError) as error:
            if not self._stopped:
                _log.warning(f"A worker could not be started ({error}). The study goes on with fewer.")
            self.stop()
            return False

    def run(self, scenarios: list[Scenario], has_died: bool = False) -> list[Row | None]:
        """Return the outcomes, with None for a variant that cannot travel. After a death, each is tried again alone."""
        if not self.is_ready():
            return [None] * len(scenarios)
        try:
            return self._answer([self._question(each) for each in scenarios])
        except (OSError, EOFError, pickle.UnpicklingError):
            self._end_process()
        if has_died:
            return [{"error": "The process that ran this variant died, twice. It may have run out of memory."}]
        return [self.run([each], has_died=True)[0] for each in scenarios]

    def _question(self, scenario: Scenario) -> tuple[bytes, int, Weather | None] | None:
        try:
            parcel = packed(scenario)
        except Exception:
            return None
        # A copy, since this process may add to the weather's cached arrays while it is being sent.
        weather = None if scenario.weather in self._sent else replace(scenario.weather)
        return parcel, self._sent.setdefault(scenario.weather, len(self._sent)), weather

    def stop(self) -> None:
        """End the process for good."""
        with self._lock:
            self._stopped = True
            self._end_process()

    def _answer(self, *questions: Any) -> Any:
        process = self._process
        try:
            for question in questions:
                pickle.dump(question, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (AttributeError, ValueError):
            raise EOFError("it was stopped") from None

    def _end_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
            if process:
                with suppress(OSError), process:
                    process.kill()


def serve(questions: Any, answers: Any) -> None:
    """Be a helper: answer each batch of parcels with their outcomes, until the pipe closes."""
    weathers: dict[int, Weather] = {}
    repricer, done = Repricer(), count(1)

    def scenario_in(parcel: bytes, number: int, weather: Weather) -> Scenario | None:
        try:
            return unpacked(parcel, weathers.setdefault(number, weather))
        except Exception:  # it names a module that only the parent can import
            return None

    def outcome_of(scenario: Scenario) -> Row:
        if next(done) % VARIANTS_A_COLLECTION == 0:
            gc.collect()
        return outcome(scenario, repricer.run)

    answer: Any = True
    gc.freeze()  # what has been imported need not be searched for garbage
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        scenarios = [question and scenario_in(*question) for question in pickle.load(questions)]
        answer = [scenario and outcome_of(scenario) for scenario in scenarios]
