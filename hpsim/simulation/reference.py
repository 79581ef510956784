"""A reference plant that is a whole plant, and is simulated beside the scenario's own."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from hpsim.economics.costs import Costs
from hpsim.economics.settings import Reference, WholePlant
from hpsim.engine.component import is_built_in
from hpsim.errors import InputError, SettingError
from hpsim.scenario.layers import Layer, merged
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.costing import plant_costs
from hpsim.simulation.record import Record
from hpsim.weather.model import Weather

T = TypeVar("T")

MOST_REMEMBERED = 8
_DECIDING = ("components", "plant", "simulation", "control", "economics")

# Reference plants' costs, by their weather and the deciding tables.
Remembered = dict[tuple[Weather, bytes], Costs | None]
_remembered: ContextVar[Remembered | None] = ContextVar("remembered", default=None)


@contextmanager
def remembering(references: Remembered) -> Iterator[None]:
    """Keep the reference plants' costs there meanwhile. The variants of a study often have the same."""
    token = _remembered.set(references)
    try:
        yield
    finally:
        _remembered.reset(token)


def reference_costs(scenario: Scenario, record_of: Callable[[Scenario], Record]) -> Costs | None:
    """Return the costs of a scenario's reference plant, if that is a whole plant."""
    return of_reference(scenario, lambda plant: _costs(plant, record_of))


def of_reference(scenario: Scenario, work: Callable[[Scenario], T]) -> T | None:
    """Return what a function makes of a scenario's reference plant, if that is a whole plant."""
    economics = definition(scenario).file.economics
    if economics is None or economics.reference is None or economics.reference.plant is None:
        return None
    try:
        return work(_as_scenario(scenario, economics.reference, economics.reference.plant))
    except InputError as error:
        raise SettingError("economics.reference.plant", f"cannot be run. {error}") from None


def _costs(plant: Scenario, record_of: Callable[[Scenario], Record]) -> Costs | None:
    inside, known = definition(plant), _remembered.get()
    if known is None or not all(is_built_in(part.cls) for part in inside.parts.values()):
        return plant_costs(plant, record_of(plant))  # a user's settings may be of a kind that cannot be pickled
    tables = merged(inside.layers)
    key = plant.weather, pickle.dumps([tables.get(name) for name in _DECIDING])
    if key not in known:
        if len(known) == MOST_REMEMBERED:
            del known[next(iter(known))]
        known[key] = plant_costs(plant, record_of(plant))
    return known[key]


def _as_scenario(scenario: Scenario, reference: Reference, plant: WholePlant) -> Scenario:
    own = definition(scenario).file.components
    if lacking := [name for name, table in plant.components.items() if table is True and name not in own]:
        raise InputError(f"It shares {lacking[0]} with a plant that has none. Write out its table.")
    equipment = reference.model_dump(include={"investments", "upkeep_per_year"}, exclude_unset=True)
    prices = dict.fromkeys(("reference", "loan", "investments", "upkeep_per_year", *plant.tariffs))
    cleared = dict.fromkeys(("components", "plant", "simulation", "control", "sizing")) | {"economics": prices}
    tables = {
        "components": {name: own[name] if table is True else table for name, table in plant.components.items()},
        "plant": {"connections": list(plant.connections)},
        "simulation": plant.simulation,
        "control": plant.control or None,
        "economics": equipment | plant.tariffs,
    }
    return with_layers(scenario, [Layer("The reference plant", cleared), Layer("The reference plant", tables)])
