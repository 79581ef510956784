"""Each energy source's bill by month, item by item, as an invoice has it."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hpsim.documents.blocks import Table, with_unit
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.economics.bills import MARKET, USUAL_PRICE, Bill
from hpsim.economics.costs import Costs
from hpsim.economics.tariffs import MONTHS_PER_YEAR
from hpsim.engine.ports import ROUNDING
from hpsim.physics.kernel import Vector
from hpsim.report.money import price_basis

_NOTE = say("The bill is for the first year. A charge for the whole year is spread evenly over the months.")


def itemised(bill: Bill, vat: float, currency: str) -> pd.DataFrame:
    """Return a row for each month and for the year, and a column for each quantity and charge that the tariff has."""
    assert bill.months is not None
    months, tariff = bill.months, bill.tariff
    usual = say("Other hours") if tariff.time_of_use else say("Energy")
    names = {USUAL_PRICE: usual, MARKET: say("Market price")} | {name: words(name) for name in tariff.time_of_use}
    quantities = {
        with_unit(names[line], "kWh"): kwh for line, kwh in months.kwh.items() if line != MARKET and kwh.any()
    }
    yearly_demand_charge = bill.demand_charge - months.monthly_demand_charge.sum()
    charges: dict[str, Vector] = {names[line]: charge for line, charge in months.charges.items()}
    charges[say("Monthly demand charge")] = months.monthly_demand_charge
    charges[say("Yearly demand charge")] = _spread(yearly_demand_charge if tariff.demand_charge_per_kw_year else 0.0)
    charges |= months.other_charges
    charges[say("Fixed charge")] = _spread(bill.fixed_charge)
    net = np.sum(list(charges.values()), axis=0)
    charges[say("VAT")] = vat * net
    charges[say("Sold")] = -months.sold

    columns = quantities | ({with_unit(say("Sold"), "kWh"): months.sold_kwh} if bill.sold_kwh else {})
    power = with_unit(say("Billed power"), "kW")
    if tariff.demand_charge_per_kw_month:
        columns[power] = months.billed_kw
    columns |= {with_unit(name, currency): charge for name, charge in charges.items() if charge.any()}
    columns[with_unit(say("Total"), currency)] = (1.0 + vat) * net - months.sold
    table = pd.DataFrame(columns, index=list(calendar.month_abbr[1:]))
    table = table.mask(table.abs() < ROUNDING, 0.0)
    table.columns = pd.Index(list(columns), dtype=object)  # so that the headings can still be translated
    table.loc[say("Year")] = table.sum().drop(power, errors="ignore")
    return table


def bill_tables(costs: Costs, currency: str) -> Iterator[Table]:
    """Yield a table for each energy source."""
    for name, bill in costs.whole.bills.items():
        table = itemised(bill, costs.vat, currency)
        rows = [[month, *(None if np.isnan(cell) else cell for cell in cells)] for month, *cells in table.itertuples()]
        notes = [_NOTE, price_basis(costs)]
        if (rate := bill.tariff.demand_charge_per_kw_year) and bill.months:
            yearly_kw = (bill.demand_charge - bill.months.monthly_demand_charge.sum()) / rate
            notes.append(say("The yearly demand charge is on {kw:,.1f} kW.", kw=yearly_kw))
        yield Table(say("The bill: {source}", source=words(name)), ["", *table.columns], rows, joined(notes))


def bill_rows(costs: Costs, currency: str) -> pd.DataFrame:
    """Return all bills with one figure in each row, for a CSV file."""
    rows = [
        (name, month, item, value)
        for name, bill in costs.whole.bills.items()
        for month, cells in itemised(bill, costs.vat, currency).iterrows()
        for item, value in cells.dropna().items()
    ]
    return pd.DataFrame(rows, columns=["energy_source", "month", "item", "value"])


def _spread(yearly: float) -> Vector:
    return np.full(MONTHS_PER_YEAR, yearly / MONTHS_PER_YEAR)
