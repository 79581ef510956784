"""All that a run leaves behind, from which summaries, series and reports are made."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial, reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.engine.accounts import ACCOUNTS, energy_source, is_beside_plant
from hpsim.engine.component import Component, Declaration
from hpsim.engine.history import is_ever, is_nil, nil, total
from hpsim.engine.ledger import Balance, close_ledger, port_power_w
from hpsim.engine.trace import Trace
from hpsim.engine.wiring import End, Signal
from hpsim.physics.kernel import Indices, Matrix, Vector
from hpsim.simulation.timeline import Timeline
from hpsim.units import HOURS_PER_DAY, JOULES_PER_KWH, SECONDS_PER_HOUR

# Takes a record and what its site lacks, and returns the power that each battery is advised to take.
Adviser = Callable[["Record", Vector], Mapping[str, Vector]]


class OnDemand(NamedTuple):
    """The same plant without control by prices: its first year's bill, its own electricity, and what the site buys."""

    bill: float
    idle_bill: float | None  # if its tanks only passed the heat on, and were not kept warm
    electricity_kwh: float
    import_w: Vector


@dataclass(frozen=True)
class Record:
    """``history`` has each signal for each step that the plant ran, and ``before`` its value when reporting began."""

    timeline: Timeline
    step_h: int
    components: dict[str, Component]
    declared: dict[str, Declaration]
    history: dict[Signal, Vector]
    before: dict[Signal, float]
    setup_warnings: list[str]
    setup_notes: list[str]
    read_prices: bool = False  # whether the run would have gone otherwise at other prices
    battery_adviser: Adviser | None = None
    on_demand: OnDemand | None = None

    @cached_property
    def beside_plant(self) -> list[str]:
        """The components that share the plant's electricity meter without being a part of it."""
        return [name for name, declared in self.declared.items() if is_beside_plant(declared.accounts)]

    @property
    def has_site(self) -> bool:
        return bool(self.beside_plant)

    @property
    def step_s(self) -> float:
        return self.step_h * SECONDS_PER_HOUR

    @property
    def years(self) -> int:
        return len(self.timeline.years)

    @cached_property
    def steps(self) -> int:
        return sum(year.hours for year in self.timeline.years) // self.step_h

    @property
    def date_of(self) -> Callable[[int], str]:
        """Words the day of a step. The traces keep this, and a method would tie them and the record in a ring."""
        return partial(_date_of, self.timeline, self.step_h)

    def label(self, name: str) -> str:
        """Return what reports call a component."""
        if self.declared[name].fields.get("label") is not Component.label:
            return name  # a user's component that has a label of its own meaning
        return self.components[name].label or name

    def kwh(self, power_w: Vector) -> float:
        """Return a mean year's energy."""
        return total(power_w) * self.step_s / JOULES_PER_KWH / self.years

    @cached_property
    def traces(self) -> dict[str, Trace]:
        """Each component's own part of the history."""
        columns: dict[str, dict[str, Vector]] = defaultdict(dict)
        for (name, key), values in zip(map(_names, self.history), self.history.values(), strict=True):
            columns[name][key] = values
        return {
            name: Trace(component, columns[name], self.step_s, self.years, self.date_of)
            for name, component in self.components.items()
        }

    @cached_property
    def ports_w(self) -> dict[End, Vector]:
        """The power that enters each component by each of its ports."""
        ends = [End(name, key) for name, declared in self.declared.items() for key in declared.ports]
        return {end: port_power_w(self.components[end.component], end, self.history, self.steps) for end in ends}

    @cached_property
    def ledger(self) -> dict[str, Balance]:
        """The energy balance of each component and of the plant."""
        return close_ledger(self.declared, self.history, self.ports_w, self.before, self.step_s, self.steps)

    @cached_property
    def days_at_limit(self) -> dict[str, float]:
        """The days a year on which each flag that marks a source's limit is raised."""
        return {
            f"{name}.{key}": len(self.days_raised(name, key)) / self.years
            for name, declared in self.declared.items()
            for key in declared.limits
        }

    def days_raised(self, name: str, flag: str) -> Indices:
        """Return the numbers of the days on which a component's flag was raised."""
        if is_nil(values := self.traces[name][flag]):
            return np.zeros(0, dtype=np.int64)
        days = np.flatnonzero(values != 0.0) // (HOURS_PER_DAY // self.step_h)
        return np.flatnonzero(np.bincount(days))

    def account_w(self, account: str) -> dict[End, Vector]:
        """Return the powers that add up to one of the plant's totals."""
        return dict(self._accounts.get(account, {}))

    def total_w(self, account: str) -> Vector:
        """Return one of the plant's totals in each step. It is shared, and cannot be changed."""
        return self._totals_w[account]

    @cached_property
    def _accounts(self) -> dict[str, dict[End, Vector]]:
        accounts: dict[str, dict[End, Vector]] = {}
        for name, declared in self.declared.items():
            for key, account in declared.accounts.items():
                accounts.setdefault(account, {})[End(name, key)] = self.history[Signal(End(name, key))]
        return accounts

    @cached_property
    def _totals_w(self) -> dict[str, Vector]:
        totals_w = dict.fromkeys(ACCOUNTS, nil(self.steps))
        for account, own in self._accounts.items():
            if powers_w := [power_w for power_w in own.values() if not is_nil(power_w)]:
                totals_w[account] = reduce(np.add, powers_w).view()
                totals_w[account].flags.writeable = False
        return totals_w

    @cached_property
    def bought_w(self) -> dict[str, Vector]:
        """Each energy source that the plant buys, in each step."""
        bought_w: dict[str, Vector] = {}
        for name, account in ACCOUNTS.items():
            for end, power_w in self.account_w(name).items() if account.source else ():
                if account.always_billed or is_ever(power_w):
                    source = energy_source(name, self.components[end.component])
                    bought_w[source] = bought_w[source] + power_w if source in bought_w else power_w
        return bought_w

    def series(self, step_h: int) -> pd.DataFrame:
        """Return outputs as means over steps of a length, and states as they stand at each one's end."""
        columns = {}
        for signal, history in self.history.items():
            declared = self.declared.get(signal.end.component)
            field = declared.fields.get(signal.end.name) if declared else None
            if field and field.role != "warning" and not field.advised:
                values = history.reshape(-1, step_h // self.step_h)
                name, at_end = str(signal), field.role in ("state", "profile") and not field.mean
                if field.at_m:
                    place_m = getattr(self.components[signal.end.component], field.at_m)[signal.branch]
                    name = f"{signal.end}[{place_m:.10g} m]"
                columns[name] = values[:, -1] if at_end else values.mean(axis=1)
                if field.during and step_h > self.step_h:
                    shares = self.traces[signal.end.component][field.during].reshape(values.shape)
                    columns[name] = _running_mean(values, shares)
        index = self.timeline.reported_times(step_h)
        air_c = self.timeline.arrays["air_temperature_c"].reshape(-1, step_h).mean(axis=1)
        return pd.DataFrame({"weather.air_temperature_c": np.resize(air_c, len(index))} | columns, index=index)


@lru_cache(maxsize=4096)
def _names(signal: Signal) -> tuple[str, str]:
    """Return the name of a signal's component, and its name within that."""
    return signal.end.component, str(signal).partition(".")[2]


def _running_mean(values: Matrix, shares: Matrix) -> Vector:
    """Return each row's mean over the time that something ran, or its plain mean if it never did."""
    return np.average(values, axis=1, weights=np.where(shares.any(axis=1, keepdims=True), shares, 1.0))


def _date_of(timeline: Timeline, step_h: int, step: int) -> str:
    return timeline.date(step * step_h)
