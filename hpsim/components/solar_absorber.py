"""A field of solar collectors, unglazed or glazed."""

import numpy as np

from hpsim.catalogue.absorber import Absorber
from hpsim.components.common.curves import BRINE_IN, OUTDOOR_AIR
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import (
    REQUIRED,
    caution,
    figure,
    held,
    inflow,
    internal,
    output,
    parameter,
    series,
    state,
    warning,
)
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.surface.solar_plate import Plate, balanced_k, brine_w_per_m2_k, loss_w_per_m2
from hpsim.weather.plane import on_plane, sky_of

# Assumed: where brine boils in a circuit under the usual pressure.
BOILING_C = 130.0

# Assumed: the heat that a square metre gives in a year.
USUAL_KWH_PER_M2 = 400.0


class SolarAbsorber(Component):
    """Solar collectors by ISO 9806. With brine colder than the air, they take heat from the air as well."""

    longest_step_h = 1

    brine = BrinePort(remedy=say("Lower its pressure_drop_kpa."))

    absorber: Absorber = parameter("unglazed", "Collector type. Its test figures")
    area_m2: float = parameter(
        REQUIRED, "Collector area. Use the kind of area that the test figures refer to", ge=0, le=1e7
    )
    tilt_deg: float = parameter(30.0, "Tilt from the level", ge=0, le=90)
    azimuth_deg: float = parameter(
        None, "Direction that it faces. 90 is east and 180 south. Unset: the equator", ge=0, le=360
    )
    ground_albedo: float = parameter(0.2, "Ground reflectance (assumed)", ge=0, le=1)
    wind_share: float = parameter(
        0.5, "Share of the wind over the collectors. It is a share of the wind at 10 m (assumed)", ge=0, le=2
    )
    pressure_drop_kpa: float = parameter(15.0, "Pressure drop (assumed)", ge=0, le=2e3)

    air_c: float = series("Air temperature", weather="air_temperature_c")
    dew_point_c: float = series("Dew point", weather="dew_point_c")
    plane_w_per_m2: float = series("Sun on its plane")
    radiation_w_per_m2: float = series("Sun and net long-wave radiation that it takes up at the air's temperature")
    loss_w_per_m2_k: float = series("Heat loss coefficient in the wind")

    running_c: float = internal("Mean temperature while brine goes through")

    heat_w: float = output("Heat given to the brine")
    radiation_w: float = inflow("Sun and net long-wave radiation taken up")
    air_w: float = inflow("Heat from the air")
    irradiance_w_per_m2: float = output("Sun on its plane")
    idle_c: float = output("Temperature without flow. It would reach that in this hour, and a controller can read it")
    outlet_c: float = output("Brine outlet temperature. Without flow it is idle_c", during="running_share")
    running_share: float = output("Share of the time that brine goes through")
    frosting_share: float = output("Share of the time that it runs below both 0 °C and the dew point")

    temperature_c: float = state("Mean temperature")
    stored_j: float = held("Heat in the collectors")

    boils: float = warning(
        say("The brine leaves it above {limit:g} °C and would boil. Give it more flow or less area", limit=BOILING_C)
    )
    brine_freezes: float = warning("The brine in it is below its freezing point. Choose a stronger fluid")

    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh("heat_w"))
    lost_kwh = figure("Heat lost from warmer brine", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    sun_kwh_per_m2 = figure("Sun on its plane", lambda trace: trace.kwh("irradiance_w_per_m2"))
    roof_area_m2 = figure("Roof that it covers", lambda trace: trace.component.area_m2)
    running_hours = figure("Running time", lambda trace: trace.hours("running_share"))
    frosting_hours = figure("Running time in which frost would form", lambda trace: trace.hours("frosting_share"))
    max_temperature_c = figure("Highest temperature", lambda trace: trace.highest("temperature_c"))

    oversized = caution(oversized_source("area_m2", lambda trace: USUAL_KWH_PER_M2 * trace.component.area_m2))

    heat_chart = chart(
        "heat and temperatures",
        curve(lambda trace: trace["heat_w"] / 1e3, "Heat given", "Heat (kW)", kind="area", colour="green"),
        OUTDOOR_AIR,
        BRINE_IN,
    )

    def setup(self, site: Site) -> None:
        test = self.absorber
        if self.azimuth_deg is None:
            self.azimuth_deg = 180.0 if site.latitude_deg >= 0 else 0.0
        plane = on_plane(sky_of(site), self.tilt_deg, self.azimuth_deg, self.ground_albedo)
        wind = self.wind_share * site.weather["wind_speed_m_per_s"] - test.reference_wind_m_per_s
        sun = plane.beam_w_per_m2 + plane.diffuse_w_per_m2
        light = self._beam_modifier(plane.incidence_deg) * plane.beam_w_per_m2 + test.kd * plane.diffuse_w_per_m2
        # The wind's terms are straight lines, which in a gale would turn sun into cold and the sky's cold into heat.
        sun_gain = np.maximum(test.eta0_b * light - test.a6_s_per_m * wind * sun, 0.0)
        sky_gain = np.maximum(test.a4 - test.a7_s_per_m * wind, 0.0) * plane.longwave_w_per_m2
        site.feed("plane_w_per_m2", sun)
        site.feed("radiation_w_per_m2", sun_gain + sky_gain)
        site.feed("loss_w_per_m2_k", test.a1_w_per_m2_k + test.a3_j_per_m3_k * wind)
        self.temperature_c = float(site.weather["air_temperature_c"][0])
        self.idle_c = self.temperature_c
        self.stored_j = self.area_m2 * test.a5_j_per_m2_k * self.temperature_c

    def _beam_modifier(self, incidence_deg: Vector) -> Vector:
        from pvlib.iam import ashrae

        if self.absorber.kb is None:
            return ashrae(incidence_deg, self.absorber.b0)
        return np.interp(incidence_deg, np.arange(0, 91, 10), (1.0, *self.absorber.kb))

    def prepare(self, dt: float) -> None:
        self.idle_c = self.air_c + balanced_k(_plate(self, dt), 0.0, 0.0)
        self.irradiance_w_per_m2 = self.plane_w_per_m2

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        self.running_c = self.idle_c
        self.running_share = self.heat_w = brine.friction_w = 0.0
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = self.idle_c
        elif self.area_m2 == 0.0:
            brine.outlet_c = brine.inlet_c
        else:
            plate = _plate(self, dt)
            rate_w_per_k = capacity_rate_w_per_k(brine)
            inlet_k = brine.inlet_c - self.air_c
            conductance = brine_w_per_m2_k(plate, rate_w_per_k / self.area_m2, self.idle_c - self.air_c, inlet_k)
            self.running_c = self.air_c + balanced_k(plate, conductance, inlet_k)
            running_w = self.area_m2 * conductance * (self.running_c - brine.inlet_c)
            brine.outlet_c = brine.inlet_c + running_w / rate_w_per_k
            brine.friction_w = self.pressure_drop_kpa * 1e3 * brine.flow_kg_per_s / brine.fluid.density_kg_per_m3
            self.running_share = brine.share
            self.heat_w = running_w * brine.share
        self.outlet_c = brine.outlet_c

    def advance(self, dt: float) -> None:
        plate = _plate(self, dt)
        share = self.running_share
        running_loss = loss_w_per_m2(plate, self.running_c - self.air_c)
        idle_loss = loss_w_per_m2(plate, self.idle_c - self.air_c)
        self.radiation_w = self.area_m2 * self.radiation_w_per_m2
        self.air_w = -self.area_m2 * (share * running_loss + (1.0 - share) * idle_loss)
        self.temperature_c = share * self.running_c + (1.0 - share) * self.idle_c
        self.stored_j = self.area_m2 * self.absorber.a5_j_per_m2_k * self.temperature_c
        self.frosting_share = share if self.running_c < min(self.dew_point_c, 0.0) else 0.0
        self.boils = share > 0.0 and self.outlet_c > BOILING_C
        coldest_c = min(self.temperature_c, self.outlet_c)
        self.brine_freezes = self.area_m2 > 0.0 and coldest_c < self.brine.fluid.freezing_point_c


@kernel
def _plate(field: SolarAbsorber, dt: float) -> Plate:
    return Plate(
        field.radiation_w_per_m2,
        field.loss_w_per_m2_k,
        field.absorber.a2_w_per_m2_k2,
        field.absorber.a5_j_per_m2_k / dt,
        field.temperature_c - field.air_c,
    )
