"""Runs a plant under control by prices.

The plant is first run on demand, and again with its tanks idle. Neither run knows the prices, and the second is the
planner's forecast. The plant then runs with the plan as its advice. Last, the batteries are planned anew against what
the plant really used, as a battery's own controller measures that.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hpsim.components.buffer_tank import BufferTank
from hpsim.documents.words import say
from hpsim.economics.bills import charges_peaks, export_of, varies
from hpsim.economics.settings import Economics
from hpsim.engine.history import is_ever
from hpsim.engine.plant import about
from hpsim.engine.wiring import End, Wiring
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.physics.planning.problem import Prices
from hpsim.scenario.control import ControlSettings
from hpsim.simulation.billing import Billing, meter_of
from hpsim.simulation.control.heat_stores import Advice, building_stores, passing_advice, tank_stores, why_not_planned
from hpsim.simulation.control.planner import battery_store, planned, prices_of, without_heat
from hpsim.simulation.control.producers import Producers
from hpsim.simulation.meter import batteries_in, site_exchange, with_batteries
from hpsim.simulation.record import OnDemand, Record
from hpsim.units import HOURS_PER_DAY

# A plan is given up if it raises the bill by this share, or leaves this share of the demand more unmet.
MOST_RISE_SHARE = 0.005
MOST_UNMET_SHARE = 1e-9

# Runs the plant with some advice.
Runner = Callable[[Advice], Record]

FORECAST = say(
    "Under control by prices, a plan is made each day at 13:00 and reaches to the end of the next day. It knows the "
    "prices of those hours, and takes the forecasts of weather and use to be right."
)
FALLS_SHORT = say(
    "The heat is made on demand, since the plant cannot meet all of it, or its source is often at its limit."
)
NOTHING_TO_GAIN = say("The tariff is the same in all hours, so there is nothing to gain by storing.")
NO_ROOM = say("It is left to its thermostat, since it cannot be charged warmer than the load's supply.")
HEAT_GIVEN_UP = say("The heat is made on demand, since the plan would have raised the bill or left heat unmet.")
BATTERY_GIVEN_UP = say("The battery works on demand, since its plan would have raised the bill.")


@dataclass(frozen=True)
class BatteryPlanner:
    """Advises the batteries of a site that lacks a power in each hour."""

    economics: Economics
    control: ControlSettings
    later_kw: Vector | None = None

    def __call__(self, record: Record, lacking_w: Vector) -> Mapping[str, Vector]:
        batteries, prices = batteries_in(record.components), _prices(record, self.economics, self.control)
        plan = planned(prices, without_heat(lacking_w / 1e3, self.later_kw), [*map(battery_store, batteries.values())])
        return dict(zip(batteries, 1e3 * plan.flow_kw, strict=True))


class HeatPlan(NamedTuple):
    """The advice to the plant, what each plan foresees of the site's power after the next, and the idle run."""

    advice: Advice
    later_kw: Vector | None = None
    idle: Record | None = None


def controlled(run: Runner, wiring: Wiring, economics: Economics, control: ControlSettings) -> Record:
    """Return the record of a plant that follows the prices."""
    plain = run({})
    if plain.step_h > 1:
        raise SettingError("control.strategy", 'needs hourly steps. Set simulation.step = "1h".')
    on_demand = with_batteries(plain)
    usual_bill, warnings = _bill(on_demand, economics), []
    notes: list[str] = [FORECAST]
    advice, later_kw, idle = _heat_plan(run, plain, wiring, economics, control, notes)
    planner = BatteryPlanner(economics, control) if _varies(economics, control) else None

    def is_worse(record: Record) -> bool:
        more_unmet_kwh = record.kwh(record.total_w("unmet_heat")) - plain.kwh(plain.total_w("unmet_heat"))
        is_colder = more_unmet_kwh > MOST_UNMET_SHARE * plain.kwh(plain.total_w("heat_demand"))
        # A limit on the power may cost money, and is wanted all the same.
        rise = 0.0 if control.max_import_kw else _bill(record, economics) - usual_bill
        return is_colder or rise > MOST_RISE_SHARE * abs(usual_bill)

    record = with_batteries(run(advice) if advice else plain, planner and replace(planner, later_kw=later_kw))
    if advice and is_worse(record):
        warnings.append(HEAT_GIVEN_UP)
        record, advice = with_batteries(plain, planner), {}
    if not advice and is_worse(record):
        warnings.append(BATTERY_GIVEN_UP)
        record, planner = on_demand, None
    peak_kw = float(site_exchange(record, economics).import_w.max()) / 1e3
    if control.max_import_kw and peak_kw > 1.01 * control.max_import_kw:
        warnings.append(say("The stores cannot keep to max_import_kw. The site buys up to {kw:,.1f} kW.", kw=peak_kw))
    import_w = site_exchange(on_demand, economics).import_w
    idle_bill = _bill(with_batteries(idle), economics) if idle and advice else None
    return replace(
        record,
        read_prices=True,
        battery_adviser=planner,
        on_demand=OnDemand(usual_bill, idle_bill, plain.kwh(plain.total_w("electricity")), import_w),
        setup_notes=[*record.setup_notes, *notes],
        setup_warnings=[*record.setup_warnings, *(about("control", each) for each in warnings)],
    )


