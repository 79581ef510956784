"""Waste heat in a stream of water, such as sewage or the cooling water of a process."""

import numpy as np

from hpsim.components.common.measured import measured_at
from hpsim.components.common.season import calendar_at
from hpsim.components.common.water_stream import UNLIMITED, WaterStream
from hpsim.engine.fields import parameter
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.inputs.calendar import Hours
from hpsim.series.kinds import PowerSeries
from hpsim.series.river import FlowSeries
from hpsim.units import SECONDS_PER_HOUR


class WasteHeat(WaterStream):
    """Sewage or cooling water that passes a heat exchanger. Its flow or its power limits the heat.

    Give one of constant_c, monthly_c and measured, and at least one limit. Heat that is not taken at once is lost.
    """

    flow_m3_per_h: float = parameter(None, "Available flow. Unset: no limit", ge=0, le=1e6)
    measured_flow: FlowSeries | None = parameter(None, "Measured flow. With flow_m3_per_h, the smaller holds")
    power_kw: float = parameter(None, "Available heat. Unset: no limit", ge=0, le=1e7)
    measured_power: PowerSeries | None = parameter(None, "Measured heat. With power_kw, the smaller holds")
    available: tuple[Hours, ...] = parameter((), "Hours with waste heat. They are in local standard time. Unset: all")

    def check(self) -> None:
        super().check()
        if self.constant_c is None and self.monthly_c is None and self.measured is None:
            raise SettingError("constant_c", "is missing. Give it, or monthly_c, or a measured series.")
        if all(each is None for each in (self.flow_m3_per_h, self.measured_flow, self.power_kw, self.measured_power)):
            raise SettingError("flow_m3_per_h", "is missing. Give it, or power_kw, measured_flow or measured_power.")

    def setup(self, site: Site) -> None:
        super().setup(site)
        is_available = np.ones(len(site.times), dtype=bool)
        if self.available:
            calendar = calendar_at(site)
            is_available = np.logical_or.reduce([hours.within(calendar) for hours in self.available])
        flow_m3_per_s = is_available * (
            UNLIMITED if self.flow_m3_per_h is None else self.flow_m3_per_h / SECONDS_PER_HOUR
        )
        if self.measured_flow:
            flow_m3_per_s = np.minimum(
                flow_m3_per_s, measured_at(site, self.measured_flow, is_available, "measured_flow")
            )
        power_w = is_available * (UNLIMITED if self.power_kw is None else self.power_kw * 1e3)
        if self.measured_power:
            power_w = np.minimum(power_w, measured_at(site, self.measured_power, is_available, "measured_power"))
        site.feed("most_m3_per_s", flow_m3_per_s)
        site.feed("most_w", power_w)
