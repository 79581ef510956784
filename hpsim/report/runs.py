"""The figures of one run, or of several side by side."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import Any

from hpsim.documents.blocks import Cell, Document, Table, Text, Warnings
from hpsim.documents.words import joined, say
from hpsim.engine.accounts import BOUGHT_TOTALS, COOLING_TOTALS, HEAT_TOTALS, SITE_TOTALS
from hpsim.engine.plant import about
from hpsim.report.first_page import changes_in
from hpsim.report.groups import LEAST_IN_GROUP
from hpsim.report.meter import has_meter
from hpsim.simulation.result import Run, costs_of, record_of
from hpsim.units import unit_of

Row = Sequence[Cell]

MOST_SIDE_BY_SIDE = 4

# The summary's keys, each with its label and its unit. A row that no run has a figure for is left out.
_COSTS = {
    "cost_per_kwh_delivered": (say("Per kWh of heat delivered"), "{money}/kWh"),
    "capital_cost_per_kwh": (say("  capital"), "{money}/kWh"),
    "upkeep_cost_per_kwh": (say("  upkeep"), "{money}/kWh"),
    "energy_cost_per_kwh": (say("  energy"), "{money}/kWh"),
    "cost_per_kwh_source": (say("Per kWh of source heat"), "{money}/kWh"),
    "cost_per_kwh_cooling": (say("Per kWh of cooling delivered"), "{money}/kWh"),
    "investment": (say("Investment"), "{money}"),
    "grants": (say("Grants"), "{money}"),
    "first_year_bill": (say("Energy bills in the first year"), "{money}"),
    "annual_cost": (say("Annual cost"), "{money}"),
    "annual_cooling_cost": (say("  for cooling"), "{money}"),
}
_REFERENCE = {
    "reference_cost_per_kwh": (say("The reference plant's cost of heat"), "{money}/kWh"),
    "first_year_saving": (say("Saving in the first year"), "{money}"),
    "net_present_value": (say("Net present value"), "{money}"),
    "payback_years": (say("Payback"), "years"),
    "payback_undone_year": (say("  undone in year"), ""),
    "discounted_payback_years": (say("Payback with interest"), "years"),
    "reference_co2_kg": (say("The reference plant's CO₂"), "kg"),
}
_ENERGY = {
    **{key: (account.long_label or account.label, "kWh") for key, account in HEAT_TOTALS.items()},
    "seasonal_performance_factor": (say("Seasonal performance factor"), ""),
    "heat_pump_performance_factor": (say("  the heat pump alone"), ""),
    "primary_energy_kwh": (say("Primary energy"), "kWh"),
    "co2_kg": ("CO₂", "kg"),
    "energy_balance_error": (say("Energy balance error"), ""),
}
_COOLING = {
    **{key: (account.long_label or account.label, "kWh") for key, account in COOLING_TOTALS.items()},
    "cooling_performance_factor": (say("Cooling performance factor"), ""),
}
_METER = {
    "site_annual_cost": (say("Annual cost of the whole site"), "{money}"),
    "control_saving": (say("Saved by the control"), "{money}"),
    **{key: (SITE_TOTALS[key].label, "kWh") for key in ("other_electricity_kwh", "solar_electricity_kwh")},
    "self_consumption_share": (say("Solar power used on site"), "%"),
    "grid_import_kwh": (say("Electricity bought"), "kWh"),
    "grid_export_kwh": (say("Electricity sold"), "kWh"),
    "peak_import_kw": (say("Highest power bought"), "kW"),
    "main_fuse_a": (say("Main fuse"), "A"),
}
_HEAT_ALONE = say(
    "The seasonal performance factor and the cost of heat leave out the electricity and the cost of cooling."
)
MEAN_YEAR = say(
    "Energy and costs are for a mean year. The performance factor is heat delivered over the energy bought."
)
_TOTALS = say("Energy is the total of the period. The performance factor is heat delivered over the energy bought.")
_MIXED = say("Energy is the total of the period for a plant that has one, and for a mean year for the others.")


def runs_document(results: Sequence[Run]) -> Document:
    """Return one table with a column for each run, and the warnings."""
    note = joined([summary_note(results), changes_in(each.scenario for each in results if costs_of(each))])
    table = side_by_side("", results, [*summary_rows(results), *component_rows(results)], note)
    title = say("Comparison") if len(results) > 1 else results[0].scenario.name
    return Document(title, weather_line(results), [table, *notes_of(results), warnings_of(results)])


def cools(results: Sequence[Run]) -> bool:
    """Tell whether any of the runs has a demand for cooling."""
    return any(each.summary["cooling_demand_kwh"] for each in results)


def summary_note(results: Sequence[Run]) -> str:
    """Return the words that go under the summary's rows."""
    periods = [each.summary["period"] for each in results]
    basis = _TOTALS if all(periods) else _MIXED if any(periods) else MEAN_YEAR
    return say("{first} {second}", first=basis, second=_HEAT_ALONE) if cools(results) else basis


def over_period(results: Sequence[Run]) -> bool:
    """Tell whether any of the runs is over given dates, so that no words about it may speak of a year."""
    return any(each.summary["period"] for each in results)


def names_of(results: Sequence[Run]) -> list[str]:
    """Return the runs' names, numbered where they are the same."""
    names = [result.scenario.name for result in results]
    counts = Counter(names)
    return [
        say("{name} ({number})", name=name, number=number) if counts[name] > 1 else name
        for number, name in enumerate(names, 1)
    ]


