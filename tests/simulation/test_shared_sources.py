"""Several heat pumps on one source."""

import math
import re

import numpy as np
import pytest

import hpsim
from hpsim import declare
from tests.simulation import random_plants
from tests.simulation.test_networks import HEATER, HOUSE, run, steady, tables

SOURCE_C = 10.0
FIELD = {"type": "borehole_field", "columns": 2}
PUMP = {"type": "heat_pump", "heat_kw": 10}


class Linear(hpsim.Component):
    """A user's source with a fixed temperature and a fixed conductance."""

    brine = declare.BrinePort()
    conductance_w_per_k: float = declare.parameter(3000.0, "Conductance")
    heat_w: float = declare.inflow("Heat")

    def evaluate(self, dt):
        brine = self.brine
        rate_w_per_k = brine.flow_kg_per_s * brine.fluid.heat_capacity_j_per_kg_k
        carried = math.exp(-self.conductance_w_per_k / rate_w_per_k) if rate_w_per_k else 0.0
        brine.outlet_c = SOURCE_C + carried * (brine.inlet_c - SOURCE_C)
        self.heat_w = brine.share * rate_w_per_k * (brine.outlet_c - brine.inlet_c)


def own_lines(*names):
    return [
        line
        for name in names
        for line in (f"{name}.brine -> source.brine -> {name}.brine", f"{name}.heat -> {name}_load.heat")
    ]


def heat_w(size_kw, brine_c):
    return 1e3 * size_kw * (1 + 0.03 * brine_c)


def electricity_w(size_kw, brine_c):
    return 1e3 * size_kw * (0.3 - 0.001 * brine_c)


def linear_machine(size_kw):
    table = {"brine_c": [-20, 20], "supply_c": [30, 60]}
    for key, power_w in (("heat_kw", heat_w), ("electricity_kw", electricity_w)):
        table[key] = [[power_w(size_kw, brine_c) / 1e3 for brine_c in table["brine_c"]]] * 2
    return {"type": "heat_pump", "table": table, "min_brine_c": -19}


def minute_by_minute(sizes_kw, loads_kw, conductance_w_per_k):
    """Return each machine's electricity in an hour. All start together, and each stops when its load has its heat."""
    sizes_kw, lacking_wh, used_wh = np.array(sizes_kw), 1e3 * np.array(loads_kw, float), np.zeros(len(sizes_kw))
    rates_w_per_k = (heat_w(sizes_kw, -1) - electricity_w(sizes_kw, -1)) / 3  # 3 K at the design point
    for _ in range(60):
        running, brine_c = lacking_wh > 1e-9, SOURCE_C
        if not running.any():
            break
        rate_w_per_k = rates_w_per_k[running].sum()
        for _ in range(200):
            taken_w = (heat_w(sizes_kw, brine_c) - electricity_w(sizes_kw, brine_c))[running].sum()
            brine_c += 0.3 * (
                SOURCE_C - taken_w / rate_w_per_k / math.expm1(conductance_w_per_k / rate_w_per_k) - brine_c
            )
        hours = running * np.minimum(1 / 60, lacking_wh / heat_w(sizes_kw, brine_c))
        lacking_wh -= hours * heat_w(sizes_kw, brine_c)
        used_wh += hours * electricity_w(sizes_kw, brine_c)
    assert lacking_wh.max() < 1e-6
    return used_wh


@pytest.mark.parametrize("conductance_w_per_k", [1500, 3000, 10_000])
@pytest.mark.parametrize(
    ("sizes_kw", "loads_kw"), [((5, 25), (4, 6)), ((25, 5), (18, 1)), ((10, 10, 10), (1.5, 4, 7)), ((15, 15), (7, 7))]
)
def test_an_hour_of_overlapping_heat_pumps_is_that_of_its_minutes(sizes_kw, loads_kw, conductance_w_per_k):
    names = "abc"[: len(sizes_kw)]
    plant = {name: linear_machine(kw) for name, kw in zip(names, sizes_kw, strict=True)}
    plant |= {f"{name}_load": steady(kw) for name, kw in zip(names, loads_kw, strict=True)}
    source = {"type": Linear, "conductance_w_per_k": conductance_w_per_k}
    day = hpsim.load(
        tables(*own_lines(*names), source=source, **plant), {"simulation.period": "2001-01-01..2001-01-01"}
    )
    hour = hpsim.run(day).series.iloc[0]
    expected_wh = minute_by_minute(sizes_kw, loads_kw, conductance_w_per_k)
    assert np.array([hour[f"{name}.electricity_w"] for name in names]) == pytest.approx(expected_wh, rel=0.02)


