import math
from itertools import product

import numpy as np
import pytest

import hpsim
from hpsim.studies import searching
from hpsim.studies.searching import verdict_of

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


def searched(axes, verdict):
    """Return the verdicts of the designs that a search tries, from the middle of the ranges."""

    def judge(points):
        return [verdict(*(axis[place] for axis, place in zip(axes, point, strict=True))) for point in points]

    tried = {}
    assert searching.cheapest(searching.Space(axes, tuple(len(axis) // 2 for axis in axes)), judge, tried)
    return list(tried.values())


@pytest.mark.parametrize(
    "margin",
    [
        lambda over: over,
        lambda over: max(over, 0),
        lambda over: min(max(over, -300), 50),
        lambda over: math.ceil(over / 200),
    ],
    ids=["graded", "zero if kept", "with a floor and a ceiling", "in steps"],
)
def test_the_search_finds_the_cheapest_on_a_slanting_limit(margin):
    def verdict(modules, power):
        return verdict_of(3 * modules + (power - 900) ** 2 / 2000, [margin(power - 37 * modules - 11)])

    axes = range(1, 40), range(100, 1500, 3)
    tried, least = searched(axes, verdict), min(verdict(*design) for design in product(*axes))
    assert min(tried)[:2] == (0, pytest.approx(least[1], rel=0.01))
    assert len(tried) < 60


@pytest.mark.parametrize("counts", [(1301, 12), (901, 1201)])
@pytest.mark.parametrize("seed", range(4))
def test_the_search_follows_a_slanting_limit_to_within_one_per_cent(counts, seed):
    steepness, slant, source_price = np.random.default_rng(seed).uniform((2, 0.5, 0.05), (8, 2.5, 0.4))

    def cost(pump, source):
        return 0.5 + 0.3 * pump + source_price * source + np.exp(-steepness * pump)

    axes = [(np.arange(count) / count).tolist() for count in counts]
    tried = searched(axes, lambda pump, source: verdict_of(cost(pump, source), [max(pump - slant * source, 0)]))
    pump, source = np.meshgrid(*axes)
    assert min(tried)[:2] == (0, pytest.approx(cost(pump, source)[pump <= slant * source].min(), rel=0.01))
    assert len(tried) < 50


def test_the_search_finds_designs_that_keep_the_limits_on_a_small_island():
    tried = searched([range(1000)] * 2, lambda x, y: verdict_of(x + y, [max(math.hypot(x - 430, y - 170) - 20, 0)]))
    assert min(tried)[:2] == (0, pytest.approx(600 - 20 * 2**0.5, rel=0.01))


def test_the_search_takes_five_sizes_and_a_choice_of_names():
    def verdict(name, *sizes):
        scale = {"granite": 1.0, "clay": 2.0, "sand": 1.5}[name]
        return verdict_of(sum(size + scale / size for size in sizes), [])

    tried = searched([["sand", "clay", "granite"], *[np.geomspace(0.3, 9, 200).tolist()] * 5], verdict)
    assert min(tried)[1] == pytest.approx(10, rel=0.01)
    assert len(tried) < 80


def test_the_search_passes_by_designs_that_fail():
    def verdict(size):
        return verdict_of(size + 100 / size, []) if size > 20 else (math.inf, math.inf)

    assert min(searched([np.geomspace(1, 200, 500).tolist()], verdict))[1] == pytest.approx(25, rel=0.01)


def test_a_search_without_an_answer_ends_soon_and_has_tried_the_nearest_design():
    tried = searched([range(1, 500)] * 2, lambda pump, source: verdict_of(pump, [0.1 + pump / source]))
    assert min(tried)[2] == 0.1 + 1 / 499
    assert len(tried) < 25


def test_a_search_that_is_cut_short_says_so(module, monkeypatch):
    monkeypatch.setattr(searching, "MOST_RUNS_A_SETTING", 0)
    found = hpsim.size(module, {"components.heat_pump.heat_kw": (50, 200)}, limits=[], workers=1)
    assert "did not settle" in found.summary["warnings"][-1]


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
