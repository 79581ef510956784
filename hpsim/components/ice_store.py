"""The hybrid store of water, ice and ground (Morawetz 1982)."""

import math
from typing import Literal

import numpy as np

from hpsim.catalogue.hose import Hose
from hpsim.catalogue.soil import Soil
from hpsim.components.common.curves import BRINE_IN, DEPTH, OUTDOOR_AIR, TEMPERATURE
from hpsim.components.common.ground import GROUND_C, GROUND_REFINEMENT, GROUNDWATER_DEPTH_M, usual_ground_c
from hpsim.components.common.hoses import SETTLING_SHARE, Stream, friction_w, keep_temperature, renew
from hpsim.components.common.open_water import OpenWater, air_at, count_surface
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import (
    caution,
    figure,
    held,
    inflow,
    internal,
    outflow,
    output,
    parameter,
    series,
    state,
    warning,
)
from hpsim.engine.ports import BrinePort, WaterBody, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.days import daily_mean
from hpsim.physics.fluids.air import black_body_w_per_m2
from hpsim.physics.fluids.water import SNOW_DENSITY_KG_PER_M3, WATER_DENSITY_KG_PER_M3, WATER_HEAT_CAPACITY_J_PER_KG_K
from hpsim.physics.ground.surroundings import LEAST_SOIL_ABOVE_GROUNDWATER_M, Surroundings
from hpsim.physics.kernel import kernel
from hpsim.physics.store import pit_ground, slush
from hpsim.physics.store.hose_bank import HoseBank, bank_heat_w, set_flow
from hpsim.physics.store.pit import area_at_m2, depth_filled_m, make_pit, volume_above_m3
from hpsim.physics.store.shedding_hose import refill_work_j_per_m, sleeve_heat_j_per_m
from hpsim.physics.surface.screen import hidden_sky_share, shaded_share
from hpsim.units import HOURS_PER_DAY, SECONDS_PER_DAY, SECONDS_PER_HOUR
from hpsim.weather.sun import sun_over

# The water meets the ground once a day, which is stable only if there is enough of it.
LEAST_MEAN_DEPTH_M = 0.75
ROUNDING_M = 1e-6
# A coil has no sharp change to turbulence, so this much changes its film by only about 1 %.
BRINE_TOLERANCE_K = 0.5

# Assumed: the heat that a store gives in a year, for its volume.
USUAL_KWH_PER_M3 = 80.0


def _last_ice(trace: Trace) -> str | None:
    """Return the day on which the oldest ice melted away, if it did."""
    age = trace["ice_age_days"]
    thaws = np.flatnonzero(age[1:] < age[:-1])
    return trace.date_of(int(thaws[age[thaws].argmax()])) if len(thaws) else None


def _coil_top_m(trace: Trace) -> float:
    return trace.component.depth_m - trace.component.coil_diameter_m


def _plot_area_m2(trace: Trace) -> float:
    store = trace.component
    gap_m = store.gap_m if store.modules > 1 else 0.0
    return store.modules * (store.width_m + gap_m) * (store.length_m + gap_m)


