"""The base of every table of settings, and the wording of what is wrong with one."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, TypeVar, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator, model_validator

from hpsim.errors import SettingError, suggest
from hpsim.inputs.gaps import advice
from hpsim.inputs.numerals import number, open_mark, tidy
from hpsim.units import unit_of


class Settings(BaseModel):
    """A table that a user writes: unknown keys, NaN and infinity are refused."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_default=True,
        defer_build=True,
        coerce_numbers_to_str=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _take_keys_in_any_case(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.keys() <= (fields := cls.model_fields).keys():
            return given
        known = {key: str(key).lower() for key in given if key not in fields and str(key).lower() in fields}
        for key, name in known.items():
            if name in given:
                raise SettingError(name, f"is also written as {key}. Remove one of them.")
        return {known.get(key, key): value for key, value in given.items()}

    @field_validator("*", mode="before")
    @classmethod
    def _take_values_as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        """Refuse true for a number. Take a choice in any letter case, and a number in quotes with a decimal comma."""
        if not isinstance(value, bool | str) or not info.field_name:
            return value
        kinds, choices = _kinds_and_choices(cast(Any, cls), info.field_name)
        if isinstance(value, bool):
            if bool not in kinds and kinds & {int, float}:
                raise ValueError(f"must be a number, not {str(value).lower()}.")
        elif tidy(value) in choices:
            return choices[tidy(value)]
        elif str not in kinds and kinds & {int, float} and open_mark(tidy(value)) != ",":
            return value if number(tidy(value)) is None else number(tidy(value))
        return value


@cache
def _kinds_and_choices(model: type[BaseModel], name: str) -> tuple[set[Any], dict[str, str]]:
    kinds = list(_kinds_in(model.model_fields[name].annotation))
    choices = [
        each for kind in kinds if get_origin(kind) is Literal for each in get_args(kind) if isinstance(each, str)
    ]
    return {kind for kind in kinds if isinstance(kind, type)}, {each.lower(): each for each in choices}


S = TypeVar("S", bound=BaseModel)


def validated(model: type[S], table: Any, place: str = "", title: str = "") -> S:
    """Return a table as its model, or raise a SettingError for its first fault.

    ``place`` is the table's dotted key, and ``title`` what to call it when a key is unknown.
    """
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        fault: Any = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    path, table_model = _follow(model, fault["loc"])
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, SettingError):
        path, problem = [*path, cause.key], cause.problem
    elif fault["type"] == "extra_forbidden":
        owner = (title or place) if len(path) == 1 else path[-2]
        remedy = advice(path[-1]) + suggest(path[-1], table_model.model_fields)
        problem = f"is not a setting{f' of {owner}' if owner else ''}. {remedy}"
    else:
        problem = _problem(fault, table_model.model_fields.get(path[-1]) if path else None)
        problem += _percent_hint(fault, path[-1] if path else "")
    raise SettingError(".".join(filter(None, [place, *path])), problem)


def _kinds_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        if isinstance(argument, type) or get_args(argument):
            yield from _kinds_in(argument)


def _follow(model: type[BaseModel], location: tuple[int | str, ...]) -> tuple[list[str], type[BaseModel]]:
    """Return the keys that lead to a fault, without pydantic's labels, and the model of the table that holds it."""
    path: list[str] = []
    holder = inner = model
    for part in location:
        if isinstance(part, int):
            path[-1] += f"[{part + 1}]"
        elif not (path and ("[" in part or part in ("int", "float", "str", "bool", "constrained-float"))):
            path.append(part)
            holder = inner
            if part in holder.model_fields:
                kinds = _kinds_in(holder.model_fields[part].annotation)
                inner = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), holder)
    return path, holder


_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_KINDS = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "true or false",
    "string": "text in quotes",
    "list": "a list in square brackets",
    "tuple": "a list in square brackets",
    "dict": "a table",
    "model": "a table",
}


def _problem(fault: Any, field: Any) -> str:
    kind, given, context = fault["type"], fault["input"], fault.get("ctx", {})
    shown = repr(given) if len(repr(given)) < 60 else f"{repr(given)[:57]}..."
    if kind == "missing":
        return f"is missing{f' ({field.description})' if field and field.description else ''}. Add it."
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        choices = context["expected"].replace("'", "").replace(" or ", ", ").split(", ")
        return f"cannot be {shown}. {advice(str(given))}{suggest(str(given), choices)}"
    if kind in ("too_short", "too_long"):
        limit = f"least {context['min_length']}" if kind == "too_short" else f"most {context['max_length']}"
        count = context.get("actual_length") or len(given)
        commas = " Decimals take a point." * (count == 2 * context.get("max_length", 0) > 0)
        return f"must have at {limit} values, not {count}.{commas}"
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"must be {words} {context[bound]:g}, not {shown}."
    if expected := _KINDS.get(kind.split("_")[0]):
        return f"must be {expected}, not {shown}."
    return f"cannot be {shown}: {fault['msg']}."


def _percent_hint(fault: Any, key: str) -> str:
    """Return how to write a share that seems to be given in per cent, or nothing."""
    given, context = fault["input"], fault.get("ctx", {})
    if unit_of(key):
        return ""
    if fault["type"] == "float_parsing" and str(given).rstrip().endswith("%"):
        percent = number(tidy(str(given).rstrip().removesuffix("%")))
    elif (highest := context.get("le", context.get("lt", 2))) <= 1 and type(given) in (int, float):
        percent = given if 1 <= given <= 100 * highest else None
    else:
        return ""
    return "" if percent is None else f" Write {percent:g} % as {percent / 100:g}."
