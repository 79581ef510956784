"""A lake that the weather drives."""

import numpy as np

from hpsim.components.common.curves import DEPTH, TEMPERATURE
from hpsim.components.common.measured import measured_at
from hpsim.components.common.open_water import OpenWater, air_at, count_surface
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.fields import figure, held, hourly, inflow, internal, output, parameter, profile, state, warning
from hpsim.engine.ports import WaterBody
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.fluids.water import ICE_DENSITY_KG_PER_M3, SNOW_DENSITY_KG_PER_M3, WATER_J_PER_M3_K
from hpsim.physics.kernel import Matrix, Vector, kernel
from hpsim.physics.lake import basin as lake_basin
from hpsim.physics.lake.basin import Basin
from hpsim.physics.lake.bed import (
    SEDIMENT_CONDUCTIVITY_W_PER_M_K,
    SEDIMENT_HEAT_CAPACITY_J_PER_M3_K,
    bed_heat_j,
    make_bed,
)
from hpsim.physics.lake.column import (
    Column,
    add_heat,
    cover_heat_j,
    frozen_depth_m,
    ice_m,
    lake_hour,
    river_gain_j,
    water_at_c,
    water_heat_j,
    white_ice_m,
)
from hpsim.physics.lake.cover import breaking_ice_m
from hpsim.physics.lake.mixing import make_mixer, open_water_scale, stirring_w_per_m2
from hpsim.physics.lake.river import usual_river_c
from hpsim.physics.lake.start import Guess, completed_year_c, daily_c, guess_start
from hpsim.series.measured import Measured
from hpsim.series.river import FLOW_KEYS, TEMPERATURE_KEYS, River
from hpsim.series.surveys import Bathymetry, TemperatureProfile
from hpsim.units import SECONDS_PER_DAY, SECONDS_PER_HOUR

# A taker is a collector or an intake. It sees its water as it stood when the step began, which is too
# coarse if the step cools it by more than this.
MOST_STEP_COOLING_K = 3.0
# The end of the fit for water's density.
WARMEST_C = 40.0
# Assumed: a lake's mean depth over its greatest.
USUAL_DEPTH_RATIO = 0.4
DEPTHS_M = (1.0, 2000.0)
LEAST_AREA_M2 = 100.0
LEAST_MEAN_DEPTH_M = 0.5
# Assumed: water that is changed faster than this is stirred by its current, which the model leaves out.
LEAST_RENEWAL_DAYS = 10.0
# A surface that is colder than this in winter is taken as a sign of ice.
ICY_SURFACE_C = 2.0


