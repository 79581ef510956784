"""Holds a design's limits in a cold year, while its costs are those of the normal one."""

import re
from collections.abc import Sequence

from hpsim.documents.words import say
from hpsim.scenario.model import Scenario, definition
from hpsim.studies.limits import Limit
from hpsim.studies.rows import Row, flat
from hpsim.studies.variants import Variant, Variants

# A sizing's table has the cold year's value of a limited figure under this and the figure's name.
COLUMN = "cold_year."
# The figures that follow from prices and factors, and count over a plant's life.
_OF_COSTS = re.compile(r"\w*(cost|investment|_bill|_saving|present_value|payback|co2|primary_energy)\w*")


class ColdYear:
    """The variants of a design, in a winter as cold as one in so many."""

    def __init__(self, design: Scenario, winters: int) -> None:
        # It starts from a loaded design, so that no size follows the colder weather.
        self.winters, self._variants = winters, Variants(design, {"weather.cold_year": winters})
        self._variants.scenario({})  # refuses weather that cannot be made colder

    @classmethod
    def of(cls, design: Scenario) -> "ColdYear | None":
        """Return the cold year that a scenario's [sizing] asks for, if any."""
        sizing = definition(design).file.sizing
        return cls(design, sizing.cold_year) if sizing and sizing.cold_year else None

    def variant(self, settings: Row) -> Variant:
        return self._variants, settings


def note_on(winters: int) -> str:
    return say(
        "The limits hold in a winter as cold as one in {winters}. The costs and the other figures are those of a "
        "normal year.",
        winters=winters,
    )


def held(normal: Row, cold: Row, limits: Sequence[Limit]) -> Row:
    """Return the cells that the limits are held to.

    They are the cold year's with the normal costs. But a cold year is the easier one for cooling, so the normal year
    is returned if it is further from the limits.
    """
    usual = flat(normal)
    harsh = flat(cold) | {key: value for key, value in usual.items() if _OF_COSTS.fullmatch(key)}
    return max(harsh, usual, key=lambda cells: sum(limit.excess(cells) for limit in limits))
