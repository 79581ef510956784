import ast
import re
from functools import cache
from pathlib import Path

import pytest

import hpsim
from hpsim.engine.accounts import ACCOUNTS
from hpsim.engine.component import declaration
from hpsim.scenario.component_types import built_in_names, component_class

PACKAGE = Path(hpsim.__file__).parent
# A module may import from its own line and from those below it.
LAYERS = [
    {"cli", "__main__"},
    {"app", "validation"},
    {"api"},
    {"report"},
    {"studies", "design"},
    {"projects"},
    {"simulation"},
    {"scenario"},
    {"economics", "components"},
    {"weather"},
    {"catalogue", "series", "declare"},
    {"engine", "tables"},
    {"physics", "documents"},
    {"inputs"},
    {"errors", "units"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


@cache
def nodes_in(path):
    kinds = ast.Import | ast.ImportFrom | ast.Constant
    return [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, kinds)]


def imports():
    """Yield each module of hpsim with each part of hpsim that it imports, at its top or within a function."""
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for node in nodes_in(path):
            names = [each.name for each in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
            for name in [f"{node.module}.{each}" for each in names] if isinstance(node, ast.ImportFrom) else names:
                if name.startswith("hpsim.") and module != "__init__":
                    name = hpsim._HOMES.get(name.split(".")[1], name)
                    yield module, name.split(".")[1]


def test_imports_run_one_way():
    upwards = {
        (module, part)
        for module, part in imports()
        if part != "__version__" and LEVEL[part] < LEVEL[module.split(".")[0]]
    }
    assert upwards == set()


def test_physics_knows_nothing_else():
    assert {part for module, part in imports() if module.startswith("physics")} == {"physics", "units"}


def test_the_public_interface_is_what_the_manual_says():
    manual = (PACKAGE.parent / "docs/python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `hpsim\.(\w+)", manual, re.MULTILINE)) == {*hpsim.__all__, "declare"}
    assert all(getattr(hpsim, name).__doc__ for name in hpsim.__all__)


def test_documents_know_nothing_of_plants():
    used = {part for module, part in imports() if module.startswith("documents")}
    assert used <= {"documents", "inputs", "errors", "units", "__version__"}


@pytest.mark.parametrize("folder", ["report", "engine", "app"])
def test_no_type_of_component_is_named_in(folder):
    words = {
        node.value
        for path in (PACKAGE / folder).rglob("*.py")
        for node in nodes_in(path)
        if isinstance(node, ast.Constant)
    }
    if folder == "app":
        words -= {"building"}  # it asks for the key of that name in [report]
    assert words & set(built_in_names()) <= set(ACCOUNTS)  # district heating is a total of the summary too
    assert [module for module, part in imports() if module.startswith(folder) and part == "components"] == []


def test_no_built_in_component_looks_inside_a_neighbour():
    sources = {path.name: path.read_text(encoding="utf-8") for path in (PACKAGE / "components").rglob("*.py")}
    assert [name for name, source in sources.items() if ".peers" in source] == []


@pytest.mark.parametrize("name", built_in_names())
def test_each_setting_has_a_label_of_its_own_that_a_client_can_read(name):
    labels = [field.label for field in declaration(component_class(name)).with_role("parameter", "input").values()]
    assert len(set(labels)) == len(labels)
    assert [label for label in labels if len(label) > 60 or re.search(r"[_;:]", label)] == []