class Lake(OpenWater):
    """A lake as a column of level layers, with ice, snow and sediment. Each collector works at its ``depth_m``.

    The same lake runs beside it with no collectors, which tells how much they cool it.
    """

    water = WaterBody()

    area_m2: float = parameter(None, "Area of the surface. Leave it out with bathymetry", ge=LEAST_AREA_M2, le=1e12)
    max_depth_m: float = parameter(None, "Greatest depth. Leave it out with bathymetry", ge=DEPTHS_M[0], le=DEPTHS_M[1])
    mean_depth_m: float = parameter(None, "Mean depth. Unset: 0.4 of the greatest (assumed)", ge=LEAST_MEAN_DEPTH_M)
    bathymetry: Bathymetry | None = parameter(None, "Area by depth. Give the lists depth_m and area_m2, or a file")
    light_extinction_per_m: float = parameter(
        None, "Light extinction. It is about 1.7 over the Secchi depth. Unset: by the mean depth", ge=0.01, le=50
    )
    wind_shelter: float = parameter(
        None,
        "Share of the wind's stirring. It is over 1 on a lake that is windier than its weather. Unset: by the area",
        ge=0,
        le=10,
    )
    wind_share: float = parameter(
        0.35, "Share of the wind at the surface. It is a share of the wind at 10 m (after Sweers 1976)", ge=0, le=2
    )
    sediment_conductivity_w_per_m_k: float = parameter(
        SEDIMENT_CONDUCTIVITY_W_PER_M_K, "Conductivity of the sediment (R96:1980, appendix 3)", ge=0.1, le=10
    )
    sediment_heat_capacity_j_per_m3_k: float = parameter(
        SEDIMENT_HEAT_CAPACITY_J_PER_M3_K, "Heat capacity of the sediment (R96:1980, appendix 3)", ge=1e6, le=5e6
    )
    river: River | None = parameter(None, "River. It is all the water that runs through the lake")
    start_profile: TemperatureProfile | None = parameter(
        None, "Water temperature at the start. Give the lists depth_m and temperature_c, or a file. Unset: from the air"
    )
    start_ice_m: float = parameter(
        None, "Ice at the start. Unset: none beside a start_profile, and else from the air", ge=0, le=3
    )
    start_white_ice_m: float = parameter(0.0, "White ice at the start. It is a part of start_ice_m", ge=0, le=3)
    start_snow_m: float = parameter(0.0, "Snow on the ice at the start", ge=0, le=2)
    colder_k: float = parameter(
        0.0, "Margin on the water's temperature. Collectors and intakes meet water this much colder", ge=0, le=10
    )
    sensor_depths_m: tuple[float, ...] = parameter((), "Sensor depths. The series has their temperatures as sensor_c")

    river_m3_per_s: Vector = hourly("The river's flow")
    river_c: Vector = hourly("The river's temperature")

    basin: Basin = internal("The layers")
    column: Column = internal("The lake's state")
    twin: Column = internal("The same lake with no takers")
    layer_depths_m: Vector = internal("Depth of the middle of each layer, to the centimetre")
    volume_m3: float = internal("Volume")
    mouth_m: float = internal("Depth of the river's mouth")
    sensors_m: Vector = internal("Depth of each sensor")
    takers_m: Vector = internal("Depth of each taker")
    taker_shares: Matrix = internal("For each taker, the share of its heat that each layer gives")
    taker_kelvin_per_j: Vector = internal("How much each taker's heat cools the water round it")

    heat_w: float = output("Heat given to the collectors")
    sediment_w: float = inflow("Heat from the sediment", out_of="bed")
    river_w: float = inflow("Heat of the river, less that of the outflow")
    ice_share: float = output("Share of the time with ice")

    temperature_c: Vector = profile("Temperature of each layer, from the surface down", at_m="layer_depths_m")
    sensor_c: Vector = profile("Mean temperature at each sensor depth", at_m="sensors_m", mean=True)
    surface_c: float = state("Temperature of the top layer")
    bottom_c: float = state("Temperature of the deepest layer")
    mean_c: float = state("Mean temperature of the water")
    ice_m: float = state("Thickness of the ice")
    white_ice_m: float = state("The part of the ice that fell as snow")
    snow_depth_m: float = state("Snow on the ice")
    cooling_k: float = state("Mean cooling of the water. It is compared with the same lake without collectors")
    taker_cooling_k: float = state("Cooling at the collectors' depths. It is that of the depth where it is greatest")
    extra_ice_m: float = state("Extra ice caused by the collectors")
    stored_j: float = held("Energy in water, ice and snow")
    bed_j: float = held("Heat in the sediment", books="bed")

    overdrawn: float = warning(
        "An hour's heat cools the water round a collector by over 3 K, which is too coarse. Take less heat, or move "
        "the collector up to where the lake is wider"
    )
    ice_at_taker: float = warning("The lake's ice reaches down to a collector or an intake", limit=True)
    solid: float = warning("The lake is frozen down to its mean depth, which is beyond this model", limit=True)
    too_warm: float = warning(
        say("The water passes {limit:g} °C, which is beyond this model. Check the weather's units", limit=WARMEST_C)
    )

    heat_kwh = figure("Heat given", lambda trace: trace.kwh("heat_w"))
    max_surface_c = figure("Warmest surface", lambda trace: trace.highest("surface_c"))
    max_bottom_c = figure("Warmest bottom water", lambda trace: trace.highest("bottom_c"))
    ice_days = figure("Time with ice", lambda trace: trace.days("ice_share"))
    max_ice_m = figure("Thickest ice", lambda trace: trace.highest("ice_m"))
    sediment_gain_kwh = figure("Gain from the sediment", lambda t: t.kwh(np.maximum(t["sediment_w"], 0.0)))
    river_kwh = figure("Gain from the river, net", lambda trace: trace.kwh("river_w"))
    mean_cooling_k = figure("Mean cooling of the lake", lambda trace: float(trace["cooling_k"].mean()))
    max_cooling_k = figure("Greatest cooling of the lake", lambda trace: trace.highest("cooling_k"))
    max_taker_cooling_k = figure("Greatest cooling at a collector", lambda trace: trace.highest("taker_cooling_k"))

    ice_chart = chart(
        "ice and temperatures",
        curve("ice_m", "Ice", "Ice and snow (m)", kind="area", colour="blue", daily="max"),
        curve("snow_depth_m", "Snow", "Ice and snow (m)", colour="black", daily="max"),
        curve("surface_c", "Surface", TEMPERATURE, colour="red"),
        curve("bottom_c", "Bottom", TEMPERATURE, kind="dashed", colour="purple"),
    )
    depth_chart = chart(
        "temperature by depth", curve("temperature_c", TEMPERATURE, DEPTH, kind="heat_map"), downwards=DEPTH
    )
    cooling_chart = chart(
        "cooling by the plant",
        curve("taker_cooling_k", "At the collectors", "Cooling (K)", colour="green"),
        curve("cooling_k", "Whole lake", "Cooling (K)", kind="dashed", colour="grey"),
        needs="heat_w",
    )

    def check(self) -> None:
        _check_shape(self)
        _check_cover(self)

    def setup(self, site: Site) -> None:
        depth_m, area_m2 = _shape(self)
        self.area_m2 = float(area_m2[0])
        self.max_depth_m = float(depth_m[-1])
        self.mean_depth_m = lake_basin.mean_depth_of_m(depth_m, area_m2)
        if self.light_extinction_per_m is None:
            self.light_extinction_per_m = lake_basin.usual_extinction_per_m(self.mean_depth_m)
        if self.wind_shelter is None:
            self.wind_shelter = lake_basin.usual_wind_shelter(self.area_m2)
        self.basin = lake_basin.make_basin(depth_m, area_m2, self.light_extinction_per_m)
        basin = self.basin
        self.layer_depths_m = basin.depth_m.round(2)
        self.volume_m3 = float(basin.volume_m3.sum())
        self._place_takers()
        _feed_river(site, self.river, self.volume_m3)
        self.mouth_m = self.river.depth_m if self.river else 0.0
        start = _starting_state(self, site)
        self.start_ice_m = start.ice_m
        self.column = self._fill(start)
        self.twin = self._fill(start)
        self.sensors_m = np.array(list(dict.fromkeys(self.sensor_depths_m)), dtype=float)
        self.temperature_c = np.zeros(len(basin.depth_m))
        self.sensor_c = np.zeros(len(self.sensors_m))
        _take_stock(self)

    def _place_takers(self) -> None:
        for taker in self.water.after:
            kind = taker.type_name
            if "depth_m" not in taker.told:
                raise SettingError("water", f"leads to a {kind} that has no depth_m. Give it one.")
            if (depth_m := taker.told["depth_m"]) > self.max_depth_m:
                raise SettingError(
                    "bathymetry" if self.bathymetry else "max_depth_m",
                    f"makes the lake {self.max_depth_m:g} m deep, so its {kind} at depth_m = {depth_m:g} is "
                    "deeper than the lake. Make that depth_m smaller.",
                )
        self.takers_m = np.array([taker.told["depth_m"] for taker in self.water.after], dtype=float)
        shares = [lake_basin.taker_shares(self.basin, depth_m) for depth_m in self.takers_m]
        self.taker_shares = np.reshape(shares, (len(shares), len(self.layer_depths_m)))
        self.taker_kelvin_per_j = (self.taker_shares * self.basin.kelvin_per_j).max(axis=1)

    def _fill(self, start: Guess) -> Column:
        sediment = self.sediment_conductivity_w_per_m_k, self.sediment_heat_capacity_j_per_m3_k
        return Column(
            water_c=start.start_c.copy(),
            bed=make_bed(self.basin, *sediment, start.start_c, start.yearly_c),
            mixer=make_mixer(len(start.start_c)),
            eddy_scale=open_water_scale(self.area_m2),
            wind_shelter=self.wind_shelter,
            breaking_ice_m=breaking_ice_m(self.area_m2),
            ice_kg_per_m2=start.ice_m * ICE_DENSITY_KG_PER_M3,
            snow_ice_kg_per_m2=self.start_white_ice_m * ICE_DENSITY_KG_PER_M3,
            snow_kg_per_m2=self.start_snow_m * SNOW_DENSITY_KG_PER_M3,
        )

    def evaluate(self, dt: float) -> None:
        for taker in range(len(self.takers_m)):
            water_c = water_at_c(self.basin, self.column, self.takers_m[taker])
            self.water.temperature_c[taker] = max(water_c - self.colder_k, min(water_c, 0.0))

    def advance(self, dt: float) -> None:
        basin = self.basin
        column = self.column
        taken_w = self.water.heat_w
        hours = len(self.air_c)
        self.heat_w = self.sediment_w = self.river_w = self.ice_share = self.overdrawn = 0.0
        for sensor in range(len(self.sensors_m)):
            self.sensor_c[sensor] = 0.0
        for taker in range(len(taken_w)):
            self.heat_w += taken_w[taker]
            if taken_w[taker] * dt * self.taker_kelvin_per_j[taker] > MOST_STEP_COOLING_K:
                self.overdrawn = 1.0
        for hour in range(hours):
            air = air_at(self, hour)
            stirring = stirring_w_per_m2(self.wind_m_per_s[hour])
            for taker in range(len(taken_w)):
                add_heat(basin, column, self.taker_shares[taker], -taken_w[taker] * SECONDS_PER_HOUR)
            river_m3 = self.river_m3_per_s[hour] * SECONDS_PER_HOUR
            self.river_w += river_gain_j(basin, column, river_m3, self.river_c[hour], self.mouth_m) / dt
            count_surface(self, hour, lake_hour(basin, column, air, stirring), self.area_m2)
            self.sediment_w += column.bed_gain_j / dt
            self.ice_share += (column.ice_kg_per_m2 > 0.0) / hours
            for sensor in range(len(self.sensors_m)):
                self.sensor_c[sensor] += water_at_c(basin, column, self.sensors_m[sensor]) / hours
            if len(taken_w):
                river_gain_j(basin, self.twin, river_m3, self.river_c[hour], self.mouth_m)
                lake_hour(basin, self.twin, air, stirring)
        _take_stock(self)


