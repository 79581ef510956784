"""The inputs that matter, in a client's words: what the scenario sets, and the defaults that its costs rest on."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from hpsim.documents.blocks import Table, shown, with_unit
from hpsim.documents.settings import EVERY, Setting, settings_in, settings_of, settings_table, unit_for, within, words
from hpsim.documents.words import joined, say
from hpsim.economics.settings import Economics, Equipment
from hpsim.engine.component import declaration
from hpsim.report.edition import part_label
from hpsim.scenario.layers import merged
from hpsim.scenario.model import Scenario, definition

# The defaults that every cost depends on.
_ALWAYS = dict.fromkeys(("interest_rate", "lifetime_years", "upkeep_share"), True)

_OF_AN_EXAMPLE = ("price", "example", "price_at_units", "size_exponent")
_TABLES = {"economics", "simulation", "control"}

Groups = dict[str, list[Setting]]


def assumptions_table(scenario: Scenario) -> Table:
    """Return the settings that matter, by part of the plant and by energy source."""
    note = say("All other settings have their default values, which are in the appendix.")
    return settings_table("", setting_groups(scenario, merged(definition(scenario).layers)), note)


def study_inputs(scenario: Scenario, varied: Iterable[str] = ()) -> Table:
    """Return the settings that a study's runs have in common, which leaves out the keys that it ``varied``."""
    groups = setting_groups(scenario, merged(definition(scenario).layers))
    paths = [key.lower().removeprefix("components.").split(".", 1) for key in varied]

    def is_varied(heading: str, setting: Setting) -> bool:
        parts = definition(scenario).parts
        owners = {name.lower() for name in parts if part_label(scenario, name) == heading} or _TABLES
        return any(path[0] in owners and f"{setting.key}.".lower().startswith(f"{path[-1]}.") for path in paths)

    kept = {heading: [each for each in own if not is_varied(heading, each)] for heading, own in groups.items()}
    return settings_table(say("Inputs"), kept)


def sizes(scenario: Scenario) -> Iterator[str]:
    """Yield, in a few words for each part, the sizes on which its investment depends."""
    for name, settings in _counted(scenario).items():
        amounts = [
            joined([each.label, joined([each.value, each.unit])], ": ")
            for each in _of_part(scenario, name, settings)
            if isinstance(each.value, str)
        ]
        if amounts:
            yield with_unit(part_label(scenario, name), joined(amounts, ", "))


def quantities(scenario: Scenario) -> dict[str, tuple[float, str]]:
    """Return how much is bought of each investment that is priced by its size, and in which unit."""
    economics, found = definition(scenario).file.economics, {}
    for name, item in economics.investments.items() if economics else ():
        if keys := [each.strip() for each in (item.per or "").split("*") if each.strip()]:
            unit = " ".join(filter(None, (unit_for(key.rpartition(".")[2]) for key in keys)))
            found[name] = math.prod(map(scenario.setting, keys)), "m²" if unit == "m m" else unit
    return found


def setting_groups(scenario: Scenario, tables: Any) -> Groups:
    """Return the settings that are in ``tables`` under their headings, and the sizes on which prices depend."""
    file, counted = definition(scenario).file, _counted(scenario)
    groups: Groups = {}
    for name in definition(scenario).parts:
        written = within(within(tables, "components"), name)
        written = written if written is EVERY else counted.get(name, {}) | (written or {})
        groups.setdefault(part_label(scenario, name), []).extend(_of_part(scenario, name, written))
    if file.economics:
        groups |= _prices(scenario, file.economics, within(tables, "economics"))
    if file.control.strategy != "demand":
        groups[say("Control")] = [*settings_in(file.control)]
    groups[say("Simulation")] = [*settings_in(file.simulation, within(tables, "simulation") or {}, but=("step",))]
    return groups


def _of_part(scenario: Scenario, name: str, written: Any) -> Iterator[Setting]:
    part = definition(scenario).parts[name]
    for key, value in part.settings.items():
        if key != "label":
            yield from settings_of(key, declaration(part.cls).fields[key].label, value, within(written, key))
    for key, figure in declaration(part.cls).figures.items():
        if key in part.derived and written is not EVERY:
            yield from settings_of(key, figure.meaning, part.derived[key], within(written, key))


def _counted(scenario: Scenario) -> dict[str, dict[str, bool]]:
    """Return the components' settings on which prices depend, as tables like those of a scenario."""
    economics = definition(scenario).file.economics
    counted: dict[str, dict[str, bool]] = {}
    for item in economics.investments.values() if economics else ():
        for path in (each.strip().split(".") for each in (item.per or "").split("*")):
            if len(path) == 3 and path[1] in definition(scenario).parts:
                counted.setdefault(path[1], {})[path[2]] = True
    return counted


def _prices(scenario: Scenario, economics: Economics, written: Any) -> Groups:
    money = economics.currency
    written = written if written is EVERY else _ALWAYS | (written or {})
    groups: Groups = {say("Economics"): []}
    for each in settings_in(economics, written, money, but=("currency", "investments", "reference")):
        source, *labels = each.labels
        heading: str = say("Tariff: {source}", source=source) if labels else say("Economics")
        heading = source if each.key.startswith("loan.") else heading
        groups.setdefault(heading, []).append(each._replace(labels=tuple(labels)) if labels else each)
    groups[say("Investments")] = [*_examples(scenario, economics), *_investments(economics, written, money)]
    if economics.reference:
        written = within(written, "reference")
        groups[say("Reference plant")] = [
            each._replace(key=f"reference.{each.key}")
            for each in (
                *settings_in(economics.reference, written, money, but=("investments", "plant")),
                *_investments(economics.reference, written, money),
            )
        ]
    return groups


def _examples(scenario: Scenario, economics: Economics) -> Iterator[Setting]:
    """Yield each example price as the sum that it comes to. The appendix has how it follows the size."""
    units = economics.units(scenario.setting, "economics")
    for name, item in economics.investments.items():
        if item.example:
            label, price = say("{item} (example price)", item=words(name)), item.price * units[name]
            yield Setting(f"investments.{name}.price", (label,), economics.currency, shown(price))


def _investments(equipment: Equipment, written: Any, money: str) -> Iterator[Setting]:
    for name, item in equipment.investments.items():
        but = ("per", *(_OF_AN_EXAMPLE if item.example else ()))
        for each in settings_in(item, within(within(written, "investments"), name), money, but=but):
            unit = _price_unit(item.per, money) if each.key == "price" and item.per else each.unit
            yield Setting(f"investments.{name}.{each.key}", (words(name), *each.labels), unit, each.value)


def _price_unit(per: str, money: str) -> str:
    units = [unit for each in per.split("*") if (unit := unit_for(each.strip().rpartition(".")[2]))]
    if not units:
        return say("{money} each", money=money)
    if units == ["m", "m"]:
        return f"{money}/m²"
    return f"{money}/{units[0]}" if len(units) == 1 else f"{money}/({' '.join(units)})"
