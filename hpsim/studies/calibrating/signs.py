"""Tells from a comparison's errors whether a logged power has the other sign."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from hpsim.components.brine_supply import BrineSupply
from hpsim.documents.words import say
from hpsim.physics.kernel import Vector
from hpsim.scenario.model import Scenario, definition
from hpsim.studies.calibrating.pairs import Pair
from hpsim.studies.calibrating.statistics import root_mean_square

# Assumed: a power has the other sign if turning it leaves less than this share of the error.
TURNED_SHARE = 0.5
# Assumed: two temperatures go opposite ways if they, or their changes, are correlated below this.
OPPOSITE = -0.5
LEAST_READINGS = 8


def sign_warnings(scenario: Scenario, pairs: Sequence[Pair], readings: pd.DataFrame) -> Iterator[str]:
    """Warn of a matched power, or of a power that drives a source, whose sign seems to be wrong."""
    for pair in pairs:
        own = readings[readings["series"] == pair.series.name]
        runs = [own[run].to_numpy() for run in ("before", "after") if run in own]
        if pair.series.is_power and any(_fits_turned(each, pair.measured) for each in runs):
            yield say(
                "{column} seems to have the opposite sign to {series}. To turn it, match {series}={turned}.",
                column=pair.heading,
                series=pair.series.name,
                turned=pair.heading[1:] if pair.heading.startswith("-") else f"-{pair.heading}",
            )
        elif pair.series.unit == "°C" and _go_opposite_ways(runs[0], pair.measured):
            yield from _of_driving_powers(scenario, pair)


def _fits_turned(simulated: Vector, measured: Vector) -> bool:
    return root_mean_square(simulated + measured) < TURNED_SHARE * root_mean_square(simulated - measured)


def _go_opposite_ways(simulated: Vector, measured: Vector) -> bool:
    """The changes are compared too, since two temperatures may both follow the season in spite of a wrong sign."""
    if len(measured) < LEAST_READINGS:
        return False
    couples = (simulated, measured), (np.diff(simulated), np.diff(measured))
    return any(one.std() * other.std() > 0 and np.corrcoef(one, other)[0, 1] < OPPOSITE for one, other in couples)


def _of_driving_powers(scenario: Scenario, pair: Pair) -> Iterator[str]:
    for name, part in definition(scenario).parts.items():
        if not issubclass(part.cls, BrineSupply) or part.settings.get("constant_c") is not None:
            continue
        if part.settings.get("constant_kw") is not None:
            remedy = say("constant_kw is positive for heat that is taken from the source.")
        elif "inlet_c" not in part.settings["measured"].drive.hours:
            remedy = say("In measured.columns, name heat into the source injected, and heat out of it extracted.")
        else:
            continue
        yield say(
            "{series} falls where {column} rises, so the power of {name} may have the wrong sign. {remedy}",
            series=pair.series.name,
            column=pair.heading,
            name=name,
            remedy=remedy,
        )