@kernel
def _take_stock(lake: Lake) -> None:
    """Read the states that results show off the column and its twin."""
    basin, column, twin = lake.basin, lake.column, lake.twin
    for layer in range(len(column.water_c)):
        lake.temperature_c[layer] = column.water_c[layer]
    heat_j = water_heat_j(basin, column)
    j_per_k = lake.volume_m3 * WATER_J_PER_M3_K
    lake.surface_c = column.water_c[0]
    lake.bottom_c = column.water_c[-1]
    lake.mean_c = heat_j / j_per_k
    lake.ice_m = ice_m(column)
    lake.white_ice_m = white_ice_m(column)
    lake.snow_depth_m = column.snow_kg_per_m2 / SNOW_DENSITY_KG_PER_M3
    lake.stored_j = heat_j + cover_heat_j(basin, column)
    lake.bed_j = bed_heat_j(column.bed, basin)
    lake.too_warm = lake.surface_c > WARMEST_C
    frozen_m = frozen_depth_m(column)
    lake.solid = frozen_m >= lake.mean_depth_m
    lake.ice_at_taker = 0.0
    for taker in range(len(lake.takers_m)):
        depth_m = lake.takers_m[taker]
        colder_k = water_at_c(basin, twin, depth_m) - water_at_c(basin, column, depth_m)
        lake.taker_cooling_k = max(lake.taker_cooling_k, colder_k) if taker else colder_k
        if frozen_m > depth_m:
            lake.ice_at_taker = 1.0
    if len(lake.takers_m):
        lake.cooling_k = (water_heat_j(basin, twin) - heat_j) / j_per_k
        lake.extra_ice_m = lake.ice_m - ice_m(twin)


