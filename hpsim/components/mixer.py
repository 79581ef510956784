"""Where the branches of a brine circuit meet."""

from hpsim.engine.component import Component
from hpsim.engine.ports import BrineJoin


class Mixer(Component):
    """Joins any number of branches."""

    brine = BrineJoin()

    def evaluate(self, dt: float) -> None:
        brine = self.brine
        flow = carried = at_rest = 0.0
        for branch in range(len(brine.branch_c)):
            flow += brine.branch_flow_kg_per_s[branch]
            carried += brine.branch_flow_kg_per_s[branch] * brine.branch_c[branch]
            at_rest += brine.branch_c[branch] / len(brine.branch_c)
        brine.flow_kg_per_s = flow
        brine.outlet_c = carried / flow if flow > 0.0 else at_rest
