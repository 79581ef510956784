"""What the client has: bills in a file or typed in, and perhaps the weather of their time."""

import json
import operator
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from hpsim.components.common.hours import Stretch
from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.settings import Settings, validated
from hpsim.physics.fuels import Basis, FuelName
from hpsim.physics.kernel import Vector
from hpsim.series.bills import Bills
from hpsim.series.fuel import net_kwh_in
from hpsim.series.measured import Readings
from hpsim.tables.from_file import names_file
from hpsim.weather.model import COLUMNS
from hpsim.weather.reading import weather_from
from hpsim.weather.settings import WeatherSettings

Amount = Annotated[float, Field(ge=0, le=1e12)]

# The headings of the columns that tell the weather of each bill.
_DEGREE_DAYS = r"degree.?days?|\bhdd|grad.?d[aøö]g|gradtag|\bg[dt]z?\b|\bhgt\b|graaddag|\bdju|degr[eé]s.?jours?"
_DEGREE_DAYS += r"|lämmitystarve|astepäiv|gradi.?giorno|grados.?d[ií]a"
_MEAN_C = r"(?:mean|average|avg|outdoor|outside|air|medel|middel|gjennomsnitts?|ute|ude|au(?:ß|ss)en|mittel|ulko|keski)"
_MEAN_C += r".{0,12}(?:temp|lämpö)|^temp\w*\W*(?:°?\s?c)?\W*$|^(?:air|mean|outdoor)[ _]c$"
# The normal's degree days, or the temperatures of the water, often stand in the same table.
_OTHER = r"norm|ref|supply|return|flow|fram|retur|vorlauf|rücklauf|korr|corr|/\D"


class TypedBills(Settings):
    """Bills that are typed into the scenario."""

    monthly: tuple[Amount, ...] | None = Field(
        None, min_length=12, max_length=240, description="Monthly bills. Twelve for each year"
    )
    total: Amount | None = Field(None, description="Sum of the year. It takes the place of monthly")
    year: int = Field(ge=1900, le=2200, description="Year. That of the first month")
    first_month: int = Field(1, ge=1, le=12, description="First month. January is 1")
    unit: str = Field(description="Unit. Such as kWh, MWh, m3, litres or kg")
    heat_content_kwh: float | None = Field(None, gt=0, le=1e6, description="Heat content. It is for one of the unit")
    basis: Basis | None = Field(None, description="Heating value. Unset: gross for gas, otherwise net")
    degree_days: tuple[Amount, ...] | None = Field(None, description="Degree days. One number for each bill")
    mean_c: tuple[float, ...] | None = Field(None, description="Mean outdoor temperature. One number for each bill")

    @model_validator(mode="before")
    @classmethod
    def _one_number_is_a_list(cls, given: Any) -> Any:
        lone = [key for key in ("degree_days", "mean_c") if isinstance(dict(given).get(key), int | float)]
        return dict(given) | {key: [given[key]] for key in lone}

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        if (self.monthly is None) == (self.total is None):
            raise ValueError("must have one of file, monthly and total.")
        if self.monthly and len(self.monthly) % 12:
            raise SettingError("monthly", f"must have twelve values for each year, not {len(self.monthly)}.")
        for key in ("degree_days", "mean_c"):
            if (values := getattr(self, key)) is not None and len(values) != len(self.amounts):
                raise SettingError(key, f"must have one value for each bill: {len(self.amounts)}, not {len(values)}.")
        return self

    @property
    def amounts(self) -> tuple[float, ...]:
        """What each bill is for."""
        return self.monthly or (self.total or 0.0,)


def _either_kind(given: Any) -> Any:
    """Check the one kind that is meant, so that a fault is told in its terms."""
    if isinstance(given, Bills | TypedBills):
        return given
    if isinstance(given, str):
        raise ValueError(f"must be a table. Write it as {{ file = {given!r} }}.")
    if not isinstance(given, dict):
        raise ValueError('needs a year and a unit. Write it as { monthly = [...], year = 2024, unit = "kWh" }.')
    return validated(Bills, given, title="bills") if names_file(given) else validated(TypedBills, given, title="bills")


AnyBills = Annotated[Bills | TypedBills, BeforeValidator(_either_kind)]


@dataclass(frozen=True)
class Periods:
    """Each bill's hours from 1970, its net energy, and what it tells of the weather. It can be a cache's key."""

    first: tuple[int, ...]
    end: tuple[int, ...]
    kwh: tuple[float, ...]
    degree_days: tuple[float | None, ...] | None
    mean_c: tuple[float | None, ...] | None
    has_years: bool = True
    are_deliveries: bool = False
    degree_days_heading: str = ""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def times(self) -> pd.DatetimeIndex:
        """Return every hour from the first bill to the last."""
        return pd.DatetimeIndex(np.arange(min(self.first), max(self.end)).astype("datetime64[h]"))


