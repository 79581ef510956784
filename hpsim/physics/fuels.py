"""The heat content of fuels.

The net values are those of the German ordinance on heating costs (Heizkostenverordnung, § 9), which applies them where
a bill states none. Its older edition has 650 kWh for a loose cubic metre of wood chips. A litre of LPG has 6.96 kWh
gross, a usual British figure. The gross value is 11 % above the net for natural gas and 6 % for oil, as German
suppliers reckon. The other ratios, and the densities, are assumed.
"""

from typing import Literal, NamedTuple

FuelName = Literal["oil", "heavy_oil", "gas", "lpg", "pellets", "wood_chips", "firewood", "coal", "coke", "lignite"]
# The gross heating value includes the heat of condensing the flue gas's steam, and the net value does not.
Basis = Literal["gross", "net"]


class Fuel(NamedTuple):
    """Net heat contents, where a fuel is sold by that measure. ``billed`` is the basis of the kWh on its bills."""

    kwh_per_kg: float | None
    kwh_per_m3: float | None
    gross_per_net: float
    billed: Basis = "net"


FUELS: dict[FuelName, Fuel] = {
    "oil": Fuel(10_000 / 845, 10_000, 1.06),
    "heavy_oil": Fuel(10_900 / 970, 10_900, 1.06),
    "gas": Fuel(None, 10.0, 1.11, "gross"),  # of group H. That of group L has 9 kWh
    "lpg": Fuel(13.0, 6960 / 1.09, 1.09),  # as a liquid
    "pellets": Fuel(5.0, 5.0 * 650, 1.08),
    "wood_chips": Fuel(4.0, 650, 1.08),  # dried in the air
    "firewood": Fuel(4.1, 4.1 * 450, 1.08),  # dried in the air, and stacked
    "coal": Fuel(8.0, None, 1.04),
    "coke": Fuel(8.0, None, 1.04),
    "lignite": Fuel(5.5, None, 1.07),
}
