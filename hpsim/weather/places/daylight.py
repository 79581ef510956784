"""The length of each month's days, and the sunshine above the atmosphere (Allen et al. 1998, FAO 56, eqs. 21-34)."""

import numpy as np

from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY
from hpsim.weather.climate import MONTH_OF_DAY

SOLAR_CONSTANT_KW_PER_M2 = 1.367
# A lower sun is too weak for a sunshine recorder.
LOWEST_SUN_DEG = 5.0
# Assumed: in a northern winter the sun hardly gets that high, and yet this share of its day can be recorded.
_LEAST_RECORDED = 0.6
# A month of the polar night has no share of sunshine. So each month gets these hours, with an assumed share.
_ADDED_H, _ADDED_SHARE = 10.0, 0.15
_YEAR_ANGLE = 2 * np.pi * np.arange(1, 366) / 365
_DECLINATION = 0.409 * np.sin(_YEAR_ANGLE - 1.39)


def sun_share(sunshine_h: Vector, latitude_deg: float) -> Vector:
    """Return each month's hours of sunshine as a share of those that can be recorded (Hay 1979)."""
    angle = np.maximum(_sunset_angle(latitude_deg, LOWEST_SUN_DEG), _LEAST_RECORDED * _sunset_angle(latitude_deg))
    daylight_h = np.bincount(MONTH_OF_DAY, HOURS_PER_DAY / np.pi * angle)
    return (sunshine_h + _ADDED_H * _ADDED_SHARE) / (daylight_h + _ADDED_H)


def space_kwh_per_m2(latitude_deg: float) -> Vector:
    """Return each month's sunshine on a level surface above the atmosphere.

    >>> round(float(space_kwh_per_m2(40.0)[5]) * 3.6 / 30)  # MJ a day in June
    42
    """
    north, sunset = np.radians(latitude_deg), _sunset_angle(latitude_deg)
    level = sunset * np.sin(north) * np.sin(_DECLINATION) + np.cos(north) * np.cos(_DECLINATION) * np.sin(sunset)
    nearness = 1.0 + 0.033 * np.cos(_YEAR_ANGLE)
    return np.bincount(MONTH_OF_DAY, HOURS_PER_DAY / np.pi * SOLAR_CONSTANT_KW_PER_M2 * nearness * level).astype(float)


def _sunset_angle(latitude_deg: float, horizon_deg: float = 0.0) -> Vector:
    north, horizon = np.radians([latitude_deg, horizon_deg])
    cosine = (np.sin(horizon) - np.sin(north) * np.sin(_DECLINATION)) / (np.cos(north) * np.cos(_DECLINATION))
    return np.arccos(np.clip(cosine, -1.0, 1.0))
