import ast
import re
from pathlib import Path

import hpsim

PACKAGE = Path(hpsim.__file__).parent
# A module may import from its own line and from those below it. Lone modules at the top of the package are last.
LAYERS = [
    {"cli", "__main__"},
    {"validation"},
    {"report"},
    {"studies", "design"},
    {"simulation"},
    {"scenario"},
    {"economics", "components"},
    {"weather"},
    {"catalogue", "declare"},
    {"engine", "tables"},
    {"physics"},
    {"settings", "files", "bundled", "errors", "memo", "units", "dates", "numerals", "typed_toml"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports():
    """Yield each module of hpsim with each part of hpsim that it imports, at its top or within a function."""
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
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
    assert upwards == {("simulation.result", "report")}  # a result draws itself in a notebook


def test_physics_knows_nothing_else():
    assert {part for module, part in imports() if module.startswith("physics")} == {"physics", "units"}


def test_the_public_interface_is_what_the_manual_says():
    manual = (PACKAGE.parent / "docs/python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `hpsim\.(\w+)", manual, re.MULTILINE)) == {*hpsim.__all__, "declare"}
    assert all(getattr(hpsim, name).__doc__ for name in hpsim.__all__)
