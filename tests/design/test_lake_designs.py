import math
from pathlib import Path

import pytest

import hpsim
from hpsim.design.loops.answer import Planner
from hpsim.design.loops.case import Loops


def test_the_cheapest_loops_give_the_heat_and_beat_every_other_layout_within_the_limit(cli):
    best = cli("design", "loops", "--max-pressure-drop-kpa", 40, "--json").json["cheapest"]
    rate_w_per_k = best["total_flow_l_per_s"] * 1.195 * 3040
    units = best["conductance_w_per_m_k"] * best["total_length_m"] / rate_w_per_k
    assert rate_w_per_k * 7.6 * (1 - math.exp(-units)) == pytest.approx(225e3)
    planners = [Planner(Loops(), name) for name in Loops().hoses]
    others = [each.sharing(n, rise / 20) for each in planners for n in range(5, 150) for rise in range(4, 19)]
    assert best["pressure_drop_kpa"] <= 40
    assert best["cost"] <= min(each.cost for each in others if each.pressure_drop_kpa <= 40)


def test_a_file_brings_its_own_hoses_and_flags_go_on_top(cli):
    Path("loops.toml").write_text('heat_kw = 10\ncurrency = "EUR"\n[hoses.pe-40]\ncost_per_m = 4\ncost_per_loop = 90\n')
    result = cli("design", "loops", "loops.toml", "--heat-kw", 30, "--fluid", "ethanol-28", "--json").json
    assert [(each["hose"], round(each["heat_kw"])) for each in result["cheapest_by_hose"]] == [("pe-40", 30)]
    assert "floats" in result["warnings"][-1]


def test_loops_that_would_ice_say_so(cli):
    assert "Ice forms" in cli("design", "loops", "--water-c", 1, "--brine-c", -5, "--json").json["warnings"][0]


def test_the_simulated_lake_cools_about_twice_as_much_as_the_hand_balance(cli):
    by_hand = cli("design", "lake", "--json").json["balance"]["cooling_k"]
    tarn = {"type": "lake", "area_m2": 150_000, "max_depth_m": 4.5, "mean_depth_m": 3, "light_extinction_per_m": 1}
    summer = hpsim.run(hpsim.load("karlstad-pool", {"components.lake": tarn})).series.loc["2001-06":"2001-08"]
    # The sheltered lake's film is 6.6 W/(m² K) where the hand method has 10, which makes it 1.3 times as much. The
    # rest comes of layering: the bottom is up to 6 K colder than the surface, and the air cannot reach it.
    assert 1.5 < summer["lake.cooling_k"].mean() / by_hand < 2.2


def test_a_small_lake_fails_the_checks(cli):
    warnings = " ".join(cli("design", "lake", "--area-m2", 5000, "--json").json["warnings"])
    assert "cools the lake" in warnings and "wind is too weak" in warnings


def test_fins_work_upwards_in_winter(cli):
    result = cli("design", "fins", "--water-c", 2.5, "--heat-kw", 20, "--json").json
    assert result["flow_direction"] == "up" and 0 < result["fin_c"] < 2.5
    assert result["water_flow_l_per_s"] * 4.21 * result["water_cooling_k"] == pytest.approx(20, rel=0.005)


@pytest.mark.parametrize("name", ["loops", "lake", "fins"])
def test_each_writes_a_page_with_a_chart(cli, name):
    assert cli("design", name, "--out", "out").status == 0
    assert "Plotly" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("loops --brine-c 13", "--brine-c is 13"),
        ("loops --brine-c -25", "where the brine freezes"),
        ("loops --set heat_kv=3", "Did you mean heat_kw?"),
        ("loops nowhere.toml", "does not exist"),
        ("lake --weather atlantis", "--weather cannot be used"),
        ("fins --water-c 1", "the fins freeze"),
        ("fins --water-c 4.5", "stops sinking"),
        ("fins --heat-kw nan", "--heat-kw must be"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, words):
    outcome = cli("design", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "") and words in outcome.err
