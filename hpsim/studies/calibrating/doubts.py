"""The intervals of a fit, and the warnings of what its log cannot tell."""

from collections.abc import Iterator, Sequence

import numpy as np

from hpsim.documents.words import say
from hpsim.physics.kernel import Indices
from hpsim.studies.calibrating.fitting import Fit
from hpsim.studies.calibrating.statistics import Spread, spread
from hpsim.studies.calibrating.unknowns import Unknown

ON_BOUND = 1e-3  # of the scale
# Assumed: settings are confused if they act the same, or if they act alike and an interval is wide for its value.
SAME, ALIKE, WIDE_SHARE = 0.998, 0.95, 0.25

Intervals = dict[str, list[float]]


def intervals_and_doubts(unknowns: Sequence[Unknown], fit: Fit, hours: Indices) -> tuple[Intervals, list[str]]:
    """Return each setting's interval, which ends at its bounds, and the warnings."""
    intervals = {each.key: [each.setting(0.0), each.setting(1.0)] for each in unknowns}
    acts = fit.slopes.any(axis=0)
    doubts: list[str] = []
    for index, flat in fit.flats.items():
        each = unknowns[index]
        low, high = intervals[each.key] = [each.setting(edge) for edge in flat]
        if index in fit.idle:
            template = "{key} has no effect on the matched series here, so it is not fitted. Leave it out."
            doubts.append(say(template, key=each.key))
        else:
            template = (
                "With the fitted values, {key} fits equally well from {low:.3g} to {high:.3g}, so the log does not fix "
                "it. It does have an effect elsewhere within the bounds."
            )
            doubts.append(say(template, key=each.key, low=low, high=high))
    if not fit.converged:
        doubts.append(say("The fit stopped before it had settled. Narrow the bounds, or vary fewer settings."))
    if not acts.any():
        return intervals, doubts
    acting, places = [unknowns[index] for index in np.flatnonzero(acts).tolist()], fit.places[acts]
    found = spread(fit.slopes[:, acts], fit.residuals, hours)
    for each, place, half in zip(acting, places, found.half_widths, strict=True):
        intervals[each.key] = [each.setting(place - half), each.setting(place + half)]
        if min(place, 1 - place) < ON_BOUND:
            template = (
                "{key} ends on its bound, {bound:g}, so the best value may lie beyond it. Widen the range, or look "
                "for another cause of the error."
            )
            doubts.append(say(template, key=each.key, bound=each.value(round(place))))
        elif half > max(place, 1 - place):
            doubts.append(say("The log says little of {key}: its interval fills its whole range.", key=each.key))
    return intervals, [*doubts, *_confused(acting, found, intervals)]


def _confused(unknowns: Sequence[Unknown], found: Spread, intervals: Intervals) -> Iterator[str]:
    couples = set()
    for index, each in enumerate(unknowns):
        low, high = intervals[each.key]
        wide = high - low > WIDE_SHARE * max(abs(low), abs(high))
        if found.likeness[index] > (ALIKE if wide else SAME):
            others = np.where(np.arange(len(unknowns)) == index, -1.0, np.abs(found.correlations[index]))
            couples.add(tuple(sorted((index, int(others.argmax())))))
    for first, second in sorted(couples):
        yield say(
            "The log cannot tell {first} from {second}: a change in one makes up for a change in the other "
            "(correlation {correlation:.3f}). Fix one of them, or match one more series.",
            first=unknowns[first].key,
            second=unknowns[second].key,
            correlation=found.correlations[first, second],
        )
