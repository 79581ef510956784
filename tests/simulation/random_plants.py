"""Seeded random plants, and what must hold for every one of them.

A new model joins by a function in one of the lists. To try many: python -m tests.simulation.random_plants 5000
"""

import random
import sys
from dataclasses import dataclass, field

import numpy as np

import hpsim
from hpsim.catalogue.use import USES
from hpsim.inputs.bundled import bundled
from hpsim.simulation.result import record_of

FLUIDS = "ethylene-glycol-40", "ethylene-glycol-30", "propylene-glycol-33", "calcium-chloride-27"
ZERO_C_K = 273.15


@dataclass
class Draft:
    """A plant as it is put together. ``larger`` changes the settings that make its source larger."""

    dice: random.Random
    kw: float  # about the peak demand
    components: dict = field(default_factory=dict)
    connections: list = field(default_factory=list)
    larger: dict = field(default_factory=dict)
    as_at_first: bool = False  # without the later models, so that a seed that once found a fault keeps its plant

    def add(self, name, kind, **settings):
        self.components[name] = {"type": kind, **settings}
        return name

    def grows(self, name, key):
        self.larger[f"components.{name}.{key}"] = 2 * self.components[name][key]

    def about(self, value, times=2.0):
        return value * times ** self.dice.uniform(-1, 1)

    def maybe(self, chance=0.5):
        return self.dice.random() < chance


def ice_store(plant, name):
    side_m = plant.dice.uniform(10, 26)
    plant.add(
        name,
        "ice_store",
        modules=max(1, round(plant.about(plant.kw / 40))),
        width_m=side_m,
        length_m=side_m,
        depth_m=plant.dice.uniform(2.5, 4),
        hoses=plant.dice.randint(1, 15),
        soil=plant.dice.choice(["silty-sand", "granite"]),
        slush_water_share=plant.dice.uniform(0.25, 0.45),
    )
    plant.grows(name, "length_m")
    plant.grows(name, "hoses")


def ice_tank(plant, name):
    plant.add(
        name,
        "ice_tank",
        volume_m3=plant.about(4 * plant.kw, 4),
        exchanger=plant.dice.choice(["pe-coils", "close-coils", "capillary-mats", "steel-plates"]),
        buried=plant.maybe(0.7),
        ice_fraction_limit=plant.dice.choice([0.6, 0.85, 1]),
    )
    plant.grows(name, "volume_m3")


def lake_collector(plant, name):
    limit = {"ice_limit_m": plant.dice.uniform(0.1, 0.4)} if plant.maybe() else {}
    hoses = max(1, round(plant.kw / 10))
    plant.add(name, "lake_collector", hoses=hoses, hose_length_m=plant.about(250), depth_m=2, **limit)
    if plant.maybe():
        lake = {"area_m2": plant.about(1e4 * plant.kw), "max_depth_m": plant.dice.uniform(4, 15)}
        if lake["max_depth_m"] > 10:
            lake["river"] = {"flow_m3_per_s": 1e-6 * lake["area_m2"]}
        plant.add(f"{name}_lake", "lake", **lake)
    else:
        plant.add(f"{name}_lake", "water_temperature", constant_c=plant.dice.uniform(0, 6))
    plant.connections.append(f"{name}_lake.water -> {name}.water")
    plant.grows(name, "hose_length_m")


def wind_convector(plant, name):
    model, defrost = plant.dice.choice(["cylinder", "finned", "plastic"]), plant.dice.choice(["quick", "slow", "none"])
    plant.add(name, "wind_convector", units=max(1, round(plant.about(plant.kw / 3))), model=model, defrost=defrost)
    plant.grows(name, "units")


def solar_absorber(plant, name):
    absorber = plant.dice.choice(["glazed", "unglazed"])
    plant.add(name, "solar_absorber", area_m2=plant.about(5 * plant.kw), absorber=absorber)
    plant.grows(name, "area_m2")


def pipe(plant, name):
    plant.add(name, "pipe", length_m=plant.about(200), pipes=max(1, round(plant.kw / 4)))
    plant.grows(name, "length_m")


def borehole_field(plant, name):
    holes = plant.about(plant.kw / 8)
    rows = plant.dice.randint(1, max(1, round(holes**0.5)))
    tested = {"resistance_m_k_per_w": plant.about(0.1, 1.5)} if plant.maybe(0.3) else {}
    plant.add(
        name,
        "borehole_field",
        rows=rows,
        columns=max(1, round(holes / rows)),
        spacing_m=plant.about(10),
        length_m=plant.about(160),
        filling=plant.dice.choice(["water", "grout"]),
        short_time_capacity=plant.maybe(0.8),
        **tested,
    )
    plant.grows(name, "length_m")
    if not plant.as_at_first and plant.maybe(0.35):
        scatter_holes(plant, plant.components[name])


