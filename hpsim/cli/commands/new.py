"""hpsim new"""

import datetime
import os
import re
import sys
import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from hpsim.cli.options import Json, Language
from hpsim.errors import InputError, blamed, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import anchored, read_text, write_file
from hpsim.inputs.numerals import number, open_mark, tidy

USUAL_TEMPLATE = "flats-air"
_PANEL = "A project"
_QUESTIONS = {
    "place": "The nearest town",
    "use": "The building's use: dwelling, office, school, kindergarten or care_home",
    "heating": "Today's heating: oil, gas, pellets, electricity or district_heating",
    "bills": "A file of bills, or last year's total with its unit, such as 42 m3",
    "currency": "The currency. The kits have example prices in SEK and EUR",
    "price": "Today's price of a kWh bought, without VAT",
    "electricity_price": "The price of a kWh of electricity, without VAT",
    "options": "The options: kits with commas between them, and + within one",
}


def _flag(key: str, metavar: str, words: str = "") -> Any:
    name = f"--{key.replace('_', '-')}"
    return typer.Option(name, metavar=metavar, help=f"{words or _QUESTIONS[key]}.", rich_help_panel=_PANEL)


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The file to make: project.toml, plant.toml or ground.toml by default."),
    ] = None,
    template: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="SCENARIO", help="The ready scenario or ground case to copy. Default: flats-air."
        ),
    ] = None,
    project: Annotated[
        bool, typer.Option("--project", help="Write a project, and ask for what is not given.", rich_help_panel=_PANEL)
    ] = False,
    place: Annotated[str | None, _flag("place", "TOWN")] = None,
    use: Annotated[str | None, _flag("use", "USE")] = None,
    heating: Annotated[str | None, _flag("heating", "FUEL")] = None,
    bills: Annotated[str | None, _flag("bills", "FILE")] = None,
    currency: Annotated[str | None, _flag("currency", "SEK")] = None,
    price: Annotated[str | None, _flag("price", "PRICE")] = None,
    electricity_price: Annotated[str | None, _flag("electricity_price", "PRICE")] = None,
    options: Annotated[str | None, _flag("options", "A,B+C")] = None,
    client: Annotated[str | None, _flag("client", "NAME", "For whom the decision is made")] = None,
    author: Annotated[str | None, _flag("author", "NAME", "Who makes it")] = None,
    language: Language = None,
    json: Json = False,
) -> None:
    """Write a project from a building's bills, or copy a ready plant or ground case to a file that you can edit."""
    from hpsim.documents.json_text import as_json

    given = {"place": place, "use": use, "heating": heating, "bills": bills, "currency": currency, "price": price}
    given |= {"electricity_price": electricity_price, "options": options}
    report = {key: text for key, text in {"client": client, "author": author, "language": language}.items() if text}
    if project or report or any(each is not None for each in given.values()):
        if template:
            raise InputError("--from copies a ready file, so it has no place beside a project's flags. Remove it.")
        path = _free(file or Path("project"))
        text = _project(path, given, report, may_ask=project or sys.stdin.isatty())
        next_step = f"compare {path} --size --out results"
    else:
        template = template or USUAL_TEMPLATE
        text, usual_name, next_command = _ready(template)
        path = _free(file or Path(usual_name))
        next_step = f"{next_command} {path}"
    write_file(path, text)
    if json:
        typer.echo(as_json({"file": str(path), "from": template}), nl=False)
    else:
        typer.echo(f"Wrote {path}. Edit it, then: hpsim {next_step}", err=True)


def _free(file: Path) -> Path:
    path = file if file.suffix.lower() == ".toml" else Path(f"{file}.toml")
    if path.exists():
        raise InputError(f"{path} exists already, and is left as it is. Choose another name.")
    return path


def _ready(template: str) -> tuple[str, str, str]:
    """Return a ready file's text, the usual name of its copy, and the command that runs it."""
    from hpsim.design.ground.ready import ready_cases

    plants = {name: read_text(path) for name, path in bundled("scenarios").items()}
    ready = ready_cases() | plants
    if template not in ready:
        raise InputError(f"--from {template} is not a ready scenario. {suggest(template, ready)}")
    return (ready[template], "plant", "run") if template in plants else (ready[template], "ground", "ground")


def _project(path: Path, given: dict[str, str | None], report: dict[str, str], may_ask: bool) -> str:
    """Return the text of a project that loads."""
    from hpsim.projects.drafting import USUAL_OPTIONS, Answers, heating_named, project_text
    from hpsim.projects.loading import load

    def answer(key: str, usual: str | None = None) -> str:
        if (text := given[key]) is None and may_ask:
            text = typer.prompt(_QUESTIONS[key], default=usual, err=True)
        if (text := text or usual) is None:
            raise InputError(f"--{key.replace('_', '-')} is missing. {_QUESTIONS[key]}. --project asks for it.")
        return text.strip()

    def price(key: str) -> float:
        if (found := number(tidy(text := answer(key)))) is None:
            raise InputError(f"--{key.replace('_', '-')} must be a number such as 1.45, not {text!r}.")
        return found

    place, use, heating = answer("place"), answer("use", "dwelling"), heating_named(answer("heating"))
    bills, currency = _bills(answer("bills"), path.parent), answer("currency", "SEK").upper()
    if heating == "electricity":
        given["price"] = given["price"] or given["electricity_price"]
    today = price("price")
    electricity = today if heating == "electricity" else price("electricity_price")
    options = [each for each in answer("options", ",".join(USUAL_OPTIONS)).split(",") if each.strip()]
    text = project_text(Answers(place, use, heating, bills, today, electricity, currency, options, report))
    try:
        load(anchored(tomllib.loads(text), path.parent.resolve()))
    except InputError as error:
        table, setting = blamed(error)[:3], blamed(error)[3:]
        if "file" not in bills or table != ("components", "building", "bills") or not setting:
            raise
        write_file(path, text)  # no flag can say how the bills are to be read
        raise InputError(f"Wrote {path}, but it needs an edit. {str(error).removeprefix('the scenario: ')}") from None
    return text


def _bills(text: str, folder: Path) -> dict[str, Any]:
    """Return the table for a file, by its path from the project's folder, or for last year's total."""
    if (file := Path(text).expanduser()).is_file():
        is_near = file.resolve().drive == folder.resolve().drive
        return {"file": Path(os.path.relpath(file, folder) if is_near else file.resolve()).as_posix()}
    found = re.fullmatch(r"(\d[\d\s.,]*?)\s*([^\W\d]+[3³]?)", text)
    if not found or (total := number(tidy(found[1]))) is None:
        raise InputError(f"--bills {text} is neither a file nor a total with its unit, such as 42 m3 or 310 MWh.")
    if open_mark(tidy(found[1])):
        raise InputError(f"--bills {text} can be read in two ways. Write it without a mark between the thousands.")
    return {"total": total, "unit": found[2], "year": datetime.date.today().year - 1}
