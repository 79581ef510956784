"""Electricity that is not the heating plant's."""

from hpsim.catalogue.use import USES, Use
from hpsim.components.common.measured import measured_at
from hpsim.documents.words import say
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, output, parameter, series
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.kinds import ElectricitySeries
from hpsim.units import HOURS_PER_YEAR


class ElectricLoad(Component):
    """The household's or the building's other electricity, behind the same meter. It needs no connection lines.

    Give a year's use, which follows the usual pattern of such a building, or a measured series.
    """

    type_label = "Other electricity"
    longest_step_h = 1

    annual_kwh: float = parameter(
        None, "Electricity in a year. A measured series is scaled to it. Unset: by use (assumed)", ge=0, le=1e12
    )
    use: Use = parameter(None, "Use of the building. It gives the pattern. Unset: dwelling")
    measured: ElectricitySeries | None = parameter(
        None, "Measured electricity. A table of power, of energy by interval, or of meter readings"
    )

    wanted_w: float = series("The demand")

    power_w: float = output("Other electricity", account="other_electricity")

    electricity_kwh = figure("Electricity", lambda trace: trace.kwh("power_w"))
    peak_demand_kw = figure("Peak demand", lambda trace: trace.highest("power_w") / 1e3)

    def check(self) -> None:
        if self.measured and self.use:
            raise SettingError("use", "has no place beside measured. Remove one of them.")

    def setup(self, site: Site) -> None:
        levels = measured_at(site, self.measured) if self.measured else self._usual_levels(site)
        if self.annual_kwh is None:
            site.feed("wanted_w", levels)
            return
        if self.annual_kwh and not levels.any():
            raise SettingError("annual_kwh", "cannot be met, since the measured series is zero. Remove one of them.")
        years = len(levels) / HOURS_PER_YEAR
        years = round(years) if abs(years - round(years)) < 0.01 * years else years  # a leap day adds nothing
        site.feed("wanted_w", levels * (self.annual_kwh * 1e3 * years / (levels.sum() or 1.0)))

    def _usual_levels(self, site: Site) -> Vector:
        self.use = self.use or "dwelling"
        if self.annual_kwh is None:
            self.annual_kwh = USES[self.use].electricity_kwh
            site.note(say("It is assumed to use {kwh:,.0f} kWh a year. Set annual_kwh.", kwh=self.annual_kwh))
        return USES[self.use].electricity.on(site.times if site.dates is None else site.dates)

    def prepare(self, dt: float) -> None:
        self.power_w = self.wanted_w
