import pytest

import hpsim
from hpsim import declare
from hpsim.engine import compiler
from hpsim.engine.plant import Plant

pytestmark = pytest.mark.skipif(compiler.uncompiled(), reason="only compiled components show all of their state")


class Block(hpsim.Component):
    longest_step_h = 1
    hours = declare.parameter(100.0, "Time constant")
    air_c = declare.series("Air", weather="air_temperature_c")
    block_c = declare.state("Temperature")
    count: int = declare.state("Hours counted")
    counts: bool = declare.parameter(False, "Whether it counts")

    def advance(self, dt):
        self.block_c += (self.air_c - self.block_c) / self.hours
        self.count += self.counts


@declare.compiled
class CompiledBlock(Block):
    pass


def run(cls, monkeypatch, **settings):
    years, usual = [], Plant.run
    plant = {"weather": {"climate": "stockholm"}, "components": {"block": {"type": cls, **settings}}}
    with monkeypatch.context() as patch:
        patch.setattr(Plant, "run", lambda *arguments: years.append(usual(*arguments)))
        return hpsim.run(hpsim.load(plant, {"simulation.warmup_years": 8})).series.to_numpy(), len(years) - 1


@pytest.mark.parametrize(("settings", "years"), [({}, 2), ({"hours": 5000}, 8), ({"counts": True}, 8)])
def test_warm_up_stops_only_once_nothing_changes(settings, years, monkeypatch):
    in_full, python_years = run(Block, monkeypatch, **settings)
    series, compiled_years = run(CompiledBlock, monkeypatch, **settings)
    assert (python_years, compiled_years) == (8, years)
    assert series == pytest.approx(in_full, abs=1e-9)


def last_of_five_years(scenario, column):
    as_reported = hpsim.load(scenario, {"simulation.warmup_years": 0, "simulation.years": 5})
    return hpsim.run(as_reported).series[column].to_numpy()[-365:]


@pytest.mark.parametrize("scenario", ["r107-standard", "ice-store-evp"])
def test_longer_steps_in_the_warm_up_move_the_store_by_under_a_millimetre_and_a_millikelvin(scenario):
    warmed_up = hpsim.run(hpsim.load(scenario, {"simulation.warmup_years": 4})).series
    for column in ("store.slush_depth_m", "store.water_temperature_c"):
        assert warmed_up[column].to_numpy() == pytest.approx(last_of_five_years(scenario, column), abs=1e-3)


@pytest.mark.parametrize(
    ("scenario", "years", "steps"),
    [
        ("r107-standard", 5, [365, 365, 365, 1095, 4380, 8760]),
        ("r107-standard", 2, [8760] * 3),
        ("house-ice-tank", 3, [8760] * 4),
    ],
)
def test_only_a_long_warm_up_of_parts_that_all_allow_it_takes_longer_steps(scenario, years, steps, monkeypatch):
    taken, usual = [], Plant.run
    monkeypatch.setattr(Plant, "run", lambda *arguments: (taken.append(len(arguments[3])), usual(*arguments)))
    hpsim.run(hpsim.load(scenario, {"simulation.warmup_years": years}))
    assert taken == steps
