"""The clock that a table states: in the heading of its times, in a column, or in the lines above it."""

import re

import numpy as np

from hpsim.inputs.numerals import tidy
from hpsim.tables.options import named_zones, offset_h
from hpsim.tables.table import Table
from hpsim.tables.units import words

# Clocks that have a name, by its words.
_NAMED_CLOCKS = {
    r"normaltid": "+01:00",
    r"\b(?:cet|mez) (?:per |or |and )?(?:cest|mesz)\b": "Europe/Brussels",
    r"\beet (?:per |or |and )?eest\b": "Europe/Helsinki",
    r"\bwet (?:per |or |and )?west\b": "Europe/Lisbon",
    r"\bgmt (?:per |or |and )?bst\b": "Europe/London",
    r"coordinated universal|universal time": "utc",
    r"central european time": "cet",
}
_OFFSET = r"[-+] ?\d\d?(?::?\d\d)?"
_ZONE_KEY = r"time ?zone|tid[sz]+one?|aikavyohyke|zeitzone|tijdzone|tz|utc offset"
_ABBREVIATION = re.compile(rf"(?<![a-z])(?:(?:utc|gmt)(?: ?{_OFFSET})?|ces?t|mes?z|ees?t)(?![a-z]| offset)")
_AFTER_KEY = re.compile(rf"\b(?:{_ZONE_KEY})[:= ]+({_OFFSET}|\d\d?|[a-z]{{3,4}})(?![\w.])")
# The time at which a file was made says nothing of its rows.
_MOMENT = re.compile(r"\d\d:\d\d(?::\d\d)? ?\(?[a-z]{3,4}\b" + f"(?:{_OFFSET})?")


def zone_in_heading(heading: str) -> str | None:
    """Return the zone that a heading of times names, however its words are joined.

    >>> [zone_in_heading(each) for each in ("HourUTC", "utctime", "Tid (GMT+1)", "MTU (CET/CEST)", "HourDK")]
    ['utc', 'utc', 'gmt+1', 'Europe/Brussels', None]
    """
    parted = re.sub(r"(?<=[a-z])(?=[A-Z]{3})", " ", heading)
    parted = re.sub(r"(?i)(hour|time|date|stamp|tid|start|end)(utc|gmt|cet)", r"\1 \2", parted)
    parted = re.sub(r"(?i)(utc|gmt|cet)(hour|time|date|tid|start|end)", r"\1 \2", parted)
    return _named(parted) or next(iter(_abbreviated(tidy(parted))), None)


def zones_in_titles(table: Table) -> list[str]:
    """Return the different zones that the lines above a table name. A place's own clock outranks its offsets."""
    lines = [" ".join(filter(None, row)) for row in table.preamble]
    zones = [zone for line in lines if (zone := _named(line))]
    for line in () if zones else (_MOMENT.sub("", tidy(line)) for line in lines):
        zones += _abbreviated(line) or [each for each in _AFTER_KEY.findall(line) if offset_h(each) is not None]
    return list({zone if offset_h(zone) is None else offset_h(zone): zone for zone in zones}.values())


def zone_in_column(table: Table) -> tuple[str | None, np.ndarray | None]:
    """Return the one zone of a column of zones, or else each row's offset."""
    for heading in table.matching(f"^(?:{_ZONE_KEY})$"):
        codes, texts = table.distinct(heading)
        offsets = [offset_h(text) for text in texts]
        if len(texts) == 1:
            return (_named(texts[0]) if offsets[0] is None else texts[0]), None
        if None not in offsets:
            return None, np.array(offsets, dtype=float)[codes]
    return None, None


def _abbreviated(text: str) -> list[str]:
    return [each for each in _ABBREVIATION.findall(text) if offset_h(each) is not None]


def _named(text: str) -> str | None:
    for name in re.findall(r"\b(?:europe|america|asia|australia|africa|atlantic|pacific)/[\w/]+", text.lower()):
        if name in named_zones():
            return named_zones()[name]
    plain = words(text)
    return next((zone for pattern, zone in _NAMED_CLOCKS.items() if re.search(pattern, plain)), None)
