"""Turns the kits' example prices into an option's investments."""

from collections.abc import Sequence

from hpsim.errors import SettingError
from hpsim.projects.kits import Kit
from hpsim.scenario.layers import Tables, has_key, value_at

# What a kit's price rests on. It does not hold for a price that the user gives.
_OF_THE_EXAMPLE = ("example", "price_at_units", "size_exponent")
# Assumed: a price for each unit that is so many times the example is meant as the whole price.
MOST_OVER_EXAMPLE = 4


def priced_item(name: str, item: Tables, currency: str, own: Tables) -> Tables:
    """Return a kit's investment in the project's currency, or without its price if the option has its ``own``."""
    key = f"economics.investments.{name}"
    if has_key(own, f"{key}.price") or value_at(own, key) is False:
        _check_unit_price(key, item, currency, own)
        return {each: value for each, value in item.items() if each not in (*_OF_THE_EXAMPLE, "price")}
    if not isinstance(prices := item.get("price"), dict):
        return item
    if currency.upper() not in prices:
        raise SettingError(
            f"{key}.price", f"is missing. The kit has an example in {' and '.join(prices)}, but none in {currency}."
        )
    return item | {"price": prices[currency.upper()], "example": True}


def _check_unit_price(key: str, item: Tables, currency: str, own: Tables) -> None:
    """Refuse what looks like a quotation for the whole item, where the kit's price is for each unit."""
    price, example = value_at(own, f"{key}.price"), value_at(item, f"price.{currency}")
    if "per" not in item or has_key(own, f"{key}.per") or not isinstance(price, int | float) or not example:
        return
    if price > MOST_OVER_EXAMPLE * example:
        raise SettingError(
            f"{key}.price",
            f"is paid for each unit of {item['per']}, and is {price / example:.0f} times the kit's example. "
            "If it is the whole price, add per = false. If it is meant for each unit, write per out.",
        )


def tariff_parts(today: Tables, kits: Sequence[Kit]) -> Tables:
    """Return the kits' parts of the tariffs that the project has, where it says nothing itself."""
    return {
        source: {key: value for key, value in table.items() if not has_key(today, f"economics.{source}.{key}")}
        for kit in kits
        for source, table in kit.prices.items()
        if has_key(today, f"economics.{source}")
    }
