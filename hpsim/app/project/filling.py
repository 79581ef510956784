"""What each answer in the five steps does to a project's tables.

The tables are all that a project is. Text that is no number is written into them as it was typed, and so is a grid
with gaps, so that a half-filled project can be saved. ``lacks`` says what must still be put right.
"""

import datetime
import re
import tomllib
from collections.abc import Iterable
from itertools import count
from typing import Any

from hpsim.app.editing.paths import KeyPath, get, put
from hpsim.app.typed_text import typed
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.numerals import decimal_marks, number, tidy
from hpsim.projects.drafting import HEATINGS, USUAL_OPTIONS, Answers, heating_named, project_text
from hpsim.scenario.layers import Tables
from hpsim.series.fuel import net_kwh_in

MONTHS = 12
MOST_YEARS = 20
COLUMNS = ("monthly", "mean_c")
# The units of each heating's bills, beside kWh and MWh. A price can be given for each of those that are no gas.
FUEL_UNITS = {"oil": ("m3", "litres"), "gas": ("m3",), "pellets": ("t", "kg")}
ENERGY_UNITS = ("kWh", "MWh")
_OF_AN_EXAMPLE = ("example", "price_at_units", "size_exponent")


def blank(language: str) -> Tables:
    """Return a new project."""
    bills = {"year": datetime.date.today().year - 1, "unit": "m3", "monthly": [""] * MONTHS}
    economics = {"currency": "EUR" if language == "de" else "SEK"}
    return _drafted("oil", "dwelling", bills) | {"weather": {}, "economics": economics}


def _drafted(heating: str, use: str, bills: Tables) -> Tables:
    return tomllib.loads(project_text(Answers("", use, heating, bills, 0, 0, "", USUAL_OPTIONS, {})))


def load_of(tables: Tables) -> KeyPath | None:
    """Return the place of the building that has the bills."""
    parts = tables.get("components") or {}
    return next((("components", name) for name, part in parts.items() if get(part, ("bills",)) is not None), None)


def _producer_of(tables: Tables) -> KeyPath | None:
    """Return the place of the only other part."""
    others = [("components", name) for name in tables["components"] if ("components", name) != load_of(tables)]
    return others[0] if load_of(tables) and len(others) == 1 else None


def heating_of(tables: Tables) -> str | None:
    """Return today's way of heating, if it is one of the usual ones."""
    load, producer = load_of(tables), _producer_of(tables)
    if load is None or producer is None:
        return None
    burnt = get(tables, (*producer, "fuel")) or get(tables, (*producer, "type"))
    found = (get(tables, (*load, "fuel")), burnt)
    return next((name for name, (_, *fuels, _) in HEATINGS.items() if tuple(fuels) == found), None)


def units_of(heating: str | None) -> tuple[str, ...]:
    """Return the units that bills may be in."""
    return (*FUEL_UNITS.get(heating or "", ()), *ENERGY_UNITS)


def kwh_in_sold_unit(tables: Tables) -> float | None:
    """Return the energy in the bills' unit, if the fuel's price is usually given for that."""
    heating, bills = heating_of(tables), get(tables, (*(load_of(tables) or ()), "bills")) or {}
    if heating not in ("oil", "pellets") or bills.get("unit") not in FUEL_UNITS[heating] or "heat_content_kwh" in bills:
        return None
    return net_kwh_in(bills["unit"], "oil" if heating == "oil" else "pellets")


def with_answer(tables: Tables, path: KeyPath, kind: str, text: str) -> Tables:
    """Return the tables with what is in a field."""
    if kind == "heating":
        return _with_heating(tables, heating_named(text))
    if kind == "place":
        return tables | {"weather": {"place": _place(text)} if text.strip() else {}}
    value = typed(
        kind if kind in ("text", "toml") else "number", text, "%" if kind in ("percent", "efficiency") else ""
    )
    if kind == "sold_price" and is_number(value):
        value /= kwh_in_sold_unit(tables) or 1
    if kind == "efficiency" and (producer := _producer_of(tables)):
        tables = put(tables, (*producer, "efficiency"), value)
    if kind == "price":
        return _with_price(tables, path[:-1], value)
    return put(tables, path, value)


