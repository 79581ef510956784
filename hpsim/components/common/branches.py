"""How a splitter or a valve divides the brine, also while a source in one of its branches pauses."""

from hpsim.engine.ports import BrineSplit
from hpsim.physics.kernel import Vector, kernel


@kernel
def divide(brine: BrineSplit, fractions: Vector) -> None:
    """Give each branch its fraction of the flow, for as long as it may run.

    The branches that may run longest take what the others miss, as a mean over the circuit's running time.
    """
    brine.outlet_c = brine.inlet_c
    missed = taking = takers = 0.0
    for branch in range(len(fractions)):
        available = brine.branch_available_share[branch]
        brine.branch_share[branch] = min(brine.share, available)
        if available == brine.available_share:
            taking += fractions[branch]
            takers += 1.0
        elif available == 0.0:
            missed += fractions[branch]
        elif available < brine.share:
            missed += fractions[branch] * (1.0 - available / brine.share)
    for branch in range(len(fractions)):
        available, fraction = brine.branch_available_share[branch], fractions[branch]
        if available == brine.available_share:
            fraction += missed * (fraction / taking if taking > 0.0 else 1.0 / takers)
        elif available == 0.0:
            fraction = 0.0
        brine.branch_flow_kg_per_s[branch] = fraction * brine.flow_kg_per_s
