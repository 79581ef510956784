"""How a building is used, hour by hour: its set points, internal gains and ventilation."""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from hpsim.catalogue.use import Use
from hpsim.components.common.measured import measured_at
from hpsim.components.common.season import dates_of
from hpsim.engine.component import Component
from hpsim.engine.fields import parameter
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.days import within
from hpsim.physics.fluids.air import AIR_DENSITY_KG_PER_M3, AIR_HEAT_CAPACITY_J_PER_KG_K
from hpsim.physics.kernel import Vector
from hpsim.series.kinds import AirSeries, GainSeries
from hpsim.units import HOURS_PER_DAY, SECONDS_PER_HOUR

Mask = npt.NDArray[np.bool_]

WHOLE_DAY = (0, HOURS_PER_DAY)
SET_POINT_LIMITS_C = (0.0, 35.0)
# Assumed: windows are opened this far below the set point for cooling.
AIRING_MARGIN_K = 2.0
_PAIR = {"min_length": 2, "max_length": 2}


class AirFlows(NamedTuple):
    """The air that always comes in, its mean temperature, and the further outdoor air that may cool the building."""

    ventilation_w_per_k: Vector
    supply_air_c: Vector
    most_airing_w_per_k: Vector


class Occupancy(Component):
    """The settings of a building's use. Hours are from and to, in standard time, and may run over midnight."""

    use: Use | None = parameter(None, "Kind of use. It fills in typical figures. Unset: with an age, a dwelling")
    use_hours: tuple[int, ...] = parameter(None, "Hours in use. From and to, such as [7, 18]. Unset: by use", **_PAIR)
    use_days: int = parameter(None, "Days in use each week. They count from Monday. Unset: by use", ge=1, le=7)
    heating_c: float = parameter(20.0, "Set point for heating", ge=5, le=35)
    setback_c: float = parameter(
        None, "Lowered set point. It holds in setback_hours and on days out of use. Unset: none", ge=0, le=35
    )
    setback_hours: tuple[int, ...] = parameter((22, 6), "Hours with the lowered set point. From and to", **_PAIR)
    heating_by_hour_c: tuple[float, ...] | None = parameter(
        None, "Heating set point by hour of the day. Start at midnight", min_length=24, max_length=24
    )
    heating_limit_c: float = parameter(
        None, "Heating limit. A day with a warmer mean has no space heating. Unset: none", ge=-10, le=40
    )
    cooling_c: float = parameter(26.0, "Set point for cooling. Above it, the room counts as too warm", ge=5, le=60)
    cooling_hours: tuple[int, ...] = parameter(
        None, "Hours with cooling. From and to, on days in use. Unset: the hours in use", **_PAIR
    )
    gains_w_per_m2: float = parameter(None, "Internal gains while in use. Unset: by use", ge=0, le=2000)
    idle_gains_w_per_m2: float = parameter(None, "Internal gains at other times. Unset: by use", ge=0, le=2000)
    measured_gains: GainSeries | None = parameter(None, "Measured gains. They come on top, as from a test's heaters")
    gains_radiant_share: float = parameter(0.5, "Radiant share of the gains", ge=0, le=1)
    ventilation_per_h: float = parameter(None, "Air changes by ventilation while in use. Unset: by use", ge=0, le=100)
    heat_recovery: float = parameter(
        None, "Heat recovery of the ventilation. A warm room bypasses it. Unset: by age", ge=0, le=0.99
    )
    measured_supply_air: AirSeries | None = parameter(None, "Measured supply air. It takes the place of heat recovery")
    infiltration_per_h: float = parameter(None, "Air changes through leaks. Unset: by age", ge=0, le=100)
    airing_per_h: float = parameter(
        None, "Most air changes by airing. Open windows or a night fan cool a warm room. Unset: by use", ge=0, le=100
    )
    airing_hours: tuple[int, ...] = parameter(WHOLE_DAY, "Hours with airing. From and to", **_PAIR)
    airing_above_c: float = parameter(
        None, "Room temperature at which airing starts. Unset: 2 K below cooling_c", ge=-100, le=60
    )
    blinds: float = parameter(
        None, "Share of the sun that blinds keep off. They are drawn in summer sun. Unset: by use", ge=0, le=1
    )

    def check_occupancy(self) -> None:
        """Refuse hours and set points that cannot be."""
        for key in ("use_hours", "setback_hours", "cooling_hours", "airing_hours"):
            start, end = getattr(self, key) or WHOLE_DAY
            if not (0 <= start < HOURS_PER_DAY and 0 <= end <= HOURS_PER_DAY) or start == end:
                raise SettingError(key, "must be two different hours from 0 to 24, such as [7, 18] or [22, 6].")
        coldest_c, warmest_c = SET_POINT_LIMITS_C
        if self.heating_by_hour_c and not all(coldest_c <= each <= warmest_c for each in self.heating_by_hour_c):
            raise SettingError("heating_by_hour_c", f"must have values from {coldest_c:g} to {warmest_c:g}.")
        if self.setback_c is not None and self.setback_c > self.highest_set_point_c():
            raise SettingError("setback_c", f"must be at most the set point, {self.highest_set_point_c():g}.")
        if self.cooling_c < self.highest_set_point_c():
            raise SettingError("cooling_c", f"must be at least the heating set point, {self.highest_set_point_c():g}.")
        if self.measured_supply_air and self.heat_recovery:
            raise SettingError("heat_recovery", "has no place beside measured_supply_air. Remove one of them.")

    def complete_occupancy(self) -> None:
        """Fill in what follows from the other settings."""
        if self.cooling_hours is None:
            self.cooling_hours = self.use_hours
        if self.airing_above_c is None:
            self.airing_above_c = self.cooling_c - AIRING_MARGIN_K

    def highest_set_point_c(self) -> float:
        """Return the warmest that the heating keeps the room."""
        return max(self.heating_by_hour_c or [self.heating_c])

    def open_days(self, site: Site) -> Mask:
        """Tell which hours lie on a day in use."""
        if self.use_days == 7:
            return np.ones(len(site.times), dtype=bool)
        return dates_of(site).day_of_week.to_numpy() < self.use_days

    def set_points_c(self, open_days: Mask) -> Vector:
        """Return the set point for heating in each hour."""
        usual_c = np.tile(self.heating_by_hour_c or [self.heating_c] * HOURS_PER_DAY, len(open_days) // HOURS_PER_DAY)
        if self.setback_c is None:
            return usual_c
        return np.where(within(self.setback_hours, len(open_days)) | ~open_days, self.setback_c, usual_c)

    def gains_by_hour_w(self, site: Site, in_use: Mask, floor_m2: float) -> Vector:
        """Return the heat from people and appliances in each hour."""
        gains_w = floor_m2 * np.where(in_use, self.gains_w_per_m2, self.idle_gains_w_per_m2)
        if self.measured_gains:
            return gains_w + measured_at(site, self.measured_gains, key="measured_gains")
        return gains_w

    def air_flows(self, site: Site, in_use: Mask, volume_m3: float) -> AirFlows:
        """Return each hour's flows of air. Heat recovery acts as a smaller flow, as in ISO 13790."""
        one_change_w_per_k = volume_m3 * AIR_DENSITY_KG_PER_M3 * AIR_HEAT_CAPACITY_J_PER_KG_K / SECONDS_PER_HOUR
        fans_w_per_k = one_change_w_per_k * self.ventilation_per_h * in_use
        recovered_w_per_k = fans_w_per_k * (0.0 if self.measured_supply_air else self.heat_recovery)
        total_w_per_k = fans_w_per_k - recovered_w_per_k + one_change_w_per_k * self.infiltration_per_h
        supply_c = site.weather["air_temperature_c"]
        if self.measured_supply_air:
            warmed_k = measured_at(site, self.measured_supply_air, key="measured_supply_air") - supply_c
            supply_c = supply_c + warmed_k * fans_w_per_k / np.where(total_w_per_k > 0, total_w_per_k, 1.0)
        airing_w_per_k = one_change_w_per_k * self.airing_per_h * within(self.airing_hours, len(in_use))
        return AirFlows(total_w_per_k, supply_c, recovered_w_per_k + airing_w_per_k)
