"""Hoses in a lake or river, on which ice grows and melts (Svensson and Sörman 1988)."""

import math

import numpy as np
from pydantic import Field

from hpsim.catalogue.hose import Hose, HoseSection
from hpsim.components.common.curves import BRINE_IN, BRINE_OUT, OUTDOOR_AIR, TEMPERATURE
from hpsim.components.common.hoses import Hoses, follow_flow, keep_temperature, most_heat_w_per_m, most_injected_w_per_m
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import caution, figure, held, internal, output, parameter, profile, state, warning
from hpsim.engine.ports import BrinePort, WaterTap, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.collector import hose_cells
from hpsim.physics.collector.hose_cells import HoseCells
from hpsim.physics.collector.ice_sleeve import bare_lift_kg_per_m, ice_lift_kg_per_m
from hpsim.physics.collector.lake_hose import (
    FASTEST_CURRENT_M_PER_S,
    LARGEST_TRUSTED_ICE_M,
    WARMEST_WATER_C,
    Placement,
    surroundings,
)
from hpsim.physics.fluids.water import MELTING_HEAT_J_PER_KG
from hpsim.physics.kernel import Vector, kernel

STANDARD_LENGTH_M = 400.0

# Assumed: the heat that a metre of hose gives in a year.
USUAL_KWH_PER_M = 100.0


class Section(HoseSection):
    """A stretch of each hose. What it leaves unset is as for the whole collector."""

    warmer_k: float = Field(0.0, ge=-10, le=10, description="Extra warmth of the water. It is added to that at depth_m")


def _date_of_most_ice(trace: Trace) -> str | None:
    return trace.date_of_highest("ice_diameter_m") if trace.highest("ice_kg") > 0 else None


