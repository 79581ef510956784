"""Seeded random plants in which heat branches and joins, and heat pumps share a source.

To try many: python -m tests.simulation.random_networks 5000
"""

import copy
import random
import sys

import hpsim
from hpsim.inputs.bundled import bundled
from hpsim.simulation.result import source_holds
from tests.simulation import random_plants as parts

SAME = ("heat_delivered_kwh", "cooling_delivered_kwh", "electricity_kwh", "fuel_kwh", "source_heat_kwh")


def renamed(plant, old, new):
    plant.components[new] = plant.components.pop(old)
    return new


def add_heat_pumps(plant, count):
    """Add heat pumps of any kind. Those on brine share a source, and some have more in a loop of their own."""
    dice, fluid, names = plant.dice, plant.dice.choice(parts.FLUIDS), []
    shared = ["first", "second"][: dice.choice([1, 1, 1, 2])]
    own = parts.Draft(dice, plant.kw / count, plant.components, plant.connections)
    for number in range(count):
        name = f"hp{number}"
        if number and plant.maybe(0.15):
            names.append(plant.add(name, "air_heat_pump", **parts.typical(own, "air")))
            continue
        old = {"heat_kw": own.about(0.7 * own.kw), "drive": dice.choice(["electric", "engine", "absorption"])}
        machine = parts.typical(own, "brine") if plant.maybe(0.6) else old
        limits = {"min_brine_c": dice.uniform(-12, -4), "max_supply_c": dice.choice([50, 60, 60, 70])}
        names.append(plant.add(name, "heat_pump", fluid=fluid, brine_drop_k=dice.uniform(2, 5), **limits, **machine))
        if plant.maybe(0.15):
            plant.components[name]["blocked"] = [{"from_hour": 16, "to_hour": 19}]
        if plant.maybe(0.1):
            plant.components[name]["circulate"] = 1
        loop = shared if number == 0 or plant.maybe(0.8) else shared[:1]
        if plant.maybe(0.2):
            parts.pipe(own, f"pipe{number}")
            loop = dice.choice([[f"pipe{number}", *loop], [*loop, f"pipe{number}"]])
        plant.connections.append(" -> ".join(f"{each}.brine" for each in [name, *loop, name]))
    for name in shared:
        parts.source(plant, name)
    if plant.maybe(0.1):
        parts.solar_absorber(own, "roof")
        plant.add("recharger", "pump", fluid=fluid, flow_kg_per_s=0.03 * own.kw)
        plant.connections.append("recharger.brine -> roof.brine -> first.brine -> recharger.brine")
    return names


def lead_heat(plant, heads, loads, number, with_tanks):
    """Lead the heat from some ports to some loads: straight, or by a main, a buffer, a cylinder and a backup."""
    dice, lines = plant.dice, plant.connections
    tanks = dice.choice([(), (), ("buffer",), ("cylinder",), ("cylinder",), ("cylinder", "buffer"), ("beside",)])
    volumes = [plant.about(0.03 * plant.kw, 5) for _ in tanks]
    if plant.maybe(0.15):
        main = plant.add(f"main{number}", "heat_main", length_m=plant.about(3 * plant.kw))
        lines += [f"{head} -> {main}.heat" for head in heads]
        heads = [f"{main}.heat"]
    takers = [f"{load}.heat" for load in loads]
    if plant.maybe(0.8):
        backup = renamed(plant, parts.backup(plant), f"backup{number}")
        lines += [f"{backup}.heat -> {taker}" for taker in takers]
        takers = [f"{backup}.heat"]
    givers = [] if with_tanks and "buffer" in tanks else list(heads)
    for kind, volume_m3 in zip(tanks, volumes, strict=True) if with_tanks else ():
        serves = "hot_water" if kind == "cylinder" else "heating" if "cylinder" in tanks else "all"
        tank = plant.add(f"{kind}{number}", "buffer_tank", volume_m3=volume_m3, serves=serves)
        lines += [f"{head} -> {tank}.charge" for head in heads]
        givers.append(f"{tank}.heat")
    lines += [f"{giver} -> {taker}" for giver in givers for taker in takers]


