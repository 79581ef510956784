"""A brine coil in the exhaust air of a ventilation system."""

import math

import numpy as np
from pydantic import Field

from hpsim.components.common.limited import LimitedSource, pass_brine
from hpsim.components.common.season import calendar_at
from hpsim.documents.words import say
from hpsim.engine.air import AirIntake
from hpsim.engine.fields import (
    caution,
    figure,
    incoming,
    inflow,
    internal,
    outflow,
    output,
    parameter,
    series,
    warning,
)
from hpsim.engine.ports import capacity_rate_w_per_k
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.inputs.calendar import Hours
from hpsim.physics.exchangers import air_coil
from hpsim.physics.exchangers.air_coil import Cooling, MoistAir
from hpsim.physics.fluids.air import saturation_pa
from hpsim.physics.kernel import kernel
from hpsim.units import SECONDS_PER_HOUR

# Assumed: the air's pressure drop in a coil grows with this power of its flow.
DROP_EXPONENT = 1.8
# Assumed: a stated flow may be this much above the building's by rounding.
FLOW_SLACK = 1.05
# Assumed: heat recovery that cools the air this much on average leaves little for the coil in winter.
NOTED_RECOVERY_K = 3.0
# Assumed: what people, cooking and washing add to the air.
USUAL_MOISTURE_G_PER_M3 = 2.5


class ScheduledFlow(Hours):
    """An air flow in some hours."""

    flow_m3_per_s: float = Field(ge=0, le=1e4, description="Air flow in these hours")


def _already_recovered(trace: Trace) -> str | None:
    flow = trace["air_m3_per_s"]
    if not trace.component.from_building or not flow.any():
        return None
    room_c, entering_c = (float(np.average(trace[key], weights=flow)) for key in ("extract_c", "source_c"))
    if room_c - entering_c < NOTED_RECOVERY_K:
        return None
    return say(
        "The building's heat recovery has already cooled the air, to {air_c:.0f} °C on average. If the coil replaces "
        "that, set the building's heat_recovery = 0.",
        air_c=entering_c,
    )


def _has_no_air(trace: Trace) -> str | None:
    if trace.highest("air_m3_per_s") > 0.0:
        return None
    return say("No air ever passes it. Check its flow_m3_per_s, and the ventilation_per_h of the building.")


class ExhaustAir(LimitedSource):
    """A coil in the ventilation's exhaust. It serves a heat pump, recharges another source, or does both.

    In a plant with a building, it takes that building's air after its heat recovery.
    """

    air = AirIntake()

    flow_m3_per_s: float = parameter(
        None, "Air flow. With a building, it is the most that the coil takes. Unset: the building's", ge=0, le=1e4
    )
    schedule: tuple[ScheduledFlow, ...] = parameter(
        (), "Other flows in some hours. They are in local standard time, and a later entry holds where two overlap"
    )
    room_c: float = incoming(21.0, "Temperature of the air from the rooms. A building gives its own", ge=-30, le=60)
    own_air: bool = parameter(False, "Air that is not the building's. Set it for a garage or a kitchen")
    added_moisture_g_per_m3: float = parameter(
        None, "Moisture added indoors. It comes on top of the outdoor air's. Unset: 2.5 (assumed)", ge=0, le=50
    )
    relative_humidity: float = parameter(
        None, "Fixed relative humidity in the rooms. It replaces the added moisture", ge=0, le=1
    )
    min_air_c: float = parameter(
        3.0, "Lowest temperature of the leaving air. It keeps the coil free of frost (assumed)", ge=-30, le=40
    )
    effectiveness: float = parameter(
        0.8, "Effectiveness of the dry coil. It is for the largest air flow and plenty of brine (assumed)", gt=0, lt=1
    )
    air_drop_pa: float = parameter(
        120.0, "Pressure drop of coil and filter. It is for the largest air flow (assumed)", ge=0, le=3000
    )
    fan_efficiency: float = parameter(0.55, "Fan efficiency (assumed)", ge=0.05, le=1)

    outdoor_vapour_pa: float = series("Vapour pressure outdoors", weather="vapour_pressure_pa")
    stated_m3_per_s: float = series("The flow that the settings give, or -1")

    from_building: bool = internal("Whether it takes a building's air")
    largest_m3_per_s: float = internal("The largest flow that the settings give")
    transfer_units: float = internal("The coil's conductance over the air's rate, at the largest flow")
    flow_share: float = internal("The air flow over the largest")

    air_w: float = inflow("Heat from the air")
    latent_heat_w: float = output("Heat from the moisture that condenses")
    condensate_kg_per_h: float = output("Water that condenses")
    air_m3_per_s: float = output("Air flow")
    extract_c: float = output("Temperature of the air from the rooms")
    vapour_pa: float = output("Vapour pressure of the air that enters")
    fan_w: float = inflow("Electricity that the coil adds to the fan's", account="electricity")
    fan_loss_w: float = outflow("The fan's work, which leaves with the air")

    frosts: float = warning("Frost forms on the coil, and its defrosting is not calculated. Raise min_air_c")
    lacks_air: float = warning("The building has less ventilation than flow_m3_per_s, so the coil gets only that")

    latent_heat_kwh = figure("Heat from condensation", lambda trace: trace.kwh("latent_heat_w"))
    condensate_kg = figure("Water condensed", lambda trace: trace.hours("condensate_kg_per_h"))
    lowest_air_c = figure("Coldest leaving air", lambda trace: trace.lowest("leaving_c", during="heat_w"))
    fan_kwh = figure("Added electricity for the fan", lambda trace: trace.kwh("fan_w"))

    already_recovered = caution(_already_recovered)
    has_no_air = caution(_has_no_air)

    def check(self) -> None:
        if self.relative_humidity is not None and self.added_moisture_g_per_m3 is not None:
            raise SettingError("relative_humidity", "has no place beside added_moisture_g_per_m3. Remove one of them.")

    def setup(self, site: Site) -> None:
        self.from_building = bool(self.air.before) and not self.own_air
        if self.from_building:
            site.note(say("It takes the building's air after its heat recovery, so room_c is not used."))
        elif self.flow_m3_per_s is None:
            raise SettingError("flow_m3_per_s", "is missing. Give it, or let the coil take the air of a building.")
        stated = np.full(len(site.times), -1.0 if self.flow_m3_per_s is None else self.flow_m3_per_s)
        if self.schedule:
            calendar = calendar_at(site)
            for entry in self.schedule:
                stated[entry.within(calendar)] = entry.flow_m3_per_s
        site.feed("stated_m3_per_s", stated)
        self.largest_m3_per_s = float(stated.max()) if stated.min() >= 0.0 else math.inf
        self.transfer_units = -math.log1p(-self.effectiveness)  # with plenty of brine
        if self.relative_humidity is None and self.added_moisture_g_per_m3 is None:
            self.added_moisture_g_per_m3 = USUAL_MOISTURE_G_PER_M3

    def evaluate(self, dt: float) -> None:
        air = _entering_air(self)
        taken = _cooling(self, air)
        self.source_c, self.vapour_pa, self.leaving_c = air.temperature_c, air.vapour_pa, taken.leaving_c
        self.latent_heat_w = self.brine.share * taken.latent_w
        self.condensate_kg_per_h = self.brine.share * air_coil.condensate_kg_per_s(air, taken) * SECONDS_PER_HOUR
        reaches_air = air.rate_w_per_k > 0.0 and not self.brine.inlet_c <= air.temperature_c <= self.min_air_c
        resting_c = air.temperature_c if reaches_air else self.brine.inlet_c
        self.heat_w = pass_brine(self.brine, taken.heat_w, resting_c, self.pressure_drop_kpa)

    def advance(self, dt: float) -> None:
        self.air_w = self.heat_w
        self.frosts = self.leaving_c <= 0.0 and self.latent_heat_w > 0.0
        self.lacks_air = self.from_building and self.stated_m3_per_s > FLOW_SLACK * self.air.design_m3_per_s
        drop_pa = self.air_drop_pa * self.flow_share**DROP_EXPONENT
        self.fan_w = self.fan_loss_w = self.air_m3_per_s * drop_pa / self.fan_efficiency


