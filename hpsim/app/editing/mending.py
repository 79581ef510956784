"""Makes the further changes that a change has made necessary, if its refusal says plainly which they are."""

import re
import tomllib
from collections.abc import Iterator

from hpsim.app.editing.paths import KeyPath, declared_in, get, put
from hpsim.app.editing.ready import families, money_of
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.errors import InputError, blamed
from hpsim.inputs.formulas import is_formula
from hpsim.scenario.layers import Tables

Step = tuple[Tables, str]


def mended(tables: Tables, changed: list[KeyPath], error: InputError) -> Step | None:
    """Return tables without the cause of an error, and a note for the user. ``changed`` is empty if the parts did."""
    key = blamed(error)
    if key[:1] == ("economics",) and key[2:] == ("price_per_kwh",) and get(tables, key[:2]) is None:
        return None if key[:2] in changed else _with_tariff(tables, key[:2])
    if changed:
        return _without_what_a_file_replaces(tables, changed, key)
    return _as_advised(tables, str(error))


def side_effects(before: Tables, after: Tables, changed: list[KeyPath]) -> Iterator[str]:
    """Yield a note on each thing that a change of settings did to the parts beside what was asked."""
    for name, table in before["components"].items():
        now, fields = after["components"].get(name, table), declared_in(before, name).fields
        others = [
            key for key in table if key in fields and ("components", name, key) not in [path[:3] for path in changed]
        ]
        if gone := [say("“{name}”", name=fields[key].label) for key in others if key not in now]:
            yield say("Settings that no longer apply were removed: {names}.", names=joined(gone, ", "))
        for key in others:
            if key in now and is_formula(table[key]) and not is_formula(now[key]):
                yield say("“{name}” no longer follows other settings, and keeps its value.", name=fields[key].label)
        is_edited = any(path[:3] == ("components", name, "machine") and len(path) > 3 for path in changed)
        if is_edited and _is_from_catalogue(table.get("machine", "")) and not _is_from_catalogue(now.get("machine")):
            yield say("The data sheet is now your own, and has none of the typical machine's figures.")
            if "heat_kw" in now:
                yield say(
                    "It is scaled to “{name}”. Empty that field to use it as declared.", name=fields["heat_kw"].label
                )


def _is_from_catalogue(machine: object) -> bool:
    return isinstance(machine, str) or (isinstance(machine, dict) and "extends" in machine)


def _with_tariff(tables: Tables, path: KeyPath) -> Step:
    """Take a tariff from a ready plant in the same money. Prices without a year are of today, as the first ones are."""
    plants = [plant for group in families() for plant in group]
    (currency, year), (_, this_year) = (money_of(each) or ("", None) for each in (tables, plants[0].tables))
    for plant in plants:
        if money_of(plant.tables) == (currency, year or this_year) and (tariff := get(plant.tables, path)):
            note = say("{name} had no price, and got an example. Check it under Prices.", name=words(path[1]))
            return put(tables, path, tariff), note
    raise InputError(say("{name} has no price. First add it under Prices, in “More settings”.", name=words(path[1])))


def _without_what_a_file_replaces(tables: Tables, changed: list[KeyPath], key: KeyPath) -> Step | None:
    has_new_file = any(path[:2] == key[:2] and path[3:] == ("file",) for path in changed)
    if not has_new_file or key[0] != "components" or len(key) != 3 or get(tables, key) is None:
        return None
    if any(path[:3] == key for path in changed):
        return None
    label = declared_in(tables, key[1]).fields[key[2]].label
    return put(tables, key, None), say("The file takes the place of “{name}”.", name=label)


def _as_advised(tables: Tables, message: str) -> Step | None:
    """Follow a remedy such as "Set the heat pump's fluid = 'water'", if only one part has those settings."""
    advice = tomllib.loads("\n".join(re.findall(r"\w+ = (?:'[\w-]+'|-?\d+(?:\.\d+)?)", message.partition(". Set ")[2])))
    takers = [name for name in tables["components"] if advice.keys() <= declared_in(tables, name).fields.keys()]
    if not advice or len(takers) != 1 or advice.items() <= tables["components"][takers[0]].items():
        return None
    fields = declared_in(tables, takers[0]).fields
    settings = joined(
        (say("“{name}” to {value}", name=fields[key].label, value=value) for key, value in advice.items()), ", "
    )
    note = say("To suit the new part, {name} has changed {settings}.", name=words(takers[0]), settings=settings)
    return put(tables, ("components", takers[0]), tables["components"][takers[0]] | advice), note
