import json
import subprocess
import sys

import pandas as pd
import pytest

import hpsim

THREE = "ice-store-evp", "ice-store-dvp", "ice-store-avp"


def test_json_is_the_summary_and_the_same_every_time(cli, tmp_path):
    first, second = (cli("run", "r107-standard", "--json", "--set", "components.homes.dwellings=14") for _ in range(2))
    assert first.out == second.out
    assert first.json == hpsim.run(hpsim.load("r107-standard", {"components.homes.dwellings": 14})).summary
    assert not list(tmp_path.iterdir())


def test_out_holds_the_summary_and_the_series(cli, tmp_path):
    summary = cli("run", "r107-standard", "--json", "--step", "1h", "--out", "här").json
    series = pd.read_csv(tmp_path / "här/series.csv")
    assert json.loads((tmp_path / "här/summary.json").read_text()) == summary
    assert len(series) == 8760
    assert series["homes.delivered_w"].sum() / 1e3 == pytest.approx(summary["heat_delivered_kwh"])


@pytest.mark.parametrize("columns", ["40", "80", "200"])
def test_the_comparison_shows_whole_numbers_with_units_at_any_width(cli, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", columns)
    lines, summaries = cli("compare", *THREE, "--details").out.splitlines(), cli("compare", *THREE, "--json").json
    (line,) = [line for line in lines if line.startswith("Per kWh of heat delivered")]
    assert line.split()[-4:] == ["SEK/kWh", *(f"{each['cost_per_kwh_delivered']:.3f}" for each in summaries)]
    assert "synthetic" in " ".join(lines[:5])


def test_the_comparison_runs_in_each_real_weather_file(cli, real_data):
    files = list(real_data.glob("weather/*.epw"))
    assert len(files) == 3
    for file in files:
        for summary in cli("compare", *THREE, "--weather", file, "--json").json:
            # Wide, since it spans three plants in climates from Gothenburg to Luleå.
            assert 0.15 < summary["cost_per_kwh_delivered"] < 0.25
            assert summary["energy_balance_error"] < 1e-6
            assert not summary["weather"]["synthetic"]


def test_a_name_is_not_read_as_markup(cli):
    assert "[/bold] x" in cli("run", "r107-standard", "--set", "name=[/bold] x").out


def test_new_makes_a_scenario_that_runs_and_never_overwrites(cli):
    assert cli("new", "mine").status == 0
    assert cli("run", "mine.toml", "--json").json["heat_delivered_kwh"] > 0
    assert cli("new", "mine.toml").status == 2


def test_list_shows_every_topic_and_a_components_settings(cli):
    assert list(cli("list", "--json").json) == ["scenarios", "ground", "climates", "components", "catalogue", "kits"]
    assert "synthetic" in cli("list", "climates").out
    for each in cli("list", "components", "--json").json["components"]:
        assert each["name"] in cli("list", each["name"]).out
    (depth,) = [each for each in cli("list", "ice_store", "--json").json["settings"] if each["name"] == "depth_m"]
    assert (depth["default"], depth["unit"]) == (4, "m")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "gone.toml"], "gone.toml does not exist"),
        (["run", "r107"], "neither a file nor a ready scenario"),
        (["run", "r107-standard", "--weather", "gone.epw"], "gone.epw does not exist"),
        (["run", "r107-standard", "--set", "modules"], "KEY=VALUE"),
        (["run", "r107-standard", "--step", "2h"], "simulation.step cannot be '2h'"),
        (["list", "pumps"], "nothing that can be listed"),
    ],
)
def test_a_bad_argument_ends_with_status_2(cli, arguments, message):
    outcome = cli(*arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_help_imports_nothing_heavy():
    script = "import sys, hpsim.cli.app; print({'numpy', 'pandas', 'numba', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "set()"


@pytest.mark.parametrize("written", ["40-90", "40..90", "40 – 90"])
def test_a_range_without_a_colon_is_told_how_to_write_it(cli, written):
    outcome = cli("size", "flats-air", "--vary", f"components.heat_pump.heat_kw={written}")
    assert outcome.status == 2
    assert "40:90" in outcome.err
