"""What heat pumps on brine and on air have in common: their settings and results, and how a step serves the uses."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from hpsim.catalogue.machine import DataSheet, HotWaterTest
from hpsim.components.common.producer import Producer
from hpsim.components.common.proportions import MOST_OUTPUT_OVER_PEAK, oversized_output
from hpsim.documents.words import say
from hpsim.engine.fields import caution, figure, inflow, internal, note, outflow, output, parameter, series, warning
from hpsim.engine.ports import ROUNDING
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import ColdPort, Use, UsePort, coil_return_c, left_w
from hpsim.errors import SettingError
from hpsim.physics.kernel import kernel
from hpsim.physics.machines.characteristic import Machine, outside_table, working_point
from hpsim.physics.machines.cop_models import cooling_factor
from hpsim.physics.machines.declared import (
    COOLS,
    HEATS,
    NOT_DECLARED,
    Declared,
    capacity_w,
    cop_at,
    cycling_share_at,
    fitted,
    missed_by,
    output_and_cop,
    with_cycling,
)
from hpsim.physics.machines.dispatch import Duty, duty_at, no_duty, reachable_w, running_share
from hpsim.physics.machines.en14825 import NO_LOAD_C, RATED_SOURCE_C
from hpsim.physics.machines.en16147 import share_of_test
from hpsim.physics.machines.source_side import (
    eer_within_carnot,
    guarded_share,
    power_share_within,
    source_heat_w,
    within_carnot,
)

# Fitted, so that the median of monitored air heat pumps is met: see `hpsim validate fleet`.
FIELD_FACTOR = 0.9
# Assumed.
USUAL_MAX_SUPPLY_C = 60.0
# An assumption that sets less of the year's heat than this does not decide the answer.
NOTED_SHARE = 0.1
# Assumed: a declared point speaks for sources that are this much colder or warmer.
NEAR_POINT_K = 2.0
# A declared point that is missed by more than this gets a note.
DISAGREEING_SHARE = 0.01
# Assumed: a hot-water test whose COP lies outside these multiples of that of the heating points has an error in it.
LEAST_HOT_WATER_GAIN, MOST_HOT_WATER_GAIN = 0.5, 1.8


def _drive_kwh(trace: Trace) -> float:
    standby_kwh = 0.0 if trace.component.only_cools else trace.kwh("standby_w")
    return trace.kwh("heating_drive_w") + trace.kwh("hot_water_drive_w") + standby_kwh


def _oversized(trace: Trace) -> str | None:
    """Warn of an output far above the heat demand, unless the machine may have been sized for its cooling."""
    cooling_kw = trace.highest("cooling_w") / 1e3
    return None if cooling_kw * MOST_OUTPUT_OVER_PEAK > (trace.component.heat_kw or 0.0) else oversized_output(trace)


def _colder_than_declared(trace: Trace) -> str | None:
    pump = trace.component
    if pump.machine is None:
        return None
    coldest_c = pump.characteristic.heating.coldest_source_c
    colder = trace[pump.source_series] < coldest_c - NEAR_POINT_K
    share = ratio(trace.kwh(trace["heat_w"] * colder), trace.kwh("heat_w")) or 0.0
    if share < NOTED_SHARE:
        return None
    return say(
        "{share:.0%} of its heat comes from a source well below {coldest_c:g} °C, its coldest declared point. Its "
        "output and COP there are extrapolated.",
        share=share,
        coldest_c=coldest_c,
    )


def _capacity_assumed(trace: Trace) -> str | None:
    pump = trace.component
    if pump.machine is None:
        return None
    warmest_c = pump.characteristic.heating.warmest_full_power_c
    falls_short = trace["heat.delivered_w"] < trace["heat.demand_w"] * (1.0 - ROUNDING)
    at_full_power = falls_short & (trace["running_share"] > 1.0 - ROUNDING)
    assumed = at_full_power & (trace[pump.source_series] > warmest_c + NEAR_POINT_K)
    share = ratio(trace.kwh(trace["heat_w"] * assumed), trace.kwh("heat_w")) or 0.0
    if share < NOTED_SHARE:
        return None
    return say(
        "{share:.0%} of its heat is made at full power with a source well above {warmest_c:g} °C, the warmest at "
        "which its full power is declared. Its output there is extrapolated.",
        share=share,
        warmest_c=warmest_c,
    )


@lru_cache(maxsize=64)  # the variants of a study share their machine
def _fitted(sheet: DataSheet, source: str) -> tuple[Declared, Declared]:
    cooling_points = sheet.cooling_points()
    heating = fitted(sheet.heating_points(source), HEATS, heats_from_air=source == "air")
    cooling = fitted(cooling_points, COOLS) if cooling_points else NOT_DECLARED
    return (
        with_cycling(heating, sheet.degradations(source)),
        with_cycling(cooling, dict.fromkeys(cooling_points, sheet.degradation)),
    )


@lru_cache(maxsize=64)
def _worst_miss(sheet: DataSheet, source: str) -> float:
    return max(missed_by(_fitted(sheet, source)[0], point) for point in sheet.heating_points(source))


class AnyHeatPump(Producer):
    """A subclass adds its source side, and calls ``serve_uses`` and ``give`` in ``evaluate``."""

    source: ClassVar[str]
    source_series: ClassVar[str]  # the output that has the source's temperature

    heat = UsePort(unless="cold")
    cold = ColdPort(optional=True)

    heat_kw: float | None = parameter(None, "Heat output")
    machine: DataSheet | None = parameter(None, "Machine")
    units: int = parameter(1, "Number of equal machines", ge=1, le=100_000)
    field_factor: float | None = parameter(
        None,
        f"Field factor. A machine's real COP over its declared COP. Unset: {FIELD_FACTOR} (fitted to monitored plants)",
        ge=0.3,
        le=1.5,
    )
    max_supply_c: float = parameter(
        None, f"Highest supply temperature. Unset: the machine's, or {USUAL_MAX_SUPPLY_C:g} (assumed)", ge=25, le=120
    )
    min_chilled_c: float = parameter(5.0, "Lowest chilled water temperature (assumed)", ge=-10, le=25)

    characteristic: Machine = internal("Its output and COP at each working point")
    idle_w: float = internal("Its power while it is not needed, in warm weather")
    waiting_w: float = internal("The same in weather that may need heating")
    hot_water_gain: float = internal("Its COP for hot water, over that for heating at the same temperatures")
    reversible: bool = internal("Whether its compressor may cool")
    only_cools: bool = internal("Whether its port heat is unconnected")
    called: bool = internal("Whether there is heat for it to give, and a source that may run")

    air_c: float = series("Outdoor air", weather="air_temperature_c")

    # A step sets these too. A subclass shows those that its source and its models can have.
    source_heat_w: float = internal("Heat taken from the source")
    rejected_w: float = internal("Heat given to the source in cooling")
    capped_w: float = internal("Heat given at an assumed cap")
    turned_down: float = internal("Whether a cold source limits its heat")
    cools_less: float = internal("Whether a warm source limits its cooling")
    beyond_table: float = internal("Whether it works outside its table")

    electricity_w: float = inflow("Electricity for the compressor and standby", account="electricity")
    standby_w: float = output("Electricity for standby")
    cycling_w: float = output("Electricity lost in starts and stops")
    loss_w: float = outflow("Losses of the drive, of cycling and of standby")
    running_share: float = output("Share of the time that it runs for heat")
    running_heat_factor: float = output("COP while it runs. It is zero at other times", during="running_share")
    cooling_w: float = output("Cooling given")
    cooling_share: float = output("Share of the time that its compressor cools")
    cooling_drive_w: float = output("Electricity for the compressor in cooling")
    cooling_electricity_w: float = output(
        "Electricity for cooling. It is a part of its electricity", account="cooling_electricity"
    )

    too_warm: float = warning("The load wants a warmer supply than max_supply_c, so the heat pump gives only a part")
    too_cold: float = warning("The load wants colder water than min_chilled_c, so the heat pump cools only a part")
    stalled: float = warning(
        "The lift is too great for it to take any heat from the source, so it stands still", limit=True
    )
    above_carnot: float = warning("Its settings ask for a COP above Carnot's, so it is held there. Lower the COP")

    source_heat_kwh = figure("Source heat", lambda trace: trace.kwh("source_heat_w"))
    drive_kwh = figure("Drive energy for heat, with standby", _drive_kwh)
    standby_kwh = figure("Standby", lambda trace: trace.kwh("standby_w"))
    cycling_kwh = figure("Lost in starts and stops", lambda trace: trace.kwh("cycling_w"))
    seasonal_heat_factor = figure("Mean COP", lambda trace: ratio(trace.kwh("heat_w"), _drive_kwh(trace)))
    running_hours = figure("Running time", lambda trace: trace.hours("running_share") + trace.hours("cooling_share"))
    cooling_kwh = figure("Cooling", lambda trace: trace.kwh("cooling_w"))
    cooling_electricity_kwh = figure("Electricity for cooling", lambda trace: trace.kwh("cooling_electricity_w"))
    seasonal_eer = figure(
        "Seasonal EER", lambda trace: ratio(trace.kwh("cooling_w"), trace.kwh("cooling_electricity_w"))
    )
    rejected_kwh = figure("Heat given to the source", lambda trace: trace.kwh("rejected_w"))

    oversized = caution(_oversized)
    colder_than_declared = note(_colder_than_declared)
    capacity_assumed = note(_capacity_assumed)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Its neighbours are told this before set-up.
        if self.max_supply_c is None:
            self.max_supply_c = (self.machine and self.machine.max_supply_c) or USUAL_MAX_SUPPLY_C

    def check(self) -> None:
        if self.machine is None:
            if self.field_factor is not None:
                raise SettingError("field_factor", "corrects the COP of a machine, and none is set. Remove it.")
            return
        self.machine.check_on(self.source)
        if self.machine.typical and self.heat_kw is None:
            raise SettingError("heat_kw", "is missing. A typical machine is scaled to it.")

    def setup(self, site: Site) -> None:
        super().setup(site)
        self.only_cools = not self.heat.after
        self.hot_water_gain = 1.0

    def declare(self, characteristic: Machine, site: Site, source_c: float, supply_c: float) -> None:
        """Give the characteristic the machine's points, scaled so that it gives ``heat_kw`` at these temperatures."""
        sheet = self.machine
        assert sheet is not None
        if self.field_factor is None:
            self.field_factor = FIELD_FACTOR
        source = sheet.source or self.source
        heating, cooling = _fitted(sheet, source)
        unit_kw = capacity_w(heating, source_c, supply_c) / 1e3
        size = self.units if self.heat_kw is None else self.heat_kw / unit_kw
        self.heat_kw = self.heat_kw or size * unit_kw
        heats_rooms = self.serves_heating and not self.only_cools
        off_w = sheet.thermostat_off_w if heats_rooms and sheet.thermostat_off_w is not None else sheet.standby_w
        self.idle_w = size * (sheet.standby_w + sheet.crankcase_w)
        self.waiting_w = size * (off_w + sheet.crankcase_w)
        if sheet.hot_water and self.serves_hot_water and not self.only_cools:
            self._use_hot_water_test(sheet.hot_water, heating, RATED_SOURCE_C[source], self.waiting_w / size, site)
        characteristic.heating = self._scaled(heating, sheet, size)
        characteristic.cooling = self._scaled(cooling, sheet, size)
        if self.field_factor != 1.0:
            site.note(
                say(
                    "Its declared COP is multiplied by the field factor {factor:.3g}, for what real plants lose. "
                    "With field_factor = 1 it works as on the test bench.",
                    factor=self.field_factor,
                )
            )
        if (miss := _worst_miss(sheet, source)) > DISAGREEING_SHARE:
            site.note(
                say(
                    "Two of its declared points disagree about the same conditions, so their mean is used. It is "
                    "{share:.1%} from one of them.",
                    share=miss,
                )
            )

    def _use_hot_water_test(
        self, test: HotWaterTest, heating: Declared, rated_c: float, idle_w: float, site: Site
    ) -> None:
        """Take out of the test what the run counts by itself: the machine's standby, and the loss of a tank."""
        counted_w = idle_w
        if test.standby_w is not None:
            counted_w = test.standby_w if self.heat.hot_water.fills else min(idle_w, test.standby_w)
        drive_share = 1.0 - share_of_test(test.cop, test.profile, counted_w)
        heating_cop = cop_at(heating, rated_c if test.source_c is None else test.source_c, test.reference_c, 1.0)
        if not LEAST_HOT_WATER_GAIN * drive_share <= test.cop / heating_cop <= MOST_HOT_WATER_GAIN * drive_share:
            words = say(
                "Its hot-water test is not used, because it is too far from the COP of {cop:.2f} that its heating "
                "points give. Check the values in machine.hot_water.",
                cop=heating_cop,
            )
            site.warn(words)
            return
        self.hot_water_gain = test.cop / drive_share / heating_cop
        if self.heat.hot_water.fills and test.standby_w is not None:
            words = say(
                "By its hot-water test, its COP for hot water is multiplied by {gain:.2f}. The loss of the tested "
                "cylinder is left out, since the plant has a tank.",
                gain=self.hot_water_gain,
            )
        else:
            words = say(
                "By its hot-water test, its COP for hot water is multiplied by {gain:.2f}. That includes the loss of "
                "the tested cylinder, so leave this loss out of the demand.",
                gain=self.hot_water_gain,
            )
        site.note(words)

    def _scaled(self, declared: Declared, sheet: DataSheet, size: float) -> Declared:
        assert self.field_factor is not None
        return replace(
            declared,
            size=declared.size * size,
            least_share=(sheet.least_share or declared.least_share) / self.units,
            field_factor=self.field_factor,
        )