def side_by_side(title: str, results: Sequence[Run], rows: Sequence[Row], note: str = "") -> Table:
    """Return rows of label, unit and a value for each run as a table."""
    return Table(title, ["", "", *(names_of(results) if len(results) > 1 else [""])], rows, note, text_columns=2)


def in_parts(table: Table) -> Iterator[Table]:
    """Yield a table of plants side by side, a few plants at a time, so that each part fits a sheet of A4."""
    first, plants = table.text_columns, len(table.headings) - table.text_columns
    each = ceil(plants / ceil(plants / MOST_SIDE_BY_SIDE))
    for start in range(first, first + plants, each):
        own = slice(start, start + each)
        rows = [row if len(row) == 1 else [*row[:first], *row[own]] for row in table.rows]
        rows = [row for row in rows if len(row) == 1 or any(cell is not None for cell in row[first:])]
        rows = [row for row, after in pairwise([*rows, [""]]) if len(row) > 1 or len(after) > 1]
        note = table.note if own.stop >= first + plants else ""
        yield replace(table, headings=[*table.headings[:first], *table.headings[own]], rows=rows, note=note)


def weather_line(results: Sequence[Run]) -> str:
    """Name the period if there is one, and the weather, which says whether it is synthetic."""
    weather = joined(dict.fromkeys(result.scenario.weather.title for result in results), "; ")
    periods = dict.fromkeys(each.summary["period"] for each in results if each.summary["period"])
    spans = [say("{first} to {last}", first=each[:10], last=each[-10:]) for each in periods]
    if spans:
        return say("Period: {periods}. Weather: {weather}", periods=joined(spans, "; "), weather=weather)
    return say("Weather: {weather}", weather=weather)


def warnings_of(results: Sequence[Run]) -> Warnings:
    """Return every warning, with its run's name unless all runs have it."""
    return Warnings(_messages(results, "warnings"))


def notes_of(results: Sequence[Run]) -> list[Text]:
    """Return the notes on how inputs were read and on what the results rest on, in the same way."""
    return [Text(message) for message in _messages(results, "notes")]


def _messages(results: Sequence[Run], key: str) -> list[str]:
    by_run = [once_for_many(result.summary[key]) for result in results]
    messages = [
        message if all(message in each for each in by_run) else about(name, message)
        for name, own in zip(names_of(results), by_run, strict=True)
        for message in own
    ]
    return list(dict.fromkeys(messages))


def once_for_many(messages: list[str]) -> list[str]:
    """Return the messages, with one in place of all that say the same of many components."""
    alike: dict[str, list[Any]] = {}
    for message in messages:
        if {"component", "message"} <= (values := getattr(message, "values", {})).keys():
            alike.setdefault(values["message"], []).append(message)
    for message, same in alike.items():
        if len(same) >= LEAST_IN_GROUP:
            names = say("{first} and {count} more", first=same[0].values["component"], count=len(same) - 1)
            messages = [about(names, message) if each is same[0] else each for each in messages if each not in same[1:]]
    return messages


def currency_of(results: Sequence[Run]) -> str | None:
    """Return the runs' currency, if those that have prices agree on one."""
    currencies = {each.summary["currency"] for each in results if costs_of(each)}
    return currencies.pop() if len(currencies) == 1 else None


def summary_rows(results: Sequence[Run], with_reference: bool = True) -> list[Row]:
    """Return the plant's costs and energy, and unless they have different ones, how it does against its reference."""
    money = currency_of(results)
    several = money is None and any(map(costs_of, results))
    costs = {"currency": (say("Currency"), "")} | _COSTS if several else _COSTS
    heats = any(each.summary[key] for each in results for key in ("heat_demand_kwh", *BOUGHT_TOTALS))
    energy = _ENERGY if heats else {"energy_balance_error": _ENERGY["energy_balance_error"]}
    if heats and over_period(results):
        energy = energy | {"seasonal_performance_factor": (say("Performance factor"), "")}
    rows: list[Row] = []
    sections: dict[str, Any] = {
        say("Cost"): costs,
        say("Against the reference plant"): _REFERENCE if with_reference else {},
        say("Energy"): energy,
    }
    sections |= {say("Cooling"): _COOLING} if cools(results) else {}
    sections |= {say("The meter"): _METER} if any(map(has_meter, results)) else {}
    for title, figures in sections.items():
        values = {key: [_figure(each, key) for each in results] for key in figures}
        own = [
            [label, unit.format(money="money" if money is None else money), *values[key]]
            for key, (label, unit) in figures.items()
            if any(value is not None for value in values[key])
        ]
        rows += [[title], *own] if own else []
    return rows


def _figure(result: Run, key: str) -> Cell:
    if key.endswith("_share") and result.summary[key] is not None:
        return 100 * result.summary[key]
    never = key.endswith("payback_years") and result.summary["net_present_value"] is not None
    if key == "grants":
        return result.summary[key] or None
    return say("not reached") if never and result.summary[key] is None else result.summary[key]


def component_rows(results: Sequence[Run]) -> list[Row]:
    """Return each component's own figures, but for those that are zero in every run."""
    labels: dict[str, dict[str, str]] = {}
    titles: dict[str, str] = {}
    for result in results:
        for name, declared in record_of(result).declared.items():
            titles.setdefault(name, record_of(result).label(name))
            labels.setdefault(name, {}).update({key: each.meaning for key, each in declared.figures.items()})
    rows: list[Row] = []
    for name, figures in labels.items():
        values = {key: [each.summary["components"].get(name, {}).get(key) for each in results] for key in figures}
        own = [[figures[key], unit_of(key), *row] for key, row in values.items() if any(row)]
        rows += [[titles[name]], *own] if own else []
    return rows
