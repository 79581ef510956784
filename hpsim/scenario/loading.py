"""Loads a scenario: merges its layers, checks every table and the wiring, and reads the weather."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from hpsim.engine.component import Component, declaration
from hpsim.engine.network.planning import Member, wire
from hpsim.engine.wiring import Wiring, check_inputs
from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.files import code_in
from hpsim.inputs.formulas import is_formula, result_of
from hpsim.inputs.settings import validated
from hpsim.scenario.component_types import component_class, settings_model, type_names
from hpsim.scenario.layers import (
    OTHER_WEATHER,
    Layer,
    Tables,
    blaming,
    has_key,
    layers_of,
    merged,
    override_layers,
    value_at,
)
from hpsim.scenario.model import FORMAT, Definition, Part, Scenario, ScenarioFile, definition
from hpsim.scenario.own_code import allowing_code, class_in
from hpsim.scenario.proportions import check_proportions
from hpsim.weather.model import Weather
from hpsim.weather.reading import weather_from
from hpsim.weather.settings import Sources, weather_table

Source = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def load(
    source: Source | list[Layer],
    overrides: Mapping[str, Any] | None = None,
    *,
    weather: Weather | Sources | None = None,
    components: Iterable[type[Component]] = (),
    allow_code: bool = False,
) -> Scenario:
    """Return a scenario, as ``hpsim.load`` does. This one takes layers too, and knows nothing of options."""
    known = source if isinstance(source, Scenario) else None
    layers = layers_in(source)
    origin, overrides = layers[-1].origin, dict(overrides or {})
    if weather is not None:
        table = dict(weather.settings) if isinstance(weather, Weather) else weather_table(weather)
        layers = [*layers, Layer(origin, {"weather": table or None})]
        overrides = {key: value for key, value in overrides.items() if key not in OTHER_WEATHER}
    layers = [*layers, *override_layers(overrides, origin)]
    with blaming(layers), allowing_code(allow_code):
        tables = merged(layers)
        file = _checked_file(tables)
        parts = _parts(file, known, list(components))
        if following := dict.fromkeys(_displaced(parts, layers, tables, overrides)) | _implied(parts, tables):
            layers = [*layers, *override_layers(following, origin)]
            file = _checked_file(merged(layers))
            parts = _parts(file, known, list(components))
        wiring = wiring_of(file, parts)
        for name, part in parts.items():
            check_inputs(wiring, name, declaration(part.cls), part.settings)
        _check_expected(file, parts)
        check_proportions(parts)
        if weather is None and known and file.weather == definition(known).file.weather:
            weather = known.weather
        elif not isinstance(weather, Weather) or tables.get("weather", {}) != weather.settings:
            weather = _weather(tables.get("weather"), given=weather is not None)
        scenario = Scenario(file.name, weather, Definition(file, parts, wiring, layers))
        if file.economics:
            file.economics.units(scenario.setting, "economics")  # refuses a per that counts nothing
    return scenario


def wiring_of(file: ScenarioFile, parts: Mapping[str, Part]) -> Wiring:
    """Return a plant's wiring, which it shares with all plants of its shape."""
    members = [Member(name, part.cls, str(part.settings.get("serves", "all"))) for name, part in parts.items()]
    return wire(members, file.plant.connections)


def layers_in(source: Any) -> list[Layer]:
    """Return the layers of a source, and read them only if that has not been done."""
    if isinstance(source, list) and {type(each) for each in source} == {Layer}:
        return source
    return definition(source).layers if isinstance(source, Scenario) else layers_of(source)


def with_layers(scenario: Scenario, layers: Iterable[Layer]) -> Scenario:
    """Return a scenario with further tables on top of its own."""
    inside = definition(scenario)
    return load(replace(scenario, _definition=replace(inside, layers=[*inside.layers, *layers])))


def _checked_file(tables: Tables) -> ScenarioFile:
    if isinstance(tables.get("format"), int) and tables["format"] > FORMAT:
        raise SettingError("format", f"is {tables['format']}, and this hpsim reads up to {FORMAT}. Upgrade hpsim.")
    if "section" in tables:
        raise SettingError("section", "belongs to a ground case, not to a plant's scenario. Use `hpsim ground`.")
    investments = value_at(tables, "economics.investments") if "options" in tables else None
    for name, item in investments.items() if isinstance(investments, dict) else ():
        if not has_key(item, "price"):
            raise SettingError(
                f"economics.investments.{name}",
                "has no price, and is an investment in today's heating. If it is a kit's, begin it with all_options.",
            )
    return validated(ScenarioFile, tables, title="a scenario")


def _check_expected(file: ScenarioFile, parts: dict[str, Part]) -> None:
    """Refuse a warning that a part does not have, or that means that it is overloaded."""
    for key in file.plant.expected:
        name, _, flag = key.partition(".")
        if name in parts:
            declared = declaration(parts[name].cls)
            flags = [each for each, field in declared.with_role("warning").items() if not field.limit]
            flags += [each for each, remark in declared.remarks.items() if remark.warns]
            if flag not in flags:
                raise SettingError("plant.expected", f"has {key}, which cannot be expected. {suggest(flag, flags)}")


