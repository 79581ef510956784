"""hpsim calibrate"""

from typing import Annotated, Any

import typer

from hpsim.cli.options import AllowCode, Json, Language, Out, Sets, Source, WeatherSources, overrides
from hpsim.cli.ranges import bounds, varied
from hpsim.errors import InputError

_MEASURED = "The log: a table with dates or elapsed time. Repeat it to join files."
_MATCH = "A series and the log's column for it, such as rig.outlet_c=brine_out_c. Repeatable."
_VARY = "A setting to fit and its bounds, such as components.hoses.hose_length_m=100:800. Repeatable."
_READ = "How to read the log, such as time_zone=UTC or units.Power=kW. Repeatable."
_LEAVE_OUT = "The share at the end of the log that is kept from the fit, to test it."


def command(
    scenario: Source,
    measured: Annotated[list[str], typer.Option("--measured", metavar="FILE", help=_MEASURED)],
    match: Annotated[list[str], typer.Option("--match", metavar="SERIES=COLUMN", help=_MATCH)],
    vary: Annotated[list[str] | None, typer.Option("--vary", metavar="KEY=LOW:HIGH", help=_VARY)] = None,
    leave_out: Annotated[float, typer.Option("--leave-out", metavar="SHARE", help=_LEAVE_OUT)] = 0.25,
    read: Annotated[list[str] | None, typer.Option("--read", metavar="KEY=VALUE", help=_READ)] = None,
    weather: WeatherSources = None,
    sets: Sets = None,
    out: Out = None,
    language: Language = None,
    allow_code: AllowCode = False,
    json: Json = False,
) -> None:
    """Compare a plant with measurements, and fit settings.

    Without --vary, nothing is fitted.
    """
    ranges, columns = varied(vary, _range), _by_key(match, "--match", "SERIES=COLUMN, such as rig.outlet_c=brine_out_c")
    log: dict[str, Any] = {"file": measured}
    for key, value in _by_key(read or [], "--read", "KEY=VALUE, such as time_zone=UTC").items():
        table, _, heading = key.partition(".")
        by_column = bool(heading) and table in ("units", "where")
        if table in log and not (by_column and isinstance(log[table], dict)):
            raise InputError(f"--read {key} clashes with another {table}. Give only one of them.")
        log[table] = log.get(table, {}) | {heading: value} if by_column else value

    from hpsim.cli.output import deliver
    from hpsim.report.studies.calibration import calibration_document, calibration_files
    from hpsim.studies.calibrating.calibration import calibrated
    from hpsim.studies.variants import Variants

    study = calibrated(Variants(scenario, overrides(sets, language=language), weather), log, columns, ranges, leave_out)
    deliver(study.summary, lambda: calibration_document(study), json, out, lambda: calibration_files(study))


def _range(text: str) -> tuple[float, ...]:
    if text.count(":") != 1 or not isinstance(ends := bounds(text), tuple):
        raise InputError("needs LOW:HIGH, such as 100:800.")
    if ends[0] > ends[1]:
        raise InputError(f"has its bounds the wrong way round. Write the lower first: {ends[1]}:{ends[0]}.")
    return ends


def _by_key(options: list[str], flag: str, form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for option in options:
        key, _, value = (part.strip() for part in option.partition("="))
        if not key or not value:
            raise InputError(f"{flag} {option} needs the form {form}.")
        if key in found:
            raise InputError(f"{flag} has {key} twice. Remove one of them.")
        found[key] = value
    return found
