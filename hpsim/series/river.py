"""A river that runs through a lake, as a setting: its flow and its temperature, constant, by month or measured."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings
from hpsim.series.brine_log import VOLUME_FLOW
from hpsim.series.kinds import WARMEST_WATER_C, WATER_GAP_H, WaterSeries
from hpsim.series.measured import Measured
from hpsim.tables.units import Unit

LARGEST_FLOW_M3_PER_S = 1e6
FLOW_KEYS = ("flow_m3_per_s", "monthly_flow_m3_per_s", "measured_flow")
TEMPERATURE_KEYS = ("temperature_c", "monthly_temperature_c", "measured_temperature")

Flow = Annotated[float, Field(ge=0, le=LARGEST_FLOW_M3_PER_S)]
Liquid = Annotated[float, Field(ge=0, le=WARMEST_WATER_C)]


class FlowSeries(Measured):
    """A river's flow in a table."""

    label = say("flow")
    units = {
        r"(?:meter|metre)s? cubed per second|cubic (?:meter|metre)s? per second|cumecs?": Unit("m³/s"),
        r"cfs|ft ?3 per s": Unit("ft³/s", 0.3048**3),
        r"m ?3 per (?:d|day|dygn)": Unit("m³/day", 1 / 86400),
    } | VOLUME_FLOW
    heading = r"flow|discharge|runoff|vattenforing|flode|vannforing|virtaama|abfluss|^q\b"
    short_gap_h = WATER_GAP_H
    limits = (0.0, LARGEST_FLOW_M3_PER_S)


class River(Settings):
    """All the water that runs into a lake. Give its flow in one of three ways, and its temperature if it is known."""

    flow_m3_per_s: Flow | None = Field(None, description="Flow all year")
    monthly_flow_m3_per_s: tuple[Flow, ...] | None = Field(
        None, min_length=12, max_length=12, description="Flow by month. Start with January"
    )
    measured_flow: FlowSeries | None = Field(None, description="Measured flow. A table of times and flows")
    temperature_c: Liquid | None = Field(
        None, description="Temperature all year. With none of the three temperatures, it follows the air"
    )
    monthly_temperature_c: tuple[Liquid, ...] | None = Field(
        None, min_length=12, max_length=12, description="Temperature by month. Start with January"
    )
    measured_temperature: WaterSeries | None = Field(
        None, description="Measured temperature. A table of times and temperatures"
    )
    depth_m: float = Field(
        1.0, gt=0, le=2000, description="Depth of the mouth. The river's water mixes at least this deep (assumed)"
    )

    @model_validator(mode="after")
    def _check_ways(self) -> Self:
        for keys in (FLOW_KEYS, TEMPERATURE_KEYS):
            if len(given := self.given(keys)) > 1:
                raise SettingError(given[0], f"has no place beside {given[1]}. Remove one of them.")
        if not self.given(FLOW_KEYS):
            raise SettingError(FLOW_KEYS[0], f"is missing. Give it, or {FLOW_KEYS[1]}, or {FLOW_KEYS[2]}.")
        return self

    def given(self, keys: tuple[str, ...]) -> list[str]:
        """Return those of the keys that are set."""
        return [key for key in keys if getattr(self, key) is not None]
