"""Every combination of some settings' values."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hpsim.errors import InputError
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.studies.limits import Limit
from hpsim.studies.rows import Row, Rows, flat, table_of
from hpsim.studies.running.runner import MOST_VARIANTS, Runner, RunOptions
from hpsim.studies.variants import Variants, choices

# If none of this many variants from all over the grid can be loaded, the study is refused.
PROBES = 200


class Best(NamedTuple):
    """A sweep's best row as flat cells, if any, the figure that it has least of, and how many rows keep the limits."""

    cells: Row | None
    cost: str
    limits: Sequence[Limit]
    kept: int


def sweep(
    scenario: Source,
    vary: Mapping[str, Iterable[Any]],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Run every combination of the values in ``vary``, by dotted key, and return a row for each.

    A row has the settings, the summary, and under ``error`` the reason if the variant failed. ``workers`` is the
    number of cores, all by default, and ``scheduler`` the address of a Dask scheduler to use in their place.
    Finished rows are kept in the folder ``out``, from which the same call resumes.
    """
    return table_of(swept(Variants(scenario), vary, RunOptions(workers, scheduler, out))[1])


def best_row(rows: Iterable[Row], limits: Sequence[Limit], cost: str) -> Best:
    """Return the row with the least cost among those that keep the limits."""
    best, kept = None, 0
    for row in rows:
        if row["error"]:
            continue
        cells = flat(row)
        if all(limit.is_kept(cells) for limit in limits):
            kept += 1
            if cells.get(cost) is not None and (best is None or cells[cost] < best[cost]):
                best = cells
    return Best(best, cost, limits, kept)


def swept(
    variants: Variants, vary: Mapping[str, Iterable[Any]], options: RunOptions, figures: Sequence[str] = ()
) -> tuple[Scenario, Rows]:
    """Return one of the variants, and the rows of all. The last setting changes fastest."""
    if not vary:
        raise InputError("A sweep needs a setting to vary, such as components.homes.dwellings=10:20:11.")
    grid = {key: choices(key, values) for key, values in vary.items()}
    count = math.prod(map(len, grid.values()))
    if count > MOST_VARIANTS:
        raise InputError(f"The grid has {count:,} variants, and the most is {MOST_VARIANTS:,}. Use fewer values.")

    def variant(number: int) -> dict[str, Any]:
        places = np.unravel_index(number, [len(values) for values in grid.values()])
        return {key: values[place] for (key, values), place in zip(grid.items(), places, strict=True)}

    with Runner(options) as runner:
        runner.expect(count)
        example = variants.first_usable(map(variant, [0, *np.random.default_rng(0).permutation(count)[:PROBES]]))
        settings = (dict(zip(grid, each, strict=True)) for each in product(*grid.values()))
        return example, runner.all_rows(variants.each(settings), count, figures)
