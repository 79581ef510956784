"""How a component declares a plan of the site, which the report draws among its charts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from hpsim.engine.charts import DeclaredChart
from hpsim.physics.borehole.holes import Bores


class Plan(NamedTuple):
    """Boreholes and the corners of a plot, seen from above."""

    bores: Bores
    neighbours: Bores
    outline_m: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class DeclaredPlan(DeclaredChart):
    """A chart without curves. See ``plan``."""

    rule: Callable[[Any], Plan | None]


def plan(title: str, rule: Callable[[Any], Plan | None]) -> Any:
    """Declare a plan. The rule gets the component, and returns None if there is nothing to draw."""
    return DeclaredPlan(title, (), None, None, rule)
