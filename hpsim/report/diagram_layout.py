"""Gives each part of a plant a column and a row: sources to the left, loads to the right."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from hpsim.engine.ports import BrineDrive
from hpsim.engine.wiring import Wiring


class Link(NamedTuple):
    source: str
    target: str
    medium: str


def links_of(wiring: Wiring, first_of: Mapping[str, str]) -> tuple[list[Link], list[Link]]:
    """Return the links of pipes that can run from left to right, and the others."""
    reached = {name: {name} for name in first_of.values()}  # by the links that run onward so far
    onward: list[Link] = []
    back: list[Link] = []
    for source, target in wiring.links:
        link = Link(first_of[source.component], first_of[target.component], wiring.ports[source].medium)
        if isinstance(wiring.ports[source], BrineDrive) or link.source in reached[link.target]:
            back.append(link)
        else:
            onward.append(link)
            for ends in (ends for ends in reached.values() if link.source in ends):
                ends |= reached[link.target]
    return list(dict.fromkeys(onward)), list(dict.fromkeys(back))


def columns_of(names: list[str], onward: list[Link], back: list[Link]) -> dict[object, int]:
    """Put each component as far to the right as it can be, and one that has only signals beside what it steers."""
    following = {name: [link.target for link in onward if link.source == name] for name in names}
    steps_to_end: dict[str, int] = {}
    for name in TopologicalSorter(following).static_order():
        steps_to_end[name] = max((steps_to_end[after] + 1 for after in following[name]), default=0)
    joined = {name for link in onward for name in link[:2]}
    for link in back:
        if link.source not in joined:
            steps_to_end[link.source] = steps_to_end[link.target]
    return {name: max(steps_to_end.values()) - steps_to_end[name] for name in names}


def route_of(link: Link, columns: dict[object, int]) -> list[object]:
    """Return a link's stops. It gets a place of its own in each column that it passes, and so crosses no box."""
    passed = {(link, column): column for column in range(columns[link.source] + 1, columns[link.target])}
    columns.update(passed.items())
    return [link.source, *passed, link.target]


def rows_of(columns: dict[object, int], routes: list[list[object]]) -> dict[object, int]:
    """Fill the columns from the right, each stop as level with those that it leads to as there is room for."""
    following: dict[object, list[object]] = {stop: [] for stop in columns}
    for route in routes:
        for stop, after in pairwise(route):
            following[stop].append(after)
    rows: dict[object, int] = {}
    for column in range(max(columns.values()), -1, -1):
        wanted = {
            stop: min((rows[after] for after in following[stop]), default=len(columns))
            for stop in columns
            if columns[stop] == column
        }
        free = 0
        for stop in sorted(wanted, key=wanted.__getitem__):
            rows[stop] = max(free, wanted[stop]) if following[stop] else free
            free = rows[stop] + 1
    return rows