class IceStore(OpenWater):
    """Open pits whose water is frozen to slush by hoses on the bottom, and thawed by sun, air and ground.

    The defaults are the standard module of R107:1982. Depths are those in each module; heat is for all of them.
    """

    brine = BrinePort(remedy=say("Use more hoses or modules, or a shorter hose_length_m."))
    water = WaterBody()  # for the hoses of a second circuit

    modules: int = parameter(1, "Number of equal pits", ge=1, le=100_000)
    shape: Literal["pit", "trench"] = parameter("pit", "Shape. A pit has four sloping banks, a trench two")
    width_m: float = parameter(24.0, "Width of a module. Measure it at the surface, north to south", gt=0, le=2000)
    length_m: float = parameter(24.0, "Length of a module at the surface", gt=0, le=2000)
    depth_m: float = parameter(4.0, "Depth of the water", ge=1, le=20)
    slope_deg: float = parameter(45.0, "Slope of the banks", ge=15, le=70)
    slush_water_share: float = parameter(0.33, "Water's share of the slush's volume", ge=0.01, le=0.95)
    fill_limit_m: float = parameter(None, "Slush depth at which the store is full. Unset: the top of the coils", gt=0)
    screen_height_m: float = parameter(
        0.0, "Height of the sun screen. It stands along each module's south edge", ge=0, le=100
    )

    soil: Soil = parameter("silty-sand", "Soil")
    insulation_m2_k_per_w: float = parameter(0.0, "Insulation of bottom and banks. 1000 is perfect", ge=0, le=1e6)
    groundwater_depth_m: float | None = GROUNDWATER_DEPTH_M
    neighbours: float = parameter(None, "Mean number of banks that face another module. Unset: a block", ge=0, le=4)
    gap_m: float = parameter(2.0, "Distance between neighbouring modules", ge=0.5, le=60)
    ground_c: float = GROUND_C
    ground_refinement: int = GROUND_REFINEMENT

    hose: Hose = parameter("rubber-36", "Ice-shedding hose")
    hoses: int = parameter(15, "Parallel hoses in a module", ge=1, le=100_000)
    hose_length_m: float = parameter(175.0, "Length of each hose", ge=1, le=5000)
    coil_diameter_m: float = parameter(1.0, "Diameter of the coils. It is also their height", ge=0.2, le=5)
    shed_ice_m: float = parameter(0.003, "Ice on a hose when it is emptied", ge=0.0005, le=0.02)
    emptying_s: float = parameter(120.0, "Time that an emptying takes", ge=0, le=3600)

    day_air_c: float = series("The day's mean air temperature")

    pond: slush.Pond = internal("One module's contents")
    bank: HoseBank = internal("The hoses of all modules")
    stream: Stream = internal("The brine in it")
    shared_share: float = internal("Share of the banks that face a neighbour")
    free_side: pit_ground.PitGround = internal("The ground at a free bank")
    shared_side: pit_ground.PitGround = internal("The ground at a bank that faces a neighbour")
    hour_of_day: int = internal("Hours since the ground last moved on")
    day_start_j: float = internal("Energy in the ground when the day began")
    day_end_j: float = internal("And when it ends")
    freezing_w: float = internal("Heat that makes ice on the hoses while the brine runs")
    working_share: float = internal("Share of the hoses that are not being emptied")
    underside_m: float = internal("Depth that slush or ice reaches")
    heat_left_j: float = internal("Heat to be had before the store is full")

    heat_w: float = output("Heat given to the brine. It is negative while the brine regenerates the store")
    takers_w: float = output("Heat given to collectors that lie in its water")
    bottom_w: float = inflow("Heat from the ground under the bottom", out_of="ground")
    banks_w: float = inflow("Heat from the ground behind the banks", out_of="ground")
    ground_edges_w: float = inflow("Heat to the ground from the air and the depths", books="ground")
    ground_scaling_w: float = inflow(
        "Heat to the ground where its section has more bottom than the pit", books="ground"
    )
    emptying_w: float = inflow("Electricity for refilling the hoses", account="electricity")
    emptying_loss_w: float = outflow("That work, lost to the surroundings")
    emptyings_per_day: float = output("Rate at which each hose is emptied")
    new_slush_m3_per_day: float = output("Rate at which the hoses make slush")
    ice_share: float = output("Share of the time with ice")

    water_temperature_c: float = state("Water temperature")
    slush_depth_m: float = state("Depth of the slush's underside, compact ice included")
    compact_ice_m: float = state("Thickness of the compact ice")
    snow_depth_m: float = state("Snow on the ice")
    ice_age_days: float = state("Time since the water was last free of ice")
    stored_j: float = held("Energy in water, ice and snow")
    ground_j: float = held("Energy in the ground", books="ground")

    full: float = warning("The store is full of slush, and gives less heat than is asked of it", limit=True)
    coils_buried: float = warning("The slush reaches down among the coils: the store is overloaded", limit=True)
    frozen_past_limit: float = warning("No slush is left, and solid ice grows past the fill limit", limit=True)
    never_thaws: float = warning("The ice has lasted over a year: the summer does not restore the store", limit=True)
    solid: float = warning("The store is frozen solid. Ice below 0 °C stores no cold in this model", limit=True)

    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh(trace["heat_w"] + trace["takers_w"]))
    regeneration_kwh = figure(
        "Heat received from brine", lambda t: t.kwh(np.maximum(-t["heat_w"], 0.0) + np.maximum(-t["takers_w"], 0.0))
    )
    plot_area_m2 = figure("Land that it takes", _plot_area_m2)
    max_slush_depth_m = figure("Deepest slush", lambda trace: trace.highest("slush_depth_m"))
    max_compact_ice_m = figure("Thickest compact ice", lambda trace: trace.highest("compact_ice_m"))
    max_water_temperature_c = figure("Warmest water", lambda trace: trace.highest("water_temperature_c"))
    ice_days = figure("Time with ice", lambda trace: trace.days("ice_share"))
    last_ice = figure("Last ice", _last_ice)
    ground_gain_kwh = figure("Gain from the ground", lambda t: t.kwh(np.maximum(t["bottom_w"] + t["banks_w"], 0.0)))
    ground_loss_kwh = figure("Loss to the ground", lambda t: t.kwh(np.maximum(-t["bottom_w"] - t["banks_w"], 0.0)))
    slush_made_m3 = figure("Slush made", lambda trace: trace.days("new_slush_m3_per_day"))
    emptying_count = figure("Emptyings of each hose", lambda trace: trace.days("emptyings_per_day"))
    emptying_kwh = figure("Electricity for emptying", lambda trace: trace.kwh("emptying_w"))

    oversized = caution(
        oversized_source(
            say("modules, width_m and length_m"),
            lambda trace: (
                USUAL_KWH_PER_M3 * trace.component.modules * trace.component.pond.mass_kg / WATER_DENSITY_KG_PER_M3
            ),
        )
    )

    ice_chart = chart(
        "slush and ice over the water's temperature",
        curve("slush_depth_m", "Slush", DEPTH, kind="area", colour="sky", daily="max"),
        curve("compact_ice_m", "Compact ice", DEPTH, kind="area", colour="blue", daily="max"),
        curve(_coil_top_m, "Top of the coils", DEPTH, kind="level", colour="black"),
        OUTDOOR_AIR,
        curve("water_temperature_c", "Water", TEMPERATURE, colour="red"),
        BRINE_IN,
        downwards=DEPTH,
    )

    def check(self) -> None:
        pit = make_pit(self.width_m, self.length_m, self.depth_m, self.slope_deg, self.shape == "trench")
        for key, run in (("width_m", pit.side_run), ("length_m", pit.end_run)):
            if getattr(self, key) < (least_m := 2.0 * run * self.depth_m + 1.0):
                raise SettingError(
                    key, f"must be at least {least_m:.1f} to leave a bottom between the banks. Or lower depth_m."
                )
        if volume_above_m3(pit, self.depth_m) < LEAST_MEAN_DEPTH_M * area_at_m2(pit, 0.0):
            raise SettingError("depth_m", f"leaves a mean depth under {LEAST_MEAN_DEPTH_M} m. Deepen or widen the pit.")
        if self.coil_diameter_m >= self.depth_m:
            raise SettingError("coil_diameter_m", f"must be below depth_m, {self.depth_m:g}.")
        if self.fill_limit_m is not None and self.fill_limit_m > self.depth_m:
            raise SettingError("fill_limit_m", f"must be at most depth_m, {self.depth_m:g}.")
        least_m = self.depth_m + LEAST_SOIL_ABOVE_GROUNDWATER_M
        if self.groundwater_depth_m is not None and self.groundwater_depth_m < round(least_m, 9):
            raise SettingError("groundwater_depth_m", f"must be at least {least_m:g}, to lie under the pit.")
        if self.shape == "trench" and self.neighbours is not None and self.neighbours > 2:
            raise SettingError("neighbours", "must be at most 2, since a trench has two banks.")

    def setup(self, site: Site) -> None:
        trench = self.shape == "trench"
        pit = make_pit(self.width_m, self.length_m, self.depth_m, self.slope_deg, trench)
        site.feed("day_air_c", daily_mean(site.weather["air_temperature_c"]))
        if self.screen_height_m > 0:
            feed_behind_screen(site, self.screen_height_m, self.width_m)
        if self.fill_limit_m is None:
            self.fill_limit_m = self.depth_m - self.coil_diameter_m
        if self.ground_c is None:
            self.ground_c = usual_ground_c(site)
        if self.neighbours is None:
            # Trenches lie side by side, and pits in as square a block as their number allows.
            joints = self.modules - 1 if trench else math.floor(2 * self.modules - 2 * math.sqrt(self.modules))
            self.neighbours = 2 * joints / self.modules
        self.shared_share = shared = self.neighbours / (2 if trench else 4)
        around = Surroundings(self.soil, self.ground_c, self.insulation_m2_k_per_w, self.groundwater_depth_m)
        if shared < 1:
            self.free_side = pit_ground.pit_ground(pit, around, 1 - shared, None, self.ground_refinement)
            self.day_end_j += self.modules * self.free_side.start_j
        if shared > 0:
            self.shared_side = pit_ground.pit_ground(pit, around, shared, self.gap_m, self.ground_refinement)
            self.day_end_j += self.modules * self.shared_side.start_j
        self.day_start_j = self.day_end_j
        self.pond = slush.fill_pond(pit, self.slush_water_share, max(self.ground_c, 0.0))
        self.bank = HoseBank(
            count=self.modules * self.hoses,
            length_m=self.hose_length_m,
            bore_m=self.hose.inner_diameter_m,
            diameter_m=self.hose.outer_diameter_m,
            conductivity_w_per_m_k=self.hose.conductivity_w_per_m_k,
            coil_diameter_m=self.coil_diameter_m,
            shed_ice_m=self.shed_ice_m,
        )
        self.stream = Stream(BRINE_TOLERANCE_K)
        self.working_share = 1.0
        _take_stock(self)

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        self.heat_w = self.freezing_w = self.full = brine.friction_w = 0.0
        for taker in range(len(self.water.temperature_c)):
            self.water.temperature_c[taker] = self.water_temperature_c
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = self.water_temperature_c
            return
        if renew(self.stream, brine):
            set_flow(self.bank, self.stream.fluid, brine.flow_kg_per_s)
        brine.friction_w = friction_w(self.stream, self.bank.pressure_drop_pa)
        rate_w_per_k = capacity_rate_w_per_k(brine)
        running_w, self.freezing_w = bank_heat_w(
            self.bank, rate_w_per_k, brine.inlet_c, self.water_temperature_c, self.working_share
        )
        if running_w > 0.0 and running_w * brine.share * dt >= self.heat_left_j:
            running_w = self.heat_left_j / (brine.share * dt) if brine.share > 0.0 else 0.0
            self.full = 1.0
            self.freezing_w = min(self.freezing_w, running_w)
        elif running_w < 0.0 and brine.share > 0.0:
            # However long the step, the water gets no warmer than the brine.
            warmed_j = self.modules * self.pond.mass_kg * WATER_HEAT_CAPACITY_J_PER_KG_K * brine.inlet_c
            running_w = max(running_w, (self.stored_j - warmed_j) / (brine.share * dt))
        brine.outlet_c = brine.inlet_c + running_w / rate_w_per_k
        self.heat_w = running_w * brine.share

    def advance(self, dt: float) -> None:
        keep_temperature(self.stream, self.brine)
        pond = self.pond
        hours = len(self.air_c)
        if self.hour_of_day == 0:
            _move_ground_a_day(self)
        self.hour_of_day = (self.hour_of_day + hours) % HOURS_PER_DAY
        new_ice_kg = self.ice_share = self.takers_w = 0.0
        for taker in range(len(self.water.heat_w)):
            self.takers_w += self.water.heat_w[taker]
        gain_w = self.bottom_w + self.banks_w - self.takers_w
        for hour in range(hours):
            flux = slush.weather_hour(pond, air_at(self, hour))
            count_surface(self, hour, flux, self.modules * area_at_m2(pond.pit, 0.0))
            new_ice_kg += slush.heat_from_below(pond, -self.heat_w / self.modules * SECONDS_PER_HOUR)
            slush.heat_from_below(pond, gain_w / self.modules * SECONDS_PER_HOUR)
            slush.settle(pond)
            slush.pack(pond, self.fill_limit_m)
            self.ice_share += slush.has_ice(pond) / hours
            self.ice_age_days = self.ice_age_days + 1.0 / HOURS_PER_DAY if slush.has_ice(pond) else 0.0
        self.new_slush_m3_per_day = self.modules * new_ice_kg / slush.slush_ice_kg_per_m3(pond) * HOURS_PER_DAY / hours
        _shed_ice(self)
        _take_stock(self)


