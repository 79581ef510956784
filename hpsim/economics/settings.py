"""The [economics] table of a scenario."""

import math
from collections.abc import Callable
from typing import Any, Literal, Self, get_args

from pydantic import Field, model_validator

from hpsim.economics.tariffs import FIRST_CALENDAR_YEAR, Carrier, DistrictHeat, Electricity, Fuel, Gas, Money, Oil, Rise
from hpsim.engine.accounts import EnergySource
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings


class Investment(Settings):
    """One item that is bought, and bought again when it is worn out."""

    price: Money = Field(description="Price. If per is set, the price of one unit")
    per: str | None = Field(
        None, description="Units. A setting that counts them, such as components.store.modules. Join several with *"
    )
    lifetime_years: float | None = Field(None, ge=1, le=500, description="Lifetime. Unset: that of the plant")
    upkeep_share: float | None = Field(
        None, ge=0, le=1, description="Upkeep a year. A share of its price. Unset: that of the plant"
    )
    price_rise: Rise = Field(0.0, description="Real price rise a year. It is on upkeep and replacements: 0.01 is 1 %")
    price_at_units: float | None = Field(
        None, gt=0, le=1e12, description="Size for which the price holds. It is a number of units, for size_exponent"
    )
    size_exponent: float = Field(
        1.0, ge=0.1, le=1.5, description="Size exponent. At 0.8, twice the size costs 2 to the power of 0.8 as much"
    )
    example: bool = Field(False, description="Example price. Results say so wherever they show it")
    grant: Money | None = Field(None, description="Grant. It is paid once, and lowers neither upkeep nor replacements")
    grant_share: float | None = Field(None, ge=0, le=1, description="Grant as a share. It is of the price with VAT")
    cooling_share: float | None = Field(
        None, ge=0, le=1, description="Share that cooling bears. Unset: the heat bears all of it"
    )
    belongs_to: Literal["plant", "site"] | None = Field(
        None,
        description="Belongs to. The site's items are no part of the cost of heat. Unset: the site, if it is named "
        "after panels or a battery, or counted by them",
    )

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.grant is not None and self.grant_share is not None:
            raise SettingError("grant", "has no place beside grant_share. Remove one of them.")
        if self.size_exponent != 1 and (self.per is None or self.price_at_units is None):
            raise SettingError("size_exponent", "needs per and price_at_units. Add them.")
        return self

    def priced_units(self, units: float) -> float:
        """Return how many times the price is paid for so many units.

        >>> Investment(price=1, per="kw", price_at_units=10, size_exponent=0.5).priced_units(40)
        20.0
        """
        if self.size_exponent == 1 or self.price_at_units is None:
            return units
        return self.price_at_units * (units / self.price_at_units) ** self.size_exponent


class Loan(Settings):
    """A loan that is repaid in equal yearly payments."""

    share: float = Field(1.0, ge=0, le=1, description="Borrowed share. It is of the investment that grants leave")
    interest_rate: float = Field(gt=-0.5, le=1, description="Real interest rate of the loan. 0.03 is 3 %")
    years: int = Field(ge=1, le=500, description="Years of repayment")


class Equipment(Settings):
    """What a plant costs apart from its energy."""

    investments: dict[str, Investment] = Field({}, description="Investments. What is bought, by any names")
    upkeep_per_year: Money = Field(
        0.0, description="Other upkeep. Insurance and the like, beyond the share of the investment"
    )

    def units(self, setting: Callable[[str], Any], place: str) -> dict[str, float]:
        """Return how often each price is paid, given the way to look a setting up and this table's key."""
        units = {}
        for name, item in self.investments.items():
            key = f"{place}.investments.{name}.per"
            factors = [] if item.per is None else [each.strip() for each in item.per.split("*")]
            units[name] = item.priced_units(math.prod(_count(setting, factor, key) for factor in factors))
        return units


def _count(setting: Callable[[str], Any], counted: str, key: str) -> float:
    try:
        count = setting(counted)
    except SettingError as error:
        raise SettingError(key, f"names {counted}, which {error.problem}") from None
    if not isinstance(count, int | float) or count < 0:
        raise SettingError(key, f"names {counted}, which is not a number of units. Set it, or remove per.")
    return count


class WholePlant(Settings):
    """A reference plant that is simulated in the same weather. A project's options get today's plant as this."""

    components: dict[str, dict[str, Any] | Literal[True]] = Field(
        description="Components. Each is a table, or true for the scenario's own of that name"
    )
    connections: tuple[str, ...] = Field(description="Connections")
    simulation: dict[str, Any] = Field({}, description="Simulation. It has the keys of [simulation]")
    control: dict[str, Any] = Field({}, description="Control. It has the keys of [control]")
    tariffs: dict[EnergySource, dict[str, Any]] = Field({}, description="Tariffs. Those that are not the scenario's")


