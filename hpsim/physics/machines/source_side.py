"""The source side of a heat pump: the heat that it takes or rejects, and how the source limits that."""

from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.kernel import kernel
from hpsim.physics.machines.cop_models import cooling_factor

# The frost guard stops the brine pump within this much of its lowest temperature. A sharp edge would leave the
# circuit without a solution.
GUARD_BAND_K = 0.01
# Assumed: a plate exchanger cools the water to this much above the brine that enters it.
PASSIVE_APPROACH_K = 2.0


@kernel
def source_heat_w(heat_w: float, cop: float, loss_share: float) -> float:
    """Return the heat that the evaporator takes while the machine gives ``heat_w``.

    >>> source_heat_w(3000.0, 3.0, 0.0)
    2000.0
    """
    return heat_w * cooling_factor(cop, loss_share) / cop


@kernel
def power_share_within(source_w: float, rate_w_per_k: float, margin_k: float) -> float:
    """Return the share of its power at which a heat pump cools or warms its source by no more than a margin."""
    if margin_k <= 0.0:
        return 0.0
    if rate_w_per_k * margin_k >= source_w:
        return 1.0
    return rate_w_per_k * margin_k / source_w


@kernel
def guarded_share(margin_k: float) -> float:
    """Return the share of the time that a guard lets the brine run: none once it comes back beyond its limit."""
    if margin_k >= GUARD_BAND_K:
        return 1.0
    return max(margin_k, 0.0) / GUARD_BAND_K


@kernel
def within_carnot(cop: float, source_c: float, sink_c: float) -> float:
    """Return a COP, or Carnot's between the real temperatures if that is lower.

    >>> within_carnot(4.0, 0.0, 35.0), round(within_carnot(8.0, -10.0, 60.0), 2)
    (4.0, 4.76)
    """
    if cop * (sink_c - source_c) <= sink_c + ZERO_C_K:
        return cop
    return (sink_c + ZERO_C_K) / (sink_c - source_c)


@kernel
def eer_within_carnot(eer: float, chilled_c: float, sink_c: float) -> float:
    """Return an EER, or Carnot's between the real temperatures if that is lower. That is the COP less one."""
    return within_carnot(eer + 1.0, chilled_c, sink_c) - 1.0