class Source(NamedTuple):
    """The air or the brine as it reaches the machine, and how far the machine may cool it and warm it."""

    temperature_c: float
    cold_margin_k: float
    warm_margin_k: float
    available: bool
    free_share: float  # of the step


class Task(NamedTuple):
    """What one use wants of the machine. ``gain`` multiplies the COP of the characteristic."""

    wanted_w: float
    supply_c: float
    return_c: float
    gain: float


class Needed(NamedTuple):
    """The shares of the step that the loads need at full power, without any filling of tanks."""

    hot_water: float
    heating: float
    cooling: float


@kernel
def serve_uses(pump: AnyHeatPump, source: Source, passive_w: float) -> None:
    """Make hot water first, at full power. Heat the rooms in the time that is left, and then cool them.

    Tanks are filled only in the time that the loads do not need.
    ``passive_w`` is the cooling that the source has given without the compressor.
    """
    heat = pump.heat
    pump.called = False
    pump.too_warm = pump.stalled = pump.turned_down = pump.beyond_table = pump.above_carnot = False
    pump.too_cold = pump.cools_less = False
    chill_w = _wanted_chill_w(pump, passive_w) if pump.reversible else 0.0
    needed = Needed(1.0, 0.0, 0.0)
    if heat.hot_water.filling_w + heat.heating.filling_w > 0.0:
        needed = _needed_by_loads(pump, source, chill_w)
    pump.capped_w = 0.0

    hot_water = heating = cooling = no_duty()
    free_share = source.free_share
    if pump.serves_hot_water:
        most_share = min(max(needed.hot_water, free_share - needed.heating - needed.cooling), free_share)
        hot_water = _make_hot_water(pump, source, _wanted_w(pump, heat.hot_water), most_share)
        free_share -= hot_water.share
    if pump.serves_heating:
        wanted_w = _wanted_w(pump, heat.heating)
        most_share = min(max(needed.heating, free_share - needed.cooling), free_share)
        # It spreads its heating over less of the time if it must also cool.
        offered_share = min(free_share * wanted_w / (wanted_w + chill_w), most_share) if chill_w > 0.0 else most_share
        heating = _heat_rooms(pump, source, wanted_w, most_share, offered_share)
    if chill_w > 0.0:
        cooling = _cool(pump, source, chill_w, free_share - heating.share, free_share - heating.held_share)
    _book(pump, heating, hot_water, cooling, passive_w)


