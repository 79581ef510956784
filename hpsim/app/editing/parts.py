"""Swaps, adds, moves and removes parts, from their ports alone. Prices and sizing follow."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import count

from hpsim.app.editing.links import Links, Role, is_on_the_meter, main_port, main_role, role_of
from hpsim.app.editing.paths import declared_in, get, limits_in, put
from hpsim.app.editing.starting import investments_of, kit_with, peak_kw, start_of
from hpsim.app.wording import language, t
from hpsim.documents.settings import words
from hpsim.documents.words import joined, say
from hpsim.engine.component import Declaration, declaration
from hpsim.engine.network.connections import lines_of, links_in
from hpsim.engine.wiring import End
from hpsim.errors import InputError
from hpsim.scenario.component_types import component_class, type_names
from hpsim.scenario.layers import Tables
from hpsim.simulation.result import Run
from hpsim.units import unit_of

_INVESTMENTS, _VARY, _LIMITS = ("economics", "investments"), ("sizing", "vary"), ("sizing", "limits")
_DRIVE: Role = ("brine", "drive")
# What must be at the other end of a new part's port.
_COUNTERPARTS = {"drive": "passage", "tap": "body", "load": "producer"}
_WITH, _WITHOUT = say("with"), say("without")


@dataclass(frozen=True)
class Change:
    """The new tables, the part to show next, and what the user should know."""

    tables: Tables
    part: str | None
    notes: list[str]


@cache
def types() -> dict[str, Declaration]:
    """Return every type's declaration, in the order of their labels."""
    found = {name: declaration(component_class(name)) for name in type_names()}
    return dict(sorted(found.items(), key=lambda each: each[1].type_label))


def alternatives(declared: Declaration) -> list[str]:
    """Return the types that can stand in a part's place, its own among them."""
    role = main_role(declared)
    if role is None or role[1] in ("split", "join"):
        return [declared.type_name]
    kinds = [kind for kind in _types_for(role) if not _store_port(types()[kind])]
    return list(dict.fromkeys([*kinds, declared.type_name]))


def additions(tables: Tables) -> dict[Role | None, list[str]]:
    """Return the types that can be added to a plant, by their roles. Those on the electricity meter have none."""
    links = links_of(tables)
    roles: list[Role] = [(medium, "producer") for medium in ("heat", "cold") if links.ends((medium, "load"))]
    if links.ends(_DRIVE):
        roles.append(("brine", "passage"))
    roles += [("heat", "load"), ("cold", "load")]
    on_the_meter = [name for name, declared in types().items() if is_on_the_meter(declared)]
    return {**{role: _types_for(role) for role in roles}, None: on_the_meter}


def neighbours(tables: Tables, name: str) -> tuple[End | None, End | None]:
    """Return the ports before and after a part that it can change places with."""
    links = links_of(tables)
    end = End(name, main_port(links.parts[name]) or "")
    role = links.role(end)
    if role is None or role[1] not in ("producer", "passage"):
        return None, None
    before, after = (next((each for each in ends if links.role(each) == role), None) for ends in links.around(end))
    return before, after


def links_of(tables: Tables) -> Links:
    """Return the links of a plant that loads."""
    parts = {name: declared_in(tables, name) for name in tables["components"]}
    return Links(parts, links_in(get(tables, ("plant", "connections")) or [], parts), tables["components"])


def _store_port(declared: Declaration) -> str | None:
    """Return the port at which a producer is itself a load, as a tank is."""
    medium, shape = main_role(declared) or ("", "")
    loads = [name for name, port in declared.ports.items() if role_of(port) == (medium, "load")]
    return loads[0] if loads and shape == "producer" else None


def _types_for(role: Role) -> list[str]:
    return [name for name, declared in types().items() if main_role(declared) == role]


