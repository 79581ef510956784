import re
import sys
from types import SimpleNamespace

import pytest

from hpsim.validation import suite
from hpsim.validation.check import near, not_reproducible, of_basis, of_kind, skipped
from tools.manual.validation import README_POINT, with_counts

CHECKS = {
    "good": [
        near("Table 1: depth (m)", 3, 2.9, 0.2),
        not_reproducible("Table 1: day", 87, 108, "model_differs", "Other weather."),
    ],
    "bad": [near("Table 2: heat (kWh)", 100, float("nan"), 1), skipped("Lake: error (K)", "No measurements.")],
}


@pytest.fixture(autouse=True)
def two_sources(monkeypatch):
    monkeypatch.setattr(suite, "source_names", lambda: list(CHECKS))
    monkeypatch.setattr(suite, "_pins", lambda: {("good", "Table 1: day"): 108})
    for name, checks in CHECKS.items():
        source = SimpleNamespace(TITLE=name.title(), checks=checks.copy)
        monkeypatch.setitem(sys.modules, f"hpsim.validation.sources.{name}", source)


def test_json_has_a_row_for_each_check(cli):
    first, second = cli("validate", "GOOD", "--json").json
    assert first == {
        "source": "good",
        "item": "Table 1: depth (m)",
        "printed": 3,
        "computed": 2.9,
        "deviation": pytest.approx(-0.1),
        "tolerance": 0.2,
        "verdict": "ok",
        "note": "",
        "kind": "formula",
        "basis": "regression",
        "cause": None,
        "pinned": None,
    }
    assert (second["verdict"], second["note"]) == ("not_reproducible", "Other weather.")
    assert (second["cause"], second["pinned"]) == ("model_differs", 108)


@pytest.mark.parametrize(("pins", "words"), [({("good", "Table 1: day"): 104}, "drifted from 104"), ({}, "no line in")])
def test_a_row_that_does_not_reproduce_misses_if_our_own_value_drifts(cli, monkeypatch, pins, words):
    monkeypatch.setattr(suite, "_pins", lambda: pins)
    status, out, _ = cli("validate", "good", "--json")
    assert status == 1
    assert words in out


def test_one_source_shows_every_row_with_its_reason(cli):
    status, out, _ = cli("validate", "good")
    assert status == 0
    assert "depth (m)" in out and "Other weather." in out


def test_a_miss_is_named_and_fails_the_command(cli):
    status, out, _ = cli("validate")
    assert status == 1
    assert "heat (kWh)" in out and "depth (m)" not in out
    tally = "4 checks: 1 ok, 1 miss, 1 not reproducible, 1 skipped. Those that are ok: 0 blind, 0 fitted, 1 regression."
    assert " ".join(out.split()).endswith(tally)


def test_a_value_that_is_no_number_stays_out_of_the_json(cli):
    status, out, _ = cli("validate", "bad", "--json")
    assert status == 1
    assert '"computed": null' in out and "NaN" not in out


def test_the_page_has_every_row(cli, tmp_path):
    cli("validate", "--out", "checks")
    assert "depth (m)" in (tmp_path / "checks" / "report.html").read_text()
    assert len((tmp_path / "checks" / "checks.csv").read_text().splitlines()) == 5


def test_the_readme_counts_blind_fitted_and_regression_checks_apart():
    row = [near("x", 1, 1)]
    checks = [*of_basis("blind", row), *of_kind("measured", row * 2), *row * 2, *CHECKS["good"]]
    text = with_counts(f"{README_POINT} Old\n  figures.\n- Next", [suite.Validation("a", "A", checks)])
    assert re.findall(r"\d+", text) == ["1", "0", "2", "2", "3", "1"]
    assert text.endswith("of each.\n- Next") and "Old" not in text


def test_an_unknown_source_gets_a_suggestion(cli):
    status, _, err = cli("validate", "god")
    assert status == 2
    assert "Did you mean good?" in err
