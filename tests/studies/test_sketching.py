import numpy as np
import pytest

import hpsim
from hpsim.studies import sketching
from hpsim.studies.searching import Space, verdict_of

COUNTS = (901, 1201)
SPACE = Space([range(count) for count in COUNTS], (450, 600))


def judge_of(verdict, tried):
    return lambda points: [tried.setdefault(point, verdict(*np.divide(point, COUNTS))) for point in points]


def cost(pump, source):
    return 0.5 + 0.3 * pump + 0.2 * source + np.exp(-4 * pump)


def least_cost():
    pump = np.linspace(0, 1, 1000)
    return cost(pump, pump / 1.5).min()


@pytest.mark.parametrize("error", [-0.04, 0.04])
def test_sketches_that_are_somewhat_wrong_lead_to_the_cheapest_in_a_few_full_runs(error):
    full = {}
    sketching.cheapest(
        SPACE,
        judge_of(lambda pump, source: verdict_of(1.03 * cost(pump, source), [pump - 1.5 * source + error]), {}),
        judge_of(lambda pump, source: verdict_of(cost(pump, source), [pump - 1.5 * source]), full),
    )
    assert min(full.values())[:2] == (0, pytest.approx(least_cost(), rel=0.01))
    assert len(full) <= 4


@pytest.mark.parametrize("sketched", [(0.0, 0.0), (0.0, 1.0), (np.inf, np.inf)], ids=["blind", "gloomy", "failing"])
def test_the_search_does_without_sketches_that_are_of_no_use(sketched):
    full = {}
    sketching.cheapest(
        SPACE,
        judge_of(lambda pump, source: verdict_of(cost(pump, source) + sketched[0], sketched[1:]), {}),
        judge_of(lambda pump, source: verdict_of(cost(pump, source), [max(pump - 1.5 * source, 0)]), full),
    )
    assert min(full.values())[:2] == (0, pytest.approx(least_cost(), rel=0.01))


def test_if_no_design_keeps_two_limits_together_a_few_full_runs_show_that_each_can_be_kept():
    def verdict(pump, source):
        return verdict_of(cost(pump, source), [0.6 - source, source - 0.4])

    full = {}
    sketching.cheapest(SPACE, judge_of(verdict, {}), judge_of(verdict, full))
    excess, _, *margins = np.array(list(full.values())).min(axis=0)
    assert len(full) <= 3
    assert max(margins) < 0 < excess


def test_a_field_that_skips_years_gets_as_cold_as_one_that_runs_them():
    def lowest_c(years, skipped):
        settings = {"simulation.years": years, "components.boreholes.skipped_years": skipped}
        return hpsim.run(hpsim.load("flats-boreholes", settings)).summary["components"]["boreholes"]["lowest_wall_c"]

    assert lowest_c(2, 10) == pytest.approx(lowest_c(12, 0), abs=0.1)
    assert lowest_c(2, 0) > lowest_c(12, 0) + 0.5


def test_the_design_that_sketches_lead_to_is_reported_from_a_full_run():
    plant = hpsim.load("flats-boreholes", {"simulation.years": 8})
    found = hpsim.size(plant, workers=1).summary
    assert 5 <= found["designs_tried"] <= 4 + sketching.MOST_CHECKS
    assert found["summary"]["components"] == hpsim.run(hpsim.load(plant, found["settings"])).summary["components"]
