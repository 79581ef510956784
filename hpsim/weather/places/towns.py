"""Finds a town by its name, in the list that ``tools/places`` makes from GeoNames."""

import difflib
import lzma
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hpsim.errors import InputError
from hpsim.weather.places.atlas import distances_km, is_on_map

TOWNS_FILE = Path(__file__).with_name("towns.tsv.xz")
# A town wins over its namesakes if it has this many times their people.
MUCH_LARGER = 5
MOST_CHOICES = 12
DISTRICTS_KM = 1.5
_PLAIN_LETTERS = {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i", "ħ": "h"}
_DOUBLE_LETTERS = {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"}
_COUNTRY_LANGUAGES = ("en", "sv", "de")
_COUNTRY_NICKNAMES = {"uk": "GB", "england": "GB", "scotland": "GB", "wales": "GB", "turkey": "TR"}


class Town(NamedTuple):
    """A row of the list, which ends with the town's other names. The height is not known for all."""

    name: str
    country: str
    latitude_deg: float
    longitude_deg: float
    height_m: float | None
    people: int
    utc_offset_h: float

    @property
    def title(self) -> str:
        return f"{self.name} ({self.country})" if self.country else self.name


class UnknownTownError(InputError):
    """No town has the name."""


def plain(name: str) -> str:
    """Return a name without accents, capitals, spaces and hyphens.

    >>> plain("Tromsø"), plain("St. Gallen"), plain("Łódź")
    ('tromso', 'stgallen', 'lodz')
    """
    letters = unicodedata.normalize("NFKD", _replaced(name, _PLAIN_LETTERS))
    return re.sub(r"[^\w\n,]", "", letters)


def town_named(written: str) -> tuple[Town, list[Town]]:
    """Return the town of a name such as ``Bergen`` or ``Bergen, Norway``, and the namesakes that it won over."""
    name, country = written, None
    if (parts := re.fullmatch(r"(.+?)\s*[,(]\s*([^,()]+?)\)?", written.strip())) and (code := _country(parts[2])):
        name, country = parts[1], code
    everywhere = _towns_called(name)
    if not (towns := [town for town in everywhere if country in (None, town.country)]):
        raise UnknownTownError(_not_found(name, country, everywhere))
    towns = _ranked(towns, name)
    if not _wins(towns, name):
        raise InputError(f"{written!r} fits several towns. Write one of these: {choices(towns)}.")
    return towns[0], towns[1:]


def choices(towns: list[Town]) -> str:
    """Word towns, each as it must be written to be found."""

    def choice(town: Town) -> str:
        rivals = _ranked([each for each in _towns_called(town.name) if each.country == town.country], town.name)
        if rivals[0] == town and _wins(rivals, town.name):
            return f'"{town.title}" with {town.people:,} people'
        return f"[{town.latitude_deg:.2f}, {town.longitude_deg:.2f}] for {town.title} with {town.people:,} people"

    more = [f"and {len(towns) - MOST_CHOICES} smaller ones"] * (len(towns) > MOST_CHOICES)
    return "; ".join([*map(choice, towns[:MOST_CHOICES]), *more])


def town_near(latitude_deg: float, longitude_deg: float) -> tuple[Town, float]:
    """Return the nearest town, and its distance in km. A city wins over its own districts."""
    km = distances_km(np.array([[latitude_deg, longitude_deg]]), _positions())[0]
    row = max(np.flatnonzero(km <= km.min() + DISTRICTS_KM).tolist(), key=lambda each: _town(each).people)
    return _town(row), float(km[row])


def _ranked(towns: list[Town], name: str) -> list[Town]:
    """Return namesakes, the most likely first. One that is off the map stays only if it is much the largest."""
    largest, *others = towns
    others = [town for town in others if is_on_map(town.latitude_deg, town.longitude_deg)]
    if not others or largest.people >= MUCH_LARGER * others[0].people:
        return [largest, *others]
    near = [largest, *others] if is_on_map(largest.latitude_deg, largest.longitude_deg) else others
    return sorted(near, key=lambda town: -_weight(town, name))


def _wins(ranked: list[Town], name: str) -> bool:
    first, *others = ranked
    by_people = all(first.people >= MUCH_LARGER * town.people for town in others)
    return by_people or all(_weight(first, name) >= MUCH_LARGER * _weight(town, name) for town in others)


def _weight(town: Town, name: str) -> float:
    """Return a town's people. They count for less if the name is a foreign one, or has accents that its own lacks."""
    spelling = plain if name.isascii() else lambda text: _replaced(text.strip(), {"-": " "})
    is_own = spelling(name) in (spelling(town.name), spelling(town.name.split()[0]))
    return town.people if is_own else town.people / MUCH_LARGER


def _replaced(name: str, letters: dict[str, str]) -> str:
    name = unicodedata.normalize("NFC", name).casefold()
    for letter, others in letters.items():
        name = name.replace(letter, others)
    return name


@cache
def _rows() -> list[str]:
    return lzma.decompress(TOWNS_FILE.read_bytes()).decode().splitlines()


@cache
def _positions() -> np.ndarray:
    return np.array([row.split("\t", 4)[2:4] for row in _rows()], dtype=float)


@cache
def _spellings() -> str:
    """Return a line for each town, with a comma on each side of every spelling. One text is searched in no time."""
    cells = (row.split("\t") for row in _rows())
    own, others = zip(*((each[0], each[-1]) for each in cells), strict=True)
    doubled = _replaced("\n".join(own), _DOUBLE_LETTERS).split("\n")
    return plain("\n".join(f",{','.join(names)}," for names in zip(own, doubled, others, strict=True)))


def _town(row: int) -> Town:
    name, country, north, east, height, people, offset, _ = _rows()[row].split("\t")
    height_m = float(height) if height else None
    return Town(name, country, float(north), float(east), height_m, int(people), float(offset))


def _towns_called(name: str) -> list[Town]:
    """Return the towns that have a name, the largest first."""
    text, wanted = _spellings(), plain(name.replace(",", "").replace("\n", ""))
    rows = {text.count("\n", 0, found.start()) for found in re.finditer(f",{wanted},", text)} if wanted else set()
    return sorted(map(_town, sorted(rows)), key=lambda town: -town.people)


def _country(written: str) -> str | None:
    from babel import Locale

    codes = dict(_COUNTRY_NICKNAMES)
    for language in _COUNTRY_LANGUAGES:
        for code, name in Locale(language).territories.items():
            codes |= {plain(name): code, code.lower(): code}
    return codes.get(plain(written))


def _not_found(name: str, country: str | None, elsewhere: list[Town]) -> str:
    if elsewhere:
        return f"There is no {name} in {country}. Write one of these: {choices(elsewhere)}."
    wanted = plain(name)
    # The whole list would take seconds to compare, and few misspell the first letter.
    alike = set(re.findall(f",({re.escape(wanted[:1])}[^,\n]*)", _spellings()))
    towns = [_towns_called(each)[0] for each in difflib.get_close_matches(wanted, alike - {""}, n=3, cutoff=0.8)]
    guess = f" Did you mean {max(towns, key=lambda town: town.people).title}?" if towns else ""
    return f"No town is called {name!r}.{guess} A smaller place is given as [latitude, longitude]."
