"""What a run tells of the heat pumps and their backup, hour by hour, and when the backup is the cheaper."""

from functools import cached_property

import numpy as np
import pandas as pd

from hpsim.components.common.producer import Producer
from hpsim.economics.bills import billing_periods, buying_prices
from hpsim.economics.settings import Economics
from hpsim.engine.accounts import energy_source
from hpsim.engine.component import stands_by
from hpsim.engine.history import is_ever
from hpsim.engine.ports import ROUNDING
from hpsim.engine.uses import USES
from hpsim.engine.wiring import End, Wiring
from hpsim.inputs.calendar import calendar_of, share_within
from hpsim.physics.kernel import Vector
from hpsim.physics.planning.problem import Demand, Prices
from hpsim.simulation.billing import meter_of
from hpsim.simulation.meter import before_batteries_w
from hpsim.simulation.record import Record

# Assumed: the share of its output that a heat pump is sure to have when it makes hotter water.
SURE_SHARE = 0.9
# Assumed: the backup takes over if it is cheaper by this share, and has this margin of output.
LEAST_GAIN_SHARE = 0.03
BACKUP_MARGIN = 1.2


class Producers:
    """The ``mains`` are the electric heat pumps, or else the first boiler if that is electric. They count as one."""

    def __init__(self, record: Record, wiring: Wiring, economics: Economics, on_demand: Record) -> None:
        self._on_demand = on_demand
        self.record, self.wiring, self.economics = record, wiring, economics
        self.meter = meter_of(record.timeline, 1)
        every = [name for name, each in record.components.items() if isinstance(each, Producer)]
        backups = [name for name in every if stands_by(record.components[name])]
        firsts = {ends[0].component for ends in wiring.suppliers.values() if ends}
        leading = [name for name in every if name not in backups] or [name for name in backups if name in firsts]
        self.mains = [name for name in leading if self._source(name) == "electricity"]
        self.are_heat_pumps = not set(self.mains) & set(backups)
        self.backups = [name for name in backups if name not in leading and getattr(economics, self._source(name))]
        self.backup = max(self.backups, key=lambda name: record.traces[name].kwh("heat_w"), default=None)

    def _source(self, name: str) -> str:
        component, accounts = self.record.components[name], self.record.declared[name].accounts.values()
        if getattr(component, "electric", "electricity" in accounts):
            return "electricity"
        return next(energy_source(each, component) for each in accounts if each in ("fuel", "district_heating"))

    def sum_kw(self, names: list[str], key: str) -> Vector:
        """Return the sum of a power over those of some producers that have it."""
        traces = [self.record.traces[name] for name in names]
        return sum((trace[key] for trace in traces if key in trace.columns), np.zeros(self.record.steps)) / 1e3

    def made_kw(self, use: str) -> Vector:
        """Return the heat that the mains and the backups make for a use."""
        return self.sum_kw([*self.mains, *self.backups], f"{use}_w")

    def drive(self, *uses: str) -> Vector:
        """Return the mains' electricity for a kWh of heat. An hour in which they rest has that of the last."""
        heat_kw, drive_kw = (
            sum(self.sum_kw(self.mains, f"{use}_{ending}") for use in uses) for ending in ("w", "drive_w")
        )
        running = pd.Series(drive_kw).where(np.greater(heat_kw, 1e-6)) / heat_kw
        return running.ffill().bfill().fillna(1.0).to_numpy()

    def unblocked_share(self, name: str) -> Vector:
        """Return the share of each hour in which a producer is not blocked."""
        blocked, timeline = getattr(self.record.components[name], "blocked", ()), self.record.timeline
        if not blocked:
            return np.ones(self.record.steps)
        calendar = calendar_of(timeline.times, timeline.weather.place.utc_offset_h)
        return np.resize(1.0 - share_within(blocked, calendar), self.record.steps)

    def _output_kw(self, name: str) -> Vector:
        """Return what a producer could give: its rating, or more if it shows that while it runs."""
        trace = self.record.traces[name]
        shares = trace.columns.get("running_share", np.ones(self.record.steps))
        running_kw = trace["heat_w"] / 1e3 / np.maximum(shares, 1e-9)
        allowed = self.unblocked_share(name) * trace["enabled"] - trace.columns.get("cooling_share", 0.0)
        rated_kw = min(trace.component.heat_kw or running_kw.max(), 1e9)
        return np.maximum(running_kw, rated_kw) * np.maximum(allowed, 0.0)

    @cached_property
    def spare_kw(self) -> Vector:
        """The further heat that the mains can give, or less than zero by what the backups give in their place."""
        served = [use for use in USES if self.sum_kw(self.mains, f"{use}_w").any()]
        backup_kw = sum((self.sum_kw(self.backups, f"{use}_w") for use in served), np.zeros(self.record.steps))
        heat_kw, output_kw = self.sum_kw(self.mains, "heat_w"), sum(map(self._output_kw, self.mains))
        running = self.sum_kw(self.mains, "running_share") * 1e3
        has_time = (running > 0.0) & (running < SURE_SHARE * np.mean([*map(self.unblocked_share, self.mains)], axis=0))
        falls_short = (backup_kw > ROUNDING * heat_kw) & ~has_time
        return np.where(falls_short, -backup_kw, np.maximum(SURE_SHARE * output_kw - heat_kw, 0.0))

    @cached_property
    def at_risk(self) -> np.ndarray:
        """The hours in which heat is unmet, a source is at its limit, or a backup without a price is needed."""
        unpriced = [
            name
            for name, each in self.record.components.items()
            if isinstance(each, Producer) and not getattr(self.economics, self._source(name))
        ]
        return _is_strained(self.record) | _is_strained(self._on_demand) | (self.sum_kw(unpriced, "heat_w") > 0.0)

    def _backup_price(self, name: str) -> Vector:
        """Return the cost of a kWh of its heat, apart from electricity."""
        if (source := self._source(name)) == "electricity":
            return np.zeros(self.record.steps)
        tariff, efficiency = self.economics.carrier(source), self.record.traces[name].component.efficiency
        return (1.0 + self.economics.vat) * tariff.billed_per_kwh * buying_prices(tariff, self.meter) / efficiency

    def demand(self, stopped: np.ndarray) -> Demand:
        """Return the site with idle stores, and with the mains stopped in some hours."""
        net_kw = before_batteries_w(self.record, self.record.total_w("electricity")) / 1e3 - stopped * self._drive_kw
        spare_kw = np.where(stopped, -sum(map(self.made_kw, USES)), self.spare_kw)
        backup_drive, backup_price = -self.drive(*USES), np.zeros(self.record.steps)
        if self.backup and self._source(self.backup) == "electricity":
            backup_drive += 1.0 / self.record.traces[self.backup].component.efficiency
        elif self.backup:
            backup_price = self._backup_price(self.backup)
        return Demand(net_kw, net_kw, spare_kw, backup_drive, backup_price)

    @property
    def _drive_kw(self) -> Vector:
        return self.sum_kw(self.mains, "heating_drive_w") + self.sum_kw(self.mains, "hot_water_drive_w")

    def hours_for_backup(self, prices: Prices) -> np.ndarray:
        """Return the hours in which a backup can give all the heat, and for less than the heat pumps."""
        record, name = self.record, self.backup
        if not (name and self.mains and self._source(name) != "electricity" and self._reaches_all_loads(name)):
            return np.zeros(record.steps, dtype=bool)

        def cost(net_kw: Vector) -> Vector:
            sold_kw = np.clip(-net_kw, 0.0, prices.export_limit_kw)
            return np.maximum(net_kw, 0.0) * prices.buying - sold_kw * prices.selling

        net_kw = before_batteries_w(record, record.total_w("electricity")) / 1e3
        saved = cost(net_kw) - cost(net_kw - self._drive_kw)
        is_cheaper = self.sum_kw(self.mains, "heat_w") * self._backup_price(name) < (1.0 - LEAST_GAIN_SHARE) * saved
        needed_kw = np.maximum(record.total_w("heat_demand") / 1e3, sum(map(self.made_kw, USES)))
        can_serve = BACKUP_MARGIN * needed_kw <= np.minimum(self._output_kw(name), self._paid_kw(name))
        return is_cheaper & can_serve & ~self.at_risk & (self.sum_kw(self.mains, "cooling_w") == 0.0)

    def _paid_kw(self, name: str) -> Vector:
        """Return the heat that a backup can give without a new peak on its own bill, or a new fixed charge."""
        source, trace = self._source(name), self.record.traces[name]
        tariff = self.economics.carrier(source)
        has_standing_charges = tariff.fixed_charge_per_year or tariff.subscribed_kw
        if has_standing_charges and source not in self.record.bought_w:
            return np.zeros(self.record.steps)
        paid_kw = np.full(self.record.steps, (tariff.subscribed_kw or np.inf) * trace.component.efficiency)
        for peak in tariff.drawn_peaks:
            periods = billing_periods(peak, self.meter.calendar(tariff), self.meter)
            paid_kw = np.minimum(paid_kw, pd.Series(trace["heat_w"] / 1e3).groupby(periods).cummax().to_numpy())
        return paid_kw

    def _reaches_all_loads(self, name: str) -> bool:
        loads = [end.component for end, power_w in self.record.account_w("heat_demand").items() if is_ever(power_w)]
        served = [use for use in USES if self.sum_kw(self.mains, f"{use}_w").any()]
        return all(name in self.asked(load, use) for load in loads for use in served)

    def asked(self, load: str, use: str) -> list[str]:
        """Return the names of the producers and tanks that a load's heat can come from."""
        return [end.component for end in self.wiring.producers_for(End(load, "heat"), use)]


def _is_strained(record: Record) -> np.ndarray:
    flags = [
        record.traces[name][key]
        for name, declared in record.declared.items()
        for key, field in declared.fields.items()
        if field.limit
    ]
    return np.any([record.total_w("unmet_heat"), *flags], axis=0)
