"""The kinds of measured series: energy, fuel, cooling, prices and temperatures."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

import numpy as np
import pandas as pd
from pydantic import Field

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.physics.fuels import Basis, FuelName
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column, Statement, Use, money_statements, stated_unit, titles
from hpsim.series.counters import METER
from hpsim.series.detecting import COOLING, HEAT
from hpsim.series.fuel import net_kwh_in
from hpsim.series.measured import Measured
from hpsim.series.strict import Reading, Rows, Sign
from hpsim.series.surveys import DEPTH, chain_depths_m
from hpsim.tables.money import currencies_in, in_hundredths
from hpsim.tables.options import Doubt
from hpsim.tables.table import Table
from hpsim.tables.units import (
    FUEL_UNITS,
    MASS,
    POWER_OR_ENERGY,
    PRICE,
    TEMPERATURE,
    VOLUME,
    PartlyRead,
    Unit,
    unit_in,
    whole_unit,
    words,
)
from hpsim.units import HOURS_PER_YEAR

WARMEST_WATER_C = 40.0
# Assumed: open water changes so slowly that a gap of two weeks may be interpolated.
WATER_GAP_H = 14 * 24.0
# A run is of whole years if it is within this share of them, which allows for leap days.
_WHOLE_YEARS = 0.01
ELECTRICITY = r"ele[ck]tri|\bel\b|\bel(?:forbr|energi|effekt|anvand)|\bstro+m|sahko|[ck]ompressor|tillford|\binput"
_HEAT = rf"{HEAT}|avgiven|delivered|\bload\b|\blast$|demand|behov"
_HOT_WATER = r"hot ?water|\bdhw\b|va?r?mvat|warmwa[st]|varmt ?van|kayttovesi"
_PART = r"\baux|back ?up|immersion|tillsats|heater\b|loss|source|extract|environment|umwelt"
# Neither heat nor what may be taken for it.
_ASIDE = (
    r"cost|kostnad|price|pris|temp|deg c|\bcop\b|degree days|\bhdd\b|graddag|gradtag"
    r"|forecast|prognos|previous|last year|normal(?:i|ar)|export|rea[ck]tiv|cool|kyl"
    r"|(?:wh|mj) per (?:[ns]?m ?3|l|kg)\b|brennwert|heizwert|calorific|varmevarde|heat content"
)
_PRICE_AREAS = {"DKK": r"\bdk ?[12]\b", "NOK": r"\bno ?[1-5]\b", "SEK": r"\bse ?[1-4]\b"}


class EnergySeries(Measured):
    """Power, the energy of each interval, or the readings of a meter."""

    label = say("heat")
    units = POWER_OR_ENERGY
    use: ClassVar[Use] = "heat"
    likely_units: ClassVar[tuple[str, ...]] = ("kWh", "kW", "W", "Wh")
    heading = rf"{_HEAT}|last|forbru|verbr[au]|kulutus|consumption|usage|energ|power|effekt|{METER}"
    # The words of the column that is meant, and of those that are not.
    meant: ClassVar[tuple[str, str]] = (_HEAT, f"{ELECTRICITY}|{_PART}")

    column: str | tuple[str, ...] | None = Field(  # type: ignore[assignment]
        None, description="Heading of the values. Several are added. It is needed if there is a choice"
    )
    cumulative: bool | None = Field(
        None, description="Meter readings. Whether the values are such. Unset: as the table shows"
    )
    restarts: bool | None = Field(None, description="The meter restarts from zero. Unset: as the table shows")
    sign: Sign | None = Field(None, description="Part of the values that is used. Unset: as the table shows")
    largest_kw: float | None = Field(None, gt=0, description="Highest power that is believed. A higher one is a gap")

    def unit_stated(self, text: str) -> Unit | None:
        return whole_unit(text, self.units)

    def likeliest(self, table: Table, candidates: Sequence[str]) -> list[str]:
        """Among several columns of energy only a word for the kind decides, since any of them may be a consumption."""
        aside = table.matching(_ASIDE, unless=self.meant[0] * (self.use == "cooling"))
        kept = [each for each in candidates if each not in aside] or list(candidates)
        with_unit = [each for each in kept if unit_in(each, self.units)]
        meant = [each for each in kept if each in table.matching(*self.meant)]
        if found := [each for each in meant if each in with_unit]:
            return found
        if set(with_unit) <= set(table.matching(ELECTRICITY)) and meant:
            return meant
        return with_unit or [each for each in kept if unit_in(each, VOLUME | MASS)] or super().likeliest(table, kept)

    def meaning(self, column: Column, reading: Reading) -> str:
        if reading.cumulative:
            return say("a counter that restarts") if reading.restarts else say("a meter's readings")
        if column.unit.total:
            is_between = reading.holds or reading.deliveries
            return say("the energy between two rows") if is_between else say("the energy of each interval")
        return say("a power that holds until the next row") if reading.holds else say("mean power")

    def figure(self, values: pd.Series) -> tuple[float, str]:
        return float(values.sum() / 1e3), "kWh"

    def outcome(self, values: Vector) -> str:
        years = len(values) / HOURS_PER_YEAR
        if years < 1 or abs(years - round(years)) > _WHOLE_YEARS * years:
            return say("That is {kwh:,.0f} kWh in the period.", kwh=float(np.nansum(values) / 1e3))
        return say("That is {kwh:,.0f} kWh a year.", kwh=float(np.nansum(values) / 1e3 / round(years)))


class ElectricitySeries(EnergySeries):
    """Electricity in a table: as power, as the energy of each interval, or as the readings of a meter."""

    label = say("electricity")
    meant = (ELECTRICITY, "")


class FuelSeries(EnergySeries):
    """Energy, or amounts of fuel, of which each unit counts as one kWh."""

    likely_units = (*EnergySeries.likely_units, "m³")

    deliveries: bool | None = Field(None, description="Deliveries. Each refills what was burnt since the one before")
    heat_content_kwh: float | None = Field(None, gt=0, le=1e6, description="Heat content. It is for one of the unit")
    basis: Basis | None = Field(None, description="Heating value of the kWh. Unset: gross for gas, otherwise net")

    def unit_of(self, table: Table, heading: str) -> Statement:
        """Energy goes first, since a heat meter's export has volumes too."""
        with suppress(PartlyRead):
            if unit := _amount(self.unit or "".join(re.findall(r"[(\[].*", heading))):
                return Statement(unit, self.unit or heading)
        try:
            return super().unit_of(table, heading)
        except Doubt as doubt:
            if found := doubt.key == "unit" and stated_unit(table, heading, _amount, ", ".join(FUEL_UNITS), None):
                return found
            raise

    def read(self, column: Column) -> tuple[Reading, Rows]:
        table, heading, name = column.table, column.heading, column.table.path.name
        if not self.column and heading in table.matching(ELECTRICITY):
            template = "{heading} in {name} seems to be electricity, and is taken as heat. To confirm it, set column."
            column.warnings.append(say(template, heading=heading, name=name))
        for other in table.matching(_HOT_WATER, unless=ELECTRICITY) if not self.column else ():
            if other != heading and unit_in(other, self.units):
                template = "{other} in {name} is left out. To add it, list both headings in column."
                column.warnings.append(say(template, other=other, name=name))
        return super().read(column)


