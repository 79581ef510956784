"""What a design must keep to: a bound on any figure of the summary, that the source holds, that demand is met."""

import math
import operator
import re
from collections.abc import Iterable
from typing import NamedTuple

from hpsim.errors import InputError
from hpsim.scenario.sizing import DEMAND_MET, SOURCE_HOLDS, USUAL_LIMITS
from hpsim.studies.rows import Row, figure_name

_SIGNS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt}
_DAYS = "days_at_limit."


class Limit(NamedTuple):
    """Its methods take a flat row. ``source_holds`` has no figure: it bounds the days at all limits together.

    ``demand_met`` counts unmet cooling with the unmet heat.
    """

    text: str
    figure: str | None
    sign: str = "<="
    bound: float = 0.0

    def value(self, cells: Row) -> float | None:
        """Return what is bounded, if the run has it."""
        if self.figure is None:
            return sum(raised(cells).values())
        if self.text == DEMAND_MET and cells.get(self.figure) is not None:
            return cells[self.figure] + (cells.get("unmet_cooling_kwh") or 0.0)
        return cells.get(self.figure)

    def is_kept(self, cells: Row) -> bool:
        """Tell whether a run keeps to it. A figure without a value, such as a payback that never comes, does not."""
        value = self.value(cells)
        return value is not None and bool(_SIGNS[self.sign](value, self.bound))

    def excess(self, cells: Row) -> float:
        """Return zero if it is kept, or else by how much it is not, so that a search knows which way to go."""
        value = self.value(cells)
        if value is None:
            return math.inf
        return 0.0 if self.is_kept(cells) else max(abs(value - self.bound), math.ulp(1.0))

    def margin(self, cells: Row) -> float:
        """Return the excess, or else the room that is left as a number below zero."""
        return self.excess(cells) or -abs((self.value(cells) or 0.0) - self.bound)


def raised(cells: Row) -> dict[str, float]:
    """Return the days at each of the sources' limits that a run reaches, by flags such as ``store.full``."""
    return {key.removeprefix(_DAYS): days for key, days in cells.items() if key.startswith(_DAYS) and days > 0}


def limits_of(texts: Iterable[str] | str) -> list[Limit]:
    """Read limits.

    >>> limits_of(["store.max_slush_depth_m<=3"])
    [Limit(text='store.max_slush_depth_m <= 3', figure='store.max_slush_depth_m', sign='<=', bound=3.0)]
    """
    return list(dict.fromkeys(_limit(text.strip()) for text in ([texts] if isinstance(texts, str) else texts)))


def _limit(text: str) -> Limit:
    if (word := re.sub("[- ]", "_", text.lower())) in USUAL_LIMITS:
        return Limit(word, None if word == SOURCE_HOLDS else "unmet_heat_kwh")
    plain = text.replace("≤", "<=").replace("≥", ">=").replace("−", "-")
    if match := re.fullmatch(r"([^<>=]+)([<>]=?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)", plain):
        figure, sign, bound = figure_name(match[1]), match[2], float(match[3])
        return Limit(f"{figure} {sign} {bound:.12g}", figure, sign, bound)
    raise InputError(
        f"{text!r} is not a limit. Write one such as 'store.max_slush_depth_m<=3', in quotes and with a decimal point, "
        f"or {SOURCE_HOLDS} or {DEMAND_MET}."
    )
