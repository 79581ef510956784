"""Hands out a plant's wiring: from this process, from the disk, or else by working it out."""

import sys
from collections.abc import Sequence
from functools import lru_cache
from importlib import import_module
from typing import NamedTuple

from hpsim.engine.cache import CheckedFiles, cache_folder
from hpsim.engine.component import Component, is_built_in
from hpsim.engine.wiring import Wiring

_DRAFTING = "hpsim.engine.network.drafting"


class Member(NamedTuple):
    """All that the wiring depends on in one component."""

    name: str
    cls: type[Component]
    serves: str


def wire(members: Sequence[Member], connections: Sequence[str]) -> Wiring:
    """Return the wiring of components that are joined by these lines, or raise a SettingError."""
    return _wiring(tuple(members), tuple(connections))  # type: ignore[arg-type]  # classes can be hashed


@lru_cache(maxsize=16)  # the variants of a study share their wiring
def _wiring(members: tuple[Member, ...], connections: tuple[str, ...]) -> Wiring:
    """Importing networkx takes an eighth of a whole ``hpsim run``, so the disk is asked until it has been imported."""
    files = None
    if "networkx" not in sys.modules and all(is_built_in(member.cls) for member in members):
        modules = sorted({member.cls.__module__ for member in members})
        folder = cache_folder("wiring", (_DRAFTING, *modules), "")
        files = CheckedFiles(folder) if folder else None
    if not (files and (wiring := files.load((members, connections)))):
        wiring = import_module(_DRAFTING).draft(members, connections)
        if files:
            files.save((members, connections), wiring)
    return wiring
