"""Payments year by year, and their present value."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hpsim.physics.kernel import Vector


@dataclass(frozen=True)
class CashFlow:
    """What is paid in each year, in money of the start. Year 0 is the start, and a later year is paid at its end.

    ``present_value`` is each year's payments discounted to the start. ``residual_value`` is what the equipment is
    still worth when the last year ends, and is in neither that nor ``total``. Nor is the ``loan``, which has what is
    borrowed as a negative payment, and then the repayments with their interest.
    """

    investment: Vector
    replacements: Vector
    upkeep: Vector
    energy: Vector
    present_value: Vector
    residual_value: float
    grants: Vector
    loan: Vector

    @property
    def years(self) -> list[int]:
        return list(range(len(self.investment)))

    @property
    def total(self) -> Vector:
        return self.investment - self.grants + self.replacements + self.upkeep + self.energy

    @property
    def paid(self) -> Vector:
        """What leaves the client's account."""
        return self.total + self.loan


def annuity(interest_rate: float, years: float) -> float:
    """Return the share of an investment that equal yearly payments must be to repay it with interest.

    >>> round(annuity(0.04, 20), 4), annuity(0.0, 20)
    (0.0736, 0.05)
    """
    return 1.0 / present_worth(interest_rate, years)


def present_worth(interest_rate: float, years: float) -> float:
    """Return the present value of one unit of money paid at the end of each of some years."""
    if 1.0 + interest_rate == 1.0:
        return years
    return -math.expm1(-years * math.log1p(interest_rate)) / interest_rate


def rising(first_year: float, price_rise: float, years: int) -> Vector:
    """Return a payment in each year from the first, rising by a share a year.

    >>> rising(100, 0.5, 3).tolist()
    [0.0, 100.0, 150.0, 225.0]
    """
    payments = first_year * (1.0 + price_rise) ** np.arange(-1.0, years)
    payments[0] = 0.0
    return payments


def purchase_times(lifetime_years: float, years: int) -> list[float]:
    """Return when an item is bought: at the start, and whenever it wears out before the end.

    >>> purchase_times(15, 40), purchase_times(20, 40)
    ([0, 15, 30], [0, 20])
    """
    return [count * lifetime_years for count in range(math.ceil(years / lifetime_years))]


def residual_share(interest_rate: float, lifetime_years: float, age_years: float) -> float:
    """Return the share of an item's price that its annuities have not yet repaid.

    Written off so, an item costs its own annuity whatever the period. Without interest it is a straight line.

    >>> residual_share(0.0, 20, 5), round(residual_share(0.04, 20, 5), 3)
    (0.75, 0.818)
    """
    return present_worth(interest_rate, lifetime_years - age_years) / present_worth(interest_rate, lifetime_years)


def loan_payments(amount: float, interest_rate: float, loan_years: int, years: int) -> Vector:
    """Return a loan's payments in the years from 0. What is still owed when those end is paid in the last of them.

    >>> loan_payments(100, 0.0, 2, 3).tolist(), loan_payments(100, 0.0, 4, 2).tolist()
    ([-100.0, 50.0, 50.0, 0.0], [-100.0, 25.0, 75.0])
    """
    payments, yearly = np.zeros(years + 1), amount * annuity(interest_rate, loan_years)
    payments[0], payments[1 : loan_years + 1] = -amount, yearly
    payments[-1] += yearly * present_worth(interest_rate, max(loan_years - years, 0))
    return payments


class Payback(NamedTuple):
    """When savings first repay an investment, the year in which that is undone, and when they repay it for good."""

    first: float | None
    undone: int | None
    lasting: float | None


def payback(savings: Vector) -> Payback:
    """Return the times for the savings of years 0, 1, and so on. What does not come within those is None.

    >>> payback(np.array([-250, 100, 100, 100, -100, 100]))
    Payback(first=2.5, undone=4, lasting=4.5)
    """
    balance = np.cumsum(savings)
    owing = balance < 0
    repaid = [float(year - balance[year] / savings[year + 1]) for year in np.flatnonzero(owing[:-1] & ~owing[1:])]
    undone = (np.flatnonzero(~owing[:-1] & owing[1:]) + 1).tolist()
    if not owing[0] and undone[:1] == [1]:
        undone = undone[1:]  # a plant that costs no more to build, but more to run, has repaid nothing
    elif not owing[0]:
        repaid = [0.0, *repaid]
    if not repaid:
        return Payback(None, None, None)
    return Payback(repaid[0], undone[0] if undone else None, None if owing[-1] else repaid[-1])
