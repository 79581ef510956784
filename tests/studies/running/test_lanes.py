import threading

import pytest

import hpsim
from hpsim.simulation import running
from hpsim.studies.running.lanes import side_by_side
from hpsim.studies.running.runner import Runner, RunOptions
from hpsim.studies.variants import Variants

HEAT_KW = "components.heat_pump.heat_kw"


def job_of(*batches):
    def job(runner):
        variants = Variants("flats-air")
        asked = [variants.each({HEAT_KW: size} for size in batch) for batch in batches]
        return [[row[HEAT_KW] for _, row in runner.rows(each)] for each in asked]

    return job


def test_each_search_gets_its_own_rows():
    batches = [([30, 40], [], [50]), (), ([-1], [60, 70, 80])]
    with Runner(RunOptions(workers=1)) as runner:
        assert side_by_side([job_of(*each) for each in batches], runner) == list(map(list, batches))


def test_a_fault_in_one_search_is_raised_and_ends_the_others():
    def faulty(runner):
        runner.rows([(Variants("flats-air"), {})], ["no_such_figure"])

    before = set(threading.enumerate())
    with pytest.raises(hpsim.InputError, match="no_such_figure"), Runner(RunOptions(workers=1)) as runner:
        side_by_side([faulty, job_of([30], [40], [50])], runner)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


def test_a_reference_plant_is_run_once_for_each_of_its_prices(monkeypatch):
    option = hpsim.load("school:air")
    simulated, record = [], running._whole_record
    monkeypatch.setattr(running, "_whole_record", lambda plant: simulated.append(plant) or record(plant))
    price = "economics.oil.price_per_kwh"
    table = hpsim.sweep(option, {HEAT_KW: [60, 80, 100], price: [1.0, 2.0]}, workers=1)
    assert sum("heat_pump" not in plant.setting("components") for plant in simulated) == 2
    last = table.iloc[-1]
    alone = hpsim.run(hpsim.load(option, {HEAT_KW: last[HEAT_KW], price: last[price]})).summary
    assert last["net_present_value"] == alone["net_present_value"]
