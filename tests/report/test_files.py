import json
import shutil
from collections import Counter
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import hpsim
from hpsim.documents.blocks import Chart, Drawing, Table
from hpsim.documents.csv_text import csv_text
from hpsim.inputs.bundled import bundled
from hpsim.report.comparison import comparison_report
from hpsim.report.cost_report import cost_report
from hpsim.report.groups import group_label, groups_of
from hpsim.report.sankey import energy_flows
from hpsim.report.studies.names import Names
from hpsim.report.verdict import verdict
from hpsim.scenario.model import definition
from hpsim.simulation.result import record_of
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import Plant


def quick(name, /, **changes):
    return hpsim.run(hpsim.load(name, {"simulation.warmup_years": 0} | changes))


@pytest.mark.parametrize("name", bundled("scenarios"))
def test_every_ready_scenario_has_a_report_with_units_and_a_sankey_that_balances(name):
    result = quick(name)
    for block in cost_report(result).blocks:
        if isinstance(block, Chart) and (figure := block.draw()).data[0].type != "sankey":
            titles = [axis.title.text or "" for axis in (*figure.select_xaxes(), *figure.select_yaxes())]
            assert any("(" in title for title in titles), block.title
        elif isinstance(block, Drawing):
            record = record_of(result)
            groups = groups_of(record.declared, definition(result.scenario).wiring)
            labels = {group_label(members, record.declared, record.label) for members in groups.values()}
            titles = (each.text for each in ElementTree.fromstring(block.svg()).iter("title"))
            assert {title.rpartition(" (")[0] or title for title in titles} == labels  # the type follows in brackets
    net_kwh = Counter()
    for (source, target), kwh in energy_flows(record_of(result), definition(result.scenario).wiring).items():
        net_kwh.update({source: -kwh, target: kwh})
    assert -net_kwh[" Electricity"] == pytest.approx(result.summary["electricity_kwh"])
    loads = {end.component for end in record_of(result).account_w("heat_delivered")}
    assert sum(net_kwh[name] for name in loads) == pytest.approx(result.summary["heat_delivered_kwh"])
    lakes = {name for name, declared in record_of(result).declared.items() if list(declared.ports) == ["water"]}
    assert all(abs(net_kwh[name]) < 1 for name in result.summary["components"].keys() - loads - lakes)


def test_the_verdict_says_whether_the_source_holds():
    assert "source is large enough" in verdict(quick("r107-standard"))
    overloaded = verdict(quick("r107-standard", **{"components.homes.dwellings": 60}))
    assert "reaches its limit" in overloaded
    assert "is not met" in overloaded


def test_a_comparison_lists_the_inputs_that_differ_and_no_others():
    runs = [quick("r107-standard", **{"components.homes.dwellings": n}) for n in (10, 12)]
    document = comparison_report(Contest([Plant.of(run) for run in runs]))
    (table,) = [block for block in document.blocks if isinstance(block, Table) and block.title == "What differs"]
    assert table.rows == [["Homes"], ["Number of dwellings", "", "10", "12"]]
    assert len(set(table.headings)) == 3


def test_the_workbook_holds_real_numbers_and_formulas_only_in_its_cash_flow(cli, tmp_path):
    summary = cli("run", "r107-standard", "--set", "name==1+1", "--json", "--out", "out").json
    book = openpyxl.load_workbook(tmp_path / "out/report.xlsx")
    assert book.sheetnames == ["Summary", "Costs", "Months", "Series", "Inputs", "Bills", "Cash flow"]
    assert (book["Summary"]["C1"].value, book["Summary"]["C1"].data_type) == ("=1+1", "s")
    assert {sheet.title for sheet in book for row in sheet for cell in row if cell.data_type == "f"} == {"Cash flow"}
    sheets = pd.read_excel(tmp_path / "out/report.xlsx", sheet_name=None, index_col=0)
    assert sheets["Summary"].loc["Annual cost"].tolist() == ["SEK", pytest.approx(summary["annual_cost"])]
    assert sheets["Months"]["Heat delivered (kWh)"].sum() == pytest.approx(summary["heat_delivered_kwh"])
    assert sheets["Series"]["homes.delivered_w (W)"].sum() * 0.024 == pytest.approx(summary["heat_delivered_kwh"])
    assert sheets["Inputs"].loc["components.store.depth_m"].tolist()[:3] == [4, "m", "default"]


def test_csv_text_is_no_formula():
    frame = pd.DataFrame({"=a": ["=SUM(A1)", "@b", "fine"], "n": [-1.5, 0, 2]})
    assert csv_text(frame).splitlines() == ["'=a,n", "'=SUM(A1),-1.5", "'@b,0", "fine,2"]


def test_the_saved_scenario_gives_the_same_numbers_wherever_it_is_moved(cli, tmp_path):
    shutil.copy(bundled("weather")["lulea"], tmp_path / "väder.toml")
    changes = "--weather", "väder.toml", "--step", "1h", "--set", "components.store.soil.conductivity_w_per_m_k=1.1"
    first = cli("run", "ice-store-dvp", *changes, "--set", "simulation.warmup_years=0", "--json", "--out", "out").json
    (tmp_path / "väder.toml").unlink()
    (tmp_path / "out").rename(tmp_path / "moved")
    assert cli("run", "moved/scenario.toml", "--json").json == first
    assert json.loads((tmp_path / "moved/summary.json").read_text()) == first


def test_a_result_shows_itself_in_a_notebook_and_plots():
    result = quick("r107-standard", name="<b>mine")
    assert "&lt;b&gt;mine" in result._repr_html_()
    assert "store.slush_depth_m" in [trace.name for trace in result.plot().data]
    (trace,) = result.plot("store.compact_ice_m").data
    assert max(trace.y) == result.series["store.compact_ice_m"].max()
    with pytest.raises(hpsim.InputError, match=r"Did you mean store\.compact_ice_m"):
        result.plot("store.compact_ice")


def test_a_run_of_one_day_can_be_plotted():
    day = quick("r107-standard", **{"simulation.period": "2001-01-05", "simulation.step": "1d"})
    assert {len(trace.x) for trace in day.plot().data} == {1}


def test_a_study_gives_the_cost_of_a_whole_site_its_currency():
    assert Names(hpsim.load("flats-air")).title("site_annual_cost") == "Annual cost of the whole site (SEK)"
