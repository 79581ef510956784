"""What a weather file may hold, and the English and Swedish headings by which each quantity is known."""

import re
from typing import NamedTuple

from hpsim.errors import SettingError
from hpsim.tables.hours import Kind
from hpsim.tables.table import Table
from hpsim.tables.units import DEPTH_OF_WATER, IRRADIANCE, SHARE, SPEED, TEMPERATURE, Units


class Quantity(NamedTuple):
    """``headings`` are patterns of words, the surest first. ``limits`` are what nature allows, in our unit."""

    label: str
    units: Units
    usual_unit: str
    kind: Kind
    limits: tuple[float, float]
    headings: tuple[str, ...]
    unless: str = "^$"


_LOW, _HIGH = (
    r"\b(?:t?min(?:imi|imum)?|lowest|lagsta)(?:\b|temp)",
    r"\b(?:t?max(?:imi|imum)?|highest|hogsta)(?:\b|temp)",
)
_ABOUT = r"\b(?:source|uncert\w*|flag|quality|kvalitet|status|qc|std|stdev|code|units?|enhet|anomaly)\b"
_NOT_AIR = (
    r"dew|dagg|wet|\bvat|soil|ground|\bmark|jord|water|\bsea\b|havs|lake|sjo|surface|skin|sky|indoor|inside|\binne|inomhus|"
    r"room|\brum|supply|return|retur|framled|brine|apparent|feel|chill|upplevd|cell|module|\bdiff"
)
_TEMP = r"temp|\bt ?2 ?m\b|^t(?: |$)"
_TILTED = (
    r"tilt|plane|\bpoa\b|clear|extra|terrestrial|illum|\bnet\b|upw|outgoing|reflect|\buv|duration|skenstid|instant"
)
_LONG = r"long ?wave|langvag|infrared|thermal|atmospheric rad"
GUSTS = r"gust|byvind|vindby|\bboen"

