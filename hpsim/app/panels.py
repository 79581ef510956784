"""The forms beside the results: a part, the weather, the prices, the project, and what to size."""

from dataclasses import replace
from typing import Any, NamedTuple

import tomli_w

from hpsim.app.editing.fields import about, unit_in_form
from hpsim.app.editing.links import Role, main_role
from hpsim.app.editing.parts import additions, alternatives, neighbours, types
from hpsim.app.editing.paths import KeyPath, get, limits_in
from hpsim.app.editing.ready import money_of
from hpsim.app.form import Form, Row
from hpsim.app.messages import with_labels
from hpsim.app.tabs import Tab
from hpsim.app.typed_text import printed
from hpsim.app.wording import language, t
from hpsim.app.workspace import Variant, taker_of_files
from hpsim.documents.blocks import Verbatim
from hpsim.documents.words import joined, say
from hpsim.engine.component import declaration
from hpsim.errors import InputError
from hpsim.report.edition import part_label
from hpsim.report.studies.names import Names
from hpsim.scenario.applying import unconnected
from hpsim.scenario.component_types import component_class, settings_model
from hpsim.scenario.model import Scenario, ScenarioFile, definition
from hpsim.scenario.sizing import USUAL_LIMITS
from hpsim.studies.limits import limits_of
from hpsim.weather.settings import CHANGE_KEYS

PANELS = {"parts": say("Plant"), "weather": say("Weather"), "prices": say("Prices"), "project": say("Other")}
_ROLES: dict[Role | None, str] = {
    ("heat", "producer"): say("Heat producers"),
    ("cold", "producer"): say("Cooling"),
    ("brine", "passage"): say("In the brine circuit"),
    ("heat", "load"): say("Heat loads"),
    ("cold", "load"): say("Cooling loads"),
    None: say("Electricity"),
}
_PROJECT = {
    "name": say("Name"),
    "description": say("Description"),
    "report": say("The report"),
    "simulation": say("Period and step"),
}
_MEASURED = "measured"
_OFTEN_BOUNDED = (
    "investment",
    "cost_per_kwh_delivered",
    "seasonal_performance_factor",
    "electricity_kwh",
    "fuel_kwh",
    "co2_kg",
)


class Bound(NamedTuple):
    """A limit on a figure. ``text`` is as the scenario has it."""

    text: str
    label: str
    value: str = ""
    unit: str = ""


def side(tab: Tab, variant: Variant) -> dict[str, Any]:
    """Return what the templates need for the chosen panel."""
    tables, showing, plant = tab.work.draft, tab.showing, definition(variant.plant.scenario)
    form = Form(tables, tab.work.held, showing.memory, (money_of(tables) or [""])[0])
    part = showing.part if showing.part in plant.parts else _first_part(variant)
    values: dict[str, Any] = {"part": part}
    if showing.panel == "parts":
        values |= _part(form, variant, part)
    elif showing.panel == "weather":
        values |= _weather(form, plant.file.weather)
    elif showing.panel == "prices":
        values["prices"] = form.row(("economics",), ScenarioFile.model_fields["economics"], plant.file.economics)
        if get(tables, ("economics", "reference", "plant")):  # it is today's heating, which has a plant of its own
            values["prices"].rows = [row for row in values["prices"].rows if row.path[-1] != "reference"]
    else:
        values["rows"] = [
            replace(form.row((key,), ScenarioFile.model_fields[key], getattr(plant.file, key)), label=label)
            for key, label in _PROJECT.items()
        ]
        for group in values["rows"]:  # the language is chosen at the top of the page
            group.rows = [row for row in group.rows if row.path != ("report", "language")]
        for row in (each for group in values["rows"] for each in (group, *group.rows)):
            if row.path[-1] in ("name", "description", "checks"):  # those of kits and ready plants are in English
                row.text = "\n".join(map(language().looked_up, row.text.splitlines()))
        values["text"] = tomli_w.dumps(tab.work.uploads.with_own_names(variant.tables))
    if showing.view == "size":
        values |= _sizing(form, variant)
    values["elsewhere"] = form.unplaced()
    return values


def _first_part(variant: Variant) -> str:
    """Return the part that a user is most likely to change: the first that is sized, or else the first."""
    parts = definition(variant.plant.scenario).parts
    sized = [key.split(".")[1] for key in get(variant.tables, ("sizing", "vary")) or () if key.count(".") > 1]
    return next(name for name in [*sized, *parts] if name in parts)


