"""Hoses."""

from typing import Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.errors import SettingError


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