def periods_of(bills: Bills | TypedBills, fuel: FuelName | None) -> Periods:
    """Return the bills in either form as periods."""
    if isinstance(bills, TypedBills):
        months = 12 * (bills.year - 1970) + bills.first_month - 1
        edges = months + np.arange(len(bills.amounts) + 1) * (1 if bills.monthly else 12)
        hours = _hours(edges.astype("datetime64[M]"))
        billed_kwh, kwh = (
            np.array(bills.amounts) * net_kwh_in(bills.unit, fuel, bills.heat_content_kwh, basis)
            for basis in ("net", bills.basis)
        )
        notes = _gross_notes(billed_kwh, kwh)
        return Periods(hours[:-1], hours[1:], tuple(kwh.tolist()), bills.degree_days, bills.mean_c, notes=notes)
    return _periods_in(_Read(bills, (bills.model_dump_json(), bills.readings)), fuel)


@dataclass(frozen=True)
class _Read:
    """A table of bills as a cache's key. Its readings stay the same object until the file changes."""

    bills: Bills = field(compare=False)
    key: tuple[str, Readings]


@lru_cache(maxsize=16)
def _periods_in(read: _Read, fuel: FuelName | None) -> Periods:
    bills = read.bills
    kwh, periods, others = bills.kwh(fuel), bills.periods, bills.others
    first, end = _hours(periods["start"].to_numpy()), _hours(periods["end"].to_numpy())
    if any(map(operator.ge, first, end)):
        raise SettingError("file", "has rows that are shorter than an hour. Give them to a load_profile as measured.")
    billed_kwh = bills.model_copy(update={"basis": "net"}).kwh(fuel)  # as if nothing were to be converted
    degree_days, mean_c = _heading(others, _DEGREE_DAYS), _heading(others, _MEAN_C)
    return Periods(
        first,
        end,
        tuple(kwh.tolist()),
        _values(others[degree_days]) if degree_days else None,
        _values(others[mean_c]) if mean_c else None,
        not bills.readings.typical,
        bills.are_deliveries,
        degree_days,
        bills.readings.warnings,
        (*bills.notes(billed_kwh * 1e3), *_gross_notes(billed_kwh, kwh)),
    )


def _gross_notes(billed_kwh: Vector, net_kwh: Vector) -> tuple[str, ...]:
    """Return a note if the bills' kWh were converted, since the user will compare them with their own sum."""
    template = (
        "The bills' {gross:,.0f} kWh are taken as gross heating value, and are converted to {net:,.0f} kWh net. "
        'If they are net already, set bills.basis = "net".'
    )
    gross, net = float(billed_kwh.sum()), float(net_kwh.sum())
    return (say(template, gross=gross, net=net),) if gross > net else ()


def _hours(stamps: np.ndarray) -> tuple[int, ...]:
    return tuple(stamps.astype("datetime64[h]").astype(np.int64).tolist())


def _heading(others: pd.DataFrame, words: str) -> str:
    """Return the heading that has some words, if a column with numbers has one."""
    filled = others.dropna(axis=1, how="all")
    found = [each for each in filled if re.search(words, each, re.I) and not re.search(_OTHER, each, re.I)]
    if len(found) > 1:
        raise SettingError("file", f"has the weather in several columns: {', '.join(found)}. Keep one of them.")
    return found[0] if found else ""


def _values(column: pd.Series) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(each) else each for each in column.tolist())


@dataclass(frozen=True)
class Air:
    """The outdoor temperature of some weather, and what the user must know of how it was read."""

    hours: Stretch
    is_measured: bool
    name: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)


class BillsWeather(WeatherSettings):
    """The weather of the billed time. It has the keys of [weather]."""

    _air: Air | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if isinstance(given, str):
            key = "file" if Path(given).suffix else "place"
            raise ValueError(f"must be a table. Write it as {{ {key} = {given!r} }}.")
        return given

    @model_validator(mode="after")
    def _read(self) -> Self:
        if self._air is None:
            stamps = tuple(Path(each).stat().st_mtime_ns for each in self.file if Path(each).is_file())
            try:
                self._air = _air_of(self.model_dump_json(exclude_unset=True), stamps)
            except SettingError:
                raise
            except InputError as error:
                raise ValueError(f"cannot be used: {error}") from None
        return self

    @property
    def air(self) -> Air:
        """What was read."""
        assert self._air is not None
        return self._air


@lru_cache(maxsize=4)
def _air_of(table: str, stamps: tuple[int, ...]) -> Air:
    weather = weather_from(json.loads(table))
    air_c: Vector = weather.hours["air_temperature_c"].to_numpy(dtype=float)
    warnings = tuple(each for each in weather.warnings if COLUMNS["air_temperature_c"] in each)  # the rest is not used
    return Air(Stretch(weather.hours.index, air_c), not weather.typical, weather.title, warnings)
