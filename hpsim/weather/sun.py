"""The sun's place in the sky, from pvlib."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.physics.kernel import Vector
from hpsim.weather.model import Place


class Sun(NamedTuple):
    """Angles in the middle of each hour. The azimuth runs clockwise from north."""

    zenith_deg: Vector
    azimuth_deg: Vector


def sun_position(times: pd.DatetimeIndex, place: Place) -> Sun:
    """Return the sun's position for hours that start at these local standard times."""
    from pvlib.solarposition import ephemeris

    middles = (times + pd.Timedelta(hours=0.5 - place.utc_offset_h)).tz_localize("UTC")
    position = ephemeris(middles, place.latitude_deg, place.longitude_deg)
    return Sun(position["zenith"].to_numpy(), position["azimuth"].to_numpy())


def diffuse_w_per_m2(global_w_per_m2: Vector, times: pd.DatetimeIndex, sun: Sun) -> Vector:
    """Return the diffuse part of the sunshine, by the correlation of Erbs et al. (1982)."""
    from pvlib.irradiance import erbs

    return np.asarray(erbs(global_w_per_m2, sun.zenith_deg, times.day_of_year.to_numpy())["dhi"])
