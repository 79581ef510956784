"""What a setting is, by its place in a scenario: its type, its label and its unit."""

import inspect
import re
from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hpsim.documents.settings import unit_for, words
from hpsim.errors import InputError
from hpsim.scenario.component_types import component_class, settings_model
from hpsim.scenario.layers import Tables
from hpsim.scenario.model import ScenarioFile
from hpsim.units import label_in, split_unit

Model = type[BaseModel]

# Beside those that the reports give in per cent.
_SHARES = re.compile(
    r"(?:\w+_)?efficiency|effectiveness|relative_humidity|heat_recovery|shading|blinds|(?:wind_)?shelter|absorptance"
    r"|ground_albedo|wetness|ice_fraction_limit|open|on|weight"
)
_A_SHARE = re.compile(r"(?<![\w.])(0\.\d+|[01])(?![\w%]|\.\d| %)")


def kinds_of(annotation: Any) -> Iterator[Any]:
    """Yield the types that a setting may have, without None."""
    if get_origin(annotation) is Annotated:
        yield from kinds_of(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from kinds_of(each)
    elif annotation is not NoneType:
        yield annotation


def is_model(kind: Any) -> bool:
    return isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, BaseModel)


def model_for(annotation: Any, written: Any) -> Model | None:
    """Return the model of a setting's table. Of two, one is for a file and the other for typed figures."""
    models = [kind for kind in kinds_of(annotation) if is_model(kind)]
    has_file = isinstance(written, dict) and "file" in written
    return min(models, key=lambda model: ("file" in model.model_fields) != has_file, default=None)


def along(tables: Tables, path: tuple[str, ...]) -> Iterator[tuple[FieldInfo | None, Model | None]]:
    """Yield each key's field, or None for a user's name, and the model of its table. Stop at an unknown key."""
    model: Model | None = ScenarioFile
    members: Any = None  # the type of what the names or the numbers of a list stand for
    table: Any = tables
    for depth, key in enumerate(path):
        table = table.get(key) if isinstance(table, dict) else None
        if depth == 1 and path[0] == "components":
            if not isinstance(table, dict) or (model := _model_of_part(table)) is None:
                return
            yield None, model
        elif model is not None and key in model.model_fields:
            info = model.model_fields[key]
            model, members = model_for(info.annotation, table), _members(info.annotation)
            yield info, model
        elif members is not None:
            model, members = model_for(members, table), _members(members)
            yield None, model
        else:
            return


def model_at(tables: Tables, path: tuple[str, ...]) -> Model | None:
    """Return the model of the table at a path, if there is one."""
    steps = list(along(tables, path))
    return steps[-1][1] if steps and len(steps) == len(path) else None


def label_and_help(key: str, meaning: str) -> tuple[str, str]:
    """Return a setting's label and its help. A meaning that opens with no short label is all help.

    >>> label_and_help("min_chilled_c", "Lowest chilled water temperature (assumed)")
    ('Lowest chilled water temperature', 'The default is assumed')
    >>> label_and_help("span_m", "Span (axis to axis). Unset: the width")
    ('Span', 'Axis to axis. Unset: the width')
    """
    label = label_in(meaning)
    if not label or len(label) > 60 or re.search(r"[_;:]", label):
        return words(split_unit(key)[0]), meaning
    help_text = meaning.removeprefix(label).lstrip(". ")
    if remark := re.match(r"\(([^()]*)\)", help_text):
        sentence = "The default is assumed" if remark[1] == "assumed" else remark[1][:1].upper() + remark[1][1:]
        help_text = sentence + help_text[remark.end() :]
    return label, help_text


def help_of(key: str, meaning: str) -> str:
    """Return the help below a setting's field.

    >>> help_of("vat", "VAT. It is on the whole bill: 0.01 is 1 %"), help_of("efficiency", "Efficiency. Unset: 0.8")
    ('It is on the whole bill', 'Unset: 80 %')
    """
    text = label_and_help(key, meaning)[1]
    return (
        in_percent(re.sub(r"(?:: |^)-?0\.\d+ is -?[\d.]+ %(?:/K.*)?", "", text))
        if unit_in_form(key).startswith("%")
        else text
    )


def in_percent(text: str) -> str:
    """Return a text with each share in it in per cent."""
    return _A_SHARE.sub(lambda share: f"{float(share[0]) * 100:g} %", text)


def about(cls: type) -> str:
    """Return what a type of part is, in a sentence or two."""
    return " ".join((inspect.getdoc(cls) or "").split("\n\n")[0].split())


def unit_in_form(key: str, currency: str = "") -> str:
    """Return the unit beside a field.

    >>> [unit_in_form(key, "EUR") for key in ("pump_efficiency", "price_per_kwh", "shares", "peaks_per_month")]
    ['%', 'EUR/kWh', '', '']
    """
    if key == "power_change_per_k":
        return "%/K"
    if key in ("shares", "peaks_per_month", "use_hours", "use_days", "degree_days"):
        return ""
    if key in ("grant", "rebate_per_year", "investment"):
        return currency + "/year" * key.endswith("_year")
    return "%" if _SHARES.fullmatch(key) else unit_for(key, currency)


def _model_of_part(table: Mapping[str, Any]) -> Model | None:
    kind = table.get("type")
    try:
        return settings_model(component_class(kind)) if isinstance(kind, str) else None
    except InputError:
        return None


def _members(annotation: Any) -> Any:
    for kind in kinds_of(annotation):
        if get_origin(kind) in (dict, tuple):
            return get_args(kind)[get_origin(kind) is dict]
    return None
