"""What a sizing is asked: by its caller, or else by the scenario's own [sizing]."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from hpsim.engine.accounts import is_beside_plant
from hpsim.engine.component import declaration
from hpsim.errors import InputError, SettingError, suggest
from hpsim.scenario.layers import blaming, has_key, merged
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.sizing import SITE_COST, USUAL_COST, USUAL_LIMITS
from hpsim.studies.limits import Limit, limits_of
from hpsim.studies.rows import figure_name
from hpsim.studies.variants import Variants

GOALS = ("largest", "smallest", "cheapest")


class Question(NamedTuple):
    """Each setting's range or choices, the goal, the limits, and the figure that the cheapest has least of."""

    vary: Mapping[str, Any]
    find: str
    limits: list[Limit]
    cost: str


def asked(
    variants: Variants, vary: Mapping[str, Any] | None, find: str | None, limits: Iterable[str] | None, cost: str | None
) -> Question:
    """Return the question. What the caller leaves open is as usual, or without ``vary`` as [sizing] has it."""
    usual = (
        Question(vary, "cheapest", limits_of(USUAL_LIMITS), _usual_cost(variants))
        if vary
        else own(variants.scenario({}))
    )
    if usual is None and (options := definition(variants.scenario({})).file.options):
        raise InputError(
            f"This is a project. Name one of its options, as in FILE:{next(iter(options))}, or size them all with "
            "`hpsim compare --size`."
        )
    if usual is None:
        raise InputError(
            "Sizing needs a setting to vary, such as components.homes.dwellings=5:30, or a [sizing] in the scenario."
        )
    chosen = usual.limits if limits is None else limits_of(limits)
    return _checked(Question(usual.vary, find or usual.find, chosen, figure_name(cost or usual.cost)))


def own(scenario: Scenario) -> Question | None:
    """Return the scenario's own question, without the parts that it has removed from a scenario that it extends."""
    inside = definition(scenario)
    if inside.file.sizing is None:
        return None
    sizing, tables = inside.file.sizing, merged(inside.layers)

    def is_removed(key: str) -> bool:
        return not has_key(tables, key) and any(has_key(layer.tables, key) for layer in inside.layers)

    vary = {key: values for key, values in sizing.vary.items() if not is_removed(key)}
    if not vary:
        return None
    cost = sizing.cost if "cost" in sizing.model_fields_set else whole_cost(scenario)
    with blaming(inside.layers):
        try:
            for key in vary:
                _check_key(scenario, key)
            limits = [each for each in limits_of(sizing.limits) if not is_removed(_component_of(each))]
            return _checked(Question(vary, sizing.find, limits, figure_name(cost)))
        except InputError as error:
            raise SettingError("sizing", f"cannot be used: {error}") from None


def whole_cost(scenario: Scenario) -> str:
    """Return the figure that has all of a plant's costs in it. The cost of heat lacks cooling, panels and a battery."""
    inside = definition(scenario)
    if any(is_beside_plant(declaration(part.cls).accounts) for part in inside.parts.values()):
        return SITE_COST
    cools = any(inside.wiring.ports[source].medium == "cold" for source, _ in inside.wiring.links)
    return "annual_cost" if cools else USUAL_COST


def _usual_cost(variants: Variants) -> str:
    try:
        return whole_cost(variants.scenario({}))
    except InputError:  # it may load only with a varied setting. Any other fault is raised when the variants are
        return USUAL_COST


def _component_of(limit: Limit) -> str:
    return f"components.{(limit.figure or '').removeprefix('days_at_limit.').partition('.')[0]}"


def _check_key(scenario: Scenario, key: str) -> None:
    """Refuse a key outside the scenario's tables, such as that of a misspelt component."""
    scenario.setting(".".join(key.split(".")[:3]) if key.startswith("components.") else key.partition(".")[0])


def _checked(question: Question) -> Question:
    if question.find not in GOALS:
        raise InputError(f"find cannot be {question.find!r}. {suggest(question.find, GOALS)}")
    if question.find != "cheapest" and len(question.vary) > 1:
        raise InputError(f"The {question.find} is found for one setting at a time. Vary one, or find the cheapest.")
    return question
