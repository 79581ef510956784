"""A brine-to-water or water-to-water heat pump with its brine pump."""

import math
from typing import Any, Literal

import numpy as np

from hpsim.catalogue.brine import Brine
from hpsim.catalogue.machine import DataSheet
from hpsim.catalogue.performance_table import PerformanceTable
from hpsim.components.common.producer import allowed_share, give
from hpsim.components.heat_pump.machine import NOTED_SHARE, AnyHeatPump, Source, chill_above_w, serve_uses
from hpsim.documents.words import say
from hpsim.engine.fields import caution, figure, incoming, inflow, internal, outflow, output, parameter, warning
from hpsim.engine.ports import CIRCULATING, HEAT_PUMP, OFF, BrineDrive, pumping_w
from hpsim.engine.run_on import ask_for_run_on, is_running_on
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import receive
from hpsim.errors import SettingError
from hpsim.physics.kernel import kernel
from hpsim.physics.machines import cop_models
from hpsim.physics.machines.characteristic import (
    ABSORPTION,
    BEST_ABSORPTION_RATIO,
    DECLARED,
    ELECTRIC,
    ENGINE,
    FIXED,
    TABLE,
    Machine,
    model_cop,
    working_point,
)
from hpsim.physics.machines.en14825 import RATED_SOURCE_C
from hpsim.physics.machines.source_side import PASSIVE_APPROACH_K, guarded_share, source_heat_w

# The radiators' drop at the design point (R107:1982, section 5.2), which the absorption model needs.
DESIGN_DROP_K = 12.0
# Assumed: no ordinary compressor is built for warmer brine.
HOTTEST_BRINE_C = 35.0
# Where data sheets rate a machine.
RATED_SUPPLY_C = 35.0
# The brine that leaves at the design point of R107:1982.
USUAL_DESIGN_BRINE_C = -4.0
# Assumed: how far a machine may cool brine, and plain water.
USUAL_MIN_BRINE_C, USUAL_MIN_WATER_C = -10.0, 2.0


def _cap_warning(trace: Trace) -> str | None:
    share = ratio(trace.kwh("capped_w"), trace.kwh("heat_w")) or 0.0
    if share < NOTED_SHARE:
        return None
    if trace.component.drive == "absorption":
        return say(
            "{share:.0%} of its heat is made at the assumed cap on an absorption machine's COP, {cop:.2f}. Its fuel "
            "and cost rest on that cap. Set heat_factor to use a COP of your own.",
            share=share,
            cop=BEST_ABSORPTION_RATIO * (1.0 - trace.component.characteristic.loss_share),
        )
    return say(
        "{share:.0%} of its heat is made at an assumed cap: the least lift of the compressor, or the most power of its "
        "drive. Its COP and output rest on that cap. Move the design point nearer to where it works.",
        share=share,
    )


def _highest_brine_c(trace: Trace) -> float | None:
    outlet_c = trace["brine.outlet_c"][trace["cooling_w"] > 0.0]
    return float(outlet_c.max()) if len(outlet_c) else None


