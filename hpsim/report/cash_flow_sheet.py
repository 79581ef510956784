"""A plant's cash flow as a sheet of live formulas, so that a treasurer can change a rate."""

from collections.abc import Sequence

import numpy as np

from hpsim.documents.blocks import with_unit
from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.documents.workbook import Bold, Formula, Row, column_letters
from hpsim.economics.cash_flow import purchase_times, residual_share, rising
from hpsim.economics.costs import Costs, Item
from hpsim.economics.settings import Economics, Loan
from hpsim.report.money import item_label

# The cells of the terms, which stand first.
RATE, YEARS, LOAN_SHARE, LOAN_RATE, LOAN_YEARS = (f"$B${row}" for row in range(2, 7))
_NO_LOAN = Loan(share=0, interest_rate=0.03, years=10)
_NOTHING = Item(0.0, 0.0, 1.0, 0.0, 0.0, False)


class _Inputs:
    """Writes what one plant buys, and remembers in which cells."""

    def __init__(self, rows: list[Row], title: str, costs: Costs, economics: Economics) -> None:
        self.costs, money = costs, economics.currency
        headings = [with_unit(say("Price"), money), with_unit(say("Grant"), money), say("Lifetime in years")]
        headings += [say("Upkeep share"), say("Price rise a year"), with_unit(say("Value at the end"), money)]
        rows += [[], Bold([title, *headings])]
        first = len(rows) + 1
        for name, item in (costs.items or {"": _NOTHING}).items():
            rows.append([item_label(name, item), *item[:5], _residual(len(rows) + 1, item, economics)])
        self.price, self.grant, self.life, self.upkeep, self.rise, self.left = (
            f"${column}${first}:${column}${len(rows)}" for column in "BCDEFG"
        )
        rows.append([say("Other upkeep"), costs.other_upkeep])
        self.other_upkeep = f"$B${len(rows)}"
        rows.append(Bold([say("Energy"), with_unit(say("First year"), money), say("Price rise a year")]))
        self.bills = {}
        for name, payments in costs.bills_by_year.items():
            rows.append([words(name), float(payments[1]), costs.bills[name].tariff.price_rise])
            self.bills[name] = len(rows)

    def paths(self) -> dict[str, list[float]]:
        """Return what a path of prices or ageing panels add to each bill, before its price rise, if anything."""
        paths = {}
        for name, payments in self.costs.bills_by_year.items():
            level = payments[1:] / rising(1.0, self.costs.bills[name].tariff.price_rise, len(payments) - 1)[1:]
            if not np.allclose(level, level[0], rtol=1e-12):
                paths[name] = [0.0, *(level - level[0]).tolist()]
        return paths

    def payments(self, row: int, path_columns: dict[str, str]) -> list[str]:
        """Return the formulas of the investment less grants, replacements, upkeep and energy in the year of a row."""
        year = f"$A{row}"
        added = {name: f"+{column}{row}" for name, column in path_columns.items()}
        bills = [f"($B${at}{added.get(name, '')})*(1+$C${at})^({year}-1)" for name, at in self.bills.items()]
        return [
            f"({year}=0)*(SUM({self.price})-SUM({self.grant}))",
            self._replacements(year, "1"),
            f"({year}>0)*(SUMPRODUCT({self.price}*{self.upkeep}*(1+{self.rise})^({year}-1))+{self.other_upkeep})",
            f"({year}>0)*({'+'.join(bills) or 0})",
        ]

    def present_value(self, row: int, cells: Sequence[str]) -> str:
        """Return the formula for a year's payments. A replacement is discounted from its own time in the year."""
        year, (investment, _, upkeep, energy) = f"$A{row}", cells
        return f"({investment}+{upkeep}+{energy})/(1+{RATE})^{year}+{self._replacements(year, f'(1+{RATE})')}"

    def _replacements(self, year: str, discount: str) -> str:
        time = f"(INT({year}/{self.life})*{self.life})"
        is_due = f"({time}>{year}-1)*({time}>0)*({time}<{YEARS})"
        return f"SUMPRODUCT({self.price}*((1+{self.rise})/{discount})^{time}*{is_due})"


def _residual(row: int, item: Item, economics: Economics) -> Formula:
    bought = purchase_times(item.lifetime_years, economics.years)[-1]
    left = residual_share(economics.interest_rate, item.lifetime_years, economics.years - bought)
    time = f"(ROUNDUP({YEARS}/D{row},0)-1)*D{row}"
    return Formula(
        f"B{row}*(1+F{row})^({time})*PV({RATE},D{row}-{YEARS}+{time},-1)/PV({RATE},D{row},-1)",
        item.amount * (1.0 + item.price_rise) ** bought * left,
    )


