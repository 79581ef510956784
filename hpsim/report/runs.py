"""The figures of one run, or of several side by side."""

from collections.abc import Callable, Sequence

from hpsim.report.document import Block, Cell, Document, Table, Warnings
from hpsim.simulation.result import Result, costs_of, record_of
from hpsim.units import unit_of

Row = Sequence[Cell]

_ENERGY = {
    "heat_demand_kwh": "Heat demand",
    "heat_delivered_kwh": "Heat delivered",
    "unmet_heat_kwh": "Unmet heat",
    "source_heat_kwh": "Heat from the source",
    "electricity_kwh": "Electricity, pumps included",
    "fuel_kwh": "Fuel",
    "seasonal_performance_factor": "Seasonal performance factor",
    "energy_balance_error": "Energy balance error",
}


def runs_document(results: Sequence[Result]) -> Document:
    """Return one table with a column for each run, and the warnings."""
    names = [result.summary["name"] for result in results]
    several = len(results) > 1
    rows = [*_cost_rows(results), *_energy_rows(results), *_component_rows(results)]
    note = "Energy and costs are for a mean year. The performance factor is heat delivered over electricity and fuel."
    warnings = [
        f"{name}: {message}" if several else message
        for name, result in zip(names, results, strict=True)
        for message in result.summary["warnings"]
    ]
    blocks: list[Block] = [
        Table("", ["", "", *(names if several else [""])], rows, note, text_columns=2),
        Warnings(warnings),
    ]
    weathers = dict.fromkeys(result.summary["weather"]["name"] for result in results)
    return Document("Comparison" if several else names[0], f"Weather: {'; '.join(weathers)}", blocks)


def _energy_rows(results: Sequence[Result]) -> list[Row]:
    rows: list[Row] = [
        [label, unit_of(key), *(each.summary[key] for each in results)] for key, label in _ENERGY.items()
    ]
    return [["Energy"], *rows]


def _cost_rows(results: Sequence[Result]) -> list[Row]:
    currencies = list(dict.fromkeys(each.summary["currency"] for each in results if costs_of(each)))
    if not currencies:
        return []
    money = currencies[0] if len(currencies) == 1 else "money"

    def row(label: str, unit: str, value: Callable[[Result], Cell]) -> Row:
        return [label, unit, *(value(each) if costs_of(each) else None for each in results)]

    def part(name: str) -> Callable[[Result], Cell]:
        return lambda each: getattr(costs_of(each), name)

    return [
        ["Cost"],
        *([row("Currency", "", lambda each: each.summary["currency"])] if len(currencies) > 1 else []),
        row("Per kWh of heat delivered", f"{money}/kWh", lambda each: each.summary["cost_per_kwh_delivered"]),
        row("Per kWh of source heat", f"{money}/kWh", lambda each: each.summary["cost_per_kwh_source"]),
        row("Investment", money, part("investment")),
        row("Annual cost", money, part("annual")),
        row("  capital", money, part("capital")),
        row("  upkeep", money, part("upkeep")),
        row("  energy", money, part("energy_total")),
    ]


def _component_rows(results: Sequence[Result]) -> list[Row]:
    labels: dict[str, dict[str, str]] = {}
    for result in results:
        for name, declared in record_of(result).declared.items():
            labels.setdefault(name, {}).update({key: each.meaning for key, each in declared.figures.items()})
    rows: list[Row] = []
    for name, figures in labels.items():
        values = {key: [each.summary["components"].get(name, {}).get(key) for each in results] for key in figures}
        own = [[figures[key], unit_of(key), *row] for key, row in values.items() if any(row)]
        rows += [[name], *own] if own else []
    return rows
