"""hpsim sweep"""

import math
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from json import dumps
from typing import Annotated, Any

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
from hpsim.cli.ranges import grid, varied

_VARY = "A setting and its values, as START:STOP:COUNT or a list, such as components.homes.dwellings=10:20:11."
_LIMIT = "A limit that the best row must keep, as for `hpsim size`. Repeatable. Default: source_holds and demand_met."
_COST = "The figure that is lowest in the best row. Default: the cost, as for `hpsim size`."


def command(
    context: typer.Context,
    scenario: Source,
    vary: Annotated[list[str] | None, typer.Option("--vary", metavar="KEY=VALUES", help=f"{_VARY} Repeatable.")] = None,
    figures: Figures = None,
    limits: Annotated[list[str] | None, typer.Option("--limit", metavar="LIMIT", help=_LIMIT)] = None,
    cost: Annotated[str | None, typer.Option("--cost", metavar="NAME", help=_COST)] = None,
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
    """Run every combination of some settings.

    A terminal shows the best row and the main figures. A file or a pipe gets the whole table as CSV.
    """
    from hpsim.studies.running.starting import helper_ahead

    values = varied(vary, grid)
    context.with_resource(helper_ahead(0 if scheduler else math.prod(map(len, values.values())), workers))

    from hpsim.cli.output import page_of, saving, show
    from hpsim.documents.csv_text import csv_text
    from hpsim.report.studies.sweep import best_sentence, sweep_document
    from hpsim.scenario.sizing import USUAL_LIMITS
    from hpsim.studies.limits import limits_of
    from hpsim.studies.question import whole_cost
    from hpsim.studies.rows import figure_name, table_in_parts, table_of
    from hpsim.studies.running.runner import RunOptions
    from hpsim.studies.statistics import named_figures
    from hpsim.studies.sweeping import best_row, swept
    from hpsim.studies.variants import Variants

    variants, kept = Variants(scenario, overrides(sets, step, language), weather), limits_of(limits or USUAL_LIMITS)
    named = named_figures([*(figures or ()), *([cost] if cost else ())], kept)
    example, rows = swept(variants, values, RunOptions(workers, scheduler, out), named)
    table = cache(lambda: table_of(rows))
    best = cache(lambda: best_row(rows, kept, figure_name(cost or whole_cost(example))))
    document = cache(lambda: sweep_document(example, table(), list(values), figures or (), best()))

    def files() -> dict[str, str]:
        summary = "".join(_json_lines(rows))
        return {"report.html": page_of(document()), "summary.json": summary, "table.csv": csv_text(table())}

    with saving(out, files):
        if json:
            sys.stdout.writelines(_json_lines(rows))
        elif sys.stdout.isatty():
            show(None, document, json_wanted=False)
        else:
            for number, part in enumerate(table_in_parts(rows)):
                sys.stdout.write(csv_text(part, header=number == 0))
            print(best_sentence(example, list(values), best(), len(rows)), file=sys.stderr)


def _json_lines(rows: Iterable[dict[str, Any]]) -> Iterator[str]:
    """Yield a JSON list with a row on each line, so that the whole is never in memory."""
    for number, row in enumerate(rows):
        yield f"{',' if number else '['}\n{dumps(row)}"
    yield "\n]\n"
