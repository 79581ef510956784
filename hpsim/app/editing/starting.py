"""Starting values and prices for a new part. They come from a ready plant that has its type, scaled to the demand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import product
from typing import Any

from hpsim.app.editing.links import main_role
from hpsim.app.editing.paths import declared_in, get, put, tables_of
from hpsim.app.editing.ready import Ready, families, lenders, ready_plants
from hpsim.engine.component import Declaration, declaration
from hpsim.engine.fields import REQUIRED
from hpsim.errors import InputError
from hpsim.inputs.settings import validated
from hpsim.report.year import months
from hpsim.scenario.component_types import component_class, settings_model
from hpsim.scenario.layers import Tables
from hpsim.scenario.loading import load
from hpsim.scenario.model import Part
from hpsim.simulation.result import Run, record_of
from hpsim.simulation.running import simulate
from hpsim.units import unit_of

# Assumed, for a required setting of a type that no ready plant has: its value for each kW of peak demand, by its unit.
_PER_PEAK_KW = {"m³": 0.025, "m²": 2.0, "m": 0.5, "kg/s": 0.05}
# Assumed: a new demand for cooling is a tenth of that for heat, with these shares in the months from January.
_COOLING_SHARES = (0, 0, 0, 0, 0.01, 0.025, 0.035, 0.025, 0.005, 0, 0, 0)
# A part that cannot be as large as the demand asks for is tried at these shares of it.
_SHARES_OF_THE_DEMAND = (1, 0.5, 0.25, 0.1)
_MONTHLY, _BILLS = "monthly_kwh", "bills"
_INVESTMENTS = ("economics", "investments")


@dataclass
class Start:
    """A new part's table, and its investments and sizing ranges. ``lender`` is the plant that they came from."""

    table: Tables
    investments: Tables = field(default_factory=dict)
    ranges: dict[str, Any] = field(default_factory=dict)
    lender: Ready | None = None


def examples(kind: str, tables: Tables) -> list[tuple[Ready, str]]:
    """Return each ready plant that has a type, with the part's name there. Those that can lend its price are first."""
    lending = lenders(tables)
    plants = dict.fromkeys([*lending, *(plant for group in families() for plant in group)])
    found = [
        (plant, name) for plant in plants for name, table in plant.tables["components"].items() if table["type"] == kind
    ]
    return sorted(found, key=lambda each: each[0] not in lending or not _counted_in(each[0].tables, each[1]))


def start_of(kind: str, name: str, tables: Tables, result: Run) -> Start:
    """Return the start of a part that joins the plant of a result."""
    declared = declaration(component_class(kind))
    if _MONTHLY in declared.fields:
        return Start({"type": kind, _MONTHLY: _monthly_kwh(result, main_role(declared) == ("heat", "load"))})
    if _BILLS in declared.fields:
        bills = {"monthly": _monthly_kwh(result, True), "year": date.today().year - 1, "unit": "kWh"}
        return Start({"type": kind, _BILLS: bills})
    ready = examples(kind, tables)
    if not ready:
        needed = [key for key, each in declared.with_role("parameter").items() if each.default is REQUIRED]
        sizes = {key: _rounded(_PER_PEAK_KW.get(unit_of(key), 1.0) * peak_kw(result)) for key in needed}
        return Start({"type": kind} | sizes)
    for share, (plant, theirs) in product(_SHARES_OF_THE_DEMAND, ready):
        ratio = _demand_kwh(result) / _ready_demand_kwh(plant) if _ready_demand_kwh(plant) else 1.0
        start = _borrowed(plant, theirs, name, share * ratio or 1.0, with_prices=plant in lenders(tables))
        if _is_sound(start.table):
            return start
    return _borrowed(*ready[0], name, 1.0, with_prices=ready[0][0] in lenders(tables))


def _borrowed(plant: Ready, theirs: str, name: str, ratio: float, with_prices: bool) -> Start:
    """Return a ready plant's part under a new name, for ``ratio`` times the demand."""
    prefix, ours = f"components.{theirs}.", f"components.{name}."
    table = {key: value for key, value in plant.tables["components"][theirs].items() if key != "label"}
    declared = declared_in(plant.tables, theirs)
    vary = get(_flat(plant), ("sizing", "vary")) or {}
    ranges = {key.removeprefix(prefix): values for key, values in vary.items() if key.startswith(prefix)}
    sizes = _sizes(table, declared, _counted_in(plant.tables, theirs) or list(ranges))
    parallel = [count for key in sizes if (count := _count_of(key, declared)) and count not in sizes]
    table = table | {key: table.get(key, declared.fields[key].default) for key in parallel}
    scaled = _scaled(table, declared, [*parallel, *sizes], ratio)

    start = Start(scaled, lender=plant)
    for key, values in ranges.items():
        is_changed = _is_number(table.get(key)) and scaled[key] != table[key]
        start.ranges[ours + key] = range_round(scaled[key], _is_whole(declared, key)) if is_changed else values
    for item, price in investments_of(plant.tables, theirs).items() if with_prices else ():
        factors = [price["per"].replace(prefix, ours), *(f"{ours}{key}" for key in parallel)] if "per" in price else []
        start.investments[name if item == theirs else item] = price | ({"per": " * ".join(factors)} if factors else {})
    return start