@kernel
def _needed_by_loads(pump: AnyHeatPump, source: Source, chill_w: float) -> Needed:
    hot_water, heating = pump.heat.hot_water, pump.heat.heating
    hot_water_w = _wanted_by_loads_w(pump, hot_water) if pump.serves_hot_water else 0.0
    heating_w = _wanted_by_loads_w(pump, heating) if pump.serves_heating else 0.0
    return Needed(
        _make_hot_water(pump, source, hot_water_w, 1.0).share,
        _heat_rooms(pump, source, heating_w, 1.0, 0.0).share,
        _cool(pump, source, chill_w, 1.0, 0.0).share if chill_w > 0.0 and source.available else 0.0,
    )


@kernel
def _make_hot_water(pump: AnyHeatPump, source: Source, wanted_w: float, free_share: float) -> Duty:
    use = pump.heat.hot_water
    return_c = coil_return_c(min(use.supply_c, pump.max_supply_c), use.return_c)
    return _heat(pump, source, Task(wanted_w, use.supply_c, return_c, pump.hot_water_gain), free_share, 0.0)


@kernel
def _heat_rooms(pump: AnyHeatPump, source: Source, wanted_w: float, free_share: float, offered_share: float) -> Duty:
    use = pump.heat.heating
    return _heat(pump, source, Task(wanted_w, use.supply_c, use.return_c, 1.0), free_share, offered_share)


