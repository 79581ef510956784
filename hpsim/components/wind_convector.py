"""A fanless outdoor brine coil, which frosts over (Nilsson 1985)."""

import math
from dataclasses import dataclass, field
from typing import Literal

from hpsim.catalogue.convector import Convector, Estimate, TubeBank, cross_section
from hpsim.components.common.curves import BRINE_IN, OUTDOOR_AIR
from hpsim.components.common.hoses import Stream, friction_w, keep_temperature, renew
from hpsim.components.common.proportions import oversized_source
from hpsim.documents.words import say
from hpsim.engine.charts import chart, curve
from hpsim.engine.component import Component
from hpsim.engine.fields import (
    caution,
    figure,
    held,
    inflow,
    internal,
    outflow,
    output,
    parameter,
    series,
    state,
    warning,
)
from hpsim.engine.ports import ROUNDING, BrinePort, capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.errors import SettingError
from hpsim.physics.convector import defrosting, frost
from hpsim.physics.convector.air_tube import Terrain, Tube, tube_resistances_m_k_per_w, wind_share
from hpsim.physics.convector.conductance import (
    FILLED_IN,
    MEASURED,
    OUTSIDE,
    KTable,
    brine_path,
    table_basis,
    table_resistances_m2_k_per_w,
)
from hpsim.physics.convector.defrosting import Defroster
from hpsim.physics.fluids.brines import Fluid
from hpsim.physics.fluids.pipe_flow import friction_pa_per_m, pipe_film_w_per_m2_k
from hpsim.physics.fluids.water import MELTING_HEAT_J_PER_KG
from hpsim.physics.kernel import kernel
from hpsim.units import SECONDS_PER_HOUR

# Assumed for a bank of tubes: the share of their outline that catches falling and driven snow, as for the cylinder.
SNOW_TOP_SHARE, SNOW_SIDE_SHARE = 0.04, 0.5
# Assumed: copper, steel and plastics hold about this much heat by volume.
WALL_J_PER_M3_K = 3e6
# Assumed: halfway from light to heavy frost, as a share of the thickness that closes the gaps.
DEFROST_AT_SHARE = 0.4

# Assumed: the heat that a square metre gives in a year.
USUAL_KWH_PER_M2 = 150.0


@dataclass
class Coil:
    """A measured coil has a table and a fixed pressure drop; any other has tubes. Flat fins have no finite diameter."""

    measured: bool
    area_m2: float
    tube: Tube
    closed_mm: float
    heat_capacity_j_per_k: float
    snow_top_m2: float
    snow_side_m2: float
    table: KTable = field(default_factory=KTable)
    drop_pa: float = 0.0
    tubes: int = 0
    length_m: float = 0.0


def measured(model: Convector, estimate: Estimate, units: int) -> Coil:
    """Return units of a measured type."""
    return Coil(
        measured=True,
        area_m2=units * model.area_m2,
        tube=Tube(0.0, model.tube_diameter_m or math.inf, 0.0),
        closed_mm=model.frost_mm[-1],
        heat_capacity_j_per_k=units * model.area_m2 * model.heat_capacity_j_per_m2_k,
        snow_top_m2=units * model.snow_top_m2,
        snow_side_m2=units * model.snow_side_m2,
        table=model.table(estimate),
        drop_pa=model.pressure_drop_kpa * 1e3,
    )


def of_tubes(bank: TubeBank, fluid: Fluid, units: int) -> Coil:
    """Return units of plain tubes."""
    tube = cross_section(bank.hose)
    total_m = units * bank.count * bank.length_m
    brine_j_per_m3_k = fluid.density_kg_per_m3 * fluid.heat_capacity_j_per_kg_k
    held = brine_j_per_m3_k * tube.bore_m**2 + WALL_J_PER_M3_K * (tube.diameter_m**2 - tube.bore_m**2)
    return Coil(
        measured=False,
        area_m2=math.pi * tube.diameter_m * total_m,
        tube=tube,
        closed_mm=0.5 * bank.gap_mm,
        heat_capacity_j_per_k=math.pi / 4.0 * held * total_m,
        snow_top_m2=SNOW_TOP_SHARE * tube.diameter_m * total_m,
        snow_side_m2=SNOW_SIDE_SHARE * tube.diameter_m * total_m,
        tubes=units * bank.count,
        length_m=bank.length_m,
    )


