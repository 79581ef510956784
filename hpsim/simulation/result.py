"""A finished run."""

from functools import cached_property
from typing import Any, Self

import pandas as pd

from hpsim.economics.costs import Costs
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.meter import site_exchange
from hpsim.simulation.record import Record
from hpsim.simulation.summary import summarise, with_prices

STEP_HOURS = {"1d": 24, "1h": 1}


class Run:
    """What was run, its summary and its series. ``hpsim.Result`` adds the ways to show them."""

    def __init__(self, scenario: Scenario, record: Record, costs: Costs | None, like: "Run | None" = None) -> None:
        """``like`` is a run of the same record at other prices, whose other figures serve again."""
        self.scenario = scenario
        self._unpriced: dict[str, Any] = like._unpriced if like else summarise(scenario, record)
        self.summary: dict[str, Any] = with_prices(self._unpriced, scenario, record, costs)
        self._record, self._costs = record, costs

    @classmethod
    def of(cls, run: "Run") -> Self:
        """Return the same run as an instance of a subclass."""
        same = cls.__new__(cls)
        vars(same).update(vars(run))
        return same

    @cached_property
    def series(self) -> pd.DataFrame:
        """A row for each step, with columns such as ``store.slush_depth_m``.

        Powers are means over the step that starts at the row's time. States are as they stand at its end.
        """
        file, record = definition(self.scenario).file, self._record
        series = record.series(STEP_HOURS[file.simulation.step])
        if not record.has_site:
            return series
        flows = site_exchange(record, file.economics)._asdict()
        means = {f"grid.{key}": power_w.reshape(len(series), -1).mean(axis=1) for key, power_w in flows.items()}
        return series.assign(**means)

    def __repr__(self) -> str:
        when = f"in {self.summary['period']}" if self.summary["period"] else "a year"
        return f"<Result of {self.scenario.name!r}: {self.summary['heat_delivered_kwh']:,.0f} kWh delivered {when}>"


def record_of(result: Run) -> Record:
    """Return the full record, which is no part of the public interface."""
    return result._record


def costs_of(result: Run) -> Costs | None:
    """Return the costs in detail, which are no part of the public interface."""
    return result._costs


def source_holds(result: Run) -> bool | None:
    """Tell whether no source reached a limit. A plant without a brine circuit has no source."""
    return not any(result._record.days_at_limit.values()) if definition(result.scenario).wiring.loops else None
