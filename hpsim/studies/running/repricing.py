"""Runs variants, and does not simulate a plant again for a variant that only has other prices."""

import uuid

from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.reference import Remembered, remembering
from hpsim.simulation.result import Run, record_of
from hpsim.simulation.running import repriced, simulate
from hpsim.studies.running.fingerprints import plant_fingerprint
from hpsim.weather.model import Weather

# The latest plants that are remembered, and the memory that their records may take.
MOST_PLANTS = 16
MOST_BYTES = 500e6


# What a simulation depends on: its tables, its weather and its components' classes.
Plant = tuple[str, Weather, tuple[type, ...]]


def plant_of(scenario: Scenario) -> Plant:
    """Return what is equal in scenarios that can share a simulation."""
    classes = tuple(part.cls for part in definition(scenario).parts.values())
    try:
        return plant_fingerprint(scenario), scenario.weather, classes
    except Exception:  # a user's setting may be anything. One that cannot be digested is like no other
        return uuid.uuid4().hex, scenario.weather, classes


class Repricer:
    """Lives for one study. It keeps the last run, and any whose plant has come twice, so most studies keep one."""

    def __init__(self) -> None:
        self._runs: dict[Plant, Run | None] = {}
        self._newcomer: Plant | None = None
        self._references: Remembered = {}

    def run(self, scenario: Scenario) -> Run:
        """Return just what ``simulate`` does."""
        plant = plant_of(scenario)
        if self._newcomer in self._runs and self._newcomer != plant:
            self._runs[self._newcomer] = None
        self._newcomer = None if plant in self._runs else plant
        kept = self._runs.get(plant)
        with remembering(self._references):
            result = repriced(kept, scenario) if kept else simulate(scenario)
        self._runs.pop(plant, None)  # so that it counts as the latest
        self._runs[plant] = result
        while len(self._runs) > MOST_PLANTS or (len(self._runs) > 1 and self._bytes() > MOST_BYTES):
            del self._runs[next(iter(self._runs))]
        return result

    def _bytes(self) -> int:
        return sum(each.nbytes for run in self._runs.values() if run for each in record_of(run).history.values())
