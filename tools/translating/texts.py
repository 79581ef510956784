"""Finds every English text that a report or the app can show."""

import ast
import re
import string
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import jinja2
from jinja2 import nodes
from pydantic import BaseModel

import hpsim
from hpsim.app.editing.fields import about, help_of, is_model, label_and_help
from hpsim.app.wording import SENTENCE_END, is_telling
from hpsim.catalogue.entry import Entry, entries
from hpsim.documents.blocks import Verbatim
from hpsim.documents.settings import choice, words
from hpsim.documents.words import Words
from hpsim.engine.component import Declaration, declaration
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import read_toml
from hpsim.inputs.settings import Settings
from hpsim.projects.drafting import HEATINGS
from hpsim.report.component_charts import curve_label
from hpsim.report.studies.names import finding_in
from hpsim.scenario.component_types import built_in_names, component_class, settings_model
from hpsim.scenario.model import ScenarioFile
from hpsim.units import label_in
from hpsim.weather.quantities import QUANTITIES

PACKAGE = Path(hpsim.__file__).parent
# The validation's tables are in English only.
_NOT_TRANSLATED = ("validation",)
# Tables of a ready scenario whose keys are names that someone chose.
_NAMED = ("components", "investments", "time_of_use", "layers", "blocks", "boards", "pipes", "boundaries")
# The app recognises the sentences of these modules in a message, and translates them.
_REFUSING = (
    "errors.py",
    "inputs/*.py",
    "tables/**/*.py",
    "series/*.py",
    "weather/**/*.py",
    "catalogue/*.py",
    "components/**/*.py",
    "economics/*.py",
    "projects/*.py",
    "documents/logo.py",
    "app/uploads.py",
)
_FOR_COMMANDS = (
    "components/brine_supply.py",
    "inputs/gaps.py",
    "series/brine_log.py",
    "series/logs.py",
    "weather/fetching.py",
    "weather/survey.py",
)
_WORDED_ELSEWHERE = (
    "say",
    "Field",
    "parameter",
    "incoming",
    "inflow",
    "outflow",
    "output",
    "warning",
    "figure",
    "state",
    "internal",
    "series",
)
# A regular expression, or a template for ``say``.
_NO_MESSAGE = re.compile(r"[|\\]|\(\?|\{\{\w|^ *\?|[a-z]\?$")

Found = Iterator[tuple[str, str]]


def texts() -> dict[str, str]:
    """Return each text, with the place where it is first found."""
    found: dict[str, str] = {}
    for text, place in (
        *_said(),
        *_of_the_app(),
        *_declared(),
        *_of_cases(),
        *_of_ready_files(),
        *_of_forms(),
        *_of_errors(),
    ):
        text = (text.template if isinstance(text, Words) else text).strip()
        if _has_words(text):
            found.setdefault(text, place)
    return {text: place for text, place in found.items() if f"{text}." not in found or " " not in text}


def _has_words(text: str) -> bool:
    bare = re.sub(r"\{[^}]*\}|\b(?:[kM]Wh?|kg|kPa|mm)\b", "", text)
    return bool(re.search(r"[^\W\d]{2}|“", bare))


def _said() -> Found:
    """Yield the templates of ``say``. One that is not written in the call must be assigned to a name in its file."""
    for path in sorted(PACKAGE.rglob("*.py")):
        source, place = path.read_text(encoding="utf-8"), path.relative_to(PACKAGE)
        if "say(" not in source or place.parts[0] in _NOT_TRANSLATED:
            continue
        tree = list(ast.walk(ast.parse(source)))
        calls = [each for each in tree if isinstance(each, ast.Call) and getattr(each.func, "id", "") == "say"]
        templates = [call.args[0] for call in calls]
        names = {each.id for each in templates if isinstance(each, ast.Name)}
        assigned = [each for each in tree if isinstance(each, ast.Assign)]
        templates += [each.value for each in assigned if getattr(each.targets[0], "id", "") in names]
        for template in sorted(templates, key=lambda each: each.lineno):
            if isinstance(template, ast.JoinedStr):
                raise ValueError(f"{place}:{template.lineno}: an f-string cannot be translated. Give say its values.")
            options = (template.body, template.orelse) if isinstance(template, ast.IfExp) else (template,)
            yield from ((each.value, place.as_posix()) for each in options if isinstance(each, ast.Constant))