def _shape(lake: Lake) -> tuple[Vector, Vector]:
    """Return depths and areas, down to where the area first is zero."""
    if lake.bathymetry is None:
        mean_m = lake.mean_depth_m or max(USUAL_DEPTH_RATIO * lake.max_depth_m, LEAST_MEAN_DEPTH_M)
        return lake_basin.bowl(lake.area_m2, lake.max_depth_m, mean_m)
    wet = np.count_nonzero(lake.bathymetry.area_m2) + 1
    return np.array(lake.bathymetry.depth_m[:wet]), np.array(lake.bathymetry.area_m2[:wet])


def _check_shape(lake: Lake) -> None:
    """Refuse a shape that is missing, given twice or impossible, and depths that lie outside it."""
    for key in ("area_m2", "max_depth_m", "mean_depth_m"):
        if lake.bathymetry is not None and getattr(lake, key) is not None:
            raise SettingError(key, "has no place beside bathymetry, which gives it. Remove one of them.")
        if lake.bathymetry is None and getattr(lake, key) is None and key != "mean_depth_m":
            raise SettingError(key, "is missing. Give area_m2 and max_depth_m, or bathymetry.")
    if lake.mean_depth_m is not None and not 0.05 * lake.max_depth_m <= lake.mean_depth_m <= lake.max_depth_m:
        raise SettingError("mean_depth_m", f"must lie between 5 % and all of max_depth_m, {lake.max_depth_m:g}.")
    depth_m, area_m2 = _shape(lake)
    if lake.bathymetry is not None and not (
        area_m2[0] >= LEAST_AREA_M2
        and DEPTHS_M[0] <= depth_m[-1] <= DEPTHS_M[1]
        and lake_basin.mean_depth_of_m(depth_m, area_m2) >= LEAST_MEAN_DEPTH_M
    ):
        raise SettingError(
            "bathymetry",
            f"gives a lake of {area_m2[0]:g} m² that is {depth_m[-1]:g} m deep. It needs {LEAST_AREA_M2:g} m², a "
            f"depth of {DEPTHS_M[0]:g} to {DEPTHS_M[1]:g} m and a mean depth of {LEAST_MEAN_DEPTH_M:g} m. "
            "Check the units.",
        )
    for sensor_m in lake.sensor_depths_m:
        if not 0 <= sensor_m <= depth_m[-1]:
            raise SettingError("sensor_depths_m", f"has {sensor_m:g}, outside the lake's 0 to {depth_m[-1]:g} m.")
    if lake.river and lake.river.depth_m > depth_m[-1]:
        raise SettingError("river.depth_m", f"must be at most the lake's depth, {depth_m[-1]:g} m.")


