"""What it takes to keep a room's air between its set points."""

from typing import NamedTuple

from hpsim.physics.building.network import Hour, Network, unheated_air
from hpsim.physics.kernel import kernel


class Thermostat(NamedTuple):
    """The set points of one step, and whether heating, cooling and airing may be used to keep them."""

    heating_c: float
    airing_c: float
    cooling_c: float
    may_heat: bool
    may_cool: bool
    most_airing_w_per_k: float


class Need(NamedTuple):
    """The heating, the cooling and the flow of outdoor air that a step calls for."""

    heating_w: float
    cooling_w: float
    airing_w_per_k: float


@kernel
def need(net: Network, hour: Hour, thermostat: Thermostat, start_c: float, dt: float) -> Need:
    """Return what holds the air at its set point. Outdoor air cools first, where it is cooler than the room."""
    air, reach = unheated_air(net, hour, start_c, dt)
    lacking_w = air.conductance_w_per_k * thermostat.heating_c - air.source_w
    if thermostat.may_heat and lacking_w > 0.0:
        return Need(lacking_w / reach, 0.0, 0.0)

    aired_c = max(thermostat.airing_c, thermostat.heating_c) if thermostat.may_heat else thermostat.airing_c
    surplus_w = air.source_w - air.conductance_w_per_k * aired_c
    warmest_c = air.source_w / air.conductance_w_per_k
    if thermostat.may_cool:
        warmest_c = min(warmest_c, thermostat.cooling_c)
    airing_w_per_k = 0.0
    if surplus_w > 0.0 and hour.outdoor_c < warmest_c:
        airing_w_per_k = thermostat.most_airing_w_per_k
        if airing_w_per_k * (aired_c - hour.outdoor_c) > surplus_w:
            airing_w_per_k = surplus_w / (aired_c - hour.outdoor_c)

    aired_w = airing_w_per_k * (thermostat.cooling_c - hour.outdoor_c)
    cooling_w = air.source_w - air.conductance_w_per_k * thermostat.cooling_c - aired_w
    return Need(0.0, max(cooling_w, 0.0) if thermostat.may_cool else 0.0, airing_w_per_k)
