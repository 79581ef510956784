"""Amounts of fuel as energy."""

from hpsim.errors import SettingError
from hpsim.physics.fuels import FUELS, Basis, FuelName
from hpsim.tables.options import Doubt
from hpsim.tables.units import MASS, POWER_OR_ENERGY, VOLUME, unit_named

AMOUNTS = POWER_OR_ENERGY | VOLUME | MASS
_SOLD_BY = {"l": ("oil", "lpg"), "kg": ("pellets", "lpg"), "t": ("pellets", "wood_chips"), "US gal": ("oil", "lpg")}


def net_kwh_in(
    unit: str, fuel: FuelName | None = None, heat_content_kwh: float | None = None, basis: Basis | None = None
) -> float:
    """Return the net heat in one unit. ``basis`` is that of a unit of energy, or of the heat content that is given.

    >>> net_kwh_in("litres", "oil"), net_kwh_in("t", "pellets"), round(net_kwh_in("kWh", "gas"), 3)
    (10.0, 5000.0, 0.901)
    """
    found, known = unit_named(unit, AMOUNTS, "unit"), FUELS[fuel] if fuel else None
    if basis == "gross" and not known:
        raise SettingError("basis", "is gross, and the net heat depends on the fuel. Set fuel.")
    excess = known.gross_per_net if known and (basis or known.billed) == "gross" else 1.0
    if found in POWER_OR_ENERGY.values():
        if heat_content_kwh:
            raise SettingError("heat_content_kwh", f"has no place here, since {found.name} is energy. Remove it.")
        return found.scale / 1e3 / excess
    if heat_content_kwh:
        return heat_content_kwh / excess
    if content := known and (known.kwh_per_m3 if found in VOLUME.values() else known.kwh_per_kg):
        return content * found.scale
    choices = [{"fuel": each} for each in _SOLD_BY.get(found.name, ("gas", "wood_chips")) if not fuel]
    raise Doubt("heat_content_kwh", f"is needed. Give the kWh in one {found.name}{', or fuel' * (not fuel)}.", choices)