@pytest.mark.parametrize("source", random_plants.SOURCES, ids=lambda source: source.__name__)
@pytest.mark.parametrize("machine", [{"heat_kw": 8}, {"table": "example-10-kw"}], ids=["1982", "table"])
def test_two_like_heat_pumps_are_one_with_two_units(source, machine):
    source(draft := random_plants.Draft(random_plants.random.Random(1), kw=16), "source")
    pump = {"type": "heat_pump", **machine}
    both = pump | {"units": 2} | ({"heat_kw": 16} if "heat_kw" in machine else {})
    one = run(*draft.connections, *own_lines("a"), a=both, a_load=HOUSE | {"dwellings": 2}, **draft.components).summary
    two = run(*draft.connections, *own_lines("a", "b"), a=pump, b=pump, a_load=HOUSE, b_load=HOUSE, **draft.components)
    for key in ("heat_delivered_kwh", "electricity_kwh", "source_heat_kwh"):
        assert two.summary[key] == pytest.approx(one[key], rel=0.005)


def test_one_machines_cooling_is_anothers_heat():
    found = run(
        *own_lines("a"),
        "b.brine -> source.brine -> b.brine",
        "b.cold -> hall.cold",
        source=FIELD,
        a=PUMP,
        b=PUMP,
        a_load=steady(5),
        hall=steady(3, "cooling_load"),
    ).summary["components"]
    assert found["b"]["rejected_kwh"] == pytest.approx(3 * 8760)
    assert found["source"]["heat_kwh"] == pytest.approx(found["a"]["source_heat_kwh"] - 3 * 8760)


def test_a_splitter_and_a_mixer_may_be_written_round_a_shared_source():
    plant = {"source": FIELD, "a": PUMP, "b": PUMP, "a_load": HOUSE, "b_load": steady(1)}
    lines = [f"{name}.brine -> join.brine -> source.brine -> fork.brine -> {name}.brine" for name in "ab"]
    written = run(*lines, *own_lines("a", "b")[1::2], join={"type": "mixer"}, fork={"type": "splitter"}, **plant)
    assert written.summary["electricity_kwh"] == pytest.approx(
        run(*own_lines("a", "b"), **plant).summary["electricity_kwh"]
    )


def test_heat_pumps_in_one_ring_are_told_the_lines_that_work():
    plant = {"source": FIELD, "a": PUMP, "b": PUMP, "load": HOUSE, "heater": HEATER}
    row = "a.heat -> b.heat -> heater.heat -> load.heat"
    with pytest.raises(hpsim.InputError, match="Give each a loop of its own") as refusal:
        run("a.brine -> b.brine -> source.brine -> a.brine", row, **plant)
    assert run(*re.findall("'(.*?)'", str(refusal.value)), row, **plant).summary["unmet_heat_kwh"] == 0


def test_loops_that_share_a_source_must_have_one_brine():
    with pytest.raises(hpsim.InputError, match=r"components\.b\.fluid differs from that of a"):
        run(*own_lines("a", "b"), source=FIELD, a=PUMP, b=PUMP | {"fluid": "ethanol-28"}, a_load=HOUSE, b_load=HOUSE)


@pytest.mark.parametrize("fields", [["north"], ["north", "south"]])
def test_a_note_says_that_two_fields_do_not_affect_each_other(fields):
    loop = " -> ".join(f"{name}.brine" for name in ("pump", *fields, "pump"))
    parts = {"pump": PUMP, "house": HOUSE} | dict.fromkeys(fields, FIELD)
    plant = {"connections": [loop, "pump.heat -> house.heat"]}
    result = hpsim.run({"weather": {"climate": "stockholm"}, "plant": plant, "components": parts})
    notes = result.summary["notes"]
    assert sum("did not affect each other: north, south." in each for each in notes) == len(fields) - 1