@kernel
def measured_resistances_k_per_w(coil: Coil, wind_m_per_s: float, frost_mm: float) -> tuple[float, float]:
    """Return the resistances inside and outside the frost's surface."""
    inner, outer = table_resistances_m2_k_per_w(coil.table, wind_m_per_s, frost_mm)
    return inner / coil.area_m2, outer / coil.area_m2


@kernel
def tube_resistances_k_per_w(
    coil: Coil, fluid: Fluid, flow_kg_per_s: float, wind_m_per_s: float, frost_mm: float, difference_k: float
) -> tuple[float, float]:
    """Return the same for tubes.

    Assumed: the wind between them falls with the open share of the gaps. Closed, they are a wall in still air,
    which shows only the two faces of each sleeve's width.
    """
    film = pipe_film_w_per_m2_k(fluid, flow_kg_per_s / coil.tubes, coil.tube.bore_m)
    open_share = max(1.0 - frost_mm / coil.closed_mm, 0.0)
    total_m = coil.tubes * coil.length_m
    inner, outer = tube_resistances_m_k_per_w(coil.tube, film, frost_mm / 1e3, open_share * wind_m_per_s, difference_k)
    if open_share == 0.0:
        diameter_m = coil.tube.diameter_m
        outer *= math.pi * (diameter_m + 2e-3 * frost_mm) / (2.0 * (diameter_m + 2e-3 * coil.closed_mm))
    return inner / total_m, outer / total_m


@kernel
def pressure_drop_pa(coil: Coil, fluid: Fluid, flow_kg_per_s: float) -> float:
    """Return the pressure drop."""
    if coil.measured:
        return coil.drop_pa
    return coil.length_m * friction_pa_per_m(fluid, flow_kg_per_s / coil.tubes, coil.tube.bore_m, math.inf)


def _running_mean(trace: Trace, name: str) -> float | None:
    return ratio(trace.total(trace[name] * trace["running_share"]), trace.total("running_share"))


