"""Finds the sources and runs their checks."""

import csv
import math
import pkgutil
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import hpsim.validation.sources
from hpsim.errors import InputError, suggest
from hpsim.validation.check import Check

PINS = Path(__file__).with_name("pinned.csv")
PINNED_SHARE = 0.01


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
                "kind": check.kind,
                "basis": check.basis,
                "cause": check.cause,
                "pinned": check.pinned,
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
    return Validation(name, module.TITLE, [_held_to_pin(name, check) for check in module.checks()])


def _held_to_pin(source: str, check: Check) -> Check:
    """Turn a row that does not reproduce into a miss, if hpsim's own value has left the one that is written down."""
    if check.verdict != "not_reproducible" or check.computed is None:
        return check
    pinned = _pins().get((source, check.item))
    if pinned is None:
        return replace(check, verdict="miss", cause=None, note=f"It has no line in {PINS.name}. {check.note}")
    if not math.isclose(check.computed, pinned, rel_tol=PINNED_SHARE):
        note = f"hpsim's own value has drifted from {pinned:g}. {check.note}"
        return replace(check, verdict="miss", cause=None, pinned=pinned, note=note)
    return replace(check, pinned=pinned)


def _pins() -> dict[tuple[str, str], float]:
    with PINS.open(encoding="utf-8", newline="") as file:
        return {(row["source"], row["item"]): float(row["value"]) for row in csv.DictReader(file)}


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
