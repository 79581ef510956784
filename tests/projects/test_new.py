import io

import pytest

import hpsim

FLAGS = "--place", "Berlin", "--heating", "gas", "--price", "0,11", "--electricity-price", "0.27", "--currency", "eur"


def test_flags_write_a_short_project_that_can_be_compared(cli, tmp_path):
    assert cli("new", *FLAGS, "--bills", "90 MWh", "--options", "air+cylinder", "--client", 'Haus "Eck"').status == 0
    assert len((tmp_path / "project.toml").read_text(encoding="utf-8").splitlines()) < 30
    today, option = cli("compare", "project.toml", "--json").json
    assert (today["name"], today["currency"]) == ("Gas boiler", "EUR")
    assert option["name"] == "Air heat pump + Hot-water cylinder"
    assert hpsim.load("project.toml").setting("report.client") == 'Haus "Eck"'


@pytest.mark.parametrize("heating", ["oil", "gas", "pellets", "electricity", "district heating"])
def test_it_asks_for_what_is_missing(cli, monkeypatch, heating):
    answers = ["Umeå", "school", heating, "300 MWh", "", "1.1", *(["1.3"] * (heating != "electricity")), "air"]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers) + "\n"))
    assert cli("new", "--project").status == 0
    assert hpsim.run("project.toml").summary["first_year_bill"] == pytest.approx(330_000, rel=0.02)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ((), "--bills is missing"),
        (("--bills", "gone.csv"), "neither a file nor a total"),
        (("--bills", "42,000 kWh"), "can be read in two ways"),
        (("--bills", "90 MWh", "--options", "rock"), "is not a kit"),
        (("--bills", "90 MWh", "--use", "shcool"), "school"),
    ],
)
def test_nothing_is_written_from_a_bad_answer(cli, tmp_path, more, message):
    outcome = cli("new", *FLAGS, *more)
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert message in " ".join(outcome.err.split())


def test_a_project_is_written_if_only_a_setting_of_its_bills_is_lacking(cli, tmp_path):
    rows = "".join(f"2024-{month:02},{9000 - 500 * month}\n" for month in range(1, 13))
    (tmp_path / "gas.csv").write_text(f"month,used\n{rows}", encoding="utf-8")
    outcome = cli("new", *FLAGS, "--bills", "gas.csv")
    assert (outcome.status, (tmp_path / "project.toml").exists()) == (2, True)
    assert "needs an edit. components.building.bills.unit" in " ".join(outcome.err.split())
