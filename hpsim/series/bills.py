"""A table of bills, as periods with amounts."""

from contextlib import suppress

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.errors import InputError, SettingError
from hpsim.physics.fuels import FuelName
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column
from hpsim.series.fuel import net_kwh_in
from hpsim.series.kinds import FuelSeries
from hpsim.series.logs import span
from hpsim.series.measured import Readings
from hpsim.series.strict import Rows
from hpsim.tables.units import FUEL_UNITS

_OWN = ["start", "end", "amount"]


class Bills(FuelSeries):
    """Bills of heat or fuel in a table."""

    def periods_of(self, column: Column, rows: Rows) -> pd.DataFrame:
        table, (starts, lengths, _), name = column.table, rows.spans, column.unit.name.partition("/")[0]
        own = (pd.to_datetime(starts, unit="s"), pd.to_datetime(starts + lengths, unit="s"), rows.totals / 1e3)
        periods = dict(zip(_OWN, own, strict=True)) | {"unit": name if name in FUEL_UNITS else "kWh"}
        for heading in table.cells.columns.difference([column.heading, *column.times.headings, *periods], sort=False):
            with suppress(InputError):  # it has words
                periods[heading] = table.numbers(heading)[column.clock.rows[rows.at]]
        for at in rows.at[np.isnan(rows.values)][:1]:
            template = "{name} has no amount for {count} of its periods, first on line {line}. They are left out."
            count = int(np.isnan(rows.values).sum())
            column.warnings.append(say(template, name=table.path.name, count=count, line=column.line(at)))
        return pd.DataFrame(periods)

    def figure(self, values: pd.Series) -> tuple[float, str]:
        return float(values.sum() / 1e3), self._all(self.readings)["unit"].max()

    def first_year(self, readings: Readings) -> str:
        periods = self._all(readings)
        dates = span((periods["start"].min(), periods["end"].max()))
        return f"{periods['amount'].sum():,.0f} {periods['unit'].max()} {dates}"

    def _all(self, readings: Readings) -> pd.DataFrame:
        """Return the bills within ``period``, with the columns of each file added."""
        parts = pd.concat([each.periods.assign(file=each.file) for each in readings.found if each.periods is not None])
        if parts["unit"].nunique() > 1:
            raise InputError(f"The bills in {self.name} are in different units. Give all in one.")
        parts["amount"] = parts.groupby(["start", "file"])["amount"].transform("sum", skipna=False)
        parts = parts.dropna(subset="amount").drop_duplicates("start").sort_values("start").drop(columns="file")
        hours, middles = self.hours(readings).index, parts["start"] + (parts["end"] - parts["start"]) / 2
        return parts[middles.between(hours.min(), hours.max())].reset_index(drop=True)

    @property
    def periods(self) -> pd.DataFrame:
        """The ``start``, ``end`` and ``amount`` of each. Energy is in kWh, and fuel in the table's unit."""
        return self._all(self.readings)[_OWN]

    @property
    def others(self) -> pd.DataFrame:
        """The further columns of numbers, with a row for each period."""
        return self._all(self.readings).drop(columns=[*_OWN, "unit"])

    @property
    def are_deliveries(self) -> bool:
        """Whether each amount refilled a tank."""
        return any(each.settings.get("deliveries", (False,))[0] for each in self.readings.found)

    def outcome(self, values: Vector) -> str:
        return say("That is {kwh:,.0f} kWh in the period.", kwh=float(values.sum() / 1e3))

    def kwh(self, fuel: FuelName | None) -> Vector:
        """Return the net energy of each period."""
        if (periods := self._all(self.readings)).empty:
            raise SettingError("period", f"is {self.period}, and {self.name} has no bill then. Choose another.")
        return np.asarray(periods["amount"]) * net_kwh_in(periods["unit"][0], fuel, self.heat_content_kwh, self.basis)