def _amount(text: str) -> Unit | None:
    found = unit_in(text, VOLUME | MASS)
    if found is None or unit_in(text, POWER_OR_ENERGY):
        return None
    return whole_unit(text, {key: unit._replace(scale=1e3) for key, unit in (VOLUME | MASS).items() if unit == found})


class PowerSeries(FuelSeries):
    """Heat in a table: as power, as the energy or the fuel of each interval, or as the readings of a meter."""

    fuel: FuelName | None = Field(None, description="Fuel. It gives the heat content, if the table is of fuel")
    efficiency: float | None = Field(None, ge=0.1, le=10, description="Heat for each net kWh in the table. Unset: 1")

    def unit_of(self, table: Table, heading: str) -> Statement:
        found = super().unit_of(table, heading)
        name = found.unit.name.partition("/")[0]
        kwh = net_kwh_in(name if name in FUEL_UNITS else "kWh", self.fuel, self.heat_content_kwh, self.basis)
        return found._replace(unit=found.unit._replace(scale=found.unit.scale * kwh * (self.efficiency or 1.0)))

    def read(self, column: Column) -> tuple[Reading, Rows]:
        if (self.fuel or self.heat_content_kwh) and self.efficiency is None:
            template = "All the fuel in {name} is taken as heat. Set efficiency to allow for the boiler's losses."
            column.warnings.append(say(template, name=column.table.path.name))
        return super().read(column)


class TemperatureSeries(Measured):
    """A temperature in a table."""

    label = say("temperature")
    units = TEMPERATURE
    heading = r"temp"
    usual_unit = Unit("°C")
    limits = (-75.0, 150.0)