def scatter_holes(plant, table):
    """Put a field's holes where a plot allows. They lean outwards, so they never cross."""
    dice, count = plant.dice, table.pop("rows") * table.pop("columns")
    del table["spacing_m"]
    table["positions_m"] = [[8 * hole + dice.uniform(0, 3), dice.uniform(0, 30)] for hole in range(min(count + 1, 8))]
    if plant.maybe(0.4):
        table["tilt_deg"] = dice.uniform(0, 15)
    elif plant.maybe():
        table["neighbours"] = [{"positions_m": [[-20, 0]], "length_m": 150, "heat_kwh": 15000}]


def ground_loop(plant, name):
    plant.add(
        name,
        "ground_loop",
        hoses=max(1, round(plant.kw / 8)),
        hose_length_m=plant.about(300),
        depth_m=plant.about(1.1, 1.5),
        spacing_m=plant.about(1.0),
        soil=plant.dice.choice(["silty-moraine", "silty-sand", "road-gravel"]),
    )
    plant.grows(name, "hose_length_m")


def exhaust_air(plant, name):
    flow = plant.about(plant.kw / 40, 3)
    night = {"from_hour": 22, "to_hour": 6, "flow_m3_per_s": plant.dice.choice([0, 0.5 * flow])}
    plant.add(
        name,
        "exhaust_air",
        flow_m3_per_s=flow,
        schedule=[night] if plant.maybe(0.3) else [],
        min_air_c=plant.dice.uniform(-4, 6),
        effectiveness=plant.dice.uniform(0.5, 0.95),
    )
    plant.grows(name, "flow_m3_per_s")
    free = [each for each, table in plant.components.items() if table["type"] == "building"]
    free = [each for each in free if not any(line.startswith(f"{each}.exhaust") for line in plant.connections)]
    if free:
        plant.connections.append(f"{free[0]}.exhaust -> {name}.air")


def dry_cooler(plant, name):
    plant.add(
        name,
        "dry_cooler",
        capacity_kw_per_k=plant.about(plant.kw / 10),
        duty=plant.dice.choice(["both", "both", "warming", "cooling"]),
        min_air_c=plant.dice.uniform(-10, 5),
        approach_k=plant.dice.choice([0, 2]),
    )
    plant.grows(name, "capacity_kw_per_k")


def groundwater(plant, name):
    plant.add(
        name,
        "groundwater",
        constant_c=plant.dice.uniform(4, 12),
        flow_m3_per_h=plant.about(plant.kw / 8, 3),
        max_change_k=plant.dice.uniform(3, 8),
        effectiveness=plant.dice.choice([0.5, 0.7, 1]),
    )
    plant.grows(name, "flow_m3_per_h")


def waste_heat(plant, name):
    key, size = plant.dice.choice([("power_kw", 0.5 * plant.kw), ("flow_m3_per_h", plant.kw / 15)])
    shifts = [{"days": "weekdays", "from_hour": 6, "to_hour": 22}] if plant.maybe(0.3) else []
    plant.add(name, "waste_heat", constant_c=plant.about(22, 2.5), available=shifts, **{key: plant.about(size, 3)})
    plant.grows(name, key)


SOURCES = [ice_store, ice_tank, lake_collector, wind_convector, solar_absorber, pipe, borehole_field, ground_loop]
# These cannot give or take whatever heat is asked of them.
LIMITED_SOURCES = [exhaust_air, dry_cooler, groundwater, waste_heat]


def source(plant, name):
    plant.dice.choice(SOURCES if plant.as_at_first else SOURCES + LIMITED_SOURCES)(plant, name)


def brine_heat_pump(plant):
    dice = plant.dice
    if plant.maybe(0.25):
        machine = {"table": "example-10-kw", "units": max(1, round(plant.kw / 12))}
    else:
        machine = {"heat_kw": plant.about(0.7 * plant.kw), "drive": dice.choice(["electric", "engine", "absorption"])}
        if plant.maybe(0.2) and machine["drive"] == "electric":
            machine["heat_factor"] = dice.uniform(2, 7)
    with_sources(plant, **machine)


