"""The heat signature: a base load, and heating that grows as the outdoor temperature falls below a balance point.

Its three numbers are fitted to bills, with the signature summed hour by hour over each bill.
"""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from hpsim.physics.kernel import Indices, Vector

Mask = npt.NDArray[np.bool_]

# Assumed: ventilation and windows lose this share of the heat at once, and the walls lose the rest with a lag.
PROMPT_SHARE = 0.5
# Assumed: the usual balance temperature and its spread. Few or scattered bills give a balance near this one.
USUAL_BALANCE_C, BALANCE_SPREAD_K = 15.0, 3.0
BALANCES_C = np.arange(8.0, 22.01, 0.25)
FEWEST_BILLS_FOR_BALANCE = 5
# Assumed: a bill that does not fit is off by so many times the others' scatter. It takes six bills to tell.
MISFIT_SCATTERS, FEWEST_BILLS_FOR_MISFIT = 4.0, 6


class Signature(NamedTuple):
    """The base load and the heat loss are means over the week."""

    base_w: float
    loss_w_per_k: float
    balance_c: float


class Billed(NamedTuple):
    """Each bill's length and mean power, and the means of what drives that power."""

    hours: Vector
    power_w: Vector
    base_level: Vector  # the base load's level, which is one over a year
    deficit_k: Vector  # a row for each of balances_c
    balances_c: Vector

    def only(self, chosen: Mask) -> "Billed":
        """Return some of the bills."""
        each = self.hours[chosen], self.power_w[chosen], self.base_level[chosen], self.deficit_k[:, chosen]
        return Billed(*each, self.balances_c)

    def at(self, balance_c: float) -> "Billed":
        """Return the bills with one balance temperature to choose from."""
        return self._replace(deficit_k=self.deficit_at_k(balance_c)[None, :], balances_c=np.array([balance_c]))

    def mean(self, values: Vector) -> Vector:
        """Return the mean over the billed time of a value for each bill, or of each row of such values."""
        return values @ self.hours / self.hours.sum()

    def deficit_at_k(self, balance_c: float) -> Vector:
        """Return each bill's deficit at the nearest of the balance temperatures."""
        return self.deficit_k[np.abs(self.balances_c - balance_c).argmin()]

    def fitted_w(self, signature: Signature) -> Vector:
        """Return the mean power that a signature gives for each bill."""
        return signature.base_w * self.base_level + signature.loss_w_per_k * self.deficit_at_k(signature.balance_c)


def felt_c(air_c: Vector, lag_h: float) -> Vector:
    """Return the outdoor temperature that the heating follows, in a building with a time constant.

    >>> felt_c(np.array([0.0] * 500 + [10.0] * 25), 24.0)[[499, 500, 523]].round(1).tolist()
    [0.0, 5.2, 8.2]
    """
    if lag_h == 0:
        return air_c
    lagged_c = pd.Series(air_c).ewm(alpha=-np.expm1(-1.0 / lag_h)).mean().to_numpy()
    return PROMPT_SHARE * air_c + (1.0 - PROMPT_SHARE) * lagged_c


def means_between(hourly: Vector, first: Indices, end: Indices) -> Vector:
    """Return the mean of each stretch of hours."""
    sums = np.concatenate([[0.0], np.cumsum(hourly)])
    return (sums[end] - sums[first]) / (end - first)


def fit(bills: Billed, base_w: float | None = None) -> Signature:
    """Return the signature that fits best, and gives the bills' sum. A base load that is known is kept.

    The method is least squares, with each bill weighted by its length.
    """
    if base_w is None:
        bases_w, losses_w_per_k = _free_lines(bills)
    else:
        bases_w = np.full(len(bills.balances_c), base_w)
        losses_w_per_k = _closing_loss_w_per_k(bills, bases_w)
    errors_w = bills.power_w - np.outer(bases_w, bills.base_level) - losses_w_per_k[:, None] * bills.deficit_k
    badness = ((bills.balances_c - USUAL_BALANCE_C) / BALANCE_SPREAD_K) ** 2
    if len(bills.hours) >= FEWEST_BILLS_FOR_BALANCE:
        # Twice the negative log-likelihood, where the bills' own scatter is unknown.
        badness += (len(bills.hours) - 2) * np.log(bills.mean(errors_w**2) + 1e-12)
    best = np.where(bills.mean(bills.deficit_k) > 0, badness, np.inf).argmin()
    return Signature(float(bases_w[best]), float(losses_w_per_k[best]), float(bills.balances_c[best]))


