"""What every producer of heat has in common: the uses that it serves, and its figures for each of them."""

from functools import lru_cache
from typing import Literal

import numpy as np

from hpsim.components.common.proportions import oversized_output
from hpsim.engine.component import Component
from hpsim.engine.fields import caution, figure, incoming, internal, output, parameter, series
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import UsePort, deliver, left_of_loads_w, left_w, receive
from hpsim.inputs.calendar import Hours, calendar_of, share_within
from hpsim.physics.kernel import Vector, kernel

Serves = Literal["all", "heating", "hot_water"]


class Giver(Component):
    """A place in a row of heat. A subclass calls ``receive`` and ``give`` in ``evaluate``, and this ``setup``."""

    heat = UsePort()

    serves: Serves = parameter("all", "Use served")

    serves_heating: bool = internal("Whether it serves space heating")
    serves_hot_water: bool = internal("Whether it serves hot water")

    heat_w: float = output("Heat given")
    heating_w: float = output("Heat for space heating")
    hot_water_w: float = output("Heat for hot water")

    heat_kwh = figure("Heat", lambda trace: trace.kwh("heat_w"))
    heating_kwh = figure("Heat for space heating", lambda trace: trace.kwh("heating_w"))
    hot_water_kwh = figure("Heat for hot water", lambda trace: trace.kwh("hot_water_w"))

    def setup(self, site: Site) -> None:
        self.serves_heating = self.serves != "hot_water"
        self.serves_hot_water = self.serves != "heating"


def _cop(trace: Trace, use: str) -> float | None:
    return ratio(trace.kwh(f"{use}_w"), trace.kwh(f"{use}_drive_w"))


class Switched(Component):
    """A producer that can be stopped. A subclass calls this ``setup``, and keeps to its ``allowed_share``."""

    enabled: float = incoming(1.0, "Running allowed. It stops while this is 0; a controller may feed it", ge=0, le=1)
    blocked: tuple[Hours, ...] = parameter((), "Blocked hours. It may not run in them. They are in local standard time")

    unblocked_share: float = series("Share of the step that is not blocked")

    def setup(self, site: Site) -> None:
        unblocked = _ones(len(site.times))
        if self.blocked:
            calendar = calendar_of(site.times, site.utc_offset_h)
            unblocked = 1.0 - share_within(self.blocked, calendar)
        site.feed("unblocked_share", unblocked)


@lru_cache(maxsize=2)  # producers that are never blocked share one series
def _ones(hours: int) -> Vector:
    return np.ones(hours)


@kernel
def allowed_share(producer: Switched) -> float:
    """Return the share of the step in which a producer may run."""
    if producer.enabled < 0.0 or producer.enabled > 1.0:
        raise ValueError("its input enabled must be from 0 to 1. Feed it a controller's output on or off.")
    return producer.enabled * producer.unblocked_share


@kernel
def allowed_w(producer: Switched, full_w: float) -> float:
    """Return the most that a producer may give as a mean over the step. Its full power may be infinite."""
    share = allowed_share(producer)
    return share * full_w if share > 0.0 else 0.0


class Producer(Switched, Giver):
    """A giver that is driven by energy that is bought."""

    heating_drive_w: float = output("Drive energy for space heating")
    hot_water_drive_w: float = output("Drive energy for hot water")

    heating_drive_kwh = figure("Drive energy for space heating", lambda trace: trace.kwh("heating_drive_w"))
    hot_water_drive_kwh = figure("Drive energy for hot water", lambda trace: trace.kwh("hot_water_drive_w"))
    heating_cop = figure("COP for space heating", lambda trace: _cop(trace, "heating"))
    hot_water_cop = figure("COP for hot water", lambda trace: _cop(trace, "hot_water"))

    oversized = caution(oversized_output)

    def setup(self, site: Site) -> None:
        Giver.setup(self, site)
        Switched.setup(self, site)


@kernel
def give(giver: Giver, heating_w: float, hot_water_w: float) -> None:
    """Book a giver's own heat for each use, and hand it on."""
    giver.heating_w = heating_w
    giver.hot_water_w = hot_water_w
    giver.heat_w = heating_w + hot_water_w
    deliver(giver.heat, heating_w, hot_water_w)


@kernel
def give_what_is_left(producer: Producer, most_w: float, efficiency: float) -> float:
    """Serve hot water, space heating and then tanks, at any temperature and one efficiency. Return the drive power."""
    heat = producer.heat
    receive(heat)
    most_w = allowed_w(producer, most_w)
    hot_water_w = min(left_of_loads_w(heat.hot_water), most_w) if producer.serves_hot_water else 0.0
    heating_w = min(left_of_loads_w(heat.heating), most_w - hot_water_w) if producer.serves_heating else 0.0
    if heat.hot_water.fills:
        hot_water_w = min(left_w(heat.hot_water), most_w - heating_w)
    if heat.heating.fills:
        heating_w = min(left_w(heat.heating), most_w - hot_water_w)
    give(producer, heating_w, hot_water_w)
    producer.heating_drive_w = heating_w / efficiency
    producer.hot_water_drive_w = hot_water_w / efficiency
    return producer.heat_w / efficiency
