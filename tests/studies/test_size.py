from itertools import product

import pytest

import hpsim
from hpsim.studies import searching

DWELLINGS, SLUSH = "components.homes.dwellings", "store.max_slush_depth_m"


def test_the_standard_module_carries_14_to_17_dwellings_as_a_sweep_shows(cli, tmp_path):
    options = "--vary", f"{DWELLINGS}=5:30", "--find", "largest", "--limit", f"{SLUSH}<=3", "--workers", 1
    answer = cli("size", "r107-standard", *options, "--json", "--out", "sized").json
    table = hpsim.sweep("r107-standard", {DWELLINGS: range(13, 19)}, workers=1)
    assert 14 <= answer["settings"][DWELLINGS] == table[table[SLUSH] <= 3][DWELLINGS].max() <= 17
    assert answer["beyond"]["settings"][DWELLINGS] == answer["settings"][DWELLINGS] + 1
    assert hpsim.run(tmp_path / "sized/scenario.toml").summary["annual_cost"] == answer["summary"]["annual_cost"]


def test_the_smallest_heat_pump_is_one_step_above_one_that_leaves_heat_unmet(module):
    key = "components.heat_pump.heat_kw"
    found = hpsim.size(module, {key: (20, 120)}, "smallest", ["demand_met"], workers=1).summary["settings"][key]
    unmet = hpsim.sweep(module, {key: [found - 0.1, found]}, workers=1)["unmet_heat_kwh"]
    assert unmet[0] > 0 == unmet[1]


def test_the_cheapest_design_is_the_cheapest_row_of_a_sweep_that_keeps_the_limits(module):
    soils = {"components.store.soil": ["silty-sand", "granite"]}
    study = hpsim.size(module, {DWELLINGS: (14, 18), **soils}, limits=[f"components.{SLUSH} < 2.9"], workers=1)
    table = hpsim.sweep(module, {DWELLINGS: range(14, 19), **soils}, workers=1)
    best = table[table[SLUSH] < 2.9].nsmallest(1, "cost_per_kwh_delivered")
    assert [study.summary["settings"]] == best[[DWELLINGS, *soils]].to_dict("records")
    assert best["cost_per_kwh_delivered"].item() > table["cost_per_kwh_delivered"].min()


def test_the_search_finds_the_cheapest_on_a_slanting_limit_among_many_designs():
    def verdict(modules, power):
        return max(power - 37 * modules - 11, 0), 3 * modules + (power - 900) ** 2 / 2000

    tried = {}

    def judge(points):
        return [tried.setdefault(point, verdict(*point)) for point in points]

    searching.cheapest([40, 1500], judge)
    assert min(tried.values()) == min(verdict(*point) for point in product(range(40), range(1500)))
    assert len(tried) < 1500


@pytest.mark.parametrize(("largest", "edge"), [(True, 455), (False, 440)])
def test_the_search_finds_the_edge_of_a_narrow_window(largest, edge):
    kept = set()

    def judge(points):
        kept.update(each for (each,) in points if 440 <= each <= 455)
        return [(each not in kept, 0) for (each,) in points]

    searching.outermost(1000, judge, largest)
    assert (max if largest else min)(kept) == edge


def test_an_answer_at_the_end_of_the_range_says_so(module):
    summary = hpsim.size(module, {DWELLINGS: (2, 3)}, "largest", workers=1).summary
    assert (summary["settings"], summary["beyond"]) == ({DWELLINGS: 3}, None)
    assert "end of its range" in summary["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--limit", f"{SLUSH}<=1", "--limit", "annual_cost<1e9"), f"keeps the limit {SLUSH} <= 1. The nearest is at"),
        (("--limit", f"{SLUSH}<=3.3", "--limit", "heat_demand_kwh>240000"), "together"),
        (("--set", "components.homes.heat_loss_w_per_k=200"), "store.full"),
        (("--limit", SLUSH), "in quotes"),
        (("--limit", "slush<3"), "not a number in this scenario's summary"),
        (("--find", "large"), "Did you mean largest?"),
        (("--find", "largest", "--vary", "components.store.modules=1:2"), "one setting at a time"),
        (("--vary", "components.store.modules=2:1"), "the lower first"),
        (("--set", "economics=false"), "no prices"),
    ],
)
def test_an_impossible_request_says_why(cli, options, message):
    quick = "--set", "simulation.warmup_years=0", "--workers", 1
    outcome = cli("size", "r107-standard", *quick, "--vary", f"{DWELLINGS}=16:18", *options)
    assert outcome.status == 2
    assert message in outcome.err
