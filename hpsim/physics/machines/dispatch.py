"""What a heat pump is asked for in a step, and for what share of the step it runs."""

from typing import NamedTuple

from hpsim.physics.kernel import kernel

# Assumed: a run lasts at least six minutes. A machine with less to do in an hour does not start in every hour.
SHORTEST_RUN_SHARE = 0.1


class Duty(NamedTuple):
    """A machine's work for one use in a step. Powers are means over the whole step, and none is negative.

    ``cycling_w`` is what starts and stops use beside the drive. ``held_share`` includes the pauses between runs.
    """

    share: float
    heat_w: float
    drive_w: float
    source_w: float
    cycling_w: float
    held_share: float


@kernel
def no_duty() -> Duty:
    """Return the duty of a machine that stands still."""
    return Duty(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@kernel
def reachable_w(demand_w: float, supply_c: float, return_c: float, hottest_c: float) -> float:
    """Return the part of a demand that lies below a temperature. A producer that gets no hotter preheats the return.

    >>> reachable_w(1000.0, 60.0, 40.0, 45.0)
    250.0
    """
    if supply_c <= hottest_c:
        return demand_w
    if hottest_c <= return_c:
        return 0.0
    return demand_w * (hottest_c - return_c) / (supply_c - return_c)


@kernel
def running_share(wanted_w: float, running_w: float, available_share: float) -> float:
    """Return the share of the step in which a machine at a steady power gives the mean power that is wanted."""
    if running_w * available_share > wanted_w:
        return wanted_w / running_w
    return available_share


@kernel
def duty_at(
    output_w: float, drive_w: float, source_w: float, share: float, offered_share: float, cycling_share: float
) -> Duty:
    """Return the duty of a machine that runs at steady powers for a share of the step, and cycles in the time offered.

    With ``cycling_share`` = 1 − Cdh, the COP falls to COP × CR / (Cdh × CR + 1 − Cdh), as in EN 14825. Below the
    shortest run, the cycling fades with the demand, so that the electricity has no jump at zero.

    >>> duty = duty_at(4000.0, 1000.0, 3000.0, 0.25, 1.0, 0.1)
    >>> round(duty.heat_w / (duty.drive_w + duty.cycling_w), 3), round(4 * 0.25 / (0.9 * 0.25 + 0.1), 3)
    (3.077, 3.077)
    """
    held_share = max(share, min(offered_share, share / SHORTEST_RUN_SHARE))
    cycling_w = cycling_share * drive_w * (held_share - share)
    return Duty(share, share * output_w, share * drive_w, share * source_w, cycling_w, held_share)
