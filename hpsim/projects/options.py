"""Makes each of a project's options an ordinary scenario."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, get_args

from hpsim.documents.words import joined
from hpsim.engine.accounts import EnergySource
from hpsim.errors import InputError, SettingError, suggest
from hpsim.projects.assembling import tables_of_kits
from hpsim.projects.kits import Kit, kit_named, ready_kits
from hpsim.scenario.layers import Layer, Tables, blaming, has_key, merged, override_layers, value_at
from hpsim.scenario.loading import with_layers
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.options import Option

_OF_KITS = ", its kits"


def options_of(project: Scenario) -> dict[str, Option]:
    """Return a project's options by their names. An ordinary scenario has none."""
    return definition(project).file.options


def today_of(project: Scenario) -> Scenario:
    """Return today's heating as it stands among its options: it is not sized, and has no other reference."""
    economics = {"economics": {"reference": None, "loan": None}} if definition(project).file.economics else {}
    return with_layers(project, [Layer(definition(project).layers[-1].origin, {"sizing": None, **economics})])


def option_of(project: Scenario, name: str, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Return one option as a scenario: today's tables, then the kits', the option's own and the overrides."""
    inside, options = definition(project), options_of(project)
    name = next((each for each in options if each.lower() == name.lower()), name)
    with blaming(inside.layers):
        if name not in options:
            raise SettingError("options", f"has no {name}. {suggest(name, options)}")
        if inside.file.economics is None:
            raise SettingError("economics", "is missing, and options are compared by their costs. Add the prices.")
        option, origin = options[name], f"{inside.layers[-1].origin}, option {name}"
        written = [Layer(origin, dict(option.model_extra or {})), *override_layers(overrides or {}, origin)]
        try:
            found = _kits(option, _as_written(written))
            written.insert(0, Layer(origin, _common(project, [kit for kit, _ in found])))
            tables = tables_of_kits(project, found, _as_written(written))
        except SettingError as error:
            raise SettingError(f"options.{name}.{error.key}", error.problem) from None
        except InputError as error:
            raise SettingError(f"options.{name}.kits", f"cannot be used. {error}") from None
    kits = [kit for kit, _ in found]
    title = option.name or _title(kits) or name
    reset = dict.fromkeys(("options", "all_options", "limits", "sizing", "description"))
    reset |= {"economics": {"reference": None}}
    layers = [Layer(origin, reset), Layer(origin + _OF_KITS, tables | {"name": title}), *written]
    reference = _reference(project, merged([*inside.layers, *layers])["components"], merged([*inside.layers, *written]))
    return with_layers(project, [*layers, Layer(origin, reference)])


def _common(project: Scenario, kits: Sequence[Kit]) -> Tables:
    """Return what [all_options] has for an option: not the changes to parts and prices that it lacks."""
    file = definition(project).file
    tables = file.all_options
    has = {
        "components": [*file.components, *(name for kit in kits for name in kit.components)],
        "investments": [
            *(file.economics.investments if file.economics else ()),
            *(name for kit in kits for name in kit.investments),
        ],
    }

    def fitting(holder: Any, kind: str) -> Any:
        if not isinstance(holder, dict) or not isinstance(named := holder.get(kind), dict):
            return holder
        return holder | {kind: {name: own for name, own in named.items() if name in has[kind] or _is_new(name, own)}}

    return fitting(tables, "components") | {"economics": fitting(tables.get("economics", {}), "investments")}


def _is_new(name: str, table: Any) -> bool:
    """Tell a whole part or investment from a change to one that a ready kit has."""
    of_kits = (kit_named(each)[0].investments for each in ready_kits())
    return has_key(table, "type") or (has_key(table, "price") and not any(name in each for each in of_kits))


def check_common(project: Scenario, options: Sequence[Scenario]) -> None:
    """Refuse a part or a price in [all_options] that no option has."""
    inside, tables = definition(project), [merged(definition(each).layers) for each in options]
    with blaming(inside.layers):
        for place in ("components", "economics.investments"):
            known = {name for each in tables for name in value_at(each, place) or ()}
            for name, own in (value_at(inside.file.all_options, place) or {}).items():
                if name not in known and own is not False:
                    raise SettingError(f"all_options.{place}.{name}", f"is in no option. {suggest(name, known)}")


def is_from_kits(option: Scenario, key: str, entry: str | None) -> bool:
    """Tell whether an entry of a list or a table, such as ``sizing.vary``, comes from a kit and not from the user."""
    writers = [each for each in definition(option).layers if entry in (value_at(each.tables, key) or ())]
    return bool(writers) and all(each.origin.endswith(_OF_KITS) for each in writers)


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


def _kits(option: Option, own: Tables) -> list[tuple[Kit, list[Layer]]]:
    found = [kit_named(given) for given in option.kits]
    for included in [kit_named(name) for kit, _ in found for name in kit.includes]:
        found += [] if any(included[0] == kit for kit, _ in found) else [included]
    for name in ready_kits() if "components" in own else ():
        kit, layers = kit_named(name)
        is_implied = any(value_at(own, key) == value for key, value in kit.joins.implied_by.items())
        if is_implied and found and all(kit != other for other, _ in found):
            found.append((kit, layers))
    if twice := [kit.name for kit, _ in found if [other for other, _ in found].count(kit) > 1]:
        raise InputError(f"It has “{twice[0]}” twice. Remove one, and set the size that you want.")
    return [(kit.among([each for each, _ in found]), layers) for kit, layers in found]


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
