"""One published number beside hpsim's, and the ways to make such a row."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
import numpy.typing as npt
import pandas as pd

Verdict = Literal["ok", "miss", "not_reproducible", "skipped"]
# What stands against hpsim's number: a measurement, another program's or a report's simulation, a formula worked
# through, or a table that the catalogue must give back.
Kind = Literal["measured", "simulated", "formula", "lookup"]
# What a row proves. Blind: nothing was chosen with its figure in view. Fitted: a setting, a constant or a law was.
# Regression: hpsim is built to give the figure back, so the row only shows that nothing has broken.
Basis = Literal["blind", "fitted", "regression"]
Cause = Literal["misprint", "inputs_missing", "model_differs"]

DATA_VARIABLE = "HPSIM_TEST_DATA"


@dataclass(frozen=True)
class Check:
    """The tolerance is absolute, in the unit of the values.

    ``item`` names the place in the source, and after a colon or comma the figure and its unit.
    """

    item: str
    printed: float | None
    computed: float | None
    tolerance: float | None
    verdict: Verdict
    note: str = ""
    kind: Kind = "formula"
    cause: Cause | None = None
    pinned: float | None = None
    marked: Basis | None = None

    @property
    def basis(self) -> Basis:
        """What the row proves. A row is blind only if it is marked so."""
        return self.marked or ("fitted" if self.kind in ("measured", "simulated") else "regression")

    @property
    def deviation(self) -> float | None:
        return None if self.printed is None or self.computed is None else self.computed - self.printed

    @property
    def group(self) -> str:
        """The place in the source, such as a table."""
        return re.split(r"[:,] ", self.item, maxsplit=1)[0]


def near(
    item: str, printed: float, computed: float, absolute: float = 0.0, share: float = 0.0, note: str = ""
) -> Check:
    """Hold a value to the larger of an absolute tolerance and a share of the printed value."""
    tolerance = max(absolute, share * abs(printed))
    # The small term only keeps binary rounding from failing an exact match.
    holds = abs(computed - printed) <= tolerance + 1e-12 * abs(printed)
    return Check(item, float(printed), float(computed), float(tolerance), "ok" if holds else "miss", note)


def in_band(item: str, printed: float, computed: float, low: float, high: float, note: str = "") -> Check:
    """Hold a value to a band round the printed one. The tolerance is the distance to its limit on the value's side."""
    tolerance = high - printed if computed >= printed else printed - low
    verdict: Verdict = "ok" if low <= computed <= high else "miss"
    return Check(
        item, float(printed), float(computed), float(tolerance), verdict, f"Band {low:g} to {high:g}. {note}".strip()
    )


def not_reproducible(item: str, printed: float, computed: float, cause: Cause, reason: str) -> Check:
    """Show a number that hpsim does not reach. hpsim's own value needs a line in ``pinned.csv``, so it cannot drift."""
    return Check(item, float(printed), float(computed), None, "not_reproducible", reason, cause=cause)


def of_kind(kind: Kind, checks: Iterable[Check]) -> Iterator[Check]:
    """Give checks their kind. Without this they are formulas."""
    return (replace(check, kind=kind) for check in checks)


def of_basis(basis: Basis, checks: Iterable[Check]) -> Iterator[Check]:
    """Mark what checks prove. Without this, measurements and simulations count as fitted, and others as regression."""
    return (replace(check, marked=basis) for check in checks)


def erratum(printed: float, corrected: Check, reason: str) -> list[Check]:
    """Show a misprint with its reason, and after it the check against the corrected value."""
    assert corrected.computed is not None
    misprint = not_reproducible(corrected.item, printed, corrected.computed, "misprint", f"Erratum: {reason}")
    return [misprint, replace(corrected, item=f"{corrected.item}, corrected")]


def skipped(item: str, reason: str) -> Check:
    """Show a check whose measurements are not at hand."""
    return Check(item, None, None, None, "skipped", reason, kind="measured")


def lacking(item: str, *files: str, origin: str = "") -> Check:
    """Show a check as skipped, with the files that it needs and where they come from."""
    reason = f"Put {', '.join(files)} in the folder that {DATA_VARIABLE} names."
    return skipped(item, f"{reason} The source is {origin}." if origin else reason)


def rms(errors: npt.ArrayLike) -> float:
    """Return the root of the mean square."""
    return float(np.sqrt(np.mean(np.square(errors))))


def printed_table(name: str) -> pd.DataFrame:
    """Return one of the sources' printed tables, from the folder ``printed``."""
    return pd.read_csv(Path(__file__).parent / "printed" / f"{name}.csv")


def measured_data() -> Path | None:
    """Return the folder of measurements, which are not shipped with hpsim, if the user has named one."""
    folder = os.environ.get(DATA_VARIABLE)
    return Path(folder) if folder else None


def data_with(*files: str) -> Path | None:
    """Return the folder of measurements, if it has all of these files."""
    data = measured_data()
    return data if data and all((data / name).is_file() for name in files) else None
