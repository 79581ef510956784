"""The plant's totals of energy. The summary, the bills and the reports all read this one table."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from hpsim.documents.words import say

EnergySource = Literal["electricity", "oil", "gas", "diesel", "biomass", "district_heating"]


class Account(NamedTuple):
    """One total. A component's power counts towards it by naming it as its ``account``."""

    label: str
    long_label: str = ""  # where a table has room for it
    source: str = ""  # what is bought. A component's own ``fuel`` comes first
    in_spf: int = 0  # 1 for energy inside the SPF's boundary, and -1 for a part of that which lies outside it
    of_cooling: bool = False  # shown only for a plant that cools
    always_billed: bool = False  # a connection has its fixed charges, even if it is never used
    beside_plant: int = 0  # other electricity behind the meter: 1 for what is used, and -1 for what is supplied


ACCOUNTS = {
    "heat_demand": Account(say("Heat demand")),
    "heat_delivered": Account(say("Heat delivered")),
    "unmet_heat": Account(say("Unmet heat")),
    "source_heat": Account(say("Source heat"), say("Heat from the source")),
    "electricity": Account(say("Electricity"), say("Electricity, pumps included"), source="electricity", in_spf=1),
    "fuel": Account(say("Fuel"), source="oil", in_spf=1),
    "district_heating": Account(say("District heating"), source="district_heating", in_spf=1, always_billed=True),
    "cooling_demand": Account(say("Cooling demand"), of_cooling=True),
    "cooling_delivered": Account(say("Cooling delivered"), of_cooling=True),
    "unmet_cooling": Account(say("Unmet cooling"), of_cooling=True),
    "cooling_electricity": Account(
        say("Cooling electricity"), say("Its part of the electricity"), in_spf=-1, of_cooling=True
    ),
    "other_electricity": Account(say("Other electricity"), beside_plant=1),
    "solar_electricity": Account(say("Solar power"), beside_plant=-1),
    "battery_charge": Account(say("Into the battery"), beside_plant=1),
    "battery_discharge": Account(say("Out of the battery"), beside_plant=-1),
}
# The accounts by their keys in a summary.
_TOTALS = {f"{name}_kwh": account for name, account in ACCOUNTS.items()}
HEAT_TOTALS = {key: account for key, account in _TOTALS.items() if not (account.of_cooling or account.beside_plant)}
COOLING_TOTALS = {key: account for key, account in _TOTALS.items() if account.of_cooling}
SITE_TOTALS = {key: account for key, account in _TOTALS.items() if account.beside_plant}
BOUGHT_TOTALS = {key: account for key, account in HEAT_TOTALS.items() if account.source}


def bought_for_heat_kwh(totals: Mapping[str, Any]) -> Any:
    """Return the energy inside the SPF's boundary, from a summary or from a table with its keys as columns."""
    return sum(account.in_spf * totals.get(f"{name}_kwh", 0.0) for name, account in ACCOUNTS.items() if account.in_spf)


def is_beside_plant(accounts: Mapping[str, str]) -> bool:
    """Tell from a component's accounts whether it lies behind the meter without being a part of the heating plant."""
    return any(ACCOUNTS[account].beside_plant for account in accounts.values() if account in ACCOUNTS)


def energy_source(account: str, component: object) -> str:
    """Return what a component buys on an account, such as diesel on that of fuel."""
    own = getattr(component, "fuel", None) if account == "fuel" else None
    return own or ACCOUNTS[account].source
