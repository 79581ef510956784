"""A table of bills, as periods with amounts."""

from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, PrivateAttr, model_validator

from hpsim.physics.fuels import Basis, FuelName
from hpsim.physics.kernel import Vector
from hpsim.series.column import Column
from hpsim.series.fuel import AMOUNTS, net_kwh_in
from hpsim.series.in_files import InFiles, blaming_the_file
from hpsim.series.spans import lasting
from hpsim.tables.clock import read_clock
from hpsim.tables.table import read_table
from hpsim.tables.times import find_times
from hpsim.tables.units import unit_in, unit_named


class Bills(InFiles):
    """Bills of heat or fuel in a table."""

    column: str | None = Field(None, description="Heading of the values. It is needed if there is a choice")
    unit: str | None = Field(None, description="Unit. It is needed if the heading gives none")
    heat_content_kwh: float | None = Field(None, gt=0, le=1e6, description="Heat content. It is for one of the unit")
    basis: Basis | None = Field(None, description="Heating value. Unset: gross for gas, otherwise net")

    _found: tuple[pd.DataFrame, pd.DataFrame, str, bool] = PrivateAttr()

    @model_validator(mode="after")
    def _read(self) -> Self:
        with blaming_the_file():
            table = read_table(Path(self.file[0]), self)
            times = find_times(table, self.time_column)
            numeric = [each for each in table.words if each not in times.headings and table.is_numeric(each)]
            named = self.column or next((each for each in numeric if unit_in(each, AMOUNTS)), numeric[0])
            heading = table.required(named, "column")
            unit, values = unit_named(self.unit or heading, AMOUNTS, "unit"), table.numbers(heading)
            clock = read_clock(table, times, values[:, None], self)
            spans, values, _ = lasting(Column(table, heading, values, unit, "total", times, clock), None, self)
        start, end = (pd.to_datetime(each, unit="s") for each in (spans.starts, spans.starts + spans.lengths))
        others = pd.DataFrame({each: table.numbers(each)[clock.rows] for each in numeric if each != heading})
        periods = pd.DataFrame({"start": start, "end": end, "amount": values})
        self._found = periods, others, unit.name, bool(clock.typical_year)
        return self

    @property
    def periods(self) -> pd.DataFrame:
        """The ``start``, ``end`` and ``amount`` of each."""
        return self._found[0]

    @property
    def others(self) -> pd.DataFrame:
        """The further columns of numbers, with a row for each period."""
        return self._found[1]

    @property
    def typical(self) -> bool:
        """Whether the table has months, but no year."""
        return self._found[3]

    @property
    def warnings(self) -> list[str]:
        """What the user must know of how the table was read."""
        return []

    def notes(self, values: Vector) -> list[str]:
        """Return a line on how the files were read."""
        return []

    def kwh(self, fuel: FuelName | None) -> Vector:
        """Return the net energy of each period."""
        return np.asarray(self.periods["amount"]) * net_kwh_in(self._found[2], fuel, self.heat_content_kwh, self.basis)
