"""A round insulated pipe, and the square that stands for it in a grid (Janson 1986, appendix 1, section 3.2)."""

import math


def insulation_m_k_per_w(radius_m: float, insulation_m: float, conductivity_w_per_m_k: float) -> float:
    """Return the resistance of a metre's insulation, from the radius over it.

    >>> round(insulation_m_k_per_w(0.108, 0.038, 0.027), 2)
    2.56
    """
    return math.log(radius_m / (radius_m - insulation_m)) / (math.tau * conductivity_w_per_m_k)


def square_side_m(radius_m: float) -> float:
    """Return the side of the square with the pipe's area.

    >>> round(square_side_m(0.108), 3)
    0.191
    """
    return math.sqrt(math.pi) * radius_m


def face_m2_k_per_w(resistance_m_k_per_w: float, perimeter_m: float) -> float:
    """Return the resistance on the faces of a rectangle that loses as much heat as the round pipe."""
    return resistance_m_k_per_w * perimeter_m
