"""The hours of a run on a clock and with its holidays, and the setting that picks some of them."""

import datetime
import re
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import numpy as np
import numpy.typing as npt
import pandas as pd
from pydantic import Field, field_validator, model_validator

from hpsim.errors import SettingError, suggest
from hpsim.inputs.settings import Settings

FRIDAY, SATURDAY, SUNDAY = 4, 5, 6
# 1 January 1970, from which days are counted, was a Thursday.
FIRST_WEEKDAY = 3
QUARTERS_H = (0.0, 0.25, 0.5, 0.75)

Day = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_DAYS: tuple[str, ...] = get_args(Day)
_SETS_OF_DAYS = {"all": _DAYS, "weekdays": _DAYS[:SATURDAY], "weekends": _DAYS[SATURDAY:]}


class Calendar(NamedTuple):
    """For each hour: its month from 1, a number for its day, its hour of the day, and its day of the week.

    Monday is 0, and a public holiday counts as a Sunday.
    """

    month: npt.NDArray[np.int64]
    day: npt.NDArray[np.int64]
    hour: npt.NDArray[np.int64]
    weekday: npt.NDArray[np.int64]

    @property
    def weekend(self) -> npt.NDArray[np.bool_]:
        return self.weekday >= SATURDAY


class Hours(Settings):
    """Some hours of the year."""

    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(
        tuple(range(1, 13)), min_length=1, description="Months. January is 1"
    )
    days: Literal["all", "weekdays", "weekends"] | tuple[Day, ...] = Field(
        "all", description="Days of the week. A range such as mon-sat, or a list of days, will also do"
    )
    from_hour: float = Field(0, ge=0, lt=24, description="First hour. It starts then on each day: 6, 6.5 or '06:30'")
    to_hour: float = Field(24, ge=0, le=24, description="End hour. From 22 to 6 is the night")

    @field_validator("days", mode="before")
    @classmethod
    def _named_days(cls, given: Any) -> Any:
        text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        text = text.strip().lower()
        if text in _SETS_OF_DAYS:
            return text
        named = {day for part in text.split(",") for day in _days_in(part.strip())}
        return tuple(day for day in _DAYS if day in named)

    @field_validator("from_hour", "to_hour", mode="before")
    @classmethod
    def _time_of_day(cls, given: Any) -> Any:
        is_time = isinstance(given, str | datetime.time)
        clock = re.fullmatch(r"(\d\d?):([0-5]\d)(?::00)?", str(given).strip()) if is_time else None
        return int(clock[1]) + int(clock[2]) / 60 if clock else given

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        for key in ("from_hour", "to_hour"):
            if getattr(self, key) % 1 not in QUARTERS_H:
                raise SettingError(key, "must be on a quarter of an hour. Write half past six as 6.5 or '06:30'.")
        if self.from_hour == self.to_hour:
            raise SettingError("to_hour", "is the same as from_hour. For the whole day, leave both out.")
        return self

    @property
    def splits_hours(self) -> bool:
        """Whether they begin or end within an hour."""
        return bool(self.from_hour % 1 or self.to_hour % 1)

    def within(self, calendar: Calendar, after_h: float = 0.5) -> npt.NDArray[np.bool_]:
        """Tell which of a calendar's hours are among these, so long after their start."""
        clock_h = calendar.hour + after_h
        started, not_ended = clock_h >= self.from_hour, clock_h < self.to_hour
        within = started & not_ended if self.from_hour < self.to_hour else started | not_ended
        days = _SETS_OF_DAYS[self.days] if isinstance(self.days, str) else self.days
        return within & np.isin(_DAYS, days)[calendar.weekday] & np.isin(calendar.month, self.months)


def moments_h(periods: tuple[Hours, ...]) -> tuple[float, ...]:
    """Return the times after an hour's start that stand for equal parts of it, fine enough for these periods."""
    return QUARTERS_H if any(each.splits_hours for each in periods) else QUARTERS_H[:1]


def share_within(periods: tuple[Hours, ...], calendar: Calendar) -> npt.NDArray[np.float64]:
    """Return the share of each hour that lies within any of the periods."""
    parts = [np.any([each.within(calendar, after_h) for each in periods], axis=0) for after_h in moments_h(periods)]
    return np.mean(parts, axis=0)


def _days_in(text: str) -> tuple[str, ...]:
    """Return a day, or a range of days.

    >>> _days_in("sat-mon")
    ('saturday', 'sunday', 'monday')
    """
    if text in _SETS_OF_DAYS:
        return _SETS_OF_DAYS[text]
    ends = re.split(r"\s*(?:-|–|\.\.|\bto\b)\s*", text)
    found = [number for end in ends for number, day in enumerate(_DAYS) if len(end) > 1 and day.startswith(end)]
    if len(found) != len(ends) or len(ends) > 2:
        raise ValueError(f"cannot be {text!r}. Write all, weekdays, weekends, or days such as 'mon-sat' or 'mon,wed'.")
    count = (found[-1] - found[0]) % len(_DAYS) + 1
    return (_DAYS + _DAYS)[found[0] : found[0] + count]


def calendar_of(
    times: pd.DatetimeIndex,
    utc_offset_h: float,
    time_zone: str | None = None,
    holidays: str | None = None,
    eves: bool = False,
) -> Calendar:
    """Return the calendar of hours that start at these standard times. With ``eves``, those are holidays too."""
    if time_zone:
        times = (times - pd.Timedelta(hours=utc_offset_h)).tz_localize("UTC").tz_convert(time_zone).tz_localize(None)
    hours = times.to_numpy().astype("datetime64[h]")
    days = hours.astype("datetime64[D]")
    weekday = (days.astype(np.int64) + FIRST_WEEKDAY) % 7
    if holidays:
        years = range(times[0].year, times[-1].year + 1)
        free = [*_holidays(holidays, years), *(day for year in years if eves for day in _eves(holidays, year))]
        weekday[np.isin(days, np.array(free, dtype="datetime64[D]"))] = SUNDAY
    month = days.astype("datetime64[M]").astype(np.int64) % 12 + 1
    return Calendar(month, days.astype(np.int64), (hours - days).astype(np.int64), weekday)


def _eves(place: str, year: int) -> list[datetime.date]:
    """Return Christmas Eve and New Year's Eve, and in Sweden and Finland Midsummer Eve, the Friday from 19 June."""
    eves = [datetime.date(year, 12, 24), datetime.date(year, 12, 31)]
    earliest = datetime.date(year, 6, 19)
    midsummer = earliest + datetime.timedelta((FRIDAY - earliest.weekday()) % 7)
    return [*eves, midsummer] if place.upper().startswith(("SE", "SWE", "FI")) else eves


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
