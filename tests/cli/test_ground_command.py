import json
from pathlib import Path

import pandas as pd
import pytest

COARSE = ("--set", "grid.cell_m=0.2")


def test_undisturbed_ground_takes_another_winter_by_name_or_by_settings(cli):
    by_settings = cli(
        "ground", "undisturbed", *COARSE, "--set", "surface.mean_c=1", "--set", "surface.amplitude_k=14", "--json"
    )
    by_name = cli("ground", "undisturbed-extreme", *COARSE, "--json")
    assert by_settings.json["frost_depth_m"] == by_name.json["frost_depth_m"] == pytest.approx(2.6, abs=0.2)


def test_a_mild_place_has_no_frost_and_still_gets_its_page(cli):
    outcome = cli("ground", "bare", *COARSE, "--set", "surface.mean_c=15", "--out", "out", "--json")
    assert (outcome.json["frost_depth_m"], outcome.json["steepest_at_x_m"]) == (0, None)
    assert "No frost" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_case_in_another_folder_may_name_a_town(cli):
    Path("cases").mkdir()
    Path("cases/street.toml").write_text('extends = "undisturbed"\n[surface]\nweather = "Innsbruck"\n')
    assert "Innsbruck" in cli("ground", "cases/street.toml", *COARSE, "--json").json["notes"][0]


def test_weather_replaces_the_harmonic_and_snow_keeps_frost_out(cli):
    def depth_m(*options):
        return cli("ground", "undisturbed", *COARSE, "--json", *options).json["frost_depth_m"]

    snowy_m = depth_m("--weather", "lulea", "--set", "surface.snow_depth_m=0.3")
    assert 0 < snowy_m < 0.6 * depth_m("--weather", "lulea", "--out", "out")
    assert depth_m("--weather", "gothenburg") < 1


def test_a_weather_file_is_found_beside_its_case(cli, real_data, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/air.epw").write_bytes(min(real_data.glob("weather/*.epw")).read_bytes())
    (tmp_path / "site/case.toml").write_text('extends = "undisturbed"\nsurface.weather = "air.epw"')
    assert "The air is that of" in cli("ground", "site/case.toml", *COARSE, "--json").json["notes"][0]


def test_the_ranking_prefers_thin_insulation_and_puts_frost_under_pipes_last(cli):
    outcome = cli("ground", "no-heat-leak-extreme", "thick-short-board", "bare", "thin-b", *COARSE, "--out", "out")
    ranking = pd.read_csv("out/ranking.csv")
    assert list(ranking.case) == ["thin-b", "bare", "thick-short-board", "no-heat-leak-extreme"]
    assert list(ranking.frost_under_pipes) == [False, False, False, True]
    assert ranking.steepest_slope.idxmin() == 3
    assert outcome.out.index("thin-b") < outcome.out.index("bare")
    assert [each["name"] for each in json.loads(Path("out/summary.json").read_text())] == list(ranking.case)
    assert "thin-b: The 0 °C isotherm month by month" in Path("out/report.html").read_text(encoding="utf-8")


def test_the_files_agree_with_the_summary(cli):
    summary = cli("ground", "horseshoe", *COARSE, "--set", "results.field_dates=02-15", "--out", "out", "--json").json
    fields, depths, isotherms = (pd.read_csv(f"out/{name}.csv") for name in ("fields", "frost_depths", "isotherms"))
    assert fields.date.value_counts().to_dict() == {"02-15": summary["cells"], "04-01": summary["cells"]}
    assert depths[depths.date == "04-01"].frost_depth_m.max() == pytest.approx(summary["frost_depth_m"])
    assert isotherms[isotherms.date == "04-01"].depth_m.max() == pytest.approx(summary["frost_depth_m"], abs=0.1)
    assert pd.read_csv("out/pipes.csv").heat_loss_w_per_m.sum() == pytest.approx(summary["heat_loss_w_per_m"])
    assert "Temperature on 15 February" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_listed_case_can_be_copied_and_run_beside_its_original(cli):
    (listed,) = [each for each in cli("list", "ground", "--json").json["ground"] if each["name"] == "undisturbed"]
    assert "hpsim ground ground.toml" in cli("new", "--from", listed["extreme"]).err
    copy, original = cli("ground", "ground.toml", listed["extreme"], *COARSE, "--json").json
    assert copy | {"name": listed["extreme"]} == original


def test_the_list_has_the_settings_of_each_table(cli):
    assert "thickness_m" in [each["name"] for each in cli("list", "ground", "--json").json["settings"]["[boards.NAME]"]]


def test_cases_of_one_name_are_told_apart(cli):
    Path("undisturbed.toml").write_text('extends = "undisturbed"')
    summaries = cli("ground", "undisturbed.toml", "undisturbed", *COARSE, "--json").json
    assert [each["name"] for each in summaries] == ["undisturbed.toml", "undisturbed"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("section.depth_m=1", "reaches the bottom"),
        ("surface.mean_c=-2", "starts at or below 0 °C"),
        ("grid.cell_m=1", "is rough"),
    ],
)
def test_a_depth_that_cannot_be_trusted_has_a_warning(cli, setting, words):
    (warning,) = cli("ground", "undisturbed", *COARSE, "--set", setting, "--json").json["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("pipes.return.x_m=-0.1", "pipes.return overlaps pipes.supply: their centres are 0.137 m apart"),
        ("boards.top.x_m=[-2, 50]", "reaches 50 m, outside the section, which goes from -40 to 40 m"),
        ("boards.top.depth_m=0.75", "cuts through pipes.supply"),
        ("boards.top.depth_m=[0.2, 0.4]", "must be horizontal"),
        ("pipes.supply.depth_m=0.05", "outside the section"),
        ("grid.cell_m=0.002", "cells, and the limit is 250 000"),
        ("grid.cell_m=0.015", "cell updates, and the limit is 3e+10"),
        ("grid.heights_m=[1, 2]", "add up to 3 m, but section.depth_m spans 30 m"),
        ("pipes.supply.size=dn120", "Did you mean dn125?"),
        ("pipes.x_m=1", "as in [pipes.first]"),
        ("surface.amplitude=3", "Did you mean amplitude_k?"),
        ("surface.snow_depth_m=[1, 2]", "one depth or twelve"),
        ("surface.weather=nowhere.epw", "surface.weather cannot be used"),
        ("results.frost_date=02-30", "a month and day that every year has"),
        ("section.coordinates=cylindrical", "is the radius"),
        ("extends=bare", "Write it in a file"),
        ("format=2", "Upgrade hpsim"),
    ],
)
def test_a_bad_case_is_refused_with_its_cause(cli, setting, words):
    outcome = cli("ground", "long-board", "--set", setting)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize(
    ("case", "words"),
    [("horsehoe", "Did you mean horseshoe?"), ("r107-standard", "Use `hpsim run`"), ("ring.toml", "in a circle")],
)
def test_a_case_that_cannot_be_found_is_refused(cli, case, words):
    Path("ring.toml").write_text('extends = "ring"')
    outcome = cli("ground", case)
    assert outcome.status == 2
    assert words in outcome.err


def test_run_sends_a_ground_case_to_its_own_command(cli):
    cli("new", "street", "--from", "bare")
    assert all("Use `hpsim ground`" in cli("run", case).err for case in ("street.toml", "bare-extreme"))
