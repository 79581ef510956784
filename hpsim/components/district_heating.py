"""A district heating substation."""

import math

from hpsim.components.common.producer import Producer, give_what_is_left
from hpsim.engine.fields import figure, inflow, outflow, parameter
from hpsim.engine.site import Site


class DistrictHeating(Producer):
    """A substation. It gives what the producers before it left, at any temperature, up to its heat_kw.

    Its tariff is the table economics.district_heating.
    """

    _stands_by = True

    heat_kw: float = parameter(None, "Largest heat output. Unset: no limit", ge=0)
    efficiency: float = parameter(1.0, "Efficiency. It is the heat given over the heat metered", ge=0.5, le=1)

    bought_w: float = inflow("District heating bought", account="district_heating")
    loss_w: float = outflow("Losses of the substation")

    bought_kwh = figure("District heating bought", lambda trace: trace.kwh("bought_w"))
    peak_heat_kw = figure("Peak heat", lambda trace: trace.highest("heat_w") / 1e3)
    heating_cop = None  # its efficiency says that
    hot_water_cop = None

    def setup(self, site: Site) -> None:
        super().setup(site)
        if self.heat_kw is None:
            self.heat_kw = math.inf

    def evaluate(self, dt: float) -> None:
        self.bought_w = give_what_is_left(self, self.heat_kw * 1e3, self.efficiency)
        self.loss_w = self.bought_w - self.heat_w
