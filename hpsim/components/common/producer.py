"""What every producer of heat has in common: the uses that it serves, and its figures for each of them."""

from typing import Literal

from hpsim.components.common.proportions import oversized_output
from hpsim.engine.component import Component
from hpsim.engine.fields import caution, figure, internal, output, parameter
from hpsim.engine.site import Site
from hpsim.engine.trace import Trace, ratio
from hpsim.engine.uses import UsePort, deliver, left_w, receive
from hpsim.physics.kernel import kernel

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


class Producer(Giver):
    """A giver that is driven by energy that is bought."""

    heating_drive_w: float = output("Drive energy for space heating")
    hot_water_drive_w: float = output("Drive energy for hot water")

    heating_drive_kwh = figure("Drive energy for space heating", lambda trace: trace.kwh("heating_drive_w"))
    hot_water_drive_kwh = figure("Drive energy for hot water", lambda trace: trace.kwh("hot_water_drive_w"))
    heating_cop = figure("COP for space heating", lambda trace: _cop(trace, "heating"))
    hot_water_cop = figure("COP for hot water", lambda trace: _cop(trace, "hot_water"))

    oversized = caution(oversized_output)


@kernel
def give(giver: Giver, heating_w: float, hot_water_w: float) -> None:
    """Book a giver's own heat for each use, and hand it on."""
    giver.heating_w = heating_w
    giver.hot_water_w = hot_water_w
    giver.heat_w = heating_w + hot_water_w
    deliver(giver.heat, heating_w, hot_water_w)


@kernel
def give_what_is_left(producer: Producer, most_w: float, efficiency: float) -> float:
    """Serve hot water and then space heating, at any temperature and one efficiency. Return the drive power."""
    heat = producer.heat
    receive(heat)
    hot_water_w = min(left_w(heat.hot_water), most_w) if producer.serves_hot_water else 0.0
    heating_w = min(left_w(heat.heating), most_w - hot_water_w) if producer.serves_heating else 0.0
    give(producer, heating_w, hot_water_w)
    producer.heating_drive_w = heating_w / efficiency
    producer.hot_water_drive_w = hot_water_w / efficiency
    return producer.heat_w / efficiency
