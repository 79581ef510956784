"""Runs variants on Dask distributed. Workers need hpsim, and none of the study's files.

The scheduler unpacks every task that it is sent. So tasks are made only of bytes and Python's own functions, and the
scheduler needs neither hpsim nor its libraries.
"""

import logging
import operator
import pickle
import time
import warnings
from concurrent.futures import CancelledError
from functools import lru_cache
from queue import Empty, SimpleQueue
from typing import Any

from hpsim.errors import InputError, SimulationError
from hpsim.scenario.model import Scenario
from hpsim.studies.rows import Row, outcome
from hpsim.studies.running.fingerprints import code_fingerprint
from hpsim.studies.running.parcels import packed, unpacked, users_modules
from hpsim.studies.running.versions import check_versions, scheduler_versions, worker_versions
from hpsim.weather.model import Weather

CONNECTING_S = 10
# Variants that are sent ahead for each of the cluster's threads, and how often those are counted.
QUEUED_FOR_EACH = 8
COUNTING_S = 5.0
_OTHER_HPSIM = "A worker has another version of hpsim than this computer. Install the same on all."

_log = logging.getLogger("hpsim")


class Cluster:
    """Has the same methods as ``Cores``. Dask runs a lost worker's variants again on another."""

    batch = 1

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask. Install it: pip install distributed") from None
        try:
            check_versions(f"The scheduler at {address}", scheduler_versions(address, CONNECTING_S))
            self._client = Client(address, timeout=CONNECTING_S, set_as_default=False)
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
                "and give the address that it prints, such as tcp://127.0.0.1:8786."
            ) from None
        self._address = address
        self._weathers: dict[Weather, Any] = {}
        self._tickets: dict[Any, Any] = {}
        self._done: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted = -1, 0.0
        self._modules = users_modules()
        self._runner = self._client.submit(pickle.loads, pickle.dumps(_run), pure=False)
        try:
            self._count_threads()
        except BaseException:
            self.close()
            raise

    @property
    def room(self) -> int:
        """How many variants may be under way."""
        return QUEUED_FOR_EACH * max(self._threads, 2)

    def submit(self, ticket: Any, scenario: Scenario, priority: int = 0) -> None:
        """Send a variant, to be run ahead of those with a lower priority."""
        self._check_connection()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            if scenario.weather not in self._weathers:
                # As a task, the scheduler keeps it. Scattered data would be lost with the worker that held it.
                self._weathers[scenario.weather] = self._client.submit(
                    bytes, pickle.dumps(scenario.weather), pure=False
                )
            parcel, weather = packed(scenario, self._modules), self._weathers[scenario.weather]
            call = operator.call, self._runner, parcel, weather, code_fingerprint()
            future = self._client.submit(*call, pure=False, priority=priority)
        self._tickets[future] = ticket
        future.add_done_callback(self._done.put)

    def collect(self) -> tuple[Any, Row]:
        """Wait for a variant to finish."""
        from distributed import KilledWorker

        while True:
            self._check_connection()
            if time.monotonic() > self._counted + COUNTING_S:
                self._count_threads()
            try:
                future = self._done.get(timeout=0.2)
                found = future.result()
            except Empty:
                continue
            except KilledWorker:
                found = {"error": "Every worker that ran this variant died. It may have run out of memory."}
            except (CancelledError, OSError):
                self._check_workers()
                raise SimulationError(f"The scheduler at {self._address} dropped a variant. See its log.") from None
            except ImportError as error:
                if (error.name or "").startswith("hpsim."):
                    raise InputError(_OTHER_HPSIM) from None
                raise InputError(f"A worker of {self._address} lacks a package: {error}. Install it there.") from None
            return self._tickets.pop(future), found

    def close(self) -> None:
        """Leave the cluster, which forgets the unfinished variants."""
        # Dask logs a traceback if it is closed while it tries to find a lost scheduler again.
        theirs = logging.getLogger("distributed.client")
        was_disabled, theirs.disabled = theirs.disabled, True
        try:
            self._client.close()
        finally:
            theirs.disabled = was_disabled

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None
        if threads == 0 and self._threads != 0:
            _log.warning(f"Waiting for workers. Start them with `dask worker {self._address}`.")
        if threads > max(self._threads, 0):
            self._check_workers()
        self._threads, self._counted = threads, time.monotonic()

    def _check_workers(self) -> None:
        self._check_connection()
        try:
            workers = worker_versions(self._client)
        except OSError:
            raise self._lost() from None
        for address, versions in workers.items():
            check_versions(f"The worker at {address}", versions)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> SimulationError:
        return SimulationError(f"The scheduler at {self._address} no longer answers. Start it again.")


@lru_cache(maxsize=8)
def _unpacked_weather(weather: bytes) -> Weather:
    return pickle.loads(weather)


def _run(parcel: bytes, weather: bytes, code: str) -> Row:
    if code != code_fingerprint():
        raise InputError(_OTHER_HPSIM)
    try:
        scenario = unpacked(parcel, _unpacked_weather(weather))
    except ImportError:
        raise
    except Exception as error:  # what a library raises on the data of another version cannot be foreseen
        raise InputError(
            f"A worker cannot unpack the study ({type(error).__name__}: {error}). Install the same versions of numpy, "
            "pandas and pydantic there as on this computer."
        ) from None
    return outcome(scenario)
