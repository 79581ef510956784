"""What ``hpsim weather`` shows."""

import calendar
from typing import Any

import pandas as pd

from hpsim.documents.blocks import (
    Block,
    Chart,
    Document,
    Highlights,
    Table,
    Text,
    Verbatim,
    Warnings,
    heading,
    with_unit,
)
from hpsim.documents.words import joined, say
from hpsim.units import HOURS_PER_YEAR
from hpsim.weather.climate import Climate
from hpsim.weather.model import WHOLE_YEAR_H
from hpsim.weather.quantities import QUANTITIES
from hpsim.weather.survey import MOST_GAPS_LISTED, Survey

_HEADINGS = {
    "hours": say("Hours"),
    "air_temperature_c": say("Air (°C)"),
    "min_air_temperature_c": say("Lowest (°C)"),
    "max_air_temperature_c": say("Highest (°C)"),
    "dew_point_c": say("Dew point (°C)"),
    "wind_speed_m_per_s": say("Wind (m/s)"),
    "sunshine_kwh_per_m2": say("Sun (kWh/m²)"),
    "longwave_w_per_m2": say("Sky (W/m²)"),
    "precipitation_mm": say("Precip. (mm)"),
}
_CHARTS = {
    "air_temperature_c": (say("Air temperature"), "°C"),
    "global_irradiance_w_per_m2": (say("Sunshine"), "W/m²"),
    "wind_speed_m_per_s": (say("Wind speed"), "m/s"),
    "precipitation_mm": (say("Precipitation"), "mm/h"),
}


def weather_document(survey: Survey) -> Document:
    """Return the format, place, period, monthly figures, gaps and derivations."""
    data, typical = survey.data, survey.weather.typical
    figures = [
        (say("Mean air temperature"), data.get("mean_air_temperature_c"), "°C"),
        (say("Lowest"), data.get("min_air_temperature_c"), "°C"),
        (say("Design outdoor temperature"), data["design_outdoor_c"], "°C"),
        (say("Mean wind"), data.get("mean_wind_speed_m_per_s"), "m/s"),
    ]
    blocks: list[Block] = [Highlights(shown)] if (shown := [each for each in figures if each[1] is not None]) else []
    blocks += [Text(joined([_place(data), _period(data, typical)])), *_sources(data)]
    notes = [say("Totals are those of the mean month.")] * bool(data["years"])
    notes += [say("In a total, a missing hour counts as the mean of the others.")] * bool(data["gaps"])
    blocks.append(_figures(say("By month"), data["months"], "month", joined(notes)))
    blocks += [_figures(say("By year"), data["years"], "year")] if data["years"] else []
    blocks += [_chart(survey.hours[key], *named, typical) for key, named in _CHARTS.items() if key in survey.hours]
    if gaps := data["gaps"]:
        rows = [
            (_label(gap["quantity"]), _hour(gap["first_hour"], typical), _hour(gap["last_hour"], typical), gap["hours"])
            for gap in gaps
        ]
        note = say("At most {count} are listed.", count=len(gaps)) if len(gaps) == MOST_GAPS_LISTED else ""
        headings = say("Quantity"), say("First hour"), say("Last hour"), say("Hours")
        blocks.append(Table(say("Gaps"), headings, rows, note, text_columns=3))
    blocks += [Text(note) for note in data["notes"]]
    warnings = list(data["warnings"])
    if data["lacking"] and "air temperature" not in data["lacking"]:
        warnings.append(
            say(
                "There is no {lacking}, which most plants need. Add files that have, or name a "
                "climate to take it from, as with --fill-from stockholm.",
                lacking=joined(data["lacking"], say(" or ")),
            )
        )
    if data["hours"] < WHOLE_YEAR_H:
        warnings.append(say("This is less than the whole year that a run needs."))
    title, subtitle = say("Weather: {name}", name=data["name"]), say("Format: {name}", name=data["format"])
    return Document(title, subtitle, [*blocks, Warnings(warnings)])