@kernel
def _move_ground_a_day(store: IceStore) -> None:
    """Take the ground through the coming day at the water's present temperature. Its heat arrives evenly."""
    store.day_start_j = store.day_end_j
    store.day_end_j = store.bottom_w = store.banks_w = store.ground_edges_w = store.ground_scaling_w = 0.0
    if store.shared_share < 1.0:
        _move_side_a_day(store, store.free_side)
    if store.shared_share > 0.0:
        _move_side_a_day(store, store.shared_side)


@kernel
def _move_side_a_day(store: IceStore, side: pit_ground.PitGround) -> None:
    bottom_j, banks_j = pit_ground.ground_gain_j(side, store.water_temperature_c, store.day_air_c, SECONDS_PER_DAY)
    store.bottom_w += store.modules * bottom_j / SECONDS_PER_DAY
    store.banks_w += store.modules * banks_j / SECONDS_PER_DAY
    store.ground_edges_w += store.modules * pit_ground.edge_gain_j(side) / SECONDS_PER_DAY
    store.ground_scaling_w += store.modules * pit_ground.scaling_gain_j(side) / SECONDS_PER_DAY
    store.day_end_j += store.modules * pit_ground.ground_held_j(side)


@kernel
def _shed_ice(store: IceStore) -> None:
    """Count the emptyings, and let them cost pump work now and running time in the next step.

    A lone module stops the heat pump while it is emptied. Several are emptied in turn (chapter 4).
    """
    bank = store.bank
    length_m = bank.count * bank.length_m
    sleeves_j = length_m * sleeve_heat_j_per_m(bank.diameter_m, bank.shed_ice_m)
    store.emptyings_per_day = store.freezing_w * store.brine.share * SECONDS_PER_DAY / sleeves_j
    work_j = store.emptyings_per_day * length_m * refill_work_j_per_m(bank.bore_m, store.depth_m)
    store.emptying_w = work_j / SECONDS_PER_DAY
    store.emptying_loss_w = store.emptying_w
    # A moment of running leaves too little ice to cost the next step any time.
    running_weight = min(store.brine.share / SETTLING_SHARE, 1.0)
    freezing_share = 1.0 / (1.0 + running_weight * store.emptying_s * store.freezing_w / sleeves_j)
    if store.modules == 1:
        store.brine.available_share = freezing_share
    else:
        store.working_share = freezing_share


