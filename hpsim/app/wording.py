"""The language of the page that is being drawn.

Python writes a text with ``say``, and a template shows it, or words of its own, with ``t``. Both are in the catalogues
of the reports.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from hpsim.documents.edition import Edition
from hpsim.documents.language import Language
from hpsim.documents.words import Words

LANGUAGES = {"en": "English", "sv": "Svenska", "de": "Deutsch"}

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


@cache
def _language(code: str) -> Language:
    return Language(Edition(code))
