"""A field of boreholes with U-tubes, filled with grout or with groundwater that freezes."""

import math
from typing import Literal

import numpy as np

from hpsim.catalogue.hose import Hose
from hpsim.catalogue.soil import Rock
from hpsim.components.borehole_field import layout
from hpsim.components.borehole_field.layout import MOST_HOLES
from hpsim.components.borehole_field.positions import (
    LONGEST_M,
    MOST_PLACED,
    SHORTEST_M,
    STEEPEST_DEG,
    Neighbour,
    Outline,
    Positions,
)
from hpsim.components.common.curves import TEMPERATURE
from hpsim.components.common.ground import GroundSource, usual_ground_c
from hpsim.components.common.hoses import Hoses, follow_flow, keep_temperature
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import caution, figure, held, inflow, internal, output, parameter, state, warning
from hpsim.engine.plans import plan
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.errors import SettingError
from hpsim.physics.borehole import hole
from hpsim.physics.borehole.g_function import neighbour_g_function
from hpsim.physics.borehole.holes import ends_m
from hpsim.physics.borehole.irregular import Field, least_distance_m
from hpsim.physics.borehole.resistance import Filling, Tubes, circle_range_m, multipole_filling
from hpsim.physics.borehole.response import (
    LONGEST_H,
    Response,
    make_response,
    repeat_first_year,
    step_response_m_k_per_w,
)
from hpsim.physics.fluids import water
from hpsim.physics.fluids.pipe_flow import film_resistance_m_k_per_w, ring_resistance_m_k_per_w
from hpsim.physics.kernel import Vector, kernel
from hpsim.units import HOURS_PER_YEAR, SECONDS_PER_HOUR

# Assumed: a common grout, and water that conducts twice as well as still water because it convects.
FILLING_W_PER_M_K = {"grout": 1.5, "water": 2.0 * water.WATER_CONDUCTIVITY_W_PER_M_K}
GROUT_J_PER_M3_K = 3.8e6
# Assumed: the film of a turbulent brine. It only tells the multipole method how evenly warm a leg's outside is.
USUAL_FILM_W_PER_M2_K = 1000.0
# Assumed: how much warmer the ground's surface is than the air, and how it warms with depth.
SURFACE_OVER_AIR_K = 1.0
GRADIENT_K_PER_M = 0.015
# Assumed: the heat that a metre of hole gives in a year, the life of a plant, and a drift that matters.
USUAL_KWH_PER_M = 100.0
LIFE_YEARS = 25
NOTED_DRIFT_K = 1.0
NOTED_MISFIT = 0.03
# Assumed: holes that are planned closer than this may meet, since drilling strays.
NOTED_DISTANCE_M = 1.0
# The neighbours' cooling is tabled by the root of the field's age in years, in steps of this size.
ROOT_AGE_STEP = 0.04


def _drift(trace: Trace) -> str | None:
    """Warn if the run ends long before the ground has settled."""
    field, age_years = trace.component, trace["age_years"][-1]
    if len(trace["age_years"]) < HOURS_PER_YEAR or round(age_years) >= LIFE_YEARS:
        return None
    now, then = (step_response_m_k_per_w(field.metre.response, HOURS_PER_YEAR * at) for at in (age_years, LIFE_YEARS))
    drift_k = (now - then) * trace["heat_w"][-HOURS_PER_YEAR:].mean() / field.total_m
    drift_k -= _neighbours_k(field, LIFE_YEARS) - _neighbours_k(field, age_years)
    if abs(drift_k) < NOTED_DRIFT_K:
        return None
    return say(
        "The run ends with year {age:.0f}, before the ground has settled. At this load the brine changes by another "
        "{drift_k:+.1f} K until year {life}. Set simulation.years to the plant's life.",
        age=age_years,
        drift_k=drift_k,
        life=LIFE_YEARS,
    )


