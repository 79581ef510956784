import pytest

import hpsim
from hpsim.api.studies import sizing
from hpsim.inputs.bundled import bundled
from hpsim.studies.question import own
from hpsim.studies.running.runner import RunOptions, StoppedError
from hpsim.studies.variants import Variants

HEAT_KW = "components.heat_pump.heat_kw"


def from_text(tmp_path, text):
    (tmp_path / "plant.toml").write_text(text)
    return hpsim.load(tmp_path / "plant.toml")


@pytest.mark.parametrize("name", bundled("scenarios"))
def test_every_ready_scenario_that_buys_something_has_a_sizing_whose_ends_load(name):
    scenario = hpsim.load(name)
    economics, question = scenario.setting("economics"), own(scenario)
    assert bool(question) == bool(economics and economics.investments)
    for key, (low, high) in question.vary.items() if question else ():
        assert low < scenario.setting(key) < high
        assert [hpsim.load(scenario, {key: end}).setting(key) for end in (low, high)] == [low, high]


def test_a_plant_that_cools_is_sized_on_its_whole_cost():
    vary = {"sizing": None, "sizing.vary": {"components.heat_pump.heat_kw": [20, 200]}}
    costs = [own(hpsim.load(name, vary)).cost for name in ("flats-air", "office-boreholes")]
    assert costs == ["cost_per_kwh_delivered", "annual_cost"]


def test_a_part_that_is_removed_is_neither_sized_nor_limited():
    limited = hpsim.load("flats-ice-store", {"sizing.limits": ["demand_met", "store.max_slush_depth_m <= 3"]})
    without_store = {
        "components.store": False,
        "components.heat_pump": {"type": "air_heat_pump", "heat_kw": 70},
        "plant.connections": ["heat_pump.heat -> district_heating.heat -> flats.heat"],
        "economics.investments": False,
    }
    question = own(hpsim.load(limited, without_store))
    assert (list(question.vary), [limit.text for limit in question.limits]) == ([HEAT_KW], ["demand_met"])


def test_a_sizing_of_ones_own_replaces_the_inherited_one_and_its_keys_need_no_quotes(tmp_path):
    text = 'extends = "flats-lake"\n[sizing]\nvary = { components.collector.hoses = [4, 9] }\nfind = "Smallest"'
    question = own(from_text(tmp_path, text))
    assert (question.vary, question.find) == ({"components.collector.hoses": (4, 9)}, "smallest")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f'vary."{HEAT_KW}" = [90, 20]', "the lower first"),
        (f'vary."{HEAT_KW}" = "20:90"', r"needs \[low, high\]"),
        ('vary."components.heat_pump.heat_k" = [20, 90]', "Did you mean heat_kw"),
        ('limits = "unmet"', "is not a limit"),
        ('find = "best"', "cheapest"),
    ],
)
def test_a_fault_in_the_sizing_names_the_file(tmp_path, line, message):
    with pytest.raises(hpsim.InputError, match=rf"plant\.toml: sizing.*{message}"):
        hpsim.size(from_text(tmp_path, f'extends = "flats-air"\n[sizing]\n{line}'))


def test_size_without_flags_follows_the_scenario_and_a_flag_changes_only_its_own_part(cli):
    usual = cli("size", "flats-air", "--workers", 1, "--json").json
    limited = cli("size", "flats-air", "--workers", 1, "--limit", "investment<=1.05e6", "--json").json
    assert usual["settings"][HEAT_KW] > 100
    # 1.25 × (7000 × 70 + 350 000) is the limit.
    assert limited["settings"][HEAT_KW] == pytest.approx(70, abs=2)
    assert "[sizing]" in cli("size", "flats-district-heating").err


def test_a_caller_follows_a_search_and_can_stop_it():
    seen = []

    def progress(done, total):
        seen.append((done, total))
        return done == 3

    with pytest.raises(StoppedError):
        sizing(Variants("flats-air"), options=RunOptions(workers=1, progress=progress))
    assert seen == [(1, None), (2, None), (3, None)]
