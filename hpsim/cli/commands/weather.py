"""hpsim weather"""

from pathlib import Path
from typing import Annotated, Any

import typer

from hpsim.cli.options import Json, overrides
from hpsim.errors import InputError, SettingError


def command(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE...", help="Weather files to join, a town or a climate.")
    ] = None,
    period: Annotated[
        str | None, typer.Option("--period", metavar="YEARS", help="Use a part, such as 1971, 1970/71 or 1961..1990.")
    ] = None,
    fill_from: Annotated[
        str | None, typer.Option("--fill-from", metavar="CLIMATE", help="Take what the files lack from this.")
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Give a setting of [weather], such as units.wind_speed=km/h."),
    ] = None,
    save_climate: Annotated[
        Path | None, typer.Option("--save-climate", metavar="FILE", help="Save monthly figures as a climate file.")
    ] = None,
    fetch: Annotated[
        tuple[float, float] | None,
        typer.Option("--fetch", metavar="LAT LON", help="Get a typical year from PVGIS, and save it as --out."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Write the results here. With --fetch, the file to make."),
    ] = None,
    json: Json = False,
) -> None:
    """Show the weather of a file or a town, or fetch a file."""
    from hpsim.cli.output import deliver
    from hpsim.documents.csv_text import csv_text
    from hpsim.inputs.files import anchored
    from hpsim.report.weather import climate_text, weather_document
    from hpsim.scenario.layers import Layer, merged, override_layers
    from hpsim.weather.settings import weather_table
    from hpsim.weather.survey import survey

    if fetch:
        files, out = [str(_fetched(fetch, files, out))], None
    if not files:
        raise InputError("Name a weather file, a town or a climate, or give --fetch LAT LON --out FILE.")
    flags: dict[str, Any] = {key: value for key, value in (("period", period), ("fill_from", fill_from)) if value}
    changes = {key.removeprefix("weather."): value for key, value in overrides(sets).items()}
    table = merged([Layer("", weather_table(files) | anchored(flags, Path.cwd())), *override_layers(changes, "")])
    try:
        found = survey(table)
    except SettingError as error:
        flag = f"--{error.key.replace('_', '-')}" if error.key in flags else f"--set {error.key}"
        raise InputError(f"{flag} {error.problem}") from None
    if save_climate:
        _save(
            save_climate if save_climate.suffix.lower() == ".toml" else Path(f"{save_climate}.toml"),
            climate_text(found.climate()),
        )
    hours = found.weather.hours.rename_axis("time")
    deliver(found.data, lambda: weather_document(found), json, out, lambda: {"hours.csv": csv_text(hours, index=True)})


def _fetched(position: tuple[float, float], files: list[str] | None, out: Path | None) -> Path:
    from hpsim.weather.fetching import fetch_typical_year

    if files or not out or out.suffix.lower() in (".toml", ".xlsx"):
        raise InputError("--fetch reads no file, and needs one to make, as in --fetch 59.33 18.07 --out stockholm.csv.")
    _save(out, fetch_typical_year(*position, out.suffix))
    return out


def _save(path: Path, text: str) -> None:
    from hpsim.cli.output import save

    save(path.parent, {path.name: text})
