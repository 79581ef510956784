"""A chiller that gives its heat to the outdoor air."""

import math

from hpsim.components.common.producer import Switched, allowed_w
from hpsim.engine.fields import figure, inflow, outflow, output, parameter
from hpsim.engine.ports import ROUNDING
from hpsim.engine.site import Site
from hpsim.engine.uses import ColdPort


class Chiller(Switched):
    """An air-cooled chiller with a seasonal EER. It gives the cooling that the producers before it left."""

    _stands_by = True

    cold = ColdPort()

    eer: float = parameter(3.5, "Seasonal EER. Cooling over electricity, with the fans (assumed)", ge=0.5, le=100)
    cooling_kw: float = parameter(None, "Largest cooling output. Unset: no limit", ge=0)

    cooling_w: float = output("Cooling given")
    electricity_w: float = inflow("Electricity used", account="electricity")
    cooling_electricity_w: float = output("Electricity for cooling", account="cooling_electricity")
    rejected_w: float = outflow("Heat given to the outdoor air")

    cooling_kwh = figure("Cooling", lambda trace: trace.kwh("cooling_w"))
    electricity_kwh = figure("Electricity", lambda trace: trace.kwh("electricity_w"))
    peak_cooling_kw = figure("Peak cooling", lambda trace: trace.highest("cooling_w") / 1e3)

    def setup(self, site: Site) -> None:
        super().setup(site)
        if self.cooling_kw is None:
            self.cooling_kw = math.inf

    def evaluate(self, dt: float) -> None:
        cold = self.cold
        lacking_w = cold.demand_w - cold.received_w
        most_w = allowed_w(self, self.cooling_kw * 1e3)
        self.cooling_w = min(lacking_w, most_w) if lacking_w > ROUNDING * cold.demand_w else 0.0
        self.electricity_w = self.cooling_w / self.eer
        self.cooling_electricity_w = self.electricity_w
        self.rejected_w = self.cooling_w + self.electricity_w
        cold.delivered_w = cold.received_w + self.cooling_w
