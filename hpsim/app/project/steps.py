"""What the template of the five steps shows."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, get_args

from hpsim.app.editing.fields import along, label_and_help, unit_in_form
from hpsim.app.editing.paths import KeyPath, declared_in, get
from hpsim.app.editing.ready import kits
from hpsim.app.project import filling
from hpsim.app.project.reckoning import Standing
from hpsim.app.project.state import Project
from hpsim.app.typed_text import printed
from hpsim.app.wording import language, t
from hpsim.catalogue.use import Use
from hpsim.documents.digits import rounded
from hpsim.documents.settings import choice, words
from hpsim.documents.words import joined, say
from hpsim.economics.settings import Economics
from hpsim.errors import blamed
from hpsim.projects.drafting import HEATINGS
from hpsim.report.assumptions import quantities
from hpsim.report.edition import part_label
from hpsim.report.ranking import answer, colours_of, payback_cell
from hpsim.scenario.layers import Tables
from hpsim.scenario.model import definition
from hpsim.studies.comparing.plants import Plant
from hpsim.units import unit_of

STEPS = {1: say("Client"), 2: say("Bills"), 3: say("Prices"), 4: say("Options"), 5: say("Result")}
_STEP_OF = {"weather": 1, "report": 1, "components": 2, "economics": 3, "limits": 4}
_UNITS = {"m3": "m³", "litres": say("litres"), "t": say("tonnes")}
_SOLD_UNITS = {"m3": "m³", "litres": "l"}
_CURRENCIES = ("SEK", "EUR", "NOK", "DKK", "GBP", "CHF", "PLN", "CZK")
_YEARLY, _MONTHLY = "demand_charge_per_kw_year", "demand_charge_per_kw_month"
_OF_DEGREE_DAYS = {
    "degree_days_base_c": say("Base of the degree days"),
    "degree_days_limit_c": say("Heating limit, if any"),
}
_LIMITS = {
    "plot_area_m2": say("Land that a source may take"),
    "roof_area_m2": say("Roof that panels or absorbers may take"),
    "main_fuse_a": say("Main fuse"),
    "investment": say("Largest investment"),
}


@dataclass(frozen=True)
class Field:
    """One answer. ``usual`` is what holds while it is empty, and ``is_wrong`` that its text is no number."""

    path: KeyPath
    kind: str
    label: str
    text: str
    unit: str = ""
    usual: str = ""
    is_wrong: bool = False
    choices: dict[str, str] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return "-".join(["ask", *self.path]) + "-sold" * (self.kind == "sold_price")


class Price(NamedTuple):
    """A line in the table of prices. ``mark`` says what holds while the field is empty."""

    field: Field
    mark: str = ""
    grant: Field | None = None


class Line(NamedTuple):
    """A plant's line in the result. ``bar`` is its annual cost as a share of the highest."""

    key: str
    name: str
    state: str
    summary: dict[str, Any] | None = None
    rank: int | None = None
    bar: float = 0.0
    sizes: str = ""
    payback: Any = None
    colour: str = ""
    error: Exception | None = None


def title_of(tables: Tables) -> str:
    """Return what a project is called."""
    named = [get(tables, ("report", "building")), get(tables, ("report", "client")), get(tables, ("weather", "place"))]
    return ", ".join([each for each in named if each and isinstance(each, str)][:2])


def values_of(project: Project, step: int) -> dict[str, Any]:
    """Return all that the template needs for a step."""
    standing = project.standing()
    tables = standing.tables
    values = {1: _client, 2: _bills, 3: _prices, 4: _options, 5: _result}[step](standing)
    refusals = {
        _STEP_OF.get(next(iter(blamed(error)), ""), usual) if usual > 1 else 1: error
        for usual, answer in enumerate((standing.of("weather"), standing.of("fit"), standing.of("today")), 1)
        if (error := answer.error)
    }
    values |= {"lacks": filling.lacks(tables), "refusals": refusals}
    return values | {"currency": _currency(tables), "is_final": standing.is_final}


def _currency(tables: Tables) -> str:
    return str(get(tables, ("economics", "currency")) or "SEK")


def _text(
    tables: Tables, path: KeyPath, label: str, choices: dict[str, str] | None = None, kind: str = "text"
) -> Field:
    text = printed("numbers", get(tables, path))
    own = {text: text} if choices and text and text not in choices else {}
    return Field(path, kind, label, text, choices=(choices or {}) | own)


def _number(tables: Tables, path: KeyPath, label: str, unit: str, kind: str = "number", usual: Any = None) -> Field:
    value = get(tables, path)
    if kind == "sold_price" and filling.is_number(value):
        value *= filling.kwh_in_sold_unit(tables) or 1
    text, usual = printed("number", value, unit), printed("number", usual, unit)
    return Field(path, kind, label, text, unit, usual, isinstance(value, str))


