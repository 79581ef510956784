"""The checks as tables: every row, or a line for each place in a source."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import get_args

from hpsim.documents.blocks import Block, Cell, Document, Table, Text, shown
from hpsim.validation.check import Basis, Check, Kind, Verdict
from hpsim.validation.suite import Validation

VERDICTS = {verdict: verdict.replace("_", " ") for verdict in get_args(Verdict)}
BASES = (
    "Blind: nothing was chosen with the figure in view. Fitted: a setting, a constant or a law was. "
    "Regression: hpsim is built to give the figure back."
)


def validation_document(validations: Sequence[Validation], every_row: bool) -> Document:
    """Return each source's rows, or else its overview and misses, and last the count by verdict."""
    blocks: list[Block] = [counts(validations)] if every_row and len(validations) > 1 else []
    if every_row:
        blocks.append(counts_by_kind(validations))
    for each in validations:
        if every_row:
            blocks += _rows(f"{each.source}: {each.title}", each.checks)
            continue
        blocks.append(overview(each))
        if misses := [check for check in each.checks if check.verdict == "miss"]:
            blocks += _rows(f"{each.source}: misses", misses)
    if not every_row:
        blocks.append(Text("`hpsim validate SOURCE` shows every row of a source, with its notes."))
        blocks += [counts(validations), counts_by_kind(validations)]
    tally = Counter(check.verdict for each in validations for check in each.checks)
    total = f"{tally.total()} checks: {', '.join(f'{tally[verdict]} {words}' for verdict, words in VERDICTS.items())}."
    held = Counter(check.basis for each in validations for check in each.checks if check.verdict == "ok")
    total += f" Those that are ok: {', '.join(f'{held[basis]} {basis}' for basis in get_args(Basis))}."
    return Document("Validation", f"Published figures beside hpsim's. {total}", [*blocks, Text(total)])


def counts(validations: Sequence[Validation]) -> Table:
    """Return the number of each verdict in each source."""
    rows: list[list[Cell]] = [
        [
            each.source,
            len(each.checks),
            *(sum(check.verdict == verdict for check in each.checks) for verdict in VERDICTS),
        ]
        for each in validations
    ]
    return Table("All sources", ["Source", "Checks", *(words.capitalize() for words in VERDICTS.values())], rows)


def counts_by_kind(validations: Sequence[Validation]) -> Table:
    """Return the number of each verdict for blind, fitted and regression checks of each kind."""
    tally = Counter((check.basis, check.kind, check.verdict) for each in validations for check in each.checks)
    rows: list[list[Cell]] = []
    for basis, kind in product(get_args(Basis), get_args(Kind)):
        numbers = [tally[basis, kind, verdict] for verdict in VERDICTS]
        if any(numbers):
            rows.append([basis, kind, *numbers])
    headings = ["Basis", "Kind", *(words.capitalize() for words in VERDICTS.values())]
    return Table("By basis and kind", headings, rows, text_columns=2, note=BASES)


def overview(validation: Validation) -> Table:
    """Return a row for each place in a source, with its worst check."""
    rows: list[list[Cell]] = []
    for group, checks in _grouped(validation.checks).items():
        held = [check for check in checks if check.verdict in ("ok", "miss")]
        printed, _, *errors = values_of(worst_of(held)) if held else [None] * 4
        rows.append([group, printed, *errors, f"{sum(each.verdict == 'ok' for each in held)} of {len(checks)}"])
    return Table(
        f"{validation.source}: {validation.title}", ["Place", "Worst: printed", "Deviation", "Tolerance", "Ok"], rows
    )


def worst_of(checks: Iterable[Check]) -> Check:
    """Return the check that uses most of its tolerance."""
    return max(checks, key=_share_of_tolerance)


def number(value: float | None, sign: str = "", figures: int = 4) -> str:
    """Return a value with enough figures to see a small deviation.

    >>> [number(value) for value in (0.52, 2.07649, 39066.7, None)], number(0.0123, "+", 2)
    (['0.52', '2.076', '39 067', '–'], '+0.012')
    """
    if value is None:
        return shown(None)
    if abs(value) >= 10**figures - 0.5:
        return f"{value:{sign},.0f}".replace(",", " " if abs(value) >= 1e4 else "")
    return f"{value:{sign}.{figures}g}" if value else "0"


def cause_words(check: Check) -> str:
    """Return a sentence on why a row does not reproduce. A misprint's note says that itself."""
    causes = {"inputs_missing": "The source lacks an input.", "model_differs": "hpsim's model differs."}
    return causes.get(check.cause or "", "")


def _rows(title: str, checks: Sequence[Check]) -> list[Block]:
    """Return the checks under their places, and their notes, each of which stands once."""
    notes: dict[str, int] = {}
    rows: list[list[Cell]] = []
    for group, members in _grouped(checks).items():
        rows.append([group])
        for check in members:
            note = f"{cause_words(check)} {check.note}".strip()
            mark = f" [{notes.setdefault(note, len(notes) + 1)}]" if note else ""
            verdict = VERDICTS[check.verdict].replace("reproducible", "repr.")
            rows.append([label_of(check) + mark, *values_of(check), verdict, check.basis])
    headings = ["Item", "Printed", "Computed", "Deviation", "Tolerance", "Verdict", "Basis"]
    blocks: list[Block] = [Table(title, headings, rows)]
    if notes:
        blocks.append(Table("Notes", ["", ""], [[f"[{index}]", note] for note, index in notes.items()], text_columns=2))
    return blocks


def _grouped(checks: Iterable[Check]) -> dict[str, list[Check]]:
    groups = defaultdict(list)
    for check in checks:
        groups[check.group].append(check)
    return groups


def label_of(check: Check) -> str:
    """Return what a check compares, without its place."""
    return check.item.removeprefix(check.group).lstrip(":, ") or check.group


def values_of(check: Check) -> list[Cell]:
    """Return the printed and the computed value, the deviation and the tolerance."""
    is_exact = check.computed is not None and check.printed is not None and math.isclose(check.computed, check.printed)
    deviation = number(0 if is_exact else check.deviation, "+", 2)
    return [number(check.printed), number(check.computed), deviation, number(check.tolerance, figures=2)]


def _share_of_tolerance(check: Check) -> tuple[bool, float]:
    return check.verdict == "miss", abs(check.deviation or 0.0) / check.tolerance if check.tolerance else 0.0
