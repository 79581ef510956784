"""The [economics] table of a scenario."""

from pydantic import Field

from hpsim.settings import Settings


class Investment(Settings):
    """One item that is bought."""

    price: float = Field(ge=0, description="Its price, or with per the price of each unit")
    per: str | None = Field(None, description="A setting that counts the units, such as components.store.modules")
    lifetime_years: float | None = Field(None, gt=0, le=500, description="Unset: that of the plant")
    upkeep_share: float | None = Field(None, ge=0, le=1, description="Unset: that of the plant")


class Carrier(Settings):
    """Electricity or a fuel."""

    price_per_kwh: float = Field(description="Price of the energy")


class Economics(Settings):
    """Prices, in money of one year. The interest rate is the real one."""

    currency: str = Field("SEK", max_length=12, description="A label for the money")
    interest_rate: float = Field(0.04, gt=-0.5, le=1, description="Real interest a year, as a share: 0.04 is 4 %")
    lifetime_years: float = Field(20.0, gt=0, le=500, description="Time over which investments are written off")
    upkeep_share: float = Field(0.02, ge=0, le=1, description="Upkeep a year, as a share of the investment")
    investments: dict[str, Investment] = Field({}, description="What is bought, by any names")
    electricity: Carrier | None = Field(None, description="Electricity")
    oil: Carrier | None = Field(None, description="Heating oil")
    gas: Carrier | None = Field(None, description="Gas")
    diesel: Carrier | None = Field(None, description="Diesel")
