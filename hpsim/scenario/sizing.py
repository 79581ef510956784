"""The [sizing] table: the question that ``hpsim size`` answers when it is given none."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field, field_validator

from hpsim.errors import SettingError
from hpsim.inputs.numerals import number, tidy
from hpsim.inputs.settings import Settings
from hpsim.weather.settings import MILDEST_COLD_YEAR, RAREST_COLD_YEAR

USUAL_COST = "cost_per_kwh_delivered"
SITE_COST = "site_annual_cost"
SOURCE_HOLDS, DEMAND_MET = USUAL_LIMITS = ("source_holds", "demand_met")


class SizingSettings(Settings):
    """The [sizing] table. A file that has a ``vary`` of its own inherits nothing of it."""

    vary: dict[str, Any] = Field(
        {}, description="Settings to size. Each key has [low, high], or a list of three or more numbers or of names"
    )
    limits: tuple[str, ...] = Field(
        USUAL_LIMITS, description="Limits of the design. An example is 'store.max_slush_depth_m <= 3'"
    )
    find: Literal["cheapest", "smallest", "largest"] = Field("cheapest", description="Goal of the search")
    cost: str = Field(
        USUAL_COST, description="Figure that the cheapest design has least of. With cooling or panels: all costs"
    )
    cold_year: int | None = Field(
        None,
        ge=MILDEST_COLD_YEAR,
        le=RAREST_COLD_YEAR,
        description="Cold year. With 30, the limits must hold in one winter in thirty, at a normal year's costs",
    )

    @field_validator("limits", mode="before")
    @classmethod
    def _take_a_single_limit(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("vary")
    @classmethod
    def _by_dotted_key(cls, given: dict[str, Any]) -> dict[str, Any]:
        written = dict(_dotted(given))
        return {key: _range_or_choices(key, values) for key, values in written.items() if values is not False}


def _dotted(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield whole keys. TOML reads a dotted key without quotes as tables within tables."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key.strip()}", value


def _range_or_choices(key: str, values: Any) -> tuple[float, float] | list[Any]:
    """Return two numbers as a tuple, which is a range to a study, and anything else as a list of choices.

    >>> _range_or_choices("modules", [2, "8"]), _range_or_choices("modules", [2, 4, 8])
    ((2, 8.0), [2, 4, 8])
    """
    if not isinstance(values, list) or not values:
        raise SettingError(key, f"needs [low, high], such as [20, 150], or a list of choices, not {values!r}.")
    ends = [number(tidy(each)) if isinstance(each, str) else each for each in values]
    if len(ends) != 2 or not all(type(each) in (int, float) for each in ends):
        return values
    low: Any = ends[0]
    high: Any = ends[1]
    if not low < high:
        raise SettingError(key, f"needs [low, high] with the lower first, not {values}.")
    return low, high
