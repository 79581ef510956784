"""What users stored with a release still opens. The files in ``stored`` are never edited."""

import json
import shutil
from pathlib import Path

import pytest

import hpsim
from hpsim.studies.running.journal import NAME, Journal

STORED = Path(__file__).parent / "stored/format-1"
LATER = STORED.with_name("format-1-5afad59")
RELEASES = pytest.mark.parametrize("folder", [STORED, LATER], ids=lambda folder: folder.name)


def keys(tree, above=()):
    """Every path of keys in nested dicts."""
    below = (keys(value, (*above, key)) for key, value in tree.items()) if isinstance(tree, dict) else ()
    return {above}.union(*below)


@pytest.mark.parametrize(
    ("file", "key", "value"),
    [
        ("own-files.toml", "components.store.modules", 1),
        ("priced.toml", "economics.investments.store.lifetime_years", 40),
        ("two-circuits.toml", "components.control.on_k", 8),
        ("my-convector.toml", "components.convector.model.area_m2", 12),
        ("tarn.toml", "components.lake.light_extinction_per_m", 1.5),
        ("baths.toml", "components.pool.area_m2", 1540),
        (LATER / "villa.toml", "economics.electricity.peak_hours.to_hour", 19),
        (LATER / "rig.toml", "simulation.period", "2023-01-01..2023-01-03"),
        (LATER / "billed.toml", "components.house.hot_water_kwh", 4000),
        (LATER / "office-boreholes.toml", "format", 1),
        (LATER / "house-ice-tank.toml", "format", 1),
        (LATER / "flats-lake.toml", "components.flats.dwellings", 40),
    ],
)
def test_a_scenario_loads(file, key, value):
    assert hpsim.load(STORED / file).setting(key) == value


@pytest.mark.parametrize(
    "command",
    ["design costs plants.toml", "design loops loops.toml", "design collector bay.toml", "ground street.toml"],
)
def test_a_design_case_is_answered(cli, command):
    *words, file = command.split()
    coarse = ["--set", "grid.cell_m=0.2"] if words == ["ground"] else []
    assert cli(*words, STORED / file, *coarse, "--json").json


def test_stored_bills_give_their_total():
    assert hpsim.run(LATER / "billed.toml").summary["heat_demand_kwh"] == pytest.approx(32_250)


@RELEASES
def test_saved_results_run_again_and_keep_every_key(cli, folder):
    saved = json.loads((folder / "saved-run/summary.json").read_text(encoding="utf-8"))
    again = cli("run", folder / "saved-run/scenario.toml", "--json").json
    assert keys(saved) - keys(again) == set()
    # A building's heating is worked out, and follows its model when that is corrected. What was given must not move.
    given = ("house", "hot_water_demand_kwh") if folder == LATER else ("load", "demand_kwh")
    assert again["components"][given[0]][given[1]] == pytest.approx(saved["components"][given[0]][given[1]])


@RELEASES
def test_every_row_of_an_unfinished_study_is_read(tmp_path, folder):
    shutil.copy(folder / "study" / NAME, tmp_path)
    rows = [json.loads(line) for line in (tmp_path / NAME).read_text(encoding="utf-8").splitlines()]
    journal = Journal(tmp_path)
    assert len(rows) == 2
    assert [journal.find(row["inputs"]) for row in rows] == [row["outcome"] for row in rows]
