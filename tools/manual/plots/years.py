"""A simulated year of each model. A plot is named after its function, as its page is."""

import re
import tomllib
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import hpsim
from hpsim.design.ground.frost import load_model
from hpsim.documents.charts import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION
from hpsim.physics.ground.frost_front import centres, frost_depths_m, soil_temperatures_c
from hpsim.units import HOURS_PER_DAY
from tools.manual import DOCS
from tools.manual.plots.drawing import TEMPERATURE, area, line, panels, save, stack, styled, year_panels

DAYS = 365
HEAT = "Heat (kW)"


def draw_years() -> None:
    """Draw every plot."""
    with styled():
        for plot in PLOTS:
            save(plot(), f"{plot.__name__.replace('_', '-')}-year")


@cache
def _days(scenario: str) -> pd.DataFrame:
    """Return the daily series of a ready scenario, or of the file with this name that a model's page shows."""
    source = scenario
    if scenario.endswith(".toml"):
        pages = "".join(page.read_text(encoding="utf-8") for page in (DOCS / "models").glob("*.md"))
        (code,) = re.findall(rf"^# {re.escape(scenario)}\n(.*?)^```", pages, re.DOTALL | re.MULTILINE)
        source = tomllib.loads(code)
    return hpsim.run(hpsim.load(source, {"simulation.step": "1d"})).series


def _air(panel: Axes, days: pd.DataFrame) -> None:
    line(panel, days["weather.air_temperature_c"], "Outdoor air", "#B5BCC4")


def _brine(panel: Axes, days: pd.DataFrame) -> None:
    line(panel, days["heat_pump.brine_in_c"], "Brine to the heat pump", BLUE)


def ice_store() -> Axes:
    days = _days("r107-standard")
    ice, temperature = year_panels("Depth (m)", TEMPERATURE)
    area(ice, days["store.slush_depth_m"], "Slush", SKY)
    area(ice, days["store.compact_ice_m"], "Compact ice", BLUE)
    ice.set_ylim(4, 0)
    _air(temperature, days)
    line(temperature, days["store.water_temperature_c"], "Water", VERMILION)
    _brine(temperature, days)
    return ice


def ice_tank() -> Axes:
    days = _days("flats-ice-tank")
    ice, temperature = year_panels("Ice (% of the water)", TEMPERATURE)
    area(ice, 100 * days["tank.ice_fraction"], "Ice", SKY)
    ice.set_ylim(0, 100)
    _air(temperature, days)
    line(temperature, days["tank.water_temperature_c"], "Water", VERMILION)
    line(temperature, days["heat_pump.brine_out_c"], "Brine from the heat pump", BLUE)
    return ice


def lake() -> Axes:
    days = _days("lake-villa")
    ice, water = year_panels("Thickness (m)", "Depth (m)")
    area(ice, days["lake.ice_m"], "Ice", SKY)
    line(ice, days["lake.snow_depth_m"], "Snow on the ice", "black")
    layers = days.filter(like="lake.temperature_c[")
    depths_m = layers.columns.str.extract(r"\[([\d.]+)", expand=False).astype(float)
    field = water.contourf(days.index, depths_m, layers.T, [0, *range(1, 24, 2)], cmap="RdYlBu_r", extend="max")
    water.figure.colorbar(field, label=TEMPERATURE, pad=0.01)
    water.invert_yaxis()
    return ice


def lake_collector() -> Axes:
    days = _days("lake-villa")
    ice, temperature = year_panels("Thickness (mm)", TEMPERATURE)
    diameter_mm = 1e3 * days["collector.ice_diameter_m"]
    area(ice, (diameter_mm - diameter_mm.min()) / 2, "Thickest ice on the hose", SKY)
    _air(temperature, days)
    line(temperature, days["collector.water_temperature_c"], "Water at the hose", VERMILION)
    _brine(temperature, days)
    return ice


def wind_convector() -> Axes:
    days = _days("wind-convector-villa")
    frost, defrosts, temperature = year_panels("Thickness (mm)", "Number a day", TEMPERATURE)
    area(frost, days["convector.frost_mm"], "Frost at midnight", SKY)
    defrosts.bar(days.index, HOURS_PER_DAY * days["convector.defrosts_per_h"], 1.0, label="Defrosts", color=VERMILION)
    _air(temperature, days)
    _brine(temperature, days)
    return frost


