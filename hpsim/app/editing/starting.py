"""The settings, prices and sizing ranges with which a new part starts. They come from a kit that has its type."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from hpsim.app.editing.paths import declared_in, get
from hpsim.app.editing.ready import kits, money_of
from hpsim.engine.component import declaration
from hpsim.engine.fields import REQUIRED
from hpsim.inputs.files import read_toml
from hpsim.inputs.formulas import is_formula, result_of
from hpsim.projects.assembling import load_of
from hpsim.projects.kits import Kit
from hpsim.projects.pricing import priced_item
from hpsim.report.year import months
from hpsim.scenario.component_types import component_class
from hpsim.scenario.layers import Tables
from hpsim.scenario.options import ProjectLimits
from hpsim.simulation.result import Run, record_of
from hpsim.units import HOURS_PER_YEAR, unit_of

# Assumed, for a required setting of a type that no kit has: its value for each kW of peak demand, by its unit.
_PER_PEAK_KW = {"m³": 0.025, "m²": 2.0, "m": 0.5, "kg/s": 0.05}
# Assumed: what the kits' formulas know of a plant without any demand for heat. It is a villa in central Sweden.
_VILLA = {"peak_kw": 8, "heat_mwh": 20, "hot_water_mwh": 4, "cooling_kw": 0, "electricity_mwh": 0}
_VILLA |= {"electricity_kw": 0, "mean_air_c": 7, "coldest_air_c": -18}
# The kits' prices are of today, and cannot stand beside prices from before this year.
_OLDEST_PRICES = 2020
_INVESTMENTS = ("economics", "investments")


@dataclass
class Start:
    """A new part's table, and what comes with it: investments, sizing ranges and limits, and the years to simulate."""

    table: Tables
    investments: Tables = field(default_factory=dict)
    ranges: dict[str, Any] = field(default_factory=dict)
    limits: list[str] = field(default_factory=list)
    simulation: Tables = field(default_factory=dict)


def start_of(kind: str, name: str, tables: Tables, result: Run) -> Start:
    """Return the start of a part that joins the plant of a result."""
    declared = declaration(component_class(kind))
    if found := kit_with(kind):
        return _from_kit(*found, name, tables, result)
    if "monthly_kwh" in declared.fields:
        return Start({"type": kind, "monthly_kwh": _monthly_kwh(result)})
    if "bills" in declared.fields:
        bills = {"monthly": _monthly_kwh(result), "year": date.today().year - 1, "unit": "kWh"}
        return Start({"type": kind, "bills": bills})
    needed = [key for key, each in declared.with_role("parameter").items() if each.default is REQUIRED]
    return Start(
        {"type": kind} | {key: _rounded(_PER_PEAK_KW.get(unit_of(key), 1) * peak_kw(result)) for key in needed}
    )


def kit_with(kind: str) -> tuple[Kit, str] | None:
    """Return the first kit that has a part of a type, and that part's name."""
    parts = ((kit, name, table) for kit in _all_kits() for name, table in kit.components.items())
    return next(((kit, name) for kit, name, table in parts if table.get("type") == kind), None)


@cache
def _all_kits() -> list[Kit]:
    small = read_toml(Path(__file__).with_name("parts.toml"))
    return [*kits().values(), *(Kit(name=name, **tables) for name, tables in small.items())]


def _from_kit(kit: Kit, theirs: str, name: str, tables: Tables, result: Run) -> Start:
    site = load_of(result.scenario) if result.summary["heat_demand_kwh"] else _VILLA
    built = kit.for_load(site | dict.fromkeys(ProjectLimits.model_fields, math.inf) | kit.shared)
    known = {f"{part}.{key}": value for part, table in built["components"].items() for key, value in table.items()}
    own = {key: value for key, value in built["components"][theirs].items() if key != "label"}
    start = Start({key: result_of(value, known, key) if is_formula(value) else value for key, value in own.items()})

    prefix, ours = f"components.{theirs}.", f"components.{name}."
    vary, limits = built["sizing"].get("vary", {}), built["sizing"].get("limits", ())
    vary = {key: ends for key, ends in vary.items() if key.startswith(prefix) and ends[0] < ends[-1]}
    start.ranges = {key.replace(prefix, ours): ends for key, ends in vary.items()}
    start.limits = [name + text.removeprefix(theirs) for text in limits if text.startswith(f"{theirs}.")]
    start.simulation = built["simulation"] if _is_source(kit, theirs) else {}

    currency, year = money_of(tables) or ("", None)
    for item, price in built["investments"].items() if (year or _OLDEST_PRICES) >= _OLDEST_PRICES else ():
        is_counted = prefix in price.get("per", "")
        if currency.upper() in price["price"] and (is_counted or item in _bought_with(kit, theirs)):
            per = {"per": price["per"].replace(prefix, ours)} if is_counted else {}
            start.investments[name if item == theirs else item] = priced_item(item, price, currency, {}) | per
    return start


def _is_source(kit: Kit, name: str) -> bool:
    return f"{name}.brine" in kit.joins.source


def _bought_with(kit: Kit, name: str) -> Iterator[str]:
    """Yield the lump sums that only a source's own kit has, such as a permit."""
    for item, price in kit.investments.items() if _is_source(kit, name) else ():
        if "per" not in price and sum(item in other.investments for other in _all_kits()) == 1:
            yield item


def investments_of(tables: Tables, name: str) -> Tables:
    """Return the investments that are a part's: by their count, by their name, or as its kit has them."""
    found = kit_with(declared_in(tables, name).type_name)
    names = {name, *(_bought_with(*found) if found else ())}
    return {
        item: price
        for item, price in (get(tables, _INVESTMENTS) or {}).items()
        if (f"components.{name}.".lower() in per.lower() if (per := get(price, ("per",))) else item in names)
    }


def peak_kw(result: Run) -> float:
    """Return the highest demand of a run, rounded up."""
    record = record_of(result)
    return max(math.ceil(max(record.total_w("heat_demand").max(), record.total_w("cooling_demand").max()) / 1e3), 1)


def range_round(value: float, whole: bool) -> list[float]:
    """Return a range in which to search for a size: from half of it to twice as much."""
    return [max(1, int(value) // 2), 2 * value + 1] if whole else [_rounded(value / 2), _rounded(2 * value)]


def _monthly_kwh(result: Run) -> list[int]:
    """Return the demand for heat from January. A run of less than a year gives each month its mean."""
    record = record_of(result)
    if result.summary["period"]:
        return [round(record.total_w("heat_demand").mean() * HOURS_PER_YEAR / 12e3)] * 12
    first, kwh = record.timeline.times[0].month - 1, list(months(record)["heat_demand_kwh"])
    return [round(kwh[(month - first) % 12]) for month in range(12)]


def _rounded(value: float) -> float:
    """Return two figures, as a whole number where that loses nothing."""
    short = float(f"{value:.2g}")
    return int(short) if short.is_integer() else short
