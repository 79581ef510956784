"""A battery with one efficiency each way, through a whole run."""

from typing import NamedTuple

from hpsim.physics.kernel import Vector


class BatteryRun(NamedTuple):
    """What a battery is, what it is asked for in each step, and room for what it does. Powers are at its terminals."""

    capacity_j: float
    power_w: float
    efficiency: float
    kept_share: float  # of its charge, through one step
    wanted_w: Vector  # positive for charging
    charge_w: Vector
    discharge_w: Vector
    loss_w: Vector
    stored_j: Vector


def run_battery(battery: BatteryRun, dt: float) -> None:
    """Start empty, and do in each step as much of what is wanted as the power and the charge allow."""
    stored_j, efficiency = 0.0, battery.efficiency
    for step in range(len(battery.wanted_w)):
        leak_w = (1.0 - battery.kept_share) * stored_j / dt
        stored_j *= battery.kept_share
        wanted_w = battery.wanted_w[step]
        charge_w = max(min(wanted_w, battery.power_w, (battery.capacity_j - stored_j) / (efficiency * dt)), 0.0)
        discharge_w = max(min(-wanted_w, battery.power_w, stored_j * efficiency / dt), 0.0)
        stored_j = max(stored_j + (charge_w * efficiency - discharge_w / efficiency) * dt, 0.0)
        battery.charge_w[step] = charge_w
        battery.discharge_w[step] = discharge_w
        battery.loss_w[step] = leak_w + charge_w * (1.0 - efficiency) + discharge_w * (1.0 / efficiency - 1.0)
        battery.stored_j[step] = stored_j
