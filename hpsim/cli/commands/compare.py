"""hpsim compare"""

import re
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
    Step,
    WeatherSources,
    Workers,
    overrides,
)
from hpsim.cli.ranges import spread, varied
from hpsim.errors import InputError

_SIZE = "First find the best size of each plant, as its [sizing] table says."
_CLIMATES = "Compare the plants in each of these towns, bundled climates or weather files."
_UNCERTAIN = (
    "An uncertain setting, as 70%:130% of what is written or as for `hpsim uncertainty`. It gives each plant's chance "
    "of being cheapest. Repeatable."
)
_SAMPLES = "Samples for --uncertain. A power of two is best. Default: 128."
_SEED = "The same seed gives the same samples."
_DETAILS = "Also show every figure, note and warning of the plants and their components."
# A comma parts two places, except within the brackets of a position.
_PLACE = re.compile(r"(?:\[[^][]*\]|[^,])+")


def command(
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO...", help="TOML files or ready scenarios.")],
    size: Annotated[bool, typer.Option("--size", help=_SIZE)] = False,
    cold_year: ColdYear = None,
    climates: Annotated[list[str] | None, typer.Option("--climates", metavar="A,B", help=_CLIMATES)] = None,
    uncertain: Annotated[list[str] | None, typer.Option("--uncertain", metavar="KEY=SPREAD", help=_UNCERTAIN)] = None,
    samples: Annotated[int | None, typer.Option("--samples", metavar="N", help=_SAMPLES)] = None,
    seed: Annotated[int | None, typer.Option("--seed", metavar="N", help=_SEED)] = None,
    details: Annotated[bool, typer.Option("--details", help=_DETAILS)] = False,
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
    """Simulate several plants and say which is cheapest."""
    spreads = varied(uncertain, lambda text: text if "%" in text else spread(text), "--uncertain")
    places = [each.strip() for option in climates or () for each in _PLACE.findall(option) if each.strip()]
    if climates and not places:
        raise InputError("--climates needs names or files with commas between them, such as stockholm,lulea.")
    if cold_year is not None and not size:
        raise InputError("--cold-year belongs to --size. To compare in a cold year, use --set weather.cold_year=N.")
    if not spreads and (samples is not None or seed is not None):
        raise InputError("--samples and --seed belong to --uncertain. Add it, or remove them.")

    from hpsim.cli.output import saving, show
    from hpsim.cli.runs import check_balances
    from hpsim.report.comparison import comparison_document
    from hpsim.studies.comparing.chances import USUAL_SAMPLES
    from hpsim.studies.comparing.comparison import Request, compared
    from hpsim.studies.running.runner import RunOptions

    request = Request(size, places, spreads, USUAL_SAMPLES if samples is None else samples, seed or 0)
    changes = overrides(sets, step, language, cold_year)
    contests = compared(scenarios, changes, weather, request, RunOptions(workers, scheduler, out))
    summaries = [summary for contest in contests for summary in contest.summaries()]

    def files() -> dict[str, str | bytes]:
        from hpsim.api.files import comparison_files

        return comparison_files(contests)

    with saving(out, files):
        show(summaries, lambda: comparison_document(contests, details), json)
    check_balances(summaries)