def draw(seed, with_tanks=True, as_at_first=False):
    """Return a network's tables. Without tanks it is otherwise the same."""
    dice = random.Random(seed)
    plant = parts.Draft(dice, kw=8 * 25 ** dice.random(), as_at_first=as_at_first)
    loads, count = [], dice.randint(1, 3)
    for number in range(count):
        dice.choice(parts.LOADS)(parts.Draft(dice, plant.kw / count, plant.components))
        loads.append(renamed(plant, "load", f"load{number}"))
    pumps = add_heat_pumps(plant, dice.randint(1, 3))
    ports = [f"{name}.heat" for name in pumps]
    layout = dice.choice(["cascade", "parallel", "own"])
    if layout == "own" and len(pumps) == count:
        for number in range(count):
            lead_heat(plant, [ports[number]], [loads[number]], number, with_tanks)
    elif layout == "parallel":
        lead_heat(plant, ports, loads, 0, with_tanks)
    else:
        plant.connections += [" -> ".join(ports)] if len(ports) > 1 else []
        for number, some in enumerate([loads] if plant.maybe() else [[load] for load in loads]):
            lead_heat(plant, ports[-1:], some, number, with_tanks)
    for number in range(dice.choice([0, 0, 1, 2])):
        months = [kwh * plant.kw for kwh in (15, 15, 15, 20, 40, 60, 80, 70, 30, 15, 15, 15)]
        plant.add(f"rooms{number}", "cooling_load", monthly_kwh=months, supply_c=dice.uniform(6, 18))
        plant.connections.append(f"{dice.choice(pumps)}.cold -> rooms{number}.cold")
    return {
        "weather": {"climate": dice.choice(list(bundled("weather")))},
        "simulation": {"start": dice.choice(["01-01", "07-01", "11-01"]), "step": "1h"},
        "plant": {"connections": plant.connections},
        "components": plant.components,
    }


def halved(tables):
    """Return the plant with its first house cut in two, if it has one."""
    tables = copy.deepcopy(tables)
    components, lines = tables["components"], tables["plant"]["connections"]
    name = next((name for name, table in components.items() if table["type"] == "house_load"), None)
    if name:
        components[name] |= {"heat_loss_w_per_k": 50, "hot_water_kwh": components[name]["hot_water_kwh"] / 2}
        components["half"] = components[name]
        lines += [line.replace(f"{name}.", "half.") for line in lines if f"{name}." in line]
        return tables
    return None


def shuffled(tables, seed):
    components = list(tables["components"].items())
    random.Random(seed).shuffle(components)
    return tables | {"components": dict(components)}


def differences(what, one, other, share):
    measure_kwh = one["heat_demand_kwh"]
    for key in SAME:
        if abs(one[key] - other[key]) > share * measure_kwh:
            yield f"{what} gives {other[key]:.8g} as {key}, and not {one[key]:.8g}"


def faults(seed, as_at_first=False):
    """Yield a sentence for each thing that does not hold."""
    tables = draw(seed, as_at_first=as_at_first)
    result = hpsim.run(tables)
    year = result.summary
    if not year["energy_balance_error"] < 1e-8:
        yield f"the ledger is out by {year['energy_balance_error']:.1e}"
    yield from parts.beyond_limits(result)
    for name in (name for name in tables["components"] if name.startswith(("load", "rooms"))):
        prefix = "cooling_" if name.startswith("rooms") else ""
        demand_w, got_w = (result.series[f"{name}.{prefix}{key}_w"] for key in ("demand", "delivered"))
        if (got_w - demand_w).max() > 1e-6 * demand_w.max() or got_w.min() < -1e-6 * demand_w.max():
            yield f"{name} gets more than it wants, or less than nothing"
    if seed % 2 and (halves := halved(tables)):
        # At a heat pump's frost guard an hour may have two solutions, and rounding then chooses between them.
        share = 1e-6 if source_holds(result) else 1e-3
        yield from differences("a house in two halves", year, hpsim.run(halves).summary, share)
    else:
        yield from differences("another order of names", year, hpsim.run(shuffled(tables, seed)).summary, 1e-6)
    # A tank's losses help to empty a source that is too small, and the backup then takes over sooner.
    if (plain := draw(seed, False, as_at_first)) != tables and source_holds(result):
        without = hpsim.run(plain).summary["components"]
        peak_kw = sum(result.series[f"{name}.demand_w"] for name in without if name.startswith("load")).max() / 1e3
        for name in (name for name in without if name.startswith("backup")):
            raised_kw = year["components"][name]["peak_heat_kw"] - without[name]["peak_heat_kw"]
            if raised_kw > 0.05 * peak_kw:
                yield f"tanks raise the peak of {name} by {raised_kw / peak_kw:.1%} of the peak demand"


if __name__ == "__main__":
    parts.main(*map(int, sys.argv[1:]), faults=faults)
