"""What each answer in the five steps does to a project's tables.

The tables are all that a project is. Text that is no number is written into them as it was typed, and so is a grid
with gaps, so that a half-filled project can be saved. ``lacks`` says what must still be put right.
"""

import datetime
import re
import tomllib
from collections.abc import Iterable
from functools import reduce
from itertools import count, zip_longest
from typing import Any

from hpsim.app.editing.links import is_other_electricity
from hpsim.app.editing.parts import types
from hpsim.app.editing.paths import KeyPath, declared_in, get, put
from hpsim.app.grids import Column, pasted_block
from hpsim.app.typed_text import typed
from hpsim.app.wording import language
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.numerals import decimal_marks, number, tidy
from hpsim.projects.drafting import HEATINGS, USUAL_OPTIONS, Answers, heating_named, project_text
from hpsim.scenario.layers import Tables
from hpsim.series.fuel import net_kwh_in

MONTHS = 12
MOST_YEARS = 20
COLUMNS = ("monthly", "mean_c", "degree_days")
# The units of each heating's bills, beside kWh and MWh. A price can be given for each of those that are no gas.
FUEL_UNITS = {"oil": ("m3", "litres"), "gas": ("m3",), "pellets": ("t", "kg")}
ENERGY_UNITS = ("kWh", "MWh")
_TABLES = ("weather", "plant", "economics", "report", "limits", "options", "all_options", "components")
# How degree days are usually counted. It is written into the project, where the user sees it.
_DEGREE_DAYS_C = {"sv": {"degree_days_base_c": 17}, "de": {"degree_days_base_c": 20, "degree_days_limit_c": 15}}
_NUMBERS = (*COLUMNS, "total", "year", "efficiency", "price", "price_per_kwh", "interest_rate", "period_years", "vat")
_OF_TYPED_BILLS = ("year", "first_month", "unit", "heat_content_kwh", "basis")
_OF_AN_EXAMPLE = ("example", "price_at_units", "size_exponent")


def check_shape(tables: Tables) -> Tables:
    """Refuse tables that the steps cannot even show. Wrong values are shown, and reported beside their fields."""

    def need(key: str, value: Any, kind: Any = dict) -> None:
        if not isinstance(value, kind):
            raise InputError(say("{key} is missing, or is not written as it should be.", key=key))

    need("[components]", tables.get("components"))
    for key in _TABLES:
        need(f"[{key}]", tables.get(key, {}))
    for name, part in tables["components"].items():
        need(f"[components.{name}]", part)
        need(f"components.{name}.bills", bills := part.get("bills", {}))
        for key in COLUMNS if "monthly" in bills else ():
            need(f"components.{name}.bills.{key}", bills.get(key, []), list)
    for name, option in tables.get("options", {}).items():
        need(f"[options.{name}]", option)
        need(f"options.{name}.economics", economics := option.get("economics", {}))
        need(f"options.{name}.economics.investments", economics.get("investments", {}))
    return tables


