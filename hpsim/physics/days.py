"""Hourly series of whole days, which begin at midnight."""

import numpy as np
import numpy.typing as npt

from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY


def daily_mean(hourly: Vector) -> Vector:
    """Return for each hour the mean of its day."""
    by_day = hourly.reshape(-1, HOURS_PER_DAY)
    return np.full(by_day.shape, by_day.sum(axis=1, keepdims=True) / HOURS_PER_DAY).ravel()


def within(span: tuple[int, ...], hours: int) -> npt.NDArray[np.bool_]:
    """Tell which of so many hours lie in a span of the day.

    >>> np.flatnonzero(within((22, 2), 24)).tolist()
    [0, 1, 22, 23]
    """
    start, end = span
    clock = np.arange(HOURS_PER_DAY)
    one_day = (start <= clock) & (clock < end) if start < end else (start <= clock) | (clock < end)
    return np.tile(one_day, hours // HOURS_PER_DAY)
