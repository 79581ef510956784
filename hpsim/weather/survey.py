"""What was understood of some weather, in figures. Unlike a run, it takes whatever the files have."""

import calendar
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hpsim.errors import InputError
from hpsim.inputs.settings import validated
from hpsim.tables.hours import gaps_in
from hpsim.units import HOURS_PER_YEAR
from hpsim.weather.climate import Climate, monthly_figures
from hpsim.weather.completing import Completed, complete
from hpsim.weather.extremes import design_outdoor_c
from hpsim.weather.model import COLUMNS, WHOLE_YEAR_H, Weather
from hpsim.weather.observing import Observations, WeatherFile, observe
from hpsim.weather.quantities import QUANTITIES
from hpsim.weather.reading import as_asked, filler_of, named_year
from hpsim.weather.settings import WeatherSettings

MOST_GAPS_LISTED = 20
# A month or a year has no total unless this share of its hours is known.
KNOWN_SHARE = 0.8
_MEANS = ("air_temperature_c", "dew_point_c", "wind_speed_m_per_s", "longwave_w_per_m2")
_TOTALS = {"sunshine_kwh_per_m2": ("global_irradiance_w_per_m2", 1e-3), "precipitation_mm": ("precipitation_mm", 1.0)}
_OBSERVED = {name: column for name in QUANTITIES for column in COLUMNS if column.startswith(f"{name}_")}


@dataclass(frozen=True)
class Survey:
    """``hours`` has what was measured, gaps and all, and beside it what was derived. ``data`` is what --json prints."""

    weather: Weather
    refusals: list[str]
    hours: pd.DataFrame
    data: dict[str, Any]

    def climate(self) -> Climate:
        """Return the monthly figures from which such a year can be generated."""
        weather, place = self.weather, self.weather.place
        if self.refusals:
            raise InputError(self.refusals[0])
        hours = pd.DataFrame({name: weather.arrays[name] for name in COLUMNS}, weather.hours.index)
        if "precipitation_mm" in self.hours:
            hours["precipitation_mm"] = self.hours["precipitation_mm"]  # with its gaps, which are not dry days
        days = hours.index.month.value_counts() / 24
        for month in (month for month in range(1, 13) if days.get(month, 0) < 20):
            raise InputError(
                f"A climate needs all twelve months, and {weather.origin} lacks {calendar.month_name[month]}."
            )
        for month in set(range(1, 13)) - set(hours["precipitation_mm"].dropna().index.month):
            raise InputError(
                f"{weather.origin} has no precipitation in {calendar.month_name[month]}. Take it from a climate, as "
                "with --fill-from stockholm."
            )
        years = "" if weather.typical else f", {hours.index[0]:%Y-%m-%d} to {hours.index[-1]:%Y-%m-%d}"
        source = " ".join([f"Computed from {weather.origin}{years}.", *weather.warnings])
        where = {key: round(value, 3) for key, value in vars(place).items()}
        return validated(Climate, {"name": weather.name, "source": source, **where, "months": monthly_figures(hours)})


def survey(table: Mapping[str, Any]) -> Survey:
    """Return what the weather of a [weather] table holds."""
    settings, seen, refusals = validated(WeatherSettings, table, title="the weather"), None, list[str]()
    if weather := named_year(settings):
        hours = weather.hours
    else:
        seen = observe(settings)
        completed = complete(seen, settings, filler_of(settings))
        weather, refusals, hours = completed.weather, completed.refusals, _as_measured(seen, completed)
    if not refusals and (weather := as_asked(weather, settings)).normal:
        hours = weather.hours.reindex(index=hours.index, columns=hours.columns).where(hours.notna())
    kind = "climate" if not settings.place else "place" if weather.synthetic else "German test reference year"
    formats = list(dict.fromkeys(file.dialect.format for file in seen.files)) if seen else [kind]
    lacking = [COLUMNS[name] for name in list(COLUMNS)[:4] if name not in weather.hours]
    data = {
        "name": weather.title,
        "format": ", ".join(formats),
        **{key: _figure(value) for key, value in vars(weather.place).items()},
        "place_is_assumed": bool(seen and math.isnan(seen.place.latitude_deg)),
        "typical_year": weather.typical,
        "first_hour": f"{hours.index[0]:%Y-%m-%dT%H:%M}",
        "last_hour": f"{hours.index[-1]:%Y-%m-%dT%H:%M}",
        "hours": len(hours),
        **{f"mean_{key}" if key in _MEANS else key: value for key, value in _figures(hours).items()},
        **{key: _figure(hours[name].sum() * scale) for key, (name, scale) in _TOTALS.items() if name in hours},
        "design_outdoor_c": None if refusals else _design_c(weather.normal or weather),
        "files": [_about(file) for file in seen.files] if seen else [],
        "quantities": _quantities(seen) if seen else [],
        "months": _months(hours),
        "years": _years(hours) if len(hours) >= 2 * HOURS_PER_YEAR else [],
        "gaps": _gaps(seen) if seen else [],
        "lacking": lacking,
        "notes": list(weather.notes),
        "warnings": [*refusals, *weather.warnings],
    }
    return Survey(weather, refusals, hours, data)


