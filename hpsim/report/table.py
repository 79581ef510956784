"""What ``hpsim table`` shows: how a series is read, its months and its gaps."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Block, Chart, Document, Heading, Table, Text, Verbatim, Warnings, with_unit
from hpsim.documents.words import say
from hpsim.series.in_files import as_typed
from hpsim.series.kinds import EnergySeries
from hpsim.series.measured import Measured
from hpsim.tables.hours import gaps_in

MOST_GAPS_LISTED = 20
# A chart of more hours than this shows days.
_MOST_HOURS_DRAWN = 62 * 24


def series_data(series: Measured) -> dict[str, Any]:
    """Return a series' reading, its total or mean in all and by month, and its gaps."""
    readings = series.readings
    hours = series.hours(readings)
    measured = readings.hourly(readings.utc_offset_h or 0.0).values.reindex(hours.index)
    (figure, unit), key = series.figure(hours), "total" if isinstance(series, EnergySeries) else "mean"
    gaps = gaps_in(measured)
    return {
        "quantity": str(series.label),
        "column": " + ".join(dict.fromkeys(each.heading for each in readings.found)),
        "unit": unit,
        key: figure,
        "first_hour": hours.index[0].isoformat(),
        "last_hour": hours.index[-1].isoformat(),
        "typical": readings.typical,
        "readings": [
            {
                "file": each.file,
                "meaning": str(each.meaning),
                "settings": {name: value for name, (value, _) in each.settings.items()},
                "evidence": {name: evidence for name, (_, evidence) in each.settings.items()},
            }
            for each in readings.found
        ],
        "months": [
            {
                "month": f"{first:%b}" if readings.typical else f"{first:%Y-%m}",
                key: series.figure(month)[0] if month.count() else None,
                "hours": len(month),
                "missing_hours": int(measured[month.index].isna().sum()),
            }
            for first, month in hours.resample("MS")
        ],
        "gaps": [
            {
                "first_hour": gap.first.isoformat(),
                "last_hour": gap.last.isoformat(),
                "hours": gap.hours,
                "filled": bool(pd.notna(hours[gap.first])),
            }
            for gap in sorted(sorted(gaps, key=lambda gap: -gap.hours)[:MOST_GAPS_LISTED])
        ],
        "gap_count": len(gaps),
        "warnings": list(map(str, readings.warnings)),
    }


def series_blocks(series: Measured, title: str = "") -> Iterator[Block]:
    """Yield the reading, the months, a chart and the gaps."""
    data, key = series_data(series), "total" if isinstance(series, EnergySeries) else "mean"
    yield Heading(title or data["column"])
    for each in series.readings.found:
        rows = [
            (Verbatim(f"{name} = {as_typed(value)}"), evidence) for name, (value, evidence) in each.settings.items()
        ]
        yield Text(say("{name} is read as {meaning}.", name=Verbatim(each.file), meaning=each.meaning))
        yield Table(say("Reading"), (say("Setting"), say("Evidence")), rows, text_columns=2)
    months = [(each["month"], each[key], each["hours"], each["missing_hours"]) for each in data["months"]]
    months.append((say("All"), data[key], sum(each[2] for each in months), sum(each[3] for each in months)))
    headings = (
        say("Month"),
        with_unit(say("Total" if key == "total" else "Mean"), data["unit"]),
        say("Hours"),
        say("Missing hours"),
    )
    yield Table(
        say("By month"), headings, months, say("Short gaps are filled, and long ones left out.") if data["gaps"] else ""
    )
    yield _chart(series)
    if data["gaps"]:
        gaps = [
            (_hour(gap["first_hour"]), _hour(gap["last_hour"]), gap["hours"], gap["filled"]) for gap in data["gaps"]
        ]
        note = say("These are the longest of {count}.", count=count) if (count := data["gap_count"]) > len(gaps) else ""
        yield Table(
            say("Gaps"), (say("First hour"), say("Last hour"), say("Hours"), say("Filled")), gaps, note, text_columns=2
        )
    yield Warnings(list(series.readings.warnings))


def table_document(name: str, series: list[Measured], remarks: list[str]) -> Document:
    """Return each series of a table, and what is to be said of the columns that are not shown."""
    blocks = [block for each in series for block in series_blocks(each)]
    return Document(f"Table: {name}", "", [*blocks, *map(Text, remarks)])


def _hour(stamp: str) -> str:
    return f"{pd.Timestamp(stamp):%Y-%m-%d %H:%M}"


def hours_of(series: Measured) -> pd.Series:
    """Return a series' hours, named by its column and unit. Energy is a mean power."""
    hours = series.hours(series.readings)
    unit = series.figure(hours)[1]
    if isinstance(series, EnergySeries):
        hours, unit = hours / 1e3, "kW" if unit == "kWh" else f"{unit}/h"
    return hours.rename(with_unit(re.split(r" ?[(\[]", series.readings.found[0].heading)[0] or series.label, unit))


def _chart(series: Measured) -> Chart:
    hours = hours_of(series)
    by_day = len(hours) > _MOST_HOURS_DRAWN

    def draw() -> Any:
        from hpsim.documents.charts import lines

        means, title = hours.resample("D").mean() if by_day else hours, str(hours.name)
        figure = lines(means.index, {title: means.to_numpy()}, "", title)
        return figure.update_xaxes(tickformat="%e %b") if series.readings.typical else figure

    return Chart(say("Through time"), draw, say("Daily means." if by_day else "Hourly means."))