def cash_flow_rows(name: str, costs: Costs, economics: Economics) -> list[Row]:
    """Return the terms, what is bought, a row for each year, and the results."""
    loan = economics.loan or _NO_LOAN
    rows: list[Row] = [
        Bold([name, say("You can change the plain numbers, but for the period.")]),
        [say("Real interest rate"), economics.interest_rate],
        [say("Period in years"), economics.years],
        [say("Borrowed share"), loan.share],
        [say("Real interest rate of the loan"), loan.interest_rate],
        [say("Years of repayment"), loan.years],
    ]
    plants = {say("This plant"): costs} | ({say("Reference plant"): costs.reference} if costs.reference else {})
    inputs = {title: _Inputs(rows, title, own, economics) for title, own in plants.items()}
    rows.append([])
    columns = _Columns(len(rows) + 2, economics.years)
    totals = {title: _add_plant(columns, title, own, title != say("This plant")) for title, own in inputs.items()}
    _add_loan_and_saving(columns, costs, [total for total, _ in totals.values()])
    rows += [Bold([say("Year"), *columns.headings]), *columns.rows(), []]

    life_cycle = []
    for (title, own), (_, present) in zip(inputs.items(), totals.values(), strict=True):
        formula = f"SUM({columns.whole(present)})-SUM({own.left})/(1+{RATE})^{YEARS}"
        rows.append([_of(title, say("Life-cycle cost")), Formula(formula, own.costs.life_cycle_cost)])
        life_cycle.append(f"B{len(rows)}")
        rows.append([_of(title, say("Annual cost")), Formula(f"PMT({RATE},{YEARS},-B{len(rows)})", own.costs.annual)])
    if (gain := costs.net_present_value) is not None:
        rows.append([say("Net present value"), Formula(f"{life_cycle[1]}-{life_cycle[0]}", gain)])
    return rows


def _of(plant: str, label: str) -> str:
    return say("{component}: {label}", component=plant, label=label)


class _Columns:
    """The table of years, which grows by a column at a time."""

    def __init__(self, first_row: int, years: int) -> None:
        self.numbers = range(first_row, first_row + years + 1)
        self.headings: list[str] = []
        self._cells: list[Sequence[float | Formula]] = []

    def add(self, heading: str, values: Sequence[float], formulas: Sequence[str] | None = None) -> str:
        """Add a column, and return its letter."""
        self.headings.append(heading)
        self._cells.append(list(map(Formula, formulas, values)) if formulas else values)
        return column_letters(len(self._cells) + 1)

    def whole(self, column: str) -> str:
        return f"{column}{self.numbers[0]}:{column}{self.numbers[-1]}"

    def rows(self) -> list[Row]:
        return [[year, *cells] for year, cells in enumerate(zip(*self._cells, strict=True))]


def _add_plant(columns: _Columns, title: str, inputs: _Inputs, is_named: bool) -> tuple[str, str]:
    """Add a plant's payments, and return the columns of their total and of its present value."""

    def named(label: str) -> str:
        return _of(title, label) if is_named else label

    flow = inputs.costs.cash_flow
    paths = {
        name: columns.add(named(say("{source}, change by year", source=words(name))), path)
        for name, path in inputs.paths().items()
    }
    parts = {
        say("Investment less grants"): flow.investment - flow.grants,
        say("Replacements"): flow.replacements,
        say("Upkeep"): flow.upkeep,
        say("Energy"): flow.energy,
    }
    formulas = zip(*(inputs.payments(row, paths) for row in columns.numbers), strict=True)
    own = [columns.add(named(label), values.tolist(), next(formulas)) for label, values in parts.items()]
    sums = [f"SUM({own[0]}{row}:{own[-1]}{row})" for row in columns.numbers]
    present = [inputs.present_value(row, [f"{column}{row}" for column in own]) for row in columns.numbers]
    return (
        columns.add(named(say("Total")), flow.total.tolist(), sums),
        columns.add(named(say("Present value")), flow.present_value.tolist(), present),
    )


def _add_loan_and_saving(columns: _Columns, costs: Costs, totals: Sequence[str]) -> None:
    flow, numbers = costs.cash_flow, columns.numbers
    borrowed = f"{LOAN_SHARE}*${totals[0]}${numbers[0]}"
    yearly = f"PMT({LOAN_RATE},{LOAN_YEARS},-{borrowed})"
    owed = f"PV({LOAN_RATE},MAX({LOAN_YEARS}-{YEARS},0),-1)"
    payments = [f"{yearly}*((A{row}<={LOAN_YEARS})+(A{row}={YEARS})*{owed})" for row in numbers[1:]]
    loan = columns.add(say("Loan"), flow.loan.tolist(), [f"-{borrowed}", *payments])
    paid = columns.add(say("Paid"), flow.paid.tolist(), [f"{totals[0]}{row}+{loan}{row}" for row in numbers])
    if costs.reference:
        saved = costs.reference.cash_flow.total - flow.paid
        saving = columns.add(say("Saving"), saved.tolist(), [f"{totals[1]}{row}-{paid}{row}" for row in numbers])
        so_far = [f"SUM({saving}${numbers[0]}:{saving}{row})" for row in numbers]
        columns.add(say("Saved so far"), np.cumsum(saved).tolist(), so_far)