def _check_cover(lake: Lake) -> None:
    """Refuse starting snow or white ice that the starting ice leaves no room for."""
    if lake.start_snow_m and not lake.start_ice_m:
        raise SettingError("start_snow_m", "needs ice to lie on. Give start_ice_m too, or remove it.")
    if lake.start_white_ice_m > (lake.start_ice_m or 0.0):
        raise SettingError("start_white_ice_m", "is a part of start_ice_m, which must be at least as thick.")


def _starting_state(lake: Lake, site: Site) -> Guess:
    """Return the state that is given, with a guess for what is not."""
    air_c = site.weather["air_temperature_c"]
    if site.period and not site.has_year:
        known_c = daily_c(air_c[: site.period.stop])
        day_air_c = completed_year_c(known_c, site.times[0].day_of_year, site.latitude_deg)
    else:
        day_air_c = daily_c(air_c)
    guess = guess_start(lake.basin, day_air_c, lake.start_ice_m)
    if given := lake.start_profile:
        if lake.start_ice_m is None and guess.ice_m > 0.0 and given.temperature_c[0] < ICY_SURFACE_C:
            site.warn(say("It starts without ice, though its water and the season suggest ice. Give start_ice_m."))
        start_c = np.interp(lake.basin.depth_m, given.depth_m, given.temperature_c)
        return Guess(start_c, guess.yearly_c, lake.start_ice_m or 0.0)
    if site.period and not site.has_year:
        site.warn(
            say(
                "Its water at the start is guessed from less than a year of weather, and may be several degrees off. "
                "Give start_profile, or a year of weather to warm up on."
            )
        )
    if site.period and site.period.start == 0 and lake.start_ice_m is None and guess.ice_m > 0.0:
        site.note(say("Its ice at the start is guessed from the air as {ice_m:.2f} m.", ice_m=guess.ice_m))
    return guess


def _feed_river(site: Site, river: River | None, volume_m3: float) -> None:
    """Give the lake its river's flow and temperature in each hour."""
    if river is None:
        nothing = np.zeros(len(site.times))
        site.feed("river_m3_per_s", nothing)
        site.feed("river_c", nothing)
        return
    flow_m3_per_s = _by_hour(site, river, river.given(FLOW_KEYS)[0])
    site.feed("river_m3_per_s", flow_m3_per_s)
    if keys := river.given(TEMPERATURE_KEYS):
        site.feed("river_c", np.maximum(_by_hour(site, river, keys[0]), 0.0))
    else:
        site.feed("river_c", usual_river_c(site.weather["air_temperature_c"]))
        site.note(say("Its river is assumed to have the mean air temperature of the last week, and at least 0 °C."))
    daily_m3 = flow_m3_per_s[site.period or slice(None)].mean() * SECONDS_PER_DAY
    if daily_m3 * LEAST_RENEWAL_DAYS > volume_m3:
        site.warn(
            say(
                "Its river changes its water in {days:.2g} days. The model leaves out the stirring by such a current, "
                "so the deep water may come out too warm in winter. Use a water_temperature with the river's values.",
                days=volume_m3 / daily_m3,
            )
        )


def _by_hour(site: Site, river: River, key: str) -> Vector:
    """Return a setting that is one number, twelve months or a measured series."""
    given = getattr(river, key)
    if isinstance(given, Measured):
        return measured_at(site, given, key=f"river.{key}")
    return np.broadcast_to(given, 12)[site.months - 1]
