"""``hpsim.run`` and its result."""

import os
from typing import Any

from hpsim.projects.loading import load, with_sound_logo
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import Run
from hpsim.simulation.running import simulate


class Result(Run):
    """A finished run. ``summary`` is the dict that ``--json`` prints, and ``scenario`` what was run."""

    def plot(self, *columns: str) -> Any:
        """Return a plotly figure of columns of ``series``, or without any, of the heat and the sources' states."""
        from hpsim.report.notebook import plot

        return plot(self, columns)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write what ``hpsim run --out`` does: the report, the workbook, the summary, the series and the scenario."""
        from hpsim.api.files import run_files, write

        write(folder, run_files(self))

    def _repr_html_(self) -> str:
        from hpsim.report.notebook import result_html

        return result_html(self)


def run(scenario: Source) -> Result:
    """Simulate a scenario, or whatever ``load`` can make one of.

    A plant that cannot cope gives a result with warnings. A model that fails raises a SimulationError.
    """
    return Result.of(simulate(with_sound_logo(scenario if isinstance(scenario, Scenario) else load(scenario))))
