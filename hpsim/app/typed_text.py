"""The text of a field from a value, and the value of what is typed. A share is in per cent in both."""

import math
import re
import tomllib
from itertools import pairwise
from typing import Any

import tomli_w

from hpsim.app.wording import language
from hpsim.inputs.numerals import number, open_mark, tidy

# From this size on, a number has spaces between its thousands.
_GROUPED_FROM = 1e5
_SEPARATORS = {"texts": ",", "lines": "\n", "days": "[,;]", "names": ";"}


def printed(kind: str, value: Any, unit: str = "") -> str:
    """Return the text that ``typed`` reads as the value.

    >>> printed("number", 0.07, "%"), printed("number", 2.29e6), printed("months", [11, 12, 1, 2, 6])
    ('7', '2 290 000', '11–2, 6')
    """
    if value is None or kind == "toml":
        return _inline(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _digits(value * 100 if is_percent(unit) else value, grouped=kind == "number")
    if not isinstance(value, list | tuple):
        return _inline(value) if isinstance(value, dict) else str(value)
    if kind == "months" and all(type(each) is int for each in value):
        return _runs_of_months(value)
    if kind == "range":
        return "–".join(printed(kind, each) for each in value)
    if kind == "lines":
        return "\n".join(value)
    if kind == "places":
        return "; ".join(" ".join(printed(kind, each) for each in place) for place in value)
    has_commas = kind == "names" or (kind == "numbers" and language().decimal_mark == ",")
    return ("; " if has_commas else ", ").join(printed(kind, each, unit) for each in value)


def typed(kind: str, text: str, unit: str = "", code: str | None = None) -> Any:
    """Return the value of what was typed. Text that has none is passed on, for the setting's own check to refuse.

    ``code`` is the language in which the field was shown. It settles what 1,234 and 1.234 mean.

    >>> typed("number", "−1 234,5 kW", "kW"), typed("number", "4,5", "%"), typed("number", "ten"), typed("text", " ")
    (-1234.5, 0.045, 'ten', None)
    >>> typed("numbers", "11, 12 1"), typed("numbers", "9,95 10 6,1"), typed("months", "11-2")
    ([11, 12, 1], [9.95, 10, 6.1], [11, 12, 1, 2])
    """
    text, code = text.strip(), code or language().code
    if kind == "range":  # a number, or from one to another. An empty cell is not known
        return [_number(each, unit, code) for each in re.split("[-–—]", text) if text]
    if not text:
        return None
    if kind == "number":
        return _number(text, unit, code)
    if kind == "numbers":
        return [_number(cell, unit, code) for cell in _cells(text.strip("[]"), code)]
    if kind == "months":
        return _months(text)
    if kind == "places" and text.startswith("{"):  # they are in a file
        return typed("toml", text)
    if kind == "places":
        return [typed("numbers", place, code=code) for place in text.split(";") if place.strip()]
    if kind in _SEPARATORS:
        cells = [cell.strip() for cell in re.split(_SEPARATORS[kind], text) if cell.strip()]
        return cells[0] if kind in ("days", "names") and len(cells) == 1 else cells
    if kind in ("toml", "yes_no"):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            return text
    return text


def is_percent(unit: str) -> bool:
    return unit.startswith("%")


def _digits(value: float, grouped: bool) -> str:
    text = f"{value:,.12g}".replace(",", " ") if grouped and abs(value) >= _GROUPED_FROM else f"{value:.12g}"
    return text.replace(".", language().decimal_mark)


def _number(text: str, unit: str, code: str) -> Any:
    bare = tidy(text).removesuffix(tidy(unit)).removesuffix("%" * is_percent(unit)).strip()
    if open_mark(bare) == "," and code == "en":
        if not bare.endswith(",000"):  # which nobody writes for decimals
            return text
        bare = bare.replace(",", "")
    value = number(bare, "," if code == "de" else None)
    if value is None or not math.isfinite(value):
        return text
    if is_percent(unit):
        value = float(f"{value / 100:.14g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _cells(text: str, code: str) -> list[str]:
    """Split a list where it was meant to be: a comma may mark decimals, and a space thousands."""
    for separator in (r"[;\t\n]", r",\s"):
        if len(cells := re.split(separator, text)) > 1:
            return [each for cell in cells for each in ([cell] if number(tidy(cell)) is not None else cell.split())]
    if len(cells := text.split()) > 1 or (text.count(",") == 1 and code != "en"):
        return cells
    return [cell for cell in text.split(",") if cell]


def _months(text: str) -> Any:
    months: list[int] = []
    for cell in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", tidy(text)).strip(",;")):
        found = re.fullmatch(r"(1[0-2]|0?[1-9])(?:-(1[0-2]|0?[1-9]))?", cell)
        if not found:
            return text
        first, last = int(found[1]), int(found[2] or found[1])
        months += [(first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1)]
    return months


def _runs_of_months(months: Any) -> str:
    runs = [[month] for month in months[:1]]
    for before, month in pairwise(months):
        if month == before % 12 + 1:
            runs[-1].append(month)
        else:
            runs.append([month])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _inline(value: Any) -> str:
    """Return a value as TOML on one line."""
    if isinstance(value, dict):
        pairs = (tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(each) for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return "" if value is None else tomli_w.dumps({"v": value}).removeprefix("v = ").strip()
