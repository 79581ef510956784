"""A test rig, which runs a heat pump through ``hpsim.run`` for one hour at each of a list of conditions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import hpsim
from hpsim.components.common.loads import COLD_WATER_C, Load
from hpsim.engine.component import Component
from hpsim.engine.fields import inflow, parameter, series
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.uses import add_up, ask
from hpsim.physics.machines.en14825 import RATED_SOURCE_C
from hpsim.simulation.result import record_of

# The rig's weather goes through these whole degrees, an hour each, again and again.
AIR_C = np.arange(-12.0, 36.0)
PERIOD = "2001-01-01..2001-01-14"
HEATING_DROP_K = 5.0


class Condition(NamedTuple):
    """One hour of a test."""

    air_c: float
    heating_w: float
    supply_c: float
    hot_water_w: float = 0.0
    hot_water_c: float = 0.0


class RigLoad(Load):
    """Asks for the heat of each condition in its hour."""

    longest_step_h = 1

    conditions: dict[int, Condition] = parameter({}, "Conditions by hour")

    heating_w: float = series("Space heating")
    supply_c: float = series("Its supply")
    hot_water_w: float = series("Hot water")
    hot_water_c: float = series("Its temperature")

    def setup(self, site: Site) -> None:
        table = np.zeros((len(site.times), len(Condition._fields)))
        table[list(self.conditions)] = list(self.conditions.values())
        for name, values in zip(Condition._fields[1:], table.T[1:], strict=True):
            site.feed(name, values)

    def evaluate(self, dt: float) -> None:
        ask(self.heat.heating, self.heating_w, self.supply_c, self.supply_c - HEATING_DROP_K)
        ask(self.heat.hot_water, self.hot_water_w, self.hot_water_c, COLD_WATER_C)
        add_up(self.heat)


class RigBrine(Component):
    """Returns the brine at the temperature of the test."""

    brine = BrinePort()
    test_c: float = parameter(0.0, "Temperature of the test")
    heat_w: float = inflow("Heat given to the brine")

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        brine.outlet_c = self.test_c
        self.heat_w = brine.share * capacity_rate_w_per_k(brine) * (brine.outlet_c - brine.inlet_c)


class Readings(NamedTuple):
    """A value for each condition. The electric heater gives what the heat pump leaves."""

    heat_w: np.ndarray
    electricity_w: np.ndarray
    heater_w: np.ndarray


class Rig(NamedTuple):
    """The rig, as a scenario with its weather and no heat pump yet."""

    scenario: hpsim.Scenario

    def run(self, source: str, settings: dict[str, Any], conditions: Sequence[Condition]) -> Readings:
        """Run a heat pump on ``air``, ``brine`` or ``water``. The brine pump's electricity is not read."""
        turns: Counter[float] = Counter()
        hours = []
        for each in conditions:
            hours.append(turns[each.air_c] * len(AIR_C) + AIR_C.tolist().index(each.air_c))
            turns[each.air_c] += 1
        connections = ["pump.heat -> heater.heat -> load.heat"]
        components: dict[str, Any] = {
            "pump": {"type": "air_heat_pump" if source == "air" else "heat_pump", **settings},
            "heater": {"type": "boiler", "fuel": "electricity"},
            "load": {"type": RigLoad, "conditions": dict(zip(hours, conditions, strict=True))},
        }
        if source != "air":
            components["well"] = {"type": RigBrine, "test_c": RATED_SOURCE_C[source]}
            connections.append("pump.brine -> well.brine -> pump.brine")
        changes = {f"components.{name}": table for name, table in components.items()}
        result = hpsim.run(hpsim.load(self.scenario, changes | {"plant.connections": connections}))
        traces = record_of(result).traces
        pump = traces["pump"]
        return Readings(pump["heat_w"][hours], pump["electricity_w"][hours], traces["heater"]["heat_w"][hours])


@contextmanager
def rig() -> Iterator[Rig]:
    """Set the rig up."""
    with TemporaryDirectory() as folder:
        times = pd.date_range("2001-01-01", "2001-12-31 23:00", freq="h", name="time")
        path = Path(folder) / "rig.csv"
        pd.DataFrame({"air_temperature_c": np.resize(AIR_C, len(times))}, times).to_csv(path)
        tables = {
            "weather": {"file": path, "fill_from": "stockholm"},
            "simulation": {"period": PERIOD, "warmup_years": 0, "step": "1h"},
            "components": {"water": {"type": "water_temperature", "constant_c": 4.0}},
        }
        yield Rig(hpsim.load(tables))
