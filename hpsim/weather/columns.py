"""A column of weather in our units, with codes and impossible values as gaps. A doubtful unit is refused."""

import math
import re
from dataclasses import replace

import numpy as np

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.inputs.numerals import is_code
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column, Use
from hpsim.series.detecting import detect, stuck_values
from hpsim.series.strict import Reading, by_the_hour, read_rows
from hpsim.tables.clock import Clock
from hpsim.tables.hours import Hourly, filled_words, rows_that_count
from hpsim.tables.units import DEPTH_OF_WATER, IRRADIANCE, TEMPERATURE, Unit, unit_in, unit_named, unit_names
from hpsim.weather.formats.dialect import Dialect
from hpsim.weather.quantities import QUANTITIES
from hpsim.weather.settings import WeatherSettings

# Fresh snow is this many times as deep as its water, as Open-Meteo counts it.
SNOW_PER_WATER = 7.0
# Assumed: the roughness of open grassland, by which wind at another height is brought to 10 m.
ROUGHNESS_M = 0.03
# Assumed: an undeclared unit is in doubt beyond these means.
WINDIEST_M_PER_S, WARMEST_C, SUNNIEST_W_PER_M2 = 9.0, 36.0, 450.0
# Assumed: beyond this mean over months, so is the m/s that a file declares.
STORMIEST_M_PER_S = 11.0
# No gauge shows less than this many millimetres, and hardly a day brings as many metres.
SMALLEST_FALL_MM = 0.1
# Assumed: the days around stand in for a sensor that was stuck for no longer than this.
LONGEST_FAULT_H = 7 * 24


def hourly_column(
    dialect: Dialect,
    clock: Clock,
    name: str,
    heading: str,
    values: Vector,
    options: WeatherSettings,
    notes: list[str],
    warnings: list[str],
) -> tuple[Hourly, str]:
    """Return a quantity by the hour and the unit that it was in. What is done to it is added to ``notes``."""
    table, quantity, file = dialect.table, QUANTITIES[name], dialect.table.path.name
    set_unit = options.units.get(name)
    named = set_unit or dict(dialect.columns.values()).get(heading)
    declared = unit_named(named, quantity.units, f"units.{name}") if named else unit_in(heading, quantity.units)
    declared = declared or dialect.units.get(name)
    values = np.where(np.isin(values, options.missing or ()), np.nan, values)
    values = np.where(values >= dialect.missing_from.get(name, np.inf), np.nan, values)
    unit = declared or _undeclared(name, values[~is_code(values)])
    column = Column(
        table, dialect.times, clock, heading, np.where(is_code(values), np.nan, values), unit, "level", None, warnings
    )
    stuck = stuck_values(column, Reading()) if options.missing is None else None
    is_stuck = np.isin(values, stuck[0] if stuck else ())
    values = np.where(is_stuck, np.nan, values)
    ours = values * unit.scale + unit.offset
    low, high = quantity.limits
    clock = clock.of(rows_that_count(values[clock.rows])) if unit.total else clock
    span_h = clock.step_s / 3600 if unit.total else 1.0
    rate = ours / (span_h if quantity.kind != "total" else max(span_h, 1.0))
    outside = (rate < low) | (rate > high)
    # No instrument gives just these, though nature could.
    codes = is_code(values) & (outside | ((values >= 99) & (quantity.kind == "total" or name == "wind_speed")))
    impossible = outside & ~codes
    if name == "longwave":
        codes, impossible = codes | (values == 0), impossible & (values != 0)
    told_by = "user" if set_unit else "file" if declared else "nobody"
    doubt = _doubt(name, rate[np.isfinite(rate) & ~codes], impossible.sum(), told_by, clock)
    if quantity.kind == "total" and not declared and 0 < np.nanmax(values[~codes], initial=0.0) < SMALLEST_FALL_MM:
        doubt = ". It may be metres."
    if doubt:
        state = f"in {unit.name}" if declared else f"{unit.name}, which is taken where no unit is given"
        raise SettingError(
            f"units.{name}",
            f"is needed. In {table.path}, {heading} runs from {np.nanmin(values[~codes]):g} to "
            f"{np.nanmax(values[~codes]):g}, which is not likely to be {state}{doubt} Set it to one of "
            f"{unit_names(quantity.units)}.",
        )
    if impossible.any():
        notes.append(
            say(
                "{count} impossible values of {quantity} in {file} count as missing. The first is {value:g}, on line "
                "{line}.",
                count=int(impossible.sum()),
                quantity=quantity.label,
                file=file,
                value=float(values[impossible][0]),
                line=int(table.cells.index[impossible.argmax()]),
            )
        )
    ours = np.where(codes | impossible, np.nan, ours)
    if quantity.units in (IRRADIANCE, DEPTH_OF_WATER) and (count := int((ours < 0).sum())):
        notes.append(
            say("{count} slightly negative values of {what} are taken as zero.", count=count, what=quantity.label)
        )
        ours = np.maximum(ours, 0.0)
    if name in ("cloud", "relative_humidity"):
        ours = np.minimum(ours, 1.0)  # fog that hides the sky is written as nine eighths
    if name == "snowfall" and unit.name in ("cm", "inch"):
        ours = ours / SNOW_PER_WATER
    if name == "wind_speed":
        ours = ours * _to_ten_metres(table.words[heading], notes)
    if not declared:
        notes.append(
            say("{column} in {file} has no unit, and is taken as {unit}.", column=heading, file=file, unit=unit.name)
        )
    use: Use = "level" if quantity.kind == "level" and not unit.total else "mean"
    column = replace(column, clock=clock, written=ours, unit=Unit("", total=unit.total), use=use)
    reading = detect(column, options.model_copy(update={"missing": ()}))
    rows = read_rows(column, reading)
    hourly = by_the_hour(column, rows)
    if stuck and options.longest_gap_h is None:
        marks = by_the_hour(column, rows._replace(values=is_stuck[clock.rows[rows.at]] * 1.0)).values
        mended = hourly.values.fillna(hourly.filled(LONGEST_FAULT_H).where(marks > 0))
        if count := int(mended.count() - hourly.values.count()):
            warnings.append(filled_words(count, quantity.label))
        hourly = replace(hourly, values=mended)
    return hourly, unit.name


