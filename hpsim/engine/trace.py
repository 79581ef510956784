"""One component's recorded fields through the reported years, and the usual ways to sum them up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hpsim.engine.history import is_nil, total
from hpsim.physics.kernel import Matrix, Vector
from hpsim.units import JOULES_PER_KWH, SECONDS_PER_DAY, SECONDS_PER_HOUR


@dataclass(frozen=True)
class Trace:
    """Totals are for the mean year, and extremes for all reported years. ``component`` holds settings and set-up."""

    component: Any
    columns: Mapping[str, Vector]
    step_s: float
    years: int
    date_of: Callable[[int], str]
    _totals: dict[str, float] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __getitem__(self, name: str) -> Vector:
        """Return a field, or a port's signal such as ``brine.inlet_c``, for each step."""
        return self.columns[name]

    def profile(self, name: str) -> Matrix:
        """Return a profile, with a row for each step."""
        return np.column_stack([values for key, values in self.columns.items() if key.startswith(f"{name}[")])

    def total(self, values: str | Vector) -> float:
        """Return the sum over a year's steps of a field, or of values worked out from fields."""
        if not isinstance(values, str):
            return float(values.sum()) / self.years
        if values not in self._totals:
            self._totals[values] = total(self[values]) / self.years
        return self._totals[values]

    def kwh(self, power_w: str | Vector) -> float:
        """Return a year's energy of a power."""
        return self.total(power_w) * self.step_s / JOULES_PER_KWH

    def hours(self, share: str | Vector) -> float:
        """Return the hours a year that a share of each step, or a truth in each step, adds up to."""
        return self.total(share) * self.step_s / SECONDS_PER_HOUR

    def days(self, share: str | Vector) -> float:
        """Return the same in days, which is also the year's total of a rate for each day."""
        return self.total(share) * self.step_s / SECONDS_PER_DAY

    def highest(self, name: str) -> float:
        """Return a field's largest value."""
        return 0.0 if is_nil(self[name]) else float(self[name].max())

    def lowest(self, name: str, during: str | None = None) -> float | None:
        """Return a field's smallest value, if wished only in steps where another is above zero."""
        values = self[name][self[during] > 0] if during else self[name]
        return float(values.min()) if len(values) else None

    def date_of_highest(self, name: str) -> str | None:
        """Return the date of a field's largest value, unless it never rose above zero."""
        return self.date_of(int(np.argmax(self[name]))) if self.highest(name) > 0 else None


def ratio(above: float, below: float) -> float | None:
    """Return a quotient, or None where there is nothing to divide by."""
    return above / below if below > 0 else None
