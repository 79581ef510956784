"""The values of each signal in each step. A third of a plant's signals never leave zero, and these take no room."""

from functools import lru_cache

import numpy as np

from hpsim.physics.kernel import Vector


@lru_cache(maxsize=4)
def nil(steps: int) -> Vector:
    """Return zero in each step. It is one number in memory, and cannot be changed."""
    return np.broadcast_to(0.0, steps)


def is_nil(values: Vector) -> bool:
    """Tell whether values are ``nil`` or a slice of it, without reading them all.

    >>> is_nil(nil(24)[6:]), is_nil(np.broadcast_to(1.0, 24))
    (True, False)
    """
    return values.strides == (0,) and values.size > 0 and not values.item(0)


def total(values: Vector) -> float:
    """Return the sum over the steps."""
    return 0.0 if is_nil(values) else float(np.add.reduce(values, axis=None))


def is_ever(values: Vector) -> bool:
    """Tell whether any step has a value other than zero."""
    return not is_nil(values) and bool((values != 0.0).any())
