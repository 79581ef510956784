"""What loads have in common: they ask for heat or cold, and count what they got. A house has a supply curve too."""

import numpy as np

from hpsim.engine.component import Component
from hpsim.engine.fields import figure, inflow, internal, outflow, output, parameter, series, warning
from hpsim.engine.ports import ROUNDING
from hpsim.engine.site import Site
from hpsim.engine.uses import ColdLoad, UseLoad, add_up, ask, left_w, receive
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector, kernel
from hpsim.units import HOURS_PER_DAY

# Assumed: the mean of tap water over the year in northern Europe.
COLD_WATER_C = 10.0
HOT_WATER_PERCENT = (132, 120, 150, 126, 90, 72, 60, 66, 83, 92, 93, 116)  # Morawetz (1982), table 5.1
DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

# Assumed: the room, and the usual exponent of a radiator.
ROOM_C = 20.0
RADIATOR_EXPONENT = 1.3


class Load(Component):
    """A subclass calls ``ask`` for each use and ``add_up`` in ``evaluate``."""

    heat = UseLoad()

    demand_w: float = output("Heat wanted", account="heat_demand")
    delivered_w: float = outflow("Heat received", account="heat_delivered")
    unmet_w: float = output("Heat wanted and not received", account="unmet_heat")
    hot_water_demand_w: float = output("Heat wanted for hot water")
    unmet_hot_water_w: float = output("Heat for hot water that was not received")

    short: float = warning("Some of the heat demand is not met")

    demand_kwh = figure("Heat demand", lambda trace: trace.kwh("demand_w"))
    heating_demand_kwh = figure("Demand for space heating", lambda t: t.kwh(t["demand_w"] - t["hot_water_demand_w"]))
    hot_water_demand_kwh = figure("Demand for hot water", lambda trace: trace.kwh("hot_water_demand_w"))
    unmet_kwh = figure("Unmet heat", lambda trace: trace.kwh("unmet_w"))
    unmet_hot_water_kwh = figure("Unmet heat for hot water", lambda trace: trace.kwh("unmet_hot_water_w"))
    peak_demand_kw = figure("Peak demand", lambda trace: trace.highest("demand_w") / 1e3)

    def advance(self, dt: float) -> None:
        count_heat(self)


@kernel
def count_heat(load: Load) -> None:
    """Book what a load asked for and what it got."""
    heat = load.heat
    receive(heat)
    load.demand_w = heat.demand_w
    load.delivered_w = heat.received_w
    load.hot_water_demand_w = heat.hot_water.demand_w
    load.unmet_hot_water_w = left_w(heat.hot_water)
    load.short = load.delivered_w < load.demand_w * (1.0 - ROUNDING)
    load.unmet_w = load.demand_w - load.delivered_w if load.short else 0.0


class House(Load):
    """A subclass feeds the hot water and the supply curve in ``setup``, and calls ``ask_heat`` in ``evaluate``."""

    hot_water_by_month: tuple[float, ...] = parameter(
        HOT_WATER_PERCENT, "Hot water use by month. Give the daily use, on any scale", min_length=12, max_length=12
    )
    hot_water_c: float = parameter(50.0, "Hot water temperature", ge=25, le=95)
    cold_water_c: float = parameter(COLD_WATER_C, "Cold water temperature (assumed)", ge=0, le=24)
    design_outdoor_c: float = parameter(-20.0, "Design outdoor temperature", ge=-60, le=4)
    design_supply_c: float = parameter(52.0, "Design supply temperature", gt=ROOM_C, le=120)
    design_return_c: float = parameter(40.0, "Design return temperature", gt=ROOM_C, le=120)

    hot_water_w: float = series("Hot water")
    radiator_supply_c: float = series("Supply temperature of the radiators")
    radiator_return_c: float = series("Return temperature of the radiators")

    tap_c: float = internal("Temperature of the hot water, or zero without any")

    supply_c: float = output(
        "Supply temperature wanted, as a mean by heat of radiators and hot water", during="demand_w"
    )

    def check(self) -> None:
        if self.design_return_c >= self.design_supply_c:
            raise SettingError("design_return_c", f"must be below design_supply_c, {self.design_supply_c:g}.")
        if min(self.hot_water_by_month) < 0 or max(self.hot_water_by_month) == 0:
            raise SettingError("hot_water_by_month", "must have no negative value, and one above zero.")

    def feed_hot_water(self, site: Site, year_kwh: float) -> None:
        """Spread a year's hot water over the months, and evenly over their hours."""
        by_month = np.array(self.hot_water_by_month)
        year_wh_per_w = HOURS_PER_DAY * float(by_month @ DAYS_IN_MONTH)
        monthly_w = by_month * (year_kwh * 1e3 / year_wh_per_w)
        site.feed("hot_water_w", monthly_w.take(site.months - 1))
        self.tap_c = self.hot_water_c if year_kwh > 0.0 else 0.0

    def feed_supply_curve(self, site: Site, load_share: Vector, room_c: float = ROOM_C) -> None:
        """Feed the supply and return temperatures of radiators with a constant flow."""
        design_mean_c = 0.5 * (self.design_supply_c + self.design_return_c)
        mean_c = room_c + (design_mean_c - room_c) * load_share ** (1.0 / RADIATOR_EXPONENT)
        half_drop_k = (self.design_supply_c - design_mean_c) * load_share
        site.feed("radiator_supply_c", mean_c + half_drop_k)
        site.feed("radiator_return_c", mean_c - half_drop_k)


@kernel
def ask_heat(house: House, heating_w: float) -> None:
    """State a house's demand for space heating and hot water."""
    heat = house.heat
    ask(heat.heating, heating_w, house.radiator_supply_c, house.radiator_return_c)
    ask(heat.hot_water, house.hot_water_w, house.tap_c, house.cold_water_c)
    add_up(heat)
    house.supply_c = heat.supply_c


class Cooled(Component):
    """A subclass calls ``ask`` on its ``cold`` in ``evaluate``, and ``count_cold`` in ``advance``."""

    cold = ColdLoad()

    cooling_demand_w: float = output("Cooling wanted", account="cooling_demand")
    cooling_delivered_w: float = inflow("Cooling received", account="cooling_delivered")
    unmet_cooling_w: float = output("Cooling wanted and not received", account="unmet_cooling")

    short_of_cooling: float = warning("Some of the cooling demand is not met")

    cooling_demand_kwh = figure("Cooling demand", lambda trace: trace.kwh("cooling_demand_w"))
    unmet_cooling_kwh = figure("Unmet cooling", lambda trace: trace.kwh("unmet_cooling_w"))
    peak_cooling_kw = figure("Peak cooling demand", lambda trace: trace.highest("cooling_demand_w") / 1e3)


@kernel
def count_cold(load: Cooled, demand_w: float) -> None:
    """Book a demand for cooling, and what the load got."""
    load.cooling_demand_w = demand_w
    load.cooling_delivered_w = load.cold.received_w
    load.short_of_cooling = load.cooling_delivered_w < demand_w * (1.0 - ROUNDING)
    load.unmet_cooling_w = demand_w - load.cooling_delivered_w if load.short_of_cooling else 0.0
