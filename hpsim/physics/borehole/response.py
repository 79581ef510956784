"""The ground's memory of past loads, as a sum of exponentials that is fitted to the g-function.

Each term is one number that decays and is fed by the load. An hour therefore costs the same however long the past is.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hpsim.physics.borehole.g_function import Pattern, g_function
from hpsim.physics.borehole.irregular import Field
from hpsim.physics.kernel import Vector, kernel, summing_kernel
from hpsim.units import HOURS_PER_YEAR, SECONDS_PER_HOUR

# The fit spans the longest run that a scenario can ask for.
LONGEST_H = 400 * HOURS_PER_YEAR
TIME_CONSTANTS_H = np.geomspace(0.005, 3.0 * LONGEST_H, 44)
FITTED_AT_H = np.geomspace(1.0, LONGEST_H, 160)
# The mean of the first hour also needs the minutes.
MINUTES_H = np.geomspace(0.02, 1.0, 30, endpoint=False)


class Response(NamedTuple):
    """The terms. In an hour, the wall is colder than undisturbed ground by the sum of their ``felt`` parts."""

    fall_k: Vector  # each term as it stands
    kept: Vector  # the share of it that is left after an hour
    gain_m_k_per_w: Vector  # what an hour's load adds to it
    felt: Vector  # the share of it that the coming hour feels
    own_m_k_per_w: float  # what an hour feels of its own load
    misfit: float  # the largest departure from the g-function, as a share of it, or of 1 while it is smaller


def make_response(
    pattern: Pattern | Field, conductivity_w_per_m_k: float, diffusivity_m2_per_s: float, hollow: bool
) -> Response:
    """Return the response of undisturbed ground.

    A ``hollow`` hole feels the mean of each hour. Otherwise it feels the hour's end, as in the usual sizing programs.
    """
    weights, time_constants_h, misfit = _fit(pattern, diffusivity_m2_per_s, hollow)
    steady_m_k_per_w = weights / (math.tau * conductivity_w_per_m_k)
    lost = -np.expm1(-1.0 / time_constants_h)
    felt = lost * time_constants_h if hollow else 1.0 - lost
    return Response(
        fall_k=np.zeros(len(weights)),
        kept=1.0 - lost,
        gain_m_k_per_w=steady_m_k_per_w * lost,
        felt=felt,
        own_m_k_per_w=float(steady_m_k_per_w @ (1.0 - felt)),
        misfit=misfit,
    )


def step_response_m_k_per_w(response: Response, hours: float) -> float:
    """Return how far the wall has fallen after some hours of a steady load, for each W/m."""
    return float(response.gain_m_k_per_w @ ((1.0 - response.kept**hours) / (1.0 - response.kept)))


@summing_kernel
def remember_hour_k(response: Response, load_w_per_m: float) -> float:
    """Add an hour's load, and return how much colder all the past makes the wall in the next hour."""
    felt_k = 0.0
    for term in range(len(response.fall_k)):
        fall_k = response.fall_k[term] * response.kept[term] + response.gain_m_k_per_w[term] * load_w_per_m
        response.fall_k[term] = fall_k
        felt_k += fall_k * response.felt[term]
    return felt_k


@kernel
def repeat_first_year(response: Response, years: int) -> None:
    """Bring the terms from the end of the first year to where they stand after so many more with the same loads."""
    for term in range(len(response.fall_k)):
        fall_k = first_k = response.fall_k[term]
        kept_a_year = math.pow(response.kept[term], float(HOURS_PER_YEAR))
        for _ in range(years):
            fall_k = fall_k * kept_a_year + first_k
        response.fall_k[term] = fall_k


@lru_cache(maxsize=256)
def _fit(pattern: Pattern | Field, diffusivity_m2_per_s: float, hollow: bool) -> tuple[Vector, Vector, float]:
    """Return weights, time constants and misfit. No weight is negative, so the ground can never make heat."""
    from scipy.optimize import nnls

    hours = np.concatenate([MINUTES_H, FITTED_AT_H]) if hollow else FITTED_AT_H
    wanted = g_function(pattern, diffusivity_m2_per_s * SECONDS_PER_HOUR * hours, hollow)
    scale = np.maximum(wanted, 1.0)
    rises = -np.expm1(-hours[:, None] / TIME_CONSTANTS_H) / scale[:, None]
    weights, _ = nnls(rises, wanted / scale, maxiter=100 * len(TIME_CONSTANTS_H))
    used = weights > 0.0
    return weights[used], TIME_CONSTANTS_H[used], float(np.abs(rises @ weights - wanted / scale).max())