QUANTITIES = {
    "air_temperature": Quantity(
        "air temperature", TEMPERATURE, "°C", "level", (-75, 57),
        (
            r"air ?temp|temp\w* ?air|luft ?temp|ute ?temp|utomhus|dry ?bulb|(?:outdoor|outside|ambient)\w* ?(?:air )?temp|"
            r"temp\w* (?:ute|out|2 ?m)|\bt ?(?:2 ?m|air|amb|out|ute|db)\b|^(?:ta|tas|dbt|oat)\b|ilman ?lampotila",
            r"temp|^t ?(?:avg|mean|medel)\b",
            r"^(?:t|ute)(?: deg)?(?: [cfk])?$",
        ),
        f"{_NOT_AIR}|{_LOW}|{_HIGH}",
    ),
    "lowest_temperature": Quantity(
        "lowest temperature", TEMPERATURE, "°C", "mean", (-75, 57), (rf"^(?=.*{_LOW})(?=.*(?:{_TEMP}|tmin))",), _NOT_AIR
    ),
    "highest_temperature": Quantity(
        "highest temperature", TEMPERATURE, "°C", "mean", (-75, 57), (rf"^(?=.*{_HIGH})(?=.*(?:{_TEMP}|tmax))",), _NOT_AIR
    ),
    "dew_point": Quantity(
        "dew point", TEMPERATURE, "°C", "level", (-90, 40), (r"dew|daggpunkt|taupunkt|^(?:td|tdp|d2m)\b",), "depression"
    ),
    "relative_humidity": Quantity(
        "relative humidity", SHARE, "%", "level", (0.005, 1.1),
        (r"rel\w* ?(?:hum|luftfukt|fukt)|^(?:rh|rhum|rh2m|rf|hurs)\b", r"humid|fukt"),
        r"specific|absolut|ratio|\bk?g per|soil|\bmark|indoor|\binne",
    ),
    "wind_speed": Quantity(
        "wind speed", SPEED, "m/s", "level", (0, 75),
        (r"wind ?(?:speed|spd|vel)|vind ?(?:hastighet|styrka)|medelvind|^(?:ws|wspd|ff)(?: ?\d+ ?m)?\b", r"\b[wv]ind\b"),
        rf"{GUSTS}|dir|rikt|chill|\b[uv]\b|vector|\b(?:80|100|120|180) ?m",
    ),
    "wind_east": Quantity("eastward wind", SPEED, "m/s", "level", (-75, 75), (r"\bu ?wind|wind u\b|^u10\b",)),
    "wind_north": Quantity("northward wind", SPEED, "m/s", "level", (-75, 75), (r"\bv ?wind|wind v\b|^v10\b",)),
    "global_irradiance": Quantity(
        "sunshine", IRRADIANCE, "W/m²", "mean", (-50, 1500),
        (
            r"glob|^(?:ghi|g h|ssrd|rsds|swdown)\b|short ?wave|kortvag",
            r"solar|solstralning|instralning|irradia|insolation|radiation|stralning|^(?:sun|sunshine|sol)\b.*m2",
        ),
        rf"{_TILTED}|{_LONG}|diffus|dire[ck]t|beam|normal|zenith|azimuth|angle|elevation",
    ),
    "diffuse_irradiance": Quantity(
        "diffuse sunshine", IRRADIANCE, "W/m²", "mean", (-50, 1500), (r"diffus|^(?:dhi|gd h)\b",), _TILTED
    ),
    "direct_normal_irradiance": Quantity(
        "direct sunshine", IRRADIANCE, "W/m²", "mean", (-50, 1500), (r"(?:dire[ck]t|beam) ?normal|^(?:dni|gb n)\b",), _TILTED
    ),
    "direct_irradiance": Quantity(
        "direct sunshine on the level", IRRADIANCE, "W/m²", "mean", (-50, 1500),
        (r"(?:direct|beam) horizontal|^direct radiation|^(?:bhi|gb h)\b",), _TILTED,
    ),
    "longwave": Quantity(
        "long-wave radiation", IRRADIANCE, "W/m²", "mean", (40, 700), (rf"{_LONG}|^(?:ir h|strd|rlds|lw ?down)\b",), _TILTED
    ),
    "cloud": Quantity(
        "cloud", SHARE, "%", "level", (0, 1.15), (r"tot\w* ?(?:cld|cloud|moln|sky)", r"cloud|moln|sky cover"),
        r"opaque|opq|\b(?:low|mid|high|type)\b|base|molnbas|lager|height",
    ),
    "precipitation": Quantity(
        "precipitation", DEPTH_OF_WATER, "mm", "total", (0, 200), (r"precip(?!itable)|nederbord|niederschlag|^(?:prcp|rr|tp)\b",),
        r"probab|hours|quantity|type|\btyp\b",
    ),
    "rain": Quantity("rain", DEPTH_OF_WATER, "mm", "total", (0, 200), (r"\brain|\bregn",), "probab|hours"),
    "snowfall": Quantity("snowfall", DEPTH_OF_WATER, "mm", "total", (0, 1400), (r"snow ?fall|snofall",), "days|last|height"),
}  # fmt: skip


def recognised(table: Table, taken: dict[str, str], not_weather: tuple[str, ...]) -> dict[str, str]:
    """Return the heading of each quantity that a table has, beyond those that are taken."""
    found = dict(taken)
    for name, quantity in QUANTITIES.items():
        extremes = "" if name.endswith("est_temperature") else f"|{_LOW}|{_HIGH}"
        for pattern in () if name in found else quantity.headings:
            matches = table.matching(pattern, unless=f"{quantity.unless}|{_ABOUT}{extremes}")
            matches = [
                each for each in matches if each not in (*found.values(), *not_weather) and table.is_numeric(each)
            ]
            matches = [
                each for each in matches if re.search(r"\b(?:mean|avg|medel|10 ?m)\b", table.words[each])
            ] or matches
            if len(matches) > 1:
                raise SettingError(
                    f"columns.{name}",
                    f"is needed, since the {quantity.label} in {table.path} may be {' or '.join(map(repr, matches))}. Name one.",
                )
            if matches:
                found[name] = matches[0]
                break
    return found