def with_numbers(value: Any, key: str = "") -> Any:
    """Return a file's tables with numbers in place of those in quotes, where the steps have a field for them."""
    if isinstance(value, dict):
        return {name: with_numbers(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [with_numbers(each, key) for each in value]
    return typed("number", value, code="en") if key in _NUMBERS and isinstance(value, str) and value.strip() else value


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
    """Return the place of the only part that heats the building."""
    parts = [("components", name) for name in tables["components"]]
    others = [place for place in parts if place not in (load_of(tables), other_electricity_of(tables))]
    return others[0] if load_of(tables) and len(others) == 1 else None


def other_electricity_of(tables: Tables) -> KeyPath:
    """Return the place of the building's own electricity, or where it would be."""
    names = [name for name, part in tables["components"].items() if part.get("type") == _type_of_other_electricity()]
    return "components", next(iter(names), "other_electricity")


def _type_of_other_electricity() -> str:
    return next(kind for kind, declared in types().items() if is_other_electricity(declared))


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
    if kind == "radiators":
        return _with_radiators(tables, path[:-1], text)
    value = typed(kind if kind in ("text", "toml") else "number", text, "%" * (kind in ("percent", "efficiency")))
    if kind == "sold_price" and is_number(value):
        value /= kwh_in_sold_unit(tables) or 1
    if kind == "efficiency" and (producer := _producer_of(tables)):
        tables = put(tables, (*producer, "efficiency"), value)
    if kind == "price":
        return _with_price(tables, path[:-1], value)
    if kind == "other_electricity":
        return _with_other_electricity(tables, value)
    if kind == "daily_peak" and value is not None:
        tables = put(tables, (*path[:-1], "peak_over"), "day")
    if path[-1] == "use" and get(tables, (*other_electricity_of(tables), "use")):
        tables = put(tables, (*other_electricity_of(tables), "use"), value)
    tables = put(tables, path, "" if value is None and path[-1] == "total" else value)
    is_left_empty = path[0] in ("economics", "options") and len(path) > 3 and get(tables, path[:-1]) == {}
    return put(tables, path[:-1], None) if is_left_empty else tables


def _with_radiators(tables: Tables, load: KeyPath, text: str) -> Tables:
    """Take a supply and a return, such as 70/55. Without a return, the water cools in the usual proportion."""
    supply_c, return_c = (typed("number", each, "°C") for each in text.partition("/")[::2])
    if return_c is None and is_number(supply_c):
        supply, back = (declared_in(tables, load[1]).fields[key] for key in ("design_supply_c", "design_return_c"))
        room_c = supply.bounds["gt"]
        return_c = round(room_c + (supply_c - room_c) * (back.default - room_c) / (supply.default - room_c))
    return put(put(tables, (*load, "design_supply_c"), supply_c), (*load, "design_return_c"), return_c)


def _with_other_electricity(tables: Tables, kwh: Any) -> Tables:
    """Give the building its own use of electricity. With electric heating, that is a part of the bills."""
    place, load = other_electricity_of(tables), _bills_in(tables)[:-1]
    part = get(tables, place) or {
        "type": _type_of_other_electricity(),
        "use": get(tables, (*load, "use")) or "dwelling",
    }
    tables = put(tables, place, None if kwh is None else part | {"annual_kwh": kwh})
    return put(tables, (*load, "other_kwh"), kwh) if heating_of(tables) == "electricity" else tables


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
    if old == "electricity":
        building = put(building, ("other_kwh",), None)
    else:
        tables = put(tables, ("economics", HEATINGS[old][2]), None)
    replacing = [key for key in tables["options"] if has_electric_backup(tables, key)]
    tables = reduce(with_backup, replacing, tables)  # they name the old producer
    parts = put(tables, _producer_of(tables) or (), None)["components"] | {load[1]: building, name: producer}
    tables = put(tables, ("plant", "connections"), [f"{name}.heat -> {load[1]}.heat"])
    tables |= {"name": new["name"], "components": parts}
    if kwh := get(tables, (*other_electricity_of(tables), "annual_kwh")):
        tables = _with_other_electricity(tables, kwh)
    return tables if heating == "electricity" else reduce(with_backup, replacing, tables)


def has_electric_backup(tables: Tables, key: str) -> bool:
    """Tell whether an option that is made of kits has an electric boiler in place of today's heating."""
    option, producer = tables["options"][key], _producer_of(tables)
    return bool(producer and kits_of(option) and get(option, (*producer, "fuel")) == "electricity")


def with_backup(tables: Tables, key: str) -> Tables:
    """Give an option an electric boiler in place of today's heating, or take that back."""
    if (producer := _producer_of(tables)) is None:
        return tables
    electric = _drafted("electricity", "dwelling", {})
    _, boiler = electric["components"].values()
    backup = None if has_electric_backup(tables, key) else boiler | {"label": electric["name"]}
    return put(tables, ("options", key, *producer), backup)


def as_table(tables: Tables, text: str) -> str | None:
    """Return pasted bills as a file's text, if they have dates or further columns. Bare months go into the grid."""
    rows = [re.split(r"[\t;]", line) for line in text.splitlines() if line.strip()]
    if 1 < len(rows) < MONTHS // 2 < len(rows[0]):  # the months run across
        rows = [list(column) for column in zip_longest(*rows, fillvalue="")]
    if len(rows) < 2:
        return None
    if len(usual := rows[len(rows) // 2]) == 1:
        is_csv = "," in usual[0] and not _is_figure(re.sub(r"^\D*", "", usual[0]))  # “Jan 7,1” is none
        return text if is_csv else None
    if len(usual) == 2 and [row[0].strip() for row in rows[-MONTHS:]] == [str(at + 1) for at in range(MONTHS)]:
        return None
    if len(rows[0]) == 2 and _is_figure(rows[0][1]):  # there are no headings
        rows.insert(0, ["Month", f"Bought ({get(tables, (*_bills_in(tables), 'unit'))})"])
    return "".join("\t".join(row) + "\n" for row in rows)


def _is_figure(text: str) -> bool:
    return number(tidy(text)) is not None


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
    if column == "degree_days" and column not in bills and not is_empty:
        customs = _DEGREE_DAYS_C.get(language().code, _DEGREE_DAYS_C["sv"])
        tables = put(tables, path[:-1], customs | get(tables, path[:-1]))
    return put(tables, path, put(bills, (column,), None if is_empty else cells))


def with_years(tables: Tables, years: int) -> Tables:
    """Return the tables with a grid of so many years, in place of any file. With none, one year's sum is asked for."""
    path = _bills_in(tables)
    bills = get(tables, path)
    usual = {"year": datetime.date.today().year - 1, "unit": units_of(heating_of(tables))[0]}
    kept = usual | {key: bills[key] for key in _OF_TYPED_BILLS if key in bills}
    if years < 1:
        months = bills.get("monthly", [""])[:MONTHS]
        return put(tables, path, kept | {"total": round(sum(months), 9) if all(map(is_number, months)) else ""})
    grid = bills if "monthly" in bills else kept | {"monthly": []}
    return put(tables, path, _with_length(grid, MONTHS * min(years, MOST_YEARS)))


def _bills_in(tables: Tables) -> KeyPath:
    if (load := load_of(tables)) is None:
        raise InputError(say("Today's heating is not described by bills. Open its plant to change it."))
    return (*load, "bills")


def _with_length(bills: Tables, length: int) -> Tables:
    return bills | {key: [*bills[key], *[""] * length][:length] for key in COLUMNS if key in bills}


def _cells(text: str) -> list[Any]:
    """Return the values of a cell, or of a row or a column from a spreadsheet, without its headings.

    >>> _cells("Month\\tOil\\nJan\\t7,1\\nFeb\\t1.200\\n"), _cells("7.1 6.5 5"), _cells("1 200"), _cells("")
    ([7.1, 1200.0], [7.1, 6.5, 5.0], [1200], [''])
    """
    if not any(map(str.isdigit, text)) or _is_figure(text):
        cells = [text]
    else:
        block = pasted_block(text, "values", [Column("month")], 2)
        if any(len(row) > 1 for row in block):
            raise InputError(say("Paste one column of numbers at a time, or use the whole table as a file."))
        cells = [row[0] for row in block]
    marks = decimal_marks(map(tidy, cells))  # one cell's decimal mark settles that of the others

    def value(cell: str) -> Any:
        found = number(tidy(cell), min(marks)) if len(marks) == 1 else None
        return next(each for each in (found, typed("number", cell), "") if each is not None)

    return list(map(value, cells))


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
    elif not is_number(bills.get("total", 0)):
        found[2] = say("Give the sum of the year.")
    elif "monthly" in bills and not all(map(is_number, [*bills.get("mean_c", ()), *bills.get("degree_days", ())])):
        found[2] = say("Give the weather of every month, or of none.")
    if not all(is_number(get(tables, ("economics", fuel, "price_per_kwh"))) for fuel in fuels_of(tables)):
        found[3] = say("Give the prices of energy.")
    if not tables["options"]:
        found[4] = say("Tick at least one option.")
    return found