def _file_names(files: str | list[str] | None) -> str:
    return ", ".join(Path(each).name for each in ([files] if isinstance(files, str) else files or ()))


def _client(standing: Standing) -> dict[str, Any]:
    tables, load = standing.tables, filling.load_of(standing.tables)
    uses = {each: choice(each) for each in get_args(Use)}
    return {
        "client": _text(tables, ("report", "client"), say("Client")),
        "building": _text(tables, ("report", "building"), say("The building's name or address")),
        "place": _text(tables, ("weather", "place"), say("The nearest town"), kind="place"),
        "use": load and _text(tables, (*load, "use"), say("The building's use"), uses),
        "author": _text(tables, ("report", "author"), say("Your name or firm")),
        "logo": _file_names(get(tables, ("report", "logo", "file"))),
        "weather": standing.of("weather").weather,
    }


def _bills(standing: Standing) -> dict[str, Any]:
    tables = standing.tables
    if (load := filling.load_of(tables)) is None:
        return {"bills": None, "figures": []}
    heating, path = filling.heating_of(tables), (*load, "bills")
    bills = get(tables, path)
    units = {each: _UNITS.get(each, each) for each in filling.units_of(heating)}
    months = {str(number): name for number, name in language().locale.months["stand-alone"]["wide"].items()}
    fields = []
    if heating:
        names = {key: name for key, (name, *_) in HEATINGS.items()}
        fields.append(Field(("heating",), "heating", say("Today's heating"), heating, choices=names))
    if get(tables, (*load, "fuel")):
        fields.append(_number(tables, (*load, "efficiency"), say("Yearly efficiency"), "%", "efficiency"))
    if files := get(bills, ("file",)):
        fields.append(_text(tables, (*path, "unit"), say("Unit"), {"": say("As the file says")} | units))
        fields.append(_text(tables, (*path, "column"), say("Heading of the values")))
        fields += _how_to_read(standing, path)
    else:
        fields.append(_text(tables, (*path, "unit"), say("Unit"), units))
        fields.append(_number(tables, (*path, "year"), say("Year"), ""))
        fields.append(_text(tables, (*path, "first_month"), say("First month"), months, "number"))
    unit = units.get(bills.get("unit"), bills.get("unit", ""))
    first = bills["first_month"] - 1 if type(bills.get("first_month")) is int else 0
    short = language().locale.months["stand-alone"]["abbreviated"]
    year = bills["year"] if type(bills.get("year")) is int else None
    cells = len(bills.get("monthly", ()))
    return {
        "bills": path,
        "fields": fields,
        "file": _file_names(files),
        "weather_path": (*load, "bills_weather"),
        "weather_file": _file_names(get(tables, (*load, "bills_weather", "file"))),
        "unit": unit,
        "total": "total" in bills and _number(tables, (*path, "total"), say("Sum of the year"), unit),
        "of_degree_days": [_number(tables, (*load, key), label, "°C") for key, label in _OF_DEGREE_DAYS.items()]
        if "degree_days" in bills
        else [],
        "of_building": list(_of_building(tables, load)),
        "months": [
            f"{short[(first + at) % 12 + 1]} {year + (first + at) // 12 if year else ''}" for at in range(cells)
        ],
        "grid": {
            column: [
                (printed("number", cell), isinstance(cell, str) and cell != "")
                for cell in bills.get(column) or [""] * cells
            ]
            for column in filling.COLUMNS
        },
        "figures": _fit_figures(fit, load[1]) if (fit := standing.of("fit").plant) else [],
    }


def _of_building(tables: Tables, load: KeyPath) -> Iterator[Field]:
    """Yield what the bills cannot tell, and the result depends on."""
    declared, keys = declared_in(tables, load[1]).fields, ("design_supply_c", "design_return_c")
    given = "/".join(filter(None, (printed("number", get(tables, (*load, key))) for key in keys)))
    usual = "/".join(printed("number", declared[key].default) for key in keys)
    yield Field((*load, keys[0]), "radiators", say("Supply and return on the coldest day"), given, "°C", usual)
    other, is_billed = filling.other_electricity_of(tables), filling.heating_of(tables) == "electricity"
    if not get(tables, (*other, "measured")):
        label = say("Other electricity on these bills, in a year" if is_billed else "Other electricity in a year")
        yield _number(tables, (*other, "annual_kwh"), label, "kWh", "other_electricity")


