"""Groundwater that is pumped from one well, through a heat exchanger, and back into another."""

import numpy as np

from hpsim.components.common.ground import usual_ground_c
from hpsim.components.common.water_stream import HOTTEST_STREAM_C, UNLIMITED, WaterStream
from hpsim.documents.words import say
from hpsim.engine.fields import REQUIRED, caution, parameter
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.units import SECONDS_PER_HOUR


def _beyond_permit(trace: Trace) -> str | None:
    pumped_m3, permitted_m3 = trace.hours("water_m3_per_h"), trace.component.permitted_m3_per_year
    if permitted_m3 is None or not pumped_m3 > permitted_m3:
        return None
    return say(
        "It pumps {pumped:,.0f} m³ a year, and {permitted:,.0f} m³ are permitted. Lower flow_m3_per_h, or raise the "
        "heat pump's brine_drop_k.",
        pumped=pumped_m3,
        permitted=permitted_m3,
    )


class Groundwater(WaterStream):
    """A pair of wells with a pump and a heat exchanger. It gives heat and cooling, within the limits of its permit.

    Without constant_c, monthly_c or measured, the water is as warm as the air is on average.
    """

    flow_m3_per_h: float = parameter(REQUIRED, "Permitted flow. The pump takes less if that is enough", gt=0, le=1e6)
    permitted_m3_per_year: float = parameter(
        None, "Permitted water in a year. More gives a warning. Unset: no limit", gt=0, le=1e12
    )
    max_change_k: float = parameter(6.0, "Largest change of the water's temperature (assumed)", gt=0, le=100)
    max_return_c: float = parameter(20.0, "Warmest water returned (assumed)", ge=0, le=HOTTEST_STREAM_C)
    head_m: float = parameter(20.0, "Head of the well pump. It includes lift and friction (assumed)", ge=0, le=1000)

    beyond_permit = caution(_beyond_permit)

    def temperatures_c(self, site: Site) -> Vector:
        if self.constant_c is None and self.monthly_c is None and self.measured is None:
            self.constant_c = usual_ground_c(site)
            if self.constant_c <= self.min_return_c:
                raise SettingError(
                    "constant_c",
                    f"is missing, and the air's mean of {self.constant_c:.1f} °C is not above min_return_c. Give the "
                    "well's own temperature. Under snow it is some kelvin above that of the air.",
                )
            template = "Its water is taken to be at {mean_c:.1f} °C, the air's mean. Set constant_c if you know it."
            site.note(say(template, mean_c=self.constant_c))
        return super().temperatures_c(site)

    def setup(self, site: Site) -> None:
        super().setup(site)
        site.feed("most_m3_per_s", np.full(len(site.times), self.flow_m3_per_h / SECONDS_PER_HOUR))
        site.feed("most_w", np.full(len(site.times), UNLIMITED))
