"""A test rig or a measured plant, which sends brine to a source as a log says."""

import numpy as np
import pandas as pd

from hpsim.catalogue.brine import Brine
from hpsim.components.common.curves import TEMPERATURE
from hpsim.components.common.season import dates_of
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, internal, outflow, output, parameter, series, warning
from hpsim.engine.ports import HEAT_PUMP, OFF, BrineDrive, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.series.brine_log import BrineLog
from hpsim.series.logs import ZERO, in_standard_time, is_a_year, rows_at, span
from hpsim.tables.hours import HOUR
from hpsim.units import HOURS_PER_DAY

BOILING_C = 100.0


class BrineSupply(Component):
    """Drives a brine circuit with a given flow, and a given inlet temperature or power. Each is logged or constant.

    Inlet and outlet are those of the source. Heat is positive when it is taken from the source.
    """

    longest_step_h = 1

    brine = BrineDrive(remedy=say("Check the flow and its unit."), pump_power="friction_w")

    measured: BrineLog | None = parameter(None, "Log. A table of inlet temperature or power, and perhaps of flow")
    constant_c: float = parameter(None, "Constant inlet temperature. It replaces the log's", ge=-60, le=BOILING_C)
    constant_kw: float = parameter(
        None, "Constant heat extracted. It is negative for heat injected, and replaces the log's", ge=-1e6, le=1e6
    )
    flow_kg_per_s: float = parameter(None, "Constant flow. It replaces the log's", ge=1e-4, le=1e5)
    fluid: Brine = parameter("ethylene-glycol-40", "Brine")

    by_power: bool = internal("Whether a power is given, and not a temperature")
    given: float = series("The inlet temperature, or the power while the brine runs")
    given_share: float = series("Share of the hour that the brine is to run")
    given_kg_per_s: float = series("The flow while it runs")

    heat_w: float = outflow("Heat taken from the source", account="source_heat")
    inlet_c: float = output("Brine to the source", during="running_share")
    outlet_c: float = output("Brine from the source", during="running_share")
    mean_c: float = output("Mean of inlet and outlet", during="running_share")
    running_share: float = output("Share of the time that the brine runs")
    running_flow_kg_per_s: float = output("Flow while it runs", during="running_share")
    friction_w: float = output("Work of driving the brine through the circuit. It is not counted as electricity")

    falls_short: float = warning("The brine would freeze or boil at the given power, so less is moved", limit=True)
    held_back: float = warning("The source stops the brine for a part of the time that it is to run", limit=True)
    brine_freezes: float = warning("The brine is below its freezing point. Check fluid")

    extracted_kwh = figure("Heat extracted", lambda trace: trace.kwh(np.maximum(trace["heat_w"], 0.0)))
    injected_kwh = figure("Heat injected", lambda trace: trace.kwh(np.maximum(-trace["heat_w"], 0.0)))
    running_hours = figure("Running time", lambda trace: trace.hours("running_share"))
    lowest_inlet_c = figure("Coldest brine to the source", lambda t: t.lowest("inlet_c", during="running_share"))
    lowest_outlet_c = figure("Coldest brine from the source", lambda t: t.lowest("outlet_c", during="running_share"))

    brine_chart = chart(
        "brine and heat",
        curve("inlet_c", "To the source", TEMPERATURE, colour="blue", during="running_share"),
        curve("outlet_c", "From the source", TEMPERATURE, colour="sky", during="running_share"),
        curve(lambda trace: trace["heat_w"] / 1e3, "Heat extracted", "Heat (kW)", kind="area", colour="green"),
    )

    def check(self) -> None:
        logged = set(self.measured.drive.hours) if self.measured else set()
        if self.constant_c is not None and self.constant_kw is not None:
            raise SettingError("constant_c", "has no place beside constant_kw. Remove one of them.")
        if self.constant_c is None and self.constant_kw is None and not logged & {"inlet_c", "heat_w"}:
            if not self.measured:
                raise SettingError("measured", "is missing. Give a log, or constant_c, or constant_kw.")
            raise SettingError(
                "measured.columns",
                f"is needed, since no column of {self.measured.name} looks like an inlet temperature or a power. Name "
                "that of inlet, extracted or injected, or give constant_c or constant_kw.",
            )
        if self.flow_kg_per_s is None and "flow" not in logged:
            raise SettingError("flow_kg_per_s", "is missing. Give it, or name a logged flow in measured.columns.flow.")

    def setup(self, site: Site) -> None:
        hours = _logged(self.measured, site) if self.measured else pd.DataFrame({"covered": np.ones(len(site.times))})
        if self.flow_kg_per_s is not None:
            hours = hours.assign(flow=self.flow_kg_per_s, running=1.0)
        elif self.measured and self.measured.drive.by_volume:
            hours["flow"] *= self.brine.fluid.density_kg_per_m3
        running = hours["running"].where(hours["running"] > 0)
        site.feed("given_share", hours["covered"] * hours["running"])
        site.feed("given_kg_per_s", (hours["flow"] / running).fillna(0.0))

        self.by_power = self.constant_kw is not None or (self.constant_c is None and "inlet_c" not in hours)
        if self.constant_kw is not None:
            site.feed("given", np.full(len(hours), self.constant_kw * 1e3))
        elif self.constant_c is not None:
            site.feed("given", np.full(len(hours), self.constant_c))
        elif self.by_power:
            site.feed("given", (hours["heat_w"] / running).fillna(0.0))
            if (lost_kwh := hours["heat_w"][running.isna()].abs().sum() / 1e3) > 0:
                site.warn(say("The log has {kwh:,.3g} kWh in hours without flow, which is left out.", kwh=lost_kwh))
        else:
            site.feed("given", hours["inlet_c"])

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        brine.share = min(self.given_share, brine.available_share)
        running = brine.share > 0.0
        brine.mode = HEAT_PUMP if running else OFF
        brine.flow_kg_per_s = self.given_kg_per_s if running else 0.0
        self.falls_short = False
        if not running:
            brine.outlet_c = brine.inlet_c
        elif self.by_power:
            wanted_c = brine.inlet_c - self.given / capacity_rate_w_per_k(brine)
            brine.outlet_c = min(max(wanted_c, brine.fluid.freezing_point_c), BOILING_C)
            self.falls_short = brine.outlet_c != wanted_c
        else:
            brine.outlet_c = self.given
        self.inlet_c = brine.outlet_c
        self.outlet_c = brine.inlet_c
        self.mean_c = 0.5 * (self.inlet_c + self.outlet_c)
        self.running_share = brine.share
        self.running_flow_kg_per_s = brine.flow_kg_per_s
        self.heat_w = brine.share * capacity_rate_w_per_k(brine) * (self.outlet_c - self.inlet_c)

    def advance(self, dt: float) -> None:
        brine = self.brine
        self.friction_w = brine.share * brine.friction_w
        self.held_back = brine.share < self.given_share
        self.brine_freezes = brine.share > 0.0 and min(self.inlet_c, self.outlet_c) < brine.fluid.freezing_point_c


