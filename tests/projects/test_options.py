import json
import re

import pytest

import hpsim
from hpsim.inputs.files import read_toml
from hpsim.projects.kits import ready_kits
from tests.projects import kit_matrix


def summaries(path, overrides=None, **asked):
    return [each.summary for each in hpsim.compare(path, overrides, workers=1, **asked)]


def test_today_comes_first_and_is_the_reference_of_every_option(project):
    today, air, sun = summaries(project("economics.upkeep_per_year = 3000"))
    assert (today["name"], today["first_year_saving"]) == ("Oil boiler", 0)
    assert today["first_year_bill"] == pytest.approx(100_000 / 0.8 * 1.4)
    for option in (air, sun):
        assert option["reference_cost_per_kwh"] == pytest.approx(today["cost_per_kwh_delivered"])
        gain = (today["site_annual_cost"] - option["site_annual_cost"]) * (1 - 1.04**-20) / 0.04
        assert option["net_present_value"] == pytest.approx(gain)
    assert sun["investment"] > air["investment"] > 0


def test_an_option_with_its_own_tariff_is_held_against_today_at_todays_tariff(project):
    lines = "options.air.economics.oil.price_per_kwh = 3\noptions.sun.components.homes.heating_kwh = 4000"
    today, air, sun = summaries(project(lines))
    assert air["reference_cost_per_kwh"] == sun["reference_cost_per_kwh"] == today["cost_per_kwh_delivered"]


def test_a_varied_price_moves_todays_heating_too(project):
    option = hpsim.load(f"{project('components.boiler.fuel = ' + json.dumps('electricity'))}:sun")
    dearer = hpsim.run(hpsim.load(option, {"economics.electricity.price_per_kwh": 2})).summary
    assert dearer["reference_cost_per_kwh"] == pytest.approx(2 / 0.8)


def test_a_price_in_hundredths_gets_a_warning(project):
    assert "hundredths" in hpsim.run(project("economics.oil.price_per_kwh = 140")).summary["warnings"][0]


def test_an_option_gives_the_same_numbers_as_the_scenario_that_is_written_for_it(project, cli, tmp_path):
    found = cli(
        "compare",
        project('options.sun = false\noptions.soil.kits = "groundwater"'),
        "--size",
        "--workers",
        1,
        "--out",
        "out",
        "--json",
    ).json
    for summary, folder in zip(found, sorted((tmp_path / "out").glob("?-*")), strict=True):
        again = hpsim.run(folder / "scenario.toml").summary
        for key in ("site_annual_cost", "net_present_value", "electricity_kwh", "components"):
            assert json.loads(json.dumps(again[key])) == summary[key]
    assert (tmp_path / "out" / "decision.pdf").read_bytes().startswith(b"%PDF")


def test_a_price_rises_less_than_the_size_until_the_user_gives_one(project):
    def heat_pump(lines, kw):
        scenario = hpsim.load(f"{project(lines)}:air", {"components.heat_pump.heat_kw": kw})
        summary = hpsim.run(hpsim.load(scenario, {"economics.investments.installation": None})).summary
        return summary["investment"], any("example prices" in note for note in summary["notes"])

    assert heat_pump("", 10) == (pytest.approx(95_000), True)
    assert heat_pump("", 100) == (pytest.approx(95_000 * 10**0.85), True)
    assert heat_pump('economics.currency = "EUR"', 10) == (pytest.approx(13_000), True)
    assert heat_pump("options.air.economics.investments.heat_pump.price = 7000", 100) == (700_000, False)
    whole = "options.air.economics.investments.heat_pump = { price = 400_000, per = false }"
    assert heat_pump(whole, 100) == (400_000, False)


def test_a_size_that_the_option_gives_is_kept_and_what_follows_it_does(project):
    path = project('options.rock = { kits = ["boreholes"], components.heat_pump.heat_kw = 20 }')
    rock = hpsim.load(f"{path}:rock")
    holes = rock.setting("components.boreholes.rows") * rock.setting("components.boreholes.columns")
    assert list(rock.setting("sizing.vary")) == ["components.boreholes.columns", "components.boreholes.length_m"]
    assert rock.setting("components.heat_pump.brine_drop_k") == pytest.approx(0.28 * 20 / holes, rel=0.01)
    doubled = hpsim.load(rock, {"components.heat_pump.heat_kw": 40})
    assert doubled.setting("components.heat_pump.brine_drop_k") == pytest.approx(0.28 * 40 / holes, rel=0.01)


def test_a_change_reaches_the_options_that_have_the_part(project):
    _, air, sun = hpsim.compare(project(), {"components.panels.peak_kw": 7, "components.homes.dwellings": 5})
    assert sun.scenario.setting("components.panels.peak_kw") == 7
    assert air.summary["heat_demand_kwh"] == pytest.approx(50_000)
    with pytest.raises(hpsim.InputError, match=r"components\.panel is in no option\. Did you mean panels"):
        hpsim.compare(project(), {"components.panel.peak_kw": 7})


