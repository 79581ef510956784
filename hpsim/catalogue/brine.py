"""Brines."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.physics.fluids.brines import PROPERTIES, Fluid, Solute, brine, property_table


class Brine(Entry):
    """A mixture with water. Its film and friction follow its temperature, and its heat capacity is that at usual_c."""

    shelf = "brines"

    solute: Solute = Field(description="Antifreeze")
    mass_fraction: float = Field(ge=0, le=0.6, description="Antifreeze's share of the mass")
    temperature_c: float | None = Field(
        None, description="Temperature at which all properties are fixed. Unset: they follow the brine's temperature"
    )
    usual_c: float = Field(
        -4.0, description="Usual temperature. It gives the heat capacity, and all properties in the calculators"
    )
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
            key = "usual_c" if self.temperature_c is None else "temperature_c"
            raise ValueError(f"has no properties at {key} = {getattr(self, key):g}: {error}.") from None
        return self

    def properties(self) -> Fluid:
        """Return what the models need to know of the brine."""
        given = {name: value for name in PROPERTIES if (value := getattr(self, name)) is not None}
        if self.temperature_c is not None:
            return replace(brine(self.solute, self.mass_fraction, self.temperature_c), **given)
        fluid = replace(brine(self.solute, self.mass_fraction, self.usual_c), **given)
        if len(given) < len(PROPERTIES):
            fluid.table = property_table(self.solute, self.mass_fraction).copy()
            for name, value in given.items():
                fluid.table[:, PROPERTIES.index(name)] = value
        return fluid
