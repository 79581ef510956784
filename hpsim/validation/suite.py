"""Finds the sources and runs their checks."""

import math
import pkgutil
from importlib import import_module
from typing import Any, NamedTuple

import hpsim.validation.sources
from hpsim.errors import InputError, suggest
from hpsim.validation.check import Check


class Validation(NamedTuple):
    """The checks of one source."""

    source: str
    title: str
    checks: list[Check]

    def records(self) -> list[dict[str, Any]]:
        """Return the rows that ``--json`` prints. A value that could not be computed is None."""
        return [
            {
                "source": self.source,
                "item": check.item,
                "printed": check.printed,
                "computed": _finite(check.computed),
                "deviation": _finite(check.deviation),
                "tolerance": _finite(check.tolerance),
                "verdict": check.verdict,
                "note": check.note,
            }
            for check in self.checks
        ]


def source_names() -> list[str]:
    """Return the names of the reports, and after them those of the measured data sets."""
    names = [each.name for each in pkgutil.iter_modules(hpsim.validation.sources.__path__)]
    return sorted((name for name in names if not name.startswith("_")), key=lambda name: not name[1:].isdigit())


def validate(source: str) -> Validation:
    """Compute every check of a source, now."""
    name = source.lower()
    if name not in source_names():
        raise InputError(f"{source!r} is not a source that hpsim is validated against. {suggest(name, source_names())}")
    module = import_module(f"hpsim.validation.sources.{name}")
    return Validation(name, module.TITLE, list(module.checks()))


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