class HeatPump(AnyHeatPump):
    """A heat pump that drives a brine circuit: a machine of today, or the EVP, DVP or AVP of Morawetz (1982).

    It makes hot water first, and heats or cools the rooms in the time that is left, each at its own working point.
    """

    source = "brine"
    source_series = "brine_in_c"

    brine = BrineDrive(remedy=say("A larger brine_drop_k or a smaller heat_kw lowers the flow."))

    drive: Literal["electric", "engine", "absorption"] = parameter("electric", "Drive")
    fuel: Literal["diesel", "gas", "oil"] | None = parameter(
        None, "Fuel. Unset: diesel for an engine, gas for absorption"
    )
    heat_kw: float | None = parameter(
        None,
        "Heat output at the design point. Give that of all machines together. With a table, leave it unset",
        ge=0.1,
        le=1e6,
    )
    machine: DataSheet | None = parameter(
        None, "Machine. A typical one from the catalogue, or the points of a data sheet. Unset: that of 1982"
    )
    design_brine_c: float = parameter(
        None,
        "Brine outlet temperature at the design point. Unset: -4, or for a water machine that which enters at 10 °C",
        ge=-40,
        le=30,
    )
    design_supply_c: float = parameter(52.0, "Supply temperature at the design point", ge=25, le=100)
    heat_factor: float | None = parameter(None, "Fixed COP. The heat output is then fixed too", gt=1, le=20)
    table: PerformanceTable | None = parameter(None, "Manufacturer's table. It is for one electric unit")
    carnot_share: float | None = parameter(
        None, "Share of the Carnot COP. Unset: by size (table 5.2), or 0.6 for absorption", ge=0.2, le=0.9
    )
    loss_share: float | None = parameter(
        None, "Share of the drive energy that is lost. Unset: 0.15, or 0 with a machine or table", ge=0, le=0.5
    )
    engine_efficiency: float = parameter(0.34, "Engine efficiency (inferred from table 5.3)", ge=0.1, le=0.6)
    generator_c: float = parameter(195.0, "Absorption generator temperature (inferred from table 5.3)", ge=80, le=300)
    min_brine_c: float = parameter(
        None,
        "Lowest brine temperature. The heat pump turns down there. Unset: -10, or 2 in plain water (assumed)",
        ge=-50,
        le=30,
    )
    max_brine_c: float = parameter(
        40.0, "Highest brine temperature in cooling. The heat pump turns down there (assumed)", ge=10, le=70
    )
    cooling: Literal["passive", "active", "both"] | None = parameter(
        None, "Kind of cooling. Unset: both if the machine has cooling points, or else passive"
    )
    fluid: Brine = parameter("ethylene-glycol-40", "Brine")
    brine_drop_k: float = parameter(3.0, "Brine temperature drop at the design point. It sets the flow", ge=0.2, le=15)
    pressure_drop_kpa: float = parameter(
        50.0, "Pressure drop of evaporator and mains. The sources add theirs (assumed)", ge=0, le=2e3
    )
    pump_efficiency: float = parameter(0.6, "Brine pump efficiency (assumed)", ge=0.05, le=1)
    circulate: float = incoming(
        0.0, "Brine pump run-on. At 1 the brine also runs while it is idle, to regenerate a store", ge=0, le=1
    )

    electric: bool = internal("Whether it runs on electricity")
    cools_passively: bool = internal("Whether the brine may cool the load directly")
    hottest_brine_c: float = internal("The warmest brine that its compressor is built for")
    flow_kg_per_s: float = internal("Brine flow while it runs")
    free_share: float = internal("Share of the time that the source and the frost guard let the brine run")
    passive_share: float = internal("Share of the time that the brine runs for passive cooling")

    source_heat_w: float = output("Heat taken from the brine", account="source_heat")
    rejected_w: float = output("Heat given to the brine in cooling")
    passive_cooling_w: float = output("Cooling given by the brine alone")
    fuel_w: float = inflow("Fuel", account="fuel")
    pump_w: float = inflow("Electricity for the brine pump", account="electricity")
    pump_loss_w: float = outflow("The pump's work, lost to the surroundings")
    capped_w: float = output("Heat given while an assumed cap sets its COP or its output")
    circulating_share: float = output("Share of the time that only its brine pump runs")
    working_share: float = output("Share of the time that the brine runs for heating or cooling")
    brine_in_c: float = output("Brine from the source", during="working_share")
    brine_out_c: float = output("Brine to the source", during="working_share")

    turned_down: float = warning("The brine is at its lowest temperature, so the heat pump turns down", limit=True)
    cools_less: float = warning("The brine is at its highest temperature, so the heat pump cools less", limit=True)
    beyond_table: float = warning("It works outside its table, from whose edge the compressor model carries on")
    hot_brine: float = warning(
        say("The brine reaches it above {limit:g} °C. Bypass the source, or stop sooner", limit=HOTTEST_BRINE_C)
    )
    brine_freezes: float = warning("The brine runs below its freezing point. Choose a stronger fluid", limit=True)

    pump_kwh = figure("Brine pump", lambda trace: trace.kwh("pump_w"))
    circulating_hours = figure("Time that only the brine pump runs", lambda trace: trace.hours("circulating_share"))
    lowest_brine_c = figure("Coldest brine", lambda trace: trace.lowest("brine_out_c", during="running_share"))
    highest_brine_c = figure("Warmest brine in cooling", _highest_brine_c)
    passive_cooling_kwh = figure("Passive cooling", lambda trace: trace.kwh("passive_cooling_w"))
    capped_heat_kwh = figure("Heat at an assumed cap", lambda trace: trace.kwh("capped_w"))

    rests_on_cap = caution(_cap_warning)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        if self.design_brine_c is None:
            on_water = self.machine is not None and self.machine.source == "water"
            self.design_brine_c = RATED_SOURCE_C["water"] - self.brine_drop_k if on_water else USUAL_DESIGN_BRINE_C
        if self.min_brine_c is None:
            self.min_brine_c = USUAL_MIN_BRINE_C if self.fluid.mass_fraction else USUAL_MIN_WATER_C

    def check(self) -> None:
        super().check()
        if self.table is None and self.machine is None and self.heat_kw is None:
            raise SettingError("heat_kw", "is missing. Give the heat at the design point, a machine or a table.")
        for key in ("heat_kw", "heat_factor", "carnot_share"):
            if self.table is not None and getattr(self, key) is not None:
                raise SettingError(key, "has no place beside a table, which gives it. Remove one; size with units.")
        for key in ("table", "heat_factor", "carnot_share"):
            if self.machine is not None and getattr(self, key) is not None:
                raise SettingError(key, "has no place beside a machine, which has its own COP. Remove one of them.")
        if self.cooling in ("active", "both") and not (self.machine and self.machine.cooling):
            raise SettingError("cooling", "needs a machine with cooling points. Set one, or make it 'passive'.")
        if self.heat_factor is not None and self.carnot_share is not None:
            raise SettingError("carnot_share", "has no place beside a fixed heat_factor. Remove one of them.")
        for key in ("table", "machine"):
            if getattr(self, key) is not None and self.drive != "electric":
                raise SettingError(key, "gives electric power, so drive must be 'electric'.")
        if self.fuel is not None and self.drive == "electric":
            raise SettingError("fuel", "has no place in an electric heat pump. Remove it, or change drive.")
        if self.min_brine_c < (freezing_c := self.fluid.properties().freezing_point_c):
            raise SettingError(
                "min_brine_c", f"is below {freezing_c:.1f} °C, where the brine freezes. Raise it, or change fluid."
            )

    def setup(self, site: Site) -> None:
        super().setup(site)
        self.electric = self.drive == "electric"
        if not self.electric:
            self.fuel = self.fuel or ("diesel" if self.drive == "engine" else "gas")
        self.characteristic = machine = self._characteristic(site)
        design_point = machine.design_brine_c, self.design_supply_c, self.design_supply_c - DESIGN_DROP_K
        if machine.model in (ELECTRIC, ENGINE, ABSORPTION):
            machine.design_cop = model_cop(machine, *design_point)
        heat_w, cop, _ = working_point(machine, *design_point, math.inf)
        if heat_w <= 0.0 or cop_models.cooling_factor(cop, machine.loss_share) <= 0.0:
            raise SettingError("design_supply_c", "is so far above design_brine_c that no heat is pumped. Lower it.")
        machine.rate_w_per_k = source_heat_w(heat_w, cop, machine.loss_share) / self.brine_drop_k
        self.flow_kg_per_s = machine.rate_w_per_k / self.brine.fluid.heat_capacity_j_per_kg_k
        if self.cold.after:
            self.cooling = self.cooling or ("both" if self.machine and self.machine.cooling else "passive")
            self.cools_passively = self.cooling != "active"
            self.reversible = self.cooling != "passive"
        self.hottest_brine_c = max(HOTTEST_BRINE_C, self.max_brine_c) if self.reversible else HOTTEST_BRINE_C

    def _characteristic(self, site: Site) -> Machine:
        usual_loss = 0.0 if self.table or self.machine else cop_models.ELECTRIC_LOSS_SHARE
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
        if self.machine is not None:
            machine.model = DECLARED
            self.declare(machine, site, machine.design_brine_c, self.design_supply_c)
        elif self.table is not None:
            machine.model = TABLE
            machine.table_brine_c = np.array(self.table.brine_c)
            machine.table_supply_c = np.array(self.table.supply_c)
            machine.table_heat_w = np.array(self.table.heat_kw) * self.units * 1e3
            machine.table_electricity_w = np.array(self.table.electricity_kw) * self.units * 1e3
        elif self.heat_factor is not None:
            machine.model = FIXED
            machine.design_cop = self.heat_factor
        else:
            machine.efficiency = self.carnot_share or self._usual_efficiency(machine.design_heat_w / 1e3, site)
            if self.carnot_share is None:
                self._note_old_model(machine, site)
        return machine

    def _usual_efficiency(self, heat_kw: float, site: Site) -> float:
        if self.drive == "absorption":
            return cop_models.ABSORPTION_EFFICIENCY
        unit_kw = heat_kw / self.units
        smallest_kw, largest_kw = (cop_models.SIZES_DWELLINGS[end] * cop_models.KW_PER_DWELLING for end in (0, -1))
        if not smallest_kw <= unit_kw <= largest_kw:
            site.warn(
                say(
                    "A unit of {unit_kw:g} kW is outside the {smallest_kw:.1f} to {largest_kw:.0f} kW that R107's heat "
                    "factors cover, so that of the nearest size is used. Set carnot_share to choose another.",
                    unit_kw=unit_kw,
                    smallest_kw=smallest_kw,
                    largest_kw=largest_kw,
                )
            )
        ideal = cop_models.carnot_cop(cop_models.RATED_EVAPORATING_C, cop_models.RATED_CONDENSING_C)
        return cop_models.cop_for_size(unit_kw) / ideal

    def _note_old_model(self, machine: Machine, site: Site) -> None:
        if self.electric:
            words = say(
                "It is the heat pump of Morawetz (1982), whose COP is {cop:.1f} with brine at 0 °C and a supply of "
                '35 °C. Today most declare 4.3 to 4.8. For one of those, set machine = "brine-inverter-median".',
                cop=model_cop(machine, RATED_SOURCE_C["brine"], RATED_SUPPLY_C, RATED_SUPPLY_C),
            )
            site.note(words)
        else:
            site.note(say("It is the heat pump of Morawetz (1982). For a newer one, set carnot_share or heat_factor."))

    def evaluate(self, dt: float) -> None:
        receive(self.heat)
        if is_running_on(self.brine):
            run_on(self)
        else:
            serve_from_brine(self)
            drive_brine(self)
        give(self, self.heating_w, self.hot_water_w)

    def advance(self, dt: float) -> None:
        brine = self.brine
        self.hot_brine = self.running_share > 0.0 and self.brine_in_c > self.hottest_brine_c
        self.brine_freezes = brine.share > 0.0 and min(brine.inlet_c, brine.outlet_c) < brine.fluid.freezing_point_c
        book_pumping(self)


