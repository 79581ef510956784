"""Brines."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.physics.fluids.brines import Fluid, Solute, brine


class Brine(Entry):
    """A mixture with water. Its properties are taken at one temperature and hold all round the circuit."""

    shelf = "brines"

    solute: Solute = Field(description="Antifreeze")
    mass_fraction: float = Field(ge=0, le=0.6, description="Antifreeze's share of the mass")
    temperature_c: float = Field(-4.0, description="Temperature at which the properties are taken")
    density_kg_per_m3: float | None = Field(
        None, ge=500, le=2000, description="Density. It replaces the computed value"
    )
    heat_capacity_j_per_kg_k: float | None = Field(
        None, ge=1e3, le=5e3, description="Heat capacity. It replaces the computed value"
    )
    viscosity_pa_s: float | None = Field(None, ge=1e-4, le=1, description="Viscosity. It replaces the computed value")
    conductivity_w_per_m_k: float | None = Field(
        None, ge=0.05, le=1, description="Conductivity. It replaces the computed value"
    )

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        try:
            self.properties()
        except ValueError as error:
            raise ValueError(f"has no properties at temperature_c = {self.temperature_c:g}: {error}.") from None
        return self

    def properties(self) -> Fluid:
        """Return what the models need to know of the brine."""
        computed = brine(self.solute, self.mass_fraction, self.temperature_c)
        given = {name: value for name, value in vars(self).items() if name in vars(computed) and value is not None}
        return replace(computed, **given)
