"""A sketch of each plant that the page on systems shows, drawn from its own lines."""

import re
import tempfile
from pathlib import Path

import hpsim
from hpsim.report.diagram import plant_svg
from hpsim.scenario.model import definition
from tools.manual import DOCS

FOLDER = DOCS / "pictures"


def sketches() -> dict[str, str]:
    """Return each sketch by the name of its file."""
    page = (DOCS / "systems.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"^# ([\w-]+)\.toml\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    drawn = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, code in files.items():
            Path(folder, f"{name}.toml").write_text(code, encoding="utf-8")
        for name in re.findall(r"\(pictures/([\w-]+)\.svg\)", page):
            source = Path(folder, f"{name}.toml") if name in files else name  # or else a ready plant
            drawn[f"{name}.svg"] = _as_file(plant_svg(definition(hpsim.load(source))))
    return drawn


def _as_file(svg: str) -> str:
    width, height = re.search(r'viewBox="0 0 (\S+) (\S+)"', svg).groups()
    frame = (
        f'xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="Helvetica,Arial,sans-serif"'
    )
    return re.sub(r'style="[^"]*">', f'{frame}><rect width="100%" height="100%" fill="#fff"/>', svg, count=1) + "\n"


def draw_plants() -> None:
    """Write every sketch."""
    FOLDER.mkdir(exist_ok=True)
    for name, svg in sketches().items():
        (FOLDER / name).write_text(svg, encoding="utf-8")