def typical(plant, source):
    name = f"{source}-{plant.dice.choice(['inverter', 'on-off'])}-{plant.dice.choice(['lower', 'median', 'upper'])}"
    return {"machine": name, "heat_kw": plant.about(0.7 * plant.kw), "units": plant.dice.choice([1, 1, 3])}


def typical_brine_heat_pump(plant):
    with_sources(plant, cooling=plant.dice.choice(["passive", "active", "both", "both"]), **typical(plant, "brine"))


def air_heat_pump(plant):
    serves = plant.dice.choice(["all", "all", "heating", "hot_water"])
    plant.add("hp", "air_heat_pump", serves=serves, min_air_c=plant.dice.uniform(-25, -5), **typical(plant, "air"))


def with_sources(plant, **machine):
    """Add a brine heat pump with one source, or with two in series or in parallel."""
    dice = plant.dice
    plant.add(
        "hp",
        "heat_pump",
        fluid=dice.choice(FLUIDS),
        min_brine_c=dice.uniform(-12, -4),
        brine_drop_k=dice.uniform(1.5, 5),
        max_supply_c=dice.choice([45, 55, 60, 70]),
        serves=dice.choice(["all", "all", "all", "heating", "hot_water"]),
        **machine,
    )
    source(plant, "first")
    if plant.maybe(0.65):
        plant.connections.append("hp.brine -> first.brine -> hp.brine")
        return
    source(plant, "second")
    plant.larger.clear()  # one of two sources may take heat from the other
    plant.components["hp"]["circulate"] = int(plant.maybe(0.3))
    if plant.maybe():
        plant.connections.append("hp.brine -> first.brine -> second.brine -> hp.brine")
    else:
        plant.add("fork", "splitter", shares=[dice.uniform(0.3, 1), 1])
        plant.add("join", "mixer")
        plant.connections.append("hp.brine -> fork.brine -> first.brine -> join.brine -> hp.brine")
        plant.connections.append("fork.brine -> second.brine -> join.brine")


def water_heat_pump(plant):
    plant.add("hp", "heat_pump", fluid=plant.dice.choice(["water", "ethanol-28"]), **typical(plant, "water"))
    plant.dice.choice([groundwater, waste_heat])(plant, "first")
    plant.connections.append("hp.brine -> first.brine -> hp.brine")


def lake_water_heat_pump(plant):
    plant.add("hp", "heat_pump", heat_kw=plant.about(plant.kw), fluid="water", min_brine_c=2, design_brine_c=5)
    plant.add("intake", "lake_intake")
    plant.add("lake", "lake", area_m2=plant.about(1e4 * plant.kw), max_depth_m=plant.dice.uniform(4, 15))
    plant.connections += ["hp.brine -> intake.brine -> hp.brine", "lake.water -> intake.water"]


# Each adds a component called hp.
HEAT_PUMPS = [*[brine_heat_pump] * 5, *[typical_brine_heat_pump] * 5, air_heat_pump, lake_water_heat_pump]


def house_load(plant):
    supply_c = plant.dice.uniform(32, 70)
    plant.add(
        "load",
        "house_load",
        dwellings=max(1, round(plant.kw / 4)),
        hot_water_kwh=plant.dice.choice([0, 2500, 5000]),
        hot_water_c=plant.dice.choice([45, 55, 60]),
        design_supply_c=supply_c,
        design_return_c=supply_c - plant.dice.uniform(4, 11),
    )


def house_with_real_hours(plant):
    house_load(plant)
    plant.components["load"] |= real_hours(plant)


def billed_load(plant):
    months = [plant.about(kwh * plant.kw, 1.1) for kwh in (400, 360, 320, 210, 100, 50, 50, 50, 100, 200, 290, 370)]
    plant.add("load", "billed_load", bills={"monthly": months, "year": 2022, "unit": "kWh"}, **real_hours(plant))


def real_hours(plant):
    circulation = {"circulation_share": plant.dice.choice([0, 0.3, 0.7, 1])} if plant.maybe() else {}
    return {"use": plant.dice.choice(list(USES)), "seed": plant.dice.randrange(100), **circulation}


def load_profile(plant):
    months = [kwh * plant.kw for kwh in (400, 360, 320, 210, 100, 50, 50, 50, 100, 200, 290, 370)]
    by_hour = [plant.dice.uniform(0, 1) for _ in range(24)]
    use = plant.dice.choice([{}, {"hot_water_kwh": 400 * plant.kw}, {"serves": "hot_water"}])
    plant.add("load", "load_profile", monthly_kwh=months, by_hour=by_hour, supply_c=plant.dice.uniform(35, 60), **use)


