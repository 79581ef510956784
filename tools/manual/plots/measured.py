"""The models against measurements, on the rigs of ``hpsim validate``. A plot is named after its function.

Only data whose licence allows it are plotted, and only as pixels. The page gives the credit under each plot.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hpsim.documents.charts import GREY, VERMILION
from hpsim.units import HOURS_PER_DAY
from hpsim.validation.sources import _lake_survey, boreholes, fleet, ice_tanks, konstanz, sparkling, twin_house
from tools.manual.plots.drawing import (
    MEASURED,
    SIMULATED,
    TEMPERATURE,
    line,
    panels,
    save,
    scatter,
    side_by_side,
    styled,
)

LAKE_YEARS = "2010-04", "2015-03"  # the last five of the survey


def draw_measured(data: Path) -> None:
    """Draw every plot from the folder of measurements."""
    with styled():
        for plot in PLOTS:
            save(plot(data), f"{plot.__name__.replace('_', '-')}-measured")


def lake(data: Path) -> Axes:
    series, readings = _lake_survey.replay(sparkling.SURVEY, data / "lakes" / sparkling.SURVEY.folder)
    readings = readings.set_index("date").sort_index()
    years, winters = panels(TEMPERATURE, "Winter at 2 to 6 m (°C)", same_time=False)
    shown = slice(*LAKE_YEARS)
    for depth_m, colour in ((2, VERMILION), (14, SIMULATED)):
        line(years, series.loc[shown, f"lake.sensor_c[{depth_m} m]"], f"Simulated at {depth_m} m", colour)
    years.plot(readings.loc[shown].query("depth_m in (2, 14)")["temperature_c"], "k.", markersize=3, label="Measured")

    cold = readings[readings.index.month.isin(_lake_survey.WINTER_MONTHS)]
    cold = cold[cold["depth_m"].between(*_lake_survey.COLLECTOR_DEPTHS_M)]
    means = cold.groupby(cold.index.to_period("Y-JUN").year)[["temperature_c", "error_k"]].mean()
    line(winters, means["temperature_c"] + means["error_k"], "Simulated on the same days", SIMULATED, "o")
    line(winters, means["temperature_c"], "Mean of the readings, December to March", MEASURED, ".")
    winters.margins(x=0.02)
    winters.set_ylim(bottom=0)
    return years


def ice_tank(data: Path) -> Axes:
    _, replays = ice_tanks.nist_replays(data / "measured")
    row = side_by_side(len(replays), height_inches=2.8)
    for panel, (name, replay) in zip(row, replays.items(), strict=True):
        hours = len(replay.hours)
        log = replay.log.set_index("time_h").loc[0:hours]
        panel.plot(log["brine_in_c"], color=GREY)
        panel.plot(log["brine_out_c"], color=MEASURED)
        panel.stairs(replay.hours["rig.outlet_c"], range(hours + 1), baseline=None, color=SIMULATED, linewidth=1.5)
        panel.set(title=name, xlabel="Hours")
    row[0].set_ylabel(TEMPERATURE)
    labels = ("Inlet", "Measured outlet", "Simulated outlet, by the hour")
    row[0].figure.legend([*row[0].lines, *row[0].patches], labels, loc="outside upper center", ncols=3, frameon=False)
    return row[0]


def borehole_field(data: Path) -> Axes:
    test, year = panels(TEMPERATURE, TEMPERATURE, same_time=False)
    scenario, measured_c = boreholes.sandbox_rig(data / "measured" / "b_sandbox.csv")
    hours = np.arange(len(measured_c)) + 0.5
    line(test, pd.Series(measured_c, hours), "Sandbox, measured", MEASURED, ".")
    line(test, pd.Series(boreholes.fluid_c(scenario)[: len(hours)], hours), "Simulated", SIMULATED)
    test.set(xlabel="Hours", xlim=(0, len(hours)))

    scenario, measured_c = boreholes.gelsenkirchen_rig(data / "measured" / "b_field_gelsenkirchen.csv")
    both = pd.DataFrame({"measured": measured_c, "simulated": boreholes.fluid_c(scenario)})
    days = both.groupby(both.index // HOURS_PER_DAY).mean()
    line(year, days["measured"], "Gelsenkirchen, measured daily means", MEASURED)
    line(year, days["simulated"], "Simulated", SIMULATED)
    year.set_xlabel("Day of the year")
    return test


def heat_pump(data: Path) -> Axes:
    days, plants = side_by_side(2)
    simulated_kwh, _ = konstanz.simulated_daily_kwh(konstanz.plant(data))
    scatter(days, konstanz.measured_daily_kwh(data), simulated_kwh, "electricity (kWh)")
    days.set_title("Each day in Konstanz, blind")
    years = fleet.with_median_machine(data)
    scatter(plants, years["spf_h4"], years["spf"], "SPF", size=16)
    plants.set_title("Each monitored plant, one fitted factor")
    return days


def building(data: Path) -> Axes:
    readings = twin_house.calibration(data / twin_house.FILE).series
    readings = readings.set_axis(np.arange(len(readings)) / HOURS_PER_DAY)
    (room,) = panels("Room temperature (°C)")
    room.figure.set_figheight(3.0)
    line(room, readings["measured"], "Measured", MEASURED)
    line(room, readings["before"], "Blind", VERMILION)
    line(room, readings["after"], "Fitted", SIMULATED)
    left_out = readings.index[readings["left_out"]]
    room.axvspan(left_out[0], left_out[-1], color=GREY, alpha=0.15, linewidth=0, label="Left out of the fit")
    room.set_xlabel("Days")
    return room


PLOTS = (lake, ice_tank, borehole_field, heat_pump, building)
