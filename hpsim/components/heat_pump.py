"""A brine-to-water heat pump with its brine pump."""

from typing import Literal

import numpy as np

from hpsim.catalogue.brine import Brine
from hpsim.catalogue.performance_table import PerformanceTable
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, incoming, inflow, internal, outflow, output, parameter, warning
from hpsim.engine.ports import (
    AGAIN,
    AGAIN_WANTED,
    CIRCULATING,
    HEAT_PUMP,
    OFF,
    ONCE,
    BrineDrive,
    HeatPort,
    capacity_rate_w_per_k,
    pumping_w,
)
from hpsim.engine.site import Site
from hpsim.engine.trace import ratio
from hpsim.errors import SettingError
from hpsim.physics import heat_factors
from hpsim.physics.heat_factors import cooling_factor
from hpsim.physics.heat_pump import (
    ABSORPTION,
    ELECTRIC,
    ENGINE,
    FIXED,
    TABLE,
    Machine,
    model_heat_factor,
    outside_table,
    working_point,
)

# The radiators' drop at the design point (R107:1982, section 5.2), which the absorption model needs.
DESIGN_DROP_K = 12.0
# Assumed: no ordinary compressor is built for warmer brine.
HOTTEST_BRINE_C = 35.0


class HeatPump(Component):
    """An electric (EVP), engine-driven (DVP) or absorption (AVP) heat pump. It drives its brine circuit.

    In each step it runs at full power, at its real working point, for the share of the time that the demand needs.
    """

    brine = BrineDrive()
    heat = HeatPort()

    drive: Literal["electric", "engine", "absorption"] = parameter("electric", "What drives it")
    fuel: Literal["diesel", "gas", "oil"] | None = parameter(None, "Unset: diesel for an engine, gas for absorption")
    heat_kw: float | None = parameter(None, "Heat of all units at the design point; not with a table", ge=0.1, le=1e6)
    units: int = parameter(1, "Number of equal machines", ge=1, le=100_000)
    design_brine_c: float = parameter(-4.0, "Brine that leaves it at the design point", ge=-40, le=30)
    design_supply_c: float = parameter(52.0, "Supply temperature at the design point", ge=25, le=100)
    heat_factor: float | None = parameter(None, "A fixed heat factor; the heat is then fixed too", gt=1, le=20)
    table: PerformanceTable | None = parameter(None, "A manufacturer's table for one electric unit")
    carnot_share: float | None = parameter(
        None, "Share of the ideal heat factor. Unset: by size (table 5.2), or 0.6 for absorption", ge=0.2, le=0.9
    )
    loss_share: float | None = parameter(
        None, "Drive energy lost to the room or flue. Unset: 0.15, or 0 with a table", ge=0, le=0.5
    )
    engine_efficiency: float = parameter(0.34, "Shaft work over fuel (inferred from table 5.3)", ge=0.1, le=0.6)
    generator_c: float = parameter(195.0, "Absorption generator temperature (inferred from table 5.3)", ge=80, le=300)
    min_brine_c: float = parameter(-10.0, "It turns down to keep the brine above this (assumed)", ge=-50, le=30)
    max_supply_c: float = parameter(60.0, "It heats the water no further than this (assumed)", ge=25, le=120)
    fluid: Brine = parameter("ethylene-glycol-40", "The circuit's brine")
    brine_drop_k: float = parameter(3.0, "Cooling of the brine at the design point; sets the flow", ge=0.2, le=15)
    pressure_drop_kpa: float = parameter(50.0, "Evaporator and mains; the sources add theirs (assumed)", ge=0, le=2e3)
    pump_efficiency: float = parameter(0.6, "Of the brine pump (assumed)", ge=0.05, le=1)
    circulate: float = incoming(0.0, "At 1 the brine also runs while it is idle, to regenerate a store", ge=0, le=1)

    machine: Machine = internal("Its characteristic")
    electric: bool = internal("Whether it runs on electricity")
    flow_kg_per_s: float = internal("Brine flow while it runs")

    heat_w: float = output("Heat given")
    source_heat_w: float = output("Heat taken from the brine", account="source_heat")
    electricity_w: float = inflow("Electricity for the compressor", account="electricity")
    fuel_w: float = inflow("Fuel", account="fuel")
    loss_w: float = outflow("Drive and flue losses")
    pump_w: float = inflow("Electricity for the brine pump", account="electricity")
    pump_loss_w: float = outflow("The pump's work, lost to the surroundings")
    running_share: float = output("Share of the time that it runs")
    circulating_share: float = output("Share of the time that only its brine pump runs")
    running_heat_factor: float = output("Heat over drive energy while it runs, or else zero")
    brine_in_c: float = output("Brine from the source")
    brine_out_c: float = output("Brine to the source")

    turned_down: float = warning("The brine is at its lowest temperature, so the heat pump turns down", limit=True)
    too_warm: float = warning("The load wants a warmer supply than max_supply_c, so the heat pump gives only a part")
    stalled: float = warning(
        "The lift is too great for it to take any heat from the brine, so it stands still", limit=True
    )
    hot_brine: float = warning(f"The brine reaches it above {HOTTEST_BRINE_C:g} °C. Bypass the source, or stop sooner")
    beyond_table: float = warning("It works outside its table, from whose edge the compressor model carries on")

    heat_kwh = figure("Heat", lambda trace: trace.kwh("heat_w"))
    source_heat_kwh = figure("Source heat", lambda trace: trace.kwh("source_heat_w"))
    drive_kwh = figure("Drive energy", lambda trace: trace.kwh("electricity_w") + trace.kwh("fuel_w"))
    pump_kwh = figure("Brine pump", lambda trace: trace.kwh("pump_w"))
    seasonal_heat_factor = figure(
        "Heat over drive energy", lambda t: ratio(t.kwh("heat_w"), t.kwh("electricity_w") + t.kwh("fuel_w"))
    )
    running_hours = figure("Running time", lambda trace: trace.hours("running_share"))
    circulating_hours = figure("Time that only the brine pump runs", lambda trace: trace.hours("circulating_share"))
    lowest_brine_c = figure("Coldest brine", lambda trace: trace.lowest("brine_out_c", during="running_share"))

    def check(self) -> None:
        if self.table is None and self.heat_kw is None:
            raise SettingError("heat_kw", "is missing. Give the heat at the design point, or a table.")
        for key in ("heat_kw", "heat_factor", "carnot_share"):
            if self.table is not None and getattr(self, key) is not None:
                raise SettingError(key, "has no place beside a table, which gives it. Remove one; size with units.")
        if self.heat_factor is not None and self.carnot_share is not None:
            raise SettingError("carnot_share", "has no place beside a fixed heat_factor. Remove one of them.")
        if self.table is not None and self.drive != "electric":
            raise SettingError("table", "gives electric power, so drive must be 'electric'.")
        if self.fuel is not None and self.drive == "electric":
            raise SettingError("fuel", "has no place in an electric heat pump. Remove it, or change drive.")
        if self.min_brine_c < (freezing_c := self.fluid.properties().freezing_point_c):
            raise SettingError(
                "min_brine_c", f"is below {freezing_c:.1f} °C, where the brine freezes. Raise it, or change fluid."
            )

    def setup(self, site: Site) -> None:
        self.electric = self.drive == "electric"
        if not self.electric:
            self.fuel = self.fuel or ("diesel" if self.drive == "engine" else "gas")
        self.machine = machine = self._characteristic(site)
        design_point = machine.design_brine_c, self.design_supply_c, self.design_supply_c - DESIGN_DROP_K
        if machine.model in (ELECTRIC, ENGINE, ABSORPTION):
            machine.design_heat_factor = model_heat_factor(machine, *design_point)
        heat_w, factor = working_point(machine, *design_point)
        if heat_w <= 0.0:
            raise SettingError("design_supply_c", "is so far above design_brine_c that no heat is pumped. Lower it.")
        source_w = heat_w * cooling_factor(factor, machine.loss_share) / factor
        self.flow_kg_per_s = source_w / (self.brine.fluid.heat_capacity_j_per_kg_k * self.brine_drop_k)

    def _characteristic(self, site: Site) -> Machine:
        usual_loss = 0.0 if self.table else heat_factors.ELECTRIC_LOSS_SHARE
        machine = Machine(
            model={"electric": ELECTRIC, "engine": ENGINE, "absorption": ABSORPTION}[self.drive],
            loss_share=usual_loss if self.loss_share is None else self.loss_share,
            brine_drop_k=self.brine_drop_k,
            design_brine_c=self.design_brine_c + self.brine_drop_k,
            design_supply_c=self.design_supply_c,
            design_heat_w=(self.heat_kw or 0.0) * 1e3,
            engine_efficiency=self.engine_efficiency,
            generator_c=self.generator_c,
        )
        if self.table is not None:
            machine.model = TABLE
            machine.table_brine_c, machine.table_supply_c = np.array(self.table.brine_c), np.array(self.table.supply_c)
            machine.table_heat_w = np.array(self.table.heat_kw) * self.units * 1e3
            machine.table_electricity_w = np.array(self.table.electricity_kw) * self.units * 1e3
        elif self.heat_factor is not None:
            machine.model, machine.design_heat_factor = FIXED, self.heat_factor
        else:
            machine.efficiency = self.carnot_share or self._usual_efficiency(machine.design_heat_w / 1e3, site)
        return machine

    def _usual_efficiency(self, heat_kw: float, site: Site) -> float:
        if self.drive == "absorption":
            return heat_factors.ABSORPTION_EFFICIENCY
        unit_kw = heat_kw / self.units
        smallest_kw, largest_kw = (heat_factors.SIZES_DWELLINGS[end] * heat_factors.KW_PER_DWELLING for end in (0, -1))
        if not smallest_kw <= unit_kw <= largest_kw:
            site.warn(
                f"A unit of {unit_kw:g} kW is outside the {smallest_kw:.1f} to {largest_kw:.0f} kW that R107's heat "
                "factors cover, so that of the nearest size is used. Set carnot_share to choose another."
            )
        ideal = heat_factors.carnot_heat_factor(heat_factors.RATED_EVAPORATING_C, heat_factors.RATED_CONDENSING_C)
        return heat_factors.heat_factor_for_size(unit_kw) / ideal

    def evaluate(self, dt: float) -> None:
        brine, heat = self.brine, self.heat
        if brine.settling == AGAIN:
            # The working point stands. A step has one flow, so the sources meet the evaporator's heat as a mean.
            brine.share, heat.delivered_w = brine.available_share, heat.received_w + self.heat_w
            brine.outlet_c = brine.inlet_c - self.source_heat_w / (brine.share * capacity_rate_w_per_k(brine))
            return
        supply_c, wanted_w = heat.supply_c, heat.demand_w
        if supply_c > self.max_supply_c:
            # It can still preheat the return water.
            supply_c, reach_k = self.max_supply_c, self.max_supply_c - heat.return_c
            wanted_w *= reach_k / (heat.supply_c - heat.return_c) if reach_k > 0.0 else 0.0
        wanted_w -= heat.received_w
        self.too_warm = heat.supply_c > self.max_supply_c and heat.demand_w > heat.received_w
        self.turned_down = self.stalled = self.beyond_table = 0.0
        running_w = source_w = share = factor = 0.0
        if wanted_w > 1e-9 * heat.demand_w and brine.available_share > 0.0:
            brine.mode, brine.flow_kg_per_s = HEAT_PUMP, self.flow_kg_per_s
            running_w, factor = working_point(self.machine, brine.inlet_c, supply_c, heat.return_c)
            self.stalled = running_w == 0.0
            source_w = running_w * cooling_factor(factor, self.machine.loss_share) / factor
            most_w = capacity_rate_w_per_k(brine) * max(brine.inlet_c - self.min_brine_c, 0.0)
            if source_w > most_w:
                running_w, source_w, self.turned_down = running_w * most_w / source_w, most_w, 1.0
            share = wanted_w / running_w if running_w * brine.available_share > wanted_w else brine.available_share
            brine.outlet_c = brine.inlet_c - source_w / capacity_rate_w_per_k(brine)
            self.beyond_table = running_w > 0.0 and outside_table(self.machine, brine.inlet_c, supply_c)
        else:
            brine.mode, brine.flow_kg_per_s, brine.outlet_c = OFF, 0.0, brine.inlet_c
        brine.share = share
        runs_on = self.circulate > 0.0 and share < brine.available_share
        brine.settling = AGAIN_WANTED if runs_on and share > 0.0 else ONCE
        if runs_on and share == 0.0:
            brine.mode, brine.flow_kg_per_s, brine.share = CIRCULATING, self.flow_kg_per_s, brine.available_share
        self.heat_w, self.source_heat_w, self.running_heat_factor = running_w * share, source_w * share, factor
        heat.delivered_w = heat.received_w + self.heat_w
        self.brine_in_c, self.brine_out_c = brine.inlet_c, brine.outlet_c
        self.running_share = share if running_w > 0.0 else 0.0
        self.circulating_share = brine.available_share - self.running_share if self.circulate > 0.0 else 0.0
        drive_w = self.heat_w / factor if factor > 0.0 else 0.0
        self.electricity_w, self.fuel_w = (drive_w, 0.0) if self.electric else (0.0, drive_w)
        self.loss_w = drive_w * self.machine.loss_share

    def advance(self, dt: float) -> None:
        self.hot_brine = self.running_share > 0.0 and self.brine_in_c > HOTTEST_BRINE_C
        pumping_share = self.running_share + self.circulating_share
        self.pump_w = self.pump_loss_w = (
            pumping_share * pumping_w(self.brine, self.pressure_drop_kpa) / self.pump_efficiency
        )
