"""The words of a heading, and the unit among them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hpsim.errors import SettingError
from hpsim.tables.money import MONEY


class Unit(NamedTuple):
    """Ours is theirs times ``scale`` plus ``offset``. A ``total`` is summed over its interval, and then by the hour."""

    name: str
    scale: float = 1.0
    offset: float = 0.0
    total: bool = False


Units = dict[str, Unit]

_NUMBER_AND_UNIT = re.compile(r"[-+−]?\d[\d.,\s]{0,24}([^\d\s.,:(+-].{0,11})")
_MONEY_AND_NUMBER = re.compile(rf"[-+−(]?({MONEY})\s?[-+−(]?\d[\d.,\s]{{0,24}}\)?")
_FOOT_M = 0.3048
_BTU_WH = 1055.05585 / 3600
_AREA = r"(?:per (?:m ?2|sq m|(?:meter|metre) squared?|square (?:meter|metre)|kvadratmeter)|m 2|m2)"
_A_DAY = r" per (?:d|day|dygn|dag)"
_AN_HOUR = r" per (?:h|hr|hour|tim|timme)"

# By the pattern of their words. The first that is found counts.
TEMPERATURE: Units = {
    r"deg(?:rees?)? ?f|fahrenheit|f$": Unit("°F", 5 / 9, -160 / 9),
    r"kelvin|deg ?k|k$": Unit("K", offset=-273.15),
    r"celsius|(?:deg|degrees?|grad|grader) ?c|o?c$": Unit("°C"),
}
SPEED: Units = {
    r"km ?(?:per |p)?(?:h|hr|t|tim)|kph|kilomet\w+ per hour": Unit("km/h", 1 / 3.6),
    r"mph|mp per h|miles per hour": Unit("mph", 0.44704),
    r"kn|kts?|knots?|knop": Unit("knots", 1852 / 3600),
    r"m ?(?:per |p)?s|m per se[ck]|(?:meter|metre)s? per (?:second|sekund)": Unit("m/s"),
}
IRRADIANCE: Units = {
    rf"kwh {_AREA}{_A_DAY}": Unit("kWh/m²/day", 1e3 / 24),
    rf"mj {_AREA}{_A_DAY}": Unit("MJ/m²/day", 1e6 / 86400),
    r"kj (?:per )?(?:hr?|m2) (?:per )?(?:hr?|m2)": Unit("kJ/(h m²)", 1 / 3.6),
    rf"kwh {_AREA}": Unit("kWh/m²", 1e3, total=True),
    rf"wh {_AREA}": Unit("Wh/m²", total=True),
    rf"mj {_AREA}": Unit("MJ/m²", 1e6 / 3600, total=True),
    rf"kj {_AREA}": Unit("kJ/m²", 1 / 3.6, total=True),
    r"j per cm ?2": Unit("J/cm²", 1e4 / 3600, total=True),
    rf"j {_AREA}": Unit("J/m²", 1 / 3600, total=True),
    rf"kw {_AREA}": Unit("kW/m²", 1e3),
    rf"(?:w|watts?) {_AREA}": Unit("W/m²"),
}
_MM = r"(?:mm|millimet(?:er|re)s?)"
DEPTH_OF_WATER: Units = {
    _MM + _AN_HOUR: Unit("mm/h"),
    _MM + _A_DAY: Unit("mm/day", 1 / 24),
    rf"{_MM} per (?:s|second)|kg (?:per )?m ?2 (?:per )?s(?: 1)?": Unit("mm/s", 3600),
    rf"{_MM}|kg {_AREA}": Unit("mm", total=True),
    r"cm": Unit("cm", 10, total=True),
    r"inch(?:es)?|in$": Unit("inch", 25.4, total=True),
    r"m$": Unit("m", 1e3, total=True),
}
SHARE: Units = {
    r"percent|procent|prozent|pct": Unit("%", 0.01),
    r"tenths|tiondelar": Unit("tenths", 0.1),
    r"o[ck]tas?|eighths|achtel|attondelar|1 per 8": Unit("oktas", 1 / 8),
    r"fraction|share|andel|0 1": Unit("fraction"),
}
POWER_OR_ENERGY: Units = {
    r"kwh per h": Unit("kWh/h", 1e3),
    r"g ?wh": Unit("GWh", 1e9, total=True),
    r"m ?wh|mw hr?s?": Unit("MWh", 1e6, total=True),
    r"k ?whr?s?|kw hr?s?|kilowatt ?hours?": Unit("kWh", 1e3, total=True),
    r"wh|watt ?hours?": Unit("Wh", total=True),
    r"gj": Unit("GJ", 1e9 / 3600, total=True),
    r"mj": Unit("MJ", 1e6 / 3600, total=True),
    r"kj per hr?": Unit("kJ/h", 1 / 3.6),
    r"kj": Unit("kJ", 1 / 3.6, total=True),
    r"gcal": Unit("Gcal", 1.163e6, total=True),
    r"mmbtu": Unit("MMBtu", 1e6 * _BTU_WH, total=True),
    r"kbtu": Unit("kBtu", 1e3 * _BTU_WH, total=True),
    r"btu": Unit("Btu", _BTU_WH, total=True),
    r"therms|therm$": Unit("therms", 1e5 * _BTU_WH, total=True),
    r"j$": Unit("J", 1 / 3600, total=True),
    r"m ?w": Unit("MW", 1e6),
    r"k ?w": Unit("kW", 1e3),
    r"w|watts?": Unit("W"),
}
POWER: Units = {pattern: unit for pattern, unit in POWER_OR_ENERGY.items() if not unit.total}
VOLUME: Units = {
    r"ccf|hcf": Unit("ccf", 100 * _FOOT_M**3),
    r"ft ?3|cu ft|cubic f(?:ee|oo)t": Unit("ft³", _FOOT_M**3),
    r"(?:us )?gal(?:lons?)?": Unit("US gal", 3.785411784e-3),
    r"[ns]?m ?3|cbm|kbm|srm|cubic met(?:er|re)s?|kubi[ck]\w*": Unit("m³"),
    r"l$|ltrs?|lit(?:er|re|ra)[sna]?": Unit("l", 1e-3),
}
MASS: Units = {r"t$|ton(?:ne[sn]?)?": Unit("t", 1e3), r"kg|kilo(?:gram+s?)?": Unit("kg")}
VOLUME, MASS = ({key: unit._replace(total=True) for key, unit in units.items()} for units in (VOLUME, MASS))
FUEL_UNITS = [unit.name for unit in (VOLUME | MASS).values()]
_HUNDREDTHS = r"(?:ore|øre|c|ct|cents?|snt|p|pence|hundredths)"
PRICE: Units = {
    rf"{_HUNDREDTHS} (?:per )?kwh": Unit("öre/kWh", 0.01),
    r"gj": Unit("per GJ", 3.6e-3),
    r"mwh": Unit("per MWh", 1e-3),
    r"kwh": Unit("per kWh"),
}
AREA: Units = {
    r"(?:sq)?km ?2?|kilomet\w+(?: squared)?": Unit("km²", 1e6),
    r"ha|hectares?|hektar": Unit("ha", 1e4),
    r"acres?|ac": Unit("acres", 43_560 * _FOOT_M**2),
    r"(?:sq)?ft ?2?|feet": Unit("ft²", _FOOT_M**2),
    r"m ?2|met(?:er|re) squared": Unit("m²"),
}
LENGTH: Units = {r"cm": Unit("cm", 0.01), r"ft|feet|foot": Unit("ft", _FOOT_M), r"m|met(?:er|re)s?": Unit("m")}
_OTHER_UNITS = r"m3|l|kg|lit(?:er|re)s?|[hk]?pa|mbar|deg(?:rees)?|utc|units?|enhet"

MONTH_H = 8760 / 12
# The hours of each period that energy may be given for.
_PERIODS = {
    r"h|hr|hours?|t|tim|timme|time|std|stunde|uur": ("h", 1.0),
    r"hh|half hour": ("half hour", 0.5),
    r"d|days?|dygn|dag|døgn|tag|vrk|daily": ("day", 24.0),
    r"wk|week|vecka|uke|uge|woche|viikko": ("week", 168.0),
    r"mo|mon|month|man|manad|maned|mnd|md|monat|kk|maand": ("month", MONTH_H),
    r"a|y|yr|year|annum|ar|jahr|vuosi|jaar": ("year", 8760.0),
    r"s|sec|second": ("s", 1 / 3600),
    r"min|minute": ("min", 1 / 60),
}
_EACH_ROW = r"(?:interval|period|row|reading|step|time ?step)\w*"
_DIVISOR = re.compile(r" per (half hour|time step|\d+ ?[a-z]+|\S+)| (\w+) 1\b| (m ?[23]|sqm|kvm)\b")
_PER_AREA = r"\b(?:per (?:m ?2|sq|square|kvm|kvadrat|area)|m2\b)"
_FACTOR = r"(?:x ?)?(?:10+|0 0*1|10 \d|1e\d|thousands?|millions?|tusen\w*|tsd)"


def words(heading: str) -> str:
    """Return a heading as plain words in lower case.

    >>> words("Nederbörd_mm/h"), words("WindSpeed_meterPerSecond"), words("Värme [kWh]"), words("T (°C)")
    ('nederbord mm per h', 'wind speed meter per second', 'varme kwh', 't deg c')
    """
    # HeatkWh and PeakWh are left whole, since it is not known where their unit begins.
    joints = r"(?<=[a-z]{3})(?=[A-Z][A-Za-z])(?!(?<=k)Wh(?![a-z]))|(?<=Per)(?=[A-Z])"
    text = re.sub(joints, " ", heading[:300].replace("º", "°"))
    text = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)).lower()
    for sign, word in (("/", " per "), ("°", " deg "), ("%", " percent "), ("€", " eur ")):
        text = text.replace(sign, word)
    text = " ".join(re.findall(r"[^\W_]+", text))
    # Words that ran together in camel case cannot be told apart once they are all in one case.
    return re.sub(r"(?<=meter|.watt)per(second|hour|day|meter)", r" per \1", text).replace("metersq", "meter sq")


def unit_in(heading: str, units: Units) -> Unit | None:
    """Return the unit that a heading declares."""
    return _first_unit(heading, units)[1]


def _first_unit(text: str, units: Units) -> tuple[str, Unit | None, str]:
    """Return a text's unit between the words before and after it, first looking in its brackets."""
    for part in map(words, [*reversed(re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)), text]):
        for pattern, unit in units.items():
            if found := re.search(rf"\b(?:{pattern})\b", part):
                return part[: found.start()].strip(), unit, part[found.end() :]
    return "", None, ""


