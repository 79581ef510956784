"""The bills of a run: the site's whole bills, and what the plant adds to them."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hpsim.economics.bills import Bill, Meter, Water, metered_bill
from hpsim.economics.settings import Economics
from hpsim.economics.tariffs import Carrier
from hpsim.engine.history import nil
from hpsim.physics.kernel import Vector
from hpsim.simulation.meter import after_batteries_w, before_batteries_w, exchange
from hpsim.simulation.record import Record
from hpsim.simulation.timeline import Timeline

_WITHOUT_CONNECTION = {"fixed_charge_per_year": 0.0, "rebate_per_year": 0.0, "subscribed_kw": None}

Tariff = Callable[[str], Carrier]


class Billing:
    """The bills of a run's site, with its own plant or another. The reference plant has no panels and no battery."""

    def __init__(self, economics: Economics, record: Record, is_reference: bool = False) -> None:
        self.economics, self.record, self.is_reference = economics, record, is_reference
        self.meter = meter_of(record.timeline, record.step_h)
        self.tariff: Tariff = economics.unsubscribed if is_reference else economics.carrier
        self._has_other_use = bool(record.account_w("other_electricity"))
        self._shares_meter = self._has_other_use if is_reference else record.has_site

    def of_site(self, bought_w: dict[str, Vector]) -> dict[str, Bill]:
        """Return the whole bills, if the plant uses this of each energy source."""
        water = None if self.is_reference else _water(self.record)
        bills = {
            name: metered_bill(self.tariff(name), power_w, self.meter, water=water)
            for name, power_w in bought_w.items()
            if not (self._shares_meter and name == "electricity")
        }
        if not self._shares_meter:
            return bills
        plant_w = bought_w.get("electricity", nil(self.record.steps))
        return {"electricity": self._with_plant(plant_w, self.tariff("electricity"))} | bills

    def of_plant(self, whole: dict[str, Bill]) -> dict[str, Bill]:
        """Return what the plant adds to the bills. If nothing else uses electricity, the connection is the plant's."""
        if not self._shares_meter:
            return whole
        tariff = self.tariff("electricity")
        tariff = tariff if self._has_other_use else tariff.model_copy(update=_WITHOUT_CONNECTION)
        return whole | {"electricity": whole["electricity"].beyond(self._with_plant(nil(self.record.steps), tariff))}

    def at_meter(self, net_w: Vector, tariff: Carrier | None = None) -> Bill:
        """Return the electricity bill of a site that lacks this power in each step."""
        flows = exchange(net_w, self.economics)
        return metered_bill(tariff or self.tariff("electricity"), flows.import_w, self.meter, flows.export_w)

    def _with_plant(self, plant_w: Vector, tariff: Carrier) -> Bill:
        """Ageing is priced from the panels of the period's middle, with the batteries working as in the run."""
        record, economics = self.record, self.economics
        if self.is_reference:
            return self.at_meter(plant_w + record.total_w("other_electricity"), tariff)
        net_w = after_batteries_w(record, before_batteries_w(record, plant_w))
        bill, age_years = self.at_meter(net_w, tariff), economics.years / 2
        lost_w = [
            power_w * (1.0 - (1.0 - getattr(record.components[end.component], "ageing_share", 0.0)) ** age_years)
            for end, power_w in record.account_w("solar_electricity").items()
        ]
        if not np.any(lost_w):
            return bill
        aged = self.at_meter(sum(lost_w, net_w), tariff)
        return replace(bill, ageing_per_year=aged.beyond(bill).paid(economics.vat) / age_years)


@lru_cache(maxsize=4)  # the variants of a study share their hours, and so their calendars
def meter_of(timeline: Timeline, step_h: int) -> Meter:
    """Return when the steps of a run fall, for its bills."""
    hours_by_year = tuple(year.hours for year in timeline.years)
    return Meter(timeline.times, timeline.weather.place.utc_offset_h, step_h, hours_by_year, timeline.measured_at)


def _water(record: Record) -> Water | None:
    """Return the network's water through all substations, with its return as a mean by heat."""
    stations = [
        (power_w, record.traces[end.component])
        for end, power_w in record.account_w("district_heating").items()
        if {"flow_m3_per_h", "return_c"} <= record.traces[end.component].columns.keys()
    ]
    if not stations:
        return None
    total_w = np.sum([power_w for power_w, _ in stations], axis=0)
    by_heat = np.sum([power_w * trace["return_c"] for power_w, trace in stations], axis=0)
    flow_m3_per_h = np.sum([trace["flow_m3_per_h"] for _, trace in stations], axis=0)
    return Water(flow_m3_per_h, by_heat / np.where(total_w > 0.0, total_w, 1.0))
