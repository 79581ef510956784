"""A district heating substation."""

import math

from hpsim.components.common.producer import Producer, give_what_is_left
from hpsim.engine.fields import figure, inflow, outflow, output, parameter
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import Use
from hpsim.physics.fluids.water import WATER_DENSITY_KG_PER_M3, WATER_HEAT_CAPACITY_J_PER_KG_K
from hpsim.physics.kernel import kernel
from hpsim.units import SECONDS_PER_HOUR

# Assumed: the network's water is always cooled by this much.
LEAST_COOLING_K = 5.0


def _mean_return_c(trace: Trace) -> float | None:
    return ratio(trace.kwh(trace["bought_w"] * trace["return_c"]), trace.kwh("bought_w"))


class DistrictHeating(Producer):
    """A substation. It gives what the producers before it left, at any temperature, up to its heat_kw.

    Its tariff is the table economics.district_heating.
    """

    _stands_by = True

    heat_kw: float = parameter(None, "Largest heat output. Unset: no limit", ge=0)
    efficiency: float = parameter(1.0, "Efficiency. It is the heat given over the heat metered", ge=0.5, le=1)
    network_supply_c: float = parameter(85.0, "Supply temperature of the network (assumed)", ge=40, le=150)
    approach_k: float = parameter(
        3.0,
        "Approach of the exchanger. The network's return is so much above the load's (assumed)",
        ge=0,
        le=30,
    )

    bought_w: float = inflow("District heating bought", account="district_heating")
    loss_w: float = outflow("Losses of the substation")
    flow_m3_per_h: float = output("Flow of the network's water")
    return_c: float = output("Return temperature to the network, as a mean by heat", during="bought_w")

    bought_kwh = figure("District heating bought", lambda trace: trace.kwh("bought_w"))
    peak_heat_kw = figure("Peak heat", lambda trace: trace.highest("heat_w") / 1e3)
    flow_m3 = figure("Water from the network", lambda trace: trace.hours("flow_m3_per_h"))
    mean_return_c = figure("Mean return temperature", _mean_return_c)
    heating_cop = None  # its efficiency says that
    hot_water_cop = None

    def setup(self, site: Site) -> None:
        super().setup(site)
        if self.heat_kw is None:
            self.heat_kw = math.inf

    def evaluate(self, dt: float) -> None:
        self.bought_w = give_what_is_left(self, self.heat_kw * 1e3, self.efficiency)
        self.loss_w = self.bought_w - self.heat_w
        heating_c, hot_water_c = _return_c(self, self.heat.heating), _return_c(self, self.heat.hot_water)
        heating_w_per_k = self.heating_drive_w / (self.network_supply_c - heating_c)
        hot_water_w_per_k = self.hot_water_drive_w / (self.network_supply_c - hot_water_c)
        flow_kg_per_s = (heating_w_per_k + hot_water_w_per_k) / WATER_HEAT_CAPACITY_J_PER_KG_K
        self.flow_m3_per_h = flow_kg_per_s * SECONDS_PER_HOUR / WATER_DENSITY_KG_PER_M3
        by_heat = self.heating_w * heating_c + self.hot_water_w * hot_water_c
        self.return_c = by_heat / self.heat_w if self.heat_w > 0.0 else 0.0


@kernel
def _return_c(station: DistrictHeating, use: Use) -> float:
    """Return the network's water after one use's exchanger. Producers before it have warmed the load's return."""
    done_share = min(use.received_w / use.demand_w, 1.0) if use.demand_w > 0.0 else 0.0
    entering_c = use.return_c + done_share * (use.supply_c - use.return_c)
    return min(entering_c + station.approach_k, station.network_supply_c - LEAST_COOLING_K)
