"""The runs of a calibration, each made once and counted on a progress bar."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
from rich.console import Console
from rich.progress import BarColumn, Progress, TimeElapsedColumn

from hpsim.errors import InputError, SimulationError
from hpsim.physics.kernel import Vector
from hpsim.scenario.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import record_of
from hpsim.simulation.running import simulate
from hpsim.studies.calibrating.pairs import Pair
from hpsim.studies.calibrating.series import Hours
from hpsim.studies.calibrating.statistics import root_mean_square
from hpsim.studies.calibrating.unknowns import overrides_for


class Trials:
    """``fitted`` tells for each pair which readings the fit may see. ``rows`` has each run's settings and errors."""

    def __init__(
        self, scenario: Scenario, keys: Sequence[str], pairs: Sequence[Pair], fitted: Sequence[np.ndarray]
    ) -> None:
        self._scenario, self._keys = scenario, keys
        self._pairs = list(zip(pairs, fitted, strict=True))
        self.rows: list[dict[str, Any]] = []
        self.misses = lru_cache(maxsize=16 * len(keys) + 16)(self._misses)
        console = Console(stderr=True)
        columns = "Fitting", BarColumn(), "{task.completed} runs{task.description}", TimeElapsedColumn()
        self._bar = Progress(*columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False)
        self._task = self._bar.add_task("", total=None)

    @contextmanager
    def shown(self) -> Iterator[None]:
        """Show the bar, if there is a terminal."""
        if not self._bar.console.is_terminal or self._bar.console.is_jupyter:
            yield
            return
        with self._bar:
            yield

    def _misses(self, values: tuple[float, ...]) -> Vector:
        """Return simulated less measured, or NaN if the plant cannot be run with these values."""
        settings = dict(zip(self._keys, values, strict=True))
        self._bar.advance(self._task)
        try:
            hours = Hours(record_of(simulate(load(self._scenario, overrides_for(self._scenario, settings)))))
            misses = {pair: (pair.simulated(hours) - pair.measured)[used] for pair, used in self._pairs}
        except (InputError, SimulationError) as error:
            self.rows.append(settings | {"error": str(error)})
            return np.full(sum(used.sum() for _, used in self._pairs), np.nan)
        row = {f"rmse.{pair.series.name}": root_mean_square(each) for pair, each in misses.items()}
        self.rows.append(settings | row | {"error": None})
        first = next(iter(row))
        least = min(each.get(first, np.inf) for each in self.rows)
        self._bar.update(self._task, description=f", least RMSE {least:.4g}")
        return np.concatenate(list(misses.values()))
