import pytest

import hpsim
from benchmarks.bench_network import network
from hpsim.report.diagram import plant_svg
from hpsim.report.runs import notes_of
from hpsim.report.sankey import energy_flows
from hpsim.report.year import produced_w
from hpsim.scenario.model import definition
from hpsim.simulation.result import record_of


def test_a_hundred_like_houses_are_drawn_as_one_group():
    svg = plant_svg(definition(hpsim.load(network(100))))
    assert svg.count("data-part") == 4
    assert "100 × House" in svg


def test_a_group_has_the_flows_of_all_its_members_and_their_note_once():
    result = hpsim.run(network(10))
    flows = energy_flows(record_of(result), definition(result.scenario).wiring)
    into_houses = sum(kwh for (_, target), kwh in flows.items() if target == "house0")
    assert into_houses == pytest.approx(result.summary["heat_delivered_kwh"])
    assert sum("field factor" in str(note) for note in notes_of([result])) == 1


def test_the_flows_follow_each_use_through_a_diverter():
    result = hpsim.run("villa-cylinder")
    record, wiring, found = record_of(result), definition(result.scenario).wiring, result.summary["components"]
    flows = energy_flows(record, wiring)
    assert flows["heat_pump", "cylinder"] == pytest.approx(found["cylinder"]["charge_kwh"])
    assert flows["heat_pump", "house"] == pytest.approx(found["heat_pump"]["heating_kwh"])
    layers_w = sum(power_w for _, power_w in produced_w(record, wiring))
    assert layers_w == pytest.approx(record.total_w("heat_delivered"))
