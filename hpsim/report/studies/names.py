"""The words and units that a study's report gives its columns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Cell, with_unit
from hpsim.documents.settings import unit_for, words
from hpsim.documents.words import Words, joined, say
from hpsim.engine.component import declaration
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings
from hpsim.report.edition import part_label
from hpsim.scenario.model import Scenario, definition
from hpsim.scenario.sizing import DEMAND_MET, SOURCE_HOLDS
from hpsim.studies.limits import Limit
from hpsim.units import label_in, split_unit, unit_of

# Columns that nothing declares, with their words and unit.
_OWN = {
    "cost_per_kwh_delivered": (say("Cost of heat"), "{money}/kWh"),
    "cost_per_kwh_source": (say("Cost of source heat"), "{money}/kWh"),
    "annual_cost": (say("Annual cost"), "{money}"),
    "site_annual_cost": (say("Annual cost of the whole site"), "{money}"),
    "cost_per_kwh_cooling": (say("Cost of cooling"), "{money}/kWh"),
    "first_year_bill": (say("Energy bills in the first year"), "{money}"),
    "first_year_saving": (say("Saving in the first year"), "{money}"),
    "control_saving": (say("Saved by the control"), "{money}"),
    "investment": (say("Investment"), "{money}"),
    "life_cycle_cost": (say("Life-cycle cost"), "{money}"),
    "net_present_value": (say("Net present value"), "{money}"),
    "seasonal_performance_factor": (say("Seasonal performance factor"), ""),
    "heat_delivered_kwh": (say("Heat delivered"), "kWh"),
    "unmet_heat_kwh": (say("Unmet heat"), "kWh"),
    "electricity_kwh": (say("Electricity"), "kWh"),
    "fuel_kwh": (say("Fuel"), "kWh"),
    "co2_kg": (say("CO₂"), "kg"),
    "mean_air_temperature_c": (say("Mean air temperature"), "°C"),
    "coldest_day_c": (say("Coldest day"), "°C"),
    "weather.source": (say("Weather"), ""),
    "winter": (say("Winter"), ""),
    "source_holds": (say("The source is large enough"), ""),
}


@dataclass(frozen=True)
class Names:
    """Names for the settings and figures of one scenario's variants."""

    scenario: Scenario

    def parts(self, column: str) -> tuple[str, str]:
        """Return a column's words and unit."""
        inside = definition(self.scenario)
        money = inside.file.economics.currency if inside.file.economics else ""
        if column in _OWN:
            return _OWN[column][0], _OWN[column][1].format(money=money)
        if column.startswith("days_at_limit."):
            return self.flag(column.partition(".")[2]), say("days")
        *tables, key = column.split(".")
        if len(tables) == 1 and (part := inside.parts.get(tables[0])) and key in declaration(part.cls).figures:
            labels = part_label(self.scenario, tables[0]), declaration(part.cls).figures[key].meaning
            return joined(labels, ": "), unit_of(key)
        unit = unit_for(key, money) if tables else unit_of(key)
        # A study shows a share as it is typed, and not in per cent.
        return joined(self._labels([*tables, key]), ": "), "" if unit == "%" else unit

    def _labels(self, path: list[str]) -> Iterator[str]:
        """Yield a label for each step of a dotted key, but for those that only group the others."""
        parts = definition(self.scenario).parts
        for depth, name in enumerate(path):
            part = parts.get(path[1]) if path[0] == "components" and depth else None
            if depth < len(path) - 1 and name in ("components", "economics", "investments"):
                continue
            if part and depth == 1:
                yield part_label(self.scenario, name)
            elif part and depth == 2 and name in declaration(part.cls).fields:
                yield declaration(part.cls).fields[name].label
            else:
                yield self._described(".".join(path[:depth]), name) or words(split_unit(name)[0])

    def _described(self, place: str, key: str) -> str:
        try:
            table = self.scenario.setting(place)
        except SettingError:
            return ""
        field = type(table).model_fields.get(key) if isinstance(table, Settings) else None
        return label_in(field.description or "") if field else ""

    def title(self, column: str) -> str:
        """Return a column's words with the unit in brackets."""
        return with_unit(*self.parts(column))

    def flag(self, name: str) -> str:
        """Return the meaning of a flag such as ``store.full``, without its remedy."""
        component, _, key = name.rpartition(".")
        part = definition(self.scenario).parts.get(component)
        field = declaration(part.cls).fields.get(key) if part else None
        return joined([part_label(self.scenario, component), finding_in(field.meaning)], ": ") if field else name

    def limit(self, limit: Limit) -> str:
        """Return a limit as a client reads it."""
        if limit.text == SOURCE_HOLDS or limit.figure is None:
            return say("The source is large enough")
        if limit.text == DEMAND_MET:
            return say("The demand is met")
        label, unit = self.parts(limit.figure)
        return joined([label, limit.sign.replace("<=", "≤").replace(">=", "≥"), f"{limit.bound:.12g}", unit])


def finding_in(message: str) -> str:
    """Return a flag's message without its remedy."""
    if isinstance(message, Words):
        return say(message.template.partition(". ")[0], **message.values)
    return message.partition(". ")[0]


def cell(value: Any) -> Cell:
    """Return a value of a table as a document's cell."""
    return None if pd.isna(value) else value.item() if hasattr(value, "item") else value


def varies(values: pd.Series) -> bool:
    """Tell whether a figure moves by more than a thousandth. A chart of less would only magnify rounding.

    >>> varies(pd.Series([2.5, 2.6, None])), varies(pd.Series([-3.1946, -3.1947]))
    (True, False)
    """
    return bool(values.max() - values.min() > 1e-3 * values.abs().max())
