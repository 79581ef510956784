"""A heat demand that is known beforehand."""

from typing import Literal

import numpy as np

from hpsim.components.common.loads import COLD_WATER_C, Load
from hpsim.components.common.measured import measured_at
from hpsim.components.common.profile import Profile
from hpsim.documents.words import say
from hpsim.engine.fields import internal, parameter, series
from hpsim.engine.ports import ROUNDING
from hpsim.engine.site import Site
from hpsim.engine.uses import add_up, ask
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.kinds import PowerSeries, SupplySeries
from hpsim.tables.hours import MOSTLY
from hpsim.units import HOURS_PER_DAY, HOURS_PER_YEAR

# Assumed.
USUAL_DROP_K = 10.0

WEEK_H = 7 * HOURS_PER_DAY
NO_PEAKS = say(
    "Each total is spread evenly over its days, so the load has no peaks in cold weather. Peak power, backup heat and "
    "demand charges come out too low. If the load follows the weather, use a billed_load."
)
NOT_CORRECTED = say(
    "The totals are used as they are, and are not corrected to the weather of the run. If their year was mild, the "
    "heat is too low. A billed_load corrects bills to the weather."
)


class LoadProfile(Profile, Load):
    """A heat demand given as monthly totals, each spread over its month's days in the season, or as measured."""

    type_label = "Heat load"

    measured: PowerSeries | None = parameter(
        None, "Measured load. A table of power, of energy or fuel by interval, or of meter readings"
    )
    measured_hot_water: PowerSeries | None = parameter(
        None, "Measured hot water. It comes on top of the load, and is made at hot_water_c"
    )
    supply_c: float = parameter(45.0, "Supply temperature wanted (assumed)", ge=10, le=120)
    return_c: float = parameter(None, "Return temperature. Unset: 10 K lower (assumed)", ge=0, le=120)
    measured_supply: SupplySeries | None = parameter(
        None, "Measured supply temperature. It replaces supply_c in each hour, and the return follows it"
    )
    serves: Literal["heating", "hot_water"] = parameter("heating", "Use of the heat. Hot water is made at supply_c")
    hot_water_kwh: float = parameter(
        0.0, "Hot water in a year. It is a part of the heat given, and is taken as the base load", ge=0, le=1e12
    )
    hot_water_c: float = parameter(55.0, "Hot water temperature (assumed)", ge=25, le=95)
    cold_water_c: float = parameter(COLD_WATER_C, "Cold water temperature (assumed)", ge=0, le=24)

    wanted_w: float = series("The demand")
    wanted_c: float = series("The supply temperature")
    tap_w: float = series("The part of the demand that is hot water")
    tap_c: float = internal("Temperature of the hot water, or zero without any")

    def check(self) -> None:
        super().check()
        if self.return_c is not None and self.return_c >= self.supply_c:
            raise SettingError("return_c", f"must be below supply_c, {self.supply_c:g}.")
        if self.serves == "hot_water" and (self.hot_water_kwh or self.return_c is not None):
            key = "hot_water_kwh" if self.hot_water_kwh else "return_c"
            raise SettingError(key, "has no place in a load that is all hot water, from cold_water_c. Remove it.")
        if self.measured_hot_water and (self.hot_water_kwh or self.serves == "hot_water"):
            raise SettingError("measured_hot_water", "has no place beside hot_water_kwh or serves. Remove one of them.")
        if self.serves == "hot_water" and self.measured_supply:
            raise SettingError("measured_supply", "has no place in a load that is all hot water. Give supply_c.")
        if self.serves == "hot_water" and self.supply_c <= self.cold_water_c:
            raise SettingError("supply_c", f"must be above cold_water_c, {self.cold_water_c:g}.")

    def setup(self, site: Site) -> None:
        if self.return_c is None:
            self.return_c = self.supply_c - USUAL_DROP_K
        wanted_w = self.profile_w(site)
        if self.serves == "heating" and self._has_only_totals():
            site.note(NO_PEAKS)
            if self.measured and not _is_on_its_dates(self.measured, site):
                site.warn(NOT_CORRECTED)
        if self.measured_supply:
            site.feed("wanted_c", measured_at(site, self.measured_supply, wanted_w > 0.0, "measured_supply"))
        else:
            site.feed("wanted_c", np.full(len(wanted_w), self.supply_c))
        tap_w = np.zeros(len(wanted_w))
        if self.serves == "hot_water":
            tap_w = wanted_w
            self.tap_c = self.supply_c
        elif self.hot_water_kwh:
            tap_w = np.minimum(wanted_w, self._base_w(wanted_w))
            self.tap_c = self.hot_water_c
        elif self.measured_hot_water:
            tap_w = measured_at(site, self.measured_hot_water, key="measured_hot_water")
            wanted_w = wanted_w + tap_w
            self.tap_c = self.hot_water_c
        site.feed("wanted_w", wanted_w)
        site.feed("tap_w", tap_w)

    def _has_only_totals(self) -> bool:
        """Tell whether the demand is known only by the week or more."""
        return self.measured is None or bool(np.nanmedian(self.measured.readings.step_h) >= WEEK_H)

    def _base_w(self, wanted_w: Vector) -> float:
        """Return the power below which the demand adds up to the year's hot water."""
        levels_w = np.sort(np.append(wanted_w, 0.0))
        below_wh = np.cumsum(levels_w) + levels_w * np.arange(len(wanted_w), -1, -1)
        years = len(wanted_w) / HOURS_PER_YEAR
        if abs(years - round(years)) < 0.01 * years:
            years = round(years)  # leap days add no hot water
        if self.hot_water_kwh * 1e3 * years > below_wh[-1] * (1.0 + ROUNDING):
            raise SettingError(
                "hot_water_kwh", f"is more than the load's {below_wh[-1] / 1e3 / years:.0f} kWh. Lower it."
            )
        return float(np.interp(self.hot_water_kwh * 1e3 * years, below_wh, levels_w))

    def evaluate(self, dt: float) -> None:
        return_c = self.return_c + (self.wanted_c - self.supply_c)
        ask(self.heat.heating, self.wanted_w - self.tap_w, self.wanted_c, return_c)
        ask(self.heat.hot_water, self.tap_w, self.tap_c, self.cold_water_c)
        add_up(self.heat)


def _is_on_its_dates(series: PowerSeries, site: Site) -> bool:
    """Tell whether the run has the weather of the time in which a series was measured."""
    if site.dates is None or series.readings.typical:
        return False
    return bool(site.dates[site.period or slice(None)].isin(series.hours(series.readings).index).mean() > MOSTLY)
