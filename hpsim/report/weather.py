"""What ``hpsim weather`` shows."""

import calendar
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Block, Chart, Document, Highlights, Table, Text, Warnings, heading
from hpsim.units import HOURS_PER_YEAR
from hpsim.weather.climate import Climate
from hpsim.weather.model import WHOLE_YEAR_H
from hpsim.weather.quantities import QUANTITIES
from hpsim.weather.survey import MOST_GAPS_LISTED, Survey

_HEADINGS = {
    "hours": "Hours",
    "air_temperature_c": "Air (°C)",
    "min_air_temperature_c": "Lowest (°C)",
    "max_air_temperature_c": "Highest (°C)",
    "dew_point_c": "Dew point (°C)",
    "wind_speed_m_per_s": "Wind (m/s)",
    "sunshine_kwh_per_m2": "Sun (kWh/m²)",
    "longwave_w_per_m2": "Sky (W/m²)",
    "precipitation_mm": "Precip. (mm)",
}
_CHARTS = {
    "air_temperature_c": "Air temperature (°C)",
    "global_irradiance_w_per_m2": "Sunshine (W/m²)",
    "wind_speed_m_per_s": "Wind speed (m/s)",
    "precipitation_mm": "Precipitation (mm/h)",
}


def weather_document(survey: Survey) -> Document:
    """Return the format, place, period, monthly figures, gaps and derivations."""
    data, typical = survey.data, survey.weather.typical
    figures = [
        ("Mean air temperature", data.get("mean_air_temperature_c"), "°C"),
        ("Lowest", data.get("min_air_temperature_c"), "°C"),
        ("Design outdoor temperature", data["design_outdoor_c"], "°C"),
        ("Mean wind", data.get("mean_wind_speed_m_per_s"), "m/s"),
    ]
    blocks: list[Block] = [Highlights(shown)] if (shown := [each for each in figures if each[1] is not None]) else []
    blocks += [Text(f"{_place(data)} {_period(data, typical)}"), *_sources(data)]
    notes = ["Totals are those of the mean month."] * bool(data["years"])
    notes += ["In a total, a missing hour counts as the mean of the others."] * bool(data["gaps"])
    blocks.append(_figures("By month", data["months"], "month", " ".join(notes)))
    blocks += [_figures("By year", data["years"], "year")] if data["years"] else []
    blocks += [_chart(survey.hours[key], title, typical) for key, title in _CHARTS.items() if key in survey.hours]
    if gaps := data["gaps"]:
        rows = [
            (_label(gap["quantity"]), _hour(gap["first_hour"], typical), _hour(gap["last_hour"], typical), gap["hours"])
            for gap in gaps
        ]
        note = f"At most {MOST_GAPS_LISTED} are listed." * (len(gaps) == MOST_GAPS_LISTED)
        blocks.append(Table("Gaps", ("Quantity", "First hour", "Last hour", "Hours"), rows, note, text_columns=3))
    blocks += [Text(note) for note in data["notes"]]
    warnings = list(data["warnings"])
    if data["lacking"] and "air temperature" not in data["lacking"]:
        warnings.append(
            f"There is no {' or '.join(data['lacking'])}, which most plants need. Add files that have, or name a "
            "climate to take it from, as with --fill-from stockholm."
        )
    if data["hours"] < WHOLE_YEAR_H:
        warnings.append("This is less than the whole year that a run needs.")
    return Document(f"Weather: {data['name']}", f"Format: {data['format']}", [*blocks, Warnings(warnings)])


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
        return f"The place is not known. Standard time is {clock}."
    north, east = f"{abs(latitude):.2f}° {'NS'[latitude < 0]}", f"{abs(longitude):.2f}° {'EW'[longitude < 0]}"
    return f"{north}, {east}{' (assumed)' * data['place_is_assumed']}, in standard time {clock}."


def _period(data: dict[str, Any], typical: bool) -> str:
    span = f"{data['hours']} hours, from {_hour(data['first_hour'], typical)} to {_hour(data['last_hour'], typical)}."
    return f"A typical year of {span}" if typical else span


def _hour(stamp: str, typical: bool) -> str:
    time = pd.Timestamp(stamp)
    return f"{time.day} {time:%B %H:%M}" if typical else f"{time:%Y-%m-%d %H:%M}"


def _label(name: str) -> str:
    return QUANTITIES[name].label.capitalize() if name in QUANTITIES else name


def _sources(data: dict[str, Any]) -> list[Table]:
    tables = []
    for file in data["files"]:
        rows = [
            (_label(each["quantity"]), each["column"], each["unit"], each["missing_hours"])
            for each in data["quantities"]
            if each["file"] == file["file"]
        ]
        step_h, offset_h = file["step_h"], file["utc_offset_h"]
        step = f"{step_h * 60:.3g} min" if step_h < 1 else f"{step_h:.3g} h" if step_h < 24 else f"{step_h / 24:.3g} d"
        clock = "" if offset_h is None else f" in UTC{offset_h:+g}".removesuffix("+0")
        note = f"{file['rows']} rows{clock}, mostly {step} apart."
        note += f" Not used: {', '.join(file['unused_columns'])}." * bool(file["unused_columns"])
        rows += [("None that the models use", "", "", None)] * (not rows)
        tables.append(Table(file["file"], ("Quantity", "Column", "Unit", "Missing hours"), rows, note, text_columns=3))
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


def _chart(values: pd.Series, title: str, typical: bool) -> Chart:
    by_month = len(values) > 5 * HOURS_PER_YEAR

    def draw() -> Any:
        from hpsim.documents.charts import lines

        means = values.resample("MS" if by_month else "D").mean()
        figure = lines(means.index, {title: means.to_numpy()}, "", title)
        return figure.update_xaxes(tickformat="%e %b") if typical else figure

    return Chart(title.partition(" (")[0], draw, "Monthly means." if by_month else "Daily means.")
