"""A boiler."""

import math
from typing import Literal

from hpsim.components.common.producer import Producer, give_what_is_left
from hpsim.engine.fields import figure, inflow, internal, outflow, parameter
from hpsim.engine.site import Site


class Boiler(Producer):
    """An oil, gas, biomass or electric boiler. It gives what the producers before it left, at any temperature."""

    _stands_by = True

    fuel: Literal["oil", "gas", "biomass", "electricity"] = parameter("oil", "Energy source")
    efficiency: float = parameter(None, "Efficiency. Unset: 0.8, or 1 on electricity (assumed)", ge=0.1, le=1.1)
    heat_kw: float = parameter(None, "Largest heat output. Unset: no limit", ge=0)

    electric: bool = internal("Whether it runs on electricity")

    fuel_w: float = inflow("Fuel burnt", account="fuel")
    electricity_w: float = inflow("Electricity used", account="electricity")
    loss_w: float = outflow("Flue and standing losses")

    fuel_kwh = figure("Fuel", lambda trace: trace.kwh("fuel_w"))
    electricity_kwh = figure("Electricity", lambda trace: trace.kwh("electricity_w"))
    peak_heat_kw = figure("Peak heat", lambda trace: trace.highest("heat_w") / 1e3)

    heating_cop = None  # its efficiency says that
    hot_water_cop = None

    def setup(self, site: Site) -> None:
        super().setup(site)
        self.electric = self.fuel == "electricity"
        if self.efficiency is None:
            self.efficiency = 1.0 if self.electric else 0.8
        if self.heat_kw is None:
            self.heat_kw = math.inf

    def evaluate(self, dt: float) -> None:
        drive_w = give_what_is_left(self, self.heat_kw * 1e3, self.efficiency)
        self.electricity_w = drive_w if self.electric else 0.0
        self.fuel_w = 0.0 if self.electric else drive_w
        self.loss_w = drive_w * (1.0 - self.efficiency)
