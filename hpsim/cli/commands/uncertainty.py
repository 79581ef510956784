"""hpsim uncertainty"""

from typing import Annotated

import typer

from hpsim.cli.options import (
    AllowCode,
    Figures,
    Json,
    Language,
    ResumingOut,
    Scheduler,
    Sets,
    Source,
    Step,
    WeatherSources,
    Workers,
    overrides,
)
from hpsim.cli.ranges import spread, varied

_VARY = (
    "An uncertain setting, as LOW:HIGH, triangular:LOW:LIKELIEST:HIGH, normal:MEAN:DEVIATION, lognormal:MEDIAN:FACTOR "
    "or a list of equally likely choices. Repeatable."
)
_LIMIT = "Also give the chance of breaking this, such as 'store.max_slush_depth_m<=3'. Repeatable."


def command(
    scenario: Source,
    vary: Annotated[list[str] | None, typer.Option("--vary", metavar="KEY=SPREAD", help=_VARY)] = None,
    winters: Annotated[bool, typer.Option("--winters", help="Show every winter of a long record instead.")] = False,
    samples: Annotated[
        int, typer.Option("--samples", metavar="N", help="Number of runs. A power of two is best.")
    ] = 256,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="The same seed gives the same samples.")] = 0,
    limits: Annotated[list[str] | None, typer.Option("--limit", metavar="LIMIT", help=_LIMIT)] = None,
    figures: Figures = None,
    weather: WeatherSources = None,
    step: Step = None,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: ResumingOut = None,
    language: Language = None,
    allow_code: AllowCode = False,
    json: Json = False,
) -> None:
    """Show the risk from uncertain settings, prices and winters."""
    spreads = varied(vary, spread)

    from hpsim.api.studies import risk
    from hpsim.cli.runs import hand_over_study
    from hpsim.studies.running.runner import RunOptions
    from hpsim.studies.variants import Variants

    variants = Variants(scenario, overrides(sets, step, language), weather)
    options = RunOptions(workers, scheduler, out)
    hand_over_study(risk(variants, spreads, winters, samples, seed, limits or (), figures or (), options), json, out)
