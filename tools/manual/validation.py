"""The page on validation, from the checks themselves."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence

from hpsim.validation.check import DATA_VARIABLE, Check
from hpsim.validation.display import VERDICTS, cause_words, counts, counts_by_kind, number, overview
from hpsim.validation.suite import Validation
from tools.manual.markdown import GENERATED, markdown

LINE_LENGTH = 120
README_POINT = "- **Validation that can fail.**"

INTRODUCTION = f"""# Validation

`hpsim validate` sets published figures beside those that hpsim computes at that moment, with the code that users run.
Without a source it shows each place in brief. With one it shows every row, and `--out` writes them all as a page and
as CSV. The exit status is 1 if any check misses.

```sh
hpsim validate r107
```

| Verdict | Meaning |
|---|---|
| `ok` | Within the tolerance, which is in the unit of the row. For a range, it is the distance to the limit. |
| `miss` | Outside it. The tests allow none. |
| `not_reproducible` | hpsim differs. The `cause` is `misprint`, `inputs_missing` or `model_differs`. |
| `skipped` | The measurements are not shipped with hpsim. `{DATA_VARIABLE}` names the folder that holds them. |

A row that does not reproduce has hpsim's own value `pinned`. A drift of over 1 % from that value is a miss.

| Kind | What stands against hpsim's figure |
|---|---|
| `measured` | A measurement. Only these rows show that hpsim agrees with the real world. |
| `simulated` | The result of another program, or of a source's own simulation. |
| `formula` | A formula or a cost table that is worked through. |
| `lookup` | A printed table that the catalogue must give back. |

| Basis | What the row proves |
|---|---|
| `blind` | Nothing was chosen with this figure in view. Such rows show what to expect in a new case. |
| `fitted` | A setting, a constant or a law was chosen with this figure, or others from the same test, in view. |
| `regression` | hpsim is built to give the figure back. The row shows only that nothing has broken. |

`--json` gives `source`, `item`, `printed`, `computed`, `deviation`, `tolerance`, `verdict`, `note`, `kind`, `basis`,
`cause` and `pinned` for each row.

Below, a place's worst check is the one that uses most of its tolerance.
"""


def validation_page(validations: Sequence[Validation]) -> str:
    """Return the counts, and for each source its places and every row that is not ok."""
    parts = [GENERATED, INTRODUCTION, markdown(counts(validations)), markdown(counts_by_kind(validations))]
    for each in validations:
        parts += [f"## {each.source}\n", f"{each.title.rstrip('.')}.\n", markdown(overview(each, worst_named=True))]
        if reasons := _reasons(each.checks):
            parts.append(reasons)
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


def _reasons(checks: Sequence[Check]) -> str:
    """Return the rows that are not ok, under each reason once."""
    by_reason = defaultdict(list)
    for check in checks:
        if check.verdict != "ok":
            by_reason[check.verdict, f"{cause_words(check)} {check.note}".strip()].append(check)
    lines = []
    for (verdict, reason), members in by_reason.items():
        heading = f"- **{VERDICTS[verdict].capitalize()}.** {reason}"
        lines.append(textwrap.fill(heading, LINE_LENGTH, subsequent_indent="  "))
        for check in members:
            values = f": printed {number(check.printed)}, computed {number(check.computed)}"
            lines.append(f"  - {check.item}{'' if check.printed is None else values}")
    return "".join(f"{line}\n" for line in lines)
