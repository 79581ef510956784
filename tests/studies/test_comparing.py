import json

import numpy as np
import pytest

import hpsim
from hpsim.report.studies.chances import chance_blocks
from hpsim.studies.comparing.comparison import Request, compared
from hpsim.studies.running.runner import RunOptions

FLATS = "flats-district-heating", "flats-air"
HEAT_KW, POWER_PRICE = "components.heat_pump.heat_kw", "economics.electricity.price_per_kwh"
COST = "cost_per_kwh_delivered"


def boiler(name, price=1.0, heat_kw=50, **changes):
    """A house with an electric boiler. Without investments its heat costs just what the electricity does."""
    tables = {
        "name": name,
        "weather": {"climate": "stockholm"},
        "plant": {"connections": ["boiler.heat -> house.heat"]},
        "components": {
            "house": {"type": "house_load", "heat_loss_w_per_k": 200},
            "boiler": {"type": "boiler", "fuel": "electricity", "efficiency": 1, "heat_kw": heat_kw},
        },
        "economics": {"price_year": 2026, "electricity": {"price_per_kwh": price}},
    }
    return hpsim.load(tables, changes)


def of_all(results, key):
    return [result.summary[key] for result in results]


def words(outcome):
    return " ".join(outcome.out.split())


def test_plants_are_ranked_by_cost_and_equal_costs_share_a_rank():
    results = hpsim.compare([boiler("A", 1.2), boiler("B", 1.0), boiler("C", 1.2), boiler("D", 1.3)])
    assert isinstance(results, list)
    assert all(isinstance(each, hpsim.Result) for each in results)
    assert of_all(results, "rank") == [2, 1, 2, 4]
    assert of_all(results, "warnings") == [[]] * 4
    assert results.table["rank"].tolist() == [2, 1, 2, 4]


def test_a_plant_has_a_rank_up_to_half_a_per_cent_of_unmet_demand():
    results = hpsim.compare([boiler(str(kw), heat_kw=kw) for kw in np.arange(4.0, 8.0, 0.5)])
    shares = [each.summary["unmet_heat_kwh"] / each.summary["heat_demand_kwh"] for each in results]
    assert any(0 < share <= 0.005 for share in shares)
    assert any(share > 0.005 for share in shares)
    assert [rank is None for rank in of_all(results, "rank")] == [share > 0.005 for share in shares]


def test_a_plant_that_is_cheap_because_it_is_too_small_does_not_win(cli, tmp_path):
    (tmp_path / "small.toml").write_text("""
        extends = "ice-store-today"
        name = "Too small"
        components.heat_pump.heat_kw = 60
        components.boiler.heat_kw = 0
        components.store.modules = 3
        economics.investments.mains_and_controls.price = 300_000
    """)
    command = "compare", "small.toml", "ice-store-today", "--set", "simulation.warmup_years=0"
    small, whole = cli(*command, "--json").json
    assert small[COST] < whole[COST]
    assert (small["rank"], whole["rank"]) == (None, 1)
    said = words(cli(*command))
    assert said.startswith("Only “Ice store at example prices” can be ranked.")
    assert f"“Too small” is not ranked. {small['not_ranked']}" in said
    assert "% of the heat demand unmet" in small["not_ranked"]


@pytest.mark.parametrize(
    ("changes", "warning", "ranks"),
    [
        ({"components.house.heat_loss_w_per_k": 150}, "different heat demands", [1, 2]),
        ({"weather.climate": "lulea"}, "different weather", [1, 2]),
        ({"economics.currency": "EUR"}, "different currencies (SEK, EUR)", [None, None]),
        ({"economics.price_year": 1981}, "different years: 1981, 2026", [1, 2]),
        ({"economics.price_year": None}, "do not state their year", [1, 2]),
    ],
)
def test_plants_with_different_tasks_get_a_warning(changes, warning, ranks):
    results = hpsim.compare([boiler("A"), boiler("B", 2.0, **changes)])
    assert of_all(results, "rank") == ranks
    assert all(warning in " ".join(each) for each in of_all(results, "warnings"))


