"""The days that a component goes by: its dates, and a season from one month and day to another, both included."""

import numpy as np
import numpy.typing as npt
import pandas as pd

from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.inputs.calendar import Calendar, calendar_of
from hpsim.inputs.dates import month_and_day

WHOLE_YEAR = ("01-01", "12-31")


def dates_of(site: Site) -> pd.DatetimeIndex:
    """Return the hours that schedules follow. Measured weather keeps its own weekdays, wherever the run starts."""
    return site.times if site.dates is None else site.dates


def calendar_at(site: Site) -> Calendar:
    """Return the calendar of those hours, in local standard time."""
    return calendar_of(dates_of(site), site.utc_offset_h)


def in_season(times: pd.DatetimeIndex, season: tuple[str, ...]) -> npt.NDArray[np.bool_]:
    """Tell which times lie in a season, which may run over the new year. A faulty one raises a SettingError.

    >>> in_season(pd.to_datetime(["2001-03-31 23:00", "2001-04-01 00:00"]), ("11-01", "03-31")).tolist()
    [True, False]
    """
    first, last = map(_month_and_day, season)
    days = times.month.to_numpy() * 100 + times.day.to_numpy()
    return (days >= first) & (days <= last) if first <= last else (days >= first) | (days <= last)


def months_of(season: tuple[str, ...]) -> set[int]:
    """Return the months, 1 to 12, that have a day of the season."""
    days = pd.date_range("2001-01-01", "2001-12-31")
    return set(days[in_season(days, season)].month)


def _month_and_day(text: str) -> int:
    try:
        month, day = month_and_day(text)
    except ValueError as error:
        raise SettingError("season", str(error)) from None
    return month * 100 + day
