"""Makes each of a project's options an ordinary scenario."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any, get_args

from hpsim.documents.words import joined
from hpsim.engine.accounts import EnergySource
from hpsim.errors import InputError, SettingError, suggest
from hpsim.projects.kits import Kit, kit_named, ready_kits
from hpsim.projects.piping import connections_with
from hpsim.scenario.layers import Layer, Tables, blaming, has_key, merged, override_layers, value_at
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.options import Option, ProjectLimits
from hpsim.scenario.sizing import USUAL_LIMITS
from hpsim.simulation.result import record_of
from hpsim.simulation.running import simulate
from hpsim.units import HOURS_PER_DAY

# What a kit's price rests on. It does not hold for a price that the user gives.
_OF_THE_EXAMPLE = ("example", "price_at_units", "size_exponent")
MOST_OVER_EXAMPLE = 4
_OF_KITS = ", its kits"
_ALL_COSTS = "site_annual_cost"


def options_of(project: Scenario) -> dict[str, Option]:
    """Return a project's options by their names. An ordinary scenario has none."""
    return definition(project).file.options


def today_of(project: Scenario) -> Scenario:
    """Return today's heating as it stands among its options: it is not sized, and has no other reference."""
    economics = {"economics": {"reference": None, "loan": None}} if definition(project).file.economics else {}
    return with_layers(project, [Layer(definition(project).layers[-1].origin, {"sizing": None, **economics})])