class WindConvector(Component):
    """Outdoor coils without a fan. Frost and wet snow build up on them, and melt or are defrosted."""

    longest_step_h = 1  # frost comes and goes within a day

    brine = BrinePort(remedy=say("Use more units, or more and shorter tubes."))

    model: Convector | None = parameter(
        None, "Convector type. A measured type, or a table of your own. Unset: cylinder, or the tubes"
    )
    tubes: TubeBank | None = parameter(
        None, "Tube bank. It replaces a model, and gives far too little heat in calm air"
    )
    units: int = parameter(1, "Number of units. The brine passes them in parallel", ge=1, le=100_000)
    estimate: Estimate = parameter("low", "Estimate of k. It picks a part of each measured range")
    height_m: float = parameter(3.0, "Height above the ground", ge=0.3, le=200)
    terrain: Terrain = parameter("suburb", "Terrain. It slows the weather station's wind")
    shelter: float = parameter(0.0, "Share of the wind kept off. 0.5 by a wall, 0.8 under eaves (assumed)", ge=0, le=1)
    roofed: bool = parameter(False, "Roof against snow")
    defrost: Literal["quick", "slow", "none"] = parameter(
        "quick", "Defrosting. By preheated brine, or by a heater in the circuit"
    )
    defrost_every_h: float | None = parameter(None, "Time between defrosts. Unset: defrost on demand", ge=2, le=8760)
    defrost_at_mm: float | None = parameter(None, "Frost that starts a defrost. Unset: 0.4 of what blocks it", gt=0)
    heater_kw: float = parameter(None, "Defrost heater. Unset: 1 a unit if quick, 3 if slow (assumed)", ge=0.01)

    air_temperature_c: float = series("Air temperature", weather="air_temperature_c")
    vapour_pa: float = series("Vapour pressure", weather="vapour_pressure_pa")
    mast_wind_m_per_s: float = series("The weather's wind", weather="wind_speed_m_per_s")
    snowfall_mm: float = series("Snowfall, as water", weather="snowfall_mm")

    coil: Coil = internal("All units together")
    stream: Stream = internal("The brine in it")
    defroster: Defroster = internal("The defrosting and its state")
    wind_share: float = internal("Wind at the convector over the weather's")
    inner_k_per_w: float = internal("From the brine to the frost's surface")
    outer_k_per_w: float = internal("From there to the air")

    heat_w: float = output("Heat given to the brine")
    air_heat_w: float = inflow("Heat from the air, with what takes frost away in idle time")
    vapour_heat_w: float = inflow("Heat of the vapour that condenses")
    latent_heat_w: float = output("Heat of condensing and of freezing to frost")
    snow_w: float = outflow("Heat of melting that the caught snow lacks")
    fallen_w: float = inflow("Heat of melting that is spared as frost falls off")
    defrost_w: float = inflow("Electricity for defrosting", account="electricity")
    defrost_loss_w: float = outflow("Defrost heat that warms coil and air")
    wind_m_per_s: float = output("Wind at the convector")
    k_w_per_m2_k: float = output("Heat transfer coefficient, on the frost-free area", during="running_share")
    running_share: float = output("Share of the time that brine flows")
    frosting_kg_per_h: float = output("Frost that settles from the air")
    defrosts_per_h: float = output("Defrosts begun")
    defrost_share: float = output("Share of the time spent defrosting")
    lost_share: float = output("Share of the time taken from running by defrosts")
    filled_in_share: float = output("Running time in which k rests mostly on cells that were filled in")
    outside_share: float = output("Running time in a wind outside the measurements")

    frost_kg: float = state("Frost and snow on all units")
    frost_mm: float = state("Thickness of frost and snow")
    stored_j: float = held("Latent heat of the frost, and heat that the defrost vessel lacks; both are negative")

    blocked: float = warning("Frost has closed the gaps while the brine runs. Defrost sooner, or add units", limit=True)
    unfinished: float = warning("A defrost was broken off after two hours with frost left. Raise heater_kw")
    unmeasured: float = warning("Its heat transfer is estimated in hours whose wind or frost was not measured")
    brine_freezes: float = warning("The brine is below its freezing point. Choose a stronger fluid", limit=True)

    heat_kwh = figure("Heat given", lambda trace: trace.kwh("heat_w"))
    latent_heat_kwh = figure("Of which from dew and frost", lambda trace: trace.kwh("latent_heat_w"))
    area_m2 = figure("Frost-free area", lambda trace: trace.component.coil.area_m2)
    mean_wind_m_per_s = figure("Mean wind while it runs", lambda trace: _running_mean(trace, "wind_m_per_s"))
    mean_transfer_w_per_m2_k = figure("Mean k while it runs", lambda trace: _running_mean(trace, "k_w_per_m2_k"))
    max_frost_mm = figure("Thickest frost", lambda trace: trace.highest("frost_mm"))
    max_frost_kg = figure("Heaviest frost", lambda trace: trace.highest("frost_kg"))
    max_frost_date = figure("Date of the most frost", lambda trace: trace.date_of_highest("frost_kg"))
    blocked_hours = figure("Time with closed gaps", lambda trace: trace.hours("blocked"))
    defrost_count = figure("Defrosts", lambda trace: round(trace.hours("defrosts_per_h")))
    defrost_kwh = figure("Electricity for defrosting", lambda trace: trace.kwh("defrost_w"))
    defrost_hours = figure("Time spent defrosting", lambda trace: trace.hours("defrost_share"))
    lost_running_hours = figure("Of which taken from running", lambda trace: trace.hours("lost_share"))
    running_hours = figure("Running time", lambda trace: trace.hours("running_share"))
    filled_in_hours = figure("Of which with k filled in", lambda trace: trace.hours("filled_in_share"))
    outside_table_hours = figure("Of which outside the measured winds", lambda trace: trace.hours("outside_share"))

    oversized = caution(oversized_source(say("units"), lambda trace: USUAL_KWH_PER_M2 * trace.component.coil.area_m2))

    frost_chart = chart(
        "frost, defrosts and heat transfer",
        curve("frost_mm", "Frost", "Frost (mm)", kind="area", colour="blue", daily="max"),
        curve("defrosts_per_h", "Defrosts", "Defrosts (a day)", kind="bars", colour="red", daily="sum"),
        curve("k_w_per_m2_k", "k", "k (W/m²K)", colour="green", during="running_share"),
        OUTDOOR_AIR,
        BRINE_IN,
    )

    def check(self) -> None:
        if self.model is not None and self.tubes is not None:
            raise SettingError("tubes", "has no place beside a model, which gives k. Remove one of them.")
        if self.defrost_every_h is not None and self.defrost_at_mm is not None:
            raise SettingError("defrost_at_mm", "has no place beside the timer, defrost_every_h. Remove one of them.")

    def setup(self, site: Site) -> None:
        if self.tubes is None:
            self.coil = measured(self.model or Convector.model_validate("cylinder"), self.estimate, self.units)
        else:
            self.coil = of_tubes(self.tubes, self.brine.fluid, self.units)
            site.warn(
                say(
                    "k comes from the theory of a single tube. Measured coils gave up to ten times as much in calm "
                    "air, and close fins less in wind, so use it to compare and not to size."
                )
            )
        self.stream = Stream()
        self.wind_share = wind_share(self.height_m, self.terrain, self.shelter)
        quick = self.defrost == "quick"
        self.heater_kw = self.heater_kw or self.units * (1.0 if quick else 3.0)
        method = defrosting.QUICK if quick else defrosting.SLOW
        self.defroster = Defroster(quick, method, self.heater_kw * 1e3, self.coil.heat_capacity_j_per_k)
        if self.defrost != "none" and self.defrost_every_h is not None:
            self.defroster.every_s = self.defrost_every_h * SECONDS_PER_HOUR
        elif self.defrost != "none":
            self.defroster.at_mm = self.defrost_at_mm or DEFROST_AT_SHARE * self.coil.closed_mm

    def prepare(self, dt: float) -> None:
        self.wind_m_per_s = self.wind_share * self.mast_wind_m_per_s
        renew(self.stream, self.brine)
        _defrost(self, dt)
        self.brine.available_share = 1.0 - self.defrost_share
        _set_resistances(self)

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        if brine.flow_kg_per_s <= 0.0:
            brine.outlet_c = min(self.air_temperature_c, 0.0) if self.frost_kg > 0.0 else self.air_temperature_c
            self.heat_w = brine.friction_w = 0.0
            return
        renew(self.stream, brine)
        if not self.coil.measured:
            _set_resistances(self)
        path = _path(self)
        surface_c = frost.surface_temperature_c(
            path, self.air_temperature_c, self.vapour_pa, brine.inlet_c, _meltable_w(self, dt)
        )
        running_w = path.inner_w_per_k * (surface_c - brine.inlet_c)
        brine.outlet_c = brine.inlet_c + running_w / capacity_rate_w_per_k(brine)
        brine.friction_w = friction_w(self.stream, pressure_drop_pa(self.coil, self.stream.fluid, brine.flow_kg_per_s))
        self.heat_w = running_w * brine.share

    def advance(self, dt: float) -> None:
        keep_temperature(self.stream, self.brine)
        brine, coil = self.brine, self.coil
        self.running_share = brine.share if brine.flow_kg_per_s > 0.0 else 0.0
        share = self.running_share
        basis = table_basis(coil.table, self.wind_m_per_s, self.frost_mm) if coil.measured else MEASURED
        self.filled_in_share = share * (basis == FILLED_IN)
        self.outside_share = share * (basis == OUTSIDE)
        self.unmeasured = share > 0.0 and basis != MEASURED
        self.blocked = share > 0.0 and self.frost_mm >= coil.closed_mm
        self.lost_share = self.defrost_share if brine.share >= brine.available_share - ROUNDING else 0.0
        self.brine_freezes = (
            min(self.air_temperature_c, brine.inlet_c if share > 0.0 else math.inf) < brine.fluid.freezing_point_c
        )
        _run(self, share, dt)
        _rest(self, max(1.0 - share - self.defrost_share, 0.0), dt)
        snowfall_mm = 0.0 if self.roofed else self.snowfall_mm
        snow_kg = frost.caught_snow_kg(
            snowfall_mm, self.air_temperature_c, self.wind_m_per_s, coil.snow_top_m2, coil.snow_side_m2
        )
        self.snow_w = snow_kg * MELTING_HEAT_J_PER_KG / dt
        _add_frost(self, snow_kg)
        self.stored_j = -self.frost_kg * MELTING_HEAT_J_PER_KG - self.defroster.vessel_lack_j