@kernel
def _wanted_by_loads_w(pump: AnyHeatPump, use: Use) -> float:
    filling_w = reachable_w(use.filling_w, use.supply_c, use.return_c, pump.max_supply_c)
    return max(_wanted_w(pump, use) - filling_w, 0.0)


@kernel
def _wanted_w(pump: AnyHeatPump, use: Use) -> float:
    """Return what a use still lacks, of the heat that the machine is hot enough to give."""
    if left_w(use) == 0.0:
        return 0.0
    if use.supply_c > pump.max_supply_c:
        pump.too_warm = True
    wanted_w = reachable_w(use.demand_w, use.supply_c, use.return_c, pump.max_supply_c) - use.received_w
    return wanted_w if wanted_w > ROUNDING * use.demand_w else 0.0


@kernel
def chill_above_w(cold: ColdPort, coldest_c: float) -> float:
    """Return what a cooling load still lacks, of the part of its demand that lies above a temperature."""
    wanted_w = reachable_w(cold.demand_w, -cold.supply_c, -cold.return_c, -coldest_c) - cold.received_w
    return wanted_w if wanted_w > ROUNDING * cold.demand_w else 0.0


@kernel
def _wanted_chill_w(pump: AnyHeatPump, passive_w: float) -> float:
    if pump.cold.demand_w > 0.0 and pump.cold.supply_c < pump.min_chilled_c:
        pump.too_cold = True
    return max(chill_above_w(pump.cold, pump.min_chilled_c) - passive_w, 0.0)