def _mean_resistance(trace: Trace) -> float | None:
    share = trace["brine.share"] * (trace["brine.flow_kg_per_s"] > 0.0)
    return ratio(trace.total(trace["running_resistance_m_k_per_w"] * share), trace.total(share))


def _last_neighbour_cooling_k(trace: Trace) -> float | None:
    return float(trace["neighbour_cooling_k"][-1]) if trace.component.neighbours else None


class BoreholeField(GroundSource):
    """Boreholes in parallel. They give heat, and take it from cooling or recharging.

    They lie in rows and columns, at positions_m, or spread over outline_m.
    The defaults are a usual Nordic hole: 115 mm wide, in granite, with one U-tube that hangs in groundwater.
    """

    brine = BrinePort(remedy=say("Use more and shorter holes, a wider hose or u_tubes = 2."))

    rows: int = parameter(1, "Rows of holes", ge=1, le=MOST_HOLES)
    columns: int = parameter(1, "Holes in each row", ge=1, le=MOST_HOLES)
    spacing_m: float = parameter(15.0, "Distance between holes. It is from centre to centre", gt=0, le=1000)
    positions_m: Positions | None = parameter(
        None, "Positions of the holes. Each is [x, y], perhaps with length, tilt and azimuth. Or give a file"
    )
    outline_m: Outline | None = parameter(None, "Corners of the plot. Each is [x, y]. Or give a file")
    holes: int | None = parameter(None, "Holes on the plot. They are spread over outline_m", ge=1, le=MOST_PLACED)
    setback_m: float = parameter(
        0.0, "Least distance from the plot's edge. It is for holes that are spread", ge=0, le=1000
    )
    least_spacing_m: float = parameter(
        3.0, "Least distance between holes. It is for holes that are spread (assumed)", ge=1, le=1000
    )
    length_m: float = parameter(200.0, "Active length of each hole", ge=SHORTEST_M, le=LONGEST_M)
    tilt_deg: float = parameter(
        0.0,
        "Tilt from the vertical. Holes without a tilt of their own lean away from the middle",
        ge=0,
        le=STEEPEST_DEG,
    )
    neighbours: tuple[Neighbour, ...] = parameter((), "Neighbours. Other plants' holes nearby", max_length=50)
    buried_m: float = parameter(4.0, "Depth at which the active length begins", ge=0, le=200)
    radius_m: float = parameter(0.0575, "Radius of a hole", ge=0.02, le=0.5)
    soil: Rock = parameter("granite", "Rock or soil. Its unfrozen properties are used")
    ground_c: float = parameter(
        None, "Undisturbed ground temperature. It is the mean over the length. Unset: from the weather", ge=-15, le=60
    )
    filling: Literal["water", "grout"] = parameter("water", "Filling. Groundwater freezes, and grout does not")
    resistance_m_k_per_w: float | None = parameter(
        None, "Borehole resistance. The effective one of a response test. Unset: computed", ge=0.01, le=2
    )
    hose: Hose = parameter("pe-40", "Hose of the U-tubes")
    u_tubes: int = parameter(1, "U-tubes in each hole. They are in parallel", ge=1, le=4)
    leg_spacing_m: float = parameter(
        None, "Distance between the centres of a U-tube's legs. Unset: midway between the least and the most", gt=0
    )
    filling_conductivity_w_per_m_k: float = parameter(
        None, "Conductivity of the filling. Unset: 1.5 for grout, 1.14 for convecting water (assumed)", ge=0.1, le=10
    )
    short_time_capacity: bool = parameter(
        True, "Heat stored inside the holes. Without it they never freeze, as in the usual sizing programs"
    )
    skipped_years: int = parameter(
        0, "Years that the ground skips after the first. It ages as if that year's load had been repeated", ge=0, le=200
    )
    min_fluid_c: float = parameter(-5.0, "Lowest mean brine temperature allowed (assumed)", ge=-50, le=60)
    max_fluid_c: float = parameter(40.0, "Highest mean brine temperature allowed (assumed)", ge=-10, le=120)

    metre: hole.Hole = internal("A metre of hole")
    tested_legs_m_k_per_w: float = internal("The legs' part of a given resistance, or zero if none is given")
    grouted: bool = internal("Whether the filling is grout")
    neighbours_k: Vector = internal("How much the neighbours cool the walls, by the root of the field's age")

    ground_w: float = inflow("Heat from the ground through the holes' walls")
    wall_c: float = output("Temperature of the holes' walls")
    neighbour_cooling_k: float = output("Cooling of the walls by the neighbours")
    running_resistance_m_k_per_w: float = output("Effective borehole resistance", during="brine.share")
    ice_fraction: float = state("Frozen share of the water in the holes")
    age_years: float = state("Time since the ground was undisturbed")
    stored_j: float = held("Energy in the filling and the brine")

    too_cold: float = warning("The brine is below min_fluid_c: the field is too small. Add length or holes", limit=True)
    too_warm: float = warning("The brine is above max_fluid_c: the field is too small. Add length or holes", limit=True)
    frozen_solid: float = warning("The water in the holes is frozen through. Trapped water may then squeeze the hoses")
    grout_freezes: float = warning("The grout is below 0 °C. It must be one that withstands frost")
    slow_flow: float = warning("The flow is too low for the given resistance_m_k_per_w, so a higher one is used")

    total_length_m = figure("Active length of all holes", lambda trace: trace.component.total_m)
    plot_area_m2 = figure("Land that it takes", lambda trace: layout.plot_area_m2(trace.component))
    heat_kwh_per_m = figure("Net heat from a metre", lambda trace: trace.kwh("heat_w") / trace.component.total_m)
    mean_resistance_m_k_per_w = figure("Mean borehole resistance", _mean_resistance)
    lowest_wall_c = figure("Coldest wall", lambda trace: trace.lowest("wall_c"))
    last_neighbour_cooling_k = figure("Cooling by the neighbours at the end", _last_neighbour_cooling_k)
    max_ice_fraction = figure("Largest frozen share", lambda trace: trace.highest("ice_fraction"))
    ice_days = figure("Time with ice", lambda trace: trace.days(np.sign(trace["ice_fraction"])))

    unsettled = caution(_drift)
    oversized = caution(
        oversized_source(
            say("the number of holes and length_m"), lambda trace: USUAL_KWH_PER_M * trace.component.total_m
        )
    )

    plan_chart = plan("plan of the holes", layout.plan_of)
    load_chart = chart(
        "load and the wall's temperature",
        curve(lambda t: t["heat_w"] / t.component.total_m, "Heat given", "Load (W/m)", kind="area", colour="orange"),
        curve("wall_c", "Wall", TEMPERATURE, colour="red"),
        curve("ground_c", "Undisturbed ground", TEMPERATURE, kind="level", colour="grey"),
    )
    ice_chart = chart(
        "ice in the holes",
        curve("ice_fraction", "Ice", "Frozen share (0 to 1)", kind="area", colour="sky", daily="max"),
        needs="ice_fraction",
    )

    def check(self) -> None:
        layout.check_layout(self)
        least_m, most_m = circle_range_m(self.u_tubes, self.hose.outer_diameter_m, self.radius_m)
        if least_m >= most_m:
            raise SettingError(
                "radius_m",
                f"must be above {0.5 * (least_m + self.hose.outer_diameter_m):.4f} to hold {2 * self.u_tubes} legs of "
                f"{1e3 * self.hose.outer_diameter_m:g} mm. Or choose a thinner hose.",
            )
        if self.leg_spacing_m is not None and not round(least_m, 9) <= self.leg_spacing_m <= round(most_m, 9):
            raise SettingError(
                "leg_spacing_m", f"must be from {least_m:.4g} to {most_m:.4g}, or the legs overlap or leave the hole."
            )
        if self.min_fluid_c >= self.max_fluid_c:
            raise SettingError("min_fluid_c", f"must be below max_fluid_c, {self.max_fluid_c:g}.")

    def _derived(self) -> dict[str, float]:
        """Return the sizes that a price may count. Placed holes count as one row of their mean length."""
        lengths_m = layout.lengths_m(self)
        sizes = {"total_length_m": sum(lengths_m)}
        if layout.is_placed(self):
            sizes["columns"] = len(lengths_m)
        if set(lengths_m) != {self.length_m}:
            sizes["length_m"] = sum(lengths_m) / len(lengths_m)
        return sizes

    def setup(self, site: Site) -> None:
        holes, lengths_m = layout.holes_of(self), layout.lengths_m(self)
        self.total_m = sum(lengths_m)
        self.grouted = self.filling == "grout"
        self.circuits = Hoses(len(lengths_m) * self.u_tubes, 2.0 * (max(lengths_m) + self.buried_m))
        if self.ground_c is None:
            self.ground_c = self._ground_from_weather_c(site, holes)
        if self.holes:
            places = str([[bore.x_m, bore.y_m] for bore in holes.bores])
            site.note(say("Its holes are spread over the plot, at positions_m = {places}.", places=places))
        self.neighbours_k = self._neighbours_cooling_k(holes)
        start_c = self.ground_c - _neighbours_k(self, 0.0)
        legs_m_k_per_w, unfrozen, frozen = self._resistances()
        nodes = self._nodes(legs_m_k_per_w, unfrozen) if self.short_time_capacity else hole.Nodes()
        self.metre = hole.undisturbed_hole(self._response(site, holes), start_c, unfrozen, frozen, nodes)
        self.ice_fraction = self.metre.frozen_share
        self.stored_j = self.total_m * hole.stored_j_per_m(self.metre)

    def _ground_from_weather_c(self, site: Site, holes: Field) -> float:
        tops_m, bottoms_m = ends_m(holes.bores)
        middle_m = float(np.average(0.5 * (tops_m + bottoms_m)[:, 2], weights=[bore.length_m for bore in holes.bores]))
        ground_c = usual_ground_c(site) + SURFACE_OVER_AIR_K + GRADIENT_K_PER_M * middle_m
        site.note(
            say(
                "The undisturbed ground is taken as {ground_c:.1f} °C, from the air's mean and the depth. "
                "Set ground_c if it has been measured.",
                ground_c=ground_c,
            )
        )
        return ground_c

    def _neighbours_cooling_k(self, holes: Field) -> Vector:
        if not self.neighbours:
            return np.zeros(0)
        conductivity = self.soil.conductivity_w_per_m_k
        spread_m2_per_year = conductivity / self.soil.heat_capacity_j_per_m3_k * SECONDS_PER_HOUR * HOURS_PER_YEAR
        ages_years = np.arange(0.0, math.sqrt(LONGEST_H / HOURS_PER_YEAR), ROOT_AGE_STEP) ** 2
        cooling_k = np.zeros(len(ages_years))
        for number, (neighbour, bores) in enumerate(zip(self.neighbours, holes.neighbours, strict=True)):
            load_w_per_m = 1e3 * neighbour.heat_kwh / HOURS_PER_YEAR / sum(bore.length_m for bore in bores)
            felt = neighbour_g_function(holes, number, spread_m2_per_year * (ages_years + neighbour.years_before))
            cooling_k += load_w_per_m * felt / (math.tau * conductivity)
        return cooling_k

    def _response(self, site: Site, holes: Field) -> Response:
        pattern = layout.pattern_of(holes)
        if (pattern is holes or self.neighbours) and (least_m := least_distance_m(holes)) < NOTED_DISTANCE_M:
            template = "Two holes come within {least_m:.2f} m of each other. Drilling strays more than that."
            site.warn(say(template, least_m=least_m))
        conductivity = self.soil.conductivity_w_per_m_k
        diffusivity = conductivity / self.soil.heat_capacity_j_per_m3_k
        response = make_response(pattern, conductivity, diffusivity, self.short_time_capacity)
        if response.misfit > NOTED_MISFIT:
            template = "The ground's response is up to {misfit:.0%} off its g-function. Check radius_m and spacing_m."
            site.warn(say(template, misfit=response.misfit))
        return response

    def _resistances(self) -> tuple[float, Filling, Filling]:
        """Return the resistance of the legs at a usual flow, and of the filling unfrozen and frozen.

        A given resistance decides the first two. Ice then changes the filling's by the computed factor.
        """
        hose = self.hose
        if self.leg_spacing_m is None:
            self.leg_spacing_m = 0.5 * sum(circle_range_m(self.u_tubes, hose.outer_diameter_m, self.radius_m))
        if self.filling_conductivity_w_per_m_k is None:
            self.filling_conductivity_w_per_m_k = FILLING_W_PER_M_K[self.filling]
        leg = ring_resistance_m_k_per_w(hose.inner_diameter_m, hose.outer_diameter_m, hose.conductivity_w_per_m_k)
        leg += film_resistance_m_k_per_w(hose.inner_diameter_m, USUAL_FILM_W_PER_M2_K)
        tubes = Tubes(self.u_tubes, hose.outer_diameter_m, self.leg_spacing_m, leg)
        unfrozen, frozen = (
            multipole_filling(tubes, self.radius_m, conductivity, self.soil.conductivity_w_per_m_k)
            for conductivity in (self.filling_conductivity_w_per_m_k, water.ICE_CONDUCTIVITY_W_PER_M_K)
        )
        if self.resistance_m_k_per_w is None:
            return leg / (2 * self.u_tubes), unfrozen, frozen
        self.tested_legs_m_k_per_w = min(leg / (2 * self.u_tubes), 0.5 * self.resistance_m_k_per_w)
        tested_m_k_per_w = self.resistance_m_k_per_w - self.tested_legs_m_k_per_w
        in_ice = frozen.to_wall_m_k_per_w / unfrozen.to_wall_m_k_per_w
        return (
            self.tested_legs_m_k_per_w,
            unfrozen._replace(to_wall_m_k_per_w=tested_m_k_per_w),
            frozen._replace(to_wall_m_k_per_w=tested_m_k_per_w * in_ice),
        )

    def _nodes(self, legs_m_k_per_w: float, filling: Filling) -> hole.Nodes:
        legs, fluid = 2 * self.u_tubes, self.brine.fluid
        legs_m2 = legs * math.pi * self.hose.outer_diameter_m**2 / 4.0
        filling_m2 = math.pi * self.radius_m**2 - legs_m2
        brine_m2 = legs * math.pi * self.hose.inner_diameter_m**2 / 4.0
        brine_j_per_m_k = brine_m2 * fluid.density_kg_per_m3 * fluid.heat_capacity_j_per_kg_k
        filling_j_per_m_k = filling_m2 * (GROUT_J_PER_M3_K if self.grouted else water.WATER_J_PER_M3_K)
        latent_j_per_m = 0.0 if self.grouted else filling_m2 * water.ICE_DENSITY_KG_PER_M3 * water.MELTING_HEAT_J_PER_KG
        contents = hole.Contents(brine_j_per_m_k, filling_j_per_m_k, latent_j_per_m, filling_m2 / legs_m2)
        return hole.place_nodes(contents, legs_m_k_per_w, filling)

    def evaluate(self, dt: float) -> None:
        brine, metre = self.brine, self.metre
        if brine.flow_kg_per_s <= 0.0:
            _stand_still(self, dt)
            return
        follow_flow(self.circuits, self.hose, brine)
        warming_m_k_per_w = self.total_m / capacity_rate_w_per_k(brine)
        resistance_m_k_per_w = _resistance_m_k_per_w(self, warming_m_k_per_w)
        hole.divide_resistance(metre, resistance_m_k_per_w, warming_m_k_per_w)
        # The core is too slow to notice stops within the hour, so only the inner resistance meets the running heat.
        running_w_per_m_k = 1.0 / (metre.inner_m_k_per_w + 0.5 * warming_m_k_per_w)
        hole.try_hour(metre, brine.share * running_w_per_m_k, brine.inlet_c, dt)
        running_w_per_m = running_w_per_m_k * (metre.mean_core_c - brine.inlet_c)
        brine.outlet_c = brine.inlet_c + running_w_per_m * warming_m_k_per_w
        self.heat_w = brine.share * running_w_per_m * self.total_m
        self.fluid_c = 0.5 * (brine.inlet_c + brine.outlet_c)
        self.pressure_drop_kpa = self.circuits.drop_pa / 1e3
        self.running_resistance_m_k_per_w = metre.inner_m_k_per_w + metre.outer_m_k_per_w
        self.slow_flow = brine.share > 0.0 and 0.5 * warming_m_k_per_w > resistance_m_k_per_w

    def advance(self, dt: float) -> None:
        keep_temperature(self.circuits.stream, self.brine)
        metre = self.metre
        self.ground_w = self.total_m * metre.ground_w_per_m
        self.wall_c = hole.mean_wall_c(metre)
        step_years = dt / (SECONDS_PER_HOUR * HOURS_PER_YEAR)
        self.age_years += step_years
        if self.skipped_years and abs(self.age_years - 1.0) < 0.5 * step_years:
            repeat_first_year(metre.response, self.skipped_years)
            self.age_years += self.skipped_years
        self.neighbour_cooling_k = _neighbours_k(self, self.age_years)
        metre.undisturbed_c = self.ground_c - self.neighbour_cooling_k
        hole.keep_hour(metre)
        self.ice_fraction = metre.frozen_share
        self.stored_j = self.total_m * hole.stored_j_per_m(metre)

        runs = self.brine.share * self.brine.flow_kg_per_s > 0.0
        self.too_cold = runs and self.fluid_c < self.min_fluid_c
        self.too_warm = runs and self.fluid_c > self.max_fluid_c
        self.laminar = runs and self.circuits.laminar and self.tested_legs_m_k_per_w == 0.0
        self.frozen_solid = metre.frozen_share == 1.0
        self.grout_freezes = self.grouted and metre.now.core_c < 0.0


