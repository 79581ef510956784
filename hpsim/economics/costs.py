"""A plant's cost a year: the present value of all its payments, spread as an annuity over the period.

Without price rises this is the annuity method of Morawetz 1982, section 6.1.3.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hpsim.economics.bills import Bill, yearly_bill
from hpsim.economics.cash_flow import (
    CashFlow,
    Payback,
    annuity,
    loan_payments,
    payback,
    purchase_times,
    residual_share,
    rising,
)
from hpsim.economics.settings import Economics, Equipment, Reference
from hpsim.engine.trace import ratio
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector


class Item(NamedTuple):
    """One investment as it is paid, with VAT."""

    amount: float
    grant: float
    lifetime_years: float
    upkeep_share: float
    price_rise: float
    is_example: bool


@dataclass(frozen=True)
class Costs:
    """The investment by item, and the yearly costs, which are level over the period and so include price rises.

    ``bills`` split each carrier's first year into its charges. ``heat_kwh`` is the heat delivered a year, and
    ``life_cycle_cost`` the present value of all payments less that of the residual value. In a plant that cools,
    ``heating`` has the costs that are left without the cooling. Where the meter has more behind it than the plant,
    the bills are what the plant adds, and ``site`` has the whole bills and every investment.
    """

    items: dict[str, Item]
    capital: float
    upkeep: float
    energy: dict[str, float]
    bills: dict[str, Bill]
    cash_flow: CashFlow
    life_cycle_cost: float
    heat_kwh: float
    reference: "Costs | None" = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    heating: "Costs | None" = None
    cooling_kwh: float = 0.0
    vat: float = 0.0
    price_year: int | None = None
    site: "Costs | None" = None
    bills_by_year: dict[str, Vector] = field(default_factory=dict)
    other_upkeep: float = 0.0

    @property
    def whole(self) -> "Costs":
        """All that the client pays: the site's costs, where those are more than the plant's."""
        return self.site or self

    @property
    def investments(self) -> dict[str, float]:
        return {name: item.amount for name, item in self.items.items()}

    @property
    def examples(self) -> list[str]:
        """The investments that are at example prices."""
        return [name for name, item in self.items.items() if item.is_example]

    @property
    def grants(self) -> float:
        return sum(item.grant for item in self.items.values())

    @property
    def first_year_saving(self) -> float | None:
        """How much lower the first year's bills and upkeep are than the reference plant's."""
        if not self.reference:
            return None
        own, other = self.cash_flow, self.reference.cash_flow
        return float(other.energy[1] + other.upkeep[1] - own.energy[1] - own.upkeep[1])

    @property
    def first_year_bill(self) -> float:
        """All energy that is bought, with VAT, less what is sold."""
        return math.fsum(bill.paid(self.vat) for bill in self.bills.values())

    @property
    def investment(self) -> float:
        return sum(self.investments.values())

    @property
    def energy_total(self) -> float:
        return sum(self.energy.values())

    @property
    def annual(self) -> float:
        return self.capital + self.upkeep + self.energy_total

    @property
    def annual_heating(self) -> float:
        """The part of the annual cost that the heat bears."""
        return self.annual - (self.annual_cooling or 0.0)

    @property
    def annual_cooling(self) -> float | None:
        """What cooling adds to the annual cost. In a plant that only cools, that is all of it."""
        if self.heating is None:
            return None
        return self.annual - self.heating.annual if self.heat_kwh else self.annual

    @property
    def per_kwh(self) -> dict[str, float | None]:
        """``capital``, ``upkeep``, ``energy`` and their ``total`` for each kWh of heat delivered, if any is."""
        own = self.heating or self
        parts = {"capital": own.capital, "upkeep": own.upkeep, "energy": own.energy_total, "total": own.annual}
        return {name: ratio(cost, self.heat_kwh) for name, cost in parts.items()}

    @property
    def net_present_value(self) -> float | None:
        """The gain over the reference plant through the period, discounted to the start."""
        return self.reference.life_cycle_cost - self.life_cycle_cost if self.reference else None

    @property
    def payback(self) -> Payback:
        """When the savings on the reference plant have repaid the extra investment, without interest or loan."""
        if not self.reference:
            return Payback(None, None, None)
        return payback(self.reference.cash_flow.total - self.cash_flow.total)

    @property
    def payback_years(self) -> float | None:
        return self.payback.first

    @property
    def discounted_payback_years(self) -> float | None:
        """The same with interest."""
        if not self.reference:
            return None
        return payback(self.reference.cash_flow.present_value - self.cash_flow.present_value).first

    @property
    def co2_kg(self) -> float | None:
        """A year's emission, if every carrier's is known."""
        return self._weighted_kwh("co2_kg_per_kwh")

    @property
    def primary_energy_kwh(self) -> float | None:
        """A year's primary energy, if every carrier's factor is known."""
        return self._weighted_kwh("primary_energy_factor")

    def _weighted_kwh(self, factor: str) -> float | None:
        pairs = [(bill.kwh, bill.tariff.factor(factor)) for bill in self.bills.values()]
        return None if any(weight is None for _, weight in pairs) else math.fsum(kwh * (own or 0) for kwh, own in pairs)


def life_cycle_costs(
    economics: Economics,
    equipment: Equipment,
    units: Mapping[str, float],
    bills: Mapping[str, Bill],
    heat_kwh: float,
    reference: Costs | None = None,
) -> Costs:
    """Return the costs of the plant's or the reference's equipment. An item not in ``units`` is bought once."""
    rate, years = economics.interest_rate, economics.years
    with_vat = 1.0 + economics.vat
    discount = (1.0 + rate) ** -np.arange(years + 1.0)
    investment, grants, replacements, purchases_now = np.zeros((4, years + 1))
    items, residual, upkeep = {}, 0.0, rising(equipment.upkeep_per_year * with_vat, 0.0, years)
    for name, item in equipment.investments.items():
        amount = with_vat * item.price * units.get(name, 1)
        lifetime = item.lifetime_years or economics.lifetime_years
        for time in purchase_times(lifetime, years):
            price = amount * (1.0 + item.price_rise) ** time
            (replacements if time else investment)[math.ceil(time)] += price
            purchases_now[math.ceil(time)] += price * (1.0 + rate) ** -time
        residual += price * residual_share(rate, lifetime, years - time)
        upkeep_share = economics.upkeep_share if item.upkeep_share is None else item.upkeep_share
        upkeep += rising(amount * upkeep_share, item.price_rise, years)
        grant = amount * (item.grant_share or 0.0) if item.grant is None else min(item.grant, amount)
        items[name] = Item(amount, grant, lifetime, upkeep_share, item.price_rise, item.example)
        grants[0] += grant
    purchases_now -= grants
    loan = np.zeros(years + 1)
    if (terms := economics.loan) and not isinstance(equipment, Reference):
        loan = loan_payments(terms.share * (investment[0] - grants[0]), terms.interest_rate, terms.years, years)
    by_carrier = {name: _payments(bill, economics) for name, bill in bills.items()}
    energy = sum(by_carrier.values(), np.zeros(years + 1))
    present = purchases_now + (upkeep + energy) * discount
    level, residual_now = annuity(rate, years), residual * discount[-1]
    return Costs(
        items,
        capital=level * float(purchases_now.sum() - residual_now),
        upkeep=level * float(upkeep @ discount),
        energy={name: level * float(payments @ discount) for name, payments in by_carrier.items()},
        bills=dict(bills),
        cash_flow=CashFlow(investment, replacements, upkeep, energy, present, residual, grants, loan),
        life_cycle_cost=float(present.sum() - residual_now),
        heat_kwh=heat_kwh,
        reference=reference,
        vat=economics.vat,
        price_year=economics.price_year,
        bills_by_year=by_carrier,
        other_upkeep=equipment.upkeep_per_year * with_vat,
    )


def _payments(bill: Bill, economics: Economics) -> Vector:
    """Return what a bill comes to in each year from the start."""
    years, tariff = economics.years, bill.tariff
    paid = bill.paid(economics.vat) + bill.ageing_per_year * np.arange(years)
    if tariff.price_by_year:
        dearer = tariff.usual_prices(years, economics.price_year) - tariff.price_per_kwh
        paid += (1.0 + economics.vat) * bill.usual_kwh * dearer
    return rising(1.0, tariff.price_rise, years) * np.append(0.0, paid)


def annual_costs(
    economics: Economics,
    units: Mapping[str, float],
    bought_kwh: Mapping[str, float],
    heat_kwh: float = 0.0,
    reference_units: Mapping[str, float] | None = None,
) -> Costs:
    """Return the costs without a simulation, from a year's energy by carrier and the heat that it delivers."""
    reference = None
    if other := economics.reference:
        if other.fuel is None or other.efficiency is None:
            raise SettingError("economics.reference", "is a whole plant, which needs a run. Give fuel and efficiency.")
        bill = yearly_bill(other.fuel, economics.unsubscribed(other.fuel), heat_kwh / other.efficiency)
        reference = life_cycle_costs(economics, other, reference_units or {}, {other.fuel: bill}, heat_kwh)
    bills = {name: yearly_bill(name, economics.carrier(name), kwh) for name, kwh in bought_kwh.items()}
    return life_cycle_costs(economics, economics, units, bills, heat_kwh, reference)