@kernel
def _take_stock(store: IceStore) -> None:
    """Read the states that results show off the pond."""
    pond = store.pond
    store.water_temperature_c = slush.water_c(pond)
    store.underside_m = depth_filled_m(pond.pit, slush.floating_m3(pond), store.underside_m)
    store.slush_depth_m = min(store.underside_m, store.fill_limit_m)  # only compact ice grows past the limit
    store.compact_ice_m = min(pond.compact_m, store.depth_m)  # ice that swells further rises out of the pit
    store.snow_depth_m = pond.snow_kg / (area_at_m2(pond.pit, 0.0) * SNOW_DENSITY_KG_PER_M3)
    store.stored_j = store.modules * slush.energy_j(pond)
    day_left = (-store.hour_of_day % HOURS_PER_DAY) / HOURS_PER_DAY
    store.ground_j = store.day_end_j + day_left * (store.day_start_j - store.day_end_j)
    store.heat_left_j = store.modules * slush.heat_left_j(pond, store.fill_limit_m)
    coil_top_m = store.depth_m - store.coil_diameter_m
    store.coils_buried = store.underside_m > coil_top_m + ROUNDING_M
    store.frozen_past_limit = store.underside_m > store.fill_limit_m + ROUNDING_M
    store.never_thaws = store.ice_age_days > 365.0
    store.solid = slush.frozen_solid(pond)


def feed_behind_screen(site: Site, height_m: float, width_m: float) -> None:
    """Feed an ``OpenWater`` the radiation behind a black screen at the air's temperature, on the equator's side."""
    sun = sun_over(site)
    bearing_deg = sun.azimuth_deg - (180.0 if site.latitude_deg >= 0 else 0.0)
    shaded = shaded_share(height_m, width_m, sun.zenith_deg, bearing_deg)
    hidden = hidden_sky_share(height_m, width_m)
    diffuse = site.weather["diffuse_irradiance_w_per_m2"]
    direct = site.weather["global_irradiance_w_per_m2"] - diffuse
    site.feed("sun_w_per_m2", direct * (1.0 - shaded) + diffuse * (1.0 - hidden))
    screen = black_body_w_per_m2(site.weather["air_temperature_c"])
    site.feed("sky_w_per_m2", site.weather["longwave_w_per_m2"] * (1.0 - hidden) + screen * hidden)