def _with_price(tables: Tables, place: KeyPath, price: Any) -> Tables:
    """Give an option's investment the user's price, which holds for each unit at any size, or take that away."""
    item = get(tables, place) or {}
    if price is None and item.get("example"):
        return tables
    item = {key: value for key, value in item.items() if key not in (*_OF_AN_EXAMPLE, "price")}
    return put(tables, place, put(item, ("price",), price) or None)


def _place(text: str) -> Any:
    """Return a town's name, or a latitude and a longitude."""
    numbers = [number(tidy(each)) for each in re.split(r";|,? +|,(?=-?\d+\.)", text.strip("[] "))]
    return numbers if len(numbers) == 2 and None not in numbers else text.strip()


def _with_heating(tables: Tables, heating: str) -> Tables:
    load, old = load_of(tables), heating_of(tables)
    if load is None or old is None or old == heating:
        return tables
    building = get(tables, load)
    new = _drafted(heating, building.get("use", "dwelling"), {})
    (_, billed), (name, producer) = new["components"].items()
    building = {key: value for key, value in building.items() if key not in ("fuel", "efficiency")}
    building = billed | building
    if building["bills"].get("unit") not in (None, *units_of(heating)):
        building = put(building, ("bills", "unit"), units_of(heating)[0])
    if old != "electricity":
        tables = put(tables, ("economics", HEATINGS[old][2]), None)
    tables = put(tables, ("plant", "connections"), [f"{name}.heat -> {load[1]}.heat"])
    return tables | {"name": new["name"], "components": {load[1]: building, name: producer}}


def with_months(tables: Tables, column: str, first: int, text: str) -> Tables:
    """Return the tables with one month's cell, or with a pasted row or column from that month on."""
    path = _bills_in(tables)
    values = _cells(text)
    if column not in COLUMNS or not 0 <= first <= MONTHS * MOST_YEARS - len(values):
        raise InputError(say("The grid has room for {count} years. Use a file for more.", count=MOST_YEARS))
    length = max(len(get(tables, (*path, "monthly")) or ()), first + len(values))
    if length % MONTHS:
        raise InputError(
            say("{count} numbers were pasted, which run past the year's end. Paste the months only.", count=len(values))
        )
    bills = _with_length(get(tables, path), length)
    cells = list(bills.get(column) or [""] * length)
    cells[first : first + len(values)] = values
    is_empty = column != "monthly" and not any(cell != "" for cell in cells)
    return put(tables, path, put(bills, (column,), None if is_empty else cells))


def with_years(tables: Tables, years: int) -> Tables:
    """Return the tables with a grid of so many years, in place of any file."""
    path = _bills_in(tables)
    bills = get(tables, path)
    if "monthly" not in bills:
        bills = {"year": datetime.date.today().year - 1, "unit": units_of(heating_of(tables))[0], "monthly": []}
    return put(tables, path, _with_length(bills, MONTHS * min(max(years, 1), MOST_YEARS)))


def _bills_in(tables: Tables) -> KeyPath:
    if (load := load_of(tables)) is None:
        raise InputError(say("Today's heating is not described by bills. Open its plant to change it."))
    return (*load, "bills")


def _with_length(bills: Tables, length: int) -> Tables:
    return bills | {key: [*bills[key], *[""] * length][:length] for key in (*COLUMNS, "degree_days") if key in bills}


