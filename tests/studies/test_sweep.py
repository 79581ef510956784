import gc
import io
import json
import weakref

import pandas as pd
import pytest

import hpsim
from hpsim.simulation.result import record_of
from hpsim.weather import reading

QUICK = ("r107-standard", "--set", "simulation.warmup_years=0", "--workers", 1)
DWELLINGS, SOIL = "components.homes.dwellings", "components.store.soil"


def test_each_row_is_the_run_of_its_settings(cli, module):
    rows = cli("sweep", *QUICK, "--vary", f"{DWELLINGS}=10:20:2", "--vary", f"{SOIL}=silty-sand,granite", "--json").json
    assert [(row[DWELLINGS], row[SOIL]) for row in rows] == [
        (10, "silty-sand"),
        (10, "granite"),
        (20, "silty-sand"),
        (20, "granite"),
    ]
    for row in rows:
        summary = hpsim.run(hpsim.load(module, {DWELLINGS: row[DWELLINGS], SOIL: row[SOIL]})).summary
        assert {key: row[key] for key in summary} == summary
    assert [row["source_holds"] for row in rows] == [True, True, False, False]


def test_a_pipe_gets_the_table_as_csv_and_a_folder_gets_charts(cli, module, tmp_path, monkeypatch):
    monkeypatch.setattr("hpsim.studies.rows._ROWS_AT_ONCE", 4)
    vary = {DWELLINGS: [12, 15, 18], "components.store.depth_m": [4, 4.5, 5]}
    options = [word for key, values in vary.items() for word in ("--vary", f"{key}={','.join(map(str, values))}")]
    outcome = cli("sweep", *QUICK, *options, "--figure", "store.max_slush_depth_m", "--out", "study")
    printed, table = pd.read_csv(io.StringIO(outcome.out)), hpsim.sweep(module, vary, workers=1)
    assert list(printed) == list(table)
    assert printed["store.max_slush_depth_m"].tolist() == pytest.approx(table["store.max_slush_depth_m"].tolist())
    assert (tmp_path / "study/table.csv").read_text(encoding="utf-8") == outcome.out
    assert len(json.loads((tmp_path / "study/summary.json").read_text())) == 9
    assert (tmp_path / "study/report.html").read_text(encoding="utf-8").count('class="chart"') == 2


def test_a_variant_that_fails_is_a_row_with_its_reason(with_probe):
    scenario = with_probe(lambda number: 1 / number)
    table = hpsim.sweep(scenario, {DWELLINGS: [0, 15], "components.probe.number": [0, 1]}, workers=1)
    assert "dwellings must be at least 1" in table["error"][1]
    assert "probe (probe) failed in setup: division by zero" in table["error"][2]
    assert table["error"].isna().tolist() == table["annual_cost"].notna().tolist() == [False, False, False, True]


def test_each_weather_is_read_once(module, own_files, monkeypatch):
    read, original = [], reading.read_climate
    monkeypatch.setattr(reading, "read_climate", lambda path: read.append(path.name) or original(path))
    vary = {DWELLINGS: [10, 11, 12], "weather": [own_files["weather.file"], "lulea", "missing.epw"]}
    table = hpsim.sweep(module, vary, workers=1)
    assert read == ["site.toml", "lulea.toml"]
    assert table["heat_demand_kwh"][1] > 1.1 * table["heat_demand_kwh"][0]
    assert table["error"].dropna().str.contains("missing.epw does not exist").tolist() == [True] * 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "needs a setting to vary"),
        (("--vary", DWELLINGS), "needs the form KEY=VALUES"),
        (("--vary", f"{DWELLINGS}=10:20"), "START:STOP:COUNT"),
        (("--vary", f"{DWELLINGS}=10:20:0.5"), "not a step"),
        (("--vary", f"{DWELLINGS}=0,5:1,5:3"), "decimal point"),
        (("--vary", f"{DWELLINGS}=10,,12"), "empty value"),
        (("--vary", f"{DWELLINGS}=1", "--vary", f"{DWELLINGS}=2"), "twice"),
        (("--vary", "components.homes.dwelings=1,2"), "Did you mean dwellings?"),
        (("--vary", f"{DWELLINGS}=1:2000:2000", "--vary", "components.store.depth_m=4:5:2000"), "4,000,000 variants"),
        (("--vary", f"{DWELLINGS}=1,2", "--figure", "store.max_slush_m"), "Did you mean store.max_slush_depth_m?"),
        (("--vary", f"{DWELLINGS}=1,2", "--workers", 0), "workers must be from 1"),
    ],
)
def test_a_faulty_study_is_refused(cli, options, message):
    outcome = cli("sweep", *QUICK, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_finished_variant_is_freed_at_once(module):
    gc.disable()
    try:
        record = record_of(hpsim.run(module))
        remains = weakref.ref(record), weakref.ref(record.components["store"])
        del record
        assert [each() for each in remains] == [None, None]
    finally:
        gc.enable()


def test_a_sweep_of_a_plant_with_panels_names_its_best_row_by_the_whole_cost(cli):
    sweep = "sweep", "school:sun", "--vary", "components.panels.peak_kw=1,100", "--workers", 1
    assert "= 100 kW" in cli(*sweep, "--set", "economics.electricity.export.price_per_kwh=3").err
    assert "= 1 kW" in cli(*sweep).err


def test_a_sweep_names_its_best_row_within_the_limits(cli, tmp_path):
    sweep = "sweep", "flats-air", "--vary", "components.heat_pump.heat_kw=40,70,130", "--workers", 1
    assert "= 130 kW" in cli(*sweep).err
    assert "= 40 kW" in cli(*sweep, "--cost", "investment").err
    assert "No variant is named the best" in cli(*sweep, "--limit", "investment<1").err
    limited = cli(*sweep, "--limit", "investment<1.2e6", "--out", "out").err
    assert "= 70 kW" in limited
    assert "kept by 2 of 3" in limited
    assert "The best within the limits" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