def _logged(log: BrineLog, site: Site) -> pd.DataFrame:
    """Return the log's values in each of the site's hours, and zeros where it has none."""
    hours = in_standard_time(log.drive.hours, log.drive.timing, site.utc_offset_h)
    site.notes.extend(log.drive.notes)
    site.warnings.extend(log.drive.warnings)
    rows = _rows(log, hours.index, site)
    reported = site.period or slice(0, len(rows))
    if (idle := int((rows[reported] < 0).sum())) >= HOURS_PER_DAY:
        template = "{log} does not cover {hours:,} hours of the run. The brine stands still in them."
        site.warn(say(template, log=log.name, hours=idle))
    elif idle:
        site.note(
            say("The brine stands still in the {hours} hours that {log} does not cover.", log=log.name, hours=idle)
        )
    if (rows[: reported.start] < 0).any():
        site.note(say("The brine stands still in the part of the warm-up that {log} does not cover.", log=log.name))
    return pd.DataFrame(np.where(rows[:, None] < 0, 0.0, hours.to_numpy()[rows]), columns=hours.columns)


def _rows(log: BrineLog, index: pd.DatetimeIndex, site: Site) -> np.ndarray:
    """Return the log's hour for each of the site's, or -1. A log of a year serves the years that it does not cover."""
    kind, reported = log.drive.timing.kind, site.period or slice(0, len(site.times))
    if kind == "elapsed":
        site.note(say("{log} has no dates, so it starts when the reported run does.", log=log.name))
        since = pd.to_timedelta(np.arange(len(site.times)) - reported.start, "h")
        rows = rows_at(index, ZERO + since)
        if (late_h := (index[0] - ZERO) // HOUR) > 0:
            template = (
                "{log} begins at hour {hour}, and the brine stands still until then. If the test ran in those hours, "
                "give constant_kw or constant_c in place of the log."
            )
            site.warn(say(template, log=log.name, hour=late_h))
    elif kind == "typical":
        site.note(say("{log} is taken as a year from 1 January, and serves each year of the run.", log=log.name))
        rows = rows_at(index, site.times, by_month_and_day=True)
    elif site.dates is None:
        site.note(say("The weather is a typical year, so {log} is matched to it by month and day.", log=log.name))
        rows = rows_at(index, site.times, by_month_and_day=True)
    else:
        rows = rows_at(index, site.dates)
        if is_a_year(index) and (rows[: reported.stop] < 0).sum() > HOURS_PER_DAY:
            site.note(say("The first year of {log} serves by month and day outside its own dates.", log=log.name))
            rows = np.where(rows < 0, rows_at(index, site.times, by_month_and_day=True), rows)
    if (rows[reported] < 0).all():
        run = span(dates_of(site)[reported].sort_values())
        own = f"from hour {(index[0] - ZERO) // HOUR}" if kind == "elapsed" else span(index)
        remedy = "Set measured.from_h." if kind == "elapsed" else "Set simulation.period to the log's dates."
        raise SettingError(
            "measured", f"does not overlap the run in time: {log.name} is {own}, the run {run}. {remedy}"
        )
    if not site.period and len(index) > len(site.times) + HOURS_PER_DAY and (kind == "elapsed" or site.dates is None):
        site.warn(say("Only the first part of {log} is used. Set simulation.period to run all of it.", log=log.name))
    return rows