@kernel
def serve_from_brine(pump: HeatPump) -> None:
    """Cool as far as the brine alone can, and then run the compressor."""
    brine = pump.brine
    cold_margin_k = brine.inlet_c - pump.min_brine_c
    pump.free_share = brine.available_share * guarded_share(cold_margin_k)
    allowed = allowed_share(pump)
    _cool_passively(pump, allowed * pump.free_share)
    warm_margin_k = pump.max_brine_c - brine.inlet_c
    available = allowed * brine.available_share > 0.0
    source = Source(brine.inlet_c, cold_margin_k, warm_margin_k, available, allowed * pump.free_share)
    serve_uses(pump, source, pump.passive_cooling_w)
    pump.fuel_w = 0.0 if pump.electric else pump.electricity_w
    pump.electricity_w -= pump.fuel_w


@kernel
def _cool_passively(pump: HeatPump, free_share: float) -> None:
    """Cool the load with the brine alone, which warms by its design difference, or by less if the water limits it.

    Its share of the time and its warming both fade as it gets too warm, or the circuit would have no solution.
    """
    cold, rate_w_per_k = pump.cold, pump.characteristic.rate_w_per_k
    pump.passive_cooling_w = pump.passive_share = 0.0
    if not pump.cools_passively or cold.demand_w == 0.0:
        return
    water_c = cold.return_c - (cold.return_c - cold.supply_c) * cold.received_w / cold.demand_w
    coldest_c = pump.brine.inlet_c + PASSIVE_APPROACH_K
    margin_k = water_c - coldest_c
    if margin_k <= 0.0:
        return
    most_w = free_share * rate_w_per_k * margin_k
    pump.passive_cooling_w = min(chill_above_w(cold, coldest_c), most_w) * guarded_share(margin_k)
    rise_k = min(pump.brine_drop_k, margin_k)
    pump.passive_share = min(pump.passive_cooling_w / (rate_w_per_k * rise_k), free_share)


