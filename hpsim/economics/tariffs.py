"""What each energy source costs, as its seller writes it."""

from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from hpsim.errors import SettingError
from hpsim.inputs.calendar import Hours, check_calendar
from hpsim.inputs.settings import Settings, validated
from hpsim.physics.fuels import FUELS, Basis
from hpsim.physics.kernel import Vector
from hpsim.series.kinds import PriceSeries

# The IPCC's 2006 default factors for gas oil and natural gas, 74.1 and 56.1 kg/GJ of the lower heating value.
OIL_CO2_KG_PER_KWH = 0.267
GAS_CO2_KG_PER_KWH = 0.202
MONTHS_PER_YEAR = 12
# A smaller number is a year of the plant's life.
FIRST_CALENDAR_YEAR = 1900

Money = Annotated[float, Field(ge=0, le=1e18)]
Price = Annotated[float, Field(ge=-1e9, le=1e9)]
Rise = Annotated[float, Field(ge=-0.2, le=0.2)]
Factor = Annotated[float, Field(ge=0, le=10)]


class TimeOfUse(Hours):
    """Hours with a price of their own."""

    price_per_kwh: Price = Field(description="Price in these hours. It replaces the usual one")


class PeakHours(Hours):
    """Hours that count for a demand charge."""

    weight: float = Field(
        1.0, ge=0, le=10, description="Weight of their power. If all named hours have one, the others count in full"
    )


class Peak(NamedTuple):
    """One demand charge, whichever way it was written."""

    per_kw: Vector  # for each month, or one number for the year
    days: int  # the mean of so many days' peaks is charged
    hours: tuple[PeakHours, ...]
    by_day: bool

    @property
    def is_yearly(self) -> bool:
        return len(self.per_kw) == 1


