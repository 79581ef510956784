"""Reads a heat pump's type, such as Brine/Water or Luft/Wasser, as certificates and catalogues write it."""

import re
import unicodedata
from typing import Any

from hpsim.errors import InputError, SettingError, suggest
from hpsim.physics.machines.en14825 import RATED_SOURCE_C

# In English, German, the Nordic languages, Dutch, French, Italian, Spanish and Polish, without accents.
_WATER = "water|wasser|vatten|vann|vand|vesi|eau|acqua|agua|woda|w"
_MEDIA = {
    "air": "(?:(?:outdoor|outside|ambient) )?air(?: exterieur)?|(?:aussen|ute|ude)?luft|(?:ulko)?ilma|(?:buiten)?lucht"
    "|aria|aire|powietrze|a|l",
    "brine": "brine|ground|glycol|sole|erdreich|vatska|vaeske|berg|mark|jord|liuos|maa|pekel|bodem|eau glycolee|sol"
    "|salamoia|salmuera|solanka|b|s",
    "water": f"(?:ground ?|grund|grunn|pohja|grond)?(?:{_WATER})",
}
_TO = r"(?: ?/ ?| (?:to|zu|till|til) | )"
_AND = r" (?:and|or|und|oder|och|og|et) | ?[,;&+] ?"
_HEAT_PUMP = r"\b(?:source|heat ?pump|warmepumpe|varmepumpe?|hp|wp)\b"


def source_of(kind: str, stated: Any = None) -> str | None:
    """Return what a machine of a type takes its heat from. A source that is stated settles an unclear type.

    >>> source_of("Sole/Wasser"), source_of("Water-to-water heat pump"), source_of("Brine/Water and Water/Water")
    ('brine', 'water', 'brine')
    """
    if stated is not None and str(stated) not in RATED_SOURCE_C:
        raise SettingError("source", f"is {stated!r}, which is not a source. {suggest(str(stated), RATED_SOURCE_C)}")
    if not kind.strip():
        return stated
    sources = {_source_named(part) for part in re.split(_AND, _plain(kind))}
    if stated is not None:
        if None in sources or stated in sources:
            return stated
        raise SettingError("source", f"is {stated!r}, but the file gives the type {kind!r}. Remove source.")
    # Such a machine declares its points for brine first.
    if sources == {"brine", "water"}:
        return "brine"
    if None in sources or len(sources) > 1:
        raise InputError(
            f"The type {kind!r} is not known. hpsim has machines that heat water from outdoor air, brine or water. If "
            "this is one of them, write air/water, brine/water or water/water, or set source."
        )
    return sources.pop()


def names_a_medium(text: str) -> bool:
    """Tell whether a text speaks of air, brine or water."""
    words = re.findall(r"[a-z]{3,}", _plain(text))
    return any(re.fullmatch(names, word) for names in _MEDIA.values() for word in words)


def _source_named(part: str) -> str | None:
    for source, names in _MEDIA.items():
        if re.fullmatch(f"(?:{names})(?:{_TO}(?:{_WATER}))?", part):
            return source
    return None


def _plain(text: str) -> str:
    spelled = re.sub(r"[-_\u2010-\u2014]", " ", text.casefold().replace("æ", "ae"))
    letters = unicodedata.normalize("NFKD", spelled).encode("ascii", "ignore").decode()
    return " ".join(re.sub(_HEAT_PUMP, " ", letters).split())
