"""Finds the columns that tell the time, and reads them as they are written."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import EARLIEST_YEAR, LATEST_YEAR, MONTH_NAME, TYPICAL_YEAR, month_number
from hpsim.inputs.numerals import is_missing, tidy
from hpsim.tables.options import Doubt, offset_h
from hpsim.tables.stamps import NO_YEAR, STAMP, TIME_OF_DAY, Days, readings_of, seconds_of_day
from hpsim.tables.table import SAMPLE_ROWS, Table
from hpsim.tables.zones import zone_in_column, zone_in_heading, zones_in_titles

_ZONE_WORDS = r"(?: (?:utc|gmt|cet|mez|lst|local|of day))?$"
_YEAR = r"^(?:year|yr|yyyy|yy|ar|jahr|vuosi)$"
_MONTH = r"^(?:month|mon|mo|mm|m|manad|man|monat|kk|kuukausi)$"
_DAY = r"^(?:day|dy|dd|d|dag|tag|pv|paiva)$"
_HOUR = r"^(?:hours?|hr|hh|h|timme|tim|stunde|time|tid|kl|klockslag|klo|aika|uhrzeit|hour ending)" + _ZONE_WORDS
_MINUTE = r"^(?:minutes?|minut|mi|mn)$"
_TIME_WORDS = r"\b(?:date|datum|time|tid|tidpunkt|datetime|timestamp|zeit|hours?|timme|hoy|step|day|dag|doy)\b"
END = (
    r"\b(?:end(?:ing|e|date|time)?|to|until|through|thru|stop|till?(?:dat\w+)?|slutt?(?:tid\w*|dat\w+)?|t o m|tom|bis"
    r"|tot|eind\w*|loppu\w*|paatty\w*|fin)\b"
)
_FROM = r"^(?:period )?(?:from|start|begin|fran|fr o m|fra|von|van|alku)$"
_CLOCK = re.compile(r"\d\d?:\d\d.*")
_ROWS_IN_A_YEAR = {365: 86400, 366: 86400, 8760: 3600, 8784: 3600, 35040: 900, 35136: 900}
# The serial days that are taken for dates: 1927 to 2119.
_SERIAL_DAYS = (10_000, 80_000)
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")
# The Unix times that are taken for dates, in seconds: 1973 to 2223. Larger ones are in milliseconds.
UNIX_TIMES_S = (1e8, 8e9)
# Both assumed. So many rows show what a column holds. In the wrong order, dates leap so many times as far.
_GLANCE_ROWS, _UNEVEN = 50, 5


@dataclass(frozen=True, eq=False)
class Times:
    """A stamp for each row, on the file's own clock, and what the file says of that clock."""

    stamps: Days
    headings: tuple[str, ...] = ()
    zone: str | None = None
    offsets_h: np.ndarray | None = None  # of each row, if each states its own
    ending: bool | None = None
    notes: tuple[str, ...] = ()
    own: tuple[str, ...] = ()  # those of the headings that the stamps come from, if there are others
    untils: np.ndarray | None = None  # the second half of each range, such as " - 01:00"
    title_zones: tuple[str, ...] = ()  # which count only where no zone is known

    def rows(self, wanted: np.ndarray) -> "Times":
        """Return those of some of the rows."""
        offsets_h, untils = (None if each is None else each[wanted] for each in (self.offsets_h, self.untils))
        return replace(self, stamps=self.stamps[wanted], offsets_h=offsets_h, untils=untils)


def find_times(table: Table, named: tuple[str, ...] = ()) -> Times:
    """Return the times of a table's rows, from the columns named or from those that look like times."""
    headings = [table.required(name, "time_column") for name in named]
    part = replace(table, cells=table.cells[list(dict.fromkeys(headings))]) if named else table
    times = _from_dates(part) or _from_parts(part) or _from_count(part, headings[:1]) or _from_years(part)
    times = times or _from_serial_periods(part) or _from_length(part, headings)
    in_column, offsets_h = zone_in_column(table)
    zone = times.zone or in_column or next(filter(None, map(zone_in_heading, times.own or times.headings)), None)
    offsets_h = offsets_h if times.offsets_h is None else times.offsets_h
    return replace(times, zone=zone, offsets_h=offsets_h, title_zones=tuple(zones_in_titles(table)))