def test_plants_that_cool_are_ranked_by_their_whole_cost():
    def cooled(name, price, eer):
        parts = {
            "components.rooms": {"type": "cooling_load", "monthly_kwh": [4000] * 12},
            "components.chiller": {"type": "chiller", "eer": eer},
            "plant.connections": ["boiler.heat -> house.heat", "chiller.cold -> rooms.cold"],
        }
        return boiler(name, price, **parts)

    results = hpsim.compare([cooled("Cheap heat", 1.0, 1.5), cooled("Cheap cooling", 1.1, 6)])
    assert of_all(results, COST) == pytest.approx([1.0, 1.1])
    assert of_all(results, "rank") == [2, 1]


def test_the_demo_fits_one_screen_with_the_year_of_its_prices_and_a_caution(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    outcome = cli("compare", "ice-store-evp", "ice-store-dvp", "ice-store-avp")
    lines = outcome.out.splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    assert "gives the cheapest heat" in lines[0]
    assert "The prices are of 1981." in lines[1]
    assert "within what the assumptions can move" in words(outcome)
    assert "--uncertain" in outcome.out


def test_size_is_within_one_per_cent_of_the_best_of_a_fine_grid():
    plant = hpsim.load("flats-ice-store", {"simulation.warmup_years": 0})
    district, sized = hpsim.compare(["flats-district-heating", plant], size=True, workers=1)
    grid = hpsim.sweep(plant, {HEAT_KW: range(20, 201, 5), "components.store.modules": range(1, 7)}, workers=1)
    holds = grid["source_holds"] & grid["unmet_heat_kwh"].eq(0)
    assert not holds.all()
    assert sized.summary[COST] == pytest.approx(grid[holds][COST].min(), rel=0.01)
    assert hpsim.run(plant).summary[COST] > 1.02 * sized.summary[COST]
    assert sized.summary["sizing"]["designs_tried"] < len(grid) / 3
    assert hpsim.run(sized.scenario).summary[COST] == sized.summary[COST]
    assert district.summary["sizing"] is None


def test_a_plant_that_cannot_be_sized_is_compared_as_it_is_written():
    hopeless = boiler("B", 0.5, 1, sizing={"vary": {"components.boiler.heat_kw": [1, 2, 3]}})
    results = hpsim.compare([boiler("A"), hopeless], size=True, workers=1)
    assert of_all(results, "rank") == [1, None]
    assert "could not be sized" in " ".join(results[1].summary["warnings"])
    assert "No plant has a [sizing]" in hpsim.compare([boiler("A")], size=True)[0].summary["warnings"][0]


def test_each_plant_is_ranked_in_each_climate_and_the_work_is_resumed(cli, tmp_path):
    command = "compare", *FLATS, "--climates", "stockholm,lulea", "--workers", 1, "--out", "out"
    summaries = cli(*command, "--json").json
    assert [each["climate"] for each in summaries] == ["stockholm", "stockholm", "lulea", "lulea"]
    alone = hpsim.compare(FLATS, weather="lulea")
    assert [each | {"climate": "lulea"} for each in (result.summary for result in alone)] == summaries[2:]
    journal = (tmp_path / "out/finished-rows.jsonl").read_text()
    (row,) = [line for line in cli(*command).out.splitlines() if line.startswith("Air heat pump")]
    assert row.split()[3:] == [text for each in summaries[1::2] for text in (f"{each[COST]:.2f}", f"({each['rank']})")]
    assert (tmp_path / "out/finished-rows.jsonl").read_text() == journal


def test_a_result_from_a_worker_has_its_series_too():
    results = hpsim.compare([boiler("A")], climates=["stockholm", "lulea"], workers=1)
    for result in results:
        delivered_kwh = result.series["house.delivered_w"].sum() * 24 / 1e3
        assert delivered_kwh == pytest.approx(result.summary["heat_delivered_kwh"])
    assert [list(bars.y) for bars in results.plot().data] == [of_all(results, COST)]


def oil_and_electricity():
    oil = {"components.boiler.fuel": "oil", "economics.electricity": None, "economics.oil.price_per_kwh": 1.25}
    return [boiler("Electric"), boiler("Oil", **oil)]


def test_the_chances_and_the_value_at_which_the_winner_changes_are_those_worked_out_by_hand():
    uncertain = {"economics.interest_rate": (0.02, 0.06), POWER_PRICE: "50%:150%"}
    results = hpsim.compare(oil_and_electricity(), uncertain=uncertain, samples=32, workers=1)
    assert of_all(results, "chance_cheapest") == [0.75, 0.25]
    assert results[0].summary["cost_percentiles"]["p90"] == pytest.approx(1.4, abs=0.04)
    price, interest = results[0].summary["assumptions"]
    assert (price["setting"], price["swing"]) == (POWER_PRICE, pytest.approx(1.0))
    assert price["cheapest"][0] == {"value": 0.5, "plants": ["Electric"]}
    assert price["cheapest"][-1] == {"value": pytest.approx(1.25, abs=0.002), "plants": ["Oil"]}
    assert (len(interest["cheapest"]), interest["swing"]) == (1, pytest.approx(0))


def test_all_plants_get_the_same_samples():
    results = hpsim.compare([boiler("A"), boiler("B", 1.01)], uncertain={POWER_PRICE: "50%:150%"}, samples=8, workers=1)
    assert of_all(results, "chance_cheapest") == [1, 0]


def test_a_plant_wins_no_sample_in_which_it_fails_its_load():
    plants = [boiler("Tight", 0.5, heat_kw=8), boiler("Ample")]
    uncertain = {"components.house.heat_loss_w_per_k": [100, 600]}
    (contest,) = compared(plants, None, None, Request(uncertain=uncertain, samples=8), RunOptions(workers=1))
    tight, ample = contest.summaries()
    assert (tight["chance_cheapest"], tight["chance_not_ranked"], ample["chance_cheapest"]) == (0.5, 0.5, 0.5)
    assert "With 600 W/K, the cheapest is “Ample”." in list(chance_blocks(contest))[-1].sentences[0]


def test_a_variant_with_other_prices_is_what_a_run_of_its_own_gives():
    table = hpsim.sweep("flats-air", {HEAT_KW: [50, 90], POWER_PRICE: [1, 2, 3, 4]}, workers=1)
    alone = hpsim.run(hpsim.load("flats-air", {HEAT_KW: 90, POWER_PRICE: 4})).summary
    assert table.iloc[-1][[COST, "electricity_kwh"]].tolist() == [alone[COST], alone["electricity_kwh"]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--uncertain", "economics.electricity.price_per_kw=1:2"), "Did you mean price_per_kwh?"),
        (("--uncertain", f"{POWER_PRICE}=130%:70%"), "the lower first"),
        (("--uncertain", f"{POWER_PRICE}=1:2:3"), "--uncertain"),
        (("--uncertain", "economics.currency=70%:130%"), "not set to a number"),
        (("--uncertain", f"{POWER_PRICE}=1:2", "--samples", 1), "samples must be from 2"),
        (("--samples", 8), "belong to --uncertain"),
        (("--climates", "lulea,lulea"), "twice"),
        (("--climates", "lulea,stockhlm"), "stockholm"),
        (("--climates", "lulea", "--weather", "stockholm"), "no place beside climates"),
        (("--size", "--set", "sizing.vary.components.heatpump.heat_kw=[1, 2]"), "sizing cannot be used"),
    ],
)
def test_a_bad_request_says_why(cli, options, message):
    outcome = cli("compare", *FLATS, "--workers", 1, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_python_saves_the_same_files_as_the_command(cli, tmp_path):
    def files(folder):
        paths = (tmp_path / folder).glob("*.*")
        return {path.name: path.read_bytes() for path in paths if path.suffix not in (".xlsx", ".jsonl")}

    cli("size", "flats-air", "--workers", 1, "--out", "command")
    study = hpsim.size("flats-air", workers=1)
    study.save(tmp_path / "python")
    assert files("python") == files("command")
    assert set(files("python")) == {"report.html", "summary.json", "table.csv", "scenario.toml"}
    assert isinstance(study, hpsim.Study)
    assert sum(len(points.x) for points in study.plot().data[:2]) == len(study.table)
    with pytest.raises(hpsim.InputError, match="Choose a number"):
        study.plot(99)

    result = hpsim.run(boiler("A"))
    result.save(tmp_path / "run")
    assert json.loads(files("run")["summary.json"]) == result.summary
    assert hpsim.run(tmp_path / "run/scenario.toml").summary == result.summary