class PeakCharge(Settings):
    """A charge on the highest power."""

    demand_charge_per_kw_year: Money = Field(0.0, description="Yearly demand charge. It is on the year's highest power")
    demand_charge_per_kw_month: Money | tuple[Money, ...] = Field(
        0.0, description="Monthly demand charge. It is on each month's highest power. One price, or twelve from January"
    )
    peaks_per_month: int = Field(
        1, ge=1, le=28, description="Peaks in a month. The monthly charge is on their mean, from different days"
    )
    peak_hours: PeakHours | tuple[PeakHours, ...] | None = Field(
        None, description="Hours that count for the monthly charge. In a list, the last wins. Unset: all"
    )
    peak_over: Literal["hour", "day"] = Field("hour", description="Time over which a peak is a mean")

    @field_validator("peak_hours", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        if isinstance(given, list | tuple):
            return tuple(validated(PeakHours, each) for each in given) or None
        return None if given is None else validated(PeakHours, given)

    @field_validator("demand_charge_per_kw_month", mode="before")
    @classmethod
    def _one_or_twelve(cls, given: Any) -> Any:
        if isinstance(given, list | tuple):
            if len(given) != MONTHS_PER_YEAR:
                raise ValueError(f"must be one price, or twelve from January, not {len(given)}.")
            if not all(isinstance(each, int | float) and each >= 0 for each in given):
                raise ValueError("must have twelve numbers that are 0 or more.")
        return given

    @model_validator(mode="after")
    def _days_have_no_hours(self) -> Self:
        if self.peak_over == "day" and any((each.from_hour, each.to_hour) != (0, 24) for each in self.counted_hours):
            raise SettingError(
                "peak_hours", "cannot name hours of the day, since peak_over is a whole day. Remove them."
            )
        return self

    @property
    def has_price(self) -> bool:
        return bool({"demand_charge_per_kw_year", "demand_charge_per_kw_month"} & self.model_fields_set)

    @property
    def counted_hours(self) -> tuple[PeakHours, ...]:
        return (self.peak_hours,) if isinstance(self.peak_hours, PeakHours) else self.peak_hours or ()

    @property
    def monthly_peak(self) -> Peak:
        per_kw = np.full(MONTHS_PER_YEAR, self.demand_charge_per_kw_month, dtype=float)
        return Peak(per_kw, self.peaks_per_month, self.counted_hours, self.peak_over == "day")

    @property
    def yearly_peak(self) -> Peak:
        return Peak(np.array([self.demand_charge_per_kw_year]), 1, self.counted_hours, self.peak_over == "day")


class Carrier(PeakCharge):
    """The tariff of electricity, district heating or a fuel, and what its use brings with it."""

    price_per_kwh: Price = Field(description="Price of the energy. With hourly_prices, what comes on top, or 0")
    hourly_prices: PriceSeries | None = Field(
        None, description="Market prices. A table of them, which add to the others"
    )
    time_of_use: dict[str, TimeOfUse] = Field(
        {}, description="Dearer or cheaper hours. They have any names, and the last wins"
    )
    price_by_year: dict[int, Price] = Field(
        {},
        description="Price in later years. The plant's first year is 1. With price_year, calendar years do too",
    )
    fixed_charge_per_year: Money = Field(0.0, description="Fixed charge. It does not depend on use")
    rebate_per_year: Money = Field(0.0, description="Rebate. It is taken off the year's bill")
    peak_charges: dict[str, PeakCharge] = Field(
        {}, description="Further demand charges. They have any names, and their own peak_hours"
    )
    time_zone: str | None = Field(
        None, description="Clock of the tariff. Europe/Stockholm follows summer time. Unset: local standard time"
    )
    holidays: str | None = Field(
        None, description="Public holidays. Those of this country count as weekends: SE, or DE-BY for a state"
    )
    holiday_eves: bool | None = Field(
        None, description="Eves count as holidays. They are Christmas, New Year's and Midsummer Eve. Unset: in Sweden"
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
        for name in (name for name, charge in self.peak_charges.items() if not charge.has_price):
            raise SettingError(f"peak_charges.{name}.demand_charge_per_kw_month", "is missing. Add a price.")
        return self

    @model_validator(mode="after")
    def _calendar_is_known(self) -> Self:
        check_calendar(self.time_zone, self.holidays)
        if self.holiday_eves and not self.holidays:
            raise SettingError("holiday_eves", "needs a country. Add holidays, such as SE.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _needs_no_price_beside_others(cls, given: Any) -> Any:
        table = {str(key).lower(): value for key, value in given.items()} if isinstance(given, dict) else {}
        if "price_per_kwh" in table:
            return given
        if isinstance(path := table.get("price_by_year"), dict) and path:
            return given | {"price_per_kwh": path[min(path, key=lambda year: str(year).zfill(4))]}
        return given | {"price_per_kwh": 0.0} if "hourly_prices" in table else given

    @property
    def billed_per_kwh(self) -> float:
        """The kWh on the bill for each that the plant uses."""
        return 1.0

    def factor(self, name: str) -> float | None:
        """Return the factor of CO₂ or of primary energy for a billed kWh. A default is for the net heating value."""
        value = getattr(self, name)
        return value if value is None or name in self.model_fields_set else value / self.billed_per_kwh

    @property
    def counts_eves(self) -> bool:
        if self.holiday_eves is None:
            return (self.holidays or "").upper() in ("SE", "SWE")
        return self.holiday_eves

    @property
    def yearly_peak(self) -> Peak:
        return super().yearly_peak._replace(hours=())

    @property
    def drawn_peaks(self) -> list[Peak]:
        """The demand charges that are on the power that is drawn, and not on a subscription."""
        charges = [*([self] if self.subscribed_kw is None else []), *self.peak_charges.values()]
        return [peak for each in charges for peak in (each.monthly_peak, each.yearly_peak) if peak.per_kw.any()]

    def usual_prices(self, years: int, price_year: int | None) -> Vector:
        """Return ``price_per_kwh`` in each of the plant's years. After the last that is given, it stays.

        >>> Carrier(price_per_kwh=1, price_by_year={2027: 2}).usual_prices(4, price_year=2025).tolist()
        [1.0, 1.5, 2.0, 2.0]
        """
        before = (price_year or 1) - 1
        path = {year - before * (year >= FIRST_CALENDAR_YEAR): price for year, price in self.price_by_year.items()}
        if min(path, default=2) > 1:
            path[1] = self.price_per_kwh
        return np.interp(np.arange(1, years + 1), sorted(path), [path[year] for year in sorted(path)])


class Export(Settings):
    """What sold electricity earns. No VAT is added to it."""

    price_per_kwh: Price = Field(0.0, description="Price of sold electricity. With hourly_prices, what comes on top")
    hourly_prices: PriceSeries | None = Field(None, description="Market prices. A table of them")
    limit_kw: float | None = Field(
        None, ge=0, le=1e9, description="Highest power that may be sold. The rest is not used. Unset: no limit"
    )


class Electricity(Carrier):
    """The tariff at the site's electricity meter."""

    export: Export | None = Field(None, description="Sold electricity. Unset: it earns nothing")


class DistrictHeat(Carrier):
    """The tariff of district heating, which may also go by how well the water is cooled."""

    flow_charge_per_m3: Money = Field(0.0, description="Flow charge. It is on the network's water that passes")
    return_charge_per_mwh_k: Money = Field(
        0.0, description="Return temperature charge. It is for each kelvin above the limit, and a bonus below it"
    )
    return_limit_c: float = Field(37.5, ge=0, le=120, description="Limit of the return temperature (assumed)")
    water_months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(
        tuple(range(1, 13)), min_length=1, description="Months of the flow and return charges. January is 1"
    )


class Fuel(Carrier):
    """An energy source that is burnt on the spot."""

    primary_energy_factor: Factor = Field(1.0, description="Primary energy factor (assumed: its own energy)")
    basis: Basis = Field("net", description="Heating value that the bill's kWh are in. Gas is mostly billed gross")

    gross_per_net: ClassVar[float] = FUELS["pellets"].gross_per_net

    @property
    def billed_per_kwh(self) -> float:
        return self.gross_per_net if self.basis == "gross" else 1.0


class Oil(Fuel):
    """Heating oil or diesel."""

    gross_per_net = FUELS["oil"].gross_per_net

    co2_kg_per_kwh: Factor = Field(
        OIL_CO2_KG_PER_KWH, description="CO₂ emission factor. It is for each kWh burnt (IPCC 2006)"
    )


class Gas(Fuel):
    """Natural gas."""

    gross_per_net = FUELS["gas"].gross_per_net

    co2_kg_per_kwh: Factor = Field(
        GAS_CO2_KG_PER_KWH, description="CO₂ emission factor. It is for each kWh burnt (IPCC 2006)"
    )
