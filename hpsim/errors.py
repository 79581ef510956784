"""The two ways in which hpsim refuses, and help for wording them."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the place, the cause and a remedy."""


class SimulationError(RuntimeError):
    """A run could not go on. The message names the component or loop, and the date."""


class SettingError(InputError):
    """One setting is at fault. Whoever knows its file and table puts them in front of the message."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key, self.problem = key, problem

    def __str__(self) -> str:
        return f"{self.key} {self.problem}"


def blamed(error: Exception) -> tuple[str, ...]:
    """Return the parts of the key that an error from loading or running is about, or none."""
    cause = error if isinstance(error, SettingError) else error.__context__
    return tuple(cause.key.split(".")) if isinstance(cause, SettingError) else ()


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of the choices, or all of them.

    >>> suggest("depht_m", ["depth_m", "modules"])
    'Did you mean depth_m?'
    >>> suggest("colour", ["modules", "depth_m"])
    'Choose from depth_m, modules.'
    """
    known = sorted(choices)
    nearest = difflib.get_close_matches(word.lower(), known, n=1) or [c for c in known if c.startswith(f"{word}_")]
    if nearest:
        return f"Did you mean {nearest[0]}?"
    return f"Choose from {', '.join(known)}." if known else "There is nothing to choose from."
