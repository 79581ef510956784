"""hpsim size"""

from typing import Annotated

import typer

from hpsim.cli.options import (
    AllowCode,
    ColdYear,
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
from hpsim.cli.ranges import bounds, varied

_VARY = "A setting and its range or a list of choices, such as components.boreholes.length_m=100:300. Repeatable."
_FIND = "cheapest (the default), smallest or largest. The last two are for one setting."
_LIMIT = (
    "A limit such as 'boreholes.lowest_fluid_c>=-3'. Repeatable. "
    "Default: source_holds (the source is large enough) and demand_met."
)
_COST = "The figure to minimise, such as annual_cost or co2_kg. Default: cost_per_kwh_delivered."


def command(
    scenario: Source,
    vary: Annotated[list[str] | None, typer.Option("--vary", metavar="KEY=LOW:HIGH", help=_VARY)] = None,
    find: Annotated[str | None, typer.Option("--find", metavar="GOAL", help=_FIND)] = None,
    limits: Annotated[list[str] | None, typer.Option("--limit", metavar="LIMIT", help=_LIMIT)] = None,
    cost: Annotated[str | None, typer.Option("--cost", metavar="NAME", help=_COST)] = None,
    cold_year: ColdYear = None,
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
    """Find the largest, smallest or cheapest design within limits.

    Without --vary, the scenario's [sizing] says what to vary.
    """
    ranges = varied(vary, bounds)

    from hpsim.api.studies import sizing
    from hpsim.cli.runs import hand_over_study
    from hpsim.studies.running.runner import RunOptions
    from hpsim.studies.variants import Variants

    variants = Variants(scenario, overrides(sets, step, language, cold_year), weather)
    options = RunOptions(workers, scheduler, out)
    hand_over_study(sizing(variants, ranges, find and find.lower(), limits or None, cost, options), json, out)
