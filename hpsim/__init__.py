"""hpsim simulates heat-pump plants whose source freezes.

The names in ``__all__`` are the public interface. Every other module is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hpsim.api.calibrating import calibrate
    from hpsim.api.comparing import compare
    from hpsim.api.running import Result, run
    from hpsim.api.studies import Study, size, uncertainty
    from hpsim.engine.component import Component
    from hpsim.errors import InputError, SimulationError
    from hpsim.projects.loading import load
    from hpsim.scenario.model import Scenario
    from hpsim.studies.sweeping import sweep
    from hpsim.weather.reading import read_weather

__all__ = [
    "Component",
    "InputError",
    "Result",
    "Scenario",
    "SimulationError",
    "Study",
    "calibrate",
    "compare",
    "load",
    "read_weather",
    "run",
    "size",
    "sweep",
    "uncertainty",
]

# Imported on first use, so that `hpsim --help` does not wait for pandas and numba.
_HOMES = {
    "Component": "hpsim.engine.component",
    "InputError": "hpsim.errors",
    "Result": "hpsim.api.running",
    "Scenario": "hpsim.scenario.model",
    "SimulationError": "hpsim.errors",
    "Study": "hpsim.api.studies",
    "calibrate": "hpsim.api.calibrating",
    "compare": "hpsim.api.comparing",
    "load": "hpsim.projects.loading",
    "read_weather": "hpsim.weather.reading",
    "run": "hpsim.api.running",
    "size": "hpsim.api.studies",
    "sweep": "hpsim.studies.sweeping",
    "uncertainty": "hpsim.api.studies",
}


def __getattr__(name: str) -> Any:
    if name == "declare":
        return import_module("hpsim.declare")
    if name not in _HOMES:
        raise AttributeError(f"module 'hpsim' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
