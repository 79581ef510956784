"""Puts a scenario's prices on a run."""

from hpsim.economics.costs import Costs, annual_costs
from hpsim.scenario.loading import investment_units
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.record import Record


def plant_costs(scenario: Scenario, record: Record) -> Costs | None:
    """Return the costs, if the scenario has prices."""
    economics = definition(scenario).file.economics
    if economics is None:
        return None
    bought_kwh = {carrier: record.kwh(power_w) for carrier, power_w in record.bought_w.items()}
    return annual_costs(economics, investment_units(scenario), bought_kwh)
