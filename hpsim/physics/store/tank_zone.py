"""A zone of a stratified tank: the layers that one thermostat keeps warm for one use of heat."""

from dataclasses import dataclass

from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.store import tank_layers

# Water that was charged to just the temperature at which the thermostat starts has not cooled.
ROUNDING_K = 1e-9


@dataclass
class Zone:
    """The layers from ``first`` up to ``end``, and what passes them in a step. Powers are means over the step."""

    first: int = 0
    end: int = 0
    supply_c: float = 0.0  # that the load wants, as its thermostat knows it
    full_c: float = 0.0  # the temperature that it is charged to
    wanted_w: float = 0.0  # by the load
    entering_c: float = 0.0  # the load's return
    span_k: float = 0.0  # how far that must be warmed
    charging: bool = False
    unfinished: bool = False  # whether the last step's charging left it short of full
    starved: bool = False  # whether it then got less than the load took, so that a warmer charge would cost the load
    reach_share: float = 0.0  # of the load's warming, the share that water from the producers can do
    filling_w: float = 0.0  # what would fill it in this step
    charge_w: float = 0.0  # from the producers
    passing_w: float = 0.0  # the part of that which goes straight to the load
    advised_c: float = 0.0  # that the plant's control wants it charged to. At zero, the thermostat decides
    advised_w: float = 0.0  # that the control wants it to gain, or to give if that is negative
    spared_w: float = 0.0  # of the load's heat, the part that the producers are then not asked for


@kernel
def drawn_layers(zone: Zone, layers_c: Vector, wanted_w: float, layer_w_per_k: float) -> tuple[float, float]:
    """Return the layers that would leave the zone's top to meet a demand, and the heat that they would give."""
    flow_layers = wanted_w / (layer_w_per_k * zone.span_k)
    supply_c = zone.entering_c + zone.span_k
    layers, cooled_k = tank_layers.drawn(layers_c[: zone.end], flow_layers, zone.entering_c, supply_c)
    return layers, cooled_k * layer_w_per_k


@kernel
def needs_heat(zone: Zone, layers_c: Vector, hysteresis_k: float, layer_w_per_k: float) -> bool:
    """Tell whether the zone's middle has cooled, or the load would empty it within the step."""
    cooled = zone.end > zone.first and layers_c[(zone.first + zone.end) // 2] < zone.full_c - hysteresis_k - ROUNDING_K
    reachable_w = zone.wanted_w * zone.reach_share
    runs_out = drawn_layers(zone, layers_c, zone.wanted_w, layer_w_per_k)[1] < reachable_w * (1.0 - 1e-10)
    return zone.unfinished or cooled or runs_out


@kernel
def asked_for_load_w(zone: Zone) -> float:
    """Return the heat that a zone which is charging asks of the producers for its load."""
    return (zone.wanted_w - zone.spared_w) * zone.reach_share


@kernel
def ready_w(zone: Zone, layers_c: Vector, layer_w_per_k: float) -> float:
    """Return the heat that the zone can give at the load's full supply temperature."""
    ready_k = 0.0
    for layer in range(zone.first, zone.end):
        if layers_c[layer] >= zone.entering_c + zone.span_k:
            ready_k += layers_c[layer] - zone.entering_c
    return ready_k * layer_w_per_k


@kernel
def charging_return_c(zone: Zone, layers_c: Vector, filling_w: float) -> float:
    """Return the water that goes back to the producers: the load's return and the cold layers, as a mean by heat."""
    passing_w = asked_for_load_w(zone)
    if passing_w + filling_w <= 0.0:
        return zone.full_c
    lacking_k = squares_k2 = 0.0
    for layer in range(zone.first, zone.end):
        lack_k = max(zone.full_c - layers_c[layer], 0.0)
        lacking_k += lack_k
        squares_k2 += lack_k * lack_k
    filling_rise_k = squares_k2 / lacking_k if lacking_k > 0.0 else 0.0
    passing_rise_k = zone.full_c - zone.entering_c
    return zone.full_c - (passing_w * passing_rise_k + filling_w * filling_rise_k) / (passing_w + filling_w)


@kernel
def serve(zone: Zone, layers_c: Vector, layer_w_per_k: float) -> float:
    """Give the load what the producers bring, and draw the rest from the layers. Return the heat that it gets."""
    zone.passing_w = min(zone.charge_w, zone.reach_share * zone.wanted_w)
    served_w = zone.passing_w / zone.reach_share if zone.passing_w > 0.0 else 0.0
    layers, drawn_w = drawn_layers(zone, layers_c, zone.wanted_w - served_w, layer_w_per_k)
    tank_layers.push_up(layers_c[: zone.end], layers, zone.entering_c)
    return zone.passing_w + drawn_w


@kernel
def store_surplus(zone: Zone, layers_c: Vector, layer_w_per_k: float) -> None:
    """Warm the zone with what the producers brought beyond the load's heat."""
    first = zone.first if zone.first < zone.end else 0
    heat_k = (zone.charge_w - zone.passing_w) / layer_w_per_k
    if zone.advised_c > 0.0:  # a planned charge is throttled, so that it comes in at its full temperature
        heat_k = tank_layers.fill_from_above(layers_c[first : zone.end], heat_k, zone.full_c)
        tank_layers.let_rise(layers_c)
    tank_layers.warm_from_below(layers_c[first:], heat_k)
