"""Level hoses in soil that freezes, under grass and snow."""

import numpy as np

from hpsim.catalogue.hose import Hose
from hpsim.catalogue.soil import Soil
from hpsim.components.common.curves import DEPTH, OUTDOOR_AIR, TEMPERATURE
from hpsim.components.common.ground import GroundSource, usual_ground_c
from hpsim.components.common.hoses import Hoses, follow_flow, keep_temperature
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.calling import run_on_group
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import (
    caution,
    figure,
    held,
    inflow,
    internal,
    output,
    parameter,
    profile,
    series,
    state,
    warning,
)
from hpsim.engine.ports import BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.ground.grid import stored_j
from hpsim.physics.kernel import Indices, Vector, kernel
from hpsim.physics.loop import strip
from hpsim.physics.loop.lawn import Lawn, Profile, lawn_under, settled_profile
from hpsim.units import HOURS_PER_YEAR, SECONDS_PER_DAY

# Hoses that lie closer have no ring of soil round them, or need cells so small that a run takes minutes.
LEAST_SPACING_DIAMETERS = 3
LEAST_SPACING_M = 0.15
SHOWN_BELOW_HOSES_M = 2.0
# Frost has joined when it reaches this share of the way to the middle between two hoses.
JOINED_SHARE = 0.999
# Assumed: the heat that a metre of hose gives in a year.
USUAL_KWH_PER_M = 35.0
# The surface is shifted until the undisturbed soil is this near to a given ground_c.
GROUND_TOLERANCE_K = 0.02
MOST_SHIFTS = 30


def _thaw_date(trace: Trace) -> str | None:
    """Return the day on which the longest frost left the soil, unless one that is longer still lasts."""
    age = trace["frost_age_days"]
    return trace.date_of(int(age.argmax())) if 0 < age.max() > age[-1] else None


def _still_frozen(trace: Trace) -> str | None:
    """Warn if a run of years ends before it shows whether its longest frost thaws."""
    age = trace["frost_age_days"]
    if len(age) < HOURS_PER_YEAR or not 0 < age[-1] == age.max() or trace["never_thaws"].any():
        return None
    return say(
        "The soil has been frozen for {days:,.0f} days when the run ends on {date}. To see whether it thaws, "
        "raise simulation.years or simulation.warmup_years.",
        days=age[-1],
        date=trace.date_of(len(age) - 1),
    )


def _area_m2(trace: Trace) -> float:
    return trace.component.total_m * trace.component.spacing_m