@kernel
def _heat(pump: AnyHeatPump, source: Source, task: Task, free_share: float, offered_share: float) -> Duty:
    """Find one use's working point, and run there for as long as the use needs, within the free share of the step.

    The machine modulates or cycles to fill the share that is offered. With none offered, it runs once at full power.
    """
    wanted_w, supply_c, return_c, gain = task
    if wanted_w == 0.0 or not source.available:
        return no_duty()
    pump.called = True

    machine, source_c = pump.characteristic, source.temperature_c
    supply_c = min(supply_c, pump.max_supply_c)
    point = working_point(machine, source_c, supply_c, return_c, _steady_w(wanted_w, offered_share))
    cop = gain * point.cop
    if point.heat_w == 0.0 or cooling_factor(cop, machine.loss_share) <= 0.0:
        pump.stalled = True
        return no_duty()

    source_w = source_heat_w(point.heat_w, cop, machine.loss_share)
    power_share = power_share_within(source_w, machine.rate_w_per_k, source.cold_margin_k)
    source_w *= power_share
    if power_share < 1.0:
        pump.turned_down = True
    if source_w == 0.0 or free_share <= 0.0:
        return no_duty()

    real_cop = within_carnot(cop, source_c - source_w / machine.rate_w_per_k, supply_c)
    drive_w = source_w / cooling_factor(real_cop, machine.loss_share)
    share = running_share(wanted_w, drive_w * real_cop, free_share)
    cycling_share = cycling_share_at(machine.heating, source_c, supply_c)
    duty = duty_at(drive_w * real_cop, drive_w, source_w, share, offered_share, cycling_share)
    if real_cop < cop:
        pump.above_carnot = True
    if outside_table(machine, source_c, supply_c):
        pump.beyond_table = True
    if point.capped:
        pump.capped_w += duty.heat_w
    return duty