def solar_absorber() -> Axes:
    days = _days("solar-ice-store")
    area_m2 = hpsim.load("solar-ice-store").setting("components.absorber.area_m2")
    heat, temperature = year_panels("Power (W/m²)", TEMPERATURE)
    area(heat, days["absorber.heat_w"] / area_m2, "Heat to the brine", GREEN)
    line(heat, days["absorber.irradiance_w_per_m2"], "Sun on the absorber", ORANGE)
    _air(temperature, days)
    line(temperature, days["store.water_temperature_c"], "Water in the store", VERMILION)
    return heat


def exhaust_air() -> Axes:
    days = _days("flats-exhaust-air")
    heat, temperature = year_panels(HEAT, TEMPERATURE)
    latent_kw = days["exhaust.latent_heat_w"] / 1e3
    sensible_kw = days["exhaust.heat_w"] / 1e3 - latent_kw
    stack(heat, [(sensible_kw, "From cooling the air", GREEN), (latent_kw, "From its moisture", SKY)])
    _air(temperature, days)
    line(temperature, days["exhaust.leaving_c"], "Air that leaves the coil", VERMILION)
    _brine(temperature, days)
    return heat


def dry_cooler() -> Axes:
    kw = _days("server-hall.toml") / 1e3
    cooling, electricity = year_panels("Cooling (kW)", "Electricity (kW)")
    free_kw = kw["machine.passive_cooling_w"]
    stack(cooling, [(free_kw, "Free cooling", SKY), (kw["machine.cooling_w"] - free_kw, "By the compressor", BLUE)])
    line(electricity, kw["machine.electricity_w"], "Compressor", BLUE)
    line(electricity, kw["cooler.fan_w"], "Fans", VERMILION)
    return cooling


def _water_stream(scenario: str, name: str) -> Axes:
    days = _days(scenario)
    heat, temperature = year_panels(HEAT, TEMPERATURE)
    area(heat, days[f"{name}.heat_w"] / 1e3, "Heat to the brine", GREEN)
    line(temperature, days[f"{name}.source_c"], "Water in", VERMILION)
    line(temperature, days[f"{name}.leaving_c"], "Water returned", ORANGE)
    line(temperature, days["heat_pump.brine_out_c"], "Brine from the heat pump", BLUE)
    return heat


def groundwater() -> Axes:
    return _water_stream("flats-groundwater", "wells")


def waste_heat() -> Axes:
    return _water_stream("flats-sewage", "sewer")


def borehole_field() -> Axes:
    days = _days("flats-boreholes")
    years_c = days["boreholes.fluid_c"].to_numpy().reshape(-1, DAYS)
    seasons, decades = panels(TEMPERATURE, TEMPERATURE, same_time=False)
    first_days = days.index[:DAYS]
    line(seasons, pd.Series(years_c[0]), "Mean brine in year 1", VERMILION)
    line(seasons, pd.Series(years_c[-1]), f"In year {len(years_c)}", BLUE)
    seasons.set_xticks(np.flatnonzero(first_days.day == 1), first_days[first_days.day == 1].strftime("%b"))
    numbers = np.arange(len(years_c)) + 1
    line(decades, pd.Series(np.nanmin(years_c, axis=1), numbers), "Mean brine on the coldest day", BLUE, "o-")
    decades.set(xlabel="Year", xlim=(0, len(years_c) + 1))
    return seasons


def ground_loop() -> Axes:
    days = _days("villa-ground-loop").iloc[-DAYS:]
    frost, temperature = year_panels("Distance (m)", TEMPERATURE)
    area(frost, days["loop.frost_depth_m"], "Depth of the frost", SKY)
    line(frost, days["loop.frost_reach_m"], "Its reach sideways from a hose", "black")
    _air(temperature, days)
    line(temperature, days["loop.fluid_c"], "Mean brine", BLUE)
    return frost


