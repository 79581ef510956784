"""What a building is used for, and what is typical of each use: its hours, heat, hot water and electricity.

The patterns are round figures. Those of schools, kindergartens and care homes follow Norwegian buildings (Lien and
others, SINTEF, project COFACTOR), and the office's heat follows a building in Tartu (Gren Tartu and the University of
Tartu). The dwelling's hot water follows forty flats in Örebro (AFRY), and its electricity the German profile H25
(BDEW). All else is assumed.
"""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hpsim.physics.kernel import Vector
from hpsim.units import HOURS_PER_DAY

Use = Literal["dwelling", "office", "school", "kindergarten", "care_home"]

WORKING_DAYS = 5
EVEN_YEAR = (1.0,) * 12


class Pattern(NamedTuple):
    """A load on any scale. A day is given by the hours at which its level changes, in standard time."""

    weekday: dict[int, float]
    weekend: dict[int, float]
    months: tuple[float, ...] = EVEN_YEAR

    def week(self) -> Vector:
        """Return the 168 hours from Monday, with a mean of one.

        >>> Pattern({0: 1.0, 12: 3.0}, {0: 2.0}).week()[[0, 12, 167]].tolist()
        [0.5, 1.5, 1.0]
        """
        days = [self.weekday] * WORKING_DAYS + [self.weekend] * 2
        levels = np.concatenate([np.repeat(list(day.values()), np.diff([*day, HOURS_PER_DAY])) for day in days])
        return levels / levels.mean()

    def on(self, times: pd.DatetimeIndex) -> Vector:
        """Return a level for each of some hours. Over a year, their mean is close to one."""
        hour_of_week = HOURS_PER_DAY * times.day_of_week.to_numpy() + times.hour.to_numpy()
        return self.week()[hour_of_week] * np.array(self.months)[times.month.to_numpy() - 1] / np.mean(self.months)


class Rooms(NamedTuple):
    """What a ``building`` takes for the settings of these names that are left unset."""

    use_hours: tuple[int, int]
    use_days: int
    gains_w_per_m2: float
    idle_gains_w_per_m2: float
    ventilation_per_h: float
    airing_per_h: float
    blinds: float
    hot_water_kwh_per_m2: float


class OfUse(NamedTuple):
    """All that is typical of one use."""

    rooms: Rooms
    heating: Pattern  # at one outdoor temperature: ventilation and night setback make it
    hot_water: Pattern  # the draws, without circulation
    electricity: Pattern
    electricity_kwh: float  # for lights, appliances and fans in a year, in one dwelling or a usual building
    hot_water_share: float  # of a year's heat, with circulation
    circulation_share: float  # of that, where the building has circulation


_TERMS = (1.1, 1.05, 1.1, 1.0, 1.0, 0.9, 0.55, 0.9, 1.1, 1.05, 1.15, 1.0)
_HOLIDAYS = (1.1, 1.05, 1.1, 1.0, 1.0, 0.95, 0.75, 0.9, 1.0, 1.05, 1.1, 1.0)
_TAPS_AT_HOME = (1.15, 1.15, 1.12, 1.06, 1.0, 0.85, 0.68, 0.78, 0.94, 1.04, 1.11, 1.12)
_TAPS_BY_DAY = {0: 0.05, 7: 1.5, 8: 2.5, 11: 3.5, 13: 2.5, 16: 1.0, 18: 0.3, 21: 0.05}