class GroundLoop(GroundSource):
    """Level hoses side by side under a lawn. The soil freezes round them, and sun and air thaw it in summer.

    The frost and the soil's temperatures are those where the brine enters.
    """

    brine = BrinePort(remedy=say("Use more hoses, a wider hose or a shorter hose_length_m."))

    hose_length_m: float = parameter(400.0, "Length of each hose", ge=1, le=5000)
    hoses: int = parameter(1, "Parallel hoses", ge=1, le=100_000)
    hose: Hose = parameter("pe-40", "Hose")
    depth_m: float = parameter(1.0, "Depth of the hoses' axis", ge=0.2, le=5)
    spacing_m: float = parameter(1.2, "Distance between the hoses' axes", gt=0, le=20)
    soil: Soil = parameter("silty-moraine", "Soil")
    ground_c: float = parameter(
        None, "Undisturbed ground temperature. It is the year's mean. Unset: from the weather", ge=-15, le=35
    )
    snow_share: float = parameter(1.0, "Share of the snow that stays. It is 0 where snow is cleared", ge=0, le=3)
    wetness: float = parameter(
        0.4, "Wetness of the surface. It evaporates this share of what open water would (assumed)", ge=0, le=1
    )
    min_fluid_c: float = parameter(-5.0, "Lowest mean brine temperature allowed (assumed)", ge=-50, le=60)
    ground_refinement: int = parameter(
        1, "Refinement of the ground grid. Each cell is cut into this many parts each way", ge=1, le=4
    )

    outside_c: float = series("The temperature that the weather drives the surface towards")
    cover_m2_k_per_w: float = series("Resistance of the air's film and the snow")
    lying_snow_m: float = series("Depth of the snow")

    soil_strip: strip.Strip = internal("The soil round the hoses")
    shown_rows: Indices = internal("The rows of cells that results show")
    shown_depths_m: Vector = internal("Their depths, to the millimetre")

    ground_w: float = inflow("Heat from the soil to the hoses", out_of="soil")
    surface_w: float = inflow("Heat to the soil from sun, sky and air", books="soil")
    deep_w: float = inflow("Heat to the soil from the depths", books="soil")
    snow_depth_m: float = output("Snow on the ground")
    soil_c: float = state("Temperature of the soil round the hoses")
    frost_depth_m: float = state("Depth of the frost's lowest edge")
    frost_reach_m: float = state("Sideways reach of the frost from a hose")
    frost_age_days: float = state("Time since the soil was last free of frost")
    soil_temperatures_c: Vector = profile("Temperature of the soil over and under a hose", at_m="shown_depths_m")
    soil_j: float = held("Energy in the soil", books="soil")

    too_cold: float = warning("The brine is below min_fluid_c: the loop is too small. Add hose or spacing", limit=True)
    frost_joins: float = warning(
        "The frost of neighbouring hoses has joined. The ground may heave, and meltwater cannot drain"
    )
    never_thaws: float = warning("The frost has lasted over a year: the summer does not restore the soil", limit=True)

    total_length_m = figure("Length of all hoses", lambda trace: trace.component.total_m)
    area_m2 = figure("Area of land", _area_m2)
    plot_area_m2 = figure("Land that it takes", _area_m2)
    heat_kwh_per_m2 = figure("Net heat from a square metre", lambda trace: trace.kwh("heat_w") / _area_m2(trace))
    max_frost_depth_m = figure("Deepest frost", lambda trace: trace.highest("frost_depth_m"))
    max_frost_reach_m = figure("Widest reach of the frost from a hose", lambda trace: trace.highest("frost_reach_m"))
    frost_days = figure("Time with frost at the hoses", lambda trace: trace.days(np.sign(trace["frost_reach_m"])))
    last_frost = figure("End of the longest frost", _thaw_date)

    still_frozen = caution(_still_frozen)
    oversized = caution(
        oversized_source(say("hoses and hose_length_m"), lambda trace: USUAL_KWH_PER_M * trace.component.total_m)
    )

    frost_chart = chart(
        "frost and snow",
        curve("frost_depth_m", "Lowest edge of the frost", DEPTH, colour="blue", daily="max"),
        curve("depth_m", "Hoses", DEPTH, kind="level", colour="black"),
        curve("frost_reach_m", "Frost beside a hose", "Frost and snow (m)", kind="area", colour="sky", daily="max"),
        curve("snow_depth_m", "Snow", "Frost and snow (m)", colour="purple"),
        OUTDOOR_AIR,
        curve("soil_c", "Soil at the hoses", TEMPERATURE, colour="red"),
        downwards=DEPTH,
    )
    soil_chart = chart(
        "the soil over and under a hose",
        curve("soil_temperatures_c", TEMPERATURE, DEPTH, kind="heat_map"),
        downwards=DEPTH,
    )

    def check(self) -> None:
        least_m = round(max(LEAST_SPACING_DIAMETERS * self.hose.outer_diameter_m, LEAST_SPACING_M), 9)
        if self.spacing_m < least_m:
            raise SettingError("spacing_m", f"must be at least {least_m:g}, or the hoses lie too close or overlap.")
        if self.hose.outer_diameter_m > strip.WIDEST_HOSE_M:
            raise SettingError("hose", f"is over {1e3 * strip.WIDEST_HOSE_M:g} mm wide. Choose a thinner one.")

    def setup(self, site: Site) -> None:
        self.total_m = self.hoses * self.hose_length_m
        self.circuits = Hoses(self.hoses, self.hose_length_m)
        lawn, start = self._undisturbed(site)
        site.feed("outside_c", lawn.outside_c)
        site.feed("cover_m2_k_per_w", lawn.cover_m2_k_per_w)
        site.feed("lying_snow_m", lawn.snow_depth_m)
        laying = strip.Laying(self.depth_m, self.spacing_m, self.hose.outer_diameter_m)
        self.soil_strip = strip.make_strip(laying, self.soil, start, self.ground_refinement)
        heights_m = self.soil_strip.heights_m
        depths_m = np.cumsum(heights_m) - 0.5 * heights_m
        self.shown_rows = np.flatnonzero(depths_m < self.depth_m + SHOWN_BELOW_HOSES_M)
        self.shown_depths_m = depths_m[self.shown_rows].round(3)
        self.soil_temperatures_c = np.zeros(len(self.shown_rows))
        _take_stock(self)

    def _undisturbed(self, site: Site) -> tuple[Lawn, Profile]:
        """Return the surface, and the soil that it makes. A given ``ground_c`` shifts the surface's temperatures."""
        lawn = lawn_under(site.weather, self.wetness, self.snow_share, site.has_year)
        if not site.has_year:
            if self.ground_c is None:
                self.ground_c = usual_ground_c(site)
            site.warn(say("With less than a year of weather, all the soil starts at ground_c and without snow."))
            return lawn, Profile(np.zeros(1), np.full(1, self.ground_c), self.ground_c)
        for _ in range(MOST_SHIFTS):
            start = settled_profile(lawn, self.soil, run_on_group)
            if self.ground_c is None:
                self.ground_c = start.deep_c
            if abs(self.ground_c - start.deep_c) < GROUND_TOLERANCE_K:
                return lawn, start
            lawn = lawn._replace(outside_c=lawn.outside_c + self.ground_c - start.deep_c)
        raise SettingError("ground_c", "cannot be reached under this weather. Remove it.")

    def evaluate(self, dt: float) -> None:
        brine, soil = self.brine, self.soil_strip
        if brine.flow_kg_per_s <= 0.0:
            for stretch in range(strip.STRETCHES):
                soil.load_w_per_m[stretch] = 0.0
            brine.outlet_c = self.fluid_c = soil.unloaded_c[-1]
            self.heat_w = brine.friction_w = self.pressure_drop_kpa = 0.0
            return
        follow_flow(self.circuits, self.hose, brine)
        rate_w_per_k = capacity_rate_w_per_k(brine)
        wall_m_k_per_w = self.circuits.wall_m_k_per_w
        brine.outlet_c = strip.march_c(soil, brine.inlet_c, rate_w_per_k / self.total_m, wall_m_k_per_w, brine.share)
        self.heat_w = brine.share * rate_w_per_k * (brine.outlet_c - brine.inlet_c)
        self.fluid_c = 0.5 * (brine.inlet_c + brine.outlet_c)
        self.pressure_drop_kpa = self.circuits.drop_pa / 1e3

    def advance(self, dt: float) -> None:
        keep_temperature(self.circuits.stream, self.brine)
        top_j, deep_j, hose_j = strip.move_an_hour(self.soil_strip, self.outside_c, self.cover_m2_k_per_w)
        self.surface_w = self.total_m * top_j / dt
        self.deep_w = self.total_m * deep_j / dt
        self.ground_w = -self.total_m * hose_j / dt
        self.snow_depth_m = self.lying_snow_m
        _take_stock(self)
        self.frost_age_days = self.frost_age_days + dt / SECONDS_PER_DAY if self.frost_depth_m > 0.0 else 0.0

        runs = self.brine.share * self.brine.flow_kg_per_s > 0.0
        self.too_cold = runs and self.fluid_c < self.min_fluid_c
        self.laminar = runs and self.circuits.laminar
        self.frost_joins = self.frost_reach_m > JOINED_SHARE * 0.5 * self.spacing_m
        self.never_thaws = self.frost_age_days > 365.0


@kernel
def _take_stock(loop: GroundLoop) -> None:
    """Read the states that results show off the soil."""
    soil = loop.soil_strip
    loop.soil_c = strip.block_mean(soil, soil.ground.temperature_c, 0)
    loop.frost_depth_m = strip.frost_depth_m(soil)
    loop.frost_reach_m = strip.frost_reach_m(soil)
    strip.read_upright(soil, loop.soil_temperatures_c, loop.shown_rows)
    loop.soil_j = loop.total_m * strip.per_metre(stored_j(soil.ground))
