"""What each energy source costs, as its seller writes it."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hpsim.errors import SettingError
from hpsim.inputs.calendar import Hours, check_calendar
from hpsim.inputs.settings import Settings
from hpsim.series.kinds import PriceSeries

# The IPCC's 2006 default factors for gas oil and natural gas, 74.1 and 56.1 kg/GJ of the lower heating value.
OIL_CO2_KG_PER_KWH = 0.267
GAS_CO2_KG_PER_KWH = 0.202

Money = Annotated[float, Field(ge=0, le=1e18)]
Price = Annotated[float, Field(ge=-1e9, le=1e9)]
Rise = Annotated[float, Field(ge=-0.2, le=0.2)]
Factor = Annotated[float, Field(ge=0, le=10)]


class TimeOfUse(Hours):
    """Hours with a price of their own."""

    price_per_kwh: Price = Field(description="Price in these hours. It replaces the usual one")


class Carrier(Settings):
    """The tariff of electricity, district heating or a fuel, and what its use brings with it."""

    price_per_kwh: Price = Field(description="Price of the energy. With hourly_prices, what comes on top, or 0")
    hourly_prices: PriceSeries | None = Field(
        None, description="Market prices. A table of them, which add to the others"
    )
    time_of_use: dict[str, TimeOfUse] = Field(
        {}, description="Dearer or cheaper hours. They have any names, and the last wins"
    )
    fixed_charge_per_year: Money = Field(0.0, description="Fixed charge. It does not depend on use")
    demand_charge_per_kw_year: Money = Field(0.0, description="Yearly demand charge. It is on the year's highest power")
    demand_charge_per_kw_month: Money = Field(
        0.0, description="Monthly demand charge. It is on each month's highest power"
    )
    peaks_per_month: int = Field(
        1, ge=1, le=28, description="Peaks in a month. The monthly charge is on their mean, from different days"
    )
    peak_hours: Hours | None = Field(None, description="Hours that count for the monthly charge. Unset: all")
    peak_over: Literal["hour", "day"] = Field("hour", description="Time over which a peak is a mean")
    time_zone: str | None = Field(
        None, description="Clock of the tariff. Europe/Stockholm follows summer time. Unset: local standard time"
    )
    holidays: str | None = Field(
        None, description="Public holidays. Those of this country count as weekends: SE, or DE-BY for a state"
    )
    subscribed_kw: float | None = Field(
        None,
        gt=0,
        le=1e9,
        description="Subscribed power. The demand charges are on it. Unset: the highest that is drawn",
    )
    price_rise: Rise = Field(0.0, description="Real price rise a year. It is on the whole bill: 0.01 is 1 %")
    co2_kg_per_kwh: Factor | None = Field(None, description="CO₂ emission factor. It is for each kWh bought")
    primary_energy_factor: Factor | None = Field(None, description="Primary energy factor")

    @model_validator(mode="after")
    def _peak_rules_apply(self) -> Self:
        for key, is_set in (("peaks_per_month", self.peaks_per_month > 1), ("peak_hours", self.peak_hours is not None)):
            if is_set and self.subscribed_kw is not None:
                raise SettingError(key, "has no place beside subscribed_kw, which fixes the power. Remove one of them.")
            if is_set and "demand_charge_per_kw_month" not in self.model_fields_set:
                raise SettingError(key, "is for the monthly demand charge. Add demand_charge_per_kw_month.")
        if (
            self.peak_over == "day"
            and self.peak_hours
            and (self.peak_hours.from_hour, self.peak_hours.to_hour) != (0, 24)
        ):
            raise SettingError(
                "peak_hours", "cannot name hours of the day, since peak_over is a whole day. Remove them."
            )
        return self

    @model_validator(mode="after")
    def _calendar_is_known(self) -> Self:
        check_calendar(self.time_zone, self.holidays)
        return self

    @model_validator(mode="before")
    @classmethod
    def _needs_no_price_beside_the_market(cls, given: Any) -> Any:
        keys = {str(key).lower() for key in given} if isinstance(given, dict) else set()
        return given | {"price_per_kwh": 0.0} if "hourly_prices" in keys and "price_per_kwh" not in keys else given


class Fuel(Carrier):
    """An energy source that is burnt on the spot."""

    primary_energy_factor: Factor = Field(1.0, description="Primary energy factor (assumed: its own energy)")


class Oil(Fuel):
    """Heating oil or diesel."""

    co2_kg_per_kwh: Factor = Field(
        OIL_CO2_KG_PER_KWH, description="CO₂ emission factor. It is for each kWh burnt (IPCC 2006)"
    )


class Gas(Fuel):
    """Natural gas."""

    co2_kg_per_kwh: Factor = Field(
        GAS_CO2_KG_PER_KWH, description="CO₂ emission factor. It is for each kWh burnt (IPCC 2006)"
    )
