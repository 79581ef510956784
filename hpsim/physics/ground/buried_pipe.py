"""A buried pipe: in ground that does not freeze (Carslaw and Jaeger 1959), and as a square in the solver's grid."""

import math

import numpy as np

from hpsim.physics.kernel import Vector
from hpsim.units import SECONDS_PER_HOUR


def soil_resistance_m_k_per_w(diameter_m: float, depth_m: float, conductivity_w_per_m_k: float) -> float:
    """Return the steady resistance from a metre of cylinder, with its axis at a depth, to the surface.

    >>> round(soil_resistance_m_k_per_w(0.04, 1.0, 1.5), 3)
    0.489
    """
    return math.acosh(2.0 * depth_m / diameter_m) / (2.0 * math.pi * conductivity_w_per_m_k)


def undisturbed_c(hourly_surface_c: Vector, depth_m: float, diffusivity_m2_per_s: float) -> Vector:
    """Return the temperature at a depth, under a surface whose temperatures repeat. Each wave is damped and delayed."""
    per_s = np.fft.rfftfreq(len(hourly_surface_c), SECONDS_PER_HOUR)
    damping = np.exp(-(1.0 + 1.0j) * depth_m * np.sqrt(np.pi * per_s / diffusivity_m2_per_s))
    return np.fft.irfft(np.fft.rfft(hourly_surface_c) * damping, len(hourly_surface_c))


def square_side_m(radius_m: float) -> float:
    """Return the side of the square that stands for a round pipe in a grid (Janson 1986, appendix 1, section 3.2).

    >>> round(square_side_m(0.108), 3)
    0.191
    """
    return math.sqrt(math.pi) * radius_m


def face_m2_k_per_w(resistance_m_k_per_w: float, perimeter_m: float) -> float:
    """Return the resistance on the faces of a rectangle that loses as much heat as the round pipe."""
    return resistance_m_k_per_w * perimeter_m
