"""The language of the page that is being drawn.

Python writes a text with ``say``, and a template shows it, or words of its own, with ``t``. Both are in the catalogues
of the reports. So are the sentences of the errors, which arrive as plain English and are recognised by ``translated``.
"""

import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from hpsim.documents.blocks import Verbatim
from hpsim.documents.edition import Edition
from hpsim.documents.language import Language, catalogue
from hpsim.documents.words import Words, say

LANGUAGES = {"en": "English", "sv": "Svenska", "de": "Deutsch"}

SENTENCE_END = re.compile(r"(?<=[.?]) ")
_FEWEST_LETTERS = 6
# Parts of the readers' sentences that are put together elsewhere. Naming them here puts them in the catalogues.
_CLAUSES = (
    say("{file}, line {line}: {heading} is {cell},", file="", line="", heading="", cell=""),
    say("It rises {rises} times and falls {falls} times", rises="", falls=""),
    say("{number} {unit} from {first} to {last}", number="", unit="", first="", last=""),
)
_GROUPED = re.compile(r"-?\d{1,3}(?:,\d{3})+")

_code: ContextVar[str] = ContextVar("language of the page", default="en")


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Word all that is drawn meanwhile in a language."""
    token = _code.set(code)
    try:
        with language().drawing():
            yield
    finally:
        _code.reset(token)


def language() -> Language:
    """Return the language of the page."""
    return _language(_code.get())


def t(text: str, **values: Any) -> str:
    """Return a text in the language of the page. What the catalogue lacks stays as it is.

    >>> with speaking("sv"):
    ...     t("Payback"), t("The prices are of {year}.", year="2026")[-5:]
    ('Återbetalningstid', '2026.')
    """
    if values:
        words = Words(text.format(**values))
        words.template, words.values = text, values
        return language().text(words)
    return language().text(text) if text else ""


def translated(text: str) -> str:
    """Return a message in the language of the page, sentence by sentence. What is not recognised stays English.

    >>> with speaking("sv"):
    ...     translated("The prices are of 2026. Nobody knows this one.")
    'Priserna är från 2026. Nobody knows this one.'
    """
    if isinstance(text, Words | Verbatim):
        return t(text)
    return " ".join(map(_sentence, SENTENCE_END.split(text)))


def is_telling(template: str) -> bool:
    """Tell whether a template has enough words of its own to be recognised by."""
    letters = sum(map(str.isalpha, re.sub(r"\{\w*\}", "", template)))
    return letters + template[0].isupper() >= _FEWEST_LETTERS  # words at the start tell more


def _sentence(text: str) -> str:
    known = catalogue(_code.get())
    if text in known:
        return known[text]
    for longest, template in _templates(_code.get()):
        if longest in text and (found := _pattern(template).fullmatch(text)):
            return known[template].format(**{name: _value(each) for name, each in found.groupdict().items()})
    return text


def _value(text: str) -> str:
    """Return what stands in a sentence: a number, a term, a list of choices, or a further sentence."""
    if _GROUPED.fullmatch(text):  # its commas would be read as decimal marks
        return text.replace(",", language().group_mark)
    return _sentence(text).replace("' or '", f"' {t('or')} '") if " " in text or text.islower() else text


@cache
def _templates(code: str) -> list[tuple[str, str]]:
    """Return each template of one sentence, after its longest run of words. The most telling are first."""
    found = []
    for template in catalogue(code):
        pieces = list(string.Formatter().parse(template))
        literals, fields = [each[0] for each in pieces], [each[1:3] for each in pieces if each[1] is not None]
        is_plain = fields and all(name and name.isidentifier() and not form for name, form in fields)
        if is_plain and len(set(fields)) == len(fields) and is_telling(template):
            found.append((-len("".join(literals)), max(literals, key=len), template))
    return [each[1:] for each in sorted(found)]


@cache
def _pattern(template: str) -> re.Pattern[str]:
    pieces = string.Formatter().parse(template)
    return re.compile("".join(re.escape(words) + (f"(?P<{name}>.*?)" if name else "") for words, name, _, _ in pieces))


@cache
def _language(code: str) -> Language:
    return Language(Edition(code))
