"""A column of dates, in the one order of day, month and year that it bears out."""

import re

import numpy as np
import pandas as pd

from hpsim.inputs.numerals import is_missing, tidy
from hpsim.tables.options import Doubt
from hpsim.tables.stamps import STAMP, Days, readings_of
from hpsim.tables.table import Table

# The serial days that are taken for dates: 1927 to 2119.
SPREADSHEET_DAYS = (10_000, 80_000)
_SAMPLE_ROWS = 500
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")


def looks_like(table: Table, heading: str, pattern: re.Pattern[str]) -> bool:
    """Tell whether most of a column's cells fit a pattern."""
    texts = [tidy(str(cell)) for cell in table.cells[heading].iloc[:: len(table.cells) // 50 + 1]]
    return sum(bool(pattern.fullmatch(text)) for text in texts) > len(texts) / 2


def groups(table: Table, heading: str, pattern: re.Pattern[str], kind: str) -> np.ndarray:
    """Return a row for each of the pattern's groups, with its text in each of the table's rows."""
    codes, texts = table.distinct(heading)
    parts, shared = np.empty((len(texts), pattern.groups), dtype=object), {"": ""}
    for index, text in enumerate(texts):
        if not (found := pattern.fullmatch(text)):
            remedy = "Fill it in" if is_missing(text) else "Write it as in 2023-01-31 14:00"
            raise table.fault(heading, int((codes == index).argmax()), f"which is not {kind}. {remedy}.")
        parts[index] = [shared.setdefault(each, each) for each in found.groups("")]
    return parts[codes].T


def from_spreadsheet(table: Table, heading: str) -> Days:
    """Return the times of a spreadsheet's serial numbers, to the minute."""
    values = table.numbers(heading, gaps=False)
    for row in np.flatnonzero((values < SPREADSHEET_DAYS[0]) | (values > SPREADSHEET_DAYS[1]))[:1]:
        raise table.fault(heading, row, "which is not a date. Write it as in 2023-01-31 14:00.")
    return _SPREADSHEET_EPOCH + (np.round(values * 1440) * 60).astype("timedelta64[s]")


def read_days(table: Table, heading: str, dates: np.ndarray | None = None, with_hours: bool = False) -> Days:
    """Return the day of each row. ``dates`` are the cells without their times of day, if those have been split off."""
    if dates is None and table.is_numeric(heading) and not looks_like(table, heading, STAMP):
        return from_spreadsheet(table, heading).astype("datetime64[D]")
    codes, texts = pd.factorize(groups(table, heading, STAMP, "a date")[0] if dates is None else dates)
    readings = readings_of(texts, table.options.date_order)
    possible = {order: days for order, days in readings.items() if not np.isnat(days).any()}
    if not possible:
        nearest = min(readings.values(), key=lambda days: np.isnat(days).sum())
        raise table.fault(heading, int(np.isnat(nearest)[codes].argmax()), "which is no day of the calendar. Mend it.")
    if "dmy" in possible and all(re.fullmatch(r"\d+\. ?\d+\. ?\d{4}", text) for text in texts):
        return possible["dmy"][codes]
    for other in table.words.keys() - {heading} if len({days.tobytes() for days in possible.values()}) > 1 else ():
        # A table has one order, which a column of ends may show.
        cells = [found[1] for text in table.distinct(other)[1][:_SAMPLE_ROWS] if (found := STAMP.fullmatch(text))]
        shown = {
            order: days for order, days in possible.items() if not np.isnat(readings_of(cells, order)[order]).any()
        }
        possible = shown or possible
    # In the right order the dates follow each other evenly. Twelve or fewer may be days or months, unless with hours.
    best, *others = sorted(possible.values(), key=_longest_step)
    for days in others:
        settled = (len(texts) > 12 or with_hours) and 5 * _longest_step(best) < _longest_step(days)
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