def calendar_times(table: Table, year: Any, month: Any, day: Any, seconds: Any) -> Days:
    """Return the stamps of years, months, days and seconds. Years that are mere labels, such as 0, count as none."""
    year = np.broadcast_to(year, len(table.cells))
    year = year if ((year >= EARLIEST_YEAR) & (year <= LATEST_YEAR)).all() else np.full(len(year), NO_YEAR)
    real = np.isin(month, range(1, 13)) & np.isin(day, range(1, 32)) & (seconds >= 0) & (seconds <= 86400)
    months = np.where(real, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(real, day - 1, 0).astype("timedelta64[D]")
    for row in np.flatnonzero(~real | (days.astype("datetime64[M]") != months))[:1]:
        raise InputError(f"{table.path}, line {table.cells.index[row]} has a month, day or hour that does not exist.")
    return days + np.round(seconds).astype("timedelta64[s]")


def _from_dates(table: Table) -> Times | None:
    dated = date_columns(table)
    if not dated:
        return None
    ends = [heading for heading in table.matching(END) if heading in dated]

    def rank(heading: str) -> tuple[bool, bool, bool, int]:
        """A day that a row stands for comes first and an end last. Then a stated clock, and the finest times."""
        count = table.cells[heading].nunique()
        has_clock = zone_in_heading(heading) and 2 * count > max(table.cells[each].nunique() for each in dated)
        return "representativ" not in table.words[heading], heading in ends, not has_clock, -count

    heading = min(dated, key=rank) if len(dated) > 1 else dated[0]
    times = times_in(table, heading, _time_of_day(table, heading))
    ending = False if ends and heading not in ends else times.ending
    return replace(times, headings=(*times.headings, *dated), ending=ending)


def date_columns(table: Table) -> list[str]:
    """Return the headings of the columns of dates."""
    dated = [heading for heading in table.words if looks_like(table, heading, STAMP)]
    # Eight digits may as well be a meter's number or its reading.
    called_so = table.matching("dat|tim|tid|yyyy|^column 1$")
    return [each for each in dated if each in called_so or not table.is_numeric(each)]


def clock_columns(table: Table) -> list[str]:
    """Return the headings of the columns of times of day, with those of ends last."""
    clocks = [each for each in table.words if looks_like(table, each, _CLOCK)]
    return sorted(clocks, key=lambda each: each in table.matching(END))


def times_in(table: Table, heading: str, clock: str | None) -> Times:
    """Return the times in a column of dates. If it has no times of day, they are those of the column ``clock``."""
    dates, clocks, zones, untils = _groups(table, heading, STAMP, "a date")
    own: tuple[str, ...] = (heading,)
    seconds = _seconds(table, heading, clocks)
    if clock and not seconds.any():
        own = heading, clock
        seconds, zones, untils = _clock(table, clock)
    stamps = read_days(table, heading, dates, with_hours=bool(seconds.any())) + seconds.astype("timedelta64[s]")
    ending = False if any(untils) else (any(each in table.matching(END) for each in own) or _to_24(seconds))
    codes, labels = pd.factorize(zones)
    offsets = np.array([offset_h(label) for label in labels], dtype=float)[codes]
    stated = offsets if np.isfinite(offsets).all() else None
    return Times(stamps, own, offsets_h=stated, ending=ending, own=own, untils=untils if all(untils) else None)


def _to_24(seconds: np.ndarray) -> bool | None:
    return True if seconds.max() == 86400 and seconds.min() > 0 else None


def _seconds(table: Table, heading: str, clocks: np.ndarray) -> np.ndarray:
    codes, texts = pd.factorize(clocks)
    seconds = np.array([seconds_of_day(text) for text in texts])[codes]
    table.refuse(heading, np.isnan(seconds), "which has no time of day from 00:00 to 24:00. Mend it.")
    return seconds


def _time_of_day(table: Table, beside: str = "") -> str | None:
    hours = [each for each in table.matching(_HOUR) if table.is_numeric(each) or not looks_like(table, each, STAMP)]
    return next((each for each in [*clock_columns(table), *hours] if each != beside), None)


def _clock(table: Table, heading: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the seconds, zones and ends of a column of times of day, which may be hours, HHMM or shares of a day."""
    if table.is_numeric(heading):
        values, none = table.numbers(heading, gaps=False), np.full(len(table.cells), "", dtype=object)
        has_minutes = all(re.search(r"\.[0-5]\d$", text) for text in table.distinct(heading)[1])
        if values.max() >= 100 or (values.max() > 1 and has_minutes):
            values = np.round(values if values.max() >= 100 else values * 100)
            values = values // 100 + values % 100 / 60
        elif values.max() <= 1 and (values % 1).any():
            values = values * 24
        table.refuse(heading, (values < 0) | (values > 24), "which is not an hour from 0 to 24. Mend it.")
        return np.round(values * 3600), none, none
    clocks, zones, untils = _groups(table, heading, TIME_OF_DAY, "a time of day")
    return _seconds(table, heading, clocks), zones, untils


def _from_parts(table: Table) -> Times | None:
    year, month, day, minute = (next(iter(table.matching(each)), None) for each in (_YEAR, _MONTH, _DAY, _MINUTE))
    months = _months(table, month) if month else None
    if months is None or not (day or year or sorted(months) == list(range(1, 13))):
        return None
    hour = _time_of_day(table)
    seconds = _clock(table, hour)[0] if hour else np.zeros(len(table.cells))
    ending = _to_24(seconds)
    if minute:
        seconds = seconds + 60 * (table.numbers(minute, gaps=False) % 60)
    parts = [table.numbers(each, gaps=False) if each else np.ones(len(seconds)) for each in (year, day)]
    headings = tuple(filter(None, (year, month, day, hour, minute)))
    return Times(calendar_times(table, parts[0], months, parts[1], seconds), headings, ending=ending)


def _from_years(table: Table) -> Times | None:
    for heading in filter(table.is_numeric, table.matching(_YEAR)):
        years = table.numbers(heading, gaps=False)
        if len(set(years)) == len(years) and years.min() >= EARLIEST_YEAR:
            ends = np.array([f" - {year:.0f}-12-31" for year in years], dtype=object)
            return Times(calendar_times(table, years, 1, 1, 0 * years), (heading,), own=(heading,), untils=ends)
    return None


def _months(table: Table, heading: str) -> np.ndarray | None:
    """Return a column of months, which has their numbers or their names."""
    if table.is_numeric(heading):
        return table.numbers(heading, gaps=False)
    codes, texts = table.distinct(heading)
    if all(re.fullmatch(rf"{MONTH_NAME}\.?", text) for text in texts):
        return np.array([month_number(text) for text in texts])[codes]
    return None


def _from_count(table: Table, named: list[str]) -> Times | None:
    """Read a spreadsheet's serial days, Unix time, or the hours, days or seconds from the start of a year."""
    for heading in filter(table.is_numeric, named or table.matching(_TIME_WORDS, unless=r"\bper\b")):
        values, text = table.numbers(heading, gaps=False), table.words[heading]
        low, high = values.min(), values.max()
        if _are_serial_days(values):
            stamps = _from_spreadsheet(table, heading)
            if (values % 1).any() or not (other := _time_of_day(table, heading)):
                return Times(stamps, (heading,))
            seconds = _clock(table, other)[0]
            return Times(stamps + seconds.astype("timedelta64[s]"), (heading, other), ending=_to_24(seconds))
        if low > UNIX_TIMES_S[0] and high < 1e3 * UNIX_TIMES_S[1]:
            return Times((values / (1e3 if high > UNIX_TIMES_S[1] else 1)).astype("datetime64[s]"), (heading,), "UTC")
        by_day = bool(re.search(r"\b(?:day|dag|doy)\b", text))
        unit_s = 86400 if by_day else 1 if re.search(r"\b(?:s|sec|seconds)\b", text) else 3600
        if low >= 0 and 364 <= high * unit_s / 86400 <= 366:
            # A simulator writes its state at the start, and then the end of each step.
            ending = not by_day and (low > 0 or high * unit_s in (365 * 86400, 366 * 86400))
            return counted((values - (low > 0) * by_day) * unit_s, (heading,), ending=bool(ending))
    return None


def _from_serial_periods(table: Table) -> Times | None:
    """Read serial days under such headings as From and To. They come last, since a meter's readings may look so too."""
    start, end = (next(filter(table.is_numeric, table.matching(each)), "") for each in (_FROM, END))
    if not (start and end and all(_are_serial_days(table.numbers(each)) for each in (start, end))):
        return None
    untils = np.array([f" - {stamp.item()}" for stamp in _from_spreadsheet(table, end)], dtype=object)
    return Times(_from_spreadsheet(table, start), (start, end), ending=False, own=(start,), untils=untils)


def _are_serial_days(values: np.ndarray) -> bool:
    return bool(_SERIAL_DAYS[0] <= values.min() and values.max() <= _SERIAL_DAYS[1])


def counted(seconds: np.ndarray, headings: tuple[str, ...], ending: bool) -> Times:
    """Return the times of seconds from the start of a year that has no number."""
    year = NO_YEAR if seconds.max() <= 366 * 86400 else TYPICAL_YEAR
    stamps = np.datetime64(f"{year}-01-01", "s") + np.round(seconds).astype("timedelta64[s]")
    if seconds.max() + (not ending) <= 365 * 86400:
        stamps[stamps >= np.datetime64(f"{NO_YEAR}-02-29")] += np.timedelta64(1, "D")
    return Times(stamps, headings, ending=ending)


def _from_length(table: Table, named: list[str]) -> Times:
    rows = len(table.cells)
    if named and rows not in _ROWS_IN_A_YEAR:
        fault = table.fault(named[0], 0, "which is not read as a time.")
        raise SettingError("time_column", f"cannot be used. {fault} Write the times as in 2023-01-31 14:00.")
    if rows not in _ROWS_IN_A_YEAR:
        raise SettingError(
            "time_column",
            f"is needed, since no column of {table.path} looks like dates or times ({table.listed}), and its "
            f"{rows} rows are not the hours of a year. Name the column, with times such as 2023-01-31 14:00.",
        )
    template = "{name} has no times. Its {rows} rows are taken as one year from 1 January."
    note = say(template, name=table.path.name, rows=rows)
    return replace(counted(np.arange(rows) * _ROWS_IN_A_YEAR[rows], (), ending=False), notes=(note,))


def looks_like(table: Table, heading: str, pattern: re.Pattern[str]) -> bool:
    """Tell whether most of a column's cells fit a pattern."""
    texts = [tidy(str(cell)) for cell in table.cells[heading].iloc[:: len(table.cells) // _GLANCE_ROWS + 1]]
    return sum(bool(pattern.fullmatch(text)) for text in texts) > len(texts) / 2


def _groups(table: Table, heading: str, pattern: re.Pattern[str], kind: str) -> np.ndarray:
    """Return a row for each of the pattern's groups, with its text in each of the table's rows."""
    codes, texts = table.distinct(heading)
    parts, shared = np.empty((len(texts), pattern.groups), dtype=object), {"": ""}
    for index, text in enumerate(texts):
        if not (found := pattern.fullmatch(text)):
            remedy = "Fill it in" if is_missing(text) else "Write it as in 2023-01-31 14:00"
            raise table.fault(heading, int((codes == index).argmax()), f"which is not {kind}. {remedy}.")
        parts[index] = [shared.setdefault(each, each) for each in found.groups("")]
    return parts[codes].T


def _from_spreadsheet(table: Table, heading: str) -> Days:
    """Return the times of a spreadsheet's serial numbers, to the minute."""
    values = table.numbers(heading, gaps=False)
    table.refuse(heading, values != values.clip(*_SERIAL_DAYS), "which is not a date. Write it as in 2023-01-31 14:00.")
    return _SPREADSHEET_EPOCH + (np.round(values * 1440) * 60).astype("timedelta64[s]")


def read_days(table: Table, heading: str, dates: np.ndarray | None = None, with_hours: bool = False) -> Days:
    """Return the day of each row. ``dates`` are the cells without their times of day, if those have been split off."""
    if dates is None and table.is_numeric(heading) and not looks_like(table, heading, STAMP):
        return _from_spreadsheet(table, heading).astype("datetime64[D]")
    codes, texts = pd.factorize(_groups(table, heading, STAMP, "a date")[0] if dates is None else dates)
    readings = readings_of(texts, table.options.date_order)
    possible = {order: days for order, days in readings.items() if not np.isnat(days).any()}
    if not possible:
        nearest = min(readings.values(), key=lambda days: np.isnat(days).sum())
        raise table.fault(heading, int(np.isnat(nearest)[codes].argmax()), "which is no day of the calendar. Mend it.")
    if "dmy" in possible and all(re.fullmatch(r"\d+\. ?\d+\. ?\d{4}", text) for text in texts):
        return possible["dmy"][codes]
    for other in table.words.keys() - {heading} if len({days.tobytes() for days in possible.values()}) > 1 else ():
        # A table has one order, which a column of ends may show.
        cells = [found[1] for text in table.distinct(other)[1][:SAMPLE_ROWS] if (found := STAMP.fullmatch(text))]
        shown = [order for order in possible if not np.isnat(readings_of(cells, order)[order]).any()]
        possible = {order: possible[order] for order in shown} or possible
    # In the right order the dates follow each other evenly. Twelve or fewer may be days or months, unless with hours.
    best, *others = sorted(possible.values(), key=_longest_step)
    for days in others:
        settled = (len(texts) > 12 or with_hours) and _UNEVEN * _longest_step(best) < _longest_step(days)
        if (days != best).any() and not settled:
            row = int((days != best)[codes].argmax())
            doubt = table.fault(heading, row, f"which may be {best[codes[row]]} or {days[codes[row]]}.")
            raise Doubt("date_order", f"is needed. {doubt} Set it to {' or '.join(possible)}.", possible)
    if not any(re.match(r"\d{4}", text) or re.search("[a-z]", text) for text in texts):
        order = next(order for order, days in possible.items() if days is best)
        table.found["date_order"] = order, "Only in this order are all dates real, and in sequence."
    return best[codes]


def _longest_step(days: Days) -> int:
    return int(np.abs(np.diff(days.astype(int))).max(initial=0))
