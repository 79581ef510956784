"""Finds the parts that a picture shows as one, such as a hundred houses that are wired alike."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping

from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.engine.component import Declaration
from hpsim.engine.wiring import Wiring

# Fewer like parts than this are still legible one by one.
LEAST_IN_GROUP = 5

Groups = dict[str, list[str]]


def groups_of(declared: Mapping[str, Declaration], wiring: Wiring) -> Groups:
    """Return the members of each group, by the name of its first. Most groups have one.

    Parts are alike if they have one type, and are joined in the same way to parts that are alike.
    Their sizes may differ.
    """
    if max(Counter(each.type_name for each in declared.values()).values()) < LEAST_IN_GROUP:
        return {name: [name] for name in declared}
    kinds = _numbered({name: each.type_name for name, each in declared.items()})
    while True:
        neighbours: dict[str, set[Hashable]] = {name: set() for name in declared}
        for source, target in (*wiring.links, *wiring.signals):
            neighbours[source.component].add(("to", source.name, target.name, kinds[target.component]))
            neighbours[target.component].add(("from", source.name, target.name, kinds[source.component]))
        finer = _numbered({name: (kinds[name], frozenset(neighbours[name])) for name in declared})
        if finer == kinds:
            break
        kinds = finer
    counts = Counter(kinds.values())
    firsts: dict[int, str] = {}
    groups: Groups = {}
    for name, kind in kinds.items():
        first = firsts.setdefault(kind, name) if counts[kind] >= LEAST_IN_GROUP else name
        groups.setdefault(first, []).append(name)
    return groups


def _numbered(kinds: Mapping[str, Hashable]) -> dict[str, int]:
    numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds.values()))}
    return {name: numbers[kind] for name, kind in kinds.items()}


def firsts_of(groups: Groups) -> dict[str, str]:
    """Return the first of its group for each part."""
    return {name: first for first, members in groups.items() for name in members}


def group_label(members: list[str], declared: Mapping[str, Declaration], label_of: Callable[[str], str]) -> str:
    """Return a part's own label, or for several their number and what their labels have in common."""
    if len(members) == 1:
        return label_of(members[0])
    stem, *others = {label_of(name).rstrip("0123456789_- ") for name in members}
    return say(
        "{count} × {name}",
        count=len(members),
        name=words(stem) if stem and not others else declared[members[0]].type_label,
    )
