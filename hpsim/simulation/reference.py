"""A reference plant that is a whole plant, and is simulated beside the scenario's own."""

from collections.abc import Callable

from hpsim.economics.costs import Costs
from hpsim.economics.settings import Reference, WholePlant
from hpsim.errors import InputError, SettingError
from hpsim.scenario.layers import Layer
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.costing import plant_costs
from hpsim.simulation.record import Record


def reference_costs(scenario: Scenario, record_of: Callable[[Scenario], Record]) -> Costs | None:
    """Return the costs of a scenario's reference plant, if that is a whole plant."""
    economics = definition(scenario).file.economics
    if economics is None or economics.reference is None or economics.reference.plant is None:
        return None
    try:
        plant = _as_scenario(scenario, economics.reference, economics.reference.plant)
        return plant_costs(plant, record_of(plant))
    except InputError as error:
        raise SettingError("economics.reference.plant", f"cannot be run. {error}") from None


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