@kernel
def _set_resistances(convector: WindConvector) -> None:
    coil, brine = convector.coil, convector.brine
    if coil.measured:
        inner, outer = measured_resistances_k_per_w(coil, convector.wind_m_per_s, convector.frost_mm)
    else:
        difference_k = convector.air_temperature_c - (brine.inlet_c if brine.flow_kg_per_s > 0.0 else 0.0)
        inner, outer = tube_resistances_k_per_w(
            coil, convector.stream.fluid, brine.flow_kg_per_s, convector.wind_m_per_s, convector.frost_mm, difference_k
        )
    convector.inner_k_per_w = inner
    convector.outer_k_per_w = outer
    convector.k_w_per_m2_k = 1.0 / ((inner + outer) * coil.area_m2)


@kernel
def _path(convector: WindConvector) -> frost.Path:
    rate_w_per_k = capacity_rate_w_per_k(convector.brine)
    return brine_path(rate_w_per_k, convector.inner_k_per_w, convector.outer_k_per_w, convector.coil.measured)


@kernel
def _meltable_w(convector: WindConvector, dt: float) -> float:
    return convector.frost_kg * MELTING_HEAT_J_PER_KG / dt


@kernel
def _to_air_w_per_k(convector: WindConvector) -> float:
    """Return the conductance between frost and air. A table's k is used whole, since it shows how the gaps close."""
    return 1.0 / (convector.outer_k_per_w + (convector.inner_k_per_w if convector.coil.measured else 0.0))