class PriceSeries(Measured):
    """Prices in a table, such as ENTSO-E's export of the day-ahead market."""

    label = say("price")
    units = PRICE
    use = "price"
    likely_units = ("per kWh", "per MWh", "öre/kWh")
    heading = r"day ahead|price|pris|spot|preis|hinta|prijs|\brate\b|tariff"

    exchange_rate: float | None = Field(
        None, gt=0, le=1e9, description="Exchange rate. The scenario's money for one of the file's"
    )

    def unit_stated(self, text: str) -> Unit | None:
        # A consumption in kWh is no price.
        plain = words(text)
        is_energy = re.search(EnergySeries.heading, plain) and not re.search(rf"\bper\b|{self.heading}", plain)
        return None if is_energy and not currencies_in(text) else whole_unit(text, self.units, is_price=True)

    def unit_of(self, table: Table, heading: str) -> Statement:
        """The energy may be stated in one place, and that the money is in öre or cents in another."""
        found = super().unit_of(table, heading)
        texts = (found.text, *money_statements(table, heading), *titles(table))
        if found.unit.scale == 0.01:
            return found._replace(unit=found.unit._replace(name="hundredths per kWh"))
        if in_hundredths(next(filter(currencies_in, texts), "")):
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

    def meaning(self, column: Column, reading: Reading) -> str:
        return say("prices that hold until the next row") if reading.holds else say("prices")

    def figure(self, values: pd.Series) -> tuple[float, str]:
        return float(values.mean()), "per kWh"

    def outcome(self, values: Vector) -> str:
        mean, theirs = float(values.mean()), self.readings.currency
        if self.exchange_rate:
            template = "Their mean is {mean:.4g} a kWh, or {ours:.4g} at the exchange rate."
            return say(template, mean=mean, ours=mean * self.exchange_rate)
        if len(theirs) == 1:
            return say("Their mean is {mean:.4g} {currency} a kWh.", mean=mean, currency=theirs[0])
        return say("Their mean is {mean:.4g} a kWh, taken to be in the scenario's money.", mean=mean)


class WaterSeries(TemperatureSeries):
    """Water temperature in a table, perhaps at several depths."""

    label = say("water temperature")
    heading = r"water|vatten|wtr|lake|sjo"
    use = "level"
    limits = (-1.0, WARMEST_WATER_C)
    short_gap_h = WATER_GAP_H

    depth_m: float | None = Field(None, ge=0, description="Depth. It is needed if the table has several")

    def chosen(self, table: Table, candidates: Sequence[str]) -> tuple[Table, list[str]]:
        by_row, chain = table.matching(DEPTH, unless="temp"), {} if self.column else chain_depths_m(table)
        candidates = [each for each in candidates if each not in by_row]
        depths_m = np.abs(table.numbers(by_row[0])) if by_row else np.array(list(chain.values()))
        choices = np.unique(depths_m[np.isfinite(depths_m)])
        if self.depth_m not in choices if self.depth_m is not None else len(choices) > 1:
            held = f"the depths {', '.join(f'{each:g}' for each in choices[:30])} m" if len(choices) else "no depths"
            state = "missing" if self.depth_m is None else f"{self.depth_m:g}"
            remedy = "Choose one." if len(choices) else "Remove it."
            raise Doubt("depth_m", f"is {state}, and {table.path.name} has {held}. {remedy}", choices.tolist()[:3])
        if self.depth_m is not None and by_row:
            table = table.rows(depths_m == self.depth_m)
        elif self.depth_m is not None:
            candidates = [each for each, depth_m in chain.items() if depth_m == self.depth_m]
        return super().chosen(table, [each for each in candidates if "temp" in table.words[each]] or candidates)

    def read(self, column: Column) -> tuple[Reading, Rows]:
        reading, rows = super().read(column)
        if frozen := round(rows.spans.lengths[rows.values < 0].sum() / 3600):
            template = "{name} is a little below 0 °C in {hours} hours, which are taken as 0 °C."
            column.warnings.append(say(template, name=column.table.path.name, hours=frozen))
        return reading, rows


class AirSeries(TemperatureSeries):
    """An air temperature in a table."""

    use = "level"
    limits = (-75.0, 90.0)


class SupplySeries(TemperatureSeries):
    """The supply temperature of a heating system, in a table."""

    label = say("supply temperature")
    heading = r"supply|flow temp|framledning|vorlauf"
    limits = (0.0, 150.0)


class GainSeries(EnergySeries):
    """Heat from people, appliances or heaters in a table. Negative readings are used as they are."""

    use = "signed"


class CoolingSeries(EnergySeries):
    """Cooling in a table. It may be the negative part of a column of heat."""

    label = say("cooling")
    use = "cooling"
    meant = (COOLING, "")
