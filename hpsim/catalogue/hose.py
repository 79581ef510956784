"""Hoses, and how they lie in open water."""

from typing import Any, Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings
from hpsim.physics.collector.lake_hose import FASTEST_CURRENT_M_PER_S, Placement


class Hose(Entry):
    """A hose's cross-section."""

    shelf = "hoses"

    outer_diameter_m: float = Field(ge=0.002, le=1, description="Outer diameter")
    inner_diameter_m: float = Field(ge=0.001, le=1, description="Bore")
    conductivity_w_per_m_k: float = Field(gt=0, le=500, description="Conductivity of the wall")
    density_kg_per_m3: float = Field(gt=0, le=20000, description="Density of the wall")

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.inner_diameter_m >= self.outer_diameter_m:
            raise SettingError("inner_diameter_m", f"must be below outer_diameter_m, {self.outer_diameter_m:g}.")
        return self


class HoseSection(Settings):
    """A stretch of a lake hose. What it leaves unset is as for the whole hose."""

    length_m: float = Field(ge=0.1, le=5000, description="Length of the stretch")
    placement: Placement | None = Field(None, description="How the hose lies")
    current_m_per_s: float | None = Field(None, ge=0, le=FASTEST_CURRENT_M_PER_S, description="Current at the hose")
    cross_flow_share: float | None = Field(None, ge=0, le=1, description="Share of it that lies across the current")

    def placed_in(self, whole: Any) -> dict[str, Any]:
        """Return its placement, current and share across the current. Those that are unset are the whole hose's."""
        own = {key: getattr(self, key) for key in ("placement", "current_m_per_s", "cross_flow_share")}
        return {key: getattr(whole, key) if value is None else value for key, value in own.items()}
