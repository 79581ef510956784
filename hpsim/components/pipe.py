"""A buried brine pipe."""

import numpy as np

from hpsim.catalogue.hose import Hose
from hpsim.catalogue.soil import Soil
from hpsim.components.common.ground import usual_ground_c
from hpsim.components.common.hoses import Hoses, beyond_brine_data, follow_flow, keep_temperature
from hpsim.documents.words import say
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, figure, inflow, internal, note, output, parameter, series, warning
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.fluids.pipe_flow import exchanged_w, ring_resistance_m_k_per_w, speed_m_per_s
from hpsim.physics.ground.buried_pipe import soil_resistance_m_k_per_w, undisturbed_c

# Assumed: no one would size a brine main for more.
FASTEST_M_PER_S = 3.0


class Pipe(Component):
    """A buried pipe, bare or insulated, in which the brine gains or loses heat. Use one for each direction."""

    type_label = "Buried pipe"

    brine = BrinePort(remedy=say("Use more pipes, a wider hose or a shorter length_m."))

    length_m: float = parameter(REQUIRED, "Length of each pipe", ge=0, le=1e5)
    hose: Hose = parameter("pe-40", "Pipe")
    pipes: int = parameter(1, "Parallel pipes. They lie too far apart to affect each other", ge=1, le=100_000)
    depth_m: float = parameter(1.0, "Depth of the pipe's axis (assumed)", gt=0, le=50)
    soil: Soil = parameter("silty-sand", "Soil")
    ground_c: float = parameter(None, "Mean ground temperature. Unset: the air's", ge=-15, le=35)
    insulation_m: float = parameter(0.0, "Thickness of the insulation", ge=0, le=1)
    insulation_conductivity_w_per_m_k: float = parameter(
        0.035, "Conductivity of the insulation (assumed)", ge=0.001, le=5
    )

    far_c: float = series("Undisturbed ground at its depth")

    soil_m_k_per_w: float = internal("Steady resistance of the ground")
    insulation_m_k_per_w: float = internal("Resistance of the insulation")
    circuits: Hoses = internal("The pipes that share the flow")

    heat_w: float = inflow("Heat from the ground to the brine. It is negative if heat is lost")
    ground_temperature_c: float = output("Undisturbed ground at its depth")
    pressure_drop_kpa: float = output("Pressure drop while the brine runs", during="brine.share")
    frost_share: float = output("Share of the time that the ground next to it is below 0 °C")

    too_fast: float = warning(
        say("The brine runs faster than {limit:g} m/s. Choose a wider hose or more pipes", limit=FASTEST_M_PER_S)
    )

    gain_kwh = figure("Gain from the ground", lambda trace: trace.kwh(np.maximum(trace["heat_w"], 0.0)))
    loss_kwh = figure("Loss to the ground", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    frost_days = figure("Time with frost next to it", lambda trace: trace.days("frost_share"))
    max_pressure_drop_kpa = figure("Largest pressure drop", lambda trace: trace.highest("pressure_drop_kpa"))

    beyond_data = note(beyond_brine_data)

    def check(self) -> None:
        if self.depth_m <= (radius_m := 0.5 * self.hose.outer_diameter_m + self.insulation_m):
            raise SettingError("depth_m", f"must be above {radius_m:g}, or the pipe is not buried.")

    def setup(self, site: Site) -> None:
        self.circuits = Hoses(self.pipes, self.length_m)
        soil = self.soil
        air_c = site.weather["air_temperature_c"]
        ground_c = usual_ground_c(site) if self.ground_c is None else self.ground_c
        surface_c = air_c + (ground_c - air_c.mean())
        diffusivity_m2_per_s = soil.conductivity_w_per_m_k / soil.heat_capacity_j_per_m3_k
        site.feed("far_c", undisturbed_c(surface_c, self.depth_m, diffusivity_m2_per_s))
        bare_m = self.hose.outer_diameter_m
        outer_m = bare_m + 2.0 * self.insulation_m
        self.insulation_m_k_per_w = ring_resistance_m_k_per_w(bare_m, outer_m, self.insulation_conductivity_w_per_m_k)
        self.soil_m_k_per_w = soil_resistance_m_k_per_w(outer_m, self.depth_m, soil.conductivity_w_per_m_k)

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = self.far_c
            self.heat_w = self.pressure_drop_kpa = brine.friction_w = 0.0
            return
        follow_flow(self.circuits, self.hose, brine)
        own_m_k_per_w = self.circuits.wall_m_k_per_w + self.insulation_m_k_per_w
        # The ground is too slow to notice the stops, so its resistance meets the mean heat, not the running one.
        resistance_m_k_per_w = own_m_k_per_w + brine.share * self.soil_m_k_per_w
        rate_w_per_k = capacity_rate_w_per_k(brine)
        conductance_w_per_k = self.pipes * self.length_m / resistance_m_k_per_w
        running_w = exchanged_w(rate_w_per_k, conductance_w_per_k, self.far_c - brine.inlet_c)
        brine.outlet_c = brine.inlet_c + running_w / rate_w_per_k
        self.heat_w = running_w * brine.share
        self.pressure_drop_kpa = self.circuits.drop_pa / 1e3

    def advance(self, dt: float) -> None:
        keep_temperature(self.circuits.stream, self.brine)
        heat_w_per_m = self.heat_w / (self.pipes * self.length_m) if self.length_m > 0.0 else 0.0
        self.ground_temperature_c = self.far_c
        self.frost_share = self.far_c - heat_w_per_m * self.soil_m_k_per_w < 0.0
        each_kg_per_s = self.brine.flow_kg_per_s / self.pipes
        running_m_per_s = speed_m_per_s(self.brine.fluid, each_kg_per_s, self.hose.inner_diameter_m)
        self.too_fast = self.pressure_drop_kpa > 0.0 and running_m_per_s > FASTEST_M_PER_S
