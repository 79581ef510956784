"""``hpsim.compare`` and its results."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from hpsim.api.running import Result
from hpsim.economics.costs import Costs
from hpsim.scenario.loading import Source
from hpsim.simulation.record import Record
from hpsim.simulation.result import costs_of, record_of
from hpsim.studies.comparing.chances import USUAL_SAMPLES
from hpsim.studies.comparing.comparison import Contest, Request, compared, table_of_contests
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.running.runner import RunOptions
from hpsim.weather.model import Weather
from hpsim.weather.settings import Sources


class _Compared(Result):
    """A result with its standing in its summary. If a worker ran it, it is run again when its series are wanted."""

    def __init__(self, plant: Plant, summary: dict[str, Any]) -> None:
        self.scenario, self.summary, self._plant = plant.scenario, summary, plant

    @cached_property
    def _record(self) -> Record:  # type: ignore[override]
        return record_of(self._plant.run)

    @cached_property
    def _costs(self) -> Costs | None:  # type: ignore[override]
        return costs_of(self._plant.run)


class Comparison(list[Result]):
    """A list of results, in the order of the scenarios, and with climates one climate after another."""

    def __init__(self, contests: Sequence[Contest]) -> None:
        super().__init__(
            _Compared(plant, summary)
            for contest in contests
            for plant, summary in zip(contest.plants, contest.summaries(), strict=True)
        )
        self._contests = contests

    @property
    def table(self) -> pd.DataFrame:
        """A row for each result."""
        return table_of_contests(self._contests)

    def plot(self) -> Any:
        """Return a plotly figure of the costs."""
        from hpsim.api.charts import chart_of
        from hpsim.report.comparison import comparison_report

        return chart_of(comparison_report(*self._contests), 0)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write what ``hpsim compare --out`` does."""
        from hpsim.api.files import comparison_files, write

        write(folder, comparison_files(self._contests))

    def _repr_html_(self) -> str | None:
        from hpsim.api.charts import without_charts
        from hpsim.report.comparison import comparison_document

        return without_charts(comparison_document(self._contests, in_terminal=False)) if self._contests else None


def compare(
    scenarios: Iterable[Source] | Source,
    overrides: Mapping[str, Any] | None = None,
    *,
    weather: Weather | Sources | None = None,
    size: bool = False,
    climates: Iterable[Weather | Sources] = (),
    uncertain: Mapping[str, Any] | None = None,
    samples: int = USUAL_SAMPLES,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Comparison:
    """Run each scenario with the same overrides and weather, as for ``load``. All are checked before any is run.

    A project stands for today's heating and all of its options, in that order.
    Each summary gets a ``rank``: 1 for the cheapest, and None for a plant that leaves over 0.5 % of its demand unmet.
    ``size`` first brings each plant to the size that its [sizing] finds. ``climates`` repeats the comparison in each
    weather. ``uncertain`` is as ``vary`` for ``uncertainty``, or has text such as ``"70%:130%"`` of each plant's own
    value, and adds ``chance_cheapest``. The rest is as for ``sweep``.
    """
    request = Request(size, climates, uncertain or {}, samples, seed)
    return Comparison(compared(scenarios, overrides, weather, request, RunOptions(workers, scheduler, out)))
