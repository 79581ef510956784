"""A plant's cost a year, by the annuity method (Morawetz 1982, section 6.1.3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from hpsim.economics.settings import Economics
from hpsim.errors import SettingError


@dataclass(frozen=True)
class Costs:
    """The investment by item, and the yearly costs."""

    investments: dict[str, float]
    capital: float
    upkeep: float
    energy: dict[str, float]

    @property
    def investment(self) -> float:
        return sum(self.investments.values())

    @property
    def energy_total(self) -> float:
        return sum(self.energy.values())

    @property
    def annual(self) -> float:
        return self.capital + self.upkeep + self.energy_total


def annuity(interest_rate: float, years: float) -> float:
    """Return the share of an investment that equal yearly payments must be to repay it with interest.

    >>> round(annuity(0.04, 20), 4), annuity(0.0, 20)
    (0.0736, 0.05)
    """
    if interest_rate == 0:
        return 1.0 / years
    return interest_rate / -math.expm1(-years * math.log1p(interest_rate))


def annual_costs(economics: Economics, units: Mapping[str, float], bought_kwh: Mapping[str, float]) -> Costs:
    """Return the costs, given the number of units of each investment and a year's energy by carrier."""
    investments, capital, upkeep = {}, 0.0, 0.0
    for name, item in economics.investments.items():
        investments[name] = amount = item.price * units[name]
        capital += amount * annuity(economics.interest_rate, item.lifetime_years or economics.lifetime_years)
        upkeep += amount * (economics.upkeep_share if item.upkeep_share is None else item.upkeep_share)
    energy = {}
    for carrier, kwh in bought_kwh.items():
        price = getattr(economics, carrier, None)
        if price is None:
            raise SettingError(
                f"economics.{carrier}.price_per_kwh", f"is missing, and the plant uses {carrier}. Add it."
            )
        energy[carrier] = kwh * price.price_per_kwh
    return Costs(investments, capital, upkeep, energy)
