"""What weather files hold, joined and in local standard time, before anything is filled in."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.inputs.dates import period_days
from hpsim.tables.clock import MOST_YEARS, Clock, read_clock
from hpsim.tables.hours import Hourly, to_hours
from hpsim.weather.columns import hourly_column
from hpsim.weather.formats.dialect import Dialect
from hpsim.weather.formats.recognising import dialect_of
from hpsim.weather.model import MID_HOUR_H, Place
from hpsim.weather.quantities import GUSTS, QUANTITIES, recognised
from hpsim.weather.settings import WeatherSettings
from hpsim.weather.timing import fitted_moment_h

# Assumed where neither the file nor its place tells.
USUAL_OFFSET_H = 1.0
FAR_KM = 150.0
_DAY = pd.Timedelta(days=1)


class Column(NamedTuple):
    """Where a quantity was found. One that the models have no use for has no ``quantity``."""

    quantity: str | None
    heading: str
    unit: str
    hourly: Hourly


@dataclass(frozen=True)
class WeatherFile:
    """One file as it was understood."""

    dialect: Dialect
    clock: Clock
    columns: list[Column]
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Observations:
    """``series`` has each quantity for as long as the files have it. ``index`` is the hours that are to be used."""

    name: str
    origin: str
    place: Place  # with NaN where it is not known
    typical: bool
    files: list[WeatherFile]
    series: dict[str, Hourly]
    index: pd.DatetimeIndex
    notes: list[str]
    warnings: list[str]
    sunshine_at_h: float


def observe(settings: WeatherSettings) -> Observations:
    """Read the files and join them."""
    files = [_read(Path(name), settings) for name in dict.fromkeys(settings.file)]
    names = [file.dialect.table.path.name for file in files]
    origin = (
        ", ".join(names)
        if len(names) <= 3
        else say("{name} and {count} more files", name=names[0], count=len(names) - 1)
    )
    for key, name in settings.columns.items():
        if not any(file.dialect.table.named(name) for file in files):
            files[0].dialect.table.required(name, f"columns.{key}")
    if len({file.clock.typical_year for file in files}) > 1:
        odd = next(name for name, file in zip(names, files, strict=True) if file.clock.typical_year)
        raise InputError(f"{odd} is a typical year, which cannot be joined to dated files. Give it as fill_from.")
    notes = [note for file in files for note in file.notes]
    warnings = [warning for file in files for warning in file.warnings]
    place, typical = _place(files, settings, notes, warnings), bool(files[0].clock.typical_year)
    files = [_on_local_time(file, place.utc_offset_h, typical) for file in files]
    ends = [end for file in files for column in file.columns for end in column.hourly.values.index[[0, -1]]]
    if max(ends).year - min(ends).year > MOST_YEARS:
        raise InputError(f"{origin} span more than {MOST_YEARS} years, the limit. Check their dates.")
    series: dict[str, Hourly] = {}
    for column in (column for file in files for column in file.columns):
        key = column.quantity or column.heading
        series[key] = series[key].joined(column.hourly) if key in series else column.hourly
    for file in files if "wind_speed" not in series else ():
        for heading in file.dialect.table.matching(GUSTS)[:1]:
            warnings.append(
                say(
                    "{name} has gusts ({heading}), which are not the mean wind and are not used.",
                    name=file.dialect.table.path.name,
                    heading=heading,
                )
            )
    name = next((file.dialect.name for file in files if file.dialect.name), Path(names[0]).stem)
    index = _hours_to_use(series, settings.period, origin, notes)
    sunshine_at_h = _sunshine_at_h(files, series, place, notes)
    return Observations(name, origin, place, typical, files, series, index, notes, warnings, sunshine_at_h)


def distance_km(one: tuple[float, ...], other: tuple[float, ...]) -> float:
    """Return about how far apart two latitudes and longitudes are."""
    east = ((one[1] - other[1] + 180) % 360 - 180) * math.cos(math.radians((one[0] + other[0]) / 2))
    return 111.2 * math.hypot(one[0] - other[0], east)


def _read(path: Path, settings: WeatherSettings) -> WeatherFile:
    dialect = dialect_of(path, settings)
    table = dialect.table
    named = {key: heading for key, name in settings.columns.items() if (heading := table.named(name))}
    known = {key: heading for key, (heading, _) in dialect.columns.items()}
    headings = known | named if known else recognised(table, named, dialect.times.headings)
    others = [each for each in table.words if each not in dialect.times.headings and table.is_numeric(each)]
    if table.cells.empty or not (headings or len(others) == 1):
        raise InputError(
            f"{path} has no column that is recognised as weather, among {table.listed}. If one is, give its heading "
            "as the setting columns.air_temperature or the like."
        )
    numbers = {heading: table.numbers(heading) for heading in list(headings.values()) or others}
    clock = read_clock(table, dialect.times, np.column_stack(list(numbers.values())), settings)
    notes, warnings, columns = [*table.notes, *clock.notes], list[str](), []
    for key, heading in headings.items():
        hourly, unit = hourly_column(dialect, clock, key, heading, numbers[heading], settings, notes, warnings)
        if hourly.values.notna().any():
            columns.append(Column(key, heading, unit, hourly))
    if not headings:
        columns.append(Column(None, others[0], "", to_hours(clock, numbers[others[0]], "level")))
    if not columns:
        raise InputError(f"{path} has only missing values. Use another file.")
    if clock.assumed:
        notes.append(
            say(
                "The stamps of {name} are taken to start their intervals. If they end them, set stamps to end.",
                name=path.name,
            )
        )
    return WeatherFile(dialect, clock, columns, notes, warnings)


def _place(files: list[WeatherFile], settings: WeatherSettings, notes: list[str], warnings: list[str]) -> Place:
    """Return the place that the settings give, or else that of the air temperature, or else any."""
    files = sorted(files, key=lambda file: file.columns[0].quantity != "air_temperature")
    positions = {file.dialect.table.path.name: file.dialect.position for file in files if file.dialect.position}
    first = position = next(iter(positions.values()), (math.nan, math.nan))
    if settings.latitude_deg is not None and settings.longitude_deg is not None:
        position = settings.latitude_deg, settings.longitude_deg
    elif abs(position[0]) > 90 or abs(position[1]) > 360:
        raise SettingError(
            "latitude_deg",
            f"and longitude_deg are needed, since {next(iter(positions))} has {position}, which is no place.",
        )
    for name, other in positions.items():
        if (km := distance_km(first, other)) > FAR_KM:
            warnings.append(
                say(
                    "{name} is from a station {km:.0f} km away from that of {first}.",
                    name=name,
                    km=km,
                    first=next(iter(positions)),
                )
            )
    longitude = position[1] - 360 * (position[1] > 180)
    # A file in UTC says nothing of the local time.
    offsets = [settings.utc_offset_h, *(file.dialect.utc_offset_h for file in files)]
    offsets += [file.clock.utc_offset_h or None for file in files]
    offset_h = next((each for each in offsets if each is not None), None)
    if offset_h is None:
        offset_h = USUAL_OFFSET_H if math.isnan(longitude) else float(round(longitude / 15))
        why = "" if math.isnan(longitude) else say(", from the longitude")
        notes.append(
            say(
                "Local standard time is taken as UTC{offset_h:+g}{why}. The setting utc_offset_h changes it.",
                offset_h=offset_h,
                why=why,
            )
        )
    if not -12 <= offset_h <= 14:
        raise SettingError("utc_offset_h", f"is needed, since the file has {offset_h:g}, which is no time zone.")
    return Place(position[0], longitude, offset_h)


def _shift_h(file: WeatherFile, offset_h: float) -> float:
    return 0.0 if file.clock.utc_offset_h is None else offset_h - file.clock.utc_offset_h


def _sunshine_at_h(files: list[WeatherFile], series: dict[str, Hourly], place: Place, notes: list[str]) -> float:
    """Return the moment that the first file with sunshine states, or else the one that its numbers show."""
    sunny = [file for file in files if any("irradiance" in (column.quantity or "") for column in file.columns)]
    if not sunny or sunny[0].clock.step_s > 3600:
        return MID_HOUR_H
    # Rows are moved by whole hours, and the sun by what is left between the two clocks.
    shift_h = _shift_h(sunny[0], place.utc_offset_h)
    left_h = shift_h - round(shift_h)
    if (stated_h := sunny[0].dialect.sunshine_at_h) is not None:
        moment_h = stated_h + left_h
        note = say("The sun is placed {minutes:.0f} minutes into each hour, as the file says.", minutes=60 * moment_h)
    else:
        moment_h = fitted_moment_h(series, place, MID_HOUR_H + left_h)
        note = say(
            "The sun is placed {minutes:.0f} minutes into each hour, which fits the file's sunshine.",
            minutes=60 * moment_h,
        )
    if moment_h != MID_HOUR_H:
        notes.append(note)
    return moment_h


def _on_local_time(file: WeatherFile, offset_h: float, typical: bool) -> WeatherFile:
    shift_h = _shift_h(file, offset_h)
    return replace(file, columns=[each._replace(hourly=each.hourly.moved(shift_h, typical)) for each in file.columns])


def _hours_to_use(series: dict[str, Hourly], period: str | None, origin: str, notes: list[str]) -> pd.DatetimeIndex:
    """Return the hours of the period, or else those of the air temperature that the other files have too."""
    spans = [hourly.values.index for key, hourly in series.items() if key in QUANTITIES or len(series) == 1]
    main = series.get("air_temperature", next(iter(series.values()))).values.index
    first, last = main[0], main[-1]
    if period:
        wanted = pd.Timestamp(period_days(period)[0]), pd.Timestamp(period_days(period)[1]) + pd.Timedelta(hours=23)
        if wanted[0] < first - _DAY or wanted[1] > last + _DAY or wanted[1] < first or wanted[0] > last:
            raise SettingError(
                "period", f"is {period}, but {origin} runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Keep within that."
            )
        return pd.date_range(max(first, wanted[0]), min(last, wanted[1]), freq="h")
    shared = max((span[0] for span in spans), default=first), min((span[-1] for span in spans), default=last)
    if shared[0] > shared[1]:
        raise InputError(f"{origin} have no hours in common. Give files for the same years.")
    if shared[0] > first + _DAY or shared[1] < last - _DAY:
        first, last = shared
        notes.append(
            say(
                "The files have {first:%Y-%m-%d} to {last:%Y-%m-%d} in common, and that is used.",
                first=first,
                last=last,
            )
        )
    return pd.date_range(first, last, freq="h")