def _of_the_app() -> Found:
    """Yield the texts that the app's templates give to ``t``."""
    for path in sorted(PACKAGE.glob("app/assets/*.html")):
        for call in jinja2.Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            if getattr(call.node, "name", "") == "t":
                text = call.args[0]
                options = (text.expr1, text.expr2) if isinstance(text, nodes.CondExpr) else (text,)
                yield from ((each.value, f"app/{path.name}") for each in options if isinstance(each, nodes.Const))


def _of_forms() -> Found:
    """Yield the labels and the help of the app's fields, and what each type and each catalogue's entry is."""
    for name in built_in_names():
        cls = component_class(name)
        yield from ((text, f"components/{name}.py") for text in (about(cls), *_of_form(settings_model(cls))))
    for key in ("weather", "simulation", "economics", "report"):
        yield from ((text, f"[{key}]") for text in _of_form(ScenarioFile.model_fields[key].annotation))


def _of_form(kind: Any, seen: tuple[type, ...] = ()) -> Iterator[str]:
    if not is_model(kind):
        yield from (text for each in get_args(kind) for text in _of_form(each, seen))
    elif kind not in seen:
        if issubclass(kind, Entry) and hasattr(kind, "shelf"):
            yield from (entry.get("description", "") for entry in entries(kind.shelf).values())
        for key, field in kind.model_fields.items():
            if not field.exclude and key not in ("format", "description", "label"):
                yield from (label_and_help(key, field.description or "")[0], help_of(key, field.description or ""))
                yield from _of_form(field.annotation, (*seen, kind))


def _of_errors() -> Found:
    """Yield each sentence that is written without ``say`` where users' files and settings are refused."""
    for path in sorted(path for pattern in _REFUSING for path in PACKAGE.glob(pattern)):
        if (place := path.relative_to(PACKAGE).as_posix()) not in _FOR_COMMANDS:
            for text in _plain_texts(ast.parse(path.read_text(encoding="utf-8"))):
                yield from ((sentence, place) for sentence in _sentences_in(text))


def _sentences_in(text: str) -> Iterator[str]:
    """Yield the whole sentences of a text. A value that stands for a sentence of its own is left out.

    >>> list(_sentences_in("{} Is {} right?{} Write {}{} rows. Or"))
    ['Is {a} right?', 'Write {a} rows.']
    """
    for sentence in SENTENCE_END.split(re.sub(r"(?:^|(?<=[.?]))(?: ?\{\})+(?= [A-Z])", "", text).strip()):
        is_whole = (
            sentence.endswith((".", "?", ": {}")) and " " in sentence and sentence.count(".") < sentence.count(" ") + 1
        )
        if is_whole and ("{" not in sentence or is_telling(sentence)):
            first, *rest = re.split(r"(?:\{\})+", sentence)
            yield first + "".join(
                f"{{{name}}}{words}" for name, words in zip(string.ascii_lowercase, rest, strict=False)
            )


def _plain_texts(node: ast.AST, opens_with_key: bool = True) -> Iterator[str]:
    """Yield the texts below a node, with {} for each value. One that begins in lower case follows a setting's key."""
    called = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
    if isinstance(node, ast.JoinedStr | ast.Constant):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(_escaped(each.value) if isinstance(each, ast.Constant) else "{}" for each in parts)
        if " " in text and not _NO_MESSAGE.search(text):
            yield "{setting} " * (opens_with_key and text[0].islower()) + text
    elif called not in _WORDED_ELSEWHERE:
        for child in ast.iter_child_nodes(node):
            if not (isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant)):  # a docstring
                yield from _plain_texts(child, called != "InputError")


