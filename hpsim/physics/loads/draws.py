"""Hot water as single draws, which come at random and even out among many users."""

import numpy as np

from hpsim.physics.kernel import Indices, Vector, kernel
from hpsim.units import HOURS_PER_DAY

# Assumed: a dwelling's draws in a day, and the shape of the gamma distribution of their sizes. The many small draws
# count as part of the large ones.
DRAWS_PER_DWELLING_DAY = 4.0
SIZE_SHAPE = 2.0
# How much an hour's use varies in all dwellings at once. Fitted to the highest hour of forty flats in Örebro (AFRY).
COMMON_SPREAD = 0.25
TRIALS = 9


def drawn(expected: Vector, months: Indices, dwellings: float, seed: int) -> Vector:
    """Return hours of random draws. Each run of one month has the sum that is expected of it.

    Of several trials, that with the middle peak is kept. So the highest hour is a usual one, whatever the seed.
    """
    if not expected.any():
        return expected
    random = np.random.default_rng(seed)
    month_run = np.concatenate([[0], np.cumsum(np.diff(months) != 0)])
    wanted = np.bincount(month_run, expected)[month_run]
    draws_per_h = expected / expected.mean() * dwellings * DRAWS_PER_DWELLING_DAY / HOURS_PER_DAY

    def trial() -> Vector:
        common = random.gamma(COMMON_SPREAD**-2, COMMON_SPREAD**2, len(expected))
        sizes = random.gamma(SIZE_SHAPE * random.poisson(common * draws_per_h))
        sums = np.bincount(month_run, sizes)[month_run]
        # A few days at the end of a run may get no draw by chance. They keep what is expected.
        return np.divide(sizes * wanted, sums, out=expected.copy(), where=sums > 0)

    return sorted((trial() for _ in range(TRIALS)), key=np.max)[TRIALS // 2]


@kernel
def mixed_return_c(hot_c: float, draws_w: float, cold_c: float, circulation_w: float, circulated_c: float) -> float:
    """Return the temperature of the cold water and the circulation's return, mixed by their flows.

    >>> mixed_return_c(55.0, 9000.0, 10.0, 1000.0, 50.0)
    30.0
    """
    flow_w_per_k = draws_w / (hot_c - cold_c) + circulation_w / (hot_c - circulated_c)
    return hot_c - (draws_w + circulation_w) / flow_w_per_k
