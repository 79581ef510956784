"""How long each row lasts, where the table says so: by a range, a column of ends or a column of durations."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.tables.clock import DAY_S, HOUR_S, Clock
from hpsim.tables.hours import Spans
from hpsim.tables.stamps import STAMP, UNTIL, in_seconds, seconds_of_day
from hpsim.tables.table import Table
from hpsim.tables.times import END, Times, clock_columns, date_columns, looks_like, times_in
from hpsim.tables.zones import zone_in_heading

DURATION = r"resolu|interval|duration|[uo]p+l[oø]sning|auflosung|dauer|\b(?:days|dagar|dager|dage|tage)\b"
_DURATION_CELL = re.compile(r"(?:pt?)?(\d+) ?(min\w*|(?<=t\d)m|(?<=t\d\d)m|h|hours?|d|days?|s|sec\w*)")
_SECONDS = {"s": 1, "m": 60, "h": HOUR_S, "d": DAY_S}
# An end may be written as the row's own last second, minute or day.
_TICKS_S = (0, 1, 60, DAY_S)
# Assumed: the starts of so many rows show a slip in one end, or in this share of the ends.
_ROWS_THAT_TELL, _SLIPS = 8, 0.01
# Assumed: dates that are not called ends are such, if this share of them lie where the next row begins.
_JOINED = 0.7


def stated_spans(table: Table, times: Times, clock: Clock, heading: str, warnings: list[str]) -> Spans | None:
    """Return the time that each of the clock's rows stands for, if the table states it."""
    lengths = None if clock.ending else _to_ends(table, times, clock)
    ending = False
    if lengths is None:
        lengths = _durations_s(table, heading)
        if lengths is None:
            return None
        lengths, apart = lengths[clock.rows], np.diff(clock.stamps_s)
        ending = clock.ending or bool((lengths[1:] == apart).sum() > (lengths[:-1] == apart).sum())
    return _without_overlaps(table, clock, lengths, ending, warnings)


def _to_ends(table: Table, times: Times, clock: Clock) -> np.ndarray | None:
    """Return each row's length. One that ends where the next begins lasts until then, even if the clocks changed."""
    written = in_seconds(times.stamps)
    try:
        lengths, is_named = _written_lengths_s(table, times, written)
    except InputError:
        if clock.step_s > DAY_S and len(clock.rows) < _ROWS_THAT_TELL:
            raise
        return None  # so many rows tell their own length
    if lengths is None:
        return None
    lengths = lengths[clock.rows].astype(float)
    as_written, apart = np.diff(written[clock.rows]), np.diff(clock.stamps_s)
    lengths += max(_TICKS_S, key=lambda tick: (lengths[:-1] + tick == as_written).sum())
    if len(lengths) == 1 and len(set(pd.to_datetime(clock.stamps_s[0] + np.r_[0, lengths], unit="s").day)) > 1:
        lengths += DAY_S * (lengths % DAY_S == 0)
    joined = (lengths[:-1] == as_written) | ((lengths[:-1] == as_written + DAY_S) & (as_written != apart))
    if not is_named and joined.sum() < _JOINED * len(joined):
        return None
    lengths[:-1] = np.where(joined, apart, lengths[:-1])
    return np.where((lengths <= 0) & (lengths > -HOUR_S), lengths + HOUR_S, lengths)


def _written_lengths_s(table: Table, times: Times, written: np.ndarray) -> tuple[np.ndarray | None, bool]:
    """Return each row's end less its start, and whether the table calls it an end."""
    if not times.own:
        return None, False
    start = times.own[0]
    if times.untils is not None:
        ends = pd.Series(times.untils, table.cells.index).str.replace(f"^(?:{UNTIL})", "", regex=True)
        table = replace(table, cells=ends.to_frame(start))
        dates, clocks = ([start], []) if looks_like(table, start, STAMP) else ([], [start])
    else:
        dates = [each for each in date_columns(table) if each != start]
        clocks = [each for each in clock_columns(table) if each not in times.own and times.own[1:]]
        on_its_clock = [each for each in dates if zone_in_heading(each) == zone_in_heading(start) and not clocks]
        dates = [each for each in dates if each in table.matching(END)] or on_its_clock
    if dates:
        lengths = in_seconds(times_in(table, dates[0], clocks[-1] if clocks else None).stamps) - written
    elif clocks:
        codes, texts = table.distinct(clocks[-1])
        lengths = (np.array([seconds_of_day(text) for text in texts])[codes] - written) % DAY_S
    else:
        return None, False
    return lengths, times.untils is not None or (dates or clocks[-1:])[0] in table.matching(END)


def _durations_s(table: Table, heading: str) -> np.ndarray | None:
    """Return a column of cells such as PT15M or "60 min", or of numbers under a heading such as Days."""
    for each in table.nearest(heading, table.matching(DURATION)):
        codes, texts = table.distinct(each)
        unit = re.search(r"\b(?:min|h\b|hours?|days|dag[ae]|dage|tage)", table.words[each])
        suffix = unit[0].replace("tage", "d").replace("dag", "d")[:1].replace("m", "min") if unit else ""
        found = [_DURATION_CELL.fullmatch(text + suffix * text.isdigit()) for text in texts]
        if any(found):
            return np.array([int(one[1]) * _SECONDS[one[2][0]] if one else np.nan for one in found])[codes]
    return None


def _without_overlaps(
    table: Table, clock: Clock, lengths: np.ndarray, ending: bool, warnings: list[str]
) -> Spans | None:
    """Return the spans, or None if the lengths are evidently not those of the rows."""
    apart = np.diff(clock.stamps_s)
    room = np.r_[np.inf, apart] if ending else np.r_[apart, np.inf]
    # A day's 23 or 25 hours, and bills that differ in whether their last day counts, are no faults.
    slack = np.select([lengths > 7 * DAY_S, lengths > DAY_S / 2], [DAY_S, HOUR_S], np.minimum(60, lengths / 10))
    lengths = np.where(np.abs(lengths - room) <= slack, room, lengths)
    wrong = (lengths <= 0) | (lengths > room + HOUR_S)
    if (wrong | ~(lengths <= room)).mean() >= 0.5:
        return None
    if len(lengths) >= _ROWS_THAT_TELL and not ending and lengths[-1] > _ROWS_THAT_TELL * lengths[:-1].max():
        wrong[-1] = True
    if wrong.any():
        line, is_backward = int(table.cells.index[clock.rows[wrong][0]]), lengths[wrong][0] <= 0
        if wrong.sum() > max(_SLIPS * len(wrong), len(wrong) >= _ROWS_THAT_TELL or is_backward):
            problem = "ends before it begins" if is_backward else "overlaps another row's"
            raise InputError(f"{table.path}, line {line} has a period that {problem}. Mend its dates.")
        template = "{name} has a period that does not fit on line {line}. It is taken to last until the next row."
        warnings.append(say(template, name=table.path.name, line=line))
        lengths = np.where(wrong, np.where(np.isfinite(room), room, np.nan), lengths)
    lengths = np.minimum(np.nan_to_num(lengths, nan=clock.step_s), room)
    return Spans(clock.stamps_s - lengths * ending, lengths, lengths)
