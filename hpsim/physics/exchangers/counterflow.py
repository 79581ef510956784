"""The counterflow heat exchanger, by the ε-NTU method. A rate is a mass flow times its heat capacity."""

import math

from hpsim.physics.kernel import kernel


@kernel
def transfer_w_per_k(conductance_w_per_k: float, one_w_per_k: float, other_w_per_k: float) -> float:
    """Return the heat for each kelvin between the two inlets, which is the effectiveness times the smaller rate.

    >>> transfer_w_per_k(1000.0, 1000.0, 1000.0), round(transfer_w_per_k(1000.0, 1000.0, math.inf))
    (500.0, 632)
    """
    small, large = min(one_w_per_k, other_w_per_k), max(one_w_per_k, other_w_per_k)
    if small <= 0.0 or conductance_w_per_k <= 0.0:
        return 0.0
    if math.isinf(conductance_w_per_k):
        return small
    # The usual formula is 0 / 0 at equal rates. In this form it passes through them smoothly.
    units, imbalance = conductance_w_per_k / small, 1.0 - small / large
    worth = -math.expm1(-units * imbalance) / imbalance if imbalance > 0.0 else units
    return small * worth / (1.0 + worth * small / large)


def conductance_for(transfer_w_per_k: float, one_w_per_k: float, other_w_per_k: float) -> float:
    """Return the conductance that gives a transfer, by the log-mean difference.

    >>> round(conductance_for(632.1, 1000.0, math.inf))
    1000
    """
    one_end, other_end = 1.0 - transfer_w_per_k / one_w_per_k, 1.0 - transfer_w_per_k / other_w_per_k
    if math.isclose(one_end, other_end):
        return transfer_w_per_k / one_end
    return transfer_w_per_k * math.log(one_end / other_end) / (one_end - other_end)