def climate_text(climate: Climate) -> str:
    """Return a climate file, with each figure's twelve values on one line."""
    import tomli_w

    months = "".join(f"{name} = {list(values)}\n" for name, values in climate.months)
    head = tomli_w.dumps(climate.model_dump(exclude={"months"}))
    comment = "# Monthly figures, from January. hpsim generates a synthetic hourly year from them."
    return f"{comment}\n{head}\n[months]\n{months}"


def _place(data: dict[str, Any]) -> str:
    latitude, longitude, clock = data["latitude_deg"], data["longitude_deg"], f"UTC{data['utc_offset_h']:+g}"
    if latitude is None:
        return say("The place is not known. Standard time is {clock}.", clock=clock)
    north, east = f"{abs(latitude):.2f}° {'NS'[latitude < 0]}", f"{abs(longitude):.2f}° {'EW'[longitude < 0]}"
    place = say("{place} (assumed)", place=f"{north}, {east}") if data["place_is_assumed"] else f"{north}, {east}"
    return say("{place}, in standard time {clock}.", place=place, clock=clock)


def _period(data: dict[str, Any], typical: bool) -> str:
    first, last = _hour(data["first_hour"], typical), _hour(data["last_hour"], typical)
    span = say("{hours} hours, from {first} to {last}.", hours=data["hours"], first=first, last=last)
    return say("A typical year of {span}", span=span) if typical else span


def _hour(stamp: str, typical: bool) -> str:
    time = pd.Timestamp(stamp)
    return joined([f"{time.day} {time:%B}", f"{time:%H:%M}"]) if typical else f"{time:%Y-%m-%d %H:%M}"


def _label(name: str) -> str:
    return QUANTITIES[name].label.capitalize() if name in QUANTITIES else name


def _sources(data: dict[str, Any]) -> list[Table]:
    tables = []
    for file in data["files"]:
        rows: list[tuple[Any, ...]] = [
            (_label(each["quantity"]), Verbatim(each["column"]), each["unit"], each["missing_hours"])
            for each in data["quantities"]
            if each["file"] == file["file"]
        ]
        step_h, offset_h = file["step_h"], file["utc_offset_h"]
        step = f"{step_h * 60:.3g} min" if step_h < 1 else f"{step_h:.3g} h" if step_h < 24 else f"{step_h / 24:.3g} d"
        count = say("{count} rows", count=file["rows"])
        if offset_h is not None:
            count = say("{rows} in {clock}", rows=count, clock=f"UTC{offset_h:+g}".removesuffix("+0"))
        note = say("{rows}, mostly {step} apart.", rows=count, step=step)
        if unused := file["unused_columns"]:
            note = joined([note, say("Not used: {columns}.", columns=Verbatim(", ".join(unused)))])
        rows += [(say("None that the models use"), "", "", None)] * (not rows)
        headings = say("Quantity"), say("Column"), say("Unit"), say("Missing hours")
        tables.append(Table(file["file"], headings, rows, note, text_columns=3))
    return tables


def _figures(title: str, records: list[dict[str, Any]], key: str, note: str = "") -> Table:
    keys = [each for each in dict.fromkeys([*_HEADINGS, *records[0]]) if each in records[0] and each != key]

    def cell(name: str, value: float | None) -> Any:
        whole = name in ("hours", "longwave_w_per_m2")
        return value if value is None else round(value) if whole else f"{round(value, 1) + 0:.1f}"

    rows = [
        [
            calendar.month_abbr[each[key]] if key == "month" else str(each[key]),
            *(cell(name, each[name]) for name in keys),
        ]
        for each in records
    ]
    headings = [_HEADINGS.get(name) or (heading(name) if name.islower() else name) for name in keys]
    return Table(title, [key.capitalize(), *headings], rows, note)


def _chart(values: pd.Series, label: str, unit: str, typical: bool) -> Chart:
    title = with_unit(label, unit)
    by_month = len(values) > 5 * HOURS_PER_YEAR

    def draw() -> Any:
        from hpsim.documents.charts import lines

        means = values.resample("MS" if by_month else "D").mean()
        figure = lines(means.index, {title: means.to_numpy()}, "", title)
        return figure.update_xaxes(tickformat="%e %b") if typical else figure

    return Chart(label, draw, say("Monthly means." if by_month else "Daily means."))
