"""The page on validation, from the checks themselves."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence

from hpsim.documents.blocks import Cell, Table
from hpsim.validation.check import DATA_VARIABLE, Check
from hpsim.validation.display import cause_words, counts_by_kind, label_of, number, values_of, worst_of
from hpsim.validation.suite import Validation
from tools.manual.markdown import GENERATED, markdown

LINE_LENGTH = 120
MOST_LISTED = 4  # figures under one reason; more are summed up
README_POINT = "- **Validation that can fail.**"

INTRODUCTION = f"""# Validation

`hpsim validate` sets published figures beside those that hpsim computes at that moment. With a source it shows every
row, and `--out` and `--json` give them all. The exit status is 1 if any check misses.

```sh
hpsim validate r107
```

| Verdict | Meaning |
|---|---|
| `ok` | Within the tolerance, which is in the unit of the row. For a range, it is the distance to the limit. |
| `miss` | Outside it. The tests allow none. |
| `not_reproducible` | hpsim differs, and the `cause` is given. A drift of over 1 % from its `pinned` value is a miss. |
| `skipped` | The measurements are not shipped with hpsim. `{DATA_VARIABLE}` names the folder that holds them. |

| Basis | What the row proves |
|---|---|
| `blind` | Nothing was chosen with this figure in view. Such rows show what to expect in a new case. |
| `fitted` | A setting, a constant or a law was chosen with this figure, or others from the same test, in view. |
| `regression` | hpsim is built to give back this `formula` or `lookup` table. It shows only that nothing broke. |

Only rows of the kind `measured` show that hpsim agrees with the real world. A `simulated` figure is from another
program, or from a source's own simulation.
"""
GUIDE = """Each table below has the worst check of each place in a source, or of each quantity if these
are fewer. The worst check is the one that uses most of its tolerance. Regression checks that hold are only counted.
"""


def validation_page(validations: Sequence[Validation]) -> str:
    """Return the counts, and for each source its worst checks and the reason for each row that is not ok."""
    parts = [GENERATED, INTRODUCTION, markdown(counts_by_kind(validations)), GUIDE]
    for each in sorted(validations, key=lambda each: all(check.kind != "measured" for check in each.checks)):
        held = [check for check in each.checks if check.verdict == "ok"]
        parts += [f"## {each.source}\n", f"{each.title.rstrip('.')}. {len(held)} of {len(each.checks)} checks hold.\n"]
        if telling := [check for check in held if check.basis != "regression"]:
            parts.append(markdown(_worst_checks(telling)))
        if others := [check for check in each.checks if check.verdict != "ok"]:
            parts += ["These do not:\n", _reasons(others)]
    return "\n".join(parts)


def with_counts(readme: str, validations: Sequence[Validation]) -> str:
    """Return the README with today's numbers in its point on validation."""
    checks = [check for each in validations for check in each.checks]
    held = Counter(check.basis for check in checks if check.verdict == "ok")
    measured = Counter(check.basis for check in checks if check.verdict == "ok" and check.kind == "measured")
    point = (
        f"{README_POINT} `hpsim validate` holds {held['blind']} figures in blind checks, {measured['blind']} of them "
        f"to measurements. Another {held['fitted']} are fitted, or were in view when the model was made, and "
        f"{measured['fitted']} of those are measured. {held['regression']} regression checks give back formulas and "
        f"tables. It does not reproduce {sum(check.verdict == 'not_reproducible' for check in checks)} more, and gives "
        "the cause of each."
    )
    lines = textwrap.fill(point, LINE_LENGTH, subsequent_indent="  ")
    readme, found = re.subn(re.escape(README_POINT) + r".*(?:\n  .*)*", lambda _: lines, readme)
    if found != 1:
        raise ValueError(f"README.md needs one point that begins with {README_POINT}")
    return readme


def _worst_checks(checks: Sequence[Check]) -> Table:
    by_place, by_quantity = defaultdict(list), defaultdict(list)
    for check in checks:
        by_place[check.group, check.basis].append(check)
        by_quantity[label_of(check), check.basis].append(check)
    rows: list[list[Cell]] = []
    for group in min(by_place, by_quantity, key=len).values():
        worst = worst_of(group)
        printed, _, deviation, tolerance = values_of(worst)
        rows.append([worst.item, worst.basis, printed, deviation, tolerance])
    return Table("", ["Worst check", "Basis", "Printed", "Deviation", "Tolerance"], rows, text_columns=2)


def _reasons(checks: Sequence[Check]) -> str:
    """Return each reason once, after the figures that it holds for."""
    by_reason = defaultdict(list)
    for check in checks:
        verdict = "" if check.verdict == "not_reproducible" else f"Verdict: `{check.verdict}`."
        by_reason[" ".join(filter(None, [verdict, cause_words(check), check.note]))].append(check)
    points = []
    for reason, members in by_reason.items():
        figures = ". ".join(map(_figure, members))
        if len(members) > MOST_LISTED:
            furthest = max(members, key=lambda check: abs(check.deviation or 0.0))
            figures = f"{_figure(furthest)}. {len(members) - 1} more figures there differ less"
        points.append(
            textwrap.fill(f"- {figures}. {reason}", LINE_LENGTH, subsequent_indent="  ", break_on_hyphens=False)
        )
    return "".join(f"{point}\n" for point in points)


def _figure(check: Check) -> str:
    values = f": printed {number(check.printed)}, computed {number(check.computed)}"
    return f"**{check.item}**{'' if check.printed is None else values}"
