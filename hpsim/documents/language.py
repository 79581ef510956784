"""Gives texts, numbers and dates in a reader's language.

The English text is the key into a gettext catalogue, ``locale/CODE.po``. What the catalogue lacks, such as a name that
a user chose, stays as it is written.
"""

import calendar
import datetime
import re
import string
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

from babel import Locale, dates, numbers
from babel.messages.pofile import read_po

from hpsim.documents.blocks import Cell, Shown, Verbatim, shown
from hpsim.documents.digits import rounded
from hpsim.documents.edition import Edition
from hpsim.documents.words import Words, say

CATALOGUES = Path(__file__).with_name("locale")
# A setting or a component as it is typed, such as heat_kw or results.frost_date.
KEY = re.compile(r"(?<![\w./\\-])[a-z][a-z0-9]*(?:[_.][a-z0-9]+)+(?![\w/\\-])")

_LOCALES = {"en": "en_GB", "sv": "sv_SE", "de": "de_DE"}
_MONTHS = {name: number for names in (calendar.month_abbr, calendar.month_name) for number, name in enumerate(names)}
_DAY = re.compile(rf"(?:(\d\d?) )?({'|'.join(filter(None, _MONTHS))})(?: (\d{{4}}))?")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_ONLY_NUMBERS = re.compile(r"(?:[\W\d]|(?<=\d)e(?=[-+]\d))*")
_DECIMAL = re.compile(r"(?<![\d.])(\d+)\.(\d+)(?![\d.])")
_SENTENCE_END = re.compile(r"(?<=[.?])(?<!\bz\.)(?<!z\. B\.) (?![a-z\d])")
_UNIT_OF_TIME = re.compile(r"(?<=[/( ])(?:day|month|year)(?=\)*$)")
# Naming the units of time here puts them in the catalogues, where they are looked up.
_TIMES = say("day"), say("days"), say("month"), say("year"), say("years")
_YES, _NO = say("yes"), say("no")
# In a sentence, a whole number of this size or more is rounded as in a table.
_ROUNDED_FROM = 1e4

_drawing: ContextVar["Language | None"] = ContextVar("language of the chart that is being drawn", default=None)


class _Opening(Words):
    """A text of which only the first sentence is given, in whatever language. Its template is that of the whole."""


def finding_of(warning: str) -> str:
    """Return what a warning has found, without the remedy. That is its first sentence, with its subject and dates.

    >>> finding_of(say("{message} ({dates}).", message="The pit is full. Raise depth_m", dates="1 May"))
    'The pit is full (1 May).'
    """
    words = warning if isinstance(warning, Words) else say(warning.replace("{", "{{").replace("}", "}}"))
    if words.values.get("between") == " ":  # sentences that are joined
        return finding_of(next((part for name, part in words.values.items() if name != "between"), ""))
    if "message" in words.values:
        return say(words.template, **words.values | {"message": finding_of(words.values["message"])})
    opening = _Opening(_first_sentence(words.template).format(**words.values))
    opening.template, opening.values = words.template, words.values
    return opening


def _first_sentence(template: str) -> str:
    """It has a full stop only if the whole has one, or ends in a value that is a sentence."""
    first, *rest = _SENTENCE_END.split(template)
    return first if not rest or template.endswith((".", "?", "}")) else first.rstrip(".")


@cache
def catalogue(code: str) -> dict[str, str]:
    """Return a language's translations by their English texts."""
    if code == "en":
        return {}
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return {str(each.id): str(each.string) for each in read_po(file) if each.id and each.string and not each.fuzzy}


