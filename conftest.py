"""What all tests share."""

import gc
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest

# Must be set before numba is imported. 0 asks for the code that users get, in which only their own is checked.
if os.environ.setdefault("NUMBA_BOUNDSCHECK", "1") == "0":
    del os.environ["NUMBA_BOUNDSCHECK"]
# Compiling and importing make many objects that stay. At Python's usual pace, searching them for garbage is slow.
gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real weather, lake and heat pump files, which are not part of the project."""
    folder = os.environ.get("HPSIM_TEST_DATA")
    if not folder:
        pytest.skip("HPSIM_TEST_DATA is not set")
    return Path(folder)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the hpsim command in an empty folder."""
    from hpsim.cli.app import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return call
