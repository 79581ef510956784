"""Reads and writes connection lines such as ``a.brine -> b.brine -> a.brine``."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from hpsim.engine.component import Declaration
from hpsim.engine.wiring import KEY, End
from hpsim.errors import SettingError, suggest

Link = tuple[End, End]


def links_in(lines: Iterable[str], declared: Mapping[str, Declaration]) -> list[Link]:
    """Return each arrow's two ends, in the order written. Lines may share a stretch, which then counts once."""
    links: list[Link] = []
    for line in lines:
        ends = [_end(word.strip(), declared) for word in line.replace("→", "->").split("->")]
        if len(ends) < 2:
            raise SettingError(KEY, f"has {line!r}, which joins nothing. Write 'a.port -> b.port'.")
        links += pairwise(ends)
    return list(dict.fromkeys(links))


def lines_of(links: Iterable[Link]) -> list[str]:
    """Return links as a scenario writes them."""
    chains: list[list[End]] = []
    for source, target in links:
        if chains and chains[-1][-1] == source:
            chains[-1].append(target)
        else:
            chains.append([source, target])
    return [line_of(*chain) for chain in chains]


def line_of(*ends: End | str) -> str:
    """Return the line that leads through some ends."""
    return " -> ".join(map(str, ends))


def _end(word: str, declared: Mapping[str, Declaration]) -> End:
    component, _, name = word.partition(".")
    if component not in declared:
        component = next((each for each in declared if each.lower() == component.lower()), component)
    if component not in declared:
        raise SettingError(KEY, f"names {component!r}, which is not a component. {suggest(component, declared)}")
    each = declared[component]
    names = [*each.ports, *each.with_role("input", "output", "state", "series")]
    name = name if name in names else name.lower()
    if name not in names:
        raise SettingError(
            KEY, f"names {word!r}, which is not a port, input or output of {each.type_name}. {suggest(name, names)}"
        )
    return End(component, name)