class LakeCollector(Component):
    """Parallel hoses in a lake or river. Ice grows and melts along them, and lifts them.

    The defaults are the standard hose of R65:1988. Ice diameters are those of the hose itself where it is bare.
    """

    longest_step_h = 1  # thin ice comes and goes within hours

    brine = BrinePort(remedy=say("Use more hoses, a wider hose or a shorter hose_length_m."))
    water = WaterTap()

    depth_m: float = parameter(3.0, "Depth at which the hoses lie (assumed)", gt=0, le=1000)
    hose: Hose = parameter("pel-40", "Hose")
    hoses: int = parameter(1, "Parallel hoses", ge=1, le=100_000)
    hose_length_m: float = parameter(None, "Length of each hose. Unset: that of the sections, or 400", ge=1, le=5000)
    placement: Placement = parameter(
        "bottom", "Placement. Free in the water, on the bottom, embedded to its crown, or sunk 10 cm"
    )
    current_m_per_s: float = parameter(0.0, "Current at the hoses", ge=0, le=FASTEST_CURRENT_M_PER_S)
    cross_flow_share: float = parameter(0.5, "Share of the length that lies across the current", ge=0, le=1)
    sections: tuple[Section, ...] = parameter(
        (), "Sections. Stretches that differ, in the order that the brine passes them"
    )
    ballast_kg_per_m: float = parameter(None, "Weight of the ballast under water. Unset: lift is not checked", ge=0)
    ice_limit_m: float = parameter(
        None, "Largest ice diameter allowed. The heat pump turns down there. Unset: no limit", gt=0, le=5
    )

    cells: HoseCells = internal("One hose and its ice")
    cell_middles_m: Vector = internal("Distance from the brine's inlet to the middle of each cell, to the millimetre")
    bare_lift_kg_per_m: float = internal("Buoyancy of the filled hose without ice")
    circuits: Hoses = internal("The hoses that share the flow")
    total_m: float = internal("Length of all hoses")
    conductances_set: bool = internal("Whether the cells' conductances are those of this step")

    heat_w: float = output("Heat given to the brine")
    water_heat_w: float = output("Heat taken from the water. The rest comes from freezing")
    water_temperature_c: float = output("Water at the hoses")
    pressure_drop_kpa: float = output("Pressure drop while the brine runs", during="brine.share")

    ice_diameter_m: float = state("Largest ice diameter along the hose")
    lift_kg_per_m: float = state("Buoyancy of hose and ice there")
    ice_kg: float = state("Ice on all hoses")
    ice_diameters_m: Vector = profile("Ice diameter of each cell, from the brine's inlet", at_m="cell_middles_m")
    stored_j: float = held("Latent heat of the ice, which is negative")

    floats: float = warning(
        "The lift exceeds the ballast, so the hoses float up. Add ballast, hose or ice_limit_m", limit=True
    )
    thick_ice: float = warning(
        say("The ice is over {limit} m across, where the model is uncertain", limit=LARGEST_TRUSTED_ICE_M)
    )
    turned_down: float = warning("The ice has reached ice_limit_m, so the heat pump is turned down", limit=True)
    laminar: float = warning("The flow in the hoses is laminar, which costs heat. Use more flow or fewer hoses")
    brine_freezes: float = warning("The brine is below its freezing point. Choose a stronger fluid", limit=True)
    beyond_range: float = warning(
        say("The water is outside the 0 to {limit:g} °C that the model covers", limit=WARMEST_WATER_C)
    )

    heat_kwh = figure("Heat given", lambda trace: trace.kwh("heat_w"))
    max_heat_w_per_m = figure("Most heat from a metre", most_heat_w_per_m)
    max_injected_w_per_m = figure("Most heat into a metre", most_injected_w_per_m)
    lowest_water_c = figure("Coldest water", lambda trace: trace.lowest("water_temperature_c"))
    max_ice_diameter_m = figure("Largest ice diameter", lambda trace: trace.highest("ice_diameter_m"))
    max_ice_date = figure("Date of the largest ice", _date_of_most_ice)
    max_lift_kg_per_m = figure("Largest lift", lambda trace: trace.highest("lift_kg_per_m"))
    max_lift_date = figure("Date of the largest lift", _date_of_most_ice)
    ice_days = figure("Time with ice", lambda trace: trace.days(np.sign(trace["ice_kg"])))
    turned_down_hours = figure("Time at the ice limit", lambda trace: trace.hours("turned_down"))
    max_pressure_drop_kpa = figure("Largest pressure drop", lambda trace: trace.highest("pressure_drop_kpa"))

    oversized = caution(
        oversized_source(say("hoses and hose_length_m"), lambda trace: USUAL_KWH_PER_M * trace.component.total_m)
    )

    temperature_chart = chart(
        "temperatures",
        OUTDOOR_AIR,
        curve("water_temperature_c", "Water", TEMPERATURE, colour="red"),
        BRINE_IN,
        BRINE_OUT,
    )
    lift_chart = chart(
        "ice and lift",
        curve("ice_diameter_m", "Thickest ice", "Ice diameter (m)", colour="blue", daily="max"),
        curve(
            lambda t: t.component.hose.outer_diameter_m, "Bare hose", "Ice diameter (m)", kind="level", colour="grey"
        ),
        curve("lift_kg_per_m", "Lift", "Lift (kg/m)", colour="green", daily="max"),
        curve("ballast_kg_per_m", "Ballast", "Lift (kg/m)", kind="level", colour="black"),
        needs="ice_kg",
    )
    hose_chart = chart(
        "ice along the hose",
        curve("ice_diameters_m", "Diameter (m)", "From the inlet (m)", kind="heat_map", colour="blue", daily="max"),
        needs="ice_kg",
    )

    def check(self) -> None:
        total_m = sum(section.length_m for section in self.sections)
        if self.sections and self.hose_length_m is not None and not math.isclose(total_m, self.hose_length_m):
            raise SettingError("hose_length_m", f"differs from the {total_m:g} m of the sections. Remove it.")
        if self.ice_limit_m is not None and self.ice_limit_m <= self.hose.outer_diameter_m:
            raise SettingError(
                "ice_limit_m", f"is a diameter, so it must be above the hose's own, {self.hose.outer_diameter_m:g}."
            )

    def setup(self, site: Site) -> None:
        hose = self.hose
        sections = self.sections or [Section(length_m=self.hose_length_m or STANDARD_LENGTH_M)]
        self.hose_length_m = sum(section.length_m for section in sections)
        self.total_m = self.hoses * self.hose_length_m
        self.circuits = Hoses(self.hoses, self.hose_length_m)
        self.cells = hose_cells.cut_hose(
            hose.outer_diameter_m,
            [(each.length_m, surroundings(each.warmer_k, **each.placed_in(self))) for each in sections],
        )
        self.bare_lift_kg_per_m = bare_lift_kg_per_m(
            self.brine.fluid, hose.inner_diameter_m, hose.outer_diameter_m, hose.density_kg_per_m3
        )
        if self.ballast_kg_per_m is None:
            self.ballast_kg_per_m = math.inf
        if self.ice_limit_m is None:
            self.ice_limit_m = math.inf
        self.cell_middles_m = (np.cumsum(self.cells.length_m) - 0.5 * self.cells.length_m).round(3)
        self.ice_diameters_m = np.zeros_like(self.cells.length_m)
        _take_stock(self)

    def prepare(self, dt: float) -> None:
        self.conductances_set = False
        if self.ice_limit_m < math.inf:
            self.brine.available_share = hose_cells.share_within_limit(self.cells, self.ice_limit_m, dt)

    def evaluate(self, dt: float) -> None:
        brine, cells = self.brine, self.cells
        self.water_temperature_c = self.water.temperature_c
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = 0.0 if cells.ice_kg_per_m[-1] > 0.0 else self.water_temperature_c
            self.heat_w = self.pressure_drop_kpa = brine.friction_w = 0.0
            return
        new_flow = brine.flow_kg_per_s != self.circuits.stream.flow_kg_per_s
        follow_flow(self.circuits, self.hose, brine)
        is_new = new_flow or cells.wall_m_k_per_w != self.circuits.wall_m_k_per_w
        if is_new or not self.conductances_set or cells.water_c != self.water_temperature_c:
            cells.rate_w_per_k = capacity_rate_w_per_k(brine) / self.hoses
            cells.wall_m_k_per_w = self.circuits.wall_m_k_per_w
            cells.water_c = self.water_temperature_c
            self.conductances_set = True
            hose_cells.set_conductances(cells)
        brine.outlet_c = hose_cells.outlet_c(cells, brine.inlet_c)
        self.heat_w = brine.share * capacity_rate_w_per_k(brine) * (brine.outlet_c - brine.inlet_c)
        self.pressure_drop_kpa = self.circuits.drop_pa / 1e3

    def advance(self, dt: float) -> None:
        keep_temperature(self.circuits.stream, self.brine)
        brine = self.brine
        share = brine.share if brine.flow_kg_per_s > 0.0 else 0.0
        self.cells.water_c = self.water_temperature_c
        self.water_heat_w = self.hoses * hose_cells.freeze_and_melt_w(self.cells, share, dt)
        self.water.heat_w = self.water_heat_w
        _take_stock(self)
        self.turned_down = brine.available_share < 1.0 and brine.share >= brine.available_share
        self.laminar = share > 0.0 and self.circuits.laminar
        self.brine_freezes = share > 0.0 and brine.inlet_c < brine.fluid.freezing_point_c
        self.beyond_range = not 0.0 <= self.water_temperature_c <= WARMEST_WATER_C


@kernel
def _take_stock(collector: LakeCollector) -> None:
    """Read the states that results show off the cells."""
    cells = collector.cells
    largest_m = ice_kg = 0.0
    for cell in range(len(cells.length_m)):
        collector.ice_diameters_m[cell] = hose_cells.diameter_m(cells, cell)
        largest_m = max(largest_m, collector.ice_diameters_m[cell])
        ice_kg += cells.ice_kg_per_m[cell] * cells.length_m[cell]
    collector.ice_diameter_m = largest_m
    collector.ice_kg = collector.hoses * ice_kg
    collector.lift_kg_per_m = collector.bare_lift_kg_per_m + ice_lift_kg_per_m(largest_m, cells.hose_diameter_m)
    collector.stored_j = -collector.ice_kg * MELTING_HEAT_J_PER_KG
    collector.floats = collector.lift_kg_per_m > collector.ballast_kg_per_m
    collector.thick_ice = largest_m > LARGEST_TRUSTED_ICE_M