@kernel
def _entering_air(coil: ExhaustAir) -> MoistAir:
    """Set the air's flow, and return it as it comes from the rooms, or from the building's heat recovery."""
    flow, largest, room_c = coil.stated_m3_per_s, coil.largest_m3_per_s, coil.room_c
    if coil.from_building:
        flow = coil.air.flow_m3_per_s if flow < 0.0 else min(flow, coil.air.flow_m3_per_s)
        largest, room_c = min(largest, coil.air.design_m3_per_s), coil.air.room_c
    coil.air_m3_per_s, coil.extract_c = flow, room_c
    coil.flow_share = flow / largest if flow > 0.0 else 0.0

    if math.isnan(coil.relative_humidity):
        vapour_pa = coil.outdoor_vapour_pa + air_coil.vapour_pa_of(coil.added_moisture_g_per_m3 / 1e3, room_c)
    else:
        vapour_pa = coil.relative_humidity * saturation_pa(room_c, False)
    rate_j_per_m3_k = air_coil.air_rate_w_per_k(1.0, room_c, vapour_pa)
    entering_c = room_c
    if coil.from_building and flow > 0.0:
        entering_c -= coil.air.recovered_w / (coil.air.flow_m3_per_s * rate_j_per_m3_k)
    return MoistAir(flow * rate_j_per_m3_k, entering_c, min(vapour_pa, saturation_pa(entering_c, entering_c < 0.0)))


@kernel
def _cooling(coil: ExhaustAir, air: MoistAir) -> Cooling:
    """Return what the air gives while the brine runs, and note whether min_air_c limits that."""
    brine = coil.brine
    brine_w_per_k = capacity_rate_w_per_k(brine)
    coil.limited_share = coil.needless_k = 0.0
    if brine_w_per_k <= 0.0 or air.rate_w_per_k <= 0.0:
        return Cooling(0.0, 0.0, air.temperature_c)
    units = coil.transfer_units * coil.flow_share ** (air_coil.FLOW_EXPONENT - 1.0)
    conductance_w_per_k = units * air.rate_w_per_k
    free_w = air_coil.coil_heat_w(air, conductance_w_per_k, brine_w_per_k, brine.inlet_c)
    most = air_coil.cooled_to(air, min(coil.min_air_c, air.temperature_c))
    if free_w <= most.heat_w:
        return air_coil.cooled_by(air, free_w)

    coil.limited_share = brine.share
    enough_c, enough_w = brine.inlet_c, free_w
    for _ in range(3):  # the heat is nearly in proportion to the difference, and this is only for advice
        if enough_w > 0.0:
            enough_c = air.temperature_c - (air.temperature_c - enough_c) * most.heat_w / enough_w
            enough_w = air_coil.coil_heat_w(air, conductance_w_per_k, brine_w_per_k, enough_c)
    coil.needless_k = enough_c - brine.inlet_c
    return most
