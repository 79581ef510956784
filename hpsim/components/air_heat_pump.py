"""An air-to-water heat pump."""

import math

from hpsim.catalogue.machine import DataSheet
from hpsim.components.common.producer import allowed_share, give
from hpsim.components.heat_pump.machine import AnyHeatPump, Source, serve_uses
from hpsim.engine.fields import inflow, outflow, output, parameter, warning
from hpsim.engine.site import Site
from hpsim.engine.uses import receive
from hpsim.errors import SettingError
from hpsim.physics.machines.characteristic import DECLARED, Machine

# Where heat_kw holds.
RATED_AIR_C, RATED_SUPPLY_C = -7.0, 35.0


class AirHeatPump(AnyHeatPump):
    """An electric heat pump that takes its heat from the outdoor air.

    If you choose no machine, it is today's median machine. It makes hot water first, and heats or cools the rooms in
    the time that is left. Its declared points include the fan and defrosting.
    """

    type_label = "Air heat pump"
    longest_step_h = 1
    source = "air"
    source_series = "source_c"

    heat_kw: float | None = parameter(
        None,
        "Heat output at −7 °C and a supply of 35 °C. Give that of all machines together. Unset: as declared",
        ge=0.1,
        le=1e6,
    )
    machine: DataSheet = parameter(
        "air-inverter-median", "Machine. A typical one from the catalogue, or the points of a data sheet"
    )
    min_air_c: float = parameter(
        None, "Lowest air temperature. It stops below that. Unset: the machine's, or its coldest point", ge=-50, le=15
    )

    source_c: float = output("Air temperature at the unit", during="running_share")
    source_heat_w: float = inflow("Heat taken from the air", account="source_heat")
    rejected_w: float = outflow("Heat given to the air in cooling")

    turned_down: float = warning("The air is colder than min_air_c, so the heat pump stands still")
    stalled: float = warning("The lift is too great for it to take any heat from the source, so it stands still")

    def setup(self, site: Site) -> None:
        super().setup(site)
        self.characteristic = Machine(DECLARED, loss_share=0.0)
        self.declare(self.characteristic, site, RATED_AIR_C, RATED_SUPPLY_C)
        if self.min_air_c is None:
            declared_c = self.machine.min_air_c
            self.min_air_c = self.characteristic.heating.coldest_source_c if declared_c is None else declared_c
        self.reversible = bool(self.cold.after)
        if self.reversible and self.machine.cooling is None:
            raise SettingError("machine", "has no cooling points. Add them, or remove the connection from cold.")

    def evaluate(self, dt: float) -> None:
        receive(self.heat)
        self.source_c = self.air_c
        cold_margin_k = math.inf if self.air_c >= self.min_air_c else 0.0
        allowed = allowed_share(self)
        serve_uses(self, Source(self.air_c, cold_margin_k, math.inf, allowed > 0.0, allowed), 0.0)
        if self.stalled and self.air_c < self.min_air_c:  # it was not to run in any case
            self.stalled, self.turned_down = False, True
        give(self, self.heating_w, self.hot_water_w)
