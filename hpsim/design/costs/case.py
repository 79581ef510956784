"""What ``hpsim design costs`` takes."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hpsim.economics.settings import Economics
from hpsim.economics.tariffs import Money
from hpsim.errors import SettingError, suggest
from hpsim.inputs.settings import Settings

ITEMS = ("store", "heat_pump", "other")


class SizedPlant(Settings):
    """One plant's size and prices."""

    dwellings: int = Field(ge=1, le=10**6, description="Number of dwellings")
    modules: int = Field(ge=1, le=100_000, description="Number of store modules")
    heat_kw: float = Field(ge=0.1, le=1e6, description="Heat output")
    heat_factor: float | None = Field(None, ge=1.01, le=20, description="COP. Unset: by table 5.2")
    fuel: Literal["electricity", "diesel", "gas", "oil"] = Field("electricity", description="Energy source")
    heat_share: float = Field(1.0, ge=0.01, le=1, description="The heat pump's share of the year's heat")
    loss_share: float = Field(0.0, ge=0, le=0.5, description="Drive energy lost. The report's costs count none")
    store_price_per_m3: Money = Field(description="Price of the store")
    heat_pump_price_per_kw: Money = Field(description="Price of the heat pump")
    other_price_per_m3: Money = Field(description="Price of mains, pumps and controls, for each m³ of store")
    upkeep_share: float | None = Field(None, ge=0, le=1, description="Upkeep a year. Unset: that of [economics]")

    @model_validator(mode="after")
    def _has_heat_factor(self) -> Self:
        if self.heat_factor is None and self.fuel != "electricity":
            raise SettingError("heat_factor", "is missing, and follows from the size only on electricity. Add it.")
        return self

    def setting(self, key: str) -> Any:
        """Return the setting that an investment's ``per`` names."""
        if key not in dict(self):
            raise SettingError(key, f"is not a setting of a plant. {suggest(key, dict(self))}")
        return getattr(self, key)


class CostStudy(Settings):
    """A file of plants to cost."""

    format: int = Field(1, ge=1, le=1, description="Version of the file format")
    name: str = Field("Costs", description="What the tables are called")
    lifetimes_years: tuple[Annotated[float, Field(ge=1, le=500)], ...] = Field(
        (10, 15, 20), min_length=1, max_length=10, description="Lifetimes compared"
    )
    module_volume_m3: float = Field(
        2000.0, ge=1, le=1e7, description="Volume of a module. Prices per m³ are paid on it"
    )
    module_heat_kwh: float = Field(140e3, ge=0, le=1e10, description="Heat taken from a module in a year")
    dwelling_heat_kwh: float = Field(14100.0, ge=1, le=1e9, description="Heat that a dwelling needs in a year")
    economics: Economics = Field(description="Economics. Interest and energy prices, as in a scenario")
    plants: dict[str, SizedPlant] = Field(min_length=1, description="A table for each plant, by any names")

    @model_validator(mode="after")
    def _items_are_apart(self) -> Self:
        for name in self.economics.investments.keys() & ITEMS:
            raise SettingError(f"economics.investments.{name}", "is priced in each plant. Give this item another name.")
        return self
