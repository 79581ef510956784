"""Series that are measured in a stream of water: its temperature and its flow."""

import numpy as np

from hpsim.documents.words import say
from hpsim.physics.kernel import Vector
from hpsim.series.brine_log import VOLUME_FLOW
from hpsim.series.measured import Measured
from hpsim.tables.hours import Kind
from hpsim.tables.table import Table
from hpsim.tables.units import TEMPERATURE, Unit

HOTTEST_STREAM_C = 100.0


class StreamSeries(Measured):
    """The temperature of groundwater, sewage or cooling water, in a table."""

    label = say("water temperature")
    units = TEMPERATURE
    heading = r"temp|source|water|sewage|vatten|avlopp|wasser"
    usual_unit = "°C"
    short_gap_h = 3 * 24.0

    def checked(self, table: Table, heading: str, values: Vector, unit: Unit, rows: np.ndarray) -> tuple[Vector, Kind]:
        for row in np.flatnonzero((values < 0) | (values > HOTTEST_STREAM_C))[:1]:
            raise table.fault(heading, row, f"which in {unit.name} is not liquid water. Mend it, or set unit.")
        return values, "level"


class FlowSeries(Measured):
    """A flow of water in a table."""

    label = say("flow")
    units = VOLUME_FLOW
    heading = r"flow|flode|durchfluss|volumenstrom"

    def checked(self, table: Table, heading: str, values: Vector, unit: Unit, rows: np.ndarray) -> tuple[Vector, Kind]:
        for row in np.flatnonzero(values < 0)[:1]:
            raise table.fault(heading, row, "and a flow cannot be negative. Mend it, or leave it empty.")
        return values, "mean"
