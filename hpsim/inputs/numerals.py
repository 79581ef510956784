"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

_MISSING = re.compile(
    r"|-+|\.|\?|\*+|m|n/?[ae]|n\.a\.|k\. ?a\.|-?nan|<na>|null|nil|none|#[\w/ ]+[!?]?|missing"
    r"|no (?:data|value|reading)|not available|invalid|offline|(?:värde |data )?saknas|mangler|puuttuu|fehlt"
    r"|okänd|ukjent|ukendt|unbekannt|onbekend|un(?:available|known|defined)"
)
_USUAL = re.compile(r"-?\d{1,20}(?:\.\d+)?")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CODES: tuple[float, ...] = (
    99,
    99.9,
    99.99,
    999,
    999.9,
    999.99,
    9999,
    9999.9,
    99999,
    999999,
    9900,
    888,
    8888,
    6999,
    7999,
    32767,
    32768,
)
_CODES += (3276.7, 3276.8, 6553.5, 65535, 2147483647, 4294967295)


def is_code(values: np.ndarray) -> np.ndarray:
    """Tell which numbers are of those that loggers write for a missing value, such as -999."""
    return np.isin(np.abs(values), _CODES)


def tidy(cell: str) -> str:
    """Return a cell in lower case with plain digits, spaces and signs."""
    if not cell.isascii():
        cell = re.sub("[−–—‐‑]", "-", unicodedata.normalize("NFKC", cell)).replace("’", "'")  # noqa: RUF001
    return cell.strip().lower()


def is_missing(text: str) -> bool:
    """Tell whether a tidy cell says that there is no value."""
    return bool(_MISSING.fullmatch(text))


def open_mark(text: str) -> str | None:
    """Return the mark of a tidy cell such as 1,234, in which it may stand for decimals or for thousands."""
    found = _EITHER.fullmatch(_signed(text))
    return found[1] if found else None


def number(text: str, decimal: str | None = None) -> float | None:
    """Return a tidy cell's number, if it is one. ``decimal`` matters only where there is an open mark.

    >>> [number(each, ",") for each in ("-1,5", "1.5", "1.234", "1 234,5", "1,234.5", "(2)", "2-", "2 m")]
    [-1.5, 1.5, 1234.0, 1234.5, 1234.5, -2.0, -2.0, None]
    """
    if decimal != "," and _USUAL.fullmatch(text):
        return float(text)
    text = _signed(text)
    if _PLAIN.fullmatch(text) and not (decimal and open_mark(text) not in (None, decimal)):
        value = float(text.replace(",", "."))
    elif found := _GROUPED.fullmatch(text):
        value = float(text.replace(found[1], "").replace(",", "."))
    else:
        return None
    return value if math.isfinite(value) else None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that tidy cells leave no doubt of."""
    marks = set()
    for text in map(_signed, texts):
        if ("," in text or "." in text) and not _EITHER.fullmatch(text):
            if _PLAIN.fullmatch(text):
                marks.add("," if "," in text else ".")
            elif found := _GROUPED.fullmatch(text):
                marks.add(found[2] or ("," if found[1] == "." else "."))
    return marks


def _signed(text: str) -> str:
    if text.endswith("-"):
        return f"-{text[:-1]}"
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text
