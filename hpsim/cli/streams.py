"""Keeps symbols such as ₂ and ≥ readable in what a command prints. The old code pages of Windows lack them."""

import codecs
import io
import os
import unicodedata
from typing import TextIO

_SPELLED = "hpsim.spelled"
_PLAIN = {
    **dict.fromkeys("−–—─", "-"),
    **dict.fromkeys("“”„", '"'),
    **{"≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "→": "->", "°": "deg ", "€": "EUR", "Δ": "d"},
}


def keep_symbols(stream: TextIO) -> None:
    """Write UTF-8 to a file or a pipe. In the encoding of a terminal or of PYTHONIOENCODING, spell what it lacks."""
    if not isinstance(stream, io.TextIOWrapper):
        return
    codecs.register_error(_SPELLED, _spelled)
    is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors=_SPELLED)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(in_ascii, error.object[error.start : error.end])), error.end


def in_ascii(symbol: str) -> str:
    """Return the nearest plain characters.

    >>> [in_ascii(symbol) for symbol in "₂≥−ő雪"]
    ['2', '>=', '-', 'o', '?']
    """
    return _PLAIN.get(symbol) or unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode() or "?"
