import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hpsim
from hpsim import declare
from hpsim.engine.fields import profile
from hpsim.engine.ledger import PLANT
from hpsim.simulation.result import record_of
from hpsim.simulation.summary import balance_errors

HEAT = "heat_pump.heat -> homes.heat"
QUICK = {"simulation.warmup_years": 0}


def with_in_circuit(cls, **changes):
    connections = ["heat_pump.brine -> mine.brine -> store.brine -> heat_pump.brine", HEAT]
    return hpsim.load(
        "r107-standard", QUICK | {"components.mine.type": cls, "plant.connections": connections} | changes
    )


def alone(connections, **components):
    tables = {name: table if isinstance(table, dict) else {"type": table} for name, table in components.items()}
    return hpsim.run({"weather": {"climate": "stockholm"}, "plant": {"connections": connections}, "components": tables})


class Leaky(hpsim.Component):
    brine = declare.BrinePort()

    def evaluate(self, dt):
        self.brine.outlet_c = self.brine.inlet_c + 1e-4


class Hoarder(hpsim.Component):
    """Claims to hold energy for a while, and gives it all back before the year ends."""

    stored_j = declare.held("Energy")
    days = declare.state("Days gone")

    def advance(self, dt):
        self.days = round(self.days * 24 + dt / 3600) / 24
        self.stored_j = 1e9 * (100 < self.days < 200)


class Breaks(hpsim.Component):
    brine = declare.BrinePort()
    moment = declare.parameter("evaluate", "When it breaks")
    days = declare.state("Days gone")

    def evaluate(self, dt):
        self.brine.outlet_c = self.brine.inlet_c
        if self.days == 10 and self.moment == "evaluate":
            raise KeyError("gasket")
        if self.days == 10 and self.moment == "nan":
            self.brine.outlet_c = float("nan")

    def advance(self, dt):
        if self.days == 10 and self.moment == "advance":
            self.days /= 0
        self.days = round(self.days * 24 + dt / 3600) / 24


class Line(hpsim.Component):
    x = declare.incoming(declare.REQUIRED, "In")
    z = declare.incoming(0.0, "In, squared")
    slope = declare.parameter(1.0, "Slope")
    offset = declare.parameter(0.0, "Offset")
    y = declare.output("Out")

    def evaluate(self, dt):
        self.y = self.slope * self.x + 0.01 * self.z**2 + self.offset


class Switch(hpsim.Component):
    x = declare.incoming(0.0, "In")
    y = declare.output("Out")

    def evaluate(self, dt):
        self.y = float(self.x < 0.5)


