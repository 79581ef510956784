"""Makes each of a project's options an ordinary scenario."""

from collections.abc import Mapping, Sequence
from functools import cache, reduce
from typing import Any, get_args

from hpsim.documents.words import joined
from hpsim.engine.accounts import EnergySource
from hpsim.errors import InputError, SettingError, suggest
from hpsim.projects.assembling import low_share_for, tables_of_kits
from hpsim.projects.kits import Kit, kit_named, ready_kits
from hpsim.scenario.layers import Layer, Tables, blaming, has_key, merged, override_layers, value_at
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.options import Option

Changes = Mapping[str, Any]
Found = list[tuple[Kit, list[Layer]]]

_PLACES = ("components", "economics.investments")


class _OfKits(Layer):
    """The layer of an option that its kits have made."""


def options_of(project: Scenario) -> dict[str, Option]:
    """Return a project's options by their names. An ordinary scenario has none."""
    return definition(project).file.options


def today_of(project: Scenario) -> Scenario:
    """Return today's heating as it stands among its options: it is not sized, and has no other reference."""
    economics = {"economics": {"reference": None, "loan": None}} if definition(project).file.economics else {}
    return with_layers(project, [Layer(definition(project).layers[-1].origin, {"sizing": None, **economics})])


def option_of(
    project: Scenario, name: str, overrides: Changes | None = None, shared: Changes | None = None
) -> Scenario:
    """Return one option as a scenario: today's tables, then the kits', [all_options], its own and the overrides.

    The overrides that are ``shared`` are for all options. Like [all_options], they skip what this one lacks.
    """
    option = _option(project, name, overrides, shared, low_share=1.0)
    low_share = low_share_for(option, definition(project).file.limits.investment)
    return _option(project, name, overrides, shared, low_share) if low_share < 1 else option


def _option(
    project: Scenario, name: str, overrides: Changes | None, shared: Changes | None, low_share: float
) -> Scenario:
    inside, options = definition(project), options_of(project)
    name = next((each for each in options if each.lower() == name.lower()), name)
    with blaming(inside.layers):
        if name not in options:
            raise SettingError("options", f"has no {name}. {suggest(name, options)}")
        if inside.file.economics is None:
            raise SettingError("economics", "is missing, and options are compared by their costs. Add the prices.")
        option, origin = options[name], f"{inside.layers[-1].origin}, option {name}"
        own = [Layer(origin, dict(option.model_extra or {})), *override_layers(overrides or {}, origin)]
        try:
            found = _kits_named(option)
            has = _parts_and_prices(project, [kit for kit, _ in found], own)
            common = [Layer(origin, inside.file.all_options), *override_layers(shared or {}, origin)]
            under, *over = (Layer(origin, _reaching(each.tables, has)) for each in common)
            written = [under, *own, *over]
            found = _as_built(found, _as_written(written))
            tables = tables_of_kits(project, found, _as_written(written), low_share)
        except SettingError as error:
            raise SettingError(f"options.{name}.{error.key}", error.problem) from None
        except InputError as error:
            raise SettingError(f"options.{name}.kits", f"cannot be used. {error}") from None
    title = option.name or _title([kit for kit, _ in found]) or name
    reset = dict.fromkeys(("options", "all_options", "limits", "sizing", "description"))
    reset |= {"economics": {"reference": None}}
    layers = [Layer(origin, reset), _OfKits(f"{origin}, its kits", tables | {"name": title}), *written]
    reference = _reference(project, merged([*inside.layers, *layers])["components"], merged([*inside.layers, *written]))
    return with_layers(project, [*layers, Layer(origin, reference)])


def named_in(tables: Tables) -> dict[str, Any]:
    """Return the tables of parts and of prices, by their whole keys in lower case.

    >>> named_in({"components": {"Store": {"modules": 2}}, "economics": {"investments": {"pit": False}, "vat": 0}})
    {'components.store': {'modules': 2}, 'economics.investments.pit': False}
    """
    holders = {place: holder for place in _PLACES if isinstance(holder := value_at(tables, place), dict)}
    return {f"{place}.{name.lower()}": own for place, holder in holders.items() for name, own in holder.items()}


def _parts_and_prices(project: Scenario, kits: Sequence[Kit], own: Sequence[Layer]) -> set[str]:
    """Return the keys of all that an option has: from today's plant, its kits, itself and [all_options]."""
    of_kits = [{"components": kit.components, "economics": {"investments": kit.investments}} for kit in kits]
    written = [merged(definition(project).layers), *of_kits, *(layer.tables for layer in own)]
    common = named_in(definition(project).file.all_options)
    added = {key for key, table in common.items() if _is_new(key, table)}
    return added | {key for tables in written for key in named_in(tables)}


