"""The settings that settle what a table leaves open."""

import re
import zoneinfo
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from hpsim.errors import SettingError
from hpsim.inputs.dates import period_days
from hpsim.inputs.settings import Settings

# Standard time less UTC, by its usual abbreviations.
ZONE_OFFSETS_H = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "snt": 1}
ZONE_OFFSETS_H |= {"cest": 2, "mesz": 2, "eet": 2, "eest": 3}
ZONE_OFFSETS_H |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

OneOrMore = Annotated[tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


class Doubt(SettingError):
    """The evidence allows several readings. Each choice is a value of the key, or a table of settings."""

    def __init__(self, key: str, problem: str, choices: Iterable[Any] = ()) -> None:
        super().__init__(key, problem)
        self.choices = [each if isinstance(each, dict) else {key: each} for each in choices]


def offset_h(zone: str) -> float | None:
    """Return the offset that a text such as CET, +01:00 or UTC-5 stands for.

    >>> offset_h("CET"), offset_h("UTC+5:30"), offset_h("-0800"), offset_h("Europe/Oslo")
    (1, 5.5, -8.0, None)
    """
    text = zone.lower().replace(" ", "").replace("−", "-")
    if found := re.fullmatch(r"(?:utc|gmt)?([-+]?)(0?\d|1[0-4])(?::?([0-5]\d))?", text):
        return (int(found[2]) + int(found[3] or 0) / 60) * (-1 if found[1] == "-" else 1)
    return ZONE_OFFSETS_H.get(text)


@cache
def named_zones() -> dict[str, str]:
    """Return the zones such as Europe/Oslo, by their names in lower case."""
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def zone_of(offset: float) -> str:
    """Return an offset from UTC as a zone, such as +05:30."""
    return "{}{:02}:{:02}".format("-" if offset < 0 else "+", *divmod(round(abs(offset) * 60), 60))


class TableOptions(Settings):
    """How to read any table."""

    sheet: str | None = Field(None, description="Sheet of the workbook. Unset: the fullest")
    decimal: Literal[".", ","] | None = Field(
        None, description="Decimal mark. It is needed if the numbers leave it open"
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="Order of the date's parts. It is needed if the dates leave it open"
    )
    where: dict[str, str] = Field({}, description="Rows to use. Only those with these values, by heading")


class TimeOptions(TableOptions):
    """How to read a table of times and values."""

    time_column: OneOrMore = Field((), description="Heading of the times. Or those of the date and the time")
    time_zone: str | None = Field(None, description="Time zone. UTC, +01:00, or a name like Europe/Stockholm")
    stamps: Literal["start", "end"] | None = Field(
        None, description="Time stamps. Whether one starts or ends its interval"
    )
    period: str | None = Field(None, description="Period. Such as 1971, 1970/71 or 1961-07-01..1990-06-30")
    longest_gap_h: float | None = Field(None, ge=0, le=1e5, description="Longest gap that is filled")
    holds: bool | None = Field(
        None, description="Each row lasts until the next. Then no row is missing. Unset: as the table shows"
    )
    longest_hold_h: float | None = Field(None, gt=0, le=1e6, description="Longest that a row lasts, unless it is zero")
    missing: tuple[float, ...] | None = Field(None, description="Values that are gaps. Unset: those of a stuck sensor")

    @field_validator("period", mode="before")
    @classmethod
    def _is_a_period(cls, given: Any) -> Any:
        if given is None:
            return None
        text = "..".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        period_days(text)
        return text

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, given: str | None) -> str | None:
        if given is None or offset_h(given) is not None:
            return given
        if name := named_zones().get(given.strip().lower()):
            return name
        raise ValueError(f"cannot be {given!r}. Write UTC, an offset such as +01:00, or a name like Europe/Stockholm.")
