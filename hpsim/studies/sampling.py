"""Draws uncertain settings, and ranks them by how much they move a result."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from hpsim.errors import InputError
from hpsim.physics.kernel import Matrix, Vector
from hpsim.studies.variants import choices, span

# The degree of the curve that is fitted to each number's effect, and the samples wanted for each fitted coefficient.
DEGREE = 3
SAMPLES_FOR_EACH_TERM = 3


class Spread(NamedTuple):
    """An uncertain setting: equally likely ``options``, or else numbers by their ``quantile`` function."""

    options: list[Any] | None = None
    quantile: Callable[[Vector], Vector] | None = None
    ends: tuple[float, float] | None = None

    def values(self, shares: Vector, whole: bool = False) -> list[Any]:
        """Return the value below which each of these shares of all cases lie."""
        if self.options is not None:
            return [self.options[place] for place in (shares * len(self.options)).astype(int)]
        if whole and self.ends:
            first, last = np.ceil(self.ends[0]), np.floor(self.ends[1])
            return (first + shares * (last + 1 - first)).astype(int).tolist()
        numbers = self.quantile(shares) if self.quantile else np.interp(shares, (0, 1), self.ends or ())
        return [round(each) if whole else float(f"{each:.9g}") for each in numbers.tolist()]

    def terms(self, shares: Vector) -> Matrix:
        """Return the columns from which its effect on a result is fitted."""
        if self.options is not None:
            return np.eye(len(self.options))[(shares * len(self.options)).astype(int), 1:]
        numbers = np.array(self.values(shares))
        return np.vander((numbers - numbers.mean()) / (numbers.std() or 1.0), DEGREE + 1)[:, :-1]


def spread_of(key: str, given: Any) -> Spread:
    """Read a tuple as the ends of an even spread, a list as choices, and one of scipy's distributions as itself."""
    if isinstance(given, tuple):
        return Spread(ends=span(key, given))
    if quantile := getattr(given, "ppf", None) or getattr(given, "icdf", None):
        if not np.isfinite(quantile(np.array([1e-9, 1 - 1e-9]))).all():
            raise InputError(f"{key} has a distribution that gives no finite numbers. Check its parameters.")
        return Spread(quantile=quantile)
    return Spread(options=choices(key, given))


def sobol_shares(settings: int, samples: int, seed: int) -> Matrix:
    """Return a row of numbers between 0 and 1 for each sample. More samples begin with the same rows."""
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # best at a power of two, but good at any count
        return np.maximum(qmc.Sobol(settings, rng=seed).random(samples), 1e-9)


def ranking(spreads: Mapping[str, Spread], shares: Matrix, result: Vector) -> list[dict[str, Any]]:
    """Return each setting's share of a result's variance, largest first, and which way it moves the result.

    This is Sobol's first-order index, from a sum of one curve for each setting that is fitted to the samples. What
    the shares leave of 1 comes from settings that act together. With too few samples, or no variance, it is empty.
    """
    known = np.isfinite(result)
    terms = [spread.terms(column)[known] for spread, column in zip(spreads.values(), shares.T, strict=True)]
    result, widths = result[known], [each.shape[1] for each in terms]
    if len(result) < SAMPLES_FOR_EACH_TERM * (1 + sum(widths)) or np.ptp(result) <= 1e-9 * np.abs(result).max():
        return []
    weights = np.linalg.lstsq(np.column_stack([*terms, np.ones(len(result))]), result)[0]
    ranks = []
    for (key, spread), columns, own in zip(spreads.items(), terms, np.split(weights, np.cumsum(widths)), strict=False):
        effect = columns @ own
        share = round(min(float(effect.var() / result.var()), 1.0), 4)
        direction = None
        if spread.options is None and share >= 0.005 and abs(slope := np.corrcoef(columns[:, -1], effect)[0, 1]) > 0.5:
            direction = "raises" if slope > 0 else "lowers"
        ranks.append({"setting": key, "share": share, "direction": direction})
    return sorted(ranks, key=lambda each: -each["share"])