def pool(plant):
    plant.add("load", "pool", area_m2=plant.about(5 * plant.kw), **({"cover_hours": [20, 8]} if plant.maybe() else {}))


def building(plant):
    dice = plant.dice
    plant.add(
        "load",
        "building",
        floor_area_m2=plant.about(25 * plant.kw),
        age=dice.choice(["before-1960", "1980-1999", "new"]),
        mass=dice.choice(["none", "very-light", "medium", "very-heavy"]),
        use=dice.choice(["dwelling", "office"]),
        window_share=dice.uniform(0.1, 0.25),
        radiant_share=dice.choice([0, 0.5]),
        cooling_c=dice.uniform(21, 26),
        cooling_supply_c=dice.choice([7, 15, 18]),
        **({"setback_c": 16} if plant.maybe() else {}),
    )


# Each adds a component called load.
LOADS = [house_load, house_load, load_profile, pool, building, building]
# These draw hot water in sharp peaks, with a return that varies by the hour.
LOADS_WITH_DRAWS = [house_with_real_hours, billed_load]


def cooling(plant):
    """Cool the building, or a load of its own, from the heat pump, a chiller or both."""
    load = "load"
    if plant.components[load]["type"] != "building":
        months = [kwh * plant.kw for kwh in (5, 5, 10, 20, 60, 120, 160, 130, 50, 15, 5, 5)]
        load = plant.add("rooms", "cooling_load", monthly_kwh=months, supply_c=plant.dice.uniform(6, 18))
    row = plant.dice.choice([["hp"], ["hp"], ["hp", "chiller"], ["chiller"]])
    if "chiller" in row:
        plant.add("chiller", "chiller", cooling_kw=plant.about(0.3 * plant.kw))
    plant.connections.append(" -> ".join(f"{name}.cold" for name in [*row, load]))


def backup(plant):
    limit = {"heat_kw": plant.about(0.7 * plant.kw)} if plant.maybe(0.3) else {}
    if plant.maybe(0.3):
        return plant.add("backup", "district_heating", **limit)
    return plant.add("backup", "boiler", fuel=plant.dice.choice(["oil", "electricity"]), **limit)


def behind_the_meter(plant):
    """Add some of the parts that need no connection lines."""
    if plant.maybe(0.7):
        plant.add("panels", "photovoltaics", peak_kw=plant.about(0.5 * plant.kw, 4), snow=plant.maybe())
    if plant.maybe(0.7):
        use = plant.dice.choice(list(USES))
        plant.add("household", "electric_load", annual_kwh=plant.about(600 * plant.kw), use=use)
    if plant.maybe(0.7):
        leak = plant.dice.choice([0, 0.01])
        plant.add("battery", "battery", capacity_kwh=plant.about(plant.kw, 4), self_discharge_share=leak)


def draw(seed, as_at_first=False):
    """Return a plant's tables, and the changes that make its source larger."""
    dice = random.Random(seed)
    plant = Draft(dice, kw=4 * 50 ** dice.random(), as_at_first=as_at_first)
    dice.choice(LOADS if as_at_first else LOADS + LOADS_WITH_DRAWS)(plant)
    dice.choice(HEAT_PUMPS if as_at_first else [*HEAT_PUMPS, water_heat_pump])(plant)
    row = ["hp.heat"]
    if plant.maybe(0.3):
        serves = dice.choice(["all", "all", "heating", "hot_water"])
        plant.add("tank", "buffer_tank", volume_m3=plant.about(0.05 * plant.kw, 4), serves=serves)
        plant.components["tank"]["layers"] = dice.choice([1, 3, 10])
        plant.connections.append("hp.heat -> tank.charge")
        row = ["tank.heat"]
    if plant.maybe(0.7):
        row.append(f"{backup(plant)}.heat")
    plant.connections.append(" -> ".join([*row, "load.heat"]))
    if plant.maybe(0.7 if plant.components["load"]["type"] == "building" else 0.15):
        cooling(plant)
    if not as_at_first and plant.maybe(0.3):
        behind_the_meter(plant)
    tables = {
        "weather": {"climate": dice.choice(list(bundled("weather")))},
        "simulation": {"start": dice.choice(["01-01", "07-01", "11-01"]), "step": "1h"},
        "plant": {"connections": plant.connections},
        "components": plant.components,
    }
    return tables, plant.larger


