"""A component's chart that is not over the dates of a run, and that the component therefore draws itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hpsim.engine.charts import DeclaredChart
from hpsim.engine.trace import Trace


@dataclass(frozen=True)
class OwnChart(DeclaredChart):
    """See ``own_chart``."""

    draw: Callable[[Trace], Any]


def own_chart(title: str, draw: Callable[[Trace], Any]) -> Any:
    """Declare a chart by a rule that returns a plotly figure."""
    return OwnChart(title, (), None, None, draw)