class Language:
    """Words one document."""

    def __init__(self, edition: Edition) -> None:
        self.code = edition.language
        self.locale = Locale.parse(_LOCALES[self.code])
        self.decimal_mark = numbers.get_decimal_symbol(self.locale)
        self.group_mark = numbers.get_group_symbol(self.locale)
        self._terms: Mapping[str, str] = edition.terms
        self._catalogue = catalogue(self.code)
        self._marks = str.maketrans({".": self.decimal_mark, ",": self.group_mark, " ": self.group_mark, "-": "−"})

    def cell(self, cell: Cell) -> str:
        """Return a text, a truth value or a result.

        >>> [Language(Edition("de")).cell(each) for each in (8164821.0, -0.36358, "1 November", "2.1–2.7")]
        ['8.160.000', '−0,364', '1. November', '2,1–2,7']
        """
        if isinstance(cell, bool):
            return self.text(_YES if cell else _NO)
        if isinstance(cell, str):
            return self.text(cell)
        return shown(cell) if cell is None else shown(rounded(cell)).translate(self._marks)

    def text(self, text: str, component: str = "") -> str:
        """Return a text. Keys in it become labels, first those of the ``component`` that it is about."""
        if isinstance(text, Verbatim):
            return text
        if isinstance(text, Shown):
            return self.cell(text.number)
        if isinstance(text, _Opening) or (isinstance(text, Words) and text.values):
            return self._filled(text, str(text.values.get("component", component)))
        if text in self._terms:
            return self.looked_up(self._terms[text])
        if _ONLY_NUMBERS.fullmatch(text) and not _ISO_DAY.fullmatch(text):
            return self._numbers_in(text)
        return self._labelled(self.looked_up(text), component)

    def looked_up(self, text: str) -> str:
        """Return a text that is in the catalogue as a whole, or is a date or a unit."""
        bare = text.strip()
        if bare in self._catalogue:
            return text.replace(bare, self._catalogue[bare])
        if f"{bare}." in self._catalogue:  # a sentence that goes on, as a warning does with its dates
            return text.replace(bare, self._catalogue[f"{bare}."].rstrip("."))
        if " + " in bare and all(part in self._catalogue for part in bare.split(" + ")):  # a plant named by its kits
            return " + ".join(self._catalogue[part] for part in bare.split(" + "))
        if day := self._day(bare):
            return day
        if "/" in bare and (time := _UNIT_OF_TIME.search(bare)):
            return bare[: time.start()] + self.looked_up(time[0]) + bare[time.end() :]
        return text

    def date(self, day: datetime.date, length: str = "long") -> str:
        """Return a date with its year."""
        return dates.format_date(day, length, self.locale)

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Be the language of the charts that are drawn meanwhile. plotly keeps only the plain text of what it gets."""
        token = _drawing.set(self)
        try:
            yield
        finally:
            _drawing.reset(token)

    def _filled(self, words: Words, component: str) -> str:
        pieces, template = [], self.looked_up(words.template)
        if isinstance(words, _Opening):
            template = _first_sentence(template)
        for literal, name, form, _ in string.Formatter().parse(template):
            pieces.append(self._labelled(self._unbroken(literal), component))
            if name:
                value = string.Formatter().get_field(name, (), words.values)[0]
                pieces.append(self._value(value, form or "", component))
        return "".join(pieces)

    def _unbroken(self, literal: str) -> str:
        """Keep a value with its sign for per cent or degrees. English stays as the summary has it."""
        return re.sub("^ (?=[%°])", "\N{NO-BREAK SPACE}", literal) if self.code != "en" else literal

    def _value(self, value: Any, form: str, component: str) -> str:
        if isinstance(value, str):
            return self.text(value, component)
        if isinstance(value, datetime.date):
            return self.date(value, "medium") + (f" {value:%H:%M}" if "%H" in form else "")
        if not isinstance(value, Real):
            return format(value, form)
        number: Any = value
        if form == ",.0f" and abs(number) >= _ROUNDED_FROM:
            number = rounded(float(number))
        return format(number, form).translate(self._marks).replace("%", "\N{NO-BREAK SPACE}%")

    def _numbers_in(self, text: str) -> str:
        if self.decimal_mark != "." and _DECIMAL.search(text):
            text = _DECIMAL.sub(rf"\1{self.decimal_mark}\2", text.replace(", ", "; "))
        return re.sub(r"(?<![\de])-(?=\d)", "−", text)

    def _day(self, text: str) -> str | None:
        """Return a day or a month that is written in English, as it is once it has been through pandas or JSON."""
        try:
            if _ISO_DAY.fullmatch(text):
                return self.date(datetime.date.fromisoformat(text), "medium")
            if not (found := _DAY.fullmatch(text)):
                return None
            day, month, year = found.groups()
            when = datetime.date(int(year or 2004), _MONTHS[month], int(day or 1))
        except ValueError:
            return None  # a name that only looks like a date
        if self.code == "en":
            return text
        if not day:
            return dates.format_date(when, ("LLL" if len(month) == 3 else "LLLL") + " y" * bool(year), self.locale)
        return self.date(when) if year else dates.format_skeleton("MMMMd", when, locale=self.locale)

    def _labelled(self, text: str, component: str) -> str:
        def label(key: re.Match[str]) -> str:
            term = self._terms.get(f"{component}.{key[0]}") or self._terms.get(key[0])
            return self.text(say("“{name}”", name=Verbatim(self.looked_up(term)))) if term else key[0]

        return KEY.sub(label, text)


def in_chart(text: str) -> str:
    """Return a text in the language of the page that a chart is being drawn for, if any."""
    language = _drawing.get()
    return language.text(text) if language else text