def ground() -> Axes:
    model = load_model("undisturbed")
    fields_c, fronts_m = [], []
    for day in range(DAYS):
        model.advance(day * HOURS_PER_DAY, (day + 1) * HOURS_PER_DAY)
        fields_c.append(np.ravel(soil_temperatures_c(model.section, model.ground)).copy())
        fronts_m.append(frost_depths_m(model.section, model.ground)[0])
    dates = pd.date_range(f"2001-{model.forcing.days[0]}", periods=DAYS)
    (soil,) = year_panels("Depth (m)")
    soil.figure.set_figheight(3.0)
    depths_m = centres(model.section.z_edges_m)
    field = soil.contourf(dates, depths_m, np.transpose(fields_c), np.arange(-16, 17, 2), cmap="RdBu_r")
    soil.figure.colorbar(field, label=TEMPERATURE, pad=0.01)
    line(soil, pd.Series(fronts_m, dates).replace(0.0, np.nan), "Lower edge of the frost", "black")
    soil.set_ylim(3, 0)
    return soil


def pipe() -> Axes:
    days = _days("mains.toml")
    heat, temperature = year_panels(HEAT, TEMPERATURE)
    area(heat, days["to_lake.heat_w"] / 1e3, "Heat from the ground to the brine", GREEN)
    _air(temperature, days)
    line(temperature, days["to_lake.ground_temperature_c"], "Undisturbed ground", VERMILION)
    line(temperature, days["heat_pump.brine_out_c"], "Brine into the pipe", BLUE)
    return heat


def heat_pump() -> Axes:
    days = _days("flats-air")
    cop, temperature = year_panels("COP", TEMPERATURE)
    for use, label, colour in (("heating", "Space heating", VERMILION), ("hot_water", "Hot water", PURPLE)):
        heat_w = days[f"heat_pump.{use}_w"]
        line(cop, (heat_w / days[f"heat_pump.{use}_drive_w"]).where(heat_w > 0), label, colour)
    cop.set_ylim(bottom=0)
    _air(temperature, days)
    return cop


def building() -> Axes:
    days = _days("house-ice-tank")
    power, temperature = year_panels("Power (kW)", TEMPERATURE)
    area(power, (days["house.demand_w"] - days["house.hot_water_demand_w"]) / 1e3, "Space heating", VERMILION)
    area(power, -days["house.cooling_demand_w"] / 1e3, "Cooling", BLUE)
    line(power, days["house.sun_w"] / 1e3, "Heat from the sun", "black")
    _air(temperature, days)
    line(temperature, days["house.room_c"], "Room", VERMILION)
    return power


def loads() -> Axes:
    kw = _days("flats-air") / 1e3
    demand, supply = year_panels("Demand (kW)", "Production (kW)")
    hot_water_kw = kw["flats.hot_water_demand_w"]
    heating_kw = kw["flats.demand_w"] - hot_water_kw
    stack(demand, [(hot_water_kw, "Hot water", PURPLE), (heating_kw, "Space heating", VERMILION)])
    bought_kw = kw["district_heating.heat_w"]
    stack(supply, [(kw["heat_pump.heat_w"], "Heat pump", GREEN), (bought_kw, "District heating", ORANGE)])
    return demand


def pool() -> Axes:
    days = _days("baths.toml")
    heat, temperature = year_panels(HEAT, TEMPERATURE)
    stack(heat, [(days["heat_pump.heat_w"] / 1e3, "Heat pump", GREEN), (days["boiler.heat_w"] / 1e3, "Boiler", ORANGE)])
    _air(temperature, days)
    line(temperature, days["pool.temperature_c"].where(days["pool.stored_j"] > 0), "Pool", VERMILION)
    line(temperature, days["collector.water_c"], "Lake at the intake", BLUE)
    return heat


def buffer_tank() -> Axes:
    days = _days("solar-tank.toml")
    heat, temperature = year_panels(HEAT, TEMPERATURE)
    coil_kw, charge_kw = days["tank.coil_w"] / 1e3, days["tank.charge_w"] / 1e3
    stack(heat, [(coil_kw, "From the solar coil", ORANGE), (charge_kw, "From the heat pump", GREEN)])
    line(temperature, days["tank.top_c"], "Top at midnight", VERMILION)
    line(temperature, days["tank.bottom_c"], "Bottom at midnight", BLUE)
    return heat


PLOTS = (
    *(heat_pump, building, loads, pool, buffer_tank),
    *(borehole_field, ground_loop, ice_store, ice_tank, lake, lake_collector, wind_convector, solar_absorber),
    *(exhaust_air, dry_cooler, groundwater, waste_heat),
    *(pipe, ground),
)