def test_a_comparison_reads_the_projects_file_once(project, monkeypatch):
    read = []
    monkeypatch.setattr("hpsim.scenario.layers.read_toml", lambda path: read.append(path.name) or read_toml(path))
    summaries(project("options.sun = false"), {"components.heat_pump.heat_kw": 20})
    assert read == ["project.toml", "base.toml"]


def test_keys_for_all_options_reach_those_that_have_the_part(project):
    lines = """[all_options.economics.investments]
    heat_pump.grant = 1000
    panels = { price = 9000, grant = 200 }
    permit = { price = 50, grant = 30 }"""
    assert [each["grants"] for each in summaries(project(lines))] == [0, 1030, 1230]


def test_todays_producer_can_be_removed(project):
    lines = "options.air.components = { boiler = false, heat_pump.heat_kw = 80 }"
    today, air, _ = summaries(project(lines))
    assert (air["fuel_kwh"], list(air["components"])) == (0, ["homes", "heat_pump"])
    assert air["reference_cost_per_kwh"] == today["cost_per_kwh_delivered"]


def test_one_project_holds_the_electric_diesel_and_absorption_machines(project):
    lines = """
    economics = { diesel.price_per_kwh = 1.4, gas.price_per_kwh = 1.2 }
    options = { air = false, sun = false, evp.kits = ["ice-store"], dvp.kits = ["ice-store", "diesel"] }
    """.replace("] }\n", '], avp = { kits = ["ice-store"], components.heat_pump.drive = "absorption" } }\n')
    factors = [each["heat_pump_performance_factor"] for each in summaries(project(lines))[1:]]
    assert factors[0] > 2.5 > factors[1] > factors[2] > 1


@pytest.mark.parametrize(
    ("limit", "size", "reason"),
    [
        ("main_fuse_a = 2", False, r"It needs a main fuse of \d+ A, and the building has 2 A"),
        ("investment = 1000", True, "No size that was tried stays within these limits: an investment of 1 000 SEK"),
    ],
)
def test_a_limit_rules_an_option_out_with_the_reason(project, limit, size, reason):
    today, air = summaries(project(f"options.sun = false\nlimits.{limit}"), size=size)
    assert (today["rank"], air["rank"]) == (1, None)
    assert re.match(reason, air["not_ranked"])


def test_an_option_is_sized_within_the_limits(project):
    _, free = summaries(project("options.sun = false"), size=True)
    _, held = summaries(project(f"options.sun = false\nlimits.investment = {0.8 * free['investment']}"), size=True)
    assert held["rank"] == 1
    assert 0.75 * free["investment"] < held["investment"] <= 0.8 * free["investment"]


def test_a_tight_investment_reaches_below_the_kits_usual_sizes(project):
    low_kw, _ = hpsim.load(f"{project()}:air").setting("sizing.vary")["components.heat_pump.heat_kw"]
    least = hpsim.run(hpsim.load(f"{project()}:air", {"components.heat_pump.heat_kw": low_kw})).summary["investment"]
    _, air = summaries(project(f"options.sun = false\nlimits.investment = {0.9 * least}"), size=True)
    assert air["rank"] == 1
    assert 0.89 * least < air["investment"] <= 0.9 * least


@pytest.mark.parametrize(("kit", "key"), [("ground-loop", "loop.hoses"), ("lake", "collector.hoses")])
def test_only_a_tight_investment_varies_the_number_of_hoses(project, kit, key):
    def ranges(lines):
        return hpsim.load(f"{project(lines)}:air", {"options.air.kits": [kit]}).setting("sizing.vary")

    assert ranges("") == ranges("limits.investment = 1e7")
    assert ranges("limits.investment = 2e5").keys() - ranges("").keys() == {f"components.{key}"}


def test_an_option_gets_the_best_size_that_a_small_main_fuse_allows(project):
    lines = "options.sun = false\ncomponents.homes.dwellings = 100\nlimits.main_fuse_a = 25"
    today, air = summaries(project(lines), size=True)
    assert (today["rank"], air["rank"], air["main_fuse_a"]) == (2, 1, 25)
    assert air["peak_import_kw"] == pytest.approx(25 * 3 * 0.230, rel=0.02)


def test_a_source_that_holds_at_no_size_says_what_gives_out(project):
    lines = """options.sun = false
    [options.air]
    kits = ["ice-store"]
    components.heat_pump.heat_kw = 40
    sizing.vary."components.store.length_m" = [10, 10.5, 11]"""
    _, store = summaries(project(lines), size=True)
    assert re.search("what the source can give.*store: ", store["ruled_out"])


def test_a_ground_loop_lies_below_the_frost_of_a_northern_town():
    option, faults = kit_matrix.outcome(["ground-loop"], "Luleå", 10)
    assert (faults, option["ruled_out"]) == ([], None)