def test_the_manuals_own_component_joins_a_plant():
    manual = (Path(__file__).parents[2] / "docs/writing-a-component.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1]
    assert len(code[: code.index("scenario =")].strip().splitlines()) < 25
    names = {"__name__": "manual"}
    exec(code, names)
    summary = names["result"].summary
    waste, store = summary["components"]["waste"], summary["components"]["store"]
    assert waste["heat_kwh"] == pytest.approx(5 * summary["components"]["heat_pump"]["running_hours"])
    assert waste["heat_kwh"] + store["heat_kwh"] == pytest.approx(summary["source_heat_kwh"])
    assert summary["energy_balance_error"] < 1e-6


def test_a_file_can_name_a_users_class(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('extends = "r107-standard"\n[components.line]\ntype = "line"\nx = 2\nslope = 3')
    scenario = hpsim.load(path, QUICK, components=[Line])
    assert (hpsim.run(hpsim.load(scenario, {"components.line.x": 4})).series["line.y"] == 12).all()


def test_the_ledger_names_a_leaky_component_and_no_other():
    result = hpsim.run(with_in_circuit(Leaky))
    assert {name for name, error in balance_errors(record_of(result)).items() if error > 1e-6} == {"mine", PLANT}
    assert result.summary["energy_balance_error"] > 1e-6
    assert "energy balance of mine" in result.summary["warnings"][0]


def test_the_ledger_sees_a_gap_that_has_closed_by_the_end_of_the_year():
    result = hpsim.run(hpsim.load("r107-standard", QUICK | {"components.mine.type": Hoarder}))
    assert result.summary["energy_balance_error"] > 1e-3


@pytest.mark.parametrize("uncompiled", ["0", "1"])
@pytest.mark.parametrize(("moment", "cause"), [("evaluate", "gasket"), ("advance", "division")])
def test_a_users_exception_names_the_component_and_the_date(monkeypatch, uncompiled, moment, cause):
    monkeypatch.setenv("HPSIM_UNCOMPILED", uncompiled)
    with pytest.raises(
        hpsim.SimulationError, match=rf"mine \(breaks\) failed on 11 November, 00:00: .*{cause}"
    ) as caught:
        hpsim.run(with_in_circuit(Breaks, **{"components.mine.moment": moment}))
    assert isinstance(caught.value.__cause__, KeyError | ZeroDivisionError)


@pytest.mark.parametrize("uncompiled", ["0", "1"])
def test_a_built_in_components_exception_names_it_and_the_date(monkeypatch, uncompiled):
    from hpsim.components.boiler import Boiler

    monkeypatch.setenv("HPSIM_UNCOMPILED", uncompiled)
    set_up = Boiler.setup
    monkeypatch.setattr(Boiler, "setup", lambda self, site: set_up(self, site) or vars(self).update(efficiency=0.0))
    with pytest.raises(
        hpsim.SimulationError, match=r"boiler \(boiler\) failed on 1 November of warm-up year 1, 00:00: .*zero"
    ):
        hpsim.run(hpsim.load("ice-store-evp", {"simulation.warmup_years": 1}))


def test_nan_in_a_loop_stops_the_run():
    with pytest.raises(hpsim.SimulationError, match=r"11 November.*not a finite number"):
        hpsim.run(with_in_circuit(Breaks, **{"components.mine.moment": "nan"}))


def test_an_infinite_output_stops_the_run():
    with pytest.raises(hpsim.SimulationError, match=r"a\.y became inf on 1 July"):
        alone([], a={"type": Line, "x": 1e300, "slope": 1e300})


def test_compiled_and_uncompiled_runs_agree(monkeypatch):
    scenario = hpsim.load("ice-store-dvp", QUICK | {"components.store.modules": 1, "components.homes.dwellings": 30})
    compiled = hpsim.run(scenario).series
    monkeypatch.setenv("HPSIM_UNCOMPILED", "1")
    plain = hpsim.run(scenario).series
    assert (np.abs(plain - compiled).max() <= 1e-5 * (1 + np.abs(compiled).max())).all()


@pytest.mark.parametrize("slope", [-30.0, -1.0, 0.5, 0.999, 3.0])
def test_a_loop_with_one_unknown_finds_its_fixed_point(slope):
    result = alone(["a.y -> b.x", "b.y -> a.x"], a={"type": Line, "slope": slope, "offset": 2}, b=Line)
    assert result.series["a.y"].to_numpy() == pytest.approx(2 / (1 - slope), rel=1e-5)


def test_a_loop_with_several_unknowns_converges_where_substitution_would_not():
    connections = ["a.y -> b.x", "b.y -> a.x", "b.y -> c.x", "c.y -> b.z", "c.y -> a.z"]
    last = alone(connections, a={"type": Line, "slope": -3, "offset": 8}, b=Line, c={"type": Line, "slope": 2}).series
    a, b, c = last[["a.y", "b.y", "c.y"]].iloc[-1]
    assert (a, b, c) == pytest.approx((8 - 3 * b + 0.01 * c**2, a + 0.01 * c**2, 2 * b))


def test_a_loop_without_a_solution_names_the_date_the_loop_and_the_variable():
    with pytest.raises(hpsim.SimulationError, match=r"loop a did not settle on 1 July: a\.x .* in prepare"):
        alone(["a.y -> a.x"], a=Switch)


def test_an_unconnected_input_without_a_default_is_refused():
    with pytest.raises(hpsim.InputError, match=r"input a\.x unconnected"):
        alone([], a=Line)


def test_water_sums_the_heat_of_its_takers():
    class Tank(hpsim.Component):
        water = declare.WaterBody()
        stored_j = declare.held("Energy")

        def evaluate(self, dt):
            self.water.temperature_c[:] = [4.0, 7.0]

        def advance(self, dt):
            self.stored_j -= self.water.heat_w.sum() * dt

    class Taker(hpsim.Component):
        water = declare.WaterTap()
        loss_w = declare.outflow("Heat")

        def advance(self, dt):
            self.water.heat_w = self.loss_w = 10 * self.water.temperature_c

    result = alone(["tank.water -> a.water", "tank.water -> b.water"], tank=Tank, a=Taker, b=Taker)
    assert result.series["tank.stored_j"].iloc[0] == -110 * 86400
    assert result.summary["energy_balance_error"] < 1e-12


def test_a_fast_component_makes_the_plant_run_by_the_hour_and_report_by_the_day():
    class Fast(hpsim.Component):
        longest_step_h = 1
        air_c = declare.hourly("Air", weather="air_temperature_c")
        seen_c = declare.output("Air")
        steps = declare.state("Steps")

        def advance(self, dt):
            (self.seen_c,) = self.air_c
            self.steps += 1

    series = alone([], fast=Fast).series
    assert series["fast.steps"].tolist() == list(range(24, 8761, 24))
    assert series["fast.seen_c"].to_numpy() == pytest.approx(series["weather.air_temperature_c"].to_numpy())


def test_a_profile_gets_a_column_for_each_place():
    class Layers(hpsim.Component):
        water_c = profile("Temperatures")

        def setup(self, site):
            self.water_c = np.array([1.0, 2.0])

        def advance(self, dt):
            self.water_c += 1

    result = alone([], lake=Layers)
    assert result.series[["lake.water_c[1]", "lake.water_c[2]"]].iloc[1].tolist() == [3, 4]
    assert record_of(result).traces["lake"].profile("water_c")[1].tolist() == [3, 4]


def two_stores(**changes):
    connections = [
        "heat_pump.brine -> split.brine -> store.brine -> mix.brine -> heat_pump.brine",
        "split.brine -> west.brine -> mix.brine",
        HEAT,
    ]
    parts = {"split": "splitter", "mix": "mixer", "west": "ice_store"}
    tables = {f"components.{name}.type": kind for name, kind in parts.items()}
    return hpsim.run(hpsim.load("r107-standard", tables | {"plant.connections": connections} | changes)).summary


def test_two_equal_stores_in_parallel_each_serve_half_of_a_double_plant():
    one = hpsim.run("r107-standard").summary["components"]["store"]
    both = two_stores(**{"components.homes.dwellings": 30, "components.heat_pump.heat_kw": 130})
    assert both["energy_balance_error"] < 1e-6
    for name in ("store", "west"):
        assert both["components"][name]["max_slush_depth_m"] == pytest.approx(one["max_slush_depth_m"], rel=1e-6)


def test_a_branch_with_no_share_moves_no_heat():
    summary = two_stores(**{"components.split.shares": [1, 0]})
    assert summary["components"]["west"]["heat_kwh"] == 0
    assert summary["components"]["store"]["heat_kwh"] == pytest.approx(summary["source_heat_kwh"])


def test_a_pickled_scenario_gives_the_same_result():
    scenario = hpsim.load("ice-store-avp")
    assert hpsim.run(pickle.loads(pickle.dumps(scenario))).summary == hpsim.run(scenario).summary


def test_an_edit_in_a_helper_is_compiled_anew(tmp_path):
    shutil.copytree(Path(hpsim.__file__).parent, tmp_path / "hpsim", ignore=shutil.ignore_patterns("__pycache__"))
    script = (
        "from hpsim.engine.compiler import compiled; from hpsim.physics.collector.ice_sleeve import ice_kg_per_m;"
        "print(compiled(ice_kg_per_m)(0.042, 0.036))"
    )

    def run(cache):
        environment = os.environ | {"HPSIM_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return float(done.stdout), done.stderr

    first, said = run(tmp_path / "cache")
    assert "Compiling" in said
    assert run(tmp_path / "cache") == (first, "")
    helper = tmp_path / "hpsim/physics/fluids/water.py"
    helper.write_text(helper.read_text(encoding="utf-8").replace("= 917.0", "= 1834.0"), encoding="utf-8")
    assert run(tmp_path / "cache")[0] == pytest.approx(2 * first)
    assert "cannot be written" in run(helper / "not-a-folder")[1]
    assert not list((tmp_path / "hpsim").rglob("*.nb?"))
