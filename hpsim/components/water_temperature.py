"""Open water whose temperature is given."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hpsim.components.common.measured import measured_at
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, inflow, output, parameter, series
from hpsim.engine.ports import WaterBody
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.series.kinds import WARMEST_WATER_C, WaterSeries

Liquid = Annotated[float, Field(ge=0, le=WARMEST_WATER_C)]


class WaterTemperature(Component):
    """A lake or river with a known temperature, the same at all depths, and so large that taking heat does not cool it.

    Give one of constant_c, monthly_c and measured.
    """

    type_label = "Open water"

    water = WaterBody()

    constant_c: float = parameter(None, "Water temperature all year", ge=0, le=WARMEST_WATER_C)
    monthly_c: tuple[Liquid, ...] = parameter(
        None, "Water temperature by month. Start with January", min_length=12, max_length=12
    )
    measured: WaterSeries | None = parameter(
        None, "Measured water temperature. A table of times and temperatures, perhaps at several depths"
    )
    colder_k: float = parameter(
        0.0, "Margin on the water's temperature. Collectors and intakes meet water this much colder", ge=0, le=10
    )

    given_c: float = series("The temperature given")

    temperature_c: float = output("Water temperature")
    heat_w: float = inflow("Heat taken from the water")

    heat_kwh = figure("Heat taken", lambda trace: trace.kwh("heat_w"))
    lowest_temperature_c = figure("Coldest water", lambda trace: trace.lowest("temperature_c"))
    max_temperature_c = figure("Warmest water", lambda trace: trace.highest("temperature_c"))

    def check(self) -> None:
        given = [key for key in ("constant_c", "monthly_c", "measured") if getattr(self, key) is not None]
        if not given:
            raise SettingError("monthly_c", "is missing. Give it, or constant_c, or a measured series.")
        if len(given) > 1:
            raise SettingError(given[0], f"has no place beside {given[1]}. Remove one of them.")

    def setup(self, site: Site) -> None:
        if self.measured:
            site.feed("given_c", np.maximum(measured_at(site, self.measured), 0.0))
        else:
            site.feed("given_c", np.array(self.monthly_c or [self.constant_c] * 12)[site.months - 1])

    def evaluate(self, dt: float) -> None:
        self.temperature_c = self.given_c
        for taker in range(len(self.water.temperature_c)):
            self.water.temperature_c[taker] = max(self.temperature_c - self.colder_k, 0.0)

    def advance(self, dt: float) -> None:
        self.heat_w = 0.0
        for taker in range(len(self.water.heat_w)):
            self.heat_w += self.water.heat_w[taker]
