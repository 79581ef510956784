"""The kinds of measured series: heat, prices and water temperature."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column, Statement, Understood, money_statements, titles
from hpsim.series.counters import METER, Counter
from hpsim.series.measured import Measured
from hpsim.series.spans import lasting, parts_filled, rows_that_count
from hpsim.series.surveys import DEPTH, chain_depths_m
from hpsim.tables.clock import DAY_S, HOUR_S
from hpsim.tables.hours import Kind, hours_of
from hpsim.tables.money import currencies_in, in_hundredths
from hpsim.tables.table import Table
from hpsim.tables.units import POWER_OR_ENERGY, PRICE, TEMPERATURE, Unit, unit_in, words
from hpsim.tables.whole_units import MONTH_H, for_period, whole_unit
from hpsim.units import HOURS_PER_YEAR

WARMEST_WATER_C = 40.0
_HEAT = (
    r"(?:heat|varme|warme|lampo)(?! ?p[uo]mp|tila)|thermal|thermisch|avgiven|delivered|\bload\b|\blast$|demand|behov"
)
_ELECTRICITY = r"ele[ck]tri|\bel\b|\bel(?:forbr|energi|effekt|anvand)|\bstro+m|sahko|[ck]ompressor|tillford|\binput"
_PART = r"\baux|back ?up|immersion|tillsats|heater\b|loss|source|extract"
# Neither heat nor what may be taken for it.
_ASIDE = (
    r"cost|kostnad|price|pris|temp|deg c|\bcop\b"
    r"|forecast|prognos|previous|last year|normal(?:i|ar)|export|rea[ck]tiv|cool|kyl"
)
_PRICE_AREAS = {"DKK": r"\bdk ?[12]\b", "NOK": r"\bno ?[1-5]\b", "SEK": r"\bse ?[1-4]\b"}


class ByInterval(Measured):
    """A series whose values each last for a time."""

    holds: bool | None = Field(
        None, description="Each row lasts until the next. Then no row is missing. Unset: as the table shows"
    )

    def rows_of(self, values: Vector) -> np.ndarray:
        return super().rows_of(values) if self.holds is False else rows_that_count(values)

    def by_interval(self, column: Column, meaning: str, if_held: str) -> Understood:
        """Return a column by the hour, with the words for it as it turns out to be."""
        spans, values, held = lasting(column, self.holds, self)
        step_s = float(np.median(spans.lengths))
        unit = self.unit_for_rows(column, step_s)
        values = values * unit.scale / column.unit.scale
        if unit.name.endswith("/month"):
            days = pd.DatetimeIndex((spans.starts + spans.lengths / 2).astype("datetime64[s]")).days_in_month
            values = values * np.where(spans.lengths < 45 * DAY_S, MONTH_H / (24 * days.to_numpy()), 1.0)
        hourly = hours_of(spans, values, "total" if unit.total else "mean", column.clock.typical_year)
        if unit != column.unit:
            meaning = say("the mean for one {period}", period=unit.name.partition("/")[2])
        warnings = parts_filled(spans, values, hourly.values, column.table.path.name)
        return Understood(hourly, if_held if held else meaning, spans.lengths, warnings)

    def unit_for_rows(self, column: Column, step_s: float) -> Unit:
        """Return the unit, now that it is known how long the rows are."""
        return column.unit


class PowerSeries(ByInterval):
    """Heat in a table: as power, as the energy of each interval, or as the readings of a meter."""

    label = say("heat")
    units = POWER_OR_ENERGY
    may_be_electricity: ClassVar[bool] = False
    heading = rf"{_HEAT}|last|forbru|verbr[au]|kulutus|consumption|usage|energ|power|effekt|{METER}"

    cumulative: bool | None = Field(
        None, description="Meter readings. Whether the values are such. Unset: as the table shows"
    )

    def unit_stated(self, text: str) -> Unit | None:
        return whole_unit(text, self.units)

    def likeliest(self, table: Table, candidates: Sequence[str]) -> list[str]:
        """Among several columns of energy only a word for heat decides, since any of them may be a consumption."""
        kept = [each for each in candidates if not re.search(_ASIDE, table.words[each])] or list(candidates)
        with_unit = [each for each in kept if unit_in(each, self.units)]
        heat = [each for each in kept if each in table.matching(_HEAT, unless=f"{_ELECTRICITY}|{_PART}")]
        if found := [each for each in heat if each in with_unit]:
            return found
        if set(with_unit) <= set(table.matching(_ELECTRICITY)) and heat:
            return heat
        return with_unit or super().likeliest(table, kept)

    def checked(self, table: Table, heading: str, values: Vector, unit: Unit, rows: np.ndarray) -> tuple[Vector, Kind]:
        for row in np.flatnonzero(values < 0)[:1]:
            raise table.fault(heading, row, "and a heat demand cannot be negative. Mend it, or leave it empty.")
        return super().checked(table, heading, values, unit, rows)

    def understood(self, column: Column) -> Understood:
        table, heading, unit = column.table, column.heading, column.unit
        if self.cumulative and not unit.total:
            raise SettingError("cumulative", f"is for a meter of energy, and {heading} is in {unit.name}. Remove it.")
        counter = Counter.of(column)
        if unit.total and (counter.is_one() if self.cumulative is None else self.cumulative):
            found = counter.understood()
        elif unit.total:
            found = self.by_interval(column, say("the energy of each interval"), say("the energy between two rows"))
        else:
            found = self.by_interval(column, say("mean power"), say("a power that holds until the next row"))
        if (
            not unit.total
            and self.cumulative is None
            and (counter.counts_up or ("/day" in unit.name and counter.restarts_daily))
        ):
            template = "{heading} rises like a meter, but is read as {unit}. If it is energy, set unit and cumulative."
            found.warnings.append(say(template, heading=heading, unit=unit.name))
        if not (self.column or self.may_be_electricity) and re.search(_ELECTRICITY, table.words[heading]):
            template = "{heading} in {name} seems to be electricity, and is taken as heat. To confirm it, set column."
            found.warnings.append(say(template, heading=heading, name=table.path.name))
        return found

    def unit_for_rows(self, column: Column, step_s: float) -> Unit:
        """Under a heading such as "Heat per day (kWh)", rows that are longer than a day have a day's mean."""
        text = column.table.words[column.heading]
        found = re.search(r"\b(?:per|pro) (\w+)|wh (day)\b|(?:average|mean) (daily)|(daily) (?:average|mean)", text)
        if found and column.unit.total and not self.unit:
            power = for_period(column.unit, next(filter(None, found.groups())))
            if power and step_s > 1.5 * HOUR_S * column.unit.scale / power.scale:
                return power
        return column.unit

    def outcome(self, values: Vector) -> str:
        years = len(values) / HOURS_PER_YEAR
        if years < 1 or abs(years - round(years)) > 0.01 * years:
            return say("That is {kwh:,.0f} kWh in the period.", kwh=float(values.sum() / 1e3))
        return say("That is {kwh:,.0f} kWh a year.", kwh=float(values.sum() / 1e3 / round(years)))