def _parts(file: ScenarioFile, known: Scenario | None, own: list[type[Component]]) -> dict[str, Part]:
    """Check each component's table. Those of a loaded scenario that are unchanged are not read again."""
    old = definition(known) if known else None
    own = [*(part.cls for part in old.parts.values()), *own] if old else own
    loaded = {table["type"]: old.parts[name].cls for name, table in old.file.components.items()} if old else {}

    def class_of(kind: Any) -> type[Component]:
        if not (code := code_in(kind)):
            return component_class(kind, own)
        return loaded.get(kind) or class_in(Path(code[0]), code[1])

    plain = {
        name: old.parts[name] if old and table == old.file.components.get(name) else _part(name, file, class_of, {})
        for name, table in file.components.items()
        if not any(map(is_formula, table.values()))
    }
    return {name: plain.get(name) or _part(name, file, class_of, plain) for name in file.components}


def _with_results(
    table: Tables, cls: type[Component], file: ScenarioFile, place: str, plain: dict[str, Part]
) -> Tables:
    """Work out the formulas that stand for numbers, as in ``= 0.3 * heat_pump.heat_kw``.

    They name what is written, or what the ``plain`` parts, which have no formulas, derive from that.
    """
    kinds = declaration(cls).kinds
    formulas = {key: value for key, value in table.items() if is_formula(value) and _is_number(kinds.get(key))}
    if not formulas:
        return table
    tables = file.components | {name: file.components[name] | part.derived for name, part in plain.items()}
    settings = ((f"{name}.{key}", value) for name, own in tables.items() for key, value in own.items())
    known = {key: value for key, value in settings if type(value) in (int, float)}
    return table | {key: result_of(formula, known, f"{place}.{key}") for key, formula in formulas.items()}


def _is_number(kind: Any) -> bool:
    return {*(get_args(kind) or [kind])} - {type(None)} in ({int}, {float})


def _part(name: str, file: ScenarioFile, class_of: Callable[[Any], type[Component]], plain: dict[str, Part]) -> Part:
    table, place = file.components[name], f"components.{name}"
    if not re.fullmatch(r"\w+(?:[- ]\w+)*", name):
        raise SettingError(place, "is not a name that connections can use. Keep to letters, digits, _ and -.")
    if "type" not in table:
        others = [other for other, each in file.components.items() if "type" in each]
        remedy = f"Add one of {', '.join(type_names())}, or mend the name. {suggest(name, others)}"
        raise SettingError(place, f"has no type. {remedy}")
    try:
        cls = class_of(table["type"])
    except InputError as error:
        raise SettingError(
            f"{place}.type", f"{'cannot be used' if code_in(table['type']) else 'is wrong'}: {error}"
        ) from None
    written = _with_results({key: value for key, value in table.items() if key != "type"}, cls, file, place, plain)
    part = Part(cls, dict(validated(settings_model(cls), written, place, declaration(cls).type_name)))
    try:
        part.build().check()
    except SettingError as error:
        raise SettingError(f"{place}.{error.key}", error.problem) from None
    except InputError as error:
        raise SettingError(place, f"is refused: {error}") from None
    return part


def _implied(parts: dict[str, Part], tables: Tables) -> dict[str, Any]:
    """Return what parts imply for the scenario's other tables, where such a table is there and does not say it."""
    implied: dict[str, Any] = {}
    for part in parts.values():
        if rule := getattr(part.cls, "_implied", None):
            implied |= rule(part.settings)
    return {
        key: value
        for key, value in implied.items()
        if has_key(tables, key.rpartition(".")[0]) and not has_key(tables, key)
    }


def _displaced(parts: dict[str, Part], layers: list[Layer], tables: Tables, overrides: Mapping[str, Any]) -> list[str]:
    """Of two settings that stand for each other, return the one that was written in an earlier file than the other."""
    displaced = []
    for name, part in parts.items():
        for pair in getattr(part.cls, "_either_or", ()):
            keys = [f"components.{name}.{key}" for key in pair]
            if not all(has_key(tables, key) for key in keys):
                continue
            last = [max(at for at, layer in enumerate(layers) if has_key(layer.tables, key)) for key in keys]
            if last[0] == last[1] or min(last) >= len(layers) - len(overrides):
                raise SettingError(keys[0], f"has no place beside {pair[1]}. Remove one of them.")
            displaced.append(keys[last.index(min(last))])
    return displaced


def _weather(table: Tables | None, given: bool) -> Weather:
    """Read the weather. If it was given beside the scenario, a fault in its file is not the scenario's."""
    if table is None:
        raise SettingError(
            "weather", "is missing. Add a [weather] table with place, climate or file, or give --weather."
        )
    try:
        return weather_from(table)
    except SettingError as error:
        raise SettingError(f"weather.{error.key}", error.problem) from None
    except InputError as error:
        if given:
            raise
        named = next((key for key in ("file", "place") if key in table), "climate")
        raise SettingError(f"weather.{named}", f"cannot be used: {error}") from None
