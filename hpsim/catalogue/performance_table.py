"""A manufacturer's table of heat and electric power, from the catalogue, the scenario or a CSV file."""

from contextlib import suppress
from difflib import get_close_matches
from itertools import pairwise, product
from typing import Any, Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.errors import InputError, SettingError, suggest
from hpsim.physics.kernel import Vector
from hpsim.tables.from_file import from_file, names_file
from hpsim.tables.units import POWER, TEMPERATURE, PartlyRead, unit_in, whole_unit

MOST_MODELS_NAMED = 20
# How far the rounding of a table's powers may move a COP.
ROUNDED_COP_SHARE = 0.02
# The manual's name for each column, and what the words of its heading must hold.
_BRINE, _SUPPLY, _HEAT, _ELECTRIC, _COP = "brine_in_C", "supply_C", "heat_kW", "electric_kW", "COP"
_COLUMNS = {
    _BRINE: r"^(?:t )?(?:brine|(?:heat )?source|koldbarare|kb|sole)(?:temp\w*)?\b(?! (?:out|ut|flow)\b)",
    _SUPPLY: r"^(?:t )?(?:supply|flow (?:deg )?c|flow temp|framledning|vorlauf|leaving water|water out)",
    _HEAT: r"^(?:heat|varme|avgiven|heizleistung|capacity|thermal|output)(?! ?pump|faktor| source)",
    _ELECTRIC: r"^(?:ele[ck]tri|(?:p )?el\b|eleffekt|power (?:input|consumption)|input|tillford|leistungsaufnahme)",
    _COP: r"^(?:heating )?(?:cop|varmefaktor|leistungszahl)\b",
}


class PerformanceTable(Entry):
    """One machine. In place of the four lists, ``file`` and perhaps ``model`` name a CSV file and its rows."""

    shelf = "heat-pumps"

    brine_c: tuple[float, ...] = Field(min_length=1, description="Brine temperatures into the heat pump, rising")
    supply_c: tuple[float, ...] = Field(min_length=1, description="Supply temperatures, rising")
    heat_kw: tuple[tuple[float, ...], ...] = Field(description="Heat output. A row for each supply temperature")
    electricity_kw: tuple[tuple[float, ...], ...] = Field(
        description="Electric power. A row for each supply temperature"
    )

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, given: Any) -> Any:
        return from_file(given, "model", _from_table) if names_file(given) else given

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        for key in ("brine_c", "supply_c"):
            if any(low >= high for low, high in pairwise(getattr(self, key))):
                raise SettingError(key, "must rise from each value to the next.")
        for key in ("heat_kw", "electricity_kw"):
            rows = getattr(self, key)
            if len(rows) != len(self.supply_c) or any(len(row) != len(self.brine_c) for row in rows):
                raise SettingError(key, f"must have {len(self.supply_c)} rows of {len(self.brine_c)} values.")
        for supply_c, heats, powers in zip(self.supply_c, self.heat_kw, self.electricity_kw, strict=True):
            for brine_c, heat, power in zip(self.brine_c, heats, powers, strict=True):
                if not 0 < power < heat < 20 * power:
                    raise ValueError(
                        f"has {heat:g} kW of heat for {power:g} kW of electricity at brine {brine_c:g} °C and supply "
                        f"{supply_c:g} °C. The heat must be 1 to 20 times the electricity: check the units."
                    )
        coolest, hottest = (sum(self.heat_kw[row]) / sum(self.electricity_kw[row]) for row in (0, -1))
        if hottest > coolest * (1 + ROUNDED_COP_SHARE):
            raise ValueError(
                f"has a higher COP at a supply of {self.supply_c[-1]:g} °C than at {self.supply_c[0]:g} °C. Its rows "
                "seem to be swapped, with each other or with the columns. Give a row for each supply temperature."
            )
        return self