def _how_to_read(standing: Standing, bills: KeyPath) -> Iterator[Field]:
    """Yield a field for each further setting of a file that is given, or that the reader asks for."""
    tables, error = standing.tables, standing.of("fit").error
    asked = blamed(error)[3:4] if error and blamed(error)[:3] == bills else ()
    for key in dict.fromkeys([*get(tables, bills), *asked]):
        path = (*bills, key)
        infos = [info for info, _ in along(tables, path)]
        if key not in ("file", "unit", "column") and len(infos) == len(path) and (info := infos[-1]):
            value = get(tables, path)
            text = value if isinstance(value, str) else printed("toml", value)
            yield Field(path, "toml", label_and_help(key, info.description or "")[0], text)


def _fit_figures(fit: Plant, load: str) -> list[tuple[str, float, str]]:
    return [
        (say("Heat in a normal year"), fit.summary["heat_demand_kwh"] / 1e3, "MWh"),
        (say("Design load"), fit.summary["components"][load]["design_load_kw"], "kW"),
        (say("Base load"), fit.summary["components"][load]["base_load_kw"], "kW"),
    ]


def _prices(standing: Standing) -> dict[str, Any]:
    tables, money = standing.tables, _currency(standing.tables)
    energy = [
        _number(tables, ("economics", fuel, "price_per_kwh"), words(fuel), f"{money}/kWh")
        for fuel in filling.fuels_of(tables)
    ]
    if filling.kwh_in_sold_unit(tables):
        unit = get(tables, (*(filling.load_of(tables) or ()), "bills", "unit"))
        label, unit = say("or, as on the bills"), f"{money}/{_SOLD_UNITS.get(unit, unit)}"
        energy.insert(1, _number(tables, energy[0].path, label, unit, "sold_price"))
    years = get(tables, ("economics", "lifetime_years")) or _usual("lifetime_years")
    terms = [
        _number(
            tables, ("economics", "interest_rate"), say("Real interest rate"), "%", "percent", _usual("interest_rate")
        ),
        _number(tables, ("economics", "period_years"), say("Calculation period"), say("years"), usual=years),
        _number(tables, ("economics", "vat"), say("VAT"), "%", "percent", _usual("vat")),
    ]
    currency = _text(tables, ("economics", "currency"), say("Currency"), {each: each for each in _CURRENCIES})
    return {
        "energy": list(map(Price, energy)),
        "charges": list(map(Price, _charges(tables))),
        "terms": [Price(currency), *(Price(each, say("assumed")) for each in terms)],
        "investments": [
            (key, _name(standing, key), list(_investments(tables, key, standing.latest(key).plant)))
            for key in tables["options"]
        ],
        "errors": {key: standing.latest(key).error for key in tables["options"]},
    }


def _usual(key: str) -> Any:
    return Economics.model_fields[key].default


def _charges(tables: Tables) -> Iterator[Field]:
    """Yield the commonest parts of a tariff beside the price of its energy."""

    def charge(fuel: str, key: str, name: str, kind: str = "number") -> Field:
        label, unit = joined([words(fuel), name], ": "), unit_in_form(key, _currency(tables))
        return _number(tables, ("economics", fuel, key), label, unit, kind, 0)

    for fuel in filling.fuels_of(tables):
        tariff = get(tables, ("economics", fuel)) or {}
        if fuel in ("gas", "district_heating"):
            yield charge(fuel, "fixed_charge_per_year", say("fixed charge"))
        if fuel == "district_heating" and (_YEARLY not in tariff or tariff.get("peak_over") == "day"):
            yield charge(fuel, _YEARLY, say("demand charge, on the coldest day's mean"), "daily_peak")
        if fuel == "electricity" and not isinstance(tariff.get(_MONTHLY), list):
            yield charge(fuel, _MONTHLY, say("demand charge"))
        yield charge(fuel, "price_rise", say("real price rise a year"), "percent")
    sold = ("economics", "electricity", "export", "price_per_kwh")
    yield _number(tables, sold, say("Sold electricity"), f"{_currency(tables)}/kWh", usual=0)


def _investments(tables: Tables, key: str, plant: Plant | None) -> Iterator[Price]:
    """Yield an option's prices. An example is shown as what one unit costs at the option's size."""
    place, money = ("options", key, "economics", "investments"), _currency(tables)
    items, examples = _kits_investments(tables["options"][key]), _examples(plant) if plant else {}
    in_other_money = [name for name, item in items.items() if money.upper() not in item["price"]]
    for name, item in (get(tables, place) or {}).items():
        if isinstance(item, dict):
            items[name] = items.get(name, {}) | item
    for name, item in items.items():
        for_all = get(tables, ("all_options", "economics", "investments", name)) or {}
        unit = _unit_of_price(item.get("per"), money)
        price = _number(tables, (*place, name, "price"), _label(plant, name), unit, "price", examples.get(name))
        text = "" if item.get("example") else price.text or printed("number", for_all.get("price"))
        grant = _number(tables, (*place, name, "grant_share"), say("Grant"), "%", "percent", for_all.get("grant_share"))
        yield Price(replace(price, text=text), say("needed" if name in in_other_money else "example"), grant)


