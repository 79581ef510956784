"""A differential thermostat."""

import math

from hpsim.components.common.season import WHOLE_YEAR, in_season, months_of
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, figure, incoming, internal, output, parameter, series
from hpsim.engine.site import Site
from hpsim.errors import SettingError

# Assumed: how far the cold side must fall below its limit before the controller may start again.
LIMIT_HYSTERESIS_K = 1.0


class Controller(Component):
    """Switches on when one temperature is well above another, and off when the difference has shrunk.

    Set hot_c or cold_c to a number, and it is a plain thermostat. It decides once an hour, at the hour's start.
    """

    longest_step_h = 1

    hot_c: float = incoming(REQUIRED, "Temperature on the warm side", late=True)
    cold_c: float = incoming(REQUIRED, "Temperature on the cold side", late=True)
    enabled: float = incoming(
        1.0, "Switching allowed. It stays off while this is 0; another controller may feed it", ge=0, le=1
    )
    on_k: float = parameter(4.0, "Switch-on difference (assumed)", ge=-100, le=100)
    off_k: float = parameter(2.0, "Switch-off difference (assumed)", ge=-100, le=100)
    max_cold_c: float = parameter(
        None, "Highest temperature on the cold side. It switches off there. Unset: no limit", ge=-50, le=200
    )
    season: tuple[str, ...] = parameter(
        WHOLE_YEAR, "Season. The first and last day that it may be on, as month and day", min_length=2, max_length=2
    )

    season_share: float = series("1 in the season")

    was_on: bool = internal("Whether it was on in the last step")
    at_limit: bool = internal("Whether max_cold_c holds it off")
    was_at_limit: bool = internal("The same in the last step")

    on: float = output("1 while it is on, or else 0")
    off: float = output("1 while it is off, or else 0")
    starts: float = output("1 in an hour in which it switches on")

    on_hours = figure("Time switched on", lambda trace: trace.hours("on"))
    start_count = figure("Starts", lambda trace: trace.total("starts"))

    def check(self) -> None:
        months_of(self.season)
        if self.off_k > self.on_k:
            raise SettingError("off_k", f"is {self.off_k:g}, but must be at most on_k, {self.on_k:g}. Lower it.")

    def setup(self, site: Site) -> None:
        site.feed("season_share", in_season(site.times, self.season))
        if self.max_cold_c is None:
            self.max_cold_c = math.inf

    def evaluate(self, dt: float) -> None:
        # The sensors are late inputs, so every sweep of a step comes to the same decision. Made here and not in
        # prepare, it sees what other components have prepared from this hour's weather.
        self.at_limit = self.cold_c >= self.max_cold_c - (LIMIT_HYSTERESIS_K if self.was_at_limit else 0.0)
        difference_k = self.hot_c - self.cold_c
        wanted = difference_k >= self.off_k if self.was_on else difference_k > self.on_k
        self.on = wanted and self.enabled > 0.0 and self.season_share > 0.0 and not self.at_limit
        self.off = 1.0 - self.on

    def advance(self, dt: float) -> None:
        self.starts = self.on > 0.0 and not self.was_on
        self.was_on = self.on > 0.0
        self.was_at_limit = self.at_limit
