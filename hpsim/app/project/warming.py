"""Runs a small project once, so that the usual models are compiled and the libraries loaded while the user types."""

import logging
import threading
import tomllib

from hpsim.projects.drafting import USUAL_OPTIONS, Answers, project_text
from hpsim.projects.options import option_of, options_of
from hpsim.scenario.loading import load
from hpsim.simulation.running import simulate

_BILLS = {"total": 100, "unit": "MWh", "year": 2025}
_ANSWERS = Answers("Stockholm", "dwelling", "oil", _BILLS, 1.0, 1.0, "SEK", USUAL_OPTIONS, {})

_log = logging.getLogger("hpsim")


class Warming:
    """It is done once for each server."""

    def __init__(self) -> None:
        self._thread = threading.Thread(target=_warm_up, daemon=True)

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        """Begin, unless it has begun."""
        if self._thread.ident is None:
            self._thread.start()


def _warm_up() -> None:
    try:
        project = load(tomllib.loads(project_text(_ANSWERS)), {"simulation.years": 1, "simulation.warmup_years": 0})
        for name in options_of(project):
            simulate(option_of(project, name))
    except Exception:
        _log.exception("The models could not be compiled in advance.")