def _design_c(weather: Weather) -> float | None:
    return design_outdoor_c(weather.hours["air_temperature_c"]) if len(weather.hours) >= WHOLE_YEAR_H else None


def _as_measured(seen: Observations, completed: Completed) -> pd.DataFrame:
    """Return the measured columns without any filling, and the derived or borrowed ones as a run gets them."""
    hours = completed.weather.hours.assign(precipitation_mm=completed.known_precipitation_mm).reindex(seen.index)
    if hours["precipitation_mm"].isna().all():
        hours = hours.drop(columns="precipitation_mm")
    for name, column in _OBSERVED.items():
        # Sunshine is of no use to a run until its place is known, but it is still what the file holds.
        lacks_place = "irradiance" in name and math.isnan(completed.weather.place.latitude_deg)
        if name in seen.series and (column in hours or lacks_place):
            hours[column] = seen.series[name].values.reindex(seen.index)
    for name in seen.series.keys() - _OBSERVED.keys() if len(seen.series) == 1 else ():
        share = name in ("cloud", "relative_humidity")
        key = f"{name}_percent" if share else f"{name}_c" if "temperature" in name and name in QUANTITIES else name
        hours[key] = seen.series[name].values.reindex(seen.index) * (100 if share else 1)
    return hours.dropna(axis="columns", how="all")


def _figure(value: float) -> float | None:
    return None if math.isnan(value) else round(float(value), 4)


def _figures(hours: pd.DataFrame, years: float = 1.0) -> dict[str, float | None]:
    """Return the means and totals of some hours. In a total, a missing hour counts as the mean of the others."""
    figures = {key: _figure(hours[key].mean()) for key in _MEANS if key in hours}
    if "air_temperature_c" in hours:
        air_c = hours["air_temperature_c"]
        figures |= {"min_air_temperature_c": _figure(air_c.min()), "max_air_temperature_c": _figure(air_c.max())}
    for key, (column, scale) in _TOTALS.items():
        if column in hours:
            span_h = len(hours) / years
            is_known = hours[column].count() >= KNOWN_SHARE * span_h
            figures[key] = _figure(hours[column].mean() * span_h * scale) if is_known else None
    return figures | {key: _figure(hours[key].mean()) for key in hours if key not in COLUMNS}


def _months(hours: pd.DataFrame) -> list[dict[str, Any]]:
    """Return each month's figures. Of a month that comes in several years, the totals are those of the mean one."""
    rows = []
    for month, part in hours.groupby(hours.index.month, sort=len(hours) > 8784):
        years = (1 / (24 * part.index.days_in_month.to_numpy())).sum()
        rows.append({"month": int(month), "hours": len(part), **_figures(part, max(years, 1.0))})
    return rows


def _years(hours: pd.DataFrame) -> list[dict[str, Any]]:
    return [{"year": int(year), "hours": len(part), **_figures(part)} for year, part in hours.groupby(hours.index.year)]


def _about(file: WeatherFile) -> dict[str, Any]:
    table, used = file.dialect.table, {column.heading for column in file.columns if column.quantity}
    others = [each for each in table.words if each not in (*used, *file.dialect.times.headings)]
    return {
        "file": table.path.name,
        "format": file.dialect.format,
        "rows": len(table.cells),
        "step_h": _figure(file.clock.step_s / 3600),
        "stamps": "end" if file.clock.ending else "start",
        "utc_offset_h": file.clock.utc_offset_h,
        "unused_columns": [] if file.dialect.columns else [each for each in others if table.is_numeric(each)],
    }


def _quantities(seen: Observations) -> list[dict[str, Any]]:
    return [
        {
            "quantity": column.quantity,
            "file": file.dialect.table.path.name,
            "column": column.heading,
            "unit": column.unit,
            "missing_hours": int(seen.series[column.quantity].values.reindex(seen.index).isna().sum()),
        }
        for file in seen.files
        for column in file.columns
        if column.quantity
    ]


def _gaps(seen: Observations) -> list[dict[str, Any]]:
    """Return the longest gaps, in the order of time."""
    gaps = [(gap, name) for name, each in seen.series.items() for gap in gaps_in(each.values.reindex(seen.index))]
    longest = sorted(gaps, key=lambda each: (each[1] != "air_temperature", -each[0].hours))[:MOST_GAPS_LISTED]
    return [
        {
            "quantity": name,
            "first_hour": f"{gap.first:%Y-%m-%dT%H:%M}",
            "last_hour": f"{gap.last:%Y-%m-%dT%H:%M}",
            "hours": gap.hours,
        }
        for gap, name in sorted(longest)
    ]
