"""A fork in a brine circuit."""

import numpy as np

from hpsim.components.common.branches import divide
from hpsim.engine.component import Component
from hpsim.engine.fields import internal, parameter
from hpsim.engine.ports import BrineSplit
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector


class Splitter(Component):
    """Divides the brine among any number of branches, in fixed shares. While one pauses, the others take its flow."""

    brine = BrineSplit()

    shares: tuple[float, ...] = parameter(
        (), "Flow of each branch. Use any scale, in the order connected. Unset: equal"
    )

    fractions: Vector = internal("The shares, summing to one")

    def setup(self, site: Site) -> None:
        branches = len(self.brine.branch_flow_kg_per_s)
        shares = np.array(self.shares or [1.0] * branches)
        if len(shares) != branches:
            raise SettingError("shares", f"must have one value for each of the {branches} branches, not {len(shares)}.")
        if shares.min() < 0 or shares.max() == 0:
            raise SettingError("shares", "must have no negative value, and one above zero.")
        self.fractions = shares / shares.sum()
        self.brine.branch_used[:] = shares > 0

    def evaluate(self, dt: float) -> None:
        divide(self.brine, self.fractions)