class ElectricitySeries(PowerSeries):
    """Electricity in a table: as power, as the energy of each interval, or as the readings of a meter."""

    label = say("electricity")
    may_be_electricity = True


class TemperatureSeries(Measured):
    """A temperature in a table."""

    label = say("temperature")
    units = TEMPERATURE
    heading = r"temp"
    usual_unit = "°C"


class PriceSeries(ByInterval):
    """Prices in a table, such as ENTSO-E's export of the day-ahead market."""

    label = say("price")
    units = PRICE
    heading = r"day ahead|price|pris|spot|preis|hinta|prijs|\brate\b|tariff"

    exchange_rate: float | None = Field(
        None, gt=0, le=1e9, description="Exchange rate. The scenario's money for one of the file's"
    )

    def unit_stated(self, text: str) -> Unit | None:
        # A consumption in kWh is no price.
        is_energy = re.search(PowerSeries.heading, words(text)) and not re.search(
            rf"\bper\b|{self.heading}", words(text)
        )
        return None if is_energy and not currencies_in(text) else whole_unit(text, self.units, is_price=True)

    def unit_of(self, table: Table, heading: str) -> Statement:
        """The energy may be stated in one place, and that the money is in öre or cents in another."""
        found = super().unit_of(table, heading)
        texts = (found.text, *money_statements(table, heading), *titles(table))
        if found.unit.scale != 0.01 and in_hundredths(next(filter(currencies_in, texts), "")):
            return found._replace(unit=Unit(f"hundredths {found.unit.name}", found.unit.scale / 100))
        return found

    def currency_of(self, table: Table, heading: str) -> tuple[str, ...]:
        """The nearest statement counts, and the others narrow it down: "kr" under a title in DKK is Danish."""
        lines = [" ".join(row) for row in table.preamble]
        priced = [line for line in lines if currencies_in(line) and re.search("[km]wh|currency|valuta", line.lower())]
        texts = [*money_statements(table, heading), " ".join(priced or lines)]
        # As a setting, öre/kWh is the name of any hundredths.
        texts.insert(len(texts) if in_hundredths(self.unit or "") else 0, self.unit or "")
        possible: tuple[str, ...] = ()
        for named in filter(None, map(currencies_in, texts)):
            codes = named[0] if len(named) == 1 else (" or ".join(each[0] for each in named),)
            possible = tuple(each for each in possible if each in codes) or possible or codes
        places = words(" ".join([heading, *(names[0] for names in table.labels.values()), *lines]))
        by_area = [code for code in possible if code in _PRICE_AREAS and re.search(_PRICE_AREAS[code], places)]
        return tuple(by_area) or possible

    def check_currency(self, currency: str) -> None:
        """Refuse other money than the scenario's without a rate, and a rate between a currency and itself."""
        theirs, named = self.readings.currency, currencies_in(currency)
        ours = named[0] if len(named) == 1 else (currency.upper(),)
        ours = ("SEK",) if currency.lower() == "kr" and len(theirs) == 1 else ours
        if self.exchange_rate is None and theirs and not set(theirs) & set(ours):
            money = " or ".join(theirs[:2])
            problem = f"is missing, and the prices are in {money}. Give the {currency} that one {money} costs."
            raise SettingError("exchange_rate", problem)
        if self.exchange_rate not in (None, 1) and len(theirs) == 1 and theirs == ours:
            problem = f"is {self.exchange_rate:g}, but the prices are in {theirs[0]} already. Remove it."
            raise SettingError("exchange_rate", problem)

    def understood(self, column: Column) -> Understood:
        if column.unit.name == "öre/kWh":
            column = replace(column, unit=column.unit._replace(name="hundredths per kWh"))
        return self.by_interval(column, say("prices"), say("prices that hold until the next row"))

    def outcome(self, values: Vector) -> str:
        mean, theirs = float(values.mean()), self.readings.currency
        if self.exchange_rate:
            template = "Their mean is {mean:.4g} a kWh, or {ours:.4g} at the exchange rate."
            return say(template, mean=mean, ours=mean * self.exchange_rate)
        if len(theirs) == 1:
            return say("Their mean is {mean:.4g} {currency} a kWh.", mean=mean, currency=theirs[0])
        return say("Their mean is {mean:.4g} a kWh, taken to be in the scenario's money.", mean=mean)


