"""A sketch of each plant that the page on systems shows, drawn from its own lines."""

import re
import tomllib

import hpsim
from hpsim.report.diagram import plant_svg
from hpsim.scenario.model import definition
from tools.manual import DOCS

FOLDER = DOCS / "pictures"


def sketches() -> dict[str, str]:
    """Return each sketch by the name of its file."""
    page = (DOCS / "systems.md").read_text(encoding="utf-8")
    sources = {name: name for name in re.findall(r"\(pictures/([\w-]+)\.svg\)", page)}  # a ready plant, or else:
    for name, code in re.findall(r"^# ([\w-]+)\.toml\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        sources[name] = tomllib.loads(code)
    return {f"{name}.svg": _as_file(plant_svg(definition(hpsim.load(source)))) for name, source in sources.items()}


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
