"""Puts an option's kits together, as the tables that they add to today's."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from hpsim.errors import InputError
from hpsim.projects.kits import Kit
from hpsim.projects.piping import connections_with
from hpsim.projects.pricing import priced_item, tariff_parts
from hpsim.scenario.layers import Layer, Tables, blaming, has_key, merged, removes, value_at
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.options import ProjectLimits
from hpsim.scenario.sizing import SITE_COST, USUAL_LIMITS
from hpsim.simulation.meter import WATTS_PER_AMPERE
from hpsim.simulation.result import record_of
from hpsim.simulation.running import simulate
from hpsim.simulation.timeline import LONGEST_SINGLE_YEAR_H
from hpsim.units import HOURS_PER_DAY

# Assumed: much of a plant's price is fixed, so its sizes must fall faster than its investment. But not below this.
SHRINKING_POWER, LEAST_LOW_SHARE = 3, 0.02


def low_share_for(option: Scenario, most: float | None) -> float:
    """Return the factor on the low ends of the kits' ranges. It is below 1 if the first sizes cost over ``most``."""
    economics = definition(option).file.economics
    if most is None or economics is None:
        return 1.0
    units = economics.units(option.setting, "economics")
    investment = (1 + economics.vat) * sum(item.price * units[name] for name, item in economics.investments.items())
    return max((most / investment) ** SHRINKING_POWER, LEAST_LOW_SHARE) if investment > most else 1.0


def tables_of_kits(
    project: Scenario, found: Sequence[tuple[Kit, list[Layer]]], own: Tables, low_share: float
) -> Tables:
    """Return what the kits add to today's tables."""
    # Of kits that share a part, the last decides: the last source, and after it a kit that is there to change the part.
    found = sorted(found, key=lambda each: (bool(each[0].joins.needs), each[0].joins.place))
    inside, kits = definition(project), [kit for kit, _ in found]
    today, limits = merged(inside.layers), inside.file.limits
    known = load_of(project) | {key: math.inf if value is None else value for key, value in limits}
    known |= {name: number for kit in kits for name, number in kit.shared.items()} | {"low_share": low_share}
    parts = []
    for kit, layers in found:
        with blaming(layers):
            parts.append(kit.for_load(known))
    components = _components(today, kits, parts)
    gone = [name for name in inside.parts if value_at(own, f"components.{name}") is False]
    serves = {kit.joins.tank: components[kit.joins.tank].get("serves", "all") for kit in kits if kit.joins.tank}
    investments = merged([Layer("", each["investments"]) for each in parts])
    currency = value_at(own, "economics.currency") or project.setting("economics.currency")
    if twice := [name for name in investments if has_key(today, f"economics.investments.{name}")]:
        raise InputError(
            f"They have an investment {twice[0]}, and so has today's heating. Rename today's. If it is meant for the "
            "kits, begin its key with all_options."
        )
    in_order = [name for kit in sorted(kits, key=lambda kit: not kit.joins.heat) for name in kit.investments]
    priced = {name: priced_item(name, investments[name], currency, own) for name in in_order if name in investments}
    checks = [each for kit in kits for each in kit.checks]
    checks += [each for kit in kits if any(tariff_parts(today, [kit]).values()) for each in kit.price_checks]
    tables = {
        "components": components,
        "plant": {
            "connections": connections_with(inside.wiring, kits, gone, serves),
            "expected": [*inside.file.plant.expected, *(each for kit in kits for each in kit.expected)],
        },
        "economics": {"investments": priced | dict.fromkeys(_investments_in(today, gone))} | tariff_parts(today, kits),
        "simulation": _simulation(project, today, parts),
        "report": {"checks": list(dict.fromkeys([*inside.file.report.checks, *checks]))},
    }
    vary = {key: values for each in parts for key, values in each["sizing"].get("vary", {}).items()}
    # A size that the option gives is meant, and is not searched for.
    vary = {key: values for key, values in vary.items() if values and not has_key(own, key) and values[0] < values[-1]}
    kept = [*USUAL_LIMITS, *(text for each in parts for text in each["sizing"].get("limits", ()))]
    kept += [*(inside.file.sizing.limits if inside.file.sizing else ()), *_limit_texts(limits, kits)]
    sizing = {"vary": vary, "limits": list(dict.fromkeys(kept)), "cost": SITE_COST}
    return tables | {"sizing": sizing | {"cold_year": value_at(today, "sizing.cold_year")}}