def _unit_of_price(per: Any, money: str) -> str:
    units = [unit_of(factor.strip().rpartition(".")[2]) for factor in str(per or "").split("*")]
    if any(units):
        return f"{money}/{'·'.join(filter(None, units))}"
    return say("{money} each", money=money) if per else money


def _kits_investments(option: Tables) -> Tables:
    names = [each for each in filling.kits_of(option) if isinstance(each, str) and each in kits()]
    names += [included for name in names for included in kits()[name].includes]
    found: Tables = {}
    for name, item in (each for kit in names for each in kits()[kit].investments.items()):
        found[name] = found.get(name, {}) | item
    return {name: item for name, item in found.items() if get(option, ("economics", "investments", name)) is not False}


def _examples(plant: Plant) -> dict[str, float]:
    economics = definition(plant.scenario).file.economics
    assert economics is not None
    paid, bought = economics.units(plant.scenario.setting, "economics"), quantities(plant.scenario)
    units = {name: bought[name][0] if name in bought else 1 for name in economics.investments}
    examples = {name: item for name, item in economics.investments.items() if item.example and units[name]}
    return {name: rounded(item.price * paid[name] / units[name]) for name, item in examples.items()}


def _name(standing: Standing, key: str) -> str:
    option = standing.tables["options"][key]
    names = [
        Path(str(each.get("file"))).stem if isinstance(each, dict) else kits()[each].name if each in kits() else each
        for each in filling.kits_of(option)
    ]
    return option.get("name") or joined(names, " + ") or key


def _options(standing: Standing) -> dict[str, Any]:
    tables = standing.tables
    chosen = {key: filling.kits_of(option) for key, option in tables["options"].items()}
    units = {key: _currency(tables) if key == "investment" else "A" if key.endswith("_a") else "m²" for key in _LIMITS}
    return {
        "sources": {name: kit for name, kit in kits().items() if kit.joins.heat},
        "extras": {name: kit for name, kit in kits().items() if not kit.joins.heat and not kit.joins.needs},
        "drives": {name: kit for name, kit in kits().items() if kit.joins.needs},
        "on_brine": [name for name, kit in kits().items() if kit.joins.drive],
        "ticked": [own[0] for own in chosen.values() if own],
        "options": [(key, _name(standing, key), own, standing.latest(key).error) for key, own in chosen.items()],
        "backups": {key: filling.has_electric_backup(tables, key) for key in chosen}
        if filling.heating_of(tables) not in (None, "electricity")
        else {},
        "names": {key: _text(tables, ("options", key, "name"), say("Name")) for key in chosen},
        "limits": [_number(tables, ("limits", key), label, units[key]) for key, label in _LIMITS.items()],
    }


def _result(standing: Standing) -> dict[str, Any]:
    lines, plants, contest = [], standing.plants, standing.contest()
    costs = [plant.summary["site_annual_cost"] or 0.0 for plant in plants.values()]
    colours = list(colours_of(contest).values()) if contest else []
    for at in contest.order if contest else ():
        key, plant = list(plants.items())[at]
        state = "today" if not key else "sized" if standing.of("sized", key).plant else "draft"
        rank = contest and contest.ranks[at]
        bar, payback = max(costs[at], 0.0) / (max(costs) or 1.0), payback_cell(plant.summary)
        name, sizes = plant.scenario.name, _sizes(plant)
        lines.append(Line(key, name, state, plant.summary, rank or None, bar, sizes, payback, colours[at]))
    for key in [key for key in standing.tables["options"] if key not in plants]:
        error = standing.latest(key).error
        lines.append(Line(key, _name(standing, key), "refused" if error else "waiting", error=error))
    return {"lines": lines, "answer": answer(contest) if contest and standing.is_final else ""}


def _sizes(plant: Plant) -> str:
    """Return how much is bought of each investment, as the PDF has it."""
    sizes = [
        f"{t(_label(plant, name))} {language().cell(amount)}\N{NO-BREAK SPACE}{unit}".strip()
        for name, (amount, unit) in quantities(plant.scenario).items()
    ]
    return " · ".join(sizes)


def _label(plant: Plant | None, investment: str) -> str:
    is_part = plant is not None and investment in definition(plant.scenario).parts
    return part_label(plant.scenario, investment) if plant and is_part else words(investment)
