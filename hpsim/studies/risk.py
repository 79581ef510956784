"""What uncertain settings and prices do to a plant: percentiles, chances, and what matters most."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hpsim.errors import InputError
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.studies.figures import main_figures
from hpsim.studies.limits import Limit, limits_of
from hpsim.studies.rows import Study, table_of
from hpsim.studies.runner import MOST_VARIANTS, Means, Runner
from hpsim.studies.sampling import Spread, ranking, sobol_shares, spread_of
from hpsim.studies.variants import Variants, column_of, is_whole

USUAL_SAMPLES = 256
_COSTS = ("cost_per_kwh_delivered", "cost_per_kwh_source", "annual_cost", "investment", "net_present_value")


def uncertainty(
    scenario: Source,
    vary: Mapping[str, Any],
    *,
    samples: int = USUAL_SAMPLES,
    seed: int = 0,
    limits: Iterable[str] = (),
    figures: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Study:
    """Run samples of uncertain settings, and return percentiles, chances and a ranking of the settings.

    ``vary`` gives each dotted key a tuple of the ends of an even spread, a list of equally likely choices, or a
    distribution from ``scipy.stats``. ``limits`` are as for ``size``, and get the chance of being broken.
    ``figures`` name the results of interest. The rest is as for ``sweep``.
    """
    means = Means(workers, scheduler, out)
    return sampled(Variants(scenario), vary, samples, seed, limits_of(limits), figures, means)[1]


def sampled(
    variants: Variants,
    vary: Mapping[str, Any],
    samples: int,
    seed: int,
    limits: Sequence[Limit],
    figures: Sequence[str],
    means: Means,
) -> tuple[Scenario, Study]:
    """Return one of the samples, and the answer."""
    if not vary:
        raise InputError("Nothing is uncertain. Vary a setting, such as economics.electricity.price_per_kwh=0.2:0.4.")
    if not 2 <= samples <= MOST_VARIANTS:
        raise InputError(f"samples must be from 2 to {MOST_VARIANTS:,}, not {samples}.")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}.")
    spreads = {key: spread_of(key, given) for key, given in vary.items()}
    shares = sobol_shares(len(spreads), samples, seed)
    example, whole = _example(variants, spreads)
    drawn = [spreads[key].values(column, key in whole) for key, column in zip(spreads, shares.T, strict=True)]
    with Runner(variants, means, wanted(figures, limits)) as runner:
        rows = runner.all_rows((dict(zip(spreads, each, strict=True)) for each in zip(*drawn, strict=True)), samples)
    table = table_of(rows)
    ran = table["error"].isna()
    by_column = {column_of(key): spread for key, spread in spreads.items()}
    summary = {"name": example.name, "samples": samples, "seed": seed, **statistics(table, figures, limits)}
    summary["ranking"] = {
        name: ranking(by_column, shares, table[name].where(ran).to_numpy(dtype=float))
        for name in main_figures(table, figures)
    }
    return example, Study(summary, table)


def wanted(figures: Sequence[str], limits: Sequence[Limit]) -> list[str]:
    """Return the figures that a user has named."""
    return [*figures, *(limit.figure for limit in limits if limit.figure)]


def _example(variants: Variants, spreads: Mapping[str, Spread]) -> tuple[Scenario, set[str]]:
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
    shares = sobol_shares(len(spreads), 64, 0)
    drawn = [spreads[key].values(column, key in whole) for key, column in zip(spreads, shares.T, strict=True)]
    return variants.first_usable(dict(zip(spreads, each, strict=True)) for each in zip(*drawn, strict=True)), whole


def statistics(table: pd.DataFrame, figures: Sequence[str], limits: Sequence[Limit]) -> dict[str, Any]:
    """Return percentiles and chances among the rows that were run, which are equally likely."""
    ran = table[table["error"].isna()]
    names = dict.fromkeys([*(name for name in _COSTS if ran[name].notna().any()), *main_figures(ran, figures)])
    flags = [column for column in ran if column.startswith("days_at_limit.")]
    warnings = [
        f"{name} has no value in {lacking} of {len(ran)} runs. Its percentiles are those of the rest."
        for name in names
        if (lacking := ran[name].isna().sum())
    ]
    if len(ran) < len(table):
        warnings.append(
            f"{len(table) - len(ran)} of {len(table)} runs failed and are left out, which may bend the figures. "
            f"The first: {table['error'].dropna().iloc[0]}"
        )
    return {
        "failed": len(table) - len(ran),
        "currency": ran["currency"].iloc[0] if ran["currency"].notna().all() else None,
        "percentiles": {name: _percentiles(ran[name].dropna()) for name in names if ran[name].notna().any()},
        "chances": {
            "unmet_heat": float((ran["unmet_heat_kwh"] > 0).mean()),
            "source_at_limit": float((ran[flags] > 0).any(axis=1).mean()),
            "flags": {flag.partition(".")[2]: float((ran[flag] > 0).mean()) for flag in flags},
            "limits_broken": {
                limit.text: float(np.mean([not limit.is_kept(row) for _, row in ran.iterrows()])) for limit in limits
            },
        },
        "warnings": warnings,
    }


def _percentiles(values: pd.Series) -> dict[str, float]:
    low, middle, high = np.percentile(values.to_numpy(dtype=float), (10, 50, 90)).tolist()
    return {"p10": low, "p50": middle, "p90": high, "mean": float(values.mean())}