class Reference(Equipment):
    """The plant that would otherwise deliver the same heat, and the same cooling."""

    name: str = Field("", description="Name")
    plant: WholePlant | None = Field(None, description="A whole plant. It takes the place of fuel and efficiency")
    fuel: EnergySource | None = Field(None, description="Energy source. It is bought at the price given for that")
    efficiency: float | None = Field(
        None, ge=0.1, le=10, description="Efficiency. Heat over the energy bought, such as 0.85"
    )
    cooling_eer: float | None = Field(
        None,
        ge=0.5,
        le=100,
        description="Seasonal EER of the chiller. It counts if the plant cools. Unset: 3.5 (assumed)",
    )

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        for key in ("fuel", "efficiency"):
            if self.plant is None and getattr(self, key) is None:
                raise SettingError(key, "is missing. Add it.")
            if self.plant and getattr(self, key) is not None:
                raise SettingError(key, "has no place beside a whole plant, which is simulated. Remove one of them.")
        return self


class Economics(Equipment):
    """Prices, in money of one year. The interest rate is the real one."""

    currency: str = Field("SEK", max_length=12, description="Currency. It is only a label")
    price_year: int | None = Field(None, ge=1900, le=2200, description="Year of the prices")
    vat: float = Field(0.0, ge=0, le=1, description="VAT. It is a share that is added to every price: 0.25 is 25 %")
    interest_rate: float = Field(
        0.04, gt=-0.5, le=1, description="Real interest rate. It is a share a year: 0.04 is 4 %"
    )
    lifetime_years: float = Field(20.0, ge=1, le=500, description="Lifetime of investments. Each may have its own")
    period_years: int | None = Field(None, ge=1, le=500, description="Calculation period. Unset: lifetime_years")
    upkeep_share: float = Field(0.02, ge=0, le=1, description="Upkeep a year. It is a share of the investment")
    electricity: Electricity | None = Field(None, description="Electricity")
    oil: Oil | None = Field(None, description="Heating oil")
    gas: Gas | None = Field(None, description="Gas")
    diesel: Oil | None = Field(None, description="Diesel")
    biomass: Fuel | None = Field(None, description="Biomass. Pellets or wood chips")
    district_heating: DistrictHeat | None = Field(None, description="District heating")
    loan: Loan | None = Field(None, description="Loan. It changes the client's cash flow, and not the cost of heat")
    reference: Reference | None = Field(None, description="Reference plant. Present value and payback are against it")

    @model_validator(mode="after")
    def _reference_has_a_price(self) -> Self:
        if self.reference and self.reference.fuel and getattr(self, self.reference.fuel) is None:
            raise SettingError(
                f"{self.reference.fuel}.price_per_kwh", "is missing, and the reference plant runs on it. Add it."
            )
        return self

    @model_validator(mode="after")
    def _prices_are_in_our_money(self) -> Self:
        tariffs = {name: getattr(self, name) for name in get_args(EnergySource)}
        for name, tariff in (tariffs | {"electricity.export": self.electricity and self.electricity.export}).items():
            if prices := getattr(tariff, "hourly_prices", None):
                try:
                    prices.check_currency(self.currency)
                except SettingError as error:
                    raise SettingError(f"{name}.hourly_prices.{error.key}", error.problem) from None
        return self

    @model_validator(mode="after")
    def _years_of_prices_are_known(self) -> Self:
        for name in get_args(EnergySource):
            for year in getattr(getattr(self, name), "price_by_year", ()):
                if year < 1:
                    raise SettingError(f"{name}.price_by_year", f"has the year {year}. The plant's first year is 1.")
                if year >= FIRST_CALENDAR_YEAR and self.price_year is None:
                    raise SettingError("price_year", f"is missing, and {name}.price_by_year has {year}. Add it.")
        return self

    @property
    def years(self) -> int:
        """The length of the cash flow."""
        return self.period_years or math.ceil(self.lifetime_years)

    def carrier(self, name: str) -> Carrier:
        """Return the tariff of something that the plant uses."""
        if name not in get_args(EnergySource):
            choices = ", ".join(get_args(EnergySource))
            raise SettingError("economics", f"has no place for {name}, which the plant uses. Use one of {choices}.")
        if (carrier := getattr(self, name)) is None:
            raise SettingError(f"economics.{name}.price_per_kwh", f"is missing, and the plant uses {name}. Add it.")
        return carrier

    def unsubscribed(self, name: str) -> Carrier:
        """Return the reference plant's tariff. The subscription is not its own, so it pays for its highest power."""
        return self.carrier(name).model_copy(update={"subscribed_kw": None})
