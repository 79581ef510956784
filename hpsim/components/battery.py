"""A battery behind the site's meter."""

import numpy as np

from hpsim.engine.calling import run_on_group
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, figure, held, inflow, outflow, parameter, state
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.physics.battery import BatteryRun, run_battery
from hpsim.physics.kernel import Vector
from hpsim.units import JOULES_PER_KWH, SECONDS_PER_DAY, SECONDS_PER_HOUR

# Assumed: a battery at full power is charged in this time.
USUAL_CHARGING_H = 2.0


def full_cycles(trace: Trace) -> float:
    """Return how many times a year its whole capacity is drawn."""
    battery = trace.component
    return trace.kwh("discharge_w") / battery.efficiency / battery.capacity_kwh if battery.capacity_kwh else 0.0


def lifetime_years(trace: Trace) -> float:
    """Return the time until it is too old, or has made its cycles."""
    battery, cycles = trace.component, full_cycles(trace)
    return min(battery.calendar_life_years, battery.life_cycles / cycles) if cycles else battery.calendar_life_years


class Battery(Component):
    """A battery. It needs no connection lines.

    It stores solar power that would be sold, and gives it back when the site would buy. Under control by prices, it
    also buys when electricity is cheap, and cuts the peaks.
    """

    longest_step_h = 1

    capacity_kwh: float = parameter(REQUIRED, "Usable capacity", ge=0, le=1e7)
    power_kw: float = parameter(None, "Largest power, in or out. Unset: half the capacity an hour", ge=0, le=1e7)
    efficiency: float = parameter(0.95, "Efficiency each way. It includes the inverter (assumed)", ge=0.5, le=1)
    self_discharge_share: float = parameter(0.0, "Self-discharge in a day. It is a share of the charge", ge=0, le=0.5)
    life_cycles: float = parameter(6000.0, "Full cycles in its life (assumed)", ge=1000, le=1e6)
    calendar_life_years: float = parameter(15.0, "Longest life (assumed)", ge=1, le=100)
    wear_cost_per_kwh: float = parameter(
        0.0, "Least gain on a kWh given. Control by prices leaves smaller gains, to spare the battery", ge=0, le=1e9
    )

    # It moves no heat, so the meter fills these in once the plant has run.
    charge_w: float = inflow("Charging power", account="battery_charge")
    discharge_w: float = outflow("Discharging power", account="battery_discharge")
    loss_w: float = outflow("Losses")
    charge_share: float = state("State of charge")
    stored_j: float = held("Energy in it")

    charge_kwh = figure("Electricity taken", lambda trace: trace.kwh("charge_w"))
    discharge_kwh = figure("Electricity given", lambda trace: trace.kwh("discharge_w"))
    loss_kwh = figure("Losses", lambda trace: trace.kwh("loss_w"))
    cycle_count = figure("Full cycles", full_cycles)
    lifetime_years = figure("Lifetime", lifetime_years)

    def setup(self, site: Site) -> None:
        if self.power_kw is None:
            self.power_kw = self.capacity_kwh / USUAL_CHARGING_H

    @property
    def hourly_kept_share(self) -> float:
        return (1.0 - self.self_discharge_share) ** (SECONDS_PER_HOUR / SECONDS_PER_DAY)

    def follow(self, wanted_w: Vector) -> dict[str, Vector]:
        """Return its series, if it is asked to take this power in each hour, or to give what is negative."""
        capacity_j = self.capacity_kwh * JOULES_PER_KWH
        series = {name: np.empty(len(wanted_w)) for name in ("charge_w", "discharge_w", "loss_w", "stored_j")}
        run = BatteryRun(capacity_j, self.power_kw * 1e3, self.efficiency, self.hourly_kept_share, wanted_w, **series)
        run_on_group(run_battery, run, SECONDS_PER_HOUR)
        return series | {"charge_share": run.stored_j / (capacity_j or 1.0)}