def unit_named(name: str, units: Units, key: str) -> Unit:
    """Return the unit that a setting names."""
    if unit := unit_in(name, units):
        return unit
    raise SettingError(key, f"cannot be {name!r}. Choose from {unit_names(units)}.")


def unit_names(units: Units) -> str:
    """Return the units as a list for a message."""
    return ", ".join(unit.name for unit in reversed(units.values()))


def unit_beside(cell: str) -> str | None:
    """Return the unit of a cell such as "12,5 °C", "1000 kr" or "$14.50"."""
    found = _NUMBER_AND_UNIT.fullmatch(cell.strip()) or _MONEY_AND_NUMBER.fullmatch(cell.strip())
    return found[1] if found and is_unit(found[1]) else None


@lru_cache(maxsize=256)
def is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit and nothing else, as in a row of units below the headings."""
    if re.fullmatch(rf"{MONEY}(?: ?(?:/|per) ?\w+)?", cell.strip()):
        return True
    text = re.sub(r"(?<=wh) per \w+$", "", words(cell))
    known = (TEMPERATURE, SPEED, IRRADIANCE, DEPTH_OF_WATER, SHARE, POWER_OR_ENERGY, PRICE, AREA, LENGTH)
    patterns = [_OTHER_UNITS, *(pattern for units in known for pattern in units)]
    bracketed = re.fullmatch(r"\(.*\)|\[.*\]", cell.strip())
    return bool(bracketed) or any(re.fullmatch(pattern, text) for pattern in patterns)


class PartlyRead(ValueError):
    """A unit has a part that is not understood. The text is that part."""


def whole_unit(text: str, units: Units, is_price: bool = False) -> Unit | None:
    """Return a text's unit with all that divides or multiplies it, or raise. Energy for a period becomes a power.

    >>> whole_unit("Heat (MWh/h)", POWER_OR_ENERGY)
    Unit(name='MWh/h', scale=1000000.0, offset=0.0, total=False)
    """
    before, unit, after = _first_unit(text, units)
    if unit is None:
        return None
    scaled = re.fullmatch(_FACTOR, before) or re.match(rf" (?=x){_FACTOR}\b", after)
    odd = re.search(_PER_AREA, words(text)) or scaled or re.search(rf"\b(?=x){_FACTOR}\b", words(text))
    if odd or (odd := None if is_price else re.search(r"\S* ?\bper$", before)):
        raise PartlyRead(odd[0].strip())
    return _divided(unit, after)


def for_period(unit: Unit, period: str) -> Unit | None:
    """Return the power that an energy makes in a period such as "day" or "15 min", if that is a period."""
    found = re.fullmatch(r"(\d*) ?(.*)", period)
    count, word = (int(found[1] or 1), found[2]) if found else (1, period)
    for pattern, (name, hours) in _PERIODS.items():
        if count and re.fullmatch(pattern, word):
            return Unit(f"{unit.name}/{f'{count} ' * (count > 1)}{name}", unit.scale / (count * hours))
    return None


def _divided(unit: Unit, after: str) -> Unit:
    whole = unit
    while found := _DIVISOR.match(after):
        after, divisor = after[found.end() :], found[1] or found[2] or found[3]
        power = for_period(unit, divisor) if unit.total else None
        if power and whole in (unit, power):
            whole = power
        elif not re.fullmatch(_EACH_ROW, divisor) and not (found[2] and not power):
            raise PartlyRead(found[0].strip())
    return whole