def _escaped(text: Any) -> str:
    return str(text).replace("{", "{{").replace("}", "}}")


def _declared() -> Found:
    for name in built_in_names():
        yield from ((text, f"components/{name}.py") for text in _of_component(declaration(component_class(name))))
    for key in ("weather", "simulation", "economics", "control"):
        yield from ((text, f"[{key}]") for text in _of_kind(ScenarioFile.model_fields[key].annotation))


def _of_component(declared: Declaration) -> Iterator[str]:
    yield from (declared.type_label, words(declared.type_name))
    for key, field in declared.with_role(
        "parameter", "incoming", "inflow", "outflow", "output", "state", "profile"
    ).items():
        if key != "label":
            yield field.label
            yield from _of_kind(declared.kinds[key])
    for flag in declared.with_role("warning").values():
        yield from (flag.meaning, finding_in(flag.meaning) if flag.limit else "")
    yield from (figure.meaning for figure in declared.figures.values())
    for chart in declared.charts.values():
        yield chart.title
        yield from (text for curve in chart.curves for text in (curve_label(curve, declared), curve.panel))


def _of_cases() -> Found:
    for path in sorted(PACKAGE.glob("design/*/case.py")):
        module = import_module(f"hpsim.design.{path.parent.name}.case")
        models = [each for each in vars(module).values() if isinstance(each, type) and issubclass(each, Settings)]
        yield from ((text, f"design/{path.parent.name}/case.py") for model in models for text in _of_kind(model))


def _of_kind(kind: Any, seen: tuple[type, ...] = ()) -> Iterator[str]:
    """Yield the labels and the choices of a setting's type."""
    if get_origin(kind) is Literal:
        yield from _choices(get_args(kind))
    elif isinstance(kind, type) and issubclass(kind, BaseModel) and kind not in seen:
        if issubclass(kind, Entry) and hasattr(kind, "shelf"):
            yield from _choices(entries(kind.shelf))
        for key, field in kind.model_fields.items():
            if not field.exclude and key not in ("format", "description"):
                yield label_in(field.description or "")
                yield from _of_kind(field.annotation, (*seen, kind))
    else:
        yield from (text for each in get_args(kind) for text in _of_kind(each, seen))


def _choices(names: Any) -> Iterator[str]:
    for text in (choice(name) for name in names if isinstance(name, str)):
        if not isinstance(text, Verbatim):
            yield text.values["name"] if isinstance(text, Words) else text


def _of_ready_files() -> Found:
    for shelf in ("scenarios", "scenarios/ground", "weather"):
        for name, path in sorted(bundled(shelf).items()):
            tables = read_toml(path)
            own = [tables.get("name", name), tables.get("description", ""), tables.get("source", "")]
            yield from ((text, f"{shelf}/{path.name}") for text in (*own, *_names_in(tables)))
    for path in (bundled("kits") | bundled("kits/bases")).values():
        tables = read_toml(path)
        own = [
            tables.get("name", ""),
            tables.get("description", ""),
            *tables.get("checks", ()),
            *tables.get("price_checks", ()),
            *_names_in(tables),
        ]
        yield from ((text, f"kits/{path.name}") for text in own)
    yield from ((each.label.capitalize(), "weather/quantities.py") for each in QUANTITIES.values())
    yield from ((name, "projects/drafting.py") for name, *_ in HEATINGS.values())
    for path in sorted(PACKAGE.glob("design/*/*.toml")):
        tables = read_toml(path)
        yield from ((text, f"design/{path.parent.name}") for text in (tables["name"], *tables["plants"]))


def _names_in(tables: dict[str, Any]) -> Iterator[str]:
    for key, value in tables.items():
        if key == "label":
            yield value
        if isinstance(value, dict):
            yield from map(words, value if key in _NAMED else ())
            yield from _names_in(value)