class Editor:
    """Makes one change to the plant of a result."""

    def __init__(self, tables: Tables, result: Run) -> None:
        self._tables, self._result = tables, result
        self._links = links_of(tables)
        self._notes: list[str] = []
        self._before = tables

    def swap(self, name: str, kind: str) -> Change:
        """Put a part of another type in the place of one."""
        links, old = self._links, self._links.parts[name]
        if kind not in alternatives(old):
            raise InputError(say("“{new}” cannot take the place of “{old}”.", new=words(kind), old=words(name)))
        self._forget(name)
        new_name = self._create(kind, instead_of=name)
        new, free = types()[kind], dict(types()[kind].ports)
        places: dict[End, End] = {}
        for key in sorted(old.ports, key=lambda key: key != main_port(old)):
            match = next((each for each in free if role_of(free[each]) == role_of(old.ports[key])), None)
            if match and (key == main_port(old) or self._can_take(new, free[match].medium)):
                places[End(name, key)] = End(new_name, match)
                del free[match]
        for key, field in old.fields.items():
            if key in new.fields and new.fields[key].role == field.role:
                places[End(name, key)] = End(new_name, key)
        self._feed_through(name, places)
        links.links = [(places.get(source, source), places.get(target, target)) for source, target in links.links]
        links.remove(name)
        self._complete(new_name)
        self._size(new_name, self._before["components"][name])
        return self._done(new_name, _WITH, new.type_label)

    def add(self, kind: str) -> Change:
        """Add a part where its type is most often found: a source last in the brine, a heat pump first in the row."""
        if not any(kind in kinds for kinds in additions(self._tables).values()):
            raise InputError(say("This plant has no place for “{name}”.", name=words(kind)))
        links, name, role = self._links, self._create(kind), main_role(types()[kind]) or ("", "")
        end = End(name, main_port(types()[kind]) or "")
        if role[1] == "passage":
            links.insert(end, links.ends(_DRIVE)[0])
        elif role[1] == "producer":
            load = next(each for each in links.ends((role[0], "load")) if not self._store(each.component))
            lifts = any(field.account == "source_heat" for field in types()[kind].fields.values())
            row = links.row(load)
            place = min(1, len(row)) if self._store(name) else 0 if lifts else len(row)
            links.insert(end, [*row, load][place])
        self._complete(name)
        self._size(name, {})
        return self._done(name, _WITH, types()[kind].type_label)

    def remove(self, name: str) -> Change:
        """Remove a part, and those that cannot do without it."""
        self._forget(name)
        self._links.remove(name)
        return self._done(None, _WITHOUT, words(name))

    def move(self, name: str, later: bool) -> Change:
        """Let a part change places with its neighbour."""
        if other := neighbours(self._tables, name)[later]:
            self._links.exchange(End(name, main_port(self._links.parts[name]) or ""), other)
        return Change(put(self._tables, ("plant", "connections"), lines_of(self._links.links)), name, [])

    def _can_take(self, new: Declaration, medium: str) -> bool:
        """Tell whether a new part takes over a side duty. Whether a machine can cool depends on more than its port."""
        return medium != "cold" or main_role(new) == ("heat", "load")

    def _feed_through(self, name: str, places: dict[End, End]) -> None:
        """Close the gaps at the ports that a swapped part's successor does not have, and keep any cooling going."""
        links, old = self._links, declared_in(self._before, name)
        main = End(name, main_port(old) or "")
        for end in [End(name, key) for key in old.ports if End(name, key) not in places]:
            medium, shape = role_of(old.ports[end.name])
            if shape == "load" and medium == old.ports[main.name].medium and not links.before(main):
                links.links = [(source, main if target == end else target) for source, target in links.links]
            elif shape in ("producer", "passage") and links.before(end):
                links.bridge([end])
            else:
                served = links.after(end) if shape in ("producer", "body") else []
                links.links = [link for link in links.links if end not in link]
                for other in served:
                    self._supply(other)

    def _create(self, kind: str, instead_of: str | None = None) -> str:
        """Write a new part's table, investments and sizing ranges, and return its name."""
        taken = {name.lower() for name in self._links.parts}
        name = next(each for number in count(1) if (each := f"{kind}_{number}".removesuffix("_1")) not in taken)
        start = start_of(kind, name, self._before, self._result)
        if instead_of == kind:  # it needs another name, but it is no second one
            start.table["label"] = types()[kind].type_label
        parts = list(self._tables["components"].items())
        place = list(self._before["components"]).index(instead_of) if instead_of else len(parts)
        self._tables = self._tables | {"components": dict([*parts[:place], (name, start.table), *parts[place:]])}
        self._links.parts[name] = types()[kind]
        for item, price in start.investments.items():
            key = f"{name}_{item}" if get(self._tables, (*_INVESTMENTS, item)) else item
            self._tables = put(self._tables, (*_INVESTMENTS, key), price)
        for key, values in start.ranges.items():
            self._tables = put(self._tables, (*_VARY, key), values)
        if start.limits:
            self._tables = put(self._tables, _LIMITS, [*limits_in(self._tables), *start.limits])
        label, role = types()[kind].type_label, main_role(types()[kind])
        if start.investments:
            self._notes.append(say("“{name}” starts with a size from rules of thumb, and example prices.", name=label))
        elif get(self._tables, ("economics",)) and role and role[1] not in ("load", "body"):
            self._notes.append(say("“{name}” has no investment yet. Add one under Prices.", name=label))
        if start.simulation and not (self._tables.get("simulation") or get(self._tables, ("weather", "file"))):
            self._tables = self._tables | {"simulation": start.simulation}
            self._notes.append(say("It takes years to settle, so the plant is now run for several. See under Other."))
        return name

    def _store(self, name: str) -> End | None:
        port = _store_port(self._links.parts[name])
        return End(name, port) if port else None

    def _complete(self, name: str) -> None:
        """Give each port of a new part what it needs at its other end."""
        links, declared = self._links, self._links.parts[name]
        main = End(name, main_port(declared) or "")
        if (store := self._store(name)) and not links.is_linked(store):
            links.links = [(source, store if target == main else target) for source, target in links.links]
            if not links.is_linked(store):
                self._supply(store)
        for key, port in declared.ports.items():
            if not links.is_linked(End(name, key)) and (not port.optional or key == main.name):
                self._supply(End(name, key))

    def _supply(self, end: End) -> None:
        """Link a port to a part of the plant that can serve it, or else to a new one."""
        links = self._links
        medium, shape = links.role(end) or ("", "")
        if shape not in _COUNTERPARTS:
            return
        wanted: Role = (medium, _COUNTERPARTS[shape])  # type: ignore[assignment]
        waters = [each for each in links.ends(wanted) if main_role(links.parts[each.component]) == wanted]
        if shape == "tap" and waters:
            links.links.append((waters[0], end))
            return
        name = self._create(self._usual(wanted, end))
        other = End(name, main_port(links.parts[name]) or "")
        links.links += [(end, other), (other, end)] if shape == "drive" else [(other, end)]
        added, needy = links.parts[name].type_label, links.parts[end.component].type_label
        self._notes.append(say("“{added}” was added, since “{part}” needs one.", added=added, part=needy))
        self._complete(name)
        self._size(name, {})

    def _usual(self, role: Role, end: End) -> str:
        """Return the type that a part's kit has at the other end of a port, or else the simplest that fits."""
        kinds = [kind for kind in _types_for(role) if role[1] != "producer" or len(types()[kind].ports) == 1]
        own = [declared.type_name for declared in self._links.parts.values() if declared.type_name in kinds]
        if role[1] == "producer" and own:  # the plant has a price for what that runs on
            return own[0]
        found = kit_with(self._links.parts[end.component].type_name)
        for table in found[0].components.values() if found else ():
            if table.get("type") in kinds:
                return table["type"]
        return min(kinds, key=lambda kind: len(types()[kind].with_role("parameter")))

    def _size(self, name: str, old: Tables) -> None:
        """Let the last producer of a row cover the peak, and any other keep the output of the one that it replaces."""
        links, table = self._links, self._tables["components"][name]
        end = End(name, main_port(links.parts[name]) or "")
        if (links.role(end) or ("", ""))[1] != "producer" or self._store(name):
            return
        is_last = links.role(links.after(end)[0]) != links.role(end)
        for key in [key for key in table if unit_of(key) == "kW"]:
            if size_kw := peak_kw(self._result) if is_last else get(old, (key,)):
                self._tables = put(self._tables, ("components", name, key), size_kw)

    def _forget(self, name: str) -> None:
        """Remove a part's table, its investments, and what sizing says of it."""
        tables, prefix = self._tables, f"components.{name}.".lower()
        for item in investments_of(tables, name):
            tables = put(tables, (*_INVESTMENTS, item), None)
        for item, price in (get(tables, ("economics", "reference", "investments")) or {}).items():
            if prefix in (get(price, ("per",)) or "").lower():
                tables = put(tables, ("economics", "reference", "investments", item), None)
                self._notes.append(say("The reference plant's “{name}” went with the part.", name=words(item)))
        for key in get(tables, _VARY) or {}:
            if key.lower().startswith(prefix):
                tables = put(tables, (*_VARY, key), None)
        if limits := get(tables, _LIMITS):
            own = (prefix, f"{name}.".lower(), f"days_at_limit.{name}.".lower())
            tables = put(tables, _LIMITS, [each for each in limits if not each.strip().lower().startswith(own)])
        self._tables = put(tables, ("components", name), None)

    def _done(self, shown: str | None, how: str, part: str) -> Change:
        removed = self._links.settle()
        if all(map(is_on_the_meter, self._links.parts.values())) or shown in removed:
            raise InputError(say("The plant cannot run without that part. Swap it for another type, or add one first."))
        for name in removed:
            self._forget(name)
        if removed:
            self._notes.append(say("These parts had no more use, and are gone too: {names}.", names=_listed(removed)))
        tables = put(self._tables, ("plant", "connections"), lines_of(self._links.links))
        if not get(tables, _VARY):
            tables = put(tables, ("sizing",), None)
        fixed = [item for item, price in (get(tables, _INVESTMENTS) or {}).items() if not get(price, ("per",))]
        if kept := [item for item in fixed if get(self._before, (*_INVESTMENTS, item))]:
            self._notes.append(
                say("Check under Prices that these investments still apply: {names}.", names=_listed(kept))
            )
        name = _renamed(str(tables.get("name", "Plant")), how, part)
        return Change(put(tables, ("description",), None) | {"name": name}, shown, self._notes)


def _listed(names: list[str]) -> str:
    return joined(map(words, names), ", ")


def _renamed(name: str, how: str, part: str) -> str:
    """Return a plant's name with its latest change, in the language of the page.

    >>> _renamed("Boreholes, with boiler", _WITHOUT, "Boiler")
    'Boreholes, without boiler'
    """
    first = re.split(f", (?:{t(_WITH)}|{t(_WITHOUT)}) ", name)[0]
    return f"{t(first)}, {t(how)} {t(part) if language().code == 'de' else t(part).lower()}"
