"""hpsim run"""

from hpsim.cli.options import AllowCode, Json, Language, Out, Sets, Source, Step, WeatherSources, overrides


def command(
    scenario: Source,
    weather: WeatherSources = None,
    step: Step = None,
    sets: Sets = None,
    out: Out = None,
    language: Language = None,
    allow_code: AllowCode = False,
    json: Json = False,
) -> None:
    """Simulate a plant and show what its heat costs."""
    from hpsim import load, run
    from hpsim.cli.runs import hand_over

    hand_over(run(load(scenario, overrides(sets, step, language), weather=weather)), json, out)
