"""Reads a heat pump's declared points from a table, which has a row for each point or a row for each machine."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from hpsim.catalogue.machine_types import names_a_medium, source_of
from hpsim.catalogue.performance_table import column_in_unit, rows_of_model
from hpsim.errors import InputError, suggest
from hpsim.physics.machines.en14825 import DESIGN_OUTDOOR_C, RATED_SOURCE_C

# Our own name for each column, and what the words of its heading must hold.
_COLUMNS = {
    "source_c": r"^(?:source|outdoor|air|tj|brine|ute|aussen|koldbarare)",
    "supply_c": r"^(?:supply|flow (?:deg )?c|flow temp|framledning|vorlauf)",
    "heat_kw": r"^(?:heat|output|capacity|cooling|pdh|varme|avgiven|heizleistung)(?! ?pump|faktor)",
    "cop": r"^(?:copd?|eerd?)\b",
    "electricity_kw": r"^(?:electric|el\b|eleffekt|power input|tillford|leistungsaufnahme)",
    "design_kw": r"^(?:design|prated|pdesign)",
    "bivalent_c": r"^(?:bivalent|tbiv)",
    "degradation": r"^(?:degradation|cdh)\b",
}
# The lists of each test, by the columns that fill them.
_PART_LOAD = {"source_c": "outdoor_c", "supply_c": "supply_c", "heat_kw": "heat_kw", "cop": "cop"}
_TESTS = dict.fromkeys(("w35", "w45", "w55"), _PART_LOAD) | {
    "rated": _PART_LOAD | {"source_c": "source_c"},
    "cooling": {"source_c": "source_c", "supply_c": "supply_c", "heat_kw": "cooling_kw", "cop": "eer"},
}

_KEYMARK_POINTS = {"m7": -7.0, "2": 2.0, "7": 7.0, "12": 12.0}
_KEYMARK_FIGURES = {
    "standby_w": "p_standby_w",
    "thermostat_off_w": "p_thermostat_off_w",
    "crankcase_w": "p_crankcase_w",
    "max_supply_c": "max_supply_c",
}
# The chilled water of EN 14825 at 35, 30, 25 and 20 °C outdoors. The variable outlet for fan coils is assumed.
COOLING_OUTDOOR_C = (35, 30, 25, 20)
COOLING_SUPPLY_C = {"w7": (7.0, 8.5, 10.0, 11.5), "w18": (18.0, 18.0, 18.0, 18.0)}


def machine_in(table: Any, model: Any, stated: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings of one machine in a table. A degradation that the user has stated replaces all of its own."""
    machine = _machine_in(table, model, stated.get("source"))
    return without_own_degradations(machine) if "degradation" in stated else machine


