"""What uncertain settings and prices do to a plant: percentiles, chances, and what matters most."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hpsim.errors import InputError
from hpsim.physics.kernel import Matrix
from hpsim.scenario.model import Scenario
from hpsim.studies.figures import main_figures
from hpsim.studies.limits import Limit
from hpsim.studies.rows import Study, table_of
from hpsim.studies.running.runner import MOST_VARIANTS, Runner, RunOptions
from hpsim.studies.sampling import Spread, ranking, sobol_shares, spread_of
from hpsim.studies.statistics import named_figures, statistics
from hpsim.studies.variants import Settings, Variants, column_of, is_whole

USUAL_SAMPLES = 256


def check_winters_alone(vary: Mapping[str, Any] | None, scheduler: str | None) -> None:
    """Refuse what a study of winters has no use for."""
    if vary or scheduler:
        raise InputError(
            f"{'vary' if vary else 'scheduler'} has no place beside winters, which are one unbroken run. Remove one. "
            "To sample settings over a whole record, set simulation.years."
        )


def check_samples(samples: int, seed: int) -> None:
    """Refuse a number of samples or a seed that cannot be drawn."""
    if not 2 <= samples <= MOST_VARIANTS:
        raise InputError(f"samples must be from 2 to {MOST_VARIANTS:,}, not {samples}.")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}.")


def sampled(
    variants: Variants,
    vary: Mapping[str, Any],
    samples: int,
    seed: int,
    limits: Sequence[Limit],
    figures: Sequence[str],
    options: RunOptions,
) -> tuple[Scenario, Study]:
    """Return one of the samples, and the answer."""
    if not vary:
        raise InputError(
            "Nothing is uncertain. Vary a setting, such as economics.electricity.price_per_kwh=0.2:0.4, "
            "or ask for the winters of a long record."
        )
    check_samples(samples, seed)
    spreads = {key: spread_of(key, given) for key, given in vary.items()}
    shares = sobol_shares(len(spreads), samples, seed)
    example, whole = example_of(variants, spreads)
    with Runner(options) as runner:
        runner.expect(samples)
        rows = runner.all_rows(variants.each(_drawn(spreads, shares, whole)), samples, named_figures(figures, limits))
    table = table_of(rows)
    ran = table["error"].isna()
    by_column = {column_of(key): spread for key, spread in spreads.items()}
    summary = {"name": example.name, "samples": samples, "seed": seed, **statistics(table, figures, limits)}
    summary["ranking"] = {
        name: ranking(by_column, shares, table[name].where(ran).to_numpy(dtype=float))
        for name in main_figures(table, figures)
    }
    return example, Study(summary, table)


def example_of(variants: Variants, spreads: Mapping[str, Spread]) -> tuple[Scenario, set[str]]:
    """Return a variant that loads, and the settings that take whole numbers. Each is tried with and without."""
    numbers = [key for key, spread in spreads.items() if spread.options is None]
    middles = np.linspace(0.5, 0.02, 16) * (-1) ** np.arange(16) % 1.0
    whole, lists = set(), {key: spread.options[0] for key, spread in spreads.items() if spread.options}
    for key in numbers:
        tried = [each for rounded in (True, False) for each in spreads[key].values(middles, rounded)]
        try:
            if is_whole(variants.first_usable(lists | {key: each} for each in tried), key):
                whole.add(key)
        except InputError:
            continue  # it may load together with the others
    return variants.first_usable(_drawn(spreads, sobol_shares(len(spreads), 64, 0), whole)), whole


def _drawn(spreads: Mapping[str, Spread], shares: Matrix, whole: set[str]) -> Iterator[Settings]:
    """Return the settings for each row of shares."""
    columns = [spreads[key].values(column, key in whole) for key, column in zip(spreads, shares.T, strict=True)]
    return (dict(zip(spreads, each, strict=True)) for each in zip(*columns, strict=True))