@kernel
def drive_brine(pump: HeatPump) -> None:
    """Set the circuit's flow, running time and temperature, and ask for run-on if the brine is to circulate longer.

    Brine that is too cold is stopped by the frost guard, and does not reach the heat pump.
    """
    brine = pump.brine
    may_run = allowed_share(pump) * brine.available_share > 0.0
    busy = pump.called or (may_run and chill_above_w(pump.cold, pump.cold.supply_c) > 0.0)
    circulates = pump.circulate > 0.0 and brine.available_share > 0.0 and not pump.turned_down
    pump.circulating_share = max(pump.free_share - _busy_share(pump), 0.0) if circulates else 0.0
    waits = busy or brine.is_shared  # the other machines on its source must find their working points first too
    if pump.called:
        brine.mode = HEAT_PUMP
    else:
        brine.mode = CIRCULATING if busy or (circulates and not waits) else OFF
    brine.share = _busy_share(pump) if waits else pump.circulating_share
    ask_for_run_on(brine, waits and pump.circulating_share > 0.0)
    brine.flow_kg_per_s = 0.0 if brine.mode == OFF else pump.flow_kg_per_s

    pump.working_share = _busy_share(pump)
    pump.brine_in_c = max(brine.inlet_c, pump.min_brine_c)
    pump.brine_out_c = brine.outlet_c = pump.brine_in_c - _mean_drop_k(pump)