def investments_of(tables: Tables, name: str) -> Tables:
    """Return the investments that are a part's: by their count, by their name, or as a ready plant has them."""
    names = {name, *_bought_with(declared_in(tables, name))}
    return {
        item: price
        for item, price in (get(tables, _INVESTMENTS) or {}).items()
        if (f"components.{name}.".lower() in per.lower() if (per := get(price, ("per",))) else item in names)
    }


def _bought_with(declared: Declaration) -> Iterator[str]:
    """Yield what a ready plant adds to its family's investments along with a source, such as a permit."""
    for plant, _ in examples(declared.type_name, {}) if main_role(declared) == ("brine", "passage") else ():
        base = ready_plants()[plant.family].tables
        if declared.type_name not in [table["type"] for table in base["components"].values()]:
            yield from (get(plant.tables, _INVESTMENTS) or {}).keys() - (get(base, _INVESTMENTS) or {}).keys()


def _counted_in(tables: Tables, name: str) -> list[str]:
    """Return the settings by which a part's investments are counted."""
    prefix, prices = f"components.{name}.", (get(tables, _INVESTMENTS) or {}).values()
    factors = [factor.strip() for price in prices for factor in price.get("per", "").split("*")]
    return list(dict.fromkeys(factor.removeprefix(prefix) for factor in factors if factor.startswith(prefix)))


def peak_kw(result: Run) -> float:
    """Return the highest demand of a run, rounded up."""
    record = record_of(result)
    return max(math.ceil(max(record.total_w("heat_demand").max(), record.total_w("cooling_demand").max()) / 1e3), 1)


def _sizes(table: Tables, declared: Declaration, known: list[str]) -> list[str]:
    """Return the settings that say how large a part is. Open water is as large as it is."""
    if main_role(declared) == ("water", "body"):
        return []
    numbers = [key for key, value in table.items() if _is_number(value)]
    likely = [key for key in numbers if _is_whole(declared, key) or unit_of(key) in ("kW", "m²", "m³")]
    return [key for key in known if key in numbers] or likely[:1]


def _count_of(key: str, declared: Declaration) -> str | None:
    """Return the count that goes with a length, as hoses does with hose_length_m. More of them keep the flow easy."""
    count = f"{key.partition('_')[0]}s"
    return count if unit_of(key) == "m" and _is_whole(declared, count) else None


def _scaled(table: Tables, declared: Declaration, sizes: list[str], ratio: float) -> Tables:
    """Return a table whose sizes multiply to ``ratio`` times as much. Counts go first, and a length evens out."""
    if ratio == 1 or not sizes:
        return table
    counts = [key for key in sizes if _is_whole(declared, key)]
    energies = [] if counts else [key for key, value in table.items() if unit_of(key) == "kWh" and _is_number(value)]
    scaled = table | {key: _rounded(table[key] * ratio) for key in energies}
    for key in [*counts, *[key for key in sizes if key not in counts][:1]]:
        if key in counts:
            value: float = max(1, math.ceil(table[key] * ratio ** (1 / (len(counts) - counts.index(key))) - 0.25))
        else:
            value = _rounded(table[key] * ratio)
        bounds = declared.fields[key].bounds
        scaled[key] = min(max(value, bounds.get("ge", value)), bounds.get("le", value))
        ratio /= scaled[key] / table[key]
    return scaled


def _is_sound(table: Tables) -> bool:
    """Tell whether a part's settings still agree with each other."""
    cls = component_class(table["type"])
    try:
        Part(cls, dict(validated(settings_model(cls), put(table, ("type",), None)))).build().check()
    except InputError:
        return False
    return True


def range_round(value: float, whole: bool) -> list[float]:
    """Return a range in which to search for a size: from half of it to twice as much."""
    return [max(1, int(value) // 2), 2 * value + 1] if whole else [_rounded(value / 2), _rounded(2 * value)]


def _monthly_kwh(result: Run, heats: bool) -> list[int]:
    if not heats or result.summary["period"]:
        shares = _COOLING_SHARES if not heats else [1 / 12] * 12
        return [round(share * _demand_kwh(result)) for share in shares]
    first = record_of(result).timeline.times[0].month - 1
    kwh = [round(each) for each in months(record_of(result))["heat_demand_kwh"]]
    return [kwh[(month - first) % 12] for month in range(12)]


def _demand_kwh(result: Run) -> float:
    """Return the demand of a year. That of a period is drawn out to one."""
    summary, hours = result.summary, len(record_of(result).timeline.times)
    return (summary["heat_demand_kwh"] or summary["cooling_demand_kwh"]) * (8760 / hours if summary["period"] else 1)


@cache
def _ready_demand_kwh(plant: Ready) -> float:
    return _demand_kwh(simulate(load(plant.path, {"simulation.years": 1, "simulation.warmup_years": 0})))


@cache
def _flat(plant: Ready) -> Tables:
    return tables_of(load(plant.path))


def _is_whole(declared: Declaration, key: str) -> bool:
    return declared.kinds.get(key) in (int, int | None)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and value > 0


def _rounded(value: float) -> float:
    """Return two figures, as a whole number where that loses nothing."""
    short = float(f"{value:.2g}")
    return int(short) if short.is_integer() else short
