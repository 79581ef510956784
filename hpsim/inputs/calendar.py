"""The hours of a run on a clock and with its holidays, and the setting that picks some of them."""

from typing import Annotated, Any, Literal, NamedTuple, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
import numpy.typing as npt
import pandas as pd
from pydantic import Field, model_validator

from hpsim.errors import SettingError, suggest
from hpsim.inputs.settings import Settings

SATURDAY = 5
# 1 January 1970, from which days are counted, was a Thursday.
FIRST_WEEKDAY = 3


class Calendar(NamedTuple):
    """For each hour: its month from 1, a number for its day, its hour of the day, and whether that day is free."""

    month: npt.NDArray[np.int64]
    day: npt.NDArray[np.int64]
    hour: npt.NDArray[np.int64]
    weekend: npt.NDArray[np.bool_]


class Hours(Settings):
    """Some hours of the year."""

    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(
        tuple(range(1, 13)), min_length=1, description="Months. January is 1"
    )
    days: Literal["all", "weekdays", "weekends"] = Field("all", description="Days of the week")
    from_hour: int = Field(0, ge=0, le=23, description="First hour. It starts then on each day")
    to_hour: int = Field(24, ge=0, le=24, description="End hour. From 22 to 6 is the night")

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if self.from_hour == self.to_hour:
            raise SettingError("to_hour", "is the same as from_hour. For the whole day, leave both out.")
        return self

    def within(self, calendar: Calendar) -> npt.NDArray[np.bool_]:
        """Tell which of a calendar's hours are among these."""
        started, not_ended = calendar.hour >= self.from_hour, calendar.hour < self.to_hour
        within = started & not_ended if self.from_hour < self.to_hour else started | not_ended
        if self.days != "all":
            within &= calendar.weekend == (self.days == "weekends")
        return within & np.isin(calendar.month, self.months)


def calendar_of(
    times: pd.DatetimeIndex, utc_offset_h: float, time_zone: str | None = None, holidays: str | None = None
) -> Calendar:
    """Return the calendar of hours that start at these standard times."""
    if time_zone:
        times = (times - pd.Timedelta(hours=utc_offset_h)).tz_localize("UTC").tz_convert(time_zone).tz_localize(None)
    hours = times.to_numpy().astype("datetime64[h]")
    days = hours.astype("datetime64[D]")
    weekend = (days.astype(np.int64) + FIRST_WEEKDAY) % 7 >= SATURDAY
    if holidays:
        free = _holidays(holidays, range(times[0].year, times[-1].year + 1))
        weekend |= np.isin(days, np.array(list(free), dtype="datetime64[D]"))
    month = days.astype("datetime64[M]").astype(np.int64) % 12 + 1
    return Calendar(month, days.astype(np.int64), (hours - days).astype(np.int64), weekend)


def check_calendar(time_zone: str | None, holidays: str | None) -> None:
    """Refuse a time zone or a country that is not known."""
    try:
        if time_zone is not None:
            ZoneInfo(time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        european = [name for name in available_timezones() if name.startswith("Europe/")]
        raise SettingError("time_zone", f"cannot be {time_zone!r}. {suggest(str(time_zone), european)}") from None
    try:
        if holidays is not None:
            _holidays(holidays, range(0))
    except NotImplementedError:
        raise SettingError(
            "holidays", f"cannot be {holidays!r}. Write a country's code, such as SE or DE-BY."
        ) from None


def _holidays(place: str, years: range) -> Any:
    from holidays import country_holidays

    country, _, state = place.upper().partition("-")
    return country_holidays(country, subdiv=state or None, years=years)
