"""What meets a building's envelope from outside, hour by hour: sun, sky and neighbours."""

from functools import cache, partial
from typing import Any

import numpy as np

from hpsim.components.building.envelope import Envelope, Face, conductance_w_per_k
from hpsim.components.common.measured import measured_at
from hpsim.components.common.season import calendar_at
from hpsim.engine.site import Site
from hpsim.physics.building.glazing import diffuse_shares, glass_share, sunlit_share
from hpsim.physics.days import daily_mean
from hpsim.physics.kernel import Vector
from hpsim.weather.plane import Plane, on_plane, sky_of
from hpsim.weather.sun import Sun

# The outer surfaces, as in ISO 13790.
OUTER_RESISTANCE_M2_K_PER_W = 0.04
EMISSIVITY = 0.9
# Assumed: blinds are drawn against this much sun, on days with a mean above this temperature.
BLINDS_ABOVE_W_PER_M2 = 300.0
BLINDS_ABOVE_C = 10.0


def radiation_w(
    site: Site, envelope: Envelope, windows: list[Face], opaque: list[Face], blinds: float
) -> tuple[Vector, Vector]:
    """Return the sun through the windows, and what sun and sky on the outer surfaces add to the heat that gets in."""
    through_w, absorbed_w = np.zeros((2, len(site.times)))
    if not envelope.sun:
        return through_w, absorbed_w
    sky = sky_of(site, perez=True)
    plane_of = cache(partial(on_plane, sky, ground_albedo=envelope.ground_albedo))
    summer_blinds = blinds * (daily_mean(site.weather["air_temperature_c"]) > BLINDS_ABOVE_C)
    for face in windows:
        plane = plane_of(face.tilt_deg, face.azimuth_deg)
        drawn = summer_blinds * (plane.beam_w_per_m2 + plane.diffuse_w_per_m2 > BLINDS_ABOVE_W_PER_M2)
        open_share = (1.0 - drawn) * _unshaded_share(site, envelope, face)
        through_w += _aperture_m2(envelope, face) * open_share * _light_w_per_m2(face, plane, sky.sun)
        absorbed_w += _let_in_w(face, _from_sky_w_per_m2(face, plane))
    for face in opaque:
        if face.part.outdoors and face.tilt_deg < 180.0:
            plane = plane_of(face.tilt_deg, face.azimuth_deg)
            sun_w_per_m2 = _own(envelope, face, "absorptance") * (plane.beam_w_per_m2 + plane.diffuse_w_per_m2)
            absorbed_w += _let_in_w(face, sun_w_per_m2 + _from_sky_w_per_m2(face, plane))
    return through_w, absorbed_w


def beyond_c(site: Site, opaque: list[Face], bridges_w_per_k: float) -> Vector:
    """Return the temperature beyond the opaque parts, as a mean by their conductances."""
    air_c = site.weather["air_temperature_c"]
    total_w_per_k = conductance_w_per_k(opaque) + bridges_w_per_k
    mean_c = air_c
    for face in opaque:
        part = face.part
        if face.conductance_w_per_k and not part.outdoors:
            own_c = measured_at(site, part.measured, key=f"{face.key}.measured") if part.measured else part.beyond_c
            mean_c = mean_c + (own_c - air_c) * (face.conductance_w_per_k / total_w_per_k)
    return mean_c


def _own(envelope: Envelope, face: Face, key: str) -> Any:
    """Return a part's setting, or else the building's."""
    value = getattr(face.part, key)
    return getattr(envelope, key) if value is None else value


def _aperture_m2(envelope: Envelope, face: Face) -> float:
    g_value, frame_share, shading = (_own(envelope, face, key) for key in ("g_value", "frame_share", "shading"))
    return face.part.area_m2 * g_value * (1.0 - frame_share) * (1.0 - shading)


def _unshaded_share(site: Site, envelope: Envelope, face: Face) -> Vector:
    """Return the share of each hour's sun that a window's schedule of shading lets pass."""
    share = np.ones(len(site.times))
    if schedule := _own(envelope, face, "shading_schedule"):
        calendar = calendar_at(site)
        for hours in schedule:
            share *= 1.0 - hours.shading * hours.within(calendar)
    return share


def _from_sky_w_per_m2(face: Face, plane: Plane) -> Vector:
    """Return the heat that a surface at the air's temperature gets from the sky, which is negative.

    A wall sees mostly the low sky, which is nearly as warm as the air. The factor for that is the one of EnergyPlus.
    """
    return EMISSIVITY * np.cos(np.radians(face.tilt_deg) / 2) * plane.longwave_w_per_m2


def _light_w_per_m2(face: Face, plane: Plane, sun: Sun) -> Vector:
    """Return the light that passes a window's screens and glass, as if it all met the glass square on."""
    overhang, fins = face.part.screens
    direct = (plane.beam_w_per_m2 + plane.circumsolar_w_per_m2) * glass_share(plane.incidence_deg)
    if overhang.depth or fins.depth:
        height_rad, bearing_rad = np.radians(90.0 - sun.zenith_deg), np.radians(sun.azimuth_deg - face.azimuth_deg)
        direct *= sunlit_share(overhang, fins, height_rad, bearing_rad)
    of_sky, of_ground = diffuse_shares(overhang, fins)
    even = plane.diffuse_w_per_m2 - plane.circumsolar_w_per_m2 - plane.ground_w_per_m2
    return direct + of_sky * even + of_ground * plane.ground_w_per_m2


def _let_in_w(face: Face, absorbed_w_per_m2: Vector) -> Vector:
    """Return the part of the radiation on an outer surface that goes inwards, and not to the outdoor air."""
    return absorbed_w_per_m2 * (OUTER_RESISTANCE_M2_K_PER_W * face.conductance_w_per_k)