@kernel
def _add_frost(convector: WindConvector, added_kg: float) -> None:
    left_kg = convector.frost_kg + added_kg
    convector.frost_kg = left_kg if left_kg > 1e-12 * convector.frost_kg else 0.0  # what rounding leaves is not frost
    per_m2 = convector.frost_kg / convector.coil.area_m2
    convector.frost_mm = 1e3 * frost.frost_thickness_m(per_m2, convector.coil.tube.diameter_m)


@kernel
def _defrost(convector: WindConvector, dt: float) -> None:
    """Start or carry on a defrost. It takes the first part of the step."""
    defroster, air_c = convector.defroster, convector.air_temperature_c
    due = defrosting.is_due(defroster, convector.frost_mm, air_c, dt)
    air_loss_w = 0.0
    if due or defroster.left_s > 0.0:
        _set_resistances(convector)
        air_loss_w = _to_air_w_per_k(convector) * max(-air_c, 0.0)
    if due:
        defrosting.start(defroster, convector.frost_kg, air_c, air_loss_w)
    done = defrosting.carry_on(defroster, air_loss_w, dt)
    _add_frost(convector, -done.melted_kg - done.fallen_kg)
    convector.defrosts_per_h = due * SECONDS_PER_HOUR / dt
    convector.defrost_share = done.seconds / dt
    convector.defrost_w = defrosting.heater_j(defroster, done.seconds, dt) / dt
    convector.defrost_loss_w = done.loss_j / dt
    convector.fallen_w = done.fallen_kg * MELTING_HEAT_J_PER_KG / dt
    convector.unfinished = done.gave_up


@kernel
def _run(convector: WindConvector, share: float, dt: float) -> None:
    """Book the running part of the step, in which frost grows or melts."""
    taken = frost.Uptake(0.0, 0.0, 0.0)
    if share > 0.0:
        inlet_c = convector.brine.inlet_c
        meltable_w = _meltable_w(convector, dt)
        taken = frost.uptake(_path(convector), convector.air_temperature_c, convector.vapour_pa, inlet_c, meltable_w)
    convector.air_heat_w = share * taken.air_w
    convector.vapour_heat_w = share * taken.vapour_w
    convector.latent_heat_w = share * (taken.vapour_w + max(taken.freezing_w, 0.0))
    grown_kg = share * dt * taken.freezing_w / MELTING_HEAT_J_PER_KG
    convector.frosting_kg_per_h = max(grown_kg, 0.0) * SECONDS_PER_HOUR / dt
    _add_frost(convector, grown_kg)


@kernel
def _rest(convector: WindConvector, share: float, dt: float) -> None:
    """Book the idle part of the step, in which the air takes frost away."""
    if convector.frost_kg > 0.0:
        rate_kg_per_s = frost.idle_loss_kg_per_s(
            _to_air_w_per_k(convector), convector.air_temperature_c, convector.vapour_pa
        )
        gone_kg = min(rate_kg_per_s * share * dt, convector.frost_kg)
        convector.air_heat_w += gone_kg * MELTING_HEAT_J_PER_KG / dt
        _add_frost(convector, -gone_kg)
