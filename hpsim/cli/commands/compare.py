"""hpsim compare"""

from typing import Annotated

import typer

from hpsim.cli.options import Json, Out, Sets, Step, WeatherSources, overrides


def command(
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO...", help="TOML files or ready scenarios.")],
    weather: WeatherSources = None,
    step: Step = None,
    sets: Sets = None,
    out: Out = None,
    json: Json = False,
) -> None:
    """Simulate several plants and show them side by side."""
    from hpsim import compare
    from hpsim.cli.runs import hand_over

    hand_over(compare(scenarios, overrides(sets, step), weather=weather), True, json, out)
