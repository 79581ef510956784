"""A demand for cooling that is known beforehand."""

from hpsim.components.common.loads import Cooled, count_cold
from hpsim.components.common.profile import Profile
from hpsim.engine.fields import parameter, series
from hpsim.engine.site import Site
from hpsim.engine.uses import ask
from hpsim.errors import SettingError
from hpsim.series.kinds import CoolingSeries

# Assumed.
USUAL_RISE_K = 5.0


class CoolingLoad(Profile, Cooled):
    """A demand for cooling given as monthly totals, each spread over its month's days in the season, or as measured."""

    monthly_kwh: tuple[float, ...] | None = parameter(
        None, "Cooling in each month. Start with January", min_length=12, max_length=12
    )
    measured: CoolingSeries | None = parameter(
        None, "Measured load. A table of power, of energy by interval, or of meter readings"
    )
    supply_c: float = parameter(
        15.0, "Supply temperature wanted. The default suits chilled beams, and 7 fan coils (assumed)", ge=2, le=30
    )
    return_c: float = parameter(None, "Return temperature. Unset: 5 K higher (assumed)", ge=2, le=50)

    wanted_w: float = series("The demand")

    def check(self) -> None:
        super().check()
        if self.return_c is not None and self.return_c <= self.supply_c:
            raise SettingError("return_c", f"must be above supply_c, {self.supply_c:g}.")

    def setup(self, site: Site) -> None:
        if self.return_c is None:
            self.return_c = self.supply_c + USUAL_RISE_K
        site.feed("wanted_w", self.profile_w(site))

    def evaluate(self, dt: float) -> None:
        ask(self.cold, self.wanted_w, self.supply_c, self.return_c)

    def advance(self, dt: float) -> None:
        count_cold(self, self.wanted_w)
