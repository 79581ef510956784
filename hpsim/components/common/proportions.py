"""Warnings of a setting that is possible, but far out of proportion to the plant. Most are slips of a unit."""

import math
from collections.abc import Callable

import numpy as np

from hpsim.documents.words import say
from hpsim.engine.trace import Trace
from hpsim.units import SECONDS_PER_DAY

# Assumed: no one builds a producer for this many times the peak demand.
MOST_OUTPUT_OVER_PEAK = 10.0
# Assumed: nor a source that gives less than this share of what is usual for its size.
LEAST_SHARE_OF_USUAL = 0.02


def years_run(trace: Trace) -> float:
    """Return the years that a trace's totals are for. Less than one cannot show what a plant was built for."""
    years = len(trace["heat_w"]) / trace.years * trace.step_s / SECONDS_PER_DAY / 365
    return 1 if 1 <= years < 1.01 else years


def oversized_output(trace: Trace) -> str | None:
    """Warn of a ``heat_kw`` far above all that the producer is ever asked for."""
    heat_kw, peak_kw = getattr(trace.component, "heat_kw", None), trace.highest("heat.demand_w") / 1e3
    if years_run(trace) < 1:
        return None
    if heat_kw is None or math.isinf(heat_kw) or peak_kw == 0 or heat_kw < MOST_OUTPUT_OVER_PEAK * peak_kw:
        return None
    return say(
        "Its heat output of {heat_kw:,.0f} kW is out of proportion to the peak demand of {peak_kw:,.1f} kW. "
        "Check heat_kw and its unit.",
        heat_kw=heat_kw,
        peak_kw=peak_kw,
    )


def oversized_source(keys: str, usual_kwh: Callable[[Trace], float]) -> Callable[[Trace], str | None]:
    """Return a rule that warns of a source whose ``heat_w`` is tiny beside what one of its size gives in a year."""

    def rule(trace: Trace) -> str | None:
        moved_kwh, expected_kwh = trace.kwh(np.abs(trace["heat_w"])) / years_run(trace), usual_kwh(trace)
        if years_run(trace) < 1 or not 0 < moved_kwh < LEAST_SHARE_OF_USUAL * expected_kwh:
            return None
        return say(
            "Its size is out of proportion to the plant. It gives {moved_kwh:,.0f} kWh, and could give about "
            "{expected_kwh:,.0f} kWh a year. Check {keys}.",
            moved_kwh=moved_kwh,
            expected_kwh=float(f"{expected_kwh:.1g}"),
            keys=keys,
        )

    return rule
