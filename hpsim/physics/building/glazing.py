"""The sunshine that a window lets in: the shadows of an overhang and of fins, and the reflection of the glass."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hpsim.physics.kernel import Vector

# The g-value of clear double glazing at each ten degrees of incidence, by the program WINDOW 7 (ASHRAE 140-2020).
CLEAR_G_VALUES = (0.769, 0.768, 0.766, 0.761, 0.748, 0.718, 0.651, 0.509, 0.267, 0.0)
_DIRECTIONS = 60  # in height and in bearing, over which diffuse light is summed


class Screen(NamedTuple):
    """A plate that stands out from a wall beside a window, in units of the window's extent across the plate."""

    depth: float
    gap: float


def glass_share(incidence_deg: Vector) -> Vector:
    """Return what glass lets through of a beam, beside what it does of one that meets it square on.

    >>> glass_share(np.array([0.0, 60.0, 90.0])).round(2).tolist()
    [1.0, 0.85, 0.0]
    """
    return np.interp(incidence_deg, np.linspace(0.0, 90.0, len(CLEAR_G_VALUES)), CLEAR_G_VALUES) / CLEAR_G_VALUES[0]


def sunlit_share(overhang: Screen, fins: Screen, height_rad: Vector, bearing_rad: Vector) -> Vector:
    """Return the share of an upright window that light from a direction reaches. Bearing 0 is straight in front.

    The overhang is taken to be long and the fins to be tall, which is exact where the two meet.

    >>> sunlit_share(Screen(0.5, 0.25), Screen(0.0, 0.0), np.radians([45.0]), np.radians([0.0])).round(6).tolist()
    [0.75]
    """
    ahead = np.maximum(np.cos(bearing_rad), 1e-9)
    from_above = overhang.depth * np.tan(height_rad) / ahead - overhang.gap
    from_the_side = fins.depth * np.abs(np.sin(bearing_rad)) / ahead - fins.gap
    return (1.0 - np.clip(from_above, 0.0, 1.0)) * (1.0 - np.clip(from_the_side, 0.0, 1.0))


@lru_cache(maxsize=64)
def diffuse_shares(overhang: Screen, fins: Screen) -> tuple[float, float]:
    """Return the shares of an even sky's light, and of the ground's, that pass the screens and the glass.

    Most of such light meets the glass at a slant, so less of it passes than the g-value says.

    >>> round(diffuse_shares(Screen(0.0, 0.0), Screen(0.0, 0.0))[0], 2)
    0.87
    """
    angles = (np.arange(_DIRECTIONS) + 0.5) * (np.pi / 2 / _DIRECTIONS)
    height, bearing = np.meshgrid(angles, angles)
    light = np.cos(height) ** 2 * np.cos(bearing)
    light *= glass_share(np.degrees(np.arccos(np.cos(height) * np.cos(bearing)))) / light.sum()
    sky, ground = (float((light * sunlit_share(overhang, fins, each, bearing)).sum()) for each in (height, -height))
    return sky, ground
