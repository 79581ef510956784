"""Follows the manual: each page's commands and examples run in order, in an empty folder."""

import re
import shlex
from pathlib import Path

import pytest

from hpsim.report.listing import described
from hpsim.report.schema import scenario_schema
from hpsim.scenario.component_types import built_in_names, component_class
from tools.manual import DOCS
from tools.manual.navigation import contents
from tools.manual.plots.plants import sketches
from tools.manual.reference import components_page, settings_page
from tools.manual.site import build_site

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
WITHIN_MYST = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning:myst_parser")


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_commands_and_examples_run(page, cli, tmp_path):
    names = {"__name__": "manual"}
    for language, code in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    ):
        if language == "toml" and (file := re.match(r"# ([\w-]+\.toml)\n", code)):
            (tmp_path / file[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in code.splitlines():
                words = shlex.split(line, comments=True)
                if words[:1] == ["hpsim"]:
                    outcome = cli(*words[1 : words.index(">") if ">" in words else None])
                    assert outcome.status == 0, f"{line}: {outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_commands_run_in_the_shells_of_windows_too(page):
    """cmd.exe and PowerShell continue no line after a backslash, and cmd.exe keeps single quotes and comments."""
    blocks = re.findall(r"^```(?:sh|text)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    commands = [line for block in blocks for line in block.splitlines() if re.match(r"(\w+=\S+ )?hpsim ", line)]
    assert [line for line in commands if re.search(r"\\$|'| #|^\w+=", re.sub(r'"[^"]*"', "", line))] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", sorted(DOCS.glob("models/*.md")), ids=name_of)
def test_a_models_page_has_its_pictures_equations_and_limits(page):
    pictures = [f"(pictures/{page.stem}-sketch.svg)", f"(pictures/{page.stem}-year.png)"]
    parts = [*pictures, "## Equations", "## Validation", "**Not validated:**", "## Limits"]
    assert [part for part in parts if part not in page.read_text(encoding="utf-8")] == []


def test_every_picture_is_small_and_shown():
    pages = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("models/*.md"))
    pictures = list(DOCS.glob("models/pictures/*"))
    assert [each.name for each in pictures if f"(pictures/{each.name})" not in pages] == []
    assert [each.name for each in pictures if each.stat().st_size > 60_000] == []


def test_the_reference_is_up_to_date():
    for name, page in {"components.md": components_page, "settings.md": settings_page}.items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page(), "run make docs"
    assert {each.name: each.read_text(encoding="utf-8") for each in DOCS.glob("pictures/*.svg")} == sketches()


def test_the_reference_has_every_key():
    components, settings = components_page(), settings_page()
    sections = dict(re.findall(r"^## (.+?)\n(.*?)(?=^## |\Z)", components, re.DOTALL | re.MULTILINE))
    shared = {title.lower(): text for title, text in sections.items()}
    for name in built_in_names():
        own = sections[name]
        text = own + "".join(shared[title] for title in re.findall(r"\[([^]]+)\]\(#", own))
        data = described(component_class(name))
        keys = {each["name"] for kind in ("settings", "series", "summary") for each in data[kind]} - {"label"}
        assert [key for key in keys if f"`{key}`" not in text] == [], name
    keys = {key for table in scenario_schema()["$defs"].values() for key in table.get("properties", ())}
    assert [key for key in keys if f"`{key}`" not in components + settings] == []


def test_the_index_leads_to_every_page_once():
    sections = contents((DOCS / "index.md").read_text(encoding="utf-8"))
    listed = [DOCS / file for entries in sections.values() for _, file in entries]
    assert sorted([DOCS / "index.md", *listed]) == sorted(DOCS.rglob("*.md"))


@WITHIN_MYST
def test_the_site_builds_without_warnings_and_loads_nothing_from_the_network(tmp_path):
    assert build_site(DOCS, tmp_path) == ""
    assert "slush" in (tmp_path / "searchindex.js").read_text(encoding="utf-8")
    remote = re.compile(r"""(?:src=|<link [^>]*href=|url\(|@import )["']?(?:https?:)?//""")
    files = [*tmp_path.rglob("*.html"), *tmp_path.rglob("*.css")]
    assert [file.name for file in files if remote.search(file.read_text(encoding="utf-8"))] == []


@WITHIN_MYST
def test_the_site_warns_of_dead_links(tmp_path):
    pages = tmp_path / "pages"
    pages.mkdir()
    (pages / "index.md").write_text("# Manual\n\n## Start\n\n- [Page](page.md)\n")
    (pages / "page.md").write_text("# Page\n\n[a](no-page.md) [b](index.md#no-heading) ![c](no-picture.png)\n")
    warnings = build_site(pages, tmp_path / "site")
    assert all(name in warnings for name in ("no-page", "no-heading", "no-picture"))
