"""The settings that are to be fitted, each on a scale from 0 at its lower bound to 1 at its upper."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel

from hpsim.engine.component import declaration
from hpsim.errors import InputError
from hpsim.scenario.model import Scenario, definition
from hpsim.studies.variants import span

# Bounds that are further apart than this factor are searched on a logarithmic scale.
WIDE = 5.0
# Slopes are taken over this share of a value, which steps over the small jumps of a model with cells or a thermostat.
STEP_SHARE = 0.01
SMALLEST_STEP, LARGEST_STEP = 2e-4, 1e-2
FIGURES = 6

_IN_A_LIST = re.compile(r"([^\[]+)(\[\d+\](?:\[\d+\]|\.\w+)*)")


@dataclass(frozen=True)
class Unknown:
    """A setting and its bounds."""

    key: str
    low: float
    high: float
    whole: bool = False

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high > WIDE * self.low

    @property
    def middle(self) -> float:
        """A value well within the bounds, which is whole if there is room for that."""
        value = self.value(0.5)
        return round(value) if self.low < round(value) < self.high else value

    def allows(self, value: float | None) -> bool:
        """Tell whether a value is set, and within the bounds."""
        return value is not None and self.low <= value <= self.high

    def value(self, place: float) -> float:
        """Return the value at a place on the scale, within the bounds."""
        place = min(max(float(place), 0.0), 1.0)
        if self.logarithmic:
            return min(self.low * (self.high / self.low) ** place, self.high)
        return min(self.low + (self.high - self.low) * place, self.high)

    def place(self, value: float) -> float:
        """Return where a value lies on the scale."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def setting(self, place: float) -> float:
        """Return the value at a place as the scenario takes it."""
        return round(self.value(place)) if self.whole else self.value(place)

    def rounded(self, place: float) -> float:
        """Return that setting as it is reported, within the bounds."""
        value = as_reported(self.setting(place))
        return value if self.whole else min(max(value, self.low), self.high)

    def step(self, place: float) -> float:
        """Return the distance on the scale over which a slope is taken."""
        value = self.value(place)
        share = abs(self.place(value * (1 + STEP_SHARE)) - self.place(value))
        return float(np.clip(share, SMALLEST_STEP, LARGEST_STEP))


def as_reported(value: float) -> float:
    """Return a value with no more figures than a report shows."""
    return value if isinstance(value, int) else float(f"{value:.{FIGURES}g}")


def bounded(vary: Mapping[str, Any]) -> list[Unknown]:
    """Return the settings with their bounds checked."""
    for key, ends in vary.items():
        if not isinstance(ends, tuple | list):
            raise InputError(f"{key} needs a range of two numbers, such as (100, 800), not {ends!r}.")
        if key.partition(".")[0].lower() in ("simulation", "economics"):
            raise InputError(f"{key} cannot be fitted to a log. Vary a component's setting.")
    return [Unknown(key, *span(key, tuple(ends))) for key, ends in vary.items()]


def value_of(scenario: Scenario, key: str) -> Any:
    """Return a setting, which may be within a list, as in ``sections[2].length_m``. The first is number 1."""
    if not (found := _IN_A_LIST.fullmatch(key)):
        return scenario.setting(key)
    holder, last = _holder(_plain(scenario.setting(found[1]), written_only=False), found[2], key)
    return holder.get(last) if isinstance(holder, dict) else holder[last]


def overrides_for(scenario: Scenario, values: Mapping[str, float]) -> dict[str, Any]:
    """Return the overrides that give settings these values. A list is replaced as a whole."""
    changes: dict[str, Any] = {}
    for key, value in values.items():
        changes = _default_entry(scenario, key) | changes
        if found := _IN_A_LIST.fullmatch(key):
            whole = changes.setdefault(found[1], _plain(scenario.setting(found[1]), written_only=True))
            holder, last = _holder(whole, found[2], key)
            holder[last] = value
        else:
            changes[key] = value
    return changes


def _default_entry(scenario: Scenario, key: str) -> dict[str, Any]:
    """If a key lies in a table that is not written, return that table's default, so that its other keys are kept."""
    table, name, setting, inner = [*key.split(".", 3), "", "", ""][:4]
    inside = definition(scenario)
    if table != "components" or not inner or name not in inside.parts or setting in inside.file.components[name]:
        return {}
    default = inside.parts[name].settings.get(setting)
    if not isinstance(default, BaseModel):
        return {}
    written = declaration(inside.parts[name].cls).fields[setting].default
    return {f"{table}.{name}.{setting}": written if isinstance(written, str) else _plain(default, written_only=True)}


def _plain(value: Any, written_only: bool) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=written_only, exclude_none=True)
    return [_plain(each, written_only) for each in value] if isinstance(value, tuple | list) else value


def _holder(whole: Any, path: str, key: str) -> tuple[Any, Any]:
    """Return the list or table that holds what a path such as ``[2].length_m`` leads to, and its place in that."""
    steps = [int(each) - 1 if each.isdigit() else each for each in re.findall(r"\w+", path)]
    for count, step in enumerate(steps, 1):
        in_list = isinstance(step, int) and isinstance(whole, list) and 0 <= step < len(whole)
        in_table = isinstance(step, str) and isinstance(whole, dict) and (step in whole or count == len(steps))
        if not in_list and not in_table:
            raise InputError(f"{key} is not in the scenario. Write the list there, and count its values from 1.")
        if count < len(steps):
            whole = whole[step]
    return whole, steps[-1]