@kernel
def _cool(pump: AnyHeatPump, source: Source, wanted_w: float, free_share: float, offered_share: float) -> Duty:
    """Run in reverse. The duty's heat is taken from the load, and its source heat is given to the source."""
    if free_share <= 0.0:
        return no_duty()
    free_share *= guarded_share(source.warm_margin_k)
    offered_share = min(offered_share, free_share)
    machine, source_c = pump.characteristic, source.temperature_c
    supply_c = max(pump.cold.supply_c, pump.min_chilled_c)
    cooling_w, declared_eer = output_and_cop(machine.cooling, source_c, supply_c, _steady_w(wanted_w, offered_share))
    rejected_w = cooling_w * (1.0 + 1.0 / declared_eer)
    power_share = power_share_within(rejected_w, machine.rate_w_per_k, source.warm_margin_k)
    rejected_w *= power_share
    if power_share < 1.0:
        pump.cools_less = True
    if rejected_w == 0.0:
        return no_duty()

    eer = eer_within_carnot(declared_eer, supply_c, source_c + rejected_w / machine.rate_w_per_k)
    if eer < declared_eer * (1.0 - ROUNDING):
        pump.above_carnot = True
    drive_w = rejected_w / (1.0 + eer)
    share = running_share(wanted_w, drive_w * eer, free_share)
    cycling_share = cycling_share_at(machine.cooling, source_c, supply_c)
    return duty_at(drive_w * eer, drive_w, rejected_w, share, offered_share, cycling_share)


@kernel
def _steady_w(wanted_w: float, offered_share: float) -> float:
    return wanted_w / offered_share if offered_share > 0.0 else math.inf


@kernel
def _book(pump: AnyHeatPump, heating: Duty, hot_water: Duty, cooling: Duty, passive_w: float) -> None:
    pump.heating_w = heating.heat_w
    pump.hot_water_w = hot_water.heat_w
    pump.heating_drive_w = heating.drive_w + heating.cycling_w
    pump.hot_water_drive_w = hot_water.drive_w
    heat_drive_w = pump.heating_drive_w + pump.hot_water_drive_w
    pump.source_heat_w = heating.source_w + hot_water.source_w
    pump.running_share = heating.share + hot_water.share
    pump.running_heat_factor = (heating.heat_w + hot_water.heat_w) / heat_drive_w if heat_drive_w > 0.0 else 0.0

    pump.cooling_w = cooling.heat_w + passive_w
    pump.rejected_w = cooling.source_w + passive_w
    pump.cooling_share = cooling.share
    pump.cooling_drive_w = pump.cooling_electricity_w = cooling.drive_w + cooling.cycling_w
    pump.cold.delivered_w = pump.cold.received_w + pump.cooling_w

    idle_w = pump.waiting_w if pump.air_c <= NO_LOAD_C else pump.idle_w
    pump.standby_w = idle_w * max(1.0 - hot_water.held_share - heating.held_share - cooling.held_share, 0.0)
    if pump.only_cools:
        pump.cooling_electricity_w += pump.standby_w
    pump.cycling_w = heating.cycling_w + cooling.cycling_w
    pump.electricity_w = heat_drive_w + pump.cooling_drive_w + pump.standby_w
    drive_loss_w = (heating.drive_w + hot_water.drive_w) * pump.characteristic.loss_share
    pump.loss_w = drive_loss_w + pump.cycling_w + pump.standby_w