def _components(today: Tables, kits: Sequence[Kit], parts: Sequence[Tables]) -> Tables:
    """Kits may share a part, as two sources do their heat pump. A part of today's plant is never taken for one."""
    components: Tables = {}
    taken = {name.lower() for name in today["components"]}
    for kit, tables in zip(kits, parts, strict=True):
        for name, table in tables["components"].items():
            if name.lower() in taken:
                raise InputError(f"The kit “{kit.name}” has a part {name}, and so has today's plant. Rename today's.")
            old = components.get(name, {})
            if name in kit.joins.needs and not old:
                raise InputError(f"The kit “{kit.name}” changes {name}, which no other kit brings. Add one that does.")
            if table.get("type", old.get("type")) != old.get("type", table.get("type")):
                raise InputError(
                    f"The kit “{kit.name}” cannot be added to those before it: each has its own {name}. To have both, "
                    "give the option its own components and plant.connections."
                )
            components[name] = old | {key: None if removes(each, old.get(key)) else each for key, each in table.items()}
    for tables in parts:  # what a kit asks of a store's heat pump stands, though the store's kit comes after it
        for name, table in tables["beside_a_store"].get("components", {}).items():
            components |= {name: components[name] | table} if table else {}
    return {name: {key: value for key, value in own.items() if value is not None} for name, own in components.items()}


def _investments_in(today: Tables, gone: Sequence[str]) -> Iterator[str]:
    """Yield today's investments in parts that the option removes."""
    for name, item in (value_at(today, "economics.investments") or {}).items():
        if name in gone or any(f"components.{part}." in str(item.get("per")) for part in gone):
            yield name


def _simulation(project: Scenario, today: Tables, parts: Sequence[Tables]) -> Tables:
    """Return the most years that a kit needs. The project's own stay, and a long record of weather is run as it is."""
    wanted = {
        key: max(each["simulation"].get(key, 0) for each in parts) for tables in parts for key in tables["simulation"]
    }
    if len(project.weather.hours) > LONGEST_SINGLE_YEAR_H and "years" in wanted:
        wanted["warmup_years"] = max(wanted.get("warmup_years", 0), wanted.pop("years") - 1)
    return {key: years for key, years in wanted.items() if not has_key(today, f"simulation.{key}")}


def _limit_texts(limits: ProjectLimits, kits: Sequence[Kit]) -> Iterator[str]:
    for key, bound in limits:
        of_kits = [kit.limits[key] for kit in kits if key in kit.limits]
        for figure in [] if bound is None else of_kits if key.endswith("_area_m2") else [key]:
            yield f"{figure} <= {bound:.12g}"
    if limits.main_fuse_a:  # fuses come in steps, from which a search cannot tell which way to go
        yield f"peak_import_kw <= {limits.main_fuse_a * WATTS_PER_AMPERE / 1e3:.12g}"


@lru_cache(maxsize=4)  # all of a project's options ask
def load_of(project: Scenario) -> dict[str, float]:
    """Return what a kit's formulas know of the site, from a year of today's plant."""
    one_year = {"economics": None, "sizing": None, "options": None, "control": None, "simulation": None}
    run = simulate(with_layers(project, [Layer(definition(project).layers[-1].origin, one_year)]))
    record, year = record_of(run), run.summary
    if not year["heat_demand_kwh"]:
        raise InputError("Today's plant has no demand for heat, which the kits' sizes could follow.")
    heat_w, air_c = record.total_w("heat_demand"), record.timeline.arrays["air_temperature_c"]
    hot_water_kwh = sum(each.get("hot_water_demand_kwh") or 0.0 for each in year["components"].values())
    return {
        "peak_kw": float(heat_w.reshape(-1, HOURS_PER_DAY // record.step_h).mean(axis=1).max()) / 1e3,
        "heat_mwh": year["heat_demand_kwh"] / 1e3,
        "hot_water_mwh": hot_water_kwh / 1e3,
        "cooling_kw": float(record.total_w("cooling_demand").max()) / 1e3,
        "electricity_mwh": (year["grid_import_kwh"] - year["electricity_kwh"]) / 1e3,
        "electricity_kw": float(record.total_w("other_electricity").max()) / 1e3,
        "mean_air_c": float(air_c.mean()),
        "coldest_air_c": float(air_c.min()),
    }
