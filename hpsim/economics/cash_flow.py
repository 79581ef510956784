"""Payments year by year, and their present value."""

import math
from dataclasses import dataclass

import numpy as np

from hpsim.physics.kernel import Vector


@dataclass(frozen=True)
class CashFlow:
    """What is paid in each year, in money of the start. Year 0 is the start, and a later year is paid at its end.

    ``present_value`` is each year's payments discounted to the start. ``residual_value`` is what the equipment is
    still worth when the last year ends, and is in neither that nor ``total``.
    """

    investment: Vector
    replacements: Vector
    upkeep: Vector
    energy: Vector
    present_value: Vector
    residual_value: float

    @property
    def years(self) -> list[int]:
        return list(range(len(self.investment)))

    @property
    def total(self) -> Vector:
        return self.investment + self.replacements + self.upkeep + self.energy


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


def payback_years(savings: Vector) -> float | None:
    """Return the time from which the savings of years 0, 1, ... add up to a gain for good, if that comes.

    >>> payback_years(np.array([-250, 100, 100, 100])), payback_years(np.array([-250, 100, 100]))
    (2.5, None)
    """
    balance = np.cumsum(savings)
    if balance[-1] < 0:
        return None
    owing = np.flatnonzero(balance < 0)
    return float(owing[-1] - balance[owing[-1]] / savings[owing[-1] + 1]) if len(owing) else 0.0
