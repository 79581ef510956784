"""Hours that look like real ones: a use's weekly pattern, the building's lag, draws of hot water, and circulation.

A study sets up the same load for each of its designs, so all that takes time is remembered.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, Self

import pandas as pd

from hpsim.catalogue.use import USES, Use
from hpsim.components.common.loads import HOT_WATER_PERCENT, House
from hpsim.components.common.season import dates_of
from hpsim.engine.fields import figure, internal, output, parameter
from hpsim.engine.site import Site
from hpsim.engine.uses import add_up, ask
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector, kernel
from hpsim.physics.loads.draws import drawn, mixed_return_c
from hpsim.physics.loads.signature import felt_c

# All assumed.
USUAL_LAG_H = 24.0
CIRCULATION_DROP_K = 5.0
FEWEST_DWELLINGS_WITH_CIRCULATION = 4


@dataclass(frozen=True)
class Stretch:
    """Some hours with their outdoor temperature. Two with the same content are equal, so it can be a cache's key."""

    times: pd.DatetimeIndex = field(compare=False)
    air_c: Vector = field(compare=False)
    content: tuple[bytes, bytes] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "content", (self.times.to_numpy().tobytes(), self.air_c.tobytes()))

    @classmethod
    def of(cls, site: Site) -> Self:
        """Return a run's hours."""
        return cls(dates_of(site), site.weather["air_temperature_c"])


class Levels(NamedTuple):
    """A use's patterns in each hour. Each has a mean of about one over a year."""

    heating: Vector
    hot_water: Vector


@lru_cache(maxsize=16)
def levels_of(use: Use, hours: Stretch, hot_water_by_month: tuple[float, ...] = HOT_WATER_PERCENT) -> Levels:
    """Return a use's patterns. Hot water follows the use's own months, unless the setting for them is changed."""
    hot_water = USES[use].hot_water
    if hot_water_by_month != HOT_WATER_PERCENT:
        hot_water = hot_water._replace(months=hot_water_by_month)
    return Levels(USES[use].heating.on(hours.times), hot_water.on(hours.times))


@lru_cache(maxsize=16)
def felt_in(hours: Stretch, lag_h: float) -> Vector:
    """Return the outdoor temperature that the heating follows."""
    return felt_c(hours.air_c, lag_h)


@lru_cache(maxsize=64)  # each building on a plant has its own
def _draws(use: Use, hours: Stretch, by_month: tuple[float, ...], dwellings: float, seed: int) -> Vector:
    """Return the draws of each hour, with a mean of one."""
    draws = drawn(levels_of(use, hours, by_month).hot_water, hours.times.month.to_numpy(), dwellings, seed)
    return draws / draws.mean() if draws.any() else draws


class LivedIn(House):
    """A subclass calls ``complete_hours`` and ``feed_draws`` in ``setup``, and ``ask_with_circulation`` to evaluate."""

    hot_water_by_month: tuple[float, ...] = parameter(
        HOT_WATER_PERCENT,
        "Hot water use by month. Give the daily use, on any scale. A use has its own months in place of this default",
        min_length=12,
        max_length=12,
    )
    lag_h: float = parameter(None, "Time constant of the building's mass. Unset: 24 h (assumed)", ge=0, le=300)
    circulation_share: float = parameter(
        None, "Circulation's share of the hot water. Unset: by use, and none below four dwellings", ge=0, le=1
    )
    circulation_return_c: float = parameter(
        None, "Return temperature of the circulation. Unset: 5 K below hot_water_c (assumed)", ge=20, le=95
    )
    seed: int = parameter(None, "Seed of the random draws. Unset: each building on a plant has its own", ge=0, le=2**31)

    circulating_w: float = internal("The circulation's loss, which is a part of hot_water_w")

    circulation_w: float = output("Heat wanted for hot-water circulation")

    circulation_kwh = figure("Circulation's part of the hot water", lambda trace: trace.kwh("circulation_w"))

    def check(self) -> None:
        super().check()
        if self.circulation_return_c is not None and not (
            self.cold_water_c < self.circulation_return_c < self.hot_water_c
        ):
            raise SettingError(
                "circulation_return_c",
                f"must be between cold_water_c, {self.cold_water_c:g}, and hot_water_c, {self.hot_water_c:g}.",
            )

    def complete_hours(self, use: Use, dwellings: float) -> None:
        """Fill in the settings that are unset."""
        if self.lag_h is None:
            self.lag_h = USUAL_LAG_H
        if self.circulation_share is None:
            is_small = use == "dwelling" and dwellings < FEWEST_DWELLINGS_WITH_CIRCULATION
            self.circulation_share = 0.0 if is_small else USES[use].circulation_share
        if self.circulation_return_c is None:
            self.circulation_return_c = max(self.hot_water_c - CIRCULATION_DROP_K, self.cold_water_c)

    def feed_draws(self, site: Site, use: Use, mean_w: float, dwellings: float) -> None:
        """Feed hot water of a mean power: a steady circulation, and the draws of so many dwellings."""
        self.circulating_w = self.circulation_share * mean_w
        seed = site.number if self.seed is None else self.seed
        draws = _draws(use, Stretch.of(site), tuple(self.hot_water_by_month), dwellings, seed)
        site.feed("hot_water_w", self.circulating_w + (mean_w - self.circulating_w) * draws)
        self.tap_c = self.hot_water_c if mean_w > 0.0 else 0.0


@kernel
def ask_with_circulation(house: LivedIn, heating_w: float) -> None:
    """State the demand for space heating, and for hot water whose circulation returns into the cold water."""
    heat = house.heat
    return_c = house.cold_water_c
    house.circulation_w = house.circulating_w
    if house.circulating_w > 0.0:
        draws_w = house.hot_water_w - house.circulating_w
        return_c = mixed_return_c(house.tap_c, draws_w, return_c, house.circulating_w, house.circulation_return_c)
    ask(heat.heating, heating_w, house.radiator_supply_c, house.radiator_return_c)
    ask(heat.hot_water, house.hot_water_w, house.tap_c, return_c)
    add_up(heat)
    house.supply_c = heat.supply_c