def test_a_limit_on_a_parts_figure_is_given_with_the_nearest_value(project):
    _, air = summaries(project('options.sun = false\nsizing.limits = ["heat_pump.heat_kwh >= 1e6"]'), size=True)
    assert re.search(r"heat_pump: .*: [\d\s]+ kWh, against a limit of 1\s000\s000 kWh\.$", air["ruled_out"])


def test_an_option_that_is_ruled_out_in_a_period_is_reported(project, cli):
    lines = 'options.sun = false\nlimits.main_fuse_a = 2\nsimulation.period = ["2001-01-10", "2001-01-20"]'
    outcome = cli("compare", project(lines))
    assert (outcome.status, "is ruled out" in outcome.out) == (0, True)


def test_holes_that_the_option_places_take_the_place_of_the_kits_rows(project):
    places = [[20 * hole, 7 * (hole % 2)] for hole in range(5)]
    path = project(f'options.rock = {{ kits = "boreholes", components.boreholes.positions_m = {places} }}')
    rock = hpsim.load(f"{path}:rock")
    assert rock.setting("components.boreholes.rows") * rock.setting("components.boreholes.columns") == 5
    drop_k = 0.28 * rock.setting("components.heat_pump.heat_kw") / 5
    assert rock.setting("components.heat_pump.brine_drop_k") == pytest.approx(drop_k, rel=0.01)
    assert "components.boreholes.columns" not in rock.setting("sizing.vary")


def test_an_option_that_is_ruled_out_has_no_chance(project):
    path = project("limits.roof_area_m2 = 1")
    today, air, sun = summaries(path, uncertain={"economics.oil.price_per_kwh": "30%:130%"}, samples=8)
    assert sun["chance_cheapest"] == 0 < today["chance_cheapest"] < air["chance_cheapest"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('options.air.kits = ["borehole"]', "Did you mean boreholes"),
        ('options.air.kits = ["air", "air"]', "twice"),
        ('options.air.kits = ["air", "boreholes"]', "each has its own heat_pump"),
        ('options.air.kits = ["solar-absorbers"]', "needs a heat pump on brine"),
        ('options.air.kits = ["diesel"]', "which no other kit brings"),
        ('economics.currency = "NOK"', "example in SEK and EUR, but none in NOK"),
        ("options.air.economics.investments.heat_pump.price = 400_000", "add per = false"),
        ("options.air.components.heat_pump.heat_kv = 5", "option air: .*Did you mean heat_kw"),
        ('options.air.components.heat_pump.heat_kw = "= homes.dwelings"', "Did you mean homes.dwellings"),
        ('options.air.components.heat_pump.heat_kw = "= open(1)"', "may have only numbers"),
        ('options.air.plant.expected = ["heat_pump.stands_still"]', "cannot be expected"),
        ('options.air = { kits = ["lake"], plant.expected = ["collector.floats"] }', "cannot be expected"),
        ("all_options.components.panel.peak_kw = 3", "is in no option. Did you mean panels"),
        ("economics.investments.heat_pump.grant_share = 0.3", "begin it with all_options"),
        ("economics.investments.heat_pump.price = 7000", "begin its key with all_options"),
        ("economics = false", "options are compared by their costs"),
    ],
)
def test_a_fault_in_an_option_is_named(project, lines, message):
    with pytest.raises(hpsim.InputError, match=message):
        hpsim.compare(project(lines))


def test_a_kit_of_ones_own_extends_a_ready_one(project, tmp_path):
    kit = 'extends = "air"\nname = "Ours"\nchecks = ["Call us."]\ninvestments.installation.price = "= 100 * heat_mwh"'
    (tmp_path / "ours.toml").write_text(kit)
    option = hpsim.load(f"{project('options.air.kits = ' + json.dumps(['ours.toml']))}:air")
    assert (option.name, option.setting("report.checks")[0]) == ("Ours", "Call us.")
    assert option.setting("economics.investments.installation").price == 10_000


def test_the_other_studies_take_an_option(project, cli):
    assert "Name one of its options" in cli("size", project()).err
    assert "components.heat_pump.heat_kw" in cli("size", f"{project()}:air", "--workers", 1, "--json").json["settings"]


def test_the_matrix_and_the_list_have_every_kit(cli):
    listed = {each["name"] for each in cli("list", "kits", "--json").json["kits"]}
    assert listed == set(ready_kits()) == {kit for kits in kit_matrix.OPTIONS for kit in kits}


@pytest.mark.parametrize(
    "case",
    [
        (["air", "cylinder"], "Kiruna", 10),
        (["groundwater", "buffer"], "Madrid", 8000),
        (["exhaust-air", "battery"], "Berlin", 400),
        (["wind-convector"], "Kiruna", 400),
        (["lake", "absorption"], "Berlin", 10),
    ],
    ids=str,
)
def test_a_sized_kit_meets_its_load_without_a_warning(case):
    option, faults = kit_matrix.outcome(*case)
    assert (faults, option["ruled_out"]) == ([], None)