def _is_new(key: str, table: Any) -> bool:
    """Tell a whole part or investment from a change to one that a ready kit has."""
    name = key.rpartition(".")[2]
    return has_key(table, "type") or (has_key(table, "price") and name not in _ready_investments())


@cache
def _ready_investments() -> set[str]:
    return {name for kit in ready_kits() for name in kit_named(kit)[0].investments}


def _reaching(tables: Any, has: set[str], place: str = "") -> Any:
    """Return changes without those to parts and prices that an option lacks."""
    if not isinstance(tables, dict):
        return tables
    if place in _PLACES:
        return {name: own for name, own in tables.items() if f"{place}.{name.lower()}" in has}
    return {key: _reaching(own, has, f"{place}.{key.lower()}".lstrip(".")) for key, own in tables.items()}


def check_shared(project: Scenario, options: Sequence[Scenario], shared: Changes) -> None:
    """Refuse a change for all options, in [all_options] or ``shared``, to a part or a price that none has."""
    layers = definition(project).layers
    known = {key for each in (project, *options) for layer in definition(each).layers for key in named_in(layer.tables)}
    common = {"all_options.": definition(project).file.all_options, "": _as_written(override_layers(shared, ""))}
    with blaming(layers):
        for start, tables in common.items():
            for key, own in named_in(tables).items():
                if key in known or (start and own is False):
                    continue
                place, _, name = key.rpartition(".")
                names = [each.rpartition(".")[2] for each in sorted(known) if each.startswith(place)]
                raise SettingError(start + key, f"is in no option. {suggest(name, names)}")


def is_from_kits(option: Scenario, key: str, entry: str | None) -> bool:
    """Tell whether an entry of a list or a table, such as ``sizing.vary``, comes from a kit and not from the user."""
    writers = [each for each in definition(option).layers if entry in (value_at(each.tables, key) or ())]
    return bool(writers) and all(isinstance(each, _OfKits) for each in writers)


def _as_written(layers: Sequence[Layer]) -> Tables:
    """Return the layers as one. Unlike in a merged scenario, a removal stays in it, as ``False``."""

    def together(under: Any, over: Any) -> Any:
        if not (isinstance(under, dict) and isinstance(over, dict)):
            return False if over is None else over
        return under | {key: together(under.get(key, {}), value) for key, value in over.items()}

    return reduce(together, (layer.tables for layer in layers), {})


def _title(kits: Sequence[Kit]) -> str:
    included = [kit_named(name)[0].name for kit in kits for name in kit.includes]
    return joined([kit.name for kit in kits if kit.name not in included], " + ")


def _kits_named(option: Option) -> Found:
    """Return an option's kits, and those that they include."""
    found = [kit_named(given) for given in option.kits]
    for included in [kit_named(name) for kit, _ in found for name in kit.includes]:
        found += [] if any(included[0] == kit for kit, _ in found) else [included]
    return found


def _as_built(named: Found, own: Tables) -> Found:
    """Return the kits with those that the option's settings imply, each as it is built among the others."""
    found = list(named)
    for name in ready_kits() if own.get("components") else ():
        kit, layers = kit_named(name)
        is_implied = any(value_at(own, key) == value for key, value in kit.joins.implied_by.items())
        if is_implied and found and all(kit != other for other, _ in found):
            found.append((kit, layers))
    if twice := [kit.name for kit, _ in found if [other for other, _ in found].count(kit) > 1]:
        raise InputError(f"It has “{twice[0]}” twice. Remove one, and set the size that you want.")
    return [(kit.among([each for each, _ in found], own), layers) for kit, layers in found]


def _reference(project: Scenario, components: Tables, option: Tables) -> Tables:
    """Return today's plant as the option's reference. Parts and tariffs that the option leaves as they are, it shares.

    ``option`` is without the kits, which only add to a tariff what today's plant has no use for.
    """
    today = merged(definition(project).layers)
    parts = {name: True if components.get(name) == table else table for name, table in today["components"].items()}
    own = {key: today["economics"][key] for key in ("investments", "upkeep_per_year") if key in today["economics"]}
    tariffs = {
        name: table
        for name in get_args(EnergySource)
        if (table := value_at(today, f"economics.{name}")) not in (None, value_at(option, f"economics.{name}"))
    }
    plant = {
        "components": parts,
        "connections": list(definition(project).file.plant.connections),
        "simulation": value_at(today, "simulation") or {},
        "control": value_at(today, "control") or {},
        "tariffs": tariffs,
    }
    return {"economics": {"reference": {"name": project.name, "plant": plant, **own}}}
