"""What the parts in the ground have in common: its temperature, its settings, and the results of a ground source."""

from collections.abc import Callable

import numpy as np

from hpsim.components.common.curves import TEMPERATURE
from hpsim.components.common.hoses import Hoses, beyond_brine_data, most_heat_w_per_m, most_injected_w_per_m
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, internal, note, output, parameter, warning
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.physics.kernel import Vector

GROUND_C = parameter(None, "Undisturbed ground temperature. Unset: the weather's mean", ge=-15, le=35)
GROUNDWATER_DEPTH_M = parameter(None, "Depth of moving groundwater. It stays at ground_c", le=100)
GROUND_REFINEMENT = parameter(
    1, "Refinement of the ground grid. Each cell is cut into this many parts each way", ge=1, le=6
)


def usual_ground_c(site: Site) -> float:
    """Return the air's mean over the year, with a warning if the weather does not cover one."""
    mean_c = float(site.weather["air_temperature_c"].mean())
    if not site.has_year:
        site.warn(
            say(
                "Its ground is taken to be at {mean_c:.1f} °C, the mean of less than a year of weather. Set "
                "weather.fill_from to the nearest climate.",
                mean_c=mean_c,
            )
        )
    return mean_c


def _running_c(trace: Trace) -> Vector:
    """Return the fluid's temperature, with NaN where it stands still."""
    return np.where(trace["brine.share"] * trace["brine.flow_kg_per_s"] > 0.0, trace["fluid_c"], np.nan)


def _extreme(pick: np.ufunc, years: slice = slice(None)) -> Callable[[Trace], float | None]:
    def rule(trace: Trace) -> float | None:
        value = pick.reduce([pick.reduce(year) for year in np.array_split(_running_c(trace), trace.years)[years]])
        return None if np.isnan(value) else float(value)

    return rule


def _year_by_year(pick: np.ufunc) -> Callable[[Trace], Vector]:
    def rule(trace: Trace) -> Vector:
        years = np.array_split(_running_c(trace), trace.years)
        return np.concatenate([np.full(len(year), pick.reduce(year)) for year in years])

    return rule


def _date_of_lowest(trace: Trace) -> str | None:
    fluid_c = _running_c(trace)
    return None if np.isnan(fluid_c).all() else trace.date_of(int(np.nanargmin(fluid_c)))


class GroundSource(Component):
    """A subclass has a ``brine`` port and a ``min_fluid_c``, and fills all that is declared here."""

    longest_step_h = 1  # the coldest brine comes with the peak hours

    circuits: Hoses = internal("The hoses that share the flow")
    total_m: float = internal("Active length of all holes or hoses")

    heat_w: float = output("Heat given to the brine. It is negative while the brine recharges the ground")
    fluid_c: float = output("Mean of the brine's inlet and outlet", during="brine.share")
    pressure_drop_kpa: float = output("Pressure drop while the brine runs", during="brine.share")

    laminar: float = warning(
        "The flow is laminar, which makes the brine colder. Use more flow, or fewer hoses in parallel"
    )

    heat_kwh = figure("Heat given, net", lambda trace: trace.kwh("heat_w"))
    regeneration_kwh = figure("Heat received from brine", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    max_heat_w_per_m = figure("Most heat from a metre", most_heat_w_per_m)
    max_injected_w_per_m = figure("Most heat into a metre", most_injected_w_per_m)
    lowest_fluid_c = figure("Coldest mean brine", _extreme(np.fmin))
    lowest_fluid_date = figure("Date of the coldest brine", _date_of_lowest)
    first_year_lowest_fluid_c = figure("Coldest mean brine of the first year", _extreme(np.fmin, slice(1)))
    highest_fluid_c = figure("Warmest mean brine", _extreme(np.fmax))
    max_pressure_drop_kpa = figure("Largest pressure drop", lambda trace: trace.highest("pressure_drop_kpa"))

    beyond_data = note(beyond_brine_data)

    years_chart = chart(
        "the brine's extremes, year by year",
        curve("fluid_c", "Daily mean", TEMPERATURE, colour="grey", during="brine.share"),
        curve(_year_by_year(np.fmax), "The year's warmest hour", TEMPERATURE, colour="red"),
        curve(_year_by_year(np.fmin), "The year's coldest hour", TEMPERATURE, colour="blue"),
        curve(lambda trace: trace.component.min_fluid_c, "Lowest allowed", TEMPERATURE, kind="level", colour="black"),
    )