@kernel
def _neighbours_k(field: BoreholeField, age_years: float) -> float:
    """Return how much the neighbours have cooled the walls. The table ends when the ground has long settled."""
    table_k = field.neighbours_k
    if len(table_k) == 0:
        return 0.0
    place = min(math.sqrt(age_years) / ROOT_AGE_STEP, len(table_k) - 1.0)
    row = min(int(place), len(table_k) - 2)
    return table_k[row] + (place - row) * (table_k[row + 1] - table_k[row])


@kernel
def _resistance_m_k_per_w(field: BoreholeField, warming_m_k_per_w: float) -> float:
    """Return the effective resistance at this flow. One from a response test already has the legs' short circuit."""
    if field.tested_legs_m_k_per_w > 0.0:
        return hole.local_m_k_per_w(field.metre, field.tested_legs_m_k_per_w)
    return hole.whole_m_k_per_w(field.metre, field.circuits.wall_m_k_per_w / (2 * field.u_tubes), warming_m_k_per_w)


@kernel
def _stand_still(field: BoreholeField, dt: float) -> None:
    metre = field.metre
    hole.divide_resistance(metre, metre.nodes.core_to_wall_m_k_per_w, 0.0)
    hole.try_hour(metre, 0.0, 0.0, dt)
    field.brine.outlet_c = field.fluid_c = metre.mean_core_c
    field.heat_w = field.brine.friction_w = field.pressure_drop_kpa = field.running_resistance_m_k_per_w = 0.0
    field.slow_flow = False
