"""hpsim new"""

from pathlib import Path
from typing import Annotated

import typer

from hpsim.bundled import bundled
from hpsim.cli.options import Json
from hpsim.errors import InputError, suggest
from hpsim.files import read_text, write_file


def command(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The scenario file to make.")] = Path("plant.toml"),
    template: Annotated[
        str, typer.Option("--from", metavar="SCENARIO", help="The ready scenario to copy.")
    ] = "ice-store-evp",
    json: Json = False,
) -> None:
    """Start a scenario file of your own from a ready one."""
    from hpsim.cli.output import as_json

    ready = bundled("scenarios")
    if template not in ready:
        raise InputError(f"--from {template} is not a ready scenario. {suggest(template, ready)}")
    path = file if file.suffix.lower() == ".toml" else Path(f"{file}.toml")
    if path.exists():
        raise InputError(f"{path} exists already, and is left as it is. Choose another name.")
    write_file(path, read_text(ready[template]))
    if json:
        typer.echo(as_json({"file": str(path), "from": template}), nl=False)
    else:
        typer.echo(f"Wrote {path}. Edit it, then: hpsim run {path}", err=True)