def without_own_degradations(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return a machine's settings without the degradation coefficients of its applications."""

    def cleared(table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        return {key: cleared(value) for key, value in table.items() if key != "degradation"}

    return {key: cleared(value) for key, value in settings.items()}


def _machine_in(table: Any, model: Any, source: Any) -> dict[str, Any]:
    table, name = rows_of_model(table, model)
    description = {"description": f"{name or 'Declared points'} from {table.path.name}"}
    if not table.matching(r"^(?:en14511 )?w[35]5 (?:cop|heat)\b"):
        return description | _source_in_rows(table, source) | _from_rows(table)
    if len(table.cells) > 1:
        lines = ", ".join(map(str, table.cells.index))
        raise InputError(f"{table.path} has {name} on the lines {lines}. Choose one with where, or remove the others.")
    row = {
        words.replace(" ", "_"): table.numbers(heading)[0]
        if re.search(r"^(?:w[35]5|en14511|cool|p|max|dhw(?! profile)) ", words)
        else table.cells[heading].iloc[0]
        for heading, words in table.words.items()
    }
    return description | from_keymark(row, source)


def _source_in_rows(table: Any, source: Any) -> dict[str, Any]:
    """Return the source that the column named type tells. It may hold the name of a product, which tells none."""
    kinds = {kind for heading in table.matching("^type?$") for kind in table.cells[heading] if names_a_medium(kind)}
    sources = {source_of(kind, source) for kind in kinds}
    if len(sources) > 1:
        raise InputError(f"{table.path} has the types {' and '.join(sorted(kinds))}. Choose one with where.")
    return {"source": sources.pop()} if sources else {}


def _from_rows(table: Any) -> dict[str, Any]:
    headings = {name: found[0] for name, pattern in _COLUMNS.items() if (found := table.matching(pattern))}
    columns = {name: column_in_unit(table, heading, name, gaps=True) for name, heading in headings.items()}
    if "cop" not in columns and {"heat_kw", "electricity_kw"} <= columns.keys():
        columns["cop"] = columns["heat_kw"] / np.where(columns["electricity_kw"] > 0, columns["electricity_kw"], np.nan)
    if "source_c" not in columns:
        raise InputError(f"{table.path} has no column named outdoor_c or source_c. It has {table.listed}.")
    tests = _choices(table, r"^(?:test|application)\b", "test", _TESTS, "rated")
    seasons = _choices(table, r"^(?:season|climate)$", "season", DESIGN_OUTDOOR_C, "average")
    seasons[[_TESTS[test] is not _PART_LOAD for test in tests]] = "average"
    machine: dict[str, Any] = {}
    for season, test in dict.fromkeys(zip(seasons, tests, strict=True)):
        rows, lists = np.flatnonzero((tests == test) & (seasons == season)), _TESTS[test]
        points: dict[str, Any] = {}
        (machine if season == "average" else machine.setdefault(season, {}))[test] = points
        for name, key in lists.items():
            values = columns[name][rows] if name in columns else np.full(len(rows), np.nan)
            if name == "supply_c" and lists is _PART_LOAD and np.isnan(values).all():
                continue
            if np.isnan(values).any():
                raise _missing(table, columns, name, rows[np.isnan(values).argmax()], test)
            points[key] = values.tolist()
        for name in ("design_kw", "bivalent_c") if lists is _PART_LOAD else ():
            if name in columns and not np.isnan(columns[name][rows]).all():
                points[name] = float(np.nanmax(columns[name][rows]))
        if lists is _PART_LOAD and "degradation" in columns:
            # Cdh may be given at each point. That of the mildest counts, since the machine cycles most there.
            for degradation in filter(math.isfinite, columns["degradation"][rows]):
                points["degradation"] = float(degradation)
    return machine


def _choices(table: Any, heading: str, kind: str, known: Collection[str], usual: str) -> Any:
    """Return each row's test or season. A season may be left empty."""
    if not (found := table.matching(heading)):
        return np.full(len(table.cells), usual, dtype=object)
    words = table.cells[found[0]].str.strip().str.lower().to_numpy(dtype=object, copy=True)
    if kind == "season":
        words[words == ""] = usual
    for row, word in enumerate(words):
        if word not in known:
            raise table.fault(found[0], row, f"which is not a {kind}. {suggest(word, known)}")
    return words


def _missing(table: Any, columns: Mapping[str, Any], name: str, row: int, test: str) -> InputError:
    point = f"the {test} point" + ("" if name == "source_c" else f" at {columns['source_c'][row]:g} °C")
    remedy = "Fill it in." if name in columns else f"Add a column named {name}. It has {table.listed}."
    return InputError(f"{table.path}, line {table.cells.index[row]}: {point} has no {name}. {remedy}")


def from_keymark(row: Mapping[str, Any], source: Any = None) -> dict[str, Any]:
    """Return the settings of a machine from one row of Keymark declarations, for the average heating season."""
    given = {key: value for key, value in row.items() if not (isinstance(value, float) and math.isnan(value))}
    machine: dict[str, Any] = {key: given[column] for key, column in _KEYMARK_FIGURES.items() if column in given}
    if source := source_of(given.get("type", ""), source):
        machine["source"] = source
    on_air = source in (None, "air")
    for test in ("w35", "w55"):
        if any(key.startswith((f"{test}_heat", f"{test}_cop")) for key in given):
            machine[test] = _keymark_part_load(given, test)
    rated = [supply_c for supply_c in (35, 55) if f"en14511_w{supply_c}_heat_kw" in given]
    if rated and source is None:
        raise InputError(
            "The row has no type, which tells where its rated points lie. Write air/water, brine/water or water/water."
        )
    if rated:
        machine["rated"] = {
            "source_c": [RATED_SOURCE_C[source]] * len(rated),
            "supply_c": rated,
            "heat_kw": [given[f"en14511_w{supply_c}_heat_kw"] for supply_c in rated],
            "cop": [_needed(given, f"en14511_w{supply_c}_cop", f"rated point W{supply_c}") for supply_c in rated],
        }
    # A brine machine's row does not say how warm its brine is in cooling.
    if on_air and (cooling := _keymark_cooling(given)):
        machine["cooling"] = dict(zip(_TESTS["cooling"].values(), zip(*cooling, strict=True), strict=True))
    if "w35_cdh_12" in given:
        machine["degradation"] = given["w35_cdh_12"]
    # A machine that was not tested has 0 or 1 in these columns.
    if given.get("dhw_cop", 0) > 1:
        machine["hot_water"] = _keymark_hot_water(given)
    if "w35_tol_c" in given and on_air:
        machine["min_air_c"] = given["w35_tol_c"]
    return machine


def _keymark_part_load(given: Mapping[str, Any], test: str) -> dict[str, Any]:
    """Return the points of one application. A limit below the design temperature is tested at that temperature."""
    names = {}
    for name in ("tol", "tbiv"):
        if f"{test}_{name}_c" in given and f"{test}_cop_{name}" in given:
            names[max(given[f"{test}_{name}_c"], DESIGN_OUTDOOR_C["average"])] = name
    names |= {outdoor_c: name for name, outdoor_c in _KEYMARK_POINTS.items()}
    points = [(names[outdoor_c], f"{test} point at {outdoor_c:g} °C") for outdoor_c in sorted(names)]
    return {
        "outdoor_c": sorted(names),
        "heat_kw": [_needed(given, f"{test}_heat_{name}_kw", point) for name, point in points],
        "cop": [_needed(given, f"{test}_cop_{name}", point) for name, point in points],
        "bivalent_c": given.get(f"{test}_tbiv_c"),
        "design_kw": given.get(f"{test}_prated_kw"),
        "degradation": given.get(f"{test}_cdh_12"),
    }


def _keymark_hot_water(given: Mapping[str, Any]) -> dict[str, Any]:
    test = {key: given[f"dhw_{key}"] for key in ("cop", "standby_w", "reference_c") if given.get(f"dhw_{key}")}
    profile = str(given.get("dhw_profile", "")).strip().upper()
    return test | ({"profile": profile} if re.search("[A-Z]", profile) else {})


def _keymark_cooling(given: Mapping[str, Any]) -> list[tuple[float, float, float, float]]:
    return [
        (outdoor_c, supply_c, given[f"cool_{test}_{outdoor_c}_kw"], given[f"cool_{test}_eer_{outdoor_c}"])
        for test, supplies_c in COOLING_SUPPLY_C.items()
        for outdoor_c, supply_c in zip(COOLING_OUTDOOR_C, supplies_c, strict=True)
        if f"cool_{test}_{outdoor_c}_kw" in given and f"cool_{test}_eer_{outdoor_c}" in given
    ]


def _needed(given: Mapping[str, Any], column: str, point: str) -> float:
    if column not in given:
        raise InputError(f"the {point} has no {column}. Add that column, or fill it in.")
    return given[column]