USES: dict[Use, OfUse] = {
    "dwelling": OfUse(
        Rooms((0, 24), 7, 4.0, 2.0, 0.45, 1.0, 0.5, 20.0),
        heating=Pattern({0: 0.95, 5: 1.08, 9: 1.0, 22: 0.95}, {0: 0.95, 6: 1.08, 10: 1.0, 22: 0.95}),
        hot_water=Pattern(
            {0: 0.35, 1: 0.05, 5: 0.35, 6: 1.1, 9: 0.9, 16: 1.25, 18: 1.8, 20: 2.25, 22: 1.5, 23: 0.85},
            {0: 0.45, 2: 0.05, 7: 0.5, 9: 1.45, 13: 1.2, 18: 1.8, 20: 2.25, 22: 1.5, 23: 0.85},
            _TAPS_AT_HOME,
        ),
        electricity=Pattern(
            {0: 0.7, 1: 0.6, 5: 0.7, 6: 0.9, 11: 1.0, 16: 1.1, 17: 1.3, 18: 1.45, 21: 1.25, 22: 1.1, 23: 0.85},
            {0: 0.75, 1: 0.65, 7: 0.85, 8: 1.05, 9: 1.25, 11: 1.4, 14: 1.25, 17: 1.45, 21: 1.25, 22: 1.1, 23: 0.9},
            (1.15, 1.1, 1.02, 0.98, 0.92, 0.9, 0.9, 0.89, 0.91, 0.99, 1.09, 1.15),
        ),
        electricity_kwh=2500.0,
        hot_water_share=0.25,
        circulation_share=0.2,
    ),
    "office": OfUse(
        Rooms((7, 18), 5, 20.0, 2.0, 2.0, 0.0, 0.5, 3.0),
        heating=Pattern({0: 1.0, 5: 1.3, 7: 2.1, 10: 2.0, 17: 1.4, 19: 1.0}, {0: 1.0}),
        hot_water=Pattern(_TAPS_BY_DAY, {0: 0.05}, _HOLIDAYS),
        electricity=Pattern({0: 1.0, 6: 1.6, 7: 2.3, 8: 2.8, 16: 2.3, 17: 1.7, 18: 1.2, 20: 1.0}, {0: 1.0}, _HOLIDAYS),
        electricity_kwh=210_000.0,
        hot_water_share=0.08,
        circulation_share=0.5,
    ),
    "school": OfUse(
        Rooms((7, 17), 5, 20.0, 1.0, 3.0, 0.5, 0.5, 8.0),
        heating=Pattern({0: 1.0, 5: 1.4, 6: 2.0, 10: 1.85, 17: 1.4, 21: 1.0}, {0: 1.0}),
        hot_water=Pattern(_TAPS_BY_DAY, {0: 0.05, 10: 0.3, 18: 0.05}, _TERMS),
        electricity=Pattern(
            {0: 1.1, 5: 1.5, 6: 2.2, 7: 2.8, 8: 3.4, 14: 2.8, 16: 2.0, 17: 1.4, 20: 1.1}, {0: 1.0}, _TERMS
        ),
        electricity_kwh=250_000.0,
        hot_water_share=0.1,
        circulation_share=0.5,
    ),
    "kindergarten": OfUse(
        Rooms((7, 17), 5, 15.0, 1.0, 2.5, 0.5, 0.5, 10.0),
        heating=Pattern({0: 1.0, 4: 1.5, 6: 2.6, 10: 2.4, 15: 1.8, 18: 1.0}, {0: 1.0}),
        hot_water=Pattern(_TAPS_BY_DAY, {0: 0.05}, _HOLIDAYS),
        electricity=Pattern({0: 1.0, 5: 1.4, 6: 2.0, 8: 2.5, 16: 2.0, 17: 1.4, 18: 1.0}, {0: 1.0}, _HOLIDAYS),
        electricity_kwh=45_000.0,
        hot_water_share=0.12,
        circulation_share=0.4,
    ),
    "care_home": OfUse(
        Rooms((0, 24), 7, 7.0, 7.0, 1.5, 0.5, 0.5, 25.0),
        heating=Pattern({0: 1.0, 5: 1.25, 7: 1.35, 11: 1.3, 22: 1.0}, {0: 1.0, 5: 1.25, 7: 1.35, 11: 1.3, 22: 1.0}),
        hot_water=Pattern(
            {0: 0.1, 5: 0.5, 7: 2.7, 10: 1.8, 14: 1.2, 20: 0.6, 21: 0.2},
            {0: 0.1, 5: 0.3, 7: 1.9, 10: 1.4, 14: 0.9, 20: 0.6, 21: 0.2},
            (1.1, 1.1, 1.1, 1.05, 1.0, 0.9, 0.85, 0.85, 0.9, 0.95, 1.1, 1.1),
        ),
        electricity=Pattern(
            {0: 1.0, 6: 1.4, 7: 1.9, 14: 1.6, 20: 1.4, 21: 1.1},
            {0: 1.0, 6: 1.25, 7: 1.55, 20: 1.4, 21: 1.1},
            (1.15, 1.1, 1.1, 1.05, 0.95, 0.9, 0.85, 0.9, 0.95, 0.95, 1.05, 1.05),
        ),
        electricity_kwh=400_000.0,
        hot_water_share=0.2,
        circulation_share=0.35,
    ),
}
