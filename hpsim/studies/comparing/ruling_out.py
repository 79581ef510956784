"""Rules out a project's options that cannot be built, and says why."""

from collections.abc import Iterator

from hpsim.documents.blocks import shown
from hpsim.documents.words import Words, joined, say
from hpsim.engine.component import declaration
from hpsim.engine.plant import about
from hpsim.projects.options import is_from_kits
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.sizing import DEMAND_MET
from hpsim.studies.comparing.plants import Plant
from hpsim.studies.limits import Limit, limits_of, raised
from hpsim.studies.rows import Row, flat
from hpsim.units import unit_of

# For each key of a project's [limits]: what it is, and what is said of an option that needs more.
_LIMITS = {
    "plot_area_m2": (
        say("the plot of {bound} m²", bound=""),
        say("It needs {value} m² of land, and the plot has {bound} m².", value="", bound=""),
    ),
    "roof_area_m2": (
        say("the roof of {bound} m²", bound=""),
        say("It needs {value} m² of roof, and the roof has {bound} m².", value="", bound=""),
    ),
    "main_fuse_a": (
        say("the main fuse of {bound} A", bound=""),
        say("It needs a main fuse of {value} A, and the building has {bound} A.", value="", bound=""),
    ),
    "investment": (
        say("an investment of {bound} {money}", bound="", money=""),
        say("It costs {value} {money} to build, and the limit is {bound} {money}.", value="", bound="", money=""),
    ),
}


def judge(option: Plant) -> None:
    """Give an option's summary the reason why it is ruled out, if it is. Its kits' ranges are only noted."""
    money = option.summary["currency"]
    if option.unkept:
        reason, option.doubts = _why_no_size(option, money), []
    else:
        reason = joined(_excesses(option, flat(option.summary), money))
    doubts = (each for each in option.doubts if isinstance(each, Words))
    at_ends = [each for each in doubts if is_from_kits(option.scenario, "sizing.vary", each.values.get("key"))]
    option.doubts = [each for each in option.doubts if each not in at_ends]
    option.remarks = [each for end in at_ends for each in _at_end(option, end.values["key"], end.values["value"])]
    if (
        any(_kind(limit) == "main_fuse_a" for limit in _limits_of(option))
        and not option.summary["other_electricity_kwh"]
    ):
        option.remarks.append(say("The main fuse is checked for the plant alone. Add the building's own electricity."))
    notes = [*option.summary["notes"], *option.remarks]
    option.summary = option.summary | {"ruled_out": reason or None, "notes": notes}
    if option.summary["first_year_saving"] is None and option.summary["annual_cost"] is not None:
        option.summary["first_year_saving"] = 0.0  # today's heating, against itself


def limits_in_words(project: Scenario, money: str) -> str:
    """Return a project's [limits] as a list in a sentence."""
    bounds = {kind: shown(_plain(bound)) for kind, bound in definition(project).file.limits if bound is not None}
    return joined((_filled(_LIMITS[kind][0], bound=bound, money=money) for kind, bound in bounds.items()), ", ")


def _at_end(option: Plant, key: str, value: float) -> Iterator[str]:
    """Yield a remark on a size at the end of its kit's range. It names the setting if the part has several."""
    vary, (_, part, setting) = option.scenario.setting("sizing.vary"), key.split(".", 2)
    remark = say("The largest size that was tried is the cheapest. A larger one may be cheaper still.")
    if value == vary[key][0]:
        remark = say("The smallest size that was tried is the cheapest. More of it does not pay.")
    if sum(each.startswith(f"components.{part}.") for each in vary) == 1:
        yield about(part, remark)
    elif value != 1:  # a single hole needs no remark, beside its length
        field = declaration(definition(option.scenario).parts[part].cls).fields.get(setting)
        yield about(part, about(field.label if field else setting, remark))


def _limits_of(option: Plant) -> list[Limit]:
    sizing = definition(option.scenario).file.sizing
    return limits_of(sizing.limits if sizing else ())


def _kind(limit: Limit) -> str:
    return (limit.figure or "").rpartition(".")[2]


def _filled(words: Words, **values: str) -> str:
    return say(words.template, **values)


def _why_no_size(option: Plant, money: str) -> str:
    def named(limit: Limit) -> str:
        if limit.figure == "peak_import_kw" and is_from_kits(option.scenario, "sizing.limits", limit.text):
            limit = next(each for each in _limits_of(option) if each.figure == "main_fuse_a")
        if limit.text == DEMAND_MET:
            return say("that the whole demand is met")
        if _kind(limit) in _LIMITS:
            return _filled(_LIMITS[_kind(limit)][0], bound=shown(_plain(limit.bound)), money=money)
        if limit.figure is None or is_from_kits(option.scenario, "sizing.limits", limit.text):
            return say("what the source can give")
        return say("the limit {limit}", limit=limit.text.replace("<=", "≤").replace(">=", "≥"))

    limits = joined(dict.fromkeys(map(named, option.unkept)), ", ")
    none = say("No size that was tried stays within these limits: {limits}.", limits=limits)
    faults = [*_excesses(option, option.nearest, money), *_strains(option)]
    return joined([none, say("In the simulation, the nearest size fails as follows."), *faults]) if faults else none


def _strains(option: Plant) -> Iterator[str]:
    """Yield the limits that the parts reach, in the size that comes nearest."""
    declared = {name: declaration(part.cls) for name, part in definition(option.scenario).parts.items()}
    for part, _, key in (flag.rpartition(".") for flag in raised(option.nearest)):
        yield about(part, joined([declared[part].fields[key].label, "."], ""))
    for limit in option.unkept:
        (part, _, key), value = (limit.figure or "").rpartition("."), limit.value(option.nearest)
        is_of_part = part in declared and key in declared[part].figures and key not in _LIMITS
        if is_of_part and value is not None and not limit.is_kept(option.nearest):
            found, bound = (joined([shown(each), unit_of(key)]) for each in (value, _plain(limit.bound)))
            label = declared[part].figures[key].meaning
            template = "{figure}: {value}, against a limit of {bound}."
            yield about(part, say(template, figure=label, value=found, bound=bound))


def _excesses(option: Plant, cells: Row, money: str) -> list[str]:
    """Return a sentence for each of the project's limits that a run of an option breaks."""
    return [
        _filled(_LIMITS[_kind(limit)][1], value=shown(_plain(value)), bound=shown(_plain(limit.bound)), money=money)
        for limit in _limits_of(option)
        if _kind(limit) in _LIMITS and (value := limit.value(cells)) is not None and not limit.is_kept(cells)
    ]


def _plain(number: float) -> float:
    return int(number) if float(number).is_integer() else number
