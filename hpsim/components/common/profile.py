"""A demand that is known beforehand: as monthly totals, or as measured."""

import calendar

import numpy as np

from hpsim.components.common.measured import measured_at
from hpsim.components.common.season import WHOLE_YEAR, in_season, months_of
from hpsim.engine.component import Component
from hpsim.engine.fields import parameter
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.kinds import EnergySeries


class Profile(Component):
    """Each month's total is spread over its days in the season."""

    monthly_kwh: tuple[float, ...] | None = parameter(
        None, "Heat in each month. Start with January", min_length=12, max_length=12
    )
    measured: EnergySeries | None = parameter(
        None, "Measured load. A table of power, of energy by interval, or of meter readings"
    )
    season: tuple[str, ...] = parameter(
        WHOLE_YEAR, "Season. The first and last day with a demand, as month and day", min_length=2, max_length=2
    )
    by_hour: tuple[float, ...] | None = parameter(
        None,
        "Use by hour of the day. It goes with monthly_kwh, on any scale. Unset: even",
        min_length=24,
        max_length=24,
    )

    def check(self) -> None:
        for key in ("monthly_kwh", "by_hour") if self.measured else ():
            if getattr(self, key) is not None:
                raise SettingError(key, "has no place beside measured. Remove one of them.")
        if self.monthly_kwh is None and self.measured is None:
            raise SettingError("monthly_kwh", "is missing. Give twelve monthly totals, or a measured series.")
        if self.by_hour is not None and (min(self.by_hour) < 0 or max(self.by_hour) == 0):
            raise SettingError("by_hour", "must have no negative value, and one above zero.")
        months = months_of(self.season)
        for month, kwh in enumerate(self.monthly_kwh or (), 1):
            if not 0 <= kwh <= 1e12:
                raise SettingError("monthly_kwh", f"has {kwh:g} for {calendar.month_name[month]}. Give 0 to 1e12.")
            if kwh and month not in months:
                raise SettingError(
                    "monthly_kwh",
                    f"has {kwh:g} for {calendar.month_name[month]}, outside the season. Make it 0, or widen season.",
                )

    def profile_w(self, site: Site) -> Vector:
        """Return the demand in each hour."""
        if self.measured:
            return measured_at(site, self.measured, in_season(site.times, self.season))
        return self._spread_w(site)

    def _spread_w(self, site: Site) -> Vector:
        weights = in_season(site.times, self.season) * np.resize(self.by_hour or 1.0, len(site.times))
        # A year that starts within a month has that month's days at both of its ends.
        first = site.times[0]
        times = site.times
        before_start = (site.months < first.month) | ((site.months == first.month) & (times.day < first.day))
        period = 12 * (times.year.to_numpy() - first.year - before_start) + site.months - 1
        totals = np.bincount(period, weights)[period]
        return np.array(self.monthly_kwh)[site.months - 1] * 1e3 * weights / np.where(totals > 0, totals, 1.0)