@kernel
def run_on(pump: HeatPump) -> None:
    """Keep the working point, and let the brine run for longer."""
    brine = pump.brine
    brine.share = _busy_share(pump) + pump.circulating_share
    if brine.share > 0.0:
        brine.mode = max(brine.mode, CIRCULATING)
        brine.flow_kg_per_s = pump.flow_kg_per_s
    brine.outlet_c = brine.inlet_c - _mean_drop_k(pump)


@kernel
def _busy_share(pump: HeatPump) -> float:
    """Return the share of the step in which it needs the brine. Passive cooling can go on beside the compressor."""
    return max(pump.running_share + pump.cooling_share, pump.passive_share)


@kernel
def _mean_drop_k(pump: HeatPump) -> float:
    """Return how much it cools the brine. A step has one flow, so heat taken and heat rejected make one mean."""
    if pump.brine.share == 0.0:
        return 0.0
    return (pump.source_heat_w - pump.rejected_w) / (pump.brine.share * pump.characteristic.rate_w_per_k)


@kernel
def book_pumping(pump: HeatPump) -> None:
    """Book the brine pump's electricity. Heat and cooling share it by the time that each needs the brine."""
    running_w = pumping_w(pump.brine, pump.pressure_drop_kpa) / pump.pump_efficiency
    pump.pump_w = pump.pump_loss_w = (_busy_share(pump) + pump.circulating_share) * running_w
    for_cooling = pump.cooling_share + pump.passive_share
    if for_cooling > 0.0:
        pump.cooling_electricity_w += _busy_share(pump) * running_w * for_cooling / (for_cooling + pump.running_share)
