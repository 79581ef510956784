"""A scenario as it was run: one file that extends nothing, with copies of the files that it read."""

from pathlib import Path
from typing import Any

import tomli_w

from hpsim import __version__
from hpsim.engine.component import declaration
from hpsim.inputs.files import code_in
from hpsim.scenario.layers import merged
from hpsim.scenario.model import FORMAT, Scenario, definition


def as_run(scenario: Scenario) -> dict[str, str | bytes]:
    """Return ``scenario.toml`` and the files in ``inputs`` that it names, by their paths in the folder of results."""
    copies: dict[Path, str] = {}

    def copied(path: Path) -> str:
        taken = path not in copies and f"inputs/{path.name}" in copies.values()
        return copies.setdefault(path, f"inputs/{len(copies)}/{path.name}" if taken else f"inputs/{path.name}")

    def portable(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: portable(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return [portable(each, key) for each in value]
        if key == "file" and Path(value).is_file():
            return copied(Path(value))
        if key == "type" and (code := code_in(value)) and Path(code[0]).is_file():
            return f"{copied(Path(code[0]))}:{code[1]}".rstrip(":")
        return declaration(value).type_name if isinstance(value, type) else value

    tables = portable({"format": FORMAT} | merged(definition(scenario).layers))
    text = f"# The scenario as hpsim {__version__} ran it.\n{tomli_w.dumps(tables)}"
    return {"scenario.toml": text} | {place: path.read_bytes() for path, place in copies.items()}