def option_of(project: Scenario, name: str, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Return one option as a scenario: today's tables, then the kits', the option's own and the overrides."""
    inside, options = definition(project), options_of(project)
    name = next((each for each in options if each.lower() == name.lower()), name)
    with blaming(inside.layers):
        if name not in options:
            raise SettingError("options", f"has no {name}. {suggest(name, options)}")
        if inside.file.economics is None:
            raise SettingError("economics", "is missing, and options are compared by their costs. Add the prices.")
        option, origin = options[name], f"{inside.layers[-1].origin}, option {name}"
        written = [Layer(origin, dict(option.model_extra or {})), *override_layers(overrides or {}, origin)]
        try:
            found = _kits(option, _as_written(written))
            written.insert(0, Layer(origin, _common(project, [kit for kit, _ in found])))
            tables = _tables(project, found, _as_written(written))
        except SettingError as error:
            raise SettingError(f"options.{name}.{error.key}", error.problem) from None
        except InputError as error:
            raise SettingError(f"options.{name}.kits", f"cannot be used. {error}") from None
    kits = [kit for kit, _ in found]
    title = option.name or _title(kits) or name
    reset = dict.fromkeys(("options", "all_options", "limits", "sizing", "description"))
    reset |= {"economics": {"reference": None}}
    layers = [Layer(origin, reset), Layer(origin + _OF_KITS, tables | {"name": title}), *written]
    return with_layers(project, [*layers, Layer(origin, _reference(project, merged([*inside.layers, *layers])))])


def _common(project: Scenario, kits: Sequence[Kit]) -> Tables:
    """Return what [all_options] has for an option: not the changes to parts and prices that it lacks."""
    file = definition(project).file
    tables = file.all_options
    has = {
        "components": [*file.components, *(name for kit in kits for name in kit.components)],
        "investments": [
            *(file.economics.investments if file.economics else ()),
            *(name for kit in kits for name in kit.investments),
        ],
    }

    def fitting(holder: Any, kind: str) -> Any:
        if not isinstance(holder, dict) or not isinstance(named := holder.get(kind), dict):
            return holder
        return holder | {kind: {name: own for name, own in named.items() if name in has[kind] or _is_new(name, own)}}

    return fitting(tables, "components") | {"economics": fitting(tables.get("economics", {}), "investments")}


def _is_new(name: str, table: Any) -> bool:
    """Tell a whole part or investment from a change to one that a ready kit has."""
    of_kits = (kit_named(each)[0].investments for each in ready_kits())
    return has_key(table, "type") or (has_key(table, "price") and not any(name in each for each in of_kits))


def check_common(project: Scenario, options: Sequence[Scenario]) -> None:
    """Refuse a part or a price in [all_options] that no option has."""
    inside, tables = definition(project), [merged(definition(each).layers) for each in options]
    with blaming(inside.layers):
        for place in ("components", "economics.investments"):
            known = {name for each in tables for name in value_at(each, place) or ()}
            for name, own in (value_at(inside.file.all_options, place) or {}).items():
                if name not in known and own is not False:
                    raise SettingError(f"all_options.{place}.{name}", f"is in no option. {suggest(name, known)}")


def is_from_kits(option: Scenario, key: str, entry: str | None) -> bool:
    """Tell whether an entry of a list or a table, such as ``sizing.vary``, comes from a kit and not from the user."""
    writers = [each for each in definition(option).layers if entry in (value_at(each.tables, key) or ())]
    return bool(writers) and all(each.origin.endswith(_OF_KITS) for each in writers)


def _as_written(layers: Sequence[Layer]) -> Tables:
    """Return the layers as one. Unlike in a merged scenario, a removal stays in it, as ``False``."""

    def together(under: Any, over: Any) -> Any:
        if not (isinstance(under, dict) and isinstance(over, dict)):
            return False if over is None else over
        return under | {key: together(under.get(key, {}), value) for key, value in over.items()}

    return reduce(together, (layer.tables for layer in layers), {})


def _title(kits: Sequence[Kit]) -> str:
    included = [kit_named(name)[0].name for kit in kits for name in kit.includes]
    return joined([kit.name for kit in kits if kit.name not in included], " + ")


def _kits(option: Option, own: Tables) -> list[tuple[Kit, list[Layer]]]:
    found = [kit_named(given) for given in option.kits]
    for included in [kit_named(name) for kit, _ in found for name in kit.includes]:
        found += [] if any(included[0] == kit for kit, _ in found) else [included]
    for name in ready_kits() if "components" in own else ():
        kit, layers = kit_named(name)
        is_implied = any(value_at(own, key) == value for key, value in kit.joins.implied_by.items())
        if is_implied and found and all(kit != other for other, _ in found):
            found.append((kit, layers))
    if twice := [kit.name for kit, _ in found if [other for other, _ in found].count(kit) > 1]:
        raise InputError(f"It has “{twice[0]}” twice. Remove one, and set the size that you want.")
    return [(kit.among([each for each, _ in found]), layers) for kit, layers in found]


def _tables(project: Scenario, found: Sequence[tuple[Kit, list[Layer]]], own: Tables) -> Tables:
    """Return what the kits add to today's tables."""
    # Of kits that share a part, the last decides: the last source, and after it a kit that is there to change the part.
    found = sorted(found, key=lambda each: (bool(each[0].joins.needs), each[0].joins.place))
    inside, kits = definition(project), [kit for kit, _ in found]
    today, limits = merged(inside.layers), inside.file.limits
    known = _load_of(project) | {key: math.inf if value is None else value for key, value in limits}
    known |= {name: number for kit in kits for name, number in kit.shared.items()}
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
    priced = {name: _priced(name, investments[name], currency, own) for name in in_order if name in investments}
    tables = {
        "components": components,
        "plant": {
            "connections": connections_with(inside.wiring, kits, gone, serves),
            "expected": [*inside.file.plant.expected, *(each for kit in kits for each in kit.expected)],
        },
        "economics": {"investments": priced | dict.fromkeys(_investments_in(today, gone))} | _prices(today, kits),
        "simulation": _simulation(project, parts),
        "report": {
            "checks": list(dict.fromkeys([*inside.file.report.checks, *(each for kit in kits for each in kit.checks)]))
        },
    }
    vary = {key: values for each in parts for key, values in each["sizing"].get("vary", {}).items()}
    # A size that the option gives is meant, and is not searched for.
    vary = {key: values for key, values in vary.items() if not has_key(own, key) and values[0] < values[-1]}
    kept = [*USUAL_LIMITS, *(text for each in parts for text in each["sizing"].get("limits", ()))]
    kept += [*(inside.file.sizing.limits if inside.file.sizing else ()), *_limit_texts(limits, kits)]
    sizing = {"vary": vary, "limits": list(dict.fromkeys(kept)), "cost": _ALL_COSTS}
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
                raise InputError(f"The kit “{kit.name}” cannot be added to those before it: each has its own {name}.")
            components[name] = old | {
                key: None if _removes(each, old.get(key)) else each for key, each in table.items()
            }
    for tables in parts:  # what a kit asks of a store's heat pump stands, though the store's kit comes after it
        for name, table in tables["beside_a_store"].get("components", {}).items():
            components |= {name: components[name] | table} if table else {}
    return {name: {key: value for key, value in own.items() if value is not None} for name, own in components.items()}


def _removes(value: Any, old: Any) -> bool:
    return value is False and isinstance(old, dict | str)


def _priced(name: str, item: Tables, currency: str, own: Tables) -> Tables:
    key = f"economics.investments.{name}"
    if has_key(own, f"{key}.price") or value_at(own, key) is False:
        _check_unit_price(key, item, currency, own)
        return {each: value for each, value in item.items() if each not in (*_OF_THE_EXAMPLE, "price")}
    if not isinstance(prices := item.get("price"), dict):
        return item
    if currency.upper() not in prices:
        raise SettingError(
            f"{key}.price", f"is missing. The kit has an example in {' and '.join(prices)}, but none in {currency}."
        )
    return item | {"price": prices[currency.upper()], "example": True}


def _prices(today: Tables, kits: Sequence[Kit]) -> Tables:
    """Return the kits' parts of the tariffs that the project has, where it says nothing itself."""
    return {
        source: {key: value for key, value in table.items() if not has_key(today, f"economics.{source}.{key}")}
        for kit in kits
        for source, table in kit.prices.items()
        if has_key(today, f"economics.{source}")
    }


def _check_unit_price(key: str, item: Tables, currency: str, own: Tables) -> None:
    """Refuse what looks like a quotation for the whole item, where the kit's price is for each unit."""
    price, example = value_at(own, f"{key}.price"), value_at(item, f"price.{currency}")
    if "per" not in item or has_key(own, f"{key}.per") or not isinstance(price, int | float) or not example:
        return
    if price > MOST_OVER_EXAMPLE * example:
        raise SettingError(
            f"{key}.price",
            f"is paid for each unit of {item['per']}, and is {price / example:.0f} times the kit's example. "
            "If it is the whole price, add per = false. If it is meant for each unit, write per out.",
        )


def _investments_in(today: Tables, gone: Sequence[str]) -> Iterator[str]:
    """Yield today's investments in parts that the option removes."""
    for name, item in (value_at(today, "economics.investments") or {}).items():
        if name in gone or any(f"components.{part}." in str(item.get("per")) for part in gone):
            yield name


def _simulation(project: Scenario, parts: Sequence[Tables]) -> Tables:
    """Return the most years that a kit needs. The project's own stay, and a long record of weather is run as it is."""
    today = merged(definition(project).layers)
    wanted = {
        key: max(each["simulation"].get(key, 0) for each in parts) for tables in parts for key in tables["simulation"]
    }
    if len(project.weather.hours) > 367 * HOURS_PER_DAY and "years" in wanted:
        wanted["warmup_years"] = max(wanted.get("warmup_years", 0), wanted.pop("years") - 1)
    return {key: years for key, years in wanted.items() if not has_key(today, f"simulation.{key}")}


def _limit_texts(limits: ProjectLimits, kits: Sequence[Kit]) -> Iterator[str]:
    for key, bound in limits:
        of_kits = [kit.limits[key] for kit in kits if key in kit.limits]
        for figure in [] if bound is None else of_kits if key.endswith("_area_m2") else [key]:
            yield f"{figure} <= {bound:.12g}"


def _reference(project: Scenario, option: Tables) -> Tables:
    """Return today's plant as the option's reference. The parts that the option has as they are, it only names."""
    today = merged(definition(project).layers)
    parts = {
        name: True if option["components"].get(name) == table else table for name, table in today["components"].items()
    }
    own = {key: today["economics"][key] for key in ("investments", "upkeep_per_year") if key in today["economics"]}
    tariffs = {
        name: table
        for name in get_args(EnergySource)
        if (table := value_at(today, f"economics.{name}")) not in (None, value_at(option, f"economics.{name}"))
    }
    plant = {
        "components": parts,
        "connections": list(definition(project).file.plant.connections),
        "simulation": value_at(today, "simulation") or {},
        "control": value_at(today, "control") or {},
        "tariffs": tariffs,
    }
    return {"economics": {"reference": {"name": project.name, "plant": plant, **own}}}


@lru_cache(maxsize=4)  # all of a project's options ask
def _load_of(project: Scenario) -> dict[str, float]:
    """Return what a kit's formulas know of the site, from a year of today's plant."""
    one_year = {"economics": None, "sizing": None, "options": None, "control": None, "simulation": None}
    run = simulate(with_layers(project, [Layer(definition(project).layers[-1].origin, one_year)]))
    record, year = record_of(run), run.summary
    if not year["heat_demand_kwh"]:
        raise InputError("Today's plant has no demand for heat, which the kits' sizes could follow.")
    heat_w, air_c = record.total_w("heat_demand"), record.timeline.arrays["air_temperature_c"]
    hot_water_kwh = sum(each.get("hot_water_demand_kwh") or 0.0 for each in year["components"].values())
    return {
        "peak_kw": float(heat_w.reshape(-1, HOURS_PER_DAY).mean(axis=1).max()) / 1e3,
        "heat_mwh": year["heat_demand_kwh"] / 1e3,
        "hot_water_mwh": hot_water_kwh / 1e3,
        "cooling_kw": float(record.total_w("cooling_demand").max()) / 1e3,
        "electricity_mwh": (year["grid_import_kwh"] - year["electricity_kwh"]) / 1e3,
        "mean_air_c": float(air_c.mean()),
        "coldest_air_c": float(air_c.min()),
    }