def faults(seed, as_at_first=False):
    """Yield a sentence for each thing that does not hold."""
    tables, larger = draw(seed, as_at_first)
    scenario = hpsim.load(tables)
    hourly = hpsim.run(scenario)
    if not hourly.summary["energy_balance_error"] < 1e-8:
        yield f"the ledger is out by {hourly.summary['energy_balance_error']:.1e}"
    yield from beyond_limits(hourly)
    yield from _daily_differences(hourly.summary, hpsim.run(hpsim.load(scenario, {"simulation.step": "1d"})).summary)
    if larger:
        grown = hpsim.run(hpsim.load(scenario, larger))
        yield from beyond_limits(grown)
        small_kwh, large_kwh = (each.summary["components"]["hp"]["heat_kwh"] for each in (hourly, grown))
        # A larger source also warms more slowly in spring, which can cost a heat pump at full load a little.
        if large_kwh < 0.99 * small_kwh:
            yield f"a larger source gives {large_kwh:.0f} kWh, and the smaller {small_kwh:.0f}"


def beyond_limits(result):
    record, series, warnings = record_of(result), result.series, " ".join(result.summary["warnings"])
    for key in ("electricity_kwh", "fuel_kwh", "unmet_heat_kwh", "unmet_cooling_kwh", "cooling_electricity_kwh"):
        if result.summary[key] < 0:
            yield f"{key} is negative"
    if result.summary["heat_delivered_kwh"] > result.summary["heat_demand_kwh"] * (1 + 1e-9):
        yield "more heat is delivered than wanted"
    if result.summary["cooling_delivered_kwh"] > result.summary["cooling_demand_kwh"] * (1 + 1e-9):
        yield "more cooling is delivered than wanted"
    for name, component in record.components.items():
        depth_m = series.get(f"{name}.slush_depth_m")
        if depth_m is not None and depth_m.max() > component.fill_limit_m:
            yield f"the slush of {name} passes its fill limit"
    if "hp.brine_out_c" not in series:
        return
    freezing_c = record.components["hp"].brine.fluid.freezing_point_c
    if series[["hp.brine_in_c", "hp.brine_out_c"]].min().min() < freezing_c:
        yield "the brine in the heat pump is below its freezing point"
    for name, trace in record.traces.items():
        if "brine.outlet_c" in trace.columns:
            coldest_c = trace["brine.outlet_c"][trace["brine.share"] > 0].min(initial=np.inf)
            if coldest_c < freezing_c and "freezing point" not in warnings:
                yield f"the brine in {name} freezes without a warning"
    yield from _above_carnot(result)


def _above_carnot(result):
    """Hold the COP to Carnot's, in the hours in which the temperature that the heat pump delivers is known."""
    series, parts = result.series, record_of(result).components
    load = parts["load"]
    if "tank" in parts:
        return
    if "load.supply_c" in series:
        makes_hot_water = series["hp.hot_water_w"] > 0
        known = (series["load.hot_water_demand_w"] == 0) | (makes_hot_water & (series["hp.heating_w"] == 0))
        supply_c = np.where(makes_hot_water, load.hot_water_c, series["load.supply_c"])
    else:
        known = True
        supply_c = min(load.supply_c, getattr(load, "hot_water_c", np.inf))
    supply_c = np.minimum(supply_c, parts["hp"].max_supply_c)
    above = series["hp.running_heat_factor"] * (supply_c - series["hp.brine_out_c"]) > (supply_c + ZERO_C_K) * (
        1 + 1e-6
    )
    if (above & known).any():
        yield "the COP is above Carnot's"


def _daily_differences(hourly, daily):
    pairs = [(key, hourly[key], daily[key]) for key in hourly]
    for name, figures in hourly["components"].items():
        pairs += [(f"{name}.{key}", value, daily["components"][name][key]) for key, value in figures.items()]
    for key, by_hour, by_day in pairs:
        share = 0.03 if key.endswith("_kwh") else 0.05 if "peak" in key else None
        if share and by_hour is not None and abs(by_day - by_hour) > share * abs(by_hour):
            yield f"{key} is {by_day:g} by day and {by_hour:g} by hour"


def main(count, first=0, faults=faults):
    failed = 0
    for seed in range(first, first + count):
        try:
            found = list(faults(seed))
        except (hpsim.InputError, hpsim.SimulationError) as error:
            found = [str(error)]
        failed += bool(found)
        for fault in found:
            print(f"Plant {seed}: {fault}", flush=True)
    print(f"{failed} of {count} plants have a fault.")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