def _heat_plan(
    run: Runner,
    plain: Record,
    wiring: Wiring,
    economics: Economics,
    control: ControlSettings,
    notes: list[str],
) -> HeatPlan:
    producers, prices = Producers(plain, wiring, economics, plain), _prices(plain, economics, control)
    if _falls_short(producers):
        notes.append(about("control", FALLS_SHORT))
        return HeatPlan({})
    stores_pay = _varies(economics, control) or is_ever(plain.total_w("solar_electricity"))
    if not stores_pay:
        notes.append(about("control", NOTHING_TO_GAIN))
    tanks = _planned_tanks(producers, notes) if stores_pay else []
    advice = {end: values for name in tanks for end, values in passing_advice(name, plain.steps).items()}
    if advice:
        producers = Producers(run(advice), wiring, economics, plain)
    by_tank = {name: list(tank_stores(name, producers, control)) for name in tanks}
    for name, own in by_tank.items():
        if own and not any(np.any(each.store.capacity_kwh) for each in own):
            notes.append(about(name, NO_ROOM))
    stores = [each for own in by_tank.values() for each in own]
    stores += building_stores(producers, control, tanks) if stores_pay else ()

    stopped = producers.hours_for_backup(prices)
    if stopped.any():
        advice |= {End(name, "unblocked_share"): producers.unblocked_share(name) * ~stopped for name in producers.mains}
        template = "In {hours:,.0f} hours the backup is cheaper, and the heat pump is stopped."
        notes.append(about("control", say(template, hours=stopped.sum() / plain.years)))
    if not stores:
        return HeatPlan(advice)
    batteries = map(battery_store, batteries_in(plain.components).values())
    plan = planned(prices, producers.demand(stopped), [*(each.store for each in stores), *batteries])
    for each, flow_kw, content_kwh in zip(stores, plan.flow_kw, plan.content_kwh, strict=False):
        advice |= each.advice(flow_kw, content_kwh)
    return HeatPlan(advice, plan.foreseen_kw, producers.record if tanks and not producers.at_risk.any() else None)


def _falls_short(producers: Producers) -> bool:
    """Tell whether a plan could leave more heat unmet, or the plant is at its limits on most days.

    A tank and a source of brine carry what was done on one day into the next.
    """
    record = producers.record
    remembers = producers.wiring.loops or any(isinstance(each, BufferTank) for each in record.components.values())
    is_mostly_at_risk = producers.at_risk.reshape(-1, HOURS_PER_DAY).any(axis=1).mean() > 0.5
    return bool(is_mostly_at_risk or (remembers and is_ever(record.total_w("unmet_heat"))))


def _planned_tanks(producers: Producers, notes: list[str]) -> list[str]:
    tanks = {name: each for name, each in producers.record.components.items() if isinstance(each, BufferTank)}
    reasons = {name: why_not_planned(name, tank, producers) for name, tank in tanks.items()}
    notes += [about(name, reason) for name, reason in reasons.items() if reason]
    return [name for name, reason in reasons.items() if not reason]


def _varies(economics: Economics, control: ControlSettings) -> bool:
    """Tell whether it matters when electricity is bought or sold. This goes by the tariff's form, not its prices."""
    tariff = economics.carrier("electricity")
    export = export_of(tariff)
    is_limited = control.max_import_kw or tariff.subscribed_kw or (export and export.limit_kw is not None)
    return bool(varies(tariff) or charges_peaks(tariff) or is_limited or (export and export.hourly_prices))


def _prices(record: Record, economics: Economics, control: ControlSettings) -> Prices:
    meter = meter_of(record.timeline, 1)
    return prices_of(economics.carrier("electricity"), meter, economics.vat, control.max_import_kw)


def _bill(record: Record, economics: Economics) -> float:
    bills = Billing(economics, record).of_site(record.bought_w)
    return float(np.sum([bill.paid(economics.vat) for bill in bills.values()]))
