"""Dwellings with radiators and hot water (Morawetz 1982, section 5.2)."""

import numpy as np
import pandas as pd

from hpsim.catalogue.use import Use
from hpsim.components.common.hours import LivedIn, Stretch, ask_with_circulation, felt_in, levels_of
from hpsim.components.common.loads import DAYS_IN_MONTH
from hpsim.documents.words import say
from hpsim.engine.fields import parameter, series
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.days import daily_mean
from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY

LEAP_DAY = 229  # as month and day


class HouseLoad(LivedIn):
    """Dwellings that need space heating and hot water. The defaults are the standard dwelling of R107:1982."""

    type_label = "Dwellings"
    _either_or = (("heating_kwh", "heat_loss_w_per_k"),)

    dwellings: int = parameter(1, "Number of dwellings", ge=1, le=1_000_000)
    heat_loss_w_per_k: float = parameter(100.0, "Heat loss of one dwelling", ge=0, le=1e7)
    heating_kwh: float | None = parameter(
        None,
        "Space heating of one dwelling in a year. It is for the weather's mean year, and replaces heat_loss_w_per_k",
        ge=0,
        le=1e10,
    )
    balance_c: float = parameter(
        17.0, "Balance temperature. At this outdoor temperature, free heat covers the loss", ge=5, le=30
    )
    heating_limit_c: float = parameter(
        11.0, "Heating limit. A day with a warmer mean has no space heating", ge=-10, le=40
    )
    hot_water_kwh: float = parameter(5000.0, "Hot water of one dwelling in a year. Losses are included", ge=0, le=1e9)
    use: Use | None = parameter(
        None, "Kind of use. It gives real hours: a weekly pattern, a lag, draws and circulation. Unset: even hours"
    )

    heating_w: float = series("Space heating")

    def check(self) -> None:
        super().check()
        for key in ("lag_h", "circulation_share", "circulation_return_c", "seed"):
            if self.use is None and getattr(self, key) is not None:
                raise SettingError(key, 'goes with real hours. Add use = "dwelling", or remove it.')

    def setup(self, site: Site) -> None:
        if self.heating_kwh is not None:
            self._find_heat_loss(site)
        deficit_k = self._deficit_k(site.weather["air_temperature_c"])
        heating_k = deficit_k
        self.feed_hot_water(site, self.dwellings * self.hot_water_kwh)
        if self.use:
            self.complete_hours(self.use, self.dwellings)
            deficit_k, heating_k = self._real_deficits_k(site, self.use, float(deficit_k.sum()))
            self.feed_draws(site, self.use, float(site.fed["hot_water_w"].mean()), self.dwellings)
        site.feed("heating_w", self.dwellings * self.heat_loss_w_per_k * heating_k)
        self.feed_supply_curve(site, deficit_k / (self.balance_c - self.design_outdoor_c))

    def _real_deficits_k(self, site: Site, use: Use, degree_hours: float) -> tuple[Vector, Vector]:
        """Return the deficit with the building's lag, and the same with the weekly pattern, scaled to a sum."""
        hours = Stretch.of(site)
        is_heated = daily_mean(hours.air_c) <= self.heating_limit_c
        deficit_k = np.maximum(self.balance_c - felt_in(hours, self.lag_h), 0.0) * is_heated
        heating_k = deficit_k * levels_of(use, hours).heating
        return deficit_k, heating_k * (degree_hours / heating_k.sum() if heating_k.any() else 0.0)

    def _deficit_k(self, air_c: Vector) -> Vector:
        """Return how far each hour of whole days is below the balance temperature, on the days that are heated."""
        return np.maximum(self.balance_c - air_c, 0.0) * (daily_mean(air_c) <= self.heating_limit_c)

    def _find_heat_loss(self, site: Site) -> None:
        assert site.whole_air_c is not None and self.heating_kwh is not None
        degree_hours = self._mean_year_degree_hours(site.whole_air_c)
        if degree_hours == 0 < self.heating_kwh:
            raise SettingError(
                "heating_kwh", "cannot be met: no day of the weather is below heating_limit_c. Raise that."
            )
        self.heat_loss_w_per_k = self.heating_kwh * 1e3 / degree_hours if self.heating_kwh else 0.0
        site.note(
            say(
                "{kwh:,.0f} kWh of space heating a year gives a heat loss of {loss:,.0f} W/K for each dwelling.",
                kwh=self.heating_kwh,
                loss=self.heat_loss_w_per_k,
            )
        )

    def _mean_year_degree_hours(self, air_c: pd.Series) -> float:
        first = -air_c.index[0].hour % HOURS_PER_DAY
        end = first + (len(air_c) - first) // HOURS_PER_DAY * HOURS_PER_DAY
        days = air_c.index[first:end:HOURS_PER_DAY]
        by_day = self._deficit_k(air_c.to_numpy()[first:end]).reshape(-1, HOURS_PER_DAY).sum(axis=1)
        # Each day of the calendar counts once, however many years have it. A leap day counts as often as it comes.
        dates = 100 * days.month.to_numpy() + days.day.to_numpy()
        years = np.bincount(dates[dates != LEAP_DAY], minlength=LEAP_DAY + 1)
        if np.count_nonzero(years) < sum(DAYS_IN_MONTH):
            raise SettingError(
                "heating_kwh", "needs a whole year of weather, to share it between the days. Give heat_loss_w_per_k."
            )
        years[LEAP_DAY] = years[LEAP_DAY - 1]
        return float((by_day / years[dates]).sum())

    def evaluate(self, dt: float) -> None:
        ask_with_circulation(self, self.heating_w)