def _cells(text: str) -> list[Any]:
    """Return the values of a cell, or of a row or a column from a spreadsheet. Headings and months' names may follow.

    >>> _cells("Month\\tOil\\nJan\\t7,1\\nFeb\\t1.200\\n"), _cells("7.1 6.5 5"), _cells("1 200"), _cells("")
    ([7.1, 1200.0], [7.1, 6.5, 5], [1200], [''])
    """
    rows = [re.split(r"[\t;]", line) for line in text.rstrip().splitlines()] or [[""]]
    marks = decimal_marks(tidy(cell) for row in rows for cell in row)

    def value(cell: str) -> Any:
        found = number(tidy(cell), min(marks)) if len(marks) == 1 else None
        return next(each for each in (found, typed("number", cell), "") if each is not None)

    def has_number(cell: str) -> bool:
        return number(tidy(cell)) is not None

    if len(rows) == len(rows[0]) == 1:
        spaced = text.split()
        return list(map(value, spaced if not has_number(text) and spaced and all(map(has_number, spaced)) else [text]))
    while len(rows) > 1 and any(rows[0]) and not any(map(has_number, rows[0])):
        rows = rows[1:]
    if len(rows) == 1:
        return list(map(value, rows[0][not has_number(rows[0][0]) :]))
    columns = {place for row in rows for place, cell in enumerate(row) if has_number(cell)}
    if len(columns) != 1:
        raise InputError(say("Paste one column of numbers at a time, or use the whole table as a file."))
    return [value("".join(row[min(columns) : min(columns) + 1])) for row in rows]


def kits_of(option: Tables) -> list[Any]:
    """Return an option's kits: names, or tables with a file."""
    kits = option.get("kits", [])
    return kits if isinstance(kits, list) else [kits]


def with_option(tables: Tables, stem: str, option: Tables) -> Tables:
    """Return the tables with a further option, under a key that is free."""
    key = next(each for n in count(1) if (each := f"{stem}-{n}" if n > 1 else stem) not in tables["options"])
    return put(tables, ("options", key), option)


def with_source(tables: Tables, kit: str) -> Tables:
    """Tick a kit's card, or else take away the options that begin with it."""
    others = {key: option for key, option in tables["options"].items() if kits_of(option)[:1] != [kit]}
    if len(others) < len(tables["options"]):
        return tables | {"options": others}
    return with_option(tables, kit, {"kits": [kit]})


def with_extra(tables: Tables, key: str, kit: str, parts: Iterable[str], investments: Iterable[str]) -> Tables:
    """Add a kit to an option, or take it away with what the option says of the parts and prices that it alone has."""
    option = tables["options"][key]
    if kit not in (kits := kits_of(option)):
        return put(tables, ("options", key, "kits"), [*kits, kit])
    for path in [*(("components", name) for name in parts), *(("economics", "investments", n) for n in investments)]:
        option = put(option, path, None)
    return put(tables, ("options", key), option | {"kits": [each for each in kits if each != kit]})


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def fuels_of(tables: Tables) -> list[str]:
    """Return the energies that need a price."""
    heating = heating_of(tables)
    written = [
        key for key, each in (tables.get("economics") or {}).items() if get(each, ("price_per_kwh",)) is not None
    ]
    return list(dict.fromkeys([*([HEATINGS[heating][2]] if heating else []), "electricity", *written]))


def lacks(tables: Tables) -> dict[int, str]:
    """Return what is still missing, by the number of its step."""
    found: dict[int, str] = {}
    if not tables.get("weather"):
        found[1] = say("Give the place.")
    bills = get(tables, (*load, "bills")) if (load := load_of(tables)) else {}
    if not all(map(is_number, bills.get("monthly", ()))):
        found[2] = say("Give a number for each month. A month without use has 0.")
    elif "monthly" in bills and not all(map(is_number, bills.get("mean_c", ()))):
        found[2] = say("Give the temperature of every month, or of none.")
    if not all(is_number(get(tables, ("economics", fuel, "price_per_kwh"))) for fuel in fuels_of(tables)):
        found[3] = say("Give the prices of energy.")
    if not tables["options"]:
        found[4] = say("Tick at least one option.")
    return found
