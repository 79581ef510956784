"""Dates and times of day as people write them."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from hpsim.inputs.dates import EARLIEST_YEAR, LATEST_YEAR, MONTH_NAME, month_number
from hpsim.tables.options import ZONE_OFFSETS_H

# A table without years gets this one until it is known whether it has a leap day.
NO_YEAR = 1696
# A year of two digits is in this century if it is below this.
_CENTURY_TURNS = 50
Days = np.ndarray[Any, np.dtype[np.datetime64]]

# In English, German, Dutch, French and the Nordic languages.
_WEEKDAY = (
    r"(?:(?:[^\W\d]{2,8}(?:day|dag|tag|tai)|mittwoch|keskiviikko|[a-z]{3,6}di|dimanche|tues|thurs?|tors|tirs"
    r"|mon|tue|wed|thu|fri|sat|sun|m[åa]n|ti[sr]|ons|tor|fre|l[öø]r|s[öø]n|m[aoiå]|d[io]|fr|s[aouöø]|t[iouh]|ke|pe"
    r"|l[aöø]|w[eo]|vr|z[ao]|on)\.?,? )?"
)
_YEAR = r"(?:\d{4}|\d\d(?![\d:]))"
_QUARTER = r"(?:q|kv? ?)[1-4]"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)|(?:1[789]|2[012])\d\d[01]\d[0-3]\d"
    rf"|\d{{4}}[- /]{MONTH_NAME}(?:[- /]\d\d?(?![\d:]))?"
    rf"|\d\d?(?:st|nd|rd|th|\.)?[- /]?{MONTH_NAME}\.?(?:[-, /]{{0,2}}{_YEAR})?"
    rf"|{MONTH_NAME}\.?[- ](?:\d{{4}}|\d\d?(?:st|nd|rd|th)?(?:,? {_YEAR})?)|\d{{4}}[-/]\d\d(?!\d)"
    rf"|\d\d?/\d\d?(?= +\d\d?:)|\d{{4}}[- /]?{_QUARTER}|{_QUARTER}[- /]\d{{4}}"
)
_TIME = r"\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|\d\d? ?[ap]m|\d\d(?:\d\d){0,2}|\d"
_ZONE = rf"(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?|{'|'.join(sorted(ZONE_OFFSETS_H, key=len, reverse=True))}"
UNTIL = r" ?- ?| to | till? | bis |/(?=\d{4}-)"
_UNTIL = r"(?: - | to | till? | bis |/(?=\d{4}-)|-(?=\d\d?[./]\d\d?[./]\d))\d.*"
# The groups are the date, the time of day, the zone, and the end of a range.
STAMP = re.compile(rf"{_WEEKDAY}({_DATE})(?:(?:t|[:_]|,? +(?:klo?\.? ?)?|)({_TIME})(?: ?\(?({_ZONE})\)?)?)?({_UNTIL})?")
# The groups are the time of day, the zone, and the end of a range.
TIME_OF_DAY = re.compile(rf"({_TIME})(?: ?\(?((?!-){_ZONE})\)?)?( ?- ?(?:{_TIME}))?")


def in_seconds(stamps: np.ndarray) -> np.ndarray:
    """Return times, days or months as the seconds from 1970 to their start."""
    return stamps.astype("datetime64[s]").astype(np.int64)


def seconds_of_day(text: str) -> float:
    """Return the seconds from midnight of a time as ``STAMP`` finds it, or NaN if no day has it.

    >>> [seconds_of_day(each) / 3600 for each in ("", "7", "0730", "24:00", "12:30 am", "1.15 pm")]
    [0.0, 7.0, 7.5, 24.0, 0.5, 13.25]
    """
    digits = text.zfill(len(text) + len(text) % 2)
    parts = re.findall(r"\d\d", digits) if text.isdigit() else re.findall(r"\d+", text)
    hour, minute, second = map(int, [*parts, 0, 0, 0][:3])
    if "m" in text:
        hour = hour % 12 + 12 * ("p" in text) if hour <= 12 else 99
    seconds = 3600 * hour + 60 * minute + second
    return seconds if seconds <= 86400 and minute < 60 and second <= 60 else np.nan


def readings_of(dates: Sequence[str], order: str | None) -> dict[str, Days]:
    """Return the days that dates stand for in each order of day, month and year, with NaT where there is no such day.

    Where the spelling leaves no choice, all orders agree.
    """
    if order is None and all(re.match(r"\d{4}\D|\d{8}", date) for date in dates):
        order = "ymd"
    return {
        each: np.array([_day(date, each) for date in dates], dtype="datetime64[D]")
        for each in ([order] if order else ["dmy", "mdy", "ymd"])
    }


def _day(text: str, order: str) -> datetime.date | None:
    parts: list[Any] = re.findall(r"\d+", text)
    if quarter := re.search(_QUARTER, text) if len(parts) == 2 and not re.search(MONTH_NAME, text) else None:
        parts = [max(parts, key=len), 3 * int(quarter[0][-1]) - 2, 1]
    elif name := re.search(MONTH_NAME, text):
        years = [each for each in parts if len(each) == 4] or parts[1:] or [NO_YEAR]
        days = [each for each in parts if len(each) < 4] or [1]
        parts = [years[0], month_number(name[0]), days[0]]
    elif len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    elif len(parts[0]) == 4:
        parts = [*parts, 1][:3]
    elif order == "ymd":
        parts = parts if len(parts) == 3 and len(parts[2]) < 4 else [0, 0, 0]
    else:
        first, second, year = [*parts, NO_YEAR][:3]
        parts = [year, second, first] if order == "dmy" else [year, first, second]
    year, month, day = map(int, parts)
    if len(str(parts[0])) == 2:
        year += 2000 if year < _CENTURY_TURNS else 1900
    try:
        return datetime.date(year, month, day) if EARLIEST_YEAR <= year <= LATEST_YEAR or year == NO_YEAR else None
    except ValueError:
        return None
