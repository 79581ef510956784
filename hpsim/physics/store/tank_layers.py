"""A stratified tank as equal layers, from the bottom up. No layer is ever warmer than the one above it."""

import math

from hpsim.physics.kernel import Vector, kernel


@kernel
def mean_c(layers_c: Vector) -> float:
    """Return the temperature that the tank would have if it were stirred."""
    total_c = 0.0
    for layer in range(len(layers_c)):
        total_c += layers_c[layer]
    return total_c / len(layers_c)


@kernel
def lacking_k(layers_c: Vector, level_c: float) -> float:
    """Return the sum of what the layers lack of a temperature."""
    total_k = 0.0
    for layer in range(len(layers_c)):
        total_k += max(level_c - layers_c[layer], 0.0)
    return total_k


@kernel
def drawn(layers_c: Vector, flow_layers: float, return_c: float, supply_c: float) -> tuple[float, float]:
    """Return the layers that a load's flow takes off the top, and the sum of the kelvins by which it cools them.

    A mixing valve blends water that is hotter than the supply with the return. Cooler water preheats the whole flow.
    """
    taken = cooled_k = 0.0
    for layer in range(len(layers_c) - 1, -1, -1):
        drop_k = layers_c[layer] - return_c
        if drop_k <= 0.0 or flow_layers <= 0.0:
            break
        stretch = max(drop_k / (supply_c - return_c), 1.0)
        part = min(flow_layers / stretch, 1.0)
        taken = taken + part
        cooled_k = cooled_k + part * drop_k
        flow_layers = flow_layers - stretch
    return taken, cooled_k


@kernel
def push_up(layers_c: Vector, layers: float, entering_c: float) -> None:
    """Take a number of layers off the top, and let as much water in where it is neither lighter nor heavier."""
    whole = int(layers)
    part = layers - whole
    entry = 0
    while entry < len(layers_c) and layers_c[entry] <= entering_c:
        entry += 1
    for layer in range(len(layers_c) - 1, entry - 1, -1):
        upper_c = layers_c[layer - whole] if layer - whole >= entry else entering_c
        lower_c = layers_c[layer - whole - 1] if layer - whole > entry else entering_c
        layers_c[layer] = upper_c + part * (lower_c - upper_c)


@kernel
def level_c(layers_c: Vector, heat_k: float, coil: float, coil_c: float) -> float:
    """Return the temperature to which heat from below brings the coldest layers, as they rise and mix.

    Heat is counted in kelvins of one layer. It is ``heat_k``, and ``coil`` for each kelvin that ``coil_c`` lies above
    the result. Cooling stays in the bottom layer.
    """
    total_k = heat_k + coil * coil_c
    weight = coil
    reached_c = math.inf
    for layer in range(len(layers_c)):
        if reached_c <= layers_c[layer]:
            break
        total_k = total_k + layers_c[layer]
        weight = weight + 1.0
        reached_c = total_k / weight
    return reached_c


@kernel
def warm_from_below(layers_c: Vector, heat_k: float) -> None:
    """Add heat at the bottom, in kelvins of one layer, or take it there."""
    layers_c[0] = level_c(layers_c, heat_k, 0.0, 0.0)
    for layer in range(1, len(layers_c)):
        layers_c[layer] = max(layers_c[layer], layers_c[0])


@kernel
def fill_from_above(layers_c: Vector, heat_k: float, full_c: float) -> float:
    """Warm the layers to a temperature, the highest first, and return what is left of the heat."""
    for layer in range(len(layers_c) - 1, -1, -1):
        rise_k = min(max(full_c - layers_c[layer], 0.0), heat_k)
        layers_c[layer] += rise_k
        heat_k -= rise_k
    return heat_k


@kernel
def let_rise(layers_c: Vector) -> None:
    """Let each layer rise past those that are colder."""
    for start in range(len(layers_c) - 2, -1, -1):
        layer = start
        while layer < len(layers_c) - 1 and layers_c[layer] > layers_c[layer + 1]:
            layers_c[layer], layers_c[layer + 1] = layers_c[layer + 1], layers_c[layer]
            layer += 1