class WaterSeries(Measured):
    """Water temperature in a table, perhaps at several depths."""

    label = say("water temperature")
    units = TEMPERATURE
    heading = r"water|vatten|wtr|lake|sjo"
    usual_unit = "°C"
    short_gap_h = 14 * 24.0

    depth_m: float | None = Field(None, ge=0, description="Depth. It is needed if the table has several")

    def chosen(self, table: Table, candidates: Sequence[str]) -> tuple[Table, str]:
        by_row, chain = table.matching(DEPTH, unless="temp"), {} if self.column else chain_depths_m(table)
        candidates = [each for each in candidates if each not in by_row]
        depths_m = np.abs(table.numbers(by_row[0])) if by_row else np.array(list(chain.values()))
        choices = np.unique(depths_m[np.isfinite(depths_m)])
        if self.depth_m not in choices if self.depth_m is not None else len(choices) > 1:
            held = f"the depths {', '.join(f'{each:g}' for each in choices[:30])} m" if len(choices) else "no depths"
            state = "missing" if self.depth_m is None else f"{self.depth_m:g}"
            remedy = "Choose one." if len(choices) else "Remove it."
            raise SettingError("depth_m", f"is {state}, and {table.path.name} has {held}. {remedy}")
        if self.depth_m is not None and by_row:
            table = table.rows(depths_m == self.depth_m)
        elif self.depth_m is not None:
            candidates = [each for each, depth_m in chain.items() if depth_m == self.depth_m]
        return super().chosen(table, [each for each in candidates if "temp" in table.words[each]] or candidates)

    def checked(self, table: Table, heading: str, values: Vector, unit: Unit, rows: np.ndarray) -> tuple[Vector, Kind]:
        for row in np.flatnonzero((values < -1) | (values > WARMEST_WATER_C))[:1]:
            raise table.fault(heading, row, f"which in {unit.name} is no lake's temperature. Mend it, or set unit.")
        return values, "level"

    def understood(self, column: Column) -> Understood:
        found = super().understood(column)
        if frozen := int((found.hourly.values < 0).sum()):
            template = "{name} is a little below 0 °C in {hours} hours, which are taken as 0 °C."
            found.warnings.append(say(template, name=column.table.path.name, hours=frozen))
        return found