def rows_of_model(table: Any, model: Any) -> tuple[Any, str]:
    """Return the rows of the one machine that is meant, and its name if it has one."""
    file, named = table.path.name, table.matching("^modell?$") or table.matching("^machine$")
    names = [" ".join(name.split()) for name in table.cells[named[0]]] if named else []
    models = list(dict.fromkeys(names))
    if model is None:
        if len(models) > 1:
            listed = ", ".join(models[:MOST_MODELS_NAMED]) + (", ..." if len(models) > MOST_MODELS_NAMED else "")
            raise SettingError("model", f"is missing, and {file} holds several. Choose from {listed}.")
        return table, models[0] if models else ""
    wanted = [name.lower() == " ".join(str(model).lower().split()) for name in names]
    if not any(wanted):
        spellings = {name.lower(): name for name in models}
        nearest = get_close_matches(str(model).lower(), spellings, MOST_MODELS_NAMED, cutoff=0.0)
        choices = suggest(str(model), [spellings[name] for name in nearest])
        raise SettingError("model", f"names {model!r}, which is not in {file}. {choices}")
    return table.rows(wanted), str(model)


def column_in_unit(table: Any, heading: str, name: str, gaps: bool = False) -> Vector:
    """Return a column in the unit that our own name for it ends in, which is kW, °C or none."""
    values = table.numbers(heading, gaps=gaps)
    if name.endswith("_kw"):
        with suppress(PartlyRead):
            if unit := whole_unit(heading, POWER):
                return values * unit.scale * 1e-3
        raise InputError(f"{table.path} does not say if {heading} is in W or kW. Put one of them in the heading.")
    unit = unit_in(heading, TEMPERATURE) if name.endswith("_c") else None
    return values * unit.scale + unit.offset if unit else values


def _from_table(table: Any, model: Any) -> dict[str, Any]:
    table, title = rows_of_model(table, model)
    path = table.path

    points: dict[tuple[float, float], tuple[float, float]] = {}
    for brine_c, supply_c, heat, power in zip(
        _column(table, _BRINE), _column(table, _SUPPLY), *_powers_kw(table), strict=True
    ):
        if points.setdefault((supply_c, brine_c), (heat, power)) != (heat, power):
            raise InputError(f"{path} has two rows for brine {brine_c:g} °C and supply {supply_c:g} °C. Remove one.")
    supplies, brines = (sorted({point[axis] for point in points}) for axis in (0, 1))
    if missing := set(product(supplies, brines)) - points.keys():
        supply_c, brine_c = min(missing)
        raise InputError(f"{path} has no row for brine {brine_c:g} °C and supply {supply_c:g} °C. Fill the grid.")
    return {
        "description": f"{title or 'Table'} from {path.name}",
        "brine_c": brines,
        "supply_c": supplies,
        "heat_kw": [[points[supply_c, brine_c][0] for brine_c in brines] for supply_c in supplies],
        "electricity_kw": [[points[supply_c, brine_c][1] for brine_c in brines] for supply_c in supplies],
    }


def _powers_kw(table: Any) -> tuple[Vector, Vector]:
    """Return the heat and the electric power, from any two of these and the COP."""
    has_heat, has_electric, has_cop = (bool(table.matching(_COLUMNS[name])) for name in (_HEAT, _ELECTRIC, _COP))
    if not has_cop or has_heat == has_electric:
        return _column(table, _HEAT), _column(table, _ELECTRIC)
    known_kw, cop = _column(table, _HEAT if has_heat else _ELECTRIC), _column(table, _COP)
    if (faulty := cop <= 1).any():
        raise table.fault(table.matching(_COLUMNS[_COP])[0], faulty.argmax(), "and a COP must be above 1. Mend it.")
    return (known_kw, known_kw / cop) if has_heat else (known_kw * cop, known_kw)


def _column(table: Any, name: str) -> Vector:
    if not (headings := table.matching(_COLUMNS[name])):
        instead = f" or {_COP}" if name == _ELECTRIC else ""
        raise InputError(f"{table.path} has no column named {name}{instead}. It has {table.listed}.")
    powers = [each for each in headings if unit_in(each, POWER)] if name in (_HEAT, _ELECTRIC) else []
    return column_in_unit(table, (powers or headings)[0], name.lower())