def _undeclared(name: str, values: Vector) -> Unit:
    """Return the usual unit. Only a share tells its own scale, since it is full at some time."""
    quantity, highest = QUANTITIES[name], np.nanmax(values, initial=0.0)
    usual = quantity.usual_unit
    if usual == "%" and highest <= (10 if name == "cloud" else 1.1):
        usual = "fraction" if highest <= 1.1 else "tenths" if highest > 9 else "oktas"
    return unit_named(usual, quantity.units, name)


def _doubt(name: str, rates: Vector, impossible: int, told_by: str, clock: Clock) -> str:
    """Return the end of a sentence on why the unit cannot be right, or nothing."""
    if not len(rates):
        return ""
    mean, units = rates.mean(), QUANTITIES[name].units
    declared = told_by != "nobody"
    many = impossible > max(0.02 * len(rates), 2) or impossible == len(rates)
    if units is TEMPERATURE and (many or (not declared and np.median(rates) > WARMEST_C)):
        return ". It may be Kelvin." if 200 < mean < 330 else ". It may be Fahrenheit." if 0 < mean < 110 else "."
    if name == "wind_speed":
        lasting = np.ptp(clock.stamps_s) > 60 * 86400
        limit = {"nobody": WINDIEST_M_PER_S, "file": STORMIEST_M_PER_S if lasting else 30.0, "user": 30.0}[told_by]
        if np.minimum(rates, 75).mean() > limit:
            return ". It may be km/h."
    if units is DEPTH_OF_WATER and declared:
        return "." if impossible > len(rates) / 2 else ""  # many a typical year has a few absurd downpours
    if name == "global_irradiance" and not declared and np.ptp(clock.stamps_s) > 200 * 86400:
        many = many or mean > SUNNIEST_W_PER_M2 or 0 < mean < 30
    return "." if many else ""


def _to_ten_metres(heading: str, notes: list[str]) -> float:
    found = re.search(r"(?<!\d)([1-9]\d?) ?m\b(?! per| s\b)", heading)
    if not found or found[1] == "10":
        return 1.0
    notes.append(say("The wind at {m} m is brought to 10 m by the logarithmic profile over grass.", m=int(found[1])))
    return math.log(10 / ROUGHNESS_M) / math.log(int(found[1]) / ROUGHNESS_M)
