"""The ports of a building's exhaust air, and the wires between them.

The air has left the plant's books as the building's ventilation loss, so these ports carry no power. What a coil takes
from it enters the books anew.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from hpsim.engine.ports import Port, Reader
from hpsim.engine.wiring import KEY, End, Signal, Wire, Wiring
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector


@dataclass
class AirPort(Port):
    """The air that the fans draw from the rooms, and the heat that the building has already taken back from it."""

    medium = "air"
    recorded: ClassVar[tuple[str, ...]] = ("flow_m3_per_s",)

    optional: bool = field(default=True, kw_only=True)
    flow_m3_per_s: float = 0.0
    design_m3_per_s: float = 0.0
    room_c: float = 0.0
    recovered_w: float = 0.0

    def power_in_w(self, read: Reader) -> Vector:
        return np.zeros_like(read("flow_m3_per_s"))


@dataclass
class AirOutlet(AirPort):
    """A building's exhaust. The building sets all of its members."""

    upstream = (0, 0)
    downstream = (1, 1)


@dataclass
class AirIntake(AirPort):
    """A taker of exhaust air, which reads all of its members."""

    upstream = (1, 1)
    downstream = (0, 0)


def join_air(wiring: Wiring) -> None:
    """Lead a building's exhaust to a taker that has no line of its own, and refuse to guess if there is a choice."""
    linked = {end for link in wiring.links for end in link}
    free = {end: port for end, port in wiring.ports.items() if end not in linked}
    outlets = [end for end, port in free.items() if isinstance(port, AirOutlet)]
    intakes = [end for end, port in free.items() if isinstance(port, AirIntake)]
    if not outlets or not intakes:
        return
    if len(outlets) > 1 or len(intakes) > 1:
        raise SettingError(
            KEY, f"must say whose air {intakes[0].component} takes. Add a line such as '{outlets[0]} -> {intakes[0]}'."
        )
    wiring.links.append((outlets[0], intakes[0]))


def air_wires(wiring: Wiring, links: list[tuple[End, End]]) -> Iterator[Wire]:
    """Yield the wires of lines of air, which neither branch nor join."""
    for outlet, intake in links:
        for end, others in ((outlet, wiring.after[outlet]), (intake, wiring.before[intake])):
            if len(others) > 1:
                names = " and ".join(map(str, others))
                raise SettingError(KEY, f"joins {end} to {names}. One building's air passes one coil. Remove a line.")
        for member in ("flow_m3_per_s", "design_m3_per_s", "room_c", "recovered_w"):
            yield Wire(Signal(outlet, member), Signal(intake, member))
