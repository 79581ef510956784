import json
import os
import pickle
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import hpsim
from hpsim.studies.running import cluster, cores, starting
from hpsim.studies.running.versions import MUST_MATCH

DWELLINGS, NUMBER = "components.homes.dwellings", "components.probe.number"
VARY = {"weather.climate": ["stockholm", "lulea"], DWELLINGS: [0, *range(10, 19)]}
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def test_the_table_is_the_same_on_two_cores_even_if_a_helper_dies(with_probe, tmp_path, monkeypatch):
    parent, died, helped = os.getpid(), tmp_path / "died", tmp_path / "helped"
    ran_here = []

    def share_the_work(number):
        if os.getpid() != parent:
            print("A component may print.")
            if not died.exists():
                died.touch()
                os._exit(1)
            helped.touch()
        elif ran_here:
            wait_for(helped.exists)
        ran_here.append(number)

    monkeypatch.setattr("hpsim.studies.running.cores.HELPERS_AFTER_S", 0.0)
    table = hpsim.sweep(with_probe(share_the_work), VARY, workers=2)
    assert 0 < len(ran_here) < table["error"].isna().sum()
    assert_frame_equal(table, hpsim.sweep(with_probe(int), VARY, workers=1), check_exact=True)


def test_a_variant_that_kills_its_helper_costs_the_rest_of_its_batch_nothing(with_probe):
    parent = os.getpid()

    def die_at_two(number):
        if number == 2 and os.getpid() != parent:
            os._exit(1)

    helper = cores._Helper()
    try:
        rows = helper.run([hpsim.load(with_probe(die_at_two), {NUMBER: number}) for number in (1, 2, 3)])
    finally:
        helper.stop()
    assert [row["error"] and "died, twice" in row["error"] for row in rows] == [None, True, None]


def test_a_helper_that_was_started_ahead_is_used_or_ended():
    with starting.helper_ahead(variants=1000, workers=2):
        (left,) = starting._ahead
    assert left.returncode is not None
    with starting.helper_ahead(variants=1000, workers=2):
        (early,) = starting._ahead
        taken = starting.helper_process()
    with taken:
        assert taken is early
        assert pickle.load(taken.stdout) is True


@pytest.fixture
def scheduler(tmp_path):
    """The address of a real Dask scheduler on loopback, and its two worker processes."""
    distributed = pytest.importorskip("distributed")
    environment = os.environ | {"PYTHONPATH": str(Path(hpsim.__file__).parents[1])}
    found = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*words):
            command = sys.executable, "-m", "dask", *words, *LOOPBACK, "--scheduler-file", found
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, env=environment))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path) for _ in range(2)]
        wait_for(lambda: found.exists() and found.read_text().endswith("}"))
        address = json.loads(found.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


@pytest.mark.skipif(sys.platform == "win32", reason="It has no SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_local_table(scheduler, module, own_files, with_probe, tmp_path):
    address, workers = scheduler

    def die_once(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)

    scenario = hpsim.load(module, own_files)
    (tmp_path / "site.toml").unlink()  # so no worker can read them
    (tmp_path / "pump.csv").unlink()
    vary = {NUMBER: range(10), DWELLINGS: [0, 14, 17]}
    table = hpsim.sweep(with_probe(die_once, scenario), vary, scheduler=address)
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    assert table["error"].isna().sum() == 20
    assert_frame_equal(table, hpsim.sweep(with_probe(int, scenario), vary, workers=1), check_exact=True)


SCRIPTS_MODULE = """
from __future__ import annotations
from typing import Literal
import hpsim, beside_it

class Doubler(hpsim.Component):
    number: int = hpsim.declare.parameter(0, "What is doubled")
    mode: Literal["a", "b"] = hpsim.declare.parameter("a", "A setting whose type only this module can name")
    result = hpsim.declare.figure("Twice the number", lambda trace: beside_it.twice(21))
"""


def test_a_component_beside_the_script_reaches_workers_that_lack_its_files(scheduler, module, tmp_path, monkeypatch):
    (folder := tmp_path / "only-here").mkdir()
    (folder / "beside_it.py").write_text("def twice(number):\n    return 2 * number\n")
    (folder / "scripts_module.py").write_text(SCRIPTS_MODULE)
    monkeypatch.syspath_prepend(folder)
    scenario = hpsim.load(module, {"components.probe": {"type": import_module("scripts_module").Doubler}})
    table = hpsim.sweep(scenario, {NUMBER: [1, 2]}, scheduler=scheduler[0])
    assert list(table["probe.result"]) == [42, 42]

    monkeypatch.setattr(cluster, "code_fingerprint", lambda: "another")
    with pytest.raises(hpsim.InputError, match="another version of hpsim"):
        hpsim.sweep(scenario, {NUMBER: [1, 2]}, scheduler=scheduler[0])

    older = {"packages": {"distributed": "2020.1.0"}}
    monkeypatch.setattr(cluster, "worker_versions", lambda client: {"tcp://worker": older})
    with pytest.raises(hpsim.InputError, match=r"worker at tcp://worker has other .* distributed 2020\.1\.0 there"):
        hpsim.sweep(scenario, {NUMBER: [1, 2]}, scheduler=scheduler[0])

    monkeypatch.setattr("distributed.versions.get_versions", lambda: {"packages": dict.fromkeys(MUST_MATCH, "1.0")})
    with pytest.raises(hpsim.InputError, match=r"scheduler at .* has other versions .* python 3\..* and 1\.0 here"):
        hpsim.sweep(scenario, {NUMBER: [1, 2]}, scheduler=scheduler[0])


def test_a_scheduler_that_does_not_answer_is_named(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECTING_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = cli("sweep", "r107-standard", "--vary", f"{DWELLINGS}=1,2", "--scheduler", address)
    assert outcome.status == 2
    assert f"No Dask scheduler answers at {address}" in outcome.err
