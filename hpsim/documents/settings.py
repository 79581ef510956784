"""Settings as a client reads them: a label, a unit and a value, and no key."""

import calendar
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from hpsim.documents.blocks import Cell, Table, Verbatim
from hpsim.documents.words import Words, joined, say
from hpsim.units import label_in, unit_of

# Given as ``written``, it selects every setting, also those that have their defaults.
EVERY: Any = object()
# A longer list is data, which is only counted.
MOST_VALUES = 12

_OF_THE_FILE = ("format", "name", "description", "label")
_MONEY = re.compile(r"(?:\w+_)?(?:price|charge|cost)(?:_per_(\w+))?|(?:upkeep|rebate)_per_(\w+)|grant")
_PER = {"kw_year": "(kW year)", "kw_month": "(kW month)", "loop": ""}
_SHARE = re.compile(r"(?:\w+_)?(?:share|shares|fraction)|vat|interest_rate|price_rise")
_MONTH_AND_DAY = re.compile(r"(0[1-9]|1[0-2])-([0-3]\d)")


class Setting(NamedTuple):
    """One value. ``labels`` has those of the tables that hold it, and its own last."""

    key: str
    labels: tuple[str, ...]
    unit: str
    value: Cell

    @property
    def label(self) -> str:
        return joined(self.labels, ": ")


def words(name: str) -> str:
    """Return a name that a user chose, such as ``heat_pump``, as it is read."""
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]


def choice(name: str) -> str:
    """Return a choice or a catalogue's name as it is read. A designation stays as it is.

    >>> choice("silty-sand"), choice("hot_water"), choice("ethanol-25"), choice("pem-40")
    ('Silty sand', 'Hot water', 'Ethanol 25', 'pem-40')
    """
    if numbered := re.fullmatch(r"([a-z]{5}[a-z-]*)-(\d.*)", name):
        return say("{name} {size}", name=choice(numbered[1]), size=Verbatim(numbered[2]))
    return words(name.replace("-", " ")) if re.fullmatch(r"[a-z_-]+", name) else Verbatim(name)


def as_typed(name: str) -> str:
    """Return a choice that stays as it is typed in the terminal and in JSON, and is read as ``choice`` in a report."""
    typed = Words(name)
    typed.template, typed.values = "{choice}", {"choice": choice(name)}
    return typed


def is_money(key: str) -> bool:
    return bool(_MONEY.fullmatch(key))


def unit_for(key: str, money: str = "") -> str:
    """Return a setting's unit. A share is given in per cent.

    >>> unit_for("depth_m"), unit_for("demand_charge_per_kw_year", "EUR"), unit_for("upkeep_share")
    ('m', 'EUR/(kW year)', '%')
    """
    if priced := _MONEY.fullmatch(key):
        per = priced[1] or priced[2] or ""
        return "/".join(filter(None, [money, _PER.get(per, unit_of(f"x_{per}"))]))
    if _is_a_year(key):
        return ""
    return "%" if _SHARE.fullmatch(key) else unit_of(key)


def settings_in(model: BaseModel, written: Any = EVERY, money: str = "", but: Iterable[str] = ()) -> Iterator[Setting]:
    """Yield those of a model's settings that are in the ``written`` table, except the keys in ``but``."""
    for key, field in type(model).model_fields.items():
        if key not in (*_OF_THE_FILE, *but) and not field.exclude:
            label = label_in(field.description or words(key))
            yield from settings_of(key, label, getattr(model, key), within(written, key), money)


def settings_of(key: str, label: str, value: Any, written: Any, money: str = "") -> Iterator[Setting]:
    """Yield a setting if it is written. Of a table, yield where it comes from and what is written in it."""
    if written is None or value is None or (isinstance(value, str | tuple | list) and not value):
        return
    if isinstance(value, tuple | list) and isinstance(value[0], BaseModel):
        for number, each in enumerate(value):
            numbered = say("{label} {number}", label=label, number=number + 1)
            own = written[number] if isinstance(written, list) and number < len(written) else written
            yield from settings_of(f"{key}.{number}", numbered, each, own, money)
    elif isinstance(value, Mapping):
        for name, each in value.items():
            inner = settings_of(str(name), words(str(name)), each, within(written, str(name)), money)
            yield from (one._replace(key=f"{key}.{one.key}") for one in inner)
    elif isinstance(value, BaseModel):
        if name := _origin(written):
            yield Setting(key, (label,), "", name)
        for one in settings_in(value, written, money, but=("file",)):
            yield one._replace(key=f"{key}.{one.key}", labels=(label, *one.labels))
    elif isinstance(value, bool | int | float | str | tuple | list):
        yield Setting(key, (label,), unit_for(key, money), _as_read(key, value))


def within(written: Any, key: str) -> Any:
    """Return what is written under a key, in any letter case."""
    if written is EVERY:
        return EVERY
    table = written if isinstance(written, Mapping) else {}
    return table.get(key, next((each for name, each in table.items() if name.lower() == key.lower()), None))


def settings_table(title: str, groups: Mapping[str, Iterable[Setting]], note: str = "") -> Table:
    """Return settings under the headings of their groups."""
    rows: list[list[Cell]] = []
    for heading, settings in groups.items():
        own: list[list[Cell]] = [[each.label, each.unit, each.value] for each in settings]
        rows += [[heading], *own] if own and heading else own
    return Table(title, ("", "", ""), rows, note, text_columns=2, on_paper_only=True)


def case_table(case: BaseModel, money: str = "", but: Iterable[str] = ()) -> Table:
    """Return all the inputs of a calculation, with each table of them under its own heading."""
    groups: dict[str, list[Setting]] = {"": []}
    for each in settings_in(case, EVERY, money, but):
        *holders, _ = each.labels
        groups.setdefault(holders[0] if holders else "", []).append(each._replace(labels=each.labels[bool(holders) :]))
    return settings_table(say("Inputs"), groups)


def _is_a_year(key: str) -> bool:
    return key.endswith("_year") and "per_" not in key


def _origin(written: Any) -> str | None:
    """Return the catalogue's name or the file that a table comes from."""
    if file := (None if written is EVERY else within(written, "file")):
        return joined([Verbatim(Path(each).name) for each in ([file] if isinstance(file, str) else file)], ", ")
    name = written.get("extends") if isinstance(written, Mapping) else written
    return choice(name) if isinstance(name, str) else None


def _as_read(key: str, value: Any) -> Cell:
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        if day := _MONTH_AND_DAY.fullmatch(value):
            return f"{int(day[2])} {calendar.month_name[int(day[1])]}"
        return Verbatim(Path(value).name) if Path(value).is_absolute() else choice(value)
    if isinstance(value, tuple | list):
        if len(value) > MOST_VALUES:
            return say("{count} values", count=len(value))
        parts = [_as_read(key, each) for each in value]
        texts = [str(each) if not isinstance(each, str) else each for each in parts]
        if value and isinstance(value[0], tuple | list):
            texts = [say("({values})", values=each) for each in texts]
        return joined(texts, "; ")
    if isinstance(value, int) and re.search(r"(?:^|_)months?$", key) and "per_" not in key and 1 <= value <= 12:
        return calendar.month_abbr[value]
    if _is_a_year(key):
        return str(value)
    number = 100 * value if _SHARE.fullmatch(key) else value
    return say("{number:,.12g}", number=number if abs(number) >= 1e5 else float(f"{number:.5g}"))
