"""A three-way valve in a brine circuit."""

import numpy as np

from hpsim.components.common.branches import divide
from hpsim.engine.component import Component
from hpsim.engine.fields import figure, incoming, internal, output
from hpsim.engine.ports import BrineJoin, BrineSplit
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector


class Valve(Component):
    """Leads the brine through a source, or round it. It has two branches, which meet again in a mixer.

    The bypass is the branch that goes straight to the mixer, or else the one that is connected last. While the
    source pauses, the brine takes the bypass.
    """

    type_label = "Three-way valve"

    brine = BrineSplit()

    open: float = incoming(1.0, "Share of the flow that goes through. The rest takes the bypass", ge=0, le=1)

    bypass: int = internal("Which branch is the bypass")
    fractions: Vector = internal("Share of the flow for each branch")

    through_share: float = output("Share of the time that brine goes through")

    through_hours = figure("Time that brine goes through", lambda trace: trace.hours("through_share"))

    def setup(self, site: Site) -> None:
        branches = self.brine.after
        if (count := len(self.brine.branch_share)) != 2:
            raise SettingError(
                "brine",
                f"must lead to two branches, not {count}. Connect 'valve.brine -> source.brine -> mixer.brine' "
                "and the bypass, 'valve.brine -> mixer.brine'.",
            )
        self.bypass = 0 if issubclass(branches[0].port_type, BrineJoin) else 1
        self.fractions = np.zeros(2)
        self.brine.branch_used[:] = 1.0

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        if self.open < 0.0 or self.open > 1.0:
            raise ValueError("its input open must be from 0 to 1. Feed it a controller's output on.")
        self.fractions[1 - self.bypass] = self.open
        self.fractions[self.bypass] = 1.0 - self.open
        divide(brine, self.fractions)
        through = brine.branch_flow_kg_per_s[1 - self.bypass] > 0.0
        self.through_share = brine.branch_share[1 - self.bypass] if through else 0.0
