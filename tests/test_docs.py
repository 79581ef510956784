"""Follows the manual: each page's commands and examples run in order, in an empty folder."""

import re
import shlex
from pathlib import Path

import pytest

from manual.reference import components_page, settings_page

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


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
            for line in code.replace("\\\n", " ").splitlines():
                words = shlex.split(line, comments=True)
                if words[:1] == ["hpsim"]:
                    outcome = cli(*words[1 : words.index(">") if ">" in words else None])
                    assert outcome.status == 0, f"{line}: {outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_up_to_date():
    for name, page in {"components.md": components_page, "settings.md": settings_page}.items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page(), "run make docs"


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [
        name_of(page)
        for page in PAGES
        if page.name != "README.md" and f"({page.relative_to(ROOT).as_posix()})" not in readme
    ] == []