def _part(form: Form, variant: Variant, name: str) -> dict[str, Any]:
    plant, path = definition(variant.plant.scenario), ("components", name)
    part, declared = plant.parts[name], declaration(plant.parts[name].cls)
    fed = [target.name for _, target in plant.wiring.signals if target.component == name]
    inputs = tuple(key for key in fed if key in declared.with_role("input"))
    ports = [end.name for link in plant.wiring.links for end in link if end.component == name]
    unused = [key for key in unconnected(declared.type_name, ports) if get(form.tables, (*path, key)) is None]
    rows = form.rows(settings_model(part.cls), path, part.settings, skip=(*inputs, *unused))
    is_load = (main_role(declared) or ("", ""))[1] == "load"
    takes_load = is_load and _MEASURED not in declared.fields and taker_of_files(variant.tables, name, _MEASURED)
    before, after = neighbours(variant.tables, name)
    return {
        "parts": {each: part_label(variant.plant.scenario, each) for each in plant.parts},
        "kind": declared.type_name,
        "about": Verbatim(with_labels(t(about(part.cls)).replace("``", ""), form.tables, path)),
        "kinds": {
            kind: types()[kind].type_label if kind in types() else declared.type_label
            for kind in alternatives(declared)
        },
        "rows": rows,
        "load_file": _load_file(form, path, takes_load) if takes_load else None,
        "before": before and part_label(variant.plant.scenario, before.component),
        "after": after and part_label(variant.plant.scenario, after.component),
        "additions": {
            _ROLES[role]: {kind: types()[kind].type_label for kind in kinds}
            for role, kinds in additions(variant.tables).items()
        },
    }


def _load_file(form: Form, path: KeyPath, taker: str) -> Row:
    """Return the place for a measured load. A refused file has the settings of the type that would read it."""
    group = form.row((*path, _MEASURED), settings_model(component_class(taker)).model_fields[_MEASURED], None)
    assert group.file is not None
    return replace(group.file, rows=group.rows)


def _weather(form: Form, loaded: Any) -> dict[str, Any]:
    """Return the three ways to give weather, and the settings that suit the one in use."""
    group = form.row(("weather",), ScenarioFile.model_fields["weather"], loaded)
    rows = {row.path[-1]: row for row in group.rows}
    climate, place = rows.pop("climate"), rows.pop("place")
    town = get(form.tables, ("weather", "place")) or ""
    own: dict[str, str]
    if get(form.tables, ("weather", "file")):
        own, keys = {"": say("From a file")}, [key for key in rows if key != "height_m"]
    else:
        own, keys = {"": say("From the place")} if town else {}, [*["height_m"] * bool(town), *CHANGE_KEYS]
    choices = own | {key: label for key, label in climate.choices.items() if key}
    return {
        "place": replace(place, kind="text", text=town if isinstance(town, str) else ", ".join(map(str, town))),
        "climate": replace(climate, label=say("Climate"), choices=choices, help="" if own else climate.help),
        "file": group.file,
        "rows": [replace(rows[key], is_folded=key not in ("fill_from", "height_m")) for key in keys],
    }


def _sizing(form: Form, variant: Variant) -> dict[str, Any]:
    numbers, ranges = _numbers(variant), []
    for key, values in (get(form.tables, ("sizing", "vary")) or {}).items():
        path: KeyPath = ("sizing", "vary", key)
        is_numbers = isinstance(values, list) and not any(isinstance(each, str) for each in values)
        row = Row(path, "numbers" if is_numbers or key in numbers else "texts", numbers.get(key, key))
        unit = unit_in_form(key.rpartition(".")[2])
        ranges.append(replace(row, text=printed(row.kind, values, unit), unit=unit, message=form.message(path)))
    varied, limits, scenario = [row.path[-1] for row in ranges], limits_in(form.tables), variant.plant.scenario
    return {
        "ranges": ranges,
        "rules": {text: (Names(scenario).limit(limits_of(text)[0]), text in limits) for text in USUAL_LIMITS},
        "bounds": [_bound(scenario, text) for text in limits if text not in USUAL_LIMITS],
        "figures": _figures(variant),
        "goal": get(variant.tables, ("sizing", "find")) or "cheapest",
        "sizable": {key: label for key, label in numbers.items() if key not in varied},
    }


def _bound(scenario: Scenario, text: str) -> Bound:
    try:
        (limit,) = limits_of(text)
    except InputError:  # the search reports it
        return Bound(text, Verbatim(text))
    label, unit = Names(scenario).parts(limit.figure or "")
    unit = unit or unit_in_form((limit.figure or "").rpartition(".")[2])
    label = joined([label, say("at most" if "<" in limit.sign else "at least")], ", ")
    return Bound(text, label, printed("number", limit.bound, unit), unit)


def _figures(variant: Variant) -> list[tuple[str, float, str]]:
    """Return the key, the value and the label of each figure that a limit can bound."""
    summary, names = variant.plant.summary, Names(variant.plant.scenario)
    values = {key: summary[key] for key in _OFTEN_BOUNDED}
    values |= {f"{name}.{key}": each for name, own in summary["components"].items() for key, each in own.items()}
    return [
        (key, float(f"{each:.3g}"), names.parts(key)[0])
        for key, each in values.items()
        if isinstance(each, int | float)
    ]


def _numbers(variant: Variant) -> dict[str, str]:
    """Return the label of each number of a part by its key. Those that an investment is counted by come first."""
    scenario, counted = variant.plant.scenario, str(get(variant.tables, ("economics", "investments")))
    found = [
        (f"components.{name}.{key}", joined([part_label(scenario, name), field.label], ": "))
        for name, part in reversed(definition(scenario).parts.items())  # scenarios begin with the load
        for key, field in declaration(part.cls).with_role("parameter").items()
        if type(part.settings[key]) in (int, float) and part.settings[key] > 0
    ]
    return dict(sorted(found, key=lambda each: each[0] not in counted))