def base_of_share_w(bills: Billed, share: float, year_deficit_k: float) -> float:
    """Return the base load that is a share of a normal year's heat, for bills with one balance temperature."""
    heating_per_base = (1.0 - share) / share * bills.mean(bills.deficit_k[0]) / year_deficit_k
    return float(bills.mean(bills.power_w) / (bills.mean(bills.base_level) + heating_per_base))


def _free_lines(bills: Billed) -> tuple[Vector, Vector]:
    """Return the base load and the heat loss for each balance temperature. Neither is negative."""
    # With the sum held, the base load is the one unknown. Each watt of it changes the bills' power by this much.
    mean_deficit_k = bills.mean(bills.deficit_k)[:, None]
    shape = np.divide(bills.deficit_k, mean_deficit_k, out=np.zeros_like(bills.deficit_k), where=mean_deficit_k > 0)
    change = bills.base_level - bills.mean(bills.base_level) * shape
    left_w = bills.power_w - bills.mean(bills.power_w) * shape
    bases_w = bills.mean(change * left_w) / np.maximum(bills.mean(change**2), 1e-12)
    bases_w = np.clip(bases_w, 0.0, bills.mean(bills.power_w) / bills.mean(bills.base_level))
    return bases_w, _closing_loss_w_per_k(bills, bases_w)


def _closing_loss_w_per_k(bills: Billed, bases_w: Vector) -> Vector:
    """Return the heat losses that give what the base load leaves of the bills' sum."""
    heating_w = np.maximum(bills.mean(bills.power_w) - bases_w * bills.mean(bills.base_level), 0.0)
    return heating_w / np.maximum(bills.mean(bills.deficit_k), 1e-12)


def misfits(bills: Billed, share: float, base_w: float | None = None) -> Mask:
    """Tell which bills lie far from the signature of the others. At most a quarter of them do.

    Such a bill is off by a share of its own heat and of half a mean bill's, and by several times the others' scatter.
    The worst are taken out one by one, and each is then judged by the bills that are left. So two wrong bills do not
    hide each other.
    """
    count = len(bills.hours)
    found = np.zeros(count, dtype=bool)
    if count < FEWEST_BILLS_FOR_MISFIT:
        return found
    kept = ~found
    for _ in range(count // 4):
        kept[_worst(bills, kept, base_w)] = False
        rest = bills.only(kept)
        signature = fit(rest, base_w)
        fitted_w = bills.fitted_w(signature)
        errors_w = np.abs(bills.power_w - fitted_w)
        scatter_w = np.sqrt(rest.mean(errors_w[kept] ** 2) * kept.sum() / (kept.sum() - 3))
        scatter_w *= np.sqrt(np.maximum(rest.hours.mean() / bills.hours, 1.0))  # a short bill scatters more
        usual_w = np.maximum(fitted_w, 0.5 * rest.mean(rest.power_w))
        far = ~kept & (errors_w > np.maximum(share * usual_w, MISFIT_SCATTERS * scatter_w))
        if far.sum() == (~kept).sum():
            found = far
    return found


def _worst(bills: Billed, kept: Mask, base_w: float | None) -> int:
    """Return the bill without which the others fit best. Only the three with the largest errors are tried."""

    def squares(chosen: Mask) -> Vector:
        return chosen * bills.hours * (bills.power_w - bills.fitted_w(fit(bills.only(chosen), base_w))) ** 2

    tried = [each for each in np.argsort(-squares(kept))[:3] if kept[each]] or np.flatnonzero(kept)[:1].tolist()
    return int(min(tried, key=lambda each: squares(kept & (np.arange(len(kept)) != each)).sum()))
