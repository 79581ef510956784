"""Solar panels behind the site's meter, by pvlib's models of PVWatts (Dobos 2014, NREL/TP-6A20-62641)."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, figure, output, parameter, series
from hpsim.engine.site import Site
from hpsim.engine.trace import ratio
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings
from hpsim.physics.kernel import Vector
from hpsim.weather.plane import Sky, on_plane, sky_of

# The sets of Sandia's model of the cells' temperature.
_MOUNTINGS = {"open": "open_rack_glass_polymer", "flush": "close_mount_glass_glass"}
# Assumed: fresh snow is ten times as deep as its water.
SNOW_CM_PER_MM = 1.0
# Assumed: a smaller loss to snow is not worth a note.
NOTED_SNOW_SHARE = 0.01
# Assumed: snow melts off flatter panels as fast as it slides off these. The model would leave it for ever.
LEAST_SLIDING_TILT_DEG = 10.0


class Roof(Settings):
    """The panels that face one way."""

    share: float = Field(gt=0, le=1, description="Share of the peak power")
    tilt_deg: float | None = Field(None, ge=0, le=90, description="Tilt from the level. Unset: that of the others")
    azimuth_deg: float | None = Field(None, ge=0, le=360, description="Direction that it faces. 90 is east")


class Photovoltaics(Component):
    """Solar panels with their inverter. They need no connection lines.

    The site uses their power first, and sells the rest. They do not change the plant's SPF.
    """

    type_label = "Solar panels"
    longest_step_h = 1

    peak_kw: float = parameter(REQUIRED, "Peak power of the panels", ge=0, le=1e7)
    tilt_deg: float = parameter(30.0, "Tilt from the level", ge=0, le=90)
    azimuth_deg: float = parameter(
        None, "Direction that it faces. 90 is east and 180 south. Unset: the equator", ge=0, le=360
    )
    roofs: tuple[Roof, ...] = parameter((), "Roofs. Each has a share of the panels, and its own tilt and direction")
    mounting: Literal["open", "flush"] = parameter("open", "Mounting. Panels that lie flush on a roof get warmer")
    inverter_kw: float = parameter(None, "Largest output of the inverter. Unset: the peak power", gt=0, le=1e7)
    inverter_efficiency: float = parameter(0.96, "Nominal efficiency of the inverter (PVWatts)", ge=0.5, le=1)
    loss_share: float = parameter(0.1408, "Other losses. Dirt, shade, wiring and the like (PVWatts)", ge=0, le=0.9)
    power_change_per_k: float = parameter(
        -0.0037, "Temperature coefficient of the power. -0.0037 is -0.37 %/K (assumed)", ge=-0.01, le=0
    )
    panel_efficiency: float = parameter(0.21, "Panel efficiency. It gives their area (assumed)", ge=0.05, le=0.5)
    ground_albedo: float = parameter(0.2, "Ground reflectance (assumed)", ge=0, le=1)
    snow: bool = parameter(None, "Snow covers the panels. It lies until it slides off. Unset: it does not")
    ageing_share: float = parameter(
        0.005, "Output lost each year. The costs count it over their whole period (assumed)", ge=0, le=0.03
    )
    age_years: float = parameter(0.0, "Age of the panels", ge=0, le=60)

    made_w: float = series("Power after the inverter")
    covered_w: float = series("Power lost to snow")

    power_w: float = output("Solar power", account="solar_electricity")
    snow_loss_w: float = output("Power lost to snow")

    yield_kwh = figure("Solar power", lambda trace: trace.kwh("power_w"))
    yield_kwh_per_kw = figure("Yield", lambda trace: ratio(trace.kwh("power_w"), trace.component.peak_kw))
    snow_loss_kwh = figure("Lost to snow", lambda trace: trace.kwh("snow_loss_w"))
    peak_output_kw = figure("Highest output", lambda trace: trace.highest("power_w") / 1e3)
    roof_area_m2 = figure("Area of the panels", lambda t: t.component.peak_kw / t.component.panel_efficiency)

    power_chart = chart(
        "power",
        curve(lambda trace: trace["power_w"] / 1e3, "Mean of the day", "Power (kW)", kind="area", colour="orange"),
    )

    def check(self) -> None:
        if self.roofs and abs((total := sum(roof.share for roof in self.roofs)) - 1.0) > 0.011:
            raise SettingError("roofs", f"has shares that add up to {total:g}. Make them add up to 1.")

    def setup(self, site: Site) -> None:
        if self.azimuth_deg is None:
            self.azimuth_deg = 180.0 if site.latitude_deg >= 0 else 0.0
        if self.inverter_kw is None:
            self.inverter_kw = self.peak_kw
        sky, roofs = sky_of(site, perez=True), self.roofs or (Roof(share=1.0),)
        shares = np.array([roof.share for roof in roofs])
        by_roof = np.array([self._per_peak(site, sky, roof) for roof in roofs])
        kept_w = self.peak_kw * 1e3 * (1.0 - self.loss_share) * (1.0 - self.ageing_share) ** self.age_years
        bare_w, snowy_w = map(self._inverted_w, kept_w * np.average(by_roof, axis=0, weights=shares))
        made_w = snowy_w if self.snow else bare_w
        site.feed("made_w", made_w)
        site.feed("covered_w", bare_w - made_w)
        lost_share = ratio(float((bare_w - snowy_w).sum()), float(bare_w.sum())) or 0.0
        if self.snow is None and lost_share > NOTED_SNOW_SHARE:
            template = "The panels are taken to be free of snow. Snow that stays would cost {share:.0%} of their yield."
            site.note(say(template, share=lost_share))
        if self.snow and not site.weather["snowfall_mm"].any():
            site.warn(say("The weather has no snowfall, so no snow covers the panels."))

    def _per_peak(self, site: Site, sky: Sky, roof: Roof) -> tuple[Vector, Vector]:
        """Return a roof's direct current as a share of its peak power: bare, and under its snow."""
        from pvlib import iam, pvsystem, temperature

        tilt_deg = self.tilt_deg if roof.tilt_deg is None else roof.tilt_deg
        azimuth_deg = self.azimuth_deg if roof.azimuth_deg is None else roof.azimuth_deg
        plane = on_plane(sky, tilt_deg, azimuth_deg, self.ground_albedo)
        sun_w_per_m2 = plane.beam_w_per_m2 + plane.diffuse_w_per_m2
        absorbed_w_per_m2 = plane.beam_w_per_m2 * iam.physical(plane.incidence_deg) + plane.diffuse_w_per_m2
        cell_c = temperature.sapm_cell(
            sun_w_per_m2,
            site.weather["air_temperature_c"],
            site.weather["wind_speed_m_per_s"],
            **temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][_MOUNTINGS[self.mounting]],
        )
        bare = pvsystem.pvwatts_dc(absorbed_w_per_m2, cell_c, 1.0, self.power_change_per_k)
        return bare, bare if self.snow is False else bare * (1.0 - _snow_cover(site, sun_w_per_m2, tilt_deg))

    def _inverted_w(self, direct_w: Vector) -> Vector:
        from pvlib import inverter

        if not self.peak_kw:
            return direct_w
        return inverter.pvwatts(direct_w, self.inverter_kw * 1e3 / self.inverter_efficiency, self.inverter_efficiency)

    def prepare(self, dt: float) -> None:
        self.power_w = self.made_w
        self.snow_loss_w = self.covered_w


def _snow_cover(site: Site, sun_w_per_m2: Vector, tilt_deg: float) -> Vector:
    """Return the share of the panels under snow, by Marion et al. (2013). A day's fall of a centimetre covers them."""
    from pvlib import snow

    hours = pd.date_range("2001", periods=len(sun_w_per_m2), freq="h")
    fall_cm, air_c, sun = (
        pd.Series(values, hours)
        for values in (site.weather["snowfall_mm"] * SNOW_CM_PER_MM, site.weather["air_temperature_c"], sun_w_per_m2)
    )
    last_day_cm = fall_cm.rolling("24h").sum().where(fall_cm > 0.0, 0.0)
    tilt_deg = max(tilt_deg, LEAST_SLIDING_TILT_DEG)
    return snow.coverage_nrel(last_day_cm, sun, air_c, tilt_deg).to_numpy()
