"""A measured series of the electricity that a building uses."""

from collections.abc import Sequence

from hpsim.documents.words import say
from hpsim.series.kinds import PowerSeries
from hpsim.tables.table import Table
from hpsim.tables.units import unit_in

# What a meter's table may hold beside the building's use.
_ASIDE = (
    r"cost|kostnad|price|pris|temp|deg c|forecast|prognos|previous|last year|rea[ck]tiv|heat|varme|warme"
    r"|export|sold|\bsald|produ[ck]|solar|\bpv\b|inmat|einspeis|erzeug"
)


class ElectricitySeries(PowerSeries):
    """Electricity in a table: as power, as the energy of each interval, or as the readings of a meter."""

    label = say("electricity")
    may_be_electricity = True
    heading = rf"ele[ck]tri|\bel\b|stro+m|sahko|household|hushall|import|bezug|uttag|{PowerSeries.heading}"

    def likeliest(self, table: Table, candidates: Sequence[str]) -> list[str]:
        """Leave out what is plainly something else. Among several that are left, the user must choose."""
        aside = table.matching(_ASIDE)
        kept = [each for each in candidates if each not in aside] or list(candidates)
        return [each for each in kept if unit_in(each, self.units)] or kept
