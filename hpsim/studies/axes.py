"""The values that a search may give each setting, and the design that it starts from."""

import math
from collections.abc import Mapping, Sequence
from itertools import islice, product
from typing import Any

import numpy as np

from hpsim.errors import InputError
from hpsim.scenario.model import Scenario
from hpsim.studies.searching import Space, are_numbers
from hpsim.studies.variants import Variants, choices, is_whole, span

Axes = dict[str, Sequence[Any]]

# A range is cut into about this many steps. For the largest or smallest, it is cut at a power of ten into no fewer.
STEPS = 500


def axes_of(variants: Variants, vary: Mapping[str, Any], ordered: bool) -> tuple[Axes, Scenario]:
    """Return the values of each setting, and one design. They are ``ordered`` for the largest or smallest."""
    spans = {key: span(key, given) for key, given in vary.items() if isinstance(given, tuple)}
    lists = {key: choices(key, given) for key, given in vary.items() if key not in spans}
    for key, values in lists.items():
        if are_numbers(values):
            values.sort()
        elif ordered:
            raise InputError(
                f"{key} is not a number, so it has no largest or smallest. Sweep it, or find the cheapest."
            )
    probes = lists | {key: _probes(*ends) for key, ends in spans.items()}
    example = variants.first_usable(
        dict(zip(probes, each, strict=True)) for each in islice(product(*probes.values()), 256)
    )
    return {key: lists.get(key) or _steps(key, *spans[key], is_whole(example, key), ordered) for key in vary}, example


def space_of(variants: Variants, axes: Axes) -> Space:
    """Return the designs to search among. The start is the nearest to the scenario's own, which is often a good one."""

    def start(key: str, values: Sequence[Any]) -> int:
        try:
            own = variants.scenario({}).setting(key)
        except InputError:  # it may load only with a varied setting
            own = None
        if are_numbers([own, *values]):
            return int(np.abs(np.subtract(values, own, dtype=float)).argmin())
        return values.index(own) if isinstance(own, str) and own in values else len(values) // 2

    return Space(list(axes.values()), tuple(start(*each) for each in axes.items()))


def _probes(low: float, high: float) -> list[float]:
    """Return a few values of a range, first one that suits a whole-numbered setting too."""
    middle = 0.5 * (low + high)
    return [each for each in dict.fromkeys((round(middle), middle, low, high)) if low <= each <= high]


def _steps(key: str, low: float, high: float, whole: bool, ordered: bool) -> Sequence[float]:
    if whole:
        first, last = math.ceil(low), math.floor(high)
        if not 0 <= last - first < 1e12:
            raise InputError(f"{key} takes whole numbers, and cannot be searched from {low:g} to {high:g}.")
        return range(first, last + 1) if ordered else sorted({round(each) for each in _round_sizes(first, last)})
    return _even_steps(low, high) if ordered else _round_sizes(low, high)


def _even_steps(low: float, high: float) -> list[float]:
    digits = -math.floor(math.log10((high - low) / STEPS))
    inner = range(math.ceil(low * 10.0**digits), math.floor(high * 10.0**digits) + 1)
    return sorted({low, high, *(min(max(round(each * 10.0**-digits, digits), low), high) for each in inner)})


def _round_sizes(low: float, high: float) -> list[float]:
    """Return numbers of three digits, or of more in a narrow range. Sizes above zero rise by equal shares.

    >>> _round_sizes(27.9, 186.0)[:3], _round_sizes(27.9, 186.0)[-3:], _round_sizes(-5.0, 5.0)[:3]
    ([27.9, 28.0, 28.1], [184.0, 185.0, 186.0], [-5.0, -4.9, -4.8])
    """
    sizes = {low, high}
    for each in (np.geomspace if low > 0 else np.linspace)(low, high, STEPS).tolist() if low < high else ():
        step = (min(each, high - low) if low > 0 else high - low) / 100
        sizes.add(min(max(round(each, -math.floor(math.log10(step))), low), high))
    return sorted(sizes)
