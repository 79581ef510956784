"""Runs a small project once, so that the usual models are compiled and the libraries loaded while the user types."""

import logging
import threading
import tomllib
from functools import cache

from hpsim.projects.drafting import USUAL_OPTIONS, Answers, project_text
from hpsim.projects.options import option_of, options_of
from hpsim.scenario.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.running import simulate

_BILLS = {"total": 100, "unit": "MWh", "year": 2025}
_ANSWERS = Answers("Stockholm", "dwelling", "oil", _BILLS, 1.0, 1.0, "SEK", USUAL_OPTIONS, {})

_log = logging.getLogger("hpsim")
_compiling = threading.Lock()


class Warming:
    """It is done once for each server."""

    def __init__(self) -> None:
        self._thread = threading.Thread(target=usual_plants, daemon=True)

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        """Begin, unless it has begun."""
        if self._thread.ident is None:
            self._thread.start()


def usual_plants() -> list[Scenario]:
    """Return the usual options of a small project, once their models are compiled."""
    with _compiling:
        return _compiled_plants()


@cache
def _compiled_plants() -> list[Scenario]:
    try:
        project = load(tomllib.loads(project_text(_ANSWERS)), {"simulation.years": 1, "simulation.warmup_years": 0})
        return [simulate(option_of(project, name)).scenario for name in options_of(project)]
    except Exception:
        _log.exception("The models could not be compiled in advance.")
        return []
